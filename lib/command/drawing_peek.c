/* Tells a drawing from a problem by its first bytes, whatever its name. */
#include "drawing.h"
#include "paths.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#endif

enum { START_BYTES = 4096, PIPE_BYTES = 1 << 28 /* As much as the library takes from a pipe. */ };

static FILE *open_input(const char *argument)
{
    bool standard = strcmp(input_path(argument), input_path("-")) == 0;
#ifdef _WIN32
    wchar_t wide[4096];
    if (standard)
        return _setmode(0, _O_BINARY) < 0 ? NULL : stdin;
    return MultiByteToWideChar(CP_UTF8, 0, argument, -1, wide, 4096) ? _wfopen(wide, L"rb") : NULL;
#else
    return standard ? stdin : fopen(argument, "rb");
#endif
}

static int fill(struct peek *peek, FILE *file, const char *argument)
{
    for (size_t room = START_BYTES;; room = room < PIPE_BYTES ? 2 * room : room + 1) {
        char *bytes = realloc(peek->bytes, room);
        if (!bytes)
            return complain("out of memory");
        peek->bytes = bytes;
        peek->size += fread(bytes + peek->size, 1, room - peek->size, file);
        if (peek->size > PIPE_BYTES)
            return complain("%s: more than %d MiB come from a pipe", argument, PIPE_BYTES >> 20);
        if (peek->size < room || !peek->is_whole)
            return 0;
    }
}

int peek_at(const char *argument, struct peek *peek)
{
    FILE *file = open_input(argument);
    *peek = (struct peek){.is_whole = file && (file == stdin || file_bytes(argument) == 0)};
    int code = file ? fill(peek, file, argument) : 0;
    if (!code && file && ferror(file)) {
        code = peek->size > 0 ? complain("%s: the input broke off", argument) : 0;
        peek->is_whole = false;
    }
    if (file && file != stdin)
        (void)fclose(file);
    return code;
}

bool looks_like_a_drawing(const struct peek *peek)
{
    /* Without blanks, byte-order marks and the zero bytes of UTF-16, and with "/" between lines. */
    char start[16] = "";
    size_t size = 0;
    for (size_t i = 0; i < peek->size && size + 1 < sizeof start; i++) {
        char byte = peek->bytes[i];
        if (byte > ' ' && byte <= '~')
            start[size++] = byte;
        else if ((byte == '\n' || byte == '\r') && size > 0 && start[size - 1] != '/')
            start[size++] = '/';
    }
    /* The last three are refused, with advice. */
    static const char *const starts[] = {"<", "0/", "000/", "999/", "AutoCADBinary", "AC1", "AC2"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (strncmp(start, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}
