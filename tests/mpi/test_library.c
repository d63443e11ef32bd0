/* megalo_solve_mpi() on every rank that mpirun starts. */
#include "megalo/mpi.h"
#include "support/testing.h"

static int world_rank(void)
{
    int rank = 0;
    (void)MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

static void check_recipe(MPI_Comm communicator, struct recipe recipe)
{
    struct sample *sample = sample_new(recipe);
    megalo_problem *problem = sample_problem(sample);
    megalo_solution *alone = solved(problem, options_of("method=full threads=1"));
    megalo_solution *shared = megalo_solution_new(NULL);
    assert_ok(megalo_solve_mpi(communicator, problem, NULL, shared));
    assert_proven(sample, shared, megalo_solution_cost(alone));
    assert_true(same_route(megalo_solution_route(shared), megalo_solution_route(alone)));
    megalo_solution_free(shared);
    megalo_solution_free(alone);
    megalo_problem_free(problem);
    sample_free(sample);
}

/* Four ranks split into 4, 3 + 1 and 2 + 2, which solve different problems at once. */
static void any_communicator_gives_the_route_of_one_process(void **state)
{
    (void)state;
    for (int first_size = 4; first_size >= 2; first_size--) {
        MPI_Comm part;
        int colour = world_rank() >= first_size;
        assert_int_equal(MPI_Comm_split(MPI_COMM_WORLD, colour, 0, &part), MPI_SUCCESS);
        for (int size = 0; size < 10; size++)
            check_recipe(part,
                         (struct recipe){.seed = (uint64_t)(100 * first_size + 10 * size + colour),
                                         .size = size,
                                         .most_points = 3,
                                         .features = WITH_ALL});
        (void)MPI_Comm_free(&part);
    }
    check_recipe(MPI_COMM_WORLD,
                 (struct recipe){.seed = 1, .size = 15, .most_points = 9, .costs = COSTS_REAL});
}

static int fail_on_rank_2(void *user, int32_t entry, int32_t exit, const megalo_list *list,
                          double *cost)
{
    (void)user, (void)entry, (void)exit;
    *cost = 0;
    return world_rank() == 2 && megalo_list_size(list) == 4;
}

static void trouble_on_one_rank_ends_all(void **state)
{
    (void)state;
    struct sample *sample = sample_new((struct recipe){.seed = 1, .size = 8, .most_points = 2});
    megalo_problem *problem = sample_problem(sample);
    megalo_solution *solution = megalo_solution_new(NULL);
    megalo_cancel *cancel = megalo_cancel_new(NULL);
    megalo_options *options = options_of(world_rank() == 1 ? "work_limit=5000" : "seed=1");
    assert_ok(megalo_solve_mpi(MPI_COMM_WORLD, problem, options, solution));
    assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_WORK);

    assert_ok(megalo_options_set(options, "work_limit", "inf"));
    assert_ok(megalo_options_set_cancel(options, cancel));
    if (world_rank() == 3)
        megalo_cancel_request(cancel);
    assert_ok(megalo_solve_mpi(MPI_COMM_WORLD, problem, options, solution));
    assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_CANCELLED);

    assert_ok(megalo_problem_set_job_surcharge_callback(problem, fail_on_rank_2, NULL, 0));
    assert_int_equal(megalo_solve_mpi(MPI_COMM_WORLD, problem, NULL, solution),
                     MEGALO_ERROR_CALLBACK);
    assert_contains(megalo_solution_message(solution), "job surcharge callback returned 1");

    assert_int_equal(megalo_solve_mpi(MPI_COMM_NULL, problem, NULL, solution),
                     MEGALO_ERROR_ARGUMENT);
    megalo_options_free(options);
    megalo_cancel_free(cancel);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
    sample_free(sample);
}

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_communicator_gives_the_route_of_one_process),
        cmocka_unit_test(trouble_on_one_rank_ends_all),
    };
    int threading;
    if (megalo_solve_mpi(MPI_COMM_WORLD, NULL, NULL, NULL) != MEGALO_ERROR_ARGUMENT ||
        MPI_Init_thread(&count, &arguments, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS)
        return 1;
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    if (failed)
        MPI_Abort(MPI_COMM_WORLD, 1);
    return MPI_Finalize();
}
