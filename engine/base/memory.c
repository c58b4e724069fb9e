// Heap allocation that never returns NULL.
#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>

void memory_exhausted(void) {
    fputs("relata: error: out of memory\n", stderr);
    _Exit(2);
}

void *memory_allocate(size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size ? size : 1);
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_resize(void *block, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        memory_exhausted();
    block = realloc(block, bytes ? bytes : 1);
    if (!block)
        memory_exhausted();
    return block;
}
