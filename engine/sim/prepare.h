// Hands what the compiler knows of a DEVS model to templates, as objects of expression.ecore.
#ifndef RELATA_SIM_PREPARE_H
#define RELATA_SIM_PREPARE_H

#include "sim/events.h"

// Sets `compiled` on the elements of the network's model, and returns the Program that they lead
// to. `events` may be NULL. The objects do not depend on the network or the events afterwards. NULL
// means that the reason was reported.
Object *prepare_export(const Network *network, const Events *events, uint64_t seed);

#endif
