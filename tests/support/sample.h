/* Seeded problems that use every feature, described without the library so that it can be checked.
 *
 * Callbacks hash their arguments, the list included. */
#ifndef TESTS_SAMPLE_H
#define TESTS_SAMPLE_H

#include "megalo/megalo.h"

enum { SET_WORDS = 4, SAMPLE_MOST_SIZE = 64 * SET_WORDS, SAMPLE_MOST_STARTS = 3 };

struct set {
    uint64_t words[SET_WORDS];
};

static inline bool set_has(struct set set, int j)
{
    return (set.words[j / 64] >> (j % 64)) & 1U;
}

static inline struct set set_flip(struct set set, int j)
{
    set.words[j / 64] ^= (uint64_t)1 << (j % 64);
    return set;
}

/* What a recipe allows; the seed decides which of those a sample has. */
enum feature {
    WITH_JOBS = 1 << 0, /* Entries that differ from exits, and job costs. */
    WITH_PAIRS = 1 << 1,
    WITH_RULES = 1 << 2,
    WITH_FORBIDDEN = 1 << 3, /* Infinite fixed costs. */
    WITH_SURCHARGES = 1 << 4,
    WITH_CONSTRAINT = 1 << 5,
    WITH_STARTS = 1 << 6, /* Several, with costs. */
    WITH_ENDS = 1 << 7,   /* Finish costs, closed tours and end points. */
    WITH_RESUME = 1 << 8,
    WITH_ANY_SOURCE = 1 << 9, /* Coordinates or callbacks in place of tables. */
    WITH_ALL = (1 << 10) - 1,
    WITH_NO_CALLBACKS = WITH_ALL & ~WITH_SURCHARGES & ~WITH_CONSTRAINT,
    /* A sample has at least one of the following, if its recipe allows any. */
    WITH_LOADS = 1 << 10,
    WITH_TERMS = 1 << 11,
    WITH_DEMAND = 1 << 12,   /* With the former: terms of moves that a callback gives. */
    WITH_PROMISES = 1 << 13, /* Callbacks that are by size or additive. */
    WITH_EVERY_FORM = (1 << 14) - 1
};

enum cost_kind {
    COSTS_BY_SEED,
    COSTS_SMALL_WHOLE, /* Up to 100. */
    COSTS_NEAR_16_BITS,
    COSTS_NEAR_24_BITS,
    COSTS_REAL,
    COSTS_TINY,
    COSTS_HUGE,
    COSTS_TIED, /* 0, 1 or 2. */
    COSTS_ZERO,
    COSTS_MIXED, /* Twelve orders of magnitude. */
    COST_KINDS
};

struct recipe {
    uint64_t seed;
    int size, most_points; /* Megalopolises, and the most points in one. */
    unsigned features;
    enum cost_kind costs;
    int width; /* If not 0, pairs leave about this many to choose from, so any size stays small. */
};

enum form { FORM_NONE, FORM_SIMPLE, FORM_BATCH };

struct sample_callback {
    enum form form;
    uint32_t flags;
};

struct sample_job {
    int entry, exit;
    double cost;
};

struct sample_rule {
    megalo_rule kind;
    int entry, other;
};

/* Sums are whole numbers of grains, so that the sample knows exactly when one is on a knot. The
 * library is told each number times the grain, with whatever rounding that brings. */
enum { SAMPLE_MOST_KNOTS = 5, SAMPLE_MOST_LOADS = 3, SAMPLE_MOST_MEMBERS = 12 };
#define SAMPLE_FORBIDS INT32_MAX /* An infinite amount. */

struct sample_curve {
    int count, sums[SAMPLE_MOST_KNOTS];
    double costs[SAMPLE_MOST_KNOTS];
};

struct sample_load {
    double grain, rate;
    int base, weights[SAMPLE_MOST_SIZE];
    struct sample_curve curves[SAMPLE_MOST_SIZE];
};

