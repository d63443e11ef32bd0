/* G-code, as its two halves share it: gcode.c orders the lines, and gcode_moves.c writes moves. */
#ifndef MLO_FORMATS_GCODE_H
#define MLO_FORMATS_GCODE_H

#include "formats/output/plan_output.h"

struct gcode_writer {
    const megalo_plan *plan;
    struct buffer *out;
    struct placeholders values; /* With the feed, dwell and power of the present cut. */
    double steps;               /* Printable values to a mm. */
    bool has_arcs, has_feeds;   /* The controller does not lack them. */
    struct point at;            /* As printed, in mm from the origin. */
    double feed;                /* To be given with the next move, or 0. */
};

/* Points are those of the drawing. */
void mlo_gcode_rapid(struct gcode_writer *writer, struct point to);

/* The segments of a cut from number `from` up to `to`. */
void mlo_gcode_follow(struct gcode_writer *writer, const struct planned_cut *cut, int from, int to);

/* Ends a line, with the feed if that is due. */
void mlo_gcode_end_move(struct gcode_writer *writer);

#endif
