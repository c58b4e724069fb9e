// The one way in for a user's model, whatever tool or notation it comes from.
#ifndef RELATA_IMPORT_IMPORT_H
#define RELATA_IMPORT_IMPORT_H

#include "io/input.h"
#include "model/workspace.h"

// Reads what the file says and no more: for showing, checking, copying or updating it. A UML tool's
// dialect or a text diagram becomes a plain UML model, and any other file is read as model_load
// would. NULL means that the reasons were reported.
Model *import_read(Workspace *workspace, const char *path);
// The same for a file that is open already.
Model *import_read_input(Workspace *workspace, const Input *input);

// For running a model: fills the gaps in its state machines that have one plain meaning, with a
// warning for each kind of guess.
void import_fill_gaps(Model *model);

// Reads, and fills the gaps.
Model *import_load(Workspace *workspace, const char *path);

#endif
