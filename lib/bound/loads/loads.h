/* The bound on loads: walks through the levels, whose steps pay what the loads make them cost. */
#ifndef MLO_BOUND_LOADS_LOADS_H
#define MLO_BOUND_LOADS_LOADS_H

#include "bound/bound.h"
#include "bound/loads/balance.h"
#include "bound/loads/build.h"

/* The search for good multipliers. */
struct tuning {
    struct blend blend;
    struct balancer balancer;
    double warmth; /* At most 1: it scales the temperature. */
    double
        depth; /* A blend holds at least the walks within so many temperatures of the cheapest. */
    int attempts; /* On this graph. */
    bool settled; /* A finer graph would now do more than better multipliers. */
};

struct load_bound {
    struct bound bound;
    struct arena arena;
    struct network network;
    struct levels levels;
    bool swap;               /* mlo_swaps_apply() */
    struct load_graph graph; /* Valued under the multipliers, between any two calls. */
    struct load_graph spares[MOST_REFINERS];
    double *multipliers; /* By megalopolis, in the graph's unit. */
    uint64_t *memories;  /* By megalopolis and depot: the others that it can remember. */

    struct tuning tuning;
    double highest; /* The best bound so far, in the graph's unit. */

    struct random random;
    double quota;   /* How much the memories may learn in a round. */
    double refused; /* The graph's arcs when a finer one last did not fit, or infinity. */
    bool behind;    /* The memories hold more than the graph knows. */

    int *heads; /* During a pass, by worker and exit: the vertex of the cheapest arrival. */
};

extern const struct bound_kind mlo_load_bound;

/* Values the graph under the multipliers, raises the lower bound, and prunes. */
megalo_error mlo_loads_revalue(struct load_bound *loads);

/* Takes its memory from the arena; test arena->failed. Release the blend. */
void mlo_tuning_init(struct tuning *tuning, int size, struct arena *arena);

/* For a graph that has just become finer. */
void mlo_tuning_restart(struct tuning *tuning, bool was_coarse);

/* Takes multipliers from the best route, if there is one and they do better than zeros. */
megalo_error mlo_loads_guess(struct load_bound *loads);

/* One attempt at better multipliers. */
megalo_error mlo_loads_tune(struct load_bound *loads);

/* Its part in a pass, as struct bound_kind describes. */
void mlo_loads_begin_pass(struct bound *bound, int workers, struct arena *arena);
struct position mlo_loads_start(struct bound *bound, int start, const uint64_t *list);
void mlo_loads_expand(const struct advance *step, struct expander *expander, int first, int end,
                      int start);

#endif
