// For measuring how long work takes. No result may depend on it.
#ifndef RELATA_BASE_CLOCK_H
#define RELATA_BASE_CLOCK_H

#include <time.h>

// From some fixed moment; never goes back.
static inline double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

#endif
