/* What is taken from a drawing: by layer, colour and line type, from hatches and through clips. */
#include "allocations.h"
#include "dxf_words.h"

#include "megalo/solution.h"

#define DISC_AT(x, more) "0 CIRCLE 10 " #x " 20 0 40 2 " more " "

static void check_set(megalo_sheet *sheet, const char *name, const char *value, const char *roles)
{
    assert_ok(megalo_sheet_set(sheet, name, value));
    assert_roles(sheet, roles);
    assert_ok(megalo_sheet_set(sheet, name, ""));
}

static void looks_come_from_the_entity_its_layer_or_its_block(void **state)
{
    megalo_sheet *sheet = read_fresh(
        state,
        SECTION("TABLES", "0 LAYER 2 a 62 1 6 DOT 0 LAYER 2 b 420 1193046 62 3 ") SECTION(
            "BLOCKS", BLOCK("in", DISC_AT(0, "62 0 6 BYBLOCK") DISC_AT(5, "") DISC_AT(10, "8 b"))
                          BLOCK("out", "0 INSERT 2 in 62 0 6 ByBlock "))
            ENTITIES("0 INSERT 2 out 8 a 62 5 6 HIDDEN " DISC_AT(15, "62 0 6 BYBLOCK") DISC_AT(
                20, "8 a 62 256") DISC_AT(25, "62 5 420 255") DISC_AT(30, "62 red")));
    const char *looks[][2] = {{"5", "HIDDEN"},     {"1", "DOT"}, {"#123456", "Continuous"},
                              {"7", "Continuous"}, {"1", "DOT"}, {"5", "Continuous"},
                              {"7", "Continuous"}};
    assert_roles(sheet, "PPPPPPP");
    for (int i = 0; i < 7; i++) {
        assert_string_equal(megalo_sheet_contour_colour(sheet, i), looks[i][0]);
        assert_string_equal(megalo_sheet_contour_linetype(sheet, i), looks[i][1]);
    }
    check_set(sheet, "mark_linetypes", "dot", "PMPPMPP");
    check_set(sheet, "linetypes", "hidden,dot", "PPP");
    check_set(sheet, "colours", "1, 123456", "PPP");
}

