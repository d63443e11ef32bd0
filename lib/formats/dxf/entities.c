/* Each kind of entity, from its group codes to one of a few shapes. */
#include "formats/dxf/drawing.h"

#include <string.h>

enum { FIRST_REAL = 10, LAST_REAL = 59, FIRST_INTEGER = 70, LAST_INTEGER = 75 };
enum { CLOSED = 1, POLYLINE_3D = 8, POLYLINE_MESH = 16 | 64, VERTEX_OF_FRAME = 16 };

#define DEGREE (PI / 180)

/* The fields of one record, by group code. */
struct record {
    struct drawing *drawing;
    struct excerpt type;
    struct entity entity;
    bool in_paper_space;
    uint64_t given; /* A bit for each real. */
    double reals[LAST_REAL + 1];
    int integers[LAST_INTEGER + 1 - FIRST_INTEGER];
    double extrusion[3];
};

static struct record record_at(struct drawing *drawing)
{
    return (struct record){
        .drawing = drawing,
        .type = tag_excerpt(&drawing->tags),
        .entity = {.line = drawing->tags.line, .first = (int)drawing->vertex_count, .name = -1},
        .extrusion = {0, 0, 1}};
}

static void read_common_field(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    if (tags->code == 8)
        record->entity.layer = mlo_drawing_layer(record->drawing);
    else if (tags->code == 60)
        record->entity.invisible = mlo_tags_integer(tags) == 1;
    else if (tags->code == 67)
        record->in_paper_space = mlo_tags_integer(tags) == 1;
}

static void read_field(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    int code = tags->code;
    if (code >= FIRST_REAL && code <= LAST_REAL) {
        record->reals[code] = mlo_tags_real(tags);
        record->given |= (uint64_t)1 << code;
    } else if (code >= FIRST_INTEGER && code <= LAST_INTEGER) {
        record->integers[code - FIRST_INTEGER] = mlo_tags_integer(tags);
    } else if (code == 210 || code == 220 || code == 230) {
        record->extrusion[(code - 210) / 10] = mlo_tags_real(tags);
    } else {
        read_common_field(record);
    }
}

static void read_fields(struct record *record)
{
    while (mlo_tags_field(&record->drawing->tags))
        read_field(record);
}

static bool has(const struct record *record, int code)
{
    return record->given >> code & 1U;
}

static double real_or(const struct record *record, int code, double fallback)
{
    return has(record, code) ? record->reals[code] : fallback;
}

static int integer(const struct record *record, int code)
{
    return record->integers[code - FIRST_INTEGER];
}

static double required(const struct record *record, int code)
{
    struct tags *tags = &record->drawing->tags;
    /* At the end of the file, its being cut short is the better message. */
    if (!has(record, code) && tags->code != TAG_END)
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, record->entity.line, "%s lacks group %d",
                      record->type.text, code);
    return record->reals[code];
}

static struct vector optional_point(const struct record *record, int code)
{
    return (struct vector){record->reals[code], record->reals[code + 10], record->reals[code + 20]};
}

static struct vector required_point(const struct record *record, int code)
{
    required(record, code);
    required(record, code + 10);
    return optional_point(record, code);
}

static struct vector extrusion_of(const struct record *record)
{
    const double *along = record->extrusion;
    return vector_unit((struct vector){along[0], along[1], along[2]});
}

static void add(const struct record *record, struct vector at, double extra)
{
    mlo_drawing_add_vertex(record->drawing, at, extra);
}

/* The entity's own vertices so far, or NULL after an error. */
static struct vertex *vertices_of(const struct record *record, size_t *count)
{
    const struct drawing *drawing = record->drawing;
    *count = drawing->tags.error ? 0 : drawing->vertex_count - (size_t)record->entity.first;
    return *count > 0 ? drawing->vertices + record->entity.first : NULL;
}

