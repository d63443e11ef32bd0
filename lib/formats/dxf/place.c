/* Puts the entities of a block on the sheet, seen from above, with the blocks that it inserts. */
#include "formats/drawing/clip.h"
#include "formats/drawing/pen.h"
#include "formats/dxf/drawing.h"

#include <string.h>

struct placing {
    struct drawing *drawing;
    megalo_sheet *sheet;
    struct arc_fit fit;
    bool hatches; /* Their boundaries are placed. */
    /* For each of the drawing's, its number on the sheet plus one. */
    int *sheet_layers, *sheet_line_types;
    struct tally *types;   /* What is left out, by type. */
    struct tally *missing; /* Inserts of what is not in the file, by block. */
    struct tally invisible, tilted, bounded;
    struct clipped clipped;
};

/* How something is drawn, once "by layer" and "by block" are looked up. */
struct look {
    int layer, line_type;
    struct ink ink;
};

/* What a block takes from the inserts that lead to it. */
struct context {
    struct frame frame;
    struct look look; /* For what is drawn on layer 0, or by block. */
    int frozen_by;    /* Or NO_LAYER. */
    int enclosure;
    double later_copies; /* How often arrays will place it again, at the same size. */
};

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
        mlo_pen_segment(&placing->fit, start, from_above(frame_point(frame, to->at)),
                        round * from->extra);
        return;
    }
    struct point spoke = point_sub(arc.start, arc.centre);
    struct point across = flat_direction(frame, spoke);
    mlo_pen_oval(&placing->fit,
                 (struct oval){point_sub(start, across), across,
                               flat_direction(frame, point_left(spoke)), 0, arc.sweep});
}

static void note_tilt(struct placing *placing, double rise, struct vector at)
{
    if (fabs(rise) > placing->fit.tolerance)
        tally_add(&placing->tilted, from_above(at));
}

static void place_polyline(struct placing *placing, const struct frame *outer,
                           const struct entity *entity, const struct vertex *vertices)
{
    struct frame plane = frame_facing(vertices->at);
    struct frame frame = frame_within(outer, &plane);
    int round =
        mlo_roundness(from_above(frame.x), from_above(frame.y), 1e-9 * vector_norm(frame.x));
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
    mlo_pen_oval(&placing->fit,
                 (struct oval){from_above(centre), from_above(across), from_above(up),
                               vertices[1].extra, vertices[2].extra});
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
        mlo_pen_segment(&placing->fit, from_above(first), from_above(first), 0);
    mlo_arc_fit_finish(fit);
    note_tilt(placing, rise, first);
}

static int sheet_name(struct placing *placing, struct names *names, const char *name)
{
    int number = mlo_names_add(names, name);
    if (number < 0)
        placing->fit.fault = FIT_NO_MEMORY;
    return number;
}

static int sheet_layer(struct placing *placing, int layer)
{
    if (layer == NO_LAYER)
        return NO_LAYER;
    int *number = &placing->sheet_layers[layer];
    if (*number == 0)
        *number = 1 + sheet_name(placing, &placing->sheet->layers,
                                 placing->drawing->layer_names.items[layer]);
    return *number - 1;
}

static int sheet_line_type(struct placing *placing, int type)
{
    int *number = &placing->sheet_line_types[type];
    if (*number == 0)
        *number = 1 + sheet_name(placing, &placing->sheet->linetypes,
                                 placing->drawing->line_type_names.items[type]);
    return *number - 1;
}

static int sheet_colour(struct placing *placing, struct ink ink)
{
    enum { DEFAULT_COLOUR = 7 };
    struct colour colour = mlo_palette_colour(ink.number > 0 ? ink.number : DEFAULT_COLOUR);
    if (ink.exact && (ink.number == 0 || ink.rgb != colour.rgb))
        colour = (struct colour){0, ink.rgb};
    return sheet_name(placing, &placing->sheet->colours, mlo_colour_text(colour).text);
}

static void check_placed(struct placing *placing, const struct entity *entity)
{
    struct failure cause;
    megalo_error error = mlo_pen_fault(&placing->fit, "entity", &cause);
    if (error)
        mlo_tags_fail(&placing->drawing->tags, error,
                      error == MEGALO_ERROR_LIMIT ? entity->line : 0, "%s", cause.text);
}

/* An array of curves that is bound to run out of samples is refused at its first copy. */
static void foresee_copies(struct arc_fit *fit, int64_t samples_before, double later_copies)
{
    double needed = (double)(samples_before - fit->samples_left) * later_copies;
    if (!fit->fault && needed > (double)fit->samples_left)
        fit->fault = FIT_TOO_LONG;
}

