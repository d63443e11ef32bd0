/* The bound on loads: walks through the levels, whose steps pay what the loads make them cost. */
#ifndef MLO_BOUND_LOADS_LOADS_H
#define MLO_BOUND_LOADS_LOADS_H

#include "bound/bound.h"
#include "bound/loads/balance.h"
#include "bound/loads/levels.h"

struct load_bound {
    struct bound bound;
    struct arena arena;
    struct network network;
    struct levels levels;
    bool swap;               /* mlo_swaps_apply() */
    struct load_graph graph; /* Valued under the multipliers, between any two calls. */
    struct load_graph spare; /* Room for the next. */
    double *multipliers;     /* By megalopolis, in the graph's unit. */
    uint64_t *memories;      /* By megalopolis: the others that it can remember. */

    struct blend blend;
    struct balancer balancer;
    struct random random;
    double highest; /* The best bound so far, in the graph's unit. */
    double quota;   /* How much the memories may learn in a round. */
    double refused; /* The graph's arcs when a finer one last did not fit, or infinity. */
    int attempts;   /* To balance the multipliers on this graph. */
    bool balanced;
    bool behind; /* The memories hold more than the graph knows. */

    int *heads; /* During a pass, by worker and exit: the vertex of the cheapest arrival. */
};

extern const struct bound_kind mlo_load_bound;

/* Its part in a pass, as struct bound_kind describes. */
void mlo_loads_begin_pass(struct bound *bound, int workers, struct arena *arena);
struct position mlo_loads_start(struct bound *bound, int start, const uint64_t *list);
void mlo_loads_expand(const struct advance *step, struct expander *expander, int first, int end,
                      int start);

#endif
