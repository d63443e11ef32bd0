#include "model/term_cache.h"

#include "base/random.h"
#include "model/terms.h"

#include <string.h>

enum {
    MOVES_PER_EXIT = 128, /* About as many as a search tries from one exit. */
    MOST_BYTES = 48 << 20,
    SMALL_SLOTS = 1 << 8,
};

struct slot {
    int exit, entry; /* The exit plus one, so that zero is empty. */
    int first, count;
};

/* A move has one slot, which a later move may take. When the room for terms runs out, all goes. */
struct term_cache {
    struct term_maker maker;
    struct slot *slots;
    size_t slot_count;
    char *bytes;
    size_t byte_room, reserve; /* The reserve is what one move may take. */
};

struct term_cache *mlo_term_cache_new(const struct model *model, struct run *run, bool large,
                                      struct arena *arena)
{
    struct term_cache *cache = mlo_take(arena, 1, sizeof *cache);
    if (!cache)
        return NULL;
    double per_move = (double)model->move_terms_bytes + 2 * sizeof(struct slot), bytes = 0;
    if (large)
        bytes = fmin(fmin(per_move * MOVES_PER_EXIT * model->exit_count, MOST_BYTES),
                     (double)mlo_memory_left(run->memory) / (16.0 * run->workers));
    cache->slot_count = SMALL_SLOTS;
    while ((double)cache->slot_count < bytes / per_move)
        cache->slot_count *= 2;
    cache->reserve = 256 * ((size_t)model->size + 1000);
    cache->byte_room = cache->reserve + cache->reserve / 4 + (size_t)bytes;
    cache->slots = mlo_take(arena, cache->slot_count, sizeof *cache->slots);
    cache->bytes = mlo_take_raw(arena, cache->byte_room, 1);

    struct term_maker *maker = &cache->maker;
    mlo_maker_init(maker, model, run, model->place, NULL, arena);
    maker->term_room = cache->byte_room / sizeof(struct term);
    maker->terms = mlo_take_raw(arena, maker->term_room, sizeof(struct term));
    maker->free_bytes = cache->bytes;
    maker->free_count = cache->byte_room;
    return cache;
}

static void make_room(struct term_cache *cache)
{
    struct term_maker *maker = &cache->maker;
    if (maker->byte_count + cache->reserve <= cache->byte_room)
        return;
    memset(cache->slots, 0, cache->slot_count * sizeof *cache->slots);
    maker->count = maker->byte_count = 0;
    maker->free_bytes = cache->bytes;
    maker->free_count = cache->byte_room;
}

struct terms mlo_term_cache_find(struct term_cache *cache, int exit, int entry, int *asked)
{
    static const struct term forbidding = {.load = -1, .base = INFINITY};
    struct term_maker *maker = &cache->maker;
    const struct model *model = maker->model;
    uint64_t hash = random_mix((uint64_t)exit << 32 | (uint64_t)entry);
    struct slot *slot = &cache->slots[hash & (cache->slot_count - 1)];
    if (slot->exit == exit + 1 && slot->entry == entry)
        return (struct terms){maker->terms + slot->first, slot->count};
    if (!move_can_happen(model, exit, entry))
        return (struct terms){NULL, 0};

    make_room(cache);
    size_t first = maker->count, bytes = maker->byte_count;
    struct arc arc = move_arc(model, exit, entry);
    mlo_ask_move_terms(maker, &arc, &arc.from, &arc.to, 1);
    *asked = 4 + (int)((maker->byte_count - bytes) / sizeof(double));
    struct terms listed = model_move_terms(model, exit, entry);
    for (int t = 0; t < listed.count; t++)
        mlo_maker_push(maker, arc, listed.items[t]);
    if (maker->error == MEGALO_ERROR_MEMORY)
        mlo_run_fail(maker->run, maker->error, &(struct failure){"out of memory"});
    if (maker->error)
        return (struct terms){&forbidding, 1};
    *slot = (struct slot){exit + 1, entry, (int)first, (int)(maker->count - first)};
    return (struct terms){maker->terms + first, slot->count};
}
