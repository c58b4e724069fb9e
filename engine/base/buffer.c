// Growable text on the heap.
#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>

void buffer_grow(Buffer *buffer, size_t extra) {
    size_t needed = buffer->length + extra + 1;
    if (needed <= buffer->capacity)
        return;
    size_t doubled = buffer->capacity ? buffer->capacity * 2 : 128;
    buffer->capacity = needed > doubled ? needed : doubled;
    buffer->bytes = memory_resize(buffer->bytes, buffer->capacity, 1);
}

void buffer_free(Buffer *buffer) {
    free(buffer->bytes);
    *buffer = (Buffer){0};
}

void buffer_format(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = NULL;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        memory_exhausted();
    buffer_append(buffer, text, (size_t)length);
    free(text);
}

const char *buffer_text(Buffer *buffer) {
    buffer_grow(buffer, 0);
    buffer->bytes[buffer->length] = '\0';
    return buffer->bytes;
}

char *buffer_finish(Buffer *buffer, Arena *arena) {
    char *text = arena_text(arena, buffer->bytes, buffer->length);
    buffer_free(buffer);
    return text;
}
