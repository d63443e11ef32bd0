/* What must hold of any sheet and any plan, however odd the drawing. */
#include "fuzz.h"

#include <stdlib.h>

/* Larger sheets only slow the fuzzing down. */
enum { MOST_PLANNED_CONTOURS = 60, MOST_PLANNED_VERTICES = 1500 };

static void check_vertices(const double *vertices, int32_t count)
{
    REQUIRE(vertices && count >= 2);
    for (int32_t i = 0; i < 3 * count; i++)
        REQUIRE(isfinite(vertices[i]));
}

static void check_contour(const megalo_sheet *sheet, int32_t contour)
{
    megalo_role role = megalo_sheet_contour_role(sheet, contour);
    int32_t parent = megalo_sheet_contour_parent(sheet, contour);
    int32_t depth = megalo_sheet_contour_depth(sheet, contour);
    int32_t count = megalo_sheet_contour_vertex_count(sheet, contour);
    const double *vertices = megalo_sheet_contour_vertices(sheet, contour);
    check_vertices(vertices, count);
    for (int32_t i = 0; i < count; i++)
        REQUIRE(fabs(vertices[3 * i + 2]) <= 1 + 1e-6);
    REQUIRE(isfinite(megalo_sheet_contour_length(sheet, contour)));
    REQUIRE(megalo_sheet_contour_length(sheet, contour) > 0);
    REQUIRE(megalo_sheet_contour_layer(sheet, contour) != NULL);
    REQUIRE(depth == (parent < 0 ? 0 : megalo_sheet_contour_depth(sheet, parent) + 1));
    if (role == MEGALO_ROLE_PART || role == MEGALO_ROLE_HOLE)
        REQUIRE(megalo_sheet_contour_closed(sheet, contour) &&
                depth % 2 == (role == MEGALO_ROLE_HOLE));
}

static bool warns_of(const megalo_plan *plan, const char *kind)
{
    for (int32_t i = 0; i < megalo_plan_warning_count(plan); i++)
        if (strcmp(megalo_plan_warning_kind(plan, i), kind) == 0)
            return true;
    return false;
}

/* Nothing is left uncut in silence, and nothing is cut once what holds it has fallen out. */
static void check_order(const megalo_sheet *sheet, const megalo_plan *plan)
{
    int32_t last_cut[MOST_PLANNED_CONTOURS], contours = megalo_sheet_contour_count(sheet);
    memset(last_cut, -1, sizeof last_cut);
    for (int32_t cut = 0; cut < megalo_plan_cut_count(plan); cut++) {
        int32_t contour = megalo_plan_cut_contour(plan, cut);
        REQUIRE(contour >= 0 && contour < contours);
        last_cut[contour] = cut;
    }
    for (int32_t contour = 0; contour < contours; contour++) {
        if (megalo_sheet_contour_role(sheet, contour) == MEGALO_ROLE_STOCK)
            REQUIRE(last_cut[contour] < 0);
        else
            REQUIRE(last_cut[contour] >= 0 || warns_of(plan, "swallowed"));
        for (int32_t around = megalo_sheet_contour_parent(sheet, contour); around >= 0;
             around = megalo_sheet_contour_parent(sheet, around))
            REQUIRE(last_cut[around] < 0 || last_cut[around] > last_cut[contour]);
    }
}

static bool looks_spoilt(const char *text)
{
    return text && (strstr(text, "nan") || strstr(text, "inf"));
}

/* Layers and the user's own lines are copied to the output, whatever they say. */
static bool quotes_spoilt_words(const megalo_sheet *sheet, const megalo_plan *plan)
{
    bool quotes = false;
    for (int32_t contour = 0; contour < megalo_sheet_contour_count(sheet); contour++)
        quotes |= looks_spoilt(megalo_sheet_contour_layer(sheet, contour));
    for (int32_t i = 0; megalo_plan_setting_name(i); i++)
        quotes |= looks_spoilt(megalo_plan_text(plan, megalo_plan_setting_name(i)));
    return quotes;
}

static void check_text(const megalo_sheet *sheet, megalo_plan *plan,
                       megalo_error (*write)(megalo_plan *, const char **))
{
    const char *text = NULL;
    megalo_error error = write(plan, &text);
    if (error == MEGALO_ERROR_MEMORY)
        return;
    bool forbidden = false;
    for (int32_t i = 0; write == megalo_plan_gcode && i < megalo_plan_warning_count(plan); i++)
        forbidden |= megalo_plan_warning_fails(plan, i);
    REQUIRE(forbidden ? error == MEGALO_ERROR_STATE : !error && text[0]);
    if (forbidden)
        return;
    if (quotes_spoilt_words(sheet, plan))
        return;
    static const char *const spoilt[] = {"Xnan", "Ynan", "Inan",  "Jnan",  "Xinf",    "Yinf",
                                         "Iinf", "Jinf", " nan ", " inf ", "\"nan\"", "\"inf\""};
    for (size_t i = 0; i < COUNT_OF(spoilt); i++)
        REQUIRE(!strstr(text, spoilt[i]));
}

static void check_plan(const megalo_sheet *sheet, megalo_plan *plan)
{
    REQUIRE(isfinite(megalo_plan_cost(plan)));
    REQUIRE(megalo_plan_lower_bound(plan) <= megalo_plan_cost(plan));
    for (int32_t i = 0; megalo_plan_figure_name(i); i++)
        REQUIRE(isfinite(megalo_plan_figure(plan, megalo_plan_figure_name(i))));
    for (int32_t i = 0; i < megalo_plan_warning_count(plan); i++)
        REQUIRE(is_message(megalo_plan_warning_text(plan, i)));
    for (int32_t cut = 0; cut < megalo_plan_cut_count(plan); cut++)
        check_vertices(megalo_plan_cut_vertices(plan, cut),
                       megalo_plan_cut_vertex_count(plan, cut));
    REQUIRE(megalo_plan_number(plan, "strict") == 0 || megalo_plan_breach_count(plan) == 0);
    check_order(sheet, plan);
    check_text(sheet, plan, megalo_plan_gcode);
    check_text(sheet, plan, megalo_plan_svg);
}

void check_sheet(const megalo_sheet *sheet, megalo_plan *plan)
{
    int32_t contours = megalo_sheet_contour_count(sheet), vertices = 0;
    for (int32_t contour = 0; contour < contours; contour++) {
        check_contour(sheet, contour);
        vertices += megalo_sheet_contour_vertex_count(sheet, contour);
    }
    for (int32_t i = 0; i < megalo_sheet_warning_count(sheet); i++)
        REQUIRE(is_message(megalo_sheet_warning_text(sheet, i)));
    if (contours > MOST_PLANNED_CONTOURS || vertices > MOST_PLANNED_VERTICES)
        return;

    megalo_options *options = brief_options("heuristic", 1e4);
    megalo_error error = megalo_plan_make(plan, sheet, options);
    megalo_options_free(options);
    REQUIRE(!error || error == MEGALO_ERROR_STATE || error == MEGALO_ERROR_LIMIT ||
            error == MEGALO_ERROR_MEMORY);
    if (megalo_plan_cut_count(plan) > 0)
        check_plan(sheet, plan);
    else
        REQUIRE(is_message(megalo_plan_message(plan)));
}
