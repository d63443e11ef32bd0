/* One layer of the bounded recursion, and the step to the next. */
#ifndef MLO_BOUND_LAYER_H
#define MLO_BOUND_LAYER_H

#include "bound/network.h"
#include "model/pricer.h"

/* What the trace needs of a position. */
struct trail {
    int exit;
    int parent; /* A position of the layer before. */
};

struct position {
    double cost; /* Of the best way here. */
    /* What the bound keeps of it for the next step. */
    union {
        struct {
            double credited; /* The cost and the multipliers that the rest of a route collects. */
            double combs;    /* The part of those that comes from combs. */
        };
        int vertex;
    };
};

/* A position of the next layer, as first found. */
struct child {
    struct position position;
    struct trail trail;
    double bound;
    int list; /* Of the parent, and after grouping its own. */
};

/* The positions of a list are together. In a closed tour, lists with different starts are apart. */
struct frontier {
    int left; /* The members of each list. */
    int list_count, position_count;
    uint64_t *lists; /* The words of each, then its start. */
    int *first_position;
    struct position *positions;
    struct trail *trails;
};

/* A worker's share of a step. */
struct expander {
    _Alignas(64) const struct network *network;
    int worker, width;
    int64_t work;
    double limit;        /* Positions whose bound reaches this are dropped. */
    double lowest_limit; /* Of the layers so far: the pass can prove no more than that. */
    struct child *children;
    int child_count, child_room;
    int thin_above; /* So many children call for a lower limit. */

    /* For the list in hand. */
    int list_number;
    struct pricer pricer; /* It has the list only if model->depends_on_list. */
    uint64_t *list;
    uint64_t *priced; /* The megalopolises whose entries and jobs have their prices below. */
    double *entry_prices, *job_prices;
    int *numbers; /* 0, 1, 2 and so on, to ask the pricer about ranges. */

    /* For the bound's own use. It must leave `seen` empty after each list. */
    uint64_t *seen;   /* A set of exits. */
    double *arrivals; /* By exit: the least cost so far. */
    int *parents;     /* By exit: the position that gave it. */
};

struct advance {
    struct bound *bound;
    const struct frontier *layer;
    struct expander *expanders;
    int workers;
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_expander_init(struct expander *expander, const struct network *network, int worker,
                       int width, struct arena *arena);

/* Empties it for a step. */
void mlo_expander_reset(struct expander *expander, double cutoff, double lowest_limit);

/* A task on a struct advance, which finds the children of the layer. */
void mlo_advance_expand(void *context, int worker);

/* Counts work, and now and then says whether to stop. */
bool mlo_expander_must_stop(struct expander *expander, int64_t work);

/* What the move from exit to exit costs under the list in hand, by its cheapest job, with rules and
 * callbacks. A move from a start includes the start's cost. */
double mlo_expander_cost(struct expander *expander, int tail, int head);

/* Whether the rules leave no way to finish the list in hand once j is done too. */
bool mlo_expander_is_dead_end(struct expander *expander, int j);

/* Whether an ancestor of j is in the list in hand. */
static inline bool expander_blocks(const struct expander *expander, int j)
{
    const struct network *network = expander->network;
    return bits_meet(network_row(network, network->ancestors, j), expander->list, network->words);
}

/* The children that enter one megalopolis should follow each other. */
static inline void expander_keep(struct expander *expander, struct position position, int exit,
                                 int parent, double bound)
{
    expander->children[expander->child_count++] =
        (struct child){position, {exit, parent}, bound, expander->list_number};
}

static inline const uint64_t *layer_list(const struct frontier *layer, int words, int list)
{
    return layer->lists + (size_t)list * ((size_t)words + 1);
}

#endif
