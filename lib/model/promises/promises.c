#include "model/promises/promises.h"

#include "base/number.h"
#include "model/promises/probe.h"

enum { SHAPES = MEGALO_BY_SIZE | MEGALO_ADDITIVE };

#define PROMISES(callback) (IS_SET(callback) && ((callback).flags & SHAPES))

bool mlo_has_promises(const megalo_problem *problem)
{
    return PROMISES(problem->move_surcharge) || PROMISES(problem->constraint) ||
           PROMISES(problem->job_surcharge);
}

static void convert(struct model *model, enum promiser promiser, uint32_t flags, bool *asks,
                    struct term_maker *jobs, struct term_maker *moves)
{
    if (!*asks || !(flags & SHAPES) || model->size == 0 || jobs->error || moves->error)
        return;
    bool of_moves = promiser != PROMISER_JOB_SURCHARGE && !(flags & MEGALO_IGNORES_FROM);
    struct term_maker *maker = of_moves ? moves : jobs;
    const int *places = maker->places;
    size_t term_count = maker->count;
    maker->places = NULL; /* These terms are in the model's numbers. */
    struct probe probe;
    bool converted =
        mlo_probe_init(&probe, model, promiser, of_moves, maker) &&
        (flags & MEGALO_BY_SIZE ? mlo_convert_by_size(&probe) : mlo_convert_additive(&probe));
    mlo_arena_release(&probe.arena);
    maker->places = places;
    maker->count = converted ? maker->count : term_count;
    *asks = !converted;
}

/* The move surcharge goes first, as it alone may give the load a rate, and so a base and a sign. */
void mlo_convert_promises(struct model *model, struct term_maker *jobs, struct term_maker *moves)
{
    const megalo_problem *problem = model->problem;
    convert(model, PROMISER_MOVE_SURCHARGE, problem->move_surcharge.flags,
            &model->asks_move_surcharge, jobs, moves);
    convert(model, PROMISER_CONSTRAINT, problem->constraint.flags, &model->asks_constraint, jobs,
            moves);
    convert(model, PROMISER_JOB_SURCHARGE, problem->job_surcharge.flags, &model->asks_job_surcharge,
            jobs, moves);
}

bool mlo_model_is_converted(const struct model *model)
{
    const megalo_problem *problem = model->problem;
    return model->asks_move_surcharge != IS_SET(problem->move_surcharge) ||
           model->asks_constraint != IS_SET(problem->constraint) ||
           model->asks_job_surcharge != IS_SET(problem->job_surcharge);
}

static void refuse_step(const struct pricer *pricer, int exit, int job, double cost,
                        double promised)
{
    const struct model *model = pricer->model;
    struct failure failure;
    mlo_say(&failure,
            "a callback breaks its promise on the move from point %d to point %d, or the job from "
            "there to point %d: under a list of %d they cost %s, where its other answers imply %s",
            model->exit_point[exit], model->entry_point[model->jobs[job].entry],
            model->exit_point[model->jobs[job].exit], bits_count(pricer->list, model->words),
            mlo_number(cost).text, mlo_number(promised).text);
    mlo_run_fail(pricer->run, MEGALO_ERROR_CALLBACK, &failure);
}

double mlo_check_promises(struct pricer *pricer, struct pricer *literal, int start, const int *jobs)
{
    const struct model *model = pricer->model;
    mlo_pricer_fill_list(pricer);
    mlo_pricer_fill_list(literal);
    double total = model->start_cost[start];
    int exit = model_start_exit(model, start);
    for (int step = 0; step < model->size && !run_failed(pricer->run); step++) {
        double promised = mlo_price_step(pricer, exit, jobs[step]);
        double cost = mlo_price_step(literal, exit, jobs[step]);
        /* Two surcharges may each be out by the slack. */
        if (!answers_agree(cost, promised, 1e-10 * promised + 2 * model->promise_slack))
            refuse_step(pricer, exit, jobs[step], cost, promised);
        total += cost;
        exit = model->jobs[jobs[step]].exit;
        pricer_remove(pricer, model_job_owner(model, jobs[step]));
        pricer_remove(literal, model_job_owner(model, jobs[step]));
    }
    return total + model_finish(model, start, exit);
}
