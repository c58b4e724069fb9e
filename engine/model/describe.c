// Values and objects in words.
#include "model/describe.h"

#include "base/number.h"
#include "model/model.h"

enum { MOST_ITEMS = 8, LONGEST_TEXT = 120, DEEPEST_NESTING = 8 };

static void append_quoted(Buffer *buffer, const Symbol *text) {
    size_t length = text->length > LONGEST_TEXT ? LONGEST_TEXT : text->length;
    while (length < text->length && !text_starts_character(text->text[length]))
        length++;
    buffer_append_byte(buffer, '\'');
    buffer_append(buffer, text->text, length);
    buffer_append_text(buffer, length < text->length ? "...'" : "'");
}

const Symbol *object_label(const Object *object) {
    const Feature *feature = object->class->label_feature;
    Value label = feature ? object_get(object, feature) : value_null();
    return label.kind == VALUE_STRING && label.string->length > 0 ? label.string : NULL;
}

void object_append_description(Buffer *buffer, const Object *object) {
    buffer_append_text(buffer, object->class->name->text);
    if (object_label(object)) {
        buffer_append_byte(buffer, ' ');
        append_quoted(buffer, object_label(object));
    } else if (object->id) {
        buffer_format(buffer, " %s%s", object->is_proxy ? "" : "#", object->id->text);
    } else {
        const Object *named = object->container;
        while (named && !object_label(named))
            named = named->container;
        if (named) {
            buffer_append_text(buffer, " in ");
            object_append_description(buffer, named);
        }
    }
}

static void append_value(Buffer *buffer, Value value, int depth);

static void append_items(Buffer *buffer, const Value *items, const Symbol *const *names,
                         size_t count, int depth) {
    size_t shown = depth >= DEEPEST_NESTING ? 0 : count > MOST_ITEMS ? MOST_ITEMS : count;
    buffer_append_byte(buffer, '{');
    for (size_t i = 0; i < shown; i++) {
        buffer_append_text(buffer, i ? ", " : "");
        if (names)
            buffer_format(buffer, "%s = ", names[i]->text);
        append_value(buffer, items[i], depth + 1);
    }
    if (shown < count)
        buffer_format(buffer, "%s... %zu more", shown ? ", " : "", count - shown);
    buffer_append_byte(buffer, '}');
}

static void append_value(Buffer *buffer, Value value, int depth) {
    switch (value.kind) {
    case VALUE_NULL:
        buffer_append_text(buffer, "null");
        break;
    case VALUE_INVALID:
        buffer_append_text(buffer, "invalid");
        break;
    case VALUE_BOOLEAN:
        buffer_append_text(buffer, value.boolean ? "true" : "false");
        break;
    case VALUE_INTEGER:
        number_append_integer(buffer, value.integer);
        break;
    case VALUE_REAL:
        number_append_real(buffer, value.real);
        break;
    case VALUE_STRING:
        append_quoted(buffer, value.string);
        break;
    case VALUE_LITERAL:
        buffer_format(buffer, "%s::%s", value.literal->owner->name->text,
                      value.literal->name->text);
        break;
    case VALUE_OBJECT:
        object_append_description(buffer, value.object);
        break;
    case VALUE_TYPE:
        buffer_append_text(buffer, "a type");
        break;
    case VALUE_COLLECTION:
        buffer_append_text(buffer, collection_kind_name(value.collection->kind));
        append_items(buffer, value.collection->items, NULL, value.collection->count, depth);
        break;
    case VALUE_TUPLE:
        buffer_append_text(buffer, "Tuple");
        append_items(buffer, value.tuple->values, value.tuple->names, value.tuple->count, depth);
        break;
    }
}

void value_append_description(Buffer *buffer, Value value) {
    append_value(buffer, value, 0);
}

const char *value_description(Context *context, Value value) {
    Buffer buffer = {0};
    value_append_description(&buffer, value);
    return buffer_finish(&buffer, &context->arena);
}

const char *object_description(const Object *object) {
    return value_description(object->model->context, value_object(object));
}
