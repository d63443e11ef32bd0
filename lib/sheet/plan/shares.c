/* Finds the tracks whose kerfs meet, and the stretches that closed ones have in common. */
#include "sheet/plan/neighbours.h"

/* A part cut along its neighbour's track is off size by up to the tolerance, so however coarse the
 * drawing's is, no more than this is allowed; in mm. The finest is what offsets keep to. */
#define COARSEST_TOLERANCE 0.1
#define FINEST_TOLERANCE 0.002

/* A web of metal thinner than twice this, in mm, is not trusted to hold anything. */
#define THINNEST_HALF_WEB 0.05

double mlo_sharing_tolerance(const struct layout *layout)
{
    return MAX(MIN(layout->tolerance, COARSEST_TOLERANCE), FINEST_TOLERANCE);
}

bool mlo_neighbours_spend(struct neighbours *neighbours, int work)
{
    /* A fifth of a second, and for each segment about twice what one in a grid of parts takes. With
     * time in hand, ten times that. */
    struct watch *watch = &neighbours->preparation->watch;
    int64_t allowed = 20000000 + 2000 * (int64_t)neighbours->geometry->segments.count;
    neighbours->work += work;
    if (watch_cancelled(watch, 1) || neighbours->work > (watch->late ? allowed : 10 * allowed))
        neighbours->gave_up = true;
    return !neighbours->gave_up;
}

double mlo_position_along(const struct neighbours *neighbours, int track, double distance)
{
    const struct track *own = &neighbours->geometry->tracks[track];
    const double *starts = neighbours->starts + own->first;
    double rounds = own->closed ? floor(distance / own->length) : 0;
    distance -= rounds * own->length;
    int low = 0, high = own->count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (starts[middle] <= distance)
            low = middle;
        else
            high = middle - 1;
    }
    double length = segment_length(&neighbours->geometry->segments.items[own->first + low]);
    double place = length > 0 ? (distance - starts[low]) / length : 0;
    return rounds * own->count + low + MAX(MIN(place, 1), 0);
}

struct point mlo_point_along(const struct neighbours *neighbours, int track, double distance)
{
    const struct track *own = &neighbours->geometry->tracks[track];
    double position = mlo_position_along(neighbours, track, distance), whole = floor(position);
    int segment = ((int)whole % own->count + own->count) % own->count;
    if (!own->closed && position >= own->count)
        return neighbours->geometry->segments.items[own->first + own->count - 1].end;
    return mlo_segment_at(&neighbours->geometry->segments.items[own->first + segment],
                          position - whole);
}

/* Whether two segments of a track are so far apart along it that there can be metal between. The
 * kerf of a hole can only meet itself across the slug, which nothing relies on. */
static bool can_enclose(const struct neighbours *neighbours, int first, int second)
{
    const struct track *track = &neighbours->geometry->tracks[neighbours->owners[first]];
    if (second <= first || (track->closed && track->role == MEGALO_ROLE_HOLE))
        return false;
    double apart = neighbours->starts[second] - distance_along(neighbours, first, 1);
    double round_the_back =
        track->length - distance_along(neighbours, second, 1) + neighbours->starts[first];
    return (track->closed ? MIN(apart, round_the_back) : apart) > 2 * PI * neighbours->reach;
}

static void meet(struct neighbours *neighbours, int first, int second)
{
    const struct geometry *geometry = neighbours->geometry;
    const struct segment *own = &geometry->segments.items[first];
    const struct segment *other = &geometry->segments.items[second];
    int track = neighbours->owners[first], neighbour = neighbours->owners[second];
    double meeting = 2 * neighbours->reach + neighbours->tolerance;
    if (geometry->tracks[neighbour].role == MEGALO_ROLE_MARK ||
        (neighbour == track && !can_enclose(neighbours, first, second)) ||
        mlo_plainly_apart(own, other, meeting) ||
        !mlo_neighbours_spend(neighbours, WORK_TO_MEASURE))
        return;
    struct track_facts *facts = &neighbours->facts[track];
    facts->touches = facts->touches || mlo_segment_gap(own, other) <= meeting;

    struct stretch places;
    if (facts->touches && neighbour != track && geometry->tracks[track].closed &&
        geometry->tracks[neighbour].closed &&
        mlo_runs_against(own, other, neighbours->tolerance, &places))
        ARRAY_ADD(neighbours->arena, neighbours->shares,
                  (struct share){{distance_along(neighbours, first, places.from),
                                  distance_along(neighbours, first, places.to)},
                                 neighbour,
                                 0});
}

/* Joins what goes on from segment to segment, and forgets what is a mere touch. */
static void merge_shares(struct neighbours *neighbours, struct range *range)
{
    struct share *shares = neighbours->shares.items + range->first;
    int count = neighbours->shares.count - range->first;
    mlo_sort(shares, (size_t)count, sizeof *shares, mlo_compare_stretches);
    for (int i = 0; i < count;) {
        struct share whole = shares[i++];
        for (; i < count && shares[i].neighbour == whole.neighbour &&
               shares[i].along.from <= whole.along.to + 2 * neighbours->tolerance;
             i++)
            whole.along.to = MAX(whole.along.to, shares[i].along.to);
        if (range->count > 0)
            whole.along.from = MAX(whole.along.from, shares[range->count - 1].along.to);
        if (whole.along.to - whole.along.from > SHORTEST_SHARED / 2.0 * neighbours->tolerance)
            shares[range->count++] = whole;
    }
    neighbours->shares.count = range->first + range->count;
}

