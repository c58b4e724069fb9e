// Everything that one use of the engine has loaded: metamodels, models and where data is found.
#ifndef RELATA_MODEL_WORKSPACE_H
#define RELATA_MODEL_WORKSPACE_H

#include "base/path.h"
#include "model/model.h"

struct Workspace {
    Context context;
    PathList data_folders; // each may hold metamodels/, rules/ and codegen/; earlier ones win
    PackageList packages;  // subpackages too, in the order of loading; earlier ones win
    ARRAY(Model *) models;
    // State of other parts, each made at its first use, in the context's arena.
    struct Ecore *ecore;
    struct Loader *loader;
    struct OclState *ocl;
};

Workspace *workspace_new(void);
void workspace_free(Workspace *workspace);

// The first data folder's `relative` file or folder, such as "rules/a.qvtr". NULL if none has it.
const char *workspace_find_data(Workspace *workspace, const char *relative);
// The paths of everything in `folder`, such as "rules", across all data folders.
PathList workspace_list_data(Workspace *workspace, const char *folder);

#endif
