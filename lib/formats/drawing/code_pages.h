/* Names in a drawing, from its code page to UTF-8. */
#ifndef MLO_FORMATS_DRAWING_CODE_PAGES_H
#define MLO_FORMATS_DRAWING_CODE_PAGES_H

#include "base/buffer.h"

struct code_page {
    const uint16_t *upper; /* The characters of the bytes from 128, 0 where none; or NULL. */
    bool double_byte;
};

/* By a value of $DWGCODEPAGE, such as "ANSI_1251". All zero if it is not known. */
struct code_page mlo_code_page(const char *name, size_t size);

bool mlo_is_utf8(const char *bytes, size_t size);

/* Adds a name to `text` as one line of UTF-8. Bytes that have no known character become "%XX", so
 * that different names stay different; it then returns false. */
bool mlo_decode_name(struct code_page page, const char *bytes, size_t size, struct buffer *text);

/* The table of a page that has one, by its Windows number; else NULL. */
const uint16_t *mlo_code_page_table(int number);

#endif
