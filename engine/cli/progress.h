// A line on the terminal that tells what long work is doing.
#ifndef RELATA_CLI_PROGRESS_H
#define RELATA_CLI_PROGRESS_H

#include "base/context.h"

// Does nothing unless standard error is a terminal.
void progress_enable(Context *context);
// To be called before anything else is printed there.
void progress_clear(Context *context);

#endif
