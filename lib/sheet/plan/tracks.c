/* From contours to the paths that the tool follows, and which of them is cut before which. */
#include "sheet/plan/offset.h"
#include "sheet/plan/prepare.h"

/* Half a kerf below this is less than the G-code can show. */
#define LEAST_OFFSET 1e-4

/* Parts may be this much closer than the kerf before it counts as a gouge. */
#define GOUGE_SLACK 2e-3

struct tracer {
    struct preparation *preparation;
    struct segment_list outline; /* With the scrap on its left. */
    bool tangled;                /* The outline crosses itself by more than a slight loop. */
    struct offset offset;
    int *first_track; /* By contour, or -1. */
    int *gouged_by;   /* By contour: the last contour reported for it, plus one. */
};

static bool add_track(struct tracer *tracer, int contour, const struct segment *path, int count,
                      double offset)
{
    struct prepared_plan *prepared = tracer->preparation->prepared;
    const struct contour *drawn = &prepared->geometry.layout.contours[contour];
    int first = prepared->geometry.segments.count;
    segments_add_all(&prepared->geometry.segments, path, count);
    if (prepared->geometry.segments.failed ||
        !mlo_grow(prepared->arena.memory, (void *)&prepared->geometry.tracks,
                  &prepared->geometry.track_capacity, (size_t)prepared->geometry.track_count + 1,
                  sizeof *prepared->geometry.tracks))
        return false;

    bool reversed = drawn->closed && drawn->role != MEGALO_ROLE_MARK && prepared->set.ccw != 0;
    if (reversed)
        mlo_path_reverse(prepared->geometry.segments.items + first, count);
    int index = prepared->geometry.track_count++;
    prepared->geometry.tracks[index] =
        (struct track){.contour = contour,
                       .role = drawn->role,
                       .first = first,
                       .count = count,
                       .closed = drawn->closed,
                       .offset = offset,
                       .side = reversed ? -1 : 1,
                       .length = mlo_path_length(path, count),
                       .charged_length = mlo_path_length(path, count),
                       .origin = contour_path(&prepared->geometry.layout, contour)->start,
                       .above = -1};
    prepared->geometry.mark_count += drawn->role == MEGALO_ROLE_MARK;
    if (prepared->geometry.last_track[contour] >= 0)
        prepared->geometry.tracks[prepared->geometry.last_track[contour]].above = index;
    else
        tracer->first_track[contour] = index;
    prepared->geometry.last_track[contour] = index;
    return true;
}

/* Lines that overshoot a corner leave a tiny loop, round which no equidistant closes. Replaces the
 * outline by its main loop, if the others are slight. */
static bool untangle(struct tracer *tracer)
{
    struct segment_list *outline = &tracer->outline;
    struct loops *loops = &tracer->offset.loops;
    if (!mlo_find_loops(loops, outline->items, NULL, outline->count, &tracer->preparation->watch))
        return false;
    double length = mlo_path_length(outline->items, outline->count);
    double slight = MIN(length / 10, 4 * tracer->preparation->prepared->set.kerf + 1);
    for (int i = 0; i < loops->count; i++) {
        if (mlo_path_length(loop_path(loops, i), loops->items[i].count) > length - slight) {
            tracer->tangled = false;
            outline->count = 0;
            segments_add_all(outline, loop_path(loops, i), loops->items[i].count);
        }
    }
    return !outline->failed;
}

static bool find_offset(struct tracer *tracer, double distance)
{
    struct offset *offset = &tracer->offset;
    struct segment_list *outline = &tracer->outline;
    struct watch *watch = &tracer->preparation->watch;
    /* A loop can be too small to have been reported as a crossing. */
    if (!tracer->tangled) {
        if (!mlo_offset(offset, outline->items, outline->count, distance, watch))
            return false;
        if (offset->loops.count > 0 && !offset->loses)
            return true;
    }
    return untangle(tracer) && mlo_offset(offset, outline->items, outline->count, distance, watch);
}

