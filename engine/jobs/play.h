// Runs a simulation through a list of events.
#ifndef RELATA_JOBS_PLAY_H
#define RELATA_JOBS_PLAY_H

#include "sim/events.h"

enum { UNTIL_REST = -1 };

// The simulation has been started. `until` is inclusive. False means that the run has stopped.
bool play_events(Context *context, Simulation *simulation, const Events *events, double until);
// Where the statistics of a finished run end: at `until`, unless that is infinite.
double play_end_time(const Simulation *simulation, const Events *events, double until);

#endif
