/** @file
 * Versions, error codes, the allocator, and the rules that every function follows.
 *
 * **Ownership.** Each `_new` function returns a handle that the caller releases with the matching
 * `_free`, which accepts NULL. Arrays and strings are copied unless a function says that it keeps
 * a pointer. A returned pointer is borrowed, and is valid until its handle next changes.
 *
 * **Threads.** The library has no global state. Any number of threads may use a handle through a
 * `const` pointer at once; a call that takes it without `const` needs it to itself.
 *
 * **Errors.** A function that can fail returns a ::megalo_error and leaves a message on the handle
 * that it was to change. That handle stays usable. A NULL handle gives ::MEGALO_ERROR_ARGUMENT,
 * and any call that stores something can give ::MEGALO_ERROR_MEMORY. A getter given a NULL handle
 * or a bad index returns 0 for a count, -1 for a number, NaN for a real, "" for a message and NULL
 * for any other pointer.
 *
 * **Cost.** A call takes time in proportion to its arguments unless it says otherwise.
 *
 * Points and megalopolises are numbered from 0. Text and paths are UTF-8. A symbol without a
 * "since" tag dates from 1.0.
 */
#ifndef MEGALO_CORE_H
#define MEGALO_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** Marks the functions that the shared library exports. */
#if defined(__GNUC__) && !defined(_WIN32)
#define MEGALO_API __attribute__((visibility("default")))
#else
#define MEGALO_API
#endif

#define MEGALO_VERSION_MAJOR 1 /**< Major version of these headers. */
#define MEGALO_VERSION_MINOR 1 /**< Minor version of these headers. */
#define MEGALO_VERSION_PATCH 0 /**< Patch version of these headers. */

#ifdef __cplusplus
extern "C" {
#endif

/** Whether a call worked. An infeasible problem or a reached limit is not an error. */
typedef enum megalo_error {
    MEGALO_OK = 0,             /**< The call worked. */
    MEGALO_ERROR_ARGUMENT = 1, /**< A NULL pointer, a bad index, an unknown name or a bad value. */
    MEGALO_ERROR_STATE = 2,    /**< The handle lacks something that this call needs first. */
    MEGALO_ERROR_CYCLE = 3,    /**< The precedence pairs would form a cycle. */
    MEGALO_ERROR_COST = 4,     /**< A cost is NaN, negative, or finite and above 1e290. */
    MEGALO_ERROR_ROUTE = 5,    /**< A route is not a valid route of the problem. */
    MEGALO_ERROR_CALLBACK = 6, /**< A callback reported failure. */
    MEGALO_ERROR_MEMORY = 7,   /**< The allocator failed. */
    MEGALO_ERROR_SYSTEM = 8,  /**< A thread could not start, or an exchange between ranks failed. */
    MEGALO_ERROR_IO = 9,      /**< A file could not be read or written. */
    MEGALO_ERROR_FORMAT = 10, /**< A file is damaged or of another kind. */
    MEGALO_ERROR_LIMIT = 11,  /**< The input is past one of the library's stated limits. */
    MEGALO_ERROR_STOPPED = 12 /**< Reading or preparing a sheet was cancelled. Since 1.1. */
} megalo_error;

/** The version of the library in use, such as "1.1.0". The string is static. */
MEGALO_API const char *megalo_version(void);

/** A static one-word name for an error code, such as "cycle"; "unknown" for any other value. */
MEGALO_API const char *megalo_error_name(megalo_error error);

/** A caller's memory functions. Wherever one is asked for, NULL means malloc and free. */
typedef struct megalo_allocator megalo_allocator;

/** Returns `size` bytes aligned as by malloc, or NULL. A solve may call it from any thread. */
typedef void *(*megalo_allocate_fn)(void *user, size_t size);

/** Takes back a block, never NULL, with the size it was asked for. Called from any thread. */
typedef void (*megalo_release_fn)(void *user, void *block, size_t size);

/** Wraps two memory functions. Returns NULL if either is NULL or `allocate` fails.
 *
 * Handles copy the allocator, so it may be freed before them; `user` must outlive them all.
 */
MEGALO_API megalo_allocator *megalo_allocator_new(megalo_allocate_fn allocate,
                                                  megalo_release_fn release, void *user);

/** Releases an allocator. */
MEGALO_API void megalo_allocator_free(megalo_allocator *allocator);

#ifdef __cplusplus
}
#endif
#endif
