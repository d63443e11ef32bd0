#include "sheet/box_tree.h"

#include "base/sort.h"

/* The position of a cell along a Hilbert curve, on which neighbours in order are near in space. */
static double hilbert_key(uint32_t x, uint32_t y, int bits)
{
    uint64_t key = 0;
    for (int bit = bits - 1; bit >= 0; bit--) {
        uint32_t right = (x >> bit) & 1U;
        uint32_t up = (y >> bit) & 1U;
        key = (key << 2) | ((3U * right) ^ up);
        uint32_t flip = 0U - (right & (up ^ 1U));
        uint32_t swap = (x ^ y) & (up - 1U);
        x ^= flip ^ swap;
        y ^= flip ^ swap;
    }
    return (double)key;
}

static void order_boxes(struct keyed *order, const struct box *boxes, int count)
{
    enum { BITS = 26 }; /* Two of these fit the digits of a double. */
    struct box all = box_empty();
    for (int i = 0; i < count; i++)
        all = box_union(all, box_at(box_centre(boxes[i])));
    double span = MAX(all.high.x - all.low.x, all.high.y - all.low.y);
    double scale = ((1 << BITS) - 1) / MAX(span, HAIR);
    for (int i = 0; i < count; i++) {
        struct point cell = point_scale(point_sub(box_centre(boxes[i]), all.low), scale);
        /* An empty box has no centre. */
        bool placed = cell.x >= 0 && cell.y >= 0;
        order[i] =
            (struct keyed){placed ? hilbert_key((uint32_t)cell.x, (uint32_t)cell.y, BITS) : 0, i};
    }
    mlo_sort_keyed(order, (size_t)count);
}

static int level_size(const struct box_tree *tree, int level)
{
    return tree->level_start[level + 1] - tree->level_start[level];
}

static void fill_upper_levels(struct box_tree *tree)
{
    for (int level = 1; level < tree->levels; level++) {
        const struct box *below = tree->boxes + tree->level_start[level - 1];
        struct box *above = tree->boxes + tree->level_start[level];
        for (int i = 0; i < level_size(tree, level - 1); i++) {
            struct box *parent = &above[i / BOX_TREE_FAN];
            *parent = i % BOX_TREE_FAN == 0 ? below[i] : box_union(*parent, below[i]);
        }
    }
}

bool mlo_box_tree_build(struct box_tree *tree, struct arena *arena, const struct box *boxes,
                        int count)
{
    struct box_tree made = {0};
    *tree = made;
    for (int size = count; size > 0; size = size == 1 ? 0 : (size - 1) / BOX_TREE_FAN + 1) {
        made.level_start[made.levels + 1] = made.level_start[made.levels] + size;
        made.levels++;
    }
    made.boxes = mlo_take_raw(arena, (size_t)made.level_start[made.levels], sizeof *made.boxes);
    made.items = mlo_take_raw(arena, (size_t)count, sizeof *made.items);
    struct keyed *order = mlo_alloc_raw(arena->memory, (size_t)count, sizeof *order);
    bool built = made.boxes && made.items && order;
    if (built) {
        order_boxes(order, boxes, count);
        for (int i = 0; i < count; i++) {
            made.items[i] = order[i].index;
            made.boxes[i] = boxes[order[i].index];
        }
        fill_upper_levels(&made);
        *tree = made;
    }
    mlo_free(arena->memory, order);
    return built;
}

bool mlo_box_tree_of_segments(struct box_tree *tree, struct arena *arena,
                              const struct segment *segments, int count)
{
    struct box *boxes = mlo_alloc_raw(arena->memory, (size_t)count, sizeof *boxes);
    if (!boxes)
        return false;
    for (int i = 0; i < count; i++)
        boxes[i] = mlo_segment_box(&segments[i]);
    bool built = mlo_box_tree_build(tree, arena, boxes, count);
    mlo_free(arena->memory, boxes);
    return built;
}

struct box_search mlo_box_search(const struct box_tree *tree, struct box box)
{
    return (struct box_search){tree, box, tree->levels - 1, 0};
}

int mlo_box_next(struct box_search *search)
{
    const struct box_tree *tree = search->tree;
    int level = search->level;
    int node = search->node;
    int found = -1;
    while (level >= 0 && found < 0) {
        if (box_meets(tree->boxes[tree->level_start[level] + node], search->box)) {
            if (level > 0) {
                level--;
                node *= BOX_TREE_FAN;
                continue;
            }
            found = tree->items[node];
        }
        /* On to the next sibling, or to that of the nearest ancestor that has one. */
        if (++node >= level_size(tree, level))
            level = -1;
        while (level >= 0 && node % BOX_TREE_FAN == 0) {
            node /= BOX_TREE_FAN;
            level++;
        }
    }
    search->level = level;
    search->node = node;
    return found;
}
