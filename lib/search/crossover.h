/* Children of two routes: one parent with a few links of the other, or with some of its order. */
#ifndef MLO_SEARCH_CROSSOVER_H
#define MLO_SEARCH_CROSSOVER_H

#include "search/searcher.h"

/* A route closed into a ring by a fixed link from the tail to the head. */
struct ring_node {
    int link[2]; /* To the previous and the next, as long as direction is kept. */
    int job;
};

struct crossover {
    struct searcher *searcher; /* For its tables, its random numbers and its count of work. */
    struct ring_node *mother, *father, *child;
    int *trail;   /* A walk over links of the mother and the father in turn. */
    int *visited; /* By megalopolis and parity: 1 + its place in the trail. */
    int *ring;    /* The ring that each megalopolis of the child lies on. */
    int *waiting;
    struct sequence route;
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_crossover_init(struct crossover *crossover, struct searcher *searcher,
                        struct arena *arena);

/* Makes crossover->route, which obeys the pairs. Fails if the parents have the same links. Unless
 * `directed`, pieces of the mother may be turned round. */
bool mlo_cross(struct crossover *crossover, const struct sequence *mother,
               const struct sequence *father, bool directed);

/* The same by giving a stretch of the mother the father's order and jobs, which leaves every list
 * outside it as it was. Fails if that changes nothing. */
bool mlo_cross_orders(struct crossover *crossover, const struct sequence *mother,
                      const struct sequence *father);

#endif
