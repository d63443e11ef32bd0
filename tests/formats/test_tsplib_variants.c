/* Latency, draft limits and fixed edges: seeded files, priced tour by tour as they are defined. */
#include "fixture.h"
#include "samples.h"

#include "base/buffer.h"
#include "base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NODES = 6, TOURS = 120, SEEDS = 40 };

struct file {
    struct random random;
    struct memory memory;
    struct buffer text;
    int weights[NODES][NODES];
    int depot;
};

/* By seed: distances along a line, a symmetric matrix or any matrix. */
static void begin(struct file *file, int seed, const char *type)
{
    *file = (struct file){.random = {random_mix((uint64_t)seed)}};
    mlo_memory_init(&file->memory, NULL);
    file->text = buffer_on(&file->memory);
    bool has_matrix = seed % 3 > 0;
    mlo_buffer_print(&file->text, "TYPE: %s\nDIMENSION: %d\nEDGE_WEIGHT_TYPE: %s_SECTION\n", type,
                     NODES, has_matrix ? "EXPLICIT\nEDGE_WEIGHT" : "EUC_2D\nNODE_COORD");
    int x[NODES];
    for (int a = 0; a < NODES; a++)
        x[a] = random_below(&file->random, 100);
    for (int a = 0; a < NODES; a++) {
        for (int b = 0; b < NODES; b++) {
            int *weight = &file->weights[a][b];
            *weight = !has_matrix ? abs(x[a] - x[b]) : random_below(&file->random, 100);
            if (seed % 3 == 1 && b < a)
                *weight = file->weights[b][a];
            if (has_matrix)
                mlo_buffer_print(&file->text, "%d\n", *weight);
        }
        if (!has_matrix)
            mlo_buffer_print(&file->text, "%d %d 0\n", a + 1, x[a]);
    }
    if (seed % 2) {
        file->depot = random_below(&file->random, NODES);
        mlo_buffer_print(&file->text, "DEPOT_SECTION\n%d\n-1\n", file->depot + 1);
    }
}

static void add_section(struct file *file, const char *name, const int *values)
{
    mlo_buffer_print(&file->text, "%s\n", name);
    for (int node = 0; node < NODES; node++)
        mlo_buffer_print(&file->text, "%d %d\n", node + 1, values[node]);
}

/* The tour of that rank, from the depot and back to it. */
static void make_tour(int rank, int depot, int tour[NODES + 1])
{
    for (int i = 0; i <= NODES; i++)
        tour[i] = (depot + i) % NODES;
    for (int i = 1; i < NODES; rank /= NODES - i, i++) {
        int other = i + rank % (NODES - i), node = tour[other];
        tour[other] = tour[i];
        tour[i] = node;
    }
}

static double price(megalo_instance *instance, const int32_t *nodes)
{
    megalo_route *route = megalo_route_new(NULL);
    double cost = 0;
    megalo_error error = megalo_instance_nodes_to_route(instance, nodes, NODES, route);
    if (!error)
        error = megalo_route_evaluate(route, megalo_instance_problem(instance), &cost);
    assert_true(error == MEGALO_OK || error == MEGALO_ERROR_ROUTE);
    megalo_route_free(route);
    return error ? INFINITY : cost;
}

typedef double tour_cost(const struct file *file, const int *tour, const void *data);

/* Each tour has its cost, and a solve finds the least. Returns whether there is a tour. */
static bool check(struct file *file, tour_cost *cost_of_tour, const void *data)
{
    megalo_instance *instance = instance_from(file->text.data);
    double least = INFINITY;
    int32_t nodes[NODES];
    for (int rank = 0; rank < TOURS; rank++) {
        int tour[NODES + 1];
        make_tour(rank, file->depot, tour);
        for (int i = 0; i < NODES; i++)
            nodes[i] = tour[(i + rank) % NODES] + 1;
        double cost = cost_of_tour(file, tour, data), found = price(instance, nodes);
        if (found != cost)
            fail_msg("tour %d costs %g, not %g, in\n%s", rank, found, cost, file->text.data);
        least = fmin(least, cost);
    }
    megalo_options *options = megalo_options_new(NULL);
    megalo_solution *solution = megalo_solution_new(NULL);
    assert_int_equal(megalo_options_set(options, "threads", "1"), MEGALO_OK);
    assert_int_equal(megalo_solve(megalo_instance_problem(instance), options, solution), MEGALO_OK);
    assert_true(megalo_solution_cost(solution) == least);
    if (least < INFINITY) {
        const megalo_route *route = megalo_solution_route(solution);
        assert_int_equal(megalo_instance_route_to_nodes(instance, route, nodes, NODES), NODES);
        assert_int_equal(nodes[0], file->depot + 1);
        assert_true(price(instance, nodes) == least);
    }
    megalo_solution_free(solution);
    megalo_options_free(options);
    megalo_instance_free(instance);
    mlo_buffer_release(&file->text);
    return least < INFINITY;
}

struct waiting {
    int arrivals, service[NODES];
};

