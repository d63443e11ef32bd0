/* Contours that look like countersinks, centre marks or dimension lines. */
#include "sheet/clean/doubts.h"

#include "sheet/clean/survey.h"
#include "sheet/tally.h"

#include <stdio.h>
#include <string.h>

/* Screw heads are up to 2.3 times as wide as their holes, and seats for washers 3 times. */
#define WIDEST_RING 3.2
/* In mm. Round a wider hole, a ring is more likely a flange or a disc that is wanted. */
#define WIDEST_SCREW_HOLE 40.0
/* The share of a length or a radius by which something may miss a centre. */
#define OFF_CENTRE 0.02
/* The share of a radius within which a line is in a hole, and does not just overshoot its edge. */
#define WELL_INSIDE 0.8

/* A dimension is drawn with lines, and with arrowheads of up to three sides. */
enum { MOST_SEGMENTS_OF_A_STROKE = 3 };

enum suspicion { NO_DOUBT, COUNTERSINK, CENTRE_MARK, STRAY_LINE };

struct doubts {
    struct cleaning *cleaning;
    struct layout *layout;
    enum suspicion *of; /* By contour. */
    int *children;      /* How many contours each holds directly, without marks and loose lines. */
};

static bool is_cut(const struct contour *contour)
{
    return contour->role == MEGALO_ROLE_PART || contour->role == MEGALO_ROLE_HOLE ||
           contour->role == MEGALO_ROLE_OPEN;
}

static bool is_circle(const struct contour *contour)
{
    return is_cut(contour) && contour->closed && is_round(contour);
}

/* A hole that has nothing in it but a plain disc at its centre. */
static bool is_in_ring(const struct doubts *doubts, int number)
{
    const struct contour *disc = &doubts->layout->contours[number];
    if (disc->role != MEGALO_ROLE_PART || disc->parent < 0 || !is_circle(disc) ||
        doubts->children[number] > 0)
        return false;
    const struct contour *ring = &doubts->layout->contours[disc->parent];
    double width = contour_extent(disc).x;
    return ring->role == MEGALO_ROLE_HOLE && is_circle(ring) &&
           doubts->children[disc->parent] == 1 && width <= WIDEST_SCREW_HOLE &&
           contour_extent(ring).x <= WIDEST_RING * width &&
           point_distance(box_centre(ring->box), box_centre(disc->box)) <= OFF_CENTRE * width;
}

static struct point chord_of(const struct layout *layout, int contour)
{
    const struct segment *path = contour_path(layout, contour);
    return point_sub(path[layout->contours[contour].count - 1].end, path->start);
}

static bool is_straight(const struct layout *layout, int number)
{
    const struct contour *contour = &layout->contours[number];
    return contour->role == MEGALO_ROLE_OPEN &&
           contour->length - point_norm(chord_of(layout, number)) <= layout->tolerance;
}

/* Whether a line points at the centre of a circle and runs from well inside it to outside. A slit
 * for a clamp only starts at the edge of its hole. */
static bool is_axis_of(const struct segment *line, const struct contour *circle)
{
    struct point centre = box_centre(circle->box);
    double radius = contour_extent(circle).x / 2;
    struct point along = point_unit(point_sub(line->end, line->start));
    double reach = fmax(point_distance(line->start, centre), point_distance(line->end, centre));
    return fabs(point_cross(along, point_sub(centre, line->start))) <= OFF_CENTRE * radius &&
           mlo_segment_distance(line, centre) <= WELL_INSIDE * radius && reach > radius;
}

/* Whether a straight line is an axis of a circle, or has its middle at the centre of one, or forms
 * a square cross with another line. */
