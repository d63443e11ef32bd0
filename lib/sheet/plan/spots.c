#include "sheet/plan/spots.h"

enum {
    MOST_SLOTS = 32, /* Unless the spacing is given. */
    MOST_GIVEN_SLOTS = 256,
    MOST_TRIES = 256 /* Segments tried when no slot has room. */
};

/* A turn of less is no corner to hide a pierce in. */
#define SHARP_TURN (PI / 6)

static const struct prepared_plan *prepared_of(const struct spot_finder *finder)
{
    return finder->neighbours->preparation->prepared;
}

static const struct track *track_of(const struct spot_finder *finder)
{
    return &finder->neighbours->geometry->tracks[finder->track];
}

static double start_of(const struct spot_finder *finder, int segment)
{
    return finder->neighbours->starts[track_of(finder)->first + segment];
}

static struct spot place_on(const struct spot_finder *finder, int segment, double t)
{
    const struct track *track = track_of(finder);
    return (struct spot){
        .track = finder->track,
        .segment = segment,
        .place = t,
        .normal = track_normal(track, &track_path(prepared_of(finder), track)[segment], t)};
}

static int segment_at(const struct spot_finder *finder, double along)
{
    int count = track_of(finder)->count;
    return (int)mlo_position_along(finder->neighbours, finder->track, along) % count;
}

/* On a curve made of short lines, only their middles have room on the hollow side. */
static struct spot place_along(const struct spot_finder *finder, double along)
{
    int segment = segment_at(finder, along);
    double length = segment_length(&track_path(prepared_of(finder), track_of(finder))[segment]);
    const struct track *track = track_of(finder);
    bool is_short = length < 2 * finder->surroundings.wanted &&
                    !segment_is_arc(&track_path(prepared_of(finder), track)[segment]);
    double t = is_short || !(length > 0) ? 0.5 : (along - start_of(finder, segment)) / length;
    return place_on(finder, segment, MAX(MIN(t, 1), 0));
}

/* Whether a segment starts at an outer corner, or is the arc that the tool makes round one. */
static bool corner_at(const struct spot_finder *finder, int index, struct spot *corner)
{
    const struct track *track = track_of(finder);
    const struct segment *path = track_path(prepared_of(finder), track);
    if (track->offset > 0) {
        *corner = place_on(finder, index, 0.5);
        return track_turns_corner(track, &path[index]) && fabs(path[index].sweep) > SHARP_TURN;
    }
    struct point before = track_normal(track, &path[(index + track->count - 1) % track->count], 1);
    *corner = place_on(finder, index, 0);
    double turn = point_turn(before, corner->normal);
    corner->normal = point_rotate(before, turn / 2);
    return -track->side * turn > SHARP_TURN;
}

/* Returns whether the best now has all the room that is wanted. */
static bool try_place(struct spot_finder *finder, struct spot *best, struct spot place)
{
    place.room = mlo_room_at(&finder->surroundings, &place);
    if (place.room > best->room + HAIR)
        *best = place;
    return best->room >= finder->surroundings.wanted;
}

/* A corner is best, as the join leaves no mark there. */
struct spot mlo_spot_within(struct spot_finder *finder, double from, double length)
{
    static const double shares[] = {0.5, 0.2, 0.8};
    struct spot best = place_along(finder, from + length / 2), corner;
    const struct track *track = track_of(finder);
    if (track->role == MEGALO_ROLE_MARK)
        return place_along(finder, from);

    for (int s = segment_at(finder, from); prepared_of(finder)->set.arc_leads == 0 &&
                                           s < track->count && start_of(finder, s) < from + length;
         s++) {
        if (start_of(finder, s) >= from && corner_at(finder, s, &corner)) {
            if (try_place(finder, &best, corner))
                return best;
            break;
        }
    }
    for (size_t i = 0; i < COUNT_OF(shares); i++)
        if (try_place(finder, &best, place_along(finder, from + shares[i] * length)))
            break;
    return best;
}

static int slot_count(struct spot_finder *finder, const struct track *track)
{
    if (finder->neighbours->preparation->watch.late) {
        finder->hurried++;
        return 2;
    }
    /* Four lets any side be entered, but a contour much smaller than the spacing is nearly a point.
     */
    double slots = track->length / finder->spacing;
    if (prepared_of(finder)->set.pierce_spacing > 0)
        return (int)MIN(ceil(slots), MOST_GIVEN_SLOTS);
    return slots < 0.2 ? 2 : (int)MIN(MAX(ceil(slots), 4), MOST_SLOTS);
}

/* Fills the slots, and returns the least room that a candidate should have. The solver would favour
 * short leads, as they take less time, so they are offered only where few full ones fit. */
static double find_slots(struct spot_finder *finder, const struct track *track, int count)
{
    int full = 0, best = 0;
    for (int i = 0; i < count; i++) {
        finder->slots[i] =
            mlo_spot_within(finder, track->length * i / count, track->length / count);
        full += finder->slots[i].room >= finder->surroundings.wanted;
        if (finder->slots[i].room > finder->slots[best].room)
            best = i;
    }
    if (3 * full >= count)
        return finder->surroundings.wanted;
    struct spot *roomiest = &finder->slots[best];
    if (track->role != MEGALO_ROLE_MARK && roomiest->room < finder->surroundings.wanted / 2)
        for (int s = 0; s < track->count; s += 1 + track->count / MOST_TRIES)
            if (try_place(finder, roomiest, place_on(finder, s, 0.5)))
                break;
    return roomiest->room / 2;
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

struct spot mlo_spot_along(struct spot_finder *finder, double distance)
{
    double position = mlo_position_along(finder->neighbours, finder->track, distance);
    struct spot spot =
        place_on(finder, (int)position % track_of(finder)->count, position - floor(position));
    spot.room = mlo_room_at(&finder->surroundings, &spot);
    return spot;
}

void mlo_fill_slots(struct spot_finder *finder, int track)
{
    finder->track = track;
    int count = slot_count(finder, track_of(finder));
    finder->slot_count = MAX(count, 1);
    finder->least_room = find_slots(finder, track_of(finder), finder->slot_count);
}

bool mlo_spot_finder_init(struct spot_finder *finder, const struct neighbours *neighbours)
{
    const struct prepared_plan *prepared = neighbours->preparation->prepared;
    *finder = (struct spot_finder){.neighbours = neighbours};
    finder->spacing =
        prepared->set.pierce_spacing > 0 ? prepared->set.pierce_spacing : usual_spacing(prepared);
    finder->slots = mlo_take(neighbours->arena, MOST_GIVEN_SLOTS, sizeof *finder->slots);
    return finder->slots && mlo_surroundings_init(&finder->surroundings, neighbours->preparation);
}
