/* The steps from raw paths to a layout, in the order that prepare.c takes them. Each returns false
 * if memory or the allowance of work runs out. */
#ifndef MLO_SHEET_CLEAN_H
#define MLO_SHEET_CLEAN_H

#include "sheet/array.h"
#include "sheet/clean/layer_words.h"
#include "sheet/closeness.h"

struct cleaning {
    megalo_sheet *sheet;
    struct memory *memory;
    struct arena scratch; /* Released after each step. */
    struct warnings *warnings;
    const struct sheet_settings *settings;
    const struct names *layers;
    double tolerance;
    int64_t work_left; /* Piled-up geometry takes quadratic time, so it is counted. */
    int specks;        /* Pieces dropped as smaller than the tolerance. */
    struct point first_speck;
    struct arena *lasting;           /* That of the layout. */
    ARRAY_OF(struct drawn_tab) tabs; /* In that arena. At first, each names a path. */
};

/* Steps of work, by rough cost. */
enum { WORK_GLANCE = 1, WORK_MEASURE = 16, WORK_STORE = 400 };

static inline bool spend(struct cleaning *cleaning, int64_t work)
{
    cleaning->work_left -= work;
    if (watch_cancelled(&cleaning->sheet->watch, 1))
        cleaning->work_left = -1;
    return cleaning->work_left >= 0;
}

static inline void note_speck(struct cleaning *cleaning, struct point at)
{
    if (cleaning->specks++ == 0)
        cleaning->first_speck = at;
}

/* Only paths of one group are joined or taken for copies of each other. */
static inline int path_group(const struct path *path, bool across_layers)
{
    return across_layers && path->purpose == PURPOSE_CUT ? NO_LAYER - 1 : path->group;
}

/* Whether a closed path encloses next to nothing, as one does that goes out and back. */
static inline bool is_flat(double area, double length, double tolerance)
{
    return fabs(area) <= tolerance * length / 4;
}

/* --- select.c */

/* Copies the paths of the layers in use, each to the list for its kind. */
bool mlo_select_paths(struct cleaning *cleaning, const struct paths *input, struct paths *closed,
                      struct paths *loose);

/* --- joints.c */

struct joint {
    struct point at;
    int group;
    int node; /* The first joint of those that count as this same point. */
};

/* Sets `node`. No joint is further than `reach` from its node, however many lie in a row. */
bool mlo_merge_joints(struct cleaning *cleaning, struct joint *joints, int count, double reach);
bool mlo_tree_of_joints(struct cleaning *cleaning, struct box_tree *tree,
                        const struct joint *joints, int count);

/* The start and the end of each path, in scratch memory; or NULL. */
struct joint *mlo_path_ends(struct cleaning *cleaning, const struct paths *paths,
                            bool across_layers);

/* --- loops.c */

/* Chains the pieces that plainly form loops into `closed`, and copies the others to `rest`. */
bool mlo_take_loops(struct cleaning *cleaning, const struct paths *loose, struct paths *closed,
                    struct paths *rest);

/* The same for paths that form loops but for gaps too small to have been meant. */
bool mlo_close_gaps(struct cleaning *cleaning, const struct paths *open, struct paths *closed,
                    struct paths *rest);

/* --- rims.c */

/* Moves to `loose` the closed paths that enclose further faces together with its pieces. */
bool mlo_loosen_rims(struct cleaning *cleaning, struct paths *closed, struct paths *loose);

/* --- fills.c */

/* Warns of points in the settings that have not become the part or the scrap that they name. */
void mlo_report_unmet_points(struct cleaning *cleaning, const struct layout *layout);

/* --- faces.c */

/* Sorts out pieces that branch, overlap or end loose into closed and open paths. */
bool mlo_untangle(struct cleaning *cleaning, const struct paths *loose, bool across_layers,
                  struct paths *closed, struct paths *open);

/* --- copies.c */

/* Removes each closed path that repeats an earlier one. */
bool mlo_drop_copies(struct cleaning *cleaning, struct paths *closed);

/* Adds to `paths`, which are closed, the stretches of `open` that do not run along them. */
bool mlo_add_uncovered(struct cleaning *cleaning, const struct paths *open, struct paths *paths);

/* --- gaps.c */

/* How far a piece of that length may run on past a corner by mistake, in mm. Any further, and it is
 * taken to be meant. */
static inline double longest_tail(double length)
{
    return MIN(5, length / 10);
}

void mlo_report_tails(struct cleaning *cleaning, struct point corner, double length);

/* Makes a closed path of the open ones that form an outline but for tabs and tails, and warns of
 * other ends that nearly meet. */
bool mlo_bridge_gaps(struct cleaning *cleaning, struct paths *paths);

/* Warns of gaps too wide for that, where they turn holes into parts. It needs the whole layout. */
void mlo_report_wide_gaps(struct cleaning *cleaning, const struct layout *layout);

/* --- nesting.c */

/* Gives a contour of many segments its tree. */
bool mlo_index_contour(struct contour *contour, const struct segment *path, struct arena *arena);

/* 1 if p is clearly inside a contour, -1 if clearly outside, and 0 if on it. */
int mlo_side_of(struct cleaning *cleaning, const struct layout *layout, int outer, struct point p);

/* Sets each parent. Outlines that may be stock still count as parents. */
bool mlo_find_parents(struct cleaning *cleaning, struct layout *layout);

/* Takes the stock out of the parents, and sets each depth, stock and role. */
bool mlo_assign_roles(struct cleaning *cleaning, struct layout *layout);

/* --- stock.c */

/* Leaves MEGALO_ROLE_STOCK on the stock outlines alone, and MEGALO_ROLE_NONE on what is dropped. */
bool mlo_find_stock(struct cleaning *cleaning, struct layout *layout);

/* --- doubts.c */

/* Warns of what may not be meant to be cut, or gives it the role that the settings ask for. */
bool mlo_settle_doubts(struct cleaning *cleaning, struct layout *layout);

/* --- contacts.c */

/* Only warns and marks, so it just stops early if the work runs out. */
bool mlo_report_contacts(struct cleaning *cleaning, struct layout *layout);

#endif
