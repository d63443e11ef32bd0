/* The boundaries of a hatch, as entities of their own. */
#include "formats/dxf/record.h"

enum { LOOP_IS_POLYLINE = 2, LOOP_ROUND_TEXT = 8 };
enum { EDGE_LINE = 1, EDGE_ARC, EDGE_ELLIPSE, EDGE_SPLINE };
enum { CODE_EDGE = 72, CODE_STYLE = 75, CODE_LOOP = 92, CODE_SEEDS = 98 };

struct hatch {
    struct drawing *drawing;
    struct entity label; /* Its layer, colour and the like. */
    struct frame plane;
    int block;
};

static bool ends_loop(const struct tags *tags)
{
    return tags->code == 0 || tags->code == TAG_END || tags->code == CODE_LOOP ||
           tags->code == CODE_STYLE || tags->code == CODE_SEEDS;
}

static bool next_in_edge(struct tags *tags)
{
    mlo_tags_next(tags);
    return !ends_loop(tags) && tags->code != CODE_EDGE;
}

static struct record new_boundary(const struct hatch *hatch, enum entity_shape shape)
{
    struct record record = {.drawing = hatch->drawing, .type = {"HATCH"}, .entity = hatch->label};
    record.entity.shape = shape;
    record.entity.first = (int)hatch->drawing->vertex_count;
    return record;
}

static struct vector placed(const struct hatch *hatch, struct vector at)
{
    return frame_point(&hatch->plane, (struct vector){at.x, at.y, 0});
}

/* Reads the current tag if it is a part of a list of points with an extra number each. */
static void read_point(const struct record *record, size_t first, double extra)
{
    struct drawing *drawing = record->drawing;
    struct tags *tags = &drawing->tags;
    if (tags->code == 10)
        record_add(record, (struct vector){mlo_tags_real(tags), NAN, 0}, extra);
    else if (tags->code == 20 && drawing->vertex_count > first)
        drawing->vertices[drawing->vertex_count - 1].at.y = mlo_tags_real(tags);
    else if (tags->code == 42 && drawing->vertex_count > first)
        drawing->vertices[drawing->vertex_count - 1].extra = mlo_tags_real(tags);
}

static bool points_are_whole(const struct record *record, size_t first)
{
    struct drawing *drawing = record->drawing;
    bool whole = drawing->vertex_count > first;
    for (size_t i = first; i < drawing->vertex_count; i++)
        whole = whole && !isnan(drawing->vertices[i].at.y);
    if (!whole)
        mlo_tags_fail(&drawing->tags, MEGALO_ERROR_FORMAT, record->entity.line,
                      "HATCH lacks a point");
    return !drawing->tags.error;
}

static void parse_polyline(const struct hatch *hatch)
{
    struct drawing *drawing = hatch->drawing;
    struct record record = new_boundary(hatch, SHAPE_POLYLINE);
    record.entity.closed = true;
    record_add(&record, hatch->plane.z, 0);
    size_t first = drawing->vertex_count;
    for (mlo_tags_next(&drawing->tags); !ends_loop(&drawing->tags); mlo_tags_next(&drawing->tags))
        read_point(&record, first, 0);
    if (points_are_whole(&record, first))
        mlo_drawing_add_entity(drawing, hatch->block, record.entity);
}

static void parse_spline(const struct hatch *hatch, struct record *record)
{
    struct drawing *drawing = hatch->drawing;
    struct tags *tags = &drawing->tags;
    size_t first = drawing->vertex_count;
    record->entity.shape = SHAPE_SPLINE;
    record->entity.first_knot = (int)drawing->knot_count;
    drawing->fit_count = 0;
    while (next_in_edge(tags)) {
        if (tags->code == 94)
            record->entity.degree = mlo_tags_integer(tags);
        else if (tags->code == 74)
            record->entity.closed = mlo_tags_integer(tags) != 0;
        else if (tags->code == 40)
            mlo_drawing_add_knot(drawing, mlo_tags_real(tags));
        else
            read_point(record, first, 1);
    }
    if (!points_are_whole(record, first))
        return;
    for (size_t i = first; i < drawing->vertex_count; i++)
        drawing->vertices[i].at = placed(hatch, drawing->vertices[i].at);
    mlo_dxf_complete_spline(drawing, &record->entity, (struct vector[2]){{0, 0, 0}, {0, 0, 0}});
}

