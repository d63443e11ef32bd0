/* The DXF reader on small drawings. */
#include "allocations.h"
#include "dxf_words.h"

static void each_entity_has_its_length(void **state)
{
    /* The ellipse by its series, and the parabola through the three points by its integral. */
    const double ellipse = 96.884482205;
    const double parabola = 50 * sqrt(5) + 25 * asinh(2);
    const struct {
        const char *words, *role;
        double length;
    } cases[] = {
        {ENTITIES("0 LINE 10 0 20 0 30 5 11 3 21 4 31 9 230 -1 "), "O", 5},
        {ENTITIES("0 ARC 10 0 20 0 40 10 50 300 51 210 "), "O", 15 * PI},
        {ENTITIES("0 ARC 10 0 20 0 40 10 50 -90 51 270 "), "P", 20 * PI},
        {ENTITIES("0 ARC 10 0 20 0 40 10 50 30 51 30 "), "", 0},
        {ENTITIES("0 ELLIPSE 10 0 20 0 11 12 21 16 40 0.5 41 0 42 6.2832 "), "P", ellipse},
        {ENTITIES("0 ELLIPSE 10 0 20 0 11 20 21 0 40 0.5 41 4.71238898 42 0 "), "O", ellipse / 4},
        {ENTITIES("0 LWPOLYLINE 90 2 70 129 10 0 20 0 42 1 10 10 20 0 "), "P", 10 + 5 * PI},
        {ENTITIES("0 POLYLINE 70 4 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 0 20 0 70 8 "
                  "0 VERTEX 10 3 20 4 70 8 0 SEQEND "),
         "O", 5},
        {ENTITIES("0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 " THREE_POINTS), "O", parabola},
        {ENTITIES("0 SPLINE 71 2 " THREE_POINTS), "O", parabola},
        {ENTITIES("0 SPLINE 71 1 70 1 " THREE_POINTS), "P", 100 + 100 * sqrt(5)},
        {ENTITIES("0 SPLINE 71 1 70 3 40 0 40 1 40 2 40 3 40 4 40 5 " THREE_POINTS), "P",
         100 + 100 * sqrt(5)},
        {ENTITIES("0 SPLINE 71 2 41 1 41 0.70710678 41 1 10 10 20 0 10 10 20 10 10 0 20 10 "), "O",
         5 * PI},
        {ENTITIES("0 SPLINE 71 3 11 0 21 0 11 3 21 4 11 3 21 4 11 9 21 12 "), "O", 15},
        {ENTITIES("0 SPLINE 71 3 11 5 21 5 0 SPLINE 0 LWPOLYLINE 0 POLYLINE 70 64 "
                  "0 VERTEX 10 1 20 1 0 VERTEX 71 1 0 SEQEND "),
         "", 0},
        {SECTION("BLOCKS", BLOCK("d", DISC)) ENTITIES("0 INSERT 2 D 41 20 42 -10 50 30 "), "P",
         ellipse},
        {SECTION("BLOCKS", BLOCK("d", "0 LWPOLYLINE 10 1 20 0 42 1 10 -1 20 0 "))
             ENTITIES("0 INSERT 2 d 41 -20 42 10 "),
         "O", ellipse / 2},
        {SECTION("BLOCKS", BLOCK("$MODEL_SPACE", DISC)) ENTITIES(""), "P", 2 * PI},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        megalo_sheet *sheet = read_fresh(state, cases[i].words);
        assert_roles(sheet, cases[i].role);
        assert_near(total_length(sheet), cases[i].length, 0.005);
    }
}

static void a_spline_that_is_an_arc_comes_out_as_one(void **state)
{
    megalo_sheet *sheet = read_fresh(
        state,
        ENTITIES("0 SPLINE 71 2 10 90 20 0 41 1 10 90 20 90 41 0.70710678 10 0 20 90 41 1 "));
    assert_int_equal(megalo_sheet_contour_vertex_count(sheet, 0), 2);
    assert_near(megalo_sheet_contour_vertices(sheet, 0)[2], tan(PI / 8), 1e-5);
}

