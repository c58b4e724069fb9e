// Turns a long run of guards such as `phase = Phase::a and ...` into a look-up, so that a state
// with thousands of internal transitions costs little more than one with a few.
//
// Only guards that would have been false, without an error or a draw, are skipped.
#ifndef RELATA_SIM_DISPATCH_H
#define RELATA_SIM_DISPATCH_H

#include "sim/network.h"

typedef struct {
    int64_t value;
    const Transition *transition;
} DispatchCase;

// Stands on the first of `count` neighbouring transitions whose guards all compare `key`.
struct Dispatch {
    const Term *key;
    size_t count;
    DispatchCase cases[]; // by value, then in firing order
};

void dispatch_index(Arena *arena, Transition *transitions, size_t count);
// The position of the first case with that value, or of where it would stand.
size_t dispatch_find(const Dispatch *dispatch, int64_t value);

#endif
