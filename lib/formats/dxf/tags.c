#include "formats/dxf/tags.h"

#include "base/number.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { COMMENT = 999, LAST_CODE = 1071 };

void mlo_tags_fail(struct tags *tags, megalo_error error, int line, const char *format, ...)
{
    tags->code = TAG_END;
    if (tags->error)
        return;
    tags->error = error;
    char cause[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (line > 0)
        mlo_say(tags->failure, "line %d: %s", line, cause);
    else
        mlo_say(tags->failure, "%s", cause);
}

void mlo_tags_fail_memory(struct tags *tags)
{
    mlo_tags_fail(tags, MEGALO_ERROR_MEMORY, 0, "out of memory");
}

static bool is_space(char letter)
{
    return letter == ' ' || letter == '\t';
}

static bool read_line(struct tags *tags)
{
    const char *start = tags->next;
    if (start == tags->end)
        return false;
    const char *stop = memchr(start, '\n', (size_t)(tags->end - start));
    tags->next = stop ? stop + 1 : tags->end;
    stop = stop ? stop : tags->end;
    while (start < stop && is_space(*start))
        start++;
    while (start < stop && is_space(stop[-1]))
        stop--;
    tags->value = start;
    tags->size = (size_t)(stop - start);
    tags->line++;
    return true;
}

static int parse_code(const char *text, size_t size)
{
    bool negative = size > 1 && *text == '-';
    int code = 0;
    for (size_t i = negative; i < size; i++) {
        if (text[i] < '0' || text[i] > '9' || code > LAST_CODE)
            return TAG_END;
        code = 10 * code + (text[i] - '0');
    }
    return negative ? -1 : code;
}

void mlo_tags_next(struct tags *tags)
{
    do {
        tags->code = TAG_END;
        if (watch_cancelled(tags->watch, 1))
            mlo_tags_fail(tags, MEGALO_ERROR_STOPPED, 0, "cancelled");
        /* No code is blank, so a blank line in the place of one does no harm. */
        do {
            if (tags->error || !read_line(tags))
                return;
        } while (tags->size == 0);
        int code = parse_code(tags->value, tags->size);
        if (code == TAG_END)
            mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line,
                          "expected a DXF group code, found \"%s\"", tag_excerpt(tags).text);
        else if (read_line(tags))
            tags->code = code;
    } while (tags->code == COMMENT);
}

bool mlo_tags_field(struct tags *tags)
{
    mlo_tags_next(tags);
    return tags->code != 0 && tags->code != TAG_END;
}

void mlo_tags_skip_record(struct tags *tags)
{
    while (mlo_tags_field(tags))
        continue;
}

static bool starts_with(const char *text, size_t size, const char *start)
{
    return size >= strlen(start) && memcmp(text, start, strlen(start)) == 0;
}

static const char *other_kind(const char *text, size_t size)
{
    static const struct {
        const char *start, *kind;
    } kinds[] = {
        {"AutoCAD Binary DXF", "a binary DXF file"},
        {"AC1", "a DWG file"},
        {"AC2", "a DWG file"},
        {"%PDF", "a PDF file"},
        {"PK\3\4", "a ZIP archive"},
        {"\x1F\x8B", "a gzip archive"},
        {"<", "an SVG or XML file"},
        {"ISO-10303", "a STEP file"},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (starts_with(text, size, kinds[i].start))
            return kinds[i].kind;
    return NULL;
}

struct tags mlo_tags_open(const char *text, size_t size, struct failure *failure,
                          struct watch *watch)
{
    struct tags tags = {
        .next = text, .end = text + size, .failure = failure, .watch = watch, .value = text};
    const char *kind = other_kind(text, size);
    if (kind)
        mlo_tags_fail(&tags, MEGALO_ERROR_FORMAT, 0,
                      "this is %s; export the drawing as ASCII DXF (R12 to 2018)", kind);
    mlo_tags_next(&tags);
    if (!kind && tags.code != 0) {
        tags.error = MEGALO_OK;
        mlo_tags_fail(&tags, MEGALO_ERROR_FORMAT, tags.line,
                      size ? "this is not an ASCII DXF file, which starts with 0 and SECTION"
                           : "the file is empty");
    }
    return tags;
}

/* Programs that print by the locale write "1,5". DXF never groups digits, so that is 1.5. */
static bool parse_with_comma(struct tags *tags, double *value)
{
    char copy[64];
    const char *comma = memchr(tags->value, ',', tags->size);
    if (!comma || tags->size > sizeof copy)
        return false;
    memcpy(copy, tags->value, tags->size);
    copy[comma - tags->value] = '.';
    if (tags->comma_line == 0)
        tags->comma_line = tags->line;
    return mlo_number_parse(copy, tags->size, value) == tags->size;
}

double mlo_tags_real(struct tags *tags)
{
    double value = 0;
    bool parsed =
        tags->size > 0 && (mlo_number_parse(tags->value, tags->size, &value) == tags->size ||
                           parse_with_comma(tags, &value));
    if (parsed && isfinite(value))
        return value;
    mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line,
                  "group %d needs a finite number, not \"%s\"", tags->code, tag_excerpt(tags).text);
    return 0;
}

int mlo_tags_integer(struct tags *tags)
{
    double value = mlo_tags_real(tags);
    if (fabs(value) <= INT32_MAX && value == floor(value))
        return (int)value;
    mlo_tags_fail(tags, MEGALO_ERROR_FORMAT, tags->line,
                  "group %d needs a whole number of 32 bits, not \"%s\"", tags->code,
                  tag_excerpt(tags).text);
    return 0;
}
