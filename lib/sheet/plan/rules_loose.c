/* The pieces that are loose so far, as an order is gone through. They share the shape of the tree
 * over all contours, but its boxes hold only them. A loose part stands for all that lies in it, so
 * even thousands of nested rings cost little. */
#include "sheet/plan/prepared.h"

/* Both lists hold contours plus one, and end with 0. */
static void prepend(int *first, int *next, int contour)
{
    next[contour] = *first;
    *first = contour + 1;
}

bool mlo_loose_init(struct loose_pieces *loose, const struct prepared_plan *prepared,
                    struct arena *arena)
{
    const struct geometry *geometry = &prepared->geometry;
    size_t count = (size_t)geometry->layout.cut_count;
    *loose = (struct loose_pieces){.prepared = prepared, .tree = prepared->rules.pieces};
    int nodes = loose->tree.level_start[loose->tree.levels];
    loose->tree.boxes = mlo_take_raw(arena, (size_t)nodes, sizeof *loose->tree.boxes);
    loose->leaf_of = mlo_take(arena, count, sizeof(int));
    loose->first_freed = mlo_take(arena, (size_t)geometry->track_count, sizeof(int));
    loose->next_freed = mlo_take(arena, count, sizeof(int));
    loose->first_child = mlo_take(arena, count, sizeof(int));
    loose->next_child = mlo_take(arena, count, sizeof(int));
    if (arena->failed)
        return false;
    for (int node = 0; node < nodes; node++)
        loose->tree.boxes[node] = box_empty();
    for (int c = 0; c < (int)count; c++) {
        int parent = geometry->layout.contours[c].parent;
        loose->leaf_of[loose->tree.items[c]] = c;
        if (geometry->freed_by[c] >= 0)
            prepend(&loose->first_freed[geometry->freed_by[c]], loose->next_freed, c);
        if (parent >= 0)
            prepend(&loose->first_child[parent], loose->next_child, c);
    }
    return true;
}

static void put_box(struct loose_pieces *loose, int contour, struct box box)
{
    struct box_tree *tree = &loose->tree;
    int node = loose->leaf_of[contour];
    tree->boxes[node] = box;
    for (int level = 1; level < tree->levels; level++) {
        node /= BOX_TREE_FAN;
        int first = tree->level_start[level - 1] + node * BOX_TREE_FAN;
        box = box_empty();
        for (int i = first; i < MIN(first + BOX_TREE_FAN, tree->level_start[level]); i++)
            box = box_union(box, tree->boxes[i]);
        tree->boxes[tree->level_start[level] + node] = box;
    }
}

/* Its slugs, and the parts in those, which already stand for the rest. */
static void drop_within(struct loose_pieces *loose, int part)
{
    for (int hole = loose->first_child[part]; hole > 0; hole = loose->next_child[hole - 1]) {
        put_box(loose, hole - 1, box_empty());
        for (int inner = loose->first_child[hole - 1]; inner > 0;
             inner = loose->next_child[inner - 1])
            put_box(loose, inner - 1, box_empty());
    }
}

void mlo_loose_add(struct loose_pieces *loose, int track)
{
    const struct contour *contours = loose->prepared->geometry.layout.contours;
    for (int freed = loose->first_freed[track]; freed > 0; freed = loose->next_freed[freed - 1]) {
        put_box(loose, freed - 1, contours[freed - 1].box);
        if (contours[freed - 1].role == MEGALO_ROLE_PART)
            drop_within(loose, freed - 1);
    }
}
