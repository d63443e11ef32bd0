#include "support/ledger.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_SOILED = 1 << 16 };

static void *allocate(void *user, size_t size)
{
    struct ledger *ledger = user;
    if (ledger->refuses && ledger->refuses())
        return NULL;
    if (ledger->most_bytes > 0 && (int64_t)size > ledger->most_bytes - shared_get(&ledger->bytes))
        return NULL;
    void *block = malloc(size);
    if (!block)
        return NULL;
    int64_t bytes = shared_add(&ledger->bytes, (int64_t)size) + (int64_t)size;
    if (bytes > shared_get(&ledger->peak))
        shared_set(&ledger->peak, bytes);
    /* So that nothing passes by finding zeros where it has not written. */
    return memset(block, 0xA5, size < LARGEST_SOILED ? size : LARGEST_SOILED);
}

static void release(void *user, void *block, size_t size)
{
    shared_add(&((struct ledger *)user)->bytes, -(int64_t)size);
    free(block);
}

megalo_allocator *ledger_allocator(struct ledger *ledger)
{
    return megalo_allocator_new(allocate, release, ledger);
}
