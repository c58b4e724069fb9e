// Heap allocation that never returns NULL.
//
// Running out of memory ends the process with status 2 and one line on standard error. Outputs
// stay whole, because they only ever replace their file by a rename (see output.h).
#ifndef RELATA_BASE_MEMORY_H
#define RELATA_BASE_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

// For the few paths that run many times for each object of a large model.
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NEVER_INLINE __attribute__((noinline))

enum { CACHE_LINE = 64, PAGE = 4 << 10, HUGE_PAGE = 2 << 20 };

_Noreturn void memory_exhausted(void);

// For a program to call as it starts: tunes the C library's allocator, which is the process's.
// Faults on small pages would otherwise take a third of a short run.
void memory_prepare_heap(void);

// Zeroed. Release with free().
void *memory_allocate(size_t count, size_t size);
// Not zeroed. `alignment` is a power of two, and no less than a pointer's size.
void *memory_allocate_aligned(size_t alignment, size_t size);
// The same, but NULL if memory is short.
void *memory_try_aligned(size_t alignment, size_t size);
// The added part is not zeroed.
void *memory_resize(void *block, size_t count, size_t size);

#endif
