#include "base/file.h"

#include "base/file_system.h"

#include <errno.h>

enum {
    LARGEST_TRANSFER = 1 << 30,  /* Windows counts the bytes of one call in an int. */
    PIPE_CHUNK = 1 << 16,        /* What a pipe holds on Linux. */
    MOST_TEMPORARY_NAMES = 10000 /* More than the threads that could be writing in one folder. */
};

/* Our own words, as strerror follows the locale and may share its storage between threads. */
static const char *cause_of(int code)
{
    static const struct {
        int code;
        const char *text;
    } causes[] = {
        {ENOENT, "no such file or folder"},
        {EACCES, "permission denied"},
        {EPERM, "operation not permitted"},
        {EISDIR, "it is a folder"},
        {ENOTDIR, "a part of the path is not a folder"},
        {ENOSPC, "no space left on the device"},
        {EROFS, "the file system is read-only"},
        {EFBIG, "the file would be too large"},
        {EPIPE, "the pipe is closed"},
        {EBADF, "it is not open for that"},
        {EBUSY, "it is in use"},
        {ELOOP, "too many symbolic links"},
        {EMFILE, "too many open files"},
        {ENAMETOOLONG, "the name is too long"},
        {EILSEQ, "the name is not UTF-8"},
        {EINVAL, "the name or the device is not valid"},
        {EIO, "input/output error"},
#ifdef EDQUOT
        {EDQUOT, "the disk quota is used up"},
#endif
    };
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (causes[i].code == code)
            return causes[i].text;
    return NULL;
}

static megalo_error report(struct failure *failure, const char *verb, const char *path, int code)
{
    if (code == 0)
        return MEGALO_OK;
    if (code == ENOMEM)
        return FAIL_MEMORY(failure);
    const char *cause = cause_of(code);
    if (!cause)
        return FAIL(failure, MEGALO_ERROR_IO, "cannot %s '%s': system error %d", verb, path, code);
    return FAIL(failure, MEGALO_ERROR_IO, "cannot %s '%s': %s", verb, path, cause);
}

/* Gives EFBIG as soon as there is more than `limit`. */
static int read_all(int descriptor, size_t expected, size_t limit, struct buffer *content)
{
    /* One byte to spare lets the read that finds the end happen without growing. */
    if (!mlo_buffer_reserve(content, expected + 1))
        return ENOMEM;
    for (;;) {
        if (content->size + 1 == content->capacity && !mlo_buffer_reserve(content, PIPE_CHUNK))
            return ENOMEM;
        size_t room = MIN(content->capacity - 1, limit + 1) - content->size;
        size_t moved = 0;
        int code = mlo_os_read(descriptor, content->data + content->size,
                               MIN(room, (size_t)LARGEST_TRANSFER), &moved);
        if (code == EINTR)
            continue;
        if (code || moved == 0)
            return code;
        mlo_buffer_resize(content, content->size + moved);
        if (content->size > limit)
            return EFBIG;
    }
}

megalo_error mlo_file_read(const char *path, struct buffer *content, struct failure *failure)
{
    int descriptor = -1;
    int code = mlo_os_open(path, OPEN_TO_READ, &descriptor);
    if (code)
        return report(failure, "read", path, code);
    int64_t size = mlo_os_size(descriptor);
    int limit = size < 0 ? PIPE_SIZE_LIMIT : FILE_SIZE_LIMIT;
    size_t expected = size < 0 ? PIPE_CHUNK : (size_t)size;
    code = size > limit ? EFBIG : read_all(descriptor, expected, (size_t)limit, content);
    (void)mlo_os_close(descriptor);
    if (code == EFBIG)
        return FAIL(failure, MEGALO_ERROR_LIMIT,
                    "cannot read '%s': it is over the limit of %d MB%s", path, limit >> 20,
                    size < 0 ? " for a pipe or device" : "");
    return report(failure, "read", path, code);
}

static int write_all(int descriptor, const struct buffer *content)
{
    for (size_t done = 0; done < content->size;) {
        size_t moved = 0;
        int code = mlo_os_write(descriptor, content->data + done,
                                MIN(content->size - done, (size_t)LARGEST_TRANSFER), &moved);
        if (code == EINTR)
            continue;
        if (code || moved == 0)
            return code ? code : EIO;
        done += moved;
    }
    return 0;
}

/* Closing may be what reveals a failed write, as on a network drive. */
static int close_after(int descriptor, int code)
{
    int closing = mlo_os_close(descriptor);
    return code ? code : closing;
}

static int write_directly(const char *path, const struct buffer *content)
{
    int descriptor = -1;
    int code = mlo_os_open(path, OPEN_TO_WRITE, &descriptor);
    return code ? code : close_after(descriptor, write_all(descriptor, content));
}

/* In the same folder, as a rename cannot cross file systems. */
static int open_beside(const char *path, struct buffer *name, int *descriptor)
{
    int code = EEXIST;
    for (int attempt = 0; code == EEXIST && attempt < MOST_TEMPORARY_NAMES; attempt++) {
        mlo_buffer_resize(name, 0);
        mlo_buffer_add(name, path, mlo_os_folder_length(path));
        mlo_buffer_print(name, ".megalo-%lu-%d.tmp", mlo_os_process(), attempt);
        code = name->failed ? ENOMEM : mlo_os_open(name->data, OPEN_NEW, descriptor);
    }
    return code;
}

static int write_and_replace(const struct destination *destination, const struct buffer *content,
                             bool *blames_folder)
{
    struct buffer name = buffer_on(content->memory);
    int descriptor = -1;
    int code = open_beside(destination->path.data, &name, &descriptor);
    *blames_folder = code == ENOENT || code == EACCES || code == EPERM || code == EROFS;
    if (!code) {
        code = write_all(descriptor, content);
        if (!code)
            code = mlo_os_settle(descriptor, destination);
        code = close_after(descriptor, code);
        if (!code) {
            code = mlo_os_replace(name.data, destination->path.data);
            /* A shared folder such as /tmp lets only its owner replace a file. */
            *blames_folder = code == EPERM;
        }
        if (code)
            mlo_os_remove(name.data);
    }
    mlo_buffer_release(&name);
    return code;
}

static int write_to(const struct destination *destination, const struct buffer *content,
                    bool *blames_folder)
{
    if (destination->descriptor >= 0)
        return write_all(destination->descriptor, content);
    if (destination->is_special)
        return write_directly(destination->path.data, content);
    return write_and_replace(destination, content, blames_folder);
}

static megalo_error report_folder(struct failure *failure, const char *path, const char *resolved,
                                  int code)
{
    int length = (int)mlo_os_folder_length(resolved);
    mlo_say(failure, "cannot write '%s': the folder '%.*s' ", path, MAX(length - 1, 1),
            length ? resolved : ".");
    if (code == ENOENT)
        mlo_say_more(failure, "does not exist");
    else
        mlo_say_more(failure, "takes no new file: %s", cause_of(code));
    return MEGALO_ERROR_IO;
}

megalo_error mlo_file_write(const char *path, const struct buffer *content, struct failure *failure)
{
    struct destination destination = {
        .path = buffer_on(content->memory), .descriptor = -1, .permissions = -1};
    mlo_buffer_add_string(&destination.path, path);
    int code = content->failed || destination.path.failed ? ENOMEM : mlo_os_examine(&destination);
    bool blames_folder = false;
    if (!code)
        code = write_to(&destination, content, &blames_folder);
    megalo_error error = blames_folder && *path
                             ? report_folder(failure, path, destination.path.data, code)
                             : report(failure, "write", path, code);
    mlo_buffer_release(&destination.path);
    return error;
}
