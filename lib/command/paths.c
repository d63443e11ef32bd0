#if !defined(_WIN32) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE
#endif
#include "paths.h"

#include "console.h"

#include <string.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

const char *output_path(const char *argument)
{
    return argument;
}

static bool identify(const char *path, BY_HANDLE_FILE_INFORMATION *identity)
{
    enum { LONGEST = 4096 };
    wchar_t wide[LONGEST];
    if (!MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, LONGEST) ||
        strncmp(path, "\\\\.\\", 4) == 0)
        return false;
    HANDLE file =
        CreateFileW(wide, 0, FILE_SHARE_READ | FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return false;
    bool known = GetFileInformationByHandle(file, identity);
    CloseHandle(file);
    return known;
}

static bool is_same_file(const char *first, const char *second)
{
    BY_HANDLE_FILE_INFORMATION a, b;
    return identify(first, &a) && identify(second, &b) &&
           a.dwVolumeSerialNumber == b.dwVolumeSerialNumber &&
           a.nFileIndexHigh == b.nFileIndexHigh && a.nFileIndexLow == b.nFileIndexLow;
}

double file_bytes(const char *path)
{
    BY_HANDLE_FILE_INFORMATION file;
    return identify(path, &file) ? 0x1p32 * file.nFileSizeHigh + file.nFileSizeLow : 0;
}
#else
#include <sys/stat.h>

const char *output_path(const char *argument)
{
    return strcmp(argument, "-") == 0 ? "/dev/stdout" : argument;
}

static bool is_same_file(const char *first, const char *second)
{
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

double file_bytes(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode) ? (double)file.st_size : 0;
}
#endif

/* On every system, the library reads descriptor 0 for this name and opens nothing. */
const char *input_path(const char *argument)
{
    return strcmp(argument, "-") == 0 ? "/dev/stdin" : argument;
}

bool receives_standard_output(const char *path)
{
    return is_same_file(path, "/dev/stdout");
}

bool would_overwrite(const char *output, const char *input)
{
    if (!output || !is_same_file(output_path(output), input_path(input)))
        return false;
    complain("'%s' is the input file; choose another name for the output", output);
    return true;
}
