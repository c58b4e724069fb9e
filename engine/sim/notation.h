// How events files and traces spell names and values.
#ifndef RELATA_SIM_NOTATION_H
#define RELATA_SIM_NOTATION_H

#include "sim/data.h"

// In quotes if it would not read back without them.
void notation_append_name(Buffer *buffer, const char *name);
// 12, 2.5, true, "text", [1, 2], {id: 1, size: 2.5}
void notation_append_value(Buffer *buffer, const DataType *type, Datum datum);
// The same, cut short for a message.
void notation_append_brief(Buffer *buffer, const DataType *type, Datum datum);
void notation_append_json(Buffer *buffer, const DataType *type, Datum datum);
// One cell of a CSV row, which a spreadsheet will not take for a formula.
void notation_append_cell(Buffer *buffer, const char *text);

// The unread part of a piece of one line.
typedef struct {
    const char *at;
    const char *end;
    Span place; // of `at`
} Cursor;

static inline bool cursor_is_empty(const Cursor *cursor) {
    return cursor->at == cursor->end;
}

// NUL at the end.
static inline char cursor_peek(const Cursor *cursor) {
    return *(cursor_is_empty(cursor) ? "" : cursor->at);
}

static inline int cursor_length(const Cursor *cursor) {
    return (int)(cursor->end - cursor->at);
}

// Whether the next byte is one of `bytes`.
static inline bool cursor_at(const Cursor *cursor, const char *bytes) {
    return cursor_peek(cursor) && strchr(bytes, *cursor->at);
}

// Moves on by `count` bytes, and returns them.
Cursor cursor_take(Cursor *cursor, size_t count);
Cursor cursor_take_until(Cursor *cursor, const char *stops);
void cursor_skip(Cursor *cursor, const char *bytes);
// Drops the blanks at both ends, no-break spaces included.
void cursor_trim(Cursor *cursor);
bool cursor_is_word(const Cursor *cursor, const char *lower_case);
Span cursor_span(const Cursor *cursor);

// A number with a decimal point or comma. Reports nothing.
bool notation_parse_real(const Cursor *text, double *number);
// Appends a name up to one of `stops`, with its quoted parts decoded.
bool notation_read_name(Context *context, Cursor *cursor, const char *stops, Buffer *name);
// All of `text` is the value.
bool notation_read_value(Context *context, Cursor text, const DataType *type, Heap *heap,
                         Datum *datum);

#endif
