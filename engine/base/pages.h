// A sparse array by serial, for maps from as many symbols or objects as a large model has.
//
// What was made one after another lies side by side here, where a hash table would scatter it. All
// items of one array have one size. Start with {.arena = ...}.
#ifndef RELATA_BASE_PAGES_H
#define RELATA_BASE_PAGES_H

#include "base/array.h"

enum { PAGE_ITEMS = 512 };

typedef struct {
    Arena *arena;
    ARRAY(char *) directory; // a page that was never written to is NULL
} Pages;

void pages_add(Pages *pages, size_t page, size_t item_size);

// NULL stands for a zeroed item.
static inline void *pages_find(const Pages *pages, size_t index, size_t item_size) {
    size_t page = index / PAGE_ITEMS;
    char *items = page < pages->directory.count ? pages->directory.items[page] : NULL;
    return items ? items + index % PAGE_ITEMS * item_size : NULL;
}

// For an item whose page is known to be there.
static inline void *pages_at(const Pages *pages, size_t index, size_t item_size) {
    return pages->directory.items[index / PAGE_ITEMS] + index % PAGE_ITEMS * item_size;
}

// A new item is zeroed.
static inline void *pages_place(Pages *pages, size_t index, size_t item_size) {
    if (RARELY(!pages_find(pages, index, item_size)))
        pages_add(pages, index / PAGE_ITEMS, item_size);
    return pages_at(pages, index, item_size);
}

// For an array of pointers.

static inline void *pages_get(const Pages *pages, size_t index) {
    void *const *item = pages_find(pages, index, sizeof(void *));
    return item ? *item : NULL;
}

// Gives what is there afterwards: `pointer`, unless another came first.
static inline void *pages_claim(Pages *pages, size_t index, void *pointer) {
    void **item = pages_place(pages, index, sizeof(void *));
    return *item = *item ? *item : pointer;
}

#endif
