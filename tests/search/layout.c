#include "search/layout.h"

#include "base/random.h"
#include "support/testing.h"

#include <stdlib.h>

#define TURN 6.283185307179586

struct builder {
    struct layout layout;
    megalo_problem *problem;
    double *coordinates;
    int points, points_each;
    int32_t *before, *after;
    int pairs;
};

static int add_point(struct builder *builder, double x, double y)
{
    builder->coordinates[2 * (size_t)builder->points] = x;
    builder->coordinates[2 * (size_t)builder->points + 1] = y;
    return builder->points++;
}

/* The points of job i are its entry, its exit and its twin entry, as far as the layout has them. */
static void add_contour(struct builder *builder, double x, double y, double radius)
{
    const struct layout *layout = &builder->layout;
    int32_t *points = must_allocate((size_t)builder->points_each, sizeof *points);
    int each = builder->points_each / layout->jobs;
    for (int i = 0; i < builder->points_each; i++) {
        int job = i / each;
        double angle = TURN * job / layout->jobs;
        double reach = layout->jobs == 1 ? 0 : i % each == 1 ? radius : 1.05 * radius;
        points[i] = add_point(builder, x + reach * cos(angle), y + reach * sin(angle));
    }
    assert_ok(megalo_problem_add_megalopolis(builder->problem, points, builder->points_each));
    for (int i = 0; i < builder->points_each; i += each) {
        int exit = points[i + (each > 1)];
        assert_ok(megalo_problem_add_job(builder->problem, points[i], exit, layout->job_cost));
        if (each == 3)
            assert_ok(megalo_problem_add_job(builder->problem, points[i + 2], exit,
                                             layout->job_cost + LAYOUT_PENALTY));
    }
    free(points);
}

static void add_part(struct builder *builder, int part, int cell, struct random *random)
{
    const struct layout *layout = &builder->layout;
    int row = cell / layout->side;
    double x = LAYOUT_PITCH * (cell % layout->side) + layout->jitter * random_unit(random);
    double y = LAYOUT_PITCH * row + layout->jitter * random_unit(random);
    int outline = part * (layout->holes + 1);
    add_contour(builder, x, y, 4);
    for (int hole = 1; hole <= layout->holes; hole++) {
        double angle = TURN * (hole + random_unit(random) / 2) / layout->holes;
        add_contour(builder, x + 2 * cos(angle), y + 2 * sin(angle), 0.5);
        builder->before[builder->pairs] = outline + hole;
        builder->after[builder->pairs++] = outline;
    }
}

static void add_rules(const struct builder *builder, const int *part_in, int cell)
{
    const struct layout *layout = &builder->layout;
    int first = 1 + part_in[cell] * (layout->holes + 1) * builder->points_each;
    for (int job = 0; job < layout->jobs; job++) {
        int column = cell % layout->side + (int)lround(cos(TURN * job / layout->jobs));
        int row = cell / layout->side + (int)lround(sin(TURN * job / layout->jobs));
        if (column < 0 || column >= layout->side || row < 0 || row >= layout->side)
            continue;
        assert_ok(
            megalo_problem_add_rule(builder->problem, MEGALO_CLOSED_ONCE_DONE,
                                    first + job * (builder->points_each / layout->jobs),
                                    part_in[row * layout->side + column] * (layout->holes + 1)));
    }
}

megalo_problem *layout_problem(struct layout layout)
{
    int parts = layout.side * layout.side;
    int size = parts * (layout.holes + 1);
    int each = layout.rules == LAYOUT_RULES_WITH_TWINS ? 3 : layout.jobs > 1 ? 2 : 1;
    struct builder builder = {
        .layout = layout, .problem = megalo_problem_new(NULL), .points_each = each * layout.jobs};
    int points = 1 + size * builder.points_each;
    builder.coordinates = must_allocate(2 * (size_t)points, sizeof(double));
    builder.before = must_allocate(2 * (size_t)size, sizeof(int32_t));
    builder.after = builder.before + size;
    int *cells = must_allocate(2 * (size_t)parts, sizeof *cells);
    int *part_in = cells + parts;

    struct random random = {(uint64_t)size};
    for (int part = 0; part < parts; part++) {
        int other = random_below(&random, part + 1);
        cells[part] = cells[other];
        cells[other] = part;
    }
    assert_ok(megalo_problem_add_points(builder.problem, points));
    assert_ok(megalo_problem_set_start(builder.problem, add_point(&builder, -LAYOUT_PITCH, 0)));
    for (int part = 0; part < parts; part++) {
        add_part(&builder, part, cells[part], &random);
        part_in[cells[part]] = part;
    }
    for (int cell = 0; layout.rules != LAYOUT_NO_RULES && cell < parts; cell++)
        add_rules(&builder, part_in, cell);
    assert_ok(
        megalo_problem_add_pairs(builder.problem, builder.before, builder.after, builder.pairs));
    assert_ok(megalo_problem_set_coordinates(builder.problem, builder.coordinates, points, 2,
                                             layout.metric));
    free(cells);
    free(builder.before);
    free(builder.coordinates);
    return builder.problem;
}
