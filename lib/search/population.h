/* Routes that improve by taking links from each other, and by melting a neighbourhood at a time. */
#ifndef MLO_SEARCH_POPULATION_H
#define MLO_SEARCH_POPULATION_H

#include "search/crossover.h"
#include "search/team.h"

struct population {
    struct team *team;
    int count;
    struct sequence *members;     /* During an epoch, each belongs to one worker. */
    struct sequence *fathers;     /* Their copies from before the epoch, which all may read. */
    struct crossover *crossovers; /* By worker. */
    double epoch_work;
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_population_init(struct population *population, struct team *team, int room,
                         struct arena *arena);

/* Breeds until the members stop improving, each worker has done `budget` or the team is done, and
 * returns the best of them. There must be a member for each worker, and two at least. */
const struct sequence *mlo_population_breed(struct population *population, double budget);

#endif