static struct look look_of(const struct drawing *drawing, const struct look *insert,
                           const struct entity *entity)
{
    struct look look = {entity->layer == LAYER_ZERO ? insert->layer : entity->layer,
                        entity->line_type, entity->ink};
    if (look.line_type == BY_LAYER)
        look.line_type = drawing->layers[look.layer].line_type;
    if (look.line_type == BY_BLOCK || look.line_type == BY_LAYER)
        look.line_type = look.line_type == BY_BLOCK ? insert->line_type : CONTINUOUS;
    if (look.ink.source == INK_BY_LAYER)
        look.ink = drawing->layers[look.layer].ink;
    if (look.ink.source == INK_BY_BLOCK)
        look.ink = insert->ink;
    return look;
}

static void place_path(struct placing *placing, const struct context *context,
                       const struct entity *entity, struct look look)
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
    const struct drawing *drawing = placing->drawing;
    bool marked = entity->of_hatch && drawing->hatches == HANDLING_MARK;
    struct path label = {.layer = sheet_layer(placing, look.layer),
                         .colour = sheet_colour(placing, look.ink),
                         .linetype = sheet_line_type(placing, look.line_type),
                         .enclosure = context->enclosure,
                         .purpose = marked ? PURPOSE_MARK : PURPOSE_CUT,
                         .closed = entity->closed && mlo_pen_comes_round(&placing->fit),
                         .dashed = drawing->dashed[look.line_type]};
    label.hidden_by =
        sheet_layer(placing, drawing->layers[look.layer].hidden ? look.layer : context->frozen_by);
    mlo_paths_finish(placing->fit.paths, label);
    check_placed(placing, entity);
}

static void place_block(struct placing *placing, const struct context *context, int block);

static void place_copy(struct placing *placing, const struct context *context,
                       const struct entity *insert)
{
    struct arc_fit *fit = &placing->fit;
    struct paths *shapes = fit->paths;
    size_t first = shapes->count;
    place_block(placing, context, insert->name);
    const struct object *clip = mlo_dxf_clip_of(placing->drawing, insert);
    if (clip && shapes->count > first && !placing->drawing->tags.error) {
        const struct vertex *corners = placing->drawing->vertices + clip->first;
        struct paths window = paths_on(shapes->memory);
        fit->paths = &window;
        for (int i = 0; i < clip->count; i++)
            mlo_pen_segment(
                fit, from_above(frame_point(&context->frame, corners[i].at)),
                from_above(frame_point(&context->frame, corners[(i + 1) % clip->count].at)), 0);
        mlo_paths_finish(&window, (struct path){.closed = true, .even_odd = true});
        fit->paths = shapes;
        mlo_clip(fit, first, &window, &placing->clipped);
        mlo_paths_release(&window);
    }
    check_placed(placing, insert);
}

static void place_insert(struct placing *placing, const struct context *outer,
                         const struct entity *insert, struct look look)
{
    const struct drawing *drawing = placing->drawing;
    const struct vertex *given = drawing->vertices + insert->first;
    const struct block *block = &drawing->blocks[insert->name];
    if (!block->defined || block->external) {
        tally_add(&placing->missing[insert->name],
                  from_above(frame_point(&outer->frame, given[3].at)));
        return;
    }
    struct frame frame = {given[0].at, given[1].at, given[2].at, given[3].at};
    struct vector origin = frame_point(&frame, vector_scale(block->base, -1));
    struct context context = {.look = look,
                              .frozen_by = drawing->layers[look.layer].frozen ? look.layer
                                                                              : outer->frozen_by,
                              .enclosure = outer->enclosure};
    /* Layer 0 is where inserts go that belong to no layer in particular. */
    if (look.layer != outer->look.layer)
        context.enclosure = mlo_sheet_enclose(
            placing->sheet, (struct enclosure){sheet_layer(placing, look.layer), outer->enclosure,
                                               .is_insert = true});
    context.later_copies = (outer->later_copies + 1) * insert->rows * insert->columns;
    for (int row = 0; row < insert->rows; row++) {
        for (int column = 0; column < insert->columns && !drawing->tags.error; column++) {
            context.later_copies--;
            frame.origin = vector_step(vector_step(origin, given[4].at, column), given[5].at, row);
            context.frame = frame_within(&outer->frame, &frame);
            place_copy(placing, &context, insert);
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
        struct look look = look_of(drawing, &context->look, entity);
        bool bounded = entity->of_hatch && placing->hatches;
        if (entity->of_hatch && !bounded && entity->shape != SHAPE_OTHER)
            continue;
        if (entity->shape == SHAPE_OTHER)
            tally_add(bounded ? &placing->bounded : &placing->types[entity->name],
                      somewhere_on(drawing, context, entity));
        else if (entity->invisible)
            tally_add(&placing->invisible, somewhere_on(drawing, context, entity));
        else if (entity->shape == SHAPE_INSERT)
            place_insert(placing, context, entity, look);
        else
            place_path(placing, context, entity, look);
    }
}

/* A reason that starts with a semicolon is advice, and comes last. */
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
        mlo_warn(&drawing->notes, kind, tally.first, "%s %d %s entit%s%s; the first is at @%s",
                 deed, tally.count, excerpt.text, ending, *reason == ';' ? "" : reason,
                 *reason == ';' ? reason : "");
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
    for (size_t i = 0; i < drawing->type_names.count; i++) {
        const char *type = drawing->type_names.items[i];
        bool offer =
            strcmp(type, "HATCH") == 0 && drawing->hatches == HANDLING_AUTO && !placing->hatches;
        report(drawing, "skipped", placing->types[i], "left out", type,
               offer ? "; --hatches cut would cut the boundaries" : "");
    }
    if (drawing->hatches == HANDLING_AUTO)
        report(drawing, "assumed", placing->bounded, "took the boundaries of", "HATCH",
               ", as there is nothing else to cut");
    mlo_report_clipped(&drawing->notes, &placing->clipped);
    report(drawing, "skipped", placing->invisible, "left out", "invisible", "");
    report(drawing, "assumed", placing->tilted, "flattened", "sloping", " onto the XY plane");
}

