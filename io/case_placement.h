/* Whether the membranes fit the box, the grid and each other. */
#ifndef VELUM_IO_CASE_PLACEMENT_H
#define VELUM_IO_CASE_PLACEMENT_H

#include "io/case_tree.h"
#include "io/footprint.h"

/* Checks membrane m, which `group` describes. Takes the footprints of the membranes up to it. */
velum_status case_check_placement(const Problem *problem, const Footprint *footprints, int m,
                                  const Node *group, velum_error *error);

#endif
