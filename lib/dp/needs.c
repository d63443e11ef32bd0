#include "dp/needs.h"

#include "dp/layer.h"
#include "dp/work.h"

enum {
    /* Keeping less than this part of the largest layer would have the recursion repeated too often.
     */
    LEAST_KEPT_PART = 16,
    /* In a wide problem, all layers together are at most this many times the largest. */
    WIDE_LAYERS = 12,
    SMALL_ARRAY_BYTES = 16384, /* For all the arrays that are not counted one by one. */
};

/* The bytes that are kept beyond the least, memory allowing. A few steps into a wide problem little
 * is left to solve again, and fresh memory is dear. A thin one would be solved again nearly whole.
 */
#define KEPT_IF_WIDE 4e6
#define KEPT_IF_THIN 1e9
#define KEPT_IF_UNCOUNTED 2e8

#define COUNTING_EFFORT 5e8 /* Half a second. What takes longer to count is mostly hopeless. */
#define FEW_POSITIONS 2e5   /* Below this, counting would take as long as solving. */

double mlo_counting_effort(const struct model *model, int size)
{
    /* Terms make a position dearer, and the size of their sums is chosen by the count. */
    bool few = ldexp(model->exit_count, size - 1) < FEW_POSITIONS;
    return few && !model->has_move_terms && !model->has_job_terms ? 0 : COUNTING_EFFORT;
}

double mlo_kept_bytes(const struct model *model, enum lane lane, double lists, double choices,
                      double positions)
{
    return positions * lane_bytes(lane) + 2 * (lists + choices) + 16.0 * model->size + 512;
}

static double kept_bytes_of(const struct model *model, const struct profile *profile,
                            enum lane lane, int s)
{
    const struct layer_count *layer = &profile->layers[s];
    return mlo_kept_bytes(model, lane, layer->lists, layer->choices, layer[-1].positions);
}

static double least_kept(const struct model *model, const struct profile *profile, enum lane lane)
{
    double most = 0;
    for (int s = 1; s <= profile->size; s++)
        most = fmax(most, kept_bytes_of(model, profile, lane, s));
    return most / LEAST_KEPT_PART;
}

struct full_size mlo_size_of(const struct model *model, const struct run *run,
                             const struct ranks *ranks, const struct profile *profile,
                             struct step_form form)
{
    struct term_census census = mlo_term_census(model);
    struct full_size size = {.complete = profile->complete,
                             .positions = model->start_count,
                             .work = mlo_work_of(model, &census, profile, form)};
    double lists[2] = {0, 0}, positions[2] = {0, 0}; /* The largest even and odd layers. */
    for (int s = 0; s <= profile->size; s++) {
        const struct layer_count *layer = &profile->layers[s];
        size.lists += s > 0 ? layer->lists : 0;
        size.positions += layer->positions;
        lists[s % 2] = fmax(lists[s % 2], layer->lists);
        positions[s % 2] = fmax(positions[s % 2], layer->positions);
    }
    double tally_bytes = 8.0 * (double)tally_size(model);
    double layers = (positions[0] + positions[1]) * lane_bytes(form.lane) +
                    (lists[0] + lists[1]) * 8 * (double)list_words(model) +
                    fmax(lists[0], lists[1]) / CHUNK_LISTS * tally_bytes +
                    least_kept(model, profile, form.lane);
    int workers = mlo_step_workers(model, run, form);
    size.bytes = layers * rank_share(ranks) + mlo_ranks_bytes(ranks) +
                 tally_bytes * (2 * ranks->count + CHUNKS_PER_WORKER * (workers + 1)) +
                 mlo_stepper_bytes(model, form) + workers * mlo_workspace_bytes(model, form) +
                 (double)shared_get(&run->memory->used) + SMALL_ARRAY_BYTES;
    if (model->size > FULL_SIZE_LIMIT)
        size.bytes = size.work = INFINITY;
    return size;
}

struct keeping mlo_choose_keeping(const struct model *model, const struct ranks *ranks,
                                  const struct profile *profile, struct step_form form,
                                  double spare)
{
    double least = least_kept(model, profile, form.lane), total = 0;
    for (int s = 1; s <= profile->size; s++)
        total += kept_bytes_of(model, profile, form.lane, s);
    bool wide = total < WIDE_LAYERS * LEAST_KEPT_PART * least;
    double wanted = !profile->complete ? KEPT_IF_UNCOUNTED : wide ? KEPT_IF_WIDE : KEPT_IF_THIN;
    struct keeping keeping = {1, least + fmin(wanted, spare * ranks->count / 4)};
    if (!profile->complete)
        return keeping;
    double kept = 0;
    for (keeping.first = profile->size + 1; keeping.first > 1; keeping.first--) {
        kept += kept_bytes_of(model, profile, form.lane, keeping.first - 1);
        if (kept > keeping.bytes)
            break;
    }
    return keeping;
}
