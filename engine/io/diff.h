// Comparing models as graphs: order and ids do not count, and an unset value is its default.
#ifndef RELATA_IO_DIFF_H
#define RELATA_IO_DIFF_H

#include "model/model.h"

// Whether they are equal. If not, appends a line for each difference to `report`, unless that is
// NULL. Each line starts with its place.
bool models_are_equal(Model *first, Model *second, Buffer *report);

#endif
