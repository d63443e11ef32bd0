/** @file
 * A problem: points, megalopolises, jobs, precedence, fixed costs, rules, start and finish.
 *
 * A route leaves a start, does one job in each megalopolis and finishes. Its cost is the sum of
 * its moves, its jobs and the finish. Costs are zero or more, and infinity forbids a choice; any
 * other value gives ::MEGALO_ERROR_COST. A call that fails changes nothing. Costs and constraints
 * that depend on the list of remaining megalopolises are in lists.h and callbacks.h.
 */
#ifndef MEGALO_PROBLEM_H
#define MEGALO_PROBLEM_H

#include "megalo/core.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A routing problem. Solves only read it, so several may share it. */
typedef struct megalo_problem megalo_problem;

/** How coordinates give the fixed cost of a move. The rounded ones are TSPLIB's. */
typedef enum megalo_metric {
    MEGALO_METRIC_EUCLIDEAN = 0,         /**< Straight-line distance. */
    MEGALO_METRIC_MANHATTAN = 1,         /**< Sum of the differences. */
    MEGALO_METRIC_CHEBYSHEV = 2,         /**< Largest difference: axes that move independently. */
    MEGALO_METRIC_EUCLIDEAN_ROUNDED = 3, /**< EUC_2D and EUC_3D. */
    MEGALO_METRIC_MANHATTAN_ROUNDED = 4, /**< MAN_2D and MAN_3D. */
    MEGALO_METRIC_CHEBYSHEV_ROUNDED = 5, /**< MAX_2D and MAX_3D. */
    MEGALO_METRIC_EUCLIDEAN_CEILING = 6, /**< CEIL_2D. */
    MEGALO_METRIC_ATT = 7,               /**< ATT, the pseudo-Euclidean distance. */
    MEGALO_METRIC_GEO = 8,               /**< GEO: latitude and longitude as DDD.MM, in km. */
    MEGALO_METRIC_GEOM = 9,              /**< GEOM: those in degrees, in metres. Since 1.1. */
    MEGALO_METRIC_EUCLIDEAN_FLOOR = 10   /**< FLOOR_2D. Since 1.1. */
} megalo_metric;

/** When a declared rule closes its entry. */
typedef enum megalo_rule {
    MEGALO_CLOSED_ONCE_DONE = 0,    /**< Once the other megalopolis is done. */
    MEGALO_CLOSED_WHILE_REMAINS = 1 /**< While the other megalopolis remains. */
} megalo_rule;

/** What a solve minimises. Since 1.1. */
typedef enum megalo_objective {
    MEGALO_OBJECTIVE_SUM = 0,       /**< The sum of the steps. The default. */
    MEGALO_OBJECTIVE_BOTTLENECK = 1 /**< The dearest step, and then the sum. */
} megalo_objective;

/** Makes an empty problem, or returns NULL if memory runs out. */
MEGALO_API megalo_problem *megalo_problem_new(const megalo_allocator *allocator);

/** Releases a problem. */
MEGALO_API void megalo_problem_free(megalo_problem *problem);

/** Makes a problem that is the same as `problem`, with its allocator and the same callbacks and
 * `user` pointers. Returns NULL if memory runs out. Since 1.1. */
MEGALO_API megalo_problem *megalo_problem_copy(const megalo_problem *problem);

/** A count that rises with each call that may have changed the problem. Since 1.1. */
MEGALO_API int64_t megalo_problem_change_count(const megalo_problem *problem);

/** The message of the last call that failed on this problem. */
MEGALO_API const char *megalo_problem_message(const megalo_problem *problem);

/** Adds `count` points, numbered after those already there.
 * @return ::MEGALO_ERROR_STATE once a matrix, coordinates or finish costs are set, as these cover
 * all points; ::MEGALO_ERROR_LIMIT past 10,000,000 points.
 */
MEGALO_API megalo_error megalo_problem_add_points(megalo_problem *problem, int32_t count);

/** Adds a megalopolis M_j, numbered after those already there, of `count` points (at least one).
 *
 * Until it is given a job, each of its points is a job of cost zero that enters and leaves there.
 * @return ::MEGALO_ERROR_ARGUMENT for a point that is unknown or already in a megalopolis;
 * ::MEGALO_ERROR_LIMIT past 1,000,000 megalopolises.
 */
MEGALO_API megalo_error megalo_problem_add_megalopolis(megalo_problem *problem,
                                                       const int32_t *points, int32_t count);

/** Allows the job that enters a megalopolis at `entry` and leaves it at `exit`, at a fixed cost.
 *
 * A job given twice keeps its lower cost.
 * @return ::MEGALO_ERROR_ARGUMENT unless both points lie in one megalopolis.
 */
MEGALO_API megalo_error megalo_problem_add_job(megalo_problem *problem, int32_t entry, int32_t exit,
                                               double cost);

/** Adds `count` jobs, or none on an error, as megalo_problem_add_job(). NULL `costs` are zero. */
MEGALO_API megalo_error megalo_problem_add_jobs(megalo_problem *problem, const int32_t *entries,
                                                const int32_t *exits, const double *costs,
                                                int32_t count);

/** Requires megalopolis `before` to be visited some time before `after`.
 *
 * The check for a cycle may read all pairs, so give many at once to megalo_problem_add_pairs().
 * @return ::MEGALO_ERROR_CYCLE, with the members of the cycle in the message.
 */
MEGALO_API megalo_error megalo_problem_add_pair(megalo_problem *problem, int32_t before,
                                                int32_t after);

/** Adds `count` pairs, or none on an error, as megalo_problem_add_pair(). */
MEGALO_API megalo_error megalo_problem_add_pairs(megalo_problem *problem, const int32_t *before,
                                                 const int32_t *after, int32_t count);

