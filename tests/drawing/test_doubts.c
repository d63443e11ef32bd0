/* Warnings of what may not be meant, and silence where nothing is in doubt. */
#include "dxf_words.h"

#define RING(radius, more) "0 CIRCLE 10 0 20 0 40 " #radius " " more " "
#define HOLE_AT(x, more) "0 CIRCLE 10 " #x " 20 0 40 2 " more " "

static void add_disc(megalo_sheet *sheet, double x, double y, double radius)
{
    assert_ok(megalo_sheet_add_circle(sheet, NULL, x, y, radius));
}

static void colours_are_doubted_unless_something_vouches_for_them(void **state)
{
    const char *words = IN_MM ENTITIES(
        RING(50, "62 1") HOLE_AT(0, "62 5 8 b") HOLE_AT(9, "62 3 8 holes") HOLE_AT(18, "62 2 8 cut")
            HOLE_AT(27, "62 1 8 cut") "0 LWPOLYLINE 8 sheet 62 4 6 DASHED 70 1 10 -60 20 -60 10 60 "
                                      "20 -60 10 60 20 60 10 -60 20 60 ");
    megalo_sheet *sheet = read_fresh(state, words);
    assert_roles(sheet, "PHHHHS");
    assert_int_equal(count_warnings(sheet, "linetype", ""), 0);
    assert_int_equal(count_warnings(sheet, "colour", "outline in 1 (red)"), 2);
    assert_int_equal(count_warnings(sheet, "colour", "--mark-colours 2 or --skip-colours 2"), 1);
    assert_ok(megalo_sheet_set(sheet, "layers", "*"));
    assert_ok(megalo_sheet_prepare(sheet));
    assert_int_equal(count_warnings(sheet, "colour", ""), 1);
    assert_ok(megalo_sheet_set(sheet, "colours", "*"));
    assert_roles(sheet, "PHHHHS");
    assert_int_equal(count_warnings(sheet, "colour", ""), 0);
}

