/* Cheapest insertion, choosing the place and the job together. */
#include "search/moves.h"

/* An interval this short is searched whole. One place in BLINK is overlooked, for variety. */
enum { SHORT_INTERVAL = 20, BLINK = 32, MOST_EVICTIONS = 12 };
/* The neighbours that are tried, from either end of their list. */
enum { NEAREST = 7, FARTHEST = 3 };
/* One visit in PUSHY goes where it likes, and those in its way must find other entries. */
enum { PUSHY = 3 };

/* A visit may go after `low`, and before `high`. */
struct interval {
    int low, high;
};

struct placing {
    int j;
    int64_t low, high; /* Ranks of the interval. */
    uint64_t blinks;
    double cost;
    int previous, job;
};

/* The nearest present visit that the pairs put on one side of j, through absent ones too. */
static ALWAYS_INLINE int nearest_bound(struct chain *chain, int j, bool later)
{
    const struct model *model = chain->terrain->model;
    const struct rows *pairs = later ? &model->successors : &model->predecessors;
    int bound = later ? chain->right : chain->left;
    int64_t bound_rank = chain->visits[bound].rank;
    int stack[MOST_PENDING + 1];
    stack[0] = j;
    for (int depth = 1; depth > 0;) {
        int at = stack[--depth];
        for (int p = pairs->first[at]; p < pairs->first[at + 1]; p++) {
            int other = pairs->items[p];
            int64_t rank = chain->visits[other].rank;
            if (rank == ABSENT) {
                if (chain_mark(chain, other))
                    stack[depth++] = other;
            } else if (later ? rank < bound_rank : rank > bound_rank) {
                bound = other;
                bound_rank = rank;
            }
        }
        chain->work += 5 + 2 * (pairs->first[at + 1] - pairs->first[at]);
    }
    return bound;
}

static bool relies_on(const struct chain *chain, const struct closure *closure)
{
    return chain->visits[closure->owner].entry == closure->entry &&
           chain_holds(chain, closure->owner) && !chain_breaks_rule(chain, closure->owner);
}

/* Narrows the interval, as far as it goes, so that j closes no entry in use. */
static void spare_others(struct chain *chain, int j, struct interval *interval)
{
    const struct visit *visits = chain->visits;
    const struct closures *once = &chain->terrain->once_done;
    const struct closures *during = &chain->terrain->while_remains;
    for (int r = once->first[j]; r < once->first[j + 1]; r++) {
        int64_t rank = visits[once->items[r].owner].rank;
        if (relies_on(chain, &once->items[r]) && rank > visits[interval->low].rank &&
            rank < visits[interval->high].rank)
            interval->low = once->items[r].owner;
    }
    for (int r = during->first[j]; r < during->first[j + 1]; r++) {
        int64_t rank = visits[during->items[r].owner].rank;
        if (relies_on(chain, &during->items[r]) && rank > visits[interval->low].rank &&
            rank < visits[interval->high].rank)
            interval->high = during->items[r].owner;
    }
}

/* Takes out the visits whose entries j has just closed. Fails if they are too many. */
static bool evict(struct chain *chain, int j, bool once_done, int *allowance)
{
    const struct closures *closes =
        once_done ? &chain->terrain->once_done : &chain->terrain->while_remains;
    chain->work += 3 * (int64_t)(closes->first[j + 1] - closes->first[j]);
    for (int r = closes->first[j]; r < closes->first[j + 1]; r++) {
        int owner = closes->items[r].owner;
        if (!relies_on(chain, &closes->items[r]) ||
            (chain->visits[owner].rank > chain->visits[j].rank) != once_done)
            continue;
        if (--*allowance < 0 || chain->pending_count == MOST_PENDING)
            return false;
        mlo_chain_remove(chain, owner);
    }
    return true;
}

