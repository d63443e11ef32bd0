/* Puts the entities of a block on the sheet, seen from above, with the blocks that it inserts. */
#include "formats/dxf/arc_fit.h"
#include "formats/dxf/drawing.h"

#include <string.h>

struct tally {
    int count;
    struct point first;
};

struct placing {
    struct drawing *drawing;
    megalo_sheet *sheet;
    struct arc_fit fit;
    int *sheet_layers;     /* For each layer of the drawing, its number on the sheet plus one. */
    struct tally *types;   /* What is left out, by type. */
    struct tally *missing; /* Inserts of what is not in the file, by block. */
    struct tally invisible, tilted;
};

/* What a block takes from the inserts that lead to it. */
struct context {
    struct frame frame;
    int layer;           /* For what is drawn on layer 0. */
    int frozen_by;       /* Or NO_LAYER. */
    bool dashed;         /* For what takes its line type from the block. */
    double later_copies; /* How often arrays will place it again, at the same size. */
};

static void count(struct tally *tally, struct point at)
{
    if (tally->count++ == 0 || isnan(tally->first.x))
        tally->first = point_in_range(at) ? at : NOWHERE;
}

static void extend(struct placing *placing, struct point start, struct point end, double bulge)
{
    if (bulge_in_range(start, end, bulge))
        mlo_paths_extend(placing->fit.paths, mlo_segment_from_bulge(start, end, bulge));
    else
        placing->fit.fault = FIT_OUT_OF_RANGE;
}

/* centre + across * cos(angle) + up * sin(angle), in `spans` equal spans. */
struct oval {
    struct point centre, across, up;
    double start, sweep;
    int spans;
};

static struct point oval_at(const void *curve, int span, double t)
{
    const struct oval *oval = curve;
    double angle = oval->start + oval->sweep * (span + t) / oval->spans;
    return point_step(point_step(oval->centre, oval->across, cos(angle)), oval->up, sin(angle));
}

/* 1 if two axes keep circles round, -1 if they also mirror them, and else 0. */
static int roundness(struct point across, struct point up, double slack)
{
    if (point_distance(up, point_left(across)) <= slack)
        return 1;
    return point_distance(across, point_left(up)) <= slack ? -1 : 0;
}

static void place_oval(struct placing *placing, struct oval oval)
{
    int round = roundness(oval.across, oval.up, placing->fit.tolerance / 100);
    oval.spans = 1 + (fabs(oval.sweep) > PI);
    for (int span = 0; span < oval.spans; span++) {
        if (round)
            extend(placing, oval_at(&oval, span, 0), oval_at(&oval, span, 1),
                   round * tan(oval.sweep / oval.spans / 4));
        else
            mlo_arc_fit_add(&placing->fit, oval_at, &oval, span, 4);
    }
    mlo_arc_fit_finish(&placing->fit);
}

static struct point flat_direction(const struct frame *frame, struct point a)
{
    return from_above(frame_direction(frame, (struct vector){a.x, a.y, 0}));
}

/* The segment of a polyline from one vertex to the next. Uneven scaling makes its arc oval. */
static void place_bulge(struct placing *placing, const struct frame *frame, int round,
                        const struct vertex *from, const struct vertex *to)
{
    struct point start = from_above(frame_point(frame, from->at));
    struct segment arc = segment_line(start, start);
    if (!round && from->extra != 0)
        arc = mlo_segment_from_bulge(from_above(from->at), from_above(to->at), from->extra);
    if (!segment_is_arc(&arc)) {
        extend(placing, start, from_above(frame_point(frame, to->at)), round * from->extra);
        return;
    }
    struct point spoke = point_sub(arc.start, arc.centre);
    struct point across = flat_direction(frame, spoke);
    place_oval(placing, (struct oval){point_sub(start, across), across,
                                      flat_direction(frame, point_left(spoke)), 0, arc.sweep, 1});
}

