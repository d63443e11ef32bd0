#include "bound/loads/learn.h"

#include "base/sort.h"

#include <string.h>

enum { MOST_CHEATS = 1 << 15 }; /* Kinds of them. Later ones are rare, or they had come earlier. */

struct cheat {
    uint64_t hash;
    int forgotten;
    int count;
    double steps; /* From forgetting to cheating. The vertices multiply all along that way. */
};

struct learner {
    const struct network *network;
    uint64_t *memories;
    struct cheat *cheats;
    uint64_t *learners; /* By cheat: the megalopolises that must learn. */
    int cheat_count, room;
    int *buckets; /* A hash table of the cheats, counted from 1. */
    int *walk;    /* Its exits. */
    int *entered; /* By megalopolis: its last step so far, or -1. */
};

/* The walk forgets what it enters at the step `from` before the step `to`. */
static void note_cheat(struct learner *learner, int from, int to)
{
    const struct network *network = learner->network;
    int forgotten = network->owner[learner->walk[from]];
    uint64_t *learners = network_row(network, learner->learners, learner->cheat_count);
    memset(learners, 0, (size_t)network->words * sizeof(uint64_t));
    for (int i = from + 1; i < to; i++) {
        int j = network->owner[learner->walk[i]];
        if (!bits_has(network_row(network, learner->memories, j), forgotten))
            bits_add(learners, j);
    }
    uint64_t hash = (uint64_t)forgotten;
    for (int w = 0; w < network->words; w++)
        hash = random_mix(random_mix(hash) ^ learners[w]);
    uint64_t mask = 2 * (uint64_t)learner->room - 1;
    uint64_t bucket = hash & mask;
    while (learner->buckets[bucket] && learner->cheats[learner->buckets[bucket] - 1].hash != hash)
        bucket = (bucket + 1) & mask;
    if (learner->buckets[bucket]) {
        learner->cheats[learner->buckets[bucket] - 1].count++;
    } else if (learner->cheat_count + 1 < learner->room) {
        learner->cheats[learner->cheat_count++] = (struct cheat){hash, forgotten, 1, to - from};
        learner->buckets[bucket] = learner->cheat_count;
    }
}

static void find_cheats(struct learner *learner, int length)
{
    const struct network *network = learner->network;
    memset(learner->entered, -1, (size_t)network->size * sizeof(int));
    for (int i = 0; i < length; i++) {
        int exit = learner->walk[i];
        int from = learner->entered[network->owner[exit]];
        EACH_MEMBER (j, network_row(network, network->later, exit), network->words)
            from = MAX(from, learner->entered[j]);
        if (from >= 0)
            note_cheat(learner, from, i);
        learner->entered[network->owner[exit]] = i;
    }
}

static int teach(struct learner *learner, struct keyed *ranks, int quota)
{
    const struct network *network = learner->network;
    for (int c = 0; c < learner->cheat_count; c++) {
        int learners = bits_count(network_row(network, learner->learners, c), network->words);
        ranks[c] = (struct keyed){
            -learner->cheats[c].count / (MAX(learners, 1) * learner->cheats[c].steps), c};
    }
    mlo_sort_keyed(ranks, (size_t)learner->cheat_count);
    int learnt = 0;
    for (int r = 0; r < learner->cheat_count && learnt < quota; r++) {
        int forgotten = learner->cheats[ranks[r].index].forgotten;
        EACH_MEMBER (j, network_row(network, learner->learners, ranks[r].index), network->words) {
            uint64_t *memory = network_row(network, learner->memories, j);
            learnt += !bits_has(memory, forgotten);
            bits_add(memory, forgotten);
        }
    }
    return learnt;
}

megalo_error mlo_learn(const struct blend *blend, struct random *random, int walks, int quota,
                       uint64_t *memories, int *learnt)
{
    const struct network *network = blend->network;
    struct arena arena = arena_on(network->run->memory);
    struct learner learner = {.network = network, .memories = memories, .room = 2};
    while (learner.room < MOST_CHEATS && learner.room < (double)walks * network->size / 2)
        learner.room *= 2;
    size_t room = (size_t)learner.room;
    /* A walk can be longer than a route, by repeating what is small. Its start shows enough. */
    int longest = 2 * network->size;
    learner.cheats = mlo_take_raw(&arena, room, sizeof(struct cheat));
    learner.learners = mlo_take_raw(&arena, room, (size_t)network->words * sizeof(uint64_t));
    learner.buckets = mlo_take(&arena, 2 * room, sizeof(int));
    learner.walk = mlo_take(&arena, (size_t)longest, sizeof(int));
    learner.entered = mlo_take(&arena, (size_t)network->size, sizeof(int));
    struct keyed *ranks = mlo_take_raw(&arena, room, sizeof *ranks);
    bool failed = arena.failed;
    for (int i = 0; i < walks && !failed && !mlo_run_checkpoint(network->run, 30 * longest); i++)
        find_cheats(&learner, mlo_blend_draw(blend, random, learner.walk, longest));
    *learnt = failed || run_stopped(network->run) ? 0 : teach(&learner, ranks, quota);
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
