/** @file
 * What a solve found: its outcome, why it stopped, the route, the bound and statistics.
 */
#ifndef MEGALO_SOLUTION_H
#define MEGALO_SOLUTION_H

#include "megalo/route.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The result of a solve, or the state of one that is running. */
typedef struct megalo_solution megalo_solution;

/** What is known of the problem. */
typedef enum megalo_status {
    MEGALO_STATUS_UNKNOWN = 0,  /**< No route was found, and none is ruled out. */
    MEGALO_STATUS_FEASIBLE = 1, /**< There is a route; a better one may exist. */
    /** Proven: no route is cheaper by more than 1e-9 of this one's cost, or at all when the costs
     * are integers and this one's is below 1e9. */
    MEGALO_STATUS_OPTIMAL = 2,
    MEGALO_STATUS_INFEASIBLE = 3 /**< Proven: no route exists. */
} megalo_status;

/** Why a solve stopped. */
typedef enum megalo_stop {
    MEGALO_STOP_NONE = 0,      /**< It is running, or has not begun. */
    MEGALO_STOP_FINISHED = 1,  /**< The method came to its end. */
    MEGALO_STOP_TIME = 2,      /**< The time limit. */
    MEGALO_STOP_WORK = 3,      /**< The work limit. */
    MEGALO_STOP_MEMORY = 4,    /**< The method needs more than the memory limit. */
    MEGALO_STOP_CANCELLED = 5, /**< The cancel token or the progress callback. */
    MEGALO_STOP_ERROR = 6      /**< The call failed. */
} megalo_stop;

/** Makes an empty solution, or returns NULL if memory runs out.
 *
 * A solve takes all its working memory from the allocator of its solution.
 */
MEGALO_API megalo_solution *megalo_solution_new(const megalo_allocator *allocator);

/** Releases a solution and its route. */
MEGALO_API void megalo_solution_free(megalo_solution *solution);

/** Why the last solve failed or stopped early, such as the memory it would need; else "".
 *
 * Since 1.1, it also says why an infeasible problem has no route, as far as that is known.
 */
MEGALO_API const char *megalo_solution_message(const megalo_solution *solution);

/** The outcome. */
MEGALO_API megalo_status megalo_solution_status(const megalo_solution *solution);

/** Why the solve stopped. */
MEGALO_API megalo_stop megalo_solution_stop(const megalo_solution *solution);

/** The cost of the best route, or infinity without one. */
MEGALO_API double megalo_solution_cost(const megalo_solution *solution);

/** A value that no route is below. It equals the cost once optimal, and infinity if infeasible. */
MEGALO_API double megalo_solution_lower_bound(const megalo_solution *solution);

/** (cost - lower bound) / cost: 0 once optimal, and infinity without a route. */
MEGALO_API double megalo_solution_gap(const megalo_solution *solution);

/** The best route, which belongs to the solution, or NULL without one. */
MEGALO_API const megalo_route *megalo_solution_route(const megalo_solution *solution);

/** What the solve is doing or did last, as a static word for people, such as "search". */
MEGALO_API const char *megalo_solution_phase(const megalo_solution *solution);

/** A statistic by name, or NaN for an unknown name.
 *
 * | Name | Meaning |
 * |---|---|
 * | `seconds` | Wall time |
 * | `work` | Counted work, in the unit of the option `work_limit` |
 * | `progress` | An estimate of the part done, from 0 to 1 |
 * | `lists` | Non-empty lists that the full or bounded recursion built |
 * | `positions` | Positions (x, K) that it valued |
 * | `operations` | Add-and-min steps that the full recursion needed, padding not counted |
 * | `memory` | Peak bytes |
 * | `threads` | Threads used |
 * | `sum` | The sum of the steps of the route, whatever the objective; else infinity. Since 1.1 |
 */
MEGALO_API double megalo_solution_statistic(const megalo_solution *solution, const char *name);

/** The static name of statistic number `index`, or NULL past the last. */
MEGALO_API const char *megalo_statistic_name(int32_t index);

/** A static name for an outcome: "unknown", "feasible", "optimal" or "infeasible". */
MEGALO_API const char *megalo_status_name(megalo_status status);

/** A static name: "none", "finished", "time", "work", "memory", "cancelled" or "error". */
MEGALO_API const char *megalo_stop_name(megalo_stop stop);

#ifdef __cplusplus
}
#endif
#endif
