/* Choosing where each track may be pierced, and noting the parts whose voids would forbid it. */
#include "base/sort.h"
#include "sheet/plan/leads.h"

enum {
    MOST_SLOTS = 32, /* Unless the spacing is given. */
    MOST_GIVEN_SLOTS = 256,
    MOST_TRIES = 256, /* Segments tried when no slot has room. */
    MOST_CLOSERS = 20000000,
    LARGE_SHEET = 1000
};

#define SHARP_TURN (PI / 6)

struct chooser {
    struct surroundings surroundings;
    struct preparation *preparation;
    struct prepared_plan *prepared;
    double spacing;
    int track;
    double *starts;     /* How far along the track each segment starts. */
    struct spot *slots; /* The best place in each stretch of the track. */
    int *asked;         /* By contour: the last question that it answered. */
    int question;
    int hurried;
};

static struct point normal_of(const struct track *track, const struct segment *segment, double t)
{
    return point_scale(point_left(mlo_segment_tangent(segment, t)), track->side);
}

static struct spot place_on(const struct chooser *chooser, int segment, double t)
{
    const struct track *track = &chooser->prepared->geometry.tracks[chooser->track];
    return (struct spot){.track = chooser->track,
                         .segment = segment,
                         .place = t,
                         .normal =
                             normal_of(track, &track_path(chooser->prepared, track)[segment], t)};
}

static int segment_at(const struct chooser *chooser, double along)
{
    int low = 0, high = chooser->prepared->geometry.tracks[chooser->track].count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (chooser->starts[middle] <= along)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* On a curve made of short lines, only their middles have room on the hollow side. */
static struct spot place_along(const struct chooser *chooser, double along)
{
    int segment = segment_at(chooser, along);
    double length = chooser->starts[segment + 1] - chooser->starts[segment];
    const struct track *track = &chooser->prepared->geometry.tracks[chooser->track];
    bool is_short = length < 2 * chooser->surroundings.wanted &&
                    !segment_is_arc(&track_path(chooser->prepared, track)[segment]);
    double t = is_short || !(length > 0) ? 0.5 : (along - chooser->starts[segment]) / length;
    return place_on(chooser, segment, MIN(t, 1));
}

/* Whether a segment starts at an outer corner, or is the arc that the tool makes round one. */
static bool corner_at(const struct chooser *chooser, int index, struct spot *corner)
{
    const struct track *track = &chooser->prepared->geometry.tracks[chooser->track];
    const struct segment *path = track_path(chooser->prepared, track);
    if (track->offset > 0) {
        *corner = place_on(chooser, index, 0.5);
        return -track->side * path[index].sweep > SHARP_TURN &&
               path[index].radius < track->offset + HAIR;
    }
    struct point before = normal_of(track, &path[(index + track->count - 1) % track->count], 1);
    *corner = place_on(chooser, index, 0);
    double turn = point_turn(before, corner->normal);
    corner->normal = point_rotate(before, turn / 2);
    return -track->side * turn > SHARP_TURN;
}

/* Returns whether the best now has all the room that is wanted. */
static bool try_place(struct chooser *chooser, struct spot *best, struct spot place)
{
    place.room = mlo_room_at(&chooser->surroundings, &place);
    if (place.room > best->room + HAIR)
        *best = place;
    return best->room >= chooser->surroundings.wanted;
}

/* The roomiest of a few places in a stretch. A corner is best, as the join leaves no mark there. */
static struct spot choose_in(struct chooser *chooser, double from, double length)
{
    static const double shares[] = {0.5, 0.2, 0.8};
    struct spot best = place_along(chooser, from + length / 2), corner;
    const struct track *track = &chooser->prepared->geometry.tracks[chooser->track];
    if (track->role == MEGALO_ROLE_MARK)
        return place_along(chooser, from);

    for (int s = segment_at(chooser, from); chooser->prepared->set.arc_leads == 0 &&
                                            s < track->count && chooser->starts[s] < from + length;
         s++) {
        if (chooser->starts[s] >= from && corner_at(chooser, s, &corner)) {
            if (try_place(chooser, &best, corner))
                return best;
            break;
        }
    }
    for (size_t i = 0; i < COUNT_OF(shares); i++)
        if (try_place(chooser, &best, place_along(chooser, from + shares[i] * length)))
            break;
    return best;
}

static bool add_closer(struct chooser *chooser, int track)
{
    struct prepared_plan *prepared = chooser->prepared;
    if (prepared->choices.closer_count >= MOST_CLOSERS) {
        chooser->preparation->error =
            FAIL(chooser->preparation->failure, MEGALO_ERROR_LIMIT,
                 "a void gap of %s mm needs more than %d rules on this sheet",
                 mlo_millimetres(prepared->set.void_gap).text, MOST_CLOSERS);
        return false;
    }
    if (!mlo_grow(prepared->arena.memory, (void *)&prepared->choices.closers,
                  &prepared->choices.closer_capacity, (size_t)prepared->choices.closer_count + 1,
                  sizeof *prepared->choices.closers))
        return false;
    prepared->choices.closers[prepared->choices.closer_count++] = track;
    return true;
}

/* Lists the parts within the void gap of the pierce point that can be cut out before it. */
static bool find_closers(struct chooser *chooser, struct candidate *candidate)
{
    struct prepared_plan *prepared = chooser->prepared;
    const struct layout *layout = chooser->preparation->layout;
    const struct track *track = &prepared->geometry.tracks[candidate->track];
    double gap = prepared->set.void_gap - HAIR;
    candidate->first_closer = prepared->choices.closer_count;
    candidate->closer_count = 0;
    if (gap <= 0 || track->role == MEGALO_ROLE_MARK)
        return true;

    int question = ++chooser->question;
    struct box_search search =
        mlo_box_search(&layout->tree, box_grow(box_at(candidate->pierce), gap));
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        int part = layout->owners[near];
        if (watch_cancelled(&chooser->preparation->watch, 1))
            return false;
        if (layout->contours[part].role != MEGALO_ROLE_PART || part == track->contour ||
            chooser->asked[part] == question ||
            !segment_may_reach(&layout->segments[near], candidate->pierce, gap) ||
            track_is_below(track,
                           &prepared->geometry.tracks[prepared->geometry.last_track[part]]) ||
            mlo_segment_distance(&layout->segments[near], candidate->pierce) >= gap)
            continue;
        chooser->asked[part] = question;
        if (!add_closer(chooser, prepared->geometry.last_track[part]))
            return false;
    }
    candidate->closer_count = prepared->choices.closer_count - candidate->first_closer;
    if (candidate->closer_count > 1)
        mlo_sort_ints(prepared->choices.closers + candidate->first_closer,
                      (size_t)candidate->closer_count);
    return true;
}

