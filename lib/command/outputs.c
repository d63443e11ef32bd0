#if !defined(_WIN32) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE
#endif
#include "outputs.h"

#include "paths.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_PATH = 4096 };

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <wchar.h>
#include <windows.h>

/* Where writing to a path would put a file. */
struct output_file {
    wchar_t path[LONGEST_PATH];
    bool is_stream; /* A device or a pipe, which takes any number of outputs in turn. */
};

static int examine(const char *argument, struct output_file *output)
{
    wchar_t wide[LONGEST_PATH], *name = NULL;
    DWORD length = MultiByteToWideChar(CP_UTF8, 0, argument, -1, wide, LONGEST_PATH)
                       ? GetFullPathNameW(wide, LONGEST_PATH, output->path, &name)
                       : 0;
    if (length == 0 || length >= LONGEST_PATH)
        return complain("cannot write '%s': the name is not valid", argument);
    output->is_stream = wcsncmp(output->path, L"\\\\.\\", 4) == 0;
    if (output->is_stream)
        return 0;
    DWORD file = GetFileAttributesW(output->path);
    if (!name || (file != INVALID_FILE_ATTRIBUTES && (file & FILE_ATTRIBUTE_DIRECTORY)))
        return complain("cannot write '%s': it is a folder", argument);
    if (file != INVALID_FILE_ATTRIBUTES && (file & FILE_ATTRIBUTE_READONLY))
        return complain("cannot write '%s': permission denied", argument);
    wcscpy(wide, output->path);
    wide[name - output->path] = L'\0';
    if (GetFileAttributesW(wide) == INVALID_FILE_ATTRIBUTES)
        return complain("cannot write '%s': its folder does not exist", argument);
    return 0;
}

static bool collide(const struct output_file *a, const struct output_file *b)
{
    return !a->is_stream && CompareStringOrdinal(a->path, -1, b->path, -1, TRUE) == CSTR_EQUAL;
}
#else
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* Where writing to a path would put a file. */
struct output_file {
    char path[LONGEST_PATH]; /* With symbolic links followed. */
    size_t folder_length;
    struct stat file, folder;
    bool exists;
    bool is_stream; /* A device, a pipe or an open descriptor: it takes outputs in turn. */
};

static bool names_descriptor(const char *path)
{
    return strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/proc/self/fd/", 14) == 0;
}

/* Link by link, as the library does, since the last may lead to a file that does not exist yet. */
static int follow_links(const char *path, struct output_file *output)
{
    enum { MOST_LINKS = 40 };
    char link[LONGEST_PATH];
    for (int links = 0; links < MOST_LINKS; links++) {
        size_t kept = *path == '/' ? 0 : output->folder_length;
        if (kept + strlen(path) >= LONGEST_PATH)
            return ENAMETOOLONG;
        memcpy(output->path + kept, path, strlen(path) + 1);
        const char *slash = strrchr(output->path, '/');
        output->folder_length = slash ? (size_t)(slash - output->path) + 1 : 0;
        ssize_t length = readlink(output->path, link, sizeof link - 1);
        if (length <= 0 || names_descriptor(output->path))
            return 0;
        link[length] = '\0';
        path = link;
    }
    return ELOOP;
}

/* A file is replaced by renaming a new one, so its folder must take new files. */
static int examine_folder(const char *argument, struct output_file *output)
{
    char folder[LONGEST_PATH] = ".";
    int length = (int)output->folder_length;
    if (length > 0)
        snprintf(folder, sizeof folder, "%.*s", length - (length > 1), output->path);
    if (stat(folder, &output->folder) != 0 && errno == ENOENT)
        return complain("cannot write '%s': the folder '%s' does not exist", argument, folder);
    if (faccessat(AT_FDCWD, folder, W_OK | X_OK, AT_EACCESS) != 0)
        return complain("cannot write '%s': the folder '%s' takes no new file: %s", argument,
                        folder, strerror(errno));
    return 0;
}

static int examine(const char *argument, struct output_file *output)
{
    *output = (struct output_file){.folder_length = 0};
    int code = *argument ? follow_links(output_path(argument), output) : ENOENT;
    if (code)
        return complain("cannot write '%s': %s", argument, strerror(code));
    output->exists = stat(output->path, &output->file) == 0;
    output->is_stream = strcmp(argument, "-") == 0 || names_descriptor(output->path);
    if (output->is_stream)
        return 0;
    if (!output->exists && errno != ENOENT && errno != EACCES)
        return complain("cannot write '%s': %s", argument, strerror(errno));
    if (output->exists && S_ISDIR(output->file.st_mode))
        return complain("cannot write '%s': it is a folder", argument);
    if (output->exists && faccessat(AT_FDCWD, output->path, W_OK, AT_EACCESS) != 0)
        return complain("cannot write '%s': %s", argument, strerror(errno));
    output->is_stream = output->exists && !S_ISREG(output->file.st_mode);
    return output->is_stream ? 0 : examine_folder(argument, output);
}

static bool is_same(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool collide(const struct output_file *a, const struct output_file *b)
{
    if (a->is_stream && b->is_stream)
        return false;
    /* Two hard links to one file are replaced one by one, and lose nothing. */
    if (a->exists && b->exists && a->file.st_nlink == 1 && is_same(&a->file, &b->file))
        return true;
    return !a->is_stream && !b->is_stream && is_same(&a->folder, &b->folder) &&
           strcmp(a->path + a->folder_length, b->path + b->folder_length) == 0;
}
#endif

int check_outputs(const struct call *call, const char *const *flags)
{
    for (int i = 0; flags[i] && !call->program->is_silent; i++) {
        const char *path = flag_value(call, flags[i]);
        struct output_file output, earlier;
        if (path && (would_overwrite(path, call->operands[0]) || examine(path, &output)))
            return EXIT_BAD_INPUT;
        if (path && flag_value(call, "json") && !output.is_stream && receives_standard_output(path))
            return complain("--json and --%s would both write '%s'; give each its own file",
                            flags[i], path);
        for (int k = 0; path && k < i; k++) {
            const char *other = flag_value(call, flags[k]);
            if (other && examine(other, &earlier) == 0 && collide(&output, &earlier))
                return complain("--%s and --%s would both write '%s'; give each its own file",
                                flags[k], flags[i], path);
        }
    }
    return 0;
}
