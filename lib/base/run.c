#include "base/run.h"

#include "base/number.h"
#include "base/system.h"

#include <math.h>

void mlo_run_init(struct run *run, struct memory *memory)
{
    *run = (struct run){.memory = memory,
                        .workers = 1,
                        .started = mlo_now(),
                        .deadline = INFINITY,
                        .work_limit = INFINITY,
                        .phase = ""};
}

void mlo_run_stop(struct run *run, megalo_stop reason)
{
    (void)shared_replace(&run->stop, MEGALO_STOP_NONE, reason);
}

void mlo_run_explain_stop(struct run *run)
{
    megalo_stop stop = run_failed(run) ? MEGALO_STOP_ERROR : (megalo_stop)shared_get(&run->stop);
    if (stop == MEGALO_STOP_TIME)
        mlo_say(&run->failure, "the time limit of %s s was reached",
                mlo_number_short(run->deadline - run->started, 6).text);
    else if (stop == MEGALO_STOP_WORK)
        mlo_say(&run->failure, "the work limit of %s was reached",
                mlo_number(run->work_limit).text);
    else if (stop == MEGALO_STOP_CANCELLED)
        mlo_say(&run->failure, "the solve was cancelled");
    else if (stop == MEGALO_STOP_MEMORY && !run->failure.text[0])
        mlo_say(&run->failure, "the memory limit of %s was reached",
                mlo_number_bytes((double)run->memory->limit).text);
}

void mlo_run_fail(struct run *run, megalo_error code, const struct failure *failure)
{
    if (shared_replace(&run->error, MEGALO_OK, code))
        run->failure = *failure;
    mlo_run_stop(run, MEGALO_STOP_ERROR);
}

bool mlo_run_poll(struct run *run, int worker, int64_t work)
{
    shared_add(&run->work, work);
    if (run_stopped(run))
        return true;
    double now = mlo_now();
    if (worker == 0 && run->report && now >= run->next_report) {
        run->next_report = now + REPORT_SECONDS;
        run->report(run->report_context);
    }
    if (run->cancel && shared_get(run->cancel))
        mlo_run_stop(run, MEGALO_STOP_CANCELLED);
    else if (now >= run->deadline)
        mlo_run_stop(run, MEGALO_STOP_TIME);
    return run_stopped(run);
}

bool mlo_run_checkpoint(struct run *run, int64_t work)
{
    if (!mlo_run_poll(run, 0, work) && run_work(run) >= run->work_limit)
        mlo_run_stop(run, MEGALO_STOP_WORK);
    return run_stopped(run);
}

void mlo_run_parallel(struct run *run, int workers, task_fn task, void *context)
{
    if (workers > 1)
        mlo_pool_run(run->pool, workers, task, context);
    else
        task(context, 0);
}

struct slice mlo_slice_of(const struct run *run, double fraction)
{
    double now = mlo_now(), work = run_work(run);
    if (!(fraction > 0))
        return (struct slice){now, 0, work, 0};
    return (struct slice){now, fraction * fmax(run->deadline - now, 0), work,
                          fraction * fmax(run->work_limit - work, 0)};
}

double mlo_slice_used(const struct run *run, const struct slice *slice)
{
    if (slice->seconds <= 0 || slice->work <= 0)
        return 1;
    return fmax((mlo_now() - slice->started) / slice->seconds,
                (run_work(run) - slice->first_work) / slice->work);
}
