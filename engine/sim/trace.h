// Prints what a run does, as it happens.
#ifndef RELATA_SIM_TRACE_H
#define RELATA_SIM_TRACE_H

#include "base/output.h"
#include "sim/simulation.h"

typedef enum { TRACE_TEXT, TRACE_CSV, TRACE_JSON_LINES } TraceFormat;

// Fill the first four, call trace_start, and end with trace_free.
typedef struct {
    const Network *network;
    Output *output;
    TraceFormat format;
    bool shows_states;

    const Symbol **ports; // by number; NULL where a trace does not name them
    double time;
    Buffer time_text;
    Buffer scratch;
    // The lines of one instant are held back, so that a zero-time loop does not flood the output.
    size_t instant_lines;
    size_t loop_cut; // the length of the output's buffer after the first few of them
} Trace;

void trace_start(Trace *trace);
void trace_free(Trace *trace);
// False once the output cannot be written.
bool trace_record(Trace *trace, const Happening *happening);
// Drops all but the first lines of a loop at `time`.
void trace_cut_loop(Trace *trace, double time);

#endif
