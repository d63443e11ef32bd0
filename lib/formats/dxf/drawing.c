#include "formats/dxf/drawing.h"

#include "base/number.h"

#include <string.h>

static bool make_room(struct drawing *drawing, void *array, size_t *capacity, size_t count,
                      size_t size)
{
    if (!drawing->tags.error && !mlo_grow(drawing->memory, array, capacity, count + 1, size))
        mlo_tags_fail_memory(&drawing->tags);
    return !drawing->tags.error;
}

static int number_of(struct drawing *drawing, struct names *names, const char *name)
{
    int number = drawing->tags.error ? -1 : mlo_names_add(names, name);
    if (number < 0)
        mlo_tags_fail_memory(&drawing->tags);
    return MAX(number, 0);
}

static int layer_named(struct drawing *drawing, const char *name)
{
    size_t count = drawing->layer_names.count;
    if (make_room(drawing, (void *)&drawing->layers, &drawing->layer_capacity, count,
                  sizeof *drawing->layers))
        /* What is on Defpoints is never plotted, though R12 has no way to say so. */
        drawing->layers[count] =
            (struct dxf_layer){.hidden = mlo_name_is(name, strlen(name), "Defpoints")};
    return number_of(drawing, &drawing->layer_names, *name ? name : "0");
}

static int block_named(struct drawing *drawing, const char *name)
{
    size_t count = drawing->block_names.count;
    if (make_room(drawing, (void *)&drawing->blocks, &drawing->block_capacity, count,
                  sizeof *drawing->blocks))
        drawing->blocks[count] = (struct block){.first = -1, .last = -1};
    /* As R12 names them. */
    if (mlo_name_is(name, strlen(name), "$MODEL_SPACE"))
        return MODEL_SPACE;
    if (mlo_name_is(name, strlen(name), "$PAPER_SPACE"))
        return PAPER_SPACE;
    return number_of(drawing, &drawing->block_names, name);
}

static int line_type_named(struct drawing *drawing, const char *name)
{
    size_t count = drawing->line_type_names.count;
    if (make_room(drawing, (void *)&drawing->dashed, &drawing->dashed_capacity, count,
                  sizeof *drawing->dashed))
        /* Until the table says otherwise; small files often have none. */
        drawing->dashed[count] = !mlo_layer_listed("ByLayer,ByBlock,*Continuous*,*Solid*", name);
    return number_of(drawing, &drawing->line_type_names, *name ? name : "ByLayer");
}

void mlo_drawing_begin(struct drawing *drawing, struct memory *memory, struct tags tags)
{
    *drawing = (struct drawing){.memory = memory,
                                .tags = tags,
                                .notes = warnings_on(memory),
                                .page = {mlo_code_page_table(1252), false},
                                .name = buffer_on(memory),
                                .layer_names = names_on(memory),
                                .block_names = names_on(memory),
                                .type_names = names_on(memory),
                                .line_type_names = names_on(memory),
                                .handles = names_on(memory)};
    layer_named(drawing, "0");
    block_named(drawing, "*Model_Space");
    block_named(drawing, "*Paper_Space");
    line_type_named(drawing, "ByLayer");
    line_type_named(drawing, "ByBlock");
    line_type_named(drawing, "Continuous");
}

void mlo_drawing_release(struct drawing *drawing)
{
    mlo_warnings_release(&drawing->notes);
    mlo_buffer_release(&drawing->name);
    mlo_names_release(&drawing->layer_names);
    mlo_names_release(&drawing->block_names);
    mlo_names_release(&drawing->type_names);
    mlo_names_release(&drawing->line_type_names);
    mlo_names_release(&drawing->handles);
    mlo_free(drawing->memory, drawing->objects);
    mlo_free(drawing->memory, drawing->dashed);
    mlo_free(drawing->memory, drawing->layers);
    mlo_free(drawing->memory, drawing->blocks);
    mlo_free(drawing->memory, drawing->entities);
    mlo_free(drawing->memory, drawing->vertices);
    mlo_free(drawing->memory, drawing->knots);
    mlo_free(drawing->memory, drawing->fit_points);
}

/* The current value as UTF-8. `whole` says whether every byte was understood. */
static const char *decoded(struct drawing *drawing, bool *whole)
{
    struct tags *tags = &drawing->tags;
    if (tags->size > NAME_LIMIT) {
        mlo_tags_fail(tags, MEGALO_ERROR_LIMIT, tags->line, "a name is longer than %d bytes",
                      NAME_LIMIT);
        return "";
    }
    if (drawing->name.data)
        mlo_buffer_resize(&drawing->name, 0);
    *whole = mlo_decode_name(drawing->page, tags->value, tags->size, &drawing->name);
    if (drawing->name.failed)
        mlo_tags_fail_memory(tags);
    return buffer_string(&drawing->name);
}

