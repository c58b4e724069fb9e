// Copies of models.
#ifndef RELATA_MODEL_CLONE_H
#define RELATA_MODEL_CLONE_H

#include "model/model.h"

// The objects keep their serials, ids and places. References to other models still lead there.
Model *model_clone(const Model *model);

#endif
