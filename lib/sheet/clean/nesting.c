/* What lies inside what. */
#include "sheet/clean/clean.h"

#include "base/sort.h"

enum {
    FEW_SEGMENTS = 24, /* So many are quicker to go through than to search in a tree. */
    PROBES = 7         /* Odd, for a vote, and prime, for the shuffle. */
};

bool mlo_index_contour(struct contour *contour, const struct segment *path, struct arena *arena)
{
    if (contour->count <= FEW_SEGMENTS)
        return true;
    struct box_tree *tree = mlo_take(arena, 1, sizeof *tree);
    contour->tree = tree;
    return tree && mlo_box_tree_of_segments(tree, arena, path, contour->count);
}

bool mlo_contour_contains(const struct layout *layout, int contour, struct point p)
{
    const struct contour *outline = &layout->contours[contour];
    const struct segment *path = contour_path(layout, contour);
    struct segment closing = segment_line(path[outline->count - 1].end, path->start);
    int winding = mlo_segment_winding(&closing, p);
    if (outline->tree) {
        struct box_search search = mlo_box_search(outline->tree, (struct box){p, {HUGE_VAL, p.y}});
        for (int i; (i = mlo_box_next(&search)) >= 0;)
            winding += mlo_segment_winding(&path[i], p);
    } else {
        for (int i = 0; i < outline->count; i++)
            winding += mlo_segment_winding(&path[i], p);
    }
    return winding != 0;
}

bool mlo_contour_near(const struct layout *layout, int contour, struct point p, double reach)
{
    const struct contour *outline = &layout->contours[contour];
    const struct segment *path = contour_path(layout, contour);
    if (!outline->tree)
        return mlo_path_distance(path, outline->count, p) <= reach;
    struct box_search search = mlo_box_search(outline->tree, box_grow(box_at(p), reach));
    for (int i; (i = mlo_box_next(&search)) >= 0;)
        if (mlo_segment_distance(&path[i], p) <= reach)
            return true;
    return false;
}

/* Points spread along a contour, off its corners and middles, where neighbours tend to touch. */
static void spread_probes(const struct layout *layout, int contour, struct point probes[PROBES])
{
    const struct contour *inner = &layout->contours[contour];
    const struct segment *segment = contour_path(layout, contour);
    const struct segment *last = segment + inner->count - 1;
    double passed = 0;
    for (int i = 0; i < PROBES; i++) {
        double distance = inner->length * (i + 0.382) / PROBES;
        for (; segment < last && passed + segment_length(segment) < distance; segment++)
            passed += segment_length(segment);
        /* Shuffled, so that the first few are far apart. */
        probes[i * 3 % PROBES] =
            mlo_segment_at(segment, fmin((distance - passed) / segment_length(segment), 1));
    }
}

int mlo_side_of(struct cleaning *cleaning, const struct layout *layout, int outer, struct point p)
{
    spend(cleaning, WORK_MEASURE + MIN(layout->contours[outer].count, 4 * FEW_SEGMENTS));
    if (mlo_contour_near(layout, outer, p, 2 * cleaning->tolerance))
        return 0;
    return mlo_contour_contains(layout, outer, p) ? 1 : -1;
}

/* Contours may touch or even cross, so several points vote. */
static bool lies_inside(struct cleaning *cleaning, const struct layout *layout, int inner,
                        const struct point probes[PROBES], int outer)
{
    const struct contour *contour = &layout->contours[inner];
    bool held = box_holds(layout->contours[outer].box, contour->box);
    int votes = 0;
    for (int i = 0; i < PROBES && !(held && (votes >= 3 || votes <= -3)); i++) {
        int side = mlo_side_of(cleaning, layout, outer, probes[i]);
        /* A slit that runs out over the edge of a part must still be cut before the part. */
        if (side > 0 && !contour->closed)
            return true;
        votes += side;
    }
    const struct segment *path = contour_path(layout, inner);
    for (int i = 0; votes == 0 && contour->closed && i < contour->count && spend(cleaning, 0); i++)
        votes = mlo_side_of(cleaning, layout, outer, mlo_segment_at(&path[i], 0.5));
    return votes > 0 || (votes == 0 && layout->contours[outer].role == MEGALO_ROLE_STOCK);
}

/* A parent is larger than its child by this measure, so there is no cycle. 0 if it holds nothing.
 */
static double size_of(const struct layout *layout, int number)
{
    const struct contour *contour = &layout->contours[number];
    if (contour->role == MEGALO_ROLE_MARK)
        return 0;
    /* A part may be as large as its stock. */
    return contour->area +
           (contour->role == MEGALO_ROLE_STOCK) * contour->length * layout->tolerance;
}

struct nesting {
    struct box_tree tree;
    double *sizes;
    struct keyed *candidates;
    struct keyed *by_size;
};

