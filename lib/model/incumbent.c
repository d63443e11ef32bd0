#include "model/incumbent.h"

#include "model/promises/promises.h"

#include <string.h>

void mlo_incumbent_init(struct incumbent *best, const struct model *model, struct run *run,
                        struct arena *arena)
{
    *best = (struct incumbent){.cost = INFINITY, .sum = INFINITY};
    mlo_pricer_init(&best->pricer, model, run, 0, arena);
    if (model->literal)
        mlo_pricer_init(&best->literal, model->literal, run, 0, arena);
    best->jobs = mlo_take(arena, (size_t)model->size, sizeof *best->jobs);
}

static void close_gap(struct incumbent *best)
{
    if (best->lower_bound >= best->cost * (1 - OPTIMALITY_TOLERANCE))
        best->lower_bound = best->cost;
}

#define TIED_PART 1e-13 /* So that 0.1 + 0.2 ties with 0.3. */

double mlo_incumbent_tie(const struct incumbent *best)
{
    return best->cost < INFINITY ? TIED_PART * best->cost : 0;
}

bool mlo_incumbent_offer(struct incumbent *best, int start, const int *jobs)
{
    struct run *run = best->pricer.run;
    double sum = mlo_price_route(&best->pricer, start, jobs);
    if (best->literal.model && sum < INFINITY)
        sum = mlo_check_promises(&best->pricer, &best->literal, start, jobs);
    double cost = sum;
    if (best->by_dearest && sum < INFINITY)
        cost = mlo_price_dearest(best->literal.model ? &best->literal : &best->pricer, start, jobs);
    bool ties = best->by_dearest && fabs(cost - best->cost) <= mlo_incumbent_tie(best);
    if (run_failed(run) || !(ties ? sum < best->sum : cost < best->cost))
        return false;
    if (ties && incumbent_settled(best))
        best->lower_bound = cost;
    best->cost = cost;
    best->sum = sum;
    best->start = start;
    if (best->pricer.model->size > 0)
        memmove(best->jobs, jobs, (size_t)best->pricer.model->size * sizeof *jobs);
    best->improvements++;
    close_gap(best);
    if (run->report)
        run->report(run->report_context);
    return true;
}

void mlo_incumbent_raise(struct incumbent *best, double bound)
{
    if (run_failed(best->pricer.run) || !(bound > best->lower_bound))
        return;
    best->lower_bound = best->pricer.model->integral ? ceil(bound) : bound;
    close_gap(best);
}
