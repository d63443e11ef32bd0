/* Each segment is moved sideways and joined to its neighbours. The raw curve that this gives holds
 * the equidistant, and more wherever the tool does not fit. It is split into loops, and only those
 * that keep their distance from the whole outline are kept. So a fault in rounding can lose a loop,
 * which is noticed and reported, but cannot lead the tool into the part. */
#include "sheet/plan/offset.h"

#include "sheet/box_tree.h"
#include "sheet/closeness.h"

/* A shorter loop, in mm, is left by rounding where the raw curve touches itself. */
#define SHORTEST_LOOP 0.01

/* Lines meet in a point, in place of a tiny arc, where that strays no further than this. */
#define MITRE_SLACK 5e-4

struct shifted {
    struct segment segment;
    struct segment corner; /* The arc round the next vertex, if it has a sweep. */
    bool collapsed;        /* An arc that is tighter than the tool. */
    bool broken;           /* Nothing leads on to the next segment. */
};

struct work {
    struct arena arena;
    struct watch *watch;
    const struct segment *outline;
    int count;
    struct box_tree tree; /* Of the outline. */
    struct shifted *shifted;
    struct segment *raw;
    bool *broken;
};

static struct shifted shift(const struct segment *segment, double distance)
{
    struct shifted shifted = {.broken = false};
    shifted.collapsed = !mlo_segment_shift(segment, distance, &shifted.segment);
    return shifted;
}

/* Cuts both back to where they cross nearest their common vertex, if they do. */
static bool trim(struct segment *before, struct segment *after)
{
    struct meeting meetings[2];
    int count = mlo_segment_meet(before, after, meetings);
    if (count == 0)
        return false;
    struct meeting best = meetings[0];
    if (count == 2 && meetings[1].first - meetings[1].second > best.first - best.second)
        best = meetings[1];
    if (best.first * segment_length(before) < 10 * HAIR ||
        (1 - best.second) * segment_length(after) < 10 * HAIR)
        return false;
    *before = mlo_segment_slice(before, 0, best.first);
    *after = mlo_segment_slice(after, best.second, 1);
    return true;
}

static void join(struct work *work, int index, double distance)
{
    int next = (index + 1) % work->count;
    struct shifted *before = &work->shifted[index], *after = &work->shifted[next];
    struct point vertex = work->outline[index].end;
    struct point heading = mlo_segment_tangent(&work->outline[index], 1);
    double turn = point_turn(heading, mlo_segment_tangent(&work->outline[next], 0));
    /* A cusp may point either way. An arc round one that points into the part is dropped later. */
    if (turn > PI - 1e-6)
        turn -= 2 * PI;
    bool lines = !segment_is_arc(&before->segment) && !segment_is_arc(&after->segment);

    if (fabs(turn) < MIN(JOINT_SLACK / distance, 0.01) && !(lines && fabs(turn) > 1e-5))
        return;
    if (turn > 0) {
        before->broken =
            before->collapsed || after->collapsed || !trim(&before->segment, &after->segment);
    } else if (lines && turn > -0.5 && distance * (1 / cos(turn / 2) - 1) < MITRE_SLACK) {
        before->segment.end = point_step(before->segment.end, heading, distance * tan(-turn / 2));
        after->segment.start = before->segment.end;
    } else {
        before->corner =
            mlo_segment_arc(vertex, point_step(vertex, point_left(heading), distance), turn);
    }
}

/* Returns the number of segments. */
static int build_raw_curve(struct work *work, double distance)
{
    for (int i = 0; i < work->count; i++)
        work->shifted[i] = shift(&work->outline[i], distance);
    for (int i = 0; i < work->count; i++)
        join(work, i, distance);

    int count = 0;
    for (int i = 0; i < work->count; i++) {
        const struct shifted *shifted = &work->shifted[i];
        bool ends = shifted->broken || work->shifted[(i + 1) % work->count].collapsed;
        bool rounded = segment_is_arc(&shifted->corner);
        if (!shifted->collapsed) {
            work->broken[count] = ends && !rounded;
            work->raw[count++] = shifted->segment;
        }
        if (rounded) {
            work->broken[count] = ends;
            work->raw[count++] = shifted->corner;
        }
    }
    return count;
}

static bool keeps_distance(struct work *work, const struct segment *path, int count,
                           double distance)
{
    double least = distance - MIN(OFFSET_SLACK, distance / 4);
    for (int i = 0; i < count; i++) {
        struct box_search search =
            mlo_box_search(&work->tree, box_grow(mlo_segment_box(&path[i]), least));
        for (int near; (near = mlo_box_next(&search)) >= 0;)
            if (watch_cancelled(work->watch, 4) ||
                mlo_segment_gap(&path[i], &work->outline[near]) < least)
                return false;
    }
    return true;
}

/* Loops round scrap run counter-clockwise. The only true clockwise one is the rim of a part; the
 * others are where the raw curve overlaps itself. */
