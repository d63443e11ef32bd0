/* True costs under one list: fixed parts, rules, loads, terms and callbacks.
 *
 * Each worker needs its own pricer. What is closed or forbidden costs infinity. After a callback
 * fails the run is stopped and every price is infinite, so conclude nothing once run_failed(). */
#ifndef MLO_MODEL_PRICER_H
#define MLO_MODEL_PRICER_H

#include "model/ask.h"
#include "model/model.h"
#include "model/term_cache.h"

struct pricer {
    const struct model *model;
    struct run *run;
    uint64_t *list;        /* In the model's numbers. */
    uint64_t *caller_list; /* The same in the caller's, kept only if there are callbacks. */
    struct megalo_list view;
    double *loads;            /* The value of each for the list. */
    struct term_cache *cache; /* Only if terms come on demand. */
    /* Room for the arguments and answers of one batch call. */
    int32_t *from_points, *to_points;
    double *answers;
    int room;
    /* Callbacks take unknown time, so the pricer polls the run itself as worker number `worker`,
     * and counts their work. A stop that it sees does not change any price. */
    int worker, unpolled, poll_every, uncounted;
    int64_t answer_count;
    double last_poll;
};

/* Takes its memory from the arena; test arena->failed. The list starts empty. */
void mlo_pricer_init(struct pricer *pricer, const struct model *model, struct run *run, int worker,
                     struct arena *arena);

/* Gives a pricer that will try many moves a larger cache, if terms come on demand. */
void mlo_pricer_keep_terms(struct pricer *pricer, struct arena *arena);

void mlo_pricer_set_list(struct pricer *pricer, const uint64_t *list);
void mlo_pricer_fill_list(struct pricer *pricer);

static inline void pricer_add(struct pricer *pricer, int j)
{
    const struct model *model = pricer->model;
    for (int l = 0; l < model->load_count && !bits_has(pricer->list, j); l++)
        pricer->loads[l] += model->loads[l].weights[j];
    bits_add(pricer->list, j);
    if (pricer->caller_list)
        bits_add(pricer->caller_list, model->megalopolis_id[j]);
}

static inline void pricer_remove(struct pricer *pricer, int j)
{
    const struct model *model = pricer->model;
    for (int l = 0; l < model->load_count && bits_has(pricer->list, j); l++)
        pricer->loads[l] -= model->loads[l].weights[j];
    bits_remove(pricer->list, j);
    if (pricer->caller_list)
        bits_remove(pricer->caller_list, model->megalopolis_id[j]);
}

/* All the terms of a move. Those given on demand are valid until the pricer is next used. */
struct terms mlo_pricer_move_terms(struct pricer *pricer, int exit, int entry);

/* A step from the exit x by the job (e, o) costs move(x, e) + (entry(e) + job(e, o)). */

/* Each job's fixed cost, terms and surcharge. */
void mlo_price_jobs(struct pricer *pricer, const int *jobs, int count, double *costs);

/* What entering costs wherever the move starts: rules, the curves of loads, and callbacks that
 * ignore `from`. */
void mlo_price_entries(struct pricer *pricer, const int *entries, int count, double *costs);

/* costs[i * entry_count + k] from exits[i] to entries[k]: the fixed cost as loads scale it, terms,
 * and callbacks that depend on `from`. Unless model->moves_vary, that is just model_move(). */
void mlo_price_moves(struct pricer *pricer, const int *exits, int exit_count, const int *entries,
                     int entry_count, double *costs);

/* All three for one step. The list must hold the job's megalopolis. */
double mlo_price_step(struct pricer *pricer, int exit, int job);

/* The cost of a route of model->size jobs, or infinity if it is not valid in any way. It leaves the
 * pricer's list changed. */
double mlo_price_route(struct pricer *pricer, int start, const int *jobs);

/* The same for its dearest step. The start and the finish are steps too. */
double mlo_price_dearest(struct pricer *pricer, int start, const int *jobs);

#endif
