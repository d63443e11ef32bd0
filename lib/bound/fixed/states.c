#include "bound/fixed/states.h"

#include <string.h>

/* A wave takes some tenths of a millisecond. In a longer one, more heads would lack a number. */
enum { WAVE_STATES = 4096, WAVE_ARCS = 1 << 16 };

enum { LONG_ARRAY = 1 << 19 }; /* Copying this many items takes about a millisecond. */

/* For one worker: whole cache lines. */
static size_t scratch_words(const struct network *network)
{
    return ((size_t)network->words + 7) / 8 * 8;
}

void mlo_states_init(struct states *states, const struct network *network, struct arena *arena)
{
    size_t exits = (size_t)network->exits;
    *states = (struct states){.network = network};
    states->memories = mlo_take(arena, exits, sizeof(struct exit_memory));
    states->near = mlo_take(arena, exits * (size_t)network->exit_words, sizeof(uint64_t));
    states->first_move = mlo_take(arena, exits + 1, sizeof(int));
    states->first_slot = mlo_take(arena, exits + 1, sizeof(size_t));
    states->known =
        mlo_take(arena, (size_t)network->run->workers * scratch_words(network), sizeof(uint64_t));
}

void mlo_states_release(struct states *states)
{
    if (!states->network)
        return;
    struct memory *memory = states->network->run->memory;
    mlo_free(memory, states->moves);
    mlo_free(memory, states->slots);
    mlo_free(memory, states->landings);
    mlo_free(memory, states->items);
    mlo_free(memory, states->heads);
    mlo_free(memory, states->extra);
}

bool mlo_states_learn(struct states *states, int exit, int j, int most)
{
    const struct network *network = states->network;
    struct exit_memory *memory = &states->memories[exit];
    if (memory->count >= most || memory_bit(memory, j) >= 0 ||
        bits_has(network_row(network, network->done, exit), j) ||
        bits_has(network_row(network, network->later, exit), j))
        return false;
    memory->members[memory->count++] = j;
    return true;
}

void mlo_states_add_landmark(struct states *states, int j)
{
    states->landmarks[states->landmark_count++] = j;
    for (int x = 0; x < states->network->first_start; x++)
        mlo_states_learn(states, x, j, MEMORY_SIZE);
}

static struct near_move describe_move(const struct states *states, int tail, int head)
{
    const struct network *network = states->network;
    const struct exit_memory *from = &states->memories[tail];
    const struct exit_memory *to = &states->memories[head];
    const uint64_t *later = network_row(network, network->later, head);
    struct near_move move = {.head = head};
    if (head >= network->first_start)
        return move;
    for (int b = 0; b < from->count; b++) {
        int k = from->members[b];
        uint16_t bit = (uint16_t)(1U << b);
        int place = memory_bit(to, k);
        if (k == network->owner[head] || bits_has(later, k)) {
            move.barred |= bit;
            continue;
        }
        if (network->model->has_rules && mlo_network_closes(network, k, head))
            move.ruled |= bit;
        if (place >= 0) {
            move.kept |= bit;
            move.place[b] = (uint8_t)place;
        }
    }
    for (int b = 0; b < to->count; b++)
        if (bits_has(network_row(network, network->done, tail), to->members[b]))
            move.given |= (uint16_t)(1U << b);
    return move;
}

static bool list_moves(struct states *states)
{
    const struct network *network = states->network;
    struct memory *memory = network->run->memory;
    for (int x = 0; x < network->exits; x++) {
        states->first_move[x + 1] =
            states->first_move[x] + bits_count(states_near(states, x), network->exit_words);
        states->first_slot[x + 1] =
            states->first_slot[x] + ((size_t)1 << states->memories[x].count);
    }
    size_t moves = (size_t)states->first_move[network->exits];
    size_t slots = states->first_slot[network->exits];
    if (!mlo_grow(memory, &states->moves, &states->move_room, moves + 1, sizeof *states->moves) ||
        !mlo_grow(memory, &states->slots, &states->slot_room, slots, sizeof(int)))
        return false;
    memset(states->slots, NO_STATE, slots * sizeof(int));
    struct near_move *move = states->moves;
    for (int x = 0; x < network->exits; x++)
        for (int w = 0; w < network->exit_words; w++)
            for (uint64_t rest = states_near(states, x)[w]; rest; rest &= rest - 1)
                *move++ = describe_move(states, x, 64 * w + lowest_bit(rest));
    mlo_run_poll(network->run, 0, (int64_t)(60 * moves + slots / 4));
    return true;
}

