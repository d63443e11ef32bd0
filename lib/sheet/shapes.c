/* The contour that each shape became. Cleaning joins, splits and drops shapes in many ways, so the
 * answer is read off the result: it is the contour that runs along most of the shape. */
#include "sheet/input.h"

enum {
    PROBES = 16,      /* Enough to tell a part from a neighbour that shares three of its sides. */
    MOST_RIVALS = 64, /* Contours through those points. Four on each is already a pile. */
};

struct rival {
    int contour, votes, last_probe;
};

struct ballot {
    struct rival rivals[MOST_RIVALS];
    int count;
};

int32_t megalo_sheet_shape_count(const megalo_sheet *sheet)
{
    return sheet ? (int32_t)sheet->input.count : 0;
}

static void vote(struct ballot *ballot, int contour, int probe)
{
    int i = 0;
    while (i < ballot->count && ballot->rivals[i].contour != contour)
        i++;
    if (i == MOST_RIVALS)
        return;
    if (i == ballot->count)
        ballot->rivals[ballot->count++] = (struct rival){contour, 0, -1};
    ballot->rivals[i].votes += ballot->rivals[i].last_probe != probe;
    ballot->rivals[i].last_probe = probe;
}

static void vote_at(const struct layout *layout, struct point p, int probe, struct ballot *ballot)
{
    /* Two copies of a curve may each be off by the tolerance, and their ends are moved to meet. */
    double reach = 3 * layout->tolerance;
    struct box_search search = mlo_box_search(&layout->tree, box_grow(box_at(p), reach));
    for (int s; (s = mlo_box_next(&search)) >= 0;)
        if (mlo_segment_distance(&layout->segments[s], p) <= reach)
            vote(ballot, layout->owners[s], probe);
}

static void vote_along(const struct layout *layout, const struct segment *path, int count,
                       struct ballot *ballot)
{
    double length = mlo_path_length(path, count);
    const struct segment *last = path + count - 1;
    double passed = 0;
    for (int probe = 0; probe < PROBES && length > 0; probe++) {
        /* Off the middles and the corners, where other contours tend to meet it. */
        double distance = length * (probe + 0.382) / PROBES;
        for (; path < last && passed + segment_length(path) < distance; path++)
            passed += segment_length(path);
        vote_at(layout, mlo_segment_at(path, fmin((distance - passed) / segment_length(path), 1)),
                probe, ballot);
    }
}

/* Among contours with equal votes: the one begun by the shape itself, then one for the same use. */
static int merit(const megalo_sheet *sheet, int shape, const struct rival *rival)
{
    const struct contour *contour = &sheet->layout.contours[rival->contour];
    enum fate fate = sheet->selection.rulings[shape].fate;
    bool same_use = (contour->role == MEGALO_ROLE_MARK) == (fate == FATE_MARK) &&
                    (contour->role == MEGALO_ROLE_STOCK) == (fate == FATE_STOCK);
    return 4 * rival->votes + 2 * (contour->shape == shape) + same_use;
}

int32_t megalo_sheet_shape_contour(const megalo_sheet *sheet, int32_t shape)
{
    const struct layout *layout = mlo_sheet_layout(sheet);
    if (!layout || shape < 0 || shape >= megalo_sheet_shape_count(sheet) ||
        is_left_out(sheet->selection.rulings[shape]))
        return -1;
    const struct path *path = &sheet->input.items[shape];
    struct ballot ballot = {.count = 0};
    vote_along(layout, path_segments(&sheet->input, path), path->count, &ballot);
    const struct rival *best = NULL;
    for (const struct rival *rival = ballot.rivals; rival < ballot.rivals + ballot.count; rival++) {
        /* One vote may come from a contour that only crosses the shape. */
        if (rival->votes < 2 && layout->contours[rival->contour].shape != shape)
            continue;
        int lead = best ? merit(sheet, shape, rival) - merit(sheet, shape, best) : 1;
        if (lead > 0 || (lead == 0 && rival->contour < best->contour))
            best = rival;
    }
    return best ? best->contour : -1;
}