/* Makes an entity one that is only reported. */
static void leave_out(struct record *record, const char *type, struct vector at)
{
    record->drawing->vertex_count = (size_t)record->entity.first;
    record->entity.shape = SHAPE_OTHER;
    record->entity.name = mlo_drawing_type(record->drawing, type);
    add(record, at, 0);
}

static void parse_line(struct record *record)
{
    read_fields(record);
    /* Its ends are in world coordinates whatever the extrusion. */
    add(record, (struct vector){0, 0, 1}, 0);
    add(record, required_point(record, 10), 0);
    add(record, required_point(record, 11), 0);
}

/* Counter-clockwise from start to end. A full turn is often written with few digits. */
static void add_ellipse(struct record *record, struct vector centre, struct vector major,
                        struct vector minor, double start, double end)
{
    double sweep = fmod(end - start, 2 * PI);
    sweep += sweep < 0 ? 2 * PI : 0;
    record->entity.shape = SHAPE_ELLIPSE;
    record->entity.closed = (fabs(end - start) > PI && sweep < 1e-9) ||
                            fabs(end - start - 2 * PI) < 1e-4 || sweep > 2 * PI - 1e-9;
    add(record, centre, 0);
    add(record, major, fmod(start, 2 * PI));
    add(record, minor, record->entity.closed ? 2 * PI : sweep);
}

static void add_arc(struct record *record, double start, double end)
{
    struct frame frame = frame_facing(extrusion_of(record));
    struct vector centre = frame_point(&frame, required_point(record, 10));
    double radius = fabs(required(record, 40));
    add_ellipse(record, centre, vector_scale(frame.x, radius), vector_scale(frame.y, radius), start,
                end);
}

static void parse_circle(struct record *record)
{
    read_fields(record);
    add_arc(record, 0, 2 * PI);
}

static void parse_arc(struct record *record)
{
    read_fields(record);
    double start = required(record, 50) * DEGREE;
    add_arc(record, start, required(record, 51) * DEGREE);
}

static void parse_ellipse(struct record *record)
{
    read_fields(record);
    struct vector centre = required_point(record, 10);
    struct vector major = required_point(record, 11);
    struct vector minor =
        vector_scale(vector_cross(extrusion_of(record), major), required(record, 40));
    add_ellipse(record, centre, major, minor, record->reals[41], real_or(record, 42, 2 * PI));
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
        add(record, (struct vector){0, 0, 0}, extra);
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
    record->entity.closed = integer(record, 70) & CLOSED;
    if (count > 1)
        vertices->at = extrusion;
    else
        leave_out(record, "empty polyline", (struct vector){NAN, NAN, NAN});
}

static void parse_light_polyline(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    add(record, (struct vector){0, 0, 1}, 0);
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
            read_field(record);
    }
    struct vertex *vertices = vertices_of(record, &count);
    check_last_point(record, vertices, count);
    check_count(record, stated, MAX(count, 1) - 1);
    for (size_t i = 1; i < count; i++)
        vertices[i].at.z = record->reals[38];
    finish_polyline(record, extrusion_of(record));
}

static void parse_polyline(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    read_fields(record);
    bool mesh = integer(record, 70) & POLYLINE_MESH;
    bool flat = !(integer(record, 70) & POLYLINE_3D);
    struct vector at = {NAN, NAN, NAN};
    add(record, (struct vector){0, 0, 1}, 0);
    while (tag_is(tags, 0, "VERTEX")) {
        struct record vertex = record_at(record->drawing);
        read_fields(&vertex);
        if (mesh && !isnan(at.x))
            continue;
        at = required_point(&vertex, 10);
        at.z = flat ? record->reals[30] : at.z;
        /* A smoothed polyline lists its frame beside the points on the curve. */
        if (!(integer(&vertex, 70) & VERTEX_OF_FRAME))
            add(record, at, flat ? vertex.reals[42] : 0);
    }
    if (mesh)
        leave_out(record, "POLYLINE mesh", at);
    else
        finish_polyline(record, flat ? extrusion_of(record) : (struct vector){0, 0, 1});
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
        read_field(record);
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

static void parse_spline(struct record *record)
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
    check_count(record, integer(record, 73), count);
    if (drawing->tags.code == TAG_END)
        return;
    if (count == 0 && drawing->fit_count == 0) {
        leave_out(record, "empty SPLINE", (struct vector){NAN, NAN, NAN});
        return;
    }
    record->entity.shape = SHAPE_SPLINE;
    record->entity.closed = integer(record, 70) & CLOSED;
    record->entity.degree = integer(record, 71);
    const struct vector tangents[] = {optional_point(record, 12), optional_point(record, 13)};
    mlo_dxf_complete_spline(drawing, &record->entity, tangents);
}

