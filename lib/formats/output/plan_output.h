/* What a plan is written as. Each writer adds to a buffer, whose failure the caller tests. */
#ifndef MLO_FORMATS_PLAN_OUTPUT_H
#define MLO_FORMATS_PLAN_OUTPUT_H

#include "sheet/plan/plan.h"

void mlo_gcode_write(const megalo_plan *plan, struct buffer *out);
void mlo_svg_write(const megalo_plan *plan, struct buffer *out);

/* Takes the next character off a string that has one. What is not UTF-8 gives U+FFFD. */
uint32_t mlo_take_character(const char **text);

/* Adds "cut 3: contour 7, hole, layer ", with cuts counted from 1 as people do, and returns the
 * name of the layer for the caller to add safely. */
const char *mlo_describe_cut(const megalo_plan *plan, int cut, struct buffer *out);

#endif
