/* Turns the arrivals at a place into vertices, and follows their arcs to the next arrivals. */
#include "base/random.h"
#include "bound/loads/refiner.h"

#include <string.h>

enum { POLL_WORK = 100000 }; /* A tenth of a millisecond. */

static ALWAYS_INLINE bool same_set(const uint64_t *a, const uint64_t *b, int words)
{
    uint64_t differ = 0;
    for (int w = 0; w < words; w++)
        differ |= a[w] ^ b[w];
    return differ == 0;
}

static bool take_block(struct refinement *part)
{
    struct refiner *refiner = part->refiner;
    int block = part->next_block;
    char *room = block < refiner->block_room ? mlo_alloc_raw(refiner->network->run->memory,
                                                             BLOCK_ARRIVALS, refiner->arrival_size)
                                             : NULL;
    part->failed |= !room;
    if (!room)
        return false;
    refiner->blocks[block] = room;
    part->next_arrival = block * BLOCK_ARRIVALS;
    part->next_block += refiner->workers;
    return true;
}

/* Finds or adds the arrival that knows `carried`. */
static ALWAYS_INLINE int arrive(struct refinement *part, struct target *target, double before,
                                int words)
{
    for (int i = target->first; i >= 0;) {
        struct vertex_arrival *arrival = refiner_arrival(part->refiner, i);
        if (same_set(arrival->known, part->carried, words)) {
            arrival->before = MIN(before, arrival->before);
            return i;
        }
        i = arrival->next;
    }
    if (part->next_arrival % BLOCK_ARRIVALS == 0 && !take_block(part))
        return 0;
    struct vertex_arrival *arrival = refiner_arrival(part->refiner, part->next_arrival);
    arrival->before = before;
    arrival->next = target->first;
    for (int w = 0; w < words; w++)
        arrival->known[w] = part->carried[w];
    return target->first = part->next_arrival++;
}

void mlo_refiner_start(struct refinement *part, int start)
{
    arrive(part, &part->targets[start], 0, part->refiner->network->words);
}

static ALWAYS_INLINE void follow_arcs(struct refinement *part, const struct graph_arc *first,
                                      const struct graph_arc *end, double before, int words)
{
    const struct refiner *refiner = part->refiner;
    const double *discounts = refiner->graph->discounts;
    struct load_graph *made = part->made;
    struct graph_arc *open = part->open;
    int count = 0;
    /* The arcs are sifted first, and without a branch, which could not be predicted. */
    for (const struct graph_arc *arc = first; arc < end; arc++) {
        const uint64_t *barred = refiner->barred + (size_t)arc->exit * (size_t)words;
        uint64_t bars = 0;
        for (int w = 0; w < words; w++)
            bars |= part->done[w] & barred[w];
        double through =
            before + (arc->cost - discounts[arc->exit]) + part->targets[arc->head].after;
        open[count] = *arc;
        count += (through < refiner->limits.price) & (bars == 0);
    }
    for (struct graph_arc *arc = open; arc < open + count; arc++) {
        struct target *target = &part->targets[arc->head];
        const uint64_t *kept = refiner->kept + (size_t)target->place * (size_t)words;
        for (int w = 0; w < words; w++)
            part->carried[w] = part->done[w] & kept[w];
        arc->head = arrive(part, target, before + (arc->cost - discounts[arc->exit]), words);
        made->arcs[made->arc_count] = *arc;
        made->arc_count += part->taken[arc->exit] != made->vertex_count;
        part->taken[arc->exit] = made->vertex_count;
    }
    part->work += 3 * (end - first) + 12 * count;
}

/* With a constant number of words the loops over them vanish. */
static void follow(struct refinement *part, const struct graph_arc *first,
                   const struct graph_arc *end, double before)
{
    int words = part->refiner->network->words;
    if (words == 1)
        follow_arcs(part, first, end, before, 1);
    else if (words == 2)
        follow_arcs(part, first, end, before, 2);
    else if (words == 3)
        follow_arcs(part, first, end, before, 3);
    else
        follow_arcs(part, first, end, before, words);
}

static void follow_member(struct refinement *part, const struct place_member *member)
{
    const struct load_graph *graph = part->refiner->graph;
    const int *leavers = part->refiner->leavers + graph->vertices[member->old].place;
    const struct graph_arc *first = graph_arcs(graph, member->old) + leavers[0];
    const struct graph_arc *end = graph_arcs(graph, member->old + 1);
    follow(part, first, end, member->arrival->before);
    for (const struct graph_arc *arc = first; arc < end && leavers[1] > 0; arc++)
        if (graph_enters_hub(graph, arc))
            follow(part, graph_arcs(graph, arc->head), graph_arcs(graph, arc->head) + leavers[1],
                   member->arrival->before);
    part->work += 80;
}

