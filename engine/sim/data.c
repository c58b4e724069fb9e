// The values of a running model, and their types.
#include "sim/data.h"

#include <stdlib.h>

#include "model/value_map.h"

static DataType *add_type(DataTypes *types, DataKind kind, const Symbol *name) {
    DataType *type = ARENA_NEW(types->arena, DataType);
    type->kind = kind;
    type->name = name;
    ARRAY_PUSH(types->arena, types->all, type);
    return type;
}

void data_types_init(DataTypes *types, Context *context, Arena *arena) {
    static const char *const names[] = {"?", "Boolean", "Integer", "Real", "String"};
    *types = (DataTypes){.context = context, .arena = arena};
    types->by_structure = ARENA_NEW(arena, ValueMap);
    types->by_structure->arena = arena;
    for (DataKind kind = DATA_UNKNOWN; kind <= DATA_STRING; kind++) {
        DataType *type = add_type(types, kind, symbol_of(context, names[kind]));
        type->is_vague = kind == DATA_UNKNOWN;
        if (kind == DATA_STRING)
            type->default_value.string = symbol_of(context, "");
        types->basic[kind] = type;
    }
}

// Types built from types can double in length at each step, so a long name is cut. Names serve
// messages only.
static const Symbol *finish_name(DataTypes *types, Buffer *name) {
    enum { LONGEST_NAME = 1000 };
    if (name->length > LONGEST_NAME) {
        name->length = text_valid_length(name->bytes, LONGEST_NAME);
        buffer_append_text(name, "...");
    }
    const Symbol *symbol = symbol_intern(types->context, name->bytes, name->length);
    buffer_free(name);
    return symbol;
}

static Value address_key(const void *address) {
    return value_integer((int64_t)(intptr_t)address);
}

const DataType *data_type_sequence(DataTypes *types, const DataType *element) {
    static const Datum no_items[1];
    static const Sequence empty = {.items = no_items};
    ValueEntry *entry = value_map_place(types->by_structure, address_key(element));
    if (entry->pointer)
        return entry->pointer;
    Buffer name = {0};
    buffer_format(&name, "Sequence(%s)", element->name->text);
    DataType *type = add_type(types, DATA_SEQUENCE, finish_name(types, &name));
    type->element = element;
    type->depth = element->depth + 1;
    type->is_vague = element->is_vague;
    type->is_private = element->is_private;
    type->default_value.sequence = &empty;
    entry->pointer = type;
    return type;
}

static int compare_parts(const void *a, const void *b) {
    return strcmp(((const DataPart *)a)->name->text, ((const DataPart *)b)->name->text);
}

static DataType *add_tuple_type(DataTypes *types, const DataPart *parts, size_t count) {
    Buffer name = {0};
    for (size_t i = 0; i < count; i++)
        buffer_format(&name, "%s%s : %s", i ? ", " : "Tuple(", parts[i].name->text,
                      parts[i].type->name->text);
    buffer_append_byte(&name, ')');
    DataType *type = add_type(types, DATA_TUPLE, finish_name(types, &name));
    Datum *defaults = ARENA_ARRAY(types->arena, Datum, count);
    for (size_t i = 0; i < count; i++) {
        defaults[i] = parts[i].type->default_value;
        if (parts[i].type->depth >= type->depth)
            type->depth = parts[i].type->depth + 1;
        type->is_vague |= parts[i].type->is_vague;
        type->is_private |= parts[i].type->is_private;
    }
    type->parts = arena_copy(types->arena, parts, count * sizeof *parts);
    type->part_count = count;
    type->default_value.parts = defaults;
    return type;
}

const DataType *data_type_tuple(DataTypes *types, DataPart *parts, size_t count) {
    qsort(parts, count, sizeof *parts, compare_parts);
    Collection *key = collection_new(types->arena, COLLECTION_SEQUENCE, 2 * count);
    for (size_t i = 0; i < count; i++) {
        collection_append(types->arena, key, value_string(parts[i].name));
        collection_append(types->arena, key, address_key(parts[i].type));
    }
    ValueEntry *entry = value_map_place(types->by_structure, value_collection(key));
    if (!entry->pointer)
        entry->pointer = add_tuple_type(types, parts, count);
    return entry->pointer;
}

