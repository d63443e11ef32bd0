/* The sheet's API: its arguments and settings, and how it finds the stock. */
#include "sheet_checks.h"

static void add_two_holed_parts(megalo_sheet *sheet, const char *layer, double x)
{
    for (int i = 0; i < 2; i++) {
        add_box(sheet, layer, x + 20 + 50 * i, 20, 40, 40);
        assert_ok(megalo_sheet_add_circle(sheet, layer, x + 40 + 50 * i, 40, 5));
    }
}

static void a_rectangle_under_holed_parts_is_stock(void **state)
{
    megalo_sheet *sheet = *state;
    add_box(sheet, NULL, 0, 0, 300, 200);
    add_two_holed_parts(sheet, NULL, 0);
    assert_roles(sheet, "PHPHS");
    assert_int_equal(megalo_sheet_contour_parent(sheet, 0), -1);
    assert_int_equal(megalo_sheet_contour_depth(sheet, 1), 1);
    assert_int_equal(count_warnings(sheet, "stock", "300 x 200 mm outline at (0, 0)"), 1);
    assert_int_equal(count_warnings(sheet, "stock", "give --sheet none"), 1);
    assert_ok(megalo_sheet_set(sheet, "stock", "none"));
    assert_roles(sheet, "PHPHP");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
}

static void several_sheets_may_have_margins_or_be_empty(void **state)
{
    megalo_sheet *sheet = *state;
    for (int x = 0; x < 1200; x += 400) {
        add_box(sheet, NULL, x, 0, 300, 200);
        add_box(sheet, NULL, x + 5, 5, 290, 190);
    }
    add_two_holed_parts(sheet, NULL, 0);
    add_box(sheet, NULL, 450, 50, 20, 20);
    assert_roles(sheet, "PHPHPSSSSSS");
}

static void plates_are_not_stock(void **state)
{
    megalo_sheet *sheet = *state;
    add_box(sheet, "Sheet", 0, 0, 300, 200);
    assert_roles(sheet, "P");
    sheet = fresh(state);
    add_box(sheet, "plate", 0, 0, 300, 200);
    for (int i = 0; i < 4; i++)
        assert_ok(megalo_sheet_add_circle(sheet, "holes", 20 + 260 * (i % 2), i < 2 ? 20 : 180, 8));
    assert_roles(sheet, "PHHHH");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
    /* Counterbores. */
    for (int i = 0; i < 4; i++)
        assert_ok(megalo_sheet_add_circle(sheet, "holes", 20 + 260 * (i % 2), i < 2 ? 20 : 180, 4));
    assert_roles(sheet, "PHHHHPPPP");
    /* A frame with parts nested in its window, and more beside it. */
    sheet = fresh(state);
    add_box(sheet, NULL, 0, 0, 300, 200);
    add_box(sheet, NULL, 5, 5, 290, 190);
    add_two_holed_parts(sheet, NULL, 0);
    add_two_holed_parts(sheet, NULL, 400);
    assert_roles(sheet, "PHPHPHPHPH");
}

static void what_may_be_stock_is_not_cut_without_a_word(void **state)
{
    /* Parts that did not fit, beside the sheet. */
    megalo_sheet *sheet = *state;
    add_box(sheet, NULL, 0, 0, 300, 200);
    add_two_holed_parts(sheet, NULL, 0);
    add_two_holed_parts(sheet, NULL, 400);
    assert_roles(sheet, "PHPHPPHPH");
    assert_int_equal(
        count_warnings(sheet, "assumed", "200 mm outline at (0, 0) is taken for a part"), 1);
    assert_ok(megalo_sheet_set(sheet, "stock", "0"));
    assert_ok(megalo_sheet_prepare(sheet));
    assert_int_equal(count_warnings(sheet, "assumed", "40 x 40 mm outline"), 2);
    /* Several sheets of plain parts. */
    sheet = fresh(state);
    for (int x = 0; x < 800; x += 400) {
        add_box(sheet, NULL, x, 0, 300, 200);
        add_box(sheet, NULL, x + 20, 20, 40, 40);
    }
    assert_roles(sheet, "PHPH");
    assert_int_equal(count_warnings(sheet, "assumed", "taken for a part"), 1);
    /* A remnant, with a stroke beside it. */
    sheet = fresh(state);
    assert_ok(megalo_sheet_add_circle(sheet, NULL, 60, 40, 100));
    add_two_holed_parts(sheet, NULL, 0);
    add_line(sheet, NULL, 300, 0, 310, 0);
    assert_roles(sheet, "PHPHPO");
    assert_int_equal(count_warnings(sheet, "assumed", "taken for a part"), 1);
}

