/* Solving a prepared plan, and putting the solver's outcome in terms of machine time. */
#include "megalo/solve.h"
#include "base/system.h"
#include "sheet/plan/prepare.h"

#include <string.h>

struct plan_solve {
    megalo_plan *plan;
    megalo_options *options; /* The caller's, with what is left of the limits. */
    megalo_route *route;     /* The first order. */
    bool route_is_valid;
    double route_cost; /* Infinity unless it had to be evaluated. */
    int *order;        /* Candidates. */
    bool *done;        /* By track. */
};

/* Where a plan with the fewest breaches may have them. */
enum breach_places { IN_KNOTS, WHERE_STUCK, ANYWHERE };

static megalo_error add_twins(megalo_plan *plan, enum breach_places places)
{
    struct prepared_plan *prepared = &plan->prepared;
    for (int t = 0; t < prepared->geometry.track_count; t++) {
        struct track *track = &prepared->geometry.tracks[t];
        bool needed = places == ANYWHERE || is_in_knot(&prepared->rules, t) ||
                      (places == WHERE_STUCK && track->may_breach);
        if (needed && mlo_plan_add_twins(prepared, track))
            return FAIL_MEMORY(&plan->failure);
    }
    return MEGALO_OK;
}

/* Turns the first order into a route, and gives the number of its breaches, or -1. */
static int build_first_route(struct plan_solve *attempt)
{
    const struct prepared_plan *prepared = &attempt->plan->prepared;
    int breaches = 0;
    megalo_error error = megalo_route_begin(attempt->route, 0);
    for (int step = 0; step < prepared->geometry.track_count && !error; step++) {
        const struct candidate *candidate =
            &prepared->choices.candidates[prepared->routing.first_order[step]];
        int own = mlo_count_breaches(prepared, candidate, attempt->done);
        breaches += own;
        attempt->done[candidate->track] = true;
        error = megalo_route_append(
            attempt->route, candidate->track,
            own > 0 && candidate->twin >= 0 ? candidate->twin : candidate->entry, candidate->exit);
    }
    return error ? -1 : breaches;
}

/* Twins double the entries and weaken the bound, so they get their jobs only where the plan with
 * the fewest breaches may need them. What the caller has added can make that anywhere. */
static megalo_error offer_first_route(struct plan_solve *attempt)
{
    megalo_plan *plan = attempt->plan;
    struct prepared_plan *prepared = &plan->prepared;
    int breaches = build_first_route(attempt);
    if (breaches < 0)
        return FAIL_MEMORY(&plan->failure);
    enum breach_places places = breaches == prepared->rules.knot_count ? IN_KNOTS : WHERE_STUCK;
    if (prepared->routing.changed || prepared->routing.narrowed ||
        prepared->choices.pair_count > 0 || (prepared->set.one_part != 0 && places != IN_KNOTS))
        places = ANYWHERE;
    megalo_error error = breaches > 0 ? add_twins(plan, places) : MEGALO_OK;
    if (error)
        return error;

    if (prepared->routing.changed || prepared->choices.pair_count > 0 ||
        mlo_plan_starts_roughly(prepared) || (breaches > 0 && prepared->set.strict != 0))
        error =
            megalo_route_evaluate(attempt->route, prepared->routing.problem, &attempt->route_cost);
    if (error == MEGALO_ERROR_ROUTE)
        return add_twins(plan, ANYWHERE);
    if (error)
        return FAIL(&plan->failure, error, "%s", megalo_route_message(attempt->route));
    attempt->route_is_valid = true;
    if (!megalo_options_route(attempt->options) &&
        megalo_options_set_route(attempt->options, attempt->route))
        return FAIL_MEMORY(&plan->failure);
    return MEGALO_OK;
}

