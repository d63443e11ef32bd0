/* From a parsed file to a problem, through the public API. */
#include "formats/tsplib.h"

#include "megalo/callbacks.h"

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
static int turning_time(void *user, int32_t from, int32_t to, double *cost)
{
    const struct tsplib_motors *motors = user;
    const double *a = motors->angles + 3 * (size_t)from, *b = motors->angles + 3 * (size_t)to;
    double slowest = 0;
    for (int axis = 0; axis < 3; axis++) {
        double turn = fabs(a[axis] - b[axis]);
        if (axis == 0)
            turn = fmin(turn, fabs(turn - 360));
        slowest = fmax(slowest, turn / motors->speeds[axis]);
    }
    *cost = floor(100 * slowest + 0.5);
    return 0;
}

static megalo_error set_moves(const struct tsplib *file, struct tsplib_content *content)
{
    const struct tsplib_weight_type *type = file->weight_type;
    if (file->weights)
        return megalo_problem_set_matrix(content->problem, file->weights, file->nodes);
    if (!type->motor_speeds)
        return megalo_problem_set_coordinates(content->problem, file->coordinates, file->nodes,
                                              type->dimensions, type->metric);
    size_t size = 3 * (size_t)file->nodes * sizeof(double);
    content->motors = mlo_alloc_raw(file->arena.memory, 1, sizeof *content->motors + size);
    if (!content->motors)
        return MEGALO_ERROR_MEMORY;
    content->motors->speeds = type->motor_speeds;
    memcpy(content->motors->angles, file->coordinates, size);
    return megalo_problem_set_move_cost_callback(content->problem, turning_time, content->motors,
                                                 MEGALO_THREAD_SAFE);
}

static struct members sort_members(struct tsplib *file, const struct tsplib_content *content)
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

/* An exact method solves a closed tour once for each start, so the fewer the better. */
static int32_t choose_start(const struct tsplib *file, struct members members, int32_t sets)
{
    if (file->sections[SECTION_START])
        return file->start_set;
    int32_t smallest = 0;
    for (int32_t set = 1; set < sets; set++)
        if (size_of(members, set) < size_of(members, smallest))
            smallest = set;
    return smallest;
}

/* `costs` are those of the set's nodes, or NULL. */
static megalo_error add_set(const struct tsplib_content *content, int32_t set, const int32_t *nodes,
                            const double *costs, int32_t count)
{
    megalo_problem *problem = content->problem;
    if (set == content->start_set)
        return megalo_problem_set_starts(problem, nodes, costs, count);
    if (set == content->end_node)
        return megalo_problem_set_end(problem, nodes[0]);
    char name[32];
    snprintf(name, sizeof name, "%s %d", tsplib_set_noun(content), (int)set + 1);
    megalo_error error = megalo_problem_add_megalopolis(problem, nodes, count);
    if (!error)
        error = megalo_problem_set_name(problem, tsplib_megalopolis(content, set), name);
    if (!error && costs)
        error = megalo_problem_add_jobs(problem, nodes, nodes, costs, count);
    return error;
}

static megalo_error add_sets(struct tsplib *file, struct tsplib_content *content)
{
    struct members members = sort_members(file, content);
    double *costs =
        file->node_weights ? mlo_take(&file->arena, (size_t)file->nodes, sizeof *costs) : NULL;
    if (!members.first || file->arena.failed)
        return MEGALO_ERROR_MEMORY;
    content->start_set = choose_start(file, members, content->sets);
    for (int32_t i = 0; costs && i < file->nodes; i++)
        costs[i] = file->node_weights[members.nodes[i]];
    /* Every path pays for its last node, so the one start can bear that cost. */
    if (costs && content->end_node >= 0)
        costs[0] += costs[content->end_node];
    megalo_error error = megalo_problem_add_points(content->problem, file->nodes);
    for (int32_t set = 0; set < content->sets && !error; set++)
        error = add_set(content, set, members.nodes + members.first[set],
                        costs ? costs + members.first[set] : NULL, size_of(members, set));
    if (!error && !file->type->is_path)
        error = megalo_problem_set_closed(content->problem, true);
    return error;
}

/* A name may be in a code page that the file does not state. */
static void copy_name(struct span name, struct buffer *copy)
{
    for (size_t at = 0; at < name.length;) {
        size_t length = mlo_utf8_length(name.text + at, name.length - at);
        if (length == 0)
            mlo_utf8_add(copy, 0xFFFD);
        else
            mlo_buffer_add(copy, is_control(name.text[at]) ? " " : name.text + at, length);
        at += MAX(length, 1);
    }
}

static bool describe(const struct tsplib *file, struct tsplib_content *content)
{
    struct memory *memory = file->arena.memory;
    content->type = file->type;
    content->weight_type = file->weight_type;
    content->nodes = file->nodes;
    content->has_sets = file->set_of != NULL;
    content->sets = file->set_of ? file->sets : file->nodes;
    content->end_node = file->type->is_path && file->nodes > 1 ? file->nodes - 1 : -1;
    content->name = buffer_on(memory);
    copy_name(file->name, &content->name);
    content->problem = megalo_problem_new(&memory->allocator);
    content->set_of = mlo_alloc_raw(memory, (size_t)file->nodes, sizeof *content->set_of);
    if (content->name.failed || !content->problem || !content->set_of)
        return false;
    for (int32_t node = 0; node < file->nodes; node++)
        content->set_of[node] = file->set_of ? file->set_of[node] : node;
    return true;
}

static megalo_error pass_on(const struct tsplib *file, const megalo_problem *problem,
                            megalo_error error)
{
    if (error == MEGALO_ERROR_MEMORY)
        return FAIL_MEMORY(file->scanner.failure);
    return error ? FAIL(file->scanner.failure, error, "%s", megalo_problem_message(problem))
                 : error;
}

megalo_error mlo_tsplib_build(struct tsplib *file, struct tsplib_content *content)
{
    if (!describe(file, content))
        return FAIL_MEMORY(file->scanner.failure);
    megalo_error error = pass_on(file, content->problem, add_sets(file, content));
    if (!error)
        error = mlo_tsplib_build_precedence(file, content);
    return error ? error : pass_on(file, content->problem, set_moves(file, content));
}
