/* From contours to the paths that the tool follows. */
#include "sheet/plan/common_lines.h"
#include "sheet/plan/offset.h"
#include "sheet/plan/slits.h"

/* Half a kerf below this is less than the G-code can show. */
#define LEAST_OFFSET 1e-4

struct tracer {
    struct preparation *preparation;
    struct segment_list outline; /* With the scrap on its left. */
    bool tangled;                /* The outline crosses itself by more than a slight loop. */
    struct offset offset;
    struct fitting fitting;
    struct slits slits;

    /* By contour. */
    int *first_track; /* Or -1. */
    int *gouged_by;   /* The last contour reported for it, plus one. */
    bool *on_line;    /* Some of it is cut on its line. */
    bool *omitted;    /* What lies within it cuts all of it. */
};

static struct track *new_track(struct tracer *tracer, int contour, const struct segment *path,
                               int count)
{
    struct geometry *geometry = &tracer->preparation->prepared->geometry;
    int first = geometry->segments.count;
    segments_add_all(&geometry->segments, path, count);
    if (geometry->segments.failed || tracer->preparation->arena.failed ||
        !mlo_grow(geometry->segments.memory, (void *)&geometry->tracks, &geometry->track_capacity,
                  (size_t)geometry->track_count + 1, sizeof *geometry->tracks))
        return NULL;
    struct track *track = &geometry->tracks[geometry->track_count++];
    *track = (struct track){.contour = contour,
                            .role = geometry->layout.contours[contour].role,
                            .first = first,
                            .count = count,
                            .side = 1,
                            .length = mlo_path_length(path, count),
                            .origin = contour_path(&geometry->layout, contour)->start,
                            .above = -1};
    geometry->mark_count += track->role == MEGALO_ROLE_MARK;
    return track;
}

/* The newest track comes after the others of its contour. */
static void chain_track(struct tracer *tracer, int contour)
{
    struct geometry *geometry = &tracer->preparation->prepared->geometry;
    int index = geometry->track_count - 1;
    if (geometry->last_track[contour] >= 0)
        geometry->tracks[geometry->last_track[contour]].above = index;
    else
        tracer->first_track[contour] = index;
    geometry->last_track[contour] = index;
}

