/* A sheet holds each colour as text: the number from DXF's palette, as "5", or else as "#0000ff".
 */
#ifndef MLO_SHEET_COLOURS_H
#define MLO_SHEET_COLOURS_H

#include "sheet/names.h"

enum { NO_RGB = -1, LAST_PALETTE_COLOUR = 255 };

struct colour {
    int number;  /* In the palette, from 1; or 0. */
    int32_t rgb; /* As 0xRRGGBB. */
};

struct colour_text {
    char text[12];
};

struct colour mlo_palette_colour(int number);
struct colour_text mlo_colour_text(struct colour colour);

/* The value of "#rgb", "#rrggbb" or a colour's name in CSS; else NO_RGB. */
int32_t mlo_css_colour(const char *bytes, size_t size);

/* A plain word for a colour of a sheet, such as "blue", or NULL if it has none. */
const char *mlo_colour_word(const char *colour);

/* Whether each entry of a list is a colour. If not, `bad` is the first that is not. */
bool mlo_colours_valid(const char *list, struct pattern *bad);

/* Whether a colour of a sheet is in a list as megalo/sheet.h describes them. NULL is empty. */
bool mlo_colour_listed(const char *list, const char *colour);

#endif
