// A hash table keyed by values, with linear probing.
#include "model/value_map.h"

#include <stdlib.h>

static uint64_t hash_key(Value key) {
    return value_hash(key) | 1ULL << 63;
}

static ValueEntry *probe(const ValueMap *map, Value key, uint64_t hash) {
    size_t mask = map->capacity - 1;
    for (size_t index = hash & mask;; index = (index + 1) & mask) {
        ValueEntry *entry = &map->entries[index];
        if (!entry->hash || (entry->hash == hash && value_equals(entry->key, key)))
            return entry;
    }
}

static void grow(ValueMap *map) {
    ValueMap old = *map;
    map->capacity = old.capacity ? old.capacity * 2 : 16;
    map->entries = map->arena ? ARENA_ARRAY(map->arena, ValueEntry, map->capacity)
                              : memory_allocate(map->capacity, sizeof(ValueEntry));
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].hash)
            *probe(map, old.entries[i].key, old.entries[i].hash) = old.entries[i];
    value_map_free(&old);
}

ValueEntry *value_map_find(const ValueMap *map, Value key) {
    ValueEntry *entry = map->capacity ? probe(map, key, hash_key(key)) : NULL;
    return entry && entry->hash ? entry : NULL;
}

ValueEntry *value_map_place(ValueMap *map, Value key) {
    if (map->count * 4 >= map->capacity * 3)
        grow(map);
    uint64_t hash = hash_key(key);
    ValueEntry *entry = probe(map, key, hash);
    if (!entry->hash) {
        entry->key = key;
        entry->hash = hash;
        map->count++;
    }
    return entry;
}

void value_map_free(ValueMap *map) {
    if (!map->arena)
        free(map->entries);
    *map = (ValueMap){.arena = map->arena};
}