static uint16_t known_landmarks(const struct states *states, int exit, unsigned mask)
{
    const uint64_t *done = network_row(states->network, states->network->done, exit);
    unsigned known = 0;
    for (int k = 0; k < states->landmark_count; k++) {
        int place = memory_bit(&states->memories[exit], states->landmarks[k]);
        if (place >= 0 ? mask >> place & 1 : bits_has(done, states->landmarks[k]))
            known |= 1U << k;
    }
    return (uint16_t)known;
}

/* There must be room for one more. */
static int find_or_add(struct states *states, int exit, unsigned mask)
{
    int *slot = &states->slots[states->first_slot[exit] + mask];
    if (*slot == NO_STATE) {
        *slot = states->count++;
        states->items[*slot] =
            (struct state){exit, (uint16_t)mask, known_landmarks(states, exit, mask), 0};
    }
    return *slot;
}

static int find_landing(struct states *states, unsigned landmarks, int exit)
{
    const struct network *network = states->network;
    unsigned mask = 0;
    for (; landmarks && exit < network->first_start; landmarks &= landmarks - 1) {
        int j = states->landmarks[lowest_bit(landmarks)];
        int place = memory_bit(&states->memories[exit], j);
        if (j == network->owner[exit] || bits_has(network_row(network, network->later, exit), j))
            return NO_STATE;
        mask |= place >= 0 ? 1U << place : 0;
    }
    return find_or_add(states, exit, mask);
}

/* How much dearer a move is once the remembered megalopolises have closed their entries. */
static double ruled_extra(const struct states *states, const struct state *state, int head,
                          uint64_t *known)
{
    const struct network *network = states->network;
    memcpy(known, network_row(network, network->done, state->exit),
           (size_t)network->words * sizeof(uint64_t));
    for (unsigned rest = state->mask; rest; rest &= rest - 1)
        bits_add(known, states->memories[state->exit].members[lowest_bit(rest)]);
    double cost = mlo_network_move(network, state->exit, head, known);
    double least = network_cost(network, state->exit, head);
    return least < INFINITY ? cost - least : INFINITY;
}

/* Until it has a number, a head is its mask, written below NO_STATE. This turns either way. */
static int unnumbered(int mask)
{
    return NO_STATE - 1 - mask;
}

/* Returns whether some head has no number yet. */
static bool find_heads(struct states *states, const struct state *state, uint64_t *known)
{
    size_t arc = state->first_arc;
    bool fresh = false;
    for (int m = states->first_move[state->exit]; m < states->first_move[state->exit + 1];
         m++, arc++) {
        const struct near_move *move = &states->moves[m];
        bool barred = state->mask & move->barred;
        if (states->extra) {
            states->extra[arc] =
                state->mask & move->ruled ? ruled_extra(states, state, move->head, known) : 0;
            barred |= states->extra[arc] == INFINITY;
        }
        unsigned mask = move->given;
        for (unsigned rest = state->mask & move->kept; rest; rest &= rest - 1)
            mask |= 1U << move->place[lowest_bit(rest)];
        int head = states->slots[states->first_slot[move->head] + mask];
        states->heads[arc] = barred ? NO_STATE : head == NO_STATE ? unnumbered((int)mask) : head;
        fresh |= !barred && head == NO_STATE;
    }
    return fresh;
}

/* Some states in a row, whose arcs the workers find together. They change no slot, so the new
 * states are numbered afterwards, in an order that does not depend on the workers. */
struct wave {
    struct states *states;
    int first, count, workers;
    bool fresh[WAVE_STATES]; /* By state: it leads to one without a number. */
};

static void follow_wave(void *context, int worker)
{
    struct wave *wave = context;
    struct states *states = wave->states;
    uint64_t *known = states->known + (size_t)worker * scratch_words(states->network);
    int end = wave->count * (worker + 1) / wave->workers;
    for (int i = wave->count * worker / wave->workers; i < end; i++)
        wave->fresh[i] = find_heads(states, &states->items[wave->first + i], known);
}

