/* Which track is cut before which, as they lie within each other. */
#include "sheet/plan/prepare.h"

static void link_tracks(struct prepared_plan *prepared, const int *first_track)
{
    for (int contour = 0; contour < prepared->geometry.layout.cut_count; contour++) {
        if (prepared->geometry.last_track[contour] < 0)
            continue;
        struct track *track = &prepared->geometry.tracks[prepared->geometry.last_track[contour]];
        track->is_rim = track->frees = track->role == MEGALO_ROLE_PART;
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
}

/* What lies below a track becomes one stretch of numbers. */
bool mlo_plan_number_forest(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct arena *arena = &preparation->arena;
    size_t count = (size_t)prepared->geometry.track_count;
    int *upward = mlo_take(arena, count, sizeof *upward);
    int *seen_below = mlo_take(arena, count, sizeof *seen_below);
    int *size_below = mlo_take(arena, count, sizeof *size_below);
    if (arena->failed)
        return false;

    for (int t = 0; t < prepared->geometry.track_count; t++)
        prepared->geometry.tracks[t].below_count = 0;
    for (int t = 0; t < prepared->geometry.track_count; t++)
        if (prepared->geometry.tracks[t].above >= 0)
            prepared->geometry.tracks[prepared->geometry.tracks[t].above].below_count++;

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
        track->scope = above->is_rim ? track->above : above->scope;
        track->level = above->level + above->is_rim;
        /* A track's `leave` grows to its true value as those below it are numbered. */
        track->enter = above->leave;
        track->leave = track->enter + 1;
        above->leave += size_below[upward[listed]] + 1;
    }
    return true;
}

bool mlo_plan_forest(struct preparation *preparation, const int *first_track)
{
    link_tracks(preparation->prepared, first_track);
    return mlo_plan_number_forest(preparation);
}
