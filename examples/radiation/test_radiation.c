/* The integral against Simpson's rule, and the solver against brute force. */
#include "problems.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define assert_near(value, expected, part) assert_true(fabs((value) / (expected)-1) <= (part))

static const struct place origin = {0, 0};

static double simpson(struct place a, struct place b, struct place source)
{
    enum { PIECES = 20000 };
    double sum = 0;
    for (int i = 0; i <= PIECES; i++) {
        double x = a.x + (b.x - a.x) * i / PIECES - source.x;
        double y = a.y + (b.y - a.y) * i / PIECES - source.y;
        sum += (i == 0 || i == PIECES ? 1 : 2 + 2 * (i % 2)) / (x * x + y * y);
    }
    return sum * hypot(b.x - a.x, b.y - a.y) / (3 * PIECES);
}

static void the_integral_matches_simpsons_rule(void **state)
{
    (void)state;
    const struct place source = {1, -2};
    const struct place ends[] = {{5, 1}, {-3, 0.5}, {1.2, -1.9}, {-7, -8}, {9, 4.001}, {1, 40}};
    for (int a = 0; a < 3; a++)
        for (int b = a + 1; b < 6; b++)
            if (a != 0 || b != 3) /* That one runs through the source. */
                assert_near(exposure(ends[a], ends[b], source), simpson(ends[a], ends[b], source),
                            1e-9);
}

static void the_integral_holds_near_and_on_the_line_through_the_source(void **state)
{
    (void)state;
    for (int digits = 1; digits < 330; digits++) {
        double off = pow(10, -digits); /* In the end, zero. */
        struct place a = {1, off}, b = {4, off}, behind = {-2, off};
        assert_near(exposure(a, b, origin), 0.75, off * off + 1e-14);
        if (digits < 300)
            assert_near(exposure(behind, b, origin), acos(-1) / off, off + 1e-14);
    }
    const struct place near = {3, 4}, far = {6, 8}, opposite = {-3, -4};
    assert_near(exposure(far, near, origin), 0.1, 1e-15);
    assert_true(exposure(near, opposite, origin) == INFINITY);
    assert_true(exposure(near, origin, origin) == INFINITY);
    assert_true(exposure(near, near, origin) == 0);
}

/* Straight from the definition. */
static double step_dose(const struct site *site, const bool *done, int32_t from, int32_t entry,
                        int32_t exit)
{
    double dose = 0;
    for (int32_t k = 0; k < site->source_count; k++)
        if (!done[k])
            dose += move_dose(site, from, entry, k) + job_dose(site, entry, exit, k);
    return dose;
}

static bool may_go(const struct site *site, const bool *done, int32_t j)
{
    for (int32_t i = 0; i < site->pair_count; i++)
        if (site->after[i] == j && !done[site->before[i]])
            return false;
    return !done[j];
}

// NOLINTNEXTLINE(misc-no-recursion): one level for each of four sources.
static double brute_force(const struct site *site, bool *done, int32_t at, int32_t left)
{
    double least = left == 0 ? 0 : INFINITY;
    for (int32_t entry = first_point_of(0); left > 0 && entry < site->point_count; entry++) {
        int32_t j = source_of(entry);
        for (int32_t k = 0; k < ACCESS_POINTS && may_go(site, done, j); k++) {
            double dose = step_dose(site, done, at, entry, first_point_of(j) + k);
            done[j] = true;
            least = fmin(least, dose + brute_force(site, done, first_point_of(j) + k, left - 1));
            done[j] = false;
        }
    }
    return least;
}

/* Solves, and checks the reported cost against the definition. */
static double least_dose(const struct site *site, const char *name, const char *value)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    megalo_options *options = megalo_options_new(NULL);
    megalo_solution *solution = megalo_solution_new(NULL);
    assert_true(describe_least_dose(problem, site));
    assert_int_equal(megalo_options_set(options, name, value), MEGALO_OK);
    assert_int_equal(megalo_solve(problem, options, solution), MEGALO_OK);

    const megalo_route *route = megalo_solution_route(solution);
    assert_int_equal(megalo_route_length(route), site->source_count);
    bool done[MOST_SOURCES] = {false};
    double dose = 0;
    for (int32_t step = 0, at = DOOR; step < site->source_count; step++) {
        assert_true(may_go(site, done, megalo_route_megalopolis(route, step)));
        int32_t exit = megalo_route_exit(route, step);
        dose += step_dose(site, done, at, megalo_route_entry(route, step), exit);
        done[megalo_route_megalopolis(route, step)] = true;
        at = exit;
    }
    assert_near(megalo_solution_cost(solution), dose, 1e-12);

    megalo_solution_free(solution);
    megalo_options_free(options);
    megalo_problem_free(problem);
    return dose;
}

static void the_optimum_matches_brute_force(void **state)
{
    (void)state;
    static struct site site;
    for (uint32_t seed = 1; seed <= 2; seed++) {
        bool done[MOST_SOURCES] = {false};
        site_make(&site, 4, seed);
        assert_near(least_dose(&site, "method", "full"), brute_force(&site, done, DOOR, 4), 1e-12);
    }
}

static void a_large_site_is_priced_right(void **state)
{
    (void)state;
    static struct site site;
    site_make(&site, 70, 1);
    assert_true(least_dose(&site, "work_limit", "2e7") > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_integral_matches_simpsons_rule),
        cmocka_unit_test(the_integral_holds_near_and_on_the_line_through_the_source),
        cmocka_unit_test(the_optimum_matches_brute_force),
        cmocka_unit_test(a_large_site_is_priced_right),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