static void a_closed_spline_through_points_is_round(void **state)
{
    megalo_sheet *sheet =
        read_fresh(state, ENTITIES("0 SPLINE 70 1 11 10 21 0 11 0 21 10 11 -10 21 0 11 0 21 -10 "));
    assert_roles(sheet, "P");
    /* Each quarter is the Bezier curve with handles of 5, whose length was summed numerically. */
    assert_near(total_length(sheet), 61.9547, 0.01);
}

static void units_are_stated_assumed_or_given(void **state)
{
    const char *feet = SECTION("HEADER", "9 $INSUNITS 70 2 ") ENTITIES(DISC);
    assert_near(total_length(read_fresh(state, feet)), 609.6 * PI, 1e-9);
    megalo_sheet *sheet = read_fresh(state, ENTITIES(DISC));
    assert_int_equal(count_warnings(sheet, "assumed", "millimetres are assumed: it measures 2 x 2"),
                     1);
    assert_ok(megalo_sheet_set(sheet, "units", "cm"));
    assert_ok(read_words(sheet, feet));
    assert_near(total_length(sheet), 22 * PI, 1e-9);
    assert_int_equal(count_warnings(sheet, "assumed", "not in its own feet"), 1);
}

static void hidden_layers_are_left_out_unless_named(void **state)
{
    megalo_sheet *sheet = read_fresh(
        state, SECTION("TABLES",
                       "0 LAYER 2 off 62 -7 0 LAYER 2 ice 70 1 0 LAYER 2 guide 290 0 0 LAYER 70 1 ")
                   SECTION("BLOCKS", BLOCK("b", DISC "0 CIRCLE 8 own 10 5 20 0 40 1 ")) ENTITIES(
                       "0 INSERT 8 top 2 b 0 INSERT 8 off 2 b 20 10 0 INSERT 8 ice 2 b 20 20 "
                       "0 CIRCLE 8 guide 10 0 20 30 40 1 0 INSERT 2 b 60 1 20 40 "));
    assert_roles(sheet, "PPP");
    assert_string_equal(megalo_sheet_contour_layer(sheet, 0), "top");
    assert_string_equal(megalo_sheet_contour_layer(sheet, 2), "own");
    assert_int_equal(count_warnings(sheet, "skipped", "2 pieces on layer \"ice\""), 1);
    assert_int_equal(count_warnings(sheet, "skipped", "not plotted"), 3);
    assert_int_equal(count_warnings(sheet, "skipped", "invisible entity; the first is at (0, 40)"),
                     1);
    assert_ok(megalo_sheet_set(sheet, "layers", "guide"));
    assert_roles(sheet, "P");
}

static void dashed_lines_are_not_cut_without_a_word(void **state)
{
    megalo_sheet *sheet = read_fresh(
        state,
        SECTION("TABLES",
                "0 LAYER 2 axes 6 centerx2 0 LTYPE 2 CENTERX2 49 5 49 -1 0 LTYPE 2 Solid ")
            SECTION("BLOCKS", BLOCK("b", DISC "6 BYBLOCK ")) ENTITIES(
                "0 INSERT 2 b 0 INSERT 2 b 6 CENTERX2 10 10 0 CIRCLE 6 CENTERX2 10 20 20 0 40 1 "
                "0 CIRCLE 8 axes 10 30 20 0 40 1 0 CIRCLE 8 axes 6 Solid 10 40 20 0 40 1 "));
    assert_roles(sheet, "PPPPP");
    assert_int_equal(count_warnings(sheet, "linetype", "3 dashed pieces of line type centerx2"), 1);
    assert_ok(megalo_sheet_set(sheet, "mark_layers", "axes"));
    assert_roles(sheet, "PPPMM");
    assert_int_equal(count_warnings(sheet, "linetype", "2 dashed pieces"), 1);
    assert_ok(megalo_sheet_set(sheet, "skip_linetypes", "center*"));
    assert_roles(sheet, "PM");
}