static void keep_true_loops(struct work *work, struct loops *loops, double distance)
{
    double area = mlo_path_area(work->outline, work->count);
    struct loop rim = {0, 0, area};
    int kept = 0;
    for (int i = 0; i < loops->count; i++) {
        struct loop loop = loops->items[i];
        const struct segment *path = loop_path(loops, i);
        bool is_rim = area < 0 && loop.area < rim.area;
        if (!(is_rim || loop.area > 0) || mlo_path_length(path, loop.count) < SHORTEST_LOOP ||
            !keeps_distance(work, path, loop.count, distance))
            continue;
        if (is_rim)
            rim = loop;
        else
            loops->items[kept++] = loop;
    }
    if (rim.count > 0)
        loops->items[kept++] = rim;
    loops->count = area < 0 && rim.count == 0 ? 0 : kept;
}

static bool is_within(const struct box_tree *tree, const struct segment *path, struct point p,
                      double reach)
{
    struct box_search search = mlo_box_search(tree, box_grow(box_at(p), reach));
    for (int near; (near = mlo_box_next(&search)) >= 0;)
        if (mlo_segment_distance(&path[near], p) <= reach)
            return true;
    return false;
}

/* A round tool leaves a little in every inner corner, which is no loss. So a vertex counts only if
 * it is far from the tool, as in a corner sharper than 30 degrees. Returns the length that is lost,
 * or -1 if memory runs out. */
static double find_loss(struct work *work, struct offset *offset, const struct segment *also,
                        int also_count)
{
    struct segment_list kept = segments_on(work->arena.memory);
    segments_add_all(&kept, also, also_count);
    for (int i = 0; i < offset->loops.count; i++)
        segments_add_all(&kept, loop_path(&offset->loops, i), offset->loops.items[i].count);
    struct box_tree tree;
    bool built =
        !kept.failed && mlo_box_tree_of_segments(&tree, &work->arena, kept.items, kept.count);
    double loss = built ? 0 : -1;
    for (int i = 0; built && i < work->count && !watch_cancelled(work->watch, 4); i++) {
        const struct segment *segment = &work->outline[i];
        struct point middle = mlo_segment_at(segment, 0.5);
        bool reached = is_within(&tree, kept.items, middle, 2 * offset->distance);
        if (reached && is_within(&tree, kept.items, segment->end, 4 * offset->distance))
            continue;
        if (loss == 0)
            offset->lost = reached ? segment->end : middle;
        loss += segment_length(segment);
    }
    segments_release(&kept);
    offset->loses = loss > 0;
    return loss;
}

static double attempt(struct work *work, struct offset *offset, double distance)
{
    int count = build_raw_curve(work, distance);
    offset->distance = distance;
    if (!mlo_find_loops(&offset->loops, work->raw, work->broken, count, work->watch))
        return -1;
    keep_true_loops(work, &offset->loops, distance);
    double loss = find_loss(work, offset, NULL, 0);
    return work->watch->cancelled ? -1 : loss;
}

/* A slot as wide as the kerf, or a fillet of its radius, makes the raw curve touch itself, and
 * rounding then decides what crosses. A slightly smaller distance has no such coincidence. */
static bool try_distances(struct work *work, struct offset *offset, double distance)
{
    static const double nudges[] = {0, 1.3e-5, 8.9e-5, 3.7e-4};
    double least = HUGE_VAL, best = distance;
    for (size_t i = 0; i < COUNT_OF(nudges); i++) {
        double nudged = distance - nudges[i] * MIN(1, 100 * distance);
        double loss = attempt(work, offset, nudged);
        if (loss <= 0)
            return loss == 0;
        if (loss < least) {
            least = loss;
            best = nudged;
        }
    }
    return attempt(work, offset, best) >= 0;
}

bool mlo_offset(struct offset *offset, const struct segment *outline, int count, double distance,
                struct watch *watch)
{
    struct work work = {.arena = arena_on(offset->loops.path.memory),
                        .watch = watch,
                        .outline = outline,
                        .count = count};
    work.shifted = mlo_take_raw(&work.arena, (size_t)count, sizeof *work.shifted);
    work.raw = mlo_take_raw(&work.arena, (size_t)count, 2 * sizeof *work.raw);
    work.broken = mlo_take_raw(&work.arena, (size_t)count, 2 * sizeof *work.broken);
    bool done = !work.arena.failed &&
                mlo_box_tree_of_segments(&work.tree, &work.arena, outline, count) &&
                try_distances(&work, offset, distance);
    mlo_arena_release(&work.arena);
    return done;
}

bool mlo_offset_review(struct offset *offset, const struct segment *outline, int count,
                       const struct segment *also, int also_count, struct watch *watch)
{
    struct work work = {.arena = arena_on(offset->loops.path.memory),
                        .watch = watch,
                        .outline = outline,
                        .count = count};
    bool done = find_loss(&work, offset, also, also_count) >= 0;
    mlo_arena_release(&work.arena);
    return done;
}
