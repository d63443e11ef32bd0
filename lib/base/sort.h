/* Sorting that takes no memory, unlike qsort in some C libraries, and is the same everywhere. */
#ifndef MLO_BASE_SORT_H
#define MLO_BASE_SORT_H

#include <stddef.h>

/* As qsort, in O(n log n) at worst. Not stable. */
void mlo_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

/* Rising. */
void mlo_sort_ints(int *items, size_t count);

/* An index to be ordered by a key, which is not NaN. */
struct keyed {
    double key;
    int index;
};

/* By rising key, then rising index. */
void mlo_sort_keyed(struct keyed *items, size_t count);

#endif
