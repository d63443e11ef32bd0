#include "allowance.h"

#include "console.h"
#include "paths.h"

#include <math.h>
#include <stdlib.h>

/* What counts as the input: more than a drawing without blocks takes, however tersely written. */
enum { BYTES_PER_BYTE = 64, LEAST_BYTES = 1 << 20 };

static void *allocate(void *user, size_t size)
{
    struct allowance *allowance = user;
    if (allowance->used + (double)size > allowance->limit + allowance->input) {
        allowance->exceeded = true;
        return NULL;
    }
    void *block = malloc(size);
    allowance->used += block ? (double)size : 0;
    return block;
}

static void release(void *user, void *block, size_t size)
{
    struct allowance *allowance = user;
    allowance->used -= (double)size;
    free(block);
}

megalo_sheet *sheet_within(struct allowance *allowance, const char *path,
                           const megalo_options *options)
{
    *allowance = (struct allowance){.limit = megalo_options_number(options, "memory_limit"),
                                    .input = LEAST_BYTES + BYTES_PER_BYTE * file_bytes(path)};
    megalo_allocator *allocator = megalo_allocator_new(allocate, release, allowance);
    megalo_sheet *sheet = allocator ? megalo_sheet_new(allocator) : NULL;
    megalo_allocator_free(allocator);
    return sheet;
}

void charge_sheet(const struct allowance *allowance, megalo_options *options)
{
    double excess = allowance->used - allowance->input;
    if (excess > 0)
        (void)megalo_options_set_number(options, "memory_limit",
                                        fmax(allowance->limit - excess, 1));
}
