#include "base/memory.h"

#include "base/system.h"

#include <stdlib.h>
#include <string.h>

/* The padding behind a block would hide small overruns from AddressSanitizer. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define ADDRESS_SANITIZER
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(ADDRESS_SANITIZER)
#include <sanitizer/asan_interface.h>
#define FORBID_ACCESS(start, size) __asan_poison_memory_region(start, size)
#define ALLOW_ACCESS(start, size) __asan_unpoison_memory_region(start, size)
#else
#define FORBID_ACCESS(start, size) ((void)0)
#define ALLOW_ACCESS(start, size) ((void)0)
#endif

enum { ALIGNMENT = 64, HUGE_BLOCK = 4 << 20 };

/* Stands just before each aligned block. */
struct header {
    void *raw;
    size_t raw_size;
    void *previous; /* The block taken before this one from the same arena. */
};

static void *default_allocate(void *user, size_t size)
{
    (void)user;
    void *block = malloc(size);
    if (block && size >= HUGE_BLOCK)
        mlo_prefer_huge_pages(block, size);
    return block;
}

static void default_release(void *user, void *block, size_t size)
{
    (void)user;
    (void)size;
    free(block);
}

megalo_allocator *megalo_allocator_new(megalo_allocate_fn allocate, megalo_release_fn release,
                                       void *user)
{
    if (!allocate || !release)
        return NULL;
    megalo_allocator *allocator = allocate(user, sizeof *allocator);
    if (allocator)
        *allocator = (megalo_allocator){allocate, release, user};
    return allocator;
}

void megalo_allocator_free(megalo_allocator *allocator)
{
    if (allocator)
        allocator->release(allocator->user, allocator, sizeof *allocator);
}

void mlo_memory_init(struct memory *memory, const megalo_allocator *allocator)
{
    megalo_allocator standard = {default_allocate, default_release, NULL};
    *memory = (struct memory){.allocator = allocator ? *allocator : standard, .limit = INT64_MAX};
}

int64_t mlo_memory_left(const struct memory *memory)
{
    int64_t left = memory->limit - shared_get(&memory->used);
    return left > 0 ? left : 0;
}

static struct header *header_of(void *block)
{
    return (struct header *)block - 1;
}

static bool reserve(struct memory *memory, int64_t bytes)
{
    int64_t used;
    do {
        used = shared_get(&memory->used);
        if (bytes > memory->limit - used)
            return false;
    } while (!shared_replace(&memory->used, used, used + bytes));

    int64_t peak = shared_get(&memory->peak);
    while (used + bytes > peak && !shared_replace(&memory->peak, peak, used + bytes))
        peak = shared_get(&memory->peak);
    return true;
}

static void *allocate(struct memory *memory, size_t size)
{
    if (size > PTRDIFF_MAX || !reserve(memory, (int64_t)size)) {
        shared_set(&memory->refused, 1);
        return NULL;
    }
    void *raw = memory->allocator.allocate(memory->allocator.user, size);
    if (!raw) {
        shared_add(&memory->used, -(int64_t)size);
        shared_set(&memory->failed, 1);
    }
    return raw;
}

static void release(struct memory *memory, void *raw, size_t size)
{
    memory->allocator.release(memory->allocator.user, raw, size);
    shared_add(&memory->used, -(int64_t)size);
}

void *mlo_alloc_raw(struct memory *memory, size_t count, size_t size)
{
    const size_t extra = sizeof(struct header) + ALIGNMENT;
    bool overflows = size != 0 && count > (SIZE_MAX - extra) / size;
    size_t raw_size = overflows ? SIZE_MAX : count * size + extra;
    char *raw = allocate(memory, raw_size);
    if (!raw)
        return NULL;
    char *block = raw + extra - (uintptr_t)(raw + extra) % ALIGNMENT;
    *header_of(block) = (struct header){raw, raw_size, NULL};
    FORBID_ACCESS(block + count * size, (size_t)(raw + raw_size - block) - count * size);
    return block;
}

void *mlo_alloc(struct memory *memory, size_t count, size_t size)
{
    void *block = mlo_alloc_raw(memory, count, size);
    if (block)
        memset(block, 0, count * size);
    return block;
}

void mlo_free(struct memory *memory, void *block)
{
    if (!block)
        return;
    struct header header = *header_of(block);
    ALLOW_ACCESS(header.raw, header.raw_size);
    /* malloc keeps freed blocks resident, and their holes would carry the process past the limit.
     * Blocks that are small beside the limit are not worth the page faults of their next use. */
    if (memory->allocator.release == default_release &&
        (int64_t)header.raw_size >= memory->limit / 256)
        mlo_discard_pages(header.raw, header.raw_size);
    release(memory, header.raw, header.raw_size);
}

char *mlo_copy_name(struct memory *memory, const char *name)
{
    size_t size = strlen(name) + 1;
    char *copy = allocate(memory, size);
    return copy ? memcpy(copy, name, size) : NULL;
}

void mlo_free_name(struct memory *memory, char *name)
{
    if (name)
        release(memory, name, strlen(name) + 1);
}

bool mlo_grow(struct memory *memory, void *array, size_t *capacity, size_t needed, size_t size)
{
    if (needed <= *capacity)
        return true;
    size_t doubled = *capacity < 4 ? 8 : 2 * *capacity;
    size_t wanted = needed > doubled ? needed : doubled;
    void *grown = mlo_alloc_raw(memory, wanted, size);
    if (!grown)
        return false;
    void *old;
    memcpy((void *)&old, array, sizeof old);
    if (old)
        memcpy(grown, old, *capacity * size);
    mlo_free(memory, old);
    memcpy(array, (void *)&grown, sizeof grown);
    *capacity = wanted;
    return true;
}

void *mlo_handle_new(const megalo_allocator *allocator, size_t size)
{
    struct memory memory;
    mlo_memory_init(&memory, allocator);
    struct memory *handle = mlo_alloc(&memory, 1, size);
    if (handle)
        *handle = memory;
    return handle;
}

void mlo_handle_free(void *handle)
{
    if (!handle)
        return;
    struct memory memory = *(struct memory *)handle;
    mlo_free(&memory, handle);
}

static void *adopt(struct arena *arena, void *block)
{
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    header_of(block)->previous = arena->last;
    arena->last = block;
    return block;
}

void *mlo_take(struct arena *arena, size_t count, size_t size)
{
    return adopt(arena, mlo_alloc(arena->memory, count, size));
}

void *mlo_take_raw(struct arena *arena, size_t count, size_t size)
{
    return adopt(arena, mlo_alloc_raw(arena->memory, count, size));
}

void mlo_arena_release(struct arena *arena)
{
    while (arena->last) {
        void *block = arena->last;
        arena->last = header_of(block)->previous;
        mlo_free(arena->memory, block);
    }
    arena->failed = false;
}
