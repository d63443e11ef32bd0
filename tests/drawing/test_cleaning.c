/* Chaining, copies, shared edges, gaps, crossings and containment, through the public API. */
#include "sheet_checks.h"

#include "sheet/sheet.h"

struct lines {
    double ends[4000][4];
    int count;
};

static void list_line(struct lines *lines, double x0, double y0, double x1, double y1)
{
    const double ends[] = {x0, y0, x1, y1};
    memcpy(lines->ends[lines->count++], ends, sizeof ends);
}

static void list_box(struct lines *lines, double x, double y, double width, double height)
{
    list_line(lines, x, y, x + width, y);
    list_line(lines, x + width, y, x + width, y + height);
    list_line(lines, x + width, y + height, x, y + height);
    list_line(lines, x, y + height, x, y);
}

/* In their order for the seed 0; else shuffled, and some of them reversed. */
static void add_lines(megalo_sheet *sheet, const struct lines *lines, uint64_t seed)
{
    static int order[COUNT_OF(lines->ends)];
    bool shuffle = seed > 0;
    for (int i = 0; i < lines->count; i++) {
        int place = shuffle ? (int)(next_random(&seed) * (i + 1)) : i;
        order[i] = order[place];
        order[place] = i;
    }
    for (int i = 0; i < lines->count; i++) {
        const double *ends = lines->ends[order[i]];
        int from = shuffle && next_random(&seed) < 0.5 ? 2 : 0;
        add_line(sheet, NULL, ends[from], ends[from + 1], ends[2 - from], ends[3 - from]);
    }
    assert_ok(megalo_sheet_set(sheet, "stock", "none"));
    assert_ok(megalo_sheet_prepare(sheet));
}

/* The same contours must come of any order. */
static void check_any_order(void **state, const struct lines *lines, int parts, int holes, int open,
                            double length)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        megalo_sheet *sheet = fresh(state);
        add_lines(sheet, lines, seed);
        assert_int_equal(count_role(sheet, MEGALO_ROLE_PART), parts);
        assert_int_equal(count_role(sheet, MEGALO_ROLE_HOLE), holes);
        assert_int_equal(count_role(sheet, MEGALO_ROLE_OPEN), open);
        assert_near(total_length(sheet), length, 0.05);
    }
}

static void overlapping_and_repeated_lines_are_cut_once(void **state)
{
    static struct lines lines;
    list_box(&lines, 0, 0, 50, 50);
    list_line(&lines, 10, 0, 30, 0);
    list_line(&lines, 50, 50.004, 0, 50.004);
    list_line(&lines, 100, 0, 130, 0);
    list_line(&lines, 150, 0, 120, 0);
    check_any_order(state, &lines, 1, 0, 1, 250);
    assert_int_equal(count_warnings(*state, "duplicate", "10 mm"), 1);
    assert_int_equal(count_warnings(*state, "duplicate", ""), 2);
}

static void bricks_with_common_lines_are_parts(void **state)
{
    static struct lines lines;
    for (int row = 0; row < 4; row++) {
        for (int column = 0; column < 4; column++) {
            list_box(&lines, 40 * column + 15 * (row % 2), 20 * row, 40, 20);
            list_box(&lines, 40 * column + 20, 20 * row + 5, 5, 5);
        }
    }
    check_any_order(state, &lines, 16, 16, 0, 16 * 140);
    assert_true(count_warnings(*state, "shared-edge", "") > 0);
    assert_int_equal(count_warnings(*state, "duplicate", ""), 0);
}

static void scrap_between_parts_is_no_part(void **state)
{
    static struct lines lines;
    for (int cell = 0; cell < 9; cell++)
        if (cell != 4)
            list_box(&lines, cell % 3 * 10, cell - cell % 3, 10, 3);
    check_any_order(state, &lines, 8, 0, 0, 8 * 26);
}

static void a_grid_of_long_lines_gives_its_cells(void **state)
{
    static struct lines lines;
    list_box(&lines, 0, 0, 30, 30);
    for (int i = 10; i < 30; i += 10) {
        list_line(&lines, i, 0, i, 30);
        list_line(&lines, 0, i, 30, i);
    }
    list_box(&lines, 14, 14, 2, 2);
    check_any_order(state, &lines, 9, 1, 0, 9 * 40 + 8);
}

