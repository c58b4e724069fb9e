// Whether a model keeps the rules of its metamodel.
#ifndef RELATA_OCL_VALIDATE_H
#define RELATA_OCL_VALIDATE_H

#include "model/workspace.h"

typedef enum {
    VERDICT_VALID,
    VERDICT_INVALID,
    VERDICT_UNKNOWN, // the metamodel's own OCL has a mistake
} Verdict;

// Checks multiplicities, types, ids and invariants, and reports each breach at its element.
Verdict model_verdict(Model *model);
bool model_validate(Model *model);

// Type-checks all the OCL in the annotations of a package and its subpackages.
bool metamodel_check_ocl(Workspace *workspace, const Package *package);

#endif
