// A stock of blocks whose pages are faulted in.
#include "base/blocks.h"

#include <stdlib.h>

#include "base/errand.h"
#include "base/memory.h"

enum { TAKEN_BEFORE_STOCKING = 6, WANTED_STOCK = 4, LARGEST_STOCK = 12 };

static struct {
    pthread_mutex_t lock; // of the rest
    bool is_kept;
    bool is_filling;
    Errand filler;
    size_t taken;
    size_t count;
    void *ready[LARGEST_STOCK + 1];
} stock = {.lock = PTHREAD_MUTEX_INITIALIZER};

void blocks_keep_stock(void) {
    stock.is_kept = true;
}

// If memory is short, that is for whoever needs the block to find.
static void *fresh_block(void) {
    volatile char *block = memory_try_aligned(HUGE_PAGE, BLOCK_SIZE);
    for (size_t offset = 0; block && offset < BLOCK_SIZE; offset += PAGE)
        block[offset] = 0;
    return (void *)block;
}

static void *fill(void *unused) {
    for (bool goes_on = true; goes_on;) {
        void *block = fresh_block();
        pthread_mutex_lock(&stock.lock);
        if (block)
            stock.ready[stock.count++] = block;
        goes_on = stock.is_filling = block && stock.count < WANTED_STOCK;
        pthread_mutex_unlock(&stock.lock);
    }
    return unused;
}

void *blocks_take(void) {
    pthread_mutex_lock(&stock.lock);
    void *block = stock.count ? stock.ready[--stock.count] : NULL;
    if (stock.is_kept && ++stock.taken > TAKEN_BEFORE_STOCKING && stock.count < WANTED_STOCK &&
        !stock.is_filling) {
        errand_wait(&stock.filler);
        stock.is_filling = errand_try(&stock.filler, fill, NULL);
    }
    pthread_mutex_unlock(&stock.lock);
    return block ? block : memory_allocate_aligned(HUGE_PAGE, BLOCK_SIZE);
}

void blocks_give_back(void *block) {
    pthread_mutex_lock(&stock.lock);
    bool is_wanted = stock.is_kept && stock.count < LARGEST_STOCK;
    if (is_wanted)
        stock.ready[stock.count++] = block;
    pthread_mutex_unlock(&stock.lock);
    if (!is_wanted)
        free(block);
}
