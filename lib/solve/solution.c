#include "solve/solution.h"

#include "base/system.h"
#include "model/route.h"

#include <string.h>

megalo_solution *megalo_solution_new(const megalo_allocator *allocator)
{
    megalo_solution *solution = mlo_handle_new(allocator, sizeof *solution);
    if (!solution)
        return NULL;
    solution->route = megalo_route_new(allocator);
    if (!solution->route) {
        mlo_handle_free(solution);
        return NULL;
    }
    mlo_solution_clear(solution);
    return solution;
}

void megalo_solution_free(megalo_solution *solution)
{
    if (solution)
        megalo_route_free(solution->route);
    mlo_handle_free(solution);
}

void mlo_solution_clear(megalo_solution *solution)
{
    *solution = (megalo_solution){.memory = solution->memory,
                                  .route = solution->route,
                                  .cost = INFINITY,
                                  .phase = "",
                                  .statistics[STATISTIC_SUM] = INFINITY};
}

void mlo_solution_update(megalo_solution *solution, const struct run *run,
                         const struct incumbent *best)
{
    if (best) {
        if (solution->improvements != best->improvements)
            mlo_route_from_jobs(solution->route, best->pricer.model, best->start, best->jobs);
        solution->improvements = best->improvements;
        solution->cost = best->cost;
        solution->statistics[STATISTIC_SUM] = best->sum;
        solution->lower_bound = best->lower_bound;
    }
    solution->phase = run->phase;
    double *statistics = solution->statistics;
    double seconds = statistics[STATISTIC_SECONDS] = mlo_now() - run->started;
    double work = statistics[STATISTIC_WORK] = run_work(run);
    double spent = fmax(seconds / (run->deadline - run->started), work / run->work_limit);
    statistics[STATISTIC_PROGRESS] = fmin(fmax(spent, run->progress), 1);
    statistics[STATISTIC_LISTS] = run->lists;
    statistics[STATISTIC_POSITIONS] = run->positions;
    statistics[STATISTIC_OPERATIONS] = run->operations;
    statistics[STATISTIC_MEMORY] = (double)shared_get(&run->memory->peak);
    statistics[STATISTIC_THREADS] = run->workers;
}

const char *megalo_solution_message(const megalo_solution *solution)
{
    return solution ? solution->failure.text : "";
}

megalo_status megalo_solution_status(const megalo_solution *solution)
{
    if (!solution)
        return MEGALO_STATUS_UNKNOWN;
    bool settled = solution->lower_bound >= solution->cost;
    if (solution->cost < INFINITY)
        return settled ? MEGALO_STATUS_OPTIMAL : MEGALO_STATUS_FEASIBLE;
    return settled ? MEGALO_STATUS_INFEASIBLE : MEGALO_STATUS_UNKNOWN;
}

megalo_stop megalo_solution_stop(const megalo_solution *solution)
{
    return solution ? solution->stop : MEGALO_STOP_NONE;
}

double megalo_solution_cost(const megalo_solution *solution)
{
    return solution ? solution->cost : NAN;
}

double megalo_solution_lower_bound(const megalo_solution *solution)
{
    return solution ? solution->lower_bound : NAN;
}

double megalo_solution_gap(const megalo_solution *solution)
{
    if (!solution)
        return NAN;
    if (solution->cost == INFINITY)
        return INFINITY;
    return solution->cost > 0 ? (solution->cost - solution->lower_bound) / solution->cost : 0;
}

const megalo_route *megalo_solution_route(const megalo_solution *solution)
{
    return solution && solution->cost < INFINITY ? solution->route : NULL;
}

const char *megalo_solution_phase(const megalo_solution *solution)
{
    return solution ? solution->phase : NULL;
}

const char *megalo_statistic_name(int32_t index)
{
    static const char *const names[STATISTIC_KINDS] = {"seconds", "work",      "progress",
                                                       "lists",   "positions", "operations",
                                                       "memory",  "threads",   "sum"};
    return index >= 0 && index < STATISTIC_KINDS ? names[index] : NULL;
}

double megalo_solution_statistic(const megalo_solution *solution, const char *name)
{
    for (int s = 0; solution && name && s < STATISTIC_KINDS; s++)
        if (strcmp(name, megalo_statistic_name(s)) == 0)
            return solution->statistics[s];
    return NAN;
}

const char *megalo_status_name(megalo_status status)
{
    static const char *const names[] = {"unknown", "feasible", "optimal", "infeasible"};
    return (size_t)status < COUNT_OF(names) ? names[status] : "unknown";
}

const char *megalo_stop_name(megalo_stop stop)
{
    static const char *const names[] = {"none",   "finished",  "time", "work",
                                        "memory", "cancelled", "error"};
    return (size_t)stop < COUNT_OF(names) ? names[stop] : "none";
}
