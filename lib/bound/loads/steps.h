/* What a step costs at a level: its fixed cost, the rates and curves of the loads, and the terms
 * that are tied to a load. Other terms and callbacks count as zero. */
#ifndef MLO_BOUND_LOADS_STEPS_H
#define MLO_BOUND_LOADS_STEPS_H

#include "bound/loads/levels.h"

/* Entering one megalopolis from the lists of one level, at the least that the loads allow. */
struct level_step {
    int level, owner;
    double scale;  /* Of the move's fixed cost. */
    double curves; /* Infinite if no such list can enter it. */
};

struct level_step mlo_level_step(const struct levels *levels, int level, int j);

/* The least that the step costs by a job, from the exit `tail`. */
double mlo_step_least(const struct levels *levels, const struct level_step *step, int tail,
                      int job);

/* The same from anywhere, if no move to the job's entry has a fixed cost below `move`. */
double mlo_step_least_after(const struct levels *levels, const struct level_step *step, double move,
                            int job);

/* The most that it costs, if the move's fixed cost is `move` and it has no terms. */
double mlo_step_most_after(const struct levels *levels, const struct level_step *step, double move,
                           int job);

/* The least that the steps of the best route cost without the one numbered `omitted`, or -1 for
 * none. It is 0 if there is no route. */
double mlo_route_least(const struct levels *levels, const struct incumbent *best, int omitted);

#endif