/* A few seconds, and more for a drawing that is large and not just a block repeated. */
static int64_t samples_allowed(const struct drawing *drawing, int block)
{
    double placed = fmin(drawing->blocks[block].bulk.segments, 100000);
    return 10000000 + 200 * ((int64_t)drawing->vertex_count + (int64_t)placed);
}

static void place_all(struct placing *placing, struct arena *arena, int block, double unit)
{
    struct drawing *drawing = placing->drawing;
    megalo_sheet *sheet = placing->sheet;
    placing->fit = (struct arc_fit){.paths = &sheet->input,
                                    .watch = &sheet->watch,
                                    .tolerance = sheet->settings.tolerance,
                                    .samples_left = samples_allowed(drawing, block)};
    placing->sheet_layers = mlo_take(arena, drawing->layer_names.count, sizeof(int));
    placing->sheet_line_types = mlo_take(arena, drawing->line_type_names.count, sizeof(int));
    placing->types = mlo_take(arena, drawing->type_names.count, sizeof(struct tally));
    placing->missing = mlo_take(arena, drawing->block_names.count, sizeof(struct tally));
    const struct context top = {.frame = {{unit, 0, 0}, {0, unit, 0}, {0, 0, unit}, {0, 0, 0}},
                                .look = {.layer = LAYER_ZERO, .line_type = CONTINUOUS},
                                .frozen_by = NO_LAYER,
                                .enclosure = NO_ENCLOSURE};
    if (arena->failed)
        mlo_tags_fail_memory(&drawing->tags);
    else
        place_block(placing, &top, block);
    mlo_arc_fit_release(&placing->fit);
}

/* Whether there are hatches, and the settings leave nothing else to cut from shape `first` on. */
static bool has_only_hatches(struct drawing *drawing, megalo_sheet *sheet, size_t first)
{
    bool hatches = false;
    for (size_t i = 0; i < drawing->entity_count; i++)
        hatches |= drawing->entities[i].of_hatch;
    if (!hatches || drawing->tags.error)
        return false;
    struct selection selection;
    if (!mlo_select(sheet, &selection))
        mlo_tags_fail_memory(&drawing->tags);
    for (size_t i = first; !drawing->tags.error && i < sheet->input.count; i++)
        hatches = hatches && selection.rulings[i].fate != FATE_CUT &&
                  selection.rulings[i].fate != FATE_MARK;
    mlo_arena_release(&selection.arena);
    return hatches && !drawing->tags.error;
}

void mlo_dxf_place(struct drawing *drawing, int block, double unit, megalo_sheet *sheet)
{
    struct arena arena = arena_on(drawing->memory);
    struct placing placing = {drawing, sheet,
                              .hatches = drawing->hatches == HANDLING_CUT ||
                                         drawing->hatches == HANDLING_MARK};
    size_t first = sheet->input.count;
    place_all(&placing, &arena, block, unit);
    if (drawing->hatches == HANDLING_AUTO && has_only_hatches(drawing, sheet, first)) {
        mlo_paths_truncate(&sheet->input, first);
        placing = (struct placing){drawing, sheet, .hatches = true};
        place_all(&placing, &arena, block, unit);
    }
    if (!drawing->tags.error)
        report_all(&placing);
    mlo_arena_release(&arena);
}
