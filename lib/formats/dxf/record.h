/* The fields of an entity as they are read, and the vertices that are made of them. */
#ifndef MLO_FORMATS_DXF_RECORD_H
#define MLO_FORMATS_DXF_RECORD_H

#include "formats/dxf/drawing.h"

#define DEGREE (PI / 180)

enum { FIRST_REAL = 10, LAST_REAL = 59, FIRST_INTEGER = 70, LAST_INTEGER = 75 };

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

static inline bool record_has(const struct record *record, int code)
{
    return record->given >> code & 1U;
}

static inline double record_real(const struct record *record, int code, double fallback)
{
    return record_has(record, code) ? record->reals[code] : fallback;
}

static inline int record_integer(const struct record *record, int code)
{
    return record->integers[code - FIRST_INTEGER];
}

static inline struct vector record_point(const struct record *record, int code)
{
    return (struct vector){record->reals[code], record->reals[code + 10], record->reals[code + 20]};
}

static inline struct vector record_extrusion(const struct record *record)
{
    const double *along = record->extrusion;
    return vector_unit((struct vector){along[0], along[1], along[2]});
}

static inline void record_add(const struct record *record, struct vector at, double extra)
{
    mlo_drawing_add_vertex(record->drawing, at, extra);
}

/* --- record.c */

/* An empty record of the type that the current tag names. */
struct record mlo_record_at(struct drawing *drawing);

/* These store the current tag if any entity may have it; the current tag; and all that are left. */
void mlo_record_read_common(struct record *record);
void mlo_record_read_field(struct record *record);
void mlo_record_read(struct record *record);

/* These fail the tags if the record lacks the field. */
double mlo_record_required(const struct record *record, int code);
struct vector mlo_record_required_point(const struct record *record, int code);

/* Makes it an arc of an ellipse, which turns from the major axis towards the minor. */
void mlo_record_add_ellipse(struct record *record, struct vector centre, struct vector major,
                            struct vector minor, double start, double end);

/* Makes an entity one that is only reported. */
void mlo_record_leave_out(struct record *record, const char *type, struct vector at);

/* --- point_lists.c */

void mlo_dxf_parse_light_polyline(struct record *record);
void mlo_dxf_parse_polyline(struct record *record);
void mlo_dxf_parse_spline(struct record *record);

#endif
