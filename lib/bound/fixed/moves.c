/* The moves that a pass makes under the bound on fixed costs. Before each step, every tail gets a
 * shortlist of the moves that could stay below the limit, the most promising first. */
#include "bound/fixed/fixed.h"

enum { GRADES = 32 }; /* Classes of a rough sort: finer ones cost more than they save. */

/* A move that may be worth making in this step. */
struct move_candidate {
    double floor; /* No later candidate of the tail has a lower price and walk. */
    double price, cost;
    int head, owner;
};

struct shortlist {
    double credited; /* The least among the layer's positions at the tail. */
    int worker, count;
    size_t first;
};

/* One worker's shortlists, and its view of the list in hand. */
struct mover {
    _Alignas(64) struct move_candidate *candidates;
    size_t candidate_count, candidate_room;
    bool failed; /* For want of memory. */
    struct move_candidate *unsorted;
    struct summary summary;
    double *walks; /* By exit. */
};

/* The prices of all moves, near and far, by tail. */
static void gather_prices(const struct relaxation *relaxation, double *prices)
{
    const struct network *network = &relaxation->network;
    const struct states *states = &relaxation->states;
    size_t exits = (size_t)network->exits;
    for (size_t block = 0; block < exits; block += 16) {
        for (size_t tail = 0; tail < exits; tail++)
            for (size_t head = block; head < MIN(exits, block + 16); head++)
                prices[tail * exits + head] = relaxation->far_prices[head * network->stride + tail];
        if (mlo_run_checkpoint(network->run, 32 * (int64_t)exits))
            return;
    }
    for (size_t tail = 0; tail < exits; tail++)
        for (int m = states->first_move[tail]; m < states->first_move[tail + 1]; m++)
            prices[tail * exits + (size_t)states->moves[m].head] = relaxation->near_prices[m];
}

void mlo_fixed_begin_pass(struct bound *bound, int workers, struct arena *arena)
{
    struct fixed_bound *fixed = (struct fixed_bound *)bound;
    size_t exits = (size_t)bound->network->exits;
    /* The movers outlive the pass, so that their candidates can be freed. */
    fixed->movers = mlo_take(&fixed->table.arena, (size_t)workers, sizeof(struct mover));
    fixed->mover_count = fixed->movers ? workers : 0;
    arena->failed |= !fixed->movers;
    fixed->prices = mlo_take_raw(arena, exits * exits, sizeof(double));
    fixed->shortlists = mlo_take(arena, exits, sizeof(struct shortlist));
    for (struct mover *mover = fixed->movers; mover && !arena->failed && workers-- > 0; mover++) {
        mlo_summary_init(&mover->summary, &fixed->table, arena);
        mover->walks = mlo_take(arena, exits, sizeof(double));
        mover->unsorted = mlo_take(arena, exits, sizeof(struct move_candidate));
    }
    if (!arena->failed)
        gather_prices(&fixed->relaxation, fixed->prices);
}

void mlo_fixed_end_pass(struct fixed_bound *fixed)
{
    for (; fixed->mover_count > 0; fixed->mover_count--)
        mlo_free(fixed->bound.run->memory, fixed->movers[fixed->mover_count - 1].candidates);
}

struct position mlo_fixed_start(struct bound *bound, int start, const uint64_t *list)
{
    const struct fixed_bound *fixed = (const struct fixed_bound *)bound;
    struct summary *summary = &fixed->movers[0].summary;
    int exit = bound->network->first_start + start;
    mlo_table_summarize(&fixed->table, list, summary);
    double combs = fixed->relaxation.combs.credit;
    return (struct position){
        .credited = mlo_table_credit(&fixed->table, summary, start, exit) + combs, .combs = combs};
}

static int grade_of(double value, double low, double per_unit)
{
    double grade = (value - low) * per_unit;
    return grade < GRADES - 1 ? (int)grade : GRADES - 1;
}

/* Orders the candidates roughly, which is enough to know when no good one is left. */
static void grade_candidates(const struct move_candidate *unsorted, int count,
                             struct move_candidate *sorted)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < count; i++) {
        low = MIN(low, unsorted[i].floor);
        high = MAX(high, unsorted[i].floor);
    }
    double per_unit = high > low ? GRADES / (high - low) : 0;
    int first[GRADES + 1] = {0};
    for (int i = 0; i < count; i++)
        first[grade_of(unsorted[i].floor, low, per_unit) + 1]++;
    for (int grade = 0; grade < GRADES; grade++)
        first[grade + 1] += first[grade];
    for (int i = 0; i < count; i++)
        sorted[first[grade_of(unsorted[i].floor, low, per_unit)]++] = unsorted[i];
    for (int i = count - 2; i >= 0; i--)
        sorted[i].floor = MIN(sorted[i].floor, sorted[i + 1].floor);
}

