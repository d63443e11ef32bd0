#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool mlo_buffer_reserve(struct buffer *buffer, size_t more)
{
    if (buffer->failed || more >= SIZE_MAX - buffer->size) {
        buffer->failed = true;
        return false;
    }
    size_t needed = buffer->size + more + 1;
    if (buffer->data && needed <= buffer->capacity)
        return true;
    /* A large request is met exactly, so that a file of known size takes no more than that. */
    size_t capacity = MAX(needed, buffer->capacity * 2);
    char *data = mlo_alloc_raw(buffer->memory, capacity, 1);
    if (!data) {
        buffer->failed = true;
        return false;
    }
    if (buffer->data)
        memcpy(data, buffer->data, buffer->size);
    data[buffer->size] = '\0';
    mlo_free(buffer->memory, buffer->data);
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void mlo_buffer_resize(struct buffer *buffer, size_t size)
{
    if (!buffer->data)
        return;
    buffer->size = size;
    buffer->data[size] = '\0';
}

void mlo_buffer_add(struct buffer *buffer, const void *bytes, size_t size)
{
    if (!mlo_buffer_reserve(buffer, size) || size == 0)
        return;
    memcpy(buffer->data + buffer->size, bytes, size);
    mlo_buffer_resize(buffer, buffer->size + size);
}

void mlo_buffer_add_string(struct buffer *buffer, const char *string)
{
    mlo_buffer_add(buffer, string, strlen(string));
}

void mlo_buffer_print(struct buffer *buffer, const char *format, ...)
{
    /* Nearly all pieces fit the first guess, and so are formatted once. */
    size_t room = 128;
    while (mlo_buffer_reserve(buffer, room)) {
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf(buffer->data + buffer->size, room + 1, format, arguments);
        va_end(arguments);
        if (length >= 0 && (size_t)length <= room) {
            buffer->size += (size_t)length;
            return;
        }
        buffer->data[buffer->size] = '\0';
        buffer->failed = length < 0;
        room = (size_t)length;
    }
}

void mlo_buffer_release(struct buffer *buffer)
{
    mlo_free(buffer->memory, buffer->data);
    *buffer = buffer_on(buffer->memory);
}