static void layers_named_for_guides_are_not_cut_without_a_word(void **state)
{
    const char *layers[] = {"BEND_EXTENT", "IV_TANGENT", "Etch 1", "Text cut", "Bender"};
    for (int i = 0; i < 5; i++) {
        megalo_sheet *sheet = fresh(state);
        add_line(sheet, layers[i], 1, 2, 9, 2);
        assert_roles(sheet, "O");
        assert_int_equal(count_warnings(sheet, "assumed", "right through, the first at (1, 2)"),
                         i < 3);
        assert_ok(megalo_sheet_set(sheet, i % 2 ? "layers" : "mark_layers", layers[i]));
        assert_roles(sheet, i % 2 ? "O" : "M");
        assert_int_equal(megalo_sheet_warning_count(sheet), 0);
    }
}

static void layers_name_the_stock(void **state)
{
    const char *layers[][3] = {{"STOCK_1", "0", "PS"},     {"Plate H200 W300", "0", "PS"},
                               {"0", "Parts", "PS"},       {"Material", "0", "PS"},
                               {"Sheet metal", "0", "PH"}, {"Material", "Holes", "PH"},
                               {"sheet", "sheet", "PH"},   {"Plate", "0", "PH"}};
    for (size_t i = 0; i < sizeof layers / sizeof *layers; i++) {
        megalo_sheet *sheet = fresh(state);
        add_box(sheet, layers[i][0], 0, 0, 300, 200);
        add_box(sheet, layers[i][1], 0, 0, 30, 20);
        assert_roles(sheet, layers[i][2]);
    }
}

static void the_caller_names_the_stock(void **state)
{
    megalo_sheet *sheet = *state;
    assert_ok(megalo_sheet_add_circle(sheet, "disc", 0, 0, 100));
    add_line(sheet, "disc", -5, 50, 5, 50);
    add_box(sheet, "cut", 0, 0, 10, 10);
    add_box(sheet, "cut", 80, 0, 30, 10);
    add_box(sheet, "cut", 200, 0, 10, 10);
    assert_ok(megalo_sheet_set(sheet, "stock", "DISC"));
    assert_roles(sheet, "PPPS");
    assert_int_equal(count_warnings(sheet, "off-stock", ""), 2);
    assert_int_equal(count_warnings(sheet, "skipped", "open path at (-5, 50)"), 1);
    assert_ok(megalo_sheet_set(sheet, "stock", "disk"));
    assert_int_equal(megalo_sheet_prepare(sheet), MEGALO_ERROR_ARGUMENT);
    assert_non_null(strstr(megalo_sheet_message(sheet), "the layers are \"disc\", \"cut\""));
    assert_int_equal(megalo_sheet_contour_count(sheet), 0);
}

static void a_part_may_fill_the_stock_given(void **state)
{
    megalo_sheet *sheet = *state;
    const double stock[] = {0, 0, 0, 0, 200, 0, 300, 200, 0, 300, 0, 0};
    assert_ok(megalo_sheet_add_stock(sheet, stock, 4));
    add_box(sheet, NULL, 0, 0, 300, 200);
    assert_roles(sheet, "PS");
    assert_string_equal(megalo_sheet_contour_layer(sheet, 1), "");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
}

static void layers_are_kept_or_skipped(void **state)
{
    megalo_sheet *sheet = *state;
    const char *layers[] = {"cut", "notes", "dim 1", "a,b"};
    for (int i = 0; i < 4; i++)
        add_box(sheet, layers[i], 20 * i, 0, 10, 10);
    assert_ok(megalo_sheet_set(sheet, "skip_layers", " NOTES ,d*m*"));
    assert_roles(sheet, "PP");
    assert_int_equal(
        count_warnings(sheet, "skipped", "\"dim 1\", as asked; the first is at (40, 0)"), 1);
    assert_ok(megalo_sheet_set(sheet, "layers", "a,b"));
    assert_roles(sheet, "P");
    assert_int_equal(count_warnings(sheet, "assumed", "no layer matches"), 0);
    assert_ok(megalo_sheet_set(sheet, "layers", "cut, cot"));
    assert_roles(sheet, "P");
    assert_int_equal(count_warnings(sheet, "assumed", "no layer matches layers \"cot\""), 1);
    assert_ok(megalo_sheet_set(sheet, "layers", "cat"));
    assert_roles(sheet, "");
    assert_int_equal(count_warnings(sheet, "assumed", "no layer matches layers \"cat\""), 1);
}

