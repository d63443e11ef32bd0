#include "sheet/plan/loops.h"

#include "base/sort.h"
#include "sheet/box_tree.h"

/* One of the two strands at a crossing. */
struct strand {
    double place;
    int segment;
    int name; /* The other strand's name differs in its lowest bit. */
};

struct tangle {
    struct arena arena;
    const struct segment *curve;
    const bool *broken;
    int count;
    struct strand *strands; /* In the order of the curve. */
    int strand_count;
    size_t capacity;
};

static bool is_broken(const struct tangle *tangle, int segment)
{
    return tangle->broken && tangle->broken[segment];
}

/* Whether a meeting belongs to the joint after `segment`: either it is that joint, or the next
 * segment finds it too. */
static bool at_joint(const struct tangle *tangle, int segment, double place, int other)
{
    double left = (1 - place) * segment_length(&tangle->curve[segment]);
    bool neighbours = (segment + 1) % tangle->count == other;
    return !is_broken(tangle, segment) && left <= (neighbours ? 2 * JOINT_SLACK : HAIR);
}

static bool add_crossings(struct tangle *tangle, int first, int second)
{
    struct meeting meetings[2];
    int count = mlo_segment_meet(&tangle->curve[first], &tangle->curve[second], meetings);
    for (int m = 0; m < count; m++) {
        if (at_joint(tangle, first, meetings[m].first, second) ||
            at_joint(tangle, second, meetings[m].second, first))
            continue;
        int name = tangle->strand_count;
        if (name > INT_MAX / 4 ||
            !mlo_grow(tangle->arena.memory, (void *)&tangle->strands, &tangle->capacity,
                      (size_t)name + 2, sizeof *tangle->strands))
            return false;
        tangle->strands[tangle->strand_count++] = (struct strand){meetings[m].first, first, name};
        tangle->strands[tangle->strand_count++] =
            (struct strand){meetings[m].second, second, name + 1};
    }
    return true;
}

static int compare_strands(const void *left, const void *right)
{
    const struct strand *a = left, *b = right;
    if (a->segment != b->segment)
        return a->segment < b->segment ? -1 : 1;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return a->name - b->name;
}

static bool find_strands(struct tangle *tangle, struct watch *watch)
{
    struct box_tree tree;
    if (!mlo_box_tree_of_segments(&tree, &tangle->arena, tangle->curve, tangle->count))
        return false;
    for (int first = 0; first < tangle->count; first++) {
        struct box_search search =
            mlo_box_search(&tree, box_grow(mlo_segment_box(&tangle->curve[first]), HAIR));
        for (int second; (second = mlo_box_next(&search)) >= 0;)
            if (watch_cancelled(watch, 1) ||
                (second > first && !add_crossings(tangle, first, second)))
                return false;
    }
    mlo_sort(tangle->strands, (size_t)tangle->strand_count, sizeof *tangle->strands,
             compare_strands);
    return true;
}

/* Adds the curve from a strand to the next one. False if it breaks off on the way. */
static bool follow(const struct tangle *tangle, struct strand from, struct strand to, bool wraps,
                   struct segment_list *path)
{
    int steps = to.segment - from.segment + (wraps ? tangle->count : 0);
    int segment = from.segment;
    for (int step = 0; step < steps; step++) {
        if (is_broken(tangle, segment))
            return false;
        segments_add_slice(path, &tangle->curve[segment], step == 0 ? from.place : 0, 1);
        segment = (segment + 1) % tangle->count;
    }
    segments_add_slice(path, &tangle->curve[segment], steps == 0 ? from.place : 0, to.place);
    return true;
}

/* Makes a loop of what was added from `first` on, or takes that back. */
static void end_walk(struct loops *loops, int first, bool closed)
{
    struct segment_list *path = &loops->path;
    int count = path->count - first;
    if (!closed || count < 2) {
        path->count = first;
    } else if (mlo_grow(path->memory, (void *)&loops->items, &loops->capacity,
                        (size_t)loops->count + 1, sizeof *loops->items)) {
        loops->items[loops->count++] =
            (struct loop){first, count, mlo_path_area(path->items + first, count)};
    } else {
        path->failed = true;
    }
}

static bool walk_strands(struct tangle *tangle, struct loops *loops)
{
    int count = tangle->strand_count;
    int *by_name = mlo_take(&tangle->arena, (size_t)count, sizeof *by_name);
    bool *left = mlo_take(&tangle->arena, (size_t)count, sizeof *left);
    if (tangle->arena.failed)
        return false;
    for (int strand = 0; strand < count; strand++)
        by_name[tangle->strands[strand].name] = strand;

    for (int start = 0; start < count; start++) {
        int first = loops->path.count;
        int strand = start;
        bool whole = true;
        while (whole && !left[strand]) {
            left[strand] = true;
            int next = (strand + 1) % count;
            whole = follow(tangle, tangle->strands[strand], tangle->strands[next], next == 0,
                           &loops->path);
            strand = by_name[tangle->strands[next].name ^ 1];
        }
        end_walk(loops, first, whole && strand == start);
    }
    return true;
}

bool mlo_find_loops(struct loops *loops, const struct segment *curve, const bool *broken, int count,
                    struct watch *watch)
{
    struct memory *memory = loops->path.memory;
    struct tangle tangle = {arena_on(memory), curve, broken, count, NULL, 0, 0};
    loops->count = loops->path.count = 0;
    bool done = count == 0 || find_strands(&tangle, watch);
    if (done && tangle.strand_count > 0) {
        done = walk_strands(&tangle, loops);
    } else if (done && count > 0) {
        struct strand origin = {0, 0, 0};
        end_walk(loops, 0, follow(&tangle, origin, origin, true, &loops->path));
    }
    mlo_free(memory, tangle.strands);
    mlo_arena_release(&tangle.arena);
    return done && !loops->path.failed;
}

void mlo_loops_release(struct loops *loops)
{
    struct memory *memory = loops->path.memory;
    mlo_free(memory, loops->items);
    segments_release(&loops->path);
    *loops = loops_on(memory);
}
