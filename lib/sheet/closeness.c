#include "sheet/closeness.h"

#include "base/sort.h"

int mlo_compare_stretches(const void *first, const void *second)
{
    const struct stretch *a = first;
    const struct stretch *b = second;
    return (a->from > b->from) - (a->from < b->from);
}

static bool all_to_one_side(const struct segment *line, const struct segment *other, double reach)
{
    struct point along = point_sub(line->end, line->start);
    double start = point_cross(along, point_sub(other->start, line->start));
    double end = point_cross(along, point_sub(other->end, line->start));
    double clear = reach * reach * point_dot(along, along);
    return start * end > 0 && start * start > clear && end * end > clear;
}

bool mlo_plainly_apart(const struct segment *first, const struct segment *second, double reach)
{
    if (!segment_is_arc(first) && !segment_is_arc(second))
        return all_to_one_side(first, second, reach) || all_to_one_side(second, first, reach);
    const struct segment *arc = first->radius > second->radius ? first : second;
    const struct segment *other = arc == first ? second : first;
    double inner = arc->radius - reach - HAIR;
    if (!segment_is_arc(other))
        return point_distance(other->start, arc->centre) < inner &&
               point_distance(other->end, arc->centre) < inner;
    double distance = point_distance(arc->centre, other->centre);
    return distance + other->radius < inner ||
           distance - other->radius > arc->radius + reach + HAIR;
}

static void widen(struct stretch *stretch, double place)
{
    stretch->from = fmin(stretch->from, place);
    stretch->to = fmax(stretch->to, place);
}

bool mlo_runs_along(const struct segment *first, const struct segment *second, double tolerance,
                    struct stretch *stretch)
{
    *stretch = (struct stretch){1, 0};
    for (int end = 0; end < 2; end++) {
        struct point other_end = mlo_segment_at(second, end);
        if (mlo_segment_distance(second, mlo_segment_at(first, end)) <= tolerance)
            widen(stretch, end);
        if (mlo_segment_distance(first, other_end) <= tolerance)
            widen(stretch, mlo_segment_nearest(first, other_end));
    }
    double middle = (stretch->from + stretch->to) / 2;
    return (stretch->to - stretch->from) * segment_length(first) > HAIR &&
           mlo_segment_distance(second, mlo_segment_at(first, middle)) <= tolerance;
}

bool mlo_runs_against(const struct segment *first, const struct segment *second, double tolerance,
                      struct stretch *stretch)
{
    /* Segments that meet at an angle also run together, for about the tolerance. */
    static const double opposed = -0.95;
    if (!mlo_runs_along(first, second, tolerance, stretch))
        return false;
    double middle = (stretch->from + stretch->to) / 2;
    double beside = mlo_segment_nearest(second, mlo_segment_at(first, middle));
    return point_dot(mlo_segment_tangent(first, middle), mlo_segment_tangent(second, beside)) <
           opposed;
}

bool mlo_segment_shift(const struct segment *segment, double distance, struct segment *shifted)
{
    *shifted = *segment;
    shifted->start =
        point_step(segment->start, point_left(mlo_segment_tangent(segment, 0)), distance);
    shifted->end = point_step(segment->end, point_left(mlo_segment_tangent(segment, 1)), distance);
    if (!segment_is_arc(segment))
        return true;
    shifted->radius += segment->sweep > 0 ? -distance : distance;
    return shifted->radius >= 10 * HAIR;
}

static struct segment circle_round(struct point centre, double radius)
{
    struct point start = {centre.x + radius, centre.y};
    return (struct segment){start, start, centre, radius, 2 * PI};
}

int mlo_stretches_near(const struct segment *first, const struct segment *second, double reach,
                       struct stretch stretches[MOST_NEAR_STRETCHES])
{
    enum { EDGES = 4 };
    if (mlo_plainly_apart(first, second, reach))
        return 0;
    struct keyed places[2 * EDGES + 1] = {{1, 0}};
    int place_count = 1;
    for (int i = 0; i < EDGES; i++) {
        struct segment edge = circle_round(i % 2 ? second->end : second->start, reach);
        if (i < 2 ? mlo_segment_distance(first, edge.centre) > reach
                  : !mlo_segment_shift(second, i % 2 ? reach : -reach, &edge))
            continue;
        struct meeting meetings[2];
        for (int m = mlo_segment_meet(first, &edge, meetings); m-- > 0;)
            places[place_count++].key = meetings[m].first;
    }
    mlo_sort_keyed(places, (size_t)place_count);

    int count = 0;
    for (int i = 0; i < place_count; i++) {
        double from = i > 0 ? places[i - 1].key : 0, to = places[i].key;
        if (to <= from ||
            mlo_segment_distance(second, mlo_segment_at(first, (from + to) / 2)) > reach)
            continue;
        if (count > 0 && stretches[count - 1].to == from)
            stretches[count - 1].to = to;
        else
            stretches[count++] = (struct stretch){from, to};
    }
    return count;
}

/* Each step takes the disc through the segment's nearest point. */
double mlo_shrink_disc(const struct segment *segment, struct point base, struct point normal,
                       double radius, double slack)
{
    for (int step = 0; step < 40; step++) {
        struct point centre = point_step(base, normal, radius);
        struct point nearest = mlo_segment_at(segment, mlo_segment_nearest(segment, centre));
        if (point_distance(nearest, centre) >= radius - slack)
            return radius;
        struct point chord = point_sub(nearest, base);
        radius = point_dot(chord, chord) / (2 * point_dot(chord, normal));
    }
    return 0;
}
