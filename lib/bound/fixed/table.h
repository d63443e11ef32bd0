/* The bound at every position, from the relaxed walks under the present multipliers.
 *
 * What remains from (x, K) costs at least the cheapest walk of |K| steps from x to the finish, plus
 * the multipliers of K and of the cuts that it must still cross. */
#ifndef MLO_BOUND_FIXED_TABLE_H
#define MLO_BOUND_FIXED_TABLE_H

#include "bound/fixed/relaxation.h"

/* The sets of cuts that a list marks. */
enum mark {
    MARK_SOURCE,  /* Something remains that could serve as a source. */
    MARK_TARGET,  /* Something remains that could serve as the only target. */
    MARK_HEAD,    /* The same, were it not for the descendants of the targets. */
    MARK_REMOVED, /* One of those descendants remains. */
    MARK_REACHED, /* A target is done. */
    MARKS
};

struct table {
    struct arena arena;
    const struct relaxation *relaxation;
    double *walks; /* By steps left, then by state from NO_STATE: the cheapest walk's price. */
    double root;   /* The bound on the whole problem, before mlo_table_margin(). */

    /* Filled by mlo_table_prepare(). */
    int *strongest;      /* By exit and mask: the strongest state that knows no more than that. */
    int cut_words;       /* Of a set of the cuts that have a multiplier. */
    uint64_t *marks;     /* By byte of a list and its value: MARKS sets of cuts. */
    uint64_t *with_tail; /* By exit. */
    double *visit_sums, *cut_sums; /* By byte of a set and its value. */
};

/* What the bound needs to know of one list. */
struct summary {
    double visits;
    uint64_t *ahead;   /* Cuts whose target the route has yet to reach. */
    uint64_t *pending; /* Those that it must cross wherever it stands, as a source remains. */

    /* Of the list as first summarized, so that it is cheap to leave a member out. */
    double all_visits;
    uint64_t *once, *twice; /* The marks that at least one of its bytes makes, and at least two. */
};

/* Prices the moves and values the walks. Release it in any case; a stop leaves it unusable. */
megalo_error mlo_table_build(struct table *table, struct relaxation *relaxation);
void mlo_table_release(struct table *table);

/* The most that rounding can have added to a cost and bound that come to `value`. */
double mlo_table_margin(const struct table *table, double value);

/* Makes the look-ups below possible. */
megalo_error mlo_table_prepare(struct table *table);

/* Takes its memory from the arena; test arena->failed. */
void mlo_summary_init(struct summary *summary, const struct table *table, struct arena *arena);

void mlo_table_summarize(const struct table *table, const uint64_t *list, struct summary *summary);

/* Makes the summary of `list` that of the list less j, in place of any member left out before. */
void mlo_table_leave_out(const struct table *table, const uint64_t *list, int j,
                         struct summary *summary);

/* The multipliers that the rest of a route from `start` collects for certain. */
double mlo_table_credit(const struct table *table, const struct summary *summary, int start,
                        int exit);

static inline const double *table_walks(const struct table *table, int left)
{
    return table->walks + (size_t)left * ((size_t)table->relaxation->states.count + 1) + 1;
}

/* The cheapest walk from a true position, whose list has `left` members. */
static inline double table_walk(const struct table *table, int exit, const uint64_t *list, int left)
{
    const struct states *states = &table->relaxation->states;
    const struct exit_memory *memory = &states->memories[exit];
    unsigned mask = 0;
    for (int b = 0; b < memory->count; b++)
        mask |= (unsigned)!bits_has(list, memory->members[b]) << b;
    return table_walks(table, left)[table->strongest[states->first_slot[exit] + mask]];
}

#endif