static void write_shortlists(void *context, int worker)
{
    const struct advance *step = context;
    const struct fixed_bound *fixed = (const struct fixed_bound *)step->bound;
    const struct network *network = step->bound->network;
    struct expander *expander = &step->expanders[worker];
    struct mover *mover = &fixed->movers[worker];
    const double *walks = table_walks(&fixed->table, step->layer->left - 1);
    mover->candidate_count = 0;
    for (int tail = worker; tail < network->exits; tail += step->workers) {
        struct shortlist *shortlist = &fixed->shortlists[tail];
        if (shortlist->credited == INFINITY)
            continue;
        const double *prices = fixed->prices + (size_t)tail * (size_t)network->exits;
        int count = 0;
        for (int head = 0; head < network->first_start; head++)
            if (shortlist->credited + (prices[head] + walks[head]) < expander->limit)
                mover->unsorted[count++] = (struct move_candidate){
                    prices[head] + walks[head], prices[head], network_cost(network, tail, head),
                    head, network->owner[head]};
        mover->failed =
            !mlo_grow(network->run->memory, &mover->candidates, &mover->candidate_room,
                      mover->candidate_count + (size_t)count + 1, sizeof(struct move_candidate));
        if (mover->failed || mlo_expander_must_stop(expander, network->exits + 12 * count))
            return;
        *shortlist = (struct shortlist){shortlist->credited, worker, count, mover->candidate_count};
        grade_candidates(mover->unsorted, count, mover->candidates + shortlist->first);
        mover->candidate_count += (size_t)count;
    }
}

bool mlo_fixed_begin_step(const struct advance *step)
{
    const struct fixed_bound *fixed = (const struct fixed_bound *)step->bound;
    const struct frontier *layer = step->layer;
    for (int x = 0; x < step->bound->network->exits; x++)
        fixed->shortlists[x].credited = INFINITY;
    for (int i = 0; i < layer->position_count; i++) {
        struct shortlist *shortlist = &fixed->shortlists[layer->trails[i].exit];
        shortlist->credited = MIN(shortlist->credited, layer->positions[i].credited);
    }
    struct advance task = *step;
    mlo_run_parallel(step->bound->run, step->workers, write_shortlists, &task);
    for (int worker = 0; worker < step->workers; worker++)
        if (fixed->movers[worker].failed)
            return false;
    return true;
}

static void make_moves(const struct advance *step, struct expander *expander, int index)
{
    const struct fixed_bound *fixed = (const struct fixed_bound *)step->bound;
    const struct model *model = expander->pricer.model;
    const struct position position = step->layer->positions[index];
    int tail = step->layer->trails[index].exit;
    const struct shortlist *shortlist = &fixed->shortlists[tail];
    const struct move_candidate *first =
        fixed->movers[shortlist->worker].candidates + shortlist->first;
    const struct move_candidate *move = first;
    double *walks = fixed->movers[expander->worker].walks;
    bool is_true = !model->has_rules && !model->depends_on_list;
    for (; move < first + shortlist->count && position.credited + move->floor < expander->limit;
         move++) {
        if (!bits_has(expander->list, move->owner))
            continue;
        int head = move->head;
        if (!bits_has(expander->seen, head)) {
            bits_add(expander->seen, head);
            expander->arrivals[head] = INFINITY;
            walks[head] =
                expander_blocks(expander, move->owner)
                    ? INFINITY
                    : table_walk(&fixed->table, head, expander->list, step->layer->left - 1);
            expander->work += 15;
        }
        double cost = position.cost + move->cost;
        if (position.credited + (move->price + walks[head]) >= expander->limit ||
            cost >= expander->arrivals[head])
            continue;
        if (!is_true)
            cost = position.cost + mlo_expander_cost(expander, tail, head);
        if (cost < expander->arrivals[head]) {
            expander->arrivals[head] = cost;
            expander->parents[head] = index;
        }
    }
    expander->work += 20 + 4 * (move - first);
}

static void keep_children(const struct table *table, const struct frontier *layer,
                          struct mover *mover, struct expander *expander, int start)
{
    const struct network *network = expander->network;
    int left_out = -1;
    bool dead_end = false;
    for (int w = 0; w < network->exit_words; w++) {
        for (uint64_t rest = expander->seen[w]; rest; rest &= rest - 1) {
            int exit = 64 * w + lowest_bit(rest);
            double cost = expander->arrivals[exit];
            if (cost == INFINITY)
                continue;
            if (left_out < 0) {
                mlo_table_summarize(table, expander->list, &mover->summary);
                expander->work += 20 + (1 + table->cut_words) * network->size / 3;
            }
            if (network->owner[exit] != left_out) {
                left_out = network->owner[exit];
                mlo_table_leave_out(table, expander->list, left_out, &mover->summary);
                dead_end = mlo_expander_is_dead_end(expander, left_out);
                expander->work += 20 + 6 * table->cut_words;
            }
            /* The rest of a route must enter the combs as often as the way here has left it to. */
            int parent = expander->parents[exit];
            double combs =
                layer->positions[parent].combs -
                combs_discount(&table->relaxation->combs, layer->trails[parent].exit, exit);
            double credited =
                cost + mlo_table_credit(table, &mover->summary, start, exit) + MAX(combs, 0);
            double bound = credited + mover->walks[exit];
            if (bound < expander->limit && !dead_end)
                expander_keep(expander,
                              (struct position){.cost = cost, .credited = credited, .combs = combs},
                              exit, parent, bound);
            expander->work += 15 + 5 * table->cut_words;
        }
        expander->seen[w] = 0;
    }
}

void mlo_fixed_expand(const struct advance *step, struct expander *expander, int first, int end,
                      int start)
{
    const struct fixed_bound *fixed = (const struct fixed_bound *)step->bound;
    const struct run *run = step->bound->run;
    for (int i = first; i < end && !run_stopped(run); i++)
        make_moves(step, expander, i);
    if (!run_stopped(run))
        keep_children(&fixed->table, step->layer, &fixed->movers[expander->worker], expander,
                      start);
}
