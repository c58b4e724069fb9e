// Small helpers for UTF-8 text, and its escaping for the places where it is shown.
#ifndef RELATA_BASE_TEXT_H
#define RELATA_BASE_TEXT_H

#include <stdbool.h>

#include "base/buffer.h"

static inline bool text_starts_character(char byte) {
    return ((unsigned char)byte & 0xC0) != 0x80;
}

// The length of the longest prefix that is valid UTF-8.
size_t text_valid_length(const char *text, size_t length);

// Control characters, which could steer a terminal, become escapes such as \n and \x1B.
void text_append_printable(Buffer *buffer, const char *text, size_t length);
// The same for whole lines, whose line ends and tabs stay.
void text_append_printable_lines(Buffer *buffer, const char *text, size_t length);
// A JSON string, with its quotes.
void text_append_json(Buffer *buffer, const char *text, size_t length);
// The inside of an XML attribute in double quotes; also right for element content. Returns false if
// a character that XML 1.0 cannot hold had to be replaced by U+FFFD.
bool text_append_xml(Buffer *buffer, const char *text, size_t length);
// A quick test: true for ASCII without markup or control characters below the blank.
bool text_is_plain_xml(const char *text, size_t length);

// Finds the known name nearest to a mistyped one. Start with {.wanted = name}.
typedef struct {
    const char *wanted;
    const char *best; // NULL while nothing is near enough
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

#endif
