// Reads names and values as events files spell them.
#include "sim/notation.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>
#include <utf8proc.h>

#include "base/number.h"

Cursor cursor_take(Cursor *cursor, size_t count) {
    Cursor taken = {cursor->at, cursor->at + count, cursor->place};
    for (; cursor->at < taken.end; cursor->at++)
        cursor->place.column += text_starts_character(*cursor->at);
    return taken;
}

Cursor cursor_take_until(Cursor *cursor, const char *stops) {
    const char *stop = cursor->at;
    while (stop < cursor->end && !(*stop && strchr(stops, *stop)))
        stop++;
    return cursor_take(cursor, (size_t)(stop - cursor->at));
}

void cursor_skip(Cursor *cursor, const char *bytes) {
    while (cursor_at(cursor, bytes))
        cursor_take(cursor, 1);
}

// The length of the blank that starts `text`, or that ends it; 0 if there is none.
static size_t blank_length(const Cursor *text, bool at_end) {
    static const char *const blanks[] = {" ", "\t", "\xC2\xA0"};
    for (size_t i = 0; i < COUNT_OF(blanks); i++) {
        size_t length = strlen(blanks[i]);
        if (text->at + length <= text->end &&
            memcmp(at_end ? text->end - length : text->at, blanks[i], length) == 0)
            return length;
    }
    return 0;
}

void cursor_trim(Cursor *cursor) {
    while (blank_length(cursor, false))
        cursor_take(cursor, blank_length(cursor, false));
    while (blank_length(cursor, true))
        cursor->end -= blank_length(cursor, true);
}

bool cursor_is_word(const Cursor *cursor, const char *lower_case) {
    size_t length = strlen(lower_case);
    return (size_t)cursor_length(cursor) == length &&
           strncasecmp(cursor->at, lower_case, length) == 0;
}

Span cursor_span(const Cursor *cursor) {
    Span span = cursor->place;
    span.length = (uint32_t)cursor_length(cursor);
    return span;
}

bool notation_parse_real(const Cursor *text, double *number) {
    size_t length = (size_t)cursor_length(text);
    const char *comma = memchr(text->at, ',', length);
    if (!comma)
        return number_parse_real(text->at, length, number);
    Buffer pointed = {0};
    buffer_append(&pointed, text->at, length);
    pointed.bytes[comma - text->at] = '.';
    bool is_number = number_parse_real(pointed.bytes, length, number);
    buffer_free(&pointed);
    return is_number;
}

// \xHH, as text_append_printable writes a control character.
static bool read_code_point(Cursor *cursor, Buffer *text) {
    if (!cursor_at(cursor, "x") || cursor_length(cursor) < 3 ||
        !isxdigit((unsigned char)cursor->at[1]) || !isxdigit((unsigned char)cursor->at[2]))
        return false;
    const char digits[] = {cursor->at[1], cursor->at[2], '\0'};
    utf8proc_int32_t character = (utf8proc_int32_t)strtol(digits, NULL, 16);
    if (character == 0)
        return false;
    utf8proc_uint8_t bytes[4];
    buffer_append(text, (const char *)bytes, (size_t)utf8proc_encode_char(character, bytes));
    cursor_take(cursor, 3);
    return true;
}

// After a backslash. One that starts no escape stands for itself.
static void read_escape(Cursor *cursor, Buffer *text) {
    static const char letters[] = "\"\\ntr";
    static const char meanings[] = "\"\\\n\t\r";
    if (cursor_at(cursor, letters))
        buffer_append_byte(text, meanings[strchr(letters, *cursor_take(cursor, 1).at) - letters]);
    else if (!read_code_point(cursor, text))
        buffer_append_byte(text, '\\');
}

static bool read_quoted(Context *context, Cursor *cursor, Buffer *text) {
    Cursor opening = cursor_take(cursor, 1);
    for (;;) {
        Cursor plain = cursor_take_until(cursor, "\"\\");
        buffer_append(text, plain.at, (size_t)cursor_length(&plain));
        if (cursor_is_empty(cursor))
            return report_error(context, cursor_span(&opening), "this quote is never closed");
        if (*cursor_take(cursor, 1).at == '\\')
            read_escape(cursor, text);
        else if (cursor_at(cursor, "\"")) // doubled, as spreadsheets write it
            buffer_append(text, cursor_take(cursor, 1).at, 1);
        else
            return true;
    }
}

