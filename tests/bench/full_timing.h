/* What the benchmarks of the full recursion share. */
#ifndef BENCH_FULL_TIMING_H
#define BENCH_FULL_TIMING_H

#include "support/testing.h"

struct timing {
    double seconds, operations, cost;
    double foreseen; /* The seconds that the library's estimate of work stands for. */
};

/* The best of a few runs, since noise only ever adds time. */
struct timing time_solve(const megalo_problem *problem, int threads, bool narrow, int repeats);

/* Three, or what the environment variable MEGALO_REPEATS says. */
int repeat_count(void);

/* A copy of a problem with a matrix, whose moves are no longer whole. If not `tied`, each grows by
 * a fraction of its own. Otherwise all grow in proportion, which keeps every tie between routes. */
megalo_problem *with_real_costs(const megalo_problem *problem, bool tied);

/* These print their figures. */
void report_loads(const megalo_problem *problem);
void report_curved_terms(const megalo_problem *problem);
void report_doses(int sources);

#endif
