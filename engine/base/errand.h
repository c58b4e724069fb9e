// One job on another thread, for work that the kernel does while the caller goes on.
#ifndef RELATA_BASE_ERRAND_H
#define RELATA_BASE_ERRAND_H

#include <pthread.h>
#include <stdbool.h>

// A zeroed Errand is idle.
typedef struct {
    pthread_t thread;
    bool is_running;
} Errand;

// The errand must be idle. False if no thread can be had.
bool errand_try(Errand *errand, void *(*job)(void *data), void *data);
// The same, but then the job is done at once.
void errand_start(Errand *errand, void *(*job)(void *data), void *data);
// Harmless if it is idle.
void errand_wait(Errand *errand);

#endif