static void report_gouges(struct tracer *tracer, int contour, const struct segment *segment)
{
    const struct layout *layout = tracer->preparation->layout;
    double reach = tracer->offset.distance - GOUGE_SLACK;
    struct box_search search =
        mlo_box_search(&layout->tree, box_grow(mlo_segment_box(segment), reach));
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        int other = layout->owners[near];
        megalo_role role = layout->contours[other].role;
        if (watch_cancelled(&tracer->preparation->watch, 1))
            return;
        /* Two contours gouge each other, so the earlier one speaks for both. */
        if (other <= contour || (role != MEGALO_ROLE_PART && role != MEGALO_ROLE_HOLE) ||
            tracer->gouged_by[other] == contour + 1 ||
            mlo_segment_gap(segment, &layout->segments[near]) >= reach)
            continue;
        tracer->gouged_by[other] = contour + 1;
        struct point middle = mlo_segment_at(&layout->segments[near], 0.5);
        mlo_warn(&tracer->preparation->prepared->warnings, "gouge",
                 mlo_segment_at(segment, mlo_segment_nearest(segment, middle)),
                 "contours %d and %d are closer than the kerf near @, so cutting one cuts into "
                 "the other",
                 contour, other);
    }
}

/* A hole whose area is above its length times the distance has room for the tool somewhere. */
static bool offset_failed(const struct tracer *tracer, const struct contour *drawn)
{
    const struct offset *offset = &tracer->offset;
    if (offset->loops.count > 0) {
        double length = 0;
        for (int i = 0; i < offset->loops.count; i++)
            length += mlo_path_length(loop_path(&offset->loops, i), offset->loops.items[i].count);
        return tracer->tangled && offset->loses && length < 0.9 * drawn->length;
    }
    double width = tracer->tangled ? MIN(drawn->box.high.x - drawn->box.low.x,
                                         drawn->box.high.y - drawn->box.low.y)
                                   : 2 * drawn->area / drawn->length;
    return drawn->role == MEGALO_ROLE_PART || width > 2 * offset->distance + 0.01;
}

static void report_loss(struct tracer *tracer, int contour)
{
    struct prepared_plan *prepared = tracer->preparation->prepared;
    const struct offset *offset = &tracer->offset;
    if (offset->loops.count == 0)
        mlo_warn(&prepared->warnings, "swallowed",
                 box_centre(prepared->geometry.layout.contours[contour].box),
                 "the hole at @ (contour %d) is no wider than the kerf, and is not cut", contour);
    else if (offset->loses)
        mlo_warn(&prepared->warnings, "swallowed", offset->lost,
                 "contour %d has a slot, neck or corner near @ that is narrower than the kerf, "
                 "and is not cut there",
                 contour);
    else if (offset->loops.count > 1)
        mlo_warn(&prepared->warnings, "swallowed", loop_path(&offset->loops, 0)->start,
                 "contour %d has a neck narrower than the kerf, so the scrap at @ is cut by itself",
                 contour);
}

static bool trace_closed(struct tracer *tracer, int contour)
{
    struct preparation *preparation = tracer->preparation;
    const struct contour *drawn = &preparation->layout->contours[contour];
    struct segment_list *outline = &tracer->outline;
    struct offset *offset = &tracer->offset;
    double distance = preparation->prepared->set.kerf / 2;

    outline->count = 0;
    segments_add_all(outline, contour_path(preparation->layout, contour), drawn->count);
    if (outline->failed)
        return false;
    if (drawn->role == MEGALO_ROLE_PART)
        mlo_path_reverse(outline->items, outline->count);
    if (distance < LEAST_OFFSET)
        return add_track(tracer, contour, outline->items, outline->count, 0);

    tracer->tangled = drawn->tangled;
    if (!find_offset(tracer, distance))
        return false;
    if (offset_failed(tracer, drawn)) {
        mlo_warn(&preparation->prepared->warnings, "no-offset", outline->items->start,
                 "contour %d at @ has no clear inside, and is cut on its line without a kerf",
                 contour);
        return add_track(tracer, contour, outline->items, outline->count, 0);
    }
    report_loss(tracer, contour);
    for (int i = 0; i < offset->loops.count; i++) {
        const struct segment *path = loop_path(&offset->loops, i);
        int count = offset->loops.items[i].count;
        for (int s = 0; s < count; s++)
            report_gouges(tracer, contour, &path[s]);
        if (!add_track(tracer, contour, path, count, offset->distance))
            return false;
    }
    return true;
}

