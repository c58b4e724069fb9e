// The models that commands are given.
#ifndef RELATA_CLI_INPUTS_H
#define RELATA_CLI_INPUTS_H

#include "cli/session.h"

// Those given with -m.
bool inputs_load_metamodels(Session *session);

// A MODEL operand as a DEVS model: any other is taken through the shipped rule set that maps it to
// DEVS. The objects that rules make keep the place of what they were made from, for messages.
Model *inputs_load_devs(Session *session, const char *path);

#endif
