/* Away from the cut locus, where a node's foot P is unique, the first two problems have the exact
 * solutions d = +-|x - P| and f = |grad phi_0|(P), and d f solves the third up to O(d^3). So the
 * only error on the membrane is that of the interpolant which defines it. */
#include "levelset/lgpr.h"

#include "levelset/closest.h"
#include "levelset/cut_locus.h"
#include "levelset/lgpr_paper.h"
#include "levelset/restore.h"

#include <stdlib.h>

void lgpr_assemble(const Grid *grid, const Band *band, double width, double *phi) {
    band_store(grid, band, width, phi);
    cut_locus_mend(grid, band, phi);
}

static velum_status solve(SchemeKind scheme, const Grid *grid, Band *band, double width,
                          bool at_rest, double *phi, velum_error *error) {
    if (scheme == SCHEME_PAPER)
        return lgpr_paper(grid, band, width, phi, error);
    Former *former = restore_prepare(band, phi);
    const velum_status status =
        former ? closest_points(grid, phi, band, error) : OUT_OF_MEMORY(error);
    if (status == VELUM_OK) {
        lgpr_assemble(grid, band, width, phi);
        restore_doubtful(grid, band, at_rest, former, phi);
    }
    free(former);
    return status;
}

velum_status lgpr(SchemeKind scheme, const Grid *grid, Band *band, double width, double *phi,
                  velum_error *error) {
    return solve(scheme, grid, band, width, false, phi, error);
}

velum_status lgpr_at_rest(SchemeKind scheme, const Grid *grid, Band *band, double width,
                          double *phi, velum_error *error) {
    return solve(scheme, grid, band, width, true, phi, error);
}
