#include "formats/output/svg.h"

static const char *plural(int count, const char *ending)
{
    return count == 1 ? "" : ending;
}

static int count_damage(const megalo_plan *plan)
{
    int count = 0;
    for (int32_t i = 0; i < megalo_plan_warning_count(plan); i++)
        count += megalo_plan_warning_is_damage(plan, i);
    return count;
}

static void add_totals(const megalo_plan *plan, struct buffer *out)
{
    const struct plan_result *result = &plan->result;
    mlo_buffer_print(out,
                     "<text x=\"%d\" y=\"48\" font-size=\"12.5\">%d cut%s, %s mm of cutting and %s "
                     "mm of travel (%s mm in the drawing's order) in %s s. ",
                     MARGIN, result->cut_count, plural(result->cut_count, "s"),
                     mlo_number_fixed(result->totals.cut_length, 0).text,
                     mlo_number_fixed(result->totals.travel, 0).text,
                     mlo_number_fixed(result->drawn.travel, 0).text,
                     mlo_number_fixed(result->totals.time, 1).text);
    if (result->status == MEGALO_STATUS_OPTIMAL)
        mlo_buffer_add_string(out, "Proven optimal.");
    else
        mlo_buffer_print(out, "Within %s%% of the least time.",
                         mlo_number_fixed(ceil(1e4 * megalo_plan_gap(plan)) / 100, 2).text);
    int damage = count_damage(plan);
    if (damage > 0)
        mlo_buffer_print(out,
                         " <tspan fill=\"#c00000\" font-weight=\"bold\">DAMAGE: %d warning%s of "
                         "a part that is spoilt or left uncut.</tspan>",
                         damage, plural(damage, "s"));
    mlo_buffer_add_string(out, "</text>\n");
}

static void add_rules(const megalo_plan *plan, struct buffer *out)
{
    const struct plan_result *result = &plan->result;
    const struct plan_numbers *set = &plan->prepared.set;
    int lifts = (int)result->totals.lifts, weak = 0;
    for (int i = 0; i < result->breach_count; i++)
        weak += isnan(result->breaches[i].distance) != 0;
    mlo_buffer_print(out, "<text x=\"%d\" y=\"68\" font-size=\"12.5\">%d move%s over loose parts.",
                     MARGIN, lifts, plural(lifts, "s"));
    if (set->void_gap > 0)
        mlo_buffer_print(out, " Void gap %s mm: %d breach%s.", mlo_millimetres(set->void_gap).text,
                         result->breach_count - weak, plural(result->breach_count - weak, "es"));
    if (set->rigidity > 0)
        mlo_buffer_print(out, " Rigidity %s: %d breach%s.", mlo_number(set->rigidity).text, weak,
                         plural(weak, "es"));
    mlo_buffer_add_string(out, "</text>\n");
}

void mlo_svg_legend(const struct picture *picture)
{
#define SWATCH "<rect y=\"-6\" width=\"22\" height=\"12\" "
#define STROKE "<path d=\"M0 0H22\" stroke-width=\"1.5\" "
    const megalo_plan *plan = picture->plan;
    const struct geometry *geometry = &plan->prepared.geometry;
    const struct {
        bool shown;
        const char *name, *sign;
    } keys[] = {
        {geometry->layout.contour_count > geometry->layout.cut_count, "stock",
         SWATCH STOCK_STYLE "/>"},
        {true, "part", SWATCH PART_STYLE " stroke=\"#34495e\"/>"},
        {true, "hole", SWATCH HOLE_STYLE " stroke=\"#34495e\"/>"},
        {true, "cut", STROKE CUT_STYLE "/>"},
        {geometry->mark_count > 0, "mark", STROKE MARK_STYLE "/>"},
        {geometry->tab_count > 0, "tab",
         "<rect x=\"13\" y=\"-3.5\" width=\"7\" height=\"7\" " TAB_STYLE "/>"},
        {true, "lead", STROKE LEAD_STYLE "/>"},
        {true, "pierce", "<circle cx=\"16\" r=\"3\" " PIERCE_STYLE "/>"},
        {true, "order", "<text x=\"10\" y=\"5\">7</text>"},
        {true, "travel",
         "<path d=\"M0 0H22M8 -3L14 0L8 3\" stroke-width=\"1.5\" " TRAVEL_STYLE "/>"},
        {plan->result.totals.lifts > 0, "lift",
         "<path d=\"M0 0H22\" stroke-width=\"4\" " LIFT_STYLE "/>"},
        {true, "start", "<circle cx=\"16\" r=\"5\" " START_STYLE "/>"},
        {plan->prepared.set.rigidity > 0, "zone",
         "<path d=\"M0 0H22\" stroke-width=\"7\" " ZONE_STYLE "/>"},
        {plan->result.breach_count > 0, "breach", "<circle cx=\"14\" r=\"8\" " BREACH_STYLE "/>"},
        {count_damage(plan) > 0, "damage",
         "<path d=\"M13 0" DAMAGE_SIGN "\" stroke-width=\"2\" " DAMAGE_STYLE "/>"},
    };
    struct buffer *out = picture->out;
    mlo_buffer_print(out,
                     "<g id=\"legend\" transform=\"translate(0 %s)\" font-size=\"13\" "
                     "fill=\"#222\">\n<rect width=\"%d\" height=\"%d\" fill=\"#fff\"/>\n",
                     picture_number(picture->height).text, WIDTH, LEGEND_HEIGHT);
    int x = MARGIN, pitch = (WIDTH - 2 * MARGIN) / (int)COUNT_OF(keys);
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (!keys[i].shown)
            continue;
        mlo_buffer_print(
            out, "<g transform=\"translate(%d 14)\">%s<text x=\"27\" y=\"5\">%s</text></g>\n", x,
            keys[i].sign, keys[i].name);
        x += pitch;
    }
    add_totals(plan, out);
    add_rules(plan, out);
    mlo_buffer_add_string(out, "</g>\n");
}
