/* A picture of a plan. */
#include "formats/output/svg.h"

#include "base/sort.h"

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
    const struct layout *layout = &picture->plan->prepared.geometry.layout;
    mlo_buffer_print(picture->out, "<path %s d=\"", style);
    for (int i = 0; i < layout->contours[contour].count; i++)
        add_segment(picture, &contour_path(layout, contour)[i], i == 0);
    add_string(picture, "Z\"/>\n");
}

/* The last `length` of a cut before its lead-out, from its end backwards. */
static void add_last_stretch(const struct picture *picture, const struct planned_cut *cut,
                             double length)
{
    int last = cut->count - 2 - (cut->lead_out > HAIR);
    for (int i = last; i >= (cut->lead_in > HAIR) && length > 0; i--) {
        struct segment segment = cut_segment(&picture->plan->result, cut, i);
        segment = segment_reversed(&segment);
        double whole = segment_length(&segment);
        segment = mlo_segment_slice(&segment, 0, MIN(length / whole, 1));
        add_segment(picture, &segment, i == last);
        length -= whole;
    }
}

/* Only the stretch of the cut is shown, as whole zones would hide each other and the parts. */
static void add_zones(const struct picture *picture)
{
    const struct plan_numbers *set = &picture->plan->prepared.set;
    const struct plan_result *result = &picture->plan->result;
    open_group(picture, "zones", ZONE_STYLE, 0.55);
    for (const struct planned_cut *cut = result->cuts; cut < result->cuts + result->cut_count;
         cut++) {
        if (isnan(cut->rigidity))
            continue;
        add_string(picture, "<path d=\"");
        add_last_stretch(picture, cut, set->zone_length);
        add_string(picture, "\"/>\n");
    }
    add_string(picture, "</g>\n");
}

/* From the outermost in, so that each covers what it lies in. An outline that tabs leave open is
 * filled if it has something in it. */
static void add_material(const struct picture *picture)
{
    const struct prepared_plan *prepared = &picture->plan->prepared;
    const struct layout *layout = &prepared->geometry.layout;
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
        if (role == MEGALO_ROLE_OPEN && prepared->geometry.last_track[order[i].index] >= 0 &&
            prepared->geometry.tracks[prepared->geometry.last_track[order[i].index]].below_count >
                0)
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

static void add_stretch(const struct picture *picture, const struct planned_cut *cut, int from,
                        int to)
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
        const struct planned_cut *cut = &plan->result.cuts[i];
        if ((plan->prepared.geometry.tracks[cut->track].role == MEGALO_ROLE_MARK) != marks)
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
    for (const struct planned_cut *cut = result->cuts; cut < result->cuts + result->cut_count;
         cut++) {
        if (cut->lead_in == 0 && cut->lead_out == 0)
            continue;
        add_string(picture, "<path d=\"");
        add_stretch(picture, cut, 0, cut->lead_in > 0);
        add_stretch(picture, cut, cut->count - 1 - (cut->lead_out > 0), cut->count - 1);
        add_string(picture, "\"/>\n");
    }
    add_string(picture, "</g>\n");
    open_group(picture, "pierces", PIERCE_STYLE, 0);
    for (const struct planned_cut *cut = result->cuts; cut < result->cuts + result->cut_count;
         cut++)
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

/* The moves that need a lift are drawn again, in a group of their own. */
static void add_travel(const struct picture *picture, bool lifts)
{
    const struct plan_result *result = &picture->plan->result;
    open_group(picture, lifts ? "lifts" : "travel", lifts ? LIFT_STYLE : TRAVEL_STYLE,
               lifts ? 0.3 : 0.11);
    struct point at = start_point(&picture->plan->prepared);
    for (const struct planned_cut *cut = result->cuts; cut < result->cuts + result->cut_count;
         cut++) {
        if (!lifts || cut->lifted)
            add_travel_move(picture, at, cut->pierce);
        at = cut->off;
    }
    if (!isnan(result->end.x) && (!lifts || result->end_lifted))
        add_travel_move(picture, at, result->end);
    add_string(picture, "</g>\n");
}

/* A tab is too narrow to be seen as a gap. */
static void add_tabs(const struct picture *picture)
{
    const struct geometry *geometry = &picture->plan->prepared.geometry;
    struct number_text side = picture_number(0.42 * picture->font);
    open_group(picture, "tabs", TAB_STYLE, 0.06);
    for (int i = 0; i < geometry->tab_count; i++) {
        struct point at = picture_place(picture, geometry->tabs[i]);
        mlo_buffer_print(picture->out, "<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\"/>\n",
                         picture_number(at.x - 0.21 * picture->font).text,
                         picture_number(at.y - 0.21 * picture->font).text, side.text, side.text);
    }
    add_string(picture, "</g>\n");
}

static void add_start(const struct picture *picture)
{
    open_group(picture, "start", START_STYLE, 0);
    add_circle(picture, start_point(&picture->plan->prepared), 5);
    add_string(picture, "</g>\n");
}

static void add_breaches(const struct picture *picture)
{
    const struct plan_result *result = &picture->plan->result;
    double radius = picture->plan->prepared.set.void_gap * picture->scale;
    open_group(picture, "breaches", BREACH_STYLE, 0.14);
    for (int i = 0; i < result->breach_count; i++) {
        const struct planned_cut *cut = &result->cuts[result->breaches[i].cut];
        add_circle(picture, isnan(result->breaches[i].distance) ? cut->off : cut->pierce,
                   MIN(MAX(radius, 0.8 * picture->font), 4 * picture->font));
    }
    add_string(picture, "</g>\n");
}

/* A crossed ring of one size, however small the rest is drawn. */
static void add_damage(const struct picture *picture)
{
    const megalo_plan *plan = picture->plan;
    open_group(picture, "damage", DAMAGE_STYLE, 2 / picture->font);
    for (int32_t i = 0; i < megalo_plan_warning_count(plan); i++) {
        const struct warning *warning = mlo_plan_warning(plan, i);
        if (!megalo_plan_warning_is_damage(plan, i) || isnan(warning->at.x))
            continue;
        add_point(picture, "<path d=\"M", picture_place(picture, warning->at));
        add_string(picture, DAMAGE_SIGN "\"><title>");
        add_escaped(picture, warning->text);
        add_string(picture, "</title></path>\n");
    }
    add_string(picture, "</g>\n");
}

/* A start far from the sheet is left off the picture, so as not to shrink the rest. */
static struct picture frame(const megalo_plan *plan, struct buffer *out)
{
    const struct plan_result *result = &plan->result;
    struct box box = plan->prepared.geometry.layout.box,
               start = box_at(start_point(&plan->prepared));
    for (const struct planned_cut *cut = result->cuts; cut < result->cuts + result->cut_count;
         cut++)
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
    add_zones(&picture);
    add_cuts(&picture, "marks", true);
    add_cuts(&picture, "cuts", false);
    add_tabs(&picture);
    add_breaches(&picture);
    add_travel(&picture, true);
    add_travel(&picture, false);
    add_start(&picture);
    add_leads(&picture);
    mlo_svg_order_numbers(&picture);
    add_damage(&picture);
    mlo_svg_legend(&picture);
    add_string(&picture, "</svg>\n");
}
