// What the expression language keeps for a workspace. All of it lives in the context's arena.
#ifndef RELATA_OCL_STATE_H
#define RELATA_OCL_STATE_H

#include "model/workspace.h"

typedef struct OclState {
    Table class_types;    // Classifier -> Type
    Table compound_types; // the interned bytes of its parts -> Type
    Table compiled;       // Feature, Operation or Classifier -> what its annotations compile to
    Table signatures;     // Operation -> Function
    Table builtins;       // name -> the library's rows of that name
    PackageList packages;
    ARRAY(struct Expression *) accented; // string literals; see spelling.h
    size_t adapted_to;
} OclState;

OclState *ocl_state(Workspace *workspace);
// The workspace's packages, and then Ecore.
const PackageList *all_packages(Workspace *workspace);

#endif
