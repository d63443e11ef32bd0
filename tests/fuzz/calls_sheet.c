/* Calls on sheets and plans. */
#include "calls.h"

#define DRAWING                                                                                    \
    "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n9\n20\n9\n40\n8\n"                                    \
    "0\nCIRCLE\n10\n9\n20\n9\n40\n3\n0\nENDSEC\n0\nEOF\n"

static megalo_error change_sheet(struct world *world, megalo_sheet *sheet)
{
    int call = choose(&world->choices, 12);
    const char *name = any_name(world, megalo_sheet_setting_name), *text = any_text(world);
    const double *vertices = any_reals(world);
    int32_t count = any_count(world);
    double x = any_real(world), y = any_real(world);
    switch (call) {
    case 0:
        return megalo_sheet_set(sheet, name, text);
    case 1:
        return megalo_sheet_set_number(sheet, name, x);
    case 2:
        return megalo_sheet_add_contour(sheet, text, vertices, count, x < y);
    case 3:
        return megalo_sheet_add_circle(sheet, text, x, y, any_real(world));
    case 4:
        return megalo_sheet_add_stock(sheet, vertices, count);
    case 5:
        return megalo_sheet_read_dxf(sheet, any_bad_path(world));
    case 6:
        return megalo_sheet_read_drawing_memory(sheet, text, text ? strlen(text) : 1);
    case 7:
        return megalo_sheet_add_contour(sheet, text, megalo_sheet_contour_vertices(sheet, 0),
                                        megalo_sheet_contour_vertex_count(sheet, 0), true);
    case 8:
    case 9:
        return megalo_sheet_read_dxf_memory(sheet, DRAWING, strlen(DRAWING));
    default:
        return megalo_sheet_prepare(sheet);
    }
}

void call_sheet(struct world *world)
{
    megalo_sheet *sheet = HANDLE(sheet);
    CHECK(sheet, change_sheet(world, sheet));
    int32_t i = any_index(world);
    REQUIRE(!(megalo_sheet_number(sheet, any_name(world, megalo_sheet_setting_name)) < 0));
    read_text(megalo_sheet_setting_help(i));

    bool exists = i >= 0 && i < megalo_sheet_contour_count(sheet);
    REQUIRE(exists == (megalo_sheet_contour_role(sheet, i) != MEGALO_ROLE_NONE));
    REQUIRE(exists == (megalo_sheet_contour_layer(sheet, i) != NULL));
    REQUIRE(exists ==
            (megalo_sheet_contour_colour(sheet, i) && megalo_sheet_contour_linetype(sheet, i)));
    REQUIRE(megalo_sheet_shape_contour(sheet, i) < megalo_sheet_contour_count(sheet));
    REQUIRE(exists == (megalo_sheet_contour_length(sheet, i) > 0));
    REQUIRE(exists == (megalo_sheet_contour_depth(sheet, i) >= 0));
    REQUIRE(exists || (!megalo_sheet_contour_closed(sheet, i) &&
                       megalo_sheet_contour_parent(sheet, i) == -1));

    exists = i >= 0 && i < megalo_sheet_warning_count(sheet);
    REQUIRE(exists == (megalo_sheet_warning_kind(sheet, i) != NULL));
    REQUIRE(exists || isnan(megalo_sheet_warning_x(sheet, i) + megalo_sheet_warning_y(sheet, i)));
}

static megalo_error change_plan(struct world *world, megalo_plan *plan,
                                const megalo_options *options)
{
    const char *name = any_name(world, megalo_plan_setting_name), *text = NULL;
    const char **place = seldom(world) ? NULL : &text;
    switch (choose(&world->choices, 12)) {
    case 0:
        return megalo_plan_set(plan, name, any_text(world));
    case 1:
        return megalo_plan_set_number(plan, name, any_real(world));
    case 2:
        return megalo_plan_write_gcode(plan, any_bad_path(world));
    case 3:
        return megalo_plan_write_svg(plan, any_bad_path(world));
    case 4:
        return megalo_plan_gcode(plan, place);
    case 5:
        return megalo_plan_svg(plan, place);
    case 6:
    case 7:
        return megalo_plan_prepare(plan, HANDLE(sheet), options);
    case 8:
    case 9:
        return megalo_plan_solve(plan, options);
    default:
        return megalo_plan_make(plan, HANDLE(sheet), options);
    }
}

static void read_cuts(struct world *world, const megalo_plan *plan)
{
    int32_t i = any_index(world), cuts = megalo_plan_cut_count(plan);
    bool exists = i >= 0 && i < cuts;
    REQUIRE(exists == (megalo_plan_cut_contour(plan, i) >= 0));
    REQUIRE(exists == (megalo_plan_cut_figure(plan, i, "length") >= 0));
    REQUIRE(exists == (megalo_plan_cut_vertex_count(plan, i) >= 2));
    REQUIRE(exists == (megalo_plan_cut_vertices(plan, i) != NULL));
    REQUIRE(isnan(megalo_plan_cut_figure(plan, i, any_text(world))));

    exists = i >= 0 && i < megalo_plan_breach_count(plan);
    REQUIRE(exists == (megalo_plan_breach_cut(plan, i) >= 0));
    REQUIRE(exists == (megalo_plan_breach_part(plan, i) >= 0));
    REQUIRE(exists == (megalo_plan_breach_distance(plan, i) >= 0));

    exists = i >= 0 && i < megalo_plan_warning_count(plan);
    REQUIRE(exists == (megalo_plan_warning_kind(plan, i) != NULL));
    REQUIRE(exists || isnan(megalo_plan_warning_x(plan, i) + megalo_plan_warning_y(plan, i)));
    read_text(megalo_plan_warning_text(plan, i));

    megalo_status status = megalo_plan_status(plan);
    REQUIRE((cuts > 0) == (status == MEGALO_STATUS_FEASIBLE || status == MEGALO_STATUS_OPTIMAL));
}

void call_plan(struct world *world)
{
    megalo_plan *plan = HANDLE(plan);
    megalo_options *options = any_brief_options(world);
    CHECK(plan, change_plan(world, plan, options));
    megalo_options_free(options);

    int32_t i = any_index(world), j = megalo_plan_megalopolis_of(plan, i);
    REQUIRE(j == -1 || megalo_plan_contour_of(plan, j) == i);
    REQUIRE(megalo_plan_contour_of(plan, i) >= -1);
    REQUIRE((megalo_plan_points(plan) != NULL) == (megalo_plan_problem(plan) != NULL));
    REQUIRE(!(megalo_plan_lower_bound(plan) > megalo_plan_cost(plan)) &&
            !(megalo_plan_gap(plan) < 0));
    REQUIRE(!isinf(megalo_plan_figure(plan, any_name(world, megalo_plan_figure_name))));
    REQUIRE(!isinf(megalo_plan_number(plan, any_name(world, megalo_plan_setting_name))));
    read_text(megalo_plan_text(plan, any_name(world, megalo_plan_setting_name)));
    read_text(megalo_plan_setting_help(i));
    read_text(megalo_stop_name(megalo_plan_stop(plan)));
    read_cuts(world, plan);
}
