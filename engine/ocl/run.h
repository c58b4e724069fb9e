// What the parts of the evaluator share.
#ifndef RELATA_OCL_RUN_H
#define RELATA_OCL_RUN_H

#include "ocl/evaluate.h"

// A little later than stack_is_low, so that a host's own endless recursion gets the host's message.
static inline bool stack_is_spent(const Evaluator *evaluator) {
    enum { GRACE = 32 << 10 };
    return (uintptr_t)__builtin_frame_address(0) + GRACE <
           evaluator->workspace->context.stack_floor;
}

// Like ocl_evaluate, for use inside an evaluation.
static ALWAYS_INLINE Value evaluate(Evaluator *evaluator, const Expression *expression,
                                    Value *frame) {
    if (expression->kind == EXPRESSION_VARIABLE)
        return frame[expression->slot];
    return expression->run(evaluator, expression, frame);
}

// Most expressions meet one class again and again.
static inline void note_finding(const Expression *expression, const Classifier *class,
                                size_t finding) {
    ((Expression *)expression)->last_class = class;
    ((Expression *)expression)->last_finding = finding;
}

// Frees what the evaluation took of the scratch arena, unless the result needs it.
static ALWAYS_INLINE Value evaluate_tidily(Evaluator *evaluator, const Expression *expression,
                                           Value *frame) {
    ArenaMark mark = arena_mark(&evaluator->scratch);
    Value value = evaluate(evaluator, expression, frame);
    if (evaluator->scratch.next != mark.next && value_is_lasting(value))
        arena_release(&evaluator->scratch, mark);
    return value;
}

// The invalid for an `operand` whose value is null, or otherwise of no use to `user`; an invalid is
// passed on. `needed` is such as "a String".
Value unusable(Evaluator *evaluator, Value value, const Expression *operand, const char *user,
               const char *needed);

// For an error that no expression can catch, once it is reported.
static inline Value give_up(Evaluator *evaluator) {
    evaluator->failed = true;
    return value_invalid(NULL);
}

Value run_out_of_stack(Evaluator *evaluator, Span span);

// `arguments` has one value for each parameter, none of them invalid.
Value call_function(Evaluator *evaluator, const Function *function, const Value *arguments,
                    Span call);
// The same for a function with a body.
Value run_on_arguments(Evaluator *evaluator, const Function *function, const Value *arguments);

bool is_concatenation(const Expression *expression);
Runner call_runner(const Expression *call);
Runner navigation_runner(const Expression *member);
Runner operation_runner(const Expression *expression);
// `feature` has a derivation if `is_derived`.
Value read_feature(Evaluator *evaluator, const Object *object, const Feature *feature,
                   bool is_derived);
// The objects whose `feature` holds `target`, as a set.
Value find_holders(Evaluator *evaluator, const Object *target, const Feature *feature);

// The items of `source` that can count, found by an index; or else all of them.
const Collection *narrow_by_index(Evaluator *evaluator, const struct Shortcut *shortcut,
                                  const Collection *source, Value *frame);

void patterns_free(Evaluator *evaluator);

#endif
