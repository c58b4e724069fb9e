// Stretches of text, for the readers that take people's lines and labels apart.
#ifndef RELATA_IMPORT_SLICE_H
#define RELATA_IMPORT_SLICE_H

#include "base/context.h"

typedef struct {
    const char *start;
    const char *end;
} Slice;

static inline Slice slice_of(const char *text) {
    return (Slice){text, text + strlen(text)};
}

static inline size_t slice_length(Slice slice) {
    return (size_t)(slice.end - slice.start);
}

static inline bool slice_is_empty(Slice slice) {
    return slice.start == slice.end;
}

// NUL for an empty slice.
static inline char slice_first(Slice slice) {
    return (char)(slice_is_empty(slice) ? 0 : *slice.start);
}

static inline char slice_last(Slice slice) {
    return (char)(slice_is_empty(slice) ? 0 : slice.end[-1]);
}

static inline bool byte_is_one_of(char byte, const char *bytes) {
    return byte && strchr(bytes, byte);
}

static inline bool byte_is_blank(char byte) {
    return byte_is_one_of(byte, " \t\r\n");
}

static inline bool byte_is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

// Letters, digits, `_`, `$` and everything beyond ASCII.
bool byte_is_of_word(char byte);

Slice slice_trim(Slice slice);
bool slice_is(Slice slice, const char *text);
// `words` are separated by blanks. Case is ignored.
bool slice_is_one_of(Slice slice, const char *words);
bool slice_starts_with(Slice slice, const char *text);
bool slice_has_any(Slice slice, const char *bytes);
// NULL if absent.
const char *slice_find(Slice slice, const char *text);

// These three skip blanks, and move the start of `rest` past what they take.
bool slice_take(Slice *rest, const char *text);
Slice slice_take_word(Slice *rest);
bool slice_take_keyword(Slice *rest, const char *words);

// The first of `bytes` that stands outside brackets and quotes, or else the end.
const char *slice_find_outside(Slice slice, const char *bytes);
// Takes `(...)`, `[...]` or `{...}` from the start of `rest` and gives the inside.
bool slice_take_brackets(Slice *rest, char opening, Slice *inside);

// Text pasted from a page may hold no-break spaces. Gives the slice itself if it holds none.
Slice slice_with_plain_blanks(Arena *arena, Slice slice);
char *slice_copy(Arena *arena, Slice slice);
// Trimmed, with each line break and the blanks around it as one blank.
char *slice_one_line(Arena *arena, Slice slice);

#endif
