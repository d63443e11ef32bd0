/* What the settings make of each shape, by its layer, its colour and its line type. */
#ifndef MLO_SHEET_SELECTION_H
#define MLO_SHEET_SELECTION_H

#include "megalo/sheet.h"
#include "sheet/paths.h"

enum trait { TRAIT_LAYER, TRAIT_COLOUR, TRAIT_LINETYPE, TRAIT_COUNT };

enum fate { FATE_CUT, FATE_MARK, FATE_STOCK, FATE_UNWANTED, FATE_HIDDEN };

struct ruling {
    enum fate fate;
    /* For a shape that is left out, the name that is the cause. */
    enum trait trait;
    int name;
    bool by_insert; /* It is marked for no reason but the layer of an insert. */
};

/* One layer, colour or line type. */
struct name_use {
    enum trait trait;
    const char *name;
    bool only, skip, mark; /* Which lists have it. */
    bool stock;            /* It is a layer that may hold the stock. */
    int own_shapes;        /* Those that have it themselves. */
    /* These also count the shapes in inserts on a layer, and in layers within it. */
    int shapes, marked, left_out;
    double length;
};

struct selection {
    struct arena arena;
    struct name_use *uses[TRAIT_COUNT]; /* By the number of the name. */
    struct ruling *rulings;             /* By shape. */
    const struct name_use **legend;     /* The uses that have shapes. */
    int legend_count;
};

/* Negative if the path has none. */
static inline int trait_of(const struct path *path, enum trait trait)
{
    return trait == TRAIT_LAYER    ? path->layer
           : trait == TRAIT_COLOUR ? path->colour
                                   : path->linetype;
}

static inline bool is_left_out(struct ruling ruling)
{
    return ruling.fate == FATE_UNWANTED || ruling.fate == FATE_HIDDEN;
}

/* False if memory runs out. Release the selection's arena either way. */
bool mlo_select(megalo_sheet *sheet, struct selection *selection);

/* Whether a list of the settings has a name. A NULL list is empty. */
bool mlo_trait_listed(enum trait trait, const char *list, const char *name);

/* For people, as "line type", and as settings and flags spell it, as "linetype". */
const char *mlo_trait_noun(enum trait trait);
const char *mlo_trait_word(enum trait trait);

#endif
