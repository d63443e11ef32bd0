/* Chains the loose pieces that plainly form loops, which in most drawings is all of them.
 *
 * Piece i has the ends 2i and 2i + 1. A loop is listed by the end at which it enters each piece. */
#include "sheet/clean/clean.h"

/* No one leaves a gap this small on purpose: a tab that holds a part is ten times as wide. */
#define WIDEST_SLIP 0.05

enum { UNUSED = -1, SPECK = -2 };

struct chaining {
    struct cleaning *cleaning;
    const struct paths *pieces;
    int count;
    double reach; /* How far apart ends may be. */
    struct joint *ends;
    int *loop_of; /* For each piece: its loop, UNUSED or SPECK. */
    int *entries;
    struct paths loops;
};

static bool begin(struct chaining *chaining, struct cleaning *cleaning, const struct paths *pieces,
                  bool across_layers, double reach)
{
    *chaining = (struct chaining){.cleaning = cleaning,
                                  .pieces = pieces,
                                  .count = (int)pieces->count,
                                  .reach = reach,
                                  .loops = paths_on(cleaning->memory)};
    chaining->ends = mlo_path_ends(cleaning, pieces, across_layers);
    chaining->loop_of = mlo_take(&cleaning->scratch, pieces->count, sizeof(int));
    chaining->entries = mlo_take(&cleaning->scratch, pieces->count, sizeof(int));
    if (cleaning->scratch.failed)
        return false;
    for (int i = 0; i < chaining->count; i++)
        chaining->loop_of[i] = UNUSED;
    return mlo_merge_joints(cleaning, chaining->ends, 2 * chaining->count, reach);
}

static int node_at(const struct chaining *chaining, int end)
{
    return chaining->ends[end].node;
}

static void drop_specks(struct chaining *chaining)
{
    for (int i = 0; i < chaining->count; i++) {
        const struct path *piece = &chaining->pieces->items[i];
        if (node_at(chaining, 2 * i) == node_at(chaining, 2 * i + 1) &&
            mlo_path_length(path_segments(chaining->pieces, piece), piece->count) <=
                4 * chaining->cleaning->tolerance) {
            chaining->loop_of[i] = SPECK;
            note_speck(chaining->cleaning, chaining->ends[2 * i].at);
        }
    }
}

/* Makes a loop unless it would be flat. */
static bool try_loop(struct chaining *chaining, const int *entries, int count)
{
    struct paths *loops = &chaining->loops;
    const struct path *pieces = chaining->pieces->items;
    size_t number = loops->count;
    for (int i = 0; i < count; i++)
        mlo_paths_follow(loops, chaining->pieces, &pieces[entries[i] / 2], entries[i] % 2);
    struct path label = pieces[entries[0] / 2];
    label.closed = true;
    mlo_paths_finish(loops, label);
    if (loops->failed)
        return false;
    const struct path *loop = &loops->items[number];
    const struct segment *segments = path_segments(loops, loop);
    if (!loop->closed ||
        is_flat(mlo_path_area(segments, loop->count), mlo_path_length(segments, loop->count),
                2 * chaining->reach - chaining->cleaning->tolerance)) {
        mlo_paths_truncate(loops, number);
        return false;
    }
    for (int i = 0; i < count; i++)
        chaining->loop_of[entries[i] / 2] = (int)number;
    return true;
}

static int next_piece(const struct chaining *chaining, int piece)
{
    do
        piece++;
    while (piece < chaining->count && chaining->loop_of[piece] == SPECK);
    return piece;
}

/* The end of `piece` that lies on `node`, or -1. */
static int end_on(const struct chaining *chaining, int piece, int node)
{
    for (int end = 2 * piece; piece < chaining->count && end < 2 * piece + 2; end++)
        if (node_at(chaining, end) == node)
            return end;
    return -1;
}

/* An exploded outline keeps its pieces in order, which tells it from the neighbours it touches. */
static bool follow_drawing_order(struct chaining *chaining)
{
    int *entries = chaining->entries;
    /* Where the run left each node. Stale unless the entry there agrees. */
    int *left_at = mlo_take(&chaining->cleaning->scratch, 2 * (size_t)chaining->count, sizeof(int));
    if (!left_at)
        return false;
    int length = 0;
    for (int piece = next_piece(chaining, -1), next; piece < chaining->count; piece = next) {
        next = next_piece(chaining, piece);
        int entry =
            length ? end_on(chaining, piece, node_at(chaining, entries[length - 1] ^ 1)) : -1;
        if (entry < 0) {
            length = 0;
            entry = 2 * piece + (end_on(chaining, next, node_at(chaining, 2 * piece + 1)) < 0);
        }
        left_at[node_at(chaining, entry)] = length;
        entries[length++] = entry;
        int head = node_at(chaining, entry ^ 1);
        int from = left_at[head];
        if (from < length && node_at(chaining, entries[from]) == head) {
            try_loop(chaining, entries + from, length - from);
            length = 0;
        }
    }
    return true;
}

