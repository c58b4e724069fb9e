// Values as text, in full. For messages, see model/describe.h.
#ifndef RELATA_OCL_PRINT_H
#define RELATA_OCL_PRINT_H

#include "ocl/type.h"

// As OCL writes it.
void value_append_literal(Buffer *buffer, Workspace *workspace, Value value);
// What toString() gives: a string or an enumeration literal bare, and anything else as OCL writes
// it.
void value_append_text(Buffer *buffer, Workspace *workspace, Value value);

#endif
