// Output that replaces its file whole or not at all.
//
// Bytes go to a temporary file beside the destination, which a rename puts in place. Standard
// output, pipes and devices cannot be replaced, so they are written directly.
#ifndef RELATA_BASE_OUTPUT_H
#define RELATA_BASE_OUTPUT_H

#include <signal.h>

#include "base/context.h"

typedef struct {
    Buffer buffer; // append here, and call output_drain now and then
    Context *context;
    const char *path;          // for messages
    const char *destination;   // NULL when writing directly
    const char *temporary;     // NULL while the temporary file has no name
    struct Delivery *delivery; // of what was drained last; NULL before the first
    int descriptor;
    int error; // the first errno met; later writes are skipped
} Output;

// NULL or "-" is standard output. After success, end with output_commit or output_discard.
bool output_open(Output *output, Context *context, const char *path);
// Writes all that is in the buffer before it returns.
void output_flush(Output *output);
void output_send(Output *output);

// Has another thread write the buffer, if it is large. `error` may tell of a failure a little
// later.
static inline void output_drain(Output *output) {
    if (output->buffer.length >= (size_t)512 << 10)
        output_send(output);
}

// Writes everything without replacing the destination yet. To change several files together, stage
// them all and only then commit each. A failure discards this output.
bool output_stage(Output *output);
bool output_commit(Output *output);
// Harmless after a commit or a failure.
void output_discard(Output *output);

// Between a stage and its commit the temporary file has a name, and Ctrl-C would leave it behind.
// This holds such signals back; they arrive when the returned mask is put back.
sigset_t output_hold_signals(void);
void output_release_signals(const sigset_t *earlier);

// If standard output is a terminal, turns the control characters in `text` into escapes. For a
// result that holds a user's text bare, and must reach a file or a pipe as it is.
void output_guard_terminal(Buffer *text);

// Opens, writes and commits in one step.
bool output_write_file(Context *context, const char *path, const char *bytes, size_t length);

#endif