/* The number that the arrivals of the next new vertex get. */
static int next_vertex(const struct refinement *part, int group)
{
    return (part->made->vertex_count + group) * part->refiner->workers + part->worker;
}

static void add_vertex(struct refinement *part, int leader)
{
    struct load_graph *made = part->made;
    const struct network *network = part->refiner->network;
    const struct place_member *members = part->members;
    struct graph_vertex vertex = part->refiner->graph->vertices[members[leader].old];
    part->failed |= !mlo_load_graph_reserve(made, 1, (size_t)network->exits);
    if (part->failed)
        return;
    vertex.first_arc = made->arc_count;
    made->vertices[made->vertex_count++] = vertex;
    for (int w = 0; w < network->words; w++)
        part->done[w] = members[leader].arrival->known[w];
    if (vertex.exit >= 0 && vertex.exit < network->first_start)
        bits_add(part->done, network->owner[vertex.exit]);
    for (int m = leader; m >= 0; m = members[m].next)
        follow_member(part, &members[m]);
}

/* Lists the arrivals at the old vertices `first` to `end` - 1, and returns how many they are. */
static int list_members(struct refinement *part, int first, int end)
{
    const struct refiner *refiner = part->refiner;
    int count = 0;
    for (int v = first; v < end; v++)
        for (int worker = 0; worker < refiner->workers; worker++)
            for (int i = refiner->parts[worker].targets[v].first; i >= 0;) {
                part->failed |=
                    (size_t)count == part->member_room &&
                    !mlo_grow(refiner->network->run->memory, &part->members, &part->member_room,
                              (size_t)count + 1, sizeof(struct place_member));
                if (part->failed)
                    return 0;
                part->members[count] = (struct place_member){refiner_arrival(refiner, i), v, -1};
                i = part->members[count++].arrival->next;
            }
    return count;
}

/* Chains a member to the leader that knows the same. Two workers may have found one arrival. */
static void join(struct place_member *members, int leader, int m)
{
    struct place_member *latest =
        &members[members[leader].next < 0 ? leader : members[leader].next];
    members[m].arrival->vertex = members[leader].arrival->vertex;
    if (latest->old == members[m].old) {
        latest->arrival->before = MIN(latest->arrival->before, members[m].arrival->before);
        return;
    }
    members[m].next = members[leader].next;
    members[leader].next = m;
}

/* Returns the number of leaders. */
static int group_members(struct refinement *part, int count)
{
    const struct network *network = part->refiner->network;
    struct place_member *members = part->members;
    size_t size = 2;
    while (size < 3 * (size_t)count)
        size *= 2;
    part->failed |=
        !mlo_grow(network->run->memory, &part->buckets, &part->bucket_room, size, sizeof(int)) ||
        !mlo_grow(network->run->memory, &part->leaders, &part->leader_room, size, sizeof(int));
    if (part->failed)
        return 0;
    memset(part->buckets, 0, size * sizeof(int));
    int groups = 0;
    for (int m = 0; m < count; m++) {
        const uint64_t *known = members[m].arrival->known;
        uint64_t hash = 0;
        for (int w = 0; w < network->words; w++)
            hash = random_mix(hash ^ known[w]);
        int *bucket = &part->buckets[hash & (size - 1)];
        while (*bucket && !same_set(members[*bucket - 1].arrival->known, known, network->words))
            bucket = &part->buckets[++hash & (size - 1)];
        if (*bucket) {
            join(members, *bucket - 1, m);
        } else {
            *bucket = m + 1;
            members[m].arrival->vertex = next_vertex(part, groups);
            part->leaders[groups++] = m;
        }
    }
    return groups;
}

void mlo_refiner_advance(void *context, int worker)
{
    struct refinement *part = (struct refinement *)context + worker;
    const struct graph_vertex *vertices = part->refiner->graph->vertices;
    for (int first = part->first, end = first; first < part->end && !part->failed; first = end) {
        while (end < part->end && vertices[end].place == vertices[first].place)
            end++;
        int count = list_members(part, first, end);
        int groups = count > 0 ? group_members(part, count) : 0;
        for (int g = 0; g < groups; g++) {
            add_vertex(part, part->leaders[g]);
            if (part->work < POLL_WORK)
                continue;
            if (mlo_run_poll(part->refiner->network->run, worker, part->work))
                return;
            part->work = 0;
        }
    }
}
