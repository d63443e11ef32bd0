#include "bound/recursion.h"

#include "base/random.h"

#include <string.h>

enum {
    POSITIONS_FOR_A_THREAD = 256, /* Fewer take less time than waking it. */
    POLL_EVERY = 4096             /* Children: about a tenth of a millisecond. */
};

struct pass_state {
    struct arena arena;
    struct bound *bound;
    const struct network *network;
    struct run *run;
    struct incumbent *best;
    struct advance step;
    int workers, width;
    struct frontier layer;
    uint64_t *next_lists;
    int *buckets; /* A hash table of the next lists, counted from 1. */
    size_t list_room, next_room, first_room, position_room, bucket_room;
    struct trail **trails; /* By the number of steps made. */
    double cutoff;         /* A bound that reaches this cannot beat the best route. */
    double lowest_limit;   /* Of any layer. Below the cutoff, the width has dropped something. */
};

double mlo_bound_needed(const struct incumbent *best)
{
    double needed = best->cost * (1 - OPTIMALITY_TOLERANCE / 2);
    /* Among whole costs a better one is cheaper by 1. */
    return best->pricer.model->integral ? MIN(needed, best->cost - 0.999) : needed;
}

/* Makes room whose old content does not matter, so that nothing is copied. */
static bool reserve(struct memory *memory, void *array, size_t *room, size_t count, size_t size)
{
    void *block = NULL;
    if (count < *room)
        return true;
    memcpy(&block, array, sizeof block);
    mlo_free(memory, block);
    *room = count + count / 2 + 1;
    block = mlo_alloc_raw(memory, *room, size);
    memcpy(array, &block, sizeof block);
    return block != NULL;
}

/* For a layer of `count` positions, after `made` steps. */
static bool reserve_layer(struct pass_state *recursion, int made, size_t count)
{
    struct memory *memory = recursion->run->memory;
    struct frontier *layer = &recursion->layer;
    layer->trails = mlo_take_raw(&recursion->arena, count, sizeof(struct trail));
    recursion->trails[made] = layer->trails;
    layer->left = recursion->network->size - made;
    layer->position_count = (int)count;
    return layer->trails &&
           reserve(memory, &recursion->next_lists, &recursion->next_room, count,
                   ((size_t)recursion->network->words + 1) * sizeof(uint64_t)) &&
           reserve(memory, &layer->first_position, &recursion->first_room, count + 2,
                   sizeof(int)) &&
           reserve(memory, &layer->positions, &recursion->position_room, count,
                   sizeof(struct position));
}

static void adopt_next_lists(struct pass_state *recursion)
{
    uint64_t *lists = recursion->layer.lists;
    size_t room = recursion->list_room;
    recursion->layer.lists = recursion->next_lists;
    recursion->list_room = recursion->next_room;
    recursion->next_lists = lists;
    recursion->next_room = room;
}

static bool place_starts(struct pass_state *recursion)
{
    const struct network *network = recursion->network;
    struct frontier *layer = &recursion->layer;
    int count = network->model->start_count;
    bool apart = network->model->finish_stride > 0;
    if (!reserve_layer(recursion, 0, (size_t)count))
        return false;
    adopt_next_lists(recursion);
    layer->list_count = apart ? count : 1;
    for (int start = 0; start < count; start++) {
        uint64_t *list = layer->lists + (size_t)start * ((size_t)network->words + 1);
        int exit = network->first_start + start;
        bits_fill(list, network->words, network->size);
        list[network->words] = (uint64_t)start;
        layer->positions[start] = recursion->bound->kind->start(recursion->bound, start, list);
        layer->trails[start] = (struct trail){exit, -1};
        layer->first_position[start] = start;
    }
    layer->first_position[layer->list_count] = count;
    return true;
}

/* Gives the child the number of its own list, which it adds if it is new. */
static void find_list(struct pass_state *recursion, struct child *child, size_t bucket_mask)
{
    struct frontier *layer = &recursion->layer;
    int words = recursion->network->words;
    size_t length = (size_t)words + 1;
    uint64_t *list = recursion->next_lists + (size_t)layer->list_count * length;
    const uint64_t *parent = layer_list(layer, words, child->list);
    for (size_t w = 0; w < length; w++)
        list[w] = parent[w];
    bits_remove(list, recursion->network->owner[child->trail.exit]);
    uint64_t hash = list[words];
    for (int w = 0; w < words; w++)
        hash = random_mix(hash) ^ list[w];
    for (size_t bucket = random_mix(hash) & bucket_mask;; bucket = (bucket + 1) & bucket_mask) {
        if (recursion->buckets[bucket] == 0) {
            recursion->buckets[bucket] = ++layer->list_count;
            layer->first_position[layer->list_count + 1] = 0;
        }
        child->list = recursion->buckets[bucket] - 1;
        const uint64_t *other = recursion->next_lists + (size_t)child->list * length;
        size_t w = 0;
        while (w < length && other[w] == list[w])
            w++;
        if (w == length)
            return;
    }
}

