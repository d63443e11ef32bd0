/** @file
 * Routes: reading one, building one, and checking one against a problem.
 */
#ifndef MEGALO_ROUTE_H
#define MEGALO_ROUTE_H

#include "megalo/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A start point and a sequence of steps, each a megalopolis with the job done in it. */
typedef struct megalo_route megalo_route;

/** Makes a route with no start and no steps, or returns NULL if memory runs out. */
MEGALO_API megalo_route *megalo_route_new(const megalo_allocator *allocator);

/** Releases a route made by megalo_route_new(). */
MEGALO_API void megalo_route_free(megalo_route *route);

/** The message of the last call that failed on this route. */
MEGALO_API const char *megalo_route_message(const megalo_route *route);

/** Drops all steps and starts the route at the point `start`. */
MEGALO_API megalo_error megalo_route_begin(megalo_route *route, int32_t start);

/** Adds a step. Whether it suits a problem is checked by megalo_route_evaluate(). */
MEGALO_API megalo_error megalo_route_append(megalo_route *route, int32_t megalopolis, int32_t entry,
                                            int32_t exit);

/** Makes `route` equal to `source`. */
MEGALO_API megalo_error megalo_route_copy(megalo_route *route, const megalo_route *source);

/** The start point, or -1 before megalo_route_begin(). */
MEGALO_API int32_t megalo_route_start(const megalo_route *route);

/** The number of steps. */
MEGALO_API int32_t megalo_route_length(const megalo_route *route);

/** The megalopolis of a step, counted from 0. */
MEGALO_API int32_t megalo_route_megalopolis(const megalo_route *route, int32_t step);

/** The point at which a step enters its megalopolis. */
MEGALO_API int32_t megalo_route_entry(const megalo_route *route, int32_t step);

/** The point at which a step leaves its megalopolis. */
MEGALO_API int32_t megalo_route_exit(const megalo_route *route, int32_t step);

/** Checks a route against a problem and writes its cost, unless `cost` is NULL.
 *
 * The steps do not change; the route is not `const` because it takes the message. Callbacks run on
 * the calling thread. Takes about as long as reading the problem's jobs, pairs and rules.
 * @return ::MEGALO_ERROR_ROUTE with the first fault: a wrong start, a megalopolis missed or
 * repeated, a pair out of order, a job that does not exist, a closed entry or a forbidden move.
 */
MEGALO_API megalo_error megalo_route_evaluate(megalo_route *route, const megalo_problem *problem,
                                              double *cost);

#ifdef __cplusplus
}
#endif
#endif
