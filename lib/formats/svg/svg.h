/* An SVG file while its elements are put on a sheet. */
#ifndef MLO_FORMATS_SVG_SVG_H
#define MLO_FORMATS_SVG_SVG_H

#include "formats/drawing/clip.h"
#include "formats/drawing/code_pages.h"
#include "formats/drawing/pen.h"
#include "formats/drawing/reader.h"
#include "formats/svg/values.h"

/* Those that bear on what is cut. */
enum property {
    FILL,
    STROKE,
    COLOR,
    FILL_OPACITY,
    STROKE_OPACITY,
    STROKE_DASHARRAY,
    VISIBILITY,
    CLIP_RULE,
    DISPLAY,
    OPACITY,
    CLIP_PATH,
    MASK,
    TRANSFORM,
    TRANSFORM_ORIGIN,
    TRANSFORM_BOX,
    PROPERTY_COUNT
};

/* What attributes, the style sheet and `style` give one element. */
struct declared {
    struct snippet values[PROPERTY_COUNT];
    int64_t ranks[PROPERTY_COUNT]; /* The highest wins, and among equals the last. */
};

/* What an element hands down. */
struct style {
    int32_t fill, stroke, colour; /* Paints. */
    bool clear_fill, clear_stroke, dashed, invisible, even_odd_clip;
};

struct style_rule {
    struct snippet selector, declarations;
    int64_t rank;
    int next; /* With the same key, or -1. */
};

/* Rules are found by a key: one id, class or type that their selector asks of the element. */
struct style_sheet {
    struct names keys;
    int *first; /* By key. */
    struct style_rule *rules;
    size_t count, capacity, key_capacity;
};

/* What is counted and reported, with the line of the first. */
enum remark {
    REMARK_TEXT,
    REMARK_IMAGE,
    REMARK_FOREIGN,
    REMARK_HIDDEN,
    REMARK_BACKGROUND,
    REMARK_OUTSIDE_FILE,
    REMARK_MISSING,
    REMARK_MASK,
    REMARK_OFF_PAGE,
    REMARK_ENTITY,
    REMARK_COUNT
};

struct svg {
    megalo_sheet *sheet;
    struct document document;
    struct style_sheet style_sheet;
    struct names ids;
    int *element_with_id; /* By the number of the id. */
    bool *entered;        /* By element: it is being placed. */
    bool has_layers;      /* Of Inkscape. */
    struct code_page code_page;
    struct box page; /* In millimetres. Empty if the file gives no size. */
    struct arc_fit fit;
    struct warnings notes;
    struct clipped clipped;
    struct {
        int count, line;
    } remarks[REMARK_COUNT];
    int64_t work_left; /* In bytes of text to look at, as copies read theirs again. */
    int copies;
    size_t most_segments;
    megalo_error error; /* The first sticks. */
};

/* What an element takes from those that lead to it. */
struct lineage {
    struct svg_matrix matrix; /* To millimetres on the sheet. */
    struct point viewport;    /* What percentages are of. */
    struct style style;
    struct path label; /* Its layer, and what encloses and hides it. */
    int depth;
    bool in_layer, in_copy;
    bool in_clip; /* It makes a window, and no cut. */
};

static inline const char *svg_attribute(const struct svg *svg, const struct element *element,
                                        const char *name)
{
    return mlo_xml_attribute(&svg->document, element, name);
}

static inline bool svg_is(const struct svg *svg, const struct element *element, const char *name)
{
    return mlo_xml_is(&svg->document, element, name);
}

static inline void svg_remark(struct svg *svg, enum remark remark, const struct element *element)
{
    if (svg->remarks[remark].count++ == 0)
        svg->remarks[remark].line = element->line;
}

/* --- read.c */

void mlo_svg_fail(struct svg *svg, megalo_error error, const struct element *element,
                  const char *format, ...) PRINTF_LIKE(4, 5);
void mlo_svg_fail_memory(struct svg *svg);
void mlo_svg_fail_value(struct svg *svg, const struct element *element, const char *name,
                        const char *wanted, struct snippet found);

/* Counts work and looks for faults. False after any error. */
bool mlo_svg_spend(struct svg *svg, const struct element *element, size_t bytes);

/* A length in the element's own units; `fallback` if it is not given. */
double mlo_svg_length_of(struct svg *svg, const struct element *element, const char *name,
                         double whole, double fallback);

/* False if the element has none. */
bool mlo_svg_view_box(struct svg *svg, const struct element *element, struct box *view);

/* --- style_sheet.c */

void mlo_svg_parse_style_sheet(struct svg *svg);
void mlo_svg_release_style_sheet(struct svg *svg);
void mlo_svg_apply_rules(struct svg *svg, const struct element *element, struct declared *declared);

/* --- style.c */

/* Takes in "name: value; ...", and says whether any of it bears on what is cut. */
bool mlo_svg_declare(struct declared *declared, struct snippet declarations, int64_t rank);
void mlo_svg_find_declared(struct svg *svg, const struct element *element,
                           struct declared *declared);
void mlo_svg_inherit(struct style *style, const struct declared *declared);

/* By `display` or `opacity`, with all that is in it. */
bool mlo_svg_is_hidden(const struct declared *declared);

/* The colour that a stroke or a fill shows in, or PAINT_NONE. */
int32_t mlo_svg_shown_paint(const struct style *style, enum property which);

/* --- path_data.c */

/* Draws the subpaths of one element, from its own coordinates onto the sheet. */
struct subpaths {
    struct svg *svg;
    const struct element *element;
    const struct svg_matrix *matrix;
    struct path label;
    bool fills; /* It shows only as an area, so every subpath is closed. */
    struct point start, at;
    int lines, curves; /* In the subpath so far. */
};

void mlo_trace_move(struct subpaths *subpaths, struct point to);
void mlo_trace_line(struct subpaths *subpaths, struct point to);

/* An arc of an ellipse, which starts where the last step ended. */
void mlo_trace_oval(struct subpaths *subpaths, struct oval oval);
void mlo_trace_end(struct subpaths *subpaths, bool closed);
void mlo_trace_path_data(struct subpaths *subpaths, struct snippet data);

/* --- shapes.c and walk.c */

bool mlo_svg_is_shape(const struct svg *svg, const struct element *element);
void mlo_svg_place_shape(struct svg *svg, const struct lineage *lineage,
                         const struct element *element);

/* Places the root, given its viewport and its matrix. */
void mlo_svg_place_root(struct svg *svg, struct lineage lineage);

#endif
