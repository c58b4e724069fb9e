// The mistakes in rules that show without any model.
#ifndef RELATA_QVTR_LINT_H
#define RELATA_QVTR_LINT_H

#include "qvtr/program.h"

// Resolves the program and plans it towards `direction`, or for -1 in each direction that it can
// run in, reporting all that it finds. Appends the plans to `plans` unless that is NULL.
void lint_program(Program *program, int direction, Buffer *plans);

#endif
