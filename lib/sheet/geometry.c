#include "sheet/geometry.h"

/* An arc flatter than this has its centre so far off that rounding would outweigh its curve. */
#define FLATTEST_BULGE 1e-7

struct segment mlo_segment_from_bulge(struct point start, struct point end, double bulge)
{
    struct point chord = point_sub(end, start);
    double length = point_norm(chord);
    if (fabs(bulge) < FLATTEST_BULGE || length * fabs(bulge) / 2 < HAIR / 10)
        return segment_line(start, end);
    struct point middle = point_step(start, chord, 0.5);
    struct point centre = point_step(middle, point_left(chord), (1 / bulge - bulge) / 4);
    return (struct segment){start, end, centre, length * fabs(1 / bulge + bulge) / 4,
                            4 * atan(bulge)};
}

struct segment mlo_segment_arc(struct point centre, struct point start, double sweep)
{
    struct point spoke = point_sub(start, centre);
    return (struct segment){start, point_add(centre, point_rotate(spoke, sweep)), centre,
                            point_norm(spoke), sweep};
}

struct point mlo_segment_at(const struct segment *segment, double t)
{
    if (t == 0)
        return segment->start;
    if (t == 1)
        return segment->end;
    if (!segment_is_arc(segment))
        return point_step(segment->start, point_sub(segment->end, segment->start), t);
    /* Measured from the start, not the centre, so that a large radius costs no digits. */
    struct point spoke = point_sub(segment->start, segment->centre);
    double sine = sin(segment->sweep * t / 2);
    double cosine = cos(segment->sweep * t / 2);
    return point_step(point_step(segment->start, spoke, -2 * sine * sine), point_left(spoke),
                      2 * sine * cosine);
}

struct point mlo_segment_tangent(const struct segment *segment, double t)
{
    if (!segment_is_arc(segment))
        return point_unit(point_sub(segment->end, segment->start));
    struct point spoke = point_unit(point_sub(mlo_segment_at(segment, t), segment->centre));
    return point_scale(point_left(spoke), segment->sweep > 0 ? 1 : -1);
}

struct segment mlo_segment_slice(const struct segment *segment, double from, double to)
{
    return (struct segment){mlo_segment_at(segment, from), mlo_segment_at(segment, to),
                            segment->centre, segment->radius, segment->sweep * (to - from)};
}

/* How far p lies from the chord on the side of the arc, times the length of the chord. */
static double arc_side(const struct segment *arc, struct point p)
{
    double side = point_cross(point_sub(arc->end, arc->start), point_sub(p, arc->start));
    return arc->sweep > 0 ? -side : side;
}

