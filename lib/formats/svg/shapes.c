/* Each element that draws, from its attributes to paths on the sheet. */
#include "formats/svg/svg.h"

#include "sheet/colours.h"

/* What percentages are of goes by the viewport. */
typedef void (*trace_fn)(struct subpaths *subpaths, struct point viewport);

static double length_of(const struct subpaths *subpaths, const char *name, double whole,
                        double fallback)
{
    return mlo_svg_length_of(subpaths->svg, subpaths->element, name, whole, fallback);
}

static struct point point_of(const struct subpaths *subpaths, const char *x, const char *y,
                             struct point viewport)
{
    return (struct point){length_of(subpaths, x, viewport.x, 0),
                          length_of(subpaths, y, viewport.y, 0)};
}

/* A radius that is not given is as the other. */
static struct point radii_of(const struct subpaths *subpaths, struct point viewport)
{
    double across = length_of(subpaths, "rx", viewport.x, -1);
    double up = length_of(subpaths, "ry", viewport.y, -1);
    return (struct point){across < 0 ? fmax(up, 0) : across, up < 0 ? fmax(across, 0) : up};
}

/* What has no size, or less, does not show. */
static bool has_size(const struct subpaths *subpaths, struct point size)
{
    if (size.x <= 0 || size.y <= 0)
        svg_remark(subpaths->svg, REMARK_HIDDEN, subpaths->element);
    return size.x > 0 && size.y > 0;
}

static void trace_whole_oval(struct subpaths *subpaths, struct point viewport, struct point radii)
{
    struct point centre = point_of(subpaths, "cx", "cy", viewport);
    if (!has_size(subpaths, radii))
        return;
    mlo_trace_move(subpaths, (struct point){centre.x + radii.x, centre.y});
    mlo_trace_oval(subpaths, (struct oval){centre, {radii.x, 0}, {0, radii.y}, 0, 2 * PI});
    mlo_trace_end(subpaths, true);
}

static void trace_circle(struct subpaths *subpaths, struct point viewport)
{
    double radius = length_of(subpaths, "r", point_norm(viewport) / sqrt(2), 0);
    trace_whole_oval(subpaths, viewport, (struct point){radius, radius});
}

static void trace_ellipse(struct subpaths *subpaths, struct point viewport)
{
    trace_whole_oval(subpaths, viewport, radii_of(subpaths, viewport));
}

static void trace_rectangle(struct subpaths *subpaths, struct point viewport)
{
    struct point low = point_of(subpaths, "x", "y", viewport);
    struct point size = point_of(subpaths, "width", "height", viewport);
    struct point radii = radii_of(subpaths, viewport);
    if (!has_size(subpaths, size))
        return;
    bool rounded = radii.x > 0 && radii.y > 0;
    radii =
        point_scale((struct point){fmin(radii.x, size.x / 2), fmin(radii.y, size.y / 2)}, rounded);
    for (int corner = 0; corner < 4; corner++) {
        /* From the one at the lowest x and y, which is entered heading for lower y. */
        bool right = corner == 1 || corner == 2;
        bool far = corner >= 2;
        struct point centre = {low.x + (right ? size.x - radii.x : radii.x),
                               low.y + (far ? size.y - radii.y : radii.y)};
        struct point entry = corner % 2 ? (struct point){centre.x, low.y + far * size.y}
                                        : (struct point){low.x + right * size.x, centre.y};
        (corner == 0 ? mlo_trace_move : mlo_trace_line)(subpaths, entry);
        if (rounded)
            mlo_trace_oval(
                subpaths,
                (struct oval){centre, {radii.x, 0}, {0, radii.y}, PI + corner * PI / 2, PI / 2});
    }
    mlo_trace_end(subpaths, true);
}

static void trace_line(struct subpaths *subpaths, struct point viewport)
{
    mlo_trace_move(subpaths, point_of(subpaths, "x1", "y1", viewport));
    mlo_trace_line(subpaths, point_of(subpaths, "x2", "y2", viewport));
    mlo_trace_end(subpaths, false);
}