static double latency(const struct file *file, const int *tour, const void *data)
{
    const struct waiting *waiting = data;
    double clock = 0, sum = 0;
    for (int i = 1; i <= waiting->arrivals; i++) {
        clock += file->weights[tour[i - 1]][tour[i]] + waiting->service[tour[i]];
        sum += clock;
    }
    return sum;
}

static void an_mlp_counts_its_return_and_a_trp_does_not(void **state)
{
    (void)state;
    for (int seed = 0; seed < 2 * SEEDS; seed++) {
        struct file file;
        begin(&file, seed, seed < SEEDS ? "MLP" : "TRP");
        struct waiting waiting = {seed < SEEDS ? NODES : NODES - 1, {0}};
        for (int node = 0; node < NODES && seed % 5 < 3; node++)
            waiting.service[node] =
                seed % 5 ? random_below(&file.random, 9) : 4 * (node != file.depot);
        if (seed % 5 == 0)
            mlo_buffer_add_string(&file.text, "SERVICE_TIME: 4\n");
        else if (seed % 5 < 3)
            add_section(&file, "SERVICE_TIME_SECTION", waiting.service);
        assert_true(check(&file, latency, &waiting));
    }
}

static double length(const struct file *file, const int *tour)
{
    double sum = 0;
    for (int i = 0; i < NODES; i++)
        sum += file->weights[tour[i]][tour[i + 1]];
    return sum;
}

struct ports {
    int demands[NODES], limits[NODES];
};

static double length_within_drafts(const struct file *file, const int *tour, const void *data)
{
    const struct ports *ports = data;
    int cargo = 0;
    for (int i = NODES - 1; i >= 0; i--) {
        cargo += ports->demands[tour[i]];
        if (cargo > ports->limits[tour[i]])
            return INFINITY;
    }
    return length(file, tour);
}

static void a_port_takes_no_more_than_its_draft_limit(void **state)
{
    (void)state;
    int feasible = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        struct file file;
        begin(&file, seed, "TSPDL");
        struct ports ports;
        for (int node = 0; node < NODES; node++) {
            ports.demands[node] = random_below(&file.random, 4);
            ports.limits[node] = random_below(&file.random, 14) + (node == file.depot ? 6 : 1);
        }
        add_section(&file, "DEMAND_SECTION", ports.demands);
        add_section(&file, "DRAFT_LIMIT_SECTION", ports.limits);
        feasible += check(&file, length_within_drafts, &ports);
    }
    assert_in_range(feasible, 5, SEEDS - 5);
}

struct edges {
    int count, ends[NODES][2];
    bool are_directed;
};

static double length_with_edges(const struct file *file, const int *tour, const void *data)
{
    const struct edges *edges = data;
    int held = 0;
    for (int e = 0; e < edges->count; e++)
        for (int i = 0; i < NODES; i++)
            for (int way = 0; way < 2 - edges->are_directed; way++)
                held += tour[i] == edges->ends[e][way] && tour[i + 1] == edges->ends[e][!way];
    return held == edges->count ? length(file, tour) : INFINITY;
}

static void a_tour_holds_all_fixed_edges(void **state)
{
    (void)state;
    for (int seed = 0; seed < 5 * SEEDS; seed++) {
        struct file file;
        struct edges edges = {.are_directed = seed % 3 == 2};
        begin(&file, seed, edges.are_directed ? "ATSP" : "TSP");
        int tour[NODES + 1];
        make_tour(random_below(&file.random, TOURS), 0, tour);
        mlo_buffer_add_string(&file.text, "FIXED_EDGES_SECTION\n");
        for (int i = 0; i < NODES; i++) {
            if (random_below(&file.random, 4) > seed % 4)
                continue;
            int way = !edges.are_directed && random_below(&file.random, 2);
            int *ends = edges.ends[edges.count++];
            ends[way] = tour[i];
            ends[!way] = tour[i + 1];
            mlo_buffer_print(&file.text, "%d %d\n", ends[0] + 1, ends[1] + 1);
        }
        mlo_buffer_add_string(&file.text, "-1\n");
        assert_true(check(&file, length_with_edges, &edges));
    }
}

static double cost_under(const char *objective, const char *text, const char *tour)
{
    megalo_instance *instance = megalo_instance_new(NULL);
    assert_int_equal(megalo_instance_set_objective(instance, objective), MEGALO_OK);
    assert_int_equal(megalo_instance_parse(instance, text, strlen(text)), MEGALO_OK);
    assert_string_equal(megalo_instance_objective(instance), objective);
    double cost = cost_of(instance, tour);
    megalo_instance_free(instance);
    return cost;
}