static void parse_insert(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    struct entity *insert = &record->entity;
    while (mlo_tags_field(tags)) {
        if (tags->code == 2)
            insert->name = mlo_drawing_block(record->drawing);
        else
            read_field(record);
    }
    if (insert->name < 0 && tags->code != TAG_END)
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, insert->line, "INSERT names no block");
    struct frame plane = frame_facing(extrusion_of(record));
    double angle = record->reals[50] * DEGREE;
    struct vector across = frame_direction(&plane, (struct vector){cos(angle), sin(angle), 0});
    struct vector up = vector_cross(plane.z, across);
    insert->shape = SHAPE_INSERT;
    insert->columns = MAX(integer(record, 70), 1);
    insert->rows = MAX(integer(record, 71), 1);
    add(record, vector_scale(across, real_or(record, 41, 1)), 0);
    add(record, vector_scale(up, real_or(record, 42, 1)), 0);
    add(record, vector_scale(plane.z, real_or(record, 43, 1)), 0);
    add(record, frame_point(&plane, optional_point(record, 10)), 0);
    /* An array turns with its block, but is not scaled with it. */
    add(record, vector_scale(across, record->reals[44]), 0);
    add(record, vector_scale(up, record->reals[45]), 0);
}

/* Only its place is wanted, and a fault in that does not matter. */
static void parse_other(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    double at[2] = {NAN, NAN};
    /* The first point of a hatch is only its elevation. */
    int wanted = strcmp(record->type.text, "HATCH") == 0 ? 2 : 1;
    for (int points = 0; mlo_tags_field(tags);) {
        points += tags->code == 10;
        if ((tags->code == 10 || tags->code == 20) && points == wanted)
            mlo_number_parse(tags->value, tags->size, &at[tags->code == 20]);
        else if (points == 0 || tags->code == 67)
            read_common_field(record);
    }
    leave_out(record, record->type.text, (struct vector){at[0], at[1], 0});
}

void mlo_dxf_parse_entity(struct drawing *drawing, int block)
{
    static const struct {
        const char *type;
        void (*parse)(struct record *record);
    } kinds[] = {
        {"LINE", parse_line},         {"ARC", parse_arc},
        {"CIRCLE", parse_circle},     {"LWPOLYLINE", parse_light_polyline},
        {"POLYLINE", parse_polyline}, {"ELLIPSE", parse_ellipse},
        {"SPLINE", parse_spline},     {"INSERT", parse_insert},
    };
    struct tags *tags = &drawing->tags;
    if (tag_is(tags, 0, "SEQEND") || tag_is(tags, 0, "VIEWPORT")) {
        mlo_tags_skip_record(tags);
        return;
    }
    struct record record = record_at(drawing);
    size_t kind = 0;
    while (kind < COUNT_OF(kinds) && !tag_is(tags, 0, kinds[kind].type))
        kind++;
    (kind < COUNT_OF(kinds) ? kinds[kind].parse : parse_other)(&record);
    mlo_drawing_add_entity(drawing,
                           block == MODEL_SPACE && record.in_paper_space ? PAPER_SPACE : block,
                           record.entity);
}
