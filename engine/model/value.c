// Equality, hashing and copying of values.
#include "model/value.h"

#include <math.h>

#include "model/value_map.h"

const char *collection_kind_name(CollectionKind kind) {
    static const char *const names[] = {"Sequence", "Bag", "Set", "OrderedSet"};
    return names[kind];
}

const Collection empty_collections[] = {
    {.kind = COLLECTION_SEQUENCE, .is_lasting = true},
    {.kind = COLLECTION_BAG, .is_lasting = true},
    {.kind = COLLECTION_SET, .is_lasting = true},
    {.kind = COLLECTION_ORDERED_SET, .is_lasting = true},
};

void collection_reserve(Arena *arena, Collection *collection, size_t extra) {
    if (collection->count + extra <= collection->capacity)
        return;
    collection->capacity = 2 * collection->count + extra;
    Value *items = arena_reserve(arena, collection->capacity * sizeof(Value));
    collection->items = memcpy(items, collection->items, collection->count * sizeof(Value));
}

static bool real_as_integer(double real, int64_t *integer) {
    if (!(real >= -0x1p63 && real < 0x1p63))
        return false;
    *integer = (int64_t)real;
    return (double)*integer == real;
}

static bool same_in_order(const Value *a, const Value *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!value_equals(a[i], b[i]))
            return false;
    return true;
}

static bool same_in_any_order(const Collection *a, const Collection *b) {
    ValueMap counts = {0};
    FOR_EACH (item, *a)
        value_map_place(&counts, *item)->number++;
    bool same = true;
    for (size_t i = 0; same && i < b->count; i++)
        same = value_map_place(&counts, b->items[i])->number-- > 0;
    value_map_free(&counts);
    return same;
}

static bool collections_equal(const Collection *a, const Collection *b) {
    if (a->kind != b->kind || a->count != b->count)
        return false;
    return a == b ||
           (collection_kind_is_ordered(a->kind) ? same_in_order(a->items, b->items, a->count)
                                                : same_in_any_order(a, b));
}

static bool tuples_equal(const Tuple *a, const Tuple *b) {
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (a->names[i] != b->names[i])
            return false;
    return same_in_order(a->values, b->values, a->count);
}

static bool real_equals_integer(Value real, Value integer) {
    int64_t whole = 0;
    return real.kind == VALUE_REAL && integer.kind == VALUE_INTEGER &&
           real_as_integer(real.real, &whole) && whole == integer.integer;
}

bool value_equals_slowly(Value a, Value b) {
    if (a.kind != b.kind)
        return real_equals_integer(a, b) || real_equals_integer(b, a);
    switch (a.kind) {
    case VALUE_NULL:
    case VALUE_INVALID:
        return true;
    case VALUE_REAL:
        return a.real == b.real || (isnan(a.real) && isnan(b.real));
    case VALUE_COLLECTION:
        return collections_equal(a.collection, b.collection);
    case VALUE_TUPLE:
        return a.tuple == b.tuple || tuples_equal(a.tuple, b.tuple);
    default:
        return a.bits == b.bits;
    }
}

static bool are_same(const Value *a, const Value *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!value_is_same(a[i], b[i]))
            return false;
    return true;
}

bool value_is_same(Value a, Value b) {
    if (a.kind != b.kind || a.bits == b.bits || a.kind < VALUE_COLLECTION)
        return a.kind == b.kind && a.bits == b.bits;
    if (a.kind == VALUE_TUPLE)
        return a.tuple->count == b.tuple->count &&
               are_same(a.tuple->values, b.tuple->values, a.tuple->count) &&
               memcmp(a.tuple->names, b.tuple->names, a.tuple->count * sizeof(const Symbol *)) == 0;
    return a.collection->kind == b.collection->kind && a.collection->count == b.collection->count &&
           are_same(a.collection->items, b.collection->items, a.collection->count);
}

static uint64_t hash_items(const Value *items, size_t count, bool ordered) {
    uint64_t hash = count;
    for (size_t i = 0; i < count; i++)
        hash = ordered ? hash_combine(hash, value_hash(items[i])) : hash + value_hash(items[i]);
    return hash;
}

uint64_t value_hash_slowly(Value value) {
    int64_t whole = 0;
    switch (value.kind) {
    case VALUE_NULL:
    case VALUE_INVALID:
        return value.kind;
    case VALUE_REAL:
        if (real_as_integer(value.real, &whole))
            return hash_combine(1, (uint64_t)whole);
        return isnan(value.real) ? 0 : hash_combine(1, (uint64_t)value.bits);
    case VALUE_COLLECTION:
        return hash_items(value.collection->items, value.collection->count,
                          collection_kind_is_ordered(value.collection->kind));
    case VALUE_TUPLE:
        return hash_items(value.tuple->values, value.tuple->count, true);
    default:
        return hash_combine(1, (uint64_t)value.bits);
    }
}

Value value_copy(Arena *arena, Value value) {
    if (value.kind == VALUE_COLLECTION) {
        Collection *copy = collection_new(arena, value.collection->kind, value.collection->count);
        FOR_EACH (item, *value.collection)
            copy->items[copy->count++] = value_is_plain(*item) ? *item : value_copy(arena, *item);
        return value_collection(copy);
    }
    if (value.kind == VALUE_TUPLE) {
        size_t count = value.tuple->count;
        Tuple *copy = arena_reserve(arena, sizeof(Tuple) + count * sizeof(Value));
        copy->count = count;
        copy->names = arena_copy(arena, value.tuple->names, count * sizeof(const Symbol *));
        for (size_t i = 0; i < count; i++)
            copy->values[i] = value_copy(arena, value.tuple->values[i]);
        return value_tuple(copy);
    }
    if (value.kind == VALUE_INVALID && value.invalid) {
        Invalid *copy = arena_copy(arena, value.invalid, sizeof(Invalid));
        if (copy->reason)
            copy->reason = arena_text(arena, copy->reason, strlen(copy->reason));
        return value_invalid(copy);
    }
    return value;
}
