#include "formats/drawing/code_pages.h"

#include "base/text.h"
#include "sheet/names.h"

#include <string.h>

static int page_number(const char *name, size_t size)
{
    static const struct {
        const char *name;
        int number;
    } named[] = {{"MACINTOSH", 10000}, {"MAC-ROMAN", 10000}, {"BIG5", 950},
                 {"GB2312", 936},      {"KSC5601", 949},     {"JOHAB", 1361}};
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (mlo_name_is(name, size, named[i].name))
            return named[i].number;
    int number = 0;
    for (size_t i = 0; i < size; i++)
        number = name[i] >= '0' && name[i] <= '9' ? number % 10000 * 10 + (name[i] - '0') : 0;
    return size > 3 && mlo_name_is(name, 3, "ISO") ? 28590 + number : number;
}

struct code_page mlo_code_page(const char *name, size_t size)
{
    int number = page_number(name, size);
    return (struct code_page){mlo_code_page_table(number), number == 932 || number == 936 ||
                                                               number == 949 || number == 950 ||
                                                               number == 1361};
}

bool mlo_is_utf8(const char *bytes, size_t size)
{
    for (size_t at = 0, step = 0; at < size; at += step) {
        step = (bytes[at] & 0x80) ? mlo_utf8_length(bytes + at, size - at) : 1;
        if (step == 0)
            return false;
    }
    return true;
}

/* The code of a "\U+XXXX" at the start of the bytes, or 0. */
static uint32_t escape_at(const char *bytes, size_t size)
{
    static const char digits[] = "0123456789abcdef";
    if (size < 7 || !mlo_name_is(bytes, 3, "\\U+"))
        return 0;
    uint32_t code = 0;
    for (int i = 3; i < 7; i++) {
        const char *digit = strchr(digits, lower_ascii(bytes[i]));
        if (!digit || !*digit)
            return 0;
        code = code << 4 | (uint32_t)(digit - digits);
    }
    return code;
}

static void add_character(struct buffer *text, uint32_t character)
{
    bool control = character < ' ' || (character >= 0x7F && character < 0xA0) ||
                   character == 0xFFFE || character == 0xFFFF;
    mlo_utf8_add(text, control ? '?' : character);
}

/* Adds one escape, or two that make a surrogate pair. Returns the bytes used. */
static size_t add_escape(struct buffer *text, const char *bytes, size_t size)
{
    uint32_t code = escape_at(bytes, size);
    uint32_t low = escape_at(bytes + 7, size - 7);
    bool pair = code >> 10 == 0x36 && low >> 10 == 0x37;
    add_character(text, pair ? 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF)) : code);
    return pair ? 14 : 7;
}

bool mlo_decode_name(struct code_page page, const char *bytes, size_t size, struct buffer *text)
{
    /* Files are often saved again as UTF-8 with the old header, and other text is seldom valid. */
    bool utf8 = mlo_is_utf8(bytes, size);
    bool whole = true;
    for (size_t at = 0, step = 1; at < size; at += step) {
        unsigned char byte = (unsigned char)bytes[at];
        step = 1;
        if (escape_at(bytes + at, size - at)) {
            step = add_escape(text, bytes + at, size - at);
        } else if (byte < 0x80) {
            add_character(text, byte);
        } else if (utf8) {
            mlo_buffer_add(text, bytes + at, 1);
        } else if (page.upper && page.upper[byte - 0x80]) {
            add_character(text, page.upper[byte - 0x80]);
        } else {
            step = page.double_byte && at + 1 < size ? 2 : 1;
            for (size_t i = 0; i < step; i++)
                mlo_buffer_print(text, "%%%02X", (unsigned)(unsigned char)bytes[at + i]);
            whole = false;
        }
    }
    return whole;
}
