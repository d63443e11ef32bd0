/* Splines: all are held as rational B-splines, whether given by control points or by fit points. */
#include "formats/dxf/drawing.h"

struct point mlo_spline_at(const void *spline, int span, double t)
{
    const struct spline *curve = spline;
    const int degree = curve->degree;
    const double *knots = curve->knots + span - degree;
    double u = knots[degree] + t * (knots[degree + 1] - knots[degree]);
    /* De Boor's recurrence, on points that carry their weight as z. */
    struct vector points[DEGREE_LIMIT + 1];
    for (int i = 0; i <= degree; i++) {
        const struct vertex *control = &curve->points[span - degree + i];
        points[i] = frame_point(curve->frame, control->at);
        points[i].z = 1;
        points[i] = vector_scale(points[i], control->extra);
    }
    struct vector last = {0, 0, 1};
    for (int level = 1; level <= degree; level++) {
        for (int i = degree; i >= level; i--) {
            double share = (u - knots[i]) / (knots[i + 1 + degree - level] - knots[i]);
            points[i] = vector_step(vector_scale(points[i - 1], 1 - share), points[i], share);
        }
        last = points[degree];
    }
    return (struct point){last.x / last.z, last.y / last.z};
}

static struct vector between(struct vector from, struct vector to)
{
    return vector_step(to, from, -1);
}

/* Drops repeated points, closes the list if asked, and stores each chord's length as `extra`. */
static int measure_chords(struct drawing *drawing, bool closed)
{
    if (closed)
        mlo_drawing_add_fit_point(drawing);
    if (drawing->tags.error)
        return 0;
    struct vertex *points = drawing->fit_points;
    if (closed)
        points[drawing->fit_count - 1] = points[0];
    int count = 1;
    for (size_t i = 1; i < drawing->fit_count; i++) {
        points[count - 1].extra = vector_norm(between(points[count - 1].at, points[i].at));
        if (points[count - 1].extra > 1e-9)
            points[count++] = points[i];
    }
    return count;
}

static struct vector chord_direction(const struct vertex *points, int i)
{
    return vector_scale(between(points[i].at, points[i + 1].at), 1 / points[i].extra);
}

/* The slope at a point that keeps the curvature continuous, between chords `before` and `after`. */
static struct vector smooth_slope(const struct vertex *points, const struct vector *slopes,
                                  int before, int after)
{
    struct vector from =
        vector_step(vector_scale(chord_direction(points, before), 3), slopes[before], -1);
    struct vector to =
        vector_step(vector_scale(chord_direction(points, after), 3), slopes[after + 1], -1);
    double share = points[before].extra / (points[before].extra + points[after].extra);
    return vector_step(vector_scale(from, (1 - share) / 2), to, share / 2);
}

/* The slope at an end: as given, or else such that the curve is straight there. */
static struct vector end_slope(struct vector given, struct vector chord, struct vector neighbour)
{
    if (vector_norm(given) > 0)
        return vector_unit(given);
    return vector_step(vector_scale(chord, 1.5), neighbour, -0.5);
}

/* Each sweep at least halves the error, and this way a closed curve needs no other solver. */
static void find_slopes(const struct vertex *points, int count, bool closed,
                        const struct vector tangents[2], struct vector *slopes)
{
    int last = count - 1;
    for (int sweep = 0; sweep < 40; sweep++) {
        if (closed && vector_norm(tangents[0]) == 0) {
            slopes[0] = slopes[last] = smooth_slope(points, slopes, last - 1, 0);
        } else {
            slopes[0] = end_slope(tangents[0], chord_direction(points, 0), slopes[1]);
            slopes[last] =
                end_slope(tangents[1], chord_direction(points, last - 1), slopes[last - 1]);
        }
        for (int i = 1; i < last; i++)
            slopes[i] = smooth_slope(points, slopes, i - 1, i);
    }
}

static void add_knots(struct drawing *drawing, double knot, int count)
{
    for (int i = 0; i < count; i++)
        mlo_drawing_add_knot(drawing, knot);
}

