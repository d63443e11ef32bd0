/* Finds multipliers under which a blend enters each megalopolis once on average.
 *
 * They minimise a smooth convex function, the logarithm of the blend's weight less the sum of the
 * shifts, which the method of Broyden, Fletcher, Goldfarb and Shanno does quickly. What it learns
 * of the curvature serves the next blend too. */
#ifndef MLO_BOUND_LOADS_BALANCE_H
#define MLO_BOUND_LOADS_BALANCE_H

#include "bound/loads/blend.h"

struct balancer {
    int size;
    double pull;    /* How hard shifts are drawn towards 0, as the blend is true only near there. */
    double *shifts; /* The result: by megalopolis, in temperatures. */
    double *inverse; /* Of the curvature: a square matrix. */
    double *slope, *trial, *trial_slope, *direction, *change, *product;
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_balancer_init(struct balancer *balancer, int size, struct arena *arena);

/* Sets the shifts by at most `weighings` trials, and leaves the blend weighed under them. Returns
 * what they gain, in temperatures, or NaN if the blend cannot be weighed. */
double mlo_balance(struct balancer *balancer, struct blend *blend, int weighings);

/* Tells it whether the whole graph bore out the last shifts. If not, the next are shorter. */
void mlo_balancer_trust(struct balancer *balancer, bool borne_out);

#endif
