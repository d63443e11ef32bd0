/** @file
 * Solving a problem, and sizing up the full recursion beforehand.
 */
#ifndef MEGALO_SOLVE_H
#define MEGALO_SOLVE_H

#include "megalo/options.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Solves a problem and replaces the content of `solution`. NULL `options` are the defaults.
 *
 * A limit, a cancel and an infeasible problem all return ::MEGALO_OK; read the solution's status.
 * After an error it holds the message and the best route found before. The call starts its own
 * threads and joins them before it returns. Exact methods may take exponential time and memory.
 * @return ::MEGALO_ERROR_STATE without a start or with a resumed state that cannot be;
 * ::MEGALO_ERROR_ROUTE for a bad given route; ::MEGALO_ERROR_CALLBACK, ::MEGALO_ERROR_COST,
 * ::MEGALO_ERROR_MEMORY or ::MEGALO_ERROR_SYSTEM.
 */
MEGALO_API megalo_error megalo_solve(const megalo_problem *problem, const megalo_options *options,
                                     megalo_solution *solution);

/** The size of the full recursion on a problem. */
typedef struct megalo_estimate megalo_estimate;

/** Makes an empty estimate, or returns NULL if memory runs out. */
MEGALO_API megalo_estimate *megalo_estimate_new(const megalo_allocator *allocator);

/** Releases an estimate. */
MEGALO_API void megalo_estimate_free(megalo_estimate *estimate);

/** The message of the last call that failed on this estimate. */
MEGALO_API const char *megalo_estimate_message(const megalo_estimate *estimate);

/** Counts the essential lists without building them. NULL `options` are the defaults.
 *
 * Counting is itself hard for tangled precedence, so it gives up after about a second's work, or
 * at a limit or cancel of `options`. The figures are then lower bounds. Fails as megalo_solve().
 */
MEGALO_API megalo_error megalo_estimate_compute(megalo_estimate *estimate,
                                                const megalo_problem *problem,
                                                const megalo_options *options);

/** Whether the count ran to its end. If not, the figures are lower bounds. */
MEGALO_API bool megalo_estimate_is_complete(const megalo_estimate *estimate);

/** The number of non-empty essential lists: exact up to 2^53, and infinity past 1e308. */
MEGALO_API double megalo_estimate_lists(const megalo_estimate *estimate);

/** The number of positions (x, K) in all layers. */
MEGALO_API double megalo_estimate_positions(const megalo_estimate *estimate);

/** The bytes that the method `full` needs. It uses more, to save time, if the limit allows. */
MEGALO_API double megalo_estimate_memory(const megalo_estimate *estimate);

#ifdef __cplusplus
}
#endif
#endif
