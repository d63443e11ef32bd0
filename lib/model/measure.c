#include "model/measure.h"

#include "base/system.h"
#include "model/pricer.h"

enum {
    TRIALS = 9,     /* The middle one counts, so that a pause of the process does not. */
    MOST_EXITS = 4, /* With the next, enough to spread what a batch call costs by itself. */
    MOST_STEPS = 64,
};
#define MOST_PART 0.01 /* Of the time that is left. */

/* Nanoseconds for each answer about the steps that may follow step `done` - 1 of the model's own
 * order, which keeps to the pairs. */
static double time_answers(struct pricer *pricer, int done)
{
    const struct model *model = pricer->model;
    int exits[MOST_EXITS], entries[MOST_STEPS], jobs[MOST_STEPS], exit_count = 0, count = 0;
    int first = model->first_exit[done > 0 ? done - 1 : model->size];
    int past = done > 0 ? model->first_exit[done] : model->exit_count;
    for (int x = first; x < past && exit_count < MOST_EXITS; x++)
        exits[exit_count++] = x;
    for (int e = model->first_entry[done]; e < model->entry_count && count < MOST_STEPS; e++)
        if (model_may_go_next(model, model->entry_owner[e], pricer->list)) {
            jobs[count] = model->entry_first_job[e];
            entries[count++] = e;
        }
    double costs[MOST_EXITS * MOST_STEPS], started = mlo_now();
    int64_t before = pricer->answer_count;
    mlo_price_entries(pricer, entries, count, costs);
    mlo_price_jobs(pricer, jobs, count, costs);
    if (model->asks_from || model->asks_move_terms)
        mlo_price_moves(pricer, exits, exit_count, entries, count, costs);
    return 1e9 * (mlo_now() - started) / fmax((double)(pricer->answer_count - before), 1);
}

megalo_error mlo_measure_callbacks(struct model *model)
{
    struct run *run = model->run;
    if (!model->calls_user || model->size == 0 || run->deadline == INFINITY ||
        run->work_limit < INFINITY)
        return MEGALO_OK;
    struct arena arena = arena_on(run->memory);
    struct pricer pricer;
    mlo_pricer_init(&pricer, model, run, 0, &arena);
    bool failed = arena.failed;
    double times[TRIALS], now = mlo_now(), until = now + MOST_PART * (run->deadline - now);
    int count = 0;
    if (!failed)
        mlo_pricer_fill_list(&pricer);
    for (int done = 0; !failed && count < TRIALS && !run_stopped(run) && mlo_now() < until;) {
        /* Most lists are of about half the size. */
        for (; done < model->size * (TRIALS + count) / (3 * TRIALS); done++)
            pricer_remove(&pricer, done);
        double time = time_answers(&pricer, done);
        int at = count++;
        for (; at > 0 && times[at - 1] > time; at--)
            times[at] = times[at - 1];
        times[at] = time;
    }
    if (count > 0)
        model->answer_work = fmax(times[(count - 1) / 2], WORK_PER_ANSWER);
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : (megalo_error)shared_get(&run->error);
}
