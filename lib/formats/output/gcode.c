/* The lines of a program, in order. All that differs between controllers is in the settings. */
#include "formats/output/gcode.h"

#include <string.h>

enum { LONGEST_NAME = 100 }; /* LinuxCNC takes 255 bytes to a line. */

static bool omits(const struct gcode_writer *writer, const char *word)
{
    return mlo_omits(&writer->plan->settings, word);
}

static void end_line(struct buffer *out)
{
    if (out->size > 0 && out->data[out->size - 1] != '\n')
        mlo_buffer_add_string(out, "\n");
}

/* Returns whether there were any. */
static bool add_own_lines(struct gcode_writer *writer, enum plan_text which)
{
    const char *text = mlo_gcode_lines(writer->plan, which);
    if (!*text)
        return false;
    mlo_fill_placeholders(writer->out, text, &writer->values);
    end_line(writer->out);
    return true;
}

/* One line of those words that the controller does not lack. */
static void add_modes(struct gcode_writer *writer, const char *const *words, size_t count)
{
    const char *joint = "";
    for (size_t i = 0; i < count; i++) {
        if (!omits(writer, words[i])) {
            mlo_buffer_print(writer->out, "%s%s", joint, words[i]);
            joint = " ";
        }
    }
    end_line(writer->out);
}

/* Besides what would end the comment, GRBL acts at once on ! ? ~ and on any byte above 127, even
 * inside one. All those are spelt out, as in \u0416. */
static void add_name(struct buffer *out, const char *name)
{
    size_t start = out->size;
    while (*name && out->size - start < LONGEST_NAME) {
        uint32_t character = mlo_take_character(&name);
        bool plain = character >= ' ' && character < 127 && !strchr("();%!?~$\\", (int)character);
        mlo_buffer_print(out, plain ? "%c" : "\\u%04x", (int)character);
    }
    if (*name)
        mlo_buffer_add_string(out, "...");
}

static void add_travel(struct gcode_writer *writer, struct point to, bool lifted)
{
    if (lifted)
        (void)add_own_lines(writer, TEXT_LIFT_ON);
    mlo_gcode_rapid(writer, to);
    if (lifted)
        (void)add_own_lines(writer, TEXT_LIFT_OFF);
}

/* In its laser mode GRBL keeps the beam off for as long as G0 is in force, even in a dwell. A G1
 * that goes nowhere ends that. */
static void add_dwell(struct gcode_writer *writer, double seconds)
{
    if (seconds == 0 || omits(writer, "G4"))
        return;
    if (writer->has_feeds) {
        mlo_buffer_add_string(writer->out, "G1");
        mlo_gcode_end_move(writer);
    }
    mlo_buffer_print(writer->out, "G4 P%s\n", mlo_number_fixed(seconds, 3).text);
}

/* From the pierce to the switch-off. The feed is given anew after any lines of the user's, as they
 * may have changed it. */
static void add_pass(struct gcode_writer *writer, const struct planned_cut *cut,
                     const struct process *process, bool marks)
{
    int first = cut->lead_in > HAIR, last = cut->count - 1 - (cut->lead_out > HAIR);
    (void)add_own_lines(writer, marks ? TEXT_MARK_ON : TEXT_TORCH_ON);
    writer->feed = process->feed;
    add_dwell(writer, process->dwell);
    if (!marks && add_own_lines(writer, TEXT_AFTER_PIERCE))
        writer->feed = process->feed;
    if (process->small_hole && add_own_lines(writer, TEXT_HOLE_ON))
        writer->feed = process->feed;
    mlo_gcode_follow(writer, cut, 0, first);
    mlo_gcode_follow(writer, cut, first, last);
    if (cut->overcuts && add_own_lines(writer, TEXT_OVERCUT_ON))
        writer->feed = process->feed;
    mlo_gcode_follow(writer, cut, last, cut->count - 1);
    writer->feed = 0;
    if (process->small_hole)
        (void)add_own_lines(writer, TEXT_HOLE_OFF);
    (void)add_own_lines(writer, marks ? TEXT_MARK_OFF : TEXT_TORCH_OFF);
}

static bool is_mark(const megalo_plan *plan, int cut)
{
    return cut >= 0 && cut < plan->result.cut_count &&
           plan->prepared.geometry.tracks[plan->result.cuts[cut].track].role == MEGALO_ROLE_MARK;
}

