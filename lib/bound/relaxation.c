#include "bound/relaxation.h"

#include "kernel/kernel.h"

#include <string.h>

/* Beyond this, sums of multipliers could overflow. */
#define LARGEST_MULTIPLIER 1e295

static int strip_count(const struct network *network)
{
    return (int)(network->stride * sizeof(double) / STRIP_BYTES);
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
    size_t points = (size_t)network->points;
    mlo_states_init(&relaxation->states, network, arena);
    mlo_cuts_init(&relaxation->cuts, network, arena);
    relaxation->visits = mlo_take(arena, (size_t)network->size + 1, sizeof(double));
    relaxation->starts = mlo_take(arena, (size_t)model->start_count, sizeof(double));
    relaxation->far_prices = mlo_take_raw(arena, points * network->stride, sizeof(double));
    relaxation->steps = mlo_take(arena, network->stride + 64, sizeof(int64_t));
    relaxation->strips = mlo_take(arena, (size_t)strip_count(network), sizeof(uint32_t));
    if (arena->failed)
        return MEGALO_ERROR_MEMORY;
    for (int s = 0; s < strip_count(network); s++)
        relaxation->strips[s] = (uint32_t)s;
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
static double tame(double *values, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++) {
        if (!(fabs(values[i]) <= LARGEST_MULTIPLIER))
            values[i] = 0;
        largest = MAX(largest, fabs(values[i]));
    }
    return largest;
}

/* Makes each cut's multiplier a multiple of the power of two that it returns, so coarse that every
 * sum of them is exact. */
static double round_multipliers(struct relaxation *relaxation)
{
    struct cuts *cuts = &relaxation->cuts;
    double sum = 0;
    for (int c = 0; c < cuts->count; c++) {
        tame(&cuts->items[c].multiplier, 1);
        sum += cuts->items[c].multiplier;
    }
    int exponent = 0;
    frexp(MAX(sum, 1e-290), &exponent);
    double unit = ldexp(1, exponent - 50);
    for (int c = 0; c < cuts->count; c++)
        cuts->items[c].multiplier = floor(cuts->items[c].multiplier / unit) * unit;
    relaxation->magnitude = sum + tame(relaxation->visits, relaxation->network.size + 1) +
                            tame(relaxation->starts, relaxation->network.model->start_count);
    return unit;
}

/* steps[p] is by how many units the discount from the tail p exceeds that from p - 1. */
static void add_steps(struct relaxation *relaxation, const struct cut *cut, int64_t units)
{
    uint64_t carry = 0;
    for (int w = 0; w < relaxation->network.point_words; w++) {
        uint64_t word = cut->tails[w];
        for (uint64_t edges = word ^ (word << 1 | carry); edges; edges &= edges - 1) {
            int bit = lowest_bit(edges);
            relaxation->steps[64 * w + bit] += (word >> bit & 1) ? units : -units;
        }
        carry = word >> 63;
    }
}

/* Neighbouring heads are in nearly the same cuts, so only the differences are applied. */
static void price_row(struct relaxation *relaxation, int head, double unit)
{
    const struct network *network = &relaxation->network;
    const struct cuts *cuts = &relaxation->cuts;
    const uint64_t *now = cuts_row(cuts, cuts->with_head, head);
    for (int w = 0; w < cuts->words; w++) {
        uint64_t before = head > 0 ? cuts_row(cuts, cuts->with_head, head - 1)[w] : 0;
        for (uint64_t rest = now[w] ^ before; rest; rest &= rest - 1) {
            const struct cut *cut = &cuts->items[64 * w + lowest_bit(rest)];
            int64_t units = (int64_t)(cut->multiplier / unit);
            if (units > 0)
                add_steps(relaxation, cut, (now[w] >> lowest_bit(rest) & 1) ? units : -units);
        }
    }
    const double *costs = network->cost + (size_t)head * network->stride;
    double *prices = relaxation->far_prices + (size_t)head * network->stride;
    double visit = relaxation->visits[network->owner[head]];
    int64_t units = 0;
    for (size_t tail = 0; tail < network->stride; tail++) {
        units += relaxation->steps[tail];
        prices[tail] = costs[tail] - (visit + (double)units * unit);
    }
}

megalo_error mlo_relaxation_price(struct relaxation *relaxation)
{
    const struct network *network = &relaxation->network;
    const struct states *states = &relaxation->states;
    if (!mlo_grow(network->run->memory, &relaxation->near_prices, &relaxation->near_room,
                  (size_t)states->first_move[network->points] + 1, sizeof(double)))
        return MEGALO_ERROR_MEMORY;
    double unit = round_multipliers(relaxation);
    memset(relaxation->steps, 0, (network->stride + 64) * sizeof(int64_t));
    for (int head = 0; head < network->points; head++) {
        price_row(relaxation, head, unit);
        if (head % 32 == 0 && mlo_run_checkpoint(network->run, 48 * (int64_t)network->points))
            return MEGALO_OK;
    }
    for (int tail = 0; tail < network->points; tail++)
        for (int m = states->first_move[tail]; m < states->first_move[tail + 1]; m++) {
            size_t cell = (size_t)states->moves[m].head * network->stride + (size_t)tail;
            relaxation->near_prices[m] = relaxation->far_prices[cell];
            relaxation->far_prices[cell] = INFINITY;
        }
    return MEGALO_OK;
}

void mlo_far_heads_gather(struct far_heads *heads, const struct relaxation *relaxation,
                          const double *values)
{
    heads->count = 0;
    for (int p = 0; p < relaxation->network.points; p++)
        if (values[p] < INFINITY) {
            heads->rows[heads->count] = (uint32_t)(p * strip_count(&relaxation->network));
            heads->values[heads->count++] = values[p];
        }
}

void mlo_relaxation_far(const struct relaxation *relaxation, const struct far_heads *heads,
                        int part, int parts, double *best)
{
    int strips = strip_count(&relaxation->network);
    int first = strips * part / parts;
    relaxation->network.run->kernels->min_plus[LANE_F64](
        best, relaxation->far_prices, relaxation->strips + first,
        strips * (part + 1) / parts - first, heads->rows, heads->values, heads->count);
}
