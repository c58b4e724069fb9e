// The trace of a run as a model, of metamodels/trace.ecore.
#ifndef RELATA_QVTR_TRACE_H
#define RELATA_QVTR_TRACE_H

#include "qvtr/enforce.h"

// The enforcement must have kept its links. Elements of a model that `is_in_file` does not mark, by
// typed model, are only described. NULL means that the reason was reported.
Model *trace_model(const Enforcement *enforcement, const bool *is_in_file);

#endif
