/* How much of a simulation's memory falls to one rank. */
#ifndef VELUM_IO_RANK_MEMORY_H
#define VELUM_IO_RANK_MEMORY_H

#include "solver/problem.h"

/* About how many bytes the fullest rank takes. A rank may ask on its own. */
double rank_memory(const Problem *problem);

#endif
