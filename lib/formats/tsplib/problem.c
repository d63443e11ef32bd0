/* From a parsed file to a problem. */
#include "formats/tsplib/tsplib.h"

#include "megalo/callbacks.h"
#include "model/metric.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The nodes of set s are nodes[first[s]] up to nodes[first[s + 1]]. */
struct members {
    int32_t *first, *nodes;
};

struct tsplib_motors {
    const double *speeds;
    double angles[]; /* Three for each node. */
};

/* XRAY1 and XRAY2: three motors turn at once, and the first may go either way round. */
static double turning_time(const double *speeds, const double *a, const double *b)
{
    double slowest = 0;
    for (int axis = 0; axis < 3; axis++) {
        double turn = fabs(a[axis] - b[axis]);
        if (axis == 0)
            turn = fmin(turn, fabs(turn - 360));
        slowest = fmax(slowest, turn / speeds[axis]);
    }
    return floor(100 * slowest + 0.5);
}

static int price_turn(void *user, int32_t from, int32_t to, double *cost)
{
    const struct tsplib_motors *motors = user;
    *cost = turning_time(motors->speeds, motors->angles + 3 * (size_t)from,
                         motors->angles + 3 * (size_t)to);
    return 0;
}

double mlo_tsplib_weight(const struct tsplib *file, int32_t from, int32_t to)
{
    if (file->weights)
        return file->weights[(size_t)from * (size_t)file->nodes + (size_t)to];
    const struct tsplib_weight_type *type = file->weight_type;
    const double *a = file->coordinates + (size_t)type->dimensions * (size_t)from;
    const double *b = file->coordinates + (size_t)type->dimensions * (size_t)to;
    return type->motor_speeds ? turning_time(type->motor_speeds, a, b)
                              : mlo_distance(type->metric, type->dimensions, a, b);
}

static void multiply(double *values, size_t count, double factor)
{
    for (size_t i = 0; values && i < count; i++)
        values[i] *= factor;
}

/* As LKH does, which counts in whole numbers: every time is multiplied, and then a move rounded. */
static void apply_scale(struct tsplib *file)
{
    double scale = file->scale ? file->scale : file->weight_type->scale;
    if (scale <= 1)
        return;
    size_t nodes = (size_t)file->nodes;
    multiply(file->coordinates, nodes * (size_t)file->weight_type->dimensions, scale);
    multiply(file->node_weights, nodes, scale);
    multiply(file->service_times, nodes, scale);
    for (size_t i = 0; file->weights && i < nodes * nodes; i++)
        if (file->weights[i] > 0)
            file->weights[i] = round(scale * file->weights[i]);
}

static megalo_error set_moves(const struct tsplib *file, struct content *content)
{
    const struct tsplib_weight_type *type = file->weight_type;
    if (file->weights)
        return megalo_problem_set_matrix(content->problem, file->weights, file->nodes);
    if (!type->motor_speeds)
        return megalo_problem_set_coordinates(content->problem, file->coordinates, file->nodes,
                                              type->dimensions, type->metric);
    size_t size = 3 * (size_t)file->nodes * sizeof(double);
    struct tsplib_motors *motors = mlo_take_raw(&content->arena, 1, sizeof *motors + size);
    if (!motors)
        return MEGALO_ERROR_MEMORY;
    motors->speeds = type->motor_speeds;
    memcpy(motors->angles, file->coordinates, size);
    return megalo_problem_set_move_cost_callback(content->problem, price_turn, motors,
                                                 MEGALO_THREAD_SAFE);
}

static struct members sort_members(struct tsplib *file, const struct content *content)
{
    struct members members = {mlo_take(&file->arena, (size_t)content->sets + 1, sizeof(int32_t)),
                              mlo_take(&file->arena, (size_t)content->nodes, sizeof(int32_t))};
    if (!members.first || !members.nodes)
        return (struct members){NULL, NULL};
    for (int32_t node = 0; node < content->nodes; node++)
        members.first[content->set_of[node]]++;
    for (int32_t set = 0; set < content->sets; set++)
        members.first[set + 1] += members.first[set];
    for (int32_t node = content->nodes - 1; node >= 0; node--)
        members.nodes[--members.first[content->set_of[node]]] = node;
    return members;
}

static int32_t size_of(struct members members, int32_t set)
{
    return members.first[set + 1] - members.first[set];
}

static bool names_start(const struct tsplib *file)
{
    return !file->set_of || file->sections[SECTION_START] || file->type->has_start;
}

static int32_t choose_start(const struct tsplib *file, const struct content *content,
                            struct members members)
{
    if (names_start(file))
        return file->start_set;
    if (content->objective == OBJECTIVE_LATENCY)
        return content->set_of[0];
    /* An exact method solves a closed tour once for each start, so the fewer the better. */
    int32_t smallest = 0;
    for (int32_t set = 1; set < content->sets; set++)
        if (size_of(members, set) < size_of(members, smallest))
            smallest = set;
    return smallest;
}

static double start_cost(const struct tsplib *file, const struct content *content, int32_t node)
{
    if (file->draft_limits && !mlo_tsplib_can_leave(file, node))
        return INFINITY;
    if (content->objective == OBJECTIVE_LATENCY)
        return mlo_tsplib_latency_start(file, content, node);
    if (!file->node_weights)
        return 0;
    if (content->objective == OBJECTIVE_BOTTLENECK)
        return file->node_weights[node];
    /* Every path pays for its last node, so the one start can bear that cost. */
    return file->node_weights[node] +
           (content->end_node >= 0 ? file->node_weights[content->end_node] : 0);
}