static bool is_centre_mark(const struct doubts *doubts, const struct box_tree *tree, int number)
{
    const struct layout *layout = doubts->layout;
    const struct contour *contour = &layout->contours[number];
    struct point start = contour_path(layout, number)->start;
    struct segment line = segment_line(start, point_add(start, chord_of(layout, number)));
    struct point along = point_unit(chord_of(layout, number));
    double slack = OFF_CENTRE * contour->length;
    struct box_search search = mlo_box_search(tree, box_grow(contour->box, slack));
    for (int i; (i = mlo_box_next(&search)) >= 0 && spend(doubts->cleaning, WORK_MEASURE);) {
        const struct contour *other = &layout->contours[i];
        bool centred = point_distance(box_centre(other->box), box_centre(contour->box)) <= slack;
        if (is_circle(other)
                ? centred || is_axis_of(&line, other)
                : centred && is_straight(layout, i) &&
                      fabs(point_dot(along, point_unit(chord_of(layout, i)))) <= OFF_CENTRE)
            return true;
    }
    return false;
}

/* A few strokes in the scrap, which free nothing. */
static bool is_stray(const struct doubts *doubts, int number)
{
    const struct contour *contour = &doubts->layout->contours[number];
    return contour->role == MEGALO_ROLE_OPEN && contour->depth % 2 == 0 &&
           contour->count <= MOST_SEGMENTS_OF_A_STROKE;
}

static bool find_lines(struct doubts *doubts)
{
    const struct layout *layout = doubts->layout;
    bool parts = false;
    bool open = false;
    for (int i = 0; i < layout->contour_count; i++) {
        parts |= layout->contours[i].role == MEGALO_ROLE_PART;
        open |= layout->contours[i].role == MEGALO_ROLE_OPEN;
    }
    if (!parts || !open)
        return true;
    struct arena *scratch = &doubts->cleaning->scratch;
    struct box *boxes = mlo_take_raw(scratch, (size_t)layout->contour_count, sizeof *boxes);
    for (int i = 0; boxes && i < layout->contour_count; i++) {
        const struct contour *contour = &layout->contours[i];
        boxes[i] = is_circle(contour) ? contour->box : box_at(box_centre(contour->box));
    }
    struct box_tree tree;
    if (!boxes || !mlo_box_tree_build(&tree, scratch, boxes, layout->contour_count))
        return false;
    for (int i = 0; i < layout->contour_count; i++) {
        if (is_straight(layout, i) && is_centre_mark(doubts, &tree, i))
            doubts->of[i] = CENTRE_MARK;
        else if (is_stray(doubts, i))
            doubts->of[i] = STRAY_LINE;
    }
    return true;
}

/* A sheet has each name once, so names are compared by their addresses. */
static const char *name_of(const struct contour *contour, enum trait trait)
{
    return trait == TRAIT_LAYER    ? contour->layer
           : trait == TRAIT_COLOUR ? contour->colour
                                   : contour->linetype;
}

/* Whether the contours in doubt, and no others that are cut, are those with one name. */
static bool is_told_by(const struct doubts *doubts, int first, enum trait trait)
{
    const struct contour *contours = doubts->layout->contours;
    const char *name = name_of(&contours[first], trait);
    for (int i = 0; name && i < doubts->layout->contour_count; i++) {
        bool named = is_cut(&contours[i]) && name_of(&contours[i], trait) == name;
        if (named ? doubts->of[i] == NO_DOUBT : doubts->of[i] == doubts->of[first])
            return false;
    }
    return name && *name;
}

struct advice {
    char text[160];
};

static struct advice advice_on(const struct doubts *doubts, int first, const char *flag)
{
    struct advice advice;
    (void)snprintf(advice.text, sizeof advice.text, "--%s skip", flag);
    for (enum trait trait = 0; trait < TRAIT_COUNT; trait++) {
        if (!is_told_by(doubts, first, trait))
            continue;
        struct flag_value value = {.count = 0};
        mlo_flag_value_add(&value, trait, name_of(&doubts->layout->contours[first], trait));
        (void)snprintf(advice.text, sizeof advice.text, "--skip-%ss %s or --%s skip",
                       mlo_trait_word(trait), value.text, flag);
        break;
    }
    return advice;
}

