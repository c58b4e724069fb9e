// The making of one match's target.
#ifndef RELATA_QVTR_BUILDING_H
#define RELATA_QVTR_BUILDING_H

#include "qvtr/enforcer.h"

typedef struct {
    Enforcer *enforcer;
    Invocation *invocation; // NULL at top level
    const Search *search;
    const Value *pins;
    const Object *cause;
    bool has_witness;
    bool has_new_root; // so that its pair cannot be in the trace yet
    bool is_paired;
} Building;

// enforce_match.c

void building_add_pair(Building *building);
// Reports an error unless the steps have a solution. Only then do they run again, to say why.
bool enforcer_require(const Search *search, const Step *steps, const Object *cause);

// enforce_actions.c

// Runs the plan's actions. False if one of them has failed, or in a first pass found no object.
bool building_perform(Building *building);

#endif
