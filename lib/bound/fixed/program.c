/* The columns of the program, and how they survive a new build of the states. */
#include "bound/fixed/program.h"

#include <string.h>

enum {
    /* Into each megalopolis. The program finds any others that it needs. */
    FIRST_MOVES = 4,
    /* Each carries flow one move further, and few states know more moves back. */
    SHARING_PASSES = 8
};

#define SOME_FLOW 1e-4 /* Less is what the gradient steps leave on any column. */

static struct memory *memory_of(const struct program *program)
{
    return program->relaxation->arena.memory;
}

bool mlo_program_add(struct program *program, int tail, int head, double extra)
{
    if (!mlo_grow(memory_of(program), &program->columns, &program->column_room,
                  (size_t)program->column_count + 1, sizeof(struct column)))
        return false;
    const struct state *items = program->relaxation->states.items;
    int from = items[tail].exit;
    int to = items[head].exit;
    program->columns[program->column_count++] =
        (struct column){.tail = tail,
                        .head = head,
                        .tail_exit = from,
                        .head_exit = to,
                        .tail_mask = items[tail].mask,
                        .cost = network_cost(&program->relaxation->network, from, to) + extra};
    return true;
}

static uint64_t column_key(const struct column *column)
{
    return (uint64_t)column->tail_exit << 32 | (uint64_t)column->tail_mask << 16 |
           (uint64_t)column->head_exit;
}

/* A radix sort. Its six passes end in the array where they began. */
megalo_error mlo_program_sort(struct program *program)
{
    size_t count = (size_t)program->column_count;
    struct column *spare = mlo_alloc_raw(memory_of(program), count, sizeof(struct column));
    if (!spare)
        return MEGALO_ERROR_MEMORY;
    for (int pass = 0; pass < 6; pass++) {
        const struct column *from = pass % 2 ? spare : program->columns;
        struct column *to = pass % 2 ? program->columns : spare;
        size_t first[257] = {0};
        for (size_t c = 0; c < count; c++)
            first[(column_key(&from[c]) >> 8 * pass & 255) + 1]++;
        for (int digit = 0; digit < 256; digit++)
            first[digit + 1] += first[digit];
        for (size_t c = 0; c < count; c++)
            to[first[column_key(&from[c]) >> 8 * pass & 255]++] = from[c];
    }
    mlo_free(memory_of(program), spare);
    mlo_run_poll(program->relaxation->network.run, 0, 30 * (int64_t)count);
    return MEGALO_OK;
}

static megalo_error build_states(struct program *program)
{
    struct states *states = &program->relaxation->states;
    megalo_error error = mlo_states_build(states);
    if (error)
        return error;
    if (!mlo_grow(memory_of(program), &program->potentials, &program->potential_room,
                  (size_t)states->count, sizeof(double)))
        return MEGALO_ERROR_MEMORY;
    memset(program->potentials, 0, (size_t)states->count * sizeof(double));
    return MEGALO_OK;
}

/* Marks as near the cheapest moves into a megalopolis, each from another one. */
static void mark_shortest(struct relaxation *relaxation, int j, int *taken)
{
    const struct network *network = &relaxation->network;
    for (int k = 0; k < FIRST_MOVES; k++) {
        double best = INFINITY;
        int best_tail = -1;
        int best_head = -1;
        for (int head = network->first_exit[j]; head < network->first_exit[j + 1]; head++)
            for (int tail = 0; tail < network->exits; tail++)
                if (network_cost(network, tail, head) < best &&
                    taken[network->owner[tail]] != j + 1) {
                    best = network_cost(network, tail, head);
                    best_tail = tail;
                    best_head = head;
                }
        if (best_tail < 0)
            return;
        taken[network->owner[best_tail]] = j + 1;
        bits_add(states_near(&relaxation->states, best_tail), best_head);
    }
}

