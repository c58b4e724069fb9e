// Growable arrays of any type. A zeroed array is empty.
//
// An array grows either in an arena or, when `arena` is NULL, on the heap; keep to one of the two.
// Free a heap array with free(array.items).
#ifndef RELATA_BASE_ARRAY_H
#define RELATA_BASE_ARRAY_H

#include "base/arena.h"

#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

// Returns storage with room for one more item than `count`.
void *array_grow(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size);

static inline void *array_make_room(Arena *arena, void *items, size_t count, size_t *capacity,
                                    size_t item_size) {
    return count < *capacity ? items : array_grow(arena, items, count, capacity, item_size);
}

// The item must not itself push to `array`.
#define ARRAY_PUSH(arena, array, ...)                                                              \
    ((array).items = array_make_room(arena, (void *)(array).items, (array).count,                  \
                                     &(array).capacity, sizeof(__typeof__(*(array).items))),       \
     (array).items[(array).count] = (__VA_ARGS__), (void)(array).count++)

// Declares `item` as a pointer to each member in turn. The array must not grow meanwhile.
#define FOR_EACH(item, array)                                                                      \
    for (__typeof__(&*(array).items) item = (array).items;                                         \
         (size_t)(item - (array).items) < (array).count; item++)

#endif
