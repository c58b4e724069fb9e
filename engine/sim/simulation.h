// Runs a compiled DEVS model, by the rules in docs/devs.md.
#ifndef RELATA_SIM_SIMULATION_H
#define RELATA_SIM_SIMULATION_H

#include "sim/network.h"

typedef struct Simulation Simulation;

enum { DEFAULT_SEED = 1 };

// One thing that the outside does: it sends an event, or sets a variable.
typedef struct {
    double time;
    const Entrance *entrance; // NULL when it sets a variable
    uint32_t component;
    uint32_t variable;
    Datum value;
} Stimulus;

typedef enum {
    HAPPENING_OUTPUT, // `event` and `value` left the whole model by `port`
    // The rest concern one component, and are told only to an observer that wants details.
    HAPPENING_SENT,     // `event`, `value`
    HAPPENING_ACCEPTED, // `event`, `value`
    HAPPENING_IGNORED,  // `event`, `value`
    HAPPENING_TAKEN,    // `transition`
    HAPPENING_ENTERED,  // `state`
    HAPPENING_ASSIGNED, // an observed `variable`, `value`
} HappeningKind;

typedef struct {
    HappeningKind kind;
    double time;
    const Atomic *atomic;
    union {
        const EventKind *event;
        const Transition *transition;
        const AtomicState *state;
        const StateVariable *variable;
    };
    int32_t port;
    Datum value; // valid during the call
} Happening;

typedef struct {
    bool (*notify)(void *listener, const Happening *happening); // false stops the run
    void *listener;
    bool wants_details;
} Observer;

// What reports call the state that a happening enters; NULL if it enters none that they show.
const Symbol *happening_state_name(const Happening *happening);

// The simulation borrows the network.
Simulation *simulation_new(const Network *network, uint64_t seed, Observer observer);
void simulation_free(Simulation *simulation);

// Each of these three returns false once the run has stopped: at the observer's word, or after an
// error, which was reported.
bool simulation_start(Simulation *simulation);
// Takes every timeout up to and including `time`.
bool simulation_advance(Simulation *simulation, double time);
// Advances to the time of the stimulus, applies it, and runs to completion.
bool simulation_apply(Simulation *simulation, const Stimulus *stimulus);

// Of the latest step.
double simulation_time(const Simulation *simulation);
// Infinity when nothing is due.
double simulation_next_time(const Simulation *simulation);
bool simulation_met_loop(const Simulation *simulation);

#endif
