/* Solves latency on a TSPLIB file by a plain callback with no promise, for latency.py.
 *
 *     bench_latency FILE SECONDS THREADS SEED METHOD [alone]
 *
 * The distances are the fixed costs, and the callback adds the waiting of those that remain. With
 * `alone` the fixed costs are zero, and the callback gives the whole cost. */
#include "model/model.h"
#include "support/testing.h"

#include <stdio.h>
#include <stdlib.h>

struct distances {
    double *between; /* By the problem's points. */
    size_t count;
    int alone;
};

static int waiting(void *user, int32_t from, int32_t to, const megalo_list *list, double *cost)
{
    const struct distances *distances = user;
    *cost = distances->between[(size_t)from * distances->count + (size_t)to] *
            (megalo_list_size(list) + distances->alone);
    return 0;
}

/* The API does not give a problem's costs back, so they are read from its model. */
static void read_distances(struct distances *distances, const megalo_problem *problem)
{
    struct memory memory;
    struct run run;
    struct model model;
    mlo_memory_init(&memory, NULL);
    mlo_run_init(&run, &memory);
    assert_ok(mlo_model_build(&model, problem, &run, false));
    size_t count = distances->count = (size_t)megalo_problem_point_count(problem);
    distances->between = must_allocate(count * count, sizeof(double));
    int start = model.exit_point[model_start_exit(&model, 0)];
    for (int x = 0; x < model.exit_count; x++) {
        double *row = distances->between + (size_t)model.exit_point[x] * count;
        for (int e = 0; e < model.entry_count; e++)
            if (model.entry_owner[e] != model.exit_owner[x])
                row[model.entry_point[e]] = model_move(&model, x, e);
        row[start] = model_finish(&model, 0, x);
    }
    mlo_model_release(&model);
}

static void print_result(const megalo_instance *instance, const megalo_solution *solution)
{
    int32_t count = megalo_instance_node_count(instance);
    int32_t *nodes = must_allocate((size_t)count, sizeof *nodes);
    assert_non_null(megalo_solution_route(solution));
    count = megalo_instance_route_to_nodes(instance, megalo_solution_route(solution), nodes, count);
    printf("{\"status\": \"%s\", \"cost\": %.17g, \"seconds\": %.3f, \"nodes\": [",
           megalo_status_name(megalo_solution_status(solution)), megalo_solution_cost(solution),
           megalo_solution_statistic(solution, "seconds"));
    for (int32_t i = 0; i < count; i++)
        printf("%s%d", i ? ", " : "", nodes[i]);
    printf("]}\n");
    free(nodes);
}

int main(int argc, char **argv)
{
    if (argc < 6 || argc > 7 || (argc == 7 && strcmp(argv[6], "alone") != 0)) {
        fprintf(stderr, "usage: bench_latency FILE SECONDS THREADS SEED METHOD [alone]\n");
        return 2;
    }
    megalo_instance *instance = megalo_instance_new(NULL);
    if (megalo_instance_read(instance, argv[1])) {
        fprintf(stderr, "%s\n", megalo_instance_message(instance));
        megalo_instance_free(instance);
        return 1;
    }
    megalo_problem *problem = megalo_instance_problem(instance);
    struct distances distances = {.alone = argc == 7};
    read_distances(&distances, problem);
    if (distances.alone) {
        double *zeros = must_allocate(distances.count * distances.count, sizeof *zeros);
        assert_ok(megalo_problem_set_matrix(problem, zeros, (int32_t)distances.count));
        free(zeros);
    }
    assert_ok(megalo_problem_set_move_surcharge_callback(problem, waiting, &distances,
                                                         MEGALO_THREAD_SAFE));
    megalo_solution *solution =
        solved(problem, options_of("time_limit=%s threads=%s seed=%s method=%s", argv[2], argv[3],
                                   argv[4], argv[5]));
    print_result(instance, solution);
    megalo_solution_free(solution);
    megalo_instance_free(instance);
    free(distances.between);
    return 0;
}
