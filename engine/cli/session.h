// One run of the command line: the command, its arguments, and the workspace that it works in.
#ifndef RELATA_CLI_SESSION_H
#define RELATA_CLI_SESSION_H

#include "model/workspace.h"

// As diff's.
typedef enum {
    STATUS_DONE = 0,
    STATUS_NEGATIVE = 1, // inconsistent, invalid or different
    STATUS_FAILED = 2,
} Status;

typedef struct Session Session;

typedef struct {
    const char *name; // without the dashes; NULL ends a list
    char letter;      // or 0
    // What the help calls its value; NULL for a flag. A name in brackets, "[SPEED]", marks a number
    // that may be left out. Choices, "text|json", are the only values allowed.
    const char *value;
    const char *help; // an option may be given twice only if this says "may be repeated"
} Option;

enum { ANY_NUMBER = -1 };

// Each engine/cli/command_NAME.c defines `const Command command_NAME`.
typedef struct {
    const char *name;
    int rank;                // its position in the help
    const char *usage;       // what follows the name
    const char *summary;     // one line
    const char *description; // lines of at most 80 characters, or NULL
    const char *examples;    // likewise
    const Option *options;   // besides -m and --help; may be NULL
    int fewest_operands;
    int most_operands;
    Status (*run)(Session *session);
} Command;

typedef struct {
    const Option *option;
    const char *value; // "" for a flag
} GivenOption;

struct Session {
    Workspace *workspace;
    Context *context;
    const Command *command;
    ARRAY(const char *) operands;
    ARRAY(GivenOption) options;
    size_t shown; // how many diagnostics have been printed
};

// The value given for the option of that long name, or NULL.
const char *session_option(const Session *session, const char *name);
// Reports a mistake in the command line, with the usage as the hint. Always STATUS_FAILED.
Status session_misuse(Session *session, const char *format, ...) PRINTF_LIKE(2, 3);
// Prints the diagnostics that are new, as happens anyway when the command returns.
void session_show_diagnostics(Session *session);
bool session_wants_colour(int descriptor);
// Writes a result to standard output and frees the buffer. False if it could not be written.
bool session_print(Session *session, Buffer *text);

#endif
