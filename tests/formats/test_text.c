/* Decoding input. */
#include "fixture.h"

#include "base/text.h"

#include <string.h>

static struct memory memory;

static void assert_decodes(const char *bytes, size_t size, const char *expected)
{
    struct buffer text = buffer_on(&memory);
    struct failure failure;
    assert_int_equal(mlo_text_copy(bytes, size, &text, &failure), MEGALO_OK);
    assert_string_equal(text.data, expected);
    assert_int_equal(text.size, strlen(expected));
    mlo_buffer_release(&text);
}

#define ASSERT_DECODES(literal, expected) assert_decodes(literal, sizeof(literal) - 1, expected)

static void marks_and_line_ends_go(void **state)
{
    (void)state;
    ASSERT_DECODES("", "");
    ASSERT_DECODES("\xEF\xBB\xBFx\r\ny\rz\r\r\n\r\rw\r\x1A", "x\ny\nz\n\n\nw\n");
    ASSERT_DECODES("code page \xE9\xFF", "code page \xE9\xFF");
}

static void wide_encodings_become_utf8(void **state)
{
    (void)state;
    static const uint32_t utf16[] = {0xFEFF, 'x', 0x416, 0x20AC, 0xD83D, 0xDE00, '\r', '\n', 0};
    static const uint32_t utf32[] = {0xFEFF, 'x', 0x416, 0x20AC, 0x1F600, '\r', '\n', 0};
    for (int form = 0; form < 8; form++) {
        int width = form & 1 ? 4 : 2;
        bool big_endian = form & 2, has_mark = form & 4;
        char bytes[64];
        size_t size = 0;
        for (const uint32_t *unit = (width == 2 ? utf16 : utf32) + !has_mark; *unit; unit++)
            for (int i = 0; i < width; i++)
                bytes[size++] = (char)(*unit >> 8 * (big_endian ? width - 1 - i : i));
        assert_decodes(bytes, size, "x\xD0\x96\xE2\x82\xAC\xF0\x9F\x98\x80\n");
    }
}

static void broken_wide_text_shows(void **state)
{
    (void)state;
    ASSERT_DECODES("x\0\x3D\xD8y\0", "x\xEF\xBF\xBDy");
    ASSERT_DECODES("x\0y\0z", "xy\xEF\xBF\xBD");
    ASSERT_DECODES("x\0y\0\n", "xy");
}

static void only_valid_utf8_has_a_length(void **state)
{
    (void)state;
    static const char *const invalid[] = {"",      "\x80",         "\xC0\xAF",         "\xD0",
                                          "\xD0x", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xF8xxxx"};
    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        assert_int_equal(mlo_utf8_length(invalid[i], strlen(invalid[i])), 0);
    assert_int_equal(mlo_utf8_length("\xF4\x8F\xBF\xBFx", 5), 4);
}

static void an_excerpt_is_short_and_printable(void **state)
{
    (void)state;
    assert_string_equal(mlo_excerpt("x\t\x1B\xFF\xD0\x96", 6).text, "x ??\xD0\x96");
    char line[200];
    memset(line, 'x', sizeof line);
    assert_mentions(mlo_excerpt(line, sizeof line).text, "xxx...");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(marks_and_line_ends_go),
        cmocka_unit_test(wide_encodings_become_utf8),
        cmocka_unit_test(broken_wide_text_shows),
        cmocka_unit_test(only_valid_utf8_has_a_length),
        cmocka_unit_test(an_excerpt_is_short_and_printable),
    };
    mlo_memory_init(&memory, NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
