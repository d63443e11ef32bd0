/* The outline of a DXF file: its header, its table of layers, its blocks and its entities. */
#include "formats/dxf/drawing.h"

#include <string.h>

enum { LAYER_FROZEN = 1, BLOCK_EXTERNAL = 4 };

static bool ends_section(const struct tags *tags)
{
    return tags->code == TAG_END || tag_is(tags, 0, "ENDSEC") || tag_is(tags, 0, "SECTION") ||
           tag_is(tags, 0, "EOF");
}

static void parse_header(struct drawing *drawing)
{
    struct tags *tags = &drawing->tags;
    for (struct tags variable = *tags; mlo_tags_field(tags); variable = *tags) {
        if (tag_is(&variable, 9, "$INSUNITS") && tags->code != 9)
            drawing->units = mlo_tags_integer(tags);
        if (tag_is(&variable, 9, "$DWGCODEPAGE")) {
            struct code_page page = mlo_code_page(tags->value, tags->size);
            drawing->page_stated = page.upper || page.double_byte;
            drawing->page = drawing->page_stated ? page : drawing->page;
        }
    }
}

static void parse_layer(struct drawing *drawing)
{
    struct tags *tags = &drawing->tags;
    struct dxf_layer layer = {.line_type = BY_LAYER};
    int number = -1;
    while (mlo_tags_field(tags)) {
        mlo_drawing_read_ink(drawing, &layer.ink);
        if (tags->code == 2 && tags->size > 0)
            number = mlo_drawing_layer(drawing);
        else if (tags->code == 70)
            layer.frozen = mlo_tags_integer(tags) & LAYER_FROZEN;
        else if (tags->code == 6)
            layer.line_type = mlo_drawing_line_type(drawing);
        else if (tags->code == 62) /* The colour is negative if the layer is off. */
            layer.hidden |= mlo_tags_real(tags) < 0;
        else if (tags->code == 290)
            layer.hidden |= mlo_tags_real(tags) == 0;
    }
    if (number < 0 || tags->error)
        return;
    layer.hidden |= layer.frozen || drawing->layers[number].hidden;
    drawing->layers[number] = layer;
}

/* A pattern has a gap wherever one of its lengths is negative. */
static void parse_line_type(struct drawing *drawing)
{
    struct tags *tags = &drawing->tags;
    int number = BY_LAYER;
    bool dashed = false;
    while (mlo_tags_field(tags)) {
        if (tags->code == 2)
            number = mlo_drawing_line_type(drawing);
        else if (tags->code == 49)
            dashed |= tags->size > 0 && *tags->value == '-';
    }
    if (number > BY_BLOCK)
        drawing->dashed[number] = dashed;
}

static void parse_block(struct drawing *drawing)
{
    struct tags *tags = &drawing->tags;
    int line = tags->line;
    int number = -1;
    double base[3] = {0, 0, 0};
    bool external = false;
    while (mlo_tags_field(tags)) {
        int code = tags->code; /* A bad value changes the one in the tags. */
        if (code == 2 || (code == 3 && number < 0))
            number = mlo_drawing_block(drawing);
        else if (code == 10 || code == 20 || code == 30)
            base[code / 10 - 1] = mlo_tags_real(tags);
        else if (code == 70)
            external = mlo_tags_integer(tags) & BLOCK_EXTERNAL;
    }
    if (number < 0 && tags->code != TAG_END)
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, line, "a BLOCK has no name");
    if (tags->code == TAG_END)
        return;
    struct block *block = &drawing->blocks[number];
    if (block->first >= 0 && number > PAPER_SPACE) {
        mlo_warn(&drawing->notes, "damaged", NOWHERE,
                 "line %d: a block is defined again; the later one is used", line);
        block->first = block->last = -1;
    }
    block->base = (struct vector){base[0], base[1], base[2]};
    block->defined = true;
    block->external = external;
    while (!ends_section(tags) && !tag_is(tags, 0, "ENDBLK") && !tag_is(tags, 0, "BLOCK"))
        mlo_dxf_parse_entity(drawing, number);
}

/* From the name of a section to the tag that ends it. */
static void parse_section(struct drawing *drawing, bool *has_entities)
{
    struct tags *tags = &drawing->tags;
    const struct tags name = *tags;
    if (tags->code != 2 && tags->code != TAG_END)
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line, "a SECTION has no name");
    if (tag_is(&name, 2, "HEADER"))
        parse_header(drawing);
    else
        mlo_tags_skip_record(tags);
    bool entities = tag_is(&name, 2, "ENTITIES");
    while (!ends_section(tags)) {
        if (entities)
            mlo_dxf_parse_entity(drawing, MODEL_SPACE);
        else if (tag_is(&name, 2, "TABLES") && tag_is(tags, 0, "LAYER"))
            parse_layer(drawing);
        else if (tag_is(&name, 2, "TABLES") && tag_is(tags, 0, "LTYPE"))
            parse_line_type(drawing);
        else if (tag_is(&name, 2, "BLOCKS") && tag_is(tags, 0, "BLOCK"))
            parse_block(drawing);
        else if (tag_is(&name, 2, "OBJECTS") && tag_is(tags, 0, "DICTIONARY"))
            mlo_dxf_parse_dictionary(drawing);
        else if (tag_is(&name, 2, "OBJECTS") && tag_is(tags, 0, "SPATIAL_FILTER"))
            mlo_dxf_parse_clip(drawing);
        else
            mlo_tags_skip_record(tags);
    }
    /* Losing the end of these would lose geometry; the rest of the file holds none. */
    if (tags->code == TAG_END && (entities || tag_is(&name, 2, "BLOCKS"))) {
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line,
                      "the file is cut short inside its %s section", tag_excerpt(&name).text);
    } else if (*has_entities && name.code == 2 && tags->error == MEGALO_ERROR_FORMAT) {
        tags->error = MEGALO_OK;
    }
    *has_entities |= entities;
}

void mlo_dxf_parse(struct drawing *drawing)
{
    struct tags *tags = &drawing->tags;
    bool has_entities = false;
    while (tags->code != TAG_END && !tag_is(tags, 0, "EOF")) {
        if (tag_is(tags, 0, "SECTION")) {
            mlo_tags_next(tags);
            parse_section(drawing, &has_entities);
        } else if (tag_is(tags, 0, "ENDSEC")) {
            mlo_tags_skip_record(tags);
        } else {
            mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line,
                          "expected SECTION or EOF, found \"%s\"", tag_excerpt(tags).text);
        }
    }
    if (!has_entities)
        mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line, "the file %s",
                      tags->code == TAG_END ? "is cut short before its ENTITIES section"
                                            : "has no ENTITIES section");
    if (tags->code == TAG_END)
        mlo_warn(&drawing->notes, "damaged", NOWHERE,
                 "line %d: the file breaks off without EOF, though its entities are complete",
                 tags->line);
    else if (memchr(tags->next, 'S', (size_t)(tags->end - tags->next)))
        mlo_warn(&drawing->notes, "damaged", NOWHERE, "line %d: what follows EOF is not read",
                 tags->line);
    if (tags->comma_line > 0)
        mlo_warn(&drawing->notes, "damaged", NOWHERE,
                 "line %d: commas in numbers are read as decimal points", tags->comma_line);
}
