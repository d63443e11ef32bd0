/* Every fault on the way from input to written files. A call that fails is made again on the same
 * handles, and the end result must be that of a run without faults. */
#include "fault.h"

#include "base/random.h"
#include "fixture.h"

#include <stdio.h>
#include <stdlib.h>

struct task {
    char path[4096];
    const char *method;
    bool holds;             /* With tabs and slits. */
    uint64_t read, written; /* Hashes, from the clean run. */
    double cost, bound;
};

static void hash_text(uint64_t *hash, const char *text)
{
    while (*text)
        *hash = random_mix(*hash ^ (uint8_t)*text++);
}

static void hash_real(uint64_t *hash, double real)
{
    uint64_t bits;
    memcpy(&bits, &real, sizeof bits);
    *hash = random_mix(*hash ^ bits);
}

static void check_hash(uint64_t *known, uint64_t hash)
{
    if (is_clean_run())
        *known = hash;
    assert_int_equal(hash, *known);
}

/* A write that fails leaves the older file as it was, and nothing beside it. */
static megalo_error checked_write(megalo_error error)
{
    assert_int_equal(count_files(), 1);
    assert_true((error != MEGALO_OK) == (strcmp(get_file("out").text, "older") == 0));
    return error;
}

#define WRITE(kind, call) STEP(kind, (put_file("out", "older"), checked_write(call)))

static megalo_solution *solve_fully(const megalo_allocator *allocator,
                                    const megalo_problem *problem)
{
    MAKE(options);
    MAKE(solution);
    STEP(options, megalo_options_set(options, "method", "full"));
    STEP(options, megalo_options_set(options, "threads", "1"));
    STEP(solution, megalo_solve(problem, options, solution));
    STEP(options, megalo_options_set_route(options, megalo_solution_route(solution)));
    megalo_options *source = options;
    options = megalo_options_new(NULL);
    STEP(options, megalo_options_copy(options, source));
    megalo_options_free(options);
    options = source;
    STEP(solution, megalo_solve(problem, options, solution));
    assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_OPTIMAL);
    megalo_options_free(options);
    return solution;
}

static void state_problem(megalo_problem *problem)
{
    static const int32_t points[] = {2, 3, 4, 5, 6, 7, 8, 9}, numbers[] = {0, 1, 2, 3};
    double reals[100];
    for (int i = 0; i < 100; i++)
        reals[i] = i * i % 17;
    STEP(problem, megalo_problem_add_points(problem, 2));
    for (int j = 0; j < 4; j++) {
        STEP(problem, megalo_problem_add_points(problem, 2));
        STEP(problem, megalo_problem_add_megalopolis(problem, points + 2 * j, 2));
        STEP(problem, megalo_problem_set_name(problem, j, "a part"));
    }
    STEP(problem, megalo_problem_add_job(problem, 4, 5, 1));
    STEP(problem, megalo_problem_add_jobs(problem, points, points, reals, 8));
    STEP(problem, megalo_problem_add_pair(problem, 3, 1));
    STEP(problem, megalo_problem_add_pairs(problem, numbers, numbers + 1, 2));
    STEP(problem, megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, 4, 3));
    STEP(problem,
         megalo_problem_add_rules(problem, MEGALO_CLOSED_WHILE_REMAINS, points + 5, numbers, 2));
    STEP(problem, megalo_problem_set_coordinates(problem, reals, 10, 2, MEGALO_METRIC_GEO));
    STEP(problem, megalo_problem_set_matrix(problem, reals, 10));
    STEP(problem, megalo_problem_set_finish_costs(problem, reals, 10));
    STEP(problem, megalo_problem_set_starts(problem, numbers, reals, 2));
    STEP(problem, megalo_problem_set_start(problem, 1));
    STEP(problem, megalo_problem_set_resume(problem, numbers, 1, 3));
}

static void by_hand(const megalo_allocator *allocator, void *context)
{
    struct task *task = context;
    MAKE(problem);
    state_problem(problem);
    megalo_solution *solution = solve_fully(allocator, problem);
    uint64_t hash = 0;
    hash_real(&hash, megalo_solution_cost(solution));
    hash_real(&hash, megalo_problem_point_count(problem));
    hash_real(&hash, megalo_problem_pair_count(problem));
    hash_real(&hash, megalo_problem_rule_count(problem));
    check_hash(&task->read, hash);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
}