const DataType *data_type_enumeration(DataTypes *types, const Object *enumeration) {
    DataType *type = add_type(types, DATA_ENUMERATION, object_name(enumeration));
    type->is_private = true;
    type->enumeration = enumeration;
    type->literals = object_get_named(enumeration, "literals").collection;
    type->literal_by_name.arena = types->arena;
    FOR_EACH (literal, *type->literals)
        table_put(&type->literal_by_name,
                  symbol_as_first_spelled(types->context, object_name(literal->object)), literal);
    return type;
}

int64_t data_type_find(const DataType *type, const Symbol *name) {
    for (size_t i = 0; i < type->part_count; i++)
        if (type->parts[i].name == name)
            return (int64_t)i;
    const Value *literal = table_get(&type->literal_by_name, name);
    return literal ? literal - type->literals->items : -1;
}

const Symbol *data_literal_label(const DataType *enumeration, int64_t position) {
    const Object *literal = enumeration->literals->items[position].object;
    const Symbol *label = object_get_named(literal, "label").string;
    return label ? label : object_name(literal);
}

static void *heap_reserve(Heap *heap, size_t size) {
    heap->size += size;
    return arena_reserve(&heap->arena, size);
}

Datum *heap_items(Heap *heap, size_t count) {
    return heap_reserve(heap, count * sizeof(Datum));
}

Datum heap_sequence(Heap *heap, const Datum *items, size_t count, SequenceRoom *room) {
    Sequence *sequence = heap_reserve(heap, sizeof *sequence);
    *sequence = (Sequence){items, count, room};
    return (Datum){.sequence = sequence};
}

Datum heap_string(Heap *heap, const char *first, size_t first_length, const char *second,
                  size_t second_length) {
    Symbol *string = heap_reserve(heap, sizeof *string + first_length + second_length + 1);
    string->length = (uint32_t)(first_length + second_length);
    memcpy(string->text, first, first_length);
    memcpy(string->text + first_length, second, second_length);
    string->text[string->length] = '\0';
    return (Datum){.string = string};
}

bool datum_equals(const DataType *type, Datum a, Datum b) {
    switch (type->kind) {
    case DATA_REAL:
        return a.real == b.real;
    case DATA_STRING:
        return datum_compare(type, a, b) == 0;
    case DATA_SEQUENCE:
        if (a.sequence->count != b.sequence->count)
            return false;
        for (size_t i = 0; i < a.sequence->count; i++)
            if (!datum_equals(type->element, a.sequence->items[i], b.sequence->items[i]))
                return false;
        return true;
    case DATA_TUPLE:
        for (size_t i = 0; i < type->part_count; i++)
            if (!datum_equals(type->parts[i].type, a.parts[i], b.parts[i]))
                return false;
        return true;
    default:
        return a.integer == b.integer;
    }
}

int datum_compare(const DataType *type, Datum a, Datum b) {
    if (type->kind == DATA_STRING)
        return strcmp(a.string->text, b.string->text);
    if (type->kind == DATA_REAL)
        return (a.real > b.real) - (a.real < b.real);
    return (a.integer > b.integer) - (a.integer < b.integer);
}

Datum datum_copy(Heap *heap, const DataType *type, Datum datum) {
    if (heap->size > HEAP_LIMIT)
        return type->default_value;
    if (type->kind == DATA_STRING)
        return heap_string(heap, datum.string->text, datum.string->length, "", 0);
    if (type->kind == DATA_SEQUENCE) {
        Datum *items = heap_items(heap, datum.sequence->count);
        for (size_t i = 0; i < datum.sequence->count; i++)
            items[i] = datum_copy(heap, type->element, datum.sequence->items[i]);
        return heap_sequence(heap, items, datum.sequence->count, NULL);
    }
    if (type->kind == DATA_TUPLE) {
        Datum *parts = heap_items(heap, type->part_count);
        for (size_t i = 0; i < type->part_count; i++)
            parts[i] = datum_copy(heap, type->parts[i].type, datum.parts[i]);
        return (Datum){.parts = parts};
    }
    return datum;
}
