/* Cheapest insertion, choosing the place and the job together. */
#include "search/curves.h"
#include "search/moves.h"
#include "search/scans.h"

enum {
    SHORT_INTERVAL = 20, /* Searched whole, as that takes no longer than trying the neighbours. */
    BLINK = 32,          /* One place in so many is overlooked, for variety. */
    MOST_EVICTIONS = 12, /* Evictions that go on longer are going round in circles. */
    NEAREST = 7,         /* Neighbours tried from the front of a list, which most places adjoin, */
    FARTHEST = 3,        /* and from its end, which lead out of a tight group. */

    CLOSING_ODDS = 3, /* One visit in so many may close entries in use, or none would change. */
};

/* A visit may go after `low`, and before `high`. */
struct interval {
    int low, high;
};

struct insertion {
    int j;
    int64_t low, high; /* Labels of the interval. */
    uint64_t blinks;
    double cost;
    int previous, job;
    bool with_terms; /* Sparse terms are priced, and not taken to be zero. */
};

/* The nearest present visit that the pairs put on one side of j, through absent ones too. */
static ALWAYS_INLINE int nearest_bound(struct searcher *searcher, int j, bool later)
{
    const struct model *model = searcher->tables->model;
    const struct rows *pairs = later ? &model->successors : &model->predecessors;
    int bound = later ? searcher->chain.right : searcher->chain.left;
    int64_t bound_label = searcher->chain.visits[bound].label;
    int stack[MOST_PENDING + 1];
    stack[0] = j;
    for (int depth = 1; depth > 0;) {
        int at = stack[--depth];
        for (int p = pairs->first[at]; p < pairs->first[at + 1]; p++) {
            int other = pairs->items[p];
            int64_t label = searcher->chain.visits[other].label;
            if (label == ABSENT) {
                if (mark_visit(searcher, other))
                    stack[depth++] = other;
            } else if (later ? label < bound_label : label > bound_label) {
                bound = other;
                bound_label = label;
            }
        }
        searcher->work += 5 + 2 * (pairs->first[at + 1] - pairs->first[at]);
    }
    return bound;
}

static bool relies_on(const struct searcher *searcher, const struct closing *closing)
{
    return searcher->chain.visits[closing->owner].entry == closing->entry &&
           chain_holds(&searcher->chain, closing->owner) &&
           !chain_breaks_rule(&searcher->chain, closing->owner);
}

/* Narrows the interval, as far as it goes, so that j closes no entry in use. */
static void spare_others(struct searcher *searcher, int j, struct interval *interval)
{
    const struct visit *visits = searcher->chain.visits;
    const struct closings *once = &searcher->tables->once_done;
    const struct closings *during = &searcher->tables->while_remains;
    for (int r = once->first[j]; r < once->first[j + 1]; r++) {
        int64_t label = visits[once->items[r].owner].label;
        if (relies_on(searcher, &once->items[r]) && label > visits[interval->low].label &&
            label < visits[interval->high].label)
            interval->low = once->items[r].owner;
    }
    for (int r = during->first[j]; r < during->first[j + 1]; r++) {
        int64_t label = visits[during->items[r].owner].label;
        if (relies_on(searcher, &during->items[r]) && label > visits[interval->low].label &&
            label < visits[interval->high].label)
            interval->high = during->items[r].owner;
    }
}

/* Takes out the visits whose entries j has just closed. Fails if they are too many. */
static bool evict(struct searcher *searcher, int j, bool once_done, int *allowance)
{
    const struct closings *closes =
        once_done ? &searcher->tables->once_done : &searcher->tables->while_remains;
    searcher->work += 3 * (int64_t)(closes->first[j + 1] - closes->first[j]);
    for (int r = closes->first[j]; r < closes->first[j + 1]; r++) {
        int owner = closes->items[r].owner;
        if (!relies_on(searcher, &closes->items[r]) ||
            (searcher->chain.visits[owner].label > searcher->chain.visits[j].label) != once_done)
            continue;
        if (--*allowance < 0 || searcher->trial.pending_count == MOST_PENDING)
            return false;
        mlo_trial_remove(searcher, owner);
    }
    return true;
}

