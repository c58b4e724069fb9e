// The operations of sequences and ordered sets. Positions count from 1.
#include <inttypes.h>

#include "ocl/library.h"

static int64_t count_of(const Call *call) {
    return (int64_t)call->self.collection->count;
}

static Value no_such_position(const Call *call, int64_t position) {
    if (count_of(call) == 0)
        return call_invalid(call, "'%s' needs an item, but the collection is empty",
                            call->expression->builtin->name);
    return call_invalid(call, "there is no position %" PRId64 " in a collection of %" PRId64,
                        position, count_of(call));
}

static Value item_at(const Call *call, int64_t position) {
    if (position < 1 || position > count_of(call))
        return no_such_position(call, position);
    return call->self.collection->items[position - 1];
}

static Value at(const Call *call) {
    return item_at(call, call->first.integer);
}

static Value first(const Call *call) {
    return item_at(call, 1);
}

static Value last(const Call *call) {
    return item_at(call, count_of(call));
}

static Value index_from_zero(const Call *call) {
    size_t position = collection_position(call->evaluator, call->self.collection, call->first);
    return value_integer(position == SIZE_MAX ? -1 : (int64_t)position);
}

// medini counts from 0 only in strings.
static Value index_or_zero(const Call *call) {
    return value_integer(index_from_zero(call).integer + 1);
}

static Value index_of(const Call *call) {
    int64_t position = index_from_zero(call).integer;
    return position < 0 ? call_invalid(call, "'indexOf' finds no such item")
                        : value_integer(position + 1);
}

// An ordered set gives up the place that the item had.
static Value insert(const Call *call, size_t before, Value item) {
    const Collection *source = call->self.collection;
    bool is_unique = collection_kind_is_unique(source->kind);
    Collection *result = call_collection(call, source->kind, source->count + 1);
    FOR_EACH (old, *source)
        if (!is_unique || !value_equals(*old, item))
            result->items[result->count++] = *old;
    if (before > result->count)
        before = result->count;
    memmove(result->items + before + 1, result->items + before,
            (result->count++ - before) * sizeof(Value));
    result->items[before] = item;
    call->evaluator->work += source->count;
    return value_collection(result);
}

static Value append(const Call *call) {
    const Collection *source = call->self.collection;
    if (collection_kind_is_unique(source->kind) && index_from_zero(call).integer >= 0)
        return insert(call, source->count, call->first);
    Collection *result = collection_extend(call->evaluator, source, source->kind);
    collection_add(call->evaluator, result, call->first);
    return value_collection(result);
}

static Value prepend(const Call *call) {
    return insert(call, 0, call->first);
}

static Value insert_at(const Call *call) {
    const Collection *source = call->self.collection;
    int64_t position = call->first.integer;
    bool moves = collection_kind_is_unique(source->kind) &&
                 collection_position(call->evaluator, source, call->second) != SIZE_MAX;
    int64_t others = count_of(call) - moves;
    if (position < 1 || position > others + 1)
        return call_invalid(call, "cannot insert at %" PRId64 " among %" PRId64 " other items",
                            position, others);
    return insert(call, (size_t)position - 1, call->second);
}

static void reverse_items(Collection *collection) {
    for (size_t low = 0, high = collection->count; low + 1 < high; low++, high--) {
        Value item = collection->items[low];
        collection->items[low] = collection->items[high - 1];
        collection->items[high - 1] = item;
    }
}

static Collection *chain(const Call *call, const Collection *front, const Collection *back) {
    Collection *result =
        call_collection(call, call->self.collection->kind, front->count + back->count);
    FOR_EACH (item, *front)
        result->items[result->count++] = *item;
    FOR_EACH (item, *back)
        result->items[result->count++] = *item;
    return result;
}

static Value append_all(const Call *call) {
    if (call->self.collection->count + call->first.collection->count > MOST_ITEMS_MADE)
        return too_many_items(call->evaluator, call->expression->span);
    Collection *result = chain(call, call->self.collection, call->first.collection);
    reverse_items(result);
    collection_drop_repeats(result);
    reverse_items(result);
    return value_collection(result);
}

static Value prepend_all(const Call *call) {
    if (call->self.collection->count + call->first.collection->count > MOST_ITEMS_MADE)
        return too_many_items(call->evaluator, call->expression->span);
    Collection *result = chain(call, call->first.collection, call->self.collection);
    collection_drop_repeats(result);
    return value_collection(result);
}

static Value reverse(const Call *call) {
    Collection *result = chain(call, call->self.collection, &(Collection){0});
    reverse_items(result);
    return value_collection(result);
}

// The items after the first `skipped`, up to position `end`.
static Value part(const Call *call, int64_t skipped, int64_t end) {
    Collection *result =
        call_collection(call, call->self.collection->kind, (size_t)(end - skipped));
    for (int64_t i = skipped; i < end; i++)
        result->items[result->count++] = call->self.collection->items[i];
    return value_collection(result);
}

