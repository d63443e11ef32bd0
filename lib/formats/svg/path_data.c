/* Subpaths, and the commands of a path that draw them. */
#include "formats/svg/svg.h"

#include <string.h>

static struct point on_sheet(const struct subpaths *subpaths, struct point p)
{
    return matrix_point(subpaths->matrix, p);
}

void mlo_trace_move(struct subpaths *subpaths, struct point to)
{
    mlo_trace_end(subpaths, false);
    subpaths->start = subpaths->at = to;
}

void mlo_trace_line(struct subpaths *subpaths, struct point to)
{
    struct arc_fit *fit = &subpaths->svg->fit;
    mlo_arc_fit_finish(fit);
    mlo_pen_segment(fit, on_sheet(subpaths, subpaths->at), on_sheet(subpaths, to), 0);
    subpaths->at = to;
    subpaths->lines++;
}

void mlo_trace_oval(struct subpaths *subpaths, struct oval oval)
{
    double end = oval.start + oval.sweep;
    subpaths->at = point_step(point_step(oval.centre, oval.across, cos(end)), oval.up, sin(end));
    subpaths->curves++;
    oval.centre = on_sheet(subpaths, oval.centre);
    oval.across = matrix_direction(subpaths->matrix, oval.across);
    oval.up = matrix_direction(subpaths->matrix, oval.up);
    mlo_arc_fit_finish(&subpaths->svg->fit);
    mlo_pen_oval(&subpaths->svg->fit, oval);
}

void mlo_trace_end(struct subpaths *subpaths, bool closed)
{
    struct arc_fit *fit = &subpaths->svg->fit;
    mlo_arc_fit_finish(fit);
    if (subpaths->fills && subpaths->curves == 0 && subpaths->lines == 1 && !fit->paths->failed) {
        /* One line has no area to fill. */
        mlo_paths_truncate(fit->paths, fit->paths->count);
        svg_remark(subpaths->svg, REMARK_HIDDEN, subpaths->element);
    } else if (subpaths->lines + subpaths->curves > 0) {
        subpaths->label.closed = closed || subpaths->fills;
        /* Relative steps add up their rounding, which is not meant as one more side. */
        if (subpaths->label.closed && !mlo_pen_comes_round(fit))
            mlo_trace_line(subpaths, subpaths->start);
        mlo_paths_finish(fit->paths, subpaths->label);
    }
    subpaths->at = subpaths->start;
    subpaths->lines = subpaths->curves = 0;
}

static struct point between(struct point from, struct point to, double share)
{
    return point_step(from, point_sub(to, from), share);
}

static struct point cubic_at(const void *curve, int span, double t)
{
    (void)span;
    const struct point *p = curve;
    struct point middle = between(p[1], p[2], t);
    return between(between(between(p[0], p[1], t), middle, t),
                   between(middle, between(p[2], p[3], t), t), t);
}

/* Curves that follow each other are fitted together, so that arcs can span their joints. */
static void trace_cubic(struct subpaths *subpaths, struct point first, struct point second,
                        struct point to)
{
    const struct point points[] = {on_sheet(subpaths, subpaths->at), on_sheet(subpaths, first),
                                   on_sheet(subpaths, second), on_sheet(subpaths, to)};
    mlo_arc_fit_add(&subpaths->svg->fit, cubic_at, points, 0, 3);
    subpaths->at = to;
    subpaths->curves++;
}

/* The arguments are two radii, the turn of their axes, whether the arc is the longer one, and
 * whether it turns from x towards y. Radii that are too short to reach are scaled up. */
static void trace_arc(struct subpaths *subpaths, const double *arguments, struct point to)
{
    struct point radii = {fabs(arguments[0]), fabs(arguments[1])};
    struct point axis = point_rotate((struct point){1, 0}, arguments[2] * PI / 180);
    struct point half = point_scale(point_sub(to, subpaths->at), 0.5);
    if (point_norm(half) == 0)
        return;
    if (radii.x == 0 || radii.y == 0) {
        mlo_trace_line(subpaths, to);
        return;
    }
    /* Seen along the axes and in radii, the ellipse is a circle of radius 1. */
    struct point flat = {point_dot(half, axis) / radii.x, point_cross(axis, half) / radii.y};
    double reach = point_norm(flat);
    radii = point_scale(radii, fmax(reach, 1));
    double short_sweep = 2 * asin(fmin(reach, 1));
    double sweep =
        (arguments[3] != 0 ? 2 * PI - short_sweep : short_sweep) * (arguments[4] != 0 ? 1 : -1);
    /* The tangent at the start is half the sweep from the chord. */
    double start = atan2(flat.y, flat.x) - sweep / 2 - copysign(PI / 2, sweep);
    struct oval oval = {.across = point_scale(axis, radii.x),
                        .up = point_scale(point_left(axis), radii.y),
                        .start = start,
                        .sweep = sweep};
    oval.centre =
        point_step(point_step(subpaths->at, oval.across, -cos(start)), oval.up, -sin(start));
    mlo_trace_oval(subpaths, oval);
    subpaths->at = to;
}

