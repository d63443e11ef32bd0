#include "rig.h"

#include "kernel/kernel.h"

#include <stdlib.h>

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

static struct comb_part random_part(int teeth, int handles, struct random *random)
{
    int depth = random_below(random, handles + 1);
    return (struct comb_part){(unsigned char)depth, (unsigned char)random_below(random, teeth + 1)};
}

bool add_random_comb(struct combs *combs, int teeth, int handles, struct random *random)
{
    const struct network *network = combs->network;
    struct comb_part *parts = must_allocate((size_t)network->exits, sizeof *parts);
    int first = random_below(random, network->size + 1);
    for (int i = 0; i <= network->size; i++) {
        int j = (first + i) % (network->size + 1);
        bool needed = i < teeth * (handles + 1);
        struct comb_part part =
            needed ? (struct comb_part){(unsigned char)(i / teeth), (unsigned char)(1 + i % teeth)}
                   : random_part(teeth, handles, random);
        for (int x = network->first_exit[j]; x < network->first_exit[j + 1]; x++)
            parts[x] = needed || j == network->size ? part : random_part(teeth, handles, random);
    }
    bool kept = mlo_combs_add(combs, parts);
    free(parts);
    return kept;
}
