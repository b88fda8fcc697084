/* Parametric resonance of a circle of radius 1 whose tension is 1 + depth cos(omega t), in a fluid
 * of density 1 and viscosity 0.02. Without viscosity its oval mode has the frequency sqrt(3). */
#ifndef VELUM_TESTS_RESONANCE_H
#define VELUM_TESTS_RESONANCE_H

#include "trial.h"

/* The rate at which the oval mode's amplitude grows, after the first periods. */
double study_resonance(int cells_per_radius, double depth, double omega);

/* That of the mode of frequency omega / 2 by Floquet's theory, without walls. NaN if the drive is
 * too far off resonance for there to be one. */
double floquet_rate(double depth, double omega);

#endif
