#include "bound/order.h"

#include <float.h>

/* Takes megalopolises off one end of the route. */
struct peeler {
    const struct model *model;
    const struct rows *outer, *inner; /* Direct neighbours, towards that end and away from it. */
    const struct rows *closers;       /* By entry: what must go before it opens. */
    struct rows closes;               /* The same by megalopolis. */
    const bool *usable;               /* By entry. */
    int *closer_count;                /* By entry. */
    int *waiting;                     /* Outer neighbours, and 1 more until an entry opens. */
    bool *open;
    int *queue;
    int gone;
};

static void index_closers(struct peeler *peeler, struct arena *arena)
{
    const struct model *model = peeler->model;
    const struct rows *closers = peeler->closers;
    int count = closers->first[model->entry_count];
    int *first = mlo_take(arena, (size_t)model->size + 2, sizeof(int));
    int *items = mlo_take(arena, (size_t)count, sizeof(int));
    if (arena->failed)
        return;
    for (int r = 0; r < count; r++)
        first[closers->items[r] + 2]++;
    for (int j = 0; j < model->size; j++)
        first[j + 2] += first[j + 1];
    for (int e = 0; e < model->entry_count; e++)
        for (int r = closers->first[e]; r < closers->first[e + 1]; r++)
            items[first[closers->items[r] + 1]++] = e;
    peeler->closes = (struct rows){first, items};
}

static void release(struct peeler *peeler, int j)
{
    if (--peeler->waiting[j] == 0)
        peeler->queue[peeler->gone++] = j;
}

static void open_if_free(struct peeler *peeler, int entry)
{
    int j = peeler->model->entry_owner[entry];
    if (peeler->closer_count[entry] == 0 && peeler->usable[entry] && !peeler->open[j]) {
        peeler->open[j] = true;
        release(peeler, j);
    }
}

/* Afterwards `waiting` is zero for just those that went. `kept` may be -1. */
static void peel(struct peeler *peeler, int kept)
{
    const struct model *model = peeler->model;
    peeler->gone = 0;
    for (int j = 0; j < model->size; j++) {
        peeler->waiting[j] =
            peeler->outer->first[j + 1] - peeler->outer->first[j] + 1 + (j == kept);
        peeler->open[j] = false;
    }
    for (int e = 0; e < model->entry_count; e++) {
        peeler->closer_count[e] = peeler->closers->first[e + 1] - peeler->closers->first[e];
        open_if_free(peeler, e);
    }
    for (int next = 0; next < peeler->gone; next++) {
        int j = peeler->queue[next];
        for (int r = peeler->inner->first[j]; r < peeler->inner->first[j + 1]; r++)
            release(peeler, peeler->inner->items[r]);
        for (int r = peeler->closes.first[j]; r < peeler->closes.first[j + 1]; r++) {
            peeler->closer_count[peeler->closes.items[r]]--;
            open_if_free(peeler, peeler->closes.items[r]);
        }
    }
}

static void record_forced(struct peeler *peeler, struct run *run, bool from_end,
                          uint64_t *ancestors)
{
    const struct model *model = peeler->model;
    size_t words = (size_t)model->words;
    int64_t work = 4 * ((int64_t)model->entry_count + peeler->closes.first[model->size] +
                        peeler->inner->first[model->size]);
    for (int kept = 0; kept < model->size && !mlo_run_checkpoint(run, work); kept++) {
        peel(peeler, kept);
        for (int j = 0; j < model->size; j++)
            if (j != kept && peeler->waiting[j] > 0)
                bits_add(ancestors + (size_t)(from_end ? kept : j) * words, from_end ? j : kept);
    }
}

/* Returns false if the order has a cycle. */
static bool close_order(const struct model *model, uint64_t *ancestors)
{
    size_t words = (size_t)model->words;
    for (int k = 0; k < model->size; k++) {
        const uint64_t *before = ancestors + (size_t)k * words;
        if (bits_has(before, k))
            return false;
        for (uint64_t *row = ancestors; row < ancestors + (size_t)model->size * words; row += words)
            if (bits_has(row, k))
                bits_unite(row, before, model->words);
    }
    return true;
}

megalo_error mlo_order_derive(const struct model *model, struct run *run, const double *dearest,
                              uint64_t *ancestors, bool *possible)
{
    struct arena arena = arena_on(run->memory);
    size_t size = (size_t)model->size;
    bool *usable = mlo_take(&arena, (size_t)model->entry_count, sizeof(bool));
    struct peeler peeler = {.model = model, .usable = usable};
    peeler.closer_count = mlo_take(&arena, (size_t)model->entry_count, sizeof(int));
    peeler.waiting = mlo_take(&arena, size, sizeof(int));
    peeler.open = mlo_take(&arena, size, sizeof(bool));
    peeler.queue = mlo_take(&arena, size, sizeof(int));
    for (int job = 0; job < model->job_count && !arena.failed; job++)
        if (model->jobs[job].cost <= (dearest ? dearest[model_job_owner(model, job)] : DBL_MAX))
            usable[model->jobs[job].entry] = true;

    *possible = true;
    for (int from_end = 0; from_end < 2 && *possible; from_end++) {
        peeler.outer = from_end ? &model->successors : &model->predecessors;
        peeler.inner = from_end ? &model->predecessors : &model->successors;
        peeler.closers = from_end ? &model->closed_once_done : &model->closed_while_remains;
        index_closers(&peeler, &arena);
        if (arena.failed)
            break;
        peel(&peeler, -1);
        *possible = peeler.gone == model->size;
        if (*possible && ancestors)
            record_forced(&peeler, run, from_end, ancestors);
    }
    bool failed = arena.failed;
    mlo_arena_release(&arena);
    if (!failed && *possible && ancestors)
        *possible = close_order(model, ancestors);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
