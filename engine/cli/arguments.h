// The parsing of a command's options and operands.
#ifndef RELATA_CLI_ARGUMENTS_H
#define RELATA_CLI_ARGUMENTS_H

#include "cli/session.h"

// The options of every command.
extern const Option common_options[];

// Fills session->options and session->operands from `words`, which ends with NULL.
bool arguments_parse(Session *session, char **words);

#endif
