/* A picture of a plan. Its colours can be told apart with any common colour blindness. */
#include "formats/output/svg.h"

#include "base/sort.h"

#define STOCK_STYLE "fill=\"#f1f0ec\" stroke=\"#a8a59c\""
#define PART_STYLE "fill=\"#cfdce8\""
#define HOLE_STYLE "fill=\"#ffffff\""
#define CUT_STYLE "fill=\"none\" stroke=\"#34495e\""
#define MARK_STYLE "fill=\"none\" stroke=\"#009e73\""
#define LEAD_STYLE "fill=\"none\" stroke=\"#d55e00\""
#define PIERCE_STYLE "fill=\"#d55e00\""
#define TRAVEL_STYLE "fill=\"none\" stroke=\"#0072b2\""
#define START_STYLE "fill=\"#0072b2\""
#define BREACH_STYLE "fill=\"#e6007e\" fill-opacity=\"0.2\" stroke=\"#e6007e\""

enum { WIDTH = 1200, TALLEST = 1200, MARGIN = 24, LEGEND_HEIGHT = 64 };

static void add_string(const struct picture *picture, const char *text)
{
    mlo_buffer_add_string(picture->out, text);
}

static void add_point(const struct picture *picture, const char *command, struct point p)
{
    add_string(picture, command);
    add_string(picture, picture_number(p.x).text);
    add_string(picture, " ");
    add_string(picture, picture_number(p.y).text);
}

static void add_segment(const struct picture *picture, const struct segment *segment, bool first)
{
    if (first)
        add_point(picture, "M", picture_place(picture, segment->start));
    double radius = segment->radius * picture->scale;
    bool curved = radius * segment->sweep * segment->sweep / 8 > 0.01;
    /* A viewer finds the centre from the ends, which is ill-conditioned near a half circle. */
    int pieces = curved && fabs(segment->sweep) > 2 ? 2 : 1;
    for (int i = 1; i <= pieces; i++) {
        if (curved)
            add_point(picture, "A", (struct point){radius, radius});
        add_point(picture,
                  !curved              ? "L"
                  : segment->sweep > 0 ? " 0 0 0 "
                                       : " 0 0 1 ",
                  picture_place(picture, mlo_segment_at(segment, (double)i / pieces)));
    }
}

static void add_escaped(const struct picture *picture, const char *text)
{
    while (*text) {
        const char *start = text;
        uint32_t c = mlo_take_character(&text);
        if (c < ' ' || (c >= 0xFFFD && c <= 0xFFFF))
            add_string(picture, "&#xFFFD;");
        else if (c == '<' || c == '>' || c == '&' || c == '"' || c == '\'')
            mlo_buffer_print(picture->out, "&#%d;", (int)c);
        else
            mlo_buffer_add(picture->out, start, (size_t)(text - start));
    }
}

static void open_group(const struct picture *picture, const char *id, const char *style,
                       double stroke)
{
    mlo_buffer_print(picture->out, "<g id=\"%s\" %s stroke-width=\"%s\">\n", id, style,
                     picture_number(stroke * picture->font).text);
}

static void add_circle(const struct picture *picture, struct point centre, double radius)
{
    struct point p = picture_place(picture, centre);
    mlo_buffer_print(picture->out, "<circle cx=\"%s\" cy=\"%s\" r=\"%s\"/>\n",
                     picture_number(p.x).text, picture_number(p.y).text,
                     picture_number(radius).text);
}

static void add_contour(const struct picture *picture, int contour, const char *style)
{
    const struct layout *layout = &picture->plan->job.layout;
    mlo_buffer_print(picture->out, "<path %s d=\"", style);
    for (int i = 0; i < layout->contours[contour].count; i++)
        add_segment(picture, &contour_path(layout, contour)[i], i == 0);
    add_string(picture, "Z\"/>\n");
}

/* From the outermost in, so that each covers what it lies in. An outline that tabs leave open is
 * filled if it has something in it. */
static void add_material(const struct picture *picture)
{
    const struct sheet_job *job = &picture->plan->job;
    const struct layout *layout = &job->layout;
    struct keyed *order =
        mlo_alloc_raw(picture->out->memory, (size_t)layout->contour_count, sizeof *order);
    if (!order) {
        picture->out->failed = true;
        return;
    }
    for (int i = 0; i < layout->contour_count; i++) {
        const struct contour *contour = &layout->contours[i];
        order[i] = (struct keyed){i < layout->cut_count ? contour->depth : -1 - contour->area, i};
    }
    mlo_sort_keyed(order, (size_t)layout->contour_count);

    open_group(picture, "material", "stroke=\"none\"", 0.08);
    for (int i = 0; i < layout->contour_count; i++) {
        const struct contour *contour = &layout->contours[order[i].index];
        megalo_role role = contour->role;
        if (role == MEGALO_ROLE_OPEN &&
            job->tracks[job->last_track[order[i].index]].below_count > 0)
            role = contour->depth % 2 == 0 ? MEGALO_ROLE_PART : MEGALO_ROLE_HOLE;
        if (role == MEGALO_ROLE_STOCK)
            add_contour(picture, order[i].index, "class=\"stock\" " STOCK_STYLE);
        else if (role == MEGALO_ROLE_PART)
            add_contour(picture, order[i].index, "class=\"part\" " PART_STYLE);
        else if (role == MEGALO_ROLE_HOLE)
            add_contour(picture, order[i].index, "class=\"hole\" " HOLE_STYLE);
    }
    add_string(picture, "</g>\n");
    mlo_free(picture->out->memory, order);
}