static void contours_are_read_back(void **state)
{
    megalo_sheet *sheet = *state;
    const double clockwise[] = {0, 0, -1, 10, 0, 0};
    assert_ok(megalo_sheet_add_contour(sheet, NULL, clockwise, 2, true));
    add_line(sheet, NULL, 20, 0, 23, 4);
    assert_int_equal(megalo_sheet_contour_count(sheet), 0);
    assert_roles(sheet, "PO");
    const double expected[2][6] = {{0, 0, 0, 10, 0, 1}, {20, 0, 0, 23, 4, 0}};
    for (int i = 0; i < 2; i++) {
        assert_int_equal(megalo_sheet_contour_vertex_count(sheet, i), 2);
        assert_int_equal(megalo_sheet_contour_closed(sheet, i), i == 0);
        for (int j = 0; j < 6; j++)
            assert_near(megalo_sheet_contour_vertices(sheet, i)[j], expected[i][j], 1e-12);
    }
    assert_int_equal(megalo_sheet_contour_role(sheet, 2), MEGALO_ROLE_NONE);
    assert_null(megalo_sheet_contour_vertices(sheet, -1));
    assert_null(megalo_sheet_warning_text(NULL, 0));
    assert_true(isnan(megalo_sheet_contour_length(NULL, 0)));
}

static void bad_arguments_change_nothing(void **state)
{
    megalo_sheet *sheet = *state;
    add_box(sheet, NULL, 0, 0, 1, 1);
    assert_ok(megalo_sheet_prepare(sheet));
    const double bad[][6] = {{0, 0, 0, NAN, 1, 0}, {0, 0, 0, 2e9, 0, 0}, {0, 0, 1e300, 1, 0, 0}};
    const megalo_error errors[] = {
        megalo_sheet_add_contour(sheet, NULL, bad[0], 2, true),
        megalo_sheet_add_contour(sheet, NULL, bad[1], 2, false),
        megalo_sheet_add_stock(sheet, bad[2], 2),
        megalo_sheet_add_contour(sheet, NULL, bad[0], 1, true),
        megalo_sheet_add_contour(sheet, NULL, NULL, 2, true),
        megalo_sheet_add_circle(sheet, NULL, 0, 0, 0),
        megalo_sheet_add_circle(sheet, "\xFF", 0, 0, 1),
        megalo_sheet_add_circle(NULL, NULL, 0, 0, 1),
        megalo_sheet_set(sheet, "tolerance", "1mm"),
        megalo_sheet_set(sheet, "units", "cubits"),
        megalo_sheet_set(sheet, "kerf", "1"),
        megalo_sheet_set(sheet, NULL, NULL),
        megalo_sheet_set(NULL, "units", "mm"),
        megalo_sheet_set_number(sheet, "tolerance", NAN),
        megalo_sheet_set_number(sheet, "units", 1),
        megalo_sheet_set_number(NULL, "tolerance", 1),
        megalo_sheet_read_dxf(sheet, NULL),
        megalo_sheet_read_dxf(NULL, ""),
        megalo_sheet_read_dxf_memory(sheet, NULL, 1),
        megalo_sheet_read_dxf_memory(NULL, "", 0),
        megalo_sheet_prepare(NULL),
    };
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        assert_int_equal(errors[i], MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_sheet_contour_count(sheet), 1);
    assert_near(megalo_sheet_number(sheet, "tolerance"), 0.01, 0);
}

static void every_setting_has_help(void **state)
{
    int count = 0;
    for (; megalo_sheet_setting_name(count); count++)
        assert_non_null(megalo_sheet_setting_help(count));
    assert_int_equal(count, 17);
    assert_null(megalo_sheet_setting_help(count));
    assert_ok(megalo_sheet_set(*state, "tolerance", "0.25"));
    assert_near(megalo_sheet_number(*state, "tolerance"), 0.25, 0);
    assert_true(isnan(megalo_sheet_number(*state, "stock")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sheet_test(a_rectangle_under_holed_parts_is_stock),
        sheet_test(several_sheets_may_have_margins_or_be_empty),
        sheet_test(plates_are_not_stock),
        sheet_test(what_may_be_stock_is_not_cut_without_a_word),
        sheet_test(layers_named_for_guides_are_not_cut_without_a_word),
        sheet_test(layers_name_the_stock),
        sheet_test(the_caller_names_the_stock),
        sheet_test(a_part_may_fill_the_stock_given),
        sheet_test(layers_are_kept_or_skipped),
        sheet_test(contours_are_read_back),
        sheet_test(bad_arguments_change_nothing),
        sheet_test(every_setting_has_help),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
