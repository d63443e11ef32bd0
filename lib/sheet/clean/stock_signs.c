/* A sign with letters cut out of it looks like a sheet with parts on it: the middle of an O is to
 * the O as a hole is to its part. It differs in how it is laid out. */
#include "sheet/clean/survey.h"

/* Each is a share of the plate's side, or of a letter's height. */
#define NEAR_AN_EDGE 0.25 /* Where mounting holes are. */
#define LEAST_MARGIN 0.04 /* Nests come nearer to the edge than text does. */
#define ROUGHLY_CENTRED 0.15
#define CENTRED 0.02
#define ON_THE_LINE 0.05 /* Round letters dip below the line that the others stand on. */
#define WIDEST_LETTER 1.6
#define MOST_INK 0.5 /* Of the plate's area. Nests are denser. */

/* In mm: for a screw of 12. */
#define WIDEST_MOUNTING_HOLE 14.0
/* A round hole this small for its part is drilled, and is not the inside of a letter. */
#define DRILLED_SHARE 0.1

/* Beyond this it is a nest, and pairs of contours are compared. B and 8 have two holes. */
enum { MOST_LETTERS = 400, MOST_HOLES_IN_A_LETTER = 2 };

struct plate {
    const struct stock_survey *survey;
    struct box box;
    struct point size;
    int letters[MOST_LETTERS], letter_count;
    int holes[MOST_LETTERS], hole_count;
};

static const struct contour *contour_at(const struct plate *plate, int number)
{
    return &plate->survey->layout->contours[number];
}

static double least_margin(struct box outer, struct box inner)
{
    return fmin(fmin(inner.low.x - outer.low.x, outer.high.x - inner.high.x),
                fmin(inner.low.y - outer.low.y, outer.high.y - inner.high.y));
}

static bool is_mounting_hole(const struct plate *plate, int number)
{
    const struct contour *hole = contour_at(plate, number);
    return is_round(hole) && plate->survey->holdings[number].count == 0 &&
           contour_extent(hole).x <= WIDEST_MOUNTING_HOLE &&
           least_margin(plate->box, hole->box) <= NEAR_AN_EDGE * fmin(plate->size.x, plate->size.y);
}

/* Sorts what the plate holds into mounting holes and letters. False if something is neither. */
static bool sort_contents(struct plate *plate, int number)
{
    const struct holdings *holdings = plate->survey->holdings;
    for (int i = holdings[number].last; i >= 0; i = holdings[i].sibling) {
        const struct holdings *held = &holdings[i];
        bool drilled = held->round > 0 && held->area < DRILLED_SHARE * contour_at(plate, i)->area;
        if (held->count > MOST_HOLES_IN_A_LETTER || held->holed > 0 || drilled)
            return false;
        if (is_mounting_hole(plate, i))
            plate->holes[plate->hole_count++] = i;
        else
            plate->letters[plate->letter_count++] = i;
    }
    return true;
}

/* Whether there are some, and each has its mirror image across the plate. */
static bool has_mounting_holes(const struct plate *plate)
{
    struct point middle = box_centre(plate->box);
    for (int i = 0; i < plate->hole_count; i++) {
        struct point a = point_sub(box_centre(contour_at(plate, plate->holes[i])->box), middle);
        double slack = contour_extent(contour_at(plate, plate->holes[i])).x / 2;
        bool mirrored = false;
        for (int j = 0; j < plate->hole_count; j++) {
            struct point b = point_sub(box_centre(contour_at(plate, plate->holes[j])->box), middle);
            mirrored |= point_distance(b, (struct point){-a.x, a.y}) <= slack ||
                        point_distance(b, (struct point){a.x, -a.y}) <= slack;
        }
        if (!mirrored)
            return false;
    }
    return plate->hole_count > 0;
}

/* With `across`, the text runs up the plate. */
static struct box box_of_letter(const struct plate *plate, int letter, bool across)
{
    struct box box = contour_at(plate, plate->letters[letter])->box;
    return across ? (struct box){{box.low.y, box.low.x}, {box.high.y, box.high.x}} : box;
}

/* Whether a letter stands on one line with a near neighbour, or hangs from one as p does. */
static bool is_in_a_word(const struct plate *plate, int letter, bool across)
{
    struct box a = box_of_letter(plate, letter, across);
    double height = a.high.y - a.low.y;
    for (int other = 0; other < plate->letter_count; other++) {
        struct box b = box_of_letter(plate, other, across);
        double ratio = (b.high.y - b.low.y) / height;
        if (other != letter && ratio >= 0.5 && ratio <= 2 &&
            fmin(fabs(a.low.y - b.low.y), fabs(a.high.y - b.high.y)) <= ON_THE_LINE * height &&
            fmax(a.low.x - b.high.x, b.low.x - a.high.x) <= height)
            return a.high.x - a.low.x <= WIDEST_LETTER * height;
    }
    return false;
}

/* Three in four leaves room for dots, dashes and an emblem. Copies of one part are no text. */
static bool reads_as_text(const struct plate *plate, bool across)
{
    int in_words = 0;
    bool varied = false;
    double first = contour_at(plate, plate->letters[0])->area;
    for (int i = 0; i < plate->letter_count; i++) {
        in_words += is_in_a_word(plate, i, across);
        varied |= fabs(contour_at(plate, plate->letters[i])->area - first) > CENTRED * first;
    }
    return varied && 4 * in_words >= 3 * plate->letter_count;
}

static bool is_set_like_text(const struct plate *plate)
{
    struct box all = box_empty();
    double ink = 0;
    for (int i = 0; i < plate->letter_count; i++) {
        all = box_union(all, contour_at(plate, plate->letters[i])->box);
        ink += contour_at(plate, plate->letters[i])->area;
    }
    struct point off = point_sub(box_centre(all), box_centre(plate->box));
    double off_x = fabs(off.x) / plate->size.x;
    double off_y = fabs(off.y) / plate->size.y;
    return ink <= MOST_INK * plate->size.x * plate->size.y &&
           least_margin(plate->box, all) >= LEAST_MARGIN * fmin(plate->size.x, plate->size.y) &&
           (fmax(off_x, off_y) <= ROUGHLY_CENTRED || fmin(off_x, off_y) <= CENTRED);
}

enum likeness mlo_like_a_sign(const struct stock_survey *survey, int outline)
{
    if (survey->holdings[outline].count == 0 || survey->holdings[outline].count > MOST_LETTERS)
        return UNLIKE;
    const struct contour *contour = &survey->layout->contours[outline];
    struct plate plate = {.survey = survey, .box = contour->box, .size = contour_extent(contour)};
    if (!sort_contents(&plate, outline) || plate.letter_count == 0)
        return UNLIKE;
    bool text = reads_as_text(&plate, false) || reads_as_text(&plate, true);
    if (has_mounting_holes(&plate))
        return text ? SURELY : LIKE;
    return text && is_set_like_text(&plate) ? LIKE : UNLIKE;
}