static void note_tilt(struct placing *placing, double rise, struct vector at)
{
    if (fabs(rise) > placing->fit.tolerance)
        count(&placing->tilted, from_above(at));
}

static void place_polyline(struct placing *placing, const struct frame *outer,
                           const struct entity *entity, const struct vertex *vertices)
{
    struct frame plane = frame_facing(vertices->at);
    struct frame frame = frame_within(outer, &plane);
    int round = roundness(from_above(frame.x), from_above(frame.y), 1e-9 * vector_norm(frame.x));
    const struct vertex *corners = vertices + 1;
    int corner_count = entity->count - 1;
    struct vector first = frame_point(&frame, corners->at);
    double rise = 0;
    for (int i = 0; i < MAX(corner_count - !entity->closed, 1); i++) {
        const struct vertex *next = &corners[(i + 1) % corner_count];
        place_bulge(placing, &frame, round, &corners[i], next);
        rise = fmax(rise, fabs(frame_point(&frame, next->at).z - first.z));
    }
    note_tilt(placing, rise, first);
}

static void place_ellipse(struct placing *placing, const struct frame *frame,
                          const struct vertex *vertices)
{
    struct vector centre = frame_point(frame, vertices[0].at);
    struct vector across = frame_direction(frame, vertices[1].at);
    struct vector up = frame_direction(frame, vertices[2].at);
    note_tilt(placing, fabs(across.z) + fabs(up.z), centre);
    place_oval(placing, (struct oval){from_above(centre), from_above(across), from_above(up),
                                      vertices[1].extra, vertices[2].extra, 1});
}

static void place_spline(struct placing *placing, const struct frame *frame,
                         const struct entity *entity, const struct vertex *points)
{
    const struct spline spline = {frame, points, placing->drawing->knots + entity->first_knot,
                                  entity->degree};
    struct arc_fit *fit = &placing->fit;
    struct vector first = frame_point(frame, points->at);
    double rise = 0;
    for (int span = spline.degree; span < entity->count && !fit->fault; span++) {
        rise = fmax(rise, fabs(frame_point(frame, points[span].at).z - first.z));
        if (spline.knots[span + 1] <= spline.knots[span])
            continue;
        int64_t before = fit->samples_left;
        mlo_arc_fit_add(fit, mlo_spline_at, &spline, span, MAX(spline.degree - 1, 1));
        /* A point of a high degree takes longer. */
        fit->samples_left -= (before - fit->samples_left) * (spline.degree * spline.degree / 32);
    }
    if (fit->count == 0)
        extend(placing, from_above(first), from_above(first), 0);
    mlo_arc_fit_finish(fit);
    note_tilt(placing, rise, first);
}

static int sheet_layer(struct placing *placing, int layer)
{
    if (layer == NO_LAYER)
        return NO_LAYER;
    int *number = &placing->sheet_layers[layer];
    if (*number == 0)
        *number =
            1 + mlo_names_add(&placing->sheet->layers, placing->drawing->layer_names.items[layer]);
    if (*number == 0)
        placing->fit.fault = FIT_NO_MEMORY;
    return *number - 1;
}

static void check_placed(struct placing *placing, const struct entity *entity)
{
    struct tags *tags = &placing->drawing->tags;
    if (placing->fit.fault == FIT_NO_MEMORY || placing->fit.paths->failed)
        mlo_tags_fail_memory(tags);
    else if (placing->fit.fault == FIT_OUT_OF_RANGE)
        mlo_tags_fail(tags, MEGALO_ERROR_LIMIT, entity->line, "this entity reaches past 1e9 mm");
    else if (placing->fit.fault == FIT_TOO_LONG)
        mlo_tags_fail(tags, MEGALO_ERROR_LIMIT, entity->line,
                      "following the curves up to here takes too many points; check the units, or "
                      "raise the tolerance");
    else if (placing->fit.paths->segment_count > SEGMENT_LIMIT)
        mlo_tags_fail(tags, MEGALO_ERROR_LIMIT, entity->line,
                      "the drawing has more than %d segments", SEGMENT_LIMIT);
}

