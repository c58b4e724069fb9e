// Evaluation of checked expressions.
#ifndef RELATA_OCL_EVALUATE_H
#define RELATA_OCL_EVALUATE_H

#include "ocl/check.h"

enum { SITE_FLAGS = 1 << 12 };

// Start with {.workspace = ...}, add the models, and end with evaluator_free.
struct Evaluator {
    Workspace *workspace;
    ARRAY(Model *) models; // what allInstances() and opposites range over; grows on the heap
    // Collections and tuples are built here. Hosts release it between evaluations, and keep a value
    // for longer with value_copy.
    Arena scratch;
    // An error that no expression can catch was reported: recursion too deep, or a call that cannot
    // be made. From then on everything evaluates to invalid.
    bool failed;
    // Set this while the models stay as they are, to let results be remembered and indexes be used.
    // A model that is changing is named, and nothing that touches its objects is remembered.
    bool may_remember;
    const Model *changing;
    void *host; // for native functions
    // A guess at the next string to be joined, which spares the look into the symbols. May be NULL.
    const Symbol *expected;

    // The evaluator's own.
    Buffer text;             // strings under construction, innermost last
    uint64_t work;           // rises with each item handled, to tell what is worth remembering
    uint64_t impurity;       // rises with each step whose result must not be remembered
    bool is_too_deep;        // is why it failed
    const Object *last_read; // whose single value was read last, for messages
    struct Memory *memory;
    struct RecentTable *recent; // NULL unless results may be remembered
    struct Patterns *patterns;
    bool has_answers[SITE_FLAGS]; // spares most sites the look into the memory
};

void evaluator_free(Evaluator *evaluator);

// `frame` has the frame_size of the scope that the expression was checked in.
Value ocl_evaluate(Evaluator *evaluator, const Expression *expression, Value *frame);
// The items of `all`, a list or an extent of `model`, that may satisfy the shortcut's condition, in
// order; or else `all` itself.
const Collection *ocl_narrow(Evaluator *evaluator, const struct Shortcut *shortcut,
                             const Model *model, const Collection *all, Value *frame);
// `arguments` has one value for each parameter, none of them invalid.
Value ocl_call(Evaluator *evaluator, const Function *function, const Value *arguments, Span call);
// Like object_get, but computes a derived feature.
Value ocl_get(Evaluator *evaluator, const Object *object, const Feature *feature);
// An invalid in the scratch arena.
Value ocl_invalid(Evaluator *evaluator, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// Reports where and why `invalid` arose, or at `fallback` if it does not know. Always false.
bool ocl_report_invalid(Evaluator *evaluator, Value invalid, Span fallback);

#endif
