/* The picture of a plan, as its two halves share it. */
#ifndef MLO_FORMATS_SVG_H
#define MLO_FORMATS_SVG_H

#include "formats/output/plan_output.h"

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

#endif
