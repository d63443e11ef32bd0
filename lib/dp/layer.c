#include "dp/layer.h"

#include <string.h>

enum {
    WORK_PER_POLL = 200000, /* A chunk's work is counted whenever this much has gathered. */
    /* Waking a thread takes some microseconds, so it needs at least this much to do. */
    LISTS_PER_TALLY_THREAD = 8192,
    LEAST_SHARED_JOBS = 512,
};

void mlo_layer_cut(struct layer *layer, int64_t count)
{
    int64_t parts = layer->worker_count > 1 ? CHUNKS_PER_WORKER * (int64_t)layer->worker_count : 1;
    layer->count = count;
    layer->chunk_lists = (int)MAX(MIN((count + parts - 1) / parts, CHUNK_LISTS), 1);
    layer->chunk_count = (count + layer->chunk_lists - 1) / layer->chunk_lists;
}

struct chunk {
    const uint64_t *lists;
    int count;
    int64_t first;
    int64_t *tally; /* Its row. */
};

static bool claim_chunk(struct layer *layer, struct chunk *chunk)
{
    const struct model *model = layer->family->model;
    int64_t index = shared_add(&layer->next_chunk, 1);
    if (index >= layer->chunk_count)
        return false;
    chunk->first = index * layer->chunk_lists;
    chunk->lists = layer->lists + (size_t)chunk->first * list_words(model);
    chunk->count = (int)MIN(layer->count - chunk->first, layer->chunk_lists);
    chunk->tally = layer->tallies + (size_t)index * tally_size(model);
    return true;
}

static void tally_chunks(void *context, int worker)
{
    struct layer *layer = context;
    const struct model *model = layer->family->model;
    struct chunk chunk;
    while (claim_chunk(layer, &chunk)) {
        mlo_lists_tally(model, chunk.lists, chunk.count, chunk.tally + tally_size(model));
        if (chunk.count == CHUNK_LISTS && mlo_run_poll(layer->run, worker, 0))
            return;
    }
}

const int64_t *mlo_layer_tally(struct layer *layer)
{
    size_t width = tally_size(layer->family->model), cells = (size_t)layer->chunk_count * width;
    shared_set(&layer->next_chunk, 0);
    mlo_run_parallel(layer->run,
                     (int)MIN(layer->worker_count, layer->count / LISTS_PER_TALLY_THREAD + 1),
                     tally_chunks, layer);
    memset(layer->tallies, 0, width * sizeof *layer->tallies);
    if (run_stopped(layer->run))
        return layer->tallies;
    for (size_t cell = 0; cell < cells; cell++)
        layer->tallies[cell + width] += layer->tallies[cell];
    return layer->tallies + cells;
}

static size_t item_bytes(const struct stepper *stepper, int j)
{
    return (size_t)stepper->footprints[j].exits.count * (size_t)lane_bytes(stepper->form.lane);
}

size_t mlo_queue_layout(const struct stepper *stepper, const int64_t *items, size_t *starts)
{
    size_t bytes = 0;
    for (int j = 0; j < stepper->model->size; j++) {
        starts[j] = bytes;
        bytes += (size_t)items[j] * item_bytes(stepper, j);
    }
    return bytes;
}

static void record_chunk(const struct layer *layer, const struct chunk *chunk)
{
    const struct model *model = layer->family->model;
    uint16_t *record = layer->record + chunk->first;
    for (int j = 0; j < model->size; j++)
        record += chunk->tally[j];
    for (int i = 0; i < chunk->count; i++) {
        const uint64_t *next =
            chunk->lists + (size_t)i * list_words(model) + LIST_NEXT * (size_t)model->words;
        EACH_MEMBER (j, next, model->words)
            *record++ = (uint16_t)j;
        *record++ = END_OF_LIST;
    }
}

/* For an average list of the chunk, without the operations of its product. */
static double list_work_in(const struct layer *layer, const struct chunk *chunk)
{
    const struct stepper *stepper = layer->workspaces->stepper;
    const int size = stepper->model->size;
    const int64_t *before = chunk->tally, *after = before + tally_size(stepper->model);
    double work = 0;
    for (int j = 0; j < size; j++) {
        const struct footprint *footprint = &stepper->footprints[j];
        work += (double)(after[j] - before[j]) *
                    (layer->work.choice + layer->work.entry * footprint->entries.count) +
                (double)(after[size + j] - before[size + j]) * layer->work.position *
                    footprint->exits.count;
    }
    return layer->work.list + work / chunk->count;
}

static bool value_chunk(struct layer *layer, const struct chunk *chunk, int worker)
{
    struct workspace *workspace = &layer->workspaces[worker];
    const struct stepper *stepper = workspace->stepper;
    const struct model *model = stepper->model;
    const int size = model->size;
    for (int j = 0; j < size; j++) {
        size_t bytes = item_bytes(stepper, j);
        workspace->reading[j] =
            layer->earlier + layer->queue_starts[j] + (size_t)chunk->tally[j] * bytes;
        workspace->writing[j] =
            layer->values + layer->queue_starts[size + j] + (size_t)chunk->tally[size + j] * bytes;
    }
    const double list_work = list_work_in(layer, chunk);
    for (int done = 0, polled = 0; done < chunk->count;) {
        int count = MIN(chunk->count - done, stepper->tile);
        mlo_step(workspace, chunk->lists + (size_t)done * list_words(model), count);
        done += count;
        int64_t work = (int64_t)((double)workspace->operations * layer->work.operation +
                                 (done - polled) * list_work);
        if (work < WORK_PER_POLL && done < chunk->count && !run_stopped(layer->run))
            continue;
        shared_add(&layer->operations, workspace->operations);
        workspace->operations = 0;
        polled = done;
        if (mlo_run_poll(layer->run, worker, work))
            return false;
    }
    return true;
}

static void value_chunks(void *context, int worker)
{
    struct layer *layer = context;
    const struct model *model = layer->family->model;
    struct chunk chunk;
    while (claim_chunk(layer, &chunk)) {
        if (layer->record)
            record_chunk(layer, &chunk);
        if (layer->values && !value_chunk(layer, &chunk, worker))
            return;
        mlo_lists_extend(layer->family, chunk.lists, chunk.count,
                         layer->longer +
                             (size_t)chunk.tally[2 * (size_t)model->size] * list_words(model));
    }
}

void mlo_layer_value(struct layer *layer)
{
    const struct model *model = layer->family->model;
    bool cheap = !layer->workspaces->stepper->priced &&
                 layer->count * model->job_count < LEAST_SHARED_JOBS * (int64_t)model->size;
    shared_set(&layer->next_chunk, 0);
    mlo_run_parallel(layer->run, cheap ? 1 : (int)MIN(layer->worker_count, layer->chunk_count),
                     value_chunks, layer);
}
