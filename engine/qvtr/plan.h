// How a relation runs in one direction, given some of its roots.
//
// Searching is a chain of steps, each of which binds a variable or tests what is bound. Enforcing
// is a list of actions, which run once for each match.
#ifndef RELATA_QVTR_PLAN_H
#define RELATA_QVTR_PLAN_H

#include "qvtr/schedule.h"

// Something known about an object before it is found: its `end` is, or holds, `value`.
typedef struct {
    FeatureEnd end;
    const Expression *value;
    const Constraint *constraint;
} Fact;

typedef ARRAY(Fact) FactList;

// The same link seen from `fact.value`; NULL in `feature` if it cannot be followed from there.
FeatureEnd fact_far_end(Fact fact);
// Whether following `end` gives one object at most.
bool end_is_single(FeatureEnd end);

typedef enum {
    STEP_TEST,     // the constraint holds
    STEP_BIND,     // variable = value
    STEP_EACH,     // each member of value
    STEP_NAVIGATE, // from the constraint's subject to its value
    STEP_REVERSE,  // from the constraint's value to its subject
    STEP_SCAN,     // each instance of a class; with facts, by an index
    STEP_MEMBERS,  // takes a collection apart
    STEP_CALL,
    STEP_APPLIES, // a call, of which only the source side is asked about
    STEP_CHOICE,  // each branch in turn; both end at the join that is `next`
    STEP_JOIN,
    STEP_NULL,
    STEP_UNLESS_OVERRIDDEN,
} StepKind;

typedef struct Step Step;

struct Step {
    StepKind kind;
    const Constraint *constraint; // NULL only for a step that no one constraint asked for
    const Variable *variable;     // the one that it binds
    const Expression *value;
    const Step *next;
    const Step *branches[2];
    int position;      // rises along a chain
    const bool *bound; // by slot: what is bound when the step starts

    const Classifier *class;
    int model; // the typed model to scan, or -1 for all that have the class
    size_t scan_number;
    FactList facts;
    const struct Shortcut *join; // narrows a loop by a computed key, where no fact does
    Fact list; // a feature of `value` that holds every candidate; quicker than an index if short

    RootSet open;      // the arguments that a call binds; the members that STEP_MEMBERS binds
    bool is_recursive; // see schedule_is_recursive
    bool is_own;       // it binds a target object that should serve no other match
    bool is_typed;     // of a call or a test of a class: an object here is sure to be of its class
};

// Whether it can have several outcomes by running through objects or members.
bool step_enumerates(const Step *step);

// A value that a match has at hand, in the usual case. Reading it so spares the way through the
// syntax, which in a large program is seldom in the cache.
typedef struct {
    int16_t slot; // of its variable in the frame, or -1 if it must be evaluated
    uint8_t kind; // a ValueKind that suits its place as it is
} Operand;

Operand operand_for(const Expression *value, FeatureEnd place);

enum { MOST_QUICK_PARTS = 6 };

typedef struct {
    const Key *key;
    ARRAY(const Fact *) facts; // one for each of its parts
} KeyUse;

// An object of a target pattern that a match must find or create.
typedef struct {
    const Variable *variable;
    const Classifier *class;
    const Constraint *constraint;
    const Plan *plan;
    FactList facts;
    ARRAY(KeyUse) keys;
    int slot; // the variable's
    bool is_root;
    bool has_other_keys; // its class has a key that this pattern does not give in full
    // If it has just one key, of a few parts: their number and their values. Otherwise 0.
    uint8_t part_count;
    Operand parts[MOST_QUICK_PARTS];
    size_t key_number;
    Fact via; // a link from a known object that leads to one object at most, if any
} Node;

typedef enum {
    ACTION_OBTAIN,  // node
    ACTION_ASSIGN,  // makes a property constraint true
    ACTION_ADD_ALL, // the rest of a collection template
    ACTION_BIND,    // variable = value
    ACTION_COMPOSE, // a collection template that no property holds gives its variable a value
    ACTION_READ,    // the variable takes the property's present value
    ACTION_CALL,
    ACTION_RUN, // a predicate with calls in it
} ActionKind;

// What an assignment comes to in the usual case, where it is about one object of just `class`: a
// plain value for it, or its one link to a list. See target_direct.h.
typedef struct {
    const Classifier *class; // NULL if there is no such case
    const Feature *list;     // NULL for a plain value
    const Feature *feature;  // of the object; NULL for a containment without an opposite
    const Value *constant;   // if the value is a literal
    Operand value;
    int subject;         // the constraint's, in the frame
    uint8_t slot;        // of the feature
    uint8_t key_part;    // 1 + its place in the only key of the object just obtained, or 0
    bool is_about_value; // rather than the subject
    bool is_typed;       // an object for the value is sure to be of the feature's class
    bool is_witnessed;   // the value is computed, and a target that fits has it already
} Direct;

typedef struct {
    Direct direct;
    ActionKind kind;
    const Node *node;
    const Expression *value;
    const Constraint *constraint;
    const Variable *variable;
    RootSet open;
    ConstraintList premises; // of an assignment under `if` or `implies`
    bool is_default;         // from default_values: an existing object keeps what it has
} Action;

typedef ARRAY(Action) ActionList;

// Where a root's argument goes, and what it usually is.
typedef struct {
    const Classifier *class; // of an object
    int slot;
    unsigned kinds; // as bits
} Inlet;

struct Plan {
    const Relation *relation;
    const Role *role;
    RootSet given;
    bool is_broken; // planning it reported an error

    const Step *source;              // the other domains and `when`
    const Inlet *inlets;             // by root, if all are given; may be NULL even so
    const Step *past_inlets;         // the first of `source` that usual arguments have yet to pass
    VariableList source_side;        // what tells one match from another
    VariableList matched;            // all that `source` binds
    const bool *after_source;        // the same, by slot
    const Variable *cause;           // the element that a match is about; may be NULL
    const Constraint *reads_assumed; // a condition on what a recursive call gives, or NULL
    bool may_repeat;                 // the steps can arrive at one match twice

    const Step *prelude;  // what `where` computes from the source alone
    const bool *known;    // by slot: what is bound after the prelude
    VariableList unknown; // and what is not
    const Step *witness;  // finds a target that fits; in a check, with all of `where`
    ARRAY(Node *) nodes;
    ActionList actions;
    const bool *all_bound;   // by slot: what is bound after the actions
    const Step *verify;      // what must hold of the finished target
    bool is_idempotent;      // it only puts its arguments into objects that their keys find
    ConstraintList inverses; // equations left aside as being for the other direction
};

// Plans are made at first need and kept. Check `is_broken`.
const Plan *plan_for(Schedule *schedule, const Relation *relation, RootSet given);

void plan_append_text(Buffer *text, const Schedule *schedule, const Plan *plan);

static inline RootSet all_roots(const Relation *relation) {
    size_t count = relation->roots.count;
    return count < MOST_ROOTS ? ((RootSet)1 << count) - 1 : ~(RootSet)0;
}

static inline bool root_set_has(RootSet set, size_t position) {
    return set >> position & 1;
}

#endif
