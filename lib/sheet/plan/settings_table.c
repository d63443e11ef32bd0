/* Each setting of a plan, with its default, its range and its line of help. */
#include "sheet/plan/machine.h"

#include <string.h>

/* clang-format off */
#define FIELD(field) offsetof(struct plan_numbers, field)
#define NUMERIC(kind, stage, name, standard, least, most, help) \
    {#name, kind, stage, FIELD(name), standard, least, most, {0}, NULL, \
     help " (default " #standard ")"}
#define NUMBER(...) NUMERIC(KIND_NUMBER, __VA_ARGS__)
#define LENGTH(...) NUMERIC(KIND_LENGTH, __VA_ARGS__)
#define COUNT(...) NUMERIC(KIND_COUNT, __VA_ARGS__)
#define SWITCH(stage, name, field, help) \
    {name, KIND_SWITCH, stage, FIELD(field), 0, 0, 1, {0}, NULL, help}
#define WORD(stage, name, field, first, second, help) \
    {name, KIND_WORD, stage, FIELD(field), 0, 0, 1, {first, second}, NULL, \
     help " (default " first ")"}
#define TEXT(stage, name, index, standard, check, help) \
    {name, KIND_TEXT, stage, index, 0, 0, 0, {standard}, check, help}
#define GCODE(name, index, standard, help) \
    {name, KIND_GCODE, WHEN_WRITTEN, index, 0, 0, 0, {standard}, NULL, help}
#define COMMAND(name, index, standard, help) \
    GCODE(name, index, standard, help " (default " standard ")")
/* clang-format on */

#define PLAN WHEN_PREPARED
#define WRITE WHEN_WRITTEN
#define FARTHEST LARGEST_SHEET_COORDINATE
/* The least that G-code can say. Lengths are divided by it, and must not overflow. */
#define SLOWEST 1e-4

/* New rows go at the end, as callers can ask for a setting by its number. */
static const struct plan_setting table[] = {
    LENGTH(PLAN, kerf, 0.2, 0, 1e3, "width of the cut in mm; 0 follows the drawn line"),
    LENGTH(PLAN, lead_in, 3, 0, 1e4, "length of the lead-in in mm; 0 for none"),
    LENGTH(PLAN, lead_out, 1, 0, 1e4, "length of the lead-out in mm; 0 for none"),
    WORD(PLAN, "lead_shape", arc_leads, "line", "arc", "line, or arc for tangent quarter circles"),
    WORD(PLAN, "direction", ccw, "cw", "ccw", "around a part, cw or ccw; holes run the other way"),
    LENGTH(PLAN, pierce_spacing, 0, 0, 1e9,
           "between candidate pierce points, in mm; 0 suits the sheet"),
    LENGTH(PLAN, void_gap, 0, 0, 1e6, "least mm from a pierce to a part already cut out"),
    SWITCH(PLAN, "strict", strict, "refuse a plan that breaches the void rule or rigidity"),
    SWITCH(PLAN, "one_part", one_part, "finish each part before the next is begun"),
    LENGTH(PLAN, rapid, 10000, 0.01, 1e9, "speed of travel in mm/min"),
    LENGTH(PLAN, feed, 2000, 0.01, 1e9, "speed of cutting in mm/min"),
    LENGTH(PLAN, mark_feed, 0, SLOWEST, 1e9, "speed of marking in mm/min; 0 for that of cutting"),
    NUMBER(PLAN, pierce_time, 0.5, 0, 1e4, "seconds of dwell at each pierce"),
    LENGTH(PLAN, start_x, 0, -FARTHEST, FARTHEST, "x of the tool at first, in mm"),
    LENGTH(PLAN, start_y, 0, -FARTHEST, FARTHEST, "y of the tool at first, in mm"),
    SWITCH(PLAN, "return", returns, "end with a move back to the start"),
    WORD(WRITE, "gcode_units", inches, "mm", "inch", "of the G-code, mm or inch"),
    GCODE("header", TEXT_HEADER, "", "G-code that starts the file"),
    GCODE("footer", TEXT_FOOTER, "",
          "G-code after the last move; M2 follows unless it has M2 or M30"),
    COMMAND("torch_on", TEXT_TORCH_ON, "M3 S1000", "G-code before each cut"),
    COMMAND("torch_off", TEXT_TORCH_OFF, "M5", "G-code after each cut"),
    COMMAND("mark_on", TEXT_MARK_ON, "M3 S100", "G-code before each mark"),
    COMMAND("mark_off", TEXT_MARK_OFF, "M5", "G-code after each mark"),

    SWITCH(PLAN, "slits", slits, "cut a slot narrower than the kerf in one pass"),
    COUNT(PLAN, tabs, 0, 0, 64, "uncut joints that hold each part in the sheet"),
    LENGTH(PLAN, tab_width, 1, 0.001, 1e3, "width of such a joint in mm"),
    LENGTH(PLAN, tabs_below, 0, 0, 1e9, "only parts smaller than this get tabs, in mm; 0 for all"),

    NUMBER(PLAN, lift_time, 0, 0, 1e4, "seconds to lift the head over a loose part"),
    /* About the spacing of a table's slats, between which a smaller slug falls. */
    LENGTH(PLAN, slug_size, 50, 0, 1e9, "a slug longer than this counts as loose, in mm"),
    NUMBER(PLAN, rigidity, 0, 0, 1, "least share of uncut stock beside the end of a part's cut"),
    LENGTH(PLAN, zone_length, 150, 1, 1e4, "length of that zone along the cut, in mm"),
    LENGTH(PLAN, zone_width, 50, 1, 1e4, "width of that zone in mm"),

    LENGTH(PLAN, acceleration, 0, SLOWEST, 1e9, "of the machine in mm/s^2; 0 leaves it out"),
    /* GRBL's default for its junction deviation. */
    LENGTH(PLAN, corner_tolerance, 0.01, 0, 1e3, "sets the speed at corners, in mm"),
    TEXT(PLAN, "origin", TEXT_ORIGIN, "0,0", mlo_origin_check,
         "corner, or the drawing's point X,Y in mm, that is 0,0 in the G-code"),

    COUNT(PLAN, passes, 1, 1, MOST_PASSES, "times that each cut is made"),
    TEXT(PLAN, "process", TEXT_PROCESS, "", mlo_process_check,
         "for a layer or a colour, as in \"layer ETCH: power=200 feed=900 passes=2\""),
    LENGTH(PLAN, small_hole, 0, 0, 1e6, "holes up to this size are slowed, in mm; 0 for none"),
    NUMBER(PLAN, hole_speed, 60, 1, 100, "speed in a small hole, as a percentage of the feed"),
    LENGTH(PLAN, overcut, 0, 0, 1e4, "follow a small round hole this many mm past its end"),

    NUMBER(WRITE, power, 1000, 0, MOST_POWER, "the S word of a cut, or {power} in your lines"),
    NUMBER(WRITE, mark_power, 100, 0, MOST_POWER, "the same for a mark"),
    LENGTH(WRITE, pierce_height, 3.8, 0, 1e3, "of the torch as it pierces, for your lines"),
    LENGTH(WRITE, cut_height, 1.5, 0, 1e3, "of the torch as it cuts, likewise"),
    LENGTH(WRITE, travel_height, 10, 0, 1e3, "of the torch between cuts, likewise"),
    LENGTH(WRITE, lift_height, 40, 0, 1e3, "of the torch over a loose part, likewise"),
    LENGTH(WRITE, probe_offset, 0, 0, 1e3, "travel of the probe before it trips, likewise"),
    SWITCH(WRITE, "whole_circles", whole_circles, "write a circle as one arc"),
    TEXT(WRITE, "omit", TEXT_OMIT, "", mlo_omit_check,
         "words that the controller lacks, such as G91.1, G4, F, G2 or comments"),
    GCODE("setup", TEXT_SETUP, "", "G-code once the units and modes are set"),
    GCODE("after_pierce", TEXT_AFTER_PIERCE, "", "G-code after the dwell of each cut"),
    GCODE("before_marks", TEXT_BEFORE_MARKS, "", "G-code before the move to the first mark"),
    GCODE("after_marks", TEXT_AFTER_MARKS, "", "G-code after the last mark"),
    GCODE("hole_on", TEXT_HOLE_ON, "", "G-code once a small hole is pierced"),
    GCODE("overcut_on", TEXT_OVERCUT_ON, "", "G-code before its overcut"),
    GCODE("hole_off", TEXT_HOLE_OFF, "", "G-code after its last move"),
    GCODE("lift_on", TEXT_LIFT_ON, "", "G-code before a move over a loose part"),
    GCODE("lift_off", TEXT_LIFT_OFF, "", "G-code after such a move"),
    TEXT(WRITE, "fail_on", TEXT_FAIL_ON, "", mlo_fail_on_check,
         "write no G-code after these kinds of warning; damage is all that spoil a part"),
};

_Static_assert(COUNT_OF(table) <= MOST_SETTINGS, "each setting has its place in `given`");

const struct plan_setting *mlo_plan_setting_at(int index)
{
    return index >= 0 && (size_t)index < COUNT_OF(table) ? &table[index] : NULL;
}

const struct plan_setting *mlo_plan_setting_named(const char *name, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (strlen(table[i].name) == size && memcmp(name, table[i].name, size) == 0)
            return &table[i];
    return NULL;
}