/* Whether the path being made comes back to its start. */
static bool comes_round(const struct placing *placing)
{
    const struct paths *paths = placing->fit.paths;
    return paths->segment_count > paths->begun &&
           point_distance(paths->segments[paths->begun].start,
                          paths->segments[paths->segment_count - 1].end) <= placing->fit.tolerance;
}

/* An array of curves that is bound to run out of samples is refused at its first copy. */
static void foresee_copies(struct arc_fit *fit, int64_t samples_before, double later_copies)
{
    double needed = (double)(samples_before - fit->samples_left) * later_copies;
    if (!fit->fault && needed > (double)fit->samples_left)
        fit->fault = FIT_TOO_LONG;
}

static bool is_dashed(const struct drawing *drawing, const struct context *context,
                      const struct entity *entity, int layer)
{
    int type = entity->line_type == BY_LAYER ? drawing->layers[layer].line_type : entity->line_type;
    return type == BY_BLOCK ? context->dashed : drawing->dashed[type];
}

static void place_path(struct placing *placing, const struct context *context,
                       const struct entity *entity, int layer)
{
    const struct vertex *vertices = placing->drawing->vertices + entity->first;
    int64_t samples_before = placing->fit.samples_left;
    if (entity->shape == SHAPE_POLYLINE)
        place_polyline(placing, &context->frame, entity, vertices);
    else if (entity->shape == SHAPE_ELLIPSE)
        place_ellipse(placing, &context->frame, vertices);
    else
        place_spline(placing, &context->frame, entity, vertices);
    foresee_copies(&placing->fit, samples_before, context->later_copies);
    int hidden_by = placing->drawing->layers[layer].hidden ? layer : context->frozen_by;
    struct path label = {.layer = sheet_layer(placing, layer),
                         .closed = entity->closed && comes_round(placing),
                         .dashed = is_dashed(placing->drawing, context, entity, layer)};
    label.hidden_by = sheet_layer(placing, hidden_by);
    mlo_paths_finish(placing->fit.paths, label);
    check_placed(placing, entity);
}

static void place_block(struct placing *placing, const struct context *context, int block);

static void place_insert(struct placing *placing, const struct context *outer,
                         const struct entity *insert, int layer)
{
    const struct drawing *drawing = placing->drawing;
    const struct vertex *given = drawing->vertices + insert->first;
    const struct block *block = &drawing->blocks[insert->name];
    if (!block->defined || block->external) {
        count(&placing->missing[insert->name], from_above(frame_point(&outer->frame, given[3].at)));
        return;
    }
    struct frame frame = {given[0].at, given[1].at, given[2].at, given[3].at};
    struct vector origin = frame_point(&frame, vector_scale(block->base, -1));
    struct context context = {.layer = layer,
                              .frozen_by = drawing->layers[layer].frozen ? layer : outer->frozen_by,
                              .dashed = is_dashed(drawing, outer, insert, layer)};
    context.later_copies = (outer->later_copies + 1) * insert->rows * insert->columns;
    for (int row = 0; row < insert->rows; row++) {
        for (int column = 0; column < insert->columns; column++) {
            context.later_copies--;
            frame.origin = vector_step(vector_step(origin, given[4].at, column), given[5].at, row);
            context.frame = frame_within(&outer->frame, &frame);
            place_block(placing, &context, insert->name);
        }
    }
}

static struct point somewhere_on(const struct drawing *drawing, const struct context *context,
                                 const struct entity *entity)
{
    const struct vertex *vertices = drawing->vertices + entity->first;
    struct vector at = vertices[entity->shape == SHAPE_INSERT ? 3 : 0].at;
    if (entity->shape == SHAPE_POLYLINE) {
        struct frame plane = frame_facing(at);
        at = frame_point(&plane, vertices[1].at);
    }
    return from_above(frame_point(&context->frame, at));
}