/* The first order shows whom the rule hurts. */
static megalo_error refuse_breaches(megalo_plan *plan)
{
    enum { MOST_NAMED = 8 };
    const struct plan_result *result = &plan->result;
    if (!mlo_plan_lay_out(plan, plan->prepared.routing.first_order))
        return FAIL_MEMORY(&plan->failure);
    const struct plan_numbers *set = &plan->prepared.set;
    mlo_say(&plan->failure, "no order");
    if (set->void_gap > 0)
        mlo_say_more(&plan->failure,
                     " keeps every pierce point %s mm from the parts cut out before it",
                     mlo_millimetres(set->void_gap).text);
    if (set->rigidity > 0)
        mlo_say_more(&plan->failure, "%s frees every part with a rigidity of %s",
                     set->void_gap > 0 ? " and" : "", mlo_number(set->rigidity).text);
    mlo_say_more(&plan->failure, "; one with few breaches has them at");
    for (int i = 0; i < MIN(result->breach_count, MOST_NAMED); i++) {
        const struct planned_cut *cut = &result->cuts[result->breaches[i].cut];
        mlo_say_more(&plan->failure, "%s contour %d (%s, %s)", i > 0 ? "," : "",
                     plan->prepared.geometry.tracks[cut->track].contour,
                     mlo_millimetres(cut->pierce.x).text, mlo_millimetres(cut->pierce.y).text);
    }
    if (result->breach_count > MOST_NAMED)
        mlo_say_more(&plan->failure, " and %d more", result->breach_count - MOST_NAMED);
    mlo_plan_drop_result(plan);
    plan->result.status = MEGALO_STATUS_INFEASIBLE;
    plan->result.stop = MEGALO_STOP_FINISHED;
    plan->result.lower_bound = HUGE_VAL;
    return MEGALO_OK;
}

/* Gives the number of penalties that the route incurs, or -1 if it is not made of the plan's jobs,
 * which only a caller's meddling can cause. */
static int read_route(struct plan_solve *attempt, const megalo_route *route)
{
    const struct prepared_plan *prepared = &attempt->plan->prepared;
    int penalties = 0;
    memset(attempt->done, 0, (size_t)prepared->geometry.track_count * sizeof *attempt->done);
    if (megalo_route_length(route) != prepared->geometry.track_count ||
        megalo_route_start(route) != 0)
        return -1;
    for (int step = 0; step < prepared->geometry.track_count; step++) {
        int entry = megalo_route_entry(route, step);
        if (entry <= 0 || entry >= prepared->routing.point_count)
            return -1;
        const struct candidate *candidate =
            &prepared->choices.candidates[prepared->routing.point_candidate[entry]];
        if (megalo_route_exit(route, step) != candidate->exit ||
            (entry != candidate->entry && entry != candidate->twin))
            return -1;
        attempt->order[step] = prepared->routing.point_candidate[entry];
        if (entry == candidate->twin)
            penalties += MAX(mlo_count_breaches(prepared, candidate, attempt->done), 1);
        attempt->done[candidate->track] = true;
    }
    return penalties;
}

static megalo_error take_outcome(struct plan_solve *attempt)
{
    megalo_plan *plan = attempt->plan;
    const struct prepared_plan *prepared = &plan->prepared;
    struct plan_result *result = &plan->result;
    const megalo_route *route = megalo_solution_route(result->solution);
    megalo_status status = megalo_solution_status(result->solution);
    double cost = megalo_solution_cost(result->solution);
    /* The memory limit can stop the solver before it has read the route that it was given, and any
     * limit before it has mended a rough one. */
    bool falls_back = attempt->route_is_valid &&
                      (!route || (status != MEGALO_STATUS_OPTIMAL && attempt->route_cost < cost));
    if (falls_back) {
        route = attempt->route;
        cost = attempt->route_cost;
    }
    /* After narrowing, a proof either way holds for fewer plans than there are. */
    if (prepared->routing.narrowed || falls_back)
        status = route ? MEGALO_STATUS_FEASIBLE : MEGALO_STATUS_UNKNOWN;
    if (!route) {
        result->status = status;
        result->lower_bound =
            status == MEGALO_STATUS_INFEASIBLE ? HUGE_VAL : prepared->routing.fixed_time;
        return MEGALO_OK;
    }

    int penalties = read_route(attempt, route);
    if (penalties < 0)
        return FAIL(&plan->failure, MEGALO_ERROR_STATE,
                    "the points, the jobs or the start of the plan's problem have been changed");
    if (!mlo_plan_lay_out(plan, attempt->order))
        return FAIL_MEMORY(&plan->failure);
    result->status = status;
    double shift = prepared->routing.fixed_time -
                   (penalties - prepared->rules.knot_count) * prepared->routing.penalty;
    result->cost = prepared->routing.changed ? cost + shift : result->totals.time;
    double bound = megalo_solution_lower_bound(result->solution) + shift;
    bound = MIN(MAX(prepared->routing.narrowed ? 0 : bound, prepared->routing.fixed_time),
                result->cost);
    result->lower_bound = status == MEGALO_STATUS_OPTIMAL ? result->cost : bound;
    return MEGALO_OK;
}

static void reduce_limit(megalo_options *options, const char *name, double used)
{
    (void)megalo_options_set_number(options, name,
                                    fmax(megalo_options_number(options, name) - used, 0));
}

