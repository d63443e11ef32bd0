#include "formats/scanner.h"

#include "base/number.h"

#include <string.h>

/* A longer path would crowd the cause out of a message. */
enum { LONGEST_PATH_SHOWN = 240 };

/* On a longer line, as programs write them, the number of the line is no help alone. */
enum { LONGEST_PLAIN_LINE = 120 };

/* The length of the blank at a place, or 0. Text copied from a web page has no-break spaces. */
static inline size_t blank_length(const char *place)
{
    char c = *place;
    if (c == ' ' || c == '\t' || c == '\f' || c == '\v')
        return 1;
    return c == '\xC2' && place[1] == '\xA0' ? 2 : 0;
}

static inline const char *past_blanks(const char *place)
{
    for (size_t length = blank_length(place); length > 0; length = blank_length(place))
        place += length;
    return place;
}

static inline bool ends_word(const char *place)
{
    return blank_length(place) > 0 || *place == '\n' || *place == '\0';
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static char capital(char c)
{
    return c >= 'a' && c <= 'z' ? (char)(c - 'a' + 'A') : c;
}

static const char *line_end(const char *place)
{
    return place + strcspn(place, "\n");
}

megalo_error mlo_scan_load(struct scanner *scanner, struct source source, struct buffer *text,
                           struct failure *failure)
{
    if (!source.path && !source.bytes)
        return FAIL(failure, MEGALO_ERROR_ARGUMENT, "the path or the bytes to read are NULL");
    megalo_error error = source.path ? mlo_text_read(source.path, text, failure)
                                     : mlo_text_copy(source.bytes, source.size, text, failure);
    if (error)
        return error;
    const char *begin = text->data;
    *scanner = (struct scanner){begin, begin, begin + text->size, begin, source.path, failure};
    if (strncmp(begin, "\x1F\x8B", 2) == 0 || strncmp(begin, "PK\3\4", 4) == 0)
        return DAMAGED(scanner, begin, "this file is compressed; unpack it first");
    /* From here on a zero byte means the end. */
    const char *zero = memchr(begin, '\0', text->size);
    if (zero)
        return DAMAGED(scanner, zero, "found a zero byte, so this is not a text file");
    if (!mlo_scan_more(scanner))
        return DAMAGED(scanner, begin, "the file is empty");
    return MEGALO_OK;
}

bool mlo_scan_line_ends(struct scanner *scanner)
{
    scanner->at = past_blanks(scanner->at);
    if (*scanner->at == '#')
        scanner->at = line_end(scanner->at);
    return *scanner->at == '\n' || *scanner->at == '\0';
}

static inline const char *next_word(const char *at)
{
    for (;;) {
        at = past_blanks(at);
        if (*at == '#')
            at = line_end(at);
        if (*at != '\n')
            return at;
        at++;
    }
}

bool mlo_scan_more(struct scanner *scanner)
{
    scanner->at = next_word(scanner->at);
    return *scanner->at != '\0';
}

bool mlo_scan_number(struct scanner *scanner, double *value)
{
    const char *first = next_word(scanner->at);
    scanner->at = first;
    /* Short integers are nearly all of a large file. */
    const char *digits = first + (*first == '-'), *after = digits;
    uint64_t whole = 0;
    for (; is_digit(*after); after++)
        whole = whole * 10 + (uint64_t)(*after - '0');
    if (after > digits && after - digits <= EXACT_DIGITS && ends_word(after)) {
        *value = (double)(digits > first ? -(int64_t)whole : (int64_t)whole);
    } else {
        after = first + mlo_number_parse(first, (size_t)(scanner->end - first), value);
        if (after == first || !ends_word(after))
            return false;
    }
    scanner->token = first;
    scanner->at = after;
    return true;
}

struct text_span mlo_scan_word(struct scanner *scanner)
{
    const char *first = past_blanks(scanner->at), *at = first;
    while (is_digit(*at) || *at == '_' || (capital(*at) >= 'A' && capital(*at) <= 'Z'))
        at++;
    scanner->token = first;
    scanner->at = at;
    return (struct text_span){first, (size_t)(at - first)};
}

struct text_span mlo_scan_keyword(struct scanner *scanner)
{
    struct text_span word = mlo_scan_word(scanner);
    const char *at = past_blanks(scanner->at);
    scanner->at = past_blanks(at + (*at == ':' || *at == '='));
    return word;
}

struct text_span mlo_scan_rest(struct scanner *scanner)
{
    const char *first = past_blanks(scanner->at), *last = line_end(first);
    scanner->at = last;
    while (last > first && blank_length(last - 1) == 1)
        last--;
    return (struct text_span){first, (size_t)(last - first)};
}

bool mlo_scan_sees_data(const struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    double value = 0;
    while (mlo_scan_number(&ahead, &value))
        if (mlo_scan_line_ends(&ahead))
            return true;
    return false;
}

bool mlo_span_is(struct text_span span, const char *word)
{
    for (size_t i = 0; i < span.length; i++)
        if (capital(span.text[i]) != word[i])
            return false;
    return word[span.length] == '\0';
}

void mlo_span_copy(struct text_span span, struct buffer *copy)
{
    for (size_t at = 0; at < span.length;) {
        size_t length = mlo_utf8_length(span.text + at, span.length - at);
        if (length == 0)
            mlo_utf8_add(copy, 0xFFFD);
        else
            mlo_buffer_add(copy, span.text + at, length);
        at += MAX(length, 1);
    }
}

struct excerpt mlo_scan_describe(const struct scanner *scanner, const char *place)
{
    if (place == scanner->end)
        return (struct excerpt){"the end of the file"};
    if (*place == '\n')
        return (struct excerpt){"the end of the line"};
    enum { SHOWN = 40 };
    size_t length = 0;
    while (length < SHOWN && !ends_word(place + length))
        length++;
    struct excerpt quoted = {"'"};
    memcpy(quoted.text + 1, mlo_excerpt(place, length).text, length);
    const char *closing = ends_word(place + length) ? "'" : "...'";
    memcpy(quoted.text + 1 + length, closing, strlen(closing) + 1);
    return quoted;
}

void mlo_scan_locate(const struct scanner *scanner, const char *place)
{
    /* The end of the file belongs to the last line that has anything on it. */
    if (place == scanner->end)
        while (place > scanner->begin && ends_word(place))
            place--;
    unsigned long line = 1, column = 1;
    for (const char *at = scanner->begin; at < place; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + ((*at & 0xC0) != 0x80);
    }
    if (scanner->path && strlen(scanner->path) <= LONGEST_PATH_SHOWN)
        mlo_say(scanner->failure, "%s: line %lu: ", scanner->path, line);
    else
        mlo_say(scanner->failure, "line %lu: ", line);
    if (column + (unsigned long)(line_end(place) - place) > LONGEST_PLAIN_LINE)
        mlo_say_more(scanner->failure, "column %lu: ", column);
}

megalo_error mlo_scan_blame(const struct scanner *scanner, const char *place,
                            const megalo_problem *problem, megalo_error error)
{
    if (error == MEGALO_OK || error == MEGALO_ERROR_MEMORY)
        return error ? FAIL_MEMORY(scanner->failure) : MEGALO_OK;
    bool is_damage = error != MEGALO_ERROR_CYCLE && error != MEGALO_ERROR_LIMIT;
    return FAIL_AT(scanner, place, is_damage ? MEGALO_ERROR_FORMAT : error, "%s",
                   megalo_problem_message(problem));
}
