/* An allocator that keeps count, and fails when told to. Any thread may use it. */
#ifndef TESTS_LEDGER_H
#define TESTS_LEDGER_H

#include "base/atomic.h"
#include "megalo/core.h"

struct ledger {
    int64_t most_bytes;    /* 0 for no limit. */
    bool (*refuses)(void); /* Asked at each allocation, unless NULL. */
    struct shared bytes;   /* Not yet released. */
    struct shared peak;    /* Of those. Threads may make it a little low. */
};

megalo_allocator *ledger_allocator(struct ledger *ledger);

#endif
