/* Fixed edges. They join nodes into chains, and a chain is a megalopolis whose jobs run from one of
 * its ends to the other, so costs stay fixed. A node on no fixed edge is a chain by itself. A route
 * starts at the last node of the chain that holds the depot, and ends at its first. */
#include "formats/tsplib/tsplib.h"

#include <stdio.h>

enum { BEFORE, AFTER };

/* Chain c is nodes[first[c]] up to nodes[first[c + 1]]. Chain 0 holds the depot. */
struct tsplib_chains {
    int32_t count;
    int32_t *first, *nodes, *chain_of;
    bool is_directed;
};

/* Reads the next edge of the section. Its nodes are -1 at the end. */
static megalo_error read_edge(struct scanner *scanner, int32_t nodes, int32_t edge[2])
{
    edge[0] = edge[1] = -1;
    double number = 0;
    if (!mlo_scan_number(scanner, &number) || number == TSPLIB_MARK)
        return MEGALO_OK;
    if (!nodes)
        return DAMAGED(scanner, scanner->token, "DIMENSION must come before the fixed edges");
    megalo_error error = mlo_tsplib_index(scanner, number, "node", nodes, &edge[0]);
    if (!error && !mlo_scan_number(scanner, &number))
        return DAMAGED(scanner, scanner->at, "expected the other end of the edge, but found %s",
                       mlo_scan_describe(scanner, scanner->at).text);
    if (!error)
        error = mlo_tsplib_index(scanner, number, "node", nodes, &edge[1]);
    if (!error && edge[0] == edge[1])
        return DAMAGED(scanner, scanner->token, "an edge cannot join node %d to itself",
                       (int)edge[0] + 1);
    return error;
}

/* Whether edges have a direction is known only at the end, so they are read again then. */
megalo_error mlo_tsplib_fixed_edges(struct tsplib *file)
{
    struct scanner *scanner = &file->scanner;
    const char *place = scanner->at;
    int32_t edge[2];
    megalo_error error = read_edge(scanner, file->nodes, edge);
    if (error || edge[0] < 0)
        return error;
    if (file->sections[SECTION_FIXED_EDGES])
        return DAMAGED(scanner, place, "there is a second FIXED_EDGES_SECTION");
    file->sections[SECTION_FIXED_EDGES] = place;
    while (!error && edge[0] >= 0)
        error = read_edge(scanner, file->nodes, edge);
    return error;
}

/* For each node, its neighbours on fixed edges, or -1: BEFORE and AFTER it if they are directed. */
typedef int32_t neighbours[2];

static bool attach(neighbours own, int side, int32_t other, bool is_directed)
{
    if (!is_directed && own[!side] == other)
        return true;
    if (!is_directed && own[side] >= 0 && own[side] != other)
        side = !side;
    if (own[side] >= 0)
        return own[side] == other;
    own[side] = other;
    return true;
}

static megalo_error link_edges(const struct tsplib *file, bool is_directed, neighbours *links)
{
    for (int32_t node = 0; node < file->nodes; node++)
        links[node][BEFORE] = links[node][AFTER] = -1;
    struct scanner scanner = file->scanner;
    scanner.at = file->sections[SECTION_FIXED_EDGES];
    int32_t edge[2];
    while (read_edge(&scanner, file->nodes, edge) == MEGALO_OK && edge[0] >= 0)
        for (int end = 0; end < 2; end++)
            if (!attach(links[edge[end]], end ? BEFORE : AFTER, edge[!end], is_directed))
                return DAMAGED(&scanner, scanner.token,
                               "no tour can hold all fixed edges at node %d", (int)edge[end] + 1);
    return MEGALO_OK;
}

/* Goes on from `node`, having come from `previous`. At first, and if directed, it goes to `side`.
 */
static int32_t follow(neighbours *links, int32_t node, int32_t previous, int side, bool is_directed)
{
    const int32_t *own = links[node];
    return is_directed || own[side] != previous ? own[side] : own[!side];
}