static Value subsequence(const Call *call) {
    int64_t low = call->first.integer;
    int64_t high = call->second.integer;
    bool is_empty = call->expression->is_lenient && low >= 1 && high == low - 1;
    if (low < 1 || high > count_of(call) || (high < low && !is_empty))
        return call_invalid(
            call, "there are no positions %" PRId64 " to %" PRId64 " in a collection of %" PRId64,
            low, high, count_of(call));
    return part(call, low - 1, high);
}

static int64_t dropped(const Call *call) {
    int64_t wanted = call->first.integer;
    return wanted < 0 ? 0 : wanted > count_of(call) ? count_of(call) : wanted;
}

static Value drop(const Call *call) {
    return part(call, dropped(call), count_of(call));
}

static Value drop_right(const Call *call) {
    return part(call, 0, count_of(call) - dropped(call));
}

static bool has_slice_at(const Call *call, const Collection *slice, int64_t offset) {
    if (offset < 0 || offset + (int64_t)slice->count > count_of(call))
        return false;
    for (size_t i = 0; i < slice->count; i++)
        if (!value_equals(call->self.collection->items[(size_t)offset + i], slice->items[i]))
            return false;
    return true;
}

static Value starts_with(const Call *call) {
    return value_boolean(has_slice_at(call, call->first.collection, 0));
}

static Value ends_with(const Call *call) {
    const Collection *slice = call->first.collection;
    return value_boolean(has_slice_at(call, slice, count_of(call) - (int64_t)slice->count));
}

// As in Acceleo, -1 is "nowhere".
static Value find_slice(const Call *call, const Collection *slice, bool from_end) {
    for (int64_t i = 0; i <= count_of(call); i++) {
        int64_t offset = from_end ? count_of(call) - i : i;
        if (has_slice_at(call, slice, offset))
            return value_integer(offset + 1);
    }
    return value_integer(-1);
}

static Value index_of_slice(const Call *call) {
    return find_slice(call, call->first.collection, false);
}

static Value last_index_of_slice(const Call *call) {
    return find_slice(call, call->first.collection, true);
}

static Value last_index_of(const Call *call) {
    Value item = call->first;
    return find_slice(call, &(Collection){.items = &item, .count = 1}, true);
}

const Builtin ordered_library[] = {
    {"at", {OF_ORDERED, OF_INTEGER}, GIVES_ITEM, at, 0},
    {"first", {OF_ORDERED}, GIVES_ITEM, first, 0},
    {"last", {OF_ORDERED}, GIVES_ITEM, last, 0},
    {"indexOf", {OF_ORDERED, OF_ANY}, GIVES_INTEGER, index_or_zero, IN_MEDINI},
    {"indexOf", {OF_ORDERED, OF_ANY}, GIVES_INTEGER, index_of, 0},
    {"append", {OF_ORDERED, OF_ANY}, GIVES_WITH_ITEM, append, 0},
    {"prepend", {OF_ORDERED, OF_ANY}, GIVES_WITH_ITEM, prepend, 0},
    {"insertAt", {OF_ORDERED, OF_INTEGER, OF_ANY}, GIVES_WITH_ITEM, insert_at, 0},
    {"appendAll", {OF_ORDERED, OF_COLLECTION}, GIVES_WITH_ITEMS, append_all, IS_COSTLY},
    {"prependAll", {OF_ORDERED, OF_COLLECTION}, GIVES_WITH_ITEMS, prepend_all, IS_COSTLY},
    {"reverse", {OF_ORDERED}, GIVES_SOURCE, reverse, IS_COSTLY},
    {"subSequence", {OF_ORDERED, OF_INTEGER, OF_INTEGER}, GIVES_SOURCE, subsequence, IS_COSTLY},
    {"subOrderedSet", {OF_ORDERED, OF_INTEGER, OF_INTEGER}, GIVES_SOURCE, subsequence, IS_COSTLY},

    {"drop", {OF_ORDERED, OF_INTEGER}, GIVES_SOURCE, drop, IN_TEMPLATES},
    {"dropRight", {OF_ORDERED, OF_INTEGER}, GIVES_SOURCE, drop_right, IN_TEMPLATES},
    {"startsWith", {OF_ORDERED, OF_ORDERED}, GIVES_BOOLEAN, starts_with, IN_TEMPLATES},
    {"endsWith", {OF_ORDERED, OF_ORDERED}, GIVES_BOOLEAN, ends_with, IN_TEMPLATES},
    {"lastIndexOf", {OF_ORDERED, OF_ANY}, GIVES_INTEGER, last_index_of, IN_TEMPLATES},
    {"indexOfSlice", {OF_ORDERED, OF_ORDERED}, GIVES_INTEGER, index_of_slice, IN_TEMPLATES},
    {"lastIndexOfSlice",
     {OF_ORDERED, OF_ORDERED},
     GIVES_INTEGER,
     last_index_of_slice,
     IN_TEMPLATES},
    {0},
};
