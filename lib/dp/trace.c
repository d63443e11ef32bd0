#include "dp/trace.h"

#include <string.h>

enum { LISTS_PER_POLL = 1 << 16 }; /* Under a millisecond of looking for one. */

/* Finds the list with these choices, and how many items of each queue come before its own. */
static bool find_list(struct recursion *recursion, const struct kept *kept, int choice_count)
{
    const uint16_t *record = kept->record;
    const int *choices = recursion->choices;
    memset(recursion->places, 0, (size_t)recursion->model->size * sizeof *recursion->places);
    for (int64_t i = 0; i < kept->count; i++, record++) {
        int same = 0;
        while (same < choice_count && record[same] == choices[same])
            same++;
        if (same == choice_count && record[same] == END_OF_LIST)
            return true;
        for (; *record != END_OF_LIST; record++)
            recursion->places[*record]++;
        if ((i + 1) % LISTS_PER_POLL == 0 && mlo_run_poll(recursion->run, 0, 0))
            break;
    }
    return false;
}

/* Sums as the step forms them. So the least is the step's value to the last bit, but for the order
 * in which terms are added. */
static void try_job(struct pricer *pricer, int job, double behind, int first_exit, int count,
                    struct best_step *best)
{
    const struct model *model = pricer->model;
    double work, entering, move;
    mlo_price_jobs(pricer, &job, 1, &work);
    mlo_price_entries(pricer, &model->jobs[job].entry, 1, &entering);
    double weight = entering + (work + behind);
    for (int x = first_exit; x < first_exit + count && weight < INFINITY; x++) {
        mlo_price_moves(pricer, &x, 1, &model->jobs[job].entry, 1, &move);
        double value = move + weight;
        if (model->exit_owner[x] < 0)
            value += model->start_cost[x - model_start_exit(model, 0)];
        if (value < best->value)
            *best = (struct best_step){value, x, job};
    }
}

struct best_step mlo_best_step(struct pricer *pricer, const double *behind, int first_exit,
                               int count)
{
    const struct model *model = pricer->model;
    struct best_step best = {INFINITY, -1, -1};
    EACH_MEMBER (j, pricer->list, model->words) {
        int past = model_may_go_next(model, j, pricer->list) ? model->first_job[j + 1] : 0;
        for (int job = model->first_job[j]; job < past; job++)
            if (behind[model->jobs[job].exit] < INFINITY && !run_stopped(pricer->run))
                try_job(pricer, job, behind[model->jobs[job].exit], first_exit, count, &best);
    }
    return best;
}

bool mlo_read_behind(struct recursion *recursion, const uint64_t *list)
{
    const struct model *model = recursion->model;
    const struct kept *kept = &recursion->kept[bits_count(list, model->words)];
    int choice_count = 0;
    EACH_MEMBER (j, list, model->words) {
        if (model_may_go_next(model, j, list))
            recursion->choices[choice_count++] = j;
    }
    if (!find_list(recursion, kept, choice_count))
        return false;
    for (int i = 0; i < choice_count; i++) {
        int j = recursion->choices[i];
        const char *values = kept->earlier + kept->queue_starts[j] +
                             (size_t)recursion->places[j] * recursion->item_bytes[j];
        for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
            recursion->behind[x] =
                lane_get(recursion->stepper.form.lane, values, (size_t)(x - model->first_exit[j]));
    }
    return true;
}

struct best_step mlo_trace_step(struct recursion *recursion, int first_exit, int count)
{
    struct best_step step = {INFINITY, -1, -1};
    if (mlo_read_behind(recursion, recursion->top)) {
        mlo_pricer_set_list(&recursion->pricer, recursion->top);
        step = mlo_best_step(&recursion->pricer, recursion->behind, first_exit, count);
    }
    /* One rank holds the list, and the others offer -1. */
    int64_t told[3] = {-1, step.exit, step.job};
    if (step.job >= 0)
        memcpy(told, &step.value, sizeof step.value);
    if (!mlo_ranks_maximum(recursion->ranks, recursion->run, told, 3) || told[2] < 0)
        return (struct best_step){INFINITY, -1, -1};
    step = (struct best_step){0, (int)told[1], (int)told[2]};
    memcpy(&step.value, told, sizeof step.value);
    return step;
}
