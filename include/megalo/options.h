/** @file
 * How to solve: the method, limits, threads, progress, cancellation and a route to start from.
 *
 * | Option | Values | Default |
 * |---|---|---|
 * | `method` | `auto`, `full`, `bounded`, `heuristic` | `auto` |
 * | `time_limit` | Seconds, or `inf` | 10 or none, as below |
 * | `work_limit` | Counted steps of very roughly a nanosecond of one core, or `inf` | none |
 * | `memory_limit` | Bytes; as text also with K, M, G or T (powers of 1024) | As below |
 * | `threads` | 1 to 1024, or 0 for the processors available | 0 |
 * | `seed` | An integer from 0 to 2^53 | 1 |
 * | `instructions` | `auto`, `portable`, `avx2`, `avx512`, `neon` | `auto` |
 * | `narrow_lanes` | 1 lets the full recursion use 16 or 32 bits where that is exact | 1 |
 *
 * By default `auto` and `heuristic` get 10 seconds unless they have a work limit, and any method
 * may take 3/4 of the memory that the machine and its cgroup allow.
 *
 * The full recursion gives the same route on any thread count and instruction set. The other
 * methods repeat themselves for the same seed, thread count and work limit, with no time limit.
 */
#ifndef MEGALO_OPTIONS_H
#define MEGALO_OPTIONS_H

#include "megalo/solution.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Settings for a solve. Solves only read them, so several may share them. */
typedef struct megalo_options megalo_options;

/** A flag that stops the solves that watch it. */
typedef struct megalo_cancel megalo_cancel;

/** Sees the state of a solve, which is valid until it returns. Returns 0 to go on; any other value
 * cancels the solve, which keeps its best route.
 */
typedef int (*megalo_progress_fn)(void *user, const megalo_solution *so_far);

/** Makes default options, or returns NULL if memory runs out. */
MEGALO_API megalo_options *megalo_options_new(const megalo_allocator *allocator);

/** Releases options. */
MEGALO_API void megalo_options_free(megalo_options *options);

/** The message of the last call that failed on these options. */
MEGALO_API const char *megalo_options_message(const megalo_options *options);

/** Makes `options` equal to `source`, with its callback, token and route. */
MEGALO_API megalo_error megalo_options_copy(megalo_options *options, const megalo_options *source);

/** Sets any option from text, such as ("method", "full") or ("memory_limit", "4G").
 * @return ::MEGALO_ERROR_ARGUMENT for an unknown name, a bad value, or an instruction set that
 * this processor lacks.
 */
MEGALO_API megalo_error megalo_options_set(megalo_options *options, const char *name,
                                           const char *value);

/** Sets an option whose value is a number. Fails as megalo_options_set() does. */
MEGALO_API megalo_error megalo_options_set_number(megalo_options *options, const char *name,
                                                  double value);

/** The value that a solve would use for a numeric option, defaults worked out; else NaN. */
MEGALO_API double megalo_options_number(const megalo_options *options, const char *name);

/** The static word that a solve would use for `method` or `instructions`; else NULL. */
MEGALO_API const char *megalo_options_word(const megalo_options *options, const char *name);

/** The static name of option number `index`, or NULL past the last. */
MEGALO_API const char *megalo_option_name(int32_t index);

/** One static line of help on option number `index`, or NULL past the last. */
MEGALO_API const char *megalo_option_help(int32_t index);

/** Reports each better route, and the state about 20 times a second, on the calling thread.
 *
 * The options keep the function and `user` until they are replaced. NULL turns reports off.
 */
MEGALO_API megalo_error megalo_options_set_progress(megalo_options *options,
                                                    megalo_progress_fn callback, void *user);

/** Lets a token stop solves. The options keep the pointer, so it must outlive their solves. */
MEGALO_API megalo_error megalo_options_set_cancel(megalo_options *options,
                                                  const megalo_cancel *cancel);

/** Starts solves from a copy of `route`, so that the result is no worse. NULL removes it.
 *
 * A solve fails with ::MEGALO_ERROR_ROUTE if the route is not valid for its problem.
 */
MEGALO_API megalo_error megalo_options_set_route(megalo_options *options,
                                                 const megalo_route *route);

/** The progress callback, or NULL. Its `user` pointer is written to `*user`, unless that is NULL.
 */
MEGALO_API megalo_progress_fn megalo_options_progress(const megalo_options *options, void **user);

/** The token that stops solves, or NULL. */
MEGALO_API const megalo_cancel *megalo_options_cancel(const megalo_options *options);

/** The route that solves start from, which belongs to the options, or NULL. */
MEGALO_API const megalo_route *megalo_options_route(const megalo_options *options);

/** Makes a token that is not raised, or returns NULL if memory runs out. */
MEGALO_API megalo_cancel *megalo_cancel_new(const megalo_allocator *allocator);

/** Releases a token that no solve is watching. */
MEGALO_API void megalo_cancel_free(megalo_cancel *cancel);

/** Raises the token. Safe from any thread at any time, and from a signal handler. */
MEGALO_API void megalo_cancel_request(megalo_cancel *cancel);

/** Lowers the token for another solve. Safe from any thread. */
MEGALO_API void megalo_cancel_reset(megalo_cancel *cancel);

/** Whether the token is raised. Safe from any thread. */
MEGALO_API bool megalo_cancel_requested(const megalo_cancel *cancel);

#ifdef __cplusplus
}
#endif
#endif
