// Says which states a zero-time loop goes through.
#ifndef RELATA_SIM_LOOP_H
#define RELATA_SIM_LOOP_H

#include "sim/simulation.h"

typedef struct {
    Buffer names;
    size_t count;
    const Object *first;
} LoopStates;

// A zeroed sample is empty.
typedef struct {
    LoopStates shown;
    LoopStates auxiliary; // named only if the loop has no others
    Table seen;
} LoopSample;

Observer loop_observer(LoopSample *sample);
// Also frees the sample.
void loop_report(LoopSample *sample, const Network *network, double time, size_t steps);

// Without running: reports a cycle of zero-lifetime states that has no guard and can be reached.
bool loop_check_network(const Network *network);

#endif
