/* A drawing in DXF or SVG, and all that is done with it. Lines such as "kerf=2", which a drawing
 * can hold as comments, are settings of the sheet or the plan. */
#include "fuzz.h"

static void apply_settings(const uint8_t *data, size_t size, megalo_sheet *sheet, megalo_plan *plan)
{
    char line[64];
    size_t length = 0;
    for (size_t i = 0; i < size; i++) {
        if (data[i] != '\n') {
            line[length] = (char)data[i];
            length += length + 1 < sizeof line;
            continue;
        }
        line[length] = '\0';
        length = 0;
        char *equals = strchr(line, '=');
        if (!equals)
            continue;
        *equals = '\0';
        if (megalo_sheet_set(sheet, line, equals + 1) && megalo_plan_set(plan, line, equals + 1))
            REQUIRE(is_message(megalo_sheet_message(sheet)) &&
                    is_message(megalo_plan_message(plan)));
    }
}

static void check_shapes(const megalo_sheet *sheet)
{
    enum { MOST_CHECKED = 200 };
    for (int32_t shape = 0; shape < MIN(megalo_sheet_shape_count(sheet), MOST_CHECKED); shape++)
        REQUIRE(megalo_sheet_shape_contour(sheet, shape) < megalo_sheet_contour_count(sheet));
    double coloured = 0;
    for (int32_t entry = 0; entry < megalo_sheet_legend_count(sheet); entry++) {
        REQUIRE(megalo_sheet_legend_figure(sheet, entry, "length") >= 0);
        if (strcmp(megalo_sheet_legend_kind(sheet, entry), "colour") == 0)
            coloured += megalo_sheet_legend_figure(sheet, entry, "shapes");
    }
    REQUIRE(coloured == megalo_sheet_shape_count(sheet));
}

bool fuzz_target(const megalo_allocator *allocator, const uint8_t *data, size_t size)
{
    megalo_sheet *sheet = megalo_sheet_new(allocator);
    megalo_plan *plan = megalo_plan_new(allocator);
    apply_settings(data, size, sheet, plan);
    megalo_error error = megalo_sheet_read_drawing_memory(sheet, data, size);
    /* The setting `stock` may name a layer that the drawing lacks. */
    bool accepted = error != MEGALO_ERROR_ARGUMENT && was_read(error, megalo_sheet_message(sheet));
    check_shapes(sheet);
    if (accepted)
        check_sheet(sheet, plan);
    else
        REQUIRE(megalo_sheet_contour_count(sheet) == 0);
    megalo_plan_free(plan);
    megalo_sheet_free(sheet);
    return accepted;
}
