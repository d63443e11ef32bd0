#include "base/text.h"

#include "base/file.h"

#include <string.h>

enum { REPLACEMENT = 0xFFFD, BYTE_ORDER_MARK = 0xFEFF, CONTROL_Z = 0x1A };

struct encoding {
    size_t width;
    bool big_endian;
};

static bool is_surrogate(uint32_t character)
{
    return character >= 0xD800 && character <= 0xDFFF;
}

size_t mlo_utf8_length(const char *bytes, size_t size)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (size == 0)
        return 0;
    uint32_t first = (unsigned char)bytes[0];
    if (first < 0x80)
        return 1;
    size_t length = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
    if (first < 0xC0 || first >= 0xF8 || length > size)
        return 0;
    uint32_t character = first & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        uint32_t next = (unsigned char)bytes[i];
        if ((next & 0xC0) != 0x80)
            return 0;
        character = character << 6 | (next & 0x3F);
    }
    bool valid = character >= least[length] && character <= 0x10FFFF && !is_surrogate(character);
    return valid ? length : 0;
}

void mlo_utf8_add(struct buffer *text, uint32_t character)
{
    static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    if (character > 0x10FFFF || is_surrogate(character))
        character = REPLACEMENT;
    size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    unsigned char bytes[4];
    for (size_t i = length - 1; i > 0; i--, character >>= 6)
        bytes[i] = (unsigned char)(0x80 | (character & 0x3F));
    bytes[0] = (unsigned char)(lead[length] | character);
    mlo_buffer_add(text, bytes, length);
}

struct excerpt mlo_excerpt(const char *bytes, size_t size)
{
    struct excerpt excerpt = {{0}};
    size_t at = 0;
    while (at < size && at + 4 + sizeof "..." <= sizeof excerpt.text) {
        size_t length = mlo_utf8_length(bytes + at, size - at);
        unsigned char first = (unsigned char)bytes[at];
        if (length == 0 || is_control(bytes[at])) {
            excerpt.text[at++] = first == '\t' ? ' ' : '?';
        } else {
            memcpy(excerpt.text + at, bytes + at, length);
            at += length;
        }
    }
    if (at < size)
        memcpy(excerpt.text + at, "...", sizeof "...");
    return excerpt;
}

static uint32_t unit_at(const char *bytes, struct encoding encoding)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | (unsigned char)bytes[encoding.big_endian ? i : encoding.width - 1 - i];
    return unit;
}

/* Every format that we read begins in ASCII, so its first unit shows the width and byte order. */
static struct encoding encoding_of(const struct buffer *text)
{
    static const struct encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(wide); i++) {
        uint32_t first = text->size >= wide[i].width ? unit_at(text->data, wide[i]) : 0;
        if (first == BYTE_ORDER_MARK || (first >= '\t' && first < 0x7F))
            return wide[i];
    }
    return (struct encoding){1, false};
}

static bool narrow(struct buffer *text, struct encoding encoding)
{
    struct buffer result = buffer_on(text->memory);
    size_t width = encoding.width, at = 0;
    mlo_buffer_reserve(&result, text->size / width + 16);
    for (; at + width <= text->size; at += width) {
        uint32_t character = unit_at(text->data + at, encoding);
        if (width == 2 && (character & 0xFC00) == 0xD800 && at + 4 <= text->size) {
            uint32_t low = unit_at(text->data + at + 2, encoding);
            if ((low & 0xFC00) == 0xDC00) {
                character = 0x10000 + ((character & 0x3FF) << 10 | (low & 0x3FF));
                at += 2;
            }
        }
        mlo_utf8_add(&result, character);
    }
    /* Half a unit must not vanish, unless it is a line end that some tool appended. */
    if (at < text->size && !strchr("\r\n\x1A", text->data[at]))
        mlo_utf8_add(&result, REPLACEMENT);
    mlo_buffer_release(text);
    *text = result;
    return !text->failed;
}

static void drop_marks(struct buffer *text)
{
    size_t begin = 0, end = text->size;
    while (end - begin >= 3 && memcmp(text->data + begin, "\xEF\xBB\xBF", 3) == 0)
        begin += 3;
    while (end > begin && text->data[end - 1] == CONTROL_Z)
        end--;
    if (begin > 0)
        memmove(text->data, text->data + begin, end - begin);
    mlo_buffer_resize(text, end - begin);
}

/* CR CR LF, which converting a file twice leaves, is one line end. */
static void unify_line_ends(struct buffer *text)
{
    char *end = text->data + text->size;
    char *to = memchr(text->data, '\r', text->size);
    if (!to)
        return;
    for (const char *from = to; from < end; from++) {
        if (*from != '\r') {
            *to++ = *from;
            continue;
        }
        /* The zero after the text stops each look ahead. */
        from += from[1] == '\n' ? 1 : from[1] == '\r' && from[2] == '\n' ? 2 : 0;
        *to++ = '\n';
    }
    mlo_buffer_resize(text, (size_t)(to - text->data));
}

static megalo_error decode(struct buffer *text, struct failure *failure)
{
    struct encoding encoding = encoding_of(text);
    if (text->failed || (encoding.width > 1 && !narrow(text, encoding)))
        return FAIL_MEMORY(failure);
    drop_marks(text);
    unify_line_ends(text);
    return MEGALO_OK;
}

megalo_error mlo_text_read(const char *path, struct buffer *text, struct failure *failure)
{
    megalo_error error = mlo_file_read(path, text, failure);
    return error ? error : decode(text, failure);
}

megalo_error mlo_text_copy(const void *bytes, size_t size, struct buffer *text,
                           struct failure *failure)
{
    if (size > FILE_SIZE_LIMIT)
        return FAIL(failure, MEGALO_ERROR_LIMIT, "the text is over the limit of %d MB",
                    FILE_SIZE_LIMIT >> 20);
    mlo_buffer_add(text, bytes, size);
    return decode(text, failure);
}