static void paper_space_is_cut_only_for_want_of_a_model(void **state)
{
    megalo_sheet *sheet = read_fresh(state, ENTITIES(DISC "0 CIRCLE 67 1 10 0 20 0 40 9 "));
    assert_near(total_length(sheet), 2 * PI, 1e-9);
    assert_int_equal(count_warnings(sheet, "skipped", "1 entity in paper space"), 1);
    sheet = read_fresh(state, SECTION("BLOCKS", BLOCK("*Paper_Space3", DISC))
                                  ENTITIES("0 TEXT 1 note 0 VIEWPORT 67 1 "));
    assert_roles(sheet, "P");
    assert_int_equal(count_warnings(sheet, "assumed", "*Paper_Space3"), 1);
}

static void what_is_left_out_is_reported(void **state)
{
    megalo_sheet *sheet = read_fresh(
        state,
        "999 remark " SECTION("BLOCKS", BLOCK("x", "70 4 ") BLOCK("b", DISC) BLOCK("b", ""))
            SECTION("ENTITIES",
                    "0 HATCH 10 0 20 0 10 7 20 8 0 MTEXT 10 nan 0 INSERT 2 x 0 INSERT 2 y 10 3 "
                    "0 INSERT 2 b  0 LWPOLYLINE 90 2000000000 10 0 20 0 10 1,5 20 0 "));
    assert_near(total_length(sheet), 1.5, 0);
    const char *words[][2] = {
        {"skipped", "1 HATCH entity; the first is at (7, 8)"},
        {"skipped", "1 MTEXT entity"},
        {"skipped", "\"x\" is in another file"},
        {"skipped", "\"y\" is not defined; the first is at (3, 0)"},
        {"damaged", "defined again"},
        {"damaged", "states 2000000000 points and has 2"},
        {"damaged", "commas"},
        {"damaged", "without EOF"},
    };
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        assert_int_equal(count_warnings(sheet, words[i][0], words[i][1]), 1);
    sheet = read_fresh(state, SECTION("ENTITIES", DISC DISC "8 DEFPOINTS ")
                                  SECTION("OBJECTS", "1 two lines "));
    assert_int_equal(count_warnings(sheet, "damaged", "breaks off"), 1);
    assert_int_equal(count_warnings(sheet, "skipped", "DEFPOINTS"), 1);
    sheet = read_fresh(state, ENTITIES("") ENTITIES(DISC));
    assert_int_equal(count_warnings(sheet, "skipped", "no geometry"), 1);
    assert_int_equal(count_warnings(sheet, "damaged", "follows EOF"), 1);
}

static void names_become_utf8(void **state)
{
    const struct {
        const char *page, *bytes, *name;
        int warnings;
    } cases[] = {
        {"ANSI_1251", "\xD0\xE5\xE7", "\xD0\xA0\xD0\xB5\xD0\xB7", 0},
        {"dos866", "\x90", "\xD0\xA0", 0},
        {"ISO8859-2", "\xA3", "\xC5\x81", 0},
        {"ANSI_1251", "\xC3\xA9", "\xC3\xA9", 0},
        {"UNDEFINED", "\xE9", "\xC3\xA9", 1},
        {"ANSI_1252", "\\U+0420\\U+d83d\\U+DE00\\U+D800\\U+12",
         "\xD0\xA0\xF0\x9F\x98\x80\xEF\xBF\xBD\\U+12", 0},
        {"BIG5", "\xA4\x41x", "%A4%41x", 1},
        {"ANSI_1252", "a\x1B\x81", "a?%81", 1},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char words[300];
        snprintf(words, sizeof words,
                 SECTION("HEADER", "9 $DWGCODEPAGE 3 %s ") ENTITIES(DISC "8 %s "), cases[i].page,
                 cases[i].bytes);
        megalo_sheet *sheet = read_fresh(state, words);
        assert_string_equal(megalo_sheet_contour_layer(sheet, 0), cases[i].name);
        assert_int_equal(count_warnings(sheet, "encoding", ""), cases[i].warnings);
    }
}

