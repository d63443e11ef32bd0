/* Changes that keep a text file nearly valid, which flipping bytes seldom does. */
#include "fuzz.h"

#include <stdio.h>

struct text {
    uint8_t *data;
    size_t size, capacity;
    struct random *random;
};

struct span {
    size_t start, end;
};

static size_t below(const struct text *text, size_t count)
{
    return (size_t)random_below(text->random, (int)count);
}

static void replace(struct text *text, struct span span, const void *bytes, size_t size)
{
    uint8_t copy[1024];
    size_t new_size = text->size - (span.end - span.start) + size;
    if (size > sizeof copy || new_size > text->capacity)
        return;
    memcpy(copy, bytes, size);
    memmove(text->data + span.start + size, text->data + span.end, text->size - span.end);
    memcpy(text->data + span.start, copy, size);
    text->size = new_size;
}

static bool is_numeric(uint8_t c)
{
    return (c >= '0' && c <= '9') || c == '.' || c == '-';
}

/* The number at or after a place; empty if there is none. */
static struct span number_from(const struct text *text, size_t place)
{
    while (place < text->size && !is_numeric(text->data[place]))
        place++;
    struct span span = {place, place};
    while (span.start > 0 && is_numeric(text->data[span.start - 1]))
        span.start--;
    while (span.end < text->size && is_numeric(text->data[span.end]))
        span.end++;
    return span;
}

/* In DXF every other line is a group code, and changing one mostly just ends the reading. */
static struct span any_number(const struct text *text)
{
    struct span span = number_from(text, below(text, text->size));
    size_t line = 0;
    for (size_t i = 0; i < span.start; i++)
        line += text->data[i] == '\n';
    return line % 2 == 0 && below(text, 4) > 0 ? number_from(text, MIN(span.end + 1, text->size))
                                               : span;
}

static struct span any_lines(const struct text *text, size_t count)
{
    size_t place = below(text, text->size);
    while (place > 0 && text->data[place - 1] != '\n')
        place--;
    struct span span = {place, place};
    while (span.end < text->size && count > 0)
        count -= text->data[span.end++] == '\n';
    return span;
}

static void put_extreme(struct text *text)
{
    static const char *const numbers[] = {
        "0",     "-1",     "1",     "2",          "-0.0",       "0.005",       "0.01",
        "0.011", "0.1",    "0.2",   "1e-9",       "1e-160",     "5e-324",      "90",
        "180",   "360",    "32767", "65536",      "1e6",        "999999999",   "1e9",
        "1e15",  "-1e15",  "1e150", "2147483647", "2147483648", "-2147483648", "1e290",
        "1e308", "-1e308", "1e999", "nan",        "inf",        "0.41421356",  "3.14159265358979",
    };
    const char *number = numbers[below(text, COUNT_OF(numbers))];
    replace(text, any_number(text), number, strlen(number));
}

static void put_small(struct text *text)
{
    char number[16];
    int size = snprintf(number, sizeof number, "%d", (int)below(text, 1 + below(text, 200)));
    replace(text, any_number(text), number, (size_t)size);
}

/* Equal and nearly equal coordinates are what trips geometry. */
static void copy_number(struct text *text)
{
    struct span from = any_number(text), to = any_number(text);
    replace(text, to, text->data + from.start, from.end - from.start);
}

static void nudge_number(struct text *text)
{
    static const char *const endings[] = {".000000001", ".00001", ".004", ".0101", ".1", ".995"};
    struct span span = any_number(text);
    while (span.start < span.end && text->data[span.start] != '.')
        span.start++;
    const char *ending = endings[below(text, COUNT_OF(endings))];
    replace(text, span, ending, strlen(ending));
}

static size_t some_count(const struct text *text)
{
    return below(text, 4) == 0 ? 1 : 2 + 2 * below(text, 1 + below(text, 20));
}

static void drop_lines(struct text *text)
{
    replace(text, any_lines(text, some_count(text)), "", 0);
}

static void repeat_lines(struct text *text)
{
    struct span from = any_lines(text, some_count(text));
    struct span to = below(text, 2) ? any_lines(text, 0) : (struct span){from.end, from.end};
    replace(text, to, text->data + from.start, from.end - from.start);
}

static void change_byte(struct text *text)
{
    text->data[below(text, text->size)] = (uint8_t)below(text, 256);
}

static void cut_short(struct text *text)
{
    text->size -= below(text, 1 + below(text, text->size));
}

bool is_text(const uint8_t *data, size_t size)
{
    size_t digits = 0;
    for (size_t i = 0; i < size; i++)
        digits += is_numeric(data[i]);
    return digits > size / 8 || (size > 1 && memcmp(data, "{\"", 2) == 0);
}

size_t mutate(struct random *random, uint8_t *data, size_t size, size_t capacity)
{
    static void (*const changes[])(struct text *) = {
        put_extreme,  put_extreme, put_small,    put_small,  copy_number,
        copy_number,  copy_number, nudge_number, drop_lines, repeat_lines,
        nudge_number, change_byte, cut_short,
    };
    struct text text = {data, size, capacity, random};
    do {
        if (text.size > 0)
            changes[below(&text, COUNT_OF(changes))](&text);
    } while (below(&text, 2) == 0);
    return text.size;
}
