/* Each kind of entity, from its group codes to one of a few shapes. */
#include "formats/dxf/record.h"

#include <string.h>

static void parse_line(struct record *record)
{
    mlo_record_read(record);
    /* Its ends are in world coordinates whatever the extrusion. */
    record_add(record, (struct vector){0, 0, 1}, 0);
    record_add(record, mlo_record_required_point(record, 10), 0);
    record_add(record, mlo_record_required_point(record, 11), 0);
}

static void add_arc(struct record *record, double start, double end)
{
    struct frame frame = frame_facing(record_extrusion(record));
    struct vector centre = frame_point(&frame, mlo_record_required_point(record, 10));
    double radius = fabs(mlo_record_required(record, 40));
    mlo_record_add_ellipse(record, centre, vector_scale(frame.x, radius),
                           vector_scale(frame.y, radius), start, end);
}

static void parse_circle(struct record *record)
{
    mlo_record_read(record);
    add_arc(record, 0, 2 * PI);
}

static void parse_arc(struct record *record)
{
    mlo_record_read(record);
    double start = mlo_record_required(record, 50) * DEGREE;
    add_arc(record, start, mlo_record_required(record, 51) * DEGREE);
}

static void parse_ellipse(struct record *record)
{
    mlo_record_read(record);
    struct vector centre = mlo_record_required_point(record, 10);
    struct vector major = mlo_record_required_point(record, 11);
    struct vector minor = vector_scale(vector_cross(record_extrusion(record), major),
                                       mlo_record_required(record, 40));
    mlo_record_add_ellipse(record, centre, major, minor, record->reals[41],
                           record_real(record, 42, 2 * PI));
}

static void parse_insert(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    struct entity *insert = &record->entity;
    while (mlo_tags_field(tags)) {
        if (tags->code == 2)
            insert->name = mlo_drawing_block(record->drawing);
        else if (tags->code == 360)
            insert->dictionary = mlo_drawing_object(record->drawing, tags);
        else
            mlo_record_read_field(record);
    }
    if (insert->name < 0 && tags->code != TAG_END)
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, insert->line, "INSERT names no block");
    struct frame plane = frame_facing(record_extrusion(record));
    double angle = record->reals[50] * DEGREE;
    struct vector across = frame_direction(&plane, (struct vector){cos(angle), sin(angle), 0});
    struct vector up = vector_cross(plane.z, across);
    insert->shape = SHAPE_INSERT;
    insert->columns = MAX(record_integer(record, 70), 1);
    insert->rows = MAX(record_integer(record, 71), 1);
    record_add(record, vector_scale(across, record_real(record, 41, 1)), 0);
    record_add(record, vector_scale(up, record_real(record, 42, 1)), 0);
    record_add(record, vector_scale(plane.z, record_real(record, 43, 1)), 0);
    record_add(record, frame_point(&plane, record_point(record, 10)), 0);
    /* An array turns with its block, but is not scaled with it. */
    record_add(record, vector_scale(across, record->reals[44]), 0);
    record_add(record, vector_scale(up, record->reals[45]), 0);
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
            mlo_record_read_common(record);
    }
    mlo_record_leave_out(record, record->type.text, (struct vector){at[0], at[1], 0});
}

void mlo_dxf_parse_entity(struct drawing *drawing, int block)
{
    static const struct {
        const char *type;
        void (*parse)(struct record *record);
    } kinds[] = {
        {"LINE", parse_line},
        {"ARC", parse_arc},
        {"CIRCLE", parse_circle},
        {"LWPOLYLINE", mlo_dxf_parse_light_polyline},
        {"POLYLINE", mlo_dxf_parse_polyline},
        {"ELLIPSE", parse_ellipse},
        {"SPLINE", mlo_dxf_parse_spline},
        {"INSERT", parse_insert},
    };
    struct tags *tags = &drawing->tags;
    if (tag_is(tags, 0, "SEQEND") || tag_is(tags, 0, "VIEWPORT")) {
        mlo_tags_skip_record(tags);
        return;
    }
    const struct tags start = *tags;
    struct record record = mlo_record_at(drawing);
    size_t kind = 0;
    while (kind < COUNT_OF(kinds) && !tag_is(tags, 0, kinds[kind].type))
        kind++;
    (kind < COUNT_OF(kinds) ? kinds[kind].parse : parse_other)(&record);
    block = block == MODEL_SPACE && record.in_paper_space ? PAPER_SPACE : block;
    mlo_drawing_add_entity(drawing, block, record.entity);
    if (tag_is(&start, 0, "HATCH") && drawing->hatches != HANDLING_SKIP && tags->code != TAG_END)
        mlo_dxf_parse_boundaries(drawing, block, start);
}
