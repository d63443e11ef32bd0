/* The SVG reader on small drawings. */
#include "allocations.h"

#define PI 3.14159265358979323846

/* A page of 200 x 100 mm with one unit to the millimetre, on which strokes show. */
#define PAGE(content)                                                                              \
    "<svg width='200mm' height='100mm' viewBox='0 0 200 100' stroke='black'>" content "</svg>"
#define SQUARE(more) "<rect width='10' height='10' " more "/>"
#define LAYER(name, more, content)                                                                 \
    "<g inkscape:groupmode='layer' inkscape:label='" name "' " more ">" content "</g>"

static megalo_error read_text(megalo_sheet *sheet, const char *text)
{
    return megalo_sheet_read_drawing_memory(sheet, text, strlen(text));
}

static megalo_sheet *read_fresh(void **state, const char *text)
{
    if (read_text(fresh(state), text))
        fail_msg("%s in %s", megalo_sheet_message(*state), text);
    return *state;
}

/* Left, bottom, width and height. */
static void check_box(const megalo_sheet *sheet, const double box[4], const char *text)
{
    const char *names[] = {"left", "bottom", "width", "height"};
    for (int i = 0; i < 4; i++)
        if (!(fabs(megalo_sheet_figure(sheet, names[i]) - box[i]) <= 0.01))
            fail_msg("%s is %g in %s", names[i], megalo_sheet_figure(sheet, names[i]), text);
}

