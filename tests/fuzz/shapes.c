/* Shapes on a coarse grid, so that they touch, overlap and nearly do. Any bytes are a sheet. */
#include "fuzz.h"

enum { MOST_SHAPES = 24, MOST_VERTICES = 9 };

struct grid {
    struct choices choices;
    double origin, pitch;
};

static double coordinate(struct grid *grid)
{
    static const double nudges[] = {0, 0,    0,     0,     0,      0,   0,    0,
                                    0, 1e-9, -1e-5, 0.006, -0.011, 0.1, -0.2, 1};
    int choice = choose(&grid->choices, 256);
    return grid->origin + grid->pitch * (choice & 15) + nudges[choice >> 4];
}

static int make_rectangle(struct grid *grid, double *vertices)
{
    double x[2], y[2];
    for (int i = 0; i < 2; i++) {
        x[i] = coordinate(grid);
        y[i] = coordinate(grid);
    }
    const double corners[] = {x[0], y[0], 0, x[1], y[0], 0, x[1], y[1], 0, x[0], y[1], 0};
    memcpy(vertices, corners, sizeof corners);
    return 4;
}

static int make_path(struct grid *grid, double *vertices)
{
    static const double bulges[] = {
        0,   0,    0,    0,     0, 0,   1, -1, 0.41421356237309503, -0.41421356237309503,
        0.1, -0.1, 1e-4, -1e-9, 3, -1e3};
    int count = 2 + choose(&grid->choices, MOST_VERTICES - 1);
    for (int i = 0; i < count; i++) {
        *vertices++ = coordinate(grid);
        *vertices++ = coordinate(grid);
        *vertices++ = CHOOSE(&grid->choices, bulges);
    }
    return count;
}

static void add_shape(struct grid *grid, megalo_sheet *sheet)
{
    static const char *const layers[] = {"0", "0", "0", "0", "0", "parts", "mark", "sheet"};
    enum { CIRCLE, RECTANGLE = 3, LOOP = 7, OPEN = 11, STOCK = 15, KINDS };
    const char *layer = CHOOSE(&grid->choices, layers);
    int kind = choose(&grid->choices, KINDS);
    double vertices[3 * MOST_VERTICES];
    bool boxed = kind < LOOP || kind == STOCK;
    int count = boxed ? make_rectangle(grid, vertices) : make_path(grid, vertices);
    megalo_error error;
    if (kind < RECTANGLE)
        error = megalo_sheet_add_circle(sheet, layer, vertices[0], vertices[1],
                                        (vertices[3] - grid->origin) / 2);
    else if (kind == STOCK)
        error = megalo_sheet_add_stock(sheet, vertices, count);
    else
        error = megalo_sheet_add_contour(sheet, layer, vertices, count, kind < OPEN);
    REQUIRE(!error || (error == MEGALO_ERROR_ARGUMENT && is_message(megalo_sheet_message(sheet))));
}

static void choose_settings(struct choices *choices, megalo_plan *plan)
{
    static const struct {
        const char *name, *values[4];
    } settings[] = {
        {"kerf", {"0.2", "0", "2", "10"}},           {"lead_in", {"3", "0", "0.01", "40"}},
        {"lead_out", {"1", "0", "0.01", "40"}},      {"lead_shape", {"line", "arc", "line", "arc"}},
        {"direction", {"cw", "ccw", "cw", "ccw"}},   {"pierce_spacing", {"0", "0", "20", "1e9"}},
        {"void_gap", {"0", "0", "5", "50"}},         {"strict", {"0", "0", "0", "1"}},
        {"one_part", {"0", "0", "0", "1"}},          {"return", {"0", "1", "0", "1"}},
        {"gcode_units", {"mm", "mm", "mm", "inch"}},
    };
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        REQUIRE(!megalo_plan_set(plan, settings[i].name, CHOOSE(choices, settings[i].values)));
}

bool fuzz_target(const megalo_allocator *allocator, const uint8_t *data, size_t size)
{
    static const double origins[] = {0, 0, -50, 1e5 / 3}, pitches[] = {10, 10, 2, 0.1};
    struct grid grid = {.choices = {data, data + size}};
    grid.origin = CHOOSE(&grid.choices, origins);
    grid.pitch = CHOOSE(&grid.choices, pitches);
    megalo_sheet *sheet = megalo_sheet_new(allocator);
    megalo_plan *plan = megalo_plan_new(allocator);
    choose_settings(&grid.choices, plan);
    /* By the size, so that the bytes of older seeds keep their meaning. */
    REQUIRE(!megalo_plan_set_number(plan, "slits", size % 2 == 1));
    REQUIRE(!megalo_plan_set_number(plan, "tabs", size % 3 == 1 ? 3 : 0));
    REQUIRE(!megalo_sheet_set(sheet, "mark_layers", "mark"));
    for (int i = 0; i < MOST_SHAPES && grid.choices.next < grid.choices.end; i++)
        add_shape(&grid, sheet);
    REQUIRE(!megalo_sheet_prepare(sheet));
    check_sheet(sheet, plan);
    bool planned = megalo_plan_cut_count(plan) > 0;
    megalo_plan_free(plan);
    megalo_sheet_free(sheet);
    return planned;
}
