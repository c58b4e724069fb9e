// Input text and places in it. This is the one place that decodes text files.
#ifndef RELATA_BASE_SOURCE_H
#define RELATA_BASE_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"

typedef struct Context Context;
typedef struct Source Source;

// A zeroed Span is "nowhere"; with a source and line 0 it is a whole file.
typedef struct {
    const Source *source;
    uint32_t line;   // from 1
    uint32_t column; // from 1, in characters
    uint32_t offset; // bytes into source->text
    uint32_t length; // bytes; 0 where only the line and column are known
} Span;

// Sources live as long as their context.
struct Source {
    const char *path; // as the user gave it; "<stdin>" for standard input
    const char *text; // UTF-8 with \n line ends, NUL-terminated; NULL for a streamed file
    size_t length;
    Span host; // for text held inside another file, such as OCL in an attribute: its element
};

// Reads a text file, or standard input for "-". Byte-order marks, UTF-16, windows-1252 (with a
// warning), CRLF and CR all become plain UTF-8. On failure, reports at `cause` and returns NULL.
const Source *source_read(Context *context, const char *path, Span cause);
// The same decoding, for bytes that are already in memory.
const Source *source_decode(Context *context, const char *path, const char *bytes, size_t length);
// A file that is read as a stream. Its lines are fetched again only to show a diagnostic.
const Source *source_streamed(Context *context, const char *path);
// Text from the command line (`name` such as "<query>"), or from inside the element at `host`.
const Source *source_from_text(Context *context, const char *name, const char *text, size_t length,
                               Span host);

// Appends the bytes of a file, or of standard input for "-". False leaves the reason in errno.
bool source_read_bytes(const char *path, Buffer *bytes);

// Scans from the start of the text: for diagnostics, not for every token.
Span span_at(const Source *source, size_t offset, size_t length);
// From the start of `first` to the end of `last`.
static inline Span span_join(Span first, Span last) {
    if (first.source == last.source && last.offset + last.length > first.offset + first.length)
        first.length = last.offset + last.length - first.offset;
    return first;
}

// "file:line:column", of the host for embedded text.
void span_append_place(Buffer *buffer, Span span);
// The text that `span` covers, printable, on one line and shortened if long.
void span_append_text(Buffer *buffer, Span span);

#endif
