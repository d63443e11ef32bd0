/* A point of the outline is on the wall of a slit if the largest disc of scrap that touches it is
 * narrower than the kerf, and touches again just opposite. The centres of those discs are the way.
 */
#include "sheet/plan/slits.h"

/* The cosine of the angle between the walls: 10 degrees. Anything blunter is a corner. */
#define PARALLEL 0.985

/* How closely the middle is followed, in mm. */
#define SLACK 0.005

enum {
    MOST_DISCS = 256, /* Tried on one segment: two to a kerf, unless it is very long. */
    HALVINGS = 16,    /* They find the end of a slit to well within the slack. */
    DEEPEST_SPLIT = 8 /* One wall gives at most 2 to this power segments. */
};

struct finder {
    struct slits *slits;
    struct preparation *preparation;
    const struct segment *outline;
    struct box_tree tree;
    double kerf;
    int segment;
};

struct disc {
    double place, radius;
    struct point centre;
    bool in_slit; /* And on the earlier of its two walls, so that it is found once. */
};

static struct disc disc_at(struct finder *finder, double place)
{
    const struct segment *wall = &finder->outline[finder->segment];
    struct point base = mlo_segment_at(wall, place);
    struct point normal = point_left(mlo_segment_tangent(wall, place));
    struct disc disc = {place, finder->kerf / 2, base, false};
    struct box_search search = mlo_box_search(&finder->tree, box_grow(box_at(base), finder->kerf));
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        const struct segment *other = &finder->outline[near];
        if (watch_cancelled(&finder->preparation->watch, 1))
            break;
        double radius = mlo_shrink_disc(other, base, normal, disc.radius, 10 * HAIR);
        if (radius >= disc.radius)
            continue;
        disc.radius = radius;
        disc.centre = point_step(base, normal, radius);
        struct point touch = mlo_segment_at(other, mlo_segment_nearest(other, disc.centre));
        disc.in_slit = near > finder->segment && radius > SLACK &&
                       point_dot(point_sub(touch, disc.centre), normal) > PARALLEL * radius;
    }
    return disc;
}

static struct disc find_edge(struct finder *finder, struct disc inside, struct disc outside)
{
    for (int i = 0; i < HALVINGS; i++) {
        struct disc middle = disc_at(finder, (inside.place + outside.place) / 2);
        *(middle.in_slit ? &inside : &outside) = middle;
    }
    return inside;
}

/* At a bend the walls are not opposite for a moment, and the slit goes on. */
static void extend(struct finder *finder, struct segment segment, double width)
{
    struct slits *slits = finder->slits;
    struct arena *arena = &finder->preparation->arena;
    if (arena->failed || segment_length(&segment) <= 10 * HAIR)
        return;
    struct point last = slits->list.count > 0 ? ARRAY_LAST(slits->segments).end : segment.start;
    if (slits->list.count == 0 || point_distance(last, segment.start) > finder->kerf)
        ARRAY_ADD(arena, slits->list, (struct slit){{slits->segments.count, 0}, width});
    else if (point_distance(last, segment.start) > 10 * HAIR)
        ARRAY_ADD(arena, slits->segments, segment_line(last, segment.start));
    ARRAY_ADD(arena, slits->segments, segment);
    if (arena->failed)
        return;
    struct slit *slit = &ARRAY_LAST(slits->list);
    slit->path.count = slits->segments.count - slit->path.first;
    slit->width = MIN(slit->width, width);
}

/* Takes the way to be as curved as the wall, and halves it where it is not. */
static void follow(struct finder *finder, struct disc from, struct disc to)
{
    struct disc ends[DEEPEST_SPLIT + 1] = {to};
    for (int depth = 0; depth >= 0;) {
        double span = ends[depth].place - from.place;
        struct segment way =
            mlo_segment_from_bulge(from.centre, ends[depth].centre,
                                   tan(finder->outline[finder->segment].sweep * span / 4));
        struct disc middle = disc_at(finder, from.place + span / 2);
        if (depth < DEEPEST_SPLIT && middle.in_slit &&
            mlo_segment_distance(&way, middle.centre) > SLACK) {
            ends[++depth] = middle;
        } else {
            extend(finder, way, 2 * MIN(from.radius, ends[depth].radius));
            from = ends[depth--];
        }
    }
}