/* The last command, and the control point that a smooth curve after it mirrors. */
struct last_step {
    char command;
    struct point control;
};

static struct point smooth_control(const struct subpaths *subpaths, const struct last_step *last,
                                   const char *after)
{
    return strchr(after, last->command) ? between(last->control, subpaths->at, 2) : subpaths->at;
}

/* The command is in lower case, and `points` has its pairs of arguments as absolute points. */
static void trace_curve(struct subpaths *subpaths, char command, const struct point *points,
                        struct last_step *last)
{
    if (command == 'c' || command == 's') {
        struct point first = command == 'c' ? *points++ : smooth_control(subpaths, last, "cs");
        last->control = points[0];
        trace_cubic(subpaths, first, points[0], points[1]);
    } else {
        last->control = command == 'q' ? *points++ : smooth_control(subpaths, last, "qt");
        trace_cubic(subpaths, between(subpaths->at, last->control, 2.0 / 3),
                    between(*points, last->control, 2.0 / 3), *points);
    }
}

enum { MOST_ARGUMENTS = 7 };

static void trace_command(struct subpaths *subpaths, char letter, const double *v,
                          struct last_step *last)
{
    char command = lower_ascii(letter);
    struct point base = command == letter ? subpaths->at : (struct point){0, 0};
    const struct point points[] = {{base.x + v[0], base.y + v[1]},
                                   {base.x + v[2], base.y + v[3]},
                                   {base.x + v[4], base.y + v[5]}};
    if (command == 'z')
        mlo_trace_end(subpaths, true);
    else if (command == 'm')
        mlo_trace_move(subpaths, points[0]);
    else if (command == 'l')
        mlo_trace_line(subpaths, points[0]);
    else if (command == 'h')
        mlo_trace_line(subpaths, (struct point){base.x + v[0], subpaths->at.y});
    else if (command == 'v')
        mlo_trace_line(subpaths, (struct point){subpaths->at.x, base.y + v[0]});
    else if (command == 'a')
        trace_arc(subpaths, v, (struct point){base.x + v[5], base.y + v[6]});
    else
        trace_curve(subpaths, command, points, last);
    last->command = command;
}

/* -1 for what is no command. */
static int argument_count(char letter)
{
    static const char commands[] = "zhvmltsqca";
    static const int counts[] = {0, 1, 1, 2, 2, 2, 4, 4, 6, MOST_ARGUMENTS};
    const char *found = letter ? strchr(commands, lower_ascii(letter)) : NULL;
    return found ? counts[found - commands] : -1;
}

/* The flags of an arc are one digit each, and need nothing between them. */
static bool take_arguments(struct snippet *data, char letter, double *values)
{
    for (int i = 0; i < argument_count(letter); i++) {
        if (lower_ascii(letter) != 'a' || (i != 3 && i != 4)) {
            if (!mlo_svg_take_number(data, &values[i]))
                return false;
        } else if (mlo_svg_has_more(data) && (*data->text == '0' || *data->text == '1')) {
            values[i] = *data->text - '0';
            snippet_drop(data, 1);
        } else {
            return false;
        }
    }
    return true;
}

void mlo_trace_path_data(struct subpaths *subpaths, struct snippet data)
{
    struct last_step last = {'m', {0, 0}};
    char letter = '\0';
    while (mlo_svg_has_more(&data) && mlo_svg_spend(subpaths->svg, subpaths->element, 0)) {
        const struct snippet step = data;
        bool named = argument_count(*data.text) >= 0;
        bool fits = letter ? named || argument_count(letter) > 0 : lower_ascii(*data.text) == 'm';
        /* More numbers repeat the command, except that a move goes on as a line. */
        letter = (char)(named ? *data.text : letter == 'm' ? 'l' : letter == 'M' ? 'L' : letter);
        snippet_drop(&data, named);
        double values[MOST_ARGUMENTS] = {0};
        if (fits && take_arguments(&data, letter, values))
            trace_command(subpaths, letter, values, &last);
        else
            mlo_svg_fail_value(subpaths->svg, subpaths->element, "d", "a command and its numbers",
                               step);
    }
    mlo_trace_end(subpaths, false);
}
