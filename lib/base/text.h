/* The one place where input is decoded. */
#ifndef MLO_BASE_TEXT_H
#define MLO_BASE_TEXT_H

#include "base/buffer.h"
#include "base/failure.h"

/* Both fill `text`, which is empty, and which the caller releases whatever the result.
 *
 * UTF-16 and UTF-32, in either byte order and with or without a mark, become UTF-8. A byte-order
 * mark and a closing Ctrl-Z are dropped, and every kind of line end becomes "\n". All other bytes
 * stay as they are, so the text may be in a code page, and a binary file keeps its zero bytes.
 * They give MEGALO_ERROR_IO, MEGALO_ERROR_LIMIT or MEGALO_ERROR_MEMORY. */
megalo_error mlo_text_read(const char *path, struct buffer *text, struct failure *failure);
megalo_error mlo_text_copy(const void *bytes, size_t size, struct buffer *text,
                           struct failure *failure);

/* The length of the valid UTF-8 character that the `size` bytes begin with, or 0. */
size_t mlo_utf8_length(const char *bytes, size_t size);

static inline bool is_control(char byte)
{
    return (unsigned char)byte < ' ' || byte == 0x7F;
}

/* Adds a character as UTF-8; what is not a character becomes U+FFFD. */
void mlo_utf8_add(struct buffer *text, uint32_t character);

/* Returned by value, so that mlo_excerpt(...).text can be a printf argument. */
struct excerpt {
    char text[64];
};

/* Input made fit for a message: valid UTF-8, "?" for control codes, cut short with "...". */
struct excerpt mlo_excerpt(const char *bytes, size_t size);

#endif
