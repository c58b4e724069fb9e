// Events files: what the outside does to a model, and when.
#ifndef RELATA_SIM_EVENTS_H
#define RELATA_SIM_EVENTS_H

#include "sim/rows.h"
#include "sim/simulation.h"

// Start with {.network = ...} and end with events_free.
typedef struct {
    const Network *network;
    ARRAY(Stimulus) stimuli; // in the order of time
    double last_time;        // of any line, even one that is ignored

    // The reader's own.
    Heap heap;
    Arena scratch;
    Buffer name;
    RowLayout layout;
    Span last_place;
    Span first_point; // of a time with a decimal point
    Span first_comma;
    Table variables; // by name, built at the first need
    Table warned;
    size_t warning_count;
} Events;

void events_free(Events *events);

// False means that the file's mistakes were reported.
bool events_read(Events *events, const Source *source);
// One line that arrives while the model runs. Without a time it happens at `now`; never before
// `earliest`, which the run has reached.
bool events_read_live(Events *events, Cursor line, double now, double earliest);

// Between events.c and stimulus.c.
bool events_add_row(Events *events, Row *row, double time);
bool events_knows(Events *events, const Cursor *name);

#endif
