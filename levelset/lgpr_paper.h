/* LGPR by the paper's own scheme; see lgpr.h. */
#ifndef VELUM_LEVELSET_LGPR_PAPER_H
#define VELUM_LEVELSET_LGPR_PAPER_H

#include "levelset/band.h"

velum_status lgpr_paper(const Grid *grid, Band *band, double width, double *phi,
                        velum_error *error);

#endif
