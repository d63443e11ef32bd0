#include "sheet/plan/leads.h"

#include "sheet/closeness.h"
#include "sheet/plan/offset.h"

/* An arc of this part of the room starts well inside the disc. */
#define ARC_SHARE (2.0 / 3)

/* Without leads, a pierce point should still have scrap beside it. */
#define TOKEN_ROOM 0.05

bool mlo_surroundings_init(struct surroundings *surroundings, struct preparation *preparation)
{
    const struct layout *layout = preparation->layout;
    const struct plan_numbers *set = &preparation->prepared->set;
    double lead = MAX(set->lead_in, set->lead_out);
    surroundings->preparation = preparation;
    surroundings->wanted = MAX(set->arc_leads != 0 ? lead / ARC_SHARE : lead, TOKEN_ROOM);

    struct box *boxes =
        mlo_take_raw(&preparation->arena, (size_t)layout->contour_count, sizeof *boxes);
    if (!boxes)
        return false;
    for (int contour = 0; contour < layout->contour_count; contour++)
        boxes[contour] = layout->contours[contour].meets || contour >= layout->cut_count
                             ? layout->contours[contour].box
                             : box_at(layout->box.low);
    return mlo_box_tree_build(&surroundings->outlines, &preparation->arena, boxes,
                              layout->contour_count);
}

static double clear_radius(struct surroundings *surroundings, const struct track *track,
                           struct point base, struct point normal)
{
    const struct layout *layout = surroundings->preparation->layout;
    double radius = surroundings->wanted + track->offset;
    struct point centre = point_step(base, normal, radius);
    struct segment at = segment_line(centre, centre);
    struct box_search search = mlo_box_search_near(&layout->tree, &at, radius);
    for (int near; radius > track->offset && (near = mlo_box_next(&search)) >= 0;) {
        const struct segment *segment = &layout->segments[near];
        if (watch_cancelled(&surroundings->preparation->watch, 1))
            return 0;
        if (layout->contours[layout->owners[near]].role == MEGALO_ROLE_MARK ||
            !segment_may_reach(segment, at.start, radius))
            continue;
        radius = mlo_shrink_disc(segment, base, normal, radius, OFFSET_SLACK + JOINT_SLACK);
        at.start = at.end = point_step(base, normal, radius);
        search.box = box_grow(box_at(at.start), radius);
        search.reach = radius;
    }
    return radius;
}

/* A clear disc lies wholly on one side of each contour. This asks whether that is the right one,
 * which it need not be at a cusp, or where parts touch, overlap or hang over the edge of the stock.
 */
static bool is_scrap(struct surroundings *surroundings, const struct track *track, struct point p)
{
    const struct layout *layout = surroundings->preparation->layout;
    const struct prepared_plan *prepared = surroundings->preparation->prepared;
    const struct contour *own = &layout->contours[track->contour];
    if (mlo_contour_contains(layout, track->contour, p) != (own->role == MEGALO_ROLE_HOLE))
        return false;
    if (own->meets && own->role == MEGALO_ROLE_PART && own->parent >= 0 &&
        !mlo_contour_contains(layout, own->parent, p))
        return false;

    bool on_stock = false;
    struct box_search search = mlo_box_search(&surroundings->outlines, box_at(p));
    for (int other; (other = mlo_box_next(&search)) >= 0;) {
        megalo_role role = layout->contours[other].role;
        if (watch_cancelled(&surroundings->preparation->watch, 1))
            return false;
        if (role == MEGALO_ROLE_STOCK)
            on_stock = on_stock || mlo_contour_contains(layout, other, p);
        else if (role == MEGALO_ROLE_PART && other != track->contour &&
                 prepared->geometry.last_track[other] >= 0 &&
                 !track_is_below(
                     track, &prepared->geometry.tracks[prepared->geometry.last_track[other]]) &&
                 mlo_contour_contains(layout, other, p))
            return false;
    }
    if (on_stock)
        return true;
    /* What lies far from any stock has been reported, and is planned as if there were none. */
    for (int stock = layout->cut_count; stock < layout->contour_count; stock++)
        if (box_meets(layout->contours[stock].box, own->box))
            return false;
    return true;
}

static struct point place_of(const struct prepared_plan *prepared, const struct spot *spot)
{
    const struct segment *path = track_path(prepared, &prepared->geometry.tracks[spot->track]);
    return mlo_segment_at(&path[spot->segment], spot->place);
}

double mlo_room_at(struct surroundings *surroundings, const struct spot *spot)
{
    const struct prepared_plan *prepared = surroundings->preparation->prepared;
    const struct track *track = &prepared->geometry.tracks[spot->track];
    struct point base = point_step(place_of(prepared, spot), spot->normal, -track->offset);
    double radius = clear_radius(surroundings, track, base, spot->normal);
    if (radius - track->offset < LEAST_ROOM ||
        !is_scrap(surroundings, track, point_step(base, spot->normal, radius)))
        return 0;
    double room = radius < surroundings->wanted + track->offset ? radius - track->offset
                                                                : surroundings->wanted;
    room =
        MIN(room, mlo_room_to_origin(&prepared->machine, place_of(prepared, spot), spot->normal));
    return room < LEAST_ROOM ? 0 : room;
}

