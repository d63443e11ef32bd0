/* A problem compiled for one solve: only what remains, renumbered densely, and read-only.
 *
 * Megalopolises are numbered so that every pair (a, b) has a < b. Entries, exits and jobs each have
 * numbers of their own, contiguous within a megalopolis. The starts are the last exits. */
#ifndef MLO_MODEL_MODEL_H
#define MLO_MODEL_MODEL_H

#include "base/bits.h"
#include "base/run.h"
#include "model/metric.h"
#include "model/rows.h"
#include "model/term_table.h"

struct job {
    int entry, exit;
    double cost; /* The fixed part. */
};

struct model {
    struct arena arena, term_arena; /* The second holds the terms of moves. */
    const struct megalo_problem *problem;

    int size;  /* N, which may be 0. */
    int words; /* Of a list. */
    int entry_count, job_count, start_count;
    int exit_count;                            /* The starts included. */
    int *first_entry, *first_exit, *first_job; /* By megalopolis, with one more at the end. */
    int *entry_owner, *exit_owner;             /* The megalopolis; -1 for a start. */
    struct job *jobs;                          /* Sorted by entry, then by exit. */
    int *entry_first_job;                      /* By entry, with one more at the end. */

    /* The caller's numbers. */
    int *megalopolis_id, *entry_point, *exit_point;
    /* The model's numbers by the caller's, or -1. NULL in a window. */
    int *place, *entry_of, *exit_of;
    uint64_t *outside; /* What remains even at the end: empty except in a window. */

    /* Direct pairs; implied ones are dropped where the closure is known. */
    struct rows predecessors, successors;
    /* The closure, `words` for each megalopolis. NULL when size > MODEL_CLOSURE_LIMIT. */
    uint64_t *ancestors, *descendants;

    /* Declared rules, by entry. Rules that the pairs or the resumed state decide are not here: an
     * entry that is always closed has only jobs of infinite cost. */
    struct rows closed_once_done, closed_while_remains;
    bool has_rules;

    /* Fixed move costs as moves[exit * entry_count + entry]. NULL when the table would be large;
     * model_move() works either way. Moves inside one megalopolis are infinite in the table. */
    double *moves;
    const double *coordinates; /* `dimensions` for each caller's point, or NULL. */
    int dimensions;
    megalo_metric metric;
    struct run *run; /* Where a move callback that is asked late reports failure. */

    double *start_cost;
    double *finish;       /* Read it with model_finish(). */
    size_t finish_stride; /* 0 unless the finish depends on the start: a closed tour. */

    int load_count;
    struct load *loads;
    struct term_table job_terms, move_terms; /* Read them with model_job_terms() and its twin. */

    /* Which of the problem's callbacks a pricer must ask. */
    bool asks_move_surcharge, asks_job_surcharge, asks_constraint, asks_move_terms;

    size_t move_terms_bytes; /* What those of one move take, on average, if they come on demand. */
    double answer_work;      /* What one answer of a callback takes: see mlo_measure_callbacks(). */
    /* If promises have turned callbacks into loads and terms, the model that still asks them. Its
     * numbers are the same. */
    struct model *literal;
    double promise_slack; /* The rounding error of what an additive callback became. */

    bool calls_user;      /* Any of those four. */
    bool asks_from;       /* A surcharge or a constraint callback depends on the move's start. */
    bool has_rate;        /* A load scales the moves. */
    bool has_load_curves; /* A load is paid on entering. */
    bool has_job_terms, has_move_terms; /* The latter also if they come on demand. */
    bool depends_on_list; /* By any of the above, so steps need a pricer. Rules do not count. */
    bool moves_vary;      /* A move's cost depends on both the list and where it starts. */
    bool has_surcharges;  /* If not, the list only forbids. */
    bool integral;        /* Every finite cost is known to be an integer. */
    bool thread_safe;     /* Pricers and model_move() may run on any worker. If only callbacks are
                             unsafe and `moves` exists, fixed costs may still be read anywhere. */
};

enum { MODEL_CLOSURE_LIMIT = 4096 };

/* The work that is counted for one answer of a callback, unless it is measured. */
enum { WORK_PER_ANSWER = 20 };

/* `tabulate` asks for the tables of moves, of terms on demand and of promised callbacks, where they
 * are small enough. Errors other than memory are
 * also recorded in the run. A stop while tabulating leaves a model without the table. Release the
 * model whatever the result. */
megalo_error mlo_model_build(struct model *model, const struct megalo_problem *problem,
                             struct run *run, bool tabulate);

/* The problem of re-ordering one stretch of a valid route, given as the jobs of `whole`: steps
 * `from` to `from + count - 1`, between the fixed exit before them and the fixed job after them.
 * The window's cost covers the moves into and out of the stretch. `whole_job` receives an array,
 * owned by the window, that maps the window's jobs to those of `whole`. Reads the whole route once.
 * The window records errors in `run`, and takes its memory there. */
megalo_error mlo_model_window(struct model *window, const struct model *whole, struct run *run,
                              int start, const int *route, int from, int count,
                              const int **whole_job);

void mlo_model_release(struct model *model);

/* The fixed cost of a move without the table. */
double mlo_model_move_untabled(const struct model *model, int exit, int entry);

static inline double model_move(const struct model *model, int exit, int entry)
{
    if (model->moves)
        return model->moves[(size_t)exit * (size_t)model->entry_count + (size_t)entry];
    return mlo_model_move_untabled(model, exit, entry);
}

/* Everything paid after the last job, the return of a closed tour and its surcharge included. */
static inline double model_finish(const struct model *model, int start, int exit)
{
    return model->finish[(size_t)start * model->finish_stride + (size_t)exit];
}

static inline int model_start_exit(const struct model *model, int start)
{
    return model->first_exit[model->size] + start;
}

static inline int model_job_owner(const struct model *model, int job)
{
    return model->entry_owner[model->jobs[job].entry];
}

static inline struct terms model_job_terms(const struct model *model, int job)
{
    return term_table_find(&model->job_terms, 0, job);
}

/* All of a move's terms, unless model->asks_move_terms: then use mlo_pricer_move_terms(). */
static inline struct terms model_move_terms(const struct model *model, int exit, int entry)
{
    return term_table_find(&model->move_terms, exit, entry);
}

/* Whether the declared rules leave an entry open while `list` remains. */
static inline bool model_entry_open(const struct model *model, int entry, const uint64_t *list)
{
    const struct rows *once = &model->closed_once_done;
    const struct rows *during = &model->closed_while_remains;
    for (int r = once->first[entry]; r < once->first[entry + 1]; r++)
        if (!bits_has(list, once->items[r]))
            return false;
    for (int r = during->first[entry]; r < during->first[entry + 1]; r++)
        if (bits_has(list, during->items[r]))
            return false;
    return true;
}

/* Whether j, a member of `list`, is in I(list): no predecessor of it remains. */
static inline bool model_may_go_next(const struct model *model, int j, const uint64_t *list)
{
    for (int p = model->predecessors.first[j]; p < model->predecessors.first[j + 1]; p++)
        if (bits_has(list, model->predecessors.items[p]))
            return false;
    return true;
}

#endif
