/* A fixed set of boxes, packed into a tree for finding those that meet another box. */
#ifndef MLO_SHEET_BOX_TREE_H
#define MLO_SHEET_BOX_TREE_H

#include "base/memory.h"
#include "sheet/geometry.h"

/* Eight boxes fill four cache lines, and so many levels hold any count that an int can. */
enum { BOX_TREE_FAN = 8, BOX_TREE_LEVELS = 12 };

/* What lies between two concentric circles, or two parallel lines. Of a pile of rings or of
 * slanting lines, every box meets every other, but a band holds little more than its own. */
struct band {
    enum { BAND_NONE, BAND_STRAIGHT, BAND_ROUND } shape;
    struct point by;  /* The normal of the lines, or the centre of the circles. */
    double low, high; /* Distances along that normal, or from that centre. */
};

/* All zero is an empty tree. Any number of threads may search one. */
struct box_tree {
    struct box *boxes;  /* Level by level, from the leaves up. */
    int *items;         /* The caller's index of each leaf. */
    struct band *bands; /* For the boxes above the leaves, in a large tree of segments; or NULL. */
    int levels;
    int level_start[BOX_TREE_LEVELS + 1];
};

/* Copies the boxes. The tree lives in the arena. False if memory runs out. */
bool mlo_box_tree_build(struct box_tree *tree, struct arena *arena, const struct box *boxes,
                        int count);
bool mlo_box_tree_of_segments(struct box_tree *tree, struct arena *arena,
                              const struct segment *segments, int count);

/* struct box_search search = mlo_box_search(tree, box);
 * for (int item; (item = mlo_box_next(&search)) >= 0;) ...
 *
 * `box` may be shrunk between calls, as in a search for the nearest item. */
struct box_search {
    const struct box_tree *tree;
    struct box box;
    int level, node;
    const struct segment *near; /* Or NULL. */
    double reach;
};

struct box_search mlo_box_search(const struct box_tree *tree, struct box box);

/* Finds all that is within `reach` of a segment, and some that is not. It keeps the pointer. */
struct box_search mlo_box_search_near(const struct box_tree *tree, const struct segment *segment,
                                      double reach);

int mlo_box_next(struct box_search *search);

#endif
