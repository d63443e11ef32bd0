/** @file
 * The full recursion across the ranks of an MPI communicator.
 *
 * This is the whole of the optional library megalo-mpi. As it needs MPI, megalo.h leaves it out.
 */
#ifndef MEGALO_MPI_H
#define MEGALO_MPI_H

#include "megalo/options.h"

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Runs megalo_solve_on_ranks() on all ranks of an intracommunicator, which all make this call.
 *
 * MPI must be running. Only the calling thread uses it, so MPI_THREAD_FUNNELED is enough when that
 * is the main thread. The call works on a duplicate of the communicator, on which MPI's errors are
 * returned. The ranks of one machine divide its processors and memory between them, unless the
 * options set `threads` and `memory_limit`.
 * @return As megalo_solve_on_ranks(); ::MEGALO_ERROR_ARGUMENT if MPI is not running, or for
 * MPI_COMM_NULL or an intercommunicator.
 */
MEGALO_API megalo_error megalo_solve_mpi(MPI_Comm communicator, const megalo_problem *problem,
                                         const megalo_options *options, megalo_solution *solution);

#ifdef __cplusplus
}
#endif
#endif
