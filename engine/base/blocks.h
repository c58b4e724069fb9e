// The supply of the largest blocks that arenas take.
//
// Clearing fresh pages takes the kernel about as long as filling them takes us. So a program can
// have another thread keep some blocks ready. The stock is the process's, and so the library, whose
// host may fork or unload it, does without.
#ifndef RELATA_BASE_BLOCKS_H
#define RELATA_BASE_BLOCKS_H

enum { BLOCK_SIZE = 4 << 20 };

// The thread starts only once a run has proved large.
void blocks_keep_stock(void);

// Not zeroed.
void *blocks_take(void);
void blocks_give_back(void *block);

#endif
