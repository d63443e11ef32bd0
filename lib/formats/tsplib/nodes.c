/* Routes as lists of a file's nodes, one from each set. */
#include "formats/tsplib/tsplib.h"

static int32_t set_of(const struct content *content, int32_t point)
{
    return content->set_of[point] + 1;
}

static void list_point(const struct content *content, int32_t point, struct node_list *list)
{
    list_node(list, point < content->nodes ? point + 1 : -1);
}

static void list_nodes(const struct content *content, const megalo_route *route,
                       struct node_list *list)
{
    if (content->chains) {
        mlo_tsplib_list_chains(content, route, list);
        return;
    }
    list_point(content, megalo_route_start(route), list);
    for (int32_t step = 0; step < megalo_route_length(route); step++)
        list_point(content, megalo_route_entry(route, step), list);
    if (content->end_node >= 0)
        list_point(content, content->end_node, list);
}

/* `visitor` is zeroed, and gets the node that visits each set. */
static megalo_error check_visits(megalo_instance *instance, struct tour *tour, int32_t *visitor)
{
    const struct content *content = &instance->content;
    struct failure *failure = &instance->failure;
    for (tour->fault = 0; tour->fault < tour->count; tour->fault++) {
        int node = tour->nodes[tour->fault];
        if (node < 1 || node > content->nodes)
            return FAIL(failure, MEGALO_ERROR_ROUTE, "found node %d, but nodes go from 1 to %d",
                        node, (int)content->nodes);
        int set = content->set_of[node - 1];
        if (visitor[set] == node)
            return FAIL(failure, MEGALO_ERROR_ROUTE, "node %d is visited twice", node);
        if (visitor[set])
            return FAIL(failure, MEGALO_ERROR_ROUTE, "set %d is visited twice, at nodes %d and %d",
                        set + 1, (int)visitor[set], node);
        visitor[set] = node;
    }
    tour->fault = tour->count - 1;
    for (int set = 0; set < content->sets; set++)
        if (!visitor[set])
            return FAIL(failure, MEGALO_ERROR_ROUTE, "the tour ends without visiting %s %d",
                        tsplib_set_noun(content), set + 1);
    return MEGALO_OK;
}

static megalo_error check_tour(megalo_instance *instance, struct tour *tour)
{
    const struct content *content = &instance->content;
    int32_t *visitor = mlo_alloc(&instance->memory, (size_t)content->sets, sizeof *visitor);
    if (!visitor)
        return FAIL_MEMORY(&instance->failure);
    megalo_error error = check_visits(instance, tour, visitor);
    mlo_free(&instance->memory, visitor);
    if (error || !content->is_path)
        return error;
    int first = tour->nodes[0], last = tour->nodes[tour->count - 1];
    if (first == 1 && last == content->nodes)
        return MEGALO_OK;
    tour->fault = first == 1 ? tour->count - 1 : 0;
    return FAIL(&instance->failure, MEGALO_ERROR_ROUTE,
                "the path must go from node 1 to node %d, not from %d to %d", (int)content->nodes,
                first, last);
}

/* A checked tour holds one node of each set, so it can be turned to begin in the start set. */
static megalo_error fill_route(const struct content *content, const struct tour *tour,
                               megalo_route *route)
{
    int32_t first = 0;
    while (content->set_of[tour->nodes[first] - 1] != content->start_set)
        first++;
    megalo_error error = megalo_route_begin(route, tour->nodes[first] - 1);
    for (int32_t i = 1; i < tour->count - (content->end_node >= 0) && !error; i++) {
        int32_t point = tour->nodes[(first + i) % tour->count] - 1;
        error = megalo_route_append(route, tsplib_megalopolis(content, content->set_of[point]),
                                    point, point);
    }
    return error;
}

static megalo_error make_route(megalo_instance *instance, struct tour *tour, megalo_route *route)
{
    const struct content *content = &instance->content;
    if (!content->is_path && tour->count > 1 && tour->nodes[0] == tour->nodes[tour->count - 1])
        tour->count--;
    megalo_error error = check_tour(instance, tour);
    if (error)
        return error;
    return content->chains ? mlo_tsplib_route_of_chains(instance, tour, route)
                           : fill_route(content, tour, route);
}

const struct numbering *mlo_tsplib_numbering(void)
{
    static const struct numbering numbering = {1, set_of, list_nodes, make_route};
    return &numbering;
}
