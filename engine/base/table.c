// A hash table from pointer to pointer, with linear probing.
#include "base/table.h"

#include <stdlib.h>

static void grow(Table *table) {
    Table old = *table;
    table->capacity = old.capacity ? old.capacity * 2 : 8;
    table->entries = table->arena ? ARENA_ARRAY(table->arena, TableEntry, table->capacity)
                                  : memory_allocate(table->capacity, sizeof(TableEntry));
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *table_probe(table, old.entries[i].key) = old.entries[i];
    table_free(&old);
}

void **table_place(Table *table, const void *key) {
    if (table->count * 3 >= table->capacity * 2)
        grow(table);
    TableEntry *entry = table_probe(table, key);
    if (!entry->key) {
        entry->key = key;
        table->count++;
    }
    return &entry->value;
}

void table_put(Table *table, const void *key, const void *value) {
    *table_place(table, key) = (void *)value;
}

void table_free(Table *table) {
    if (!table->arena)
        free(table->entries);
    *table = (Table){.arena = table->arena};
}