/* Whether every part that closes `one` closes `other` too. */
static bool is_as_open(const struct prepared_plan *prepared, const struct candidate *one,
                       const struct candidate *other)
{
    int shared = 0;
    for (int i = 0; i < other->closer_count && shared < one->closer_count; i++)
        shared += prepared->choices.closers[other->first_closer + i] ==
                  prepared->choices.closers[one->first_closer + shared];
    return shared == one->closer_count;
}

/* A `spare` candidate is added only if it can be open when the others are not. */
static bool add_candidate(struct chooser *chooser, struct pass pass, bool spare)
{
    struct prepared_plan *prepared = chooser->prepared;
    struct choices *choices = &prepared->choices;
    struct track *track = &prepared->geometry.tracks[chooser->track];
    struct candidate candidate = {.track = chooser->track,
                                  .first_pass = choices->pass_count,
                                  .pass_count = 1,
                                  .pierce = pass.leads.in.start,
                                  .off = pass.leads.out.end,
                                  .fits_safe_order = true};
    if (!find_closers(chooser, &candidate))
        return false;
    for (int c = track->first_candidate; c < choices->candidate_count; c++) {
        const struct candidate *other = &choices->candidates[c];
        if (candidate_passes(prepared, other)->from == pass.from ||
            (spare && is_as_open(prepared, other, &candidate))) {
            choices->closer_count = candidate.first_closer;
            return true;
        }
    }
    if (!mlo_grow(prepared->arena.memory, (void *)&choices->candidates,
                  &choices->candidate_capacity, (size_t)choices->candidate_count + 1,
                  sizeof candidate) ||
        !mlo_grow(prepared->arena.memory, (void *)&choices->passes, &choices->pass_capacity,
                  (size_t)choices->pass_count + 1, sizeof pass))
        return false;
    choices->candidates[choices->candidate_count++] = candidate;
    choices->passes[choices->pass_count++] = pass;
    track->candidate_count++;
    return true;
}

static bool add_loop(struct chooser *chooser, struct spot spot, bool spare)
{
    const struct track *track = &chooser->prepared->geometry.tracks[chooser->track];
    double from = spot.segment + spot.place;
    struct leads leads = mlo_leads(chooser->prepared, &spot);
    (void)mlo_overcut(chooser->prepared, track, leads.out.start, &leads.out);
    return add_candidate(
        chooser, (struct pass){from, from + track->count, track->length, leads, false}, spare);
}

static bool add_both_ways(struct chooser *chooser)
{
    const struct track *track = &chooser->prepared->geometry.tracks[chooser->track];
    const struct segment *path = track_path(chooser->prepared, track);
    struct segment start = segment_line(path->start, path->start);
    struct segment end = segment_line(path[track->count - 1].end, path[track->count - 1].end);
    return add_candidate(chooser,
                         (struct pass){0, track->count, track->length, {start, end}, false},
                         false) &&
           add_candidate(chooser,
                         (struct pass){track->count, 0, track->length, {end, start}, false}, false);
}

static bool has_free_candidate(const struct prepared_plan *prepared, const struct track *track)
{
    for (int c = track->first_candidate; c < prepared->choices.candidate_count; c++)
        if (prepared->choices.candidates[c].closer_count == 0)
            return true;
    return false;
}

/* Looks more closely for pierce points that let the void rule be obeyed. A hole with nothing in it
 * can be cut before any part is, and needs none. */