bool notation_read_name(Context *context, Cursor *cursor, const char *stops, Buffer *name) {
    while (!cursor_is_empty(cursor) && !cursor_at(cursor, stops)) {
        if (!cursor_at(cursor, "\""))
            buffer_append(name, cursor_take(cursor, 1).at, 1);
        else if (!read_quoted(context, cursor, name))
            return false;
    }
    return true;
}

typedef struct {
    Context *context;
    Heap *heap;
    Cursor cursor;
} ValueReader;

static bool fail_at(const ValueReader *reader, const Cursor *found, const char *expected) {
    if (cursor_is_empty(found))
        return report_error(reader->context, found->place, "expected %s", expected);
    return report_error(reader->context, cursor_span(found), "expected %s, but found '%.*s'",
                        expected, cursor_length(found) < 60 ? cursor_length(found) : 60, found->at);
}

static bool accept(ValueReader *reader, const char *bytes) {
    cursor_trim(&reader->cursor);
    if (!cursor_at(&reader->cursor, bytes))
        return false;
    cursor_take(&reader->cursor, 1);
    return true;
}

static bool read_number(const ValueReader *reader, const Cursor *word, DataKind kind,
                        Datum *datum) {
    if (kind == DATA_INTEGER) {
        if (number_parse_integer(word->at, (size_t)cursor_length(word), &datum->integer))
            return true;
        // A spreadsheet writes 12.0 in a column that has fractions elsewhere.
        double real = 0;
        if (!notation_parse_real(word, &real) || real != floor(real) || fabs(real) >= 0x1p53)
            return fail_at(reader, word, "an Integer");
        datum->integer = (int64_t)real;
        return true;
    }
    if (!cursor_is_word(word, "infinity") && !cursor_is_word(word, "-infinity"))
        return notation_parse_real(word, &datum->real) || fail_at(reader, word, "a Real");
    datum->real = cursor_at(word, "-") ? -INFINITY : INFINITY;
    return true;
}

static bool read_boolean(const ValueReader *reader, const Cursor *word, Datum *datum) {
    datum->integer = cursor_is_word(word, "true") || cursor_is_word(word, "1");
    return datum->integer || cursor_is_word(word, "false") || cursor_is_word(word, "0") ||
           fail_at(reader, word, "true or false");
}

static bool find_literal(const ValueReader *reader, const DataType *type, const char *text,
                         Span span, Datum *datum) {
    const Symbol *name = symbol_composed(reader->context, symbol_of(reader->context, text));
    datum->integer = data_type_find(type, symbol_as_first_spelled(reader->context, name));
    if (datum->integer >= 0)
        return true;
    Suggestion suggestion = {.wanted = text};
    for (datum->integer = 0; datum->integer < (int64_t)type->literals->count; datum->integer++) {
        const Symbol *label = data_literal_label(type, datum->integer);
        if (symbol_composed(reader->context, label) == name)
            return true;
        suggestion_offer(&suggestion, label->text);
    }
    report_error(reader->context, span, "enumeration '%s' has no literal '%s'", type->name->text,
                 text);
    report_suggestion(reader->context, &suggestion);
    return false;
}

static bool read_text(ValueReader *reader, const DataType *type, const char *stops, Datum *datum) {
    Span start = reader->cursor.place;
    Buffer text = {0};
    bool is_read = true;
    if (cursor_at(&reader->cursor, "\"")) {
        is_read = read_quoted(reader->context, &reader->cursor, &text);
    } else {
        Cursor word = cursor_take_until(&reader->cursor, stops);
        cursor_trim(&word);
        buffer_append(&text, word.at, (size_t)cursor_length(&word));
    }
    if (type->kind == DATA_STRING)
        *datum = heap_string(reader->heap, buffer_text(&text), text.length, "", 0);
    else if (is_read)
        is_read = find_literal(reader, type, buffer_text(&text), start, datum);
    buffer_free(&text);
    return is_read;
}

