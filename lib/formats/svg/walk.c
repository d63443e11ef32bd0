/* Goes through the elements that show, with the groups, copies and clips that lead to each. */
#include "formats/svg/svg.h"

#include "base/text.h"

#include <string.h>

static void place(struct svg *svg, const struct lineage *outer, const struct element *element,
                  const struct element *user);

static void place_children(struct svg *svg, const struct lineage *lineage,
                           const struct element *parent)
{
    bool one = svg_is(svg, parent, "switch");
    for (int i = parent->first_child; i != NO_ELEMENT && !svg->error;
         i = svg->document.elements[i].next) {
        const struct element *child = &svg->document.elements[i];
        bool passed_over = one && (svg_attribute(svg, child, "requiredExtensions") ||
                                   svg_is(svg, child, "foreignObject") ||
                                   svg_is(svg, child, "title") || svg_is(svg, child, "desc"));
        if (!mlo_svg_spend(svg, child, 16 + (size_t)child->attribute_count) || passed_over)
            continue;
        place(svg, lineage, child, NULL);
        if (one)
            return;
    }
}

/* The element that "#id" names. Else NULL, with a remark. */
static const struct element *referred_to(struct svg *svg, const struct element *from,
                                         struct snippet reference)
{
    bool local = reference.size > 0 && *reference.text == '#';
    int id = local ? mlo_names_find(&svg->ids, reference.text + 1, reference.size - 1) : -1;
    if (id < 0) {
        svg_remark(svg, local || reference.size == 0 ? REMARK_MISSING : REMARK_OUTSIDE_FILE, from);
        return NULL;
    }
    if (svg->entered[svg->element_with_id[id]])
        mlo_svg_fail(svg, MEGALO_ERROR_FORMAT, from, "\"%s\" is used inside itself",
                     mlo_excerpt(reference.text, reference.size).text);
    else if (++svg->copies > COPY_LIMIT + (int)svg->document.element_count)
        mlo_svg_fail(svg, MEGALO_ERROR_LIMIT, from, "references make more than %d copies",
                     COPY_LIMIT);
    return svg->error ? NULL : &svg->document.elements[svg->element_with_id[id]];
}

static void move_by_x_and_y(struct svg *svg, struct lineage *lineage, const struct element *element)
{
    struct point by = {mlo_svg_length_of(svg, element, "x", lineage->viewport.x, 0),
                       mlo_svg_length_of(svg, element, "y", lineage->viewport.y, 0)};
    lineage->matrix = matrix_within(&lineage->matrix, matrix_moving(by));
}

static void place_copy(struct svg *svg, struct lineage *lineage, const struct element *use)
{
    const char *href = svg_attribute(svg, use, "href");
    href = href ? href : svg_attribute(svg, use, ":href");
    const struct element *original =
        referred_to(svg, use, mlo_snippet_trimmed(mlo_snippet_of(href)));
    lineage->in_copy = true;
    if (original)
        place(svg, lineage, original, use);
}

/* For a symbol or an inner svg. The element that uses it, if any, may give the size. */
static void enter_viewport(struct svg *svg, struct lineage *lineage, const struct element *element,
                           const struct element *user)
{
    struct point outer = lineage->viewport;
    struct point size = {mlo_svg_length_of(svg, element, "width", outer.x, outer.x),
                         mlo_svg_length_of(svg, element, "height", outer.y, outer.y)};
    if (user)
        size = (struct point){mlo_svg_length_of(svg, user, "width", outer.x, size.x),
                              mlo_svg_length_of(svg, user, "height", outer.y, size.y)};
    move_by_x_and_y(svg, lineage, element);
    lineage->viewport = size;
    struct box view;
    if (mlo_svg_view_box(svg, element, &view)) {
        const char *aspect = svg_attribute(svg, element, "preserveAspectRatio");
        lineage->matrix = matrix_within(&lineage->matrix, mlo_svg_fit_view(view, size, aspect));
        lineage->viewport = point_sub(view.high, view.low);
    }
}

/* The point that a transform turns about, if that does not depend on the size of the shape. */
static bool find_origin(const struct declared *declared, struct point viewport,
                        struct point *origin)
{
    struct snippet rest = declared->values[TRANSFORM_ORIGIN];
    struct snippet box = declared->values[TRANSFORM_BOX];
    *origin = (struct point){0, 0};
    if (box.size > 0 && !mlo_snippet_is(box, "view-box"))
        return false;
    for (int axis = 0; axis < 2 && declared->values[TRANSFORM_ORIGIN].size > 0; axis++) {
        struct snippet word =
            mlo_svg_has_more(&rest) ? mlo_snippet_take_until(&rest, ' ') : mlo_snippet_of("50%");
        word = mlo_snippet_is(word, "center") ? mlo_snippet_of("50%") : word;
        if (!mlo_svg_length(word, axis ? viewport.y : viewport.x, axis ? &origin->y : &origin->x))
            return false;
    }
    return true;
}

