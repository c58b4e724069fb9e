// What the commands that run or export a DEVS model share: MODEL, --machine, --events and --seed.
#ifndef RELATA_CLI_DEVS_INPUT_H
#define RELATA_CLI_DEVS_INPUT_H

#include "cli/inputs.h"
#include "cli/rules_input.h"
#include "sim/assembly.h"
#include "sim/events.h"

// clang-format off
#define DEVS_INPUT_OPTIONS \
    {"events", 'e', "FILE", "the input events to play"}, \
    {"machine", 0, "NAME", "which machine, where the file holds several"}, \
    {"seed", 0, "NUMBER", "the seed of random draws (default 1)"}, \
    RULE_OPTIONS
// clang-format on

typedef struct {
    Network *network;
    Events events; // none without --events
    uint64_t seed;
} DevsInput;

// Loads, validates and compiles the model. Call devs_input_free whatever the result.
bool devs_input_load(DevsInput *input, Session *session, const char *path);
// The same, for a command that has read some of the files already.
bool devs_input_load_with(DevsInput *input, Session *session, const char *path, DevsLoader loader);
// The time that --until gives; infinity without it.
bool devs_input_read_until(Session *session, double *until);
// Reads the file that --events names, if any.
bool devs_input_read_events(DevsInput *input, Session *session);
void devs_input_free(DevsInput *input);

// Both steps, for templates: the expression::Program of the model (see sim/prepare.h), or NULL.
Object *devs_input_prepare(Session *session, const char *path);

#endif
