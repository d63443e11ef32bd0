#include "search/rig.h"

#include "search/construct.h"
#include "search/list_costs.h"
#include "search/neighbours.h"

struct sequence new_sequence(struct rig *rig)
{
    return (struct sequence){.jobs = mlo_take(&rig->arena, (size_t)rig->model.size, sizeof(int))};
}

bool set_up_problem(struct rig *rig, megalo_problem *problem, uint64_t seed, bool tabulate)
{
    *rig = (struct rig){.problem = problem};
    mlo_memory_init(&rig->memory, NULL);
    mlo_run_init(&rig->run, &rig->memory);
    rig->arena = rig->tables.arena = arena_on(&rig->memory);
    assert_ok(mlo_model_build(&rig->model, rig->problem, &rig->run, tabulate));
    if (rig->model.size < 2)
        return false;
    struct hilbert hilbert = {0};
    if (rig->model.coordinates)
        assert_ok(mlo_hilbert_build(&hilbert, &rig->model, &rig->run, &rig->arena));
    struct first_route attempt = {.route = new_sequence(rig)};
    assert_ok(mlo_construct(&rig->model, &rig->run, &hilbert, CONSTRUCT_NEAREST, &attempt));
    enum pricing_kind pricing;
    assert_ok(mlo_choose_pricing(&rig->model, &rig->run, &attempt.route, &pricing));
    assert_ok(mlo_search_tables_build(&rig->tables, &rig->model, &rig->run, &attempt, pricing));
    assert_ok(mlo_neighbours_build(&rig->tables, &hilbert));
    mlo_annealer_init(&rig->annealer, &rig->tables, 0, seed, &rig->arena);
    mlo_pricer_init(&rig->pricer, &rig->model, &rig->run, 0, &rig->arena);
    assert_false(rig->arena.failed);
    rig->route = attempt.route;
    rig->step = attempt.dearest > 0 ? attempt.dearest : 1;
    return true;
}

bool set_up(struct rig *rig, struct sample *sample, bool tabulate)
{
    bool usable = set_up_problem(rig, sample_problem(sample), sample->seed, tabulate);
    rig->sample = sample;
    return usable;
}

void tear_down(struct rig *rig)
{
    mlo_arena_release(&rig->arena);
    mlo_arena_release(&rig->tables.arena);
    mlo_model_release(&rig->model);
    assert_int_equal(shared_get(&rig->memory.used), 0);
    megalo_problem_free(rig->problem);
    if (rig->sample)
        sample_free(rig->sample);
}

void assert_obeys_pairs(struct rig *rig, const struct sequence *route)
{
    mlo_pricer_fill_list(&rig->pricer);
    for (int i = 0; i < rig->model.size; i++) {
        int j = model_job_owner(&rig->model, route->jobs[i]);
        assert_true(bits_has(rig->pricer.list, j));
        assert_true(model_may_go_next(&rig->model, j, rig->pricer.list));
        pricer_remove(&rig->pricer, j);
    }
}
