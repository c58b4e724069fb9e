// Growth of arrays, in an arena or on the heap.
#include "base/array.h"

void *array_grow(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size) {
    *capacity = count < 2 ? 4 : count * 2;
    if (!arena)
        return memory_resize(items, *capacity, item_size);
    void *grown = arena_reserve(arena, *capacity * item_size);
    return count ? memcpy(grown, items, count * item_size) : grown;
}
