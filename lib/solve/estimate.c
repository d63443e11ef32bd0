#include "dp/full.h"
#include "megalo/solve.h"
#include "solve/options.h"

#define ESTIMATE_EFFORT 1e9       /* A second: here the count is all that the caller waits for. */
#define POOL_BYTES_PER_WORKER 128 /* A solve has started its threads; an estimate has not. */

struct megalo_estimate {
    struct memory memory;
    struct failure failure;
    struct full_size size;
};

megalo_estimate *megalo_estimate_new(const megalo_allocator *allocator)
{
    return mlo_handle_new(allocator, sizeof(megalo_estimate));
}

void megalo_estimate_free(megalo_estimate *estimate)
{
    mlo_handle_free(estimate);
}

const char *megalo_estimate_message(const megalo_estimate *estimate)
{
    return estimate ? estimate->failure.text : "";
}

static megalo_error measure(struct model *model, struct run *run, struct full_size *size)
{
    struct incumbent none;
    mlo_incumbent_init(&none, model, run, &model->arena);
    if (model->arena.failed)
        return MEGALO_ERROR_MEMORY;
    return mlo_full_measure(model, run, &none, fmin(ESTIMATE_EFFORT, run->work_limit), size);
}

megalo_error megalo_estimate_compute(megalo_estimate *estimate, const megalo_problem *problem,
                                     const megalo_options *options)
{
    if (!estimate)
        return MEGALO_ERROR_ARGUMENT;
    if (!problem)
        return FAIL(&estimate->failure, MEGALO_ERROR_ARGUMENT, "the problem is NULL");
    struct memory memory;
    struct run run;
    mlo_memory_init(&memory, &estimate->memory.allocator);
    mlo_options_start_run(options, &memory, &run);
    run.workers = (int)mlo_option(options, OPTION_THREADS); /* Only to size their scratch. */

    struct model model;
    struct full_size size = {0};
    megalo_error error = mlo_model_build(&model, problem, &run, true);
    if (!error)
        error = measure(&model, &run, &size);
    mlo_model_release(&model);
    if (run_failed(&run)) {
        estimate->failure = run.failure;
        return (megalo_error)shared_get(&run.error);
    }
    if (error && shared_get(&memory.failed))
        return FAIL_MEMORY(&estimate->failure);
    size.bytes += POOL_BYTES_PER_WORKER * (run.workers + 4.0);
    estimate->size = error ? (struct full_size){.bytes = (double)memory.limit} : size;
    return MEGALO_OK;
}

bool megalo_estimate_is_complete(const megalo_estimate *estimate)
{
    return estimate && estimate->size.complete;
}

double megalo_estimate_lists(const megalo_estimate *estimate)
{
    return estimate ? estimate->size.lists : NAN;
}

double megalo_estimate_positions(const megalo_estimate *estimate)
{
    return estimate ? estimate->size.positions : NAN;
}

double megalo_estimate_memory(const megalo_estimate *estimate)
{
    return estimate ? estimate->size.bytes : NAN;
}
