/* The routes of a problem file as lists of points, and routes in JSON. */
#include "formats/json/problem_file.h"

static int32_t set_of(const struct content *content, int32_t point)
{
    return megalo_problem_megalopolis_of(content->problem, point);
}

static void list_nodes(const struct content *content, const megalo_route *route,
                       struct node_list *list)
{
    (void)content;
    list_node(list, megalo_route_start(route));
    for (int32_t step = 0; step < megalo_route_length(route); step++) {
        list_node(list, megalo_route_entry(route, step));
        if (megalo_route_exit(route, step) != megalo_route_entry(route, step))
            list_node(list, megalo_route_exit(route, step));
    }
}

/* Two points in a row from one megalopolis are the entry and the exit of its job. */
static megalo_error make_route(megalo_instance *instance, struct tour *tour, megalo_route *route)
{
    const struct content *content = &instance->content;
    const megalo_problem *problem = content->problem;
    const int32_t *points = tour->nodes;
    for (tour->fault = 0; tour->fault < tour->count; tour->fault++)
        if (points[tour->fault] < 0 || points[tour->fault] >= content->nodes)
            return FAIL(&instance->failure, MEGALO_ERROR_ROUTE,
                        "found point %d, but points go from 0 to %d", (int)points[tour->fault],
                        (int)content->nodes - 1);
    /* The list may end with the point to which the last move leads. */
    int32_t home = problem->start_count == 1 ? problem->starts[0] : points[0];
    int32_t last = points[tour->count - 1];
    if (tour->count > 1 && last == (problem->closed ? home : problem->end) &&
        set_of(content, last) < 0)
        tour->count--;
    megalo_error error = megalo_route_begin(route, points[0]);
    for (int32_t i = 1; i < tour->count && !error; i++) {
        int32_t entry = points[i], megalopolis = set_of(content, entry);
        tour->fault = i;
        if (megalopolis < 0)
            return FAIL(&instance->failure, MEGALO_ERROR_ROUTE, "point %d lies in no megalopolis",
                        (int)entry);
        i += i + 1 < tour->count && set_of(content, points[i + 1]) == megalopolis;
        error = megalo_route_append(route, megalopolis, entry, points[i]);
    }
    return error;
}

const struct numbering *mlo_json_numbering(void)
{
    static const struct numbering numbering = {0, set_of, list_nodes, make_route};
    return &numbering;
}

enum { NODES, START, ORDER, ENTRIES, EXITS, KEY_COUNT };

static const struct json_range any_index = {"a whole number", 0, INT32_MAX, true, false};

static int32_t read_start(struct json_reader *json, const megalo_problem *problem, const char *root,
                          const char *const *values)
{
    const char *start =
        values[START] ? values[START] : mlo_json_first(json, values[NODES], "an array of points");
    if (start)
        return (int32_t)mlo_json_number(json, start, any_index);
    if (problem->resumed_at >= 0)
        return problem->resumed_at;
    if (problem->start_count == 1)
        return problem->starts[0];
    JSON_DAMAGED(json, root, "the route lacks the key \"start\"");
    return 0;
}

/* Only "entries" must be there. Whether the steps suit the problem is left to the evaluator. */
static void read_steps(struct json_reader *json, const megalo_problem *problem,
                       const char *const *values, struct buffer *numbers, megalo_route *route)
{
    int32_t count = mlo_json_add_all(json, values[ENTRIES], any_index, numbers);
    mlo_json_add_each(json, values[values[EXITS] ? EXITS : ENTRIES], any_index, numbers, count,
                      "entries");
    if (values[ORDER])
        mlo_json_add_each(json, values[ORDER], any_index, numbers, count, "entries");
    for (int32_t i = 0; i < count && !json->error; i++) {
        const int32_t *entry = ints_of(numbers) + i;
        int32_t megalopolis = values[ORDER] ? entry[2 * (size_t)count]
                                            : megalo_problem_megalopolis_of(problem, *entry);
        if (megalopolis < 0)
            JSON_FAIL(json, values[ENTRIES], MEGALO_ERROR_ROUTE, "point %d lies in no megalopolis",
                      (int)*entry);
        else if (megalo_route_append(route, megalopolis, *entry, entry[count]))
            mlo_json_out_of_memory(json);
    }
}

static void read_nodes(struct json_reader *json, megalo_instance *instance, const char *nodes,
                       struct buffer *numbers, megalo_route *route)
{
    int32_t count = mlo_json_add_all(json, nodes, any_index, numbers);
    if (count == 0)
        JSON_DAMAGED(json, nodes, "the tour has no nodes");
    if (json->error)
        return;
    struct tour tour = {ints_of(numbers), count, 0};
    megalo_error error = instance->content.numbering->make_route(instance, &tour, route);
    struct failure cause = instance->failure;
    if (error == MEGALO_ERROR_MEMORY)
        mlo_json_out_of_memory(json);
    else if (error)
        JSON_FAIL(json, nodes, error, "%s", cause.text);
}

megalo_error mlo_json_read_route(megalo_instance *instance, struct scanner *scanner,
                                 megalo_route *route)
{
    static const char *const names[KEY_COUNT] = {"nodes", "start", "order", "entries", "exits"};
    const megalo_problem *problem = instance->content.problem;
    struct json_reader json = mlo_json_open(scanner);
    const char *root = scanner->at, *values[KEY_COUNT];
    mlo_json_object(&json, root, (struct json_keys){"the route", names, KEY_COUNT, 0, true},
                    values);
    struct buffer numbers = buffer_on(&instance->memory);
    megalo_route *built = megalo_route_new(&instance->memory.allocator);
    bool takes_steps = instance->content.numbering == mlo_json_numbering();
    if (!built) {
        mlo_json_out_of_memory(&json);
    } else if (takes_steps && values[ENTRIES]) {
        (void)megalo_route_begin(built, read_start(&json, problem, root, values));
        read_steps(&json, problem, values, &numbers, built);
    } else if (values[NODES]) {
        read_nodes(&json, instance, values[NODES], &numbers, built);
    } else {
        JSON_DAMAGED(&json, root, "the route lacks the key \"%s\"",
                     names[takes_steps ? ENTRIES : NODES]);
    }
    if (!json.error && megalo_route_copy(route, built))
        mlo_json_out_of_memory(&json);
    megalo_route_free(built);
    mlo_buffer_release(&numbers);
    return json.error;
}