static void each_shape_has_its_length(void **state)
{
    const double ellipse = 96.884482205;
    const double parabola = 25 * sqrt(5) + 12.5 * asinh(2);
    const struct {
        const char *text, *roles;
        double length;
    } cases[] = {
        {PAGE("<line x1='1' y1='1' x2='4' y2='5'/>"), "O", 5},
        {PAGE("<polyline points='0,0 3,4,3-6'/>"), "O", 15},
        {PAGE("<polygon points='0 0 3 4 3 0'/>"), "P", 12},
        {PAGE("<polyline stroke='none' points='0 0 3 4 3 0'/>"), "P", 12},
        {PAGE("<circle r='.5in'/>"), "P", 96 * PI},
        {PAGE("<ellipse rx='20' ry='10%'/>"), "P", ellipse},
        {PAGE("<rect width='50%' height='20' ry='5'/>"), "P", 200 + 10 * PI},
        {PAGE("<rect width='40' height='20' rx='99' ry='99'/>"), "P", ellipse},
        {PAGE("<path d='m1 1 3 4h-3z l-3-4V1Z'/>"), "PP", 24},
        {PAGE("<path d='M0,0L.3e1.4E+1&#10;'/>"), "O", 5},
        {PAGE("<path d='M0 0a10 10 0 1110 10'/>"), "O", 15 * PI},
        {PAGE("<path d='M0 0A1-1 0 0 0 20 0A0 5 0 0 0 0 0'/>"), "P", 20 + 10 * PI},
        {PAGE("<path d='M0 0a10 20 90 0 1 40 0'/>"), "O", ellipse / 2},
        {PAGE("<path d='M0 0Q25 50 50 0t50 0'/>"), "O", 2 * parabola},
        {PAGE("<path d='M0 0c3 4 3 4 6 8s3 4 3 4'/>"), "O", 15},
        {PAGE("<path d='M5 5'/><path/><rect width='0' height='9'/>"), "", 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        megalo_sheet *sheet = read_fresh(state, cases[i].text);
        assert_roles(sheet, cases[i].roles);
        assert_near(total_length(sheet), cases[i].length, 0.01);
    }
}

static void pages_transforms_and_copies_place_shapes(void **state)
{
    const struct {
        const char *text;
        double box[4];
    } cases[] = {
        {PAGE(SQUARE("x='5' y='20'")), {5, 70, 10, 10}},
        {PAGE(SQUARE("transform='translate(30,10), scale(2 3)'")), {30, 60, 20, 30}},
        {PAGE(SQUARE("transform='rotate(90 20 0)'")), {10, 110, 10, 10}},
        {PAGE(SQUARE("transform='skewX(45)' style='transform:translateX(7px)'")), {7, 90, 10, 10}},
        {PAGE(SQUARE("transform='scale(2)' transform-origin='10 10'")), {-10, 90, 20, 20}},
        {PAGE("<g transform='matrix(0 1 2 0 5 5)'>" SQUARE("x='1'") "</g>"), {5, 84, 20, 10}},
        {PAGE("<use xlink:href='#a' x='4' transform='scale(2)'/><defs>" SQUARE("id='A' x='50'")
                  SQUARE("id='a'") "</defs>"),
         {8, 80, 20, 20}},
        {PAGE("<symbol id='s' viewBox='0 0 10 10'>" SQUARE(
             "") "</symbol>"
                 "<use href='#s' width='60' height='20'/>"),
         {20, 80, 20, 20}},
        {PAGE("<svg x='9' width='60' height='20' viewBox='0 0 10 10' preserveAspectRatio='none'>"
              "<rect width='100%' height='5'/></svg>"),
         {9, 90, 60, 10}},
        {PAGE("<switch><foreignObject/><a>" SQUARE("") "</a>" SQUARE("x='50'") "</switch>"),
         {0, 90, 10, 10}},
        {"<svg width='2in' height='1in' viewBox='-10 0 20 20' preserveAspectRatio='xMaxYMin "
         "slice'>" SQUARE("") "</svg>",
         {25.4, 0, 25.4, 25.4}},
        {"<s:svg xmlns:s='x' height='144pt' viewBox='0 0 40 20'><s:rect width='10' height='10'/>"
         "<other:rect width='50' height='50'/></s:svg>",
         {0, 25.4, 25.4, 25.4}},
        {"<svg width='192' height='192'><rect width='96' height='48'/></svg>",
         {0, 38.1, 25.4, 12.7}},
        {"<svg width='100%'><rect y='500' width='96' height='48'/></svg>", {0, 0, 25.4, 12.7}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        check_box(read_fresh(state, cases[i].text), cases[i].box, cases[i].text);
}

static void pixels_are_not_guessed_without_a_word(void **state)
{
#define BARE(more) "<svg viewBox='0 0 360 360' " more "><rect width='360' height='360'/></svg>"
    assert_int_equal(count_warnings(read_fresh(state, BARE("")), "assumed", "95.25 x 95.25"), 1);
    assert_int_equal(megalo_sheet_warning_count(read_fresh(state, BARE("width='9cm'"))), 0);
    assert_int_equal(count_warnings(read_fresh(state, BARE("width='900cm'")), "size", "so large"),
                     1);
    const struct {
        const char *text, *flag, *units;
        double side;
    } cases[] = {
        {BARE(""), "--units mm", "mm", 360},
        {"<!-- Generator: Adobe Illustrator 24 -->" BARE(""), "--units pt", "pt", 127},
        {BARE("inkscape:version='0.91 r13725'"), "--units px90", "px90", 101.6},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(
            count_warnings(read_fresh(state, cases[i].text), i ? "size" : "assumed", cases[i].flag),
            1);
        assert_ok(megalo_sheet_set(fresh(state), "units", cases[i].units));
        assert_ok(read_text(*state, cases[i].text));
        check_box(*state, (double[]){0, 0, cases[i].side, cases[i].side}, cases[i].text);
        assert_int_equal(megalo_sheet_warning_count(*state), 0);
    }
}

static void colours_follow_the_cascade(void **state)
{
    const char *cases[][2] = {
        {PAGE(SQUARE("stroke='#F80' fill='red'")), "#ff8800"},
        {PAGE(SQUARE("stroke-opacity='0' fill='Teal'")), "#008080"},
        {PAGE(SQUARE("stroke='rgb(100%, 0%, 50%)'")), "#ff0080"},
        {PAGE(SQUARE("stroke='hsl(210deg 100% 50% / 0.5)'")), "#0080ff"},
        {PAGE(SQUARE("stroke='#0000ff00' fill='#0f08'")), "#00ff00"},
        {PAGE("<g color='blue' stroke='currentColor'>" SQUARE("stroke='inherit'") "</g>"),
         "#0000ff"},
        {PAGE("<defs>" SQUARE("id='a'") "</defs><use href='#a' stroke='red'/>"), "#ff0000"},
        {PAGE(SQUARE("style=\"font:'a;stroke:lime' ; stroke : red\" stroke='blue'")), "#ff0000"},
        {PAGE(SQUARE(
             "class='b a' stroke='blue'") "<style>.a{stroke:lime} /* .a{ */ .b,.c{stroke:red}"
                                          " rect{stroke:blue}</style>"),
         "#ff0000"},
        {PAGE("<style><![CDATA[#g>rect.a{stroke:red} svg>rect.a#r{stroke:blue} svg "
              ".a{stroke:lime}]]>"
              "</style><g id='g'>" SQUARE("class='a' id='r'") "</g>"),
         "#ff0000"},
        {PAGE("<style>*{stroke:red!important}</style>" SQUARE("style='stroke:blue'")), "#ff0000"},
        {PAGE("<style>#r{stroke:blue}</style>" SQUARE("id='r' style='stroke:red'")), "#ff0000"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        megalo_sheet *sheet = read_fresh(state, cases[i][0]);
        assert_roles(sheet, "P");
        assert_string_equal(megalo_sheet_contour_colour(sheet, 0), cases[i][1]);
        assert_int_equal(megalo_sheet_warning_count(sheet), 0);
    }
}

static void colours_and_dashes_select(void **state)
{
    megalo_sheet *sheet = read_fresh(
        state,
        PAGE("<g stroke-dasharray='2mm,1mm'><circle cx='50' cy='50' r='40' stroke-dasharray='3 0'/>"
             "<circle cx='40' cy='50' r='5'/></g><circle cx='60' cy='50' r='5' stroke='blue'/>"));
    assert_roles(sheet, "PHH");
    assert_int_equal(count_warnings(sheet, "linetype", "--skip-linetypes dashed"), 1);
    assert_int_equal(count_warnings(sheet, "colour", "--mark-colours 0000ff"), 1);
    assert_ok(megalo_sheet_set(sheet, "skip_linetypes", "dashed"));
    assert_ok(megalo_sheet_set(sheet, "mark_colours", "0000ff"));
    assert_roles(sheet, "PM");
}

static void layers_are_inkscapes_or_else_the_outermost_groups(void **state)
{
    megalo_sheet *sheet =
        read_fresh(state, PAGE(LAYER("Caf&#xE9; &amp; bar", "", "<g id='x'>" SQUARE("") "</g>")
                                   LAYER("notes", "", LAYER("inner", "", SQUARE("x='20'")))
                                       LAYER("old", "style='display:none'", SQUARE("x='40'"))
                                           SQUARE("x='60'")));
    assert_roles(sheet, "PPP");
    assert_string_equal(megalo_sheet_contour_layer(sheet, 0), "Caf\xC3\xA9 & bar");
    assert_string_equal(megalo_sheet_contour_layer(sheet, 1), "inner");
    assert_string_equal(megalo_sheet_contour_layer(sheet, 2), "0");
    assert_int_equal(count_warnings(sheet, "skipped", "layer \"old\", which is off"), 1);
    assert_ok(megalo_sheet_set(sheet, "mark_layers", "notes,old"));
    assert_roles(sheet, "PMMP");
    sheet =
        read_fresh(state, "<?xml version='1.0' encoding='windows-1251'?>" PAGE(
                              "<g id='g12'><g id='\xD0'><g id='deep'>" SQUARE("") "</g></g></g>"));
    assert_string_equal(megalo_sheet_contour_layer(sheet, 0), "\xD0\xA0");
}

static void what_is_left_out_is_reported(void **state)
{
    const char *cases[][3] = {
        {"\n<text>A<tspan>B</tspan></text><flowRoot>" SQUARE("") "</flowRoot>", "skipped",
         "2 texts, which must be turned into paths to be cut; the first is on line 2"},
        {"<image href='photo.png'/>", "skipped", "1 image"},
        {"<g display='none'>" SQUARE("display='inline'") "</g>" SQUARE("opacity='0'")
             SQUARE("fill='none' stroke='none'")
                 SQUARE("visibility='hidden'") "<line x2='9' stroke='none'/>",
         "skipped", "5 hidden elements"},
        {"<rect width='100%' height='100%' fill='white' stroke='none'/>", "skipped",
         "white rectangle"},
        {"<use href='other.svg#a'/>", "skipped", "to another file"},
        {"<use href='#nothing'/>", "damaged", "an id that nothing has"},
        {"&part;", "skipped", "entities are not expanded"},
        {"<g style='&st0;'/>", "skipped", "given by an entity"},
        {"<g mask='url(#m)'/>", "clipped", "1 mask"},
        {"<style>@import url(a.css); g{color:red}</style>", "skipped", "@import"},
        {"<style>rect:hover{display:none} a:hover{font:x}</style>", "skipped", "rect:hover"},
        {"<?xml-stylesheet href='a.css'?>", "skipped", "a style sheet in another file"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char text[1000];
        snprintf(text, sizeof text,
                 "<!DOCTYPE svg [<!ENTITY part \"<rect width='5' height='5'/>\"><!-- '> -->]>" PAGE(
                     "<g visibility='hidden'>" SQUARE("x='50' visibility='visible'") "</g>%s"),
                 cases[i][0]);
        megalo_sheet *sheet = read_fresh(state, text);
        assert_roles(sheet, "P");
        assert_int_equal(count_warnings(sheet, cases[i][1], cases[i][2]), 1);
        assert_int_equal(megalo_sheet_warning_count(sheet), 1);
    }
    assert_int_equal(
        count_warnings(read_fresh(state, PAGE(SQUARE("x='300'"))), "assumed", "outside the page"),
        1);
}

static void clips_hide_what_lies_outside(void **state)
{
#define CLIPPED(rule, content)                                                                     \
    PAGE("<clipPath id='c' transform='translate(10)'><path clip-rule='" rule "' "                  \
         "d='M0 0h60v60H0zM20 20h20v20H20z'/></clipPath><g clip-path='url(#c)'>" content "</g>")
    megalo_sheet *sheet = read_fresh(
        state, CLIPPED("nonzero", SQUARE("x='10'") SQUARE("x='35' y='25'") SQUARE("x='90'")));
    assert_roles(sheet, "PP");
    assert_int_equal(count_warnings(sheet, "skipped", "1 shape that a clip hides"), 1);
    sheet = read_fresh(
        state, CLIPPED("evenodd", SQUARE("x='35' y='25'") "<line y1='30' x2='99' y2='30'/>"));
    assert_roles(sheet, "OO");
    assert_near(total_length(sheet), 40, 1e-9);
    assert_int_equal(count_warnings(sheet, "clipped", "a part of 1 shape"), 1);
}

static void check_refused(megalo_sheet *sheet, const char *text, megalo_error error,
                          const char *message)
{
    if (read_text(sheet, text) != error || !strstr(megalo_sheet_message(sheet), message))
        fail_msg("\"%s\" instead of \"%s\"", megalo_sheet_message(sheet), message);
    assert_ok(megalo_sheet_set(sheet, "stock", "auto"));
    assert_roles(sheet, "P");
    assert_int_equal(megalo_sheet_warning_count(sheet), 0);
}

static void damage_is_named_and_changes_nothing(void **state)
{
    const char *cases[][2] = {
        {"<html><svg/></html>", "line 1: this is not an SVG file"},
        {"<!-- nothing -->", "expected <svg>"},
        {"<svg>\n<g>\n</svg>", "line 3: </svg> does not end the <g> of line 2"},
        {"<svg/></svg>", "ends nothing"},
        {"<svg/><svg/>", "follows the end"},
        {"<svg a=1/>", "a value in quotes"},
        {"<svg a='\n\n' b/>", "line 3: expected ="},
        {"<svg viewBox='0 0 0 5'/>", "positive width"},
        {PAGE(SQUARE("") "\n<path d='M0 0L5 5 7'/>"),
         "line 2: d of <path> needs a command and its numbers, not \"7\""},
        {PAGE("<path d='L5 5'/>"), "not \"L5 5\""},
        {PAGE("<path d='M0 0h1z 4'/>"), "not \"4\""},
        {PAGE("<path d='M0 0a1 1 0 2 0 5 5'/>"), "not \"a1 1"},
        {PAGE("<path d='M0 0h1e999'/>"), "not \"h1e999\""},
        {PAGE("<path d='&outline;'/>"), "entities are not expanded"},
        {PAGE("<polygon points='1 2 3'/>"), "pairs of numbers"},
        {PAGE("<circle r='1,5'/>"), "r of <circle> needs a length"},
        {PAGE("<circle r='2em'/>"), "not \"2em\""},
        {PAGE(SQUARE("transform='rotate(1 2)'")), "transform of <rect>"},
        {PAGE(SQUARE("style='transform:scale(2);transform-box:fill-box'")), "transform-origin"},
        {PAGE("<g id='a'><use href='#a'/></g>"), "\"#a\" is used inside itself"},
    };
    megalo_sheet *sheet = read_fresh(state, PAGE(SQUARE("x='90'")));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        check_refused(sheet, cases[i][0], MEGALO_ERROR_FORMAT, cases[i][1]);
}

/* Groups that each use the next `times` times. */
static const char *nested_copies(int depth, int times)
{
    static char text[16000];
    int size = snprintf(text, sizeof text, "<svg><use href='#g0'/><defs>");
    for (int i = 0; i < depth; i++)
        for (int j = 0; j < times; j++)
            size += snprintf(text + size, sizeof text - (size_t)size,
                             j == 0 ? "<g id='g%d'><use href='#g%d'/>%s"
                                    : "<!--%d--><use href='#g%d'/>%s",
                             i, i + 1, j + 1 == times ? "</g>" : "");
    snprintf(text + size, sizeof text - (size_t)size, "<g id='g%d'/></defs></svg>", depth);
    return text;
}

static void limits_are_named_and_change_nothing(void **state)
{
    read_fresh(state, nested_copies(49, 1));
    megalo_sheet *sheet = read_fresh(state, PAGE(SQUARE("")));
    check_refused(sheet, nested_copies(50, 1), MEGALO_ERROR_LIMIT, "nested more than 100 deep");
    check_refused(sheet, nested_copies(30, 2), MEGALO_ERROR_LIMIT, "more than 500000 copies");
    check_refused(sheet, PAGE("<circle r='1e12'/>"), MEGALO_ERROR_LIMIT, "reaches past 1e9 mm");
    check_refused(sheet, PAGE("<path d='M0 0Q1e300 0 5 5'/>"), MEGALO_ERROR_LIMIT, "reaches past");
    char text[3200] = "<svg>";
    for (size_t i = 0; i < 101; i++)
        memcpy(text + 5 + 3 * i, "<g>", 4);
    check_refused(sheet, text, MEGALO_ERROR_LIMIT, "nested more than 100 deep");
    snprintf(text, sizeof text, PAGE("<g id='%03000d'/>"), 0);
    check_refused(sheet, text, MEGALO_ERROR_LIMIT, "name is longer");
}

static const char busy[] =
    PAGE("<style>.a{stroke:red}</style><clipPath id='c'><circle r='30'/></clipPath><text/>" LAYER(
        "&#xE9;", "",
        LAYER("b", "clip-path='url(#c)'",
              "<path class='a' id='p' d='M5 5C9 50 40 9 60 5z'/>")) "<use href='#p' x='90' "
                                                                    "stroke-dasharray='1'/>");

static void any_allocation_may_fail(void **state)
{
    check_every_allocation(read_fresh(state, busy), busy, sizeof busy - 1);
}

static void a_file_cut_short_is_never_taken_for_whole(void **state)
{
    for (size_t size = 0; size < sizeof busy - 1; size++)
        assert_int_equal(megalo_sheet_read_drawing_memory(*state, busy, size), MEGALO_ERROR_FORMAT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sheet_test(each_shape_has_its_length),
        sheet_test(pages_transforms_and_copies_place_shapes),
        sheet_test(pixels_are_not_guessed_without_a_word),
        sheet_test(colours_follow_the_cascade),
        sheet_test(colours_and_dashes_select),
        sheet_test(layers_are_inkscapes_or_else_the_outermost_groups),
        sheet_test(what_is_left_out_is_reported),
        sheet_test(clips_hide_what_lies_outside),
        sheet_test(damage_is_named_and_changes_nothing),
        sheet_test(limits_are_named_and_change_nothing),
        sheet_test(any_allocation_may_fail),
        sheet_test(a_file_cut_short_is_never_taken_for_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
