/* A van delivers to five sites, each with two gates. It burns more fuel the more it still carries,
 * so the cost of a move depends on the list of deliveries that remain.
 */
#include <megalo/megalo.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SITES = 5, POINTS = 1 + 2 * SITES, DEPOT = 0 };
enum { BAKERY, CLINIC, FOUNDRY, SCHOOL, MARKET };

static const char *const names[SITES] = {"bakery", "clinic", "foundry", "school", "market"};

/* The depot, then the two gates of each site. */
static const double places[POINTS][2] = {
    {0, 0}, {1, 4}, {2, 4}, {5, 7}, {6, 7}, {9, 1}, {9, 2}, {8, 6}, {9, 6}, {4, -1}, {5, -1},
};

/* Each tonne on board adds a fifth to the cost of driving empty. */
static int load_surcharge(void *user, int32_t from, int32_t to, const megalo_list *remaining,
                          double *cost)
{
    const double *tonnes = user;
    double load = 0;
    for (int32_t site = 0; site < SITES; site++)
        if (megalo_list_contains(remaining, site))
            load += tonnes[site];
    const double *a = places[from], *b = places[to];
    *cost = 0.2 * load * hypot(a[0] - b[0], a[1] - b[1]);
    return 0;
}

/* The school takes no van that still has the foundry's load on board. */
static int school_constraint(void *user, int32_t from, int32_t entry, const megalo_list *remaining,
                             bool *allowed)
{
    (void)user;
    (void)from;
    *allowed = (entry - 1) / 2 != SCHOOL || !megalo_list_contains(remaining, FOUNDRY);
    return 0;
}

/* Any call may fail, and leaves its reason on the problem. */
static bool describe(megalo_problem *problem, double *tonnes)
{
    if (megalo_problem_add_points(problem, POINTS))
        return false;
    for (int32_t site = 0; site < SITES; site++) {
        /* The van drives through, in at either gate and out at the other. */
        const int32_t gates[2] = {1 + 2 * site, 2 + 2 * site};
        if (megalo_problem_add_megalopolis(problem, gates, 2) ||
            megalo_problem_add_job(problem, gates[0], gates[1], 1) ||
            megalo_problem_add_job(problem, gates[1], gates[0], 1))
            return false;
    }
    return !(megalo_problem_set_coordinates(problem, (const double *)places, POINTS, 2,
                                            MEGALO_METRIC_EUCLIDEAN) ||
             megalo_problem_set_start(problem, DEPOT) || megalo_problem_set_closed(problem, true) ||
             megalo_problem_add_pair(problem, CLINIC, BAKERY) ||
             megalo_problem_set_move_surcharge_callback(problem, load_surcharge, tonnes,
                                                        MEGALO_THREAD_SAFE) ||
             megalo_problem_set_constraint_callback(problem, school_constraint, NULL,
                                                    MEGALO_THREAD_SAFE | MEGALO_IGNORES_FROM));
}

static void print_solution(const megalo_solution *solution)
{
    const megalo_route *route = megalo_solution_route(solution);
    for (int32_t step = 0; step < megalo_route_length(route); step++)
        printf("%-8s in at point %d, out at point %d\n",
               names[megalo_route_megalopolis(route, step)], (int)megalo_route_entry(route, step),
               (int)megalo_route_exit(route, step));
    printf("%s, cost %.2f\n", megalo_status_name(megalo_solution_status(solution)),
           megalo_solution_cost(solution));
}

int main(void)
{
    double tonnes[SITES] = {0.2, 0.1, 4.0, 0.3, 1.0};
    megalo_problem *problem = megalo_problem_new(NULL);
    megalo_solution *solution = megalo_solution_new(NULL);

    if (!problem || !solution)
        fputs("out of memory\n", stderr);
    else if (!describe(problem, tonnes))
        fprintf(stderr, "%s\n", megalo_problem_message(problem));
    else if (megalo_solve(problem, NULL, solution))
        fprintf(stderr, "%s\n", megalo_solution_message(solution));
    else
        print_solution(solution);

    const bool proven = megalo_solution_status(solution) == MEGALO_STATUS_OPTIMAL;
    megalo_solution_free(solution);
    megalo_problem_free(problem);
    return proven ? EXIT_SUCCESS : EXIT_FAILURE;
}
