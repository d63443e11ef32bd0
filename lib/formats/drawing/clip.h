/* Takes away what a clip hides. */
#ifndef MLO_FORMATS_DRAWING_CLIP_H
#define MLO_FORMATS_DRAWING_CLIP_H

#include "formats/drawing/arc_fit.h"
#include "sheet/tally.h"

struct clipped {
    struct tally hidden, trimmed; /* Shapes that are hidden whole, and in part. */
};

/* Clips the fit's paths from number `first` on. What lies in a window or on its edge stays.
 *
 * The windows are closed paths. Neighbours with the same `order` make one window, where holes are
 * told by the even-odd rule if they ask for it, and else by the direction of the paths. Faults are
 * left on the fit. */
void mlo_clip(struct arc_fit *fit, size_t first, const struct paths *windows,
              struct clipped *clipped);

void mlo_report_clipped(struct warnings *notes, const struct clipped *clipped);

#endif