static bool was_guessed(const struct drawing *drawing)
{
    const struct tags *tags = &drawing->tags;
    return !drawing->page_stated && !mlo_is_utf8(tags->value, tags->size);
}

int mlo_drawing_layer(struct drawing *drawing)
{
    bool whole = true;
    const char *name = decoded(drawing, &whole);
    if (!drawing->warned_of_name && (!whole || was_guessed(drawing))) {
        drawing->warned_of_name = true;
        mlo_warn(&drawing->notes, "encoding", NOWHERE, "layer names such as \"%s\" %s",
                 mlo_excerpt(name, strlen(name)).text,
                 whole ? "are read as Windows-1252, as the drawing names no known code page"
                       : "are shown by their bytes; save as DXF 2007 or later to have them read");
    }
    return layer_named(drawing, name);
}

int mlo_drawing_block(struct drawing *drawing)
{
    bool whole = true;
    return block_named(drawing, decoded(drawing, &whole));
}

int mlo_drawing_line_type(struct drawing *drawing)
{
    bool whole = true;
    return line_type_named(drawing, decoded(drawing, &whole));
}

int mlo_drawing_type(struct drawing *drawing, const char *type)
{
    return number_of(drawing, &drawing->type_names, type);
}

int mlo_drawing_object(struct drawing *drawing, const struct tags *tag)
{
    size_t count = drawing->handles.count;
    if (make_room(drawing, (void *)&drawing->objects, &drawing->object_capacity, count,
                  sizeof *drawing->objects))
        drawing->objects[count] = (struct object){.entry = NO_OBJECT};
    return number_of(drawing, &drawing->handles, tag_excerpt(tag).text);
}

void mlo_drawing_read_ink(const struct drawing *drawing, struct ink *ink)
{
    const struct tags *tags = &drawing->tags;
    double value = 0;
    if ((tags->code != 62 && tags->code != 420) ||
        !mlo_number_parse(tags->value, tags->size, &value) || fabs(value) > UINT32_MAX)
        return;
    if (tags->code == 420) {
        /* Some programs leave a flag in the top byte. */
        *ink = (struct ink){INK_OWN, ink->number, true,
                            (int32_t)((uint64_t)(int64_t)value & 0xFFFFFF)};
        return;
    }
    /* It is negative for a layer that is off. */
    ink->number = fabs(value) <= LAST_PALETTE_COLOUR ? (int)fabs(value) : 0;
    if (!ink->exact)
        ink->source = ink->number > 0 ? INK_OWN : value == 0 ? INK_BY_BLOCK : INK_BY_LAYER;
}

void mlo_drawing_add_vertex(struct drawing *drawing, struct vector at, double extra)
{
    if (drawing->vertex_count >= 4 * (size_t)SEGMENT_LIMIT)
        mlo_tags_fail(&drawing->tags, MEGALO_ERROR_LIMIT, drawing->tags.line,
                      "the drawing has more than %d segments", SEGMENT_LIMIT);
    if (make_room(drawing, (void *)&drawing->vertices, &drawing->vertex_capacity,
                  drawing->vertex_count, sizeof *drawing->vertices))
        drawing->vertices[drawing->vertex_count++] = (struct vertex){at, extra};
}

void mlo_drawing_add_knot(struct drawing *drawing, double knot)
{
    if (make_room(drawing, (void *)&drawing->knots, &drawing->knot_capacity, drawing->knot_count,
                  sizeof knot))
        drawing->knots[drawing->knot_count++] = knot;
}

void mlo_drawing_add_fit_point(struct drawing *drawing)
{
    if (make_room(drawing, (void *)&drawing->fit_points, &drawing->fit_capacity, drawing->fit_count,
                  sizeof *drawing->fit_points))
        drawing->fit_points[drawing->fit_count++] = (struct vertex){{0, 0, 0}, 0};
}

void mlo_drawing_add_entity(struct drawing *drawing, int block, struct entity entity)
{
    if (!make_room(drawing, (void *)&drawing->entities, &drawing->entity_capacity,
                   drawing->entity_count, sizeof entity))
        return;
    int number = (int)drawing->entity_count++;
    entity.count = (int)drawing->vertex_count - entity.first;
    entity.next = -1;
    drawing->entities[number] = entity;
    struct block *owner = &drawing->blocks[block];
    if (owner->last >= 0)
        drawing->entities[owner->last].next = number;
    else
        owner->first = number;
    owner->last = number;
}
