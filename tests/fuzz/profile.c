/* A machine's profile, and the plan and the G-code of a small sheet with its settings. */
#include "fuzz.h"

static bool is_anything_set(const megalo_plan *plan)
{
    for (int32_t i = 0; megalo_plan_setting_name(i); i++)
        if (megalo_plan_is_set(plan, megalo_plan_setting_name(i)))
            return true;
    return false;
}

/* Two parts that share an edge and one apart, a small hole, a large one and a mark. */
static megalo_sheet *small_sheet(const megalo_allocator *allocator)
{
    static const double plate[] = {5, 5, 0, 105, 5, 0, 105, 75, 0, 5, 75, 0};
    static const double neighbour[] = {5, 75, 0, 60, 75, 0, 60, 95, 0, 5, 95, 0};
    static const double line[] = {10, 10, 0, 30, 10, 0};
    megalo_sheet *sheet = megalo_sheet_new(allocator);
    REQUIRE(!megalo_sheet_set(sheet, "mark_layers", "etch") &&
            !megalo_sheet_add_contour(sheet, NULL, plate, 4, true) &&
            !megalo_sheet_add_contour(sheet, NULL, neighbour, 4, true) &&
            !megalo_sheet_add_circle(sheet, "bolts", 20, 40, 4) &&
            !megalo_sheet_add_circle(sheet, NULL, 70, 40, 28) &&
            !megalo_sheet_add_circle(sheet, NULL, 125, 40, 15) &&
            !megalo_sheet_add_contour(sheet, "etch", line, 2, false) &&
            !megalo_sheet_prepare(sheet));
    return sheet;
}

bool fuzz_target(const megalo_allocator *allocator, const uint8_t *data, size_t size)
{
    megalo_plan *plan = megalo_plan_new(allocator);
    bool accepted =
        was_read(megalo_plan_read_machine_memory(plan, data, size), megalo_plan_message(plan));
    REQUIRE(accepted || !is_anything_set(plan));
    if (accepted) {
        megalo_sheet *sheet = small_sheet(allocator);
        check_sheet(sheet, plan);
        megalo_sheet_free(sheet);
    }
    megalo_plan_free(plan);
    return accepted;
}