static void check_refused(megalo_sheet *sheet, const char *words, megalo_error error,
                          const char *message)
{
    int warnings = megalo_sheet_warning_count(sheet);
    if (read_words(sheet, words) != error || !strstr(megalo_sheet_message(sheet), message))
        fail_msg("\"%s\" instead of \"%s\"", megalo_sheet_message(sheet), message);
    assert_int_equal(megalo_sheet_contour_count(sheet), 1);
    assert_ok(megalo_sheet_set(sheet, "stock", "auto"));
    assert_roles(sheet, "P");
    assert_int_equal(megalo_sheet_warning_count(sheet), warnings);
}

static void damage_is_named_and_changes_nothing(void **state)
{
    const char *cases[][2] = {
        {"", "the file is empty"},
        {"AC1032", "a DWG file; export the drawing as ASCII DXF"},
        {"NAME: br17", "line 1: this is not an ASCII DXF file"},
        {"0 LINE ", "line 2: expected SECTION or EOF"},
        {"0 SECTION 0 EOF ", "SECTION has no name"},
        {SECTION("HEADER", ""), "cut short before its ENTITIES"},
        {"0 SECTION 2 ENTITIES 0 LINE 10 ", "line 7: the file is cut short inside its ENTITIES"},
        {ENTITIES("0 LINE ten 0 "), "line 7: expected a DXF group code, found \"ten\""},
        {ENTITIES("0 LINE 10 1e999 "), "line 8: group 10 needs a finite number"},
        {ENTITIES("0 CIRCLE 10 0 20 nan 40 1 "), "line 10: group 20 needs a finite number"},
        {ENTITIES("0 CIRCLE 10 0 20 0 "), "line 6: CIRCLE lacks group 40"},
        {ENTITIES("0 LWPOLYLINE 10 0 10 1 20 1 "), "has no y"},
        {ENTITIES("0 LWPOLYLINE 10 0 20 1 20 1 "), "has no x"},
        {ENTITIES("0 INSERT 2 a 70 1e12 "), "needs a whole number"},
        {ENTITIES("0 INSERT "), "names no block"},
        {ENTITIES("0 SPLINE 71 3 " THREE_POINTS), "degree 3 with 3 control points"},
        {ENTITIES("0 SPLINE 71 2 40 0 " THREE_POINTS), "needs 6 knots, not 1"},
        {ENTITIES("0 SPLINE 71 1 40 0 40 0 40 2 40 1 40 3 " THREE_POINTS), "do not rise"},
        {ENTITIES("0 SPLINE 71 2 41 1 " THREE_POINTS), "1 weights for 3"},
        {ENTITIES("0 SPLINE 71 2 41 1 41 0 41 1 " THREE_POINTS), "not positive"},
        {ENTITIES("0 SPLINE 71 2 41 1 41 x 41 1 " THREE_POINTS), "group 41 needs"},
        {SECTION("BLOCKS", "0 BLOCK ") ENTITIES(""), "BLOCK has no name"},
        {SECTION("BLOCKS", BLOCK("a", "0 INSERT 2 b ") BLOCK("b", "0 INSERT 2 a "))
             ENTITIES("0 INSERT 2 a "),
         "\"a\" is inserted inside itself"},
    };
    megalo_sheet *sheet = read_fresh(state, ENTITIES("0 CIRCLE 10 90 20 90 40 1 "));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        check_refused(sheet, cases[i][0], MEGALO_ERROR_FORMAT, cases[i][1]);
    static const char binary[] = "AutoCAD Binary DXF\r\n\x1A\0\0\0SECTION";
    assert_int_equal(megalo_sheet_read_dxf_memory(sheet, binary, sizeof binary),
                     MEGALO_ERROR_FORMAT);
    assert_non_null(strstr(megalo_sheet_message(sheet), "binary DXF file; export"));
    assert_int_equal(megalo_sheet_read_dxf(sheet, "no such file.dxf"), MEGALO_ERROR_IO);
}

