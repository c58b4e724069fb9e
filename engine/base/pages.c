// The growth of sparse arrays.
#include "base/pages.h"

#include <stdlib.h>

void pages_add(Pages *pages, size_t page, size_t item_size) {
    while (pages->directory.count <= page)
        ARRAY_PUSH(pages->arena, pages->directory, NULL);
    pages->directory.items[page] = pages->arena
                                       ? arena_allocate(pages->arena, PAGE_ITEMS * item_size)
                                       : memory_allocate(PAGE_ITEMS, item_size);
}

void pages_free(Pages *pages) {
    if (!pages->arena) {
        FOR_EACH (page, pages->directory)
            free(*page);
        free((void *)pages->directory.items);
    }
    *pages = (Pages){.arena = pages->arena};
}