static struct leads leads_of_size(const struct prepared_plan *prepared, const struct spot *spot,
                                  double in, double out)
{
    const struct track *track = &prepared->geometry.tracks[spot->track];
    struct point at = place_of(prepared, spot), normal = spot->normal;
    if (prepared->set.arc_leads != 0) {
        double quarter = track->side * PI / 2;
        struct segment backwards = mlo_segment_arc(point_step(at, normal, in), at, -quarter);
        return (struct leads){segment_reversed(&backwards),
                              mlo_segment_arc(point_step(at, normal, out), at, quarter)};
    }
    /* The lead-out slants forwards, so as not to run back up the kerf of the lead-in. */
    struct point slant = point_rotate(normal, -track->side * PI / 4);
    return (struct leads){segment_line(point_step(at, normal, in), at),
                          segment_line(at, point_step(at, slant, out))};
}

static bool is_near_another_part(struct surroundings *surroundings, int own, struct point p,
                                 double reach)
{
    const struct layout *layout = surroundings->preparation->layout;
    struct segment at = segment_line(p, p);
    struct box_search search = mlo_box_search_near(&layout->tree, &at, reach);
    for (int near; (near = mlo_box_next(&search)) >= 0 &&
                   !watch_cancelled(&surroundings->preparation->watch, 1);) {
        const struct contour *other = &layout->contours[layout->owners[near]];
        if (layout->owners[near] != own && other->role == MEGALO_ROLE_PART &&
            other->parent == layout->contours[own].parent &&
            mlo_segment_distance(&layout->segments[near], p) < reach)
            return true;
    }
    return false;
}

/* A lead that ends in a neighbour's kerf cuts the web between them, and a ring of such cuts would
 * free what lies within. Where the two kerfs meet anyway, there is no web to keep. */
static bool cuts_a_web(struct surroundings *surroundings, const struct spot *spot, struct point end)
{
    const struct prepared_plan *prepared = surroundings->preparation->prepared;
    const struct track *track = &prepared->geometry.tracks[spot->track];
    double reach = 3 * track->offset + LEAST_ROOM;
    return track->is_rim && is_near_another_part(surroundings, track->contour, end, reach) &&
           !is_near_another_part(surroundings, track->contour, place_of(prepared, spot), reach);
}

struct leads mlo_leads(struct surroundings *surroundings, const struct spot *spot)
{
    enum { STEPS = 8 }; /* In which a lead shrinks to nothing. */
    const struct prepared_plan *prepared = surroundings->preparation->prepared;
    double room = prepared->set.arc_leads != 0 ? ARC_SHARE * spot->room : spot->room;
    double in = MIN(prepared->set.lead_in, room), out = MIN(prepared->set.lead_out, room);
    for (int in_steps = STEPS, out_steps = STEPS;;) {
        struct leads leads =
            leads_of_size(prepared, spot, in * in_steps / STEPS, out * out_steps / STEPS);
        if (in_steps > 0 && cuts_a_web(surroundings, spot, leads.in.start))
            in_steps--;
        else if (out_steps > 0 && cuts_a_web(surroundings, spot, leads.out.end))
            out_steps--;
        else
            return leads;
    }
}

struct segment mlo_end_lead(struct surroundings *surroundings, int index, double position,
                            bool is_start)
{
    const struct prepared_plan *prepared = surroundings->preparation->prepared;
    const struct track *track = &prepared->geometry.tracks[index];
    double number = is_start ? floor(position) : ceil(position) - 1;
    struct spot spot = {
        index, ((int)number + track->count) % track->count, position - number, {0, 0}, 0};
    struct point at = place_of(prepared, &spot);
    struct point square =
        track_normal(track, &track_path(prepared, track)[spot.segment], spot.place);
    /* Over the stretch that this pass cuts, and so away from a tab, or out of an inner corner. */
    struct point slant = point_rotate(square, (is_start ? -1 : 1) * track->side * PI / 4);
    double wanted = is_start ? prepared->set.lead_in : prepared->set.lead_out, room[2] = {0, 0};
    for (int i = 0; i < 2 && room[0] < wanted; i++) {
        spot.normal = i == 0 ? square : slant;
        room[i] = mlo_room_at(surroundings, &spot);
    }
    /* Less than half a kerf is only the room in which kerfs cross. */
    if (MAX(room[0], room[1]) < MIN(track->offset, wanted))
        wanted = 0;
    struct point way = is_start && room[0] >= room[1] ? square : slant;
    struct point far = point_step(at, way, MIN(wanted, MAX(room[0], room[1])));
    return is_start ? segment_line(far, at) : segment_line(at, far);
}
