/** @file
 * The full recursion across several processes, over any transport. libmegalo-mpi supplies MPI.
 */
#ifndef MEGALO_RANKS_H
#define MEGALO_RANKS_H

#include "megalo/options.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Replaces each of `count` values by its maximum over all ranks. Returns 0, or else on failure. */
typedef int (*megalo_maximum_fn)(void *user, int64_t *values, int32_t count);

/** Sends `send_sizes[r]` bytes to each rank r, and receives `receive_sizes[r]` from it.
 *
 * The pieces lie one after another in each buffer, by rank, and total less than 2^31 bytes. A rank
 * sends nothing to itself. Returns 0, or else on failure.
 */
typedef int (*megalo_exchange_fn)(void *user, const void *send, const int32_t *send_sizes,
                                  void *receive, const int32_t *receive_sizes);

/** Runs the method `full` as number `rank` of `ranks` processes, each holding part of every layer.
 *
 * Every rank makes this call with the same problem and its own options and solution. The option
 * `method` must be `auto` or `full`, and limits apply to each rank. All ranks get the route of
 * megalo_solve(). An error, a limit or a cancel on one of them ends all, by the end of the current
 * layer, with the same error, stop and message. The two functions run on the calling thread, in the
 * same order on all ranks, and are not kept. `neighbours` is the number of ranks on this machine,
 * this one included; they divide the default thread count and memory limit between them.
 * @return As megalo_solve(); ::MEGALO_ERROR_SYSTEM if one of the functions fails, after which
 * neither is called again; ::MEGALO_ERROR_ARGUMENT if the problems differ in any of their data, or
 * in the answers of callbacks to a sample of questions, or unless `ranks` is 1 to 65536 and
 * `neighbours` 1 to `ranks`.
 */
MEGALO_API megalo_error megalo_solve_on_ranks(const megalo_problem *problem,
                                              const megalo_options *options,
                                              megalo_solution *solution, int32_t rank,
                                              int32_t ranks, int32_t neighbours,
                                              megalo_maximum_fn maximum,
                                              megalo_exchange_fn exchange, void *user);

#ifdef __cplusplus
}
#endif
#endif
