#include "tables.h"

#include "balance.h"
#include "reference.h"
#include "stability.h"

static void add_jump(const char *law, int dim, int cells, Jump jump, double most) {
    row("%s | %s | %d", dim == 2 ? "circle" : "sphere", law, cells);
    percent_cell(jump.error, most);
    error_cell(jump.speed, NO_TARGET);
}

void verify_jump(void) {
    const Law bent = {.kind = LAW_CONSTANT, .tension = 1, .bending = 0.5};
    table("Shape | Law | Cells a radius | Error of the jump | Spurious speed");
    add_jump("constant", 2, 20, study_jump(2, 20, constant_tension(1), 1), 2e-3);
    add_jump("hookean", 2, 20, study_jump(2, 20, hookean(4), 1), 2e-3);
    add_jump("constant, B = TR²/2", 2, 20, study_jump(2, 20, bent, 1), 2e-3);
    add_jump("constant", 3, 16, study_jump(3, 16, constant_tension(1), 1), 5e-3);
    add_jump("hookean", 3, 16, study_jump(3, 16, hookean(16.0 / 9), 1), 5e-3);
}

/* A limit of 0 is none. */
typedef struct {
    const char *name;
    int cells;
    double half_width, centroid, area, rest_length;
} Goal;

static const Goal GOALS[] = {
    {"ellipse", 100, 0, 0, 0, 0},
    {"ellipse", 200, 2e-3, 0, 2e-5, 2e-4},
    {"ellipse", 400, 1e-3, 0, 2e-5, 2e-4},
    {"ellipse_periodic", 64, 0, 0, 0, 0},
    {"ellipse_periodic", 128, 0, 0, 0, 0},
    {"ellipse_periodic", 256, 0, 0, 0, 0},
    {"oscillating", 96, 0, 0, 0, 0},
    {"oscillating", 192, 2.5e-3, 0, 5e-5, 5e-4},
    {"oscillating", 384, 0, 0, 0, 0},
    {"cavity_membrane", 64, 0, 0, 0, 0},
    {"cavity_membrane", 128, 5e-3, 1.5e-2, 5e-4, 2e-3},
    {"cavity_membrane", 256, 0, 0, 0, 0},
    {"bending", 48, 0, 0, 0, 0},
    {"bending", 96, 4e-3, 0, 0, 0},
    {"bending", 192, 0, 0, 0, 0},
};

static double limit(double most) {
    return most > 0 ? most : NO_TARGET;
}

void verify_reference(void) {
    table("Case | Grid | Half-widths | Order | Centroid | Area | Rest length | Steps | LGPR calls");
    double coarse = NAN;
    for (size_t k = 0; k < sizeof GOALS / sizeof *GOALS; k++) {
        const Goal *goal = &GOALS[k];
        const Discrepancy d = study_reference(goal->name, goal->cells);
        row("`%s` | %d²", goal->name, goal->cells);
        error_cell(d.half_width, limit(goal->half_width));
        order_cell(k % 3 ? coarse : NAN, d.half_width, 0);
        error_cell(d.centroid < 1e-6 ? 0 : d.centroid, limit(goal->centroid));
        error_cell(d.area, limit(goal->area));
        error_cell(d.rest_length, limit(goal->rest_length));
        cell("%d | %d", d.steps, d.reinitializations);
        coarse = d.half_width;
    }
}

static void add_option(const char *setting, LevelSetOptions options) {
    Problem problem = setup_reference("ellipse", 200);
    problem.levelset = options;
    const Discrepancy d = study_against("ellipse", problem);
    row("%s", setting);
    error_cell(d.half_width, NO_TARGET);
    error_cell(d.stretch, NO_TARGET);
    error_cell(d.area, NO_TARGET);
    error_cell(d.rest_length, NO_TARGET);
    cell("%d", d.reinitializations);
}

void verify_options(void) {
    LevelSetOptions options[4];
    for (int k = 0; k < 4; k++)
        options[k] = LEVELSET_DEFAULTS;
    options[0].tube = false;
    options[1].scheme = SCHEME_PAPER;
    options[2].reinit = REINIT_NONE;
    options[3].reinit = REINIT_DISTANCE;
    table("`levelset` | Half-widths | Stretch | Area | Rest length | LGPR calls");
    add_option("`tube = false`", options[0]);
    add_option("`scheme = \"paper\"`", options[1]);
    add_option("`reinit = \"none\"`", options[2]);
    add_option("`reinit = \"distance\"`", options[3]);

    table("The default run against | Half-widths differ by");
    row("`tube = false`");
    error_cell(study_tube(200), 2e-4);
    row("the same in SI units, R = 1 µm in water");
    error_cell(study_si_units(200), 1e-9);
}

void verify_long_runs(void) {
    const Rest rest = study_rest(setup_reference("ellipse", 100), 100);
    table("Run | Stretch | Speed | Area | Rest length");
    row("Example 2 on 100², t = 100");
    error_cell(rest.stretch, 2e-3);
    error_cell(rest.speed, 1e-4);
    error_cell(rest.area, NO_TARGET);
    error_cell(rest.rest_length, NO_TARGET);

    const Quiet quiet = study_resting_drop(16, 0.02, 200);
    row("drop of 16 cells' radius, µ = 0.02, t = 200");
    error_cell(quiet.stretch, 1e-2);
    error_cell(quiet.speed, 1e-4);
    cell(" | ");

    const Carried carried = study_carried_circle(25, 10);
    table("Run | Area | Rest length | Centroid | LGPR calls");
    row("circle of 25 cells' radius, ten laps");
    error_cell(carried.area, 1e-3);
    error_cell(carried.rest_length, 1e-3);
    error_cell(carried.position, NO_TARGET);
    cell("%d", carried.reinitializations);
}

void verify_extremes(void) {
    static const double SETTINGS[][2] = {{5, 1},     {5, 100},     {5, 0.01},  {5, 1e4},
                                         {5, 1e-3},  {5e-3, 1},    {5e4, 1},   {5e-3, 1e4},
                                         {5e4, 1e4}, {5e-3, 1e-3}, {5e4, 1e-3}};
    table("Stiffness | Viscosity | Steps | Reversals | Peak energy | Last energy | Area | Rest "
          "length");
    for (size_t k = 0; k < sizeof SETTINGS / sizeof *SETTINGS; k++) {
        const Problem problem = setup_example(100, SETTINGS[k][0], SETTINGS[k][1]);
        const Smoothness s = study_smoothness(problem, 6);
        row("%g | %g | %d", SETTINGS[k][0], SETTINGS[k][1], s.steps);
        range_cell(s.reversals, -INFINITY, 2);
        cell("%.2f", s.energy);
        range_cell(s.decay, -INFINITY, 1);
        error_cell(s.area, 1e-2);
        error_cell(s.rest_length, 1e-2);
    }
}