static void a_line_across_an_outline_stays_open(void **state)
{
    static struct lines lines;
    list_box(&lines, 0, 0, 30, 30);
    list_line(&lines, 10, 0, 10, 29.995);
    check_any_order(state, &lines, 1, 0, 1, 150);
    assert_int_equal(count_warnings(*state, "branch", "an open path meets"), 1);
}

static void tails_bridges_and_corners_lose_nothing(void **state)
{
    static struct lines lines;
    list_box(&lines, 0, 0, 10, 10);
    list_box(&lines, 10, 10, 10, 10);
    list_box(&lines, 30, 20, 10, 10);
    list_line(&lines, 20, 20, 30, 20);
    list_line(&lines, 0, 0, -3, -4);
    /* A hole that touches its part at a corner. */
    list_line(&lines, 0, 0, 4, 3);
    list_line(&lines, 4, 3, 3, 4);
    list_line(&lines, 3, 4, 0, 0);
    check_any_order(state, &lines, 3, 1, 2, 145 + sqrt(2));
}

static void pieces_below_the_tolerance_still_chain(void **state)
{
    static struct lines lines;
    for (int i = 0; i < 1000; i++)
        list_line(&lines, cos(PI * i / 500), sin(PI * i / 500), cos(PI * (i + 1) / 500),
                  sin(PI * (i + 1) / 500));
    check_any_order(state, &lines, 1, 0, 0, 2 * PI);
}

static bool leaves_edges_out(const megalo_sheet *sheet)
{
    return count_warnings(sheet, "skipped", "scrap on both sides") > 0 ||
           count_warnings(sheet, "overshoot", "") > 0;
}

/* Whatever a heap of lines on a small grid comes to, nothing else is cut, and all of it is unless a
 * warning says so. */
static void no_edge_is_lost_or_invented(void **state)
{
    static struct lines lines;
    int wholes = 0;
    for (uint64_t trial = 1; trial <= 150; trial++) {
        uint64_t seed = trial;
        lines.count = 3 + (int)(trial % 25);
        for (int i = 0; i < 4 * lines.count; i++)
            lines.ends[i / 4][i % 4] =
                10 * floor(4 * next_random(&seed)) + 0.004 * next_random(&seed);
        add_lines(fresh(state), &lines, 0);
        const struct layout *layout = mlo_sheet_layout(*state);
        static struct segment drawn[30];
        bool whole = !leaves_edges_out(*state);
        wholes += whole;
        for (int i = 0; i < lines.count; i++) {
            const double *ends = lines.ends[i];
            drawn[i] =
                segment_line((struct point){ends[0], ends[1]}, (struct point){ends[2], ends[3]});
            for (int step = 0; step <= 20 && segment_length(&drawn[i]) > 1 && whole; step++)
                assert_near(mlo_path_distance(layout->segments, layout->segment_count,
                                              mlo_segment_at(&drawn[i], step / 20.0)),
                            0, 0.03);
        }
        for (int i = 0; i < layout->segment_count; i++)
            assert_near(
                mlo_path_distance(drawn, lines.count, mlo_segment_at(&layout->segments[i], 0.5)), 0,
                0.03);
    }
    assert_true(wholes > 50);
}

static void copies_are_found_however_they_are_drawn(void **state)
{
    megalo_sheet *sheet = *state;
    assert_ok(megalo_sheet_add_circle(sheet, "a", 0, 0, 10));
    double polygon[3 * 200] = {0};
    for (int i = 0; i < 200; i++) {
        polygon[3 * i] = 10 * cos(1 - PI * i / 100);
        polygon[3 * i + 1] = 10 * sin(1 - PI * i / 100);
    }
    assert_ok(megalo_sheet_add_contour(sheet, "b", polygon, 200, true));
    /* The same box, but another shape. */
    add_box(sheet, "a", -10, -10, 20, 20);
    const double most_of_circle[] = {10, 0, tan(3 * PI / 8), 0, -10, 0};
    assert_ok(megalo_sheet_add_contour(sheet, "c", most_of_circle, 2, false));
    add_line(sheet, "c", -15, 10, 17, 10);
    assert_roles(sheet, "HPOO");
    assert_near(total_length(sheet), 20 * PI + 80 + 12, 1e-6);
    assert_int_equal(count_warnings(sheet, "duplicate", ""), 3);
}

