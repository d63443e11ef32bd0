/* The full recursion with costs that depend on the list. */
#include "base/random.h"
#include "full_timing.h"
#include "model/problem.h"
#include "problems.h"

#include <stdio.h>
#include <stdlib.h>

static void print_against(const char *title, struct timing timing, struct timing base)
{
    printf("  %-22s cost %g in %.3f s, x%.2f; foreseen %.3f s\n", title, timing.cost,
           timing.seconds, timing.seconds / base.seconds, timing.foreseen);
}

enum load_kind { LATENCY, FUEL, LATENESS, DRAFT, LOAD_KINDS };

static void add_load(megalo_problem *problem, enum load_kind kind)
{
    int size = megalo_problem_megalopolis_count(problem);
    double *weights = must_allocate((size_t)size, sizeof *weights), total = 0;
    struct random random = {1};
    for (int j = 0; j < size; j++)
        total += weights[j] = kind == LATENCY ? 1 : 0.5 + random_unit(&random);
    assert_ok(megalo_problem_add_load(problem, weights, size, 0, kind == LATENCY || kind == FUEL));
    for (int j = 0; j < size; j++) {
        double limit = total * (0.5 + 0.5 * random_unit(&random));
        const double late[] = {0, 5 * limit, limit, 0, total, 0}, draft[] = {0, 0, limit, 0};
        if (kind == LATENESS)
            assert_ok(megalo_problem_set_load_curve(problem, 0, j, late, 3));
        if (kind == DRAFT && j % 2 == 1)
            assert_ok(megalo_problem_set_load_curve(problem, 0, j, draft, 2));
    }
    free(weights);
}

void report_loads(const megalo_problem *problem)
{
    static const char *const titles[] = {"equal weights, a rate", "real weights, a rate",
                                         "a curve for each", "limits on half"};
    megalo_problem *problems[1 + LOAD_KINDS];
    struct timing best[1 + LOAD_KINDS];
    for (int p = 0; p <= LOAD_KINDS; p++) {
        problems[p] = with_real_costs(problem, false);
        if (p > 0)
            add_load(problems[p], (enum load_kind)(p - 1));
    }
    /* They take turns, so that a slow spell of the machine hits all. */
    for (int r = 0; r < repeat_count(); r++)
        for (int p = 0; p <= LOAD_KINDS; p++) {
            struct timing timing = time_solve(problems[p], 1, true, 1);
            best[p] = r == 0 || timing.seconds < best[p].seconds ? timing : best[p];
        }
    for (int p = 0; p <= LOAD_KINDS; p++) {
        print_against(p > 0 ? titles[p - 1] : "real fixed costs", best[p], best[0]);
        megalo_problem_free(problems[p]);
    }
}

/* A share of the moves pay once any of three megalopolises is done, as for a lift of the head. */
static void add_jumps(megalo_problem *problem, double share)
{
    const double amounts[] = {1, 1, 1}, jump[] = {0, 0, 0, 20, 3, 20};
    int points = megalo_problem_point_count(problem),
        size = megalo_problem_megalopolis_count(problem);
    struct random random = {1};
    for (int move = 0; move < points * points; move++) {
        int32_t members[3];
        for (int i = 0; i < 3; i++)
            members[i] = random_below(&random, size);
        if (random_unit(&random) < share)
            assert_ok(megalo_problem_add_term(problem, MEGALO_MOVE, move / points, move % points,
                                              MEGALO_ONCE_DONE, members, amounts, 3, jump, 3));
    }
}

void report_curved_terms(const megalo_problem *problem)
{
    static const char *const titles[] = {"real fixed costs", "a jump on 5% of moves",
                                         "a jump on every move"};
    static const double shares[] = {0, 0.05, 1};
    struct timing base = {0};
    for (size_t s = 0; s < COUNT_OF(shares); s++) {
        megalo_problem *real = with_real_costs(problem, false);
        add_jumps(real, shares[s]);
        struct timing timing = time_solve(real, 1, true, repeat_count());
        base = s == 0 ? timing : base;
        print_against(titles[s], timing, base);
        megalo_problem_free(real);
    }
}

/* The doses as a user would table them for batch callbacks: a row for each two points. */
struct dose_rows {
    struct site site;
    double *rows;
};

static double *row_of(const struct dose_rows *doses, int32_t from, int32_t to)
{
    size_t pair = (size_t)from * (size_t)doses->site.point_count + (size_t)to;
    return doses->rows + pair * (size_t)doses->site.source_count;
}

static int unpack(const megalo_list *list, int *sources)
{
    return bits_members(megalo_list_words(list), 1, sources);
}

static double sum_row(const double *row, const int *sources, int count)
{
    double dose = 0;
    for (int i = 0; i < count; i++)
        dose += row[sources[i]];
    return dose;
}

static int move_doses(void *user, const int32_t *from, int32_t from_count, const int32_t *to,
                      int32_t to_count, const megalo_list *list, double *costs)
{
    int sources[64], count = unpack(list, sources);
    for (int32_t i = 0; i < from_count; i++)
        for (int32_t k = 0; k < to_count; k++)
            *costs++ = sum_row(row_of(user, from[i], to[k]), sources, count);
    return 0;
}

static int job_doses(void *user, const int32_t *entries, const int32_t *exits, int32_t job_count,
                     const megalo_list *list, double *costs)
{
    int sources[64], count = unpack(list, sources);
    for (int32_t i = 0; i < job_count; i++)
        costs[i] = sum_row(row_of(user, entries[i], exits[i]), sources, count);
    return 0;
}

static megalo_problem *with_batch_callbacks(struct dose_rows *doses)
{
    const struct site *site = &doses->site;
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_true(describe_shortest_walk(problem, site));
    size_t points = (size_t)site->point_count;
    double *nothing = must_allocate(points * points, sizeof *nothing);
    assert_ok(megalo_problem_set_matrix(problem, nothing, site->point_count));
    free(nothing);
    for (int job = 0; job < problem->job_count; job++)
        problem->jobs[job].cost = 0;
    doses->rows = must_allocate(points * points * (size_t)site->source_count, sizeof(double));
    for (int32_t from = 0; from < site->point_count; from++)
        for (int32_t to = first_point_of(0); to < site->point_count; to++)
            for (int32_t k = 0; k < site->source_count; k++)
                row_of(doses, from, to)[k] =
                    (source_of(from) == source_of(to) ? job_dose : move_dose)(site, from, to, k);
    assert_ok(
        megalo_problem_set_move_surcharge_batch(problem, move_doses, doses, MEGALO_THREAD_SAFE));
    assert_ok(
        megalo_problem_set_job_surcharge_batch(problem, job_doses, doses, MEGALO_THREAD_SAFE));
    return problem;
}

void report_doses(int sources)
{
    static struct dose_rows doses;
    site_make(&doses.site, sources, 1);
    megalo_problem *batches = with_batch_callbacks(&doses), *terms = megalo_problem_new(NULL);
    assert_true(describe_least_dose(terms, &doses.site));
    struct timing declared = time_solve(terms, 1, true, repeat_count());
    struct timing asked = time_solve(batches, 1, true, repeat_count());
    assert_true(same_cost(declared.cost, asked.cost));
    printf("%d sources\n", sources);
    print_against("terms", declared, declared);
    print_against("batch callbacks", asked, declared);
    megalo_problem_free(terms);
    megalo_problem_free(batches);
    free(doses.rows);
}
