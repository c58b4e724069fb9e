// Growable text on the heap. A zeroed Buffer is empty.
#ifndef RELATA_BASE_BUFFER_H
#define RELATA_BASE_BUFFER_H

#include "base/arena.h"

typedef struct {
    char *bytes; // not NUL-terminated; see buffer_text
    size_t length;
    size_t capacity;
} Buffer;

// Makes room for `extra` more bytes and a NUL.
void buffer_grow(Buffer *buffer, size_t extra);
void buffer_free(Buffer *buffer);

static inline void buffer_append(Buffer *buffer, const char *bytes, size_t length) {
    if (length >= buffer->capacity - buffer->length)
        buffer_grow(buffer, length);
    if (length)
        memcpy(buffer->bytes + buffer->length, bytes, length);
    buffer->length += length;
}

static inline void buffer_append_text(Buffer *buffer, const char *text) {
    buffer_append(buffer, text, strlen(text));
}

static inline void buffer_append_byte(Buffer *buffer, char byte) {
    buffer_append(buffer, &byte, 1);
}

void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
// NUL-terminated, and valid until the next change.
const char *buffer_text(Buffer *buffer);
// Moves the text into `arena` and frees the buffer.
char *buffer_finish(Buffer *buffer, Arena *arena);

#endif
