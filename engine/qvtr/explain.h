// Answers, for an element, "which relation made this, from what?" and "why did nothing fire?".
#ifndef RELATA_QVTR_EXPLAIN_H
#define RELATA_QVTR_EXPLAIN_H

#include "qvtr/enforce.h"

// Runs the enforcement, and appends an account of every element that has this name or id. False if
// there is none, or the run failed; the account then goes as far as the run did.
bool explain_element(Enforcement *enforcement, const char *name, Buffer *text);

#endif