megalo_error mlo_program_init(struct program *program, struct relaxation *relaxation,
                              const int *route)
{
    *program = (struct program){.relaxation = relaxation, .weight = LEAST_WEIGHT, .pace = 1};
    const struct network *network = &relaxation->network;
    struct states *states = &relaxation->states;
    int *taken = mlo_take(&relaxation->arena, (size_t)network->size + 1, sizeof(int));
    if (!taken)
        return MEGALO_ERROR_MEMORY;
    for (int j = 0; j <= network->size; j++) {
        int64_t exits = network->first_exit[j + 1] - network->first_exit[j];
        if (mlo_run_checkpoint(network->run, FIRST_MOVES * exits * network->exits))
            return MEGALO_OK;
        mark_shortest(relaxation, j, taken);
        int next = route ? route[j < network->size ? j + 1 : 0] : 0;
        if (route && network_cost(network, route[j], next) < INFINITY)
            bits_add(states_near(states, route[j]), next);
    }
    megalo_error error = build_states(program);
    if (error || run_stopped(network->run))
        return error;
    for (int x = 0; x < network->exits; x++)
        for (int m = states->first_move[x]; m < states->first_move[x + 1]; m++)
            if (!mlo_program_add(program, x, states->moves[m].head, 0))
                return MEGALO_ERROR_MEMORY;
    return MEGALO_OK;
}

void mlo_program_release(struct program *program)
{
    if (!program->relaxation)
        return;
    mlo_free(memory_of(program), program->columns);
    mlo_free(memory_of(program), program->potentials);
    mlo_free(memory_of(program), program->moves);
}

/* The columns of one old state. */
struct old_state {
    int first, count;
    double flow;
    double new_flow; /* Into all the new states that take after it. */
};

/* A new state, which copies the columns of the old one that is most like it. */
struct new_state {
    int state, old_state;
    double flow;
};

struct transfer {
    struct program *program;
    struct column *old;
    struct old_state *old_states;
    int *first_old_state; /* By exit, with one more at the end. */
    struct new_state *new_states;
    int new_count, old_state_count;
    int *new_index; /* By state, counted from 1. */
};

static void list_old_states(struct transfer *transfer, int count)
{
    const struct column *old = transfer->old;
    for (int c = 0; c < count; c++) {
        if (c == 0 || old[c].tail != old[c - 1].tail) {
            transfer->old_states[transfer->old_state_count++].first = c;
            transfer->first_old_state[old[c].tail_exit + 1]++;
        }
        transfer->old_states[transfer->old_state_count - 1].count++;
        transfer->old_states[transfer->old_state_count - 1].flow += old[c].flow;
    }
    for (int x = 0; x < transfer->program->relaxation->network.exits; x++)
        transfer->first_old_state[x + 1] += transfer->first_old_state[x];
}

/* The same state if it was there, else one with flow that knew no more, and as much as can be. */
static int most_alike(const struct transfer *transfer, const struct state *state)
{
    int best = -1;
    double best_score = 0;
    for (int b = transfer->first_old_state[state->exit];
         b < transfer->first_old_state[state->exit + 1]; b++) {
        const struct old_state *old_state = &transfer->old_states[b];
        unsigned mask = transfer->old[old_state->first].tail_mask;
        if (mask == state->mask)
            return b;
        double score = old_state->flow + (mask & ~state->mask ? 0 : 2 + 2 * bit_count(mask));
        if (old_state->flow > SOME_FLOW && score > best_score) {
            best = b;
            best_score = score;
        }
    }
    return best;
}

static void add_new_state(struct transfer *transfer, int state)
{
    if (state == NO_STATE || transfer->new_index[state] > 0)
        return;
    int old_state = most_alike(transfer, &transfer->program->relaxation->states.items[state]);
    transfer->new_states[transfer->new_count++] = (struct new_state){state, old_state, 0};
    transfer->new_index[state] = transfer->new_count;
}