/* In a pile of rings, each lies in the box of every other, but in the next larger one as well. */
static bool lies_in_next(struct cleaning *cleaning, struct layout *layout,
                         const struct nesting *nesting, int rank)
{
    enum { MOST_TRIED = 16 }; /* So many piles may lie side by side. */
    int inner = nesting->by_size[rank].index;
    struct contour *contour = &layout->contours[inner];
    for (int i = rank + 1; i < MIN(rank + MOST_TRIED, layout->contour_count); i++) {
        int outer = nesting->by_size[i].index;
        if (nesting->sizes[outer] <= nesting->sizes[inner] ||
            !box_meets(layout->contours[outer].box, box_at(box_centre(contour->box))))
            continue;
        struct point probes[PROBES];
        spread_probes(layout, inner, probes);
        if (!lies_inside(cleaning, layout, inner, probes, outer))
            return false;
        contour->parent = outer;
        return true;
    }
    return false;
}

static bool find_parent(struct cleaning *cleaning, struct layout *layout,
                        const struct nesting *nesting, int rank)
{
    int inner = nesting->by_size[rank].index;
    struct contour *contour = &layout->contours[inner];
    struct keyed *candidates = nesting->candidates;
    if (contour->length == 0 || (contour->closed && lies_in_next(cleaning, layout, nesting, rank)))
        return true;
    int count = 0;
    struct box_search search = mlo_box_search(
        &nesting->tree, contour->closed ? box_at(box_centre(contour->box)) : contour->box);
    for (int outer; (outer = mlo_box_next(&search)) >= 0 && spend(cleaning, WORK_GLANCE);) {
        if (nesting->sizes[outer] <= nesting->sizes[inner])
            continue;
        candidates[count] = (struct keyed){nesting->sizes[outer], outer};
        if (candidates[count].key < candidates->key) {
            candidates[count] = *candidates;
            *candidates = (struct keyed){nesting->sizes[outer], outer};
        }
        count++;
    }
    struct point probes[PROBES];
    if (count > 0)
        spread_probes(layout, inner, probes);
    /* The smallest is first and is usually the one, so the rest are sorted only if need be. */
    for (int i = 0; i < count && contour->parent < 0 && spend(cleaning, 0); i++) {
        if (i == 1 && spend(cleaning, WORK_MEASURE * (int64_t)count))
            mlo_sort_keyed(candidates + 1, (size_t)count - 1);
        if (lies_inside(cleaning, layout, inner, probes, candidates[i].index))
            contour->parent = candidates[i].index;
    }
    return spend(cleaning, 0);
}

bool mlo_find_parents(struct cleaning *cleaning, struct layout *layout)
{
    size_t count = (size_t)layout->contour_count;
    struct nesting nesting;
    nesting.sizes = mlo_take(&cleaning->scratch, count, sizeof *nesting.sizes);
    nesting.candidates = mlo_take(&cleaning->scratch, count, sizeof *nesting.candidates);
    nesting.by_size = mlo_take(&cleaning->scratch, count, sizeof *nesting.by_size);
    struct box *boxes = mlo_take(&cleaning->scratch, count, sizeof *boxes);
    if (cleaning->scratch.failed)
        return false;
    for (int i = 0; i < layout->contour_count; i++) {
        nesting.sizes[i] = size_of(layout, i);
        nesting.by_size[i] = (struct keyed){nesting.sizes[i], i};
        boxes[i] = layout->contours[i].box;
        if (nesting.sizes[i] == 0)
            boxes[i] = box_at(boxes[i].low);
    }
    mlo_sort_keyed(nesting.by_size, count);
    if (!mlo_box_tree_build(&nesting.tree, &cleaning->scratch, boxes, layout->contour_count))
        return false;
    for (int i = 0; i < layout->contour_count; i++)
        if (!find_parent(cleaning, layout, &nesting, i))
            return false;
    return true;
}

static void inherit(struct contour *contours, int number)
{
    struct contour *contour = &contours[number];
    contour->depth = 0;
    if (contour->parent >= 0) {
        const struct contour *parent = &contours[contour->parent];
        bool on_stock = parent->role == MEGALO_ROLE_STOCK;
        contour->stock = on_stock && parent->stock < 0 ? contour->parent : parent->stock;
        if (on_stock || parent->role == MEGALO_ROLE_NONE || contour->role == MEGALO_ROLE_STOCK)
            contour->parent = contour->role == MEGALO_ROLE_STOCK ? -1 : parent->parent;
    }
    if (contour->parent >= 0)
        contour->depth = contours[contour->parent].depth + 1;
    if (contour->role == MEGALO_ROLE_PART && contour->depth % 2 == 1)
        contour->role = MEGALO_ROLE_HOLE;
}

bool mlo_assign_roles(struct cleaning *cleaning, struct layout *layout)
{
    struct contour *contours = layout->contours;
    int *waiting = mlo_take(&cleaning->scratch, (size_t)layout->contour_count, sizeof *waiting);
    if (!waiting)
        return false;
    for (int i = 0; i < layout->contour_count; i++)
        contours[i].depth = -1;
    for (int i = 0; i < layout->contour_count; i++) {
        int count = 0;
        for (int up = i; up >= 0 && contours[up].depth < 0; up = contours[up].parent)
            waiting[count++] = up;
        while (count > 0)
            inherit(contours, waiting[--count]);
    }
    return true;
}
