#include "sheet/clean/survey.h"

/* Shares of an area. A margin of 20 mm leaves over 0.85 of a sheet of 600 mm. */
#define LEAST_WITHIN_MARGIN 0.85
/* Discs that are packed cover 0.78 of the box round them, and scattered holes a few hundredths. */
#define LEAST_PACKED 0.4
/* A little less, as it is of the whole sheet, with its margins. */
#define LEAST_FILLED 0.35
/* Of the box round it: what a circle covers, and a slot or a window more. */
#define LEAST_OF_ITS_BOX 0.78

/* Shares of a sheet's side. A nest starts this near a corner, and leaves this much more room at the
 * other end. */
#define NEAR_A_CORNER 0.1
#define LEAST_LOPSIDED 0.2

/* In mm. Smaller discs are seldom parts. */
#define SMALLEST_DISC 20.0
/* In mm. Sheets of one stock size differ only by how they were drawn. */
#define SAME_SIZE 0.5

static double box_area(struct box box)
{
    return (box.high.x - box.low.x) * (box.high.y - box.low.y);
}

bool mlo_is_rectangle(const struct stock_survey *survey, const struct contour *contour)
{
    struct point size = contour_extent(contour);
    double tolerance = survey->layout->tolerance;
    return is_outline(contour) &&
           box_area(contour->box) - contour->area <= tolerance * contour->length &&
           fabs(contour->length - 2 * (size.x + size.y)) <= 8 * tolerance;
}

static void count_holdings(struct stock_survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    int count = survey->layout->contour_count;
    for (int i = 0; i < count; i++) {
        if (!is_outline(&contours[i]) || contours[i].parent < 0)
            continue;
        struct holdings *held = &survey->holdings[contours[i].parent];
        survey->holdings[i].sibling = held->count > 0 ? held->last : -1;
        held->box = held->count++ ? box_union(held->box, contours[i].box) : contours[i].box;
        held->last = i;
        held->round += is_round(&contours[i]);
        held->area += contours[i].area;
    }
    for (int i = 0; i < count; i++) {
        if (survey->holdings[i].count == 0 || !contours[i].closed || contours[i].parent < 0)
            continue;
        struct holdings *held = &survey->holdings[contours[i].parent];
        held->holed++;
        held->holed_round += is_round(&contours[i]);
        held->lightly_holed += 3 * survey->holdings[i].area < contours[i].area;
    }
}

static void find_roots(struct stock_survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    int *root = survey->root;
    for (int i = 0; i < survey->layout->contour_count; i++)
        root[i] = contours[i].parent < 0 ? i : -1;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        int known = i;
        while (root[known] < 0)
            known = contours[known].parent;
        for (int up = i; up != known; up = contours[up].parent)
            root[up] = root[known];
    }
}

int mlo_margin_of(const struct stock_survey *survey, int sheet)
{
    const struct contour *outer = &survey->layout->contours[sheet];
    if (survey->holdings[sheet].count != 1)
        return -1;
    const struct contour *inner = &survey->layout->contours[survey->holdings[sheet].last];
    bool margin = inner->layer == outer->layer && mlo_is_rectangle(survey, outer) &&
                  mlo_is_rectangle(survey, inner) &&
                  inner->area >= LEAST_WITHIN_MARGIN * outer->area;
    return margin ? survey->holdings[sheet].last : -1;
}

static const struct holdings *held_on(const struct stock_survey *survey, int sheet)
{
    int margin = mlo_margin_of(survey, sheet);
    return &survey->holdings[margin >= 0 ? margin : sheet];
}

bool mlo_holds_parts(const struct stock_survey *survey, int sheet, bool own_layer)
{
    const struct holdings *held = held_on(survey, sheet);
    const struct contour *contours = survey->layout->contours;
    if (own_layer && held->count > 0 &&
        mlo_layers_suggest_parts(contours[sheet].layer, contours[held->last].layer))
        return true;
    if (held->holed == 0 || mlo_like_a_sign(survey, sheet) != UNLIKE)
        return false;
    /* Washers are packed together; counterbores are not. */
    if (held->holed_round == held->holed && held->round == held->count)
        return held->holed >= 2 && held->area >= LEAST_PACKED * box_area(held->box);
    if (own_layer)
        return true;
    return held->holed >= 2 || (held->lightly_holed == 1 && held->count - held->round >= 2);
}

/* Round, or a rectangle with or without rounded corners or ends. */
static bool is_like_a_hole(const struct contour *contour)
{
    return is_round(contour) || contour->area >= LEAST_OF_ITS_BOX * box_area(contour->box);
}

/* Holes are few or small, plain in shape, and spread over their plate. Parts fill their sheet, or
 * have shapes of their own, or are packed into one corner to save the rest. */
bool mlo_holds_plain_parts(const struct stock_survey *survey, int sheet)
{
    const struct contour *contours = survey->layout->contours;
    const struct holdings *held = &survey->holdings[sheet];
    if (held->count == 0)
        return false;
    int shaped = 0;
    for (int i = held->last; i >= 0; i = survey->holdings[i].sibling)
        shaped += !is_like_a_hole(&contours[i]);
    struct point size = contour_extent(&contours[sheet]);
    struct point before = point_sub(held->box.low, contours[sheet].box.low);
    struct point after = point_sub(contours[sheet].box.high, held->box.high);
    bool cornered = fmax(fmin(before.x, after.x), fmin(before.y, after.y)) <=
                        NEAR_A_CORNER * fmin(size.x, size.y) &&
                    fmax(fabs(before.x - after.x) / size.x, fabs(before.y - after.y) / size.y) >=
                        LEAST_LOPSIDED;
    bool packed = held->count >= 2 && held->area >= LEAST_PACKED * box_area(held->box);
    bool drilled = held->round == held->count &&
                   held->area / held->count < PI / 4 * SMALLEST_DISC * SMALLEST_DISC;
    return !drilled && (shaped >= 2 || (cornered && (packed || held->count == 1)) ||
                        (held->count >= 2 && held->area >= LEAST_FILLED * contours[sheet].area));
}

bool mlo_is_same_size(const struct contour *first, const struct contour *second)
{
    struct point a = contour_extent(first);
    struct point b = contour_extent(second);
    return fmin(point_distance(a, b), point_distance(a, (struct point){b.y, b.x})) <= SAME_SIZE;
}

static bool is_sheet_or_margin(const struct stock_survey *survey, int contour)
{
    int parent = survey->layout->contours[contour].parent;
    return parent < 0 ||
           (survey->root[parent] == parent && mlo_margin_of(survey, parent) == contour);
}

bool mlo_rectangles_have_own_layer(const struct stock_survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    for (int i = 0; i < survey->layout->contour_count; i++)
        if (!is_sheet_or_margin(survey, i) && contours[i].layer == contours[survey->root[i]].layer)
            return false;
    return true;
}

bool mlo_survey(struct stock_survey *survey, struct cleaning *cleaning, struct layout *layout)
{
    size_t count = (size_t)layout->contour_count;
    *survey = (struct stock_survey){cleaning, layout, NULL, NULL, NULL};
    survey->holdings = mlo_take(&cleaning->scratch, count, sizeof *survey->holdings);
    survey->chosen = mlo_take(&cleaning->scratch, count, sizeof *survey->chosen);
    survey->root = mlo_take(&cleaning->scratch, count, sizeof *survey->root);
    if (cleaning->scratch.failed)
        return false;
    count_holdings(survey);
    find_roots(survey);
    return true;
}