static void search_wall(struct finder *finder)
{
    double length = segment_length(&finder->outline[finder->segment]);
    int discs = (int)MIN(ceil(2 * length / finder->kerf) + 1, MOST_DISCS);
    struct disc last = disc_at(finder, 0), first = last;
    for (int i = 1; i <= discs; i++) {
        struct disc next = disc_at(finder, (double)i / discs);
        if (next.in_slit && !last.in_slit)
            first = find_edge(finder, next, last);
        if (last.in_slit && !next.in_slit)
            follow(finder, first, find_edge(finder, last, next));
        last = next;
    }
    if (last.in_slit)
        follow(finder, first, last);
}

static struct point end_of(const struct slits *slits, int slit, bool last)
{
    struct range path = slits->list.items[slit].path;
    const struct segment *segments = slits->segments.items + path.first;
    return last ? segments[path.count - 1].end : segments->start;
}

static void repeat(struct finder *finder, int slit, bool backwards)
{
    struct slits *slits = finder->slits;
    struct slit old = slits->list.items[slit];
    slits->list.items[slit].path.count = 0;
    for (int i = 0; i < old.path.count; i++) {
        struct segment segment =
            slits->segments.items[old.path.first + (backwards ? old.path.count - 1 - i : i)];
        extend(finder, backwards ? segment_reversed(&segment) : segment, old.width);
    }
}

/* A slit is found in two halves if the outline starts on its wall. Those that are joined make a new
 * one at the end of the list, which may be joined in turn. */
static void join_to_earlier(struct finder *finder, int slit)
{
    struct slits *slits = finder->slits;
    for (int i = 0; i < 4 * slit && slits->list.items[slit].path.count > 0; i++) {
        int other = i / 4;
        bool other_end = i & 1, own_end = i & 2;
        if (watch_cancelled(&finder->preparation->watch, 1))
            return;
        if (slits->list.items[other].path.count == 0 ||
            point_distance(end_of(slits, other, other_end), end_of(slits, slit, own_end)) >
                finder->kerf)
            continue;
        struct point start = end_of(slits, other, !other_end);
        ARRAY_ADD(&finder->preparation->arena, slits->segments, segment_line(start, start));
        ARRAY_ADD(&finder->preparation->arena, slits->list,
                  (struct slit){{slits->segments.count, 0}, HUGE_VAL});
        repeat(finder, other, !other_end);
        repeat(finder, slit, own_end);
    }
}

bool mlo_find_slits(struct slits *slits, struct preparation *preparation,
                    const struct segment *outline, int count)
{
    struct finder finder = {.slits = slits,
                            .preparation = preparation,
                            .outline = outline,
                            .kerf = preparation->prepared->set.kerf};
    struct arena arena = arena_on(preparation->arena.memory);
    slits->list.count = slits->segments.count = 0;
    bool built = mlo_box_tree_of_segments(&finder.tree, &arena, outline, count);
    for (; built && finder.segment < count; finder.segment++)
        search_wall(&finder);
    mlo_arena_release(&arena);
    for (int i = 1; i < slits->list.count && !preparation->arena.failed; i++)
        join_to_earlier(&finder, i);

    /* What is shorter than half the kerf is a small hole or the tip of a notch. */
    int kept = 0;
    for (int i = 0; i < slits->list.count; i++) {
        struct range path = slits->list.items[i].path;
        if (mlo_path_length(slits->segments.items + path.first, path.count) >= finder.kerf / 2)
            slits->list.items[kept++] = slits->list.items[i];
    }
    slits->list.count = kept;
    return built && !preparation->arena.failed && !preparation->watch.cancelled;
}
