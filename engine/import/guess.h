// Fills the gaps in people's state machines that have one plain meaning.
#ifndef RELATA_IMPORT_GUESS_H
#define RELATA_IMPORT_GUESS_H

#include "model/model.h"

// For a UML model, and the other files that hold its submachines and events. Each kind of guess
// gives one warning.
void guess_gaps(Model *model);

#endif
