#include "io/rank_memory.h"

#include "core/ranks.h"
#include "solver/simulation.h"

/* The paper's scheme, and a level set without a tube, keep each membrane on one rank. */
static double share_of_membranes(const Problem *problem) {
    const int count = problem->membrane_count;
    const bool divisible =
        levelset_has_tube(&problem->levelset) && problem->levelset.scheme != SCHEME_PAPER;
    if (count == 0)
        return 0;
    const int held = (count + ranks_count() - 1) / ranks_count();
    const int team = divisible && ranks_count() > count ? ranks_count() / count : 1;
    return (double)held / count / team;
}

double rank_memory(const Problem *problem) {
    Problem fluid = *problem;
    fluid.membrane_count = 0;
    const double membranes = simulation_memory(problem) - simulation_memory(&fluid);
    int *planes = &fluid.domain.cells[fluid.domain.dim - 1];
    *planes = (*planes + ranks_count() - 1) / ranks_count();
    return simulation_memory(&fluid) + share_of_membranes(problem) * membranes;
}
