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

static void add_breaches(const struct builder *builder, const int *part_in, int cell)
{
    const struct layout *layout = &builder->layout;
    int first = 1 + part_in[cell] * (layout->holes + 1) * builder->points_each;
    const double knots[] = {0, 0, 2, 0, 2, layout->breach, 3, layout->breach};
    for (int job = 0; job < layout->jobs; job++) {
        int32_t faced[3], count = 0;
        for (int turn = -1; turn <= 1; turn++) {
            double angle = TURN * job / layout->jobs + TURN * turn / 8;
            int column = cell % layout->side + (int)lround(cos(angle));
            int row = cell / layout->side + (int)lround(sin(angle));
            if (column >= 0 && column < layout->side && row >= 0 && row < layout->side)
                faced[count++] = part_in[row * layout->side + column] * (layout->holes + 1);
        }
        int entry = first + job * (builder->points_each / layout->jobs);
        assert_ok(megalo_problem_add_term(builder->problem, MEGALO_JOB, entry, entry + 1,
                                          MEGALO_ONCE_DONE, faced, (const double[]){1, 1, 1}, count,
                                          knots, 4));
    }
}

/* Looks at the move in steps of two units. A part covers a circle of radius 3 in its cell. */
static int give_lifts(void *user, int32_t from, int32_t to, megalo_terms *terms)
{
    enum { MOST_CROSSED = 64 };
    const struct layout_map *map = user;
    const struct layout *layout = &map->layout;
    const double *a = map->coordinates + 2 * from, *b = map->coordinates + 2 * to;
    int32_t crossed[MOST_CROSSED], count = 0;
    double ones[MOST_CROSSED];
    int steps = 1 + (int)(hypot(b[0] - a[0], b[1] - a[1]) / 2);
    for (int i = 1; i < steps && count < MOST_CROSSED; i++) {
        double x = (a[0] + (b[0] - a[0]) * i / steps) / LAYOUT_PITCH;
        double y = (a[1] + (b[1] - a[1]) * i / steps) / LAYOUT_PITCH;
        int column = (int)floor(x + 0.5), row = (int)floor(y + 0.5);
        if (column < 0 || column >= layout->side || row < 0 || row >= layout->side ||
            (x - column) * (x - column) + (y - row) * (y - row) > 0.3 * 0.3)
            continue;
        int32_t outline = map->part_in[row * layout->side + column] * (layout->holes + 1);
        if (count == 0 || crossed[count - 1] != outline) {
            ones[count] = 1;
            crossed[count++] = outline;
        }
    }
    const double knots[] = {0, 0, 0, layout->lift, MOST_CROSSED, layout->lift};
    return count > 0 && megalo_terms_add(terms, MEGALO_ONCE_DONE, crossed, ones, count, knots, 3);
}

void layout_map_free(struct layout_map *map)
{
    free(map->coordinates);
    free(map->part_in);
}

megalo_problem *layout_problem(struct layout layout)
{
    struct layout_map map;
    assert_true(layout.lift == 0);
    megalo_problem *problem = mapped_layout_problem(layout, &map);
    layout_map_free(&map);
    return problem;
}

megalo_problem *mapped_layout_problem(struct layout layout, struct layout_map *map)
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
    int *part_in = must_allocate(2 * (size_t)parts, sizeof *part_in);
    int *cells = part_in + parts;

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
    *map = (struct layout_map){layout, builder.coordinates, part_in};
    for (int cell = 0; layout.breach > 0 && cell < parts; cell++)
        add_breaches(&builder, part_in, cell);
    if (layout.lift > 0)
        assert_ok(megalo_problem_set_move_terms_callback(builder.problem, give_lifts, map,
                                                         MEGALO_THREAD_SAFE));
    free(builder.before);
    return builder.problem;
}