/* `costs` has room for a cost for each node. */
static megalo_error add_set(const struct tsplib *file, const struct content *content, int32_t set,
                            struct members members, double *costs)
{
    megalo_problem *problem = content->problem;
    const int32_t *nodes = members.nodes + members.first[set];
    int32_t count = size_of(members, set);
    if (set == content->start_set) {
        /* Without a start group, waiting is counted from node 1, the first of its set. */
        if (content->objective == OBJECTIVE_LATENCY && !names_start(file))
            count = 1;
        for (int32_t i = 0; i < count; i++)
            costs[i] = start_cost(file, content, nodes[i]);
        return megalo_problem_set_starts(problem, nodes, costs, count);
    }
    if (set == content->end_node)
        return megalo_problem_set_end(problem, nodes[0]);
    char name[32];
    snprintf(name, sizeof name, "%s %d", tsplib_set_noun(content), (int)set + 1);
    megalo_error error = megalo_problem_add_megalopolis(problem, nodes, count);
    if (!error)
        error = megalo_problem_set_name(problem, tsplib_megalopolis(content, set), name);
    if (error || !file->node_weights || content->objective == OBJECTIVE_LATENCY)
        return error;
    for (int32_t i = 0; i < count; i++)
        costs[i] = file->node_weights[nodes[i]];
    return megalo_problem_add_jobs(problem, nodes, nodes, costs, count);
}

/* Where steps count one by one, the weight of a path's last node belongs to the move into it. */
static megalo_error charge_last_node(const struct tsplib *file, const struct content *content,
                                     double *costs)
{
    if (content->objective != OBJECTIVE_BOTTLENECK || !file->node_weights || content->end_node < 0)
        return MEGALO_OK;
    for (int32_t node = 0; node < file->nodes; node++)
        costs[node] = file->node_weights[content->end_node];
    return megalo_problem_set_finish_costs(content->problem, costs, file->nodes);
}

static megalo_error add_sets(struct tsplib *file, struct content *content)
{
    struct members members = sort_members(file, content);
    double *costs = mlo_take_raw(&file->arena, (size_t)file->nodes, sizeof *costs);
    if (!members.first || !costs)
        return MEGALO_ERROR_MEMORY;
    content->start_set = choose_start(file, content, members);
    megalo_error error = megalo_problem_add_points(content->problem, file->nodes);
    for (int32_t set = 0; set < content->sets && !error; set++)
        error = add_set(file, content, set, members, costs);
    if (!error && !file->type->is_path && !file->type->is_open)
        error = megalo_problem_set_closed(content->problem, true);
    return error ? error : charge_last_node(file, content, costs);
}

static megalo_error describe(const struct tsplib *file, struct content *content)
{
    const struct tsplib_type *type = file->type;
    content->numbering = mlo_tsplib_numbering();
    content->type = type->name;
    content->weight_type = file->weight_type->name;
    if (content->objective == OBJECTIVE_OF_FILE)
        content->objective = type->is_latency ? OBJECTIVE_LATENCY : OBJECTIVE_SUM;
    if (type->has_start && !file->sections[SECTION_START])
        content->warning = "the file has no START_GROUP_SECTION, so the tour starts from set 1";
    content->nodes = file->nodes;
    content->has_sets = file->set_of != NULL;
    content->sets = file->set_of ? file->sets : file->nodes;
    content->is_path = type->is_path;
    content->end_node = type->is_path && file->nodes > 1 ? file->nodes - 1 : -1;
    mlo_span_copy(file->name, &content->name);
    content->set_of = mlo_take_raw(&content->arena, (size_t)file->nodes, sizeof *content->set_of);
    if (!content->set_of)
        return FAIL_MEMORY(file->scanner.failure);
    for (int32_t node = 0; node < file->nodes; node++)
        content->set_of[node] = file->set_of ? file->set_of[node] : node;
    return MEGALO_OK;
}

static megalo_error add_costs(struct tsplib *file, struct content *content)
{
    megalo_error error = MEGALO_OK;
    if (content->objective == OBJECTIVE_LATENCY)
        error = mlo_tsplib_build_latency(file, content);
    if (!error && file->type->needs_drafts)
        error = mlo_tsplib_build_drafts(file, content);
    return error ? error : set_moves(file, content);
}

static megalo_error build(struct tsplib *file, struct content *content)
{
    megalo_error error = describe(file, content);
    if (!error && content->objective == OBJECTIVE_LATENCY)
        error = mlo_tsplib_prepare_latency(file, content);
    if (error)
        return error;
    apply_scale(file);
    const struct scanner *scanner = &file->scanner;
    error = file->sections[SECTION_FIXED_EDGES]
                ? mlo_tsplib_build_chains(file, content)
                : mlo_scan_blame(scanner, scanner->end, content->problem, add_sets(file, content));
    if (!error)
        error = mlo_tsplib_build_precedence(file, content);
    return error
               ? error
               : mlo_scan_blame(scanner, scanner->end, content->problem, add_costs(file, content));
}

megalo_error mlo_tsplib_read(const struct scanner *scanner, struct content *content)
{
    struct tsplib file = {.scanner = *scanner, .arena = arena_on(content->arena.memory)};
    megalo_error error =
        mlo_tsplib_is_glns(*scanner) ? mlo_tsplib_parse_glns(&file) : mlo_tsplib_parse(&file);
    if (!error)
        error = build(&file, content);
    mlo_free(file.arena.memory, file.pairs);
    mlo_arena_release(&file.arena);
    return error;
}