static void report_slips(struct chaining *chaining, int count)
{
    for (int i = 0; i < count; i++) {
        struct point from = chaining->ends[chaining->entries[i] ^ 1].at;
        double gap = point_distance(from, chaining->ends[chaining->entries[(i + 1) % count]].at);
        if (gap > chaining->cleaning->tolerance)
            mlo_warn(chaining->cleaning->warnings, "gap", from, "closed a gap of %s mm at @",
                     mlo_millimetres(gap).text);
    }
}

/* Takes the loops at each of whose nodes just two pieces meet. */
static bool follow_pairs(struct chaining *chaining, bool report)
{
    struct arena *scratch = &chaining->cleaning->scratch;
    size_t count = (size_t)chaining->count;
    int *degree = mlo_take(scratch, 2 * count, sizeof *degree);
    int *both = mlo_take(scratch, 2 * count, sizeof *both); /* The ends at a node, by XOR. */
    bool *seen = mlo_take(scratch, count, sizeof *seen);
    if (scratch->failed)
        return false;
    for (int end = 0; end < 2 * chaining->count; end++) {
        if (chaining->loop_of[end / 2] == UNUSED) {
            degree[node_at(chaining, end)]++;
            both[node_at(chaining, end)] ^= end;
        }
    }
    for (int piece = 0; piece < chaining->count; piece++) {
        if (chaining->loop_of[piece] != UNUSED || seen[piece])
            continue;
        int length = 0;
        int entry = 2 * piece;
        while (entry >= 0 && !seen[entry / 2]) {
            seen[entry / 2] = true;
            chaining->entries[length++] = entry;
            int head = node_at(chaining, entry ^ 1);
            entry = degree[head] == 2 ? both[head] ^ entry ^ 1 : -1;
        }
        if (entry == 2 * piece && try_loop(chaining, chaining->entries, length) && report)
            report_slips(chaining, length);
    }
    return true;
}

/* The pieces that are in no loop. */
struct strays {
    struct box_tree tree; /* Over their segments. */
    int *segments, *pieces;
    int *degree; /* For each node. */
};

static bool find_strays(const struct chaining *chaining, struct strays *strays, int *count)
{
    struct arena *scratch = &chaining->cleaning->scratch;
    const struct paths *pieces = chaining->pieces;
    struct box *boxes = mlo_take_raw(scratch, pieces->segment_count, sizeof *boxes);
    strays->segments = mlo_take_raw(scratch, pieces->segment_count, sizeof(int));
    strays->pieces = mlo_take_raw(scratch, pieces->segment_count, sizeof(int));
    strays->degree = mlo_take(scratch, 2 * pieces->count, sizeof(int));
    if (scratch->failed)
        return false;
    for (int i = 0; i < chaining->count; i++) {
        if (chaining->loop_of[i] != UNUSED)
            continue;
        strays->degree[node_at(chaining, 2 * i)]++;
        strays->degree[node_at(chaining, 2 * i + 1)]++;
        for (int s = 0; s < pieces->items[i].count; s++, ++*count) {
            strays->segments[*count] = pieces->items[i].first + s;
            strays->pieces[*count] = i;
            boxes[*count] = mlo_segment_box(&pieces->segments[strays->segments[*count]]);
        }
    }
    return mlo_box_tree_build(&strays->tree, scratch, boxes, *count);
}

/* The next stray segment of a layer that comes within the tolerance of `segment`, or -1. */
static int next_stray(const struct chaining *chaining, const struct strays *strays,
                      struct box_search *search, const struct segment *segment, int group)
{
    struct cleaning *cleaning = chaining->cleaning;
    for (int i; (i = mlo_box_next(search)) >= 0 && spend(cleaning, WORK_GLANCE);) {
        const struct segment *other = &chaining->pieces->segments[strays->segments[i]];
        if (chaining->pieces->items[strays->pieces[i]].group == group &&
            !mlo_plainly_apart(segment, other, cleaning->tolerance) &&
            spend(cleaning, WORK_MEASURE) && mlo_segment_gap(segment, other) <= cleaning->tolerance)
            return i;
    }
    return -1;
}

