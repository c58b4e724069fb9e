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

// The code for a checked expression that is no variable or literal. It neither watches the stack
// nor remembers a constant; evaluate_compound does both, and so serves where `run` is not set.
Runner runner_for(const Expression *expression);
Value evaluate_compound(Evaluator *evaluator, const Expression *expression, Value *frame);

// Like ocl_evaluate, for use inside an evaluation.
static inline Value evaluate(Evaluator *evaluator, const Expression *expression, Value *frame) {
    if (expression->kind == EXPRESSION_VARIABLE)
        return frame[expression->variable->slot];
    if (expression->kind == EXPRESSION_LITERAL)
        return expression->value;
    return (expression->run ? expression->run : evaluate_compound)(evaluator, expression, frame);
}

// Whether the value may point into the scratch arena.
static inline bool value_needs_arena(Value value) {
    return value.kind == VALUE_INVALID || value.kind >= VALUE_COLLECTION;
}

// Frees what the evaluation took of the scratch arena, unless the result needs it.
static inline Value evaluate_tidily(Evaluator *evaluator, const Expression *expression,
                                    Value *frame) {
    ArenaMark mark = arena_mark(&evaluator->scratch);
    Value value = evaluate(evaluator, expression, frame);
    if (!value_needs_arena(value))
        arena_release(&evaluator->scratch, mark);
    return value;
}

// The invalid for an `operand` whose value is null, or otherwise of no use to `user`; an invalid is
// passed on. `needed` is such as "a String".
Value unusable(Evaluator *evaluator, Value value, const Expression *operand, const char *user,
               const char *needed);

bool is_concatenation(const Expression *expression);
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
