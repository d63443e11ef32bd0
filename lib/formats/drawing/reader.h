/* What the readers of DXF and SVG have in common. */
#ifndef MLO_FORMATS_DRAWING_READER_H
#define MLO_FORMATS_DRAWING_READER_H

#include "base/buffer.h"
#include "sheet/input.h"

/* These are stated in docs/drawings.md. */
enum {
    NESTING_LIMIT = 100,
    COPY_LIMIT = 500000,       /* Copies of blocks or elements, beyond those in the file. */
    EXPANSION_LIMIT = 4000000, /* Segments that copies make, beyond those in the file. */
    NAME_LIMIT = 2048,
};

/* Each adds to the sheet's input and notes, and may change or release the text. The caller undoes
 * the additions after an error. */
megalo_error mlo_dxf_add(megalo_sheet *sheet, struct buffer *text);
megalo_error mlo_svg_add(megalo_sheet *sheet, struct buffer *text);

/* The box round the sheet's input from one segment on. */
struct box mlo_box_since(const megalo_sheet *sheet, size_t first_segment);

/* Warns if a drawing that was read in its own or in assumed units, of `unit` mm, is too large or
 * too small to be meant, and names units that would suit it. */
void mlo_doubt_size(struct warnings *notes, struct box box, double unit);

#endif
