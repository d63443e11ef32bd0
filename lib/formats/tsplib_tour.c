/* Routes as lists of a file's nodes, and as tour files. */
#include "megalo/instance.h"

#include "base/file.h"
#include "base/number.h"
#include "formats/tsplib.h"

/* Nodes in the file's numbers. */
struct tour {
    const int32_t *nodes;
    int32_t count;
    int32_t fault; /* The index of the node that a failed check is about. */
};

static megalo_error check_ready(megalo_instance *instance, const megalo_route *route)
{
    if (!instance)
        return MEGALO_ERROR_ARGUMENT;
    if (!route)
        return FAIL(&instance->failure, MEGALO_ERROR_ARGUMENT, "the route is NULL");
    if (!instance->content.problem)
        return FAIL(&instance->failure, MEGALO_ERROR_STATE, "no problem file has been read yet");
    return MEGALO_OK;
}

static int32_t node_at(const struct tsplib_content *content, const megalo_route *route,
                       int32_t index)
{
    int32_t point = index == 0                            ? megalo_route_start(route)
                    : index <= megalo_route_length(route) ? megalo_route_entry(route, index - 1)
                                                          : content->end_node;
    return point < content->nodes ? point + 1 : -1;
}

int32_t megalo_instance_route_to_nodes(const megalo_instance *instance, const megalo_route *route,
                                       int32_t *nodes, int32_t capacity)
{
    if (!instance || !instance->content.problem || megalo_route_start(route) < 0)
        return 0;
    int32_t count = 1 + megalo_route_length(route) + (instance->content.end_node >= 0);
    for (int32_t i = 0; nodes && i < MIN(count, capacity); i++)
        nodes[i] = node_at(&instance->content, route, i);
    return count;
}

