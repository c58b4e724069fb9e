// Diagnostics as people read them: "file:line:column: error: ...", the source line, the likely fix.
#ifndef RELATA_BASE_DIAGNOSTIC_H
#define RELATA_BASE_DIAGNOSTIC_H

#include "base/context.h"

void diagnostic_render(Buffer *buffer, const Diagnostic *diagnostic, bool colour);

#endif
