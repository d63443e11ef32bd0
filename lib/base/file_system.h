/* The file calls in which Windows and POSIX differ. Each gives 0 or a value of errno. */
#ifndef MLO_BASE_FILE_SYSTEM_H
#define MLO_BASE_FILE_SYSTEM_H

#include "base/buffer.h"

enum open_mode { OPEN_TO_READ, OPEN_TO_WRITE, OPEN_NEW };

/* What lies behind a path that is to be written. */
struct destination {
    struct buffer path;   /* With symbolic links followed. */
    int descriptor;       /* The open descriptor that it names, as /dev/stdout does, or -1. */
    bool is_special;      /* A device or a pipe, which cannot be replaced. */
    int permissions;      /* Of the file that is there, or -1. */
    int64_t owner, group; /* Of that file. */
};

/* Reading this name takes what is left on descriptor 0, which may be a socket or another user's
 * pipe, and so impossible to open anew. */
#define STANDARD_INPUT "/dev/stdin"

int mlo_os_open(const char *path, enum open_mode mode, int *descriptor);
int mlo_os_close(int descriptor);

/* The size of a regular file, or -1 for anything else. */
int64_t mlo_os_size(int descriptor);

/* Both may move less than `size`, which is at most 2^30. Reading nothing means the end. */
int mlo_os_read(int descriptor, char *bytes, size_t size, size_t *moved);
int mlo_os_write(int descriptor, const char *bytes, size_t size, size_t *moved);

/* Puts a new file's content on disk and gives it, as far as it may, the permissions and the owner
 * of the file that it is to replace. */
int mlo_os_settle(int descriptor, const struct destination *destination);

/* Completes a destination whose path is set. Fails for a folder or a read-only file. */
int mlo_os_examine(struct destination *destination);

int mlo_os_replace(const char *from, const char *to);

void mlo_os_remove(const char *path);

/* The length of a path up to and with its last separator. */
size_t mlo_os_folder_length(const char *path);

unsigned long mlo_os_process(void);

#endif
