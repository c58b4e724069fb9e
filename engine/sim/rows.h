// Cuts a line of an events file into cells, whether a person typed it or a spreadsheet saved it.
//
// What follows the time tells how its line is separated: a comma, a semicolon or a tab gives cells,
// and a blank leaves the rest of the line as one. A header row fixes the separator and the columns.
#ifndef RELATA_SIM_ROWS_H
#define RELATA_SIM_ROWS_H

#include "sim/notation.h"

typedef enum {
    COLUMN_TIME,
    COLUMN_PORT,
    COLUMN_EVENT,
    COLUMN_VALUE,
    COLUMN_STATE, // of a trace with its states
    COLUMN_OTHER,
} Column;

// A zeroed layout knows nothing yet.
typedef struct {
    char separator; // of the latest row that had one
    ARRAY(Column) columns;
} RowLayout;

typedef struct {
    Cursor cells[COLUMN_OTHER]; // empty where the row has none
    Cursor surplus;             // the first cell that no column explains
    bool is_value_verbatim;     // it was a cell of its own, so any quotes in it are text
    char separator;             // or 0
} Row;

// True if the line holds nothing but separators and a comment.
bool row_is_empty(Cursor line);
// True, and sets the layout, if the line names the columns.
bool row_read_header(RowLayout *layout, Cursor line, Arena *arena);
// Cells that had quotes are decoded into `arena`.
Row row_split(RowLayout *layout, Cursor line, Arena *arena);
// The line up to its comment.
Cursor row_without_comment(Cursor line);

#endif