static bool read_value(ValueReader *reader, const DataType *type, const char *stops, Datum *datum);

// sequence = "[" (value ("," value)*)? "]"
static bool read_sequence(ValueReader *reader, const DataType *type, Datum *datum) {
    *datum = type->default_value;
    if (!accept(reader, "["))
        return fail_at(reader, &reader->cursor, "a sequence such as [1, 2]");
    if (accept(reader, "]"))
        return true;
    ARRAY(Datum) items = {0};
    do {
        Datum item = {0};
        if (!read_value(reader, type->element, ",]}", &item))
            return false;
        ARRAY_PUSH(&reader->heap->arena, items, item);
    } while (accept(reader, ","));
    *datum = heap_sequence(reader->heap, items.items, items.count, NULL);
    return accept(reader, "]") || fail_at(reader, &reader->cursor, "',' or ']'");
}

// The part's position, or -1 after an error.
static int64_t read_part_name(ValueReader *reader, const DataType *type) {
    cursor_trim(&reader->cursor);
    Span start = reader->cursor.place;
    Buffer name = {0};
    int64_t position = -1;
    if (notation_read_name(reader->context, &reader->cursor, " \t:=,}", &name)) {
        position = data_type_find(
            type, symbol_as_first_spelled(reader->context,
                                          symbol_of(reader->context, buffer_text(&name))));
        if (position < 0)
            report_error(reader->context, start, "%s has no part '%s'", type->name->text,
                         buffer_text(&name));
    }
    buffer_free(&name);
    return position;
}

// tuple = "{" name ":" value ("," name ":" value)* "}"
static bool read_tuple(ValueReader *reader, const DataType *type, Datum *datum) {
    Cursor whole = reader->cursor;
    if (!accept(reader, "{"))
        return fail_at(reader, &whole, "a tuple such as {id: 1, size: 2.5}");
    Datum *parts = heap_items(reader->heap, type->part_count);
    bool *is_given = ARENA_ARRAY(&reader->heap->arena, bool, type->part_count);
    datum->parts = parts;
    do {
        int64_t part = read_part_name(reader, type);
        if (part < 0 || !(accept(reader, ":=") || fail_at(reader, &reader->cursor, "':'")) ||
            !read_value(reader, type->parts[part].type, ",]}", &parts[part]))
            return false;
        if (is_given[part])
            return report_error(reader->context, whole.place, "part '%s' is given twice",
                                type->parts[part].name->text);
        is_given[part] = true;
    } while (accept(reader, ","));
    if (!accept(reader, "}"))
        return fail_at(reader, &reader->cursor, "',' or '}'");
    for (size_t i = 0; i < type->part_count; i++)
        if (!is_given[i])
            return report_error(reader->context, whole.place, "the tuple lacks its part '%s'",
                                type->parts[i].name->text);
    return true;
}

static bool read_value(ValueReader *reader, const DataType *type, const char *stops, Datum *datum) {
    cursor_trim(&reader->cursor);
    if (type->kind == DATA_SEQUENCE)
        return read_sequence(reader, type, datum);
    if (type->kind == DATA_TUPLE)
        return read_tuple(reader, type, datum);
    if (type->kind == DATA_STRING || type->kind == DATA_ENUMERATION)
        return read_text(reader, type, stops, datum);
    Cursor word = cursor_take_until(&reader->cursor, stops);
    cursor_trim(&word);
    return type->kind == DATA_BOOLEAN ? read_boolean(reader, &word, datum)
                                      : read_number(reader, &word, type->kind, datum);
}

bool notation_read_value(Context *context, Cursor text, const DataType *type, Heap *heap,
                         Datum *datum) {
    ValueReader reader = {context, heap, text};
    if (!read_value(&reader, type, "", datum))
        return false;
    cursor_trim(&reader.cursor);
    return cursor_is_empty(&reader.cursor) ||
           fail_at(&reader, &reader.cursor, "the end of the line");
}
