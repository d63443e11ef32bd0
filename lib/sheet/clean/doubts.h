/* What may not be meant to be cut. Only the user can tell, so it is cut, with a warning that names
 * the flag to leave it out. Each step returns false if memory runs out. */
#ifndef MLO_SHEET_CLEAN_DOUBTS_H
#define MLO_SHEET_CLEAN_DOUBTS_H

#include "sheet/clean/clean.h"

/* doubts_styles.c: dashed lines, and lines of more than one colour. */
bool mlo_doubt_styles(struct cleaning *cleaning, const struct layout *layout);

#endif
