#include "tables.h"

#include "flow.h"

/* What counts as second order, and as round-off. */
static const double SECOND = 1.9, ROUND_OFF = 1e-12;

static void add_orders(FlowErrors coarse, FlowErrors fine) {
    error_cell(fine.velocity, NO_TARGET);
    order_cell(coarse.velocity, fine.velocity, SECOND);
    error_cell(fine.pressure, NO_TARGET);
    order_cell(coarse.pressure, fine.pressure, SECOND);
}

void verify_taylor_green(void) {
    table("Box | Grid | Velocity | Order | Pressure | Order");
    for (int slip = 0; slip < 2; slip++) {
        FlowErrors coarse = {NAN, NAN};
        for (int cells = 32; cells <= 128; cells *= 2) {
            const FlowErrors fine =
                study_taylor_green(cells, slip ? BOUNDARY_SLIP : BOUNDARY_PERIODIC);
            row("%s | %d²", slip ? "slip" : "periodic", cells);
            add_orders(coarse, fine);
            coarse = fine;
        }
    }
}

void verify_time_order(void) {
    table("Steps | Velocity | Order | Pressure | Order");
    FlowErrors coarse = {NAN, NAN};
    for (int steps = 20; steps <= 160; steps *= 2) {
        const FlowErrors fine = study_halved_step(steps);
        row("%d", steps);
        add_orders(coarse, fine);
        coarse = fine;
    }
}

void verify_divergence(void) {
    static const int GRIDS[][3] = {{64, 64}, {97, 41}, {50, 131}, {23, 16, 37}};
    table("Grid | Mixes of boundaries | h ∇·u / speed");
    for (int k = 0; k < 4; k++) {
        const int *n = GRIDS[k];
        if (n[2])
            row("%d × %d × %d | 27", n[0], n[1], n[2]);
        else
            row("%d × %d | 9", n[0], n[1]);
        error_cell(study_divergence(n[2] ? 3 : 2, n), ROUND_OFF);
    }
}

void verify_channel(void) {
    static const char *const DRIVES[] = {"sliding walls", "`body_force`", "`gravity`"};
    table("Drive | Error, 32 cells | 64 cells | Order");
    for (int drive = 0; drive < 3; drive++) {
        const double errors[2] = {study_channel(drive, 32), study_channel(drive, 64)};
        row("%s", DRIVES[drive]);
        error_cell(errors[0], NO_TARGET);
        error_cell(errors[1], NO_TARGET);
        order_cell(errors[0], errors[1], SECOND);
    }
}

void verify_cavity(void) {
    table("Re | Grid | Least u | Error | Largest v | Error | Least v | Error");
    for (int k = 0; k < 2; k++) {
        const int reynolds = k ? 1000 : 100, cells = k ? 256 : 128;
        const CavityExtrema extrema = study_cavity(reynolds, cells);
        row("%d | %d²", reynolds, cells);
        for (int j = 0; j < 3; j++) {
            cell("%.5f", extrema.value[j]);
            percent_cell(extrema.error[j], k ? 6e-3 : 3e-3);
        }
    }
}