static void add_cut(struct gcode_writer *writer, int index)
{
    const megalo_plan *plan = writer->plan;
    const struct planned_cut *cut = &plan->result.cuts[index];
    const struct track *track = &plan->prepared.geometry.tracks[cut->track];
    const struct process *process = track_process(&plan->prepared, track);
    bool marks = is_mark(plan, index);
    struct plan_numbers usual = writer->values.numbers;
    writer->values.numbers.feed = process->feed;
    writer->values.numbers.pierce_time = process->dwell;
    writer->values.numbers.passes = process->repeats;
    writer->values.numbers.power = track_power(plan, track);

    if (marks && !is_mark(plan, index - 1))
        (void)add_own_lines(writer, TEXT_BEFORE_MARKS);
    if (!omits(writer, "comments")) {
        mlo_buffer_add_string(writer->out, "(");
        add_name(writer->out, mlo_describe_cut(plan, index, writer->out));
        mlo_buffer_add_string(writer->out, ")\n");
    }
    for (int repeat = 0; repeat < process->repeats; repeat++) {
        add_travel(writer, cut->pierce, cut->lifted && repeat == 0);
        add_pass(writer, cut, process, marks);
    }
    if (marks && !is_mark(plan, index + 1))
        (void)add_own_lines(writer, TEXT_AFTER_MARKS);
    writer->values.numbers = usual;
}

/* Whether the lines hold M2 or M30, outside comments. */
static bool ends_program(const char *text)
{
    for (; *text; text++) {
        double number = 0;
        if (*text == '(' || *text == ';')
            text += strcspn(text, *text == '(' ? ")\n" : "\n") - 1;
        else if (*text == 'M' || *text == 'm')
            (void)mlo_number_parse(text + 1, strspn(text + 1, "0123456789."), &number);
        if (number == 2 || number == 30)
            return true;
    }
    return false;
}

/* Nothing is read past a line that starts with "%", so a missing M2 goes before that. */
static void add_ending(struct gcode_writer *writer)
{
    struct buffer *out = writer->out, filled = buffer_on(out->memory);
    mlo_fill_placeholders(&filled, mlo_gcode_lines(writer->plan, TEXT_FOOTER), &writer->values);
    const char *footer = buffer_string(&filled), *rest = footer;
    while (*rest && rest[strspn(rest, " \t")] != '%') {
        rest += strcspn(rest, "\n");
        rest += *rest != '\0';
    }
    mlo_buffer_add(out, footer, (size_t)(rest - footer));
    end_line(out);
    if (!ends_program(footer) && !omits(writer, "M2"))
        mlo_buffer_add_string(out, "M2\n");
    mlo_buffer_add_string(out, rest);
    end_line(out);
    out->failed |= filled.failed;
    mlo_buffer_release(&filled);
}

/* Placeholders show what the plan was prepared with, as the moves do. */
static struct plan_numbers numbers_in_force(const megalo_plan *plan)
{
    struct plan_numbers numbers = plan->settings.numbers;
    const struct plan_setting *setting;
    for (int row = 0; (setting = mlo_plan_setting_at(row)) != NULL; row++)
        if (setting->stage == WHEN_PREPARED && !setting_is_text(setting))
            memcpy((char *)&numbers + setting->place,
                   (const char *)&plan->prepared.set + setting->place, sizeof(double));
    return numbers;
}

void mlo_gcode_write(const megalo_plan *plan, struct buffer *out)
{
    const struct plan_result *result = &plan->result;
    bool inches = plan->settings.numbers.inches != 0;
    struct gcode_writer writer = {
        .plan = plan,
        .out = out,
        .values = {numbers_in_force(plan), inches ? 25.4 : 1, inches ? 6 : 4},
        .steps = inches ? 1e6 / 25.4 : 1e4};
    writer.has_arcs = !omits(&writer, "G2") && !omits(&writer, "G3");
    writer.has_feeds = !omits(&writer, "F");
    const char *const modes[] = {inches ? "G20" : "G21", "G90", "G17", "G40", "G94"};
    const char *const arc_mode = "G91.1"; /* GRBL refuses it on one line with G90. */

    /* The header is first, as a "%" must be, and so cannot undo the modes that the moves need. */
    (void)add_own_lines(&writer, TEXT_HEADER);
    if (!omits(&writer, "comments"))
        mlo_buffer_print(out, "(megalo %s: %d cuts, kerf %s mm already allowed for)\n",
                         megalo_version(), result->cut_count,
                         mlo_millimetres(plan->prepared.set.kerf).text);
    add_modes(&writer, modes, COUNT_OF(modes));
    add_modes(&writer, &arc_mode, writer.has_arcs);
    (void)add_own_lines(&writer, TEXT_SETUP);
    for (int cut = 0; cut < result->cut_count; cut++)
        add_cut(&writer, cut);
    if (!isnan(result->end.x))
        add_travel(&writer, result->end, result->end_lifted);
    add_ending(&writer);
}