static void problem_to_tour(const megalo_allocator *allocator, void *context)
{
    struct task *task = context;
    MAKE(instance);
    MAKE(route);
    STEP(instance, megalo_instance_read(instance, task->path));
    megalo_solution *solution = solve_fully(allocator, megalo_instance_problem(instance));
    STEP(route, megalo_route_copy(route, megalo_solution_route(solution)));
    WRITE(instance, megalo_instance_write_tour(instance, route, "out"));
    uint64_t hash = 0;
    hash_text(&hash, get_file("out").text);
    check_hash(&task->written, hash);
    STEP(instance, megalo_instance_read_tour(instance, "out", route));
    assert_true(same_route(route, megalo_solution_route(solution)));
    megalo_solution_free(solution);
    megalo_route_free(route);
    megalo_instance_free(instance);
}

static uint64_t hash_of_sheet(const megalo_sheet *sheet)
{
    uint64_t hash = 0;
    for (int32_t i = 0; i < megalo_sheet_contour_count(sheet); i++) {
        hash_text(&hash, megalo_sheet_contour_layer(sheet, i));
        hash_real(&hash, megalo_sheet_contour_role(sheet, i));
        hash_real(&hash, megalo_sheet_contour_parent(sheet, i));
        for (int32_t k = 0; k < 3 * megalo_sheet_contour_vertex_count(sheet, i); k++)
            hash_real(&hash, megalo_sheet_contour_vertices(sheet, i)[k]);
    }
    for (int32_t i = 0; i < megalo_sheet_warning_count(sheet); i++)
        hash_text(&hash, megalo_sheet_warning_text(sheet, i));
    return hash;
}

static megalo_sheet *read_sheet(const megalo_allocator *allocator, struct task *task)
{
    MAKE(sheet);
    STEP(sheet, megalo_sheet_set(sheet, "mark_layers", "mark"));
    STEP(sheet, megalo_sheet_set(sheet, "tolerance", "0.05"));
    STEP(sheet, megalo_sheet_read_dxf(sheet, task->path));
    return sheet;
}

static void drawing_to_sheet(const megalo_allocator *allocator, void *context)
{
    static const double square[] = {-90, -90, 0, 900, -90, 0, 900, 900, 0.1, -90, 900, 0};
    struct task *task = context;
    megalo_sheet *sheet = read_sheet(allocator, task);
    if (task->method) {
        STEP(sheet, megalo_sheet_add_stock(sheet, square, 4));
        STEP(sheet, megalo_sheet_add_contour(sheet, "mark", square, 2, false));
        STEP(sheet, megalo_sheet_add_circle(sheet, "more", -40, -40, 9));
        STEP(sheet, megalo_sheet_prepare(sheet));
    }
    check_hash(&task->read, hash_of_sheet(sheet));
    megalo_sheet_free(sheet);
}

static bool plan_once(struct task *task, megalo_plan *plan, const megalo_sheet *sheet,
                      megalo_options *options)
{
    megalo_error error = megalo_plan_make(plan, sheet, options);
    const char *message = megalo_plan_message(plan);
    if (must_repeat(error, message))
        return false;
    if (is_clean_run()) {
        task->cost = megalo_plan_cost(plan);
        task->bound = megalo_plan_lower_bound(plan);
    }
    assert_true(megalo_plan_lower_bound(plan) <= megalo_plan_cost(plan) ||
                !megalo_plan_problem(plan));
    /* Once it is prepared there is a plan, whatever stops the search. */
    assert_true((megalo_plan_cut_count(plan) > 0) == (megalo_plan_problem(plan) != NULL));
    if (megalo_plan_status(plan) == MEGALO_STATUS_OPTIMAL && task->bound == task->cost)
        assert_true(same_cost(megalo_plan_cost(plan), task->cost));
    return !was_stopped(megalo_plan_stop(plan), message, options);
}

static void write_plan(struct task *task, megalo_plan *plan)
{
    const char *text = NULL;
    uint64_t hash = 0;
    WRITE(plan, megalo_plan_write_gcode(plan, "out"));
    STEP(plan, megalo_plan_gcode(plan, &text));
    assert_string_equal(get_file("out").text, text);
    hash_text(&hash, text);
    WRITE(plan, megalo_plan_write_svg(plan, "out"));
    STEP(plan, megalo_plan_svg(plan, &text));
    assert_string_equal(get_file("out").text, text);
    for (int32_t i = 0; i < megalo_plan_warning_count(plan); i++)
        hash_text(&hash, megalo_plan_warning_text(plan, i));
    if (!may_differ())
        check_hash(&task->written, hash);
}

