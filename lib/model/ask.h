/* Asks the problem for costs in the caller's numbers, whichever form its callbacks have.
 *
 * Each function adds its answers to `costs`, so that the parts of a cost can be summed in place. A
 * failure or a bad value stops the run, and makes all of `costs` infinite. */
#ifndef MLO_MODEL_ASK_H
#define MLO_MODEL_ASK_H

#include "base/run.h"
#include "model/problem.h"

struct megalo_list {
    const uint64_t *words;
    int32_t word_count, megalopolis_count;
};

/* A block of moves from each of `from` to each of `to`, or a row of jobs from from[i] to to[i]. */
struct question {
    const int32_t *from, *to;
    int from_count, to_count;
    const megalo_list *list;
    double *answers; /* Room for a batch callback to write in. */
};

void mlo_ask_move_costs(const megalo_problem *problem, struct run *run,
                        const struct question *question, double *costs);
void mlo_ask_move_surcharges(const megalo_problem *problem, struct run *run,
                             const struct question *question, double *costs);
void mlo_ask_job_surcharges(const megalo_problem *problem, struct run *run,
                            const struct question *question, double *costs);
/* Adds infinity where the entry is closed. */
void mlo_ask_constraint(const megalo_problem *problem, struct run *run,
                        const struct question *question, double *costs);
/* At each of `to`; `from_count` is 1. */
void mlo_ask_finish_costs(const megalo_problem *problem, struct run *run,
                          const struct question *question, double *costs);

/* The fixed cost of a move when no callback gives it. */
double mlo_stated_move_cost(const megalo_problem *problem, int from, int to);

#endif
