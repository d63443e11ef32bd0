#include "bound/fixed/far.h"

#include "kernel/kernel.h"

static int strip_count(const struct network *network)
{
    return (int)(network->stride * sizeof(double) / STRIP_BYTES);
}

void mlo_far_init(struct far *far, const struct relaxation *relaxation, struct arena *arena)
{
    const struct network *network = &relaxation->network;
    size_t scratch = (size_t)network->run->workers * network->stride;
    *far = (struct far){.relaxation = relaxation};
    far->best =
        mlo_take(arena, network->stride << relaxation->states.landmark_count, sizeof(double));
    far->strips = mlo_take(arena, (size_t)strip_count(network), sizeof(uint32_t));
    far->rows = mlo_take_raw(arena, scratch, sizeof(uint32_t));
    far->weights = mlo_take_raw(arena, GROUP * scratch, sizeof(double));
    for (int s = 0; s < strip_count(network) && !arena->failed; s++)
        far->strips[s] = (uint32_t)s;
}

/* Lists the heads that have a value under any of `count` sets of landmarks from `first`. */
static int gather(const struct far *far, int first, int count, uint32_t *rows, double *weights)
{
    const struct network *network = &far->relaxation->network;
    int row_count = 0;
    for (int head = 0; head < network->exits; head++) {
        bool finite = false;
        for (int k = 0; k < count; k++) {
            double value = far->values[states_landing(&far->relaxation->states, first + k, head)];
            weights[(size_t)k * network->stride + (size_t)row_count] = value;
            finite |= value < INFINITY;
        }
        rows[row_count] = (uint32_t)(head * strip_count(network));
        row_count += finite;
    }
    return row_count;
}

/* Each worker has its own tails, and so its own part of the prices in its cache. */
static void multiply(void *context, int worker)
{
    const struct far *far = context;
    const struct relaxation *relaxation = far->relaxation;
    const struct network *network = &relaxation->network;
    const struct kernels *kernels = network->run->kernels;
    uint32_t *rows = far->rows + (size_t)worker * network->stride;
    double *weights = far->weights + (size_t)worker * GROUP * network->stride;
    int strips = strip_count(network);
    int first = strips * worker / far->workers;
    int own = strips * (worker + 1) / far->workers - first;
    int sets = 1 << relaxation->states.landmark_count;
    int group = sets < GROUP ? 1 : GROUP;
    for (int set = 0; set < sets; set += group) {
        double *best = far->best + (size_t)set * network->stride;
        int count = gather(far, set, group, rows, weights);
        if (group == 1)
            kernels->min_plus[LANE_F64](best, relaxation->far_prices, far->strips + first, own,
                                        rows, weights, count);
        else
            kernels->min_plus_group[LANE_F64](best, (size_t)strips, relaxation->far_prices,
                                              far->strips + first, own, rows, weights,
                                              network->stride, count);
        if (mlo_run_poll(network->run, worker, (int64_t)own * count * (group == 1 ? 4 : 6) / 3))
            return;
    }
}

void mlo_far_value(struct far *far, const double *values)
{
    const struct network *network = &far->relaxation->network;
    int64_t cells = (int64_t)network->exits * network->exits;
    far->values = values;
    far->workers = workers_for(network, (cells << far->relaxation->states.landmark_count) / 6);
    mlo_run_parallel(network->run, far->workers, multiply, far);
}