static void an_outline_drawn_double_is_reported(void **state)
{
    megalo_sheet *sheet = *state;
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 0, 0, 20));
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 0, 0, 19.75));
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 50, 0, 20));
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 50, 0, 19));
    assert_roles(sheet, "PHPH");
    assert_int_equal(megalo_sheet_warning_count(sheet), 1);
    assert_int_equal(count_warnings(sheet, "assumed", "a wall of only 0.25 mm"), 1);
}

static void layers_mix_only_to_close_an_outline(void **state)
{
    megalo_sheet *sheet = *state;
    assert_ok(megalo_sheet_set(sheet, "loose_lines", "cut"));
    const double arc[] = {0, 0, 1, 0, 10, 0};
    assert_ok(megalo_sheet_add_contour(sheet, "arcs", arc, 2, false));
    add_line(sheet, "lines", 0, 0, 0, 10);
    add_line(sheet, "lines", 20, 0, 30, 0);
    add_line(sheet, "other", 30, 0, 30, 10);
    assert_roles(sheet, "POO");
    assert_string_equal(megalo_sheet_contour_layer(sheet, 2), "other");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
}

static void gaps_are_closed_or_reported_by_size(void **state)
{
    const double gaps[] = {0.005, 0.03, 0.5, 20};
    const char *roles[] = {"PH", "PH", "PH", "OP"};
    const char *words[] = {NULL, "closed a gap of 0.03 mm", "gap of 0.5 mm at (0, 0)",
                           "lacks 20 mm of being closed, so contour 1"};
    for (int i = 0; i < 4; i++) {
        megalo_sheet *sheet = fresh(state);
        const double outline[] = {0, 0, 0, 50, 0, 0, 60, 50, 0, 0, 50, 0, 0, gaps[i], 0};
        assert_ok(megalo_sheet_add_contour(sheet, NULL, outline, 5, false));
        assert_ok(megalo_sheet_add_circle(sheet, NULL, 25, 25, 5));
        assert_roles(sheet, roles[i]);
        assert_int_equal(megalo_sheet_warning_count(sheet), words[i] != NULL);
        assert_true(!words[i] || count_warnings(sheet, "gap", words[i]) == 1);
    }
}

static void a_missing_side_is_reported_only_round_a_part(void **state)
{
    megalo_sheet *sheet = *state;
    assert_ok(megalo_sheet_set(sheet, "loose_lines", "cut"));
    add_line(sheet, NULL, 0, 0, 100, 0);
    add_line(sheet, NULL, 100, 0, 100, 50);
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 20, 40, 5));
    assert_roles(sheet, "OP");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
    add_line(sheet, NULL, 100, 50, 0, 50);
    assert_roles(sheet, "OP");
    assert_int_equal(count_warnings(sheet, "gap", "lacks 50 mm"), 1);
    /* Now it is a tongue in a plate, and the hole is one. */
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 50, 25, 90));
    assert_roles(sheet, "OHP");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
}

static void an_outline_with_tabs_holds_its_holes(void **state)
{
    megalo_sheet *sheet = *state;
    const double left[] = {24, 0, 0, 0, 0, 0, 0, 50, 0, 24, 50, 0};
    const double right[] = {26, 0, 0, 50, 0, 0, 50, 50, 0, 26, 50, 0};
    assert_ok(megalo_sheet_add_contour(sheet, NULL, left, 4, false));
    assert_ok(megalo_sheet_add_contour(sheet, NULL, right, 4, false));
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 40, 25, 5));
    add_line(sheet, NULL, 100, 0, 110, 0);
    add_line(sheet, NULL, 110.25, 0, 120, 0);
    assert_roles(sheet, "PHOO");
    assert_int_equal(megalo_sheet_contour_parent(sheet, 1), 0);
    assert_int_equal(mlo_sheet_layout(sheet)->tab_count, 2);
    assert_int_equal(count_warnings(sheet, "gap", "gap of 2 mm"), 2);
    assert_int_equal(count_warnings(sheet, "gap", "0.25 mm apart at (110, 0)"), 1);
}

