/* One worker of the search on a problem, without a team or exact steps. */
#ifndef TESTS_SEARCH_RIG_H
#define TESTS_SEARCH_RIG_H

#include "search/anneal.h"
#include "support/testing.h"

struct rig {
    struct sample *sample; /* Or NULL. */
    megalo_problem *problem;
    struct memory memory;
    struct run run;
    struct arena arena;
    struct model model;
    struct search_tables tables;
    struct annealer annealer;
    struct pricer pricer;
    struct sequence route;
    double step; /* The scale of costs. */
};

/* Each takes over its argument, and returns false if fewer than two megalopolises remain. Tear the
 * rig down either way. */
bool set_up(struct rig *rig, struct sample *sample, bool tabulate);
bool set_up_problem(struct rig *rig, megalo_problem *problem, uint64_t seed, bool tabulate);
void tear_down(struct rig *rig);

struct sequence new_sequence(struct rig *rig);

void assert_obeys_pairs(struct rig *rig, const struct sequence *route);

#endif
