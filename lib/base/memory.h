/* All memory goes through here, so that a caller's allocator and the memory limit see it. */
#ifndef MLO_BASE_MEMORY_H
#define MLO_BASE_MEMORY_H

#include "base/atomic.h"
#include "megalo/core.h"

struct megalo_allocator {
    megalo_allocate_fn allocate;
    megalo_release_fn release;
    void *user;
};

/* An allocator with accounts. Any thread may allocate from it. */
struct memory {
    struct megalo_allocator allocator;
    int64_t limit;
    struct shared used, peak;
    struct shared failed;  /* The allocator itself said no, as opposed to the limit. */
    struct shared refused; /* The limit said no. */
};

/* No limit. A NULL allocator means malloc. */
void mlo_memory_init(struct memory *memory, const megalo_allocator *allocator);

/* Bytes left under the limit. */
int64_t mlo_memory_left(const struct memory *memory);

/* Zeroed and aligned to 64 bytes. NULL on overflow, past the limit, or if the allocator fails. A
 * count of zero still gives a block. */
void *mlo_alloc(struct memory *memory, size_t count, size_t size);

/* The same, not zeroed: pages that are never written cost nothing. */
void *mlo_alloc_raw(struct memory *memory, size_t count, size_t size);

void mlo_free(struct memory *memory, void *block);

/* A copy without the padding of a block, which is many times as long as a name. It must keep its
 * length until it is freed. */
char *mlo_copy_name(struct memory *memory, const char *name);
void mlo_free_name(struct memory *memory, char *name);

/* Makes room for `needed` items in the array whose address is `array`, by doubling. The content is
 * kept and the rest is not zeroed. On failure nothing changes. */
bool mlo_grow(struct memory *memory, void *array, size_t *capacity, size_t needed, size_t size);

/* A zeroed public handle, whose first member must be its own struct memory. */
void *mlo_handle_new(const megalo_allocator *allocator, size_t size);
void mlo_handle_free(void *handle);

/* Blocks that are freed together. Take them all, then test `failed` once. For one thread. */
struct arena {
    struct memory *memory;
    void *last;
    bool failed;
};

static inline struct arena arena_on(struct memory *memory)
{
    return (struct arena){memory, NULL, false};
}

/* As mlo_alloc and mlo_alloc_raw. */
void *mlo_take(struct arena *arena, size_t count, size_t size);
void *mlo_take_raw(struct arena *arena, size_t count, size_t size);

/* Leaves the arena empty and usable. */
void mlo_arena_release(struct arena *arena);

#endif
