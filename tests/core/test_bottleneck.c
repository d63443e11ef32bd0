/* The objective bottleneck against brute force. */
#include "support/testing.h"

struct score {
    double dearest, sum;
};

static struct score with_step(struct score score, double step)
{
    return (struct score){fmax(score.dearest, step), score.sum + step};
}

static double step_cost(const struct sample *sample, int at, struct sample_job job, struct set list)
{
    return sample_allows(sample, at, job.entry, list)
               ? sample_move_cost(sample, at, job.entry, list) + sample_job_cost(sample, job, list)
               : INFINITY;
}

/* Among the routes with no step above `most`, the least dearest step and, apart, the least sum. */
struct enumeration {
    const struct sample *sample;
    int origin;
    double most;
    struct score least;
};

// NOLINTNEXTLINE(misc-no-recursion): one level for each megalopolis.
static void try_all(struct enumeration *all, int at, struct set list, struct score score)
{
    const struct sample *sample = all->sample;
    bool ends = true;
    if (score.dearest > all->most ||
        (score.dearest >= all->least.dearest && score.sum >= all->least.sum))
        return;
    for (int j = 0; j < sample->size; j++) {
        ends &= !set_has(list, j);
        int past = sample_may_go(sample, j, list) ? sample->first_job[j + 1] : 0;
        for (int job = sample->first_job[j]; job < past; job++)
            try_all(all, sample->jobs[job].exit, set_flip(list, j),
                    with_step(score, step_cost(sample, at, sample->jobs[job], list)));
    }
    score = with_step(score, ends ? sample_finish_cost(sample, all->origin, at) : INFINITY);
    if (ends && score.dearest <= all->most)
        all->least = (struct score){fmin(all->least.dearest, score.dearest),
                                    fmin(all->least.sum, score.sum)};
}

static struct score least_within(const struct sample *sample, double most)
{
    struct enumeration all = {sample, 0, most, {INFINITY, INFINITY}};
    for (; all.origin < sample->start_count; all.origin++)
        try_all(&all, sample_first_point(sample, all.origin), sample->todo,
                with_step((struct score){0, 0}, sample_first_cost(sample, all.origin)));
    return all.least;
}

static double dearest_of(const struct sample *sample, const megalo_route *route)
{
    int at = megalo_route_start(route), origin = sample->resumed_at >= 0 ? 0 : at;
    double dearest = sample_first_cost(sample, origin);
    struct set list = sample->todo;
    for (int step = 0; step < megalo_route_length(route); step++) {
        int j = megalo_route_megalopolis(route, step);
        for (int job = sample->first_job[j]; job < sample->first_job[j + 1]; job++)
            if (sample->jobs[job].entry == megalo_route_entry(route, step) &&
                sample->jobs[job].exit == megalo_route_exit(route, step))
                dearest = fmax(dearest, step_cost(sample, at, sample->jobs[job], list));
        at = megalo_route_exit(route, step);
        list = set_flip(list, j);
    }
    return fmax(dearest, sample_finish_cost(sample, origin, at));
}

static megalo_problem *by_bottleneck(const struct sample *sample)
{
    megalo_problem *problem = sample_problem(sample);
    assert_ok(megalo_problem_set_objective(problem, MEGALO_OBJECTIVE_BOTTLENECK));
    return problem;
}

/* What holds of any solution, however early it stopped. */
static void check_honest(const struct sample *sample, const megalo_problem *problem,
                         const megalo_solution *solution, double optimum)
{
    double cost = megalo_solution_cost(solution), evaluated = -1;
    if (megalo_solution_lower_bound(solution) > optimum * (1 + 1e-9))
        fail_msg("seed %d: the bound %.17g is above %.17g", (int)sample->seed,
                 megalo_solution_lower_bound(solution), optimum);
    if (cost == INFINITY)
        return;
    megalo_route *route = megalo_route_new(NULL);
    assert_ok(megalo_route_copy(route, megalo_solution_route(solution)));
    assert_ok(megalo_route_evaluate(route, problem, &evaluated));
    assert_true(same_cost(cost, evaluated) && same_cost(cost, dearest_of(sample, route)));
    assert_true(
        same_cost(megalo_solution_statistic(solution, "sum"), sample_route_cost(sample, route)));
    megalo_route_free(route);
}

