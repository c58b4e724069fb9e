// A hash table keyed by values, under value_equals. Keys are not copied.
//
// A zeroed ValueMap is empty and grows on the heap. Set `arena` first to make it grow there
// instead.
#ifndef RELATA_MODEL_VALUE_MAP_H
#define RELATA_MODEL_VALUE_MAP_H

#include "model/value.h"

typedef struct {
    Value key;
    uint64_t hash; // 0 in an empty entry
    union {        // the user's choice; zero in a new entry
        void *pointer;
        int64_t number;
    };
} ValueEntry;

struct ValueMap {
    ValueEntry *entries;
    size_t count;
    size_t capacity;
    Arena *arena;
};

// NULL if absent.
ValueEntry *value_map_find(const ValueMap *map, Value key);
// Adds the key if it is absent. The entry is valid until the next insertion.
ValueEntry *value_map_place(ValueMap *map, Value key);
void value_map_free(ValueMap *map);

#endif
