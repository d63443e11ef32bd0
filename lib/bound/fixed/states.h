/* The graph that relaxed walks move in.
 *
 * Each exit can remember a few megalopolises. A state is an exit and those of them that the walk
 * knows to be done. A near move carries that knowledge on, as far as its head can remember it, and
 * never enters what is known to be done. Every other move is far: it drops all that was remembered
 * but the landmarks, which are a few megalopolises that every exit remembers. So all far moves
 * under one set of landmarks are one min-plus product. */
#ifndef MLO_BOUND_FIXED_STATES_H
#define MLO_BOUND_FIXED_STATES_H

#include "bound/network.h"

#include <math.h>

enum {
    /* The bits of a mask. An exit has a slot for every mask. */
    MEMORY_SIZE = 16,
    /* Each doubles the products of far moves. */
    MOST_LANDMARKS = 10
};

enum { NO_STATE = -1 };

/* Bit b of a mask stands for members[b]. Members are only added, so masks keep their meaning. */
struct exit_memory {
    int count;
    int members[MEMORY_SIZE];
};

struct near_move {
    int head;
    uint16_t barred, ruled, kept; /* Bits of the tail: they forbid it, may raise it, travel on. */
    uint16_t given;               /* Bits of the head that the tail itself implies. */
    uint8_t place[MEMORY_SIZE];   /* Of each kept bit at the head. */
};

/* It has one arc for each near move of its exit, in the same order. */
struct state {
    int exit;
    uint16_t mask;
    uint16_t landmarks; /* Those that it knows to be done. */
    size_t first_arc;
};

struct states {
    const struct network *network;
    struct exit_memory *memories; /* By exit. */
    uint64_t *near;               /* By tail, a set of heads. */
    int landmark_count;
    int landmarks[MOST_LANDMARKS];

    /* The rest is as of the last build. State x is the exit x with nothing remembered. */
    int count;
    size_t arc_count;
    int *first_move;    /* By exit, with one more at the end. */
    size_t *first_slot; /* The same. */
    struct near_move *moves;
    int *slots;    /* By exit and mask: a state or NO_STATE. */
    int *landings; /* By set of landmarks, then by exit: where a far move there leads. */
    struct state *items;
    int *heads;    /* By arc: a state, or NO_STATE if it is barred. */
    double *extra; /* By arc, with rules only: the cost beyond that of the move. */
    size_t move_room, slot_room, landing_room, item_room, head_room, extra_room;
    uint64_t *known; /* Scratch for a list, for each worker. */
};

/* Takes its first memory from the arena; test arena->failed. Release it in any case. */
void mlo_states_init(struct states *states, const struct network *network, struct arena *arena);
void mlo_states_release(struct states *states);

/* Lets an exit remember j, if it has fewer than `most` members and does not know already. */
bool mlo_states_learn(struct states *states, int exit, int j, int most);

/* There must be fewer than MOST_LANDMARKS. */
void mlo_states_add_landmark(struct states *states, int j);

/* Lists the states that walks can reach. A stop leaves them unusable. */
megalo_error mlo_states_build(struct states *states);

static inline uint64_t *states_near(const struct states *states, int tail)
{
    return states->near + (size_t)tail * (size_t)states->network->exit_words;
}

/* NO_STATE if the landmarks bar the exit. */
static inline int states_landing(const struct states *states, int landmarks, int exit)
{
    return states->landings[(size_t)landmarks * (size_t)states->network->exits + (size_t)exit];
}

/* The bit of a megalopolis, or -1. */
static inline int memory_bit(const struct exit_memory *memory, int j)
{
    for (int b = 0; b < memory->count; b++)
        if (memory->members[b] == j)
            return b;
    return -1;
}

/* The least of price and value over the arcs of a state. values[NO_STATE] must be infinite. */
static inline double states_best_arc(const struct states *states, const struct state *state,
                                     const double *near_prices, const double *values)
{
    int first = states->first_move[state->exit];
    int count = states->first_move[state->exit + 1] - first;
    const int *heads = states->heads + state->first_arc;
    const double *prices = near_prices + first;
    double best = INFINITY;
    if (states->extra) {
        const double *extra = states->extra + state->first_arc;
        for (int k = 0; k < count; k++)
            best = MIN(best, prices[k] + extra[k] + values[heads[k]]);
    } else {
        for (int k = 0; k < count; k++)
            best = MIN(best, prices[k] + values[heads[k]]);
    }
    return best;
}

/* The work of valuing a range of states. */
static inline int64_t states_work(const struct states *states, int first, int end)
{
    size_t last = end < states->count ? states->items[end].first_arc : states->arc_count;
    return (int64_t)(last - states->items[first].first_arc) + 4 * (int64_t)(end - first);
}

static inline double states_extra(const struct states *states, size_t arc)
{
    return states->extra ? states->extra[arc] : 0;
}

#endif
