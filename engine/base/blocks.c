// A stock of blocks whose pages are faulted in.
#include "base/blocks.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/errand.h"
#include "base/memory.h"

enum { TAKEN_BEFORE_STOCKING = 5, WANTED_STOCK = 6, LARGEST_STOCK = 12, NICENESS = 10 };

static struct {
    pthread_mutex_t lock; // of the rest
    bool is_kept;
    pthread_cond_t was_taken;
    Errand filler; // lasts as long as the process
    size_t taken;
    size_t count;
    void *ready[LARGEST_STOCK + 1];
} stock = {.lock = PTHREAD_MUTEX_INITIALIZER, .was_taken = PTHREAD_COND_INITIALIZER};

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

// It gives way to the threads that have real work, and nobody ever waits for it.
static void *fill(void *unused) {
    setpriority(PRIO_PROCESS, (id_t)gettid(), getpriority(PRIO_PROCESS, 0) + NICENESS);
    for (void *block = NULL; (block = fresh_block());) {
        pthread_mutex_lock(&stock.lock);
        stock.ready[stock.count++] = block;
        while (stock.count >= WANTED_STOCK)
            pthread_cond_wait(&stock.was_taken, &stock.lock);
        pthread_mutex_unlock(&stock.lock);
    }
    return unused;
}

void *blocks_take(void) {
    pthread_mutex_lock(&stock.lock);
    void *block = stock.count ? stock.ready[--stock.count] : NULL;
    if (stock.is_kept && ++stock.taken == TAKEN_BEFORE_STOCKING)
        errand_try(&stock.filler, fill, NULL);
    pthread_mutex_unlock(&stock.lock);
    pthread_cond_signal(&stock.was_taken);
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