static void number_heads(struct states *states, int u)
{
    int exit = states->items[u].exit;
    int *head = states->heads + states->items[u].first_arc;
    for (int m = states->first_move[exit]; m < states->first_move[exit + 1]; m++, head++)
        if (*head < NO_STATE)
            *head = find_or_add(states, states->moves[m].head, (unsigned)unnumbered(*head));
}

/* For the states that the arcs of any one state lead to, and for all arcs counted so far. */
static bool make_room(struct states *states)
{
    const struct network *network = states->network;
    struct memory *memory = network->run->memory;
    size_t items = (size_t)states->count + (size_t)network->exits;
    size_t arcs = states->arc_count + 1;
    return mlo_grow(memory, &states->items, &states->item_room, items, sizeof(struct state)) &&
           mlo_grow(memory, &states->heads, &states->head_room, arcs, sizeof(int)) &&
           (!network->model->has_rules ||
            mlo_grow(memory, &states->extra, &states->extra_room, arcs, sizeof(double)));
}

/* Lists the arcs of the wave that starts at wave->first. False if memory runs out. */
static bool list_wave(struct wave *wave)
{
    struct states *states = wave->states;
    size_t first_arc = states->arc_count;
    wave->count = 0;
    while (wave->count < WAVE_STATES && wave->first + wave->count < states->count &&
           states->arc_count - first_arc < WAVE_ARCS) {
        struct state *state = &states->items[wave->first + wave->count++];
        state->first_arc = states->arc_count;
        states->arc_count +=
            (size_t)(states->first_move[state->exit + 1] - states->first_move[state->exit]);
    }
    if (!make_room(states))
        return false;
    int64_t work = 6 * (int64_t)(states->arc_count - first_arc);
    wave->workers = workers_for(states->network, work);
    mlo_run_parallel(states->network->run, wave->workers, follow_wave, wave);
    for (int i = 0; i < wave->count; i++) {
        if (wave->fresh[i] && !make_room(states))
            return false;
        if (wave->fresh[i])
            number_heads(states, wave->first + i);
    }
    mlo_run_checkpoint(states->network->run, work);
    return true;
}

/* The empty set comes first, which gives each exit its own number as a state. */
static bool list_landings(struct states *states)
{
    const struct network *network = states->network;
    if (!mlo_grow(network->run->memory, &states->landings, &states->landing_room,
                  (size_t)network->exits << states->landmark_count, sizeof(int)))
        return false;
    int *landing = states->landings;
    for (unsigned set = 0; set < 1U << states->landmark_count; set++) {
        if (!make_room(states))
            return false;
        for (int x = 0; x < network->exits; x++)
            *landing++ = find_landing(states, set, x);
        if (mlo_run_checkpoint(network->run, 20 * (int64_t)network->exits * states->landmark_count))
            break;
    }
    return true;
}

/* Copying a large array takes too long between two looks at the clock. So this makes ample room
 * while there is nothing to copy. If it fails, the array grows as it must. */
static void renew(struct memory *memory, void *array, size_t *room, size_t last_count, size_t size)
{
    void *block = NULL;
    if (last_count < LONG_ARRAY || *room >= 5 * last_count / 2)
        return;
    memcpy(&block, array, sizeof block);
    mlo_free(memory, block);
    block = mlo_alloc_raw(memory, 3 * last_count, size);
    *room = block ? 3 * last_count : 0;
    memcpy(array, &block, sizeof block);
}

megalo_error mlo_states_build(struct states *states)
{
    const struct network *network = states->network;
    struct memory *memory = network->run->memory;
    renew(memory, &states->heads, &states->head_room, states->arc_count, sizeof(int));
    if (states->extra)
        renew(memory, &states->extra, &states->extra_room, states->arc_count, sizeof(double));
    states->count = 0;
    states->arc_count = 0;
    if (!list_moves(states) || !list_landings(states))
        return MEGALO_ERROR_MEMORY;
    struct wave wave = {.states = states};
    for (; wave.first < states->count && !run_stopped(network->run); wave.first += wave.count)
        if (!list_wave(&wave))
            return MEGALO_ERROR_MEMORY;
    return MEGALO_OK;
}
