/* Checks a caller's route, and says what is wrong with it. */
#include "model/route.h"

struct walk {
    struct pricer *pricer;
    const struct model *model;
    int *place; /* The model's number plus one, by the caller's; 0 if it is done. */
    int exit;
    struct failure failure;
};

#define FAULT(walk, ...) FAIL(&(walk)->failure, MEGALO_ERROR_ROUTE, __VA_ARGS__)

static struct label label_of(const struct walk *walk, int j)
{
    return mlo_label(walk->model->problem, walk->model->megalopolis_id[j]);
}

static megalo_error check_order(struct walk *walk, int id)
{
    const struct model *model = walk->model;
    if (id >= model->problem->megalopolis_count)
        return FAULT(walk, "there is no megalopolis %d", id);
    int j = walk->place[id] - 1;
    if (j < 0)
        return FAULT(walk, "%s is visited, but was already done",
                     mlo_label(model->problem, id).text);
    if (!bits_has(walk->pricer->list, j))
        return FAULT(walk, "%s is visited twice", label_of(walk, j).text);
    for (int p = model->predecessors.first[j]; p < model->predecessors.first[j + 1]; p++)
        if (bits_has(walk->pricer->list, model->predecessors.items[p]))
            return FAULT(walk, "%s must come before %s",
                         label_of(walk, model->predecessors.items[p]).text, label_of(walk, j).text);
    return MEGALO_OK;
}

/* Reads the stated rules, since the model has folded some of them into its jobs. */
static megalo_error name_obstacle(struct walk *walk, struct step step, int job)
{
    const megalo_problem *problem = walk->model->problem;
    struct label label = mlo_label(problem, step.megalopolis);
    for (int rule = 0; rule < 2; rule++)
        for (int i = 0; i < problem->rules[rule].count; i++) {
            struct link link = problem->rules[rule].items[i];
            bool remains =
                walk->place[link.to] && bits_has(walk->pricer->list, walk->place[link.to] - 1);
            if (link.from == step.entry && remains == (rule == MEGALO_CLOSED_WHILE_REMAINS))
                return FAULT(walk, "point %d of %s is closed %s %s %s", step.entry, label.text,
                             remains ? "while" : "once", mlo_label(problem, link.to).text,
                             remains ? "remains" : "is done");
        }
    double cost;
    mlo_price_jobs(walk->pricer, &job, 1, &cost);
    if (cost == INFINITY)
        return FAULT(walk, "the job of %s from point %d to point %d is forbidden", label.text,
                     step.entry, step.exit);
    return FAULT(walk, "the move from point %d to point %d of %s is forbidden",
                 walk->model->exit_point[walk->exit], step.entry, label.text);
}

static megalo_error take_step(struct walk *walk, struct step step, int *found)
{
    const struct model *model = walk->model;
    megalo_error error = check_order(walk, step.megalopolis);
    if (error)
        return error;
    int j = walk->place[step.megalopolis] - 1, job = model->first_job[j];
    while (job < model->first_job[j + 1] &&
           (model->entry_point[model->jobs[job].entry] != step.entry ||
            model->exit_point[model->jobs[job].exit] != step.exit))
        job++;
    if (job == model->first_job[j + 1])
        return FAULT(walk, "%s has no job from point %d to point %d", label_of(walk, j).text,
                     step.entry, step.exit);
    if (mlo_price_step(walk->pricer, walk->exit, job) == INFINITY)
        return name_obstacle(walk, step, job);
    *found = job;
    walk->exit = model->jobs[job].exit;
    pricer_remove(walk->pricer, j);
    return MEGALO_OK;
}

static megalo_error follow(struct walk *walk, const megalo_route *route, int *start, int *jobs)
{
    const struct model *model = walk->model;
    if (route->start < 0)
        return FAULT(walk, "the route has no start");
    int s = 0;
    while (s < model->start_count && model->exit_point[model_start_exit(model, s)] != route->start)
        s++;
    if (s == model->start_count || model->start_cost[s] == INFINITY)
        return FAULT(walk, "routes cannot start at point %d", route->start);
    *start = s;
    walk->exit = model_start_exit(model, s);

    mlo_pricer_fill_list(walk->pricer);
    for (int step = 0; step < route->length; step++) {
        /* A step beyond model->size repeats a megalopolis, and fails before it is stored. */
        megalo_error error = take_step(walk, route->steps[step], jobs + step);
        if (error)
            return error;
    }
    for (int j = 0; j < model->size; j++)
        if (bits_has(walk->pricer->list, j))
            return FAULT(walk, "%s is not visited", label_of(walk, j).text);
    if (model_finish(model, s, walk->exit) == INFINITY)
        return FAULT(walk, "finishing from point %d is forbidden", model->exit_point[walk->exit]);
    return MEGALO_OK;
}

megalo_error mlo_route_to_jobs(const megalo_route *route, struct pricer *pricer, int *start,
                               int *jobs)
{
    struct run *run = pricer->run;
    struct walk walk = {.pricer = pricer, .model = pricer->model};
    walk.place =
        mlo_alloc(run->memory, (size_t)walk.model->problem->megalopolis_count, sizeof(int));
    if (!walk.place)
        return MEGALO_ERROR_MEMORY;
    for (int j = 0; j < walk.model->size; j++)
        walk.place[walk.model->megalopolis_id[j]] = j + 1;
    megalo_error error = follow(&walk, route, start, jobs);
    if (error)
        mlo_run_fail(run, error, &walk.failure); /* A callback that failed first keeps its error. */
    mlo_free(run->memory, walk.place);
    return (megalo_error)shared_get(&run->error);
}

static megalo_error evaluate(const megalo_route *route, struct model *model, double *cost)
{
    struct pricer pricer;
    mlo_pricer_init(&pricer, model, model->run, 0, &model->arena);
    int *jobs = mlo_take(&model->arena, (size_t)model->size, sizeof *jobs);
    if (model->arena.failed)
        return MEGALO_ERROR_MEMORY;
    int start = 0;
    megalo_error error = mlo_route_to_jobs(route, &pricer, &start, jobs);
    if (error || !cost)
        return error;
    double total = model->problem->objective == MEGALO_OBJECTIVE_BOTTLENECK
                       ? mlo_price_dearest(&pricer, start, jobs)
                       : mlo_price_route(&pricer, start, jobs);
    if (!run_failed(model->run))
        *cost = total;
    return (megalo_error)shared_get(&model->run->error);
}

megalo_error megalo_route_evaluate(megalo_route *route, const megalo_problem *problem, double *cost)
{
    if (!route)
        return MEGALO_ERROR_ARGUMENT;
    if (!problem)
        return FAIL(&route->failure, MEGALO_ERROR_ARGUMENT, "the problem is NULL");
    struct run run;
    mlo_run_init(&run, &route->memory);
    struct model model;
    megalo_error error = mlo_model_build(&model, problem, &run, false);
    if (!error)
        error = evaluate(route, &model, cost);
    mlo_model_release(&model);
    if (error == MEGALO_ERROR_MEMORY)
        return FAIL_MEMORY(&route->failure);
    if (error)
        route->failure = run.failure;
    return error;
}
