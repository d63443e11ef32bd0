/* The message that a failed call leaves on its handle. */
#ifndef MLO_BASE_FAILURE_H
#define MLO_BASE_FAILURE_H

#include "base/compiler.h"
#include "megalo/core.h"

/* Fixed in size, so that reporting a failure cannot fail. */
struct failure {
    char text[512];
};

/* Replaces the text, or adds to it. Text that does not fit ends in "...". Print reals as "%s" with
 * mlo_number(), since "%g" follows the locale. */
void mlo_say(struct failure *failure, const char *format, ...) PRINTF_LIKE(2, 3);
void mlo_say_more(struct failure *failure, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sets the text and gives `code`. A macro, so that analysers see which code comes back. */
#define FAIL(failure, code, ...) (mlo_say(failure, __VA_ARGS__), (code))
#define FAIL_MEMORY(failure) FAIL(failure, MEGALO_ERROR_MEMORY, "out of memory")

#endif