/* `visitor` is zeroed, and gets the node that visits each set. */
static megalo_error check_visits(megalo_instance *instance, struct tour *tour, int32_t *visitor)
{
    const struct tsplib_content *content = &instance->content;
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
    const struct tsplib_content *content = &instance->content;
    int32_t *visitor = mlo_alloc(&instance->memory, (size_t)content->sets, sizeof *visitor);
    if (!visitor)
        return FAIL_MEMORY(&instance->failure);
    megalo_error error = check_visits(instance, tour, visitor);
    mlo_free(&instance->memory, visitor);
    if (error || !content->type->is_path)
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
static megalo_error fill_route(const struct tsplib_content *content, const struct tour *tour,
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

static megalo_error tour_to_route(megalo_instance *instance, struct tour *tour, megalo_route *route)
{
    if (!instance->content.type->is_path && tour->count > 1 &&
        tour->nodes[0] == tour->nodes[tour->count - 1])
        tour->count--;
    megalo_error error = check_tour(instance, tour);
    if (error)
        return error;
    /* Built aside, so that running out of memory leaves the caller's route as it was. */
    megalo_route *built = megalo_route_new(&instance->memory.allocator);
    if (!built || fill_route(&instance->content, tour, built) || megalo_route_copy(route, built))
        error = FAIL_MEMORY(&instance->failure);
    megalo_route_free(built);
    return error;
}

megalo_error megalo_instance_nodes_to_route(megalo_instance *instance, const int32_t *nodes,
                                            int32_t count, megalo_route *route)
{
    megalo_error error = check_ready(instance, route);
    if (error)
        return error;
    if (!nodes || count < 1)
        return FAIL(&instance->failure, MEGALO_ERROR_ARGUMENT,
                    "a tour needs at least one node, but got %d", nodes ? (int)count : 0);
    return tour_to_route(instance, &(struct tour){nodes, count, 0}, route);
}

/* The header says nothing that the nodes do not, and a bare list has none. */
static megalo_error skip_header(struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    double number = 0;
    bool is_bare = mlo_scan_number(&ahead, &number);
    for (ahead = *scanner; mlo_scan_more(&ahead); mlo_scan_rest(&ahead)) {
        if (mlo_span_is(mlo_scan_keyword(&ahead), "TOUR_SECTION")) {
            *scanner = ahead;
            return MEGALO_OK;
        }
    }
    if (is_bare)
        return MEGALO_OK;
    return DAMAGED(scanner, scanner->at, "expected a list of nodes or a file with a TOUR_SECTION");
}

/* Keeps the first `capacity` nodes, which are enough to show what is wrong with any longer list. */
static megalo_error read_nodes(struct scanner *scanner, int32_t *nodes, int32_t capacity,
                               int32_t *count)
{
    double number = 0;
    while (mlo_scan_number(scanner, &number) && number != TSPLIB_MARK) {
        if (number != 0 && !counts_up_to(number, INT32_MAX))
            return DAMAGED(scanner, scanner->token, "%s is not the number of a node",
                           mlo_scan_describe(scanner, scanner->token).text);
        if (*count < capacity)
            nodes[(*count)++] = (int32_t)number;
    }
    /* TSPLIB ends each tour with a mark, and the section with another. */
    if (mlo_scan_number(scanner, &number) && number != TSPLIB_MARK)
        return DAMAGED(scanner, scanner->token, "a second tour begins here; give one at a time");
    if (mlo_scan_more(scanner) && !mlo_span_is(mlo_scan_word(scanner), "EOF"))
        return DAMAGED(scanner, scanner->token, "expected a node, -1 or EOF, but found %s",
                       mlo_scan_describe(scanner, scanner->token).text);
    return *count ? MEGALO_OK : DAMAGED(scanner, scanner->token, "the tour has no nodes");
}

/* Puts the line of node number `index` before the message. The scanner is at the first node. */
static void locate_fault(struct scanner scanner, int32_t index)
{
    struct failure cause = *scanner.failure;
    double number = 0;
    for (int32_t i = 0; i <= index; i++)
        mlo_scan_number(&scanner, &number);
    (void)DAMAGED(&scanner, scanner.token, "%s", cause.text);
}

static megalo_error scan_tour(megalo_instance *instance, struct scanner *scanner,
                              megalo_route *route)
{
    int32_t capacity = instance->content.sets + 2;
    int32_t *nodes = mlo_alloc(&instance->memory, (size_t)capacity, sizeof *nodes);
    if (!nodes)
        return FAIL_MEMORY(&instance->failure);
    struct scanner at_first = *scanner;
    struct tour tour = {nodes, 0, 0};
    megalo_error error = read_nodes(scanner, nodes, capacity, &tour.count);
    if (!error)
        error = tour_to_route(instance, &tour, route);
    if (error == MEGALO_ERROR_ROUTE)
        locate_fault(at_first, tour.fault);
    mlo_free(&instance->memory, nodes);
    return error;
}

static megalo_error read_source(megalo_instance *instance, struct tsplib_source source,
                                megalo_route *route)
{
    megalo_error error = check_ready(instance, route);
    if (error)
        return error;
    struct buffer text = buffer_on(&instance->memory);
    struct scanner scanner;
    error = mlo_tsplib_load(instance, source, &text, &scanner);
    if (!error)
        error = skip_header(&scanner);
    if (!error)
        error = scan_tour(instance, &scanner, route);
    mlo_buffer_release(&text);
    return error;
}

megalo_error megalo_instance_read_tour(megalo_instance *instance, const char *path,
                                       megalo_route *route)
{
    return read_source(instance, (struct tsplib_source){path, NULL, 0}, route);
}

megalo_error megalo_instance_parse_tour(megalo_instance *instance, const void *bytes, size_t size,
                                        megalo_route *route)
{
    return read_source(instance, (struct tsplib_source){NULL, bytes, size}, route);
}

/* On a copy, as the evaluator leaves its message on the route. */
static megalo_error price(megalo_instance *instance, const megalo_route *route, double *cost)
{
    megalo_route *copy = megalo_route_new(&instance->memory.allocator);
    megalo_error error = MEGALO_OK;
    if (!copy || megalo_route_copy(copy, route))
        error = FAIL_MEMORY(&instance->failure);
    else if ((error = megalo_route_evaluate(copy, instance->content.problem, cost)) != MEGALO_OK)
        mlo_say(&instance->failure, "%s", megalo_route_message(copy));
    megalo_route_free(copy);
    return error;
}

megalo_error megalo_instance_write_tour(megalo_instance *instance, const megalo_route *route,
                                        const char *path)
{
    megalo_error error = check_ready(instance, route);
    if (error)
        return error;
    if (!path)
        return FAIL(&instance->failure, MEGALO_ERROR_ARGUMENT, "the path is NULL");
    double cost = 0;
    error = price(instance, route, &cost);
    if (error)
        return error;
    const struct tsplib_content *content = &instance->content;
    int32_t count = megalo_instance_route_to_nodes(instance, route, NULL, 0);
    struct buffer text = buffer_on(&instance->memory);
    mlo_buffer_print(&text, "NAME : %s%stour\nTYPE : TOUR\nCOMMENT : Length = %s\n",
                     buffer_string(&content->name), content->name.size ? "." : "",
                     mlo_number(cost).text);
    mlo_buffer_print(&text, "DIMENSION : %d\nTOUR_SECTION\n", (int)count);
    for (int32_t i = 0; i < count; i++)
        mlo_buffer_print(&text, "%d\n", (int)node_at(content, route, i));
    mlo_buffer_add_string(&text, "-1\nEOF\n");
    error = mlo_file_write(path, &text, &instance->failure);
    mlo_buffer_release(&text);
    return error;
}
