#include "bound/loads/swaps.h"

#include "bound/loads/steps.h"

#define CLEARLY_LESS (1 - 1e-12) /* Far beyond rounding. */

static bool moves_ignore_tails(const struct model *model)
{
    int start = model_start_exit(model, 0);
    for (int tail = 0; tail < model->exit_count; tail++)
        for (int entry = 0; entry < model->entry_count; entry++)
            if (model->exit_owner[tail] != model->entry_owner[entry] &&
                model_move(model, tail, entry) != model_move(model, start, entry))
                return false;
    for (int s = 0; s < model->start_count; s++)
        for (int exit = 0; exit < start; exit++)
            if (model_finish(model, s, exit) != model_finish(model, s, 0))
                return false;
    return true;
}

bool mlo_swaps_apply(const struct model *model)
{
    for (int t = 0; t < model->job_terms.count; t++)
        if (model->job_terms.terms[t].load < 0)
            return false;
    return !model->calls_user && !model->has_rules && !model->has_move_terms && model->moves &&
           moves_ignore_tails(model);
}

static struct load_range *cost_at(const struct swaps *swaps, int level, int exit)
{
    return &swaps->costs[(size_t)level * (size_t)swaps->network->first_start + (size_t)exit];
}

static struct load_range find_cost(const struct swaps *swaps, int level, int exit)
{
    const struct network *network = swaps->network;
    const struct model *model = network->model;
    struct level_step step = mlo_level_step(swaps->levels, level, network->owner[exit]);
    struct load_range cost = {INFINITY, INFINITY};
    for (int i = network->jobs.first[exit]; i < network->jobs.first[exit + 1]; i++) {
        int job = network->jobs.items[i];
        double move = model_move(model, network->first_start, model->jobs[job].entry);
        cost.low = fmin(cost.low, mlo_step_least_after(swaps->levels, &step, move, job));
        cost.high = fmin(cost.high, mlo_step_most_after(swaps->levels, &step, move, job));
    }
    return cost;
}

/* The lowest level that j can leave at its least cost: for a job with a due date, that date. Any
 * order is valid, but in this one, jobs that are in time stay so. */
static int find_due(const struct swaps *swaps, int j)
{
    int exit = swaps->network->first_exit[j];
    int due = 0;
    for (int level = 1; level <= swaps->levels->top; level++)
        if (cost_at(swaps, level, exit)->low < cost_at(swaps, due, exit)->low)
            due = level;
    return due - swaps->levels->sizes[j];
}

void mlo_swaps_init(struct swaps *swaps, const struct network *network, const struct levels *levels,
                    struct arena *arena)
{
    *swaps = (struct swaps){.network = network, .levels = levels};
    swaps->costs = mlo_take_raw(arena, (size_t)levels->top + 1,
                                (size_t)network->first_start * sizeof *swaps->costs);
    swaps->due = mlo_take(arena, (size_t)network->size, sizeof *swaps->due);
    for (int level = 0; level <= levels->top; level++) {
        if (arena->failed || mlo_run_checkpoint(network->run, 30 * network->model->job_count))
            return;
        for (int exit = 0; exit < network->first_start; exit++)
            *cost_at(swaps, level, exit) = find_cost(swaps, level, exit);
    }
    for (int j = 0; j < network->size; j++)
        swaps->due[j] = find_due(swaps, j);
}

static bool is_sure(struct load_range cost)
{
    return cost.low == cost.high;
}

/* Whether its sum with another such is exact. */
static bool is_small_whole(double cost)
{
    return cost < 0x1p51 && (double)(int64_t)cost == cost;
}

bool mlo_swaps_exclude(const struct swaps *swaps, int level, int first, int second)
{
    const struct network *network = swaps->network;
    const int *sizes = swaps->levels->sizes;
    int i = network->owner[first];
    int j = network->owner[second];
    struct load_range i_first = *cost_at(swaps, level, first);
    struct load_range j_second = *cost_at(swaps, level - sizes[i], second);
    struct load_range j_first = *cost_at(swaps, level, second);
    struct load_range i_second = *cost_at(swaps, level - sizes[j], first);
    double stated = i_first.low + j_second.low;
    double swapped = j_first.high + i_second.high;
    if (swapped > stated || bits_has(network_row(network, network->ancestors, j), i))
        return false;
    if (swapped < CLEARLY_LESS * stated)
        return true;
    /* A tie must be exact, or a chain of swaps could lead back to where it began. */
    if (swaps->due[i] > swaps->due[j] || (swaps->due[i] == swaps->due[j] && i < j) ||
        !is_sure(i_first) || !is_sure(j_second) || !is_sure(j_first) || !is_sure(i_second))
        return false;
    return (i_first.low == i_second.low && j_first.low == j_second.low) ||
           (is_small_whole(i_first.low) && is_small_whole(j_second.low) &&
            is_small_whole(j_first.low) && is_small_whole(i_second.low));
}