struct sample_term {
    megalo_payer payer;
    int from, to;
    megalo_when when;
    bool on_demand;
    double grain;
    int count, members[SAMPLE_MOST_MEMBERS], amounts[SAMPLE_MOST_MEMBERS];
    struct sample_curve curve;
};

struct sample {
    uint64_t seed;
    int size, point_count;
    int first_point[SAMPLE_MOST_SIZE + 1], first_job[SAMPLE_MOST_SIZE + 1];
    bool states_jobs[SAMPLE_MOST_SIZE];
    struct sample_job *jobs;
    struct set after[SAMPLE_MOST_SIZE]; /* The b of each pair (a, b), by a. */
    int rule_count;
    struct sample_rule *rules;

    double *matrix, *finish; /* Always filled; the library may be told them another way. */
    double *coordinates;     /* Or NULL. */
    megalo_metric metric;
    struct sample_callback move_cost, finish_cost, move_surcharge, job_surcharge, constraint;
    double unit; /* Of surcharges. */
    int blocked; /* Per cent of entries that the constraint closes. */

    int load_count;
    struct sample_load *loads;
    struct sample_term *terms; /* In the order of their cells. */
    int *first_term;           /* By sample_cell(), with one more; NULL if there are no terms. */
    struct sample_callback move_terms;
    double size_base, size_rate; /* Unless both are 0, a surcharge by size scales the fixed cost. */

    /* Unless NULL, each callback ends by returning this. `cost` is NULL for a constraint. */
    int (*on_call)(struct sample_callback callback, double *cost);

    int start_count; /* The starts are the first points. */
    double start_costs[SAMPLE_MOST_STARTS];
    bool closed;
    int end, resumed_at; /* Or -1. */
    struct set todo;
};

struct sample *sample_new(struct recipe recipe);

/* A problem in which every cost and constraint depends on the list. Point 0 is the start, and
 * `pairs` and `blocked` are per cents. */
struct sample *sample_hashed(uint64_t seed, int size, int points, int pairs, int blocked,
                             enum form form);

/* Adds the loads, terms and promises of a recipe, whose kind of costs must be settled. */
void sample_draw_lists(struct sample *sample, struct recipe recipe);

/* States them, after all else. */
megalo_error sample_state_lists(const struct sample *sample, megalo_problem *problem);

static inline int sample_cell(const struct sample *sample, megalo_payer payer, int from, int to)
{
    return ((int)payer * sample->point_count + from) * sample->point_count + to;
}

void sample_free(struct sample *sample);

/* States the sample to an empty problem. The sample must outlive it. */
megalo_error sample_state(const struct sample *sample, megalo_problem *problem);

/* The same to a new problem; aborts on failure. */
megalo_problem *sample_problem(const struct sample *sample);

uint64_t sample_hash(const struct sample *sample, uint64_t a, int b, int c, struct set list);

/* The parts that callbacks give. */
double sample_move_surcharge(const struct sample *sample, int from, int to, struct set list);
double sample_job_surcharge(const struct sample *sample, int entry, int exit, struct set list);
bool sample_constraint(const struct sample *sample, int from, int entry, struct set list);

/* The paper's functions: j in I(K), e in A_j(x, K), c, c_j and f. `origin` is the start. */
bool sample_may_go(const struct sample *sample, int j, struct set list);
bool sample_allows(const struct sample *sample, int from, int entry, struct set list);
double sample_move_cost(const struct sample *sample, int from, int to, struct set list);
double sample_job_cost(const struct sample *sample, struct sample_job job, struct set list);
double sample_finish_cost(const struct sample *sample, int origin, int point);

/* Where a route from start number `origin` begins, and what that costs. */
int sample_first_point(const struct sample *sample, int origin);
double sample_first_cost(const struct sample *sample, int origin);

/* Infinite if the route is not valid. */
double sample_route_cost(const struct sample *sample, const megalo_route *route);

/* Equal but for rounding. */
bool same_cost(double a, double b);

/* calloc that aborts on failure. */
void *must_allocate(size_t count, size_t size);

#endif