static void latency_serves_every_type(void **state)
{
    (void)state;
    assert_true(cost_under("latency", SAMPLE_SOP, "1 3 2 4 5") == 2 + 7 + 11 + 20);
    /* From node 1, though its set is not the smallest. */
    assert_true(cost_under("latency", SAMPLE_SETS, "3 4 1 2") == 3 + 7 + 10 + 14);
    assert_true(cost_under("latency", SAMPLE_SETS, "5 2 3 4") == -1);
    /* A node's weight delays the arrivals after it. */
    assert_true(cost_under("latency", SAMPLE_PCGTSP, "4 3 1") == 411 + 716 + 817.25);
    const char *line = "TYPE MLP\nDIMENSION 3\nEDGE_WEIGHT_TYPE EUC_2D\nNODE_COORD_SECTION\n"
                       "1 0 0\n2 1 0\n3 3 0\nNODE_WEIGHT_SECTION 10 20 40";
    assert_true(cost_under("latency", line, "1 2 3") == 11 + 33 + 76);
    assert_true(cost_under("sum", line, "1 2 3") == 76);

    megalo_instance *instance = megalo_instance_new(NULL);
    assert_int_equal(megalo_instance_set_objective(instance, "soon"), MEGALO_ERROR_ARGUMENT);
    assert_mentions(megalo_instance_message(instance), "one of sum, latency");
    assert_int_equal(megalo_instance_set_objective(instance, "latency"), MEGALO_OK);
    assert_int_equal(megalo_instance_parse(instance, "{}", 2), MEGALO_ERROR_ARGUMENT);
    megalo_instance_free(instance);
}

static void a_bottleneck_is_a_move_with_the_weight_of_its_node(void **state)
{
    (void)state;
    assert_true(cost_under("bottleneck", SAMPLE_SOP, "1 3 2 4 5") == 9);
    assert_true(cost_under("bottleneck", SAMPLE_SETS, "5 2 3 4") == 33);
    assert_true(cost_under("bottleneck", SAMPLE_PCGTSP, "5 3 2") == 14 + 300);
    const char *path = "TYPE SOP\nDIMENSION 3\nNODE_WEIGHT_SECTION 19 2 4\n"
                       "EDGE_WEIGHT_SECTION 3\n0 8 0 -1 0 16 -1 -1 0";
    assert_true(cost_under("bottleneck", path, "1 2 3") == 16 + 4);
    const char *file =
        "{\"points\": 2, \"start\": 0, \"megalopolises\": [{\"points\": [1]}],"
        "\"closed\": true, \"matrix\": [[0, 3], [4, 0]], \"objective\": \"bottleneck\"}";
    assert_tour_costs(file, "0 1", 4);
    assert_true(cost_under("sum", file, "0 1") == 7);
}

#define FOUR                                                                                       \
    "DIMENSION 4\nEDGE_WEIGHT_TYPE EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 0\n3 0 0\n4 0 0\n"

static void what_they_cannot_mean_is_refused(void **state)
{
    (void)state;
    static const struct damage cases[] = {
        {FOUR "FIXED_EDGES_SECTION\n1 2\n1 3\n1 4\n-1",
         "line 11: no tour can hold all fixed edges"},
        {FOUR "FIXED_EDGES_SECTION\n2 3 3 4 4 2", "close a cycle that is no whole tour"},
        {FOUR "FIXED_EDGES_SECTION\n2 2", "line 9: an edge cannot join node 2 to itself"},
        {FOUR "FIXED_EDGES_SECTION\n2\nEOF", "line 10: expected the other end of the edge"},
        {SAMPLE_SETS "FIXED_EDGES_SECTION 1 2", "only for the length of a TSP or ATSP tour"},
        {"TYPE TSPDL\n" FOUR, "the file ends without its DEMAND_SECTION"},
        {FOUR "DEMAND_SECTION 1 0 2 0 3 0 4 0", "need the TYPE TSPDL"},
        {FOUR "DEPOT_SECTION 1 2 -1", "there can be only one depot"},
        {"TYPE TRP\nDISTANCE: 9\n" FOUR, "line 2: DISTANCE is not supported"},
        {"TYPE MLP\nSERVICE_TIME: -1\n" FOUR, "line 2: SERVICE_TIME must be"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_FORMAT);
}

static megalo_error read_each_kind(const megalo_allocator *allocator)
{
    static const char *const texts[] = {
        "TYPE MLP\nSERVICE_TIME 2\n" FOUR,
        "TYPE TSPDL\n" FOUR "DEMAND_SECTION 1 0 2 1 3 1 4 1 DRAFT_LIMIT_SECTION 1 3 2 1 3 3 4 3",
        FOUR "FIXED_EDGES_SECTION 3 4"};
    megalo_instance *instance = megalo_instance_new(allocator);
    megalo_route *route = megalo_route_new(allocator);
    megalo_error error = instance && route ? MEGALO_OK : MEGALO_ERROR_MEMORY;
    for (size_t i = 0; i < COUNT_OF(texts) && !error; i++)
        error = megalo_instance_parse(instance, texts[i], strlen(texts[i]));
    if (!error)
        error = megalo_instance_parse_tour(instance, "1 2 3 4", 7, route);
    megalo_route_free(route);
    megalo_instance_free(instance);
    return error;
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    fail_each_allocation(read_each_kind);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_mlp_counts_its_return_and_a_trp_does_not),
        cmocka_unit_test(a_port_takes_no_more_than_its_draft_limit),
        cmocka_unit_test(a_tour_holds_all_fixed_edges),
        cmocka_unit_test(latency_serves_every_type),
        cmocka_unit_test(a_bottleneck_is_a_move_with_the_weight_of_its_node),
        cmocka_unit_test(what_they_cannot_mean_is_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
