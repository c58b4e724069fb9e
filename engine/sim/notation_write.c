// Writes names and values as traces spell them.
#include "sim/notation.h"

#include <math.h>
#include <utf8proc.h>

#include "base/number.h"

static bool is_blank_or_control(utf8proc_int32_t character) {
    utf8proc_category_t category = utf8proc_category(character);
    return category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_CC;
}

static bool needs_quotes(const char *name) {
    if (!*name || strchr(",;", *name) || strcmp(name, "->") == 0)
        return true;
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        utf8proc_int32_t character = 0;
        if (*at <= ' ' || *at == '"' || *at == '#' || *at == '=' || *at == 0x7F)
            return true;
        if (*at >= 0xC2 && utf8proc_iterate(at, -1, &character) > 0 &&
            is_blank_or_control(character))
            return true;
    }
    return false;
}

static void append_quoted(Buffer *buffer, const char *text) {
    buffer_append_byte(buffer, '"');
    while (*text) {
        size_t plain = strcspn(text, "\"\\");
        text_append_printable(buffer, text, plain);
        text += plain;
        if (*text)
            buffer_format(buffer, "\\%c", *text++);
    }
    buffer_append_byte(buffer, '"');
}

void notation_append_name(Buffer *buffer, const char *name) {
    if (needs_quotes(name))
        append_quoted(buffer, name);
    else
        buffer_append_text(buffer, name);
}

typedef struct {
    Buffer *buffer;
    bool is_json;
    size_t limit; // a length of the buffer, past which items are left out
} ValueWriter;

static void write_name(const ValueWriter *writer, const Symbol *name) {
    if (writer->is_json)
        text_append_json(writer->buffer, name->text, name->length);
    else
        notation_append_name(writer->buffer, name->text);
}

static void write_value(const ValueWriter *writer, const DataType *type, Datum datum);

static void write_members(const ValueWriter *writer, const DataType *type, Datum datum) {
    bool is_tuple = type->kind == DATA_TUPLE;
    size_t count = is_tuple ? type->part_count : datum.sequence->count;
    buffer_append_text(writer->buffer, is_tuple ? "{" : "[");
    for (size_t i = 0; i < count; i++) {
        buffer_append_text(writer->buffer, i ? ", " : "");
        if (writer->buffer->length > writer->limit) {
            buffer_append_text(writer->buffer, "...");
            break;
        }
        if (is_tuple) {
            write_name(writer, type->parts[i].name);
            buffer_append_text(writer->buffer, ": ");
            write_value(writer, type->parts[i].type, datum.parts[i]);
        } else {
            write_value(writer, type->element, datum.sequence->items[i]);
        }
    }
    buffer_append_text(writer->buffer, is_tuple ? "}" : "]");
}

static void write_value(const ValueWriter *writer, const DataType *type, Datum datum) {
    Buffer *buffer = writer->buffer;
    switch (type->kind) {
    case DATA_BOOLEAN:
        buffer_append_text(buffer, datum.integer ? "true" : "false");
        break;
    case DATA_INTEGER:
        number_append_integer(buffer, datum.integer);
        break;
    case DATA_REAL:
        if (writer->is_json && isinf(datum.real))
            buffer_append_text(buffer, datum.real > 0 ? "\"Infinity\"" : "\"-Infinity\"");
        else
            number_append_shortest(buffer, datum.real);
        break;
    case DATA_STRING:
        if (writer->is_json)
            write_name(writer, datum.string);
        else if (datum.string->length > writer->limit)
            buffer_format(buffer, "(%u bytes of text)", datum.string->length);
        else
            append_quoted(buffer, datum.string->text);
        break;
    case DATA_ENUMERATION:
        write_name(writer, data_literal_label(type, datum.integer));
        break;
    default:
        write_members(writer, type, datum);
    }
}

void notation_append_value(Buffer *buffer, const DataType *type, Datum datum) {
    write_value(&(ValueWriter){buffer, false, SIZE_MAX}, type, datum);
}

void notation_append_brief(Buffer *buffer, const DataType *type, Datum datum) {
    enum { BRIEF_LENGTH = 60 };
    write_value(&(ValueWriter){buffer, false, buffer->length + BRIEF_LENGTH}, type, datum);
}

void notation_append_json(Buffer *buffer, const DataType *type, Datum datum) {
    write_value(&(ValueWriter){buffer, true, SIZE_MAX}, type, datum);
}

void notation_append_cell(Buffer *buffer, const char *text) {
    bool is_quoted = strpbrk(text, "\",;# ") != NULL;
    buffer_append_text(buffer, is_quoted ? "\"" : "");
    buffer_append_text(buffer, *text && strchr("=+-@", *text) ? "'" : "");
    while (*text) {
        size_t plain = strcspn(text, "\"");
        text_append_printable(buffer, text, plain);
        text += plain;
        if (*text) {
            buffer_append_text(buffer, "\"\"");
            text++;
        }
    }
    buffer_append_text(buffer, is_quoted ? "\"" : "");
}
