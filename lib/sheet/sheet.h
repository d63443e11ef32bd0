/* A prepared sheet, as planning reads it. */
#ifndef MLO_SHEET_SHEET_H
#define MLO_SHEET_SHEET_H

#include "base/memory.h"
#include "megalo/sheet.h"
#include "sheet/box_tree.h"
#include "sheet/geometry.h"
#include "sheet/warnings.h"

/* Its segments join exactly, none has zero length, and no arc is more than a half circle. A closed
 * contour runs counter-clockwise. */
struct contour {
    int first, count;                      /* In layout.segments. */
    const char *layer, *colour, *linetype; /* Those of its first piece; the sheet owns them. */
    int shape; /* That piece, among the paths that the sheet was given. */
    megalo_role role;
    bool closed;
    bool tangled; /* It crosses or touches itself. */
    bool meets;   /* It crosses or touches another contour, or may. */
    int parent;   /* The smallest contour around it, or -1. */
    int depth;    /* The number of its ancestors. */
    int stock;    /* The stock outline that it lies on, as a contour number, or -1. */
    double length;
    double area; /* 0 if open. */
    struct box box;
    const struct box_tree *tree; /* Over its own segments, if it has many; else NULL. */
};

/* A gap in a drawn outline. The contour has a line across it, which is not to be cut. */
struct drawn_tab {
    int contour;
    struct point from, to;
};

struct layout {
    double tolerance;
    int cut_count;     /* Contours to cut come first, in drawing order. */
    int contour_count; /* The rest are stock outlines. */
    struct contour *contours;
    int segment_count;
    struct segment *segments;
    int *owners;          /* The contour of each segment. */
    struct box_tree tree; /* Over all segments, those of the stock too. */
    struct box box;       /* Around them all. */
    struct drawn_tab *tabs;
    int tab_count;
    struct warnings warnings;
    double *vertices; /* As the public API gives them, with room for one more in each contour. */
    struct arena arena;
};

static inline const struct segment *contour_path(const struct layout *layout, int contour)
{
    return layout->segments + layout->contours[contour].first;
}

/* NULL unless the sheet is prepared. Valid until the sheet next changes. */
const struct layout *mlo_sheet_layout(const megalo_sheet *sheet);

/* Whether p is inside a contour, or within `reach` of it. Both are quick on long contours. An open
 * contour counts as closed by a line. */
bool mlo_contour_contains(const struct layout *layout, int contour, struct point p);
bool mlo_contour_near(const struct layout *layout, int contour, struct point p, double reach);

#endif