static void a_colour_has_several_spellings(void **state)
{
    megalo_sheet *sheet = read_fresh(
        state, ENTITIES(DISC_AT(0, "62 1") DISC_AT(5, "62 10") DISC_AT(10, "62 3")
                            DISC_AT(15, "420 32768") DISC_AT(20, "") DISC_AT(25, "62 30")));
    const char *cases[][2] = {{"1", "MPPPPP"},     {"Red", "MMPPPP"},   {"#f00", "MMPPPP"},
                              {"3", "PPMPPP"},     {"green", "PPMMPP"}, {"008000", "PPPMPP"},
                              {"white", "PPPPMP"}, {"black", "PPPPMP"}, {"#FF7F00", "PPPPPM"},
                              {"*", "MMMMMM"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        check_set(sheet, i % 2 ? "mark_colours" : "mark_colors", cases[i][0], cases[i][1]);
    const char *bad[] = {"0", "256", "1,bleu", "#12345"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_int_equal(megalo_sheet_set(sheet, "skip_colours", bad[i]), MEGALO_ERROR_ARGUMENT);
    assert_ok(megalo_sheet_set_number(sheet, "skip_colours", 6));
    assert_roles(sheet, "PPPPPP");
    assert_int_equal(count_warnings(sheet, "assumed", "no colour matches skip_colours \"6\""), 1);
}

static void a_mark_does_not_join_the_cuts_of_its_layer(void **state)
{
    assert_ok(megalo_sheet_set(*state, "mark_colours", "5"));
    assert_ok(
        read_words(*state, IN_MM ENTITIES("0 LWPOLYLINE 10 0 20 0 10 9 20 0 10 9 20 9 "
                                          "0 LWPOLYLINE 62 5 10 9 20 9 10 0 20 9 10 0 20 0 ")));
    assert_roles(*state, "OM");
}

static void the_layer_of_an_insert_selects_what_is_in_it(void **state)
{
    megalo_sheet *sheet = read_fresh(
        state,
        SECTION("BLOCKS", BLOCK("own", DISC_AT(0, "8 cut")) BLOCK("nest", "0 INSERT 2 own 8 inner ")
                              BLOCK("both", DISC_AT(0, "") DISC_AT(5, "8 dim")))
            ENTITIES(
                "0 INSERT 2 own 0 INSERT 2 nest 8 notes 20 10 0 INSERT 2 both 8 parts 20 20 "));
    check_set(sheet, "skip_layers", "notes", "PPP");
    check_set(sheet, "mark_layers", "inner", "PMPP");
    check_set(sheet, "layers", "notes", "P");
    /* These two keep the meaning that they had before inserts counted. */
    check_set(sheet, "skip_layers", "0", "PPPP");
    check_set(sheet, "layers", "parts", "P");
}

static void a_hole_that_only_its_insert_marks_is_warned_of(void **state)
{
    const struct {
        const char *marks, *layers, *roles;
        int warnings;
    } cases[] = {{"etch", "", "MM", 1}, {"etch,holes", "", "MM", 0}, {"etch", "holes", "MP", 0}};
    megalo_sheet *sheet =
        read_fresh(state, SECTION("BLOCKS", BLOCK("b", DISC_AT(0, "") DISC_AT(5, "8 holes")))
                              ENTITIES("0 INSERT 2 b 8 etch "));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_ok(megalo_sheet_set(sheet, "mark_layers", cases[i].marks));
        assert_ok(megalo_sheet_set(sheet, "layers", cases[i].layers));
        assert_roles(sheet, cases[i].roles);
        assert_int_equal(count_warnings(sheet, "assumed", "as marks"), cases[i].warnings);
        assert_int_equal(count_warnings(sheet, "assumed", "name holes in --layers"),
                         cases[i].warnings);
    }
}

static void letters_of_any_script_match_in_either_case(void **state)
{
    /* Greek with a final sigma, Latin with accents, Armenian, Turkish, and two that differ. */
    const char *names[][2] = {
        {"\xCE\x9F\xCE\xA0\xCE\x95\xCE\xA3", "\xCE\xBF\xCF\x80\xCE\xB5\xCF\x82"},
        {"MA\xC5\xBD\xC3\x89", "*\xC5\xBE\xC3\xA9"},
        {"\xD4\xB1", "\xD5\xA1"},
        {"KES\xC4\xB0M", "kesim"},
        {"\xC4\x81", "\xC4\x83"}};
    for (int i = 0; i < 5; i++) {
        add_box(fresh(state), names[i][0], 0, 0, 9, 9);
        check_set(*state, "mark_layers", names[i][1], i < 4 ? "M" : "P");
    }
}

static void the_legend_counts_all_shapes(void **state)
{
    assert_ok(megalo_sheet_set(*state, "skip_layers", "notes"));
    assert_ok(megalo_sheet_set(*state, "mark_colours", "2"));
    assert_ok(read_words(*state, SECTION("BLOCKS", BLOCK("b", DISC_AT(0, "8 cut")))
                                     ENTITIES("0 INSERT 2 b 8 notes " DISC_AT(5, "8 cut")
                                                  DISC_AT(10, "8 cut 62 2"))));
    char found[200] = "";
    for (int i = 0; i < megalo_sheet_legend_count(*state); i++) {
        double shapes = megalo_sheet_legend_figure(*state, i, "shapes");
        assert_near(megalo_sheet_legend_figure(*state, i, "length"), shapes * 4 * PI, 1e-9);
        snprintf(found + strlen(found), sizeof found - strlen(found), "%s %s %d%d%d;",
                 megalo_sheet_legend_kind(*state, i), megalo_sheet_legend_name(*state, i),
                 (int)shapes, (int)megalo_sheet_legend_figure(*state, i, "marked"),
                 (int)megalo_sheet_legend_figure(*state, i, "left_out"));
    }
    assert_string_equal(
        found, "layer notes 101;layer cut 311;colour 7 201;colour 2 110;linetype Continuous 311;");
    assert_near(megalo_sheet_figure(*state, "width"), 9, 1e-9);
    assert_null(megalo_sheet_legend_name(*state, 5));
    assert_true(isnan(megalo_sheet_legend_figure(*state, 0, "area")));
}

#define HATCH(loops) "0 HATCH 10 0 20 0 30 0 2 SOLID 70 1 91 1 " loops "75 0 98 1 10 99 20 99 "
#define TRIANGLE "92 2 72 0 73 1 93 3 10 10 20 0 10 13 20 0 10 13 20 4 97 0 "

static void hatches_are_cut_alone_or_when_asked(void **state)
{
    const char *both = IN_MM ENTITIES(DISC_AT(0, "8 frame") HATCH(TRIANGLE));
    const char *cases[][3] = {{"hatches", "auto", "P"},
                              {"hatches", "cut", "PP"},
                              {"hatches", "mark", "PM"},
                              {"skip_layers", "frame", "P"}};
    for (int i = 0; i < 4; i++) {
        assert_ok(megalo_sheet_set(fresh(state), cases[i][0], cases[i][1]));
        assert_ok(read_words(*state, both));
        assert_roles(*state, cases[i][2]);
        assert_near(total_length(*state), (i < 3) * 4 * PI + (i > 0) * 12, 1e-9);
        assert_int_equal(count_warnings(*state, "skipped", "--hatches cut"), i == 0);
    }
    assert_ok(megalo_sheet_set(fresh(state), "hatches", "skip"));
    assert_ok(read_words(*state, ENTITIES(HATCH(TRIANGLE))));
    assert_roles(*state, "");
    /* The box round a text is no boundary, and a damaged hatch is left out whole. */
    megalo_sheet *sheet =
        read_fresh(state, ENTITIES(HATCH(TRIANGLE "92 10 10 0 20 0 10 5 20 0 10 5 20 5 ") HATCH(
                              "92 2 10 50 20 0 10 55 20 0 10 55 20 5 92 0 93 1 72 2 10 0 20 0 ")));
    assert_near(total_length(sheet), 12, 1e-9);
    assert_int_equal(count_warnings(sheet, "skipped", "1 damaged HATCH"), 1);
}

#define IDENTITY "40 1 40 0 40 0 40 0 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0 "
#define CLIPPED(filter)                                                                            \
    IN_MM SECTION("BLOCKS", BLOCK("b", DISC_AT(0, "") DISC_AT(10, "") DISC_AT(20, "")))            \
        SECTION("ENTITIES", "0 INSERT 360 A1 2 b 10 100 20 0 41 2 42 2 " HATCH(TRIANGLE))          \
            SECTION("OBJECTS",                                                                     \
                    "0 DICTIONARY 5 a1 3 OTHER 360 FF 3 ACAD_FILTER 360 A2 0 DICTIONARY 5 A2 "     \
                    "3 SPATIAL 360 A3 0 SPATIAL_FILTER 5 A3 " filter) "0 EOF "

static const char half_clipped[] = CLIPPED("10 -5 20 -5 10 10 20 5 71 1 " IDENTITY IDENTITY);

static void a_clip_hides_what_lies_outside(void **state)
{
    megalo_sheet *sheet = read_fresh(state, half_clipped);
    assert_roles(sheet, "PO");
    assert_near(total_length(sheet), 12 * PI, 1e-9);
    assert_int_equal(count_warnings(sheet, "clipped", "a part of 1 shape"), 1);
    assert_int_equal(count_warnings(sheet, "skipped", "1 shape that a clip hides"), 1);
    assert_roles(read_fresh(state, CLIPPED("10 -5 20 -5 10 10 20 5 71 0 " IDENTITY IDENTITY)),
                 "PPP");
    /* A triangle in a plane that is shifted by 1000, after a front plane's distance. */
    sheet = read_fresh(state,
                       CLIPPED("10 1130 20 -20 10 1130 20 20 10 1170 20 0 71 1 72 1 40 5 "
                               "40 0.5 40 0 40 0 40 -50 40 0 40 0.5 40 0 40 0 40 0 40 0 40 1 40 0 "
                               "40 1 40 0 40 0 40 1000 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0 "));
    assert_roles(sheet, "P");
    assert_near(megalo_sheet_figure(sheet, "left"), 136, 1e-9);
}

static void any_allocation_may_fail(void **state)
{
    megalo_sheet *sheet = read_fresh(state, half_clipped);
    check_every_allocation(sheet, text_of(half_clipped), sizeof half_clipped - 1);
}

static void each_shape_leads_to_its_contour(void **state)
{
    megalo_sheet *sheet = *state;
    const double stock[] = {0, 0, 0, 90, 0, 0, 90, 90, 0, 0, 90, 0};
    assert_ok(megalo_sheet_add_stock(sheet, stock, 4));
    add_box(sheet, "notes", 10, 10, 20, 20);
    add_box(sheet, NULL, 10, 10, 20, 20);
    add_box(sheet, NULL, 30, 10, 20, 20);
    add_box(sheet, "other", 30, 10, 20, 20);
    add_box(sheet, "etch", 30, 10, 20, 20);
    add_line(sheet, NULL, 60, 60, 80, 60);
    add_line(sheet, NULL, 60, 60, 60, 80);
    add_line(sheet, NULL, 80, 60, 60, 80);
    add_line(sheet, NULL, 5, 5, 5, 5.001);
    add_line(sheet, NULL, 12, 10, 20, 10);
    assert_int_equal(megalo_sheet_shape_count(sheet), 11);
    assert_int_equal(megalo_sheet_shape_contour(sheet, 2), -1);
    assert_ok(megalo_sheet_set(sheet, "skip_layers", "notes"));
    assert_ok(megalo_sheet_set(sheet, "mark_layers", "etch"));
    assert_roles(sheet, "PPMPS");
    const int contours[] = {4, -1, 0, 1, 1, 2, 3, 3, 3, -1, 0, -1};
    for (int shape = 0; shape < 12; shape++)
        assert_int_equal(megalo_sheet_shape_contour(sheet, shape), contours[shape]);
}

struct countdown {
    megalo_cancel *cancel;
    int left;
};

static void *allocate_and_count(void *user, size_t size)
{
    struct countdown *countdown = user;
    if (countdown->left-- == 0)
        megalo_cancel_request(countdown->cancel);
    return malloc(size);
}

static void release(void *user, void *block, size_t size)
{
    (void)user;
    (void)size;
    free(block);
}

/* Cancels at ever later allocations, which stand for moments, until one comes too late. */
static void check_cancelled_at_any_time(const char *text, int contours)
{
    struct countdown countdown = {megalo_cancel_new(NULL), -1};
    megalo_allocator *allocator = megalo_allocator_new(allocate_and_count, release, &countdown);
    megalo_options *options = megalo_options_new(NULL);
    megalo_sheet *sheet = megalo_sheet_new(allocator);
    assert_ok(megalo_options_set_cancel(options, countdown.cancel));
    assert_ok(megalo_sheet_watch(sheet, options));
    add_box(sheet, NULL, -50, -50, 9, 9);
    int stops = 0;
    for (int moment = 0;; moment += 1 + moment / 2, stops++) {
        megalo_cancel_reset(countdown.cancel);
        assert_roles(sheet, "P");
        countdown.left = moment;
        if (megalo_sheet_read_drawing_memory(sheet, text, strlen(text)) != MEGALO_ERROR_STOPPED)
            break;
        assert_int_equal(megalo_sheet_shape_count(sheet), 1);
        countdown.left = -1;
    }
    assert_in_range(stops, 10, 40);
    assert_int_equal(megalo_sheet_contour_count(sheet), 1 + contours);
    megalo_sheet_free(sheet);
    megalo_options_free(options);
    megalo_allocator_free(allocator);
    megalo_cancel_free(countdown.cancel);
}

static void reading_can_be_cancelled(void **state)
{
    (void)state;
    check_cancelled_at_any_time(text_of(SECTION("BLOCKS", BLOCK("b", DISC))
                                            ENTITIES("0 INSERT 2 b 70 50 71 50 44 3 45 3 ")),
                                2500);
    static char text[100000] = "<svg>";
    size_t size = strlen(text);
    for (int i = 0; i < 2500; i++)
        size += (size_t)snprintf(text + size, sizeof text - size, "<circle r='4' cx='%d'/>", 9 * i);
    snprintf(text + size, sizeof text - size, "</svg>");
    check_cancelled_at_any_time(text, 2500);
}

static int refuse(void *user, const megalo_solution *so_far)
{
    (void)user;
    return megalo_solution_status(so_far) != MEGALO_STATUS_OPTIMAL;
}

static void progress_can_stop_preparing(void **state)
{
    megalo_options *options = megalo_options_new(NULL);
    assert_ok(megalo_options_set_progress(options, refuse, NULL));
    assert_ok(megalo_sheet_watch(*state, options));
    add_box(*state, NULL, 0, 0, 9, 9);
    assert_int_equal(megalo_sheet_prepare(*state), MEGALO_ERROR_STOPPED);
    assert_ok(megalo_sheet_watch(*state, NULL));
    megalo_options_free(options);
    assert_roles(*state, "P");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sheet_test(looks_come_from_the_entity_its_layer_or_its_block),
        sheet_test(a_colour_has_several_spellings),
        sheet_test(a_mark_does_not_join_the_cuts_of_its_layer),
        sheet_test(the_layer_of_an_insert_selects_what_is_in_it),
        sheet_test(a_hole_that_only_its_insert_marks_is_warned_of),
        sheet_test(letters_of_any_script_match_in_either_case),
        sheet_test(the_legend_counts_all_shapes),
        sheet_test(hatches_are_cut_alone_or_when_asked),
        sheet_test(a_clip_hides_what_lies_outside),
        sheet_test(any_allocation_may_fail),
        sheet_test(each_shape_leads_to_its_contour),
        sheet_test(reading_can_be_cancelled),
        sheet_test(progress_can_stop_preparing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
