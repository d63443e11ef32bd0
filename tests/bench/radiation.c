/* Proofs on the sites of the radiation example.
 *
 *     bench_radiation SECONDS SEEDS SOURCES...
 *
 * solves each size with `auto` on 2 threads. SEEDS is a range such as 1-5. */
#include "problems.h"

#include <stdio.h>
#include <stdlib.h>

static bool solve_site(int sources, long seed, const char *seconds)
{
    static struct site site;
    site_make(&site, sources, (uint32_t)seed);
    megalo_problem *problem = megalo_problem_new(NULL);
    megalo_options *options = megalo_options_new(NULL);
    megalo_solution *solution = megalo_solution_new(NULL);
    bool solved = problem && options && solution && describe_least_dose(problem, &site) &&
                  !megalo_options_set(options, "time_limit", seconds) &&
                  !megalo_options_set(options, "threads", "2") &&
                  !megalo_solve(problem, options, solution);
    if (solved) {
        double cost = megalo_solution_cost(solution), bound = megalo_solution_lower_bound(solution);
        printf("%3d sources, seed %ld: %9.3f, bound %9.3f, gap %5.2f%%, %-8s in %5.2f s\n", sources,
               seed, cost, bound, 100 * (cost - bound) / bound,
               megalo_status_name(megalo_solution_status(solution)),
               megalo_solution_statistic(solution, "seconds"));
        (void)fflush(stdout);
    }
    megalo_solution_free(solution);
    megalo_options_free(options);
    megalo_problem_free(problem);
    return solved;
}

int main(int argc, char **argv)
{
    char *end = NULL;
    long first = argc > 3 ? strtol(argv[2], &end, 10) : 0;
    long last = end && *end == '-' ? strtol(end + 1, NULL, 10) : first;
    bool ok = argc > 3;
    for (int i = 3; i < argc && ok; i++) {
        long sources = strtol(argv[i], NULL, 10);
        ok = sources >= 1 && sources <= MOST_SOURCES;
        for (long seed = first; seed <= last && ok; seed++)
            ok = solve_site((int)sources, seed, argv[1]);
    }
    if (!ok)
        (void)fputs("Failed. Usage: bench_radiation SECONDS SEEDS SOURCES...\n", stderr);
    return !ok;
}
