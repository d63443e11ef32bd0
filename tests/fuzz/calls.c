#include "calls.h"

#include "support/sample.h"

bool seldom(struct world *world)
{
    return choose(&world->choices, 24) == 23;
}

int32_t any_index(struct world *world)
{
    static const int32_t odd[] = {-1, -2, 63, 64, 1000000, 10000001, INT32_MAX, INT32_MIN};
    return seldom(world) ? CHOOSE(&world->choices, odd)
                         : choose(&world->choices, 1 + choose(&world->choices, MOST_COUNT));
}

int32_t any_count(struct world *world)
{
    static const int32_t odd[] = {0, -1, INT32_MIN, MOST_COUNT};
    return seldom(world) ? CHOOSE(&world->choices, odd) : 1 + choose(&world->choices, 5);
}

double any_real(struct world *world)
{
    static const double odd[] = {NAN,  INFINITY, -INFINITY, -1,    -0.0,  5e-324, 1e-200, 1e9,
                                 -1e9, 0x1p53,   0x1p63,    1e150, 1e290, 1e308,  0.5,    1e-5};
    return seldom(world) ? CHOOSE(&world->choices, odd) : choose(&world->choices, 40);
}

const int32_t *any_indices(struct world *world, int which)
{
    int32_t *indices = world->indices[which], first = choose(&world->choices, MOST_COUNT);
    for (int i = 0; i < MOST_COUNT; i++)
        indices[i] = (first + i) % MOST_COUNT;
    indices[choose(&world->choices, 8)] = any_index(world);
    return seldom(world) ? NULL : indices;
}

const double *any_reals(struct world *world)
{
    struct random random = {(uint64_t)choose(&world->choices, 256)};
    for (size_t i = 0; i < COUNT_OF(world->reals); i++)
        world->reals[i] = random_below(&random, 30) * (i % 3 != 2 || random_below(&random, 9) == 0);
    for (int i = 0; i < 2; i++)
        world->reals[choose(&world->choices, 16)] = any_real(world);
    return seldom(world) ? NULL : world->reals;
}

const char *any_name(struct world *world, const char *(*name_of)(int32_t index))
{
    int count = 0;
    while (name_of(count))
        count++;
    read_text(name_of(any_index(world)));
    return seldom(world) ? any_text(world) : name_of(choose(&world->choices, count));
}

/* Some are borrowed from a handle, which may be the very one that the call changes. */
const char *any_text(struct world *world)
{
    const char *const texts[] = {
        "0",
        "1",
        "2",
        "2.5",
        "-1",
        "1e400",
        "inf",
        "nan",
        "1,5",
        "4K",
        "99999999999999999999T",
        "",
        " ",
        "auto",
        "full",
        "bounded",
        "heuristic",
        "portable",
        "neon",
        "none",
        "inch",
        "arc",
        "ccw",
        "*",
        "a,,b*",
        "%s%n",
        "M3\nG4 P1",
        "\xFF\xFE",
        "лист",
        NULL,
        megalo_problem_message(world->problem),
        megalo_options_message(world->options),
        megalo_instance_name(world->instance),
        megalo_sheet_message(world->sheet),
        megalo_sheet_contour_layer(world->sheet, 0),
        megalo_sheet_warning_text(world->sheet, 0),
        megalo_plan_message(world->plan),
        megalo_plan_text(world->plan, "header"),
        megalo_plan_text(world->plan, "torch_on"),
    };
    return CHOOSE(&world->choices, texts);
}

const char *any_bad_path(struct world *world)
{
    static const char *const paths[] = {NULL, "", ".", "no such folder/file", "\xFF/%s%n"};
    return CHOOSE(&world->choices, paths);
}

megalo_problem *any_problem(struct world *world)
{
    megalo_problem *const problems[] = {world->problem,
                                        world->problem,
                                        world->problem,
                                        HANDLE(problem),
                                        megalo_instance_problem(HANDLE(instance)),
                                        megalo_plan_problem(HANDLE(plan))};
    return CHOOSE(&world->choices, problems);
}

