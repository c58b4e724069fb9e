// An opened model file: its format, and its text in UTF-8 or a stream of that.
#ifndef RELATA_IO_INPUT_H
#define RELATA_IO_INPUT_H

#include <stdio.h>

#include "base/context.h"

// Of objects, in every format.
enum { DEEPEST_NESTING = 2000 };

typedef struct {
    const char *path;
    const Source *source;
    bool is_xml;
    FILE *stream;             // for a large XML file, whose source has no text
    struct EarlyParse *early; // see xml.h; may be NULL
} Input;

// "-" is standard input. A failure is reported at `cause`. An input may be parsed several times.
bool input_open(Input *input, Context *context, const char *path, Span cause);
// The same only for a file that is streamed. Any other gives false, without a report.
bool input_open_streamed(Input *input, Context *context, const char *path);
void input_close(Input *input);

#endif
