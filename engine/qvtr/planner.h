// The state of planning one relation, which the planner's files share.
#ifndef RELATA_QVTR_PLANNER_H
#define RELATA_QVTR_PLANNER_H

#include "qvtr/plan.h"

typedef enum {
    PHASE_SOURCE,
    PHASE_PRELUDE, // no scans, no calls, nothing about the target's own objects
    PHASE_TARGET,
} Phase;

typedef struct {
    Schedule *schedule;
    Arena *arena;
    Plan *plan;
    const Relation *relation;
    Phase phase;
    bool in_branch;
    ConstraintList pending;
    ConstraintList lenders; // `where` equations that may bind what a source pattern needs
    const Step **tail;      // where the next step goes
    int position;

    // By slot.
    bool *bound;
    bool *on_target_side;        // a target pattern mentions it, and no source pattern
    bool *tainted;               // it is, or was computed from, a target object
    const Constraint **node_of;  // its template in a target pattern
    const Constraint **definers; // the `where` equation that bound it
} Planner;

// `flags` is by slot.
bool constraint_needs_any(const Constraint *constraint, const bool *flags);

// plan_steps.c

// Chains steps for as many pending constraints as it can, and leaves the others pending.
void planner_chain(Planner *planner);
Step *planner_emit(Planner *planner, Step step);
// Whether `constraint` is an equation that undoes one which this direction has used.
bool planner_is_inverse(const Planner *planner, const Constraint *constraint);

// plan_joins.c

// An index for a pending condition such as `f(item) = g(what is bound)`, or NULL.
const struct Shortcut *planner_join(const Planner *planner, const Variable *item);

// plan_facts.c

bool planner_can_compute(const Planner *planner, const Expression *expression);
bool planner_is_root(const Planner *planner, const Variable *variable);
bool planner_has_all(const Planner *planner, const Constraint *constraint);
// The variable that `expression` names, if it is not bound yet.
const Variable *planner_open(const Planner *planner, const Expression *expression);
// Whether the constraint is an equation that could bind a variable now, and which to what.
bool planner_solves(const Planner *planner, const Constraint *constraint, const Variable **variable,
                    const Expression **value);
// False if some argument can be neither computed nor bound by the call.
bool planner_open_arguments(const Planner *planner, const Constraint *call, RootSet *open);
// What the pending constraints say about `variable` in terms of what is bound.
FactList planner_facts(const Planner *planner, const Variable *variable);
// NULL if there is none.
const Fact *fact_about(FactList facts, FeatureEnd end);
void planner_remove(Planner *planner, const Constraint *constraint);
bool *planner_copy_flags(const Planner *planner, const bool *flags);
// Reports the variables that keep the pending constraints from running.
void planner_report_stuck(Planner *planner);

// plan_certain.c

// Marks what a finished plan need not check or compute when it runs.
void plan_note_certainties(Arena *arena, Plan *plan);

// plan_actions.c

Node *planner_add_node(Planner *planner, const Constraint *template);
// Plans the actions, and marks in `late` the variables that a search for a target must not use.
void planner_plan_actions(Planner *planner, bool *late);

#endif
