/* Lets the vertices of a graph know more, so that fewer walks enter a megalopolis twice.
 *
 * It goes through the old graph in batches of places that do not lead to each other. Workers share
 * a batch and write their new vertices apart. In the end those are merged in the order of places.
 */
#include "bound/loads/refiner.h"

enum { ARCS_FOR_A_THREAD = 2000 }; /* Fewer take less time than waking it. */

static void find_targets(void *context, int worker)
{
    const struct refiner *refiner = context;
    const struct load_graph *graph = refiner->graph;
    struct target *targets = refiner->parts[worker].targets;
    for (int v = 0; v < graph->vertex_count && !graph_poll(graph, worker, v, 0); v++)
        targets[v] = (struct target){graph->after[v], -1, graph->vertices[v].place};
}

static int end_of_batch(const struct refiner *refiner, int first)
{
    const struct load_graph *graph = refiner->graph;
    int nearest = graph->place_count;
    int end = first;
    for (; end < graph->vertex_count && graph->vertices[end].place < nearest; end++)
        nearest = MIN(nearest, refiner->nearest[graph->vertices[end].place]);
    return end;
}

/* By their arcs. A place and its hub go to one worker. Returns how many have a part. */
static int share_batch(struct refiner *refiner, int first, int end)
{
    const struct load_graph *graph = refiner->graph;
    const struct graph_vertex *vertices = graph->vertices;
    int64_t arcs = vertices[end].first_arc - vertices[first].first_arc;
    int workers = (int)MIN(refiner->workers, 1 + arcs / ARCS_FOR_A_THREAD);
    for (int worker = 0, v = first; worker < workers; worker++) {
        int64_t last_arc = vertices[first].first_arc + arcs * (worker + 1) / workers;
        refiner->parts[worker].first = v;
        while (v < end && (worker == workers - 1 || vertices[v].first_arc < last_arc ||
                           graph_is_hub(graph, v) ||
                           (v > first && vertices[v].place == vertices[v - 1].place)))
            v++;
        refiner->parts[worker].end = v;
    }
    return workers;
}

/* False if a worker failed, or they have made too much. */
static bool goes_well(const struct refiner *refiner)
{
    double arcs = 0;
    for (int worker = 0; worker < refiner->workers; worker++)
        arcs += refiner->parts[worker].failed ? INFINITY
                                              : (double)refiner->parts[worker].made->arc_count;
    return !mlo_run_checkpoint(refiner->network->run, 0) && arcs <= refiner->limits.arcs;
}

static bool make_vertices(struct refiner *refiner)
{
    struct run *run = refiner->network->run;
    mlo_run_parallel(run, refiner->workers, find_targets, refiner);
    for (int v = 0; v < refiner->network->model->start_count && !run_stopped(run); v++)
        mlo_refiner_start(&refiner->parts[0], v);
    for (int first = 0; first < refiner->graph->vertex_count && goes_well(refiner);) {
        int end = end_of_batch(refiner, first);
        mlo_run_parallel(run, share_batch(refiner, first, end), mlo_refiner_advance,
                         refiner->parts);
        first = end;
    }
    return goes_well(refiner);
}

/* Writes the vertices of the new graph. The place of each that a worker made becomes its number. */
static void merge_vertices(struct refiner *refiner)
{
    struct load_graph *graph = refiner->graph;
    graph->vertex_count = graph->arc_count = 0;
    for (int worker = 0; worker < refiner->workers; worker++) {
        struct load_graph *made = refiner->parts[worker].made;
        made->vertices[made->vertex_count] =
            (struct graph_vertex){made->arc_count, -1, graph->place_count};
        refiner->parts[worker].first = 0;
    }
    for (;;) {
        struct graph_vertex *next = NULL;
        struct refinement *owner = NULL;
        for (struct refinement *part = refiner->parts; part < refiner->parts + refiner->workers;
             part++)
            if (!next || part->made->vertices[part->first].place < next->place) {
                next = &part->made->vertices[part->first];
                owner = part;
            }
        if (!next || next->place == graph->place_count)
            break;
        graph->vertices[graph->vertex_count] =
            (struct graph_vertex){graph->arc_count, next->exit, next->place};
        graph->arc_count += next[1].first_arc - next->first_arc;
        next->place = graph->vertex_count++;
        owner->first++;
    }
    /* The end is missing if no walk reaches it. */
    graph->vertex_count -= graph->vertices[graph->vertex_count - 1].exit < 0;
    mlo_load_graph_finish(graph);
}

