// The typed models of a transformation: which is the target, and whether given models fit them.
#ifndef RELATA_JOBS_TYPED_MODELS_H
#define RELATA_JOBS_TYPED_MODELS_H

#include "qvtr/program.h"

// Their names, with commas between.
const char *rules_list_models(const Program *program);
// Whether some domain on the typed model is marked `enforce`. The rules need not be resolved.
bool rules_have_enforced(const Program *program, const Symbol *model);

// Each gives a position, or -1 after reporting why not. Without a name, the target is the only
// typed model that is enforced.
int rules_find_model(Program *program, const char *name);
int rules_choose_target(Program *program, const char *name);

// Whether a model has objects of the metamodels that a typed model is over.
bool rules_model_fits(const Model *model, PackageList packages);
// For resolved rules: whether each model fits, and `target` (unless -1) can be enforced.
bool rules_accept(const Program *program, Model *const *models, int target);

#endif
