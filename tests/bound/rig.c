#include "rig.h"

#include "kernel/kernel.h"

void rig_start(struct rig *rig, const struct sample *sample, int workers, bool tabulate)
{
    rig->problem = sample_problem(sample);
    mlo_memory_init(&rig->memory, NULL);
    mlo_run_init(&rig->run, &rig->memory);
    rig->run.kernels = mlo_kernels((enum instructions)(sample->seed % INSTRUCTIONS_KINDS));
    if (!rig->run.kernels)
        rig->run.kernels = mlo_kernels(INSTRUCTIONS_AUTO);
    rig->run.workers = workers;
    if (workers > 1)
        assert_ok(mlo_pool_start(&rig->memory, workers, &rig->run.pool));
    assert_ok(mlo_model_build(&rig->model, rig->problem, &rig->run, tabulate));
    mlo_incumbent_init(&rig->best, &rig->model, &rig->run, &rig->model.arena);
    assert_false(rig->model.arena.failed);
}

void rig_stop(struct rig *rig)
{
    mlo_pool_stop(rig->run.pool);
    mlo_model_release(&rig->model);
    megalo_problem_free(rig->problem);
    assert_int_equal(shared_get(&rig->memory.used), 0);
}

double full_optimum(const megalo_problem *problem)
{
    megalo_solution *solution = solved(problem, options_of("method=full threads=1"));
    assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_FINISHED);
    double cost = megalo_solution_cost(solution);
    megalo_solution_free(solution);
    return cost;
}