/* Adds the chain through `node`. Returns false if it is a cycle that leaves out other nodes. */
static bool add_chain(struct tsplib_chains *chains, neighbours *links, int32_t node, int32_t nodes)
{
    int32_t first = node, previous = -1, next = 0;
    while ((next = follow(links, first, previous, BEFORE, chains->is_directed)) >= 0 &&
           next != node) {
        previous = first;
        first = next;
    }
    bool is_cycle = next == node;
    int32_t chain = chains->count++, size = chains->first[chain];
    previous = next;
    for (int32_t at = first; at >= 0 && chains->chain_of[at] < 0; at = next) {
        chains->chain_of[at] = chain;
        chains->nodes[size++] = at;
        next = follow(links, at, previous, AFTER, chains->is_directed);
        previous = at;
    }
    chains->first[chain + 1] = size;
    return !is_cycle || size - chains->first[chain] == nodes;
}

static bool is_symmetric(const struct tsplib *file)
{
    for (int32_t from = 0; file->weights && from < file->nodes; from++)
        for (int32_t to = 0; to < from; to++)
            if (mlo_tsplib_weight(file, from, to) != mlo_tsplib_weight(file, to, from))
                return false;
    return true;
}

static megalo_error find_chains(struct tsplib *file, struct content *content)
{
    size_t nodes = (size_t)file->nodes;
    neighbours *links = mlo_take_raw(&file->arena, nodes, sizeof *links);
    struct tsplib_chains *chains = mlo_take(&content->arena, 1, sizeof *chains);
    int32_t *arrays = mlo_take(&content->arena, 3 * nodes + 1, sizeof *arrays);
    if (!links || !chains || !arrays)
        return FAIL_MEMORY(file->scanner.failure);
    *chains = (struct tsplib_chains){0, arrays + 2 * nodes, arrays + nodes, arrays,
                                     file->type->is_directed || !is_symmetric(file)};
    content->chains = chains;
    for (size_t node = 0; node < nodes; node++)
        chains->chain_of[node] = -1;
    megalo_error error = link_edges(file, chains->is_directed, links);
    for (int32_t i = -1; i < file->nodes && !error; i++) {
        int32_t node = i < 0 ? file->start_set : i;
        if (chains->chain_of[node] < 0 && !add_chain(chains, links, node, file->nodes))
            return DAMAGED(&file->scanner, file->sections[SECTION_FIXED_EDGES],
                           "the fixed edges through node %d close a cycle that is no whole tour",
                           (int)node + 1);
    }
    return error;
}

struct chain_view {
    const int32_t *nodes;
    int32_t size, first, last;
};

static struct chain_view view(const struct tsplib_chains *chains, int32_t chain)
{
    const int32_t *nodes = chains->nodes + chains->first[chain];
    int32_t size = chains->first[chain + 1] - chains->first[chain];
    return (struct chain_view){nodes, size, nodes[0], nodes[size - 1]};
}

static double cost_along(const struct tsplib *file, struct chain_view chain)
{
    double cost = 0;
    for (int32_t i = 0; i < chain.size; i++)
        cost += (i ? mlo_tsplib_weight(file, chain.nodes[i - 1], chain.nodes[i]) : 0) +
                (file->node_weights ? file->node_weights[chain.nodes[i]] : 0);
    return cost;
}

static megalo_error add_megalopolis(const struct tsplib *file, const struct content *content,
                                    int32_t index)
{
    megalo_problem *problem = content->problem;
    struct chain_view chain = view(content->chains, index);
    const int32_t ends[] = {chain.first, chain.last, chain.first};
    const double cost = cost_along(file, chain), costs[] = {cost, cost};
    char name[64];
    if (chain.size == 1)
        snprintf(name, sizeof name, "node %d", (int)chain.first + 1);
    else
        snprintf(name, sizeof name, "the fixed edges from node %d to node %d", (int)chain.first + 1,
                 (int)chain.last + 1);
    megalo_error error = megalo_problem_add_megalopolis(problem, ends, MIN(chain.size, 2));
    if (!error)
        error = megalo_problem_set_name(problem, index - 1, name);
    int32_t ways = content->chains->is_directed ? 1 : MIN(chain.size, 2);
    return error ? error : megalo_problem_add_jobs(problem, ends, ends + 1, costs, ways);
}

static megalo_error add_chains(const struct tsplib *file, const struct content *content)
{
    megalo_problem *problem = content->problem;
    struct chain_view home = view(content->chains, 0);
    double cost = cost_along(file, home);
    megalo_error error = megalo_problem_add_points(problem, file->nodes);
    if (!error)
        error = megalo_problem_set_starts(problem, &home.last, &cost, 1);
    if (!error)
        error = home.size == 1 ? megalo_problem_set_closed(problem, true)
                               : megalo_problem_set_end(problem, home.first);
    for (int32_t chain = 1; chain < content->chains->count && !error; chain++)
        error = add_megalopolis(file, content, chain);
    return error;
}

