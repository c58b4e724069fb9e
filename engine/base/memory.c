// Heap allocation that never returns NULL.
#include "base/memory.h"

#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

// A large model is read at random, and with small pages half its time goes on faults and the TLB.
// The advice covers the block to its end: a mapping that is split cannot be resized without a copy.
static void *prefer_huge_pages(void *block, size_t bytes) {
    if (bytes >= HUGE_PAGE) {
        size_t offset = (uintptr_t)block % PAGE;
        madvise((char *)block - offset, malloc_usable_size(block) + offset, MADV_HUGEPAGE);
    }
    return block;
}

void memory_exhausted(void) {
    fputs("relata: error: out of memory\n", stderr);
    _Exit(2);
}

// Only whole huge pages are had as such, so a large block starts at one.
void *memory_allocate(size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        memory_exhausted();
    if (bytes >= HUGE_PAGE)
        return memset(memory_allocate_aligned(HUGE_PAGE, bytes), 0, bytes);
    void *block = calloc(1, bytes ? bytes : 1);
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_try_aligned(size_t alignment, size_t size) {
    void *block = NULL;
    return posix_memalign(&block, alignment, size) == 0 ? prefer_huge_pages(block, size) : NULL;
}

void *memory_allocate_aligned(size_t alignment, size_t size) {
    void *block = memory_try_aligned(alignment, size);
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
    return prefer_huge_pages(block, bytes);
}