static void sheet_to_gcode(const megalo_allocator *allocator, void *context)
{
    struct task *task = context;
    megalo_sheet *sheet = megalo_sheet_new(NULL);
    STEP(sheet, megalo_sheet_read_dxf(sheet, task->path));
    megalo_options *options = options_of("method=%s threads=2 work_limit=2e5", task->method);
    expose_options(options);
    MAKE(plan);
    STEP(plan, megalo_plan_set(plan, "header", "G64 P0.01"));
    STEP(plan, megalo_plan_set(plan, "kerf", "2"));
    STEP(plan, megalo_plan_set(plan, "pierce_spacing", "200"));
    STEP(plan, megalo_plan_set(plan, "void_gap", "20"));
    STEP(plan, megalo_plan_set_number(plan, "one_part", strcmp(task->method, "full") == 0));
    STEP(plan, megalo_plan_set_number(plan, "tabs", task->holds));
    STEP(plan, megalo_plan_set_number(plan, "slits", task->holds));
    if (!plan_once(task, plan, sheet, options))
        assert_true(plan_once(task, plan, sheet, options));
    write_plan(task, plan);
    megalo_plan_free(plan);
    megalo_options_free(options);
    megalo_sheet_free(sheet);
}

/* `file` is within the folder of the tests. */
static int sweep_file(enum fault fault, scenario_fn scenario, const char *file, const char *method)
{
    struct task task = {.method = method, .holds = strstr(file, "slit") || strstr(file, "tees")};
    snprintf(task.path, sizeof task.path, "%s/%s", getenv("MEGALO_TESTS"), file);
    return sweep(fault, scenario, &task);
}

static int sweep_readers(enum fault fault)
{
    static const char *const problems[] = {
        "fuzz/seeds/tsplib/path.sop", "fuzz/seeds/tsplib/ordered.pcglns",
        "fuzz/seeds/tsplib/weighted.pcgtsp", "fuzz/seeds/tsplib/crystal.tsp",
        "fuzz/seeds/tsplib/wide.tsp"};
    static const char *const drawings[] = {
        "fuzz/seeds/dxf/blocks.dxf", "fuzz/seeds/dxf/curves.dxf", "fuzz/seeds/dxf/splines.dxf",
        "fuzz/seeds/dxf/layers.dxf", "cases/doubled.dxf",         "cases/hatching.dxf",
        "cases/loose-lines.dxf",     "cases/shared-edge.dxf",     "cases/common-tees.dxf",
        "cases/drawn-tabs.dxf"};
    int noticed = sweep_file(fault, by_hand, "", NULL);
    for (size_t i = 0; i < COUNT_OF(problems); i++)
        noticed += sweep_file(fault, problem_to_tour, problems[i], NULL);
    for (size_t i = 0; i < COUNT_OF(drawings); i++)
        noticed += sweep_file(fault, drawing_to_sheet, drawings[i], i == 0 ? "added to" : NULL);
    return noticed;
}

static void the_pipelines_survive(void **state)
{
    static const char *const methods[] = {"auto", "full", "heuristic", "bounded"};
    static const char *const drawings[] = {"fuzz/seeds/dxf/tight.dxf", "cases/void-impossible.dxf",
                                           "cases/rings.dxf", "cases/void-order.dxf"};
    enum fault fault = *(const enum fault *)*state;
    int noticed = fault <= FAULT_INTERRUPT ? sweep_readers(fault) : 0;
    for (size_t i = 0; i < COUNT_OF(drawings); i++)
        for (size_t m = 0; m < COUNT_OF(methods); m++)
            if (is_thorough() || (m == i && i < 2))
                noticed += sweep_file(fault, sheet_to_gcode, drawings[i], methods[m]);
    static const char *const meeting[] = {"cases/common-tees.dxf", "cases/slit.dxf",
                                          "cases/freed.dxf"};
    for (size_t i = 0; i < (is_thorough() ? COUNT_OF(meeting) : 2); i++)
        noticed += sweep_file(fault, sheet_to_gcode, meeting[i], "full");
    print_message("%d faults met\n", noticed);
    assert_true((noticed == 0) == (fault == FAULT_INTERRUPT));
}

#define TEST_OF(fault) FAULT_TEST(fault, the_pipelines_survive)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_OF(FAULT_ALLOCATION), TEST_OF(FAULT_EXHAUSTION), TEST_OF(FAULT_THREAD),
        TEST_OF(FAULT_FILE),       TEST_OF(FAULT_INTERRUPT),  TEST_OF(FAULT_CANCEL),
        TEST_OF(FAULT_PROGRESS),   TEST_OF(FAULT_DEADLINE),   TEST_OF(FAULT_MEMORY_LIMIT),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