/* The running sums are those from before the ruin, which is near enough to compare places. */
static struct weighing weigh_by_sums(struct searcher *searcher, int j, int previous)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    const struct running_sums *sums = &searcher->sums;
    int p = place_near(searcher, previous);
    bool was_done = sums->place_of[j] <= p;
    double weight = tables->scale.weights[j];
    double in = sums->places[p + 1].scale + (was_done ? weight : 0);
    bool last = searcher->chain.visits[previous].next == tables->tail;
    struct weighing weighing = {in, last ? 1 : in - weight,
                                weight *
                                    (sums->places[p].sums.length - sums->places[0].sums.length)};
    if (has_scan(searcher)) {
        weighing.added += searcher->scanned[previous].added;
    } else if (model->has_load_curves) {
        for (int l = 0; l < model->load_count; l++)
            sums->running[l] =
                loads_into(sums, tables, p + 1)[l] + (was_done ? model->loads[l].weights[j] : 0);
        weighing.added += curves_cost(tables, j, sums->running);
    }
    searcher->work += 8;
    return weighing;
}

/* The move that an insertion replaces takes its terms with it. */
static struct weighing weigh_by_terms(struct searcher *searcher, int previous)
{
    const struct visit *from = &searcher->chain.visits[previous];
    const struct visit *to = &searcher->chain.visits[from->next];
    bool known = to->list_cost == 0 || (to->saved && is_joint(searcher, from->next));
    return (struct weighing){
        1, 1, known ? 0 : -mlo_move_terms_at(searcher, from->exit, to->entry, from->label)};
}

static double terms_of(struct searcher *searcher, int previous, int job, double limit)
{
    const struct visit *from = &searcher->chain.visits[previous];
    const struct job *way = &searcher->tables->model->jobs[job];
    int entry = searcher->chain.visits[from->next].entry;
    double cost = mlo_job_terms_at(searcher, job, from->label);
    if (cost < limit)
        cost += mlo_move_terms_at(searcher, from->exit, way->entry, from->label);
    if (cost < limit)
        cost += mlo_move_terms_at(searcher, way->exit, entry, from->label);
    return cost;
}

static ALWAYS_INLINE void try_jobs(struct searcher *searcher, struct insertion *best, int previous,
                                   struct weighing weighing, bool listed)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    const struct visit *from = &searcher->chain.visits[previous];
    int entry = searcher->chain.visits[from->next].entry;
    int first = model->first_job[best->j];
    int end = model->first_job[best->j + 1];
    searcher->work += 5 + 4 * (int64_t)(end - first);
    for (int job = first; job < end; job++) {
        const struct job *way = &model->jobs[job];
        double in = search_move(tables, from->exit, way->entry);
        double out = chain_move(&searcher->chain, way->exit, entry);
        double cost = in + out - from->move_cost + tables->job_costs[job];
        if (listed)
            cost = weighing.in * in + weighing.out * (out - from->move_cost) +
                   tables->job_costs[job] + weighing.added;
        if (cost >= best->cost)
            continue;
        if (model->has_rules && !mlo_entry_open_at(searcher, way->entry, from->label))
            cost += tables->penalty;
        if (listed && best->with_terms && cost < best->cost)
            cost += terms_of(searcher, previous, job, best->cost - cost);
        if (cost < best->cost) {
            best->cost = cost;
            best->previous = previous;
            best->job = job;
        }
    }
}

static bool blinks(struct insertion *best)
{
    best->blinks = best->blinks >> 5 | best->blinks << 59;
    return best->blinks % BLINK == 0 && best->previous != NOBODY;
}

static void try_fixed(struct searcher *searcher, struct insertion *best, int previous)
{
    try_jobs(searcher, best, previous, (struct weighing){1, 1, 0}, false);
}

static void try_listed(struct searcher *searcher, struct insertion *best, int previous,
                       double floor_in, double floor_out)
{
    struct weighing weighing = searcher->sums.places ? weigh_by_sums(searcher, best->j, previous)
                               : has_scan(searcher)  ? searcher->scanned[previous]
                                                     : weigh_by_terms(searcher, previous);
    double floor = weighing.in * floor_in + weighing.added +
                   weighing.out * (floor_out - searcher->chain.visits[previous].move_cost);
    if (floor < best->cost && !blinks(best))
        try_jobs(searcher, best, previous, weighing, true);
}

