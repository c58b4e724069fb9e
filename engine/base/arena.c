// Bump allocation. Blocks double up to a cap, so small arenas stay small and large ones waste
// little.
#include "base/arena.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/blocks.h"

// The small blocks come from the heap. Past them, every block is a whole one of blocks.h.
enum { FIRST_BLOCK = 16 << 10, LARGEST_SMALL_BLOCK = 1 << 20 };

struct ArenaBlock {
    ArenaBlock *previous;
    size_t size;
    bool is_supplied; // by blocks.h
    _Alignas(8) char bytes[];
};

static ArenaBlock *take_largest_block(void) {
    ArenaBlock *block = blocks_take();
    *block = (ArenaBlock){.size = BLOCK_SIZE - sizeof(ArenaBlock), .is_supplied = true};
    return block;
}

static void free_block(ArenaBlock *block) {
    if (block && block->is_supplied)
        blocks_give_back(block);
    else
        free(block);
}

static ArenaBlock *take_block(Arena *arena, size_t needed) {
    ArenaBlock *block = arena->spare;
    if (block && block->size > needed) {
        arena->spare = NULL;
        return block;
    }
    size_t size = arena->block ? arena->block->size * 2 : FIRST_BLOCK;
    if (size > LARGEST_SMALL_BLOCK && needed < BLOCK_SIZE - sizeof(ArenaBlock))
        return take_largest_block();
    if (size <= needed || size > BLOCK_SIZE)
        size = needed + 8;
    block = memory_resize(NULL, 1, sizeof(ArenaBlock) + size);
    *block = (ArenaBlock){.size = size};
    return block;
}

static void enter_block(Arena *arena, ArenaBlock *block) {
    arena->block = block;
    arena->start = arena->next = block ? block->bytes : NULL;
    arena->end = block ? block->bytes + block->size : NULL;
}

void arena_add_block(Arena *arena, size_t size) {
    ArenaBlock *block = take_block(arena, size);
    block->previous = arena->block;
    enter_block(arena, block);
    arena->size += block->size;
}

void arena_drop_blocks(Arena *arena, ArenaMark mark) {
    while (arena->block && !arena_block_holds(arena, mark)) {
        ArenaBlock *block = arena->block;
        enter_block(arena, block->previous);
        arena->size -= block->size;
        free_block(arena->spare);
        arena->spare = block;
    }
}

void arena_free(Arena *arena) {
    arena_drop_blocks(arena, (ArenaMark){NULL});
    free_block(arena->spare);
    *arena = (Arena){0};
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
    void *copy = arena_reserve(arena, size);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *arena_text(Arena *arena, const char *text, size_t length) {
    char *copy = arena_reserve(arena, length + 1);
    if (length)
        memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

char *arena_format_list(Arena *arena, const char *format, va_list arguments) {
    char *formatted = NULL;
    int length = vasprintf(&formatted, format, arguments);
    if (length < 0)
        memory_exhausted();
    char *text = arena_text(arena, formatted, (size_t)length);
    free(formatted);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_format_list(arena, format, arguments);
    va_end(arguments);
    return text;
}
