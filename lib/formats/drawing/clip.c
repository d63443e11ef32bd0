#include "formats/drawing/clip.h"

#include "base/sort.h"

/* A sample of a curve takes about as long as this many tests of one segment against another. */
enum { TESTS_PER_SAMPLE = 8 };

struct clipping {
    struct arc_fit *fit;
    const struct paths *windows;
    struct keyed *places; /* Where one segment meets the edges of the windows. */
    size_t count, capacity;
    struct paths kept;
};

/* For one pass over the edges. */
static bool charge(struct clipping *clipping)
{
    struct arc_fit *fit = clipping->fit;
    int tests = (int)clipping->windows->segment_count;
    fit->samples_left -= tests / TESTS_PER_SAMPLE;
    if (watch_cancelled(fit->watch, tests))
        fit->fault = FIT_STOPPED;
    else if (fit->samples_left < 0)
        fit->fault = FIT_TOO_CLIPPED;
    return !fit->fault;
}

static bool is_shown(const struct clipping *clipping, struct point p)
{
    const struct paths *windows = clipping->windows;
    int winding = 0;
    for (size_t i = 0; i < windows->count; i++) {
        const struct path *edge = &windows->items[i];
        const struct segment *segments = path_segments(windows, edge);
        if (mlo_path_distance(segments, edge->count, p) <= clipping->fit->tolerance)
            return true;
        for (int s = 0; s < edge->count; s++)
            winding += mlo_segment_winding(&segments[s], p);
        if (i + 1 < windows->count && edge[1].order == edge->order)
            continue;
        if (edge->even_odd ? winding % 2 != 0 : winding != 0)
            return true;
        winding = 0;
    }
    return false;
}

static void add_place(struct clipping *clipping, double place)
{
    if (mlo_grow(clipping->kept.memory, (void *)&clipping->places, &clipping->capacity,
                 clipping->count + 1, sizeof *clipping->places))
        clipping->places[clipping->count++] = (struct keyed){place, 0};
    else
        clipping->fit->fault = FIT_NO_MEMORY;
}

/* In order, with the segment's end last. */
static void find_places(struct clipping *clipping, const struct segment *segment)
{
    clipping->count = 0;
    for (size_t i = 0; i < clipping->windows->segment_count; i++) {
        struct meeting meetings[2];
        int count = mlo_segment_meet(segment, &clipping->windows->segments[i], meetings);
        for (int j = 0; j < count; j++)
            if (meetings[j].first > 0 && meetings[j].first < 1)
                add_place(clipping, meetings[j].first);
    }
    add_place(clipping, 1);
    mlo_sort_keyed(clipping->places, clipping->count);
}

/* Adds each stretch that is shown to `kept` as an open path. Says where the first is hidden. */
static struct point keep_shown(struct clipping *clipping, const struct path *path)
{
    struct point hidden = NOWHERE;
    struct path label = *path;
    label.closed = false;
    const struct segment *segments = path_segments(clipping->fit->paths, path);
    for (int s = 0; s < path->count && charge(clipping); s++) {
        find_places(clipping, &segments[s]);
        for (size_t i = 0; i < clipping->count && charge(clipping); i++) {
            double from = i > 0 ? clipping->places[i - 1].key : 0;
            struct segment piece = mlo_segment_slice(&segments[s], from, clipping->places[i].key);
            if (is_shown(clipping, mlo_segment_at(&piece, 0.5))) {
                mlo_paths_extend(&clipping->kept, piece);
            } else {
                mlo_paths_finish(&clipping->kept, label);
                hidden = isnan(hidden.x) ? piece.start : hidden;
            }
        }
    }
    mlo_paths_finish(&clipping->kept, label);
    return hidden;
}

static void clip_path(struct clipping *clipping, const struct path *path, struct clipped *clipped)
{
    struct paths *kept = &clipping->kept;
    size_t before = kept->count;
    struct point hidden = keep_shown(clipping, path);
    if (kept->failed)
        return;
    if (isnan(hidden.x)) {
        mlo_paths_truncate(kept, before);
        mlo_paths_copy(kept, clipping->fit->paths, path);
        return;
    }
    /* A shape that only touches a window from outside leaves specks. */
    double shown = 0;
    for (size_t i = before; i < kept->count; i++)
        shown += mlo_path_length(path_segments(kept, &kept->items[i]), kept->items[i].count);
    bool whole = shown <= clipping->fit->tolerance;
    if (whole)
        mlo_paths_truncate(kept, before);
    tally_add(whole ? &clipped->hidden : &clipped->trimmed, hidden);
}

void mlo_clip(struct arc_fit *fit, size_t first, const struct paths *windows,
              struct clipped *clipped)
{
    struct paths *paths = fit->paths;
    struct clipping clipping = {fit, windows, .kept = paths_on(paths->memory)};
    if (paths->failed || windows->failed)
        fit->fault = FIT_NO_MEMORY;
    for (size_t i = first; i < paths->count && !fit->fault && !clipping.kept.failed; i++) {
        /* Clips within clips go over the same paths again. */
        fit->samples_left -= paths->items[i].count;
        clip_path(&clipping, &paths->items[i], clipped);
    }
    if (clipping.kept.failed)
        fit->fault = FIT_NO_MEMORY;
    if (!fit->fault) {
        mlo_paths_truncate(paths, first);
        for (size_t i = 0; i < clipping.kept.count; i++)
            mlo_paths_copy(paths, &clipping.kept, &clipping.kept.items[i]);
    }
    mlo_paths_release(&clipping.kept);
    mlo_free(paths->memory, clipping.places);
}

void mlo_report_clipped(struct warnings *notes, const struct clipped *clipped)
{
    if (clipped->hidden.count > 0)
        mlo_warn(notes, "skipped", clipped->hidden.first,
                 "left out %d shape%s that a clip hides; the first is at @", clipped->hidden.count,
                 plural(clipped->hidden.count));
    if (clipped->trimmed.count > 0)
        mlo_warn(notes, "clipped", clipped->trimmed.first,
                 "a clip hides a part of %d shape%s, the first from @; only what shows is cut, and "
                 "the edge of the clip is not",
                 clipped->trimmed.count, plural(clipped->trimmed.count));
}