static megalo_error search(struct plan_solve *attempt, double started)
{
    megalo_plan *plan = attempt->plan;
    struct routing *routing = &plan->prepared.routing;
    bool has_route = megalo_options_route(attempt->options);
    routing->changed |= megalo_problem_change_count(routing->problem) != routing->change_count;
    megalo_error error = offer_first_route(attempt);
    routing->change_count = megalo_problem_change_count(routing->problem);
    if (error)
        return error;
    double time_limit = megalo_options_number(attempt->options, "time_limit");
    reduce_limit(attempt->options, "time_limit", mlo_now() - started);
    reduce_limit(attempt->options, "memory_limit", (double)shared_get(&plan->memory.used));

    /* Any other error recurs in the solve itself, with its message. */
    if (!has_route && mlo_plan_rough_route(plan, attempt->options) == MEGALO_ERROR_MEMORY)
        return FAIL_MEMORY(&plan->failure);
    error = megalo_solve(plan->prepared.routing.problem, attempt->options, plan->result.solution);
    mlo_say(&plan->failure, "%s", megalo_solution_message(plan->result.solution));
    plan->result.stop = megalo_solution_stop(plan->result.solution);
    if (plan->result.stop == MEGALO_STOP_TIME)
        mlo_say(&plan->failure, "the time limit of %s s was reached",
                mlo_number_short(time_limit, 2).text);
    return error ? error : take_outcome(attempt);
}

/* The time limit runs from `started`. */
static megalo_error solve(megalo_plan *plan, megalo_options *options, double started)
{
    const megalo_allocator *allocator = &plan->memory.allocator;
    size_t tracks = (size_t)plan->prepared.geometry.track_count;
    double entered = mlo_now();
    mlo_plan_drop_result(plan);
    if (megalo_problem_objective(plan->prepared.routing.problem) != MEGALO_OBJECTIVE_SUM)
        return FAIL(
            &plan->failure, MEGALO_ERROR_STATE,
            "a plan minimises its time, so its problem cannot have the objective bottleneck");
    if ((plan->prepared.routing.must_breach || plan->prepared.rules.hopeless_count > 0) &&
        plan->prepared.set.strict != 0)
        return refuse_breaches(plan);

    struct plan_solve attempt = {.plan = plan, .options = options, .route_cost = HUGE_VAL};
    attempt.route = megalo_route_new(allocator);
    attempt.order = mlo_alloc(&plan->memory, tracks, sizeof *attempt.order);
    attempt.done = mlo_alloc(&plan->memory, tracks, sizeof *attempt.done);
    plan->result.solution = megalo_solution_new(allocator);
    megalo_error error = attempt.route && attempt.order && attempt.done && plan->result.solution
                             ? search(&attempt, started)
                             : FAIL_MEMORY(&plan->failure);
    megalo_route_free(attempt.route);
    mlo_free(&plan->memory, attempt.order);
    mlo_free(&plan->memory, attempt.done);
    plan->result.seconds = mlo_now() - entered;
    return error;
}

/* Prepares if `prepares`, then solves if `solves`, with a copy of the options. */
static megalo_error run(megalo_plan *plan, const megalo_sheet *sheet, const megalo_options *options,
                        bool prepares, bool solves)
{
    double started = mlo_now();
    if (!plan)
        return MEGALO_ERROR_ARGUMENT;
    if (!prepares && !plan->prepared.routing.problem)
        return FAIL(&plan->failure, MEGALO_ERROR_STATE, "the plan is not prepared");
    megalo_options *own = megalo_options_new(&plan->memory.allocator);
    megalo_error error = MEGALO_OK;
    if (!own || (options && megalo_options_copy(own, options)))
        error = FAIL_MEMORY(&plan->failure);
    if (!error && prepares)
        error = mlo_plan_prepare(plan, sheet, own);
    if (!error && solves && plan->prepared.routing.problem) {
        error = solve(plan, own, started);
        error = error ? error : mlo_plan_check_output(plan);
        if (error) {
            mlo_plan_drop_result(plan);
            plan->result.stop = MEGALO_STOP_ERROR;
        }
    }
    megalo_options_free(own);
    return error;
}

megalo_error megalo_plan_prepare(megalo_plan *plan, const megalo_sheet *sheet,
                                 const megalo_options *options)
{
    return run(plan, sheet, options, true, false);
}

megalo_error megalo_plan_solve(megalo_plan *plan, const megalo_options *options)
{
    return run(plan, NULL, options, false, true);
}

megalo_error megalo_plan_make(megalo_plan *plan, const megalo_sheet *sheet,
                              const megalo_options *options)
{
    return run(plan, sheet, options, true, true);
}
