/** @file
 * Profiles of machines: the settings and the G-code lines that one controller wants. Since 1.1.
 *
 * A profile is text. Each line is `name = value`, for any setting of plan.h:
 *
 *     # Our table.
 *     version = 1
 *     kerf = 1.2
 *     torch_on = G0 Z{pierce_height}
 *     torch_on = M3
 *
 * A setting that takes lines of G-code may be repeated, and gets them all. A missing `version`
 * means 1. Read the profile first, and then set whatever is to differ from it.
 */
#ifndef MEGALO_MACHINE_H
#define MEGALO_MACHINE_H

#include "megalo/plan.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The static name of built-in machine number `index`, or NULL past the last. Since 1.1.
 *
 * There are `linuxcnc`, which is the defaults, `qtplasmac`, `grbl-laser` and `plasma`.
 */
MEGALO_API const char *megalo_machine_name(int32_t index);

/** The static text of a built-in machine's profile, or NULL if there is none. Since 1.1. */
MEGALO_API const char *megalo_machine_profile(const char *name);

/** Changes the settings that a profile names, or none on an error. Since 1.1.
 *
 * `machine` is the name of a built-in machine, or else the path of a file.
 * @return ::MEGALO_ERROR_IO, ::MEGALO_ERROR_FORMAT with the line and the cause in the message, or
 * ::MEGALO_ERROR_LIMIT past 1 MB.
 */
MEGALO_API megalo_error megalo_plan_read_machine(megalo_plan *plan, const char *machine);

/** As megalo_plan_read_machine(), from `size` bytes that are not kept. Since 1.1. */
MEGALO_API megalo_error megalo_plan_read_machine_memory(megalo_plan *plan, const void *data,
                                                        size_t size);

#ifdef __cplusplus
}
#endif
#endif
