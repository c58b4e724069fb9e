// A program seen from one direction: which relations run, in what order, and their plans.
#ifndef RELATA_QVTR_SCHEDULE_H
#define RELATA_QVTR_SCHEDULE_H

#include "qvtr/program.h"

typedef struct Plan Plan;

typedef enum { MODE_ENFORCE, MODE_CHECK } Mode;

typedef struct {
    RootSet target_roots;
    bool is_enforced;    // it has an `enforce` domain on the target
    bool is_looked_up;   // some `when` asks for its pairs
    bool is_asserted;    // some `where` calls it
    bool is_on_demand;   // only `when` calls it, so that call is what runs it
    bool is_filter;      // it has no target domain and is asked about: a false `where` is a "no"
    bool runs;           // it is a top relation that matters in this direction
    bool *reaches;       // by relation: what it may call, directly or not
    bool *runs_below;    // by relation: what runs as part of it, itself included
    bool *waits_for;     // by relation, for one that runs: those that must be complete before
    ARRAY(Plan *) plans; // one for each set of given roots
} Role;

// A class that the rules create, or a feature that they set on its instances.
typedef struct {
    const Classifier *class;
    const Feature *feature; // NULL for the creation
    const Relation *relation;
    bool is_set_once; // its `when` reads the feature, so it stops matching once the value is there
} Effect;

typedef struct {
    Program *program;
    Arena *arena;
    int target;
    Mode mode;
    Role *roles;                // by relation
    ARRAY(RelationList) strata; // the relations of one stratum wait for each other
    ARRAY(Effect) effects;
    Table made_classes;
    bool reads_target;         // some expression may see what the rules make
    bool computes_from_target; // a value depends on more of the target than a property already set
    size_t scan_count;
} Schedule;

// Plans every relation that can run. NULL means that the reasons were reported.
Schedule *schedule_new(Program *program, int target, Mode mode);

// For lint: gives what could be planned even after mistakes, but in no order.
Schedule *schedule_plan(Program *program, int target, Mode mode);

static inline Role *schedule_role(const Schedule *schedule, const Relation *relation) {
    return &schedule->roles[relation->number];
}

bool schedule_is_target(const Schedule *schedule, const Relation *relation, const Domain *domain);
// Whether some rule sets the feature, from either end, on some instances of the class.
bool schedule_sets(const Schedule *schedule, const Classifier *class, const Feature *feature);
// Whether the callee's pairs may still grow while the caller runs.
bool schedule_is_recursive(const Schedule *schedule, const Relation *caller,
                           const Relation *callee);

// single_pass.c
bool schedule_allows_single_pass(const Schedule *schedule);

// schedule_order.c
void schedule_order(Schedule *schedule);

#endif
