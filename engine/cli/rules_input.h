// What the commands that run rules share: RULES, the models bound to them, and their options.
#ifndef RELATA_CLI_RULES_INPUT_H
#define RELATA_CLI_RULES_INPUT_H

#include "cli/session.h"
#include "jobs/rule_set.h"
#include "jobs/typed_models.h"

// clang-format off
#define RULE_OPTIONS \
    {"set", 0, "NAME=VALUE", "a setting that the rules read; may be repeated"}, \
    {"time-unit", 0, "UNIT", "what a bare number means in a UML duration, such as ms"}, \
    {"priority", 0, "inner|outer", "which of two nested UML transitions wins (default inner)"}
#define DIALECT_OPTION \
    {"dialect", 0, "standard|medini|qvtd|modelmorf|echo", "whose meaning holds where tools differ"}
#define PROFILE_OPTION \
    {"profile", 0, NULL, "list the time and the matches of each relation"}
#define RULES_INPUT_OPTIONS \
    {"reuse", 0, NULL, "any existing match will do (check-before-enforce)"}, \
    DIALECT_OPTION, \
    {"machine", 0, "NAME", "which UML machine, where the file holds several"}, \
    RULE_OPTIONS
// clang-format on

typedef struct {
    Program *program;
    Model **models;     // by typed model
    const char **paths; // likewise; NULL for a target that was not given
    int target;         // what --to names or, if it is needed, implies; otherwise -1
} RulesInput;

typedef enum {
    TARGET_OPTIONAL,
    TARGET_REQUIRED, // --to, or the only typed model that is enforced
    TARGET_GUESSED,  // for a command that changes nothing, the likeliest will do
} TargetNeed;

// By its extension.
bool rules_is_model_file(const char *path);
// Reads a rule file, or a shipped rule set by its name, and gives it the options' settings.
Program *rules_read(Session *session, const char *name);
bool rules_add_settings(Session *session, Program *program);

// For the operands RULES MODEL... A target that is needed and not given starts empty.
bool rules_input_load(RulesInput *input, Session *session, TargetNeed need);
// Prints to standard error what --profile asked for, if it was given.
void rules_input_show_profile(const RulesInput *input, Session *session);

#endif
