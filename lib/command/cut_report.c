#include "cut.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const role_names[] = {"part", "hole", "open", "mark", "stock"};

static void json_point(struct json *json, const char *key, double x, double y)
{
    json_open(json, key, '[');
    json_number(json, NULL, x);
    json_number(json, NULL, y);
    json_close(json, ']');
}

static void json_cut(struct json *json, const struct cutting *cutting, int32_t cut)
{
    static const char *const figures[] = {"length", "lead_in", "lead_out", "travel",  "time",
                                          "feed",   "power",   "passes",   "rigidity"};
    const megalo_plan *plan = cutting->plan;
    int32_t contour = megalo_plan_cut_contour(plan, cut);
    int32_t parent = megalo_sheet_contour_parent(cutting->sheet, contour);
    json_open(json, NULL, '{');
    json_number(json, "contour", contour);
    json_string(json, "role", role_names[megalo_sheet_contour_role(cutting->sheet, contour)]);
    json_string(json, "layer", megalo_sheet_contour_layer(cutting->sheet, contour));
    json_string(json, "colour", megalo_sheet_contour_colour(cutting->sheet, contour));
    json_string(json, "linetype", megalo_sheet_contour_linetype(cutting->sheet, contour));
    json_bool(json, "closed", megalo_sheet_contour_closed(cutting->sheet, contour));
    json_number(json, "parent", parent >= 0 ? (double)parent : NAN);
    json_number(json, "depth", megalo_sheet_contour_depth(cutting->sheet, contour));
    json_point(json, "pierce", megalo_plan_cut_figure(plan, cut, "pierce_x"),
               megalo_plan_cut_figure(plan, cut, "pierce_y"));
    json_point(json, "off", megalo_plan_cut_figure(plan, cut, "off_x"),
               megalo_plan_cut_figure(plan, cut, "off_y"));
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
        json_number(json, figures[i], megalo_plan_cut_figure(plan, cut, figures[i]));
    json_bool(json, "lift", megalo_plan_cut_figure(plan, cut, "lift") != 0);
    json_close(json, '}');
}

static void json_breach(struct json *json, const megalo_plan *plan, int32_t breach)
{
    int32_t cut = megalo_plan_breach_cut(plan, breach);
    json_open(json, NULL, '{');
    json_number(json, "cut", cut);
    json_number(json, "contour", megalo_plan_cut_contour(plan, cut));
    json_string(json, "rule", megalo_plan_breach_rule(plan, breach));
    json_number(json, "part", megalo_plan_breach_part(plan, breach));
    json_number(json, "distance", megalo_plan_breach_distance(plan, breach));
    json_close(json, '}');
}

static void json_warning(struct json *json, const megalo_plan *plan, int32_t warning)
{
    json_open(json, NULL, '{');
    json_string(json, "kind", megalo_plan_warning_kind(plan, warning));
    json_string(json, "text", megalo_plan_warning_text(plan, warning));
    json_number(json, "x", megalo_plan_warning_x(plan, warning));
    json_number(json, "y", megalo_plan_warning_y(plan, warning));
    json_bool(json, "damage", megalo_plan_warning_is_damage(plan, warning));
    json_close(json, '}');
}

int32_t failing_warning(const megalo_plan *plan)
{
    for (int32_t warning = 0; warning < megalo_plan_warning_count(plan); warning++)
        if (megalo_plan_warning_fails(plan, warning))
            return warning;
    return -1;
}

static int count_damage(const megalo_plan *plan)
{
    int count = 0;
    for (int32_t warning = 0; warning < megalo_plan_warning_count(plan); warning++)
        count += megalo_plan_warning_is_damage(plan, warning);
    return count;
}

void print_cut_json(const struct cutting *cutting)
{
    const megalo_plan *plan = cutting->plan;
    struct json json = {0};
    json_open(&json, NULL, '{');
    json_outcome(&json, cutting->call, &cutting->outcome);
    for (int32_t i = 0; megalo_plan_figure_name(i); i++) {
        const char *name = megalo_plan_figure_name(i);
        /* The one is the command's own, and the other matters only to callers of the library. */
        if (strcmp(name, "seconds") != 0 && strcmp(name, "penalty") != 0)
            json_number(&json, name, megalo_plan_figure(plan, name));
    }
    json_bool(&json, "damage", count_damage(plan) > 0);
    json_open(&json, "cuts", '[');
    for (int32_t cut = 0; cut < megalo_plan_cut_count(plan); cut++)
        json_cut(&json, cutting, cut);
    json_close(&json, ']');
    json_open(&json, "breaches", '[');
    for (int32_t breach = 0; breach < megalo_plan_breach_count(plan); breach++)
        json_breach(&json, plan, breach);
    json_close(&json, ']');
    json_open(&json, "warnings", '[');
    for (int32_t warning = 0; warning < megalo_plan_warning_count(plan); warning++)
        json_warning(&json, plan, warning);
    json_close(&json, ']');
    json_close(&json, '}');
}