struct box mlo_segment_box(const struct segment *segment)
{
    static const struct point axes[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    struct box box = box_union(box_at(segment->start), box_at(segment->end));
    for (int i = 0; i < 4 && segment_is_arc(segment); i++) {
        struct point extreme = point_step(segment->centre, axes[i], segment->radius);
        if (arc_side(segment, extreme) > 0)
            box = box_union(box, box_at(extreme));
    }
    return box;
}

/* The place of p on the whole line or circle: below 0 or above 1, by the nearer end, if off. */
static double place_of(const struct segment *segment, struct point p)
{
    if (!segment_is_arc(segment)) {
        struct point along = point_sub(segment->end, segment->start);
        double square = point_dot(along, along);
        return square > 0 ? point_dot(point_sub(p, segment->start), along) / square : 0;
    }
    double span = fabs(segment->sweep);
    double angle =
        point_turn(point_sub(segment->start, segment->centre), point_sub(p, segment->centre));
    if (segment->sweep < 0)
        angle = -angle;
    if (angle < span / 2 - PI)
        angle += 2 * PI;
    return angle / span;
}

static double clamp_place(double t)
{
    return t > 0 ? MIN(t, 1) : 0;
}

double mlo_segment_nearest(const struct segment *segment, struct point p)
{
    return clamp_place(place_of(segment, p));
}

double mlo_segment_distance(const struct segment *segment, struct point p)
{
    if (!segment_is_arc(segment))
        return point_distance(p, mlo_segment_at(segment, mlo_segment_nearest(segment, p)));
    /* Two signs tell whether p faces the arc, at a fraction of the cost of its angle. */
    struct point spoke = point_sub(p, segment->centre);
    bool past_start = point_cross(point_sub(segment->start, p), spoke) * segment->sweep > 0;
    bool before_end = point_cross(spoke, point_sub(segment->end, p)) * segment->sweep > 0;
    if (fabs(segment->sweep) > PI ? past_start || before_end : past_start && before_end)
        return fabs(point_norm(spoke) - segment->radius);
    double start = point_distance(p, segment->start);
    double end = point_distance(p, segment->end);
    return MIN(start, end);
}

static int lines_meet(const struct segment *first, const struct segment *second,
                      struct point found[2])
{
    struct point a = point_sub(first->end, first->start);
    struct point b = point_sub(second->end, second->start);
    double cross = point_cross(a, b);
    if (cross * cross <= 1e-24 * point_dot(a, a) * point_dot(b, b))
        return 0;
    double t = point_cross(point_sub(second->start, first->start), b) / cross;
    found[0] = point_step(first->start, a, t);
    return 1;
}

/* The ends of the chord of a circle whose middle lies `offset` from the centre. */
static int chord_ends(struct point middle, struct point along, double radius, double offset,
                      struct point found[2])
{
    double depth = radius - fabs(offset);
    if (depth < -HAIR / 10)
        return 0;
    double half = depth > 0 ? sqrt(depth * (radius + fabs(offset))) : 0;
    found[0] = point_step(middle, along, -half);
    found[1] = point_step(middle, along, half);
    return half > HAIR ? 2 : 1;
}

static int line_meets_circle(const struct segment *line, const struct segment *arc,
                             struct point found[2])
{
    struct point along = point_unit(point_sub(line->end, line->start));
    struct point to_centre = point_sub(arc->centre, line->start);
    return chord_ends(point_step(line->start, along, point_dot(to_centre, along)), along,
                      arc->radius, point_cross(along, to_centre), found);
}

static int circles_meet(const struct segment *first, const struct segment *second,
                        struct point found[2])
{
    /* Working from the smaller circle keeps the most digits. */
    const struct segment *lesser = first->radius < second->radius ? first : second;
    const struct segment *greater = lesser == first ? second : first;
    struct point between = point_sub(greater->centre, lesser->centre);
    double distance = point_norm(between);
    if (distance < HAIR / 10)
        return 0;
    double offset = ((distance - greater->radius) * (distance + greater->radius) +
                     lesser->radius * lesser->radius) /
                    (2 * distance);
    struct point along = point_scale(between, 1 / distance);
    return chord_ends(point_step(lesser->centre, along, offset), point_left(along), lesser->radius,
                      offset, found);
}

static bool find_place(const struct segment *segment, struct point p, double *place)
{
    double t = place_of(segment, p);
    *place = clamp_place(t);
    return fabs(t - *place) * segment_length(segment) <= HAIR;
}

int mlo_segment_meet(const struct segment *first, const struct segment *second,
                     struct meeting meetings[2])
{
    struct point found[2];
    int count = 0;
    if (segment_is_arc(first))
        count = segment_is_arc(second) ? circles_meet(first, second, found)
                                       : line_meets_circle(second, first, found);
    else
        count = segment_is_arc(second) ? line_meets_circle(first, second, found)
                                       : lines_meet(first, second, found);
    int kept = 0;
    for (int i = 0; i < count; i++) {
        struct meeting meeting = {found[i], 0, 0};
        if (find_place(first, found[i], &meeting.first) &&
            find_place(second, found[i], &meeting.second))
            meetings[kept++] = meeting;
    }
    return kept;
}

/* Away from their ends, an arc is nearest to another segment where both have the same normal. */
static double gap_along_normal(const struct segment *arc, const struct segment *other)
{
    struct point normal = segment_is_arc(other) ? point_sub(other->centre, arc->centre)
                                                : point_left(point_sub(other->end, other->start));
    double gap = HUGE_VAL;
    for (int side = -1; side <= 1; side += 2) {
        struct point p = point_step(arc->centre, point_unit(normal), side * arc->radius);
        if (arc_side(arc, p) > 0)
            gap = fmin(gap, mlo_segment_distance(other, p));
    }
    return gap;
}

static double gap_from_ends(const struct segment *from, const struct segment *to)
{
    return fmin(mlo_segment_distance(to, from->start), mlo_segment_distance(to, from->end));
}

double mlo_segment_gap(const struct segment *first, const struct segment *second)
{
    struct meeting meetings[2];
    if (mlo_segment_meet(first, second, meetings) > 0)
        return 0;
    double gap = fmin(gap_from_ends(first, second), gap_from_ends(second, first));
    if (segment_is_arc(first))
        return fmin(gap, gap_along_normal(first, second));
    return segment_is_arc(second) ? fmin(gap, gap_along_normal(second, first)) : gap;
}

int mlo_segment_winding(const struct segment *segment, struct point p)
{
    struct point chord = point_sub(segment->end, segment->start);
    double side = point_cross(chord, point_sub(p, segment->start));
    /* A point on the chord counts as a little to its +x side, and a very little above. */
    if (side == 0)
        side = chord.y != 0 ? -chord.y : chord.x;
    int winding = 0;
    if (segment->start.y <= p.y && segment->end.y > p.y && side > 0)
        winding = 1;
    else if (segment->start.y > p.y && segment->end.y <= p.y && side < 0)
        winding = -1;
    /* The arc is its chord plus a loop round the area between the two. */
    if (side * segment->sweep < 0 && point_distance(p, segment->centre) < segment->radius)
        winding += segment->sweep > 0 ? 1 : -1;
    return winding;
}

double mlo_path_length(const struct segment *path, int count)
{
    double length = 0;
    for (int i = 0; i < count; i++)
        length += segment_length(&path[i]);
    return length;
}

struct box mlo_path_box(const struct segment *path, int count)
{
    struct box box = box_empty();
    for (int i = 0; i < count; i++)
        box = box_union(box, mlo_segment_box(&path[i]));
    return box;
}

void mlo_path_reverse(struct segment *path, int count)
{
    for (int low = 0, high = count - 1; low <= high; low++, high--) {
        struct segment kept = segment_reversed(&path[low]);
        path[low] = segment_reversed(&path[high]);
        path[high] = kept;
    }
}

double mlo_path_distance(const struct segment *path, int count, struct point p)
{
    double distance = HUGE_VAL;
    for (int i = 0; i < count; i++) {
        double here = mlo_segment_distance(&path[i], p);
        distance = MIN(distance, here);
    }
    return distance;
}

double mlo_path_area(const struct segment *path, int count)
{
    double twice = 0;
    for (int i = 0; i < count; i++) {
        const struct segment *segment = &path[i];
        double sweep = segment->sweep;
        double excess = fabs(sweep) < 1e-3 ? sweep * sweep * sweep / 6 : sweep - sin(sweep);
        twice += point_cross(point_sub(segment->start, path[0].start),
                             point_sub(segment->end, path[0].start)) +
                 segment->radius * segment->radius * excess;
    }
    return twice / 2;
}
