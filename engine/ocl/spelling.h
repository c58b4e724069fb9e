// Accented letters can be stored whole or as a letter and a mark, and look the same either way.
// Models keep their text as written, so a string literal takes on the spelling that they use.
#ifndef RELATA_OCL_SPELLING_H
#define RELATA_OCL_SPELLING_H

#include "ocl/state.h"
#include "ocl/syntax.h"

// Remembers a string literal if it has more than one spelling.
void spelling_note(Workspace *workspace, Expression *literal);
void spelling_adapt_slowly(Workspace *workspace);

// Before an evaluation: respells the literals, if there are new ones or new models.
static inline void spelling_adapt(Workspace *workspace) {
    const OclState *state = workspace->ocl;
    if (state && state->accented.count &&
        state->adapted_to != state->accented.count + workspace->models.count)
        spelling_adapt_slowly(workspace);
}

#endif
