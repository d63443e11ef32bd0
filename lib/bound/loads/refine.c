/* Lets the vertices of a graph know more, so that fewer walks enter a megalopolis twice.
 *
 * A walk of the new graph is a walk of the old one. An arrival is an old vertex together with what
 * a walk knows there under the new memories. The arrivals of one place that know the same become
 * one vertex, which has the arcs of them all. */
#include "bound/loads/build.h"

#include "base/random.h"

#include <string.h>

enum { POLL_WORK = 100000 }; /* A tenth of a millisecond. */

struct arrival {
    double before; /* The least price of a way here. */
    int next;      /* At the same old vertex, or -1. */
    int vertex;    /* The new one, once its place has been reached. */
    uint64_t known[];
};

/* An arrival in the place in hand. */
struct member {
    int arrival, old;
    int next; /* Of the same new vertex, or -1. */
};

/* What a walk needs of an old vertex to arrive there. */
struct target {
    double after;
    int first; /* Of its arrivals, or -1. */
    int place;
};

struct refiner {
    struct load_graph *fine;
    const struct load_graph *graph;
    const struct network *network;
    double limit;
    int *leavers; /* By place of a hub: how many of its first arcs pass to the vertices before. */
    struct target *targets;
    uint64_t *kept;   /* By place: what is remembered there, and can still bar a step. */
    uint64_t *barred; /* By exit: what bars the step to it, once done. */
    char *arrivals;
    size_t arrival_size;
    int arrival_count;
    struct member *members;
    int *leaders; /* By new vertex of the place in hand: its first member. */
    int *buckets; /* A hash table of those, counted from 1. */
    size_t arrival_room, member_room, leader_room, bucket_room;
    int *taken;               /* By exit: 1 more than the last new vertex with an arc to it. */
    uint64_t *done, *carried; /* What the vertex in hand knows, and what an arc takes along. */
    int64_t work;
};

static struct arrival *arrival_at(const struct refiner *refiner, int index)
{
    return (struct arrival *)(void *)(refiner->arrivals + (size_t)index * refiner->arrival_size);
}

/* Adds to `kept` what an arc can use of a memory: what bars it, or a step that its head knows of.
 */
static bool keep_for(const struct refiner *refiner, const struct graph_arc *arc,
                     const uint64_t *memory, uint64_t *kept)
{
    const struct network *network = refiner->network;
    const uint64_t *barred = network_row(network, refiner->barred, arc->exit);
    const uint64_t *ahead = network_row(network, refiner->kept, refiner->targets[arc->head].place);
    uint64_t any = 0;
    for (int w = 0; w < network->words; w++) {
        uint64_t used = memory[w] & (barred[w] | ahead[w]);
        kept[w] |= used;
        any |= used;
    }
    return any != 0;
}

/* Puts first the arcs of a hub that are to leave it: those that can use what is remembered. */
static void choose_leavers(struct refiner *refiner, int hub, const uint64_t *memory)
{
    const struct load_graph *graph = refiner->graph;
    const struct graph_vertex *vertex = &graph->vertices[hub];
    struct graph_arc *arcs = graph->arcs + vertex->first_arc;
    uint64_t *kept = network_row(refiner->network, refiner->kept, vertex->place - 1);
    int leavers = 0;
    for (int a = 0; a < vertex[1].first_arc - vertex->first_arc; a++) {
        struct graph_arc arc = arcs[a];
        if (keep_for(refiner, &arc, memory, kept)) {
            arcs[a] = arcs[leavers];
            arcs[leavers++] = arc;
        }
    }
    refiner->leavers[vertex->place] = leavers;
}

static void find_kept(struct refiner *refiner, uint64_t *memories)
{
    const struct network *network = refiner->network;
    const struct load_graph *graph = refiner->graph;
    for (int x = 0; x < network->first_start; x++) {
        uint64_t *barred = network_row(network, refiner->barred, x);
        bits_unite(barred, network_row(network, network->later, x), network->words);
        bits_add(barred, network->owner[x]);
    }
    for (int v = graph->vertex_count - 1; v >= 0 && !graph_poll(graph, 0, v, 3); v--) {
        const struct graph_vertex *vertex = &graph->vertices[v];
        refiner->targets[v] = (struct target){graph->after[v], -1, vertex->place};
        if (v < network->model->start_count || vertex->exit < 0)
            continue;
        const uint64_t *memory = network_row(network, memories, network->owner[vertex->exit]);
        if (graph_is_hub(graph, v))
            choose_leavers(refiner, v, memory);
        else
            for (int a = vertex->first_arc; a < vertex[1].first_arc; a++)
                keep_for(refiner, &graph->arcs[a], memory,
                         network_row(network, refiner->kept, vertex->place));
    }
}

static ALWAYS_INLINE bool same_set(const uint64_t *a, const uint64_t *b, int words)
{
    uint64_t differ = 0;
    for (int w = 0; w < words; w++)
        differ |= a[w] ^ b[w];
    return differ == 0;
}