static void a_flag_can_be_pasted_whatever_the_name(void **state)
{
    const char *cases[][2] = {{"Bend lines", "\"Bend lines\""},
                              {"$dim,1", "\"*dim*1\""},
                              {"-etch", "\"*etch\""},
                              {"notes_1.2", "notes_1.2"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char flag[100];
        snprintf(flag, sizeof flag, "--skip-layers %s or", cases[i][1]);
        add_box(fresh(state), cases[i][0], 0, 0, 9, 9);
        assert_roles(*state, "P");
        assert_int_equal(count_warnings(*state, "assumed", flag), 1);
    }
}

static void a_ring_round_a_small_hole_may_be_a_countersink(void **state)
{
    megalo_sheet *sheet =
        read_fresh(state, IN_MM ENTITIES(RING(50, "") RING(6, "6 HIDDEN") RING(3, "")));
    assert_int_equal(count_warnings(sheet, "countersink",
                                    "12 mm wide; to leave it out, give --skip-linetypes hidden"),
                     1);
    const char *cases[][2] = {{"cut", "PHP"}, {"mark", "PMH"}, {"skip", "PH"}};
    for (int i = 0; i < 3; i++) {
        assert_ok(megalo_sheet_set(sheet, "countersinks", cases[i][0]));
        assert_roles(sheet, cases[i][1]);
        assert_int_equal(count_warnings(sheet, "countersink", ""), 0);
        assert_int_equal(count_warnings(sheet, "linetype", ""), i == 0);
    }
    assert_int_equal(megalo_sheet_contour_parent(sheet, 1), 0);
    assert_int_equal(megalo_sheet_contour_depth(sheet, 1), 1);
    /* A centre mark in the hole does not hide the ring. */
    add_line(sheet, NULL, -1, 0, 1, 0);
    assert_roles(sheet, "PHO");
    assert_int_equal(megalo_sheet_contour_depth(sheet, 2), 2);
    /* A washer, a washer nested in a hole, a large disc in a hole, and a disc off its centre. */
    const char *others[] = {IN_MM ENTITIES(RING(6, "") RING(3, "")),
                            IN_MM ENTITIES(RING(50, "") RING(9, "") RING(6, "") RING(3, "")),
                            IN_MM ENTITIES(RING(90, "") RING(50, "") RING(45, "")),
                            IN_MM ENTITIES(RING(50, "") RING(6, "") HOLE_AT(2, ""))};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        assert_int_equal(count_warnings(read_fresh(state, others[i]), "countersink", ""), 0);
}

static void centre_marks_and_dimensions_are_told_from_slits(void **state)
{
    megalo_sheet *sheet = *state;
    add_box(sheet, NULL, 0, 0, 100, 60);
    add_disc(sheet, 30, 30, 10);
    add_line(sheet, NULL, 60, 10, 90, 10);
    assert_roles(sheet, "PHO");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
    add_line(sheet, NULL, 17, 30, 43, 30);
    add_line(sheet, NULL, 70, 38, 70, 42);
    add_line(sheet, NULL, 68, 40, 72, 40);
    add_line(sheet, "sizes", 0, -10, 100, -10);
    assert_roles(sheet, "PHOOOOO");
    assert_int_equal(count_warnings(sheet, "loose-line",
                                    "3 open lines may belong to centre marks, the first "
                                    "at (30, 30); to leave them out, give --loose-lines skip"),
                     1);
    assert_int_equal(
        count_warnings(sheet, "loose-line", "(50, -10); to leave it out, give --skip-layers sizes"),
        1);
    assert_ok(megalo_sheet_set(sheet, "loose_lines", "mark"));
    assert_roles(sheet, "PHOMMMM");
    assert_ok(megalo_sheet_set(sheet, "loose_lines", "skip"));
    assert_roles(sheet, "PHO");
    assert_int_equal(count_warnings(sheet, "loose-line", ""), 0);
}

static void axes_through_holes_are_told_from_slits_that_start_at_them(void **state)
{
    megalo_sheet *sheet = *state;
    add_box(sheet, NULL, 0, 0, 200, 60);
    for (int x = 30; x < 200; x += 60)
        add_disc(sheet, x, 30, 10);
    add_line(sheet, NULL, 30, 40, 30, 55);
    add_line(sheet, NULL, 15, 30, 120, 30);
    add_line(sheet, NULL, 149, 30, 151, 30);
    add_line(sheet, NULL, 150, 29, 150, 31);
    add_line(sheet, NULL, 153, 30, 163, 30);
    add_line(sheet, NULL, 150, 33, 150, 43);
    assert_ok(megalo_sheet_set(sheet, "loose_lines", "skip"));
    assert_roles(sheet, "PHHHO");
    assert_near(megalo_sheet_contour_length(sheet, 4), 15, 0);
    assert_int_equal(count_warnings(sheet, "crossing", ""), 0);
}

/* Like O, I and B, 110 wide and 50 high. */
static void add_word(megalo_sheet *sheet, double x, double y, bool upright)
{
    const double boxes[][4] = {{0, -0.5, 30, 51}, {8, 8, 14, 34},  {45, 0, 10, 50},
                               {75, 0, 35, 50},   {83, 8, 14, 12}, {83, 28, 14, 12}};
    for (int i = 0; i < 6; i++) {
        const double *box = boxes[i];
        add_box(sheet, NULL, x + box[!upright], y + box[upright], box[2 + !upright],
                box[2 + upright]);
    }
}

static void a_sign_is_not_stock(void **state)
{
    for (int upright = 0; upright < 2; upright++) {
        add_box(fresh(state), NULL, 0, 0, upright ? 150 : 80, upright ? 80 : 150);
        add_word(*state, 17, 17, upright);
        assert_roles(*state, "PHPHHPP");
        assert_int_equal(
            count_warnings(*state, "assumed", "--sheet 0 if it is the stock, or --sheet none"), 1);
    }
    /* In the corner of a large rectangle they are more like parts, unless that has mounting holes.
     */
    megalo_sheet *sheet = fresh(state);
    add_box(sheet, NULL, 0, 0, 600, 400);
    add_word(sheet, 10, 10, true);
    assert_roles(sheet, "PHPPHHS");
    assert_int_equal(count_warnings(sheet, "stock", "give --sheet none"), 1);
    add_disc(sheet, 20, 380, 3);
    assert_roles(sheet, "PHPPHHPS");
    add_disc(sheet, 580, 380, 3);
    assert_roles(sheet, "PHPHHPPHH");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
}

static void plain_plates_get_no_word_but_plain_nests_do(void **state)
{
    /* A window in the middle, slots along it, and a field of small holes. */
    megalo_sheet *sheet = *state;
    add_box(sheet, NULL, 0, 0, 300, 200);
    add_box(sheet, NULL, 100, 60, 100, 80);
    for (int i = 0; i < 8; i++) {
        assert_ok(megalo_sheet_prepare(sheet));
        assert_int_equal(megalo_sheet_warning_count(sheet), 0);
        add_box(sheet, NULL, 15 + 35 * i, 10, 20, 6);
        add_disc(sheet, 25 + 35 * i, 180, 4);
    }
    for (int discs = 0; discs < 2; discs++) {
        add_box(fresh(state), NULL, 0, 0, 1000, 500);
        for (int i = 0; i < 6; i++) {
            if (discs)
                add_disc(*state, 60 + 110 * (i % 3), i < 3 ? 60 : 170, 50);
            else
                add_box(*state, NULL, 10 + 165 * i, 10, 150, 480);
        }
        assert_roles(*state, "PHHHHHH");
        assert_int_equal(count_warnings(*state, "assumed", "taken for a part"), 1);
    }
}

static void an_unlikely_size_always_warns(void **state)
{
    const struct {
        int units;
        double radius;
        const char *words;
    } cases[] = {{4, 2400, NULL},        {4, 2600, "so large"},
                 {0, 2600, "so large"},  {1, 150, "with --units mm it would be 300 x 300 mm"},
                 {6, 40, "--units mm"},  {4, 1, "with --units inch it would be 50.8 x 50.8 mm"},
                 {4, 0.1, "--units m "}, {1, 1, NULL}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char words[200];
        snprintf(words, sizeof words,
                 SECTION("HEADER", "9 $INSUNITS 70 %d ") ENTITIES("0 CIRCLE 10 0 20 0 40 %de-1 "),
                 cases[i].units, (int)(10 * cases[i].radius));
        assert_int_equal(
            count_warnings(read_fresh(state, words), "size", cases[i].words ? cases[i].words : ""),
            cases[i].words != NULL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sheet_test(colours_are_doubted_unless_something_vouches_for_them),
        sheet_test(a_flag_can_be_pasted_whatever_the_name),
        sheet_test(a_ring_round_a_small_hole_may_be_a_countersink),
        sheet_test(centre_marks_and_dimensions_are_told_from_slits),
        sheet_test(axes_through_holes_are_told_from_slits_that_start_at_them),
        sheet_test(a_sign_is_not_stock),
        sheet_test(plain_plates_get_no_word_but_plain_nests_do),
        sheet_test(an_unlikely_size_always_warns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
