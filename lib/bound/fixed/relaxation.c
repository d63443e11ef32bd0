#include "bound/fixed/relaxation.h"

#include <string.h>

/* Beyond this, sums of multipliers could overflow. */
#define LARGEST_MULTIPLIER 1e295

/* The room for cuts: about twice what the program rests on. A pass pays for each at every position.
 */
enum { BASE_CUTS = 400, CUTS_EACH = 12, MOST_CUTS = 2048 };

/* Each worker prices a range of heads. */
struct row_pricing {
    struct relaxation *relaxation;
    int workers;
    double unit;
};

static size_t step_count(const struct network *network)
{
    return 64 * (size_t)network->exit_words;
}

megalo_error mlo_relaxation_init(struct relaxation *relaxation, const struct model *model,
                                 struct run *run, double ceiling)
{
    *relaxation = (struct relaxation){.arena = arena_on(run->memory)};
    struct network *network = &relaxation->network;
    megalo_error error = mlo_network_build(network, model, run, ceiling);
    if (error || !network->possible || run_stopped(run))
        return error;
    struct arena *arena = &relaxation->arena;
    size_t exits = (size_t)network->exits;
    mlo_states_init(&relaxation->states, network, arena);
    mlo_cuts_init(&relaxation->cuts, network, MIN(BASE_CUTS + CUTS_EACH * network->size, MOST_CUTS),
                  arena);
    /* A solution of the program rests on fewer than one for each megalopolis. */
    mlo_combs_init(&relaxation->combs, network, 3 * network->size, arena);
    relaxation->visits = mlo_take(arena, (size_t)network->size + 1, sizeof(double));
    relaxation->starts = mlo_take(arena, (size_t)model->start_count, sizeof(double));
    relaxation->far_prices = mlo_take_raw(arena, exits * network->stride, sizeof(double));
    relaxation->steps =
        mlo_take(arena, (size_t)run->workers * step_count(network), sizeof(int64_t));
    if (arena->failed)
        return MEGALO_ERROR_MEMORY;
    memcpy(relaxation->visits, network->least, ((size_t)network->size + 1) * sizeof(double));
    return MEGALO_OK;
}

void mlo_relaxation_release(struct relaxation *relaxation)
{
    mlo_states_release(&relaxation->states);
    mlo_free(relaxation->arena.memory, relaxation->near_prices);
    mlo_arena_release(&relaxation->arena);
    mlo_arena_release(&relaxation->network.arena);
}

/* Replaces values that are wild or not numbers by zero, and returns the largest size. */
static double zero_invalid(double *values, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++) {
        if (!(fabs(values[i]) <= LARGEST_MULTIPLIER))
            values[i] = 0;
        largest = MAX(largest, fabs(values[i]));
    }
    return largest;
}

/* Makes the multiplier of each cut and comb a multiple of the power of two that it returns, so
 * coarse that every sum of them is exact. */
static double round_multipliers(struct relaxation *relaxation)
{
    struct cuts *cuts = &relaxation->cuts;
    double sum = 0;
    for (int c = 0; c < cuts->count; c++) {
        zero_invalid(&cuts->items[c].multiplier, 1);
        sum += cuts->items[c].multiplier;
    }
    struct combs *combs = &relaxation->combs;
    for (int c = 0; c < combs->count; c++) {
        zero_invalid(&combs->items[c].multiplier, 1);
        sum += combs->items[c].entries * combs->items[c].multiplier;
    }
    int exponent = 0;
    frexp(MAX(sum, 1e-290), &exponent);
    double unit = ldexp(1, exponent - 50);
    for (int c = 0; c < cuts->count; c++)
        cuts->items[c].multiplier = floor(cuts->items[c].multiplier / unit) * unit;
    for (int c = 0; c < combs->count; c++)
        combs->items[c].multiplier = floor(combs->items[c].multiplier / unit) * unit;
    mlo_combs_sum(combs);
    relaxation->magnitude =
        sum + zero_invalid(relaxation->visits, relaxation->network.size + 1) +
        zero_invalid(relaxation->starts, relaxation->network.model->start_count);
    return unit;
}

/* steps[x] is by how many units the discount from the tail x exceeds that from x - 1. */
static void add_steps(const struct network *network, int64_t *steps, const uint64_t *tails,
                      int64_t units)
{
    uint64_t carry = 0;
    for (int w = 0; w < network->exit_words; w++) {
        uint64_t word = tails[w];
        for (uint64_t edges = word ^ (word << 1 | carry); edges; edges &= edges - 1) {
            int bit = lowest_bit(edges);
            steps[64 * w + bit] += (word >> bit & 1) ? units : -units;
        }
        carry = word >> 63;
    }
}

