// Runs Graphviz's dot as a child process.
#ifndef RELATA_CLI_GRAPHVIZ_H
#define RELATA_CLI_GRAPHVIZ_H

#include "base/context.h"

typedef enum {
    GRAPHVIZ_DONE,
    GRAPHVIZ_GAVE_UP, // on this graph; a simpler layout may do
    GRAPHVIZ_UNAVAILABLE,
} GraphvizResult;

// Appends the picture in `format`, "svg" or "png", within `seconds` of processor time. Anything but
// GRAPHVIZ_DONE was reported as an error.
GraphvizResult graphviz_run(Context *context, const Buffer *graph, const char *format, int seconds,
                            Buffer *picture);

#endif