/* The parameter of an ellipse in the direction of an angle, with the same number of turns. */
static double parameter_at(double degrees, double ratio)
{
    double angle = degrees * DEGREE;
    return angle + remainder(atan2(sin(angle), ratio * cos(angle)) - angle, 2 * PI);
}

/* A clockwise edge has its angles measured clockwise too. */
static void add_round_edge(const struct hatch *hatch, struct record *record, struct vector major,
                           double ratio)
{
    double way = record_integer(record, 73) ? 1 : -1;
    major = frame_direction(&hatch->plane, major);
    mlo_record_add_ellipse(record, placed(hatch, mlo_record_required_point(record, 10)), major,
                           vector_scale(vector_cross(hatch->plane.z, major), way * ratio),
                           parameter_at(mlo_record_required(record, 50), ratio),
                           parameter_at(mlo_record_required(record, 51), ratio));
}

static void parse_edge(const struct hatch *hatch)
{
    struct tags *tags = &hatch->drawing->tags;
    int kind = mlo_tags_integer(tags);
    struct record record = new_boundary(hatch, SHAPE_POLYLINE);
    while (kind != EDGE_SPLINE && next_in_edge(tags))
        mlo_record_read_field(&record);
    if (kind == EDGE_LINE) {
        record_add(&record, (struct vector){0, 0, 1}, 0);
        record_add(&record, placed(hatch, mlo_record_required_point(&record, 10)), 0);
        record_add(&record, placed(hatch, mlo_record_required_point(&record, 11)), 0);
    } else if (kind == EDGE_ARC) {
        add_round_edge(hatch, &record, (struct vector){mlo_record_required(&record, 40), 0, 0}, 1);
    } else if (kind == EDGE_ELLIPSE) {
        add_round_edge(hatch, &record, mlo_record_required_point(&record, 11),
                       fabs(mlo_record_required(&record, 40)));
    } else if (kind == EDGE_SPLINE) {
        parse_spline(hatch, &record);
    } else {
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line, "HATCH has an unknown kind of edge");
    }
    mlo_drawing_add_entity(hatch->drawing, hatch->block, record.entity);
}

static void parse_loops(struct hatch *hatch)
{
    struct tags *tags = &hatch->drawing->tags;
    struct record head = mlo_record_at(hatch->drawing);
    while (mlo_tags_field(tags) && tags->code != CODE_LOOP)
        mlo_record_read_field(&head);
    hatch->plane = frame_facing(record_extrusion(&head));
    hatch->plane.origin = vector_scale(hatch->plane.z, head.reals[30]);
    while (tags->code == CODE_LOOP) {
        int flags = mlo_tags_integer(tags);
        bool wanted = !(flags & LOOP_ROUND_TEXT);
        if (wanted && flags & LOOP_IS_POLYLINE) {
            parse_polyline(hatch);
            continue;
        }
        for (mlo_tags_next(tags); !ends_loop(tags);) {
            if (wanted && tags->code == CODE_EDGE)
                parse_edge(hatch);
            else
                mlo_tags_next(tags);
        }
    }
}

void mlo_dxf_parse_boundaries(struct drawing *drawing, int block, struct tags start)
{
    const struct tags after = drawing->tags;
    const size_t entities = drawing->entity_count;
    const size_t vertices = drawing->vertex_count;
    const size_t knots = drawing->knot_count;
    struct hatch hatch = {drawing, drawing->entities[entities - 1], .block = block};
    hatch.label.of_hatch = true;
    drawing->tags = start;
    parse_loops(&hatch);
    megalo_error error = drawing->tags.error;
    if (error == MEGALO_ERROR_MEMORY || error == MEGALO_ERROR_STOPPED)
        return;
    drawing->tags = after;
    struct entity *whole = &drawing->entities[entities - 1];
    whole->of_hatch = !error && drawing->entity_count > entities;
    if (error) {
        drawing->entity_count = entities;
        drawing->vertex_count = vertices;
        drawing->knot_count = knots;
        drawing->blocks[block].last = (int)entities - 1;
        whole->next = -1;
        whole->name = mlo_drawing_type(drawing, "damaged HATCH");
    }
}
