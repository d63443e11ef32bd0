/* Nearest megalopolises from a tree of boxes, whose leaves are runs of sites along the curve. */
#include "search/neighbours.h"

enum { LEAF = 8, MAX_DEPTH = 64 };

struct cell {
    double low[3], high[3];
};

struct tree {
    struct terrain *terrain;
    const struct hilbert *curve;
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

static void fill_cells(struct tree *tree)
{
    struct cell *cells = tree->cells;
    for (int i = 0; i < 2 * tree->first_leaf; i++)
        cells[i] = (struct cell){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int i = 0; i < tree->curve->count; i++) {
        const double *at = tree->curve->sites[i].at;
        enclose(&cells[tree->first_leaf + i / LEAF], at, at);
    }
    for (int i = 2 * tree->first_leaf - 1; i > 1; i--)
        enclose(&cells[i / 2], cells[i].low, cells[i].high);
    double side = 1e-150;
    for (int d = 0; d < 3; d++)
        side = MAX(side, cells[1].high[d] - cells[1].low[d]);
    tree->scale = 1 / (side * side);
}

static float squared_gap(const struct tree *tree, const double *low, const double *high,
                         const double *at)
{
    double sum = 0;
    for (int d = 0; d < 3; d++) {
        double gap = at[d] - MAX(low[d], MIN(high[d], at[d]));
        sum += gap * gap;
    }
    return (float)(sum * tree->scale);
}

/* A megalopolis with several sites is listed once, at its least distance. */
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

static void search_cell(const struct tree *tree, int top, const struct site *site,
                        struct neighbour *list)
{
    int stack[MAX_DEPTH];
    stack[0] = top;
    for (int depth = 1; depth > 0;) {
        int i = stack[--depth];
        const struct cell *cell = &tree->cells[i];
        if (squared_gap(tree, cell->low, cell->high, site->at) >= list[NEIGHBOURS - 1].floor)
            continue;
        if (i < tree->first_leaf) {
            stack[depth++] = 2 * i;
            stack[depth++] = 2 * i + 1;
            continue;
        }
        int first = (i - tree->first_leaf) * LEAF;
        for (int s = first; s < MIN(first + LEAF, tree->curve->count); s++) {
            const struct site *other = &tree->curve->sites[s];
            float distance = squared_gap(tree, other->at, other->at, site->at);
            if (distance < list[NEIGHBOURS - 1].floor && other->owner != site->owner)
                add_once(list, other->owner, distance);
        }
    }
}

static void search_sites(void *context, int worker)
{
    const struct tree *tree = context;
    struct terrain *terrain = tree->terrain;
    for (int s = 0; s < tree->curve->count; s++) {
        const struct site *site = &tree->curve->sites[s];
        if (s % 256 == 0 && mlo_run_poll(terrain->run, worker, 400000 / terrain->run->workers))
            return;
        if (site->owner / 64 % terrain->run->workers != worker)
            continue;
        struct neighbour *list = terrain->after + (size_t)site->owner * NEIGHBOURS;
        int leaf = tree->first_leaf + s / LEAF;
        search_cell(tree, leaf, site, list);
        for (int i = leaf; i > 1; i /= 2)
            search_cell(tree, i ^ 1, site, list);
    }
}

megalo_error mlo_neighbours_in_space(struct terrain *terrain, const struct hilbert *curve)
{
    struct tree tree = {.terrain = terrain, .curve = curve, .first_leaf = 1};
    while (tree.first_leaf * LEAF < curve->count)
        tree.first_leaf *= 2;
    tree.cells =
        mlo_alloc_raw(terrain->run->memory, 2 * (size_t)tree.first_leaf, sizeof *tree.cells);
    if (!tree.cells)
        return MEGALO_ERROR_MEMORY;
    fill_cells(&tree);
    mlo_run_parallel(terrain->run, terrain->run->workers, search_sites, &tree);
    mlo_free(terrain->run->memory, tree.cells);
    /* Distances between sites order the lists, but are no floor under a move. */
    for (size_t i = 0; !run_stopped(terrain->run) && i < (size_t)terrain->size * NEIGHBOURS; i++)
        terrain->after[i].floor = 0;
    return MEGALO_OK;
}