static void apply_transform(struct svg *svg, struct lineage *lineage, const struct element *element,
                            const struct declared *declared)
{
    struct snippet value = declared->values[TRANSFORM];
    struct svg_matrix matrix;
    struct point origin;
    if (value.size == 0)
        return;
    if (!mlo_svg_transform(value, &matrix)) {
        mlo_svg_fail_value(svg, element, "transform", "steps such as translate(5, 2)", value);
    } else if (!find_origin(declared, lineage->viewport, &origin)) {
        mlo_svg_fail(svg, MEGALO_ERROR_FORMAT, element,
                     "transform-origin is read only as two lengths in the view box; apply the "
                     "transform in the drawing program");
    } else {
        matrix.origin =
            point_add(matrix.origin, point_sub(origin, matrix_direction(&matrix, origin)));
        lineage->matrix = matrix_within(&lineage->matrix, matrix);
    }
}

/* Such as "g1234", which Inkscape gives to any group. */
static bool is_made_up(const char *id)
{
    return *id == 'g' && strspn(id + 1, "0123456789-") == strlen(id + 1);
}

/* A layer of Inkscape; in a file that has none, an outermost group with a name. Else NULL. */
static const char *layer_name_of(const struct svg *svg, const struct lineage *outer,
                                 const struct element *element)
{
    const char *mode = svg_attribute(svg, element, ":groupmode");
    bool layer = mode && strcmp(mode, "layer") == 0;
    if (!svg_is(svg, element, "g") || outer->in_copy || outer->in_clip ||
        (!layer && (svg->has_layers || outer->in_layer)))
        return NULL;
    static const char *const sources[] = {":label", "data-name", "id"};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        const char *name = svg_attribute(svg, element, sources[i]);
        if (name && *name && (layer || !is_made_up(name)))
            return name;
    }
    return NULL;
}

static void enter_layer(struct svg *svg, struct lineage *lineage, const struct element *element,
                        const char *name, bool hidden)
{
    megalo_sheet *sheet = svg->sheet;
    struct path *label = &lineage->label;
    if (strlen(name) > NAME_LIMIT) {
        mlo_svg_fail(svg, MEGALO_ERROR_LIMIT, element, "a name is longer than %d bytes",
                     NAME_LIMIT);
        return;
    }
    if (lineage->in_layer)
        label->enclosure = mlo_sheet_enclose(
            sheet, (struct enclosure){label->layer, label->enclosure, .is_insert = false});
    struct buffer text = buffer_on(&sheet->memory);
    if (!mlo_decode_name(svg->code_page, name, strlen(name), &text))
        mlo_warn(&svg->notes, "encoding", NOWHERE,
                 "line %d: a layer's name is shown by its bytes; save as UTF-8 to have it read",
                 element->line);
    label->layer = text.failed ? -1 : mlo_names_add(&sheet->layers, buffer_string(&text));
    mlo_buffer_release(&text);
    if (label->layer < 0)
        mlo_svg_fail_memory(svg);
    label->hidden_by = hidden ? label->layer : label->hidden_by;
    lineage->in_layer = true;
}

/* Clips the paths from `first` on by the shapes of a clipPath, seen as from the element itself. */
static void apply_clip(struct svg *svg, struct lineage *lineage, const struct element *element,
                       struct snippet reference, size_t first)
{
    const struct element *clip = referred_to(svg, element, reference);
    const char *units = clip ? svg_attribute(svg, clip, "clipPathUnits") : NULL;
    if (!clip || !svg_is(svg, clip, "clipPath"))
        return;
    if (lineage->in_clip || (units && strcmp(units, "userSpaceOnUse") != 0)) {
        svg_remark(svg, REMARK_MASK, element);
        return;
    }
    struct paths *shapes = svg->fit.paths;
    struct paths windows = paths_on(shapes->memory);
    lineage->in_clip = true;
    lineage->style.invisible = false;
    svg->fit.paths = &windows;
    place(svg, lineage, clip, element);
    svg->fit.paths = shapes;
    if (!svg->error)
        mlo_clip(&svg->fit, first, &windows, &svg->clipped);
    mlo_paths_release(&windows);
}