static bool trace(struct tracer *tracer, int contour)
{
    const struct layout *layout = tracer->preparation->layout;
    const struct contour *drawn = &layout->contours[contour];
    if (watch_cancelled(&tracer->preparation->watch, 10))
        return false;
    if (drawn->role == MEGALO_ROLE_PART || drawn->role == MEGALO_ROLE_HOLE)
        return trace_closed(tracer, contour);
    return add_track(tracer, contour, contour_path(layout, contour), drawn->count, 0);
}

static void link_tracks(struct prepared_plan *prepared, const int *first_track)
{
    for (int contour = 0; contour < prepared->geometry.layout.cut_count; contour++) {
        if (prepared->geometry.last_track[contour] < 0)
            continue;
        struct track *track = &prepared->geometry.tracks[prepared->geometry.last_track[contour]];
        track->frees = track->role == MEGALO_ROLE_PART;
        if (track->closed && track->role != MEGALO_ROLE_MARK)
            prepared->geometry.freed_by[contour] = prepared->geometry.last_track[contour];
        int parent = track->role == MEGALO_ROLE_MARK
                         ? -1
                         : prepared->geometry.layout.contours[contour].parent;
        while (parent >= 0 && first_track[parent] < 0)
            parent = prepared->geometry.layout.contours[parent].parent;
        if (parent >= 0)
            track->above = first_track[parent];
    }
    for (int t = 0; t < prepared->geometry.track_count; t++)
        if (prepared->geometry.tracks[t].above >= 0)
            prepared->geometry.tracks[prepared->geometry.tracks[t].above].below_count++;
}

/* Numbers the forest so that what lies below a track is one stretch. */
static bool number_forest(struct prepared_plan *prepared, struct arena *arena)
{
    size_t count = (size_t)prepared->geometry.track_count;
    int *upward = mlo_take(arena, count, sizeof *upward);
    int *seen_below = mlo_take(arena, count, sizeof *seen_below);
    int *size_below = mlo_take(arena, count, sizeof *size_below);
    if (arena->failed)
        return false;

    int listed = 0;
    for (int t = 0; t < prepared->geometry.track_count; t++)
        if (prepared->geometry.tracks[t].below_count == 0)
            upward[listed++] = t;
    for (int i = 0; i < listed; i++) {
        int above = prepared->geometry.tracks[upward[i]].above;
        if (above < 0)
            continue;
        size_below[above] += size_below[upward[i]] + 1;
        if (++seen_below[above] == prepared->geometry.tracks[above].below_count)
            upward[listed++] = above;
    }

    struct track top = {.scope = -1};
    while (listed-- > 0) {
        struct track *track = &prepared->geometry.tracks[upward[listed]];
        struct track *above = track->above < 0 ? &top : &prepared->geometry.tracks[track->above];
        track->scope = above->frees ? track->above : above->scope;
        track->level = above->level + above->frees;
        /* A track's `leave` grows to its true value as those below it are numbered. */
        track->enter = above->leave;
        track->leave = track->enter + 1;
        above->leave += size_below[upward[listed]] + 1;
    }
    return true;
}

bool mlo_plan_tracks(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct memory *memory = prepared->arena.memory;
    size_t count = (size_t)prepared->geometry.layout.contour_count;
    struct tracer tracer = {.preparation = preparation,
                            .outline = segments_on(memory),
                            .offset = {.loops = loops_on(memory)}};
    tracer.first_track = mlo_take(&preparation->arena, count, sizeof *tracer.first_track);
    tracer.gouged_by = mlo_take(&preparation->arena, count, sizeof *tracer.gouged_by);
    prepared->geometry.last_track =
        mlo_take(&prepared->arena, count, sizeof *prepared->geometry.last_track);
    prepared->geometry.freed_by = mlo_take(&prepared->arena, count, sizeof(int));
    if (preparation->arena.failed || prepared->arena.failed)
        return false;
    for (size_t contour = 0; contour < count; contour++)
        tracer.first_track[contour] = prepared->geometry.last_track[contour] =
            prepared->geometry.freed_by[contour] = -1;

    bool done = true;
    for (int contour = 0; done && contour < prepared->geometry.layout.cut_count; contour++)
        done = trace(&tracer, contour);
    segments_release(&tracer.outline);
    mlo_loops_release(&tracer.offset.loops);
    if (!done)
        return false;
    link_tracks(prepared, tracer.first_track);
    return number_forest(prepared, &preparation->arena);
}
