// A map from symbols to pointers, for as many keys as a large file has ids.
//
// It is an array by serial, in pages. A file's ids are interned one after another, so they lie side
// by side here, where a hash table would scatter them. Set `arena` before the first use.
#ifndef RELATA_BASE_SYMBOL_MAP_H
#define RELATA_BASE_SYMBOL_MAP_H

#include "base/array.h"
#include "base/symbol.h"

enum { SYMBOL_PAGE = 256 };

typedef struct {
    Arena *arena;
    ARRAY(void **) pages; // each may be NULL
} SymbolMap;

// NULL if absent.
static inline void *symbol_map_get(const SymbolMap *map, const Symbol *key) {
    size_t page = key->serial / SYMBOL_PAGE;
    return page < map->pages.count && map->pages.items[page]
               ? map->pages.items[page][key->serial % SYMBOL_PAGE]
               : NULL;
}

// Where the value of `key` is kept, holding NULL if it is new.
static inline void **symbol_map_place(SymbolMap *map, const Symbol *key) {
    size_t page = key->serial / SYMBOL_PAGE;
    while (map->pages.count <= page)
        ARRAY_PUSH(map->arena, map->pages, NULL);
    if (!map->pages.items[page])
        map->pages.items[page] = ARENA_ARRAY(map->arena, void *, SYMBOL_PAGE);
    return &map->pages.items[page][key->serial % SYMBOL_PAGE];
}

#endif
