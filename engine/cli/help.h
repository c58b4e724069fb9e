// The text of --help.
#ifndef RELATA_CLI_HELP_H
#define RELATA_CLI_HELP_H

#include "cli/session.h"

// `commands` ends with NULL.
void help_append_overview(Buffer *text, const Command *const *commands);
void help_append_command(Buffer *text, const Command *command);

#endif
