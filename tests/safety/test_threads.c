/* What the headers promise about threads. tools/test-slow runs this under ThreadSanitizer. */
#include "support/testing.h"

#include "base/atomic.h"
#include "base/compiler.h"

#include <pthread.h>
#include <sched.h>

enum { CALLERS = 3 };

static const char *const methods[] = {"full", "heuristic", "bounded", "auto"};

static _Thread_local bool is_caller;
static struct shared strays, calls_elsewhere;

static int note_thread(struct sample_callback callback, double *cost)
{
    (void)cost;
    if (!is_caller)
        shared_add(callback.flags & MEGALO_THREAD_SAFE ? &calls_elsewhere : &strays, 1);
    return 0;
}

static int note_report(void *user, const megalo_solution *so_far)
{
    (void)user;
    shared_add(&strays, !is_caller);
    return megalo_solution_lower_bound(so_far) > megalo_solution_cost(so_far);
}

static megalo_options *options_for(const char *method)
{
    megalo_options *options = options_of("method=%s threads=3 work_limit=3e6", method);
    assert_ok(megalo_options_set_progress(options, note_report, NULL));
    return options;
}

/* Each callback in turn is the only one that is not safe; then none is, and then all are. */
static void callbacks_stay_on_the_calling_thread_unless_declared_safe(void **state)
{
    (void)state;
    is_caller = true;
    for (int unsafe = 0; unsafe < 7; unsafe++) {
        struct sample *sample = sample_hashed(1, unsafe % 2 ? 10 : 26, 3, 5, 10,
                                              unsafe / 2 % 2 ? FORM_BATCH : FORM_SIMPLE);
        struct sample_callback *callbacks[] = {&sample->move_cost, &sample->finish_cost,
                                               &sample->move_surcharge, &sample->job_surcharge,
                                               &sample->constraint};
        for (int i = 0; i < (int)COUNT_OF(callbacks); i++)
            *callbacks[i] = (struct sample_callback){
                sample->constraint.form, i == unsafe || unsafe == 6 ? 0 : MEGALO_THREAD_SAFE};
        sample->on_call = note_thread;
        megalo_problem *problem = sample_problem(sample);
        for (size_t m = 0; m < COUNT_OF(methods); m++)
            megalo_solution_free(solved(problem, options_for(methods[m])));
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_int_equal(shared_get(&strays), 0);
    assert_true(shared_get(&calls_elsewhere) > 0);
}

struct caller {
    const megalo_problem *problem;
    const megalo_sheet *sheet;
    const megalo_options *options;
    megalo_error error;
    double cost, checked; /* The second by another way through the library. */
};

static void *solve(void *context)
{
    struct caller *caller = context;
    is_caller = true;
    megalo_solution *solution = megalo_solution_new(NULL);
    megalo_estimate *estimate = megalo_estimate_new(NULL);
    megalo_route *route = megalo_route_new(NULL);
    caller->error = megalo_estimate_compute(estimate, caller->problem, caller->options);
    if (!caller->error)
        caller->error = megalo_solve(caller->problem, caller->options, solution);
    caller->cost = megalo_solution_cost(solution);
    caller->checked = INFINITY;
    if (!megalo_route_copy(route, megalo_solution_route(solution)))
        megalo_route_evaluate(route, caller->problem, &caller->checked);
    megalo_route_free(route);
    megalo_estimate_free(estimate);
    megalo_solution_free(solution);
    return NULL;
}

static void *plan(void *context)
{
    struct caller *caller = context;
    is_caller = true;
    megalo_plan *plan = megalo_plan_new(NULL);
    const char *text = NULL;
    megalo_plan_set(plan, "void_gap", "8");
    caller->error = megalo_plan_make(plan, caller->sheet, caller->options);
    if (!caller->error)
        caller->error = megalo_plan_gcode(plan, &text);
    if (!caller->error)
        caller->error = megalo_plan_svg(plan, &text);
    caller->cost = megalo_plan_cost(plan);
    caller->checked = megalo_plan_figure(plan, "time");
    megalo_plan_free(plan);
    return NULL;
}

/* Several at once, on the same handles, get what one gets alone. */
static void race(void *(*body)(void *), struct caller alone, const char *method)
{
    megalo_options *options = options_for(method);
    alone.options = options;
    struct caller callers[CALLERS];
    pthread_t threads[CALLERS];
    for (int i = 0; i < CALLERS; i++) {
        callers[i] = alone;
        assert_int_equal(pthread_create(&threads[i], NULL, body, &callers[i]), 0);
    }
    body(&alone);
    for (int i = 0; i < CALLERS; i++)
        pthread_join(threads[i], NULL);
    megalo_options_free(options);
    for (int i = 0; i < CALLERS; i++) {
        assert_ok(callers[i].error);
        assert_true(callers[i].cost == alone.cost && same_cost(callers[i].checked, alone.cost));
    }
    assert_int_equal(shared_get(&strays), 0);
}

static void solves_share_a_problem_and_options(void **state)
{
    (void)state;
    static const struct recipe recipes[] = {
        {.seed = 1, .size = 11, .most_points = 4, .features = WITH_JOBS | WITH_RULES},
        {.seed = 2, .size = 9, .most_points = 3, .features = WITH_ALL},
        {.seed = 3, .size = 40, .most_points = 3, .features = WITH_PAIRS | WITH_ANY_SOURCE},
    };
    for (size_t r = 0; r < COUNT_OF(recipes); r++) {
        struct sample *sample = sample_new(recipes[r]);
        megalo_problem *problem = sample_problem(sample);
        for (size_t m = 0; m < COUNT_OF(methods); m++)
            race(solve, (struct caller){.problem = problem}, methods[m]);
        megalo_problem_free(problem);
        sample_free(sample);
    }
}

static void plans_share_a_sheet(void **state)
{
    (void)state;
    megalo_sheet *sheet = megalo_sheet_new(NULL);
    for (int i = 0; i < 8; i++)
        assert_ok(megalo_sheet_add_circle(sheet, NULL, 25 * (i % 4), 0, i < 4 ? 10 : 4));
    assert_ok(megalo_sheet_prepare(sheet));
    for (size_t m = 0; m < COUNT_OF(methods); m++)
        race(plan, (struct caller){.sheet = sheet}, methods[m]);
    megalo_sheet_free(sheet);
}

struct canceller {
    megalo_cancel *cancel;
    struct shared has_route;
};

static int await_route(void *user, const megalo_solution *so_far)
{
    shared_set(&((struct canceller *)user)->has_route, megalo_solution_route(so_far) != NULL);
    return 0;
}

static void *cancel_once_there_is_a_route(void *context)
{
    struct canceller *canceller = context;
    while (!shared_get(&canceller->has_route))
        sched_yield();
    megalo_cancel_request(canceller->cancel);
    return NULL;
}

static void another_thread_cancels_an_endless_solve(void **state)
{
    (void)state;
    struct sample *sample = sample_hashed(1, 60, 2, 0, 0, FORM_BATCH);
    megalo_problem *problem = sample_problem(sample);
    for (size_t m = 1; m < COUNT_OF(methods); m++) {
        struct canceller canceller = {.cancel = megalo_cancel_new(NULL)};
        megalo_options *options = options_of("method=%s threads=2 time_limit=inf", methods[m]);
        assert_ok(megalo_options_set_cancel(options, canceller.cancel));
        assert_ok(megalo_options_set_progress(options, await_route, &canceller));
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, cancel_once_there_is_a_route, &canceller),
                         0);
        megalo_solution *solution = solved(problem, options);
        pthread_join(thread, NULL);
        assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_CANCELLED);
        assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_FEASIBLE);
        megalo_solution_free(solution);
        megalo_cancel_free(canceller.cancel);
    }
    megalo_problem_free(problem);
    sample_free(sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(callbacks_stay_on_the_calling_thread_unless_declared_safe),
        cmocka_unit_test(solves_share_a_problem_and_options),
        cmocka_unit_test(plans_share_a_sheet),
        cmocka_unit_test(another_thread_cancels_an_endless_solve),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
