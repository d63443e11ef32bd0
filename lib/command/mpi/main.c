/* megalo-mpi: the command `megalo solve --method full`, run by every rank and printed by one. */
#include "megalo/mpi.h"
#include "program.h"

static megalo_error solve(const megalo_problem *problem, const megalo_options *options,
                          megalo_solution *solution)
{
    return megalo_solve_mpi(MPI_COMM_WORLD, problem, options, solution);
}

static int agree(int code)
{
    return MPI_Allreduce(MPI_IN_PLACE, &code, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD) ? EXIT_BAD_INPUT
                                                                                   : code;
}

int main(int count, char **arguments)
{
    static const struct command *const commands[] = {&solve_command, NULL};
    int threading = 0, rank = 0;
    if (MPI_Init_thread(&count, &arguments, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS)
        return complain("MPI could not start");
    (void)MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const struct command_set program = {.name = "megalo-mpi",
                                        .commands = commands,
                                        .solve = solve,
                                        .is_silent = rank != 0,
                                        .agree = agree};
    /* mpirun ends all ranks when one fails, so none leaves before the first has printed. */
    int code = agree(run_program(&program, count, arguments));
    (void)MPI_Finalize();
    return code;
}