/* A cubic through the fit points, with the length of the chords as its parameter. */
static void interpolate(struct drawing *drawing, struct entity *spline,
                        const struct vector tangents[2])
{
    int count = measure_chords(drawing, spline->closed);
    struct vector *slopes = mlo_alloc(drawing->memory, (size_t)count, sizeof *slopes);
    if (!slopes)
        mlo_tags_fail_memory(&drawing->tags);
    const struct vertex *points = drawing->fit_points;
    if (slopes && count > 1)
        find_slopes(points, count, spline->closed, tangents, slopes);
    spline->degree = 3;
    drawing->knot_count = (size_t)spline->first_knot;
    add_knots(drawing, 0, 1);
    for (int i = 0; slopes && i < count; i++) {
        if (i > 0)
            mlo_drawing_add_vertex(
                drawing, vector_step(points[i].at, slopes[i], -points[i - 1].extra / 3), 1);
        mlo_drawing_add_vertex(drawing, points[i].at, 1);
        if (i + 1 < count)
            mlo_drawing_add_vertex(drawing,
                                   vector_step(points[i].at, slopes[i], points[i].extra / 3), 1);
        add_knots(drawing, i, 3);
    }
    add_knots(drawing, count - 1, 1);
    mlo_free(drawing->memory, slopes);
}

/* Repeats the first control points after the last, as a periodic spline implies. */
static void wrap_points(struct drawing *drawing, const struct entity *spline)
{
    for (int i = 0; i < spline->degree && !drawing->tags.error; i++) {
        struct vertex again = drawing->vertices[spline->first + i];
        mlo_drawing_add_vertex(drawing, again.at, again.extra);
    }
}

/* From the knots of one period to those of the wrapped points. */
static void wrap_knots(struct drawing *drawing, const struct entity *spline, int count)
{
    for (int i = 0; i < 2 * spline->degree && !drawing->tags.error; i++) {
        const double *knots = drawing->knots + spline->first_knot;
        mlo_drawing_add_knot(drawing, knots[count + i] + (knots[i + 1] - knots[i]));
    }
}

static void supply_knots(struct drawing *drawing, const struct entity *spline, int count, int knots)
{
    if (spline->closed && (knots == 0 || knots == count + 1)) {
        for (int i = 0; knots == 0 && i <= count; i++)
            mlo_drawing_add_knot(drawing, i);
        wrap_knots(drawing, spline, count);
        wrap_points(drawing, spline);
    } else if (spline->closed && knots == count + 2 * spline->degree + 1) {
        wrap_points(drawing, spline);
    } else if (knots == 0) {
        for (int i = -spline->degree; i <= count; i++)
            mlo_drawing_add_knot(drawing, MAX(0, MIN(i, count - spline->degree)));
    } else if (knots != count + spline->degree + 1) {
        mlo_tags_fail(&drawing->tags, MEGALO_ERROR_FORMAT, spline->line,
                      "SPLINE of degree %d with %d control points needs %d knots, not %d",
                      spline->degree, count, count + spline->degree + 1, knots);
    }
}

static void check_values(struct drawing *drawing, const struct entity *spline)
{
    struct tags *tags = &drawing->tags;
    double *knots = drawing->knots;
    for (size_t i = (size_t)spline->first_knot + 1; i < drawing->knot_count; i++) {
        if (!(knots[i] >= knots[i - 1] - 1e-9 && isfinite(knots[i] - knots[spline->first_knot])))
            mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, spline->line,
                          "the knots of SPLINE do not rise");
        knots[i] = fmax(knots[i], knots[i - 1]);
    }
    for (size_t i = (size_t)spline->first; i < drawing->vertex_count; i++)
        if (!(drawing->vertices[i].extra > 0))
            mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, spline->line,
                          "a weight of SPLINE is not positive");
}

void mlo_dxf_complete_spline(struct drawing *drawing, struct entity *spline,
                             const struct vector tangents[2])
{
    struct tags *tags = &drawing->tags;
    int count = (int)drawing->vertex_count - spline->first;
    if (count > SPLINE_POINT_LIMIT || drawing->fit_count > SPLINE_POINT_LIMIT) {
        mlo_tags_fail(tags, MEGALO_ERROR_LIMIT, spline->line, "SPLINE has more than %d points",
                      SPLINE_POINT_LIMIT);
    } else if (count == 0) {
        interpolate(drawing, spline, tangents);
    } else if (spline->degree > DEGREE_LIMIT) {
        mlo_tags_fail(tags, MEGALO_ERROR_LIMIT, spline->line,
                      "SPLINE has degree %d, and the limit is %d", spline->degree, DEGREE_LIMIT);
    } else if (spline->degree < 1 || count < spline->degree + !spline->closed) {
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, spline->line,
                      "SPLINE cannot have degree %d with %d control points", spline->degree, count);
    } else {
        supply_knots(drawing, spline, count, (int)drawing->knot_count - spline->first_knot);
        check_values(drawing, spline);
    }
}
