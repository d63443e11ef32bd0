/* Warns of contours that cross, share an edge, hug each other, tangle or leave the stock. */
#include "sheet/clean/clean.h"

#include "base/sort.h"

/* Where a segment of the contour `probe` meets the contour `other`. */
struct contact {
    int probe, other, segment;
    double place;
    double shared; /* The length for which they run together; 0 if they meet at a point. */
};

struct inspection {
    struct cleaning *cleaning;
    struct layout *layout;
    double *passed; /* For each segment, the length of its contour before it. */
    bool *off_stock;
    struct contact *contacts;
    size_t count, capacity;
};

/* A part with a wall thinner than this, in mm, is more likely one line drawn as two. */
#define THINNEST_WALL 0.5

static double along_contour(const struct inspection *inspection, int segment, double place)
{
    return inspection->passed[segment] +
           place * segment_length(&inspection->layout->segments[segment]);
}

/* Two segments in a row that turn less than half a turn in all cannot come back on each other. */
static bool leads_away(const struct segment *first, const struct segment *second)
{
    double turn = point_turn(mlo_segment_tangent(first, 1), mlo_segment_tangent(second, 0));
    return fabs(first->sweep) + fabs(turn) + fabs(second->sweep) < 0.95 * PI;
}

static void inspect_own(struct inspection *inspection, int first, int second)
{
    const struct segment *a = &inspection->layout->segments[first];
    const struct segment *b = &inspection->layout->segments[second];
    struct contour *contour = &inspection->layout->contours[inspection->layout->owners[first]];
    double tolerance = inspection->cleaning->tolerance;
    if (contour->tangled || (second == first + 1 && leads_away(a, b)))
        return;
    struct meeting meetings[3];
    int count = mlo_segment_meet(a, b, meetings);
    struct stretch stretch;
    if (mlo_runs_along(a, b, tolerance / 10, &stretch)) {
        double place = (stretch.from + stretch.to) / 2;
        struct point at = mlo_segment_at(a, place);
        meetings[count++] = (struct meeting){at, place, mlo_segment_nearest(b, at)};
    }
    for (int i = 0; i < count && !contour->tangled; i++) {
        double apart = along_contour(inspection, second, meetings[i].second) -
                       along_contour(inspection, first, meetings[i].first);
        if (contour->closed)
            apart = fmin(apart, contour->length - apart);
        contour->tangled = apart > SHORTEST_SHARED * tolerance;
        /* A tiny loop is where two sides overshoot their corner, and the tool path leaves it out.
         */
        if (contour->tangled && contour->closed && apart > longest_tail(contour->length))
            mlo_warn_damage(inspection->cleaning->warnings, "crossing", meetings[i].at,
                            "a contour crosses or touches itself at @");
        else if (contour->tangled)
            mlo_warn(inspection->cleaning->warnings, "crossing", meetings[i].at,
                     "a contour crosses or touches itself at @");
    }
}

static bool add_contact(struct inspection *inspection, struct contact contact)
{
    inspection->layout->contours[contact.probe].meets = true;
    inspection->layout->contours[contact.other].meets = true;
    if (!spend(inspection->cleaning, WORK_STORE / 4))
        return true;
    if (!mlo_grow(inspection->cleaning->memory, (void *)&inspection->contacts,
                  &inspection->capacity, inspection->count + 1, sizeof contact))
        return false;
    inspection->contacts[inspection->count++] = contact;
    return true;
}

/* Of two contours, points of one are tried against the other, which should have an inside. */
static bool makes_better_probe(const struct contour *first, const struct contour *second)
{
    if (first->role == MEGALO_ROLE_STOCK || second->role == MEGALO_ROLE_STOCK)
        return second->role == MEGALO_ROLE_STOCK;
    return first->closed != second->closed ? second->closed : first->count <= second->count;
}

