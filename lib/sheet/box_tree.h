/* A fixed set of boxes, packed into a tree for finding those that meet another box. */
#ifndef MLO_SHEET_BOX_TREE_H
#define MLO_SHEET_BOX_TREE_H

#include "base/memory.h"
#include "sheet/geometry.h"

enum { BOX_TREE_FAN = 8, BOX_TREE_LEVELS = 12 };

/* All zero is an empty tree. Any number of threads may search one. */
struct box_tree {
    struct box *boxes; /* Level by level, from the leaves up. */
    int *items;        /* The caller's index of each leaf. */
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
};

struct box_search mlo_box_search(const struct box_tree *tree, struct box box);
int mlo_box_next(struct box_search *search);

#endif
