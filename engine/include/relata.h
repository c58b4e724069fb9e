// librelata: transform, check, generate and simulate from a program of your own.
//
// Ownership. A Relata owns every handle and every text that it gives out, and relata_free releases
// them all. Arguments are borrowed for the length of the call. Text is UTF-8.
//
// Failure. A call that fails gives NULL or RELATA_FAILED, and relata_messages tells why. Given a
// NULL handle, a call fails and leaves the messages as they are. Only running out of memory
// ends the process.
//
// Threads. There is no global state. Each Relata serves one thread at a time.
#ifndef RELATA_H
#define RELATA_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct Relata Relata;
typedef struct RelataModel RelataModel;
typedef struct RelataRules RelataRules;
typedef struct RelataCall RelataCall;

// The same as the program's exit status.
typedef enum {
    RELATA_DONE = 0,
    RELATA_INCONSISTENT = 1,
    RELATA_FAILED = 2,
} RelataStatus;

// Such as "0.1.0". The text is constant.
const char *relata_version(void);

// Never NULL. The shipped data is found from where the library lies, and through RELATA_PATH.
Relata *relata_new(void);
void relata_free(Relata *relata);

// What the program would have printed for the last call: its errors and warnings, and its result
// (the report of a check, or a template's text outside its file blocks). Each is "" if there is
// none, and lasts until the next call that loads, saves, sets or runs something.
const char *relata_messages(Relata *relata);
const char *relata_output(Relata *relata);

// Loading. Rules bring the metamodels that they import, so load them before their models.

RelataStatus relata_load_metamodel(Relata *relata, const char *path);
// A rule file, or the name of a shipped rule set such as "uml2devs".
RelataRules *relata_load_rules(Relata *relata, const char *name);
// Any file that the program reads. Each call gives a model of its own.
RelataModel *relata_load_model(Relata *relata, const char *path);
// YAML for .yaml and .yml, otherwise XMI. The file is replaced whole or not at all.
RelataStatus relata_save_model(RelataModel *model, const char *path);

// Running. `models` has one entry for each typed model, in the order of the rules' header, and `to`
// names one of them.

// Updates the model `to`, or the only enforced one if that is NULL. If its entry is NULL, it is
// built from nothing and stored there, so make sure that a model to be updated did load. After
// RELATA_FAILED, a model that was changed in part is refused by all later calls.
// RELATA_INCONSISTENT means that a checkonly domain is not met.
RelataStatus relata_transform(RelataRules *rules, RelataModel **models, size_t count,
                              const char *to);
// Checks towards `to`; or, if that is NULL, towards each enforced model and for surplus there.
RelataStatus relata_check(RelataRules *rules, RelataModel *const *models, size_t count,
                          const char *to);
// `folder` takes the files, and may be NULL for a template that writes none.
RelataStatus relata_generate(RelataModel *model, const char *template_path, const char *folder);

// Hears one output event. `port` and `value` are as a trace shows them, or NULL where it shows
// none; all three texts last for this call. False ends the run, which then counts as done.
typedef bool RelataListener(void *data, double time, const char *port, const char *event,
                            const char *value);
// Runs a DEVS model, or one that shipped rules map to DEVS, up to and including the time `until`.
// `events_path` and `listener` may be NULL.
RelataStatus relata_simulate(RelataModel *model, const char *events_path, double until,
                             RelataListener *listener, void *data);

// Settings and black boxes, which rules take until they first run. A later one replaces an earlier.

// As --set NAME=VALUE.
RelataStatus relata_set(RelataRules *rules, const char *name, const char *value);

// The body of a query that the rules declare without one. Equal arguments must give equal results,
// since results may be remembered. The result is null unless one is returned. Neither a black box
// nor a listener may load, save, set or run anything in the Relata that calls it, or free that.
typedef void RelataBlackBox(void *data, RelataCall *call);
// `data` stays yours, and must last while the rules are in use.
RelataStatus relata_register_black_box(RelataRules *rules, const char *name, size_t parameter_count,
                                       RelataBlackBox *black_box, void *data);

// Inside a black box, whose return ends the life of `call` and its texts. Text is a String or the
// name of an enumeration's literal; a number is an Integer, a Real or a Boolean (0 or 1). A null
// argument is NULL or NaN. Asking for or returning what the declaration does not have fails the
// run.
const char *relata_argument_text(RelataCall *call, size_t index);
double relata_argument_number(RelataCall *call, size_t index);
void relata_return_text(RelataCall *call, const char *text);
void relata_return_number(RelataCall *call, double number);
// Fails the run, with this message at the place of the call.
void relata_return_error(RelataCall *call, const char *message);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
