/* The picture of a plan, as its files share it. */
#ifndef MLO_FORMATS_SVG_H
#define MLO_FORMATS_SVG_H

#include "formats/output/plan_output.h"

/* The colours can be told apart with any common colour blindness. */
#define STOCK_STYLE "fill=\"#f1f0ec\" stroke=\"#a8a59c\""
#define PART_STYLE "fill=\"#cfdce8\""
#define HOLE_STYLE "fill=\"#ffffff\""
#define CUT_STYLE "fill=\"none\" stroke=\"#34495e\""
#define MARK_STYLE "fill=\"none\" stroke=\"#009e73\""
#define LEAD_STYLE "fill=\"none\" stroke=\"#d55e00\""
#define PIERCE_STYLE "fill=\"#d55e00\""
#define TRAVEL_STYLE "fill=\"none\" stroke=\"#0072b2\""
#define START_STYLE "fill=\"#0072b2\""
#define BREACH_STYLE "fill=\"#e6007e\" fill-opacity=\"0.2\" stroke=\"#e6007e\""
#define TAB_STYLE "fill=\"#222\" stroke=\"#fff\""
#define LIFT_STYLE "fill=\"none\" stroke=\"#e69f00\""
#define ZONE_STYLE "fill=\"none\" stroke=\"#f0e442\" stroke-opacity=\"0.8\" stroke-linecap=\"butt\""
#define DAMAGE_STYLE "fill=\"#fff\" fill-opacity=\"0.6\" stroke=\"#c00000\""

/* Goes on a path from the centre of the sign. */
#define DAMAGE_SIGN "m-9 0a9 9 0 0 0 18 0a9 9 0 0 0 -18 0m5 -4l8 8m0 -8l-8 8"

enum { WIDTH = 1200, TALLEST = 1200, MARGIN = 24, LEGEND_HEIGHT = 84 };

/* Sizes are in the picture's units, which are pixels at its natural size. */
struct picture {
    const megalo_plan *plan;
    struct buffer *out;
    double width, height; /* Of the drawing with its margins; the legend is below. */
    struct point corner;  /* The point of the sheet at the top left. */
    double scale;         /* To a mm. */
    double font;          /* Of the order numbers. Strokes and dots go with it. */
};

static inline struct point picture_place(const struct picture *picture, struct point p)
{
    return (struct point){(p.x - picture->corner.x) * picture->scale,
                          (picture->corner.y - p.y) * picture->scale};
}

static inline struct number_text picture_number(double value)
{
    return mlo_number_fixed(value, 2);
}

/* Writes each cut's number beside its pierce point, wherever that hides no other. */
void mlo_svg_order_numbers(const struct picture *picture);

/* Writes the key to the colours and the figures of the plan, below the drawing. */
void mlo_svg_legend(const struct picture *picture);

#endif