static void add_stretch(const struct picture *picture, const struct cut *cut, int from, int to)
{
    for (int i = from; i < to; i++) {
        struct segment segment = cut_segment(&picture->plan->result, cut, i);
        add_segment(picture, &segment, i == from);
    }
}

static void add_cuts(const struct picture *picture, const char *id, bool marks)
{
    const megalo_plan *plan = picture->plan;
    open_group(picture, id, marks ? MARK_STYLE : CUT_STYLE, 0.08);
    for (int i = 0; i < plan->result.cut_count; i++) {
        const struct cut *cut = &plan->result.cuts[i];
        if ((plan->job.tracks[cut->track].role == MEGALO_ROLE_MARK) != marks)
            continue;
        add_string(picture, "<path d=\"");
        add_stretch(picture, cut, cut->lead_in > 0, cut->count - 1 - (cut->lead_out > 0));
        add_string(picture, "\"><title>");
        add_escaped(picture, mlo_describe_cut(plan, i, picture->out));
        add_string(picture, "</title></path>\n");
    }
    add_string(picture, "</g>\n");
}

static void add_leads(const struct picture *picture)
{
    const struct plan_result *result = &picture->plan->result;
    open_group(picture, "leads", LEAD_STYLE, 0.12);
    for (const struct cut *cut = result->cuts; cut < result->cuts + result->cut_count; cut++) {
        if (cut->lead_in == 0 && cut->lead_out == 0)
            continue;
        add_string(picture, "<path d=\"");
        add_stretch(picture, cut, 0, cut->lead_in > 0);
        add_stretch(picture, cut, cut->count - 1 - (cut->lead_out > 0), cut->count - 1);
        add_string(picture, "\"/>\n");
    }
    add_string(picture, "</g>\n");
    open_group(picture, "pierces", PIERCE_STYLE, 0);
    for (const struct cut *cut = result->cuts; cut < result->cuts + result->cut_count; cut++)
        add_circle(picture, cut->pierce, 0.18 * picture->font);
    add_string(picture, "</g>\n");
}

/* With an arrowhead in the middle, if it is long enough for one. */
static void add_travel_move(const struct picture *picture, struct point from, struct point to)
{
    from = picture_place(picture, from);
    to = picture_place(picture, to);
    add_point(picture, "<path d=\"M", from);
    add_point(picture, "L", to);
    struct point way = point_sub(to, from);
    if (point_norm(way) > 2 * picture->font) {
        struct point barb = point_scale(point_unit(way), -0.45 * picture->font);
        struct point tip = point_step(point_step(from, way, 0.5), barb, -0.5);
        add_point(picture, "M", point_add(tip, point_rotate(barb, 0.45)));
        add_point(picture, "L", tip);
        add_point(picture, "L", point_add(tip, point_rotate(barb, -0.45)));
    }
    add_string(picture, "\"/>\n");
}

static void add_travel(const struct picture *picture)
{
    const struct sheet_job *job = &picture->plan->job;
    const struct plan_result *result = &picture->plan->result;
    open_group(picture, "travel", TRAVEL_STYLE, 0.11);
    struct point at = job_start(job);
    for (const struct cut *cut = result->cuts; cut < result->cuts + result->cut_count; cut++) {
        add_travel_move(picture, at, cut->pierce);
        at = cut->off;
    }
    if (job->set.returns != 0)
        add_travel_move(picture, at, job_start(job));
    add_string(picture, "</g>\n");
    open_group(picture, "start", START_STYLE, 0);
    add_circle(picture, job_start(job), 5);
    add_string(picture, "</g>\n");
}

static void add_breaches(const struct picture *picture)
{
    const struct plan_result *result = &picture->plan->result;
    double radius = picture->plan->job.set.void_gap * picture->scale;
    open_group(picture, "breaches", BREACH_STYLE, 0.14);
    for (int i = 0; i < result->breach_count; i++)
        add_circle(picture, result->cuts[result->breaches[i].cut].pierce,
                   MIN(MAX(radius, 0.8 * picture->font), 4 * picture->font));
    add_string(picture, "</g>\n");
}

