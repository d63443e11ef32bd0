/* G-code in the dialect that LinuxCNC and GRBL share. */
#include "formats/output/plan_output.h"

#include <string.h>

/* An arc that is this close to its chord, in mm, is written as a line. */
#define FLAT 1e-3

/* LinuxCNC refuses an arc that is much tighter, and GRBL's single precision loses a wider one. */
#define LEAST_RADIUS 4e-3
#define GREATEST_RADIUS 5e4

enum { LONGEST_NAME = 100 }; /* LinuxCNC takes 255 bytes to a line. */

struct writer {
    const megalo_plan *plan;
    struct buffer *out;
    double unit; /* In mm. */
    int decimals;
    double steps;    /* Printable values to a mm. */
    struct point at; /* As printed, in mm. */
    double feed;     /* To be given with the next move, or 0. */
};

static struct point as_printed(const struct writer *writer, struct point p)
{
    return (struct point){round(p.x * writer->steps) / writer->steps,
                          round(p.y * writer->steps) / writer->steps};
}

static void add_word(struct writer *writer, const char *letter, double length)
{
    mlo_buffer_add_string(writer->out, letter);
    mlo_buffer_add_string(writer->out,
                          mlo_number_fixed(length / writer->unit, writer->decimals).text);
}

static void end_move(struct writer *writer)
{
    if (writer->feed > 0)
        add_word(writer, " F", MAX(writer->feed, 1 / writer->steps));
    writer->feed = 0;
    mlo_buffer_add_string(writer->out, "\n");
}

/* `centre` is NULL for a straight move. */
static void add_move(struct writer *writer, const char *code, struct point to,
                     const struct point *centre)
{
    struct point from = writer->at;
    writer->at = as_printed(writer, to);
    mlo_buffer_add_string(writer->out, code);
    add_word(writer, " X", writer->at.x);
    add_word(writer, " Y", writer->at.y);
    if (centre) {
        add_word(writer, " I", centre->x - from.x);
        add_word(writer, " J", centre->y - from.y);
    }
    end_move(writer);
}

static void add_line(struct writer *writer, struct point to)
{
    if (point_distance(as_printed(writer, to), writer->at) > 0)
        add_move(writer, "G1", to, NULL);
}

/* A short arc must not be printed with its ends together or swapped, which would mean a whole
 * circle. One that is not flat is long enough for that. */
static void add_segment(struct writer *writer, const struct segment *segment)
{
    double sagitta =
        point_distance(segment->start, segment->end) * fabs(segment_bulge(segment)) / 2;
    if (sagitta < FLAT || segment->radius < LEAST_RADIUS) {
        add_line(writer, segment->end);
    } else if (segment->radius > GREATEST_RADIUS) {
        int pieces = (int)MIN(ceil(sqrt(sagitta / FLAT) * 1.2), 1e6);
        for (int i = 1; i <= pieces; i++)
            add_line(writer, mlo_segment_at(segment, (double)i / pieces));
    } else {
        add_move(writer, segment->sweep > 0 ? "G3" : "G2", segment->end, &segment->centre);
    }
}

static void add_lines(struct buffer *out, const char *text, size_t size)
{
    mlo_buffer_add(out, text, size);
    if (size > 0 && text[size - 1] != '\n')
        mlo_buffer_add_string(out, "\n");
}

static void add_own_lines(struct writer *writer, enum plan_text which)
{
    const char *text = writer->plan->settings.texts[which];
    add_lines(writer->out, text, strlen(text));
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

/* In its laser mode GRBL keeps the beam off for as long as G0 is in force, even in a dwell. A G1
 * that goes nowhere ends that. */
static void add_pierce(struct writer *writer, double seconds)
{
    mlo_buffer_add_string(writer->out, "G1");
    end_move(writer);
    mlo_buffer_print(writer->out, "G4 P%s\n", mlo_number_fixed(seconds, 3).text);
}

static void add_cut(struct writer *writer, int index)
{
    const struct sheet_job *job = &writer->plan->job;
    const struct cut *cut = &writer->plan->result.cuts[index];
    const struct track *track = &job->tracks[cut->track];
    bool marks = track->role == MEGALO_ROLE_MARK;

    mlo_buffer_add_string(writer->out, "(");
    add_name(writer->out, mlo_describe_cut(writer->plan, index, writer->out));
    mlo_buffer_add_string(writer->out, ")\n");
    add_move(writer, "G0", cut->pierce, NULL);
    add_own_lines(writer, marks ? TEXT_MARK_ON : TEXT_TORCH_ON);
    /* Given anew each time, as the user's lines may have changed it. */
    writer->feed = track_feed(job, track);
    if (track_dwell(job, track) > 0)
        add_pierce(writer, track_dwell(job, track));
    for (int i = 0; i + 1 < cut->count; i++) {
        struct segment segment = cut_segment(&writer->plan->result, cut, i);
        add_segment(writer, &segment);
    }
    writer->feed = 0;
    add_own_lines(writer, marks ? TEXT_MARK_OFF : TEXT_TORCH_OFF);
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
static void add_ending(struct buffer *out, const char *footer)
{
    const char *rest = footer;
    while (*rest && rest[strspn(rest, " \t")] != '%') {
        rest += strcspn(rest, "\n");
        rest += *rest != '\0';
    }
    add_lines(out, footer, (size_t)(rest - footer));
    if (!ends_program(footer))
        mlo_buffer_add_string(out, "M2\n");
    add_lines(out, rest, strlen(rest));
}

void mlo_gcode_write(const megalo_plan *plan, struct buffer *out)
{
    const struct sheet_job *job = &plan->job;
    bool inches = plan->settings.numbers.inches != 0;
    struct writer writer = {.plan = plan,
                            .out = out,
                            .unit = inches ? 25.4 : 1,
                            .decimals = inches ? 6 : 4,
                            .steps = inches ? 1e6 / 25.4 : 1e4};

    /* The header is first, as a "%" must be, and so cannot undo the modes that the moves need. */
    add_own_lines(&writer, TEXT_HEADER);
    mlo_buffer_print(out, "(megalo %s: %d cuts, kerf %s mm already allowed for)\n",
                     megalo_version(), plan->result.cut_count, mlo_millimetres(job->set.kerf).text);
    mlo_buffer_print(out, "%s G90 G17 G40 G94\nG91.1\n", inches ? "G20" : "G21");
    for (int cut = 0; cut < plan->result.cut_count; cut++)
        add_cut(&writer, cut);
    if (job->set.returns != 0)
        add_move(&writer, "G0", job_start(job), NULL);
    add_ending(out, plan->settings.texts[TEXT_FOOTER]);
}