static struct box_search search_strays(const struct chaining *chaining, const struct strays *strays,
                                       const struct segment *segment)
{
    return mlo_box_search(&strays->tree,
                          box_grow(mlo_segment_box(segment), chaining->cleaning->tolerance));
}

/* Whether a stray piece branches into or crosses others, rather than only leading on to them. */
static bool is_in_mesh(const struct chaining *chaining, const struct strays *strays, int number)
{
    const struct path *piece = &chaining->pieces->items[number];
    int start = node_at(chaining, 2 * number);
    int end = node_at(chaining, 2 * number + 1);
    for (int s = 0; s < piece->count; s++) {
        const struct segment *segment = &path_segments(chaining->pieces, piece)[s];
        struct box_search search = search_strays(chaining, strays, segment);
        for (int i; (i = next_stray(chaining, strays, &search, segment, piece->group)) >= 0;)
            if (end_on(chaining, strays->pieces[i], start) < 0 &&
                end_on(chaining, strays->pieces[i], end) < 0)
                return true;
    }
    return strays->degree[start] > 2 || strays->degree[end] > 2;
}

static bool is_rim(const struct chaining *chaining, const struct strays *strays,
                   const struct path *loop)
{
    double tolerance = chaining->cleaning->tolerance;
    for (int s = 0; s < loop->count; s++) {
        const struct segment *segment = &path_segments(&chaining->loops, loop)[s];
        struct box_search search = search_strays(chaining, strays, segment);
        for (int i; (i = next_stray(chaining, strays, &search, segment, loop->group)) >= 0;) {
            int piece = strays->pieces[i];
            for (int end = 2 * piece; end < 2 * piece + 2; end++) {
                struct point at = chaining->ends[end].at;
                if (point_distance(segment->start, at) <= tolerance ||
                    (mlo_segment_distance(segment, at) <= tolerance &&
                     is_in_mesh(chaining, strays, piece)))
                    return true;
            }
        }
    }
    return false;
}

/* A loop may be only the rim of several parts, if a stray piece ends at one of its corners or a
 * mesh of them ends on it. It is then undone, by marking it as open, to be sorted out with them.
 * A single path across a loop frees nothing before the loop is cut, so both stay as drawn. */
static bool undo_rims(struct chaining *chaining)
{
    struct strays strays;
    int count = 0;
    if (!find_strays(chaining, &strays, &count))
        return false;
    for (size_t i = 0; count > 0 && i < chaining->loops.count; i++)
        chaining->loops.items[i].closed = !is_rim(chaining, &strays, &chaining->loops.items[i]);
    return spend(chaining->cleaning, 0);
}

static bool finish(struct chaining *chaining, bool worked, struct paths *closed, struct paths *rest)
{
    const struct paths *loops = &chaining->loops;
    worked = worked && !loops->failed;
    for (size_t i = 0; worked && i < loops->count; i++)
        if (loops->items[i].closed)
            mlo_paths_copy(closed, loops, &loops->items[i]);
    for (int i = 0; worked && i < chaining->count; i++) {
        int loop = chaining->loop_of[i];
        if (loop == UNUSED || (loop >= 0 && !loops->items[loop].closed))
            mlo_paths_copy(rest, chaining->pieces, &chaining->pieces->items[i]);
    }
    mlo_paths_release(&chaining->loops);
    return worked && !closed->failed && !rest->failed;
}

bool mlo_take_loops(struct cleaning *cleaning, const struct paths *loose, struct paths *closed,
                    struct paths *rest)
{
    struct chaining chaining;
    if (!begin(&chaining, cleaning, loose, false, cleaning->tolerance))
        return false;
    drop_specks(&chaining);
    bool worked =
        follow_drawing_order(&chaining) && follow_pairs(&chaining, false) && undo_rims(&chaining);
    return finish(&chaining, worked, closed, rest);
}

bool mlo_close_gaps(struct cleaning *cleaning, const struct paths *open, struct paths *closed,
                    struct paths *rest)
{
    double reach = fmax(cleaning->tolerance, fmin(5 * cleaning->tolerance, WIDEST_SLIP));
    struct chaining chaining;
    return begin(&chaining, cleaning, open, true, reach) &&
           finish(&chaining, follow_pairs(&chaining, true), closed, rest);
}
