/* The clip of an insert (XCLIP). It is among the file's objects: the insert names a dictionary,
 * whose entry ACAD_FILTER names another, whose entry SPATIAL names the clip. */
#include "formats/dxf/drawing.h"

enum { MATRIX = 12 }; /* Three rows of four. */

void mlo_dxf_parse_dictionary(struct drawing *drawing)
{
    struct tags *tags = &drawing->tags;
    struct tags handle = {.code = TAG_END};
    for (struct tags key = *tags; mlo_tags_field(tags); key = *tags) {
        if (tags->code == 5)
            handle = *tags;
        if (handle.code == 5 && (tags->code == 350 || tags->code == 360) &&
            (tag_is(&key, 3, "ACAD_FILTER") || tag_is(&key, 3, "SPATIAL"))) {
            int entry = mlo_drawing_object(drawing, tags);
            int dictionary = mlo_drawing_object(drawing, &handle);
            if (!tags->error)
                drawing->objects[dictionary].entry = entry;
        }
    }
}

static struct vector through(const double *rows, struct vector a)
{
    return (struct vector){rows[0] * a.x + rows[1] * a.y + rows[3],
                           rows[4] * a.x + rows[5] * a.y + rows[7], 0};
}

static struct vector back_through(const double *rows, struct vector a)
{
    double scale = 1 / (rows[0] * rows[5] - rows[1] * rows[4]);
    double x = a.x - rows[3];
    double y = a.y - rows[7];
    return (struct vector){(rows[5] * x - rows[1] * y) * scale, (rows[0] * y - rows[4] * x) * scale,
                           0};
}

/* Two corners stand for a rectangle. */
static void complete_rectangle(struct drawing *drawing, size_t first)
{
    struct vector a = drawing->vertices[first].at;
    struct vector b = drawing->vertices[first + 1].at;
    drawing->vertices[first + 1].at.y = a.y;
    mlo_drawing_add_vertex(drawing, b, 0);
    mlo_drawing_add_vertex(drawing, (struct vector){a.x, b.y, 0}, 0);
}

void mlo_dxf_parse_clip(struct drawing *drawing)
{
    struct tags *tags = &drawing->tags;
    size_t first = drawing->vertex_count;
    int object = NO_OBJECT;
    bool enabled = true;
    /* The last reals are two matrices: from the world to the block, and from it to the corners. */
    double reals[2 * MATRIX + 1];
    size_t real_count = 0;
    while (mlo_tags_field(tags)) {
        if (tags->code == 5)
            object = mlo_drawing_object(drawing, tags);
        else if (tags->code == 10)
            mlo_drawing_add_vertex(drawing, (struct vector){mlo_tags_real(tags), 0, 0}, 0);
        else if (tags->code == 20 && drawing->vertex_count > first)
            drawing->vertices[drawing->vertex_count - 1].at.y = mlo_tags_real(tags);
        else if (tags->code == 71)
            enabled = mlo_tags_integer(tags) != 0;
        else if (tags->code == 40 && real_count < COUNT_OF(reals))
            reals[real_count++] = mlo_tags_real(tags);
    }
    if (!tags->error && drawing->vertex_count == first + 2)
        complete_rectangle(drawing, first);
    if (tags->error || object == NO_OBJECT || !enabled || drawing->vertex_count < first + 3)
        return;
    for (size_t i = first; real_count >= COUNT_OF(reals) - 1 && i < drawing->vertex_count; i++) {
        const double *to_corners = reals + real_count - MATRIX;
        struct vector *at = &drawing->vertices[i].at;
        *at = through(to_corners - MATRIX, back_through(to_corners, *at));
    }
    drawing->objects[object].first = (int)first;
    drawing->objects[object].count = (int)(drawing->vertex_count - first);
}

const struct object *mlo_dxf_clip_of(const struct drawing *drawing, const struct entity *insert)
{
    int object = insert->dictionary;
    for (int step = 0; step < 2 && object != NO_OBJECT; step++)
        object = drawing->objects[object].entry;
    return object != NO_OBJECT && drawing->objects[object].count > 0 ? &drawing->objects[object]
                                                                     : NULL;
}
