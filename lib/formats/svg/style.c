/* The properties of an element, from its attributes, the style sheet and its own style. */
#include "formats/svg/svg.h"

#include <string.h>

static const char *const property_names[PROPERTY_COUNT] = {
    "fill",           "stroke",           "color",        "fill-opacity",
    "stroke-opacity", "stroke-dasharray", "visibility",   "clip-rule",
    "display",        "opacity",          "clip-path",    "mask",
    "transform",      "transform-origin", "transform-box"};

/* Attributes have the rank 0, and the rules of the style sheet come between. */
#define RANK_OF_OWN_STYLE ((int64_t)1 << 60)
#define RANK_OF_IMPORTANCE ((int64_t)1 << 61)

static bool declare(struct declared *declared, struct snippet name, struct snippet value,
                    int64_t rank)
{
    for (int i = 0; i < PROPERTY_COUNT && name.size > 0; i++) {
        if (lower_ascii(*name.text) != *property_names[i] ||
            !mlo_name_is(name.text, name.size, property_names[i]))
            continue;
        if (rank >= declared->ranks[i] && value.size > 0) {
            declared->values[i] = value;
            declared->ranks[i] = rank;
        }
        return true;
    }
    return false;
}

bool mlo_svg_declare(struct declared *declared, struct snippet declarations, int64_t rank)
{
    bool bears = false;
    while (declarations.size > 0) {
        struct snippet rest = mlo_snippet_take_until(&declarations, ';');
        struct snippet name = mlo_snippet_take_until(&rest, ':');
        struct snippet value = mlo_snippet_take_until(&rest, '!');
        bears |= declare(declared, name, value, rank + (rest.size > 0 ? RANK_OF_IMPORTANCE : 0));
    }
    return bears;
}

void mlo_svg_find_declared(struct svg *svg, const struct element *element,
                           struct declared *declared)
{
    /* What looking up an attribute by its name costs, a dozen times over. */
    enum { BYTES_PER_ATTRIBUTE = 32 };
    memset(declared, 0, sizeof *declared);
    size_t bytes = BYTES_PER_ATTRIBUTE + element->name.size;
    for (int i = 0; i < element->attribute_count; i++) {
        const struct attribute *attribute = &svg->document.attributes[element->first_attribute + i];
        struct snippet value = mlo_snippet_of(attribute->value);
        bytes += BYTES_PER_ATTRIBUTE + attribute->name.size + value.size;
        bool style = mlo_snippet_is(attribute->name, "style");
        bool bears = style ? mlo_svg_declare(declared, value, RANK_OF_OWN_STYLE) || value.size > 0
                           : declare(declared, attribute->name, mlo_snippet_trimmed(value), 0);
        if (bears && *mlo_snippet_trimmed(value).text == '&')
            svg_remark(svg, REMARK_ENTITY, element);
    }
    if (mlo_svg_spend(svg, element, bytes))
        mlo_svg_apply_rules(svg, element, declared);
}

static bool says(const struct declared *declared, enum property property, const char *word)
{
    struct snippet value = declared->values[property];
    return value.size > 0 && mlo_name_is(value.text, value.size, word);
}

static void inherit_paint(int32_t *paint, struct snippet value)
{
    int32_t own = mlo_svg_paint(value);
    *paint = own == PAINT_UNKNOWN ? *paint : own;
}

static void inherit_clearness(bool *clear, struct snippet value)
{
    double opacity = 1;
    if (mlo_svg_take_number(&value, &opacity))
        *clear = opacity <= 0;
}

/* Lengths of dashes and gaps, in turn. A list of odd length is used twice. */
static bool has_gaps(struct snippet value)
{
    bool gaps = false;
    bool any = false;
    int count = 0;
    for (double length = 0; mlo_svg_take_number(&value, &length); count++) {
        gaps |= count % 2 == 1 && length > 0;
        any |= length > 0;
        while (value.size > 0 && *value.text != ' ' && *value.text != ',')
            snippet_drop(&value, 1);
    }
    return gaps || (any && count % 2 == 1);
}

void mlo_svg_inherit(struct style *style, const struct declared *declared)
{
    const struct snippet *values = declared->values;
    inherit_paint(&style->fill, values[FILL]);
    inherit_paint(&style->stroke, values[STROKE]);
    if (!says(declared, COLOR, "currentColor"))
        inherit_paint(&style->colour, values[COLOR]);
    inherit_clearness(&style->clear_fill, values[FILL_OPACITY]);
    inherit_clearness(&style->clear_stroke, values[STROKE_OPACITY]);
    if (values[STROKE_DASHARRAY].size > 0 && !says(declared, STROKE_DASHARRAY, "inherit"))
        style->dashed = has_gaps(values[STROKE_DASHARRAY]);
    style->invisible = says(declared, VISIBILITY, "hidden") ||
                       says(declared, VISIBILITY, "collapse") ||
                       (style->invisible && !says(declared, VISIBILITY, "visible"));
    style->even_odd_clip = says(declared, CLIP_RULE, "evenodd") ||
                           (style->even_odd_clip && !says(declared, CLIP_RULE, "nonzero"));
}

bool mlo_svg_is_hidden(const struct declared *declared)
{
    bool clear = false;
    inherit_clearness(&clear, declared->values[OPACITY]);
    return clear || says(declared, DISPLAY, "none");
}

int32_t mlo_svg_shown_paint(const struct style *style, enum property which)
{
    int32_t paint = which == FILL ? style->fill : style->stroke;
    if (style->invisible || (which == FILL ? style->clear_fill : style->clear_stroke))
        return PAINT_NONE;
    return paint == PAINT_CURRENT_COLOUR ? style->colour : paint;
}
