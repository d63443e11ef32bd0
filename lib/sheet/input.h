/* The sheet as it is given: settings and raw geometry. Readers of drawings add to it. */
#ifndef MLO_SHEET_INPUT_H
#define MLO_SHEET_INPUT_H

#include "base/failure.h"
#include "sheet/names.h"
#include "sheet/paths.h"
#include "sheet/selection.h"
#include "sheet/sheet.h"
#include "sheet/watch.h"

/* What to do with something that may not be meant to be cut. */
enum handling { HANDLING_AUTO, HANDLING_CUT, HANDLING_SKIP, HANDLING_MARK };

/* The three lists by which one trait selects. Each is NULL unless it is set. */
struct trait_lists {
    char *only, *skip, *mark;
};

struct point_list {
    struct point *items;
    int count;
};

struct sheet_settings {
    double tolerance;
    double unit; /* In millimetres; 0 to ask the drawing. */
    char *stock; /* NULL for "auto". */
    struct trait_lists lists[TRAIT_COUNT];
    enum handling hatches, countersinks, loose_lines;
    struct point_list part_at, scrap_at;
};

/* An insert of a block, or a layer that holds other layers. */
struct enclosure {
    int layer;
    int outer; /* An earlier one, or NO_ENCLOSURE. */
    bool is_insert;
};

struct megalo_sheet {
    struct memory memory;
    struct failure failure;
    struct sheet_settings settings;
    struct watch watch; /* While it is read or prepared. Only its options last from call to call. */
    struct names layers, colours, linetypes;
    struct enclosure *enclosures;
    size_t enclosure_count, enclosure_capacity;
    struct paths input;
    struct warnings notes; /* From reading. */
    bool prepared;
    struct selection selection;
    struct layout layout;
};

static inline const struct names *trait_names(const megalo_sheet *sheet, enum trait trait)
{
    return trait == TRAIT_LAYER    ? &sheet->layers
           : trait == TRAIT_COLOUR ? &sheet->colours
                                   : &sheet->linetypes;
}

/* Runs a task that polls the sheet's watch. If the task fails once that is cancelled, the error is
 * MEGALO_ERROR_STOPPED. */
typedef megalo_error (*sheet_task)(megalo_sheet *sheet, void *context);
megalo_error mlo_sheet_watched(megalo_sheet *sheet, sheet_task task, void *context);

/* A task that works out the selection and the layout afresh. On failure the last ones stay. */
megalo_error mlo_sheet_update(megalo_sheet *sheet, void *unused);

/* The layout alone, from the selection. */
megalo_error mlo_sheet_rebuild(megalo_sheet *sheet);
void mlo_layout_release(struct layout *layout);
void mlo_sheet_settings_release(megalo_sheet *sheet);

/* The number of a new enclosure. If memory runs out, the sheet's input has failed. */
int mlo_sheet_enclose(megalo_sheet *sheet, struct enclosure enclosure);

/* Gives a contour the layer, colour, line type and shape of a path. */
void mlo_label_contour(const megalo_sheet *sheet, struct contour *contour, const struct path *path);

#endif
