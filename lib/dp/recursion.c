#include "dp/recursion.h"

#include <string.h>

megalo_error mlo_recursion_init(struct recursion *recursion, const struct model *model,
                                struct run *run, struct ranks *ranks, struct step_form form)
{
    *recursion = (struct recursion){
        .model = model, .run = run, .ranks = ranks, .arena = arena_on(run->memory)};
    struct arena *arena = &recursion->arena;
    size_t size = (size_t)model->size, shares = (size_t)ranks->count * tally_size(model);
    recursion->top = mlo_take(arena, (size_t)model->words, sizeof *recursion->top);
    recursion->shares = mlo_take(arena, shares, sizeof(int64_t));
    recursion->earlier_shares = mlo_take(arena, shares, sizeof(int64_t));
    recursion->item_bytes = mlo_take(arena, size, sizeof(size_t));
    recursion->kept = mlo_take(arena, size + 1, sizeof *recursion->kept);
    recursion->places = mlo_take(arena, size, sizeof *recursion->places);
    recursion->choices = mlo_take(arena, size, sizeof *recursion->choices);
    recursion->behind = mlo_take(arena, (size_t)model->exit_count, sizeof *recursion->behind);
    mlo_pricer_init(&recursion->pricer, model, run, 0, arena);
    mlo_family_init(&recursion->family, model, recursion->top, arena);
    mlo_stepper_init(&recursion->stepper, model, form, run, arena);

    struct term_census census = mlo_term_census(model);
    struct layer *layer = &recursion->layer;
    *layer = (struct layer){.family = &recursion->family,
                            .run = run,
                            .worker_count = mlo_step_workers(model, run, form),
                            .work = mlo_step_work(model, &census, form)};
    layer->queue_starts = mlo_take(arena, 2 * size, sizeof *layer->queue_starts);
    layer->workspaces = mlo_take(arena, (size_t)layer->worker_count, sizeof *layer->workspaces);
    for (int h = 0; h < layer->worker_count && !arena->failed; h++)
        mlo_workspace_init(&layer->workspaces[h], &recursion->stepper, run, h, arena);
    if (arena->failed)
        return MEGALO_ERROR_MEMORY;
    for (int j = 0; j < model->size; j++)
        recursion->item_bytes[j] =
            (size_t)recursion->stepper.footprints[j].exits.count * (size_t)lane_bytes(form.lane);
    return MEGALO_OK;
}

static void drop_block(struct recursion *recursion, struct reused_block *block)
{
    mlo_free(recursion->run->memory, block->data);
    *block = (struct reused_block){0};
}

/* Loses the content. If the block must grow, it grows to `foreseen` at once where that fits. */
static void *reserve(struct recursion *recursion, struct reused_block *block, size_t bytes,
                     double foreseen)
{
    struct memory *memory = recursion->run->memory;
    if (block->data && bytes <= block->bytes)
        return block->data;
    drop_block(recursion, block);
    foreseen *= rank_share(recursion->ranks);
    if (foreseen > (double)bytes && foreseen + 1024 < (double)mlo_memory_left(memory))
        bytes = (size_t)foreseen;
    block->data = mlo_alloc_raw(memory, bytes + STEP_OVERREAD, 1);
    block->bytes = block->data ? bytes : 0;
    return block->data;
}

static void swap_blocks(struct reused_block *a, struct reused_block *b)
{
    struct reused_block kept = *a;
    *a = *b;
    *b = kept;
}

static void forget_layer(struct recursion *recursion, int s)
{
    struct kept *kept = &recursion->kept[s];
    mlo_free(recursion->run->memory, kept->record);
    mlo_free(recursion->run->memory, kept->earlier);
    mlo_free(recursion->run->memory, kept->queue_starts);
    recursion->kept_bytes -= kept->bytes;
    *kept = (struct kept){0};
}

static void forget_all(struct recursion *recursion)
{
    for (int s = 0; recursion->kept && s <= recursion->model->size; s++)
        forget_layer(recursion, s);
    struct reused_block *blocks[] = {&recursion->lists, &recursion->spare_lists, &recursion->values,
                                     &recursion->spare_values, &recursion->tallies};
    for (size_t b = 0; b < COUNT_OF(blocks); b++)
        drop_block(recursion, blocks[b]);
}