static void crossings_are_told_from_touches(void **state)
{
    megalo_sheet *sheet = *state;
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 0, 0, 10));
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 20, 0, 10));
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 5, 0, 5));
    assert_roles(sheet, "PPH");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
    add_box(sheet, NULL, 100, 0, 10, 10);
    add_box(sheet, NULL, 105, 5, 10, 10);
    const double bow_tie[] = {200, 0, 0, 210, 10, 0, 210, 0, 0, 200, 10, 0};
    assert_ok(megalo_sheet_add_contour(sheet, NULL, bow_tie, 4, true));
    add_line(sheet, NULL, 300, 0, 310, 10);
    add_line(sheet, NULL, 300, 10, 310, 0);
    add_line(sheet, NULL, 25, 1, 40, 1);
    assert_roles(sheet, "PPHPPPOOO");
    assert_int_equal(megalo_sheet_contour_parent(sheet, 8), 1);
    assert_int_equal(count_warnings(sheet, "crossing", "itself at (205, 5)"), 1);
    assert_int_equal(count_warnings(sheet, "crossing", "cross at (305, 5)"), 1);
    assert_int_equal(count_warnings(sheet, "crossing", ""), 4);
}

static void what_has_no_size_is_reported(void **state)
{
    megalo_sheet *sheet = *state;
    add_line(sheet, NULL, 7, 8, 7, 8);
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 20, 0, 0.001));
    const double out_and_back[] = {0, 20, 0, 10, 20, 0};
    assert_ok(megalo_sheet_add_contour(sheet, NULL, out_and_back, 2, true));
    assert_roles(sheet, "O");
    assert_near(total_length(sheet), 10, 1e-9);
    assert_int_equal(count_warnings(sheet, "skipped", "2 pieces"), 1);
    assert_near(megalo_sheet_warning_x(sheet, 1), 7, 0);
    assert_near(megalo_sheet_warning_y(sheet, 1), 8, 0);
}

static void nesting_has_no_deepest_level(void **state)
{
    megalo_sheet *sheet = *state;
    for (int i = 0; i < 300; i++)
        assert_ok(megalo_sheet_add_circle(sheet, NULL, 0, 0, 1 + i * 7 % 300));
    assert_ok(megalo_sheet_prepare(sheet));
    for (int i = 0; i < 300; i++)
        assert_int_equal(megalo_sheet_contour_depth(sheet, i), 299 - i * 7 % 300);
}

static void marks_hold_nothing_and_repeat_nothing(void **state)
{
    megalo_sheet *sheet = *state;
    add_box(sheet, "cut", 0, 0, 50, 50);
    add_box(sheet, "Etch 1", 0, 0, 50, 50);
    add_box(sheet, "Etch 2", 10, 10, 30, 30);
    assert_ok(megalo_sheet_add_circle(sheet, "cut", 25, 25, 5));
    add_line(sheet, "Etch 2", 12, 12, 18, 12);
    add_line(sheet, "Etch 2", 15, 12, 15, 18);
    assert_ok(megalo_sheet_set(sheet, "mark_layers", "score, etch*"));
    assert_roles(sheet, "PMMHMM");
    assert_int_equal(megalo_sheet_contour_parent(sheet, 2), 0);
    assert_int_equal(megalo_sheet_contour_parent(sheet, 3), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sheet_test(overlapping_and_repeated_lines_are_cut_once),
        sheet_test(bricks_with_common_lines_are_parts),
        sheet_test(scrap_between_parts_is_no_part),
        sheet_test(a_grid_of_long_lines_gives_its_cells),
        sheet_test(a_line_across_an_outline_stays_open),
        sheet_test(tails_bridges_and_corners_lose_nothing),
        sheet_test(pieces_below_the_tolerance_still_chain),
        sheet_test(no_edge_is_lost_or_invented),
        sheet_test(copies_are_found_however_they_are_drawn),
        sheet_test(an_outline_drawn_double_is_reported),
        sheet_test(layers_mix_only_to_close_an_outline),
        sheet_test(gaps_are_closed_or_reported_by_size),
        sheet_test(a_missing_side_is_reported_only_round_a_part),
        sheet_test(an_outline_with_tabs_holds_its_holes),
        sheet_test(crossings_are_told_from_touches),
        sheet_test(what_has_no_size_is_reported),
        sheet_test(nesting_has_no_deepest_level),
        sheet_test(marks_hold_nothing_and_repeat_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
