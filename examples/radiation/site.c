#include "site.h"

#include <math.h>

#define ACCESS_RADIUS 1.5
#define WORK_RADIUS 1.0 /* The length of the tool. */
#define TURN 6.283185307179586

static double draw(uint32_t *state)
{
    *state = *state * 1664525U + 1013904223U;
    return *state / 4294967296.0;
}

void site_make(struct site *site, int32_t source_count, uint32_t seed)
{
    *site = (struct site){.source_count = source_count,
                          .point_count = first_point_of(source_count),
                          .points[DOOR] = {-SPACING, 0}};
    int32_t columns = (int32_t)ceil(sqrt(source_count));
    for (int32_t j = 0; j < source_count; j++) {
        int32_t column = j % columns, row = j / columns;
        double x = SPACING * column + 2 * draw(&seed) - 1;
        double y = SPACING * row + 2 * draw(&seed) - 1;
        site->sources[j] = (struct place){x, y};
        site->strengths[j] = 0.1 * pow(100, draw(&seed));
        double turned = draw(&seed);
        for (int32_t k = 0; k < ACCESS_POINTS; k++) {
            double angle = TURN * (k + turned) / ACCESS_POINTS;
            site->points[first_point_of(j) + k] =
                (struct place){x + ACCESS_RADIUS * cos(angle), y + ACCESS_RADIUS * sin(angle)};
        }
    }
    /* The weaker of two goes first, which rules out cycles and makes the pairs hurt. */
    for (int32_t i = 0; i < source_count / 2; i++) {
        int32_t a = (int32_t)(draw(&seed) * source_count);
        int32_t b = (a + 1 + (int32_t)(draw(&seed) * (source_count - 1))) % source_count;
        int weaker = site->strengths[a] < site->strengths[b];
        site->before[site->pair_count] = weaker ? a : b;
        site->after[site->pair_count++] = weaker ? b : a;
    }
}

static double distance(struct place a, struct place b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/* The integral is the angle that the path subtends, over the distance from the source to its line.
 * The usual difference of two arctangents loses every digit near that line; one atan2 does not. */
double exposure(struct place a, struct place b, struct place source)
{
    double ax = a.x - source.x, ay = a.y - source.y, bx = b.x - source.x, by = b.y - source.y;
    double cross = fabs(ax * by - ay * bx), dot = ax * bx + ay * by, length = distance(a, b);
    if (length == 0)
        return 0;
    if (cross <= 1e-8 * dot) /* On the line, to one side: the limit, exact to the last digit. */
        return length / dot;
    return cross > 0 ? length * atan2(cross, dot) / cross : INFINITY;
}

double move_dose(const struct site *site, int32_t from, int32_t to, int32_t source)
{
    double integral = exposure(site->points[from], site->points[to], site->sources[source]);
    return site->strengths[source] * integral / SPEED;
}

static struct place work_place(const struct site *site, int32_t entry)
{
    struct place centre = site->sources[source_of(entry)], access = site->points[entry];
    double part = WORK_RADIUS / ACCESS_RADIUS;
    return (struct place){centre.x + part * (access.x - centre.x),
                          centre.y + part * (access.y - centre.y)};
}

double job_dose(const struct site *site, int32_t entry, int32_t exit, int32_t source)
{
    struct place at = work_place(site, entry), from = site->sources[source];
    double walking = exposure(site->points[entry], at, from);
    if (source != source_of(entry)) /* That one is gone by the time the worker leaves. */
        walking += exposure(at, site->points[exit], from);
    double range = distance(at, from);
    return site->strengths[source] * (walking / SPEED + WORK_TIME / (range * range));
}

double job_length(const struct site *site, int32_t entry, int32_t exit)
{
    struct place at = work_place(site, entry);
    return distance(site->points[entry], at) + distance(at, site->points[exit]);
}
