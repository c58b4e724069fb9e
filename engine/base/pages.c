// The growth of sparse arrays.
#include "base/pages.h"

void pages_add(Pages *pages, size_t page, size_t item_size) {
    while (pages->directory.count <= page)
        ARRAY_PUSH(pages->arena, pages->directory, NULL);
    pages->directory.items[page] = arena_allocate(pages->arena, PAGE_ITEMS * item_size);
}
