/* Dismantles radiation sources with the least dose, and compares that with the shortest walk.
 *
 *     radiation [SOURCES [OPTION VALUE]...]      such as: radiation 200 time_limit 30
 */
#include "problems.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_EXACT = 22 };

struct study {
    struct site site;
    megalo_problem *dose, *walk;
    megalo_solution *safest, *shortest;
    megalo_options *options;
    megalo_route *route;
};

/* Each step returns NULL, or why it failed. */
static const char *set_up(struct study *study, int argc, char **argv)
{
    char *end = NULL;
    long count = argc > 1 ? strtol(argv[1], &end, 10) : 20;
    if (count < 1 || count > MOST_SOURCES || (end && *end) || (argc > 1 && argc % 2 != 0))
        return "give 1 to 500 sources, then any options and their values: 200 time_limit 30";
    site_make(&study->site, (int32_t)count, 1);
    study->dose = megalo_problem_new(NULL);
    study->walk = megalo_problem_new(NULL);
    study->safest = megalo_solution_new(NULL);
    study->shortest = megalo_solution_new(NULL);
    study->options = megalo_options_new(NULL);
    study->route = megalo_route_new(NULL);
    if (!study->dose || !study->walk || !study->safest || !study->shortest || !study->options ||
        !study->route)
        return "out of memory";

    megalo_error error =
        megalo_options_set(study->options, "method", count <= MOST_EXACT ? "full" : "auto");
    for (int i = 2; i < argc && !error; i += 2)
        error = megalo_options_set(study->options, argv[i], argv[i + 1]);
    if (error)
        return megalo_options_message(study->options);
    if (!describe_least_dose(study->dose, &study->site))
        return megalo_problem_message(study->dose);
    if (!describe_shortest_walk(study->walk, &study->site))
        return megalo_problem_message(study->walk);
    return NULL;
}

/* Solves a problem, and prints its route's dose and length. */
static const char *solve(struct study *study, const char *title, const megalo_problem *problem,
                         megalo_solution *solution, double *dose)
{
    double length = 0;
    if (megalo_solve(problem, study->options, solution) || !megalo_solution_route(solution))
        return megalo_solution_message(solution);
    if (megalo_route_copy(study->route, megalo_solution_route(solution)) ||
        megalo_route_evaluate(study->route, study->dose, dose) ||
        megalo_route_evaluate(study->route, study->walk, &length))
        return megalo_route_message(study->route);
    printf("%-14s %9.2f uSv %8.1f m  %s, %.1f s\n", title, *dose, length,
           megalo_status_name(megalo_solution_status(solution)),
           megalo_solution_statistic(solution, "seconds"));
    return NULL;
}

static const char *compare(struct study *study)
{
    double usual = 0, least = 0;
    printf("%d sources, %d pairs\n", study->site.source_count, study->site.pair_count);
    const char *failure = solve(study, "shortest walk", study->walk, study->shortest, &usual);
    if (!failure)
        failure = solve(study, "least dose", study->dose, study->safest, &least);
    if (failure)
        return failure;
    printf("dose saved     %9.2f uSv (%.1f%%)\norder:", usual - least, 100 * (1 - least / usual));
    for (int32_t step = 0; step < megalo_route_length(study->route); step++)
        printf(" %d", megalo_route_megalopolis(study->route, step));
    printf("\n");
    return NULL;
}

int main(int argc, char **argv)
{
    static struct study study;
    const char *failure = set_up(&study, argc, argv);
    if (!failure)
        failure = compare(&study);
    if (failure)
        (void)fprintf(stderr, "radiation: %s\n", failure);

    megalo_route_free(study.route);
    megalo_options_free(study.options);
    megalo_solution_free(study.shortest);
    megalo_solution_free(study.safest);
    megalo_problem_free(study.walk);
    megalo_problem_free(study.dose);
    return failure ? EXIT_FAILURE : EXIT_SUCCESS;
}