static bool inspect_others(struct inspection *inspection, int first, int second)
{
    const struct layout *layout = inspection->layout;
    bool in_order = makes_better_probe(&layout->contours[layout->owners[first]],
                                       &layout->contours[layout->owners[second]]);
    int probe = in_order ? first : second;
    int other = in_order ? second : first;
    const struct segment *segment = &layout->segments[probe];
    struct contact contact = {layout->owners[probe], layout->owners[other], probe, 0, 0};
    struct meeting meetings[2];
    int count = mlo_segment_meet(segment, &layout->segments[other], meetings);
    for (int i = 0; i < count; i++) {
        contact.place = meetings[i].first;
        if (!add_contact(inspection, contact))
            return false;
    }
    /* An open path may stop just short. */
    for (int end = 0; end < 2 && count == 0 && !layout->contours[contact.probe].closed; end++) {
        contact.place = end;
        if (mlo_segment_distance(&layout->segments[other], mlo_segment_at(segment, end)) <=
                layout->tolerance &&
            !add_contact(inspection, contact))
            return false;
    }
    struct stretch stretch;
    if (!mlo_runs_along(segment, &layout->segments[other], layout->tolerance, &stretch))
        return true;
    contact.place = (stretch.from + stretch.to) / 2;
    contact.shared = (stretch.to - stretch.from) * segment_length(segment);
    return add_contact(inspection, contact);
}

static bool find_contacts(struct inspection *inspection)
{
    const struct layout *layout = inspection->layout;
    for (int first = 0; first < layout->segment_count; first++) {
        const struct segment *segment = &layout->segments[first];
        megalo_role role = layout->contours[layout->owners[first]].role;
        /* Stock outlines come last, so by then they have met all that is cut. */
        if (role == MEGALO_ROLE_MARK || role == MEGALO_ROLE_STOCK)
            continue;
        struct box_search search = mlo_box_search_near(&layout->tree, segment, layout->tolerance);
        for (int second; (second = mlo_box_next(&search)) >= 0;) {
            bool near = second > first &&
                        !mlo_plainly_apart(segment, &layout->segments[second], layout->tolerance) &&
                        layout->contours[layout->owners[second]].role != MEGALO_ROLE_MARK;
            if (!spend(inspection->cleaning, near ? 2 * WORK_MEASURE : WORK_GLANCE))
                return true;
            if (near && layout->owners[first] == layout->owners[second])
                inspect_own(inspection, first, second);
            else if (near && !inspect_others(inspection, first, second))
                return false;
        }
    }
    return true;
}

static int compare_contacts(const void *first, const void *second)
{
    const struct contact *a = first;
    const struct contact *b = second;
    if (a->probe != b->probe)
        return a->probe - b->probe;
    if (a->other != b->other)
        return a->other - b->other;
    if (a->segment != b->segment)
        return a->segment - b->segment;
    return (a->place > b->place) - (a->place < b->place);
}

static struct point contact_point(const struct layout *layout, const struct contact *contact)
{
    return mlo_segment_at(&layout->segments[contact->segment], contact->place);
}

/* The contact at which the probe passes from clearly inside the other to clearly outside, or the
 * reverse; NULL if it only touches. It is tried between each contact and the next. */
static const struct contact *find_passage(struct inspection *inspection,
                                          const struct contact *contacts, size_t count)
{
    const struct layout *layout = inspection->layout;
    const struct contour *probe = &layout->contours[contacts->probe];
    int side = 0;
    size_t next = 0;
    double from = 0;
    for (int s = probe->first; s < probe->first + probe->count;) {
        bool meets = next < count && contacts[next].segment == s;
        double to = meets ? contacts[next].place : 1;
        struct point p = mlo_segment_at(&layout->segments[s], (from + to) / 2);
        int here = mlo_side_of(inspection->cleaning, layout, contacts->other, p);
        if (here * side < 0)
            return &contacts[next > 0 ? next - 1 : 0];
        if (!spend(inspection->cleaning, 0))
            break;
        side = here != 0 ? here : side;
        from = meets ? to : 0;
        next += meets;
        s += !meets;
    }
    return NULL;
}

static bool is_an_end(const struct layout *layout, int contour, struct point p)
{
    const struct segment *path = contour_path(layout, contour);
    return fmin(point_distance(p, path->start),
                point_distance(p, path[layout->contours[contour].count - 1].end)) <=
           2 * layout->tolerance;
}

static const struct contact *find_open_crossing(const struct layout *layout,
                                                const struct contact *contacts, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct point at = contact_point(layout, &contacts[i]);
        if (!is_an_end(layout, contacts->probe, at) && !is_an_end(layout, contacts->other, at))
            return &contacts[i];
    }
    return NULL;
}

static void report_shared(struct inspection *inspection, const struct contact *contacts,
                          size_t count)
{
    const struct layout *layout = inspection->layout;
    const struct contact *longest = contacts;
    double shared = 0;
    for (size_t i = 0; i < count; i++) {
        shared += contacts[i].shared;
        longest = contacts[i].shared > longest->shared ? &contacts[i] : longest;
    }
    if (shared <= SHORTEST_SHARED * layout->tolerance)
        return;
    mlo_warn(inspection->cleaning->warnings, "shared-edge", contact_point(layout, longest),
             "two contours share %s mm of edge through @", mlo_millimetres(shared).text);
}

