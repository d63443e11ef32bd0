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

/* The band of that shape which just holds the segment, or a little more for an arc. */
static struct band band_round(struct band band, const struct segment *segment)
{
    bool round = band.shape == BAND_ROUND;
    double start =
        round ? point_distance(segment->start, band.by) : point_dot(segment->start, band.by);
    double end = round ? point_distance(segment->end, band.by) : point_dot(segment->end, band.by);
    band.low = round ? mlo_segment_distance(segment, band.by) : MIN(start, end);
    band.high = MAX(start, end);
    if (segment_is_arc(segment)) {
        double centre =
            round ? point_distance(segment->centre, band.by) : point_dot(segment->centre, band.by);
        double slack = segment_length(segment) / 2;
        band.low = round ? band.low : MAX(band.low - slack, centre - segment->radius);
        band.high = MIN(band.high + slack, centre + segment->radius);
    }
    return band;
}

/* In the shape of the first of some leaves. There is none unless it is far thinner than their box,
 * as each costs time in a search. */
static struct band band_of_leaves(const struct box_tree *tree, const struct segment *segments,
                                  struct box box, int first, int end)
{
    const struct segment *model = &segments[tree->items[first]];
    double widest = MIN(box.high.x - box.low.x, box.high.y - box.low.y) / 2;
    struct band band = {BAND_ROUND, model->centre, HUGE_VAL, -HUGE_VAL};
    if (!segment_is_arc(model)) {
        band.shape = BAND_STRAIGHT;
        band.by = point_left(mlo_segment_tangent(model, 0));
    }
    for (int leaf = first; leaf < end; leaf++) {
        struct band own = band_round(band, &segments[tree->items[leaf]]);
        band.low = MIN(band.low, own.low - HAIR);
        band.high = MAX(band.high, own.high + HAIR);
        if (band.high - band.low > widest)
            return (struct band){.shape = BAND_NONE};
    }
    return band;
}

static bool add_bands(struct box_tree *tree, struct arena *arena, const struct segment *segments)
{
    enum { FEWEST_LEAVES = 256 }; /* Fewer can all be looked at. */
    int leaves = tree->level_start[1];
    if (leaves < FEWEST_LEAVES)
        return true;
    tree->bands = mlo_take_raw(arena, (size_t)(tree->level_start[tree->levels] - leaves),
                               sizeof *tree->bands);
    int64_t below = BOX_TREE_FAN;
    for (int level = 1; tree->bands && level < tree->levels; level++, below *= BOX_TREE_FAN) {
        for (int i = 0; i < level_size(tree, level); i++) {
            int node = tree->level_start[level] + i;
            tree->bands[node - leaves] =
                band_of_leaves(tree, segments, tree->boxes[node], (int)(i * below),
                               (int)MIN((i + 1) * below, leaves));
        }
    }
    return tree->bands != NULL;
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
    return built && add_bands(tree, arena, segments);
}

struct box_search mlo_box_search(const struct box_tree *tree, struct box box)
{
    return (struct box_search){tree, box, tree->levels - 1, 0, NULL, 0};
}

struct box_search mlo_box_search_near(const struct box_tree *tree, const struct segment *segment,
                                      double reach)
{
    struct box_search search = mlo_box_search(tree, box_grow(mlo_segment_box(segment), reach));
    search.near = tree->bands ? segment : NULL;
    search.reach = reach;
    return search;
}

static bool line_misses_box(const struct segment *line, struct box box, double reach)
{
    struct point along = point_sub(line->end, line->start), size = point_sub(box.high, box.low);
    double aside = fabs(point_cross(along, point_sub(box_centre(box), line->start))) -
                   (fabs(along.x) * size.y + fabs(along.y) * size.x) / 2;
    return aside > (reach + HAIR) * (fabs(along.x) + fabs(along.y));
}

static bool is_out_of_reach(const struct box_search *search, int level, int node)
{
    const struct box_tree *tree = search->tree;
    if (!search->near || level == 0)
        return false;
    if (!segment_is_arc(search->near) &&
        line_misses_box(search->near, tree->boxes[tree->level_start[level] + node], search->reach))
        return true;
    const struct band *band = &tree->bands[tree->level_start[level] + node - tree->level_start[1]];
    if (band->shape == BAND_NONE)
        return false;
    struct band own = band_round(*band, search->near);
    return own.low - search->reach > band->high || own.high + search->reach < band->low;
}

int mlo_box_next(struct box_search *search)
{
    const struct box_tree *tree = search->tree;
    int level = search->level;
    int node = search->node;
    int found = -1;
    while (level >= 0 && found < 0) {
        if (box_meets(tree->boxes[tree->level_start[level] + node], search->box) &&
            !is_out_of_reach(search, level, node)) {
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
