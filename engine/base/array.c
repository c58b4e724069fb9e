// Growth of arrays, in an arena or on the heap.
#include "base/array.h"

#include <stdbool.h>

enum { LARGE_ARRAY = 64 << 10 };

void *array_grow(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size) {
    // An arena keeps every outgrown copy, while room that is never touched costs no memory.
    bool leaps = arena && count * item_size >= LARGE_ARRAY;
    *capacity = count < 2 ? 4 : count * (leaps ? 4 : 2);
    if (!arena)
        return memory_resize(items, *capacity, item_size);
    void *grown = arena_reserve(arena, *capacity * item_size);
    return count ? memcpy(grown, items, count * item_size) : grown;
}