static void print_contents(const struct cutting *cutting)
{
    print_sheet_contents(cutting->sheet);
    print_label("Tool");
    printf("kerf %g mm, lead-in %g mm, lead-out %g mm, feed %g mm/min\n",
           megalo_plan_number(cutting->plan, "kerf"), megalo_plan_number(cutting->plan, "lead_in"),
           megalo_plan_number(cutting->plan, "lead_out"),
           megalo_plan_number(cutting->plan, "feed"));
}

/* The drawing's order need not obey any rule, so it can be the quicker. */
static void print_saving(const megalo_plan *plan, const char *saved, const char *drawn)
{
    double share = 100 * megalo_plan_figure(plan, saved) / megalo_plan_figure(plan, drawn);
    if (isfinite(share) && fabs(share) >= 0.05)
        printf(" (%.1f%% %s than in the drawing's order)", fabs(share),
               share > 0 ? "less" : "more");
    putchar('\n');
}

static void print_breaches(const megalo_plan *plan, const char *rule)
{
    int count = 0;
    for (int32_t breach = 0; breach < megalo_plan_breach_count(plan); breach++)
        count += strcmp(megalo_plan_breach_rule(plan, breach), rule) == 0;
    if (count == 0)
        puts("obeyed");
    else
        printf("%d breach%s\n", count, count == 1 ? "" : "es");
}

static void print_rules(const megalo_plan *plan)
{
    double lifts = megalo_plan_figure(plan, "lifts");
    if (lifts > 0 || megalo_plan_number(plan, "lift_time") > 0) {
        print_label("Lifts");
        printf("%.0f move%s over loose parts\n", lifts, lifts == 1 ? "" : "s");
    }
    if (megalo_plan_number(plan, "void_gap") > 0) {
        print_label("Void rule");
        printf("%g mm, ", megalo_plan_number(plan, "void_gap"));
        print_breaches(plan, "void");
    }
    if (megalo_plan_number(plan, "rigidity") > 0) {
        print_label("Rigidity");
        printf("%g, ", megalo_plan_number(plan, "rigidity"));
        print_breaches(plan, "rigidity");
    }
}

static void print_figures(const struct cutting *cutting)
{
    const megalo_plan *plan = cutting->plan;
    print_label("Machine time");
    printf("%.1f s", megalo_plan_cost(plan));
    print_saving(plan, "saved_time", "drawn_time");
    if (cutting->outcome.status != MEGALO_STATUS_OPTIMAL) {
        print_label("Lower bound");
        printf("%.1f s (gap %.3g%%)\n", cutting->outcome.lower_bound, 100 * cutting->outcome.gap);
    }
    print_label("Travel");
    printf("%.1f mm", megalo_plan_figure(plan, "travel"));
    print_saving(plan, "saved_travel", "drawn_travel");
    print_label("Cut length");
    printf("%.1f mm\n", megalo_plan_figure(plan, "cut_length"));
    print_label("Pierces");
    printf("%.0f\n", megalo_plan_figure(plan, "pierces"));
    print_rules(plan);
}

/* The status, and beside it each kind of damage. */
static void print_verdict(const struct cutting *cutting)
{
    const megalo_plan *plan = cutting->plan;
    char kinds[160] = "", remark[256];
    for (int32_t i = 0; i < megalo_plan_warning_count(plan); i++) {
        const char *kind = megalo_plan_warning_kind(plan, i);
        size_t used = strlen(kinds);
        if (megalo_plan_warning_is_damage(plan, i) && !strstr(kinds, kind))
            snprintf(kinds + used, sizeof kinds - used, "%s%s", used > 0 ? ", " : "", kind);
    }
    snprintf(remark, sizeof remark, ", but with DAMAGE: a part is spoilt or left uncut (%s)",
             kinds);
    struct outcome outcome = cutting->outcome;
    outcome.remark = *kinds && megalo_plan_cut_count(plan) > 0 ? remark : NULL;
    print_status(&outcome);
}

void print_cut_summary(const struct cutting *cutting)
{
    print_contents(cutting);
    print_verdict(cutting);
    if (megalo_plan_cut_count(cutting->plan) > 0)
        print_figures(cutting);
    print_label("Planned in");
    printf("%.3f s\n", seconds_waited(cutting->call));
}

void print_cut_warnings(const struct cutting *cutting)
{
    const megalo_plan *plan = cutting->plan;
    const megalo_sheet *sheet = cutting->sheet;
    int32_t count = megalo_plan_warning_count(plan);
    for (int32_t i = 0; i < count; i++)
        print_warning(megalo_plan_warning_kind(plan, i), megalo_plan_warning_text(plan, i));
    for (int32_t i = 0; count == 0 && i < megalo_sheet_warning_count(sheet); i++)
        print_warning(megalo_sheet_warning_kind(sheet, i), megalo_sheet_warning_text(sheet, i));
}
