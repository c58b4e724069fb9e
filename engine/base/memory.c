// Heap allocation that never returns NULL.
#include "base/memory.h"

#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25 // Linux has it from 6.1 on, and refuses it before
#endif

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

static void *reallocate(void *block, size_t bytes) {
    block = realloc(block, bytes ? bytes : 1);
    if (!block)
        memory_exhausted();
    return prefer_huge_pages(block, bytes);
}

// The allocator's own words touch the start of a mapping before any advice can, which would leave
// the first huge page in small ones.
static void *move_to_mapping(void *small, size_t bytes) {
    char *block = reallocate(NULL, bytes);
    madvise(block - (uintptr_t)block % PAGE, HUGE_PAGE, MADV_COLLAPSE);
    if (small)
        memcpy(block, small, malloc_usable_size(small));
    free(small);
    return block;
}

// Linux starts a mapping of whole huge pages at one, and so can move it without splitting them.
void *memory_resize(void *block, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX)
        memory_exhausted();
    if (bytes < HUGE_PAGE)
        return reallocate(block, bytes);
    size_t overhead = PAGE / 2; // at least the allocator's, and less than it rounds up by
    bytes = ((bytes + overhead) / HUGE_PAGE + 1) * HUGE_PAGE - overhead;
    return malloc_usable_size(block) < HUGE_PAGE ? move_to_mapping(block, bytes)
                                                 : reallocate(block, bytes);
}

#ifdef M_MMAP_THRESHOLD
enum { HUGE_HEAP = 30 << 20 }; // glibc takes no threshold over 32 MiB

// A large block that is taken from the heap and cut short leaves its advice on the heap's top.
// What remains of the block covers the small pages before the first huge one.
static void advise_heap(void) {
    static void *spacer;
    spacer = malloc(HUGE_HEAP);
    if (spacer)
        spacer = reallocate(prefer_huge_pages(spacer, HUGE_HEAP),
                            HUGE_PAGE - (uintptr_t)spacer % HUGE_PAGE);
}

void memory_prepare_heap(void) {
    if (mallopt(M_MMAP_THRESHOLD, HUGE_HEAP + HUGE_PAGE) != 1) // another allocator is in use
        return;
    mallopt(M_TRIM_THRESHOLD, 2 * HUGE_HEAP);
    advise_heap();
    // Left to itself, glibc soon takes large blocks from its heap, where growing one copies it and
    // freeing one leaves a hole.
    mallopt(M_MMAP_THRESHOLD, HUGE_PAGE);
}
#else
void memory_prepare_heap(void) {
}
#endif
