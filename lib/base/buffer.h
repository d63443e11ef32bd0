/* Bytes that grow. A failure to grow sticks, so a writer adds all it has and tests `failed` once.
 */
#ifndef MLO_BASE_BUFFER_H
#define MLO_BASE_BUFFER_H

#include "base/compiler.h"
#include "base/memory.h"

struct buffer {
    struct memory *memory;
    char *data; /* NULL until something is added, even nothing; then followed by a zero byte. */
    size_t size, capacity;
    bool failed;
};

static inline struct buffer buffer_on(struct memory *memory)
{
    return (struct buffer){memory, NULL, 0, 0, false};
}

/* The content as a string, never NULL. */
static inline const char *buffer_string(const struct buffer *buffer)
{
    return buffer->data ? buffer->data : "";
}

/* Makes room for `more` bytes past the size, and the zero after them. False once failed. */
bool mlo_buffer_reserve(struct buffer *buffer, size_t more);

/* Sets the size, to no more than is reserved, and puts the zero after it. */
void mlo_buffer_resize(struct buffer *buffer, size_t size);

void mlo_buffer_add(struct buffer *buffer, const void *bytes, size_t size);
void mlo_buffer_add_string(struct buffer *buffer, const char *string);

/* Print reals as "%s" with base/number.h, since "%g" follows the locale. */
void mlo_buffer_print(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* Leaves the buffer empty and usable, its failure forgotten. */
void mlo_buffer_release(struct buffer *buffer);

#endif
