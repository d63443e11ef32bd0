#include "dp/step.h"

#include <string.h>

/* Copies whole blocks, so up to STEP_OVERREAD bytes too many, which is quicker than an exact copy.
 */
static ALWAYS_INLINE void copy_over(void *to, const void *from, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += STEP_OVERREAD)
        memcpy((char *)to + at, (const char *)from + at, STEP_OVERREAD);
}

/* The places of a short group repeat its last list. */
static void find_closed_for_group(struct workspace *workspace, const uint64_t *lists, int count)
{
    const struct stepper *stepper = workspace->stepper;
    const size_t words = (size_t)stepper->rules.words, stride = list_words(stepper->model);
    for (int g = 0; g < GROUP; g++)
        find_closed(&stepper->rules, &workspace->cursor, lists + (size_t)MIN(g, count - 1) * stride,
                    stepper->model->words, words, workspace->closed + (size_t)g * words);
}

static ALWAYS_INLINE void mark_range(uint64_t *bits, struct index_range range)
{
    for (int first = range.first, left = range.count; left > 0; first += 64, left -= 64) {
        uint64_t ones = ~(uint64_t)0 >> (64 - MIN(left, 64));
        bits[first >> 6] |= ones << (first & 63);
        bits[(first >> 6) + 1] |= ones >> 1 >> (63 - (first & 63));
    }
}

/* What a kernel multiplies the matrix by. */
static ALWAYS_INLINE void put_scale(const struct stepper *stepper, enum lane lane, void *scales,
                                    int g, double scale)
{
    if (lane == LANE_U16)
        lane_put(lane, scales, (size_t)g, scale / stepper->most_scale * 65536);
    else if (lane == LANE_F32)
        ((float *)scales)[g] = (float)MIN(scale, lane_limit(lane));
    else
        lane_put(lane, scales, (size_t)g, scale);
}

static void read_loads_of_group(struct workspace *workspace, const uint64_t *lists, int count,
                                struct product *product)
{
    const struct stepper *stepper = workspace->stepper;
    const size_t stride = list_words(stepper->model);
    for (int g = 0; g < GROUP; g++) {
        double scale = read_loads(&stepper->loads, workspace->pieces,
                                  lists + (size_t)MIN(g, count - 1) * stride, stepper->model->words,
                                  workspace->readings + (size_t)g * (size_t)stepper->loads.count);
        put_scale(stepper, stepper->form.lane, &product->scales, g, scale);
    }
}

#define KIND u16
#define LANE_KIND LANE_U16
#define LANE uint16_t
#include "dp/step_lanes.inc"

#define KIND f32
#define LANE_KIND LANE_F32
#define LANE float
#include "dp/step_lanes.inc"

#define KIND f64
#define LANE_KIND LANE_F64
#define LANE double
#include "dp/step_lanes.inc"

/* The strips that hold an exit of J(K). */
static void find_strips(const struct stepper *stepper, const uint64_t *list,
                        struct product *product)
{
    const int words = stepper->model->words;
    int count = 0, past = 0;
    EACH_MEMBER (j, list + LIST_LAST * (size_t)words, words) {
        struct index_range strips = stepper->footprints[j].strips;
        int first = MAX(strips.first, past);
        past = strips.first + strips.count;
        /* Four at a time: the surplus is overwritten, and most megalopolises need no second round.
         */
        int k = 0;
        do
            for (int i = 0; i < 4; i++, k++)
                product->strips[count + k] = (uint32_t)(first + k);
        while (first + k < past);
        count += past - first;
    }
    product->strip_count = count;
    product->strips_done = 0;
}

static void multiply_strips(const struct stepper *stepper, const char *matrix,
                            struct product *product, int begin, int end)
{
    const struct kernels *kernels = stepper->kernels;
    const enum lane lane = stepper->form.lane;
    const uint32_t *strips = product->strips + begin;
    if (stepper->group == 1)
        kernels->min_plus[lane](product->values, matrix, strips, end - begin, product->rows,
                                product->weights, product->row_count);
    else if (stepper->scales_moves)
        kernels->scaled_min_plus_group[lane](product->values, (size_t)stepper->strip_count, matrix,
                                             strips, end - begin, product->rows, product->weights,
                                             stepper->weight_stride, product->row_count,
                                             &product->scales);
    else
        kernels->min_plus_group[lane](product->values, (size_t)stepper->strip_count, matrix, strips,
                                      end - begin, product->rows, product->weights,
                                      stepper->weight_stride, product->row_count);
}