/* Returns whether the least sum of all has a dearer step than need be. */
static bool check_sample(struct sample *sample)
{
    static const char *const methods[] = {"full", "bounded", "auto"};
    struct score apart = least_within(sample, INFINITY);
    /* Steps that differ by rounding alone may or may not count as a tie. */
    double most_sum = least_within(sample, apart.dearest).sum;
    double least_sum = least_within(sample, apart.dearest * (1 + 2e-9)).sum;
    megalo_problem *problem = by_bottleneck(sample);
    for (int m = 0; m < 3; m++) {
        megalo_solution *solution = solved(
            problem, options_of("method=%s threads=%d", methods[m], 1 + (sample->seed % 7 == 0)));
        double sum = megalo_solution_statistic(solution, "sum");
        check_honest(sample, problem, solution, apart.dearest);
        if (!same_cost(megalo_solution_cost(solution), apart.dearest) ||
            sum > most_sum * (1 + 1e-9) || sum < least_sum * (1 - 1e-9))
            fail_msg("seed %d, %s: %.17g and %.17g, not %.17g and %.17g", (int)sample->seed,
                     methods[m], megalo_solution_cost(solution), sum, apart.dearest, most_sum);
        assert_int_equal(megalo_solution_status(solution),
                         sum < INFINITY ? MEGALO_STATUS_OPTIMAL : MEGALO_STATUS_INFEASIBLE);
        assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_FINISHED);
        megalo_solution_free(solution);
    }
    megalo_solution *solution = solved(problem, options_of("method=%s threads=1 work_limit=%d",
                                                           sample->seed % 2 ? "auto" : "heuristic",
                                                           1000 << sample->seed % 11));
    check_honest(sample, problem, solution, apart.dearest);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
    sample_free(sample);
    return least_sum > apart.sum * (1 + 1e-9);
}

static void check_series(unsigned features, int count)
{
    int differing = 0;
    for (int i = 0; i < scaled(count); i++)
        differing +=
            check_sample(sample_new((struct recipe){.seed = (uint64_t)i,
                                                    .size = i % 8,
                                                    .most_points = 1 + i / 8 % (i % 8 < 6 ? 3 : 2),
                                                    .features = features}));
    assert_true(differing > scaled(count) / 10);
}

static void fixed_costs_match_brute_force(void **state)
{
    (void)state;
    check_series(WITH_NO_CALLBACKS, 500);
}

static void every_form_matches_brute_force(void **state)
{
    (void)state;
    check_series(WITH_EVERY_FORM, 700);
}

struct reports {
    double cost, bound;
    int count, last; /* The report with that number cancels. */
    bool regressed;
};

static int note(void *user, const megalo_solution *so_far)
{
    struct reports *reports = user;
    reports->regressed |= megalo_solution_cost(so_far) > reports->cost * (1 + 1e-9) ||
                          megalo_solution_lower_bound(so_far) < reports->bound * (1 - 1e-9);
    reports->cost = megalo_solution_cost(so_far);
    reports->bound = megalo_solution_lower_bound(so_far);
    return ++reports->count == reports->last;
}

static megalo_solution *solve_noting(const megalo_problem *problem, struct reports *reports)
{
    megalo_options *options = options_of("threads=2 work_limit=4e7");
    reports->cost = INFINITY;
    assert_ok(megalo_options_set_progress(options, note, reports));
    return solved(problem, options);
}