/* Blocks that each insert the next `times` times. */
static const char *nested_blocks(int depth, int times)
{
    static char words[16000];
    int size = snprintf(words, sizeof words, "0 SECTION 2 BLOCKS ");
    for (int i = 0; i < depth; i++)
        size += snprintf(words + size, sizeof words - (size_t)size,
                         BLOCK("b%d", "0 INSERT 2 b%d 70 %d "), i, i + 1, times);
    snprintf(words + size, sizeof words - (size_t)size,
             BLOCK("b%d", DISC) "0 ENDSEC " ENTITIES("0 INSERT 2 b0 "), depth);
    return words;
}

static void limits_are_named_and_change_nothing(void **state)
{
    megalo_sheet *sheet = read_fresh(state, nested_blocks(99, 1));
    const char *cases[][2] = {
        {ENTITIES("0 CIRCLE 10 9 20 9 40 1 0 CIRCLE 10 0 20 0 40 1e300 "),
         "line 14: this entity reaches past"},
        {ENTITIES("0 ELLIPSE 10 0 20 0 11 1e300 21 0 40 0.5 "), "reaches past"},
        {ENTITIES("0 LWPOLYLINE 10 0 20 0 42 1e300 10 1 20 0 "), "reaches past"},
        {ENTITIES("0 SPLINE 71 26 " THREE_POINTS), "the limit is 25"},
        {ENTITIES("0 INSERT 2 a 70 2000000000 71 2000000000 "), "blocks may add at most"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        check_refused(sheet, cases[i][0], MEGALO_ERROR_LIMIT, cases[i][1]);
    check_refused(sheet, nested_blocks(100, 1), MEGALO_ERROR_LIMIT, "more than 100 deep");
    check_refused(sheet, nested_blocks(40, 2), MEGALO_ERROR_LIMIT, "blocks may add at most");
    char words[3100];
    snprintf(words, sizeof words, ENTITIES(DISC "8 %03000d "), 0);
    check_refused(sheet, words, MEGALO_ERROR_LIMIT, "name is longer");
}

#define LINE(layer, x0, y0, x1, y1)                                                                \
    "0 LINE 8 " #layer " 10 " #x0 " 20 " #y0 " 11 " #x1 " 21 " #y1 " "

/* Takes every path through the cleaning. */
static const char busy[] = SECTION("BLOCKS", BLOCK("b", DISC "0 TEXT ")) ENTITIES(
    "0 INSERT 2 b 10 5 20 5 70 2 0 ELLIPSE 10 0 20 900 11 400 21 0 40 0.3 "
    "0 SPLINE 11 0 21 50 11 9 21 59 11 20 21 50 " LINE(a, 0, 0, 20, 0) LINE(a, 20, 0, 20, 20)
        LINE(a, 20, 20, 0, 20) LINE(a, 0, 20, 0, 0) LINE(a, 10, 0, 10, 20) LINE(a, 0, 10, 20, 10)
            LINE(b, 15, 0, 30, 0) "0 ARC 10 90 20 0 40 9 50 1 51 0 ");

static void any_allocation_may_fail(void **state)
{
    megalo_sheet *sheet = read_fresh(state, busy);
    check_every_allocation(sheet, text_of(busy), sizeof busy - 1);
}

static void a_file_cut_short_is_never_taken_for_whole(void **state)
{
    char words[sizeof busy];
    for (size_t size = 0; size < sizeof busy - sizeof "C 0 EOF "; size++) {
        memcpy(words, busy, size);
        words[size] = '\0';
        assert_int_equal(read_words(*state, words), MEGALO_ERROR_FORMAT);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sheet_test(each_entity_has_its_length),
        sheet_test(a_spline_that_is_an_arc_comes_out_as_one),
        sheet_test(a_closed_spline_through_points_is_round),
        sheet_test(units_are_stated_assumed_or_given),
        sheet_test(hidden_layers_are_left_out_unless_named),
        sheet_test(dashed_lines_are_not_cut_without_a_word),
        sheet_test(paper_space_is_cut_only_for_want_of_a_model),
        sheet_test(what_is_left_out_is_reported),
        sheet_test(names_become_utf8),
        sheet_test(damage_is_named_and_changes_nothing),
        sheet_test(limits_are_named_and_change_nothing),
        sheet_test(any_allocation_may_fail),
        sheet_test(a_file_cut_short_is_never_taken_for_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