static void trace_points(struct subpaths *subpaths, struct point viewport)
{
    (void)viewport;
    struct svg *svg = subpaths->svg;
    struct snippet rest = mlo_snippet_of(svg_attribute(svg, subpaths->element, "points"));
    for (bool first = true; mlo_svg_has_more(&rest) && mlo_svg_spend(svg, subpaths->element, 0);
         first = false) {
        const struct snippet pair = rest;
        struct point p = {0, 0};
        if (mlo_svg_take_number(&rest, &p.x) && mlo_svg_take_number(&rest, &p.y))
            (first ? mlo_trace_move : mlo_trace_line)(subpaths, p);
        else
            mlo_svg_fail_value(svg, subpaths->element, "points", "pairs of numbers", pair);
    }
    mlo_trace_end(subpaths, svg_is(svg, subpaths->element, "polygon"));
}

static void trace_path(struct subpaths *subpaths, struct point viewport)
{
    (void)viewport;
    struct snippet data = mlo_snippet_of(svg_attribute(subpaths->svg, subpaths->element, "d"));
    if (!mlo_snippet_is(data, "none"))
        mlo_trace_path_data(subpaths, data);
}

static trace_fn tracing_of(const struct svg *svg, const struct element *element)
{
    static const struct {
        const char *name;
        trace_fn trace;
    } shapes[] = {{"path", trace_path},       {"rect", trace_rectangle}, {"circle", trace_circle},
                  {"ellipse", trace_ellipse}, {"line", trace_line},      {"polyline", trace_points},
                  {"polygon", trace_points}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        if (svg_is(svg, element, shapes[i].name))
            return shapes[i].trace;
    return NULL;
}

bool mlo_svg_is_shape(const struct svg *svg, const struct element *element)
{
    return tracing_of(svg, element) != NULL;
}

/* False if it does not show. */
static bool take_look(struct subpaths *subpaths, const struct style *style, int32_t *paint)
{
    megalo_sheet *sheet = subpaths->svg->sheet;
    *paint = mlo_svg_shown_paint(style, STROKE);
    subpaths->fills = *paint == PAINT_NONE;
    *paint = subpaths->fills ? mlo_svg_shown_paint(style, FILL) : *paint;
    if (*paint == PAINT_NONE)
        return false;
    struct path *label = &subpaths->label;
    label->dashed = style->dashed && !subpaths->fills;
    label->colour =
        mlo_names_add(&sheet->colours, mlo_colour_text((struct colour){0, *paint}).text);
    label->linetype = mlo_names_add(&sheet->linetypes, label->dashed ? "Dashed" : "Continuous");
    if (label->colour < 0 || label->linetype < 0)
        mlo_svg_fail_memory(subpaths->svg);
    return true;
}

/* Programs often lay a white rectangle under the whole page. */
static void judge_place(struct subpaths *subpaths, size_t first, int32_t paint)
{
    enum { WHITE = 0xFFFFFF };
    struct svg *svg = subpaths->svg;
    struct paths *paths = svg->fit.paths;
    if (paths->count == first || paths->failed || svg->page.low.x > svg->page.high.x)
        return;
    struct box box = mlo_box_since(svg->sheet, (size_t)paths->items[first].first);
    if (subpaths->fills && paint == WHITE && svg_is(svg, subpaths->element, "rect") &&
        box_holds(box_grow(box, svg->fit.tolerance), svg->page)) {
        mlo_paths_truncate(paths, first);
        svg_remark(svg, REMARK_BACKGROUND, subpaths->element);
    } else if (!box_meets(box_grow(box, svg->fit.tolerance), svg->page) &&
               subpaths->label.hidden_by == NO_LAYER) {
        svg_remark(svg, REMARK_OFF_PAGE, subpaths->element);
    }
}

void mlo_svg_place_shape(struct svg *svg, const struct lineage *lineage,
                         const struct element *element)
{
    struct subpaths subpaths = {svg, element, &lineage->matrix, lineage->label, .fills = true};
    size_t first = svg->fit.paths->count;
    int32_t paint = PAINT_NONE;
    if (lineage->in_clip) {
        /* Its subpaths are one window, whatever their paint. */
        subpaths.label.order = (int)first;
        subpaths.label.even_odd = lineage->style.even_odd_clip;
        if (!lineage->style.invisible)
            tracing_of(svg, element)(&subpaths, lineage->viewport);
    } else if (take_look(&subpaths, &lineage->style, &paint)) {
        tracing_of(svg, element)(&subpaths, lineage->viewport);
        judge_place(&subpaths, first, paint);
    } else {
        svg_remark(svg, REMARK_HIDDEN, element);
    }
}
