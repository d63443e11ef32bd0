#include "bound/fixed/combs.h"

#include <string.h>

enum {
    FEWEST_MEGALOPOLISES = 5, /* With the depot, two for each of three teeth. */
    MOST_MEGALOPOLISES = 400  /* The tables grow with their square, and proofs end long before. */
};

void mlo_combs_init(struct combs *combs, const struct network *network, int room,
                    struct arena *arena)
{
    *combs = (struct combs){.network = network};
    if (network->size < FEWEST_MEGALOPOLISES || network->size > MOST_MEGALOPOLISES)
        return;
    combs->room = room;
    combs->items = mlo_take(arena, (size_t)combs->room, sizeof *combs->items);
    size_t words = COMB_SETS * (size_t)network->exit_words;
    struct comb_part *parts =
        mlo_take_raw(arena, (size_t)combs->room, (size_t)network->exits * sizeof *parts);
    uint64_t *outsides = mlo_take_raw(arena, (size_t)combs->room, words * sizeof(uint64_t));
    for (size_t c = 0; c < (size_t)combs->room && !arena->failed; c++) {
        combs->items[c].parts = parts + c * (size_t)network->exits;
        combs->items[c].outsides = outsides + c * words;
    }
}

/* The entries that every route makes, or 0 if it is no comb. */
static int count_entries(const struct network *network, const struct comb_part *parts)
{
    unsigned whole[MOST_TEETH + 1] = {0}; /* The depths at which it holds a whole megalopolis. */
    bool used[MOST_TEETH + 1] = {false};
    int handles = 0;
    for (int j = 0; j <= network->size; j++) {
        struct comb_part first = parts[network->first_exit[j]];
        bool alike = true;
        for (int x = network->first_exit[j]; x < network->first_exit[j + 1]; x++) {
            alike &= parts[x].depth == first.depth && parts[x].tooth == first.tooth;
            used[parts[x].tooth] = true;
            handles = MAX(handles, parts[x].depth);
        }
        if (j == network->size && !alike)
            return 0;
        whole[first.tooth] |= (unsigned)alike << first.depth;
    }
    int teeth = 0;
    for (int tooth = 1; tooth <= MOST_TEETH; tooth++) {
        if (used[tooth] && whole[tooth] != (2U << handles) - 1)
            return 0;
        teeth += used[tooth];
    }
    return teeth >= 3 && teeth % 2 == 1 && handles > 0 ? teeth + handles * (teeth + 1) / 2 : 0;
}

bool mlo_combs_add(struct combs *combs, const struct comb_part *parts)
{
    const struct network *network = combs->network;
    size_t bytes = (size_t)network->exits * sizeof *parts;
    int entries = count_entries(network, parts);
    if (entries == 0 || combs->count == combs->room)
        return false;
    for (int c = 0; c < combs->count; c++)
        if (memcmp(combs->items[c].parts, parts, bytes) == 0)
            return false;
    struct comb *comb = &combs->items[combs->count++];
    *comb = (struct comb){.parts = comb->parts, .outsides = comb->outsides, .entries = entries};
    memcpy(comb->parts, parts, bytes);
    for (int set = 0; set < COMB_SETS; set++) {
        uint64_t *outside = comb->outsides + (ptrdiff_t)set * network->exit_words;
        bits_fill(outside, network->exit_words, network->exits);
        for (int x = 0; x < network->exits; x++)
            if (set < MOST_TEETH ? parts[x].tooth == set + 1 : parts[x].depth > set - MOST_TEETH)
                bits_remove(outside, x);
    }
    return true;
}

void mlo_combs_age(struct combs *combs, int patience)
{
    for (int c = combs->count - 1; c >= 0; c--) {
        struct comb comb = combs->items[c];
        combs->items[c].idle = comb.multiplier > 0 ? 0 : comb.idle + 1;
        if (combs->items[c].idle > patience) {
            combs->items[c] = combs->items[--combs->count];
            combs->items[combs->count] = comb;
        }
    }
}

void mlo_combs_sum(struct combs *combs)
{
    combs->credit = 0;
    combs->priced = 0;
    for (int c = 0; c < combs->count; c++) {
        struct comb comb = combs->items[c];
        if (comb.multiplier > 0) {
            combs->credit += comb.entries * comb.multiplier;
            combs->items[c] = combs->items[combs->priced];
            combs->items[combs->priced++] = comb;
        }
    }
}
