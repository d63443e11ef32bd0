/* Routes as lists of a file's nodes, and as tour files. */
#include "megalo/instance.h"

#include "base/file.h"
#include "base/number.h"
#include "formats/content.h"

#include <string.h>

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

int32_t megalo_instance_route_to_nodes(const megalo_instance *instance, const megalo_route *route,
                                       int32_t *nodes, int32_t capacity)
{
    if (!instance || !instance->content.problem || megalo_route_start(route) < 0)
        return 0;
    struct node_list list = {nodes, nodes ? capacity : 0, 0};
    instance->content.numbering->list_nodes(&instance->content, route, &list);
    return list.count;
}

static megalo_error tour_to_route(megalo_instance *instance, struct tour *tour, megalo_route *route)
{
    /* Built aside, so that a failure leaves the caller's route as it was. */
    megalo_route *built = megalo_route_new(&instance->memory.allocator);
    megalo_error error = built ? instance->content.numbering->make_route(instance, tour, built)
                               : MEGALO_ERROR_MEMORY;
    if (!error)
        error = megalo_route_copy(route, built);
    megalo_route_free(built);
    return error == MEGALO_ERROR_MEMORY ? FAIL_MEMORY(&instance->failure) : error;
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

/* Makes a bare list of the "[1, 3, 2]" that the scanner is at, by changing the text. */
static megalo_error remove_brackets(struct scanner *scanner, struct buffer *text)
{
    char *at = text->data + (scanner->at - scanner->begin), *closing = strchr(at, ']');
    if (!closing)
        return DAMAGED(scanner, scanner->end, "the list of nodes ends without its ']'");
    for (*at = ' '; at < closing; at++)
        if (*at == ',')
            *at = ' ';
    *closing = '\0';
    scanner->end = closing;
    return MEGALO_OK;
}

/* GLNS writes "Tour : [1, 3, 2]" to a file, and "Tour Ordering : [1, 3, 2]" to the screen. */
static bool opens_list(struct scanner *scanner, struct text_span keyword)
{
    if (!mlo_span_is(keyword, "TOUR"))
        return false;
    (void)mlo_scan_keyword(scanner);
    return *scanner->at == '[';
}

/* The header says nothing that the nodes do not, and a bare list has none. */
static megalo_error skip_header(struct scanner *scanner, struct buffer *text)
{
    struct scanner ahead = *scanner;
    double number = 0;
    bool is_bare = mlo_scan_number(&ahead, &number);
    for (ahead = *scanner; mlo_scan_more(&ahead); mlo_scan_rest(&ahead)) {
        struct text_span keyword = mlo_scan_keyword(&ahead);
        if (mlo_span_is(keyword, "TOUR_SECTION")) {
            *scanner = ahead;
            return MEGALO_OK;
        }
    }
    if (is_bare)
        return MEGALO_OK;
    for (ahead = *scanner; mlo_scan_more(&ahead); mlo_scan_rest(&ahead)) {
        if (opens_list(&ahead, mlo_scan_keyword(&ahead))) {
            *scanner = ahead;
            break;
        }
    }
    if (*scanner->at == '[')
        return remove_brackets(scanner, text);
    return DAMAGED(scanner, scanner->at, "expected a list of nodes or a file with a TOUR_SECTION");
}

/* Keeps the first `capacity` nodes, which are enough to show what is wrong with any longer list. */
static megalo_error read_nodes(struct scanner *scanner, int32_t *nodes, int32_t capacity,
                               int32_t *count)
{
    double number = 0;
    while (mlo_scan_number(scanner, &number) && number != -1) {
        if (number != 0 && !counts_up_to(number, INT32_MAX))
            return DAMAGED(scanner, scanner->token, "%s is not the number of a node",
                           mlo_scan_describe(scanner, scanner->token).text);
        if (*count < capacity)
            nodes[(*count)++] = (int32_t)number;
    }
    /* TSPLIB ends each tour with -1, and the section with another. */
    if (mlo_scan_number(scanner, &number) && number != -1)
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

/* Turns a tour that counts from 0 into one that counts from 1, and returns whether it was one. Only
 * a node 0 shows that: a wrong tour of sets could pass for a right one that counts from 0. */
static bool count_from_one(int32_t *nodes, int32_t count, int32_t node_count)
{
    bool has_zero = false, has_last = false;
    for (int32_t i = 0; i < count; i++) {
        has_zero |= nodes[i] == 0;
        has_last |= nodes[i] >= node_count;
    }
    for (int32_t i = 0; has_zero && !has_last && i < count; i++)
        nodes[i]++;
    return has_zero && !has_last;
}

static megalo_error convert(megalo_instance *instance, const struct scanner *at_first,
                            int32_t *nodes, int32_t count, megalo_route *route)
{
    const struct content *content = &instance->content;
    int32_t skipped = 0;
    bool is_shifted = false;
    if (content->numbering->first == 1) {
        /* Concorde puts the count before the nodes. */
        skipped = nodes[0] == content->nodes && count == content->nodes + 1;
        is_shifted = count_from_one(nodes + skipped, count - skipped, content->nodes);
        skipped = skipped && is_shifted;
    }
    struct tour tour = {nodes + skipped, count - skipped, 0};
    megalo_error error = tour_to_route(instance, &tour, route);
    if (error == MEGALO_ERROR_ROUTE)
        locate_fault(*at_first, skipped + tour.fault);
    if (error == MEGALO_ERROR_ROUTE && is_shifted)
        mlo_say_more(&instance->failure, " (counting from 1, though the tour counts from 0)");
    return error;
}

static megalo_error scan_tour(megalo_instance *instance, struct scanner *scanner,
                              megalo_route *route)
{
    /* An entry and an exit for each set, both ends, and one too many. */
    int32_t capacity = 2 * instance->content.sets + 3, count = 0;
    int32_t *nodes = mlo_alloc(&instance->memory, (size_t)capacity, sizeof *nodes);
    if (!nodes)
        return FAIL_MEMORY(&instance->failure);
    struct scanner at_first = *scanner;
    megalo_error error = read_nodes(scanner, nodes, capacity, &count);
    if (!error)
        error = convert(instance, &at_first, nodes, count, route);
    mlo_free(&instance->memory, nodes);
    return error;
}

static megalo_error read_text(megalo_instance *instance, struct scanner *scanner,
                              struct buffer *text, megalo_route *route)
{
    if (*scanner->at == '{')
        return mlo_json_read_route(instance, scanner, route);
    megalo_error error = skip_header(scanner, text);
    return error ? error : scan_tour(instance, scanner, route);
}

static megalo_error read_source(megalo_instance *instance, struct source source,
                                megalo_route *route)
{
    megalo_error error = check_ready(instance, route);
    if (error)
        return error;
    struct buffer text = buffer_on(&instance->memory);
    struct scanner scanner;
    error = mlo_scan_load(&scanner, source, &text, &instance->failure);
    if (!error)
        error = read_text(instance, &scanner, &text, route);
    mlo_buffer_release(&text);
    return error;
}

megalo_error megalo_instance_read_tour(megalo_instance *instance, const char *path,
                                       megalo_route *route)
{
    return read_source(instance, (struct source){path, NULL, 0}, route);
}

megalo_error megalo_instance_parse_tour(megalo_instance *instance, const void *bytes, size_t size,
                                        megalo_route *route)
{
    return read_source(instance, (struct source){NULL, bytes, size}, route);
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
    const struct content *content = &instance->content;
    int32_t count = megalo_instance_route_to_nodes(instance, route, NULL, 0);
    int32_t *nodes = mlo_alloc(&instance->memory, (size_t)count, sizeof *nodes);
    if (!nodes)
        return FAIL_MEMORY(&instance->failure);
    (void)megalo_instance_route_to_nodes(instance, route, nodes, count);
    struct buffer text = buffer_on(&instance->memory);
    mlo_buffer_print(&text, "NAME : %s%stour\nTYPE : TOUR\nCOMMENT : Length = %s\n",
                     buffer_string(&content->name), content->name.size ? "." : "",
                     mlo_number(cost).text);
    mlo_buffer_print(&text, "DIMENSION : %d\nTOUR_SECTION\n", (int)count);
    for (int32_t i = 0; i < count; i++)
        mlo_buffer_print(&text, "%d\n", (int)nodes[i]);
    mlo_free(&instance->memory, nodes);
    mlo_buffer_add_string(&text, "-1\nEOF\n");
    error = mlo_file_write(path, &text, &instance->failure);
    mlo_buffer_release(&text);
    return error;
}
