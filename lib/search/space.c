/* Nearest megalopolises from a tree of boxes, whose leaves are runs of anchors along the curve. */
#include "search/neighbours.h"

enum {
    LEAF = 8,      /* Trying this many anchors is as quick as going a level deeper. */
    MAX_DEPTH = 64 /* Twice what a tree of 2^31 anchors needs. */
};

struct cell {
    double low[3], high[3];
};

struct cell_tree {
    struct search_tables *tables;
    const struct hilbert *hilbert;
    struct cell *cells; /* Cell i holds cells 2i and 2i + 1. */
    int first_leaf;
    double scale; /* Brings squared distances into the range of a float. */
};

static void enclose(struct cell *cell, const double *low, const double *high)
{
    for (int d = 0; d < 3; d++) {
        cell->low[d] = MIN(cell->low[d], low[d]);
        cell->high[d] = MAX(cell->high[d], high[d]);
    }
}

static void fill_cells(struct cell_tree *tree)
{
    struct cell *cells = tree->cells;
    for (int i = 0; i < 2 * tree->first_leaf; i++)
        cells[i] = (struct cell){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int i = 0; i < tree->hilbert->count; i++) {
        const double *at = tree->hilbert->anchors[i].at;
        enclose(&cells[tree->first_leaf + i / LEAF], at, at);
    }
    for (int i = 2 * tree->first_leaf - 1; i > 1; i--)
        enclose(&cells[i / 2], cells[i].low, cells[i].high);
    double side = 1e-150;
    for (int d = 0; d < 3; d++)
        side = MAX(side, cells[1].high[d] - cells[1].low[d]);
    tree->scale = 1 / (side * side);
}

static float squared_gap(const struct cell_tree *tree, const double *low, const double *high,
                         const double *at)
{
    double sum = 0;
    for (int d = 0; d < 3; d++) {
        double gap = at[d] - MAX(low[d], MIN(high[d], at[d]));
        sum += gap * gap;
    }
    return (float)(sum * tree->scale);
}

/* A megalopolis with several anchors is listed once, at its least distance. */
static void add_once(struct neighbour *list, int owner, float distance)
{
    int i = 0;
    while (i < NEIGHBOURS && list[i].index != owner)
        i++;
    if (i < NEIGHBOURS) {
        if (list[i].floor <= distance)
            return;
        for (; i + 1 < NEIGHBOURS; i++)
            list[i] = list[i + 1];
        list[i] = (struct neighbour){NOBODY, INFINITY};
    }
    neighbours_add(list, owner, distance);
}

static void search_cell(const struct cell_tree *tree, int top, const struct anchor *anchor,
                        struct neighbour *list)
{
    int stack[MAX_DEPTH];
    stack[0] = top;
    for (int depth = 1; depth > 0;) {
        int i = stack[--depth];
        const struct cell *cell = &tree->cells[i];
        if (squared_gap(tree, cell->low, cell->high, anchor->at) >= list[NEIGHBOURS - 1].floor)
            continue;
        if (i < tree->first_leaf) {
            stack[depth++] = 2 * i;
            stack[depth++] = 2 * i + 1;
            continue;
        }
        int first = (i - tree->first_leaf) * LEAF;
        for (int s = first; s < MIN(first + LEAF, tree->hilbert->count); s++) {
            const struct anchor *other = &tree->hilbert->anchors[s];
            float distance = squared_gap(tree, other->at, other->at, anchor->at);
            if (distance < list[NEIGHBOURS - 1].floor && other->owner != anchor->owner)
                add_once(list, other->owner, distance);
        }
    }
}

static void search_anchors(void *context, int worker)
{
    const struct cell_tree *tree = context;
    struct search_tables *tables = tree->tables;
    for (int s = 0; s < tree->hilbert->count; s++) {
        const struct anchor *anchor = &tree->hilbert->anchors[s];
        if (s % 256 == 0 && mlo_run_poll(tables->run, worker, 400000 / tables->run->workers))
            return;
        if (anchor->owner / 64 % tables->run->workers != worker)
            continue;
        struct neighbour *list = tables->after + (size_t)anchor->owner * NEIGHBOURS;
        int leaf = tree->first_leaf + s / LEAF;
        search_cell(tree, leaf, anchor, list);
        for (int i = leaf; i > 1; i /= 2)
            search_cell(tree, i ^ 1, anchor, list);
    }
}

megalo_error mlo_neighbours_in_space(struct search_tables *tables, const struct hilbert *hilbert)
{
    struct cell_tree tree = {.tables = tables, .hilbert = hilbert, .first_leaf = 1};
    while (tree.first_leaf * LEAF < hilbert->count)
        tree.first_leaf *= 2;
    tree.cells =
        mlo_alloc_raw(tables->run->memory, 2 * (size_t)tree.first_leaf, sizeof *tree.cells);
    if (!tree.cells)
        return MEGALO_ERROR_MEMORY;
    fill_cells(&tree);
    mlo_run_parallel(tables->run, tables->run->workers, search_anchors, &tree);
    mlo_free(tables->run->memory, tree.cells);
    /* Distances between anchors order the lists, but are no floor under a move. */
    for (size_t i = 0; !run_stopped(tables->run) && i < (size_t)tables->size * NEIGHBOURS; i++)
        tables->after[i].floor = 0;
    return MEGALO_OK;
}
