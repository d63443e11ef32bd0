#include "base/failure.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static PRINTF_LIKE(3, 0) void say_at(struct failure *failure, size_t at, const char *format,
                                     va_list arguments)
{
    /* A copy, because an argument may be the old text. */
    struct failure fresh = *failure;
    size_t room = sizeof fresh.text - at;
    int length = vsnprintf(fresh.text + at, room, format, arguments);
    if (length < 0 || (size_t)length >= room) {
        size_t end = sizeof fresh.text - sizeof "...";
        size_t cut = end;
        while (cut > 0 && ((unsigned char)fresh.text[cut] & 0xC0) == 0x80)
            cut--; /* Not inside a UTF-8 character. */
        memset(fresh.text + cut, '.', end + 3 - cut);
        fresh.text[end + 3] = '\0';
    }
    *failure = fresh;
}

void mlo_say(struct failure *failure, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_at(failure, 0, format, arguments);
    va_end(arguments);
}

void mlo_say_more(struct failure *failure, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_at(failure, strlen(failure->text), format, arguments);
    va_end(arguments);
}

const char *megalo_error_name(megalo_error error)
{
    static const char *const names[] = {"ok",     "argument", "state",  "cycle",  "cost",
                                        "route",  "callback", "memory", "system", "io",
                                        "format", "limit",    "stopped"};
    return (size_t)error < COUNT_OF(names) ? names[error] : "unknown";
}
