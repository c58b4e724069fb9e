// Runs a simulation in step with the wall clock.
#ifndef RELATA_CLI_REALTIME_H
#define RELATA_CLI_REALTIME_H

#include "base/output.h"
#include "cli/session.h"
#include "sim/events.h"

typedef struct {
    Session *session;
    Simulation *simulation;
    Events *events;
    Output *output; // flushed before each wait
    double speed;   // units of simulated time in a second
    double until;
    bool takes_input; // from standard input, as it comes
} RealtimeRun;

// Ends at `until`, or once nothing is due and no input can come. False if the run stopped, or a
// line of input was in error.
bool realtime_run(const RealtimeRun *run);

#endif