static bool add_spares(struct chooser *chooser, int slots, double least_room)
{
    const struct prepared_plan *prepared = chooser->prepared;
    const struct track *track = &prepared->geometry.tracks[chooser->track];
    if (!track->frees && track->below_count == 0)
        return true;
    bool brief = prepared->geometry.track_count > LARGE_SHEET || chooser->preparation->watch.late;
    int count = brief ? MAX(2 * slots, 12) : MAX(6 * slots, 64);
    for (int i = 0; i < count && !has_free_candidate(prepared, track); i++) {
        struct spot spare = choose_in(chooser, track->length * i / count, track->length / count);
        if (spare.room >= least_room && !add_loop(chooser, spare, true))
            return false;
    }
    return true;
}

static int slot_count(struct chooser *chooser, const struct track *track)
{
    if (chooser->preparation->watch.late) {
        chooser->hurried++;
        return 2;
    }
    double slots = track->length / chooser->spacing;
    if (chooser->prepared->set.pierce_spacing > 0)
        return (int)MIN(ceil(slots), MOST_GIVEN_SLOTS);
    return slots < 0.2 ? 2 : (int)MIN(MAX(ceil(slots), 4), MOST_SLOTS);
}

/* Fills the slots, and returns the least room that a candidate should have. The solver would favour
 * short leads, as they take less time, so they are offered only where few full ones fit. */
static double fill_slots(struct chooser *chooser, const struct track *track, int count)
{
    int full = 0, best = 0;
    for (int i = 0; i < count; i++) {
        chooser->slots[i] = choose_in(chooser, track->length * i / count, track->length / count);
        full += chooser->slots[i].room >= chooser->surroundings.wanted;
        if (chooser->slots[i].room > chooser->slots[best].room)
            best = i;
    }
    if (3 * full >= count)
        return chooser->surroundings.wanted;
    struct spot *roomiest = &chooser->slots[best];
    if (track->role != MEGALO_ROLE_MARK && roomiest->room < chooser->surroundings.wanted / 2)
        for (int s = 0; s < track->count; s += 1 + track->count / MOST_TRIES)
            if (try_place(chooser, roomiest, place_on(chooser, s, 0.5)))
                break;
    return roomiest->room / 2;
}

static bool choose_for_loop(struct chooser *chooser)
{
    const struct track *track = &chooser->prepared->geometry.tracks[chooser->track];
    const struct segment *path = track_path(chooser->prepared, track);
    for (int s = 0; s < track->count; s++)
        chooser->starts[s + 1] = chooser->starts[s] + segment_length(&path[s]);

    int count = slot_count(chooser, track);
    double least_room = fill_slots(chooser, track, MAX(count, 1));
    for (int i = 0; i < MAX(count, 1); i++)
        if (chooser->slots[i].room >= least_room && !add_loop(chooser, chooser->slots[i], false))
            return false;
    return add_spares(chooser, count, least_room / 2);
}

/* In step with the usual distance from one contour to the next, which is what a finer choice of
 * pierce points can save a part of. */
static double usual_spacing(const struct prepared_plan *prepared)
{
    struct box box = box_empty();
    for (int contour = 0; contour < prepared->geometry.layout.cut_count; contour++)
        box = box_union(box, prepared->geometry.layout.contours[contour].box);
    struct point size = point_sub(box.high, box.low);
    double count = prepared->geometry.track_count;
    double apart = MAX(sqrt(size.x * size.y / count), MAX(size.x, size.y) / count);
    return MAX(apart * (count > LARGE_SHEET ? 1 : 0.4), HAIR);
}

bool mlo_plan_candidates(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct arena *arena = &preparation->arena;
    struct chooser chooser = {.preparation = preparation, .prepared = prepared};
    int longest = 0;
    for (int t = 0; t < prepared->geometry.track_count; t++)
        longest = MAX(longest, prepared->geometry.tracks[t].count);
    chooser.spacing =
        prepared->set.pierce_spacing > 0 ? prepared->set.pierce_spacing : usual_spacing(prepared);
    chooser.starts = mlo_take(arena, (size_t)longest + 1, sizeof *chooser.starts);
    chooser.slots = mlo_take(arena, MOST_GIVEN_SLOTS, sizeof *chooser.slots);
    chooser.asked =
        mlo_take(arena, (size_t)prepared->geometry.layout.contour_count, sizeof *chooser.asked);
    if (arena->failed || !mlo_surroundings_init(&chooser.surroundings, preparation))
        return false;

    for (chooser.track = 0; chooser.track < prepared->geometry.track_count; chooser.track++) {
        struct track *track = &prepared->geometry.tracks[chooser.track];
        track->first_candidate = prepared->choices.candidate_count;

        bool done = track->closed ? choose_for_loop(&chooser) : add_both_ways(&chooser);
        if (!done || watch_cancelled(&preparation->watch, 10))
            return false;
    }
    if (chooser.hurried > 0)
        mlo_warn(&prepared->warnings, "limited", NOWHERE,
                 "the time limit passed while preparing, so %d contours have few pierce points "
                 "to choose from",
                 chooser.hurried);
    return true;
}
