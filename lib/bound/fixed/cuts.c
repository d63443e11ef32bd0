#include "bound/fixed/cuts.h"

#include "base/random.h"

#include <string.h>

static size_t cut_words(const struct network *network)
{
    return 2 * (size_t)(network->words + network->exit_words);
}

void mlo_cuts_init(struct cuts *cuts, const struct network *network, int room, struct arena *arena)
{
    *cuts = (struct cuts){.network = network, .room = room};
    size_t slots = (size_t)cuts->room + 1;
    size_t row = (size_t)bits_words(cuts->room) * sizeof(uint64_t);
    cuts->words = 1;
    cuts->items = mlo_take(arena, slots, sizeof(struct cut));
    cuts->with_tail = mlo_take(arena, (size_t)network->exits, row);
    cuts->with_head = mlo_take(arena, (size_t)network->exits, row);
    uint64_t *sets = mlo_take(arena, slots * cut_words(network), sizeof(uint64_t));
    for (size_t c = 0; c < slots && !arena->failed; c++) {
        struct cut *cut = &cuts->items[c];
        cut->sources = sets + c * cut_words(network);
        cut->targets = cut->sources + network->words;
        cut->tails = cut->targets + network->words;
        cut->heads = cut->tails + network->exit_words;
    }
}

struct cut *mlo_cuts_draft(struct cuts *cuts, const uint64_t *sources, const uint64_t *targets)
{
    struct cut *cut = &cuts->items[cuts->count];
    memset(cut->sources, 0, cut_words(cuts->network) * sizeof(uint64_t));
    bits_unite(cut->sources, sources, cuts->network->words);
    bits_unite(cut->targets, targets, cuts->network->words);
    cut->multiplier = 0;
    cut->idle = 0;
    return cut;
}

void mlo_cuts_keep(struct cuts *cuts)
{
    struct cut *cut = &cuts->items[cuts->count];
    cut->hash = 0;
    for (int w = 0; w < cuts->network->exit_words; w++)
        cut->hash = random_mix(random_mix(cut->hash ^ cut->tails[w]) ^ cut->heads[w]);
    for (int c = 0; c < cuts->count; c++)
        if (cuts->items[c].hash == cut->hash)
            return;
    cuts->count += cuts->count < cuts->room;
}

void mlo_cuts_adopt(struct cuts *cuts, const struct cuts *others)
{
    for (const struct cut *other = others->items; other < others->items + others->count; other++) {
        struct cut *cut = mlo_cuts_draft(cuts, other->sources, other->targets);
        bits_unite(cut->tails, other->tails, cuts->network->exit_words);
        bits_unite(cut->heads, other->heads, cuts->network->exit_words);
        mlo_cuts_keep(cuts);
    }
}

void mlo_cuts_age(struct cuts *cuts, int patience)
{
    for (int c = cuts->count - 1; c >= 0; c--) {
        struct cut cut = cuts->items[c];
        cuts->items[c].idle = cut.multiplier > 0 ? 0 : cut.idle + 1;
        if (cuts->items[c].idle > patience) {
            cuts->items[c] = cuts->items[--cuts->count];
            cuts->items[cuts->count] = cut;
        }
    }
}

static void index_side(const struct cuts *cuts, const uint64_t *side, int cut, uint64_t *table)
{
    for (int w = 0; w < cuts->network->exit_words; w++)
        for (uint64_t rest = side[w]; rest; rest &= rest - 1)
            bits_add(table + (size_t)(64 * w + lowest_bit(rest)) * (size_t)cuts->words, cut);
}

void mlo_cuts_index(struct cuts *cuts)
{
    cuts->words = bits_words(cuts->count);
    size_t bytes = (size_t)cuts->network->exits * (size_t)cuts->words * sizeof(uint64_t);
    memset(cuts->with_tail, 0, bytes);
    memset(cuts->with_head, 0, bytes);
    for (int c = 0; c < cuts->count; c++) {
        index_side(cuts, cuts->items[c].tails, c, cuts->with_tail);
        index_side(cuts, cuts->items[c].heads, c, cuts->with_head);
    }
    mlo_run_poll(cuts->network->run, 0, (int64_t)cuts->count * cuts->network->exits);
}
