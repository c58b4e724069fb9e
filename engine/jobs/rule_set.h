// Rules as users name them: by their path, or as a shipped rule set.
#ifndef RELATA_JOBS_RULE_SET_H
#define RELATA_JOBS_RULE_SET_H

#include "qvtr/program.h"

// The path of the rules. NULL means that the reason was reported.
const char *rule_set_find(Workspace *workspace, const char *name);
// The rules with the built-in black boxes, not resolved yet; or NULL likewise.
Program *rule_set_read(Workspace *workspace, const char *name);
// Warns if the rules nowhere mention a setting of this name.
void rule_set_warn_of_setting(const Program *program, const char *name);

#endif
