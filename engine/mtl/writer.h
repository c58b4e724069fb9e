// Text that is indented as it is written.
#ifndef RELATA_MTL_WRITER_H
#define RELATA_MTL_WRITER_H

#include "model/workspace.h"

// The blanks that start some earlier line of the text.
typedef struct {
    size_t start;
    size_t length;
} Indent;

// A zeroed Writer is empty. A line gets its indent with its first character, so an empty line stays
// empty.
typedef struct {
    Buffer text;
    size_t line_start;
    Indent indent;
} Writer;

void writer_write(Writer *writer, const char *bytes, size_t length);
// Null is no text, and a collection is its items in a row.
void writer_write_value(Writer *writer, Workspace *workspace, Value value);
// Lines that follow start as the current one does. Returns the indent to put back afterwards.
Indent writer_hold_indent(Writer *writer);

#endif
