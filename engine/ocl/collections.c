// The building and searching of collections, for the library and the iterators.
#include <stdlib.h>

#include "ocl/library.h"
#include "ocl/remember.h"

// A stable collection gets a table of positions once it has been searched this often.
enum { SEARCHES_BEFORE_TABLE = 4, VERY_LONG = 4096 };

static size_t scan(const Value *items, size_t count, Value item) {
    for (size_t i = 0; i < count; i++)
        if (value_equals(items[i], item))
            return i;
    return SIZE_MAX;
}

// Moves the first of each value to the front, and counts them. The table holds 1 + an item's new
// position, which makes it an eighth of a ValueMap's size.
static size_t keep_firsts(Value *items, size_t count) {
    size_t capacity = LONG_COLLECTION;
    while (capacity < 2 * count)
        capacity *= 2;
    uint32_t *table = memory_allocate(capacity, sizeof *table);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        size_t place = value_hash(items[i]) & (capacity - 1);
        while (table[place] && !value_equals(items[table[place] - 1], items[i]))
            place = (place + 1) & (capacity - 1);
        if (!table[place]) {
            items[kept++] = items[i];
            table[place] = (uint32_t)kept;
        }
    }
    free(table);
    return kept;
}

void collection_drop_repeats(Collection *collection) {
    if (!collection_kind_is_unique(collection->kind))
        return;
    if (collection->count >= LONG_COLLECTION) {
        collection->count = keep_firsts(collection->items, collection->count);
        return;
    }
    size_t kept = 0;
    FOR_EACH (item, *collection)
        if (scan(collection->items, kept, *item) == SIZE_MAX)
            collection->items[kept++] = *item;
    collection->count = kept;
}

// `positions` maps each item to 1 + its first position.
static void note_positions(ValueMap *positions, const Collection *collection) {
    for (size_t i = collection->count; i-- > 0;)
        value_map_place(positions, collection->items[i])->number = (int64_t)i + 1;
}

static size_t look_up(const ValueMap *positions, Value item) {
    const ValueEntry *entry = value_map_find(positions, item);
    return entry ? (size_t)entry->number - 1 : SIZE_MAX;
}

static void learn_positions(Facts *facts, const Collection *collection) {
    for (size_t i = 0; i < collection->count; i++) {
        Value item = collection->items[i];
        uint32_t serial = collection->count >= VERY_LONG ? value_serial(item) : 0;
        uint32_t *first =
            serial ? pages_place(&facts->positions_by_serial, serial, sizeof *first) : NULL;
        if (first && !*first) {
            *first = (uint32_t)i + 1;
        } else {
            ValueEntry *entry = value_map_place(&facts->positions, item);
            entry->number = entry->number ? entry->number : (int64_t)i + 1;
        }
    }
}

static size_t known_position(const Facts *facts, const Collection *collection, Value item) {
    uint32_t serial = collection->count >= VERY_LONG ? value_serial(item) : 0;
    if (serial) {
        const uint32_t *first = pages_find(&facts->positions_by_serial, serial, sizeof *first);
        if (!first || !*first)
            return SIZE_MAX;
        if (value_equals(collection->items[*first - 1], item))
            return *first - 1;
    }
    return look_up(&facts->positions, item);
}

// A collection that collection_add has made long has `members` in the scratch arena: the positions
// if it is unique, or else an empty table. That marks its spare capacity as free to take.
bool collection_is_extensible(const Evaluator *evaluator, const Collection *collection) {
    return collection->members && collection->members->arena == &evaluator->scratch;
}

size_t collection_position(Evaluator *evaluator, const Collection *collection, Value item) {
    if (collection_is_extensible(evaluator, collection) &&
        collection_kind_is_unique(collection->kind))
        return look_up(collection->members, item);
    Facts *facts = memory_facts(evaluator, collection);
    if (facts && facts->searches <= SEARCHES_BEFORE_TABLE &&
        facts->searches++ == SEARCHES_BEFORE_TABLE)
        learn_positions(facts, collection);
    if (facts && facts->searches > SEARCHES_BEFORE_TABLE)
        return known_position(facts, collection, item);
    size_t position = scan(collection->items, collection->count, item);
    // The few scans of a stable collection are no reason to remember what asked for them.
    if (!facts)
        evaluator->work += position == SIZE_MAX ? collection->count : position;
    return position;
}

bool collection_append_flat(Evaluator *evaluator, Collection *collection, Value value) {
    if (value.kind != VALUE_COLLECTION) {
        evaluator->work++;
        collection_append(&evaluator->scratch, collection, value);
        return collection->count <= MOST_ITEMS_MADE;
    }
    FOR_EACH (item, *value.collection)
        if (!collection_append_flat(evaluator, collection, *item))
            return false;
    return true;
}

Collection *collection_extend(Evaluator *evaluator, const Collection *source, CollectionKind kind) {
    Arena *scratch = &evaluator->scratch;
    if (collection_is_extensible(evaluator, source) &&
        collection_kind_is_unique(source->kind) == collection_kind_is_unique(kind)) {
        // The two share their items, and the source no longer owns the room behind them.
        Collection *heir = arena_copy(scratch, source, sizeof *source);
        heir->kind = kind;
        ((Collection *)source)->members = NULL;
        return heir;
    }
    Collection *copy = collection_new(scratch, kind, source->count + 1);
    FOR_EACH (item, *source)
        copy->items[copy->count++] = *item;
    evaluator->work += copy->count;
    return copy;
}

void collection_add(Evaluator *evaluator, Collection *collection, Value item) {
    bool is_unique = collection_kind_is_unique(collection->kind);
    evaluator->work++;
    if (!collection->members && collection->count >= LONG_COLLECTION) {
        collection->members = ARENA_NEW(&evaluator->scratch, ValueMap);
        collection->members->arena = &evaluator->scratch;
        if (is_unique)
            note_positions(collection->members, collection);
    }
    if (is_unique && collection->members) {
        ValueEntry *entry = value_map_place(collection->members, item);
        if (entry->number)
            return;
        entry->number = (int64_t)collection->count + 1;
    } else if (is_unique && scan(collection->items, collection->count, item) != SIZE_MAX) {
        return;
    }
    collection_append(&evaluator->scratch, collection, item);
}
