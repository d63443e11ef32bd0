/* The linear program that chooses the multipliers.
 *
 * It sends flow round the graph of states so that each megalopolis is entered once and each cut is
 * crossed. The dual values of those rows are the multipliers. Only a working set of arcs, the
 * columns, takes part, and the program is solved only roughly. */
#ifndef MLO_BOUND_FIXED_PROGRAM_H
#define MLO_BOUND_FIXED_PROGRAM_H

#include "bound/fixed/relaxation.h"

#define SETTLED_ERROR 0.03 /* Flow that misses its rows by more says little about cheats. */
#define LEAST_WEIGHT 3 /* The least weight. With less, new cuts take several descents to tell. */

struct column {
    int tail, head; /* States. */
    int tail_exit, head_exit;
    unsigned tail_mask; /* With the exits, what outlives a new build of the states. */
    int idle;           /* Descents in a row that left it unused. */
    double cost, flow;
    double potential; /* Of the tail, while the states are being built. */
};

struct program {
    struct relaxation *relaxation;
    struct column *columns;
    int column_count;
    double *potentials;      /* By state: the dual value of its balance of flow. */
    struct move_flow *moves; /* The flow of the last descent, by move. */
    int move_count;
    size_t column_room, potential_room, move_room;
    double weight; /* How far the duals step for each step of the flows. */
    double pace;   /* At least 1: it lengthens the steps of duals that have far to go. */
    double value;  /* The dual objective. It is no bound, as the duals are not quite feasible. */
    double error;  /* By how much the flows miss their rows, on average. */
};

/* Starts with the shortest moves, and those of `route` unless it is NULL: a start's exit, then N
 * more. Release it in any case. */
megalo_error mlo_program_init(struct program *program, struct relaxation *relaxation,
                              const int *route);
void mlo_program_release(struct program *program);

/* Adds the arc from a state to another, with no flow. False if memory runs out. */
bool mlo_program_add(struct program *program, int tail, int head, double extra);

/* Orders the columns by the exit and mask of their tails, then by their heads. */
megalo_error mlo_program_sort(struct program *program);

/* Builds the states anew, and carries the columns and their flow over. */
megalo_error mlo_program_rebuild(struct program *program);

/* Adds columns that the multipliers make attractive, far moves too. */
megalo_error mlo_program_widen(struct program *program);

/* Moves flows and multipliers towards the optimum, and drops columns that stay unused. With
 * `slack`, a barrier keeps some flow on every column, and the value falls short by about that. */
megalo_error mlo_program_descend(struct program *program, int iterations, double slack);

/* Lets exits remember more where the flow returns to what is done. Says for how many returns. */
megalo_error mlo_program_remember(struct program *program, int most, int *grown);

/* The megalopolis that the flow's walks miss by most, and by what cost on average. */
megalo_error mlo_program_find_landmark(struct program *program, int *landmark, double *miss);

#endif