const megalo_route *any_route(struct world *world)
{
    const megalo_route *const routes[] = {HANDLE(route), megalo_solution_route(HANDLE(solution)),
                                          megalo_options_route(HANDLE(options))};
    return CHOOSE(&world->choices, routes);
}

static void lower(megalo_options *options, const char *name, double most)
{
    double value = fmin(megalo_options_number(options, name), most);
    REQUIRE(!megalo_options_set_number(options, name, value));
}

megalo_options *any_brief_options(struct world *world)
{
    megalo_options *options = megalo_options_new(NULL);
    REQUIRE(!megalo_options_copy(options, world->options));
    lower(options, "work_limit", 3e4);
    lower(options, "threads", 3);
    return options;
}

void check_error(megalo_error error, const void *handle, const char *message)
{
    REQUIRE(strcmp(megalo_error_name(error), "unknown") != 0);
    REQUIRE(handle ? error == MEGALO_OK || message[0] : error == MEGALO_ERROR_ARGUMENT);
}

void read_text(const char *text)
{
    REQUIRE(!text || strlen(text) < (1 << 24));
}

#define RENEW(kind)                                                                                \
    (megalo_##kind##_free(world->kind), world->kind = megalo_##kind##_new(allocator))

static void renew(struct world *world, int which)
{
    const megalo_allocator *allocator = world->allocator;
    switch (which) {
    case 0:
        RENEW(problem);
        break;
    case 1:
        RENEW(route);
        break;
    case 2:
        RENEW(options);
        REQUIRE(!megalo_options_set_number(world->options, "threads", 1));
        REQUIRE(!megalo_options_set(world->options, "memory_limit", "4M"));
        break;
    case 3:
        RENEW(solution);
        break;
    case 4:
        RENEW(estimate);
        break;
    case 5:
        RENEW(instance);
        break;
    case 6:
        RENEW(sheet);
        break;
    default:
        RENEW(plan);
    }
}

enum { RENEWABLE = 8 };

static void call_core(struct world *world)
{
    renew(world, choose(&world->choices, RENEWABLE));
    read_text(megalo_version());
    read_text(megalo_error_name((megalo_error)any_index(world)));
    read_text(megalo_status_name((megalo_status)any_index(world)));
    read_text(megalo_stop_name((megalo_stop)any_index(world)));
    REQUIRE(!megalo_allocator_new(NULL, NULL, world));
    megalo_allocator_free(NULL);
    megalo_cancel_free(NULL);
}

bool fuzz_target(const megalo_allocator *allocator, const uint8_t *data, size_t size)
{
    static void (*const calls[])(struct world *) = {
        call_problem, call_problem, call_problem, call_problem, call_callbacks, call_route,
        call_options, call_options, call_solve,   call_solve,   call_instance,  call_sheet,
        call_sheet,   call_plan,    call_plan,    call_core};
    struct world all = {.choices = {data, data + size}, .allocator = allocator}, *world = &all;
    world->cancel = megalo_cancel_new(allocator);
    for (int which = 0; which < RENEWABLE; which++)
        renew(world, which);

    /* Chance alone would seldom get as far as a problem that can be solved. */
    struct sample *sample =
        sample_new((struct recipe){.seed = (uint64_t)choose(&all.choices, 256),
                                   .size = 4,
                                   .most_points = 3,
                                   .features = WITH_NO_CALLBACKS & ~WITH_ANY_SOURCE});
    if (sample->seed % 4 != 0)
        REQUIRE(!sample_state(sample, world->problem));
    while (all.choices.next < all.choices.end)
        CHOOSE(&all.choices, calls)(world);

    megalo_problem_free(world->problem);
    megalo_route_free(world->route);
    megalo_options_free(world->options);
    megalo_cancel_free(world->cancel);
    megalo_solution_free(world->solution);
    megalo_estimate_free(world->estimate);
    megalo_instance_free(world->instance);
    megalo_sheet_free(world->sheet);
    megalo_plan_free(world->plan);
    sample_free(sample);
    return world->solved;
}