/* Leaves the number of children of the list k in first_position[k + 2]. */
static void find_lists(struct pass_state *recursion, size_t bucket_mask)
{
    struct frontier *layer = &recursion->layer;
    const int *owner = recursion->network->owner;
    layer->list_count = 0;
    for (int worker = 0; worker < recursion->step.workers; worker++) {
        const struct expander *expander = &recursion->step.expanders[worker];
        int parent = -1;
        for (int i = 0; i < expander->child_count; i++) {
            struct child *child = &expander->children[i];
            if (child->list == parent && owner[child->trail.exit] == owner[child[-1].trail.exit]) {
                child->list = child[-1].list;
            } else {
                parent = child->list;
                find_list(recursion, child, bucket_mask);
            }
            layer->first_position[child->list + 2]++;
            if (i % POLL_EVERY == POLL_EVERY - 1 &&
                mlo_run_checkpoint(recursion->run, (int64_t)30 * POLL_EVERY))
                return;
        }
    }
}

static void place_children(struct pass_state *recursion)
{
    struct frontier *layer = &recursion->layer;
    layer->first_position[0] = layer->first_position[1] = 0;
    for (int list = 0; list < layer->list_count; list++)
        layer->first_position[list + 2] += layer->first_position[list + 1];
    for (int worker = 0; worker < recursion->step.workers; worker++) {
        const struct expander *expander = &recursion->step.expanders[worker];
        for (int i = 0; i < expander->child_count; i++) {
            const struct child *child = &expander->children[i];
            int index = layer->first_position[child->list + 1]++;
            layer->positions[index] = child->position;
            layer->trails[index] = child->trail;
            if (i % POLL_EVERY == POLL_EVERY - 1 &&
                mlo_run_checkpoint(recursion->run, (int64_t)10 * POLL_EVERY))
                return;
        }
    }
}

static bool group_children(struct pass_state *recursion, int made)
{
    size_t count = 0;
    for (int worker = 0; worker < recursion->step.workers; worker++)
        count += (size_t)recursion->step.expanders[worker].child_count;
    size_t buckets = 2;
    while (buckets < count + count / 2)
        buckets *= 2;
    if (!reserve_layer(recursion, made, count) ||
        !reserve(recursion->run->memory, &recursion->buckets, &recursion->bucket_room, buckets,
                 sizeof(int)))
        return false;
    memset(recursion->buckets, 0, buckets * sizeof(int));
    find_lists(recursion, buckets - 1);
    if (!run_stopped(recursion->run))
        place_children(recursion);
    adopt_next_lists(recursion);
    recursion->run->lists += recursion->layer.left > 0 ? recursion->layer.list_count : 0;
    recursion->run->positions += (double)count;
    return true;
}

static void prepare_step(struct pass_state *recursion)
{
    struct advance *step = &recursion->step;
    const struct frontier *layer = &recursion->layer;
    step->workers = MIN(recursion->workers, 1 + layer->position_count / POSITIONS_FOR_A_THREAD);
    for (int worker = 0; worker < step->workers; worker++)
        mlo_expander_reset(&step->expanders[worker], recursion->cutoff, recursion->lowest_limit);
}

/* Makes step number `made`, from 1. False if memory runs out. */
static bool make_step(struct pass_state *recursion, int made)
{
    struct advance *step = &recursion->step;
    prepare_step(recursion);
    if (step->bound->kind->begin_step && !step->bound->kind->begin_step(step))
        return false;
    if (mlo_run_checkpoint(recursion->run, 1000))
        return true;
    mlo_run_parallel(recursion->run, step->workers, mlo_advance_expand, step);
    for (int worker = 0; worker < step->workers; worker++)
        recursion->lowest_limit = MIN(recursion->lowest_limit, step->expanders[worker].limit);
    return mlo_run_checkpoint(recursion->run, 0) || group_children(recursion, made);
}

/* Turns the exits of a route into its jobs, in place. */
static void choose_jobs(struct pass_state *recursion, int tail, int *route)
{
    const struct network *network = recursion->network;
    struct pricer *pricer = &recursion->step.expanders[0].pricer;
    mlo_pricer_fill_list(pricer);
    for (int i = 0; i < network->size; i++) {
        int head = route[i];
        double best = INFINITY;
        for (int r = network->jobs.first[head]; r < network->jobs.first[head + 1]; r++) {
            double cost = mlo_price_step(pricer, tail, network->jobs.items[r]);
            if (cost <= best) {
                best = cost;
                route[i] = network->jobs.items[r];
            }
        }
        pricer_remove(pricer, network->owner[head]);
        tail = head;
    }
}

