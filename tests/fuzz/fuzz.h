// What the fuzz targets share. Each runs in a scratch copy of a folder of tests/cases, which
// fuzzing.py names, and finds the shipped data through RELATA_PATH.
#ifndef RELATA_TESTS_FUZZ_H
#define RELATA_TESTS_FUZZ_H

#include "model/workspace.h"
#include "sim/events.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

Workspace *fuzz_begin(void);
// Renders the diagnostics, checks that the text is safe for a terminal, and forgets them.
void fuzz_take_messages(Context *context);
// The same, and frees the workspace.
int fuzz_end(Workspace *workspace);

// Aborts, after printing the diagnostics, unless the claim holds.
void fuzz_require(Context *context, bool holds, const char *claim);
// The input, decoded as a file of that name would be; NULL if it is no text.
const Source *fuzz_source(Context *context, const char *name, const uint8_t *bytes, size_t size);
// Writes the input to a file of that name, and returns the name.
const char *fuzz_file(Context *context, const char *name, const uint8_t *bytes, size_t size);
// One of our own files, which must open.
Model *fuzz_model(Workspace *workspace, const char *path);
// Plays the events for a bounded number of steps, and appends the values that are sent or assigned.
void fuzz_simulate(const Events *events, Buffer *values);

#endif
