#include "sheet/plan/spots.h"

enum {
    MOST_SLOTS = 32, /* Unless the spacing is given. */
    MOST_GIVEN_SLOTS = 256,
    MOST_TRIES = 256 /* Segments tried when no slot has room. */
};

/* A turn of less is no corner to hide a pierce in. */
#define SHARP_TURN (PI / 6)

static const struct prepared_plan *prepared_of(const struct spotter *spotter)
{
    return spotter->neighbours->preparation->prepared;
}

static const struct track *track_of(const struct spotter *spotter)
{
    return &spotter->neighbours->geometry->tracks[spotter->track];
}

static double start_of(const struct spotter *spotter, int segment)
{
    return spotter->neighbours->starts[track_of(spotter)->first + segment];
}

static struct point normal_of(const struct track *track, const struct segment *segment, double t)
{
    return point_scale(point_left(mlo_segment_tangent(segment, t)), track->side);
}

static struct spot place_on(const struct spotter *spotter, int segment, double t)
{
    const struct track *track = track_of(spotter);
    return (struct spot){
        .track = spotter->track,
        .segment = segment,
        .place = t,
        .normal = normal_of(track, &track_path(prepared_of(spotter), track)[segment], t)};
}

static int segment_at(const struct spotter *spotter, double along)
{
    int count = track_of(spotter)->count;
    return (int)mlo_position_along(spotter->neighbours, spotter->track, along) % count;
}

/* On a curve made of short lines, only their middles have room on the hollow side. */
static struct spot place_along(const struct spotter *spotter, double along)
{
    int segment = segment_at(spotter, along);
    double length = segment_length(&track_path(prepared_of(spotter), track_of(spotter))[segment]);
    const struct track *track = track_of(spotter);
    bool is_short = length < 2 * spotter->surroundings.wanted &&
                    !segment_is_arc(&track_path(prepared_of(spotter), track)[segment]);
    double t = is_short || !(length > 0) ? 0.5 : (along - start_of(spotter, segment)) / length;
    return place_on(spotter, segment, MAX(MIN(t, 1), 0));
}

/* Whether a segment starts at an outer corner, or is the arc that the tool makes round one. */
static bool corner_at(const struct spotter *spotter, int index, struct spot *corner)
{
    const struct track *track = track_of(spotter);
    const struct segment *path = track_path(prepared_of(spotter), track);
    if (track->offset > 0) {
        *corner = place_on(spotter, index, 0.5);
        return track_turns_corner(track, &path[index]) && fabs(path[index].sweep) > SHARP_TURN;
    }
    struct point before = normal_of(track, &path[(index + track->count - 1) % track->count], 1);
    *corner = place_on(spotter, index, 0);
    double turn = point_turn(before, corner->normal);
    corner->normal = point_rotate(before, turn / 2);
    return -track->side * turn > SHARP_TURN;
}

/* Returns whether the best now has all the room that is wanted. */
static bool try_place(struct spotter *spotter, struct spot *best, struct spot place)
{
    place.room = mlo_room_at(&spotter->surroundings, &place);
    if (place.room > best->room + HAIR)
        *best = place;
    return best->room >= spotter->surroundings.wanted;
}

/* A corner is best, as the join leaves no mark there. */
struct spot mlo_spot_within(struct spotter *spotter, double from, double length)
{
    static const double shares[] = {0.5, 0.2, 0.8};
    struct spot best = place_along(spotter, from + length / 2), corner;
    const struct track *track = track_of(spotter);
    if (track->role == MEGALO_ROLE_MARK)
        return place_along(spotter, from);

    for (int s = segment_at(spotter, from);
         prepared_of(spotter)->set.arc_leads == 0 && s < track->count &&
         start_of(spotter, s) < from + length;
         s++) {
        if (start_of(spotter, s) >= from && corner_at(spotter, s, &corner)) {
            if (try_place(spotter, &best, corner))
                return best;
            break;
        }
    }
    for (size_t i = 0; i < COUNT_OF(shares); i++)
        if (try_place(spotter, &best, place_along(spotter, from + shares[i] * length)))
            break;
    return best;
}

static int slot_count(struct spotter *spotter, const struct track *track)
{
    if (spotter->neighbours->preparation->watch.late) {
        spotter->hurried++;
        return 2;
    }
    /* Four lets any side be entered, but a contour much smaller than the spacing is nearly a point.
     */
    double slots = track->length / spotter->spacing;
    if (prepared_of(spotter)->set.pierce_spacing > 0)
        return (int)MIN(ceil(slots), MOST_GIVEN_SLOTS);
    return slots < 0.2 ? 2 : (int)MIN(MAX(ceil(slots), 4), MOST_SLOTS);
}

/* Fills the slots, and returns the least room that a candidate should have. The solver would favour
 * short leads, as they take less time, so they are offered only where few full ones fit. */
static double find_slots(struct spotter *spotter, const struct track *track, int count)
{
    int full = 0, best = 0;
    for (int i = 0; i < count; i++) {
        spotter->slots[i] =
            mlo_spot_within(spotter, track->length * i / count, track->length / count);
        full += spotter->slots[i].room >= spotter->surroundings.wanted;
        if (spotter->slots[i].room > spotter->slots[best].room)
            best = i;
    }
    if (3 * full >= count)
        return spotter->surroundings.wanted;
    struct spot *roomiest = &spotter->slots[best];
    if (track->role != MEGALO_ROLE_MARK && roomiest->room < spotter->surroundings.wanted / 2)
        for (int s = 0; s < track->count; s += 1 + track->count / MOST_TRIES)
            if (try_place(spotter, roomiest, place_on(spotter, s, 0.5)))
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

struct spot mlo_spot_along(struct spotter *spotter, double distance)
{
    double position = mlo_position_along(spotter->neighbours, spotter->track, distance);
    struct spot spot =
        place_on(spotter, (int)position % track_of(spotter)->count, position - floor(position));
    spot.room = mlo_room_at(&spotter->surroundings, &spot);
    return spot;
}

void mlo_fill_slots(struct spotter *spotter, int track)
{
    spotter->track = track;
    int count = slot_count(spotter, track_of(spotter));
    spotter->slot_count = MAX(count, 1);
    spotter->least_room = find_slots(spotter, track_of(spotter), spotter->slot_count);
}

bool mlo_spotter_init(struct spotter *spotter, const struct neighbours *neighbours)
{
    const struct prepared_plan *prepared = neighbours->preparation->prepared;
    *spotter = (struct spotter){.neighbours = neighbours};
    spotter->spacing =
        prepared->set.pierce_spacing > 0 ? prepared->set.pierce_spacing : usual_spacing(prepared);
    spotter->slots = mlo_take(neighbours->arena, MOST_GIVEN_SLOTS, sizeof *spotter->slots);
    return spotter->slots && mlo_surroundings_init(&spotter->surroundings, neighbours->preparation);
}