static void report_pair(struct inspection *inspection, const struct contact *contacts, size_t count)
{
    const struct layout *layout = inspection->layout;
    const struct contour *other = &layout->contours[contacts->other];
    struct warnings *warnings = inspection->cleaning->warnings;
    const struct contact *passage = other->closed ? find_passage(inspection, contacts, count)
                                                  : find_open_crossing(layout, contacts, count);
    if (other->role == MEGALO_ROLE_STOCK) {
        /* A margin, which lies on other stock, may be crossed. */
        if (passage && other->stock < 0 && !inspection->off_stock[contacts->probe]) {
            inspection->off_stock[contacts->probe] = true;
            mlo_warn(warnings, "off-stock", contact_point(layout, passage),
                     "a contour runs off the stock at @");
        }
        return;
    }
    struct point first = contact_point(layout, contacts);
    if (passage && other->closed)
        mlo_warn_damage(warnings, "crossing", contact_point(layout, passage),
                        "two contours cross at @");
    else if (passage)
        mlo_warn(warnings, "crossing", contact_point(layout, passage), "two open paths cross at @");
    else if (other->closed && !layout->contours[contacts->probe].closed)
        mlo_warn(warnings, "branch", first, "an open path meets a closed contour at @");
    report_shared(inspection, contacts, count);
}

static void report_pairs(struct inspection *inspection)
{
    const struct contact *contacts = inspection->contacts;
    if (inspection->count > 0)
        mlo_sort(inspection->contacts, inspection->count, sizeof *contacts, compare_contacts);
    for (size_t first = 0, end = 0; first < inspection->count; first = end) {
        while (end < inspection->count && contacts[end].probe == contacts[first].probe &&
               contacts[end].other == contacts[first].other)
            end++;
        report_pair(inspection, contacts + first, end - first);
    }
}

static void report_strays(const struct inspection *inspection)
{
    const struct layout *layout = inspection->layout;
    for (int i = 0; layout->contour_count > layout->cut_count && i < layout->cut_count; i++)
        if (layout->contours[i].stock < 0 && layout->contours[i].parent < 0 &&
            !inspection->off_stock[i])
            mlo_warn(inspection->cleaning->warnings, "off-stock", contour_path(layout, i)->start,
                     "the contour through @ is not on the stock");
}

/* Both sides of a stroke, or both faces of a sloping edge, make a sliver with the part as its hole.
 */
static void report_slivers(const struct inspection *inspection)
{
    const struct layout *layout = inspection->layout;
    for (int i = 0; i < layout->cut_count; i++) {
        const struct contour *hole = &layout->contours[i];
        if (hole->role != MEGALO_ROLE_HOLE || !layout->contours[hole->parent].closed)
            continue;
        const struct contour *part = &layout->contours[hole->parent];
        double wall = 2 * (part->area - hole->area) / (part->length + hole->length);
        if (wall < THINNEST_WALL && hole->area > part->area / 2)
            mlo_warn(inspection->cleaning->warnings, "assumed", contour_path(layout, i)->start,
                     "the contour through @ is taken for a hole, though it leaves a wall of only "
                     "%s mm; if the outline is drawn double, remove one",
                     mlo_millimetres(wall).text);
    }
}

bool mlo_report_contacts(struct cleaning *cleaning, struct layout *layout)
{
    struct inspection inspection = {.cleaning = cleaning, .layout = layout};
    inspection.passed = mlo_take(&cleaning->scratch, (size_t)layout->segment_count, sizeof(double));
    inspection.off_stock = mlo_take(&cleaning->scratch, (size_t)layout->cut_count, sizeof(bool));
    if (cleaning->scratch.failed)
        return false;
    for (int s = 1; s < layout->segment_count; s++)
        if (layout->owners[s] == layout->owners[s - 1])
            inspection.passed[s] = along_contour(&inspection, s - 1, 1);
    bool worked = find_contacts(&inspection);
    for (int i = 0; cleaning->work_left < 0 && i < layout->contour_count; i++)
        layout->contours[i].meets = true;
    if (worked) {
        report_pairs(&inspection);
        report_strays(&inspection);
        report_slivers(&inspection);
    }
    mlo_free(cleaning->memory, inspection.contacts);
    return worked;
}
