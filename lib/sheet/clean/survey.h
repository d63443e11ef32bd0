/* The shapes of outlines and of what they hold, as evidence of which are the stock. */
#ifndef MLO_SHEET_CLEAN_SURVEY_H
#define MLO_SHEET_CLEAN_SURVEY_H

#include "sheet/clean/clean.h"

/* What a closed contour holds directly, counting closed contours only. */
struct holdings {
    int count;
    int last;
    int sibling;       /* The one that its parent holds before this contour, or -1. */
    int round;         /* Those that are circles. */
    int holed;         /* Those that hold something themselves. */
    int holed_round;   /* Those that are both. */
    int lightly_holed; /* Those whose holes take up less than a third of them. */
    double area;
    struct box box;
};

struct stock_survey {
    struct cleaning *cleaning;
    struct layout *layout;
    struct holdings *holdings;
    bool *chosen;
    int *root; /* For each contour, the outermost one around it, or itself. */
};

static inline struct point contour_extent(const struct contour *contour)
{
    return point_sub(contour->box.high, contour->box.low);
}

/* A circle, or a polygon of some twenty sides or more. */
static inline bool is_round(const struct contour *contour)
{
    return 4 * PI * contour->area > 0.99 * contour->length * contour->length;
}

static inline bool is_outline(const struct contour *contour)
{
    return contour->closed && contour->role != MEGALO_ROLE_MARK;
}

/* In scratch memory, with nothing chosen. Returns false if that runs out. */
bool mlo_survey(struct stock_survey *survey, struct cleaning *cleaning, struct layout *layout);

/* Upright ones only. */
bool mlo_is_rectangle(const struct stock_survey *survey, const struct contour *contour);

/* Either way round. */
bool mlo_is_same_size(const struct contour *first, const struct contour *second);

/* The rectangle just inside a sheet that marks how near the edge parts may lie; else -1. */
int mlo_margin_of(const struct stock_survey *survey, int sheet);

/* Whether what an outline holds is more like parts with holes than like holes with parts. */
bool mlo_holds_parts(const struct stock_survey *survey, int sheet, bool own_layer);

/* Whether an outline with only plain shapes in it could be a sheet with parts on it. */
bool mlo_holds_plain_parts(const struct stock_survey *survey, int sheet);

/* stock_signs.c: how much an outline looks like a sign with letters cut out of it. */
enum likeness { UNLIKE, LIKE, SURELY };
enum likeness mlo_like_a_sign(const struct stock_survey *survey, int outline);

/* Whether no part or hole is on the layer of any outermost rectangle. */
bool mlo_rectangles_have_own_layer(const struct stock_survey *survey);

#endif
