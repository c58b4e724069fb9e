// The OCL in a metamodel's annotations. Each piece is compiled at its first use, and once.
//
// A piece becomes a Function whose first parameter is `self`. If it has a mistake, that is reported
// and the function has no body.
#ifndef RELATA_OCL_ANNOTATION_H
#define RELATA_OCL_ANNOTATION_H

#include "ocl/check.h"

bool feature_has_derivation(const Feature *feature);
// The feature must have one.
const Function *feature_derivation(Workspace *workspace, const Feature *feature);

// What a call is checked against.
const Function *operation_signature(Workspace *workspace, const Operation *operation);
// The body that an instance of `class` runs for that signature, or NULL if there is none.
const Function *operation_body(Workspace *workspace, const Function *signature,
                               const Classifier *class);

typedef struct {
    const Symbol *name;
    const Function *condition; // gives a Boolean, or a tuple with `status` and `message`
    const Function *message;   // may be NULL
} Invariant;

typedef ARRAY(Invariant) InvariantList;

// Those that the classifier itself declares.
const InvariantList *classifier_invariants(Workspace *workspace, const Classifier *classifier);

#endif
