// For targets whose objects only their links tell apart, where an update falls back on comparing.
#ifndef RELATA_QVTR_LOOK_ALIKES_H
#define RELATA_QVTR_LOOK_ALIKES_H

#include "qvtr/schedule.h"

// Whether two objects of a class that the rules make have the same name, or none.
bool has_look_alikes(const Schedule *schedule, const Model *model);
// Whether `model`, without what no rule makes or sets, is the same graph as `fresh`.
bool governed_part_equals(const Schedule *schedule, const Model *model, Model *fresh);

#endif
