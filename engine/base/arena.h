// Bump allocation for things that die together. A zeroed Arena is empty and ready for use.
#ifndef RELATA_BASE_ARENA_H
#define RELATA_BASE_ARENA_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/memory.h"

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    char *start; // of the newest block's bytes
    char *next;
    char *end;
    ArenaBlock *block;
    ArenaBlock *spare; // kept by a release, so that a mark-and-release loop never calls malloc
    size_t size;       // of the blocks in use
} Arena;

typedef struct {
    char *next;
} ArenaMark;

void arena_add_block(Arena *arena, size_t size);
void arena_drop_blocks(Arena *arena, ArenaMark mark);
void arena_free(Arena *arena);

// Aligned to 8 bytes and not zeroed.
static inline void *arena_reserve(Arena *arena, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (RARELY(size >= (uintptr_t)arena->end - (uintptr_t)arena->next))
        arena_add_block(arena, size);
    char *start = arena->next;
    arena->next += size;
    return start;
}

// Zeroed.
static inline void *arena_allocate(Arena *arena, size_t size) {
    return memset(arena_reserve(arena, size), 0, size);
}

#define ARENA_NEW(arena, Type) ((Type *)arena_allocate(arena, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, sizeof(Type) * (count)))

static inline ArenaMark arena_mark(const Arena *arena) {
    return (ArenaMark){arena->next};
}

static inline bool arena_block_holds(const Arena *arena, ArenaMark mark) {
    return (uintptr_t)mark.next >= (uintptr_t)arena->start &&
           (uintptr_t)mark.next <= (uintptr_t)arena->end;
}

// Frees everything allocated since `mark`.
static inline void arena_release(Arena *arena, ArenaMark mark) {
    if (arena->next == mark.next)
        return;
    if (RARELY(!arena_block_holds(arena, mark)))
        arena_drop_blocks(arena, mark);
    arena->next = mark.next;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size);
// Copies `length` bytes and ends them with a NUL.
char *arena_text(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
char *arena_format_list(Arena *arena, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

#endif
