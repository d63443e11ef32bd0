#include "base/file_system.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <share.h>
#include <string.h>
#include <sys/stat.h>
#include <wchar.h>
#include <windows.h>

/* On the stack, so that cleaning up after a failure cannot run out of memory. */
struct wide_path {
    wchar_t text[4096];
};

static int widen(const char *path, struct wide_path *wide)
{
    int capacity = (int)COUNT_OF(wide->text);
    if (MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide->text, capacity))
        return 0;
    return GetLastError() == ERROR_INSUFFICIENT_BUFFER ? ENAMETOOLONG : EILSEQ;
}

static bool has_attribute(const struct wide_path *wide, DWORD attribute)
{
    DWORD attributes = GetFileAttributesW(wide->text);
    return attributes != INVALID_FILE_ATTRIBUTES && (attributes & attribute);
}

int mlo_os_open(const char *path, enum open_mode mode, int *descriptor)
{
    if (mode == OPEN_TO_READ && strcmp(path, STANDARD_INPUT) == 0) {
        *descriptor = _dup(0);
        return *descriptor < 0 || _setmode(*descriptor, _O_BINARY) < 0 ? EBADF : 0;
    }
    struct wide_path wide;
    int code = widen(path, &wide);
    if (code)
        return code;
    if (has_attribute(&wide, FILE_ATTRIBUTE_DIRECTORY))
        return EISDIR;
    int flags = mode == OPEN_TO_READ ? _O_RDONLY : _O_WRONLY;
    if (mode == OPEN_NEW)
        flags |= _O_CREAT | _O_EXCL;
    return _wsopen_s(descriptor, wide.text, flags | _O_BINARY | _O_NOINHERIT, _SH_DENYNO,
                     _S_IREAD | _S_IWRITE);
}

int mlo_os_close(int descriptor)
{
    return _close(descriptor) == 0 ? 0 : errno;
}

int64_t mlo_os_size(int descriptor)
{
    struct _stat64 status;
    bool known = _fstat64(descriptor, &status) == 0 && (status.st_mode & _S_IFMT) == _S_IFREG;
    return known ? status.st_size : -1;
}

int mlo_os_read(int descriptor, char *bytes, size_t size, size_t *moved)
{
    int count = _read(descriptor, bytes, (unsigned)size);
    *moved = (size_t)MAX(count, 0);
    return count < 0 ? errno : 0;
}

int mlo_os_write(int descriptor, const char *bytes, size_t size, size_t *moved)
{
    int count = _write(descriptor, bytes, (unsigned)size);
    *moved = (size_t)MAX(count, 0);
    return count < 0 ? errno : 0;
}

int mlo_os_settle(int descriptor, const struct destination *destination)
{
    (void)destination; /* A new file inherits the permissions of its folder. */
    return _commit(descriptor) == 0 ? 0 : errno;
}

/* Puts the path of an open file, with all links followed, in place of `path`. */
static int take_final_path(HANDLE file, struct buffer *path)
{
    struct wide_path wide;
    DWORD length = GetFinalPathNameByHandleW(file, wide.text, (DWORD)COUNT_OF(wide.text), 0);
    if (length == 0 || length >= COUNT_OF(wide.text))
        return EIO;
    int most = 3 * (int)length;
    mlo_buffer_resize(path, 0);
    if (!mlo_buffer_reserve(path, (size_t)most))
        return ENOMEM;
    int size =
        WideCharToMultiByte(CP_UTF8, 0, wide.text, (int)length, path->data, most, NULL, NULL);
    mlo_buffer_resize(path, (size_t)size);
    return size > 0 ? 0 : EILSEQ;
}

static int follow_link(const struct wide_path *wide, struct buffer *path)
{
    DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    HANDLE file = CreateFileW(wide->text, 0, sharing, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return ENOENT;
    int code = take_final_path(file, path);
    CloseHandle(file);
    return code;
}

/* The full paths of NUL, CON, COM1 and named pipes all lie in the namespace of devices. */
static bool is_device(const struct wide_path *wide)
{
    struct wide_path full;
    DWORD length = GetFullPathNameW(wide->text, (DWORD)COUNT_OF(full.text), full.text, NULL);
    return length > 0 && length < COUNT_OF(full.text) && wcsncmp(full.text, L"\\\\.\\", 4) == 0;
}

int mlo_os_examine(struct destination *destination)
{
    struct wide_path wide;
    int code = widen(destination->path.data, &wide);
    if (code)
        return code;
    destination->is_special = is_device(&wide);
    if (destination->is_special)
        return 0;
    if (has_attribute(&wide, FILE_ATTRIBUTE_DIRECTORY))
        return EISDIR;
    if (has_attribute(&wide, FILE_ATTRIBUTE_READONLY))
        return EACCES;
    if (has_attribute(&wide, FILE_ATTRIBUTE_REPARSE_POINT))
        return follow_link(&wide, &destination->path);
    return 0;
}

int mlo_os_replace(const char *from, const char *to)
{
    struct wide_path wide_from, wide_to;
    int code = widen(from, &wide_from);
    if (!code)
        code = widen(to, &wide_to);
    if (code || MoveFileExW(wide_from.text, wide_to.text, MOVEFILE_REPLACE_EXISTING))
        return code;
    switch (GetLastError()) {
    case ERROR_ACCESS_DENIED:
        return EACCES;
    case ERROR_SHARING_VIOLATION:
        return EBUSY;
    case ERROR_INVALID_NAME:
        return EINVAL;
    default:
        return EIO;
    }
}

void mlo_os_remove(const char *path)
{
    struct wide_path wide;
    if (!widen(path, &wide))
        DeleteFileW(wide.text);
}

size_t mlo_os_folder_length(const char *path)
{
    size_t length = strlen(path);
    while (length > 0 && !strchr("/\\:", path[length - 1]))
        length--;
    return length;
}

unsigned long mlo_os_process(void)
{
    return GetCurrentProcessId();
}
#endif