/* Finds or adds the arrival that knows `carried`. There must be room for one. */
static ALWAYS_INLINE int arrive(struct refiner *refiner, struct target *target, double before,
                                int words)
{
    for (int i = target->first; i >= 0;) {
        struct arrival *arrival = arrival_at(refiner, i);
        if (same_set(arrival->known, refiner->carried, words)) {
            arrival->before = MIN(before, arrival->before);
            return i;
        }
        i = arrival->next;
    }
    struct arrival *arrival = arrival_at(refiner, refiner->arrival_count);
    arrival->before = before;
    arrival->next = target->first;
    for (int w = 0; w < words; w++)
        arrival->known[w] = refiner->carried[w];
    return target->first = refiner->arrival_count++;
}

/* Until all vertices have their numbers, the heads of the new arcs are arrivals. */
static ALWAYS_INLINE void follow_arcs(struct refiner *refiner, const struct graph_arc *arc,
                                      const struct graph_arc *end, double before, int words)
{
    const struct load_graph *graph = refiner->graph;
    struct load_graph *fine = refiner->fine;
    refiner->work += 10 * (end - arc);
    for (; arc < end; arc++) {
        struct target *target = &refiner->targets[arc->head];
        double there = before + graph_price(graph, arc);
        if (there + target->after >= refiner->limit ||
            bits_meet(refiner->done, refiner->barred + (size_t)arc->exit * (size_t)words, words))
            continue;
        for (int w = 0; w < words; w++)
            refiner->carried[w] =
                refiner->done[w] & refiner->kept[(size_t)target->place * (size_t)words + (size_t)w];
        int head = arrive(refiner, target, there, words);
        fine->arcs[fine->arc_count] = (struct graph_arc){head, arc->exit, arc->lease, arc->cost};
        fine->arc_count += refiner->taken[arc->exit] != fine->vertex_count;
        refiner->taken[arc->exit] = fine->vertex_count;
    }
}

/* With a constant number of words the loops over them vanish. */
static void follow(struct refiner *refiner, const struct graph_arc *first,
                   const struct graph_arc *end, double before)
{
    int words = refiner->network->words;
    if (words == 1)
        follow_arcs(refiner, first, end, before, 1);
    else if (words == 2)
        follow_arcs(refiner, first, end, before, 2);
    else if (words == 3)
        follow_arcs(refiner, first, end, before, 3);
    else
        follow_arcs(refiner, first, end, before, words);
}

static void follow_member(struct refiner *refiner, const struct member *member)
{
    const struct load_graph *graph = refiner->graph;
    int place = graph->vertices[member->old].place;
    double before = arrival_at(refiner, member->arrival)->before;
    const struct graph_arc *first = graph_arcs(graph, member->old) + refiner->leavers[place];
    const struct graph_arc *end = graph_arcs(graph, member->old + 1);
    follow(refiner, first, end, before);
    if (refiner->leavers[place + 1] > 0)
        for (const struct graph_arc *arc = first; arc < end; arc++)
            if (graph_enters_hub(graph, arc))
                follow(refiner, graph_arcs(graph, arc->head),
                       graph_arcs(graph, arc->head) + refiner->leavers[place + 1], before);
    refiner->work += 60;
}

static bool add_vertex(struct refiner *refiner, int leader)
{
    struct load_graph *fine = refiner->fine;
    const struct network *network = refiner->network;
    const struct member *members = refiner->members;
    size_t row = (size_t)network->words * sizeof(uint64_t);
    struct graph_vertex vertex = refiner->graph->vertices[members[leader].old];
    if (!mlo_load_graph_reserve(fine, 1, (size_t)network->exits))
        return false;
    vertex.first_arc = fine->arc_count;
    memcpy(refiner->done, arrival_at(refiner, members[leader].arrival)->known, row);
    fine->vertices[fine->vertex_count++] = vertex;
    if (vertex.exit < network->first_start)
        bits_add(refiner->done, network->owner[vertex.exit]);
    for (int m = leader; m >= 0; m = members[m].next) {
        size_t needed = (size_t)refiner->arrival_count + (size_t)network->exits;
        if (needed > refiner->arrival_room &&
            !mlo_grow(network->run->memory, &refiner->arrivals, &refiner->arrival_room, needed,
                      refiner->arrival_size))
            return false;
        arrival_at(refiner, members[m].arrival)->vertex = fine->vertex_count - 1;
        follow_member(refiner, &members[m]);
    }
    return true;
}

/* Lists the arrivals at the old vertices `first` to `end` - 1. Returns -1 if memory runs out. */
static int list_members(struct refiner *refiner, int first, int end)
{
    int count = 0;
    for (int v = first; v < end; v++)
        for (int i = refiner->targets[v].first; i >= 0; i = arrival_at(refiner, i)->next) {
            if ((size_t)count == refiner->member_room &&
                !mlo_grow(refiner->network->run->memory, &refiner->members, &refiner->member_room,
                          (size_t)count + 1, sizeof(struct member)))
                return -1;
            refiner->members[count++] = (struct member){i, v, -1};
        }
    return count;
}

