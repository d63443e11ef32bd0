/* One running solve: its memory, threads and limits, and why it must stop.
 *
 * A method returns MEGALO_OK when it ends or is stopped, and MEGALO_ERROR_MEMORY when an allocation
 * gave NULL; megalo_solve tells the limit from a failed allocator. Every other error, such as a
 * failed callback, is recorded here and stops the run. */
#ifndef MLO_BASE_RUN_H
#define MLO_BASE_RUN_H

#include "base/failure.h"
#include "base/pool.h"
#include "megalo/solution.h"

#define REPORT_SECONDS 0.05 /* Between progress reports: soon enough for Ctrl-C. */

struct run {
    struct memory *memory;
    struct pool *pool; /* NULL with one worker. */
    int workers;
    const struct kernels *kernels;
    bool wide_lanes; /* The full recursion must use doubles. */

    double started, deadline; /* On mlo_now(); the deadline may be infinite. */
    double work_limit;        /* May be infinite. */
    const struct shared *cancel;
    struct shared work;
    struct shared stop;  /* A megalo_stop; the first reason stays. */
    struct shared error; /* A megalo_error; whoever sets it first writes `failure`. */
    struct failure failure;

    /* The rest belongs to the calling thread. */
    void (*report)(void *context);
    void *report_context;
    double next_report;
    const char *phase;
    double progress; /* 0 to 1, for a method that knows better than the limits do. */
    double lists, positions, operations;
};

/* One worker, no limits, no kernels. */
void mlo_run_init(struct run *run, struct memory *memory);

/* Counts `work` (about a nanosecond each), looks at the clock and the cancel token, and says
 * whether to stop. Costs some 40 ns; call it every millisecond or sooner. On worker 0 it also
 * reports progress. It ignores the work limit, because threads would see that at different places
 * from one run to the next. */
bool mlo_run_poll(struct run *run, int worker, int64_t work);

/* As mlo_run_poll, with the work limit. For the calling thread, while no other worker runs. */
bool mlo_run_checkpoint(struct run *run, int64_t work);

static inline double run_work(const struct run *run)
{
    return (double)shared_get(&run->work);
}

static inline bool run_stopped(const struct run *run)
{
    return shared_get(&run->stop) != MEGALO_STOP_NONE;
}

static inline bool run_failed(const struct run *run)
{
    return shared_get(&run->error) != MEGALO_OK;
}

void mlo_run_stop(struct run *run, megalo_stop reason);

/* Writes in `failure` which limit stopped the run, if one did. While no other worker runs. */
void mlo_run_explain_stop(struct run *run);

/* Records the first error, from any thread, and stops the run. */
void mlo_run_fail(struct run *run, megalo_error code, const struct failure *failure);

/* Runs the task on `workers` workers at once: 1 to run->workers. */
void mlo_run_parallel(struct run *run, int workers, task_fn task, void *context);

/* A part of the run's budget, given to one phase. It ends with its time or its work. */
struct slice {
    double started, seconds; /* Infinite when only work counts, and the reverse. */
    double first_work, work;
};

/* `fraction` of the time and the work that are left. Without any limit it is endless. */
struct slice mlo_slice_of(const struct run *run, double fraction);

/* The part used, 0 to 1 and beyond. For repeatable runs, ask only while no other worker runs. */
double mlo_slice_used(const struct run *run, const struct slice *slice);

#endif