/** Gives a megalopolis the name that messages call it by, in place of its number. */
MEGALO_API megalo_error megalo_problem_set_name(megalo_problem *problem, int32_t megalopolis,
                                                const char *name);

/** Declares that the point `entry` cannot be entered once `megalopolis` is done, or while it
 * remains.
 *
 * Rules are data, so they keep the vector kernels in use and tighten bounds; prefer them to a
 * constraint callback. The megalopolis being entered counts as remaining.
 * @return ::MEGALO_ERROR_ARGUMENT if `entry` lies in no megalopolis.
 */
MEGALO_API megalo_error megalo_problem_add_rule(megalo_problem *problem, megalo_rule rule,
                                                int32_t entry, int32_t megalopolis);

/** Adds `count` rules of one kind, or none on an error, as megalo_problem_add_rule(). */
MEGALO_API megalo_error megalo_problem_add_rules(megalo_problem *problem, megalo_rule rule,
                                                 const int32_t *entries,
                                                 const int32_t *megalopolises, int32_t count);

/** Sets the fixed cost of the move from x to e to `costs[x * points + e]`.
 *
 * It replaces an earlier matrix, coordinates or move callback. Without any, fixed costs are zero.
 * @return ::MEGALO_ERROR_ARGUMENT unless `points` is the problem's number of points.
 */
MEGALO_API megalo_error megalo_problem_set_matrix(megalo_problem *problem, const double *costs,
                                                  int32_t points);

/** Sets the fixed cost of a move to a distance; large problems then need no matrix.
 *
 * `coordinates` holds `dimensions` (2 or 3) values for each of the problem's `points`, none above
 * 1e150 in size. It replaces an earlier matrix, coordinates or move callback.
 */
MEGALO_API megalo_error megalo_problem_set_coordinates(megalo_problem *problem,
                                                       const double *coordinates, int32_t points,
                                                       int32_t dimensions, megalo_metric metric);

/** Starts routes at one point, which must lie in no megalopolis. A solve needs a start. */
MEGALO_API megalo_error megalo_problem_set_start(megalo_problem *problem, int32_t point);

/** Starts routes at the best of `count` points. Choosing one costs `costs[i]`, or zero if NULL. */
MEGALO_API megalo_error megalo_problem_set_starts(megalo_problem *problem, const int32_t *points,
                                                  const double *costs, int32_t count);

/** Sets the terminal cost f(x) to `costs[x]`, for each of the problem's `points`.
 *
 * It replaces earlier finish costs or a finish callback. NULL `costs` make it zero again.
 */
MEGALO_API megalo_error megalo_problem_set_finish_costs(megalo_problem *problem,
                                                        const double *costs, int32_t points);

/** Ends routes with a move back to their start, or, if `closed` is false, wherever they are.
 *
 * That last move is paid on top of f(x), with its surcharge for the empty list: a surcharge
 * callback is then asked about a point that lies in no megalopolis. No constraint
 * applies to it. The exact methods solve a closed tour once for each start.
 */
MEGALO_API megalo_error megalo_problem_set_closed(megalo_problem *problem, bool closed);

/** Ends routes with a move to `point`, in place of the return of megalo_problem_set_closed().
 *
 * A route that is already at that point makes no such move, and pays nothing for it. A `point` of
 * -1 lets them end anywhere again.
 */
MEGALO_API megalo_error megalo_problem_set_end(megalo_problem *problem, int32_t point);

/** The point where all routes end: the end, or the only start of a closed tour. Otherwise -1.
 * Since 1.1. */
MEGALO_API int32_t megalo_problem_end(const megalo_problem *problem);

/** Resumes part-way: `count` megalopolises are `done` and the tool is at the point `at`.
 *
 * Routes then start at `at` and hold, and pay for, only what remains. A closed tour still returns
 * to the problem's start, of which there must be just one. A solve fails with
 * ::MEGALO_ERROR_STATE if a done megalopolis has a predecessor that is not done, or if `at` lies
 * in one that remains. An `at` of -1 with a `count` of 0 undoes the call.
 */
MEGALO_API megalo_error megalo_problem_set_resume(megalo_problem *problem, const int32_t *done,
                                                  int32_t count, int32_t at);

/** Sets what a solve minimises. Since 1.1.
 *
 * The steps of a route are the cost of its start, each move together with the job that it leads to,
 * and the finish: f(x) and any last move. With ::MEGALO_OBJECTIVE_BOTTLENECK, the cost of a route
 * is its dearest step, also for megalo_route_evaluate(). The lower bound and the status of a
 * solution speak of that cost. Among the routes that share it, a solve then seeks the least sum,
 * which is the statistic `sum`. That too is proven if the solve stops with ::MEGALO_STOP_FINISHED
 * and is optimal.
 */
MEGALO_API megalo_error megalo_problem_set_objective(megalo_problem *problem,
                                                     megalo_objective objective);

/** What a solve minimises. Since 1.1. */
MEGALO_API megalo_objective megalo_problem_objective(const megalo_problem *problem);

/** The number of points. */
MEGALO_API int32_t megalo_problem_point_count(const megalo_problem *problem);

/** The number of megalopolises, N. */
MEGALO_API int32_t megalo_problem_megalopolis_count(const megalo_problem *problem);

/** The number of precedence pairs added, repeats included. */
MEGALO_API int32_t megalo_problem_pair_count(const megalo_problem *problem);

/** The number of rules added, repeats included. */
MEGALO_API int32_t megalo_problem_rule_count(const megalo_problem *problem);

/** The megalopolis that holds a point, or -1. */
MEGALO_API int32_t megalo_problem_megalopolis_of(const megalo_problem *problem, int32_t point);

#ifdef __cplusplus
}
#endif
#endif
