// Values as text.
#include "ocl/print.h"

#include "model/describe.h"
#include "ocl/limits.h"

static void append_quoted(Buffer *buffer, const Symbol *text) {
    static const char special[] = "\\'\n\r\t";
    buffer_append_byte(buffer, '\'');
    for (size_t i = 0; i < text->length; i++) {
        const char *escape = text->text[i] ? strchr(special, text->text[i]) : NULL;
        if (escape)
            buffer_format(buffer, "\\%c", "\\'nrt"[escape - special]);
        else
            buffer_append_byte(buffer, text->text[i]);
    }
    buffer_append_byte(buffer, '\'');
}

// Shared parts can make a value far longer in print than in memory, so printing stops past `end`.
static void append_literal(Buffer *buffer, Workspace *workspace, Value value, size_t end);

static void append_items(Buffer *buffer, Workspace *workspace, const Value *items,
                         const Symbol *const *names, size_t count, size_t end) {
    buffer_append_byte(buffer, '{');
    for (size_t i = 0; i < count; i++) {
        if (buffer->length > end || stack_is_low(&workspace->context)) {
            buffer_append_text(buffer, "...");
            break;
        }
        buffer_append_text(buffer, i ? ", " : "");
        if (names)
            buffer_format(buffer, "%s = ", names[i]->text);
        append_literal(buffer, workspace, items[i], end);
    }
    buffer_append_byte(buffer, '}');
}

static void append_literal(Buffer *buffer, Workspace *workspace, Value value, size_t end) {
    switch (value.kind) {
    case VALUE_STRING:
        append_quoted(buffer, value.string);
        break;
    case VALUE_TYPE:
        buffer_append_text(buffer, type_name(workspace, value.type));
        break;
    case VALUE_COLLECTION:
        buffer_append_text(buffer, collection_kind_name(value.collection->kind));
        append_items(buffer, workspace, value.collection->items, NULL, value.collection->count,
                     end);
        break;
    case VALUE_TUPLE:
        buffer_append_text(buffer, "Tuple");
        append_items(buffer, workspace, value.tuple->values, value.tuple->names, value.tuple->count,
                     end);
        break;
    default:
        value_append_description(buffer, value);
    }
}

void value_append_literal(Buffer *buffer, Workspace *workspace, Value value) {
    append_literal(buffer, workspace, value, buffer->length + LONGEST_STRING);
}

void value_append_text(Buffer *buffer, Workspace *workspace, Value value) {
    if (value.kind == VALUE_STRING)
        buffer_append(buffer, value.string->text, value.string->length);
    else if (value.kind == VALUE_LITERAL)
        buffer_append_text(buffer, value.literal->name->text);
    else
        value_append_literal(buffer, workspace, value);
}
