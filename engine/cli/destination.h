// Checks of the file that -o names. False means that the mistake was reported.
#ifndef RELATA_CLI_DESTINATION_H
#define RELATA_CLI_DESTINATION_H

#include "cli/session.h"

// It is none of the files that the command line names, nor one that has been loaded through them.
bool destination_spares_inputs(Session *session);

// Its name does not promise a format that models cannot be saved in.
bool destination_suits_model(Session *session);

#endif