void mlo_recursion_release(struct recursion *recursion)
{
    forget_all(recursion);
    mlo_arena_release(&recursion->arena);
}

/* The largest of the layers that will use the same block as layer s. */
static struct layer_count foresee(const struct recursion *recursion, int s)
{
    const struct profile *profile = recursion->profile;
    struct layer_count most = {0};
    for (int t = s; profile->complete && t <= profile->size;
         t += recursion->ranks->count > 1 ? 1 : 2) {
        most.lists = fmax(most.lists, profile->layers[t].lists);
        if (t + 1 < recursion->keeping.first)
            most.positions = fmax(most.positions, profile->layers[t].positions);
    }
    return most;
}

static uint64_t *reserve_lists(struct recursion *recursion, int64_t count, int s)
{
    size_t bytes = list_words(recursion->model) * sizeof(uint64_t);
    return reserve(recursion, &recursion->spare_lists, (size_t)count * bytes,
                   foresee(recursion, s).lists * (double)bytes);
}

/* Room for v_s. A layer that may be kept must not hold on to a large block. */
static char *reserve_values(struct recursion *recursion, size_t bytes, int s)
{
    if (s + 1 >= recursion->keeping.first && recursion->spare_values.bytes > bytes)
        drop_block(recursion, &recursion->spare_values);
    double foreseen = foresee(recursion, s).positions * lane_bytes(recursion->stepper.form.lane);
    return reserve(recursion, &recursion->spare_values, bytes, foreseen);
}

/* Tallies this rank's lists and learns the tallies of the others. Returns this rank's, or NULL. */
static const int64_t *tally_layer(struct recursion *recursion, int64_t count)
{
    struct layer *layer = &recursion->layer;
    struct ranks *ranks = recursion->ranks;
    size_t width = tally_size(recursion->model);
    layer->lists = recursion->lists.data;
    mlo_layer_cut(layer, count);
    layer->tallies = reserve(recursion, &recursion->tallies,
                             ((size_t)layer->chunk_count + 1) * width * sizeof(int64_t), 0);
    if (!layer->tallies)
        return NULL;
    int64_t *shares = recursion->earlier_shares, *own = shares + (size_t)ranks->self * width;
    recursion->earlier_shares = recursion->shares;
    recursion->shares = memset(shares, 0, (size_t)ranks->count * width * sizeof *shares);
    memcpy(own, mlo_layer_tally(layer), width * sizeof *own);
    (void)mlo_ranks_maximum(ranks, recursion->run, shares, (size_t)ranks->count * width);
    return own;
}

struct layer_totals {
    double choices, positions_read, longer;
};

static struct layer_totals total_shares(const struct recursion *recursion, int first_rank,
                                        int rank_count)
{
    const struct model *model = recursion->model;
    struct layer_totals totals = {0};
    for (int r = first_rank; r < first_rank + rank_count; r++) {
        const int64_t *tally = recursion->shares + (size_t)r * tally_size(model);
        for (int j = 0; j < model->size; j++) {
            totals.choices += (double)tally[j];
            totals.positions_read +=
                (double)tally[j] * recursion->stepper.footprints[j].exits.count;
        }
        totals.longer += (double)tally[2 * (size_t)model->size];
    }
    return totals;
}

/* Moves v_(s-1) from the ranks that wrote it to those that read it. */
static megalo_error fetch_earlier(struct recursion *recursion, size_t bytes, int s)
{
    if (recursion->ranks->count == 1)
        return MEGALO_OK;
    struct reshare reshare = {.queue_count = recursion->model->size,
                              .item_bytes = recursion->item_bytes,
                              .held = recursion->earlier_shares + recursion->model->size,
                              .wanted = recursion->shares,
                              .stride = tally_size(recursion->model),
                              .from = recursion->values.data,
                              .to = reserve_values(recursion, bytes, s - 1)};
    swap_blocks(&recursion->values, &recursion->spare_values);
    return reshare.to ? mlo_ranks_reshare(recursion->ranks, recursion->run, &reshare)
                      : MEGALO_ERROR_MEMORY;
}

