/* What the tests of plans share. */
#ifndef TESTS_CUTTING_PLAN_CHECKS_H
#define TESTS_CUTTING_PLAN_CHECKS_H

#include "drawing/sheet_checks.h"
#include "megalo/megalo.h"

#define PI 3.14159265358979323846

/* The plan has no kerf and no leads, and the options ask for the full recursion. */
struct bench {
    megalo_sheet *sheet;
    megalo_plan *plan;
    megalo_options *options;
};

static inline int open_bench(void **state)
{
    struct bench *bench = malloc(sizeof *bench);
    *state = bench;
    if (!bench)
        return -1;
    *bench =
        (struct bench){megalo_sheet_new(NULL), megalo_plan_new(NULL), megalo_options_new(NULL)};
    return megalo_sheet_set(bench->sheet, "stock", "none") ||
           megalo_plan_set(bench->plan, "kerf", "0") ||
           megalo_plan_set(bench->plan, "lead_in", "0") ||
           megalo_plan_set(bench->plan, "lead_out", "0") ||
           megalo_options_set(bench->options, "method", "full") ||
           megalo_options_set(bench->options, "threads", "1");
}

static inline int close_bench(void **state)
{
    struct bench *bench = *state;
    megalo_sheet_free(bench->sheet);
    megalo_plan_free(bench->plan);
    megalo_options_free(bench->options);
    free(bench);
    return 0;
}

static inline struct bench *fresh_bench(void **state)
{
    close_bench(state);
    assert_int_equal(open_bench(state), 0);
    return *state;
}

#define plan_test(test) cmocka_unit_test_setup_teardown(test, open_bench, close_bench)

static inline void set(struct bench *bench, const char *name, double value)
{
    assert_ok(megalo_plan_set_number(bench->plan, name, value));
}

static inline void use_heuristic(struct bench *bench)
{
    assert_ok(megalo_options_set(bench->options, "method", "heuristic"));
    assert_ok(megalo_options_set(bench->options, "work_limit", "2e6"));
}

static inline const megalo_plan *make(struct bench *bench)
{
    assert_ok(megalo_sheet_prepare(bench->sheet));
    assert_ok(megalo_plan_make(bench->plan, bench->sheet, bench->options));
    return bench->plan;
}

static inline megalo_problem *prepare(struct bench *bench)
{
    assert_ok(megalo_sheet_prepare(bench->sheet));
    assert_ok(megalo_plan_prepare(bench->plan, bench->sheet, bench->options));
    return megalo_plan_problem(bench->plan);
}

/* Compares the contours in the order of cutting, each as one digit. */
#define assert_order(plan, expected)                                                               \
    do {                                                                                           \
        char found_order[100] = "";                                                                \
        for (int n = 0; n < megalo_plan_cut_count(plan) && n < 99; n++)                            \
            found_order[n] = (char)('0' + megalo_plan_cut_contour(plan, n));                       \
        assert_string_equal(found_order, expected);                                                \
    } while (0)

static inline int plan_warnings(const megalo_plan *plan, const char *kind, const char *words)
{
    int count = 0;
    for (int i = 0; i < megalo_plan_warning_count(plan); i++)
        count += strcmp(megalo_plan_warning_kind(plan, i), kind) == 0 &&
                 strstr(megalo_plan_warning_text(plan, i), words);
    return count;
}

static inline int cut_of(const megalo_plan *plan, int contour)
{
    for (int cut = megalo_plan_cut_count(plan) - 1; cut >= 0; cut--)
        if (megalo_plan_cut_contour(plan, cut) == contour)
            return cut;
    return -1;
}

/* From a point to a rectangle given as x, y, width and height; 0 inside it. */
static inline double box_distance(const double box[4], double x, double y)
{
    return hypot(fmax(fmax(box[0] - x, x - box[0] - box[2]), 0),
                 fmax(fmax(box[1] - y, y - box[1] - box[3]), 0));
}

/* Plates of 40 by 20 in rows of ten, each followed by its two holes. */
static inline void add_plates(megalo_sheet *sheet, int count)
{
    for (int i = 0; i < count; i++) {
        int column = i % 10, row = i / 10;
        add_box(sheet, NULL, 44 * column, 24 * row, 40, 20);
        assert_ok(megalo_sheet_add_circle(sheet, NULL, 44 * column + 5, 24 * row + 5, 2));
        assert_ok(megalo_sheet_add_circle(sheet, NULL, 44 * column + 35, 24 * row + 15, 2));
    }
}

#endif
