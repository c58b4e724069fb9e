// Helper threads.
#include "base/errand.h"

#include <signal.h>

enum { STACK_SIZE = 256 << 10 };

// Signals are left to the program's own threads, which may be holding them back (see output.h). But
// a closed pipe signals whoever writes to it.
static void block_signals(sigset_t *earlier) {
    sigset_t blocked;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &blocked, earlier);
}

bool errand_try(Errand *errand, void *(*job)(void *data), void *data) {
    sigset_t earlier;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    block_signals(&earlier);
    errand->is_running = pthread_create(&errand->thread, &attributes, job, data) == 0;
    pthread_sigmask(SIG_SETMASK, &earlier, NULL);
    pthread_attr_destroy(&attributes);
    return errand->is_running;
}

void errand_start(Errand *errand, void *(*job)(void *data), void *data) {
    if (!errand_try(errand, job, data))
        job(data);
}

void errand_wait(Errand *errand) {
    if (errand->is_running)
        pthread_join(errand->thread, NULL);
    errand->is_running = false;
}