static ALWAYS_INLINE void try_place(struct searcher *searcher, struct insertion *best, int previous)
{
    const struct search_tables *tables = searcher->tables;
    const struct visit *from = &searcher->chain.visits[previous];
    if (from->label < best->low || from->label >= best->high || !mark_visit(searcher, previous))
        return;
    searcher->work += 10;
    double in = floor_into(tables, from->exit, best->j);
    double out = floor_out_of(tables, best->j, searcher->chain.visits[from->next].entry);
    if (searcher->sums.places || tables->pricing == PRICE_SPARSE_TERMS || has_scan(searcher))
        try_listed(searcher, best, previous, in, out);
    else if (in + out - from->move_cost < best->cost && !blinks(best))
        try_fixed(searcher, best, previous);
}

static void try_neighbours(struct searcher *searcher, struct insertion *best)
{
    const struct neighbour *before = neighbours_of(searcher->tables->before, best->j);
    const struct neighbour *after = neighbours_of(searcher->tables->after, best->j);
    for (int k = 0; k < NEAREST + FARTHEST; k++) {
        int i = k < NEAREST ? k : k + NEIGHBOURS - NEAREST - FARTHEST;
        if (before[i].index != NOBODY)
            try_place(searcher, best, before[i].index);
        if (after[i].index != NOBODY && searcher->chain.visits[after[i].index].label != ABSENT)
            try_place(searcher, best, searcher->chain.visits[after[i].index].previous);
    }
    searcher->work += 10 * (int64_t)(NEAREST + FARTHEST);
}

static void try_places(struct searcher *searcher, struct insertion *best, struct interval interval,
                       const int *gaps, int gap_count)
{
    const struct visit *visits = searcher->chain.visits;
    mlo_clear_marks(searcher);
    if ((best->high - best->low) / LABEL_GAP <= SHORT_INTERVAL || has_scan(searcher)) {
        for (int at = interval.low; at != interval.high; at = visits[at].next)
            try_place(searcher, best, at);
        return;
    }
    try_neighbours(searcher, best);
    for (int i = 0; i < gap_count; i++)
        try_place(searcher, best, gaps[i]);
    try_place(searcher, best, interval.low);
    try_place(searcher, best, visits[interval.high].previous);
}

static struct insertion best_insertion(struct searcher *searcher, int j, struct interval interval,
                                       const int *gaps, int gap_count)
{
    const struct visit *visits = searcher->chain.visits;
    struct insertion best = {
        .j = j,
        .low = visits[interval.low].label,
        .high = visits[interval.high].label,
        .blinks = random_word(&searcher->random),
        .cost = INFINITY,
        .previous = NOBODY,
    };
    if (has_scan(searcher))
        mlo_scan_places(searcher, j);
    try_places(searcher, &best, interval, gaps, gap_count);
    if (searcher->tables->pricing != PRICE_SPARSE_TERMS || best.previous == NOBODY)
        return best;
    /* Terms are dear to look up and mostly zero. Only if the best place pays some may another win.
     */
    double terms = terms_of(searcher, best.previous, best.job, INFINITY);
    best.cost += terms;
    best.with_terms = true;
    if (terms > 0)
        try_places(searcher, &best, interval, gaps, gap_count);
    return best;
}

bool mlo_recreate(struct searcher *searcher, const int *gaps, int gap_count, double limit)
{
    bool has_rules = searcher->tables->model->has_rules;
    int evictions = MOST_EVICTIONS;
    while (searcher->trial.pending_count > 0) {
        int j = searcher->trial.pending[--searcher->trial.pending_count];
        struct interval interval = {searcher->chain.left, searcher->chain.right};
        if (searcher->tables->has_pairs) {
            mlo_clear_marks(searcher);
            interval.low = nearest_bound(searcher, j, false);
            interval.high = nearest_bound(searcher, j, true);
        }
        if (has_rules && random_below(&searcher->random, CLOSING_ODDS) != 0)
            spare_others(searcher, j, &interval);
        struct insertion best = best_insertion(searcher, j, interval, gaps, gap_count);
        if (best.previous == NOBODY || !mlo_trial_insert(searcher, j, best.job, best.previous))
            return false;
        if (has_rules &&
            !(evict(searcher, j, true, &evictions) && evict(searcher, j, false, &evictions)))
            return false;
        if (searcher->trial.delta > limit || searcher_poll(searcher))
            return false;
    }
    return true;
}
