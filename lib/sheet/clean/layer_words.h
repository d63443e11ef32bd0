/* What the name of a layer says about the things on it. */
#ifndef MLO_SHEET_CLEAN_LAYER_WORDS_H
#define MLO_SHEET_CLEAN_LAYER_WORDS_H

#include "sheet/input.h"

/* Whether the settings or its name say that a layer may be for the stock. */
bool mlo_is_stock_layer(const struct sheet_settings *settings, const char *layer);

/* Whether the layer of a rectangle, or that of what it holds, says that it holds parts. */
bool mlo_layers_suggest_parts(const char *outer, const char *inner);

/* Whether it is named for bends, marks, dimensions or the like, which are seldom meant for cutting.
 */
bool mlo_names_guides(const char *layer);

/* Whether it is named for cuts, outlines or holes. */
bool mlo_names_cuts(const char *layer);

#endif