/* Probes have limits of their own, which the caller must never see. */
static void limits_and_reports_are_the_callers(void **state)
{
    (void)state;
    struct sample *sample = sample_new((struct recipe){
        .seed = 3, .size = 90, .most_points = 3, .features = WITH_JOBS, .costs = COSTS_REAL});
    megalo_problem *problem = by_bottleneck(sample);
    struct reports whole = {0}, cancelled = {.last = 3};
    megalo_solution *quiet = solved(problem, options_of("threads=2 work_limit=4e7"));
    megalo_solution *noted = solve_noting(problem, &whole),
                    *cut = solve_noting(problem, &cancelled);
    check_honest(sample, problem, quiet, megalo_solution_cost(quiet));
    assert_true(same_route(megalo_solution_route(quiet), megalo_solution_route(noted)));
    assert_int_equal(megalo_solution_stop(noted), MEGALO_STOP_WORK);
    assert_string_equal(megalo_solution_message(noted), "the work limit of 40000000 was reached");
    assert_true(whole.count > 3 && !whole.regressed);
    assert_int_equal(megalo_solution_stop(cut), MEGALO_STOP_CANCELLED);

    megalo_options *options = options_of("threads=1 work_limit=1e5");
    assert_ok(megalo_options_set_route(options, megalo_solution_route(quiet)));
    megalo_solution *continued = solved(problem, options);
    assert_true(megalo_solution_cost(continued) <= megalo_solution_cost(quiet));
    megalo_solution *all[] = {quiet, noted, cut, continued};
    for (int i = 0; i < 4; i++)
        megalo_solution_free(all[i]);
    megalo_problem_free(problem);
    sample_free(sample);
}

static int dose_and_penalty(void *user, int32_t entry, int32_t exit, const megalo_list *list,
                            double *cost)
{
    (void)user, (void)exit;
    *cost = entry == 0 && megalo_list_contains(list, 1) ? 1e15 : 0;
    for (int32_t k = 0; k < 7; k++)
        *cost += megalo_list_contains(list, k) ? 0.1 * ((entry + 3) * (k + 5) % 29) : 0;
    return 0;
}

/* The rounding error of the penalty is larger than any step of a good route. */
static void a_promise_with_a_huge_penalty_changes_nothing(void **state)
{
    (void)state;
    enum { SIZE = 7, POINTS };
    for (int seed = 0; seed < 6; seed++) {
        double matrix[POINTS * POINTS], costs[2];
        for (int cell = 0; cell < POINTS * POINTS; cell++)
            matrix[cell] = 1 + fmod((cell + seed) * 7.548776662 * cell, 10);
        megalo_problem *problem = megalo_problem_new(NULL);
        assert_ok(megalo_problem_add_points(problem, POINTS));
        for (int32_t j = 0; j < SIZE; j++)
            assert_ok(megalo_problem_add_megalopolis(problem, &j, 1));
        assert_ok(megalo_problem_set_start(problem, SIZE));
        assert_ok(megalo_problem_set_matrix(problem, matrix, POINTS));
        assert_ok(megalo_problem_set_objective(problem, MEGALO_OBJECTIVE_BOTTLENECK));
        for (int promised = 0; promised < 2; promised++) {
            assert_ok(megalo_problem_set_job_surcharge_callback(problem, dose_and_penalty, NULL,
                                                                promised ? MEGALO_ADDITIVE : 0));
            megalo_solution *solution = solved(problem, options_of("method=full threads=1"));
            costs[promised] = megalo_solution_cost(solution);
            megalo_solution_free(solution);
        }
        assert_true(same_cost(costs[0], costs[1]));
        megalo_problem_free(problem);
    }
}

static void the_objective_is_checked_and_copied(void **state)
{
    (void)state;
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_int_equal(megalo_problem_objective(problem), MEGALO_OBJECTIVE_SUM);
    assert_ok(megalo_problem_set_objective(problem, MEGALO_OBJECTIVE_BOTTLENECK));
    assert_int_equal(megalo_problem_set_objective(problem, (megalo_objective)2),
                     MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_problem_set_objective(NULL, MEGALO_OBJECTIVE_SUM),
                     MEGALO_ERROR_ARGUMENT);
    megalo_problem *copy = megalo_problem_copy(problem);
    assert_int_equal(megalo_problem_objective(copy), MEGALO_OBJECTIVE_BOTTLENECK);
    megalo_problem_free(copy);
    megalo_problem_free(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fixed_costs_match_brute_force),
        cmocka_unit_test(every_form_matches_brute_force),
        cmocka_unit_test(limits_and_reports_are_the_callers),
        cmocka_unit_test(a_promise_with_a_huge_penalty_changes_nothing),
        cmocka_unit_test(the_objective_is_checked_and_copied),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