static void merge_arcs(void *context, int worker)
{
    const struct refiner *refiner = context;
    const struct load_graph *made = refiner->parts[worker].made;
    unsigned workers = (unsigned)refiner->workers;
    for (int v = 0; v < made->vertex_count && !graph_poll(made, worker, v, 3); v++) {
        struct graph_arc *merged =
            refiner->graph->arcs + refiner->graph->vertices[made->vertices[v].place].first_arc;
        for (const struct graph_arc *arc = graph_arcs(made, v); arc < graph_arcs(made, v + 1);
             arc++) {
            unsigned head = (unsigned)refiner_arrival(refiner, arc->head)->vertex;
            *merged = *arc;
            merged++->head = refiner->parts[head % workers].made->vertices[head / workers].place;
        }
    }
}

static bool merge(struct refiner *refiner)
{
    size_t vertices = 0;
    size_t arcs = 0;
    for (int worker = 0; worker < refiner->workers; worker++) {
        vertices += (size_t)refiner->parts[worker].made->vertex_count;
        arcs += (size_t)refiner->parts[worker].made->arc_count;
    }
    if (!mlo_load_graph_renew(refiner->graph, vertices, arcs))
        return false;
    merge_vertices(refiner);
    mlo_run_parallel(refiner->network->run, refiner->workers, merge_arcs, refiner);
    return true;
}

static void init_part(struct refiner *refiner, int worker, struct load_graph *made,
                      struct arena *arena)
{
    const struct network *network = refiner->network;
    const struct load_graph *graph = refiner->graph;
    struct refinement *part = &refiner->parts[worker];
    *part = (struct refinement){
        .refiner = refiner, .worker = worker, .made = made, .next_block = worker};
    part->targets = mlo_take_raw(arena, (size_t)graph->vertex_count, sizeof(struct target));
    part->taken = mlo_take(arena, (size_t)network->exits, sizeof(int));
    part->open = mlo_take(arena, (size_t)network->exits + 1, sizeof(struct graph_arc));
    part->done = mlo_take(arena, (size_t)network->words, sizeof(uint64_t));
    part->carried = mlo_take(arena, (size_t)network->words, sizeof(uint64_t));
    mlo_load_graph_restart(made, graph);
    size_t workers = (size_t)refiner->workers;
    arena->failed |= !mlo_load_graph_renew(made, 3 * (size_t)graph->vertex_count / 2 / workers,
                                           3 * (size_t)graph->arc_count / 2 / workers);
}

static void release_part(const struct refinement *part)
{
    const struct refiner *refiner = part->refiner;
    struct memory *memory = refiner->network->run->memory;
    for (int block = part->worker; block < part->next_block; block += refiner->workers)
        mlo_free(memory, refiner->blocks[block]);
    mlo_free(memory, part->members);
    mlo_free(memory, part->leaders);
    mlo_free(memory, part->buckets);
}

bool mlo_load_graph_refine(struct load_graph *graph, struct load_graph *spares, uint64_t *memories,
                           struct graph_limits limits)
{
    const struct network *network = graph->network;
    struct arena arena = arena_on(network->run->memory);
    size_t row = (size_t)network->words * sizeof(uint64_t);
    struct refinement parts[MOST_REFINERS];
    struct refiner refiner = {
        .network = network,
        .graph = graph,
        .limits = limits,
        .workers = MIN(MOST_REFINERS, workers_for(network, 4 * (int64_t)graph->arc_count)),
        .parts = parts,
        .arrival_size = sizeof(struct vertex_arrival) + row};
    /* There are seldom more arrivals than arcs. */
    refiner.block_room = (limits.arcs / BLOCK_ARRIVALS + 1) * refiner.workers;
    refiner.blocks = mlo_take_raw(&arena, (size_t)refiner.block_room, sizeof(char *));
    refiner.kept = mlo_take(&arena, (size_t)graph->place_count, row);
    refiner.barred = mlo_take(&arena, (size_t)network->exits, row);
    refiner.leavers = mlo_take(&arena, (size_t)graph->place_count + 1, sizeof(int));
    refiner.nearest = mlo_take_raw(&arena, (size_t)graph->place_count, sizeof(int));
    int *seen = mlo_take(&arena, (size_t)network->exits, sizeof(int));
    for (int worker = 0; worker < refiner.workers; worker++)
        init_part(&refiner, worker, &spares[worker], &arena);
    if (!arena.failed)
        mlo_refiner_survey(&refiner, memories, seen);
    bool done = !arena.failed && make_vertices(&refiner) && merge(&refiner);
    for (int worker = 0; worker < refiner.workers; worker++)
        release_part(&parts[worker]);
    mlo_arena_release(&arena);
    return done;
}
