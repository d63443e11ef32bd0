/* One layer of the bounded recursion, and the step to the next. */
#ifndef MLO_BOUND_LAYER_H
#define MLO_BOUND_LAYER_H

#include "bound/table.h"
#include "model/pricer.h"

/* What the trace needs of a position. */
struct trail {
    int point;
    int parent; /* A position of the layer before. */
};

struct position {
    double cost;     /* Of the best way here. */
    double credited; /* That and mlo_table_credit(): with a walk's price, a bound on the route. */
};

/* A position of the next layer, as first found. */
struct child {
    struct position position;
    struct trail trail;
    double bound;
    int list; /* Of the parent, and after grouping its own. */
};

/* A move that may be worth making in this layer. */
struct option {
    double floor; /* No later option of the tail has a lower price and walk. */
    double price, cost;
    int head, owner;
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
    _Alignas(64) const struct table *table;
    int worker;
    double limit; /* Positions whose bound reaches this are dropped. */
    int width;
    struct child *children;
    int child_count, child_room;
    struct option *options;
    size_t option_count, option_room;
    bool failed; /* For want of memory. */
    int64_t work;

    /* For the list in hand. */
    struct pricer pricer;
    uint64_t *list, *seen, *priced; /* The latter two: sets of points and of megalopolises. */
    struct summary summary;
    double *walks, *arrivals; /* By point. */
    int *parents;             /* By point. */
    int *numbers;             /* 0, 1, 2 and so on, to ask the pricer about ranges. */
    double *entry_prices, *job_prices;
    struct option *unsorted;
};

/* The options of one tail. */
struct menu {
    double credited; /* The least among the layer's positions there. */
    int worker, count;
    size_t first;
};

struct advance {
    const struct table *table;
    const struct frontier *layer;
    const double *prices; /* prices[tail * points + head] */
    struct menu *menus;   /* By tail. */
    struct expander *expanders;
    int workers;
};

/* Takes its memory from the arena, but for `options`; test arena->failed. */
void mlo_expander_init(struct expander *expander, const struct table *table, int worker, int width,
                       struct arena *arena);

/* Tasks on a struct advance: the first writes the menus, and the second finds the children. */
void mlo_advance_list_options(void *context, int worker);
void mlo_advance_expand(void *context, int worker);

/* Lowers the limit so that about `width` children stay. */
void mlo_expander_thin(struct expander *expander);

static inline const uint64_t *layer_list(const struct frontier *layer, int words, int list)
{
    return layer->lists + (size_t)list * ((size_t)words + 1);
}

#endif