/* Offers the best route of the last layer, and returns its cost. */
static double trace(struct pass_state *recursion, int *route)
{
    const struct network *network = recursion->network;
    const struct frontier *layer = &recursion->layer;
    double best = INFINITY;
    int index = -1;
    for (int list = 0; list < layer->list_count; list++)
        for (int i = layer->first_position[list]; i < layer->first_position[list + 1]; i++) {
            int start = (int)layer_list(layer, network->words, list)[network->words];
            double cost = layer->positions[i].cost +
                          model_finish(network->model, start, layer->trails[i].exit);
            if (cost < best) {
                best = cost;
                index = i;
            }
        }
    if (index < 0)
        return INFINITY;
    for (int made = network->size; made > 0; made--) {
        route[made - 1] = recursion->trails[made][index].exit;
        index = recursion->trails[made][index].parent;
    }
    choose_jobs(recursion, network->first_start + index, route);
    mlo_incumbent_offer(recursion->best, index, route);
    return best;
}

/* Every route is either the best one found, no better, or was dropped at a limit. */
static void conclude(struct pass_state *recursion, struct pass *pass, int *route)
{
    double found = recursion->layer.position_count > 0 ? trace(recursion, route) : INFINITY;
    double bound = found * (1 - OPTIMALITY_TOLERANCE / 4);
    double dropped = INFINITY;
    if (recursion->lowest_limit < recursion->cutoff)
        dropped = recursion->lowest_limit -
                  recursion->bound->kind->margin(recursion->bound, recursion->lowest_limit);
    pass->ended = true;
    pass->bound = MIN(bound, dropped);
    pass->exact = bound <= dropped;
    mlo_incumbent_raise(recursion->best, pass->bound);
}

static bool run_layers(struct pass_state *recursion, struct pass *pass)
{
    const struct network *network = recursion->network;
    struct arena *arena = &recursion->arena;
    struct advance *step = &recursion->step;
    int *route = mlo_take(arena, (size_t)network->size, sizeof(int));
    recursion->trails = mlo_take(arena, (size_t)network->size + 1, sizeof(struct trail *));
    step->expanders = mlo_take(arena, (size_t)recursion->workers, sizeof(struct expander));
    for (int worker = 0; worker < recursion->workers && !arena->failed; worker++)
        mlo_expander_init(&step->expanders[worker], network, worker,
                          MAX(1, pass->width / recursion->workers), arena);
    if (!arena->failed && step->bound->kind->begin_pass)
        step->bound->kind->begin_pass(step->bound, recursion->workers, arena);
    if (arena->failed || !place_starts(recursion))
        return false;
    for (int made = 1; made <= network->size && recursion->layer.position_count > 0; made++) {
        if (run_stopped(recursion->run) || mlo_slice_used(recursion->run, pass->slice) >= 1)
            return true;
        if (!make_step(recursion, made))
            return false;
    }
    if (!run_stopped(recursion->run))
        conclude(recursion, pass, route);
    return true;
}

megalo_error mlo_pass_run(struct bound *bound, struct pass *pass)
{
    const struct network *network = bound->network;
    struct incumbent *best = bound->best;
    const struct model *model = network->model;
    struct run *run = network->run;
    struct pass_state recursion = {.arena = arena_on(run->memory),
                                   .bound = bound,
                                   .network = network,
                                   .run = run,
                                   .best = best,
                                   .cutoff = mlo_bound_needed(best) +
                                             bound->kind->margin(bound, best->cost),
                                   .lowest_limit = INFINITY};
    bool shareable = model->thread_safe || (!model->depends_on_list && model->moves);
    recursion.workers =
        shareable ? MIN(run->workers, 1 + pass->width / (4 * POSITIONS_FOR_A_THREAD)) : 1;
    recursion.step = (struct advance){.bound = bound, .layer = &recursion.layer};
    pass->ended = pass->exact = false;
    bool enough_memory = run_layers(&recursion, pass);
    mlo_free(run->memory, recursion.layer.lists);
    mlo_free(run->memory, recursion.layer.first_position);
    mlo_free(run->memory, recursion.layer.positions);
    mlo_free(run->memory, recursion.next_lists);
    mlo_free(run->memory, recursion.buckets);
    mlo_arena_release(&recursion.arena);
    return enough_memory ? MEGALO_OK : MEGALO_ERROR_MEMORY;
}