static void warn(const struct doubts *doubts, enum suspicion doubt, int first, int count)
{
    struct warnings *warnings = doubts->cleaning->warnings;
    const struct contour *contour = &doubts->layout->contours[first];
    struct point at = box_centre(contour->box);
    if (doubt == COUNTERSINK)
        mlo_warn(warnings, "countersink", at,
                 "%d ring%s round a hole may be a countersink, the first at @, where cutting it "
                 "makes the hole %s mm wide; to leave %s out, give %s",
                 count, count == 1 ? "" : "s each", mlo_millimetres(contour_extent(contour).x).text,
                 count == 1 ? "it" : "them", advice_on(doubts, first, "countersinks").text);
    else
        mlo_warn(warnings, "loose-line", at,
                 "%d open line%s %s, the first at @; to leave %s out, give %s", count,
                 plural(count),
                 doubt == CENTRE_MARK ? "may belong to centre marks"
                                      : "outside the parts may belong to dimensions",
                 count == 1 ? "it" : "them", advice_on(doubts, first, "loose-lines").text);
}

static void handle(struct doubts *doubts, enum suspicion doubt, enum handling handling)
{
    struct contour *contours = doubts->layout->contours;
    int first = -1;
    int count = 0;
    for (int i = 0; i < doubts->layout->contour_count && handling != HANDLING_CUT; i++) {
        if (doubts->of[i] != doubt)
            continue;
        first = count++ ? first : i;
        if (handling != HANDLING_AUTO)
            contours[i].role = handling == HANDLING_MARK ? MEGALO_ROLE_MARK : MEGALO_ROLE_NONE;
    }
    if (count > 0 && handling == HANDLING_AUTO)
        warn(doubts, doubt, first, count);
    if (count > 0 && handling == HANDLING_SKIP)
        mlo_warn(doubts->cleaning->warnings, "skipped", box_centre(contours[first].box),
                 "left out %d %s%s, as asked; the first is at @", count,
                 doubt == COUNTERSINK   ? "countersink ring"
                 : doubt == CENTRE_MARK ? "centre line"
                                        : "loose line",
                 plural(count));
}

/* With its ring no longer cut, the disc is the hole. */
static void lift_out_of_rings(const struct doubts *doubts)
{
    struct contour *contours = doubts->layout->contours;
    for (int i = 0; i < doubts->layout->contour_count; i++) {
        int parent = contours[i].parent;
        if (parent < 0 || doubts->of[parent] == NO_DOUBT || is_cut(&contours[parent]))
            continue;
        contours[i].parent = contours[parent].parent;
        contours[i].depth--;
        if (contours[i].role == MEGALO_ROLE_PART)
            contours[i].role = MEGALO_ROLE_HOLE;
    }
    /* Only lines and marks can lie in such a disc. */
    for (int i = 0; i < doubts->layout->contour_count; i++)
        if (!is_outline(&contours[i]) && contours[i].parent >= 0)
            contours[i].depth = contours[contours[i].parent].depth + 1;
}

bool mlo_settle_doubts(struct cleaning *cleaning, struct layout *layout)
{
    size_t count = (size_t)layout->contour_count;
    struct doubts doubts = {cleaning, layout,
                            mlo_take(&cleaning->scratch, count, sizeof *doubts.of),
                            mlo_take(&cleaning->scratch, count, sizeof *doubts.children)};
    if (cleaning->scratch.failed)
        return false;
    const struct contour *contours = layout->contours;
    /* A drawing too dense to be searched in full is not refused for that. */
    int64_t work_left = cleaning->work_left;
    if (!find_lines(&doubts))
        return false;
    /* A countersunk hole often has a centre mark in it. */
    for (int i = 0; i < layout->contour_count; i++)
        if (is_cut(&contours[i]) && doubts.of[i] == NO_DOUBT && contours[i].parent >= 0)
            doubts.children[contours[i].parent]++;
    for (int i = 0; i < layout->contour_count; i++)
        if (is_in_ring(&doubts, i))
            doubts.of[contours[i].parent] = COUNTERSINK;
    handle(&doubts, COUNTERSINK, cleaning->settings->countersinks);
    handle(&doubts, CENTRE_MARK, cleaning->settings->loose_lines);
    handle(&doubts, STRAY_LINE, cleaning->settings->loose_lines);
    lift_out_of_rings(&doubts);
    bool worked = mlo_doubt_styles(cleaning, layout);
    cleaning->work_left = work_left;
    return worked && !cleaning->sheet->watch.cancelled;
}
