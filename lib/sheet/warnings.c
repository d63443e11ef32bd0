#include "sheet/warnings.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct number_text mlo_millimetres(double length)
{
    struct number_text number = mlo_number_fixed(length, 3);
    size_t end = strlen(number.text);
    if (strchr(number.text, '.') && !strchr(number.text, 'e')) {
        while (number.text[end - 1] == '0')
            end--;
        number.text[number.text[end - 1] == '.' ? end - 1 : end] = '\0';
    }
    return number;
}

static struct warning *add(struct warnings *warnings, const char *kind, const char *form,
                           struct point at)
{
    if (!mlo_grow(warnings->memory, (void *)&warnings->items, &warnings->capacity,
                  warnings->count + 1, sizeof *warnings->items)) {
        warnings->failed = true;
        return NULL;
    }
    struct warning *warning = &warnings->items[warnings->count++];
    *warning = (struct warning){.kind = kind, .form = form, .at = at};
    return warning;
}

/* The warning that counts those of its form which are not listed, if enough are. */
static struct warning *tally_of(struct warnings *warnings, const char *kind, const char *form)
{
    int listed = 0;
    for (size_t i = warnings->count; i-- > 0;) {
        struct warning *warning = &warnings->items[i];
        if (warning->form != form || strcmp(warning->kind, kind) != 0)
            continue;
        if (warning->more > 0)
            return warning;
        listed++;
    }
    return listed >= WARNINGS_PER_KIND ? add(warnings, kind, form, NOWHERE) : NULL;
}

static void count_more(struct warning *tally, int more, bool damage)
{
    tally->damage |= damage;
    tally->more += MIN(more, INT_MAX - tally->more);
    (void)snprintf(tally->text, sizeof tally->text, "%d more of the kind \"%s\" %s not listed",
                   tally->more, tally->kind, tally->more == 1 ? "is" : "are");
}

static void insert_place(char *out, size_t size, const char *format, struct point at)
{
    enum { LONGEST_PLACE = 2 * sizeof(struct number_text) + 4 };
    size_t used = 0;
    for (; *format && used + LONGEST_PLACE < size; format++) {
        if (*format == '@')
            used += (size_t)snprintf(out + used, size - used, "(%s, %s)",
                                     mlo_millimetres(at.x).text, mlo_millimetres(at.y).text);
        else
            out[used++] = *format;
    }
    out[used] = '\0';
}

/* Ends text that did not fit with "...", between characters. */
static void mark_cut(char *text, size_t size)
{
    size_t end = size - 4;
    while (end > 0 && ((unsigned char)text[end] & 0xC0U) == 0x80U)
        end--;
    memcpy(text + end, "...", 4);
}

static PRINTF_LIKE(5, 0) void warn(struct warnings *warnings, const char *kind, bool damage,
                                   struct point at, const char *format, va_list arguments)
{
    struct warning *tally = tally_of(warnings, kind, format);
    if (tally) {
        count_more(tally, 1, damage);
        return;
    }
    struct warning *warning = add(warnings, kind, format, at);
    if (!warning)
        return;
    warning->damage = damage;
    char placed[1024];
    insert_place(placed, sizeof placed, format, at);
    int length = vsnprintf(warning->text, sizeof warning->text, placed, arguments);
    if (length >= (int)sizeof warning->text)
        mark_cut(warning->text, sizeof warning->text);
}

void mlo_warn(struct warnings *warnings, const char *kind, struct point at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    warn(warnings, kind, false, at, format, arguments);
    va_end(arguments);
}

void mlo_warn_damage(struct warnings *warnings, const char *kind, struct point at,
                     const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    warn(warnings, kind, true, at, format, arguments);
    va_end(arguments);
}

void mlo_warnings_append(struct warnings *warnings, const struct warnings *source)
{
    warnings->failed |= source->failed;
    for (size_t i = 0; i < source->count; i++) {
        const struct warning *warning = &source->items[i];
        struct warning *tally = tally_of(warnings, warning->kind, warning->form);
        if (tally) {
            count_more(tally, MAX(warning->more, 1), warning->damage);
            continue;
        }
        struct warning *copy = add(warnings, warning->kind, warning->form, warning->at);
        if (copy)
            *copy = *warning;
    }
}

void mlo_warnings_release(struct warnings *warnings)
{
    mlo_free(warnings->memory, warnings->items);
    *warnings = warnings_on(warnings->memory);
}
