// A hash table from pointer to pointer: symbols, objects and classes are all keyed by address.
//
// A zeroed Table is empty and grows on the heap. Set `arena` first to make it grow there instead.
// There is no iteration on purpose: the order would depend on addresses.
#ifndef RELATA_BASE_TABLE_H
#define RELATA_BASE_TABLE_H

#include "base/arena.h"
#include "base/hash.h"

typedef struct {
    const void *key;
    void *value;
} TableEntry;

typedef struct {
    TableEntry *entries;
    size_t count;
    size_t capacity;
    Arena *arena;
} Table;

// The entry that holds `key`, or the empty one where it belongs. The table must have capacity.
static inline TableEntry *table_probe(const Table *table, const void *key) {
    size_t mask = table->capacity - 1;
    size_t index = hash_pointer(key) & mask;
    while (table->entries[index].key && table->entries[index].key != key)
        index = (index + 1) & mask;
    return &table->entries[index];
}

// NULL if absent.
static inline void *table_get(const Table *table, const void *key) {
    return table->capacity ? table_probe(table, key)->value : NULL;
}

// Where the value of `key` (not NULL) is kept, holding NULL if it is new. Valid until the next
// insertion.
void **table_place(Table *table, const void *key);
void table_put(Table *table, const void *key, const void *value);
void table_free(Table *table);

#endif
