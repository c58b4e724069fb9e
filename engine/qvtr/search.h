// Runs the steps of a plan against models, by backtracking. Enforcing, checking and explaining
// differ only in what they do with a match and with a call.
#ifndef RELATA_QVTR_SEARCH_H
#define RELATA_QVTR_SEARCH_H

#include "ocl/evaluate.h"
#include "qvtr/object_index.h"
#include "qvtr/profile.h"

typedef struct Run Run;
typedef struct Search Search;

// Among a call's arguments, invalid marks one that the call is to bind.
static inline bool argument_is_open(Value argument) {
    return argument.kind == VALUE_INVALID;
}

// Answers a call step by calling search_accept for each answer. True stops the search.
typedef bool (*CallHandler)(Search *search, const Step *step, const Value *arguments);

// What a run remembers about one scan step.
typedef struct {
    ObjectIndex *index;
    const Model *model;
    size_t object_count; // of the model, when the population was taken
    Population population;
    size_t next;    // among the model's objects: where the last search for a match's own one ended
    size_t detours; // how often the object was not there
} Scan;

// One pass of a schedule over its models. Its owner keeps it as its first member.
struct Run {
    Schedule *schedule;
    Context *context;
    Model *const *models; // by typed model
    Evaluator evaluator;  // its `failed` stops everything
    Arena arena;
    IndexList indexes;
    ARRAY(Scan) scans;   // by scan number
    size_t object_count; // of all models, at the start
    size_t visible;      // in a run in place: how many of the target's objects the source side sees
    Table doubted;       // the conditions that have had their warning for being invalid
    size_t depth;
    ARRAY(RelationCost *) callers; // while profiling
    bool is_lenient;               // an alternative that did not match counts as true

    CallHandler ask; // for searches that only ask, and so must leave nothing waiting
    // For a call inside an expression, where every argument is known.
    bool (*holds)(Run *run, const Relation *relation, const Value *arguments, CallRole role);
};

// How far a search got: the deepest step that it reached, and the variables there.
typedef struct {
    const Step *step;
    Value *frame;
} Progress;

struct Search {
    Run *run;
    const Plan *plan;
    Value *frame;
    bool (*found)(Search *search); // true stops the search; NULL stops at the first match
    CallHandler call;
    Progress *progress; // kept if not NULL

    // For a search for a target.
    const Value *pins; // by slot: a variable that is not null here can be nothing else
    // Whether an object can serve an `is_own` step. Once an object is refused for being taken it
    // always will be.
    bool (*admits)(const Search *search, const Step *step, const Object *object, bool *is_taken);
    bool is_target_side;
};

void run_start(Run *run, Schedule *schedule, Model *const *models);
void run_free(Run *run);
// Indexes over a model that has changed are built again when next needed.
void run_forget_indexes(Run *run, const Model *model);
// Counts a call's depth. False, with an error, if the recursion has run away.
bool run_enter(Run *run, const Relation *relation);

void run_leave(Run *run);
// Counts a match, for progress and the profile.
void run_count_match(Run *run, const Relation *relation);

static inline bool run_failed(const Run *run) {
    return run->evaluator.failed;
}

static inline Value run_get(Run *run, const Object *object, const Feature *feature) {
    return feature->is_derived ? ocl_get(&run->evaluator, object, feature)
                               : object_get(object, feature);
}

static inline Value *run_new_values(Run *run, size_t count) {
    return ARENA_ARRAY(&run->evaluator.scratch, Value, count);
}

// The same, not zeroed.
static inline Value *run_reserve_values(Run *run, size_t count) {
    return arena_reserve(&run->evaluator.scratch, count * sizeof(Value));
}

// A search with a fresh frame in the scratch arena. `arguments` may be NULL if no root is given.
// False if the plan is broken, or an argument cannot be what its root is.
bool search_start(Search *search, Run *run, const Relation *relation, const Value *arguments);
// True if the search was stopped: by its `found`, by a first match without one, or by a failure.
bool search_from(Search *search, const Step *step);
// Binds the open arguments of a call step to an answer, and searches on.
bool search_accept(Search *search, const Step *step, const Value *roots);
// Whether `steps` have a solution, which is then left in the frame of `outer`.
bool search_once(const Search *outer, const Step *steps, Progress *progress);
// Whether the relation, or one that overrides it, has a source match for these arguments.
bool search_applies(Run *run, const Relation *relation, const Value *arguments);

// The relation that takes this match away from the search's own, or NULL.
const Relation *search_overrider(const Search *search);

// The values of the roots, in the scratch arena.
Value *search_roots(const Search *search);
Value *search_select(const Search *search, VariableList variables);
// The variables that `bound` marks (all, for NULL), copied to last as long as the run.
Value *search_keep_frame(const Search *search, const bool *bound);
// A full frame in the scratch arena, from one that was kept.
Value *search_restore_frame(Run *run, const Plan *plan, const Value *kept);
// The element that a match is about, or else `fallback`.
const Object *search_cause(const Search *search, const Object *fallback);

static inline Value search_evaluate(const Search *search, const Expression *expression) {
    if (expression->kind == EXPRESSION_VARIABLE)
        return search->frame[expression->slot];
    if (expression->kind == EXPRESSION_LITERAL)
        return expression->value;
    return ocl_evaluate(&search->run->evaluator, expression, search->frame);
}

// constraint.c

// Whether a constraint holds whose variables are all bound.
bool search_test(const Search *search, const Constraint *constraint);
// The value of a predicate, before any negation.
Value search_predicate(const Search *search, const Constraint *predicate);
// After a step has failed on `invalid`: warns, unless the match would have failed anyway.
void search_doubt(const Search *search, const Step *step, Value invalid);
bool property_holds(Run *run, const Object *object, const Constraint *property, Value value);
// Whether a list has just these members, in this order if both have one.
bool list_matches(const Collection *list, Value wanted);

#endif
