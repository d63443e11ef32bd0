/* Each element that draws, from its attributes to paths on the sheet. */
#include "formats/svg/svg.h"

#include "sheet/colours.h"

/* What percentages are of goes by the viewport. */
typedef void (*trace_fn)(struct tracer *tracer, struct point viewport);

static double length_of(const struct tracer *tracer, const char *name, double whole,
                        double fallback)
{
    return mlo_svg_length_of(tracer->svg, tracer->element, name, whole, fallback);
}

static struct point point_of(const struct tracer *tracer, const char *x, const char *y,
                             struct point viewport)
{
    return (struct point){length_of(tracer, x, viewport.x, 0), length_of(tracer, y, viewport.y, 0)};
}

/* A radius that is not given is as the other. */
static struct point radii_of(const struct tracer *tracer, struct point viewport)
{
    double across = length_of(tracer, "rx", viewport.x, -1);
    double up = length_of(tracer, "ry", viewport.y, -1);
    return (struct point){across < 0 ? fmax(up, 0) : across, up < 0 ? fmax(across, 0) : up};
}

/* What has no size, or less, does not show. */
static bool has_size(const struct tracer *tracer, struct point size)
{
    if (size.x <= 0 || size.y <= 0)
        svg_remark(tracer->svg, REMARK_HIDDEN, tracer->element);
    return size.x > 0 && size.y > 0;
}

static void trace_whole_oval(struct tracer *tracer, struct point viewport, struct point radii)
{
    struct point centre = point_of(tracer, "cx", "cy", viewport);
    if (!has_size(tracer, radii))
        return;
    mlo_trace_move(tracer, (struct point){centre.x + radii.x, centre.y});
    mlo_trace_oval(tracer, (struct oval){centre, {radii.x, 0}, {0, radii.y}, 0, 2 * PI});
    mlo_trace_end(tracer, true);
}

static void trace_circle(struct tracer *tracer, struct point viewport)
{
    double radius = length_of(tracer, "r", point_norm(viewport) / sqrt(2), 0);
    trace_whole_oval(tracer, viewport, (struct point){radius, radius});
}

static void trace_ellipse(struct tracer *tracer, struct point viewport)
{
    trace_whole_oval(tracer, viewport, radii_of(tracer, viewport));
}

static void trace_rectangle(struct tracer *tracer, struct point viewport)
{
    struct point low = point_of(tracer, "x", "y", viewport);
    struct point size = point_of(tracer, "width", "height", viewport);
    struct point radii = radii_of(tracer, viewport);
    if (!has_size(tracer, size))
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
        (corner == 0 ? mlo_trace_move : mlo_trace_line)(tracer, entry);
        if (rounded)
            mlo_trace_oval(
                tracer,
                (struct oval){centre, {radii.x, 0}, {0, radii.y}, PI + corner * PI / 2, PI / 2});
    }
    mlo_trace_end(tracer, true);
}

static void trace_line(struct tracer *tracer, struct point viewport)
{
    mlo_trace_move(tracer, point_of(tracer, "x1", "y1", viewport));
    mlo_trace_line(tracer, point_of(tracer, "x2", "y2", viewport));
    mlo_trace_end(tracer, false);
}

static void trace_points(struct tracer *tracer, struct point viewport)
{
    (void)viewport;
    struct svg *svg = tracer->svg;
    struct snippet rest = mlo_snippet_of(svg_attribute(svg, tracer->element, "points"));
    for (bool first = true; mlo_svg_has_more(&rest) && mlo_svg_spend(svg, tracer->element, 0);
         first = false) {
        const struct snippet pair = rest;
        struct point p = {0, 0};
        if (mlo_svg_take_number(&rest, &p.x) && mlo_svg_take_number(&rest, &p.y))
            (first ? mlo_trace_move : mlo_trace_line)(tracer, p);
        else
            mlo_svg_fail_value(svg, tracer->element, "points", "pairs of numbers", pair);
    }
    mlo_trace_end(tracer, svg_is(svg, tracer->element, "polygon"));
}

static void trace_path(struct tracer *tracer, struct point viewport)
{
    (void)viewport;
    struct snippet data = mlo_snippet_of(svg_attribute(tracer->svg, tracer->element, "d"));
    if (!mlo_snippet_is(data, "none"))
        mlo_trace_path_data(tracer, data);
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
static bool take_look(struct tracer *tracer, const struct style *style, int32_t *paint)
{
    megalo_sheet *sheet = tracer->svg->sheet;
    *paint = mlo_svg_shown_paint(style, STROKE);
    tracer->fills = *paint == PAINT_NONE;
    *paint = tracer->fills ? mlo_svg_shown_paint(style, FILL) : *paint;
    if (*paint == PAINT_NONE)
        return false;
    struct path *label = &tracer->label;
    label->dashed = style->dashed && !tracer->fills;
    label->colour =
        mlo_names_add(&sheet->colours, mlo_colour_text((struct colour){0, *paint}).text);
    label->linetype = mlo_names_add(&sheet->linetypes, label->dashed ? "Dashed" : "Continuous");
    if (label->colour < 0 || label->linetype < 0)
        mlo_svg_fail_memory(tracer->svg);
    return true;
}

/* Programs often lay a white rectangle under the whole page. */
static void judge_place(struct tracer *tracer, size_t first, int32_t paint)
{
    enum { WHITE = 0xFFFFFF };
    struct svg *svg = tracer->svg;
    struct paths *paths = svg->fit.paths;
    if (paths->count == first || paths->failed || svg->page.low.x > svg->page.high.x)
        return;
    struct box box = mlo_box_since(svg->sheet, (size_t)paths->items[first].first);
    if (tracer->fills && paint == WHITE && svg_is(svg, tracer->element, "rect") &&
        box_holds(box_grow(box, svg->fit.tolerance), svg->page)) {
        mlo_paths_truncate(paths, first);
        svg_remark(svg, REMARK_BACKGROUND, tracer->element);
    } else if (!box_meets(box_grow(box, svg->fit.tolerance), svg->page) &&
               tracer->label.hidden_by == NO_LAYER) {
        svg_remark(svg, REMARK_OFF_PAGE, tracer->element);
    }
}

void mlo_svg_place_shape(struct svg *svg, const struct context *context,
                         const struct element *element)
{
    struct tracer tracer = {svg, element, &context->matrix, context->label, .fills = true};
    size_t first = svg->fit.paths->count;
    int32_t paint = PAINT_NONE;
    if (context->in_clip) {
        /* Its subpaths are one window, whatever their paint. */
        tracer.label.order = (int)first;
        tracer.label.even_odd = context->style.even_odd_clip;
        if (!context->style.invisible)
            tracing_of(svg, element)(&tracer, context->viewport);
    } else if (take_look(&tracer, &context->style, &paint)) {
        tracing_of(svg, element)(&tracer, context->viewport);
        judge_place(&tracer, first, paint);
    } else {
        svg_remark(svg, REMARK_HIDDEN, element);
    }
}
