/* One worker's route, as a linked list of visits.
 *
 * Labels rise along the route, so "comes before" is one comparison. The pairs always hold. A visit
 * whose entry is closed pays the penalty as its job's cost, and then binds no other visit. */
#ifndef MLO_SEARCH_CHAIN_H
#define MLO_SEARCH_CHAIN_H

#include "search/search_tables.h"
#include "search/sequence.h"

/* The gap between fresh labels, which leaves room for 40 halvings and for millions of visits. */
#define LABEL_GAP ((int64_t)1 << 40)
/* The label of a visit that a trial has taken out. */
#define ABSENT ((int64_t)-1)

struct visit {
    int64_t label;
    double move_cost; /* The fixed cost of going on to the next. */
    double job_cost;  /* The fixed cost of its job, as the tables have it. */
    int next, previous;
    int job, entry, exit; /* The head's job is its start. The tail's entry is NOBODY. */
    int saved;            /* Its place in the trial's journal, or 0. */
    double list_cost;     /* What the list adds to the step into this visit. */
    uint64_t state;       /* A hash of the step and the list for which that was priced. */
};

struct chain {
    const struct search_tables *tables;
    struct visit *visits; /* By megalopolis. */

    /* Only the stretch strictly between these two visits may change. */
    int left, right;
    int *members;
    int member_count;
    double cost;  /* Of the stretch. */
    bool crowded; /* Two labels have little room between them. */
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_chain_init(struct chain *chain, const struct search_tables *tables, struct arena *arena);

/* Changes the job of a visit, or the start if j is the head, and none of its costs. */
void mlo_chain_assign(struct chain *chain, int j, int job);

/* Adds the stretch up afresh, which clears rounding errors. */
void mlo_chain_recount(struct chain *chain);

/* Spreads the labels of the stretch evenly. */
void mlo_chain_relabel(struct chain *chain);

/* Writes the stretch back from step `from`, and the start too if the stretch is the whole route. */
void mlo_chain_store(const struct chain *chain, struct sequence *route, int from);

static inline bool chain_is_whole(const struct chain *chain)
{
    return chain->member_count == chain->tables->size;
}

/* Whether a visit is present and may change. */
static inline bool chain_holds(const struct chain *chain, int j)
{
    int64_t label = chain->visits[j].label;
    return label > chain->visits[chain->left].label && label < chain->visits[chain->right].label;
}

/* Whether the link from a visit to the next may be cut. */
static inline bool chain_may_cut(const struct chain *chain, int j)
{
    return j == chain->left || chain_holds(chain, j);
}

static inline bool chain_breaks_rule(const struct chain *chain, int j)
{
    return chain->visits[j].job_cost >= chain->tables->penalty;
}

/* The fixed cost of a move, or of finishing if `entry` is the tail's. */
static inline double chain_move(const struct chain *chain, int exit, int entry)
{
    const struct search_tables *tables = chain->tables;
    if (entry != NOBODY)
        return search_move(tables, exit, entry);
    double finish = model_finish(tables->model, chain->visits[tables->head].job, exit);
    return MIN(finish, tables->penalty);
}

static inline double chain_move_between(const struct chain *chain, int from, int to)
{
    return chain_move(chain, chain->visits[from].exit, chain->visits[to].entry);
}

/* The visit up to `steps` on, or back if that is negative, whose link may still be cut. */
static inline int chain_walk(const struct chain *chain, int j, int steps)
{
    for (; steps > 0 && chain->visits[j].next != chain->right; steps--)
        j = chain->visits[j].next;
    for (; steps < 0 && j != chain->left; steps++)
        j = chain->visits[j].previous;
    return j;
}

#endif
