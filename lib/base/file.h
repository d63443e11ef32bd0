/* Whole files, by UTF-8 path. Messages name the path and the cause. */
#ifndef MLO_BASE_FILE_H
#define MLO_BASE_FILE_H

#include "base/buffer.h"
#include "base/failure.h"

/* The most that is read. A pipe gets less, as its excess shows only once it is all in memory. */
enum { FILE_SIZE_LIMIT = 1 << 30, PIPE_SIZE_LIMIT = 1 << 28 };

/* Fills `content`, which is empty, and which the caller releases whatever the result. "/dev/stdin"
 * is the rest of descriptor 0, on every system. Gives MEGALO_ERROR_IO, MEGALO_ERROR_LIMIT or
 * MEGALO_ERROR_MEMORY. */
megalo_error mlo_file_read(const char *path, struct buffer *content, struct failure *failure);

/* Replaces a file only once its new content is whole on disk, keeping its permissions, any
 * symbolic link to it and, where it may, its owner. A device, a pipe or /dev/stdout is written
 * directly. Gives MEGALO_ERROR_IO, or MEGALO_ERROR_MEMORY, as it does for a `content` that has
 * failed. */
megalo_error mlo_file_write(const char *path, const struct buffer *content,
                            struct failure *failure);

#endif
