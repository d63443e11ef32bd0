/* One step of the trace: the paper's formulas (9) and (10). */
#include "dp/recursion.h"

#include <string.h>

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
        if (i % 65536 == 65535 && mlo_run_poll(recursion->run, 0, 0))
            break;
    }
    return false;
}

/* Sums as the step forms them, so that the least of them is the step's value to the last bit. */
static void try_job(struct recursion *recursion, int job, double behind, int first_exit, int count,
                    struct best_step *best)
{
    const struct model *model = recursion->model;
    struct pricer *pricer = &recursion->pricer;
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

static struct best_step choose_here(struct recursion *recursion, int first_exit, int count)
{
    const struct model *model = recursion->model;
    const struct kept *kept = &recursion->kept[bits_count(recursion->top, model->words)];
    struct best_step best = {INFINITY, -1, -1};
    int choice_count = 0;
    EACH_MEMBER (j, recursion->top, model->words) {
        if (model_may_go_next(model, j, recursion->top))
            recursion->choices[choice_count++] = j;
    }
    if (!find_list(recursion, kept, choice_count))
        return best;

    mlo_pricer_set_list(&recursion->pricer, recursion->top);
    for (int i = 0; i < choice_count; i++) {
        int j = recursion->choices[i];
        const char *values = kept->earlier + kept->queue_starts[j] +
                             (size_t)recursion->places[j] * recursion->item_bytes[j];
        for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++) {
            double behind = lane_get(recursion->stepper.form.lane, values,
                                     (size_t)(model->jobs[job].exit - model->first_exit[j]));
            if (behind < INFINITY && !run_stopped(recursion->run))
                try_job(recursion, job, behind, first_exit, count, &best);
        }
    }
    return best;
}

struct best_step mlo_recursion_choose(struct recursion *recursion, int first_exit, int count)
{
    struct best_step choice = choose_here(recursion, first_exit, count);
    /* One rank holds the list, and the others offer -1. */
    int64_t told[3] = {-1, choice.exit, choice.job};
    if (choice.job >= 0)
        memcpy(told, &choice.value, sizeof choice.value);
    if (!mlo_ranks_maximum(recursion->ranks, recursion->run, told, 3) || told[2] < 0)
        return (struct best_step){INFINITY, -1, -1};
    choice = (struct best_step){0, (int)told[1], (int)told[2]};
    memcpy(&choice.value, told, sizeof choice.value);
    return choice;
}
