/* The sheet as it is given: settings and raw geometry. Readers of drawings add to it. */
#ifndef MLO_SHEET_INPUT_H
#define MLO_SHEET_INPUT_H

#include "base/failure.h"
#include "sheet/names.h"
#include "sheet/paths.h"
#include "sheet/sheet.h"

struct sheet_settings {
    double tolerance;
    double unit; /* In millimetres; 0 to ask the drawing. */
    /* NULL for the default. */
    char *stock, *layers, *skip_layers, *mark_layers;
};

struct megalo_sheet {
    struct memory memory;
    struct failure failure;
    struct sheet_settings settings;
    struct names layers;
    struct paths input;
    struct warnings notes; /* From reading. */
    bool prepared;
    struct layout layout;
};

/* Works out the layout afresh. On failure the last one stays. */
megalo_error mlo_sheet_rebuild(megalo_sheet *sheet);
void mlo_layout_release(struct layout *layout);

#endif