static bool add_track(struct tracer *tracer, int contour, const struct segment *path, int count,
                      double offset)
{
    struct prepared_plan *prepared = tracer->preparation->prepared;
    struct track *track = new_track(tracer, contour, path, count);
    if (!track)
        return false;
    track->closed = prepared->geometry.layout.contours[contour].closed;
    track->offset = offset;
    if (track->closed && track->role != MEGALO_ROLE_MARK && prepared->set.ccw != 0) {
        mlo_path_reverse(prepared->geometry.segments.items + track->first, count);
        track->side = -1;
    }
    chain_track(tracer, contour);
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
    /* Parts that are a kerf apart to within the tolerance share a cut. */
    double reach =
        tracer->offset.distance - MIN(mlo_sharing_tolerance(layout), tracer->offset.distance / 2);
    struct box_search search = mlo_box_search_near(&layout->tree, segment, reach);
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        int other = layout->owners[near];
        megalo_role role = layout->contours[other].role;
        if (watch_cancelled(&tracer->preparation->watch, 1))
            return;
        /* Two contours gouge each other, so the earlier one speaks for both. */
        if (other == contour || (other < contour && !tracer->on_line[other]) ||
            (role != MEGALO_ROLE_PART && role != MEGALO_ROLE_HOLE) ||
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
    if (offset->loops.count == 0 && tracer->slits.list.count == 0)
        mlo_warn(&prepared->warnings, "swallowed",
                 box_centre(prepared->geometry.layout.contours[contour].box),
                 "the hole at @ (contour %d) is no wider than the kerf, and is not cut", contour);
    else if (offset->loses)
        mlo_warn(&prepared->warnings, "swallowed", offset->lost,
                 "contour %d has a slot, neck or corner near @ that is narrower than the kerf, "
                 "and is not cut there",
                 contour);
    else if (offset->loops.count > 1 && tracer->slits.list.count == 0)
        mlo_warn(&prepared->warnings, "swallowed", loop_path(&offset->loops, 0)->start,
                 "contour %d has a neck narrower than the kerf, so the scrap at @ is cut by itself",
                 contour);
}

static bool find_slits(struct tracer *tracer)
{
    struct preparation *preparation = tracer->preparation;
    struct offset *offset = &tracer->offset;
    struct slits *slits = &tracer->slits;
    slits->list.count = 0;
    if (preparation->prepared->set.slits == 0 || (offset->loops.count == 1 && !offset->loses))
        return true;
    return mlo_find_slits(slits, preparation, tracer->outline.items, tracer->outline.count) &&
           mlo_offset_review(offset, tracer->outline.items, tracer->outline.count,
                             slits->segments.items, slits->segments.count, &preparation->watch);
}

/* They come before the loops of their contour, in any order. */
static bool add_slits(struct tracer *tracer, int contour)
{
    struct prepared_plan *prepared = tracer->preparation->prepared;
    int first_loop = tracer->first_track[contour];
    for (int i = 0; i < tracer->slits.list.count; i++) {
        const struct slit *slit = &tracer->slits.list.items[i];
        const struct segment *path = tracer->slits.segments.items + slit->path.first;
        struct track *track = new_track(tracer, contour, path, slit->path.count);
        if (!track)
            return false;
        track->above = first_loop;
        if (first_loop < 0)
            chain_track(tracer, contour);
        mlo_warn(&prepared->warnings, "slit", mlo_segment_at(&path[slit->path.count / 2], 0.5),
                 "the slot of %s mm at @ in contour %d is cut in one pass, and ends %s mm wide",
                 mlo_millimetres(slit->width).text, contour,
                 mlo_millimetres(prepared->set.kerf).text);
    }
    return true;
}

/* The size that is left is plain to see if it is smaller on a whole side. */
static void report_common_line(struct tracer *tracer, int contour)
{
    struct prepared_plan *prepared = tracer->preparation->prepared;
    const struct fitting *fitting = &tracer->fitting;
    const struct contour *drawn = &prepared->geometry.layout.contours[contour];
    struct box made = mlo_path_box(fitting->path.items, fitting->path.count);
    struct point size = point_sub(drawn->box.high, drawn->box.low);
    struct point left = {made.high.x - made.low.x - prepared->set.kerf,
                         made.high.y - made.low.y - prepared->set.kerf};
    tracer->on_line[contour] = true;
    if (drawn->role == MEGALO_ROLE_PART &&
        drawn->area > 0.5 * size.x * size.y + fitting->tolerance &&
        MAX(size.x - left.x, size.y - left.y) > fitting->distance / 2)
        mlo_warn(
            &prepared->warnings, "common-line", fitting->on_line_at,
            "contour %d loses %s mm along %s mm of edge that it shares, as at @; drawn %s x %s "
            "mm, it ends at most %s x %s",
            contour, mlo_millimetres(prepared->set.kerf / 2).text,
            mlo_millimetres(fitting->on_line).text, mlo_millimetres(size.x).text,
            mlo_millimetres(size.y).text, mlo_millimetres(left.x).text,
            mlo_millimetres(left.y).text);
    else
        mlo_warn(&prepared->warnings, "common-line", fitting->on_line_at,
                 "contour %d loses %s mm along %s mm of edge that it shares, as at @", contour,
                 mlo_millimetres(prepared->set.kerf / 2).text,
                 mlo_millimetres(fitting->on_line).text);
}

static bool add_loops(struct tracer *tracer, int contour)
{
    const struct offset *offset = &tracer->offset;
    struct fitting *fitting = &tracer->fitting;
    mlo_fitting_begin(fitting, contour, tracer->outline.items, tracer->outline.count,
                      offset->distance);
    for (int i = 0; i < offset->loops.count && !tracer->preparation->arena.failed; i++) {
        mlo_fit_loop(fitting, loop_path(&offset->loops, i), offset->loops.items[i].count,
                     offset->loops.count);
        for (int s = 0; s < fitting->clear.count; s++)
            report_gouges(tracer, contour, &fitting->clear.items[s]);
        if (!add_track(tracer, contour, fitting->path.items, fitting->path.count, offset->distance))
            return false;
    }
    if (fitting->on_line > 0)
        report_common_line(tracer, contour);
    return true;
}

static bool trace_closed(struct tracer *tracer, int contour)
{
    struct preparation *preparation = tracer->preparation;
    const struct contour *drawn = &preparation->layout->contours[contour];
    struct segment_list *outline = &tracer->outline;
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
    if (!find_slits(tracer))
        return false;
    report_loss(tracer, contour);
    return add_loops(tracer, contour) && add_slits(tracer, contour);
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

static bool trace_all(struct tracer *tracer)
{
    struct geometry *geometry = &tracer->preparation->prepared->geometry;
    geometry->track_count = geometry->mark_count = geometry->segments.count = 0;
    for (int contour = 0; contour < geometry->layout.contour_count; contour++) {
        tracer->first_track[contour] = geometry->last_track[contour] = -1;
        geometry->freed_by[contour] = -1;
        tracer->gouged_by[contour] = 0;
    }
    for (int contour = 0; contour < geometry->layout.cut_count; contour++)
        if (!tracer->omitted[contour] && !trace(tracer, contour))
            return false;
    return mlo_find_shares(tracer->preparation->neighbours, tracer->preparation);
}

/* A hole that parts fill is cut once they are, and has no job. Returns whether there is any. */
static bool omit_filled(struct tracer *tracer)
{
    const struct neighbours *neighbours = tracer->preparation->neighbours;
    const struct geometry *geometry = neighbours->geometry;
    bool any = false;
    for (int t = 0; t < geometry->track_count && !neighbours->gave_up; t++) {
        int contour = geometry->tracks[t].contour;
        double left = geometry->tracks[t].length;
        for (int i = 0; i < neighbours->facts[t].shares.count; i++) {
            const struct share *share = share_of(neighbours, t, i);
            if (geometry->layout.contours[geometry->tracks[share->neighbour].contour].parent ==
                contour)
                left -= share->along.to - share->along.from + share->idle;
        }
        if (neighbours->facts[t].shares.count == 0 || left > neighbours->tolerance ||
            tracer->first_track[contour] != geometry->last_track[contour])
            continue;
        any = tracer->omitted[contour] = true;
        mlo_warn(&tracer->preparation->prepared->warnings, "common-line",
                 geometry->tracks[t].origin,
                 "contour %d needs no cut of its own, as what lies within it shares all of its "
                 "edge through @",
                 contour);
    }
    return any;
}

bool mlo_plan_tracks(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct arena *arena = &preparation->arena;
    size_t count = (size_t)prepared->geometry.layout.contour_count;
    struct tracer tracer = {.preparation = preparation,
                            .outline = segments_on(arena->memory),
                            .offset = {.loops = loops_on(arena->memory)},
                            .fitting = {.preparation = preparation}};
    tracer.first_track = mlo_take(arena, count, sizeof *tracer.first_track);
    tracer.gouged_by = mlo_take(arena, count, sizeof *tracer.gouged_by);
    tracer.on_line = mlo_take(arena, count, sizeof *tracer.on_line);
    tracer.omitted = mlo_take(arena, count, sizeof *tracer.omitted);
    preparation->neighbours = mlo_take(arena, 1, sizeof *preparation->neighbours);
    prepared->geometry.last_track = mlo_take(&prepared->arena, count, sizeof(int));
    prepared->geometry.freed_by = mlo_take(&prepared->arena, count, sizeof(int));
    if (arena->failed || prepared->arena.failed)
        return false;

    bool done = trace_all(&tracer);
    if (done && omit_filled(&tracer)) {
        /* All has been said, of the omitted contours too. */
        struct warnings said = prepared->warnings;
        prepared->warnings = warnings_on(arena->memory);
        done = trace_all(&tracer);
        said.failed = said.failed || prepared->warnings.failed;
        mlo_warnings_release(&prepared->warnings);
        prepared->warnings = said;
    }
    segments_release(&tracer.outline);
    mlo_loops_release(&tracer.offset.loops);
    return done && mlo_plan_forest(preparation, tracer.first_track);
}
