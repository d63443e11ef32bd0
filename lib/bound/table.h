/* The bound at every position, from the relaxed walks under the present multipliers.
 *
 * What remains from (x, K) costs at least the cheapest walk of |K| steps from x to the finish, plus
 * the multipliers of K and of the cuts that it must still cross. */
#ifndef MLO_BOUND_TABLE_H
#define MLO_BOUND_TABLE_H

#include "bound/relaxation.h"

struct table {
    struct arena arena;
    const struct relaxation *relaxation;
    double *walks; /* By steps left, then by state from NO_STATE: the cheapest walk's price. */
    double root;   /* The bound on the whole problem, before mlo_table_margin(). */

    /* Filled by mlo_table_prepare(). */
    int *recalled;       /* By point and mask: the strongest state that knows no more than that. */
    int cut_words;       /* Of a set of the cuts that have a multiplier. */
    uint64_t *marks;     /* By byte of a list and its value: three sets of cuts. */
    uint64_t *with_tail; /* By point. */
    double *visit_sums, *cut_sums; /* By byte of a set and its value. */
};

/* What the bound needs to know of one list. */
struct summary {
    double visits;
    uint64_t *ahead;   /* Cuts whose target the route has yet to reach. */
    uint64_t *pending; /* Those that it must cross wherever it stands, as a source remains. */
};

/* Prices the moves and values the walks. Release it in any case; a stop leaves it unusable. */
megalo_error mlo_table_build(struct table *table, struct relaxation *relaxation);
void mlo_table_release(struct table *table);

/* The most that rounding can have added to a cost and bound that come to `value`. */
double mlo_table_margin(const struct table *table, double value);

/* Makes the look-ups below possible. */
megalo_error mlo_table_prepare(struct table *table);

/* The summary's sets need `cut_words` words each. */
void mlo_table_summarize(const struct table *table, const uint64_t *list, struct summary *summary);

/* The multipliers that the rest of a route from `start` collects for certain. */
double mlo_table_credit(const struct table *table, const struct summary *summary, int start,
                        int point);

static inline const double *table_walks(const struct table *table, int left)
{
    return table->walks + (size_t)left * ((size_t)table->relaxation->states.count + 1) + 1;
}

/* The cheapest walk from a true position, whose list has `left` members. */
static inline double table_walk(const struct table *table, int point, const uint64_t *list,
                                int left)
{
    const struct states *states = &table->relaxation->states;
    const struct recall *recall = &states->recalls[point];
    unsigned mask = 0;
    for (int b = 0; b < recall->count; b++)
        mask |= (unsigned)!bits_has(list, recall->members[b]) << b;
    return table_walks(table, left)[table->recalled[states->first_slot[point] + mask]];
}

#endif
