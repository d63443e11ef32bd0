/* What the tests of sheets share. */
#ifndef TESTS_DRAWING_SHEET_CHECKS_H
#define TESTS_DRAWING_SHEET_CHECKS_H

#include "megalo/sheet.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define assert_near(found, expected, slack)                                                        \
    do {                                                                                           \
        if (!(fabs((double)(found) - (double)(expected)) <= (slack)))                              \
            fail_msg("%s is %.12g, not %.12g", #found, (double)(found), (double)(expected));       \
    } while (0)

#define assert_ok(call) assert_int_equal(call, MEGALO_OK)

static inline int count_role(const megalo_sheet *sheet, megalo_role role)
{
    int count = 0;
    for (int i = 0; i < megalo_sheet_contour_count(sheet); i++)
        count += megalo_sheet_contour_role(sheet, i) == role;
    return count;
}

/* Prepares the sheet and compares a letter for each contour: part, hole, open, mark or stock. */
#define assert_roles(sheet, expected)                                                              \
    do {                                                                                           \
        char found_roles[100] = "";                                                                \
        assert_ok(megalo_sheet_prepare(sheet));                                                    \
        for (int n = 0; n < megalo_sheet_contour_count(sheet) && n < 99; n++)                      \
            found_roles[n] = "PHOMS"[megalo_sheet_contour_role(sheet, n)];                         \
        assert_string_equal(found_roles, expected);                                                \
    } while (0)

static inline double total_length(const megalo_sheet *sheet)
{
    double length = 0;
    for (int i = 0; i < megalo_sheet_contour_count(sheet); i++)
        length += megalo_sheet_contour_length(sheet, i);
    return length;
}

/* The warnings of a kind whose text has `words` in it. */
static inline int count_warnings(const megalo_sheet *sheet, const char *kind, const char *words)
{
    int count = 0;
    for (int i = 0; i < megalo_sheet_warning_count(sheet); i++)
        count += strcmp(megalo_sheet_warning_kind(sheet, i), kind) == 0 &&
                 strstr(megalo_sheet_warning_text(sheet, i), words);
    return count;
}

static inline int make_sheet(void **state)
{
    *state = megalo_sheet_new(NULL);
    return *state ? 0 : -1;
}

static inline int free_sheet(void **state)
{
    megalo_sheet_free(*state);
    return 0;
}

/* Replaces the test's sheet by an empty one. */
static inline megalo_sheet *fresh(void **state)
{
    free_sheet(state);
    assert_int_equal(make_sheet(state), 0);
    return *state;
}

#define sheet_test(test) cmocka_unit_test_setup_teardown(test, make_sheet, free_sheet)

static inline void add_line(megalo_sheet *sheet, const char *layer, double x0, double y0, double x1,
                            double y1)
{
    const double vertices[] = {x0, y0, 0, x1, y1, 0};
    assert_ok(megalo_sheet_add_contour(sheet, layer, vertices, 2, false));
}

static inline void add_box(megalo_sheet *sheet, const char *layer, double x, double y, double width,
                           double height)
{
    const double vertices[] = {x,         y,          0, x + width, y,          0,
                               x + width, y + height, 0, x,         y + height, 0};
    assert_ok(megalo_sheet_add_contour(sheet, layer, vertices, 4, true));
}

/* From 0 up to 1, and the same everywhere. */
static inline double next_random(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) / 9007199254740992.0;
}

#endif