/* Recurses no deeper than the limit on nesting, which has been checked. */
static void place_block(struct placing *placing, const struct context *context, int block)
{
    const struct drawing *drawing = placing->drawing;
    for (int i = drawing->blocks[block].first; i >= 0 && !drawing->tags.error;
         i = drawing->entities[i].next) {
        const struct entity *entity = &drawing->entities[i];
        int layer = entity->layer == LAYER_ZERO ? context->layer : entity->layer;
        if (entity->shape == SHAPE_OTHER)
            count(&placing->types[entity->name], somewhere_on(drawing, context, entity));
        else if (entity->invisible)
            count(&placing->invisible, somewhere_on(drawing, context, entity));
        else if (entity->shape == SHAPE_INSERT)
            place_insert(placing, context, entity, layer);
        else
            place_path(placing, context, entity, layer);
    }
}

static void report(struct drawing *drawing, const char *kind, struct tally tally, const char *deed,
                   const char *name, const char *reason)
{
    if (tally.count == 0)
        return;
    struct excerpt excerpt = mlo_excerpt(name, strlen(name));
    const char *ending = tally.count == 1 ? "y" : "ies";
    if (isnan(tally.first.x))
        mlo_warn(&drawing->notes, kind, NOWHERE, "%s %d %s entit%s%s", deed, tally.count,
                 excerpt.text, ending, reason);
    else
        mlo_warn(&drawing->notes, kind, tally.first, "%s %d %s entit%s%s; the first is at @", deed,
                 tally.count, excerpt.text, ending, reason);
}

static void report_all(const struct placing *placing)
{
    struct drawing *drawing = placing->drawing;
    for (size_t i = 0; i < drawing->block_names.count; i++) {
        const char *name = drawing->block_names.items[i];
        struct failure reason;
        if (placing->missing[i].count == 0)
            continue;
        mlo_say(&reason, ", as the block \"%s\" is %s", mlo_excerpt(name, strlen(name)).text,
                drawing->blocks[i].external ? "in another file" : "not defined");
        report(drawing, "skipped", placing->missing[i], "left out", "INSERT", reason.text);
    }
    for (size_t i = 0; i < drawing->type_names.count; i++)
        report(drawing, "skipped", placing->types[i], "left out", drawing->type_names.items[i], "");
    report(drawing, "skipped", placing->invisible, "left out", "invisible", "");
    report(drawing, "assumed", placing->tilted, "flattened", "sloping", " onto the XY plane");
}

/* A few seconds, and more for a drawing that is large and not just a block repeated. */
static int64_t samples_allowed(const struct drawing *drawing, int block)
{
    double placed = fmin(drawing->blocks[block].load.segments, 100000);
    return 10000000 + 200 * ((int64_t)drawing->vertex_count + (int64_t)placed);
}

void mlo_dxf_place(struct drawing *drawing, int block, double unit, megalo_sheet *sheet)
{
    struct arena arena = arena_on(drawing->memory);
    struct placing placing = {.drawing = drawing, .sheet = sheet};
    placing.fit = (struct arc_fit){.paths = &sheet->input,
                                   .tolerance = sheet->settings.tolerance,
                                   .samples_left = samples_allowed(drawing, block)};
    placing.sheet_layers = mlo_take(&arena, drawing->layer_names.count, sizeof(int));
    placing.types = mlo_take(&arena, drawing->type_names.count, sizeof(struct tally));
    placing.missing = mlo_take(&arena, drawing->block_names.count, sizeof(struct tally));
    if (arena.failed) {
        mlo_tags_fail_memory(&drawing->tags);
    } else {
        const struct context top = {
            {{unit, 0, 0}, {0, unit, 0}, {0, 0, unit}, {0, 0, 0}}, LAYER_ZERO, NO_LAYER, false, 0};
        place_block(&placing, &top, block);
        report_all(&placing);
    }
    mlo_arc_fit_release(&placing.fit);
    mlo_arena_release(&arena);
}
