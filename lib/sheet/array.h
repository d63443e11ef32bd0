/* Arrays that grow within an arena. A failure to grow sticks to the arena, so test that once. */
#ifndef MLO_SHEET_ARRAY_H
#define MLO_SHEET_ARRAY_H

#include "base/memory.h"

#include <limits.h>
#include <string.h>

/* All zero is empty. */
#define ARRAY_OF(type)                                                                             \
    struct {                                                                                       \
        type *items;                                                                               \
        int count, capacity;                                                                       \
    }

static inline bool array_make_room(struct arena *arena, void *address, int count, int *capacity,
                                   size_t size)
{
    if (count < *capacity)
        return true;
    arena->failed = arena->failed || count > INT_MAX / 4;
    void *old, *items = arena->failed ? NULL : mlo_take_raw(arena, 2 * (size_t)count + 8, size);
    if (!items)
        return false;
    memcpy((void *)&old, address, sizeof old);
    if (count > 0)
        memcpy(items, old, (size_t)count * size);
    memcpy(address, (void *)&items, sizeof items);
    *capacity = 2 * count + 8;
    return true;
}

/* The item must not read the array's count. */
#define ARRAY_ADD(arena, array, ...)                                                               \
    do {                                                                                           \
        if (array_make_room(arena, (void *)&(array).items, (array).count, &(array).capacity,       \
                            sizeof *(array).items))                                                \
            (array).items[(array).count++] = (__VA_ARGS__);                                        \
    } while (0)

#define ARRAY_LAST(array) ((array).items[(array).count - 1])

#endif
