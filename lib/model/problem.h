/* A problem as the caller states it, in the caller's numbers. */
#ifndef MLO_MODEL_PROBLEM_H
#define MLO_MODEL_PROBLEM_H

#include "base/failure.h"
#include "base/memory.h"
#include "megalo/callbacks.h"
#include "megalo/lists.h"
#include "model/rows.h"
#include "model/sums.h"

#include <math.h>

/* Sums of a few million such costs still fit a double. */
#define LARGEST_COST 1e290

enum { MOST_POINTS = 10000000, MOST_MEGALOPOLISES = 1000000, MOST_LOADS = 1000 };

struct megalopolis {
    char *name;
    /* Every pair (a, b) has a lower rank at a, which shows most new pairs to be safe at once. */
    int64_t rank;
    bool has_predecessor, has_successor, has_jobs;
};

struct stated_job {
    int entry, exit;
    double cost;
};

struct stated_load {
    double base, rate;
    double *weights;
    struct curve *curves;          /* By megalopolis. Each owns its knots. */
    int weight_count, curve_count; /* Either may be below the number of megalopolises. */
    size_t curve_room;
};

/* Terms that share their megalopolises and their curve. */
struct term_group {
    megalo_payer payer;
    megalo_when when;
    int term_count, count;
    const int *from, *to, *members;
    const double *amounts; /* `count` for each term. */
    struct curve curve;
    void *block; /* Holds all those arrays, in a group that a problem keeps. */
};

/* At most one of the two forms is set. */
#define CALLBACK_OF(kind)                                                                          \
    struct {                                                                                       \
        megalo_##kind##_fn simple;                                                                 \
        megalo_##kind##_batch_fn batch;                                                            \
        void *user;                                                                                \
        uint32_t flags;                                                                            \
    }
#define IS_SET(callback) ((callback).simple || (callback).batch)

struct megalo_problem {
    struct memory memory;
    struct failure failure;
    int64_t change_count;

    int point_count, megalopolis_count, job_count;
    size_t point_room, megalopolis_room, job_room;
    int *owner; /* By point; -1 outside all megalopolises. */
    struct megalopolis *megalopolises;
    struct stated_job *jobs;
    struct links pairs;    /* From before to after. */
    struct links rules[2]; /* By megalo_rule, from entry to megalopolis. */

    /* The fixed cost of moves: at most one of these three. */
    double *matrix;
    double *coordinates;
    CALLBACK_OF(move_cost) move_cost;
    bool matrix_is_integral;
    int dimensions;
    megalo_metric metric;

    CALLBACK_OF(move_surcharge) move_surcharge;
    CALLBACK_OF(job_surcharge) job_surcharge;
    CALLBACK_OF(constraint) constraint;

    int load_count, group_count, term_count;
    size_t load_room, group_room;
    struct stated_load *loads;
    struct term_group *groups;
    CALLBACK_OF(move_terms) move_terms;

    int start_count;
    int *starts;
    double *start_costs;
    double *finish_costs;
    CALLBACK_OF(finish_cost) finish_cost;
    bool closed;
    int end; /* Or -1. */

    megalo_objective objective;

    int done_count;
    int *done;
    int resumed_at; /* Or -1. */
};

static inline bool is_cost(double cost)
{
    return (cost >= 0 && cost <= LARGEST_COST) || cost == INFINITY;
}

/* For a valid cost. Infinity counts, since it never enters a sum that matters. */
static inline bool is_whole(double cost)
{
    return cost >= 0x1p53 || cost == (double)(int64_t)cost;
}

/* The end of every message about a bad cost. */
#define COST_RULE "a cost must be from 0 to 1e290, or infinite"

/* Argument checks for the setters, which leave their message on the problem. */
megalo_error mlo_check_point(megalo_problem *problem, int point);
megalo_error mlo_check_megalopolis(megalo_problem *problem, int megalopolis);
megalo_error mlo_check_array(megalo_problem *problem, const void *array, int count, int least);

/* Checks all of a group but its points and its payer, and leaves any message in `failure`. */
megalo_error mlo_check_term_group(const megalo_problem *problem, const struct term_group *group,
                                  struct failure *failure);

/* What a setter returns when it has worked. */
static inline megalo_error problem_changed(megalo_problem *problem)
{
    problem->change_count++;
    return MEGALO_OK;
}

/* Frees the loads and terms. */
void mlo_problem_free_lists(megalo_problem *problem);

/* A copy owned by the problem, zeroed if `array` is NULL. Gives NULL and a message on failure. */
void *mlo_problem_copy(megalo_problem *problem, const void *array, size_t count, size_t size);

/* What messages call a megalopolis: its name or its number. */
struct label {
    char text[64];
};
struct label mlo_label(const megalo_problem *problem, int megalopolis);

#endif