/* The arc round a corner only leads the tool from one edge to the next. Between the ends of two
 * kerfs, a quarter of their width leaves a ridge of a sixtieth of it. */
static bool is_idle(const struct neighbours *neighbours, int index, struct stretch gap)
{
    const struct track *track = &neighbours->geometry->tracks[index];
    double from = mlo_position_along(neighbours, index, gap.from);
    double to = mlo_position_along(neighbours, index, gap.to), useful = 0;
    for (int i = (int)from; i < to; i++) {
        const struct segment *segment =
            &neighbours->geometry->segments.items[track->first + i % track->count];
        if (!track_turns_corner(track, segment))
            useful += overlap_of((struct stretch){from, to}, (struct stretch){i, i + 1}) *
                      segment_length(segment);
    }
    return useful <= MAX(track->offset / 2, SHORTEST_SHARED * neighbours->tolerance);
}

static void find_idle_gaps(struct neighbours *neighbours, int track)
{
    int count = neighbours->facts[track].shares.count;
    for (int i = 0; i < count; i++) {
        struct share *share = share_of(neighbours, track, i);
        struct stretch gap = {share->along.to,
                              share_of(neighbours, track, (i + 1) % count)->along.from};
        if (i == count - 1)
            gap.to += neighbours->geometry->tracks[track].length;
        share->idle = is_idle(neighbours, track, gap) ? gap.to - gap.from : 0;
    }
}

static void survey_track(struct neighbours *neighbours, int index)
{
    const struct track *track = &neighbours->geometry->tracks[index];
    struct range *shares = &neighbours->facts[index].shares;
    shares->first = neighbours->shares.count;
    for (int s = track->first; s < track->first + track->count; s++) {
        struct box_search search =
            mlo_box_search_near(&neighbours->tree, &neighbours->geometry->segments.items[s],
                                2 * neighbours->reach + neighbours->tolerance);
        for (int near; (near = mlo_box_next(&search)) >= 0;) {
            if (!mlo_neighbours_spend(neighbours, WORK_TO_GLANCE))
                return;
            meet(neighbours, s, near);
        }
    }
    if (neighbours->shares.count > shares->first) {
        merge_shares(neighbours, shares);
        find_idle_gaps(neighbours, index);
    }
}

bool mlo_find_shares(struct neighbours *neighbours, struct preparation *preparation)
{
    struct geometry *geometry = &preparation->prepared->geometry;
    struct arena *arena = &preparation->arena;
    double tolerance = mlo_sharing_tolerance(preparation->layout);
    /* The web must also be well above the tolerance, for the edges of kerfs to cross clearly. */
    *neighbours = (struct neighbours){.preparation = preparation,
                                      .geometry = geometry,
                                      .arena = arena,
                                      .tolerance = tolerance,
                                      .reach = preparation->prepared->set.kerf / 2 +
                                               MAX(THINNEST_HALF_WEB, 5 * tolerance)};
    size_t segments = (size_t)geometry->segments.count;
    neighbours->owners = mlo_take_raw(arena, segments, sizeof *neighbours->owners);
    neighbours->starts = mlo_take_raw(arena, segments, sizeof *neighbours->starts);
    neighbours->facts = mlo_take(arena, (size_t)geometry->track_count, sizeof(struct track_facts));
    if (arena->failed || !mlo_box_tree_of_segments(&neighbours->tree, arena,
                                                   geometry->segments.items, (int)segments))
        return false;
    for (int t = 0; t < geometry->track_count; t++) {
        const struct track *track = &geometry->tracks[t];
        for (int s = track->first; s < track->first + track->count; s++) {
            neighbours->owners[s] = t;
            neighbours->starts[s] = s > track->first ? distance_along(neighbours, s - 1, 1) : 0;
        }
    }
    for (int t = 0; t < geometry->track_count && !neighbours->gave_up; t++)
        if (geometry->tracks[t].role != MEGALO_ROLE_MARK)
            survey_track(neighbours, t);
    return !arena->failed && !preparation->watch.cancelled;
}

static double less_tabs(const struct neighbours *neighbours, int track, struct stretch along)
{
    double round = neighbours->geometry->tracks[track].length, length = along.to - along.from;
    for (int i = 0; i < neighbours->facts[track].tabs.count; i++) {
        struct stretch tab = tab_of(neighbours, track, i)->along;
        length -= overlap_of(along, tab) +
                  overlap_of(along, (struct stretch){tab.from - round, tab.to - round});
    }
    return MAX(length, 0);
}

double mlo_shared_length(const struct neighbours *neighbours, int track, int neighbour)
{
    double length = 0;
    for (int i = 0; i < neighbours->facts[track].shares.count; i++)
        if (share_of(neighbours, track, i)->neighbour == neighbour)
            length += less_tabs(neighbours, track, share_of(neighbours, track, i)->along);
    return length;
}

double mlo_unshared_length(const struct neighbours *neighbours, int track)
{
    double length = less_tabs(neighbours, track,
                              (struct stretch){0, neighbours->geometry->tracks[track].length});
    for (int i = 0; i < neighbours->facts[track].shares.count; i++)
        length -= less_tabs(neighbours, track, share_of(neighbours, track, i)->along) +
                  share_of(neighbours, track, i)->idle;
    return MAX(length, 0);
}
