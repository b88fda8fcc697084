/* The rising bubble of Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009) 1259, case 1. */
#ifndef VELUM_TESTS_BUBBLE_H
#define VELUM_TESTS_BUBBLE_H

#include "trial.h"

enum { TOP_SPEED, LAST_HEIGHT, LEAST_CIRCULARITY, BUBBLE_FIGURES };

typedef struct {
    double value[BUBBLE_FIGURES];
    double error[BUBBLE_FIGURES]; /* relative to the MooNMD group's */
    double area;
} Bubble;

/* The cells across the box, which is 1 wide. */
Bubble study_bubble(int cells);

/* A drop of that density ratio in a fluid of density 1, in a closed box, when gravity is switched
 * on: the relative error of its acceleration, which the added mass sets. */
double study_added_mass(int dim, int cells_per_radius, double density_ratio);

#endif