/* Chains the members that know the same, and returns the number of chains, or -1. */
static int group_members(struct refiner *refiner, int count)
{
    struct memory *memory = refiner->network->run->memory;
    struct member *members = refiner->members;
    int words = refiner->network->words;
    size_t size = 2;
    while (size < 2 * (size_t)count)
        size *= 2;
    if (!mlo_grow(memory, &refiner->buckets, &refiner->bucket_room, size, sizeof(int)) ||
        !mlo_grow(memory, &refiner->leaders, &refiner->leader_room, size, sizeof(int)))
        return -1;
    memset(refiner->buckets, 0, size * sizeof(int));
    int groups = 0;
    for (int m = 0; m < count; m++) {
        const uint64_t *known = arrival_at(refiner, members[m].arrival)->known;
        uint64_t hash = 0;
        for (int w = 0; w < words; w++)
            hash = random_mix(hash ^ known[w]);
        int *bucket = &refiner->buckets[hash & (size - 1)];
        while (*bucket &&
               !same_set(arrival_at(refiner, members[*bucket - 1].arrival)->known, known, words))
            bucket = &refiner->buckets[++hash & (size - 1)];
        if (*bucket) {
            members[m].next = members[*bucket - 1].next;
            members[*bucket - 1].next = m;
        } else {
            *bucket = m + 1;
            refiner->leaders[groups++] = m;
        }
    }
    return groups;
}

static bool refine_place(struct refiner *refiner, int first, int end)
{
    int count = list_members(refiner, first, end);
    int groups = count > 0 ? group_members(refiner, count) : count;
    for (int g = 0; g < groups; g++)
        if (!add_vertex(refiner, refiner->leaders[g]))
            return false;
    return groups >= 0;
}

static bool refine_all(struct refiner *refiner, int most_arcs)
{
    const struct load_graph *graph = refiner->graph;
    struct load_graph *fine = refiner->fine;
    struct run *run = refiner->network->run;
    int last = graph->vertex_count - 1;
    for (int v = 0; v < graph->network->model->start_count; v++)
        arrive(refiner, &refiner->targets[v], 0, graph->network->words);
    for (int first = 0, end = 0; first < last; first = end) {
        while (end < last && graph->vertices[end].place == graph->vertices[first].place)
            end++;
        if (fine->arc_count > most_arcs || !refine_place(refiner, first, end))
            return false;
        if (refiner->work > POLL_WORK || end == last) {
            if (mlo_run_checkpoint(run, refiner->work))
                return false;
            refiner->work = 0;
        }
    }
    if (refiner->targets[last].first >= 0)
        arrival_at(refiner, refiner->targets[last].first)->vertex = fine->vertex_count;
    mlo_load_graph_finish(fine);
    for (int v = 0; v < fine->vertex_count && !graph_poll(fine, 0, v, 1); v++)
        for (int a = fine->vertices[v].first_arc; a < fine->vertices[v + 1].first_arc; a++)
            fine->arcs[a].head = arrival_at(refiner, fine->arcs[a].head)->vertex;
    return !run_stopped(run);
}

bool mlo_load_graph_refine(struct load_graph *fine, const struct load_graph *graph,
                           uint64_t *memories, struct graph_limits limits)
{
    const struct network *network = graph->network;
    struct memory *memory = network->run->memory;
    struct arena arena = arena_on(memory);
    size_t row = (size_t)network->words * sizeof(uint64_t);
    struct refiner refiner = {.fine = fine,
                              .graph = graph,
                              .network = network,
                              .limit = limits.price,
                              .arrival_size = sizeof(struct arrival) + row};
    refiner.targets = mlo_take_raw(&arena, (size_t)graph->vertex_count, sizeof(struct target));
    refiner.kept = mlo_take(&arena, (size_t)graph->place_count, row);
    refiner.leavers = mlo_take(&arena, (size_t)graph->place_count, sizeof(int));
    refiner.barred = mlo_take(&arena, (size_t)network->exits, row);
    refiner.taken = mlo_take(&arena, (size_t)network->exits, sizeof(int));
    refiner.done = mlo_take(&arena, 1, row);
    refiner.carried = mlo_take(&arena, 1, row);
    mlo_load_graph_restart(fine, graph);
    bool done = !arena.failed && mlo_grow(memory, &refiner.arrivals, &refiner.arrival_room,
                                          3 * (size_t)graph->vertex_count, refiner.arrival_size);
    if (done)
        find_kept(&refiner, memories);
    done = done && !run_stopped(network->run) && refine_all(&refiner, limits.arcs);
    mlo_free(memory, refiner.arrivals);
    mlo_free(memory, refiner.members);
    mlo_free(memory, refiner.leaders);
    mlo_free(memory, refiner.buckets);
    mlo_arena_release(&arena);
    return done;
}
