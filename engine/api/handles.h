// What stands behind the handles of relata.h, and what each call does first and last.
#ifndef RELATA_API_HANDLES_H
#define RELATA_API_HANDLES_H

#include <locale.h>

#include "include/relata.h"
#include "qvtr/program.h"

struct Relata {
    Workspace *workspace;
    Context *context;
    Buffer messages;
    Buffer output;
    Buffer next_output; // of the call under way
    // The engine reads and writes numbers in the C locale, whatever the host has chosen.
    locale_t own_locale;
    locale_t host_locale;
    bool is_busy;
    bool was_reentered;
};

// This and the next lie in the context's arena.
struct RelataModel {
    Relata *relata;
    Model *model;
    bool has_run;   // so the gaps in it have been filled
    bool is_spoilt; // by a transformation that failed halfway
};

struct RelataRules {
    Relata *relata;
    Program *program;
    enum { RULES_OPEN, RULES_RESOLVED, RULES_FAULTY } stage;
};

// False if the call must fail at once. Otherwise it ends with api_leave, which gives its status.
bool api_enter(Relata *relata);
RelataStatus api_leave(Relata *relata, RelataStatus status);

// A copy that lasts, since the engine keeps paths for its messages. Reports NULL or "" as a missing
// `what`, and then gives NULL.
const char *api_require(Relata *relata, const char *text, const char *what);

RelataModel *api_wrap_model(Relata *relata, Model *model);
// Each gives NULL after reporting why `relata` cannot use the model.
Model *api_model(Relata *relata, RelataModel *handle);
Model *api_model_to_run(Relata *relata, RelataModel *handle);

// Whether the rules still take settings and black boxes; reports it if not.
bool api_rules_are_open(const RelataRules *rules);

static inline RelataStatus api_status(bool is_done) {
    return is_done ? RELATA_DONE : RELATA_FAILED;
}

#endif