/* Takes a comb's discount for entering the part `before` back, and gives that for `now`. */
static void change_part(const struct network *network, int64_t *steps, const struct comb *comb,
                        struct comb_part before, struct comb_part now, int64_t units)
{
    ptrdiff_t words = network->exit_words;
    for (int depth = MIN(before.depth, now.depth); depth < MAX(before.depth, now.depth); depth++)
        add_steps(network, steps, comb->outsides + (MOST_TEETH + depth) * words,
                  now.depth > before.depth ? units : -units);
    if (before.tooth != now.tooth && before.tooth > 0)
        add_steps(network, steps, comb->outsides + (before.tooth - 1) * words, -units);
    if (before.tooth != now.tooth && now.tooth > 0)
        add_steps(network, steps, comb->outsides + (now.tooth - 1) * words, units);
}

/* Neighbouring heads are in nearly the same cuts, so only the differences are applied. */
static void price_row(struct relaxation *relaxation, int64_t *steps, int first, int head,
                      double unit)
{
    const struct network *network = &relaxation->network;
    const struct cuts *cuts = &relaxation->cuts;
    const uint64_t *now = cuts_row(cuts, cuts->with_head, head);
    for (int w = 0; w < cuts->words; w++) {
        uint64_t before = head > first ? cuts_row(cuts, cuts->with_head, head - 1)[w] : 0;
        for (uint64_t rest = now[w] ^ before; rest; rest &= rest - 1) {
            const struct cut *cut = &cuts->items[64 * w + lowest_bit(rest)];
            int64_t units = (int64_t)(cut->multiplier / unit);
            if (units > 0)
                add_steps(network, steps, cut->tails,
                          (now[w] >> lowest_bit(rest) & 1) ? units : -units);
        }
    }
    for (int c = 0; c < relaxation->combs.priced; c++) {
        const struct comb *comb = &relaxation->combs.items[c];
        change_part(network, steps, comb,
                    head > first ? comb->parts[head - 1] : (struct comb_part){0}, comb->parts[head],
                    (int64_t)(comb->multiplier / unit));
    }
    const double *costs = network->cost + (size_t)head * network->stride;
    double *prices = relaxation->far_prices + (size_t)head * network->stride;
    double visit = relaxation->visits[network->owner[head]];
    int64_t units = 0;
    for (size_t tail = 0; tail < network->stride; tail++) {
        units += steps[tail];
        prices[tail] = costs[tail] - (visit + (double)units * unit);
    }
}

static void price_rows(void *context, int worker)
{
    const struct row_pricing *pricing = context;
    const struct network *network = &pricing->relaxation->network;
    int64_t *steps = pricing->relaxation->steps + (size_t)worker * step_count(network);
    int first = network->exits * worker / pricing->workers;
    int end = network->exits * (worker + 1) / pricing->workers;
    memset(steps, 0, step_count(network) * sizeof(int64_t));
    for (int head = first; head < end; head++) {
        price_row(pricing->relaxation, steps, first, head, pricing->unit);
        if (head % 32 == 0 && mlo_run_poll(network->run, worker, 48 * (int64_t)network->exits))
            return;
    }
}

megalo_error mlo_relaxation_price(struct relaxation *relaxation)
{
    const struct network *network = &relaxation->network;
    const struct states *states = &relaxation->states;
    if (!mlo_grow(network->run->memory, &relaxation->near_prices, &relaxation->near_room,
                  (size_t)states->first_move[network->exits] + 1, sizeof(double)))
        return MEGALO_ERROR_MEMORY;
    int workers = workers_for(network, (int64_t)network->exits * network->exits);
    struct row_pricing pricing = {relaxation, workers, round_multipliers(relaxation)};
    mlo_run_parallel(network->run, workers, price_rows, &pricing);
    if (mlo_run_checkpoint(network->run, 0))
        return MEGALO_OK;
    for (int tail = 0; tail < network->exits; tail++)
        for (int m = states->first_move[tail]; m < states->first_move[tail + 1]; m++) {
            size_t cell = (size_t)states->moves[m].head * network->stride + (size_t)tail;
            relaxation->near_prices[m] = relaxation->far_prices[cell];
            relaxation->far_prices[cell] = INFINITY;
        }
    return MEGALO_OK;
}
