/* MPI as the transport of megalo_solve_on_ranks(). It uses only the public API of the core. */
#include "megalo/mpi.h"

#include "megalo/ranks.h"

#include <stdlib.h>

struct transport {
    MPI_Comm communicator;
    int rank, ranks, neighbours;
    int *offsets; /* Into the send buffer for each rank, then into the receive buffer. */
};

static int take_maximum(void *user, int64_t *values, int32_t count)
{
    const struct transport *transport = user;
    return MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_MAX,
                         transport->communicator);
}

static int exchange(void *user, const void *send, const int32_t *send_sizes, void *receive,
                    const int32_t *receive_sizes)
{
    const struct transport *transport = user;
    int *send_offsets = transport->offsets, *receive_offsets = send_offsets + transport->ranks;
    for (int r = 1; r < transport->ranks; r++) {
        send_offsets[r] = send_offsets[r - 1] + send_sizes[r - 1];
        receive_offsets[r] = receive_offsets[r - 1] + receive_sizes[r - 1];
    }
    return MPI_Alltoallv(send, send_sizes, send_offsets, MPI_BYTE, receive, receive_sizes,
                         receive_offsets, MPI_BYTE, transport->communicator);
}

/* Stands for a transport that could not be set up, so that the core reports it as any other. */
static int fail_at_once(void *user, int64_t *values,
                        int32_t count) /* NOLINT: the callback's type. */
{
    (void)values;
    (void)count;
    return *(const int *)user;
}

static bool is_usable(MPI_Comm communicator)
{
    int started = 0, ended = 1, is_inter = 1;
    return MPI_Initialized(&started) == MPI_SUCCESS && started &&
           MPI_Finalized(&ended) == MPI_SUCCESS && !ended && communicator != MPI_COMM_NULL &&
           MPI_Comm_test_inter(communicator, &is_inter) == MPI_SUCCESS && !is_inter;
}

static int count_ranks(struct transport *transport)
{
    MPI_Comm machine = MPI_COMM_NULL;
    int status = MPI_Comm_rank(transport->communicator, &transport->rank);
    if (!status)
        status = MPI_Comm_size(transport->communicator, &transport->ranks);
    if (!status)
        status = MPI_Comm_split_type(transport->communicator, MPI_COMM_TYPE_SHARED, 0,
                                     MPI_INFO_NULL, &machine);
    if (status)
        return status;
    status = MPI_Comm_size(machine, &transport->neighbours);
    (void)MPI_Comm_free(&machine);
    return status;
}

static int open_transport(struct transport *transport, MPI_Comm communicator)
{
    int status = MPI_Comm_dup(communicator, &transport->communicator);
    if (!status)
        status = MPI_Comm_set_errhandler(transport->communicator, MPI_ERRORS_RETURN);
    if (!status)
        status = count_ranks(transport);
    if (status)
        return status;
    transport->offsets = calloc(2 * (size_t)transport->ranks, sizeof *transport->offsets);
    int64_t any_failed = !transport->offsets;
    status = take_maximum(transport, &any_failed, 1);
    return status ? status : any_failed ? MPI_ERR_NO_MEM : MPI_SUCCESS;
}

megalo_error megalo_solve_mpi(MPI_Comm communicator, const megalo_problem *problem,
                              const megalo_options *options, megalo_solution *solution)
{
    if (!is_usable(communicator))
        return megalo_solve_on_ranks(problem, options, solution, 0, 0, 0, NULL, NULL, NULL);
    struct transport transport = {.communicator = MPI_COMM_NULL};
    int status = open_transport(&transport, communicator);
    megalo_error error =
        status ? megalo_solve_on_ranks(problem, options, solution, 0, 2, 1, fail_at_once, exchange,
                                       &status)
               : megalo_solve_on_ranks(problem, options, solution, transport.rank, transport.ranks,
                                       transport.neighbours, take_maximum, exchange, &transport);
    free(transport.offsets);
    if (transport.communicator != MPI_COMM_NULL)
        (void)MPI_Comm_free(&transport.communicator);
    return error;
}
