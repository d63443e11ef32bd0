#if !defined(_WIN32) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L
#endif
#include "base/file_system.h"

#ifndef _WIN32
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The limits of Linux itself. */
enum { MOST_LINKS = 40, LONGEST_LINK = 4096 };

int mlo_os_open(const char *path, enum open_mode mode, int *descriptor)
{
    if (mode == OPEN_TO_READ && strcmp(path, STANDARD_INPUT) == 0) {
        *descriptor = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
        return *descriptor < 0 ? errno : 0;
    }
    int flags = mode == OPEN_TO_READ ? O_RDONLY : O_WRONLY;
    if (mode == OPEN_NEW)
        flags |= O_CREAT | O_EXCL;
    do
        *descriptor = open(path, flags | O_CLOEXEC | O_NOCTTY, 0666);
    while (*descriptor < 0 && errno == EINTR);
    return *descriptor < 0 ? errno : 0;
}

int mlo_os_close(int descriptor)
{
    return close(descriptor) == 0 || errno == EINTR ? 0 : errno;
}

int64_t mlo_os_size(int descriptor)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
}

/* A descriptor from the parent may be set not to block. Once it is ready, EINTR asks for a retry.
 */
static int outcome(ssize_t count, struct pollfd awaited, size_t *moved)
{
    *moved = count < 0 ? 0 : (size_t)count;
    if (count < 0 && errno == EAGAIN)
        return poll(&awaited, 1, -1) < 0 ? errno : EINTR;
    return count < 0 ? errno : 0;
}

int mlo_os_read(int descriptor, char *bytes, size_t size, size_t *moved)
{
    return outcome(read(descriptor, bytes, size), (struct pollfd){descriptor, POLLIN, 0}, moved);
}

int mlo_os_write(int descriptor, const char *bytes, size_t size, size_t *moved)
{
    return outcome(write(descriptor, bytes, size), (struct pollfd){descriptor, POLLOUT, 0}, moved);
}

/* Only root may give a file away, but anyone may choose among their own groups. */
static bool keep_owner(int descriptor, const struct destination *destination)
{
    return fchown(descriptor, (uid_t)destination->owner, (gid_t)destination->group) == 0 ||
           fchown(descriptor, (uid_t)-1, (gid_t)destination->group) == 0;
}

int mlo_os_settle(int descriptor, const struct destination *destination)
{
    /* Some file systems, such as a memory stick's, have no permissions or cannot synchronise. */
    if (destination->permissions >= 0) {
        (void)fchmod(descriptor, (mode_t)destination->permissions);
        (void)keep_owner(descriptor, destination);
    }
    if (fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP || errno == EINTR)
        return 0;
    return errno;
}

/* Opening such a path anew would give a second offset, and two writers would overwrite each other.
 */
static int named_descriptor(const char *path)
{
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) != 0)
            continue;
        const char *digits = path + length;
        size_t count = strspn(digits, "0123456789");
        if (count == 0 || count > 9 || digits[count])
            return -1;
        int descriptor = 0;
        for (; *digits; digits++)
            descriptor = descriptor * 10 + (*digits - '0');
        return descriptor;
    }
    return -1;
}

/* Link by link, since the last may lead to a file that does not exist yet. */
static int follow_links(struct destination *destination)
{
    struct buffer *path = &destination->path;
    for (int links = 0; links < MOST_LINKS; links++) {
        destination->descriptor = named_descriptor(path->data);
        if (destination->descriptor >= 0)
            return 0;
        char target[LONGEST_LINK];
        ssize_t length = readlink(path->data, target, sizeof target);
        if (length <= 0)
            return 0;
        if (length == LONGEST_LINK)
            return ENAMETOOLONG;
        mlo_buffer_resize(path, target[0] == '/' ? 0 : mlo_os_folder_length(path->data));
        mlo_buffer_add(path, target, (size_t)length);
        if (path->failed)
            return ENOMEM;
    }
    return ELOOP;
}

int mlo_os_examine(struct destination *destination)
{
    int code = follow_links(destination);
    if (code || destination->descriptor >= 0)
        return code;
    struct stat status;
    if (stat(destination->path.data, &status) != 0)
        return errno == ENOENT ? 0 : errno;
    if (S_ISDIR(status.st_mode))
        return EISDIR;
    destination->is_special = !S_ISREG(status.st_mode);
    destination->permissions = (int)(status.st_mode & 0777);
    destination->owner = status.st_uid;
    destination->group = status.st_gid;
    return faccessat(AT_FDCWD, destination->path.data, W_OK, AT_EACCESS) == 0 ? 0 : errno;
}

int mlo_os_replace(const char *from, const char *to)
{
    return rename(from, to) == 0 ? 0 : errno;
}

void mlo_os_remove(const char *path)
{
    (void)unlink(path);
}

size_t mlo_os_folder_length(const char *path)
{
    const char *last = strrchr(path, '/');
    return last ? (size_t)(last - path) + 1 : 0;
}

unsigned long mlo_os_process(void)
{
    return (unsigned long)getpid();
}
#endif
