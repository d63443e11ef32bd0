/* What warnings about many shapes are made of: how many, where, and a flag that selects them. */
#ifndef MLO_SHEET_TALLY_H
#define MLO_SHEET_TALLY_H

#include "sheet/selection.h"

/* Starts as all zero. */
struct tally {
    int count;
    struct point first; /* NaN if none has a place. */
};

static inline void tally_add(struct tally *tally, struct point at)
{
    if (tally->count++ == 0 || isnan(tally->first.x))
        tally->first = point_in_range(at) ? at : (struct point){NAN, NAN};
}

static inline const char *plural(int count)
{
    return count == 1 ? "" : "s";
}

/* A list of names that can be pasted into a shell after a flag. Starts as all zero. */
struct flag_value {
    int count;
    char text[100];
};

/* False, with no change, if the name does not fit. The first always does. */
bool mlo_flag_value_add(struct flag_value *value, enum trait trait, const char *name);

#endif