static void add_summary(const struct picture *picture)
{
    const megalo_plan *plan = picture->plan;
    const struct plan_result *result = &plan->result;
    mlo_buffer_print(picture->out,
                     "<text x=\"%d\" y=\"48\" font-size=\"12.5\">%d cut%s, %s mm of cutting and %s "
                     "mm of travel (%s mm "
                     "in the drawing's order) in %s s. ",
                     MARGIN, result->cut_count, result->cut_count == 1 ? "" : "s",
                     mlo_number_fixed(result->totals.cut_length, 0).text,
                     mlo_number_fixed(result->totals.travel, 0).text,
                     mlo_number_fixed(result->drawn.travel, 0).text,
                     mlo_number_fixed(result->totals.time, 1).text);
    if (result->status == MEGALO_STATUS_OPTIMAL)
        add_string(picture, "Proven optimal.");
    else
        mlo_buffer_print(picture->out, "Within %s%% of the least time.",
                         mlo_number_fixed(ceil(1e4 * megalo_plan_gap(plan)) / 100, 2).text);
    if (plan->job.set.void_gap > 0)
        mlo_buffer_print(picture->out, " Void gap %s mm: %d breach%s.",
                         mlo_millimetres(plan->job.set.void_gap).text, result->breach_count,
                         result->breach_count == 1 ? "" : "es");
    add_string(picture, "</text>\n");
}

static void add_legend(const struct picture *picture)
{
#define SWATCH "<rect y=\"-6\" width=\"22\" height=\"12\" "
#define STROKE "<path d=\"M0 0H22\" stroke-width=\"1.5\" "
    static const char *const keys[][2] = {
        {"stock", SWATCH STOCK_STYLE "/>"},
        {"part", SWATCH PART_STYLE " stroke=\"#34495e\"/>"},
        {"hole", SWATCH HOLE_STYLE " stroke=\"#34495e\"/>"},
        {"cut", STROKE CUT_STYLE "/>"},
        {"mark", STROKE MARK_STYLE "/>"},
        {"lead", STROKE LEAD_STYLE "/>"},
        {"pierce", "<circle cx=\"16\" r=\"3\" " PIERCE_STYLE "/>"},
        {"order", "<text x=\"10\" y=\"5\">7</text>"},
        {"travel", "<path d=\"M0 0H22M8 -3L14 0L8 3\" stroke-width=\"1.5\" " TRAVEL_STYLE "/>"},
        {"start", "<circle cx=\"16\" r=\"5\" " START_STYLE "/>"},
        {"breach", "<circle cx=\"14\" r=\"8\" " BREACH_STYLE "/>"},
    };
    mlo_buffer_print(picture->out,
                     "<g id=\"legend\" transform=\"translate(0 %s)\" font-size=\"14\" "
                     "fill=\"#222\">\n<rect width=\"%d\" height=\"%d\" fill=\"#fff\"/>\n",
                     picture_number(picture->height).text, WIDTH, LEGEND_HEIGHT);
    for (int i = 0; i < (int)COUNT_OF(keys); i++)
        mlo_buffer_print(
            picture->out,
            "<g transform=\"translate(%d 14)\">%s<text x=\"28\" y=\"5\">%s</text></g>\n",
            MARGIN + 104 * i, keys[i][1], keys[i][0]);
    add_summary(picture);
    add_string(picture, "</g>\n");
}

/* A start far from the sheet is left off the picture, so as not to shrink the rest. */
static struct picture frame(const megalo_plan *plan, struct buffer *out)
{
    const struct plan_result *result = &plan->result;
    struct box box = plan->job.layout.box, start = box_at(job_start(&plan->job));
    for (const struct cut *cut = result->cuts; cut < result->cuts + result->cut_count; cut++)
        box = box_union(box, box_union(box_at(cut->pierce), box_at(cut->off)));
    if (box_holds(box_grow(box, point_distance(box.low, box.high) / 4), start))
        box = box_union(box, start);

    struct point size = point_sub(box.high, box.low), centre = box_centre(box);
    struct picture picture = {.plan = plan, .out = out, .width = WIDTH};
    picture.scale = (WIDTH - 2 * MARGIN) /
                    MAX(MAX(size.x, size.y * (WIDTH - 2 * MARGIN) / (TALLEST - 2 * MARGIN)), 1e-3);
    picture.height = ceil(size.y * picture.scale) + 2 * MARGIN;
    picture.corner = (struct point){centre.x - picture.width / 2 / picture.scale,
                                    centre.y + picture.height / 2 / picture.scale};
    double apart = sqrt(size.x * size.y / result->cut_count) * picture.scale;
    picture.font = MIN(MAX(MAX(apart / 5.5, 100 / sqrt(result->cut_count)), 1.5), 13);
    return picture;
}

void mlo_svg_write(const megalo_plan *plan, struct buffer *out)
{
    struct picture picture = frame(plan, out);
    int height = (int)picture.height + LEGEND_HEIGHT;
    mlo_buffer_print(out,
                     "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                     "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                     "viewBox=\"0 0 %d %d\" font-family=\"Helvetica, Arial, sans-serif\" "
                     "stroke-linejoin=\"round\" stroke-linecap=\"round\">\n"
                     "<title>Cutting plan</title>\n"
                     "<rect width=\"%d\" height=\"%d\" fill=\"#fff\"/>\n",
                     WIDTH, height, WIDTH, height, WIDTH, height);
    add_material(&picture);
    add_cuts(&picture, "marks", true);
    add_cuts(&picture, "cuts", false);
    add_breaches(&picture);
    add_travel(&picture);
    add_leads(&picture);
    mlo_svg_order_numbers(&picture);
    add_legend(&picture);
    add_string(&picture, "</svg>\n");
}
