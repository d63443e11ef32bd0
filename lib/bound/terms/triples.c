#include "bound/terms/triples.h"

#include "base/sort.h"

#include <float.h>
#include <string.h>

/* Each triple slows every step of the ascent and of a pass. */
enum { TRIPLES_PER_MEGALOPOLIS = 96, NEW_PER_MEGALOPOLIS = 8 };
#define FORGETTING 0.05F  /* The means span some twenty steps, which evens out their swings. */
#define LEAST_BREACH 0.02 /* Less than this is mostly those swings. */

static size_t key_of(const struct flows *flows, struct triple triple)
{
    size_t size = (size_t)flows->size;
    return (triple.i * size + triple.j) * size + triple.k;
}

void mlo_order_multipliers_init(struct order_multipliers *order, struct flows *flows)
{
    struct arena *arena = &flows->arena;
    size_t size = (size_t)flows->size, row = flows->width * sizeof(float);
    size_t room = TRIPLES_PER_MEGALOPOLIS * size;
    *order = (struct order_multipliers){.room = (int)room};
    order->pairs = mlo_take(arena, size, row);
    order->pair_history = mlo_take(arena, 2 * size, row);
    order->triples = mlo_take(arena, room, sizeof *order->triples);
    order->weights = mlo_take(arena, room, sizeof(float));
    order->history = mlo_take(arena, 2 * room, sizeof(float));
    order->gradient = mlo_take(arena, MAX(room, flows->width), sizeof(float));
    order->before = mlo_take(arena, size, row);
    order->next = mlo_take(arena, size, row);
    order->known = mlo_take(arena, size * size * size / 64 + 1, sizeof(uint64_t));
    order->found = mlo_take(arena, size * size, sizeof *order->found);
}

static float breach(const struct flows *flows, float *before, float *next, struct triple t)
{
    return flows_row(flows, before, t.i)[t.k] + flows_row(flows, before, t.k)[t.j] +
           flows_row(flows, before, t.j)[t.i] + flows_row(flows, next, t.i)[t.j] - 2;
}

void mlo_order_ascend(struct order_multipliers *order, const struct flows *flows, float *before,
                      float *next, struct ascent_step step)
{
    const struct float_rows *loops = flows->loops;
    for (int j = 0; j < flows->size; j++) {
        float *row = flows_row(flows, before, j), *pairs = flows_row(flows, order->pairs, j);
        for (int k = 0; k < flows->size; k++)
            order->gradient[k] = 1 - (row[k] + flows_row(flows, before, k)[j]);
        loops->ascend(pairs, order->gradient, flows_row(flows, order->pair_history, 2 * j), step,
                      flows->width);
        pairs[j] = 0;
    }
    for (int t = 0; t < order->count; t++)
        order->gradient[t] = breach(flows, before, next, order->triples[t]);
    loops->ascend(order->weights, order->gradient, order->history, step, (size_t)order->room);
    for (int t = 0; t < order->count; t++)
        order->weights[t] = MAX(order->weights[t], 0);
    for (size_t i = 0; i < (size_t)flows->size * flows->width; i++) {
        /* The offset keeps a mean that fades away from becoming subnormal. */
        order->before[i] += FORGETTING * (before[i] + 1e-12F - order->before[i]);
        order->next[i] += FORGETTING * (next[i] + 1e-12F - order->next[i]);
    }
}

static bool is_known(const struct order_multipliers *order, size_t key)
{
    return order->known[key / 64] >> key % 64 & 1U;
}

static void put(struct order_multipliers *order, struct triple triple, float weight, float running,
                float square)
{
    order->triples[order->count] = triple;
    order->weights[order->count] = weight;
    order->history[order->count] = running;
    order->history[order->room + order->count++] = square;
}

void mlo_order_renew(struct order_multipliers *order, const struct flows *flows)
{
    int old_count = order->count, size = flows->size;
    order->count = 0;
    for (int t = 0; t < old_count; t++) {
        size_t key = key_of(flows, order->triples[t]);
        if (order->weights[t] > 0)
            put(order, order->triples[t], order->weights[t], order->history[t],
                order->history[order->room + t]);
        else
            order->known[key / 64] &= ~((uint64_t)1 << key % 64);
    }
    size_t found = 0;
    for (int pair = 0; pair < size * size; pair++) {
        struct triple triple = {(uint16_t)(pair / size), (uint16_t)(pair % size), 0};
        struct keyed worst = {-LEAST_BREACH, -1};
        for (; triple.k < size && triple.i != triple.j; triple.k++) {
            float by = breach(flows, order->before, order->next, triple);
            if (-by < worst.key && triple.k != triple.i && triple.k != triple.j &&
                !is_known(order, key_of(flows, triple)))
                worst = (struct keyed){-by, (int)key_of(flows, triple)};
        }
        if (worst.index >= 0)
            order->found[found++] = worst;
    }
    mlo_sort_keyed(order->found, found);
    for (size_t f = 0;
         f < found && order->count < order->room && f < NEW_PER_MEGALOPOLIS * (size_t)size; f++) {
        int key = order->found[f].index;
        order->known[key / 64] |= (uint64_t)1 << key % 64;
        /* A size for its gradient, so that its first steps are no longer than the later ones. */
        put(order,
            (struct triple){(uint16_t)(key / size / size), (uint16_t)(key / size % size),
                            (uint16_t)(key % size)},
            0, 0, (float)(order->found[f].key * order->found[f].key));
    }
}

static void add_below(float *sum, float more, bool safe)
{
    /* Where the double is not exact either, it errs far less than the bound's margin. */
    *sum = safe ? float_below((double)*sum + more) : *sum + more;
}

void mlo_order_spread(const struct order_multipliers *order, struct flows *flows, bool safe)
{
    size_t cells = (size_t)flows->size * flows->width;
    memset(flows->move_extras, 0, cells * sizeof(float));
    for (int j = 0; j < flows->size; j++)
        for (int k = 0; k < flows->size; k++)
            flows_row(flows, flows->job_extras, j)[k] = -flows_row(flows, order->pairs, j)[k];
    for (int t = 0; t < order->count; t++) {
        struct triple triple = order->triples[t];
        float weight = order->weights[t];
        add_below(flows_row(flows, flows->job_extras, triple.i) + triple.k, weight, safe);
        add_below(flows_row(flows, flows->job_extras, triple.k) + triple.j, weight, safe);
        add_below(flows_row(flows, flows->job_extras, triple.j) + triple.i, weight, safe);
        add_below(flows_row(flows, flows->move_extras, triple.i) + triple.j, weight, safe);
    }
}

double mlo_order_constant(const struct order_multipliers *order, const struct flows *flows)
{
    double sum = 0;
    for (int j = 0; j < flows->size; j++)
        for (int k = 0; k < j; k++)
            sum += flows_row(flows, order->pairs, j)[k];
    for (int t = 0; t < order->count; t++)
        sum -= 2.0 * order->weights[t];
    return sum;
}
