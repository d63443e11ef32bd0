#include "formats/dxf/record.h"

struct record mlo_record_at(struct drawing *drawing)
{
    return (struct record){.drawing = drawing,
                           .type = tag_excerpt(&drawing->tags),
                           .entity = {.line = drawing->tags.line,
                                      .first = (int)drawing->vertex_count,
                                      .name = -1,
                                      .dictionary = NO_OBJECT},
                           .extrusion = {0, 0, 1}};
}

void mlo_record_read_common(struct record *record)
{
    struct tags *tags = &record->drawing->tags;
    if (tags->code == 8)
        record->entity.layer = mlo_drawing_layer(record->drawing);
    else if (tags->code == 6)
        record->entity.line_type = mlo_drawing_line_type(record->drawing);
    else if (tags->code == 60)
        record->entity.invisible = mlo_tags_integer(tags) == 1;
    else if (tags->code == 67)
        record->in_paper_space = mlo_tags_integer(tags) == 1;
    else
        mlo_drawing_read_ink(record->drawing, &record->entity.ink);
}

void mlo_record_read_field(struct record *record)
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
        mlo_record_read_common(record);
    }
}

void mlo_record_read(struct record *record)
{
    while (mlo_tags_field(&record->drawing->tags))
        mlo_record_read_field(record);
}

double mlo_record_required(const struct record *record, int code)
{
    struct tags *tags = &record->drawing->tags;
    /* At the end of the file, its being cut short is the better message. */
    if (!record_has(record, code) && tags->code != TAG_END)
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, record->entity.line, "%s lacks group %d",
                      record->type.text, code);
    return record->reals[code];
}

struct vector mlo_record_required_point(const struct record *record, int code)
{
    mlo_record_required(record, code);
    mlo_record_required(record, code + 10);
    return record_point(record, code);
}

void mlo_record_leave_out(struct record *record, const char *type, struct vector at)
{
    record->drawing->vertex_count = (size_t)record->entity.first;
    record->entity.shape = SHAPE_OTHER;
    record->entity.name = mlo_drawing_type(record->drawing, type);
    record_add(record, at, 0);
}

/* A full turn is often written with few digits. */
void mlo_record_add_ellipse(struct record *record, struct vector centre, struct vector major,
                            struct vector minor, double start, double end)
{
    double sweep = fmod(end - start, 2 * PI);
    sweep += sweep < 0 ? 2 * PI : 0;
    record->entity.shape = SHAPE_ELLIPSE;
    record->entity.closed = (fabs(end - start) > PI && sweep < 1e-9) ||
                            fabs(end - start - 2 * PI) < 1e-4 || sweep > 2 * PI - 1e-9;
    record_add(record, centre, 0);
    record_add(record, major, fmod(start, 2 * PI));
    record_add(record, minor, record->entity.closed ? 2 * PI : sweep);
}