static void multiply(const struct stepper *stepper, struct product *products, int count)
{
    size_t panel_bytes =
        (size_t)stepper->panel_strips * (size_t)stepper->model->entry_count * STRIP_BYTES;
    const char *panel = stepper->matrix;
    for (int first = 0; first < stepper->strip_count;
         first += stepper->panel_strips, panel += panel_bytes) {
        /* Moved back, so that strips keep their numbers in the whole row. */
        const char *matrix = panel - (size_t)first * STRIP_BYTES;
        uint32_t past = (uint32_t)(first + stepper->panel_strips);
        for (struct product *product = products; product < products + count; product++) {
            int begin = product->strips_done, end = product->strip_count;
            if (past < (uint32_t)stepper->strip_count) {
                int most = MIN(end, begin + stepper->panel_strips);
                end = begin;
                for (int s = begin; s < most; s++)
                    end += product->strips[s] < past;
            }
            multiply_strips(stepper, matrix, product, begin, end);
            product->strips_done = end;
        }
    }
}

static void queue_values(struct workspace *workspace, const uint64_t *list,
                         const struct product *product, int g)
{
    const struct stepper *stepper = workspace->stepper;
    const int words = stepper->model->words;
    const size_t size = (size_t)lane_bytes(stepper->form.lane);
    const char *values =
        (const char *)product->values + (size_t)g * (size_t)stepper->strip_count * STRIP_BYTES;
    int64_t written = 0;
    EACH_MEMBER (j, list + LIST_LAST * (size_t)words, words) {
        struct index_range exits = stepper->footprints[j].exits;
        char *queue = workspace->writing[j];
        workspace->writing[j] = queue + (size_t)exits.count * size;
        PREFETCH(queue + FETCH_AHEAD);
        memcpy(queue, values + (size_t)exits.first * size, (size_t)exits.count * size);
        written += exits.count;
    }
    workspace->operations += written * product->open[g];
}

static void weigh_group(struct workspace *workspace, const uint64_t *lists, int count,
                        struct product *product)
{
    static void (*const weigh[])(struct workspace *, const uint64_t *, int,
                                 struct product *) = {weigh_u16, weigh_f32, weigh_f64};
    const struct stepper *stepper = workspace->stepper;
    const size_t stride = list_words(stepper->model);
    for (size_t w = 0; w < stride; w++) {
        uint64_t joint = 0;
        for (size_t g = 0; g < (size_t)count; g++)
            joint |= lists[g * stride + w];
        workspace->joint[w] = joint;
    }
    if (stepper->model->has_rules)
        find_closed_for_group(workspace, lists, count);
    if (stepper->loads.count > 0)
        read_loads_of_group(workspace, lists, count, product);
    weigh[stepper->form.lane](workspace, lists, count, product);
    find_strips(stepper, workspace->joint, product);
}

/* Whether the products of a tile wait for each other, as they need nothing more of the pricer. */
static bool multiplies_later(const struct stepper *stepper)
{
    return !stepper->priced || (stepper->form.has_matrix && !stepper->model->moves_vary);
}

static void weigh_priced(struct workspace *workspace, const uint64_t *list, struct product *product)
{
    const struct stepper *stepper = workspace->stepper;
    const struct model *model = stepper->model;
    mlo_step_weigh_priced(workspace, list, product);
    if (stepper->form.has_matrix)
        find_strips(stepper, list, product);
    if (multiplies_later(stepper))
        return;
    if (stepper->form.has_matrix || (model->has_move_terms && !model->asks_from))
        mlo_step_move_declared(workspace, list, product);
    else
        mlo_step_move_priced(workspace, list, product);
}

void mlo_step(struct workspace *workspace, const uint64_t *lists, int count)
{
    static void (*const step_single[])(struct workspace *, const uint64_t *,
                                       int) = {step_single_u16, step_single_f32, step_single_f64};
    const struct stepper *stepper = workspace->stepper;
    const size_t stride = list_words(stepper->model);
    if (stepper->single) {
        step_single[stepper->form.lane](workspace, lists, count);
        return;
    }
    struct product *product = workspace->products;
    for (int t = 0; t < count; t += stepper->group, product++) {
        if (stepper->group > 1)
            weigh_group(workspace, lists + (size_t)t * stride, MIN(count - t, GROUP), product);
        else
            weigh_priced(workspace, lists + (size_t)t * stride, product);
    }
    if (multiplies_later(stepper))
        multiply(stepper, workspace->products, (int)(product - workspace->products));
    product = workspace->products;
    for (int t = 0; t < count; t += stepper->group, product++)
        for (int g = 0; g < stepper->group && t + g < count; g++)
            queue_values(workspace, lists + (size_t)(t + g) * stride, product, g);
}
