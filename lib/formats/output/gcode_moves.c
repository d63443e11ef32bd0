/* Moves in the words that LinuxCNC and GRBL share. */
#include "formats/output/gcode.h"

/* An arc that is this close to its chord, in mm, is written as a line. */
#define FLAT 1e-3

/* The same for a controller without arcs. Lines that are much shorter would starve it. */
#define COARSELY_FLAT 1e-2

/* LinuxCNC refuses an arc that is much tighter, and GRBL's single precision loses a wider one. */
#define LEAST_RADIUS 4e-3
#define GREATEST_RADIUS 5e4

static struct point as_printed(const struct gcode_writer *writer, struct point p)
{
    p = point_sub(p, writer->plan->prepared.machine.origin);
    return (struct point){round(p.x * writer->steps) / writer->steps,
                          round(p.y * writer->steps) / writer->steps};
}

static void add_word(struct gcode_writer *writer, const char *letter, double length)
{
    mlo_buffer_add_string(writer->out, letter);
    mlo_buffer_add_string(
        writer->out, mlo_number_fixed(length / writer->values.unit, writer->values.decimals).text);
}

void mlo_gcode_end_move(struct gcode_writer *writer)
{
    if (writer->feed > 0 && writer->has_feeds)
        add_word(writer, " F", MAX(writer->feed, 1 / writer->steps));
    writer->feed = 0;
    mlo_buffer_add_string(writer->out, "\n");
}

/* `arc` is NULL for a straight move. */
static void add_move(struct gcode_writer *writer, const char *code, struct point printed,
                     const struct segment *arc)
{
    mlo_buffer_add_string(writer->out, code);
    add_word(writer, " X", printed.x);
    add_word(writer, " Y", printed.y);
    if (arc) {
        struct point centre = point_sub(arc->centre, writer->plan->prepared.machine.origin);
        add_word(writer, " I", centre.x - writer->at.x);
        add_word(writer, " J", centre.y - writer->at.y);
    }
    writer->at = printed;
    mlo_gcode_end_move(writer);
}

void mlo_gcode_rapid(struct gcode_writer *writer, struct point to)
{
    add_move(writer, "G0", as_printed(writer, to), NULL);
}

static void add_line(struct gcode_writer *writer, struct point to)
{
    if (point_distance(as_printed(writer, to), writer->at) > 0)
        add_move(writer, "G1", as_printed(writer, to), NULL);
}

/* A short arc must not be printed with its ends together or swapped, which would mean a whole
 * circle. One that is not flat is long enough for that. */
static void add_segment(struct gcode_writer *writer, const struct segment *segment)
{
    double sagitta =
        point_distance(segment->start, segment->end) * fabs(segment_bulge(segment)) / 2;
    if (sagitta < FLAT || segment->radius < LEAST_RADIUS) {
        add_line(writer, segment->end);
    } else if (segment->radius > GREATEST_RADIUS || !writer->has_arcs) {
        /* The sagitta falls with the square of the pieces, or a little slower on a half circle. */
        double flat = writer->has_arcs ? FLAT : COARSELY_FLAT;
        int pieces = (int)MIN(ceil(sqrt(sagitta / flat) * 1.2), 1e6);
        for (int i = 1; i <= pieces; i++)
            add_line(writer, mlo_segment_at(segment, (double)i / pieces));
    } else {
        add_move(writer, segment->sweep > 0 ? "G3" : "G2", as_printed(writer, segment->end),
                 segment);
    }
}

/* The arc to write for segments that go once round a circle; else NULL. */
static const struct segment *as_circle(const struct gcode_writer *writer,
                                       const struct planned_cut *cut, int from, int to)
{
    const struct prepared_plan *prepared = &writer->plan->prepared;
    const struct track *track = &prepared->geometry.tracks[cut->track];
    const struct segment *arc = track_path(prepared, track);
    if (writer->values.numbers.whole_circles == 0 || !writer->has_arcs || from >= to ||
        arc->radius < LEAST_RADIUS || arc->radius > GREATEST_RADIUS ||
        !mlo_track_is_circle(prepared, track))
        return NULL;
    double sweep = 0;
    for (int i = from; i < to; i++)
        sweep += cut_segment(&writer->plan->result, cut, i).sweep;
    return fabs(sweep - copysign(2 * PI, arc->sweep)) * arc->radius < FLAT ? arc : NULL;
}

void mlo_gcode_follow(struct gcode_writer *writer, const struct planned_cut *cut, int from, int to)
{
    const struct segment *circle = as_circle(writer, cut, from, to);
    if (circle)
        add_move(writer, circle->sweep > 0 ? "G3" : "G2", writer->at, circle);
    for (int i = from; i < to && !circle; i++) {
        struct segment segment = cut_segment(&writer->plan->result, cut, i);
        add_segment(writer, &segment);
    }
}
