/* Reading a drawing while memory runs out. */
#ifndef TESTS_DRAWING_ALLOCATIONS_H
#define TESTS_DRAWING_ALLOCATIONS_H

#include "sheet_checks.h"

struct budget {
    int left, held;
};

static inline void *allocate_until(void *user, size_t size)
{
    struct budget *budget = user;
    if (budget->left-- == 0)
        return NULL;
    budget->held++;
    return malloc(size);
}

static inline void release_counted(void *user, void *block, size_t size)
{
    (void)size;
    ((struct budget *)user)->held--;
    free(block);
}

/* Fails each allocation in turn. A second try must then give what `expected` has. */
static inline void check_every_allocation(const megalo_sheet *expected, const char *text,
                                          size_t size)
{
    for (int failing = 1;; failing++) {
        struct budget budget = {failing, 0};
        megalo_allocator *allocator =
            megalo_allocator_new(allocate_until, release_counted, &budget);
        megalo_sheet *sheet = megalo_sheet_new(allocator);
        megalo_error error =
            sheet ? megalo_sheet_read_drawing_memory(sheet, text, size) : MEGALO_ERROR_MEMORY;
        bool failed = budget.left < 0;
        assert_int_equal(error, failed ? MEGALO_ERROR_MEMORY : MEGALO_OK);
        if (sheet) {
            assert_ok(failed ? megalo_sheet_read_drawing_memory(sheet, text, size) : MEGALO_OK);
            assert_near(total_length(sheet), total_length(expected), 0);
            assert_int_equal(megalo_sheet_warning_count(sheet),
                             megalo_sheet_warning_count(expected));
        }
        megalo_sheet_free(sheet);
        megalo_allocator_free(allocator);
        assert_int_equal(budget.held, 0);
        if (!failed)
            break;
    }
}

#endif