megalo_error mlo_tsplib_build_chains(struct tsplib *file, struct content *content)
{
    const struct tsplib_type *type = file->type;
    const char *place = file->sections[SECTION_FIXED_EDGES];
    if (type->is_path || type->is_open || type->needs_drafts || file->set_of || file->has_marks ||
        content->objective != OBJECTIVE_SUM)
        return DAMAGED(&file->scanner, place,
                       "fixed edges are supported only for the length of a TSP or ATSP tour");
    content->start_set = file->start_set;
    megalo_error error = find_chains(file, content);
    return error
               ? error
               : mlo_scan_blame(&file->scanner, place, content->problem, add_chains(file, content));
}

void mlo_tsplib_list_chains(const struct content *content, const megalo_route *route,
                            struct node_list *list)
{
    const struct tsplib_chains *chains = content->chains;
    struct chain_view home = view(chains, 0);
    int32_t depot = 0;
    while (home.nodes[depot] != content->start_set)
        depot++;
    for (int32_t i = depot; i < home.size; i++)
        list_node(list, home.nodes[i] + 1);
    /* A route from elsewhere may repeat chains, so stop once it is too long to be a tour. */
    for (int32_t step = 0; step < megalo_route_length(route) && list->count <= content->nodes;
         step++) {
        int32_t entry = megalo_route_entry(route, step);
        if (entry < 0 || entry >= content->nodes) {
            list_node(list, -1);
            continue;
        }
        struct chain_view chain = view(chains, chains->chain_of[entry]);
        for (int32_t i = 0; i < chain.size; i++)
            list_node(list, chain.nodes[entry == chain.first ? i : chain.size - 1 - i] + 1);
    }
    for (int32_t i = 0; i < depot; i++)
        list_node(list, home.nodes[i] + 1);
}

/* `place` gets the index of each node in a tour that visits them all. */
static megalo_error check_edges(megalo_instance *instance, struct tour *tour, int32_t *place)
{
    const struct tsplib_chains *chains = instance->content.chains;
    for (int32_t i = 0; i < tour->count; i++)
        place[tour->nodes[i] - 1] = i;
    for (int32_t i = 1; i < tour->count; i++) {
        int32_t from = chains->nodes[i - 1], to = chains->nodes[i];
        int32_t ahead = (place[to] - place[from] + tour->count) % tour->count;
        if (chains->chain_of[from] != chains->chain_of[to] || ahead == 1 ||
            (!chains->is_directed && ahead == tour->count - 1))
            continue;
        tour->fault = place[from];
        return FAIL(&instance->failure, MEGALO_ERROR_ROUTE,
                    "the tour lacks the fixed edge from node %d to node %d", (int)from + 1,
                    (int)to + 1);
    }
    return MEGALO_OK;
}

/* A tour that runs against the depot's chain is symmetric, so it is read backwards. */
static megalo_error fill_route(const struct tsplib_chains *chains, const struct tour *tour,
                               const int32_t *place, megalo_route *route)
{
    struct chain_view home = view(chains, 0);
    int32_t count = tour->count, origin = place[home.first];
    bool is_forward = home.size == 1 || place[home.nodes[1]] == (origin + 1) % count;
    megalo_error error = megalo_route_begin(route, home.last);
    for (int32_t passed = home.size; passed < count && !error;) {
        int32_t entry = tour->nodes[(origin + (is_forward ? passed : count - passed)) % count] - 1;
        struct chain_view chain = view(chains, chains->chain_of[entry]);
        error = megalo_route_append(route, chains->chain_of[entry] - 1, entry,
                                    entry == chain.first ? chain.last : chain.first);
        passed += chain.size;
    }
    return error;
}

megalo_error mlo_tsplib_route_of_chains(megalo_instance *instance, struct tour *tour,
                                        megalo_route *route)
{
    int32_t *place = mlo_alloc(&instance->memory, (size_t)tour->count, sizeof *place);
    if (!place)
        return MEGALO_ERROR_MEMORY;
    megalo_error error = check_edges(instance, tour, place);
    if (!error)
        error = fill_route(instance->content.chains, tour, place, route);
    mlo_free(&instance->memory, place);
    return error;
}