/* Deals the `total` lists of layer s evenly, keeping their order. */
static megalo_error deal_lists(struct recursion *recursion, int64_t total, int s, int64_t *count)
{
    struct ranks *ranks = recursion->ranks;
    size_t width = tally_size(recursion->model),
           bytes = list_words(recursion->model) * sizeof(uint64_t);
    int64_t *wanted = recursion->earlier_shares; /* Free until the next tally. */
    for (int r = 0; r < ranks->count; r++)
        wanted[(size_t)r * width] = total / ranks->count + (r < total % ranks->count);
    *count = wanted[(size_t)ranks->self * width];
    if (ranks->count == 1)
        return MEGALO_OK;
    struct reshare reshare = {1,
                              &bytes,
                              recursion->shares + width - 1,
                              wanted,
                              width,
                              recursion->lists.data,
                              (char *)reserve_lists(recursion, *count, s)};
    swap_blocks(&recursion->lists, &recursion->spare_lists);
    return reshare.to ? mlo_ranks_reshare(ranks, recursion->run, &reshare) : MEGALO_ERROR_MEMORY;
}

/* Makes room to keep layer s if it may be kept, at the cost of the lowest kept ones. */
static megalo_error begin_keeping(struct recursion *recursion, int s, double total, double bytes)
{
    const struct model *model = recursion->model;
    struct layer *layer = &recursion->layer;
    bool keeps = s == recursion->profile->size ||
                 (s >= recursion->keeping.first && bytes <= recursion->keeping.bytes);
    while (recursion->first_kept < s &&
           (!keeps || recursion->kept_bytes + bytes > recursion->keeping.bytes))
        forget_layer(recursion, recursion->first_kept++);
    layer->record = NULL;
    if (!keeps) {
        recursion->first_kept = s + 1;
        return MEGALO_OK;
    }
    struct kept *kept = &recursion->kept[s];
    size_t choices = (size_t)total_shares(recursion, recursion->ranks->self, 1).choices;
    kept->record = layer->record =
        mlo_alloc_raw(recursion->run->memory, (size_t)layer->count + choices, sizeof(uint16_t));
    kept->queue_starts = mlo_alloc_raw(recursion->run->memory, (size_t)model->size, sizeof(size_t));
    if (!kept->record || !kept->queue_starts)
        return MEGALO_ERROR_MEMORY;
    memcpy(kept->queue_starts, layer->queue_starts, (size_t)model->size * sizeof(size_t));
    kept->count = layer->count;
    kept->total = total;
    kept->bytes = bytes;
    recursion->kept_bytes += bytes;
    return MEGALO_OK;
}

/* v_0(x, {}) = f(x) */
static void value_empty_list(struct recursion *recursion)
{
    const struct model *model = recursion->model;
    struct layer *layer = &recursion->layer;
    if (layer->count == 0)
        return;
    EACH_MEMBER (j, layer->lists + LIST_LAST * (size_t)model->words, model->words) {
        for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
            lane_put(recursion->stepper.form.lane,
                     layer->values + layer->queue_starts[model->size + j],
                     (size_t)(x - model->first_exit[j]),
                     model_finish(model, recursion->start, x) * recursion->stepper.units_per_cost);
    }
    mlo_lists_extend(&recursion->family, layer->lists, 1, layer->longer);
}

static megalo_error value_layer(struct recursion *recursion, const int64_t *own, int s)
{
    const struct model *model = recursion->model;
    struct layer *layer = &recursion->layer;
    size_t bytes =
        mlo_queue_layout(&recursion->stepper, own + model->size, layer->queue_starts + model->size);
    layer->earlier = recursion->values.data;
    layer->values = reserve_values(recursion, bytes, s);
    layer->longer = reserve_lists(recursion, own[2 * (size_t)model->size], s + 1);
    if (!layer->values || !layer->longer)
        return MEGALO_ERROR_MEMORY;
    if (s == 0) {
        value_empty_list(recursion);
    } else {
        /* The trace values the top list, for the one exit that matters. */
        layer->values = s < recursion->profile->size ? layer->values : NULL;
        mlo_layer_value(layer);
    }
    recursion->run->operations += (double)shared_get(&layer->operations);
    shared_set(&layer->operations, 0);

    if (s >= recursion->first_kept) {
        recursion->kept[s].earlier = recursion->values.data;
        recursion->values = (struct reused_block){0};
    }
    swap_blocks(&recursion->values, &recursion->spare_values);
    swap_blocks(&recursion->lists, &recursion->spare_lists);
    return MEGALO_OK;
}

