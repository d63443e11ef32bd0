/* Which space to cut, and whether its blocks would make too much, found before any is placed. */
#include "formats/dxf/drawing.h"

#include <string.h>

static struct excerpt name_of(const struct drawing *drawing, int block)
{
    const char *name = drawing->block_names.items[block];
    return mlo_excerpt(name, strlen(name));
}

/* What an entity takes, not counting any block that it inserts. */
static struct bulk own_bulk(const struct entity *entity)
{
    if (entity->shape == SHAPE_INSERT)
        return (struct bulk){0, 1, 0, false};
    double segments = entity->shape == SHAPE_POLYLINE  ? MAX(entity->count - 2, 1) + entity->closed
                      : entity->shape == SHAPE_ELLIPSE ? 2
                                                       : entity->count;
    return (struct bulk){segments, 0, 0, entity->shape != SHAPE_OTHER};
}

static void add_bulk(struct bulk *total, struct bulk more, double times)
{
    total->segments += times * more.segments;
    total->copies += times * more.copies;
    total->nesting = MAX(total->nesting, more.nesting);
    total->cuts |= more.cuts;
}

static struct bulk bulk_allowed(const struct drawing *drawing)
{
    struct bulk allowed = {EXPANSION_LIMIT, COPY_LIMIT, NESTING_LIMIT, true};
    for (size_t i = 0; i < drawing->entity_count; i++)
        add_bulk(&allowed, own_bulk(&drawing->entities[i]), 1);
    return allowed;
}

static void fail_nesting(struct drawing *drawing, const struct entity *insert)
{
    mlo_tags_fail(&drawing->tags, MEGALO_ERROR_LIMIT, insert->line,
                  "blocks are nested more than %d deep", NESTING_LIMIT);
}

static void weigh(struct drawing *drawing, int number, const struct bulk *allowed, int depth);

static void weigh_insert(struct drawing *drawing, const struct entity *insert, struct bulk *total,
                         const struct bulk *allowed, int depth)
{
    const struct block *block = &drawing->blocks[insert->name];
    if (block->state == BEING_WEIGHED)
        mlo_tags_fail(&drawing->tags, MEGALO_ERROR_FORMAT, insert->line,
                      "the block \"%s\" is inserted inside itself",
                      name_of(drawing, insert->name).text);
    else if (depth >= NESTING_LIMIT)
        fail_nesting(drawing, insert);
    else
        weigh(drawing, insert->name, allowed, depth + 1);
    struct bulk each = block->bulk;
    each.copies++;
    each.nesting++;
    add_bulk(total, each, (double)insert->columns * insert->rows);
    if (total->nesting > NESTING_LIMIT)
        fail_nesting(drawing, insert);
    if (total->copies > allowed->copies || total->segments > allowed->segments)
        mlo_tags_fail(&drawing->tags, MEGALO_ERROR_LIMIT, insert->line,
                      "inserting the block \"%s\" makes %s copies and %s segments; blocks may add "
                      "at most %d and %d",
                      name_of(drawing, insert->name).text, mlo_number(total->copies).text,
                      mlo_number(total->segments).text, COPY_LIMIT, EXPANSION_LIMIT);
}

/* Recurses no deeper than the limit on nesting. */
static void weigh(struct drawing *drawing, int number, const struct bulk *allowed, int depth)
{
    struct block *block = &drawing->blocks[number];
    if (block->state == WEIGHED)
        return;
    block->state = BEING_WEIGHED;
    for (int i = block->first; i >= 0 && !drawing->tags.error; i = drawing->entities[i].next) {
        const struct entity *entity = &drawing->entities[i];
        if (entity->shape == SHAPE_INSERT)
            weigh_insert(drawing, entity, &block->bulk, allowed, depth);
        else
            add_bulk(&block->bulk, own_bulk(entity), 1);
    }
    block->state = WEIGHED;
}

static bool is_space(const struct drawing *drawing, int block)
{
    const char *name = drawing->block_names.items[block];
    return block == MODEL_SPACE || (strlen(name) >= 12 && mlo_name_is(name, 12, "*Paper_Space"));
}

static int count_shapes(const struct drawing *drawing, int block)
{
    int count = 0;
    for (int i = drawing->blocks[block].first; i >= 0; i = drawing->entities[i].next)
        count += drawing->entities[i].shape != SHAPE_OTHER && !drawing->entities[i].of_hatch;
    return count;
}

int mlo_dxf_choose_space(struct drawing *drawing)
{
    struct bulk allowed = bulk_allowed(drawing);
    int chosen = -1;
    int left_out = 0;
    for (int block = 0; block < (int)drawing->block_names.count && !drawing->tags.error; block++) {
        if (!is_space(drawing, block))
            continue;
        if (chosen >= 0) {
            left_out += count_shapes(drawing, block);
            continue;
        }
        weigh(drawing, block, &allowed, 0);
        chosen = drawing->blocks[block].bulk.cuts ? block : -1;
    }
    if (chosen > MODEL_SPACE)
        mlo_warn(&drawing->notes, "assumed", NOWHERE,
                 "model space has no geometry, so the paper space layout \"%s\" is cut",
                 name_of(drawing, chosen).text);
    if (left_out > 0)
        mlo_warn(&drawing->notes, "skipped", NOWHERE, "left out %d entit%s in %s", left_out,
                 left_out == 1 ? "y" : "ies",
                 chosen == MODEL_SPACE ? "paper space" : "other layouts");
    return MAX(chosen, MODEL_SPACE);
}
