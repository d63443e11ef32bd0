/* Points, boxes, and segments that are lines or arcs. Arcs are never flattened. Millimetres. */
#ifndef MLO_SHEET_GEOMETRY_H
#define MLO_SHEET_GEOMETRY_H

#include "base/compiler.h"

#include <math.h>
#include <stdbool.h>

#define PI 3.14159265358979323846

/* Nothing on a sheet lies further out, so squares and products of coordinates stay finite. */
#define LARGEST_SHEET_COORDINATE 1e9

/* Lengths below this are rounding error. */
#define HAIR 1e-7

struct point {
    double x, y;
};

static inline struct point point_add(struct point a, struct point b)
{
    return (struct point){a.x + b.x, a.y + b.y};
}

static inline struct point point_sub(struct point a, struct point b)
{
    return (struct point){a.x - b.x, a.y - b.y};
}

static inline struct point point_scale(struct point a, double factor)
{
    return (struct point){a.x * factor, a.y * factor};
}

/* from + direction * distance */
static inline struct point point_step(struct point from, struct point direction, double distance)
{
    return point_add(from, point_scale(direction, distance));
}

/* A quarter turn counter-clockwise. */
static inline struct point point_left(struct point a)
{
    return (struct point){-a.y, a.x};
}

static inline struct point point_rotate(struct point a, double angle)
{
    return point_step(point_scale(a, cos(angle)), point_left(a), sin(angle));
}

static inline double point_dot(struct point a, struct point b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double point_cross(struct point a, struct point b)
{
    return a.x * b.y - a.y * b.x;
}

static inline double point_norm(struct point a)
{
    return sqrt(point_dot(a, a));
}

static inline double point_distance(struct point a, struct point b)
{
    return point_norm(point_sub(a, b));
}

/* (1, 0) for the zero vector. */
static inline struct point point_unit(struct point a)
{
    double norm = point_norm(a);
    return norm > 0 ? (struct point){a.x / norm, a.y / norm} : (struct point){1, 0};
}

/* The turn from direction a to direction b, from -PI to PI. */
static inline double point_turn(struct point a, struct point b)
{
    return atan2(point_cross(a, b), point_dot(a, b));
}

struct box {
    struct point low, high;
};

static inline struct box box_empty(void)
{
    return (struct box){{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}};
}

static inline struct box box_at(struct point p)
{
    return (struct box){p, p};
}

static inline struct box box_union(struct box a, struct box b)
{
    return (struct box){{MIN(a.low.x, b.low.x), MIN(a.low.y, b.low.y)},
                        {MAX(a.high.x, b.high.x), MAX(a.high.y, b.high.y)}};
}

static inline struct box box_grow(struct box a, double margin)
{
    return (struct box){{a.low.x - margin, a.low.y - margin},
                        {a.high.x + margin, a.high.y + margin}};
}

static inline struct point box_centre(struct box a)
{
    return point_scale(point_add(a.low, a.high), 0.5);
}

static inline bool box_meets(struct box a, struct box b)
{
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

static inline bool box_holds(struct box outer, struct box inner)
{
    return outer.low.x <= inner.low.x && inner.high.x <= outer.high.x &&
           outer.low.y <= inner.low.y && inner.high.y <= outer.high.y;
}

/* A line if `sweep` is 0. Else an arc that turns by `sweep` radians about `centre`, positive
 * counter-clockwise, and less than a full turn. */
struct segment {
    struct point start, end, centre;
    double radius, sweep;
};

static inline struct segment segment_line(struct point start, struct point end)
{
    return (struct segment){start, end, {0, 0}, 0, 0};
}

static inline bool segment_is_arc(const struct segment *segment)
{
    return segment->sweep != 0;
}

static inline double segment_length(const struct segment *segment)
{
    return segment_is_arc(segment) ? segment->radius * fabs(segment->sweep)
                                   : point_distance(segment->start, segment->end);
}

static inline double segment_bulge(const struct segment *segment)
{
    return tan(segment->sweep / 4);
}

static inline struct segment segment_reversed(const struct segment *s)
{
    return (struct segment){s->end, s->start, s->centre, s->radius, s->sweep != 0 ? -s->sweep : 0};
}

/* An arc too flat to tell from its chord comes back as a line. */
struct segment mlo_segment_from_bulge(struct point start, struct point end, double bulge);
struct segment mlo_segment_arc(struct point centre, struct point start, double sweep);

/* A place on a segment is a fraction t of its length, from 0 to 1. */
struct point mlo_segment_at(const struct segment *segment, double t);
struct point mlo_segment_tangent(const struct segment *segment, double t); /* Of length 1. */
struct segment mlo_segment_slice(const struct segment *segment, double from, double to);
struct box mlo_segment_box(const struct segment *segment);

/* The place nearest to p, and the distance to it. */
double mlo_segment_nearest(const struct segment *segment, struct point p);
double mlo_segment_distance(const struct segment *segment, struct point p);

/* Where two segments meet, and the place on each. */
struct meeting {
    struct point at;
    double first, second;
};

/* The number of points, up to 2, at which they cross or touch, ends included. Segments of one line
 * or one circle give none. */
int mlo_segment_meet(const struct segment *first, const struct segment *second,
                     struct meeting meetings[2]);

/* The least distance between two segments. */
double mlo_segment_gap(const struct segment *first, const struct segment *second);

/* How often the segment crosses the ray from p towards +x: upwards less downwards. Summed over a
 * closed path it is the winding number. Only a segment whose box meets the ray can count. */
int mlo_segment_winding(const struct segment *segment, struct point p);

/* A path is `count` segments, each starting where the last one ends. */
double mlo_path_length(const struct segment *path, int count);
struct box mlo_path_box(const struct segment *path, int count);
void mlo_path_reverse(struct segment *path, int count);
double mlo_path_distance(const struct segment *path, int count, struct point p);

/* For closed paths. The area is positive counter-clockwise. A point on the path may go either way.
 */
double mlo_path_area(const struct segment *path, int count);

#endif
