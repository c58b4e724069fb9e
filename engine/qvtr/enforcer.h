// The state of one pass of enforcement, which its files share.
#ifndef RELATA_QVTR_ENFORCER_H
#define RELATA_QVTR_ENFORCER_H

#include "qvtr/target.h"

typedef struct Assumption Assumption;
typedef struct Reliance Reliance;
typedef struct Waiter Waiter;
typedef struct WaitList WaitList;

typedef struct {
    bool matched;
    const Value *roots; // of its first match, if it had open arguments
} Invocation;

// What a pass knows about one relation.
typedef struct {
    Rows pairs;                      // its trace: the roots of each match
    ARRAY(Assumption *) assumptions; // by pair, as far as any is only assumed
    ARRAY(WaitList *) wait_lists;
    Rows calls; // the arguments of each call so far
    ARRAY(Invocation *) invocations;
    Rows called_sources; // of a top relation: the source roots that a call has dealt with
} Ledger;

// A search for the matches of one relation.
typedef struct {
    Search search;
    const Object *cause;    // the caller's, for a relation that has no source element itself
    Invocation *invocation; // NULL at top level
    Assumption *own;        // that this match will come about
    const Reliance *relied; // the assumed pairs that it has used
    bool is_due;            // it was put off, and now is to be repaired
} Matching;

typedef struct {
    const Plan *plan;
    const Value *frame;
    const Object *cause;
    bool needs_witness;
} Obligation;

typedef struct {
    Waiter *waiter;
    size_t pair;
} Wakening;

typedef struct {
    Run run;
    Target target;
    Enforcement *enforcement;
    Ledger *ledgers; // by relation
    Table repeats;   // Plan -> Rows: the matches so far of a plan that may repeat itself
    ARRAY(Rows *) repeat_rows;
    ARRAY(Obligation) obligations;
    const Object *cause; // of the match whose `where` is running
    size_t error_count;  // at the start
    bool only_builds;    // a fresh target, and nobody will ask what was called

    // See agenda.c.
    ARRAY(Waiter *) waiters;
    ARRAY(Wakening) wakenings;
    ARRAY(struct Candidate *) candidates;
    ARRAY(Assumption *) assumptions;
    bool puts_off; // matches that nothing fits wait until all others have their objects
    ARRAY(struct SavedMatch *) put_off;
} Enforcer;

static inline Enforcer *enforcer_of(const Search *search) {
    return (Enforcer *)search->run;
}

static inline Ledger *enforcer_ledger(const Enforcer *enforcer, const Relation *relation) {
    return &enforcer->ledgers[relation->number];
}

// enforce_call.c

// Runs the relation, and those that override it, for these arguments; once for equal ones.
const Invocation *enforcer_invoke(Enforcer *enforcer, const Relation *relation,
                                  const Value *arguments, const Object *cause);
void enforcer_run_top(Enforcer *enforcer, const Relation *relation);
Search enforcer_search(Enforcer *enforcer, const Plan *plan, Value *frame);
bool enforcer_ask(Search *search, const Step *step, const Value *arguments);
bool enforcer_holds(Run *run, const Relation *relation, const Value *arguments, CallRole role);
void enforcer_add_pair(Enforcer *enforcer, const Relation *relation, const Value *roots,
                       bool is_new, Assumption *assumption);

// enforce_match.c

// Makes the target of a complete match. `pins` are roots that were promised beforehand, or NULL.
void enforcer_build(Matching *matching, const Value *pins);
void enforcer_meet_obligations(Enforcer *enforcer);

// agenda.c

// Has the match go on from `step` with each pair that comes later.
Waiter *agenda_wait(Matching *matching, const Step *step, const Value *arguments);
// Goes on from `step` with one pair, unless that was assumed in vain.
bool agenda_accept(Matching *matching, const Step *step, size_t pair, Waiter *waiter);
void agenda_wake(Enforcer *enforcer, Ledger *ledger, size_t pair);
// Builds a complete match, now or once the assumptions behind it are confirmed.
void agenda_complete(Matching *matching);
// Runs all that is waiting, as far as it can go.
void agenda_settle(Enforcer *enforcer);
// In an update of one pass: keeps a match that nothing fits for later, and in the end builds those.
void agenda_put_off(Matching *matching);
void agenda_catch_up(Enforcer *enforcer);
// Whether the first match that was put off wants a name that no object of its class has.
bool agenda_wants_new_name(Enforcer *enforcer);
bool agenda_pair_stands(const Ledger *ledger, size_t pair);
void agenda_clear(Enforcer *enforcer);

#endif
