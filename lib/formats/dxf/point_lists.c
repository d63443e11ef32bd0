/* The entities that list any number of points: polylines and splines. */
#include "formats/dxf/record.h"

enum { CLOSED = 1, POLYLINE_3D = 8, POLYLINE_MESH = 16 | 64, VERTEX_OF_FRAME = 16 };

/* The entity's own vertices so far, or NULL after an error. */
static struct vertex *vertices_of(const struct record *record, size_t *count)
{
    const struct drawing *drawing = record->drawing;
    *count = drawing->tags.error ? 0 : drawing->vertex_count - (size_t)record->entity.first;
    return *count > 0 ? drawing->vertices + record->entity.first : NULL;
}

/* In a list of points, a y is NaN from when its x is read until it is. */
static void check_last_point(const struct record *record, const struct vertex *points, size_t count)
{
    struct tags *tags = &record->drawing->tags;
    if (count > 0 && isnan(points[count - 1].at.y) && tags->code != TAG_END)
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line - 1, "a point of %s has no y",
                      record->type.text);
}

/* Stores the current tag, which is a coordinate, in the last of a list of points. */
static void read_coordinate(const struct record *record, struct vertex *points, size_t count)
{
    struct tags *tags = &record->drawing->tags;
    int axis = tags->code / 10;
    if (tags->error)
        return;
    if (count == 0 || (axis == 2 && !isnan(points[count - 1].at.y))) {
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line, "a point of %s has no x",
                      record->type.text);
        return;
    }
    struct vector *at = &points[count - 1].at;
    if (axis == 1) {
        check_last_point(record, points, count - 1);
        at->y = NAN;
    }
    *(axis == 1 ? &at->x : axis == 2 ? &at->y : &at->z) = mlo_tags_real(tags);
}

static bool is_coordinate(int code, int first)
{
    return code == first || code == first + 10 || code == first + 20;
}

/* Reads a coordinate of the entity's own list, which starts after `skip` vertices. */
static void read_listed(const struct record *record, size_t skip, double extra)
{
    if (record->drawing->tags.code == 10)
        record_add(record, (struct vector){0, 0, 0}, extra);
    size_t count = 0;
    struct vertex *points = vertices_of(record, &count);
    read_coordinate(record, points ? points + skip : NULL, points ? count - skip : 0);
}

static void check_count(const struct record *record, int stated, size_t found)
{
    if (stated > 0 && (size_t)stated != found)
        mlo_warn(&record->drawing->notes, "damaged", NOWHERE,
                 "line %d: %s states %d points and has %d, which are used", record->entity.line,
                 record->type.text, stated, (int)found);
}

static void finish_polyline(struct record *record, struct vector extrusion)
{
    size_t count = 0;
    struct vertex *vertices = vertices_of(record, &count);
    record->entity.closed = record_integer(record, 70) & CLOSED;
    if (count > 1)
        vertices->at = extrusion;
    else
        mlo_record_leave_out(record, "empty polyline", (struct vector){NAN, NAN, NAN});
}

void mlo_dxf_parse_light_polyline(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    record_add(record, (struct vector){0, 0, 1}, 0);
    int stated = 0;
    size_t count = 0;
    while (mlo_tags_field(tags)) {
        if (is_coordinate(tags->code, 10))
            read_listed(record, 1, 0);
        else if (tags->code == 42)
            record->drawing->vertices[record->drawing->vertex_count - 1].extra =
                mlo_tags_real(tags);
        else if (tags->code == 90)
            stated = mlo_tags_integer(tags);
        else
            mlo_record_read_field(record);
    }
    struct vertex *vertices = vertices_of(record, &count);
    check_last_point(record, vertices, count);
    check_count(record, stated, MAX(count, 1) - 1);
    for (size_t i = 1; i < count; i++)
        vertices[i].at.z = record->reals[38];
    finish_polyline(record, record_extrusion(record));
}

void mlo_dxf_parse_polyline(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    mlo_record_read(record);
    bool mesh = record_integer(record, 70) & POLYLINE_MESH;
    bool flat = !(record_integer(record, 70) & POLYLINE_3D);
    struct vector at = {NAN, NAN, NAN};
    record_add(record, (struct vector){0, 0, 1}, 0);
    while (tag_is(tags, 0, "VERTEX")) {
        struct record vertex = mlo_record_at(record->drawing);
        mlo_record_read(&vertex);
        if (mesh && !isnan(at.x))
            continue;
        at = mlo_record_required_point(&vertex, 10);
        at.z = flat ? record->reals[30] : at.z;
        /* A smoothed polyline lists its frame beside the points on the curve. */
        if (!(record_integer(&vertex, 70) & VERTEX_OF_FRAME))
            record_add(record, at, flat ? vertex.reals[42] : 0);
    }
    if (mesh)
        mlo_record_leave_out(record, "POLYLINE mesh", at);
    else
        finish_polyline(record, flat ? record_extrusion(record) : (struct vector){0, 0, 1});
}

static void read_spline_field(struct record *record, size_t *weights)
{
    struct drawing *drawing = record->drawing;
    struct tags *tags = &drawing->tags;
    if (is_coordinate(tags->code, 10)) {
        read_listed(record, 0, 1);
    } else if (is_coordinate(tags->code, 11)) {
        if (tags->code == 11)
            mlo_drawing_add_fit_point(drawing);
        read_coordinate(record, drawing->fit_points, drawing->fit_count);
    } else if (tags->code == 40) {
        mlo_drawing_add_knot(drawing, mlo_tags_real(tags));
    } else if (tags->code == 41) {
        ++*weights;
    } else {
        mlo_record_read_field(record);
    }
}

/* Weights come before, among or after their points, so they are read in a pass of their own. */
static void read_weights(const struct record *record, struct tags from, size_t weights)
{
    size_t count = 0;
    struct vertex *points = vertices_of(record, &count);
    if (weights == 0 || count == 0 || record->drawing->tags.code == TAG_END)
        return;
    if (weights != count) {
        mlo_tags_fail(&record->drawing->tags, MEGALO_ERROR_FORMAT, record->entity.line,
                      "SPLINE has %d weights for %d control points", (int)weights, (int)count);
        return;
    }
    while (mlo_tags_field(&from))
        if (from.code == 41)
            points++->extra = mlo_tags_real(&from);
    if (from.error)
        record->drawing->tags = from;
}

void mlo_dxf_parse_spline(struct record *record)
{
    struct drawing *drawing = record->drawing;
    const struct tags start = drawing->tags;
    size_t weights = 0;
    drawing->fit_count = 0;
    record->entity.first_knot = (int)drawing->knot_count;
    while (mlo_tags_field(&drawing->tags))
        read_spline_field(record, &weights);
    read_weights(record, start, weights);
    size_t count = 0;
    const struct vertex *points = vertices_of(record, &count);
    check_last_point(record, points, count);
    check_last_point(record, drawing->fit_points, drawing->fit_count);
    check_count(record, record_integer(record, 73), count);
    if (drawing->tags.code == TAG_END)
        return;
    if (count == 0 && drawing->fit_count == 0) {
        mlo_record_leave_out(record, "empty SPLINE", (struct vector){NAN, NAN, NAN});
        return;
    }
    record->entity.shape = SHAPE_SPLINE;
    record->entity.closed = record_integer(record, 70) & CLOSED;
    record->entity.degree = record_integer(record, 71);
    const struct vector tangents[] = {record_point(record, 12), record_point(record, 13)};
    mlo_dxf_complete_spline(drawing, &record->entity, tangents);
}