/* REMARK_COUNT for an element that is not reported. */
static enum remark remark_on(const struct svg *svg, const struct element *element)
{
    return svg_is(svg, element, "text") || svg_is(svg, element, "flowRoot") ? REMARK_TEXT
           : svg_is(svg, element, "image")                                  ? REMARK_IMAGE
           : svg_is(svg, element, "foreignObject")                          ? REMARK_FOREIGN
                                                                            : REMARK_COUNT;
}

/* A symbol or a clipPath shows only where another element, the `user`, refers to it. */
static bool draws(const struct svg *svg, const struct lineage *outer, const struct element *element,
                  const struct element *user)
{
    static const char *const holders[] = {"g", "use", "svg", "a", "switch"};
    for (size_t i = 0; i < COUNT_OF(holders); i++)
        if (svg_is(svg, element, holders[i]))
            return true;
    return mlo_svg_is_shape(svg, element) || (user && svg_is(svg, element, "symbol")) ||
           (user && outer->in_clip && svg_is(svg, element, "clipPath"));
}

/* What is left to do for an element once its properties are read. */
struct entry {
    bool shows;
    struct snippet clip;
};

/* Apart from place(), so that the properties are not on the stack at every depth. */
static struct entry enter(struct svg *svg, struct lineage *lineage, const struct element *element)
{
    struct declared declared;
    mlo_svg_find_declared(svg, element, &declared);
    const char *layer = layer_name_of(svg, lineage, element);
    bool hidden = mlo_svg_is_hidden(&declared);
    if (layer) {
        enter_layer(svg, lineage, element, layer, hidden);
    } else if (hidden) {
        svg_remark(svg, REMARK_HIDDEN, element);
        return (struct entry){false, {NULL, 0}};
    }
    if (mlo_svg_url(declared.values[MASK]).text)
        svg_remark(svg, REMARK_MASK, element);
    mlo_svg_inherit(&lineage->style, &declared);
    apply_transform(svg, lineage, element, &declared);
    if (svg_is(svg, element, "use"))
        move_by_x_and_y(svg, lineage, element);
    return (struct entry){!svg->error, mlo_svg_url(declared.values[CLIP_PATH])};
}

static void place_content(struct svg *svg, struct lineage lineage, const struct element *element,
                          const struct element *user)
{
    if (element != svg->document.elements &&
        (svg_is(svg, element, "svg") || svg_is(svg, element, "symbol")))
        enter_viewport(svg, &lineage, element, user);
    if (mlo_svg_is_shape(svg, element))
        mlo_svg_place_shape(svg, &lineage, element);
    else if (svg_is(svg, element, "use"))
        place_copy(svg, &lineage, element);
    else
        place_children(svg, &lineage, element);
}

/* Recurses no deeper than the limit on nesting. */
static void place(struct svg *svg, const struct lineage *outer, const struct element *element,
                  const struct element *user)
{
    if (!draws(svg, outer, element, user)) {
        if (remark_on(svg, element) != REMARK_COUNT)
            svg_remark(svg, remark_on(svg, element), element);
        return;
    }
    struct lineage lineage = *outer;
    if (lineage.depth++ > NESTING_LIMIT)
        mlo_svg_fail(svg, MEGALO_ERROR_LIMIT, element,
                     "elements and their copies are nested more than %d deep", NESTING_LIMIT);
    struct entry entry = enter(svg, &lineage, element);
    if (!entry.shows)
        return;
    size_t first = svg->fit.paths->count;
    bool *entered = &svg->entered[element - svg->document.elements];
    *entered = true;
    place_content(svg, lineage, element, user);
    *entered = false;
    if (entry.clip.text && svg->fit.paths->count > first && mlo_svg_spend(svg, element, 0))
        apply_clip(svg, &lineage, element, entry.clip, first);
    mlo_svg_spend(svg, element, 0);
}

void mlo_svg_place_root(struct svg *svg, struct lineage lineage)
{
    lineage.style = (struct style){.stroke = PAINT_NONE};
    lineage.label = (struct path){.layer = mlo_names_add(&svg->sheet->layers, "0"),
                                  .enclosure = NO_ENCLOSURE,
                                  .hidden_by = NO_LAYER};
    if (lineage.label.layer < 0)
        mlo_svg_fail_memory(svg);
    else
        place(svg, &lineage, svg->document.elements, NULL);
}