static void try_jobs(struct chain *chain, struct placing *best, int previous)
{
    const struct terrain *terrain = chain->terrain;
    const struct model *model = terrain->model;
    const struct visit *from = &chain->visits[previous];
    int entry = chain->visits[from->next].entry;
    int first = model->first_job[best->j];
    int end = model->first_job[best->j + 1];
    chain->work += 5 + 4 * (int64_t)(end - first);
    for (int job = first; job < end; job++) {
        const struct job *way = &model->jobs[job];
        double cost = terrain_move(terrain, from->exit, way->entry) +
                      chain_move(chain, way->exit, entry) - from->move + terrain->tolls[job];
        if (cost >= best->cost)
            continue;
        if (model->has_rules && !mlo_chain_entry_open(chain, way->entry, from->rank))
            cost += terrain->penalty;
        if (cost < best->cost) {
            best->cost = cost;
            best->previous = previous;
            best->job = job;
        }
    }
}

static ALWAYS_INLINE void try_place(struct chain *chain, struct placing *best, int previous)
{
    const struct terrain *terrain = chain->terrain;
    const struct visit *from = &chain->visits[previous];
    if (from->rank < best->low || from->rank >= best->high || !chain_mark(chain, previous))
        return;
    chain->work += 10;
    double floor = terrain_floor_into(terrain, from->exit, best->j) +
                   terrain_floor_out_of(terrain, best->j, chain->visits[from->next].entry);
    if (floor - from->move >= best->cost)
        return;
    best->blinks = best->blinks >> 5 | best->blinks << 59;
    if (best->blinks % BLINK != 0 || best->previous == NOBODY)
        try_jobs(chain, best, previous);
}

static void try_neighbours(struct chain *chain, struct placing *best)
{
    const struct neighbour *before = neighbours_of(chain->terrain->before, best->j);
    const struct neighbour *after = neighbours_of(chain->terrain->after, best->j);
    for (int k = 0; k < NEAREST + FARTHEST; k++) {
        /* The nearest, and the farthest, which lead out of a tight group. */
        int i = k < NEAREST ? k : k + NEIGHBOURS - NEAREST - FARTHEST;
        if (before[i].index != NOBODY)
            try_place(chain, best, before[i].index);
        if (after[i].index != NOBODY && chain->visits[after[i].index].rank != ABSENT)
            try_place(chain, best, chain->visits[after[i].index].previous);
    }
    chain->work += 10 * (int64_t)(NEAREST + FARTHEST);
}

static struct placing best_placing(struct chain *chain, int j, struct interval interval,
                                   const int *gaps, int gap_count)
{
    const struct visit *visits = chain->visits;
    struct placing best = {
        .j = j,
        .low = visits[interval.low].rank,
        .high = visits[interval.high].rank,
        .blinks = random_word(&chain->random),
        .cost = INFINITY,
        .previous = NOBODY,
    };
    mlo_chain_clear_marks(chain);
    if ((best.high - best.low) / RANK_GAP <= SHORT_INTERVAL) {
        for (int at = interval.low; at != interval.high; at = visits[at].next)
            try_place(chain, &best, at);
        return best;
    }
    try_neighbours(chain, &best);
    for (int i = 0; i < gap_count; i++)
        try_place(chain, &best, gaps[i]);
    try_place(chain, &best, interval.low);
    try_place(chain, &best, visits[interval.high].previous);
    return best;
}

bool mlo_recreate(struct chain *chain, const int *gaps, int gap_count, double limit)
{
    bool has_rules = chain->terrain->model->has_rules;
    int evictions = MOST_EVICTIONS;
    while (chain->pending_count > 0) {
        int j = chain->pending[--chain->pending_count];
        struct interval interval = {chain->left, chain->right};
        if (chain->terrain->has_pairs) {
            mlo_chain_clear_marks(chain);
            interval.low = nearest_bound(chain, j, false);
            interval.high = nearest_bound(chain, j, true);
        }
        if (has_rules && random_below(&chain->random, PUSHY) != 0)
            spare_others(chain, j, &interval);
        struct placing best = best_placing(chain, j, interval, gaps, gap_count);
        if (best.previous == NOBODY || !mlo_chain_insert(chain, j, best.job, best.previous))
            return false;
        if (has_rules && !(evict(chain, j, true, &evictions) && evict(chain, j, false, &evictions)))
            return false;
        if (chain->delta > limit || chain_poll(chain))
            return false;
    }
    return true;
}
