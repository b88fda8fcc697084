/* Whether the membranes fit the box, the grid and each other. */
#ifndef VELUM_IO_CASE_PLACEMENT_H
#define VELUM_IO_CASE_PLACEMENT_H

#include "io/case_tree.h"
#include "io/footprint.h"

/* Takes a footprint for each membrane. */
velum_status case_check_placement(const Case *settings, const Footprint *footprints,
                                  velum_error *error);

#endif
