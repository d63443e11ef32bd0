/** @file
 * Saving a problem as a problem file: JSON that holds all of a problem that is data. Since 1.1.
 *
 * megalo_instance_read() and megalo_instance_parse() load such a file, and megalo_problem_copy()
 * gives a problem that outlives its instance. Every number reads back exactly.
 */
#ifndef MEGALO_STORE_H
#define MEGALO_STORE_H

#include "megalo/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Whether any callback is set. A callback is code, so such a problem cannot be saved. Since 1.1.
 */
MEGALO_API bool megalo_problem_has_callbacks(const megalo_problem *problem);

/** Writes a problem file, which replaces another only once complete. Since 1.1.
 *
 * The problem is not `const` because it takes the message. Nothing else in it changes, so solves
 * may be reading it meanwhile.
 * @return ::MEGALO_ERROR_STATE, with the reason, if a callback is set or a start has come to lie in
 * a megalopolis; ::MEGALO_ERROR_LIMIT if the file would be too large to load (1 GB);
 * ::MEGALO_ERROR_IO.
 */
MEGALO_API megalo_error megalo_problem_save(megalo_problem *problem, const char *path);

/** Takes `size` bytes of UTF-8, which a zero byte follows and which are valid until it returns.
 * Returns 0, or anything else for a failure. Since 1.1. */
typedef int (*megalo_text_fn)(void *user, const char *text, size_t size);

/** As megalo_problem_save(), but hands the whole text to one call of `take`. Since 1.1.
 * @return ::MEGALO_ERROR_CALLBACK if that fails.
 */
MEGALO_API megalo_error megalo_problem_save_text(megalo_problem *problem, megalo_text_fn take,
                                                 void *user);

#ifdef __cplusplus
}
#endif
#endif