/* Takes the counts of G_s, here and on all ranks, and leaves those of G_(s+1). */
static megalo_error climb_layer(struct recursion *recursion, int s, int64_t *count, double *total)
{
    struct run *run = recursion->run;
    const int64_t *own = tally_layer(recursion, *count);
    if (!own || run_stopped(run))
        return own ? MEGALO_OK : MEGALO_ERROR_MEMORY;
    struct layer_totals totals = total_shares(recursion, 0, recursion->ranks->count);
    size_t bytes = mlo_queue_layout(&recursion->stepper, own, recursion->layer.queue_starts);

    megalo_error error = MEGALO_OK;
    if (s > 0) {
        error = fetch_earlier(recursion, bytes, s);
        if (!error)
            error = begin_keeping(recursion, s, *total,
                                  mlo_kept_bytes(recursion->model, recursion->stepper.form.lane,
                                                 *total, totals.choices, totals.positions_read));
        recursion->lists_built += *total;
        recursion->positions_valued += totals.positions_read;
    }
    if (!error && !run_stopped(run))
        error = value_layer(recursion, own, s);
    *total = totals.longer;
    if (!error && !run_stopped(run))
        error = deal_lists(recursion, (int64_t)*total, s + 1, count);
    return error;
}

static megalo_error climb_layers(struct recursion *recursion)
{
    const struct profile *profile = recursion->profile;
    struct run *run = recursion->run;
    forget_all(recursion);
    recursion->first_kept = 1;
    recursion->kept_bytes = recursion->lists_built = recursion->positions_valued = 0;
    if (!reserve_lists(recursion, 1, 0))
        return MEGALO_ERROR_MEMORY;
    swap_blocks(&recursion->lists, &recursion->spare_lists);
    mlo_lists_first(&recursion->family, recursion->lists.data);

    double expected = 0, total = 1;
    for (int s = 1; s <= profile->size; s++)
        expected += profile->layers[s].lists;
    int64_t count = recursion->ranks->self == 0;
    for (int s = 0; s <= profile->size && !mlo_run_checkpoint(run, 1000); s++) {
        megalo_error error = climb_layer(recursion, s, &count, &total);
        if (error)
            return error;
        double part =
            profile->complete ? recursion->lists_built / expected : (double)s / profile->size;
        if (recursion->progress_span > 0)
            run->progress = recursion->progress_from + recursion->progress_span * part;
    }
    return MEGALO_OK;
}

megalo_error mlo_recursion_climb(struct recursion *recursion, const struct profile *profile)
{
    struct keeping keeping = mlo_choose_keeping(recursion->model, recursion->ranks, profile,
                                                recursion->stepper.form, recursion->spare);
    int64_t values[] = {keeping.first, -(int64_t)keeping.bytes - 1};
    if (!mlo_ranks_maximum(recursion->ranks, recursion->run, values, COUNT_OF(values)))
        return MEGALO_OK;
    recursion->keeping = (struct keeping){(int)values[0], (double)-values[1]};
    recursion->profile = profile;
    megalo_error error = climb_layers(recursion);
    recursion->profile = NULL;
    return error;
}

megalo_error mlo_recursion_climb_again(struct recursion *recursion)
{
    const struct model *model = recursion->model;
    struct arena arena = arena_on(recursion->run->memory);
    struct profile profile;
    int size = bits_count(recursion->top, model->words);
    double effort = recursion->countable ? mlo_counting_effort(model, size) : 0;
    megalo_error error =
        mlo_count_layers(model, recursion->top, recursion->run, effort, &arena, &profile);
    recursion->progress_span = 0;
    if (!error)
        error = mlo_recursion_climb(recursion, &profile);
    mlo_arena_release(&arena);
    return error;
}

bool mlo_recursion_covers(const struct recursion *recursion, const uint64_t *list)
{
    for (int w = 0; w < recursion->model->words; w++)
        if (list[w] & ~recursion->top[w])
            return false;
    return bits_count(list, recursion->model->words) >= recursion->first_kept;
}