/* Until the flow is shared out, `potential` holds the flow of the old column. */
static bool copy_columns(struct transfer *transfer, const struct new_state *new_state)
{
    struct program *program = transfer->program;
    const struct states *states = &program->relaxation->states;
    const struct state *state = &states->items[new_state->state];
    const struct column *old = transfer->old + transfer->old_states[new_state->old_state].first;
    const struct column *end = old + transfer->old_states[new_state->old_state].count;
    bool same = old->tail_mask == state->mask;
    program->potentials[new_state->state] = old->potential;
    size_t arc = state->first_arc;
    for (int m = states->first_move[state->exit]; m < states->first_move[state->exit + 1];
         m++, arc++) {
        while (old + 1 < end && old->head_exit < states->moves[m].head)
            old++;
        int head = states->heads[arc];
        if (old->head_exit != states->moves[m].head || head == NO_STATE ||
            (!same && old->flow <= SOME_FLOW))
            continue;
        if (!mlo_program_add(program, new_state->state, head, states_extra(states, arc)))
            return false;
        struct column *column = &program->columns[program->column_count - 1];
        column->idle = old->idle;
        column->potential = old->flow;
        column->flow = same ? old->flow : 0;
        if (old->flow > SOME_FLOW)
            add_new_state(transfer, head);
    }
    return true;
}

/* New states share the flow of their old one in proportion to what reaches them. */
static void share_flow(struct transfer *transfer)
{
    struct column *columns = transfer->program->columns;
    int count = transfer->program->column_count;
    for (int h = 0; h < transfer->new_count; h++)
        transfer->new_states[h].flow = 1e-9; /* So that none divides by zero. */
    for (int b = 0; b < transfer->old_state_count; b++)
        transfer->old_states[b].new_flow = 0;
    for (int c = 0; c < count; c++)
        if (transfer->new_index[columns[c].head] > 0)
            transfer->new_states[transfer->new_index[columns[c].head] - 1].flow += columns[c].flow;
    for (int h = 0; h < transfer->new_count; h++)
        if (transfer->new_states[h].old_state >= 0)
            transfer->old_states[transfer->new_states[h].old_state].new_flow +=
                transfer->new_states[h].flow;
    for (int c = 0; c < count; c++) {
        const struct new_state *new_state =
            &transfer->new_states[transfer->new_index[columns[c].tail] - 1];
        columns[c].flow = columns[c].potential * new_state->flow /
                          transfer->old_states[new_state->old_state].new_flow;
    }
}

static bool transfer_columns(struct transfer *transfer, int old_count)
{
    const struct states *states = &transfer->program->relaxation->states;
    list_old_states(transfer, old_count);
    for (int b = 0; b < transfer->old_state_count; b++) {
        const struct column *old = &transfer->old[transfer->old_states[b].first];
        add_new_state(transfer, states->slots[states->first_slot[old->tail_exit] + old->tail_mask]);
    }
    for (int h = 0; h < transfer->new_count; h++)
        if (transfer->new_states[h].old_state >= 0 &&
            !copy_columns(transfer, &transfer->new_states[h]))
            return false;
    for (int pass = 0; pass < SHARING_PASSES; pass++)
        share_flow(transfer);
    mlo_run_poll(states->network->run, 0, 100 * (int64_t)transfer->program->column_count);
    return true;
}

megalo_error mlo_program_rebuild(struct program *program)
{
    struct states *states = &program->relaxation->states;
    int count = program->column_count;
    for (int c = 0; c < count; c++) {
        struct column *column = &program->columns[c];
        column->potential = program->potentials[column->tail];
        bits_add(states_near(states, column->tail_exit), column->head_exit);
    }
    megalo_error error = mlo_program_sort(program);
    if (!error)
        error = build_states(program);
    if (error || run_stopped(states->network->run))
        return error;

    struct arena arena = arena_on(memory_of(program));
    struct transfer transfer = {.program = program, .old = program->columns};
    transfer.old_states = mlo_take(&arena, (size_t)count, sizeof(struct old_state));
    transfer.first_old_state = mlo_take(&arena, (size_t)states->network->exits + 1, sizeof(int));
    transfer.new_states = mlo_take_raw(&arena, (size_t)states->count, sizeof(struct new_state));
    transfer.new_index = mlo_take(&arena, (size_t)states->count, sizeof(int));
    program->columns = NULL;
    program->column_room = 0;
    program->column_count = 0;
    bool failed = arena.failed || !transfer_columns(&transfer, count);
    mlo_free(arena.memory, transfer.old);
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
