#include "sheet/plan/nearest.h"

bool mlo_ranked_build(struct ranked_points *points, struct arena *arena, const struct box *boxes,
                      int count)
{
    struct box_tree *tree = &points->tree;
    if (!mlo_box_tree_build(tree, arena, boxes, count))
        return false;
    points->ranks = mlo_take(arena, (size_t)tree->level_start[tree->levels], sizeof(int));
    points->leaves = mlo_take(arena, (size_t)count, sizeof(int));
    if (arena->failed)
        return false;
    for (int leaf = 0; leaf < count; leaf++)
        points->leaves[tree->items[leaf]] = leaf;
    return true;
}

/* Nodes are numbered through all levels. These are the ones just below `node`. */
struct children {
    int first, end;
};

static struct children children_of(const struct box_tree *tree, int level, int node)
{
    int first = tree->level_start[level - 1] + (node - tree->level_start[level]) * BOX_TREE_FAN;
    return (struct children){first, MIN(first + BOX_TREE_FAN, tree->level_start[level])};
}

void mlo_ranked_set(struct ranked_points *points, int point, int rank)
{
    const struct box_tree *tree = &points->tree;
    int node = points->leaves[point];
    for (int level = 1; points->ranks[node] != rank; level++) {
        points->ranks[node] = rank;
        if (level == tree->levels)
            return;
        node = tree->level_start[level] + (node - tree->level_start[level - 1]) / BOX_TREE_FAN;
        struct children children = children_of(tree, level, node);
        for (int child = children.first; child < children.end; child++)
            rank = MAX(rank, points->ranks[child]);
    }
}

struct near_node {
    double square; /* Of the distance to the node's box. */
    int level, node;
};

static double square_distance(struct box box, struct point p)
{
    struct point nearest = {MIN(MAX(p.x, box.low.x), box.high.x),
                            MIN(MAX(p.y, box.low.y), box.high.y)};
    struct point way = point_sub(nearest, p);
    return point_dot(way, way);
}

int mlo_ranked_nearest(const struct ranked_points *points, struct point from)
{
    const struct box_tree *tree = &points->tree;
    struct near_node stack[BOX_TREE_LEVELS * BOX_TREE_FAN];
    int root = tree->level_start[tree->levels - 1], depth = 0;
    struct near_node best = {HUGE_VAL, 0, 0};
    stack[depth++] = (struct near_node){0, tree->levels - 1, root};
    while (depth > 0) {
        struct near_node next = stack[--depth];
        if (next.square >= best.square)
            continue;
        if (next.level == 0) {
            best = next;
            continue;
        }
        struct children children = children_of(tree, next.level, next.node);
        int bottom = depth;
        for (int child = children.first; child < children.end; child++) {
            if (points->ranks[child] != points->ranks[root])
                continue;
            /* The nearest goes on top, so that a good answer is found early. */
            double square = square_distance(tree->boxes[child], from);
            int slot = depth++;
            for (; slot > bottom && stack[slot - 1].square < square; slot--)
                stack[slot] = stack[slot - 1];
            stack[slot] = (struct near_node){square, next.level - 1, child};
        }
    }
    return tree->items[best.node];
}
