// What the parts of the evaluator share.
#ifndef RELATA_OCL_RUN_H
#define RELATA_OCL_RUN_H

#include "ocl/code.h"
#include "ocl/evaluate.h"

// A little later than stack_is_low, so that a host's own endless recursion gets the host's message.
static inline bool stack_is_spent(const Evaluator *evaluator) {
    enum { GRACE = 32 << 10 };
    return (uintptr_t)__builtin_frame_address(0) + GRACE <
           evaluator->workspace->context.stack_floor;
}

// Whether or not the expression is a constant.
static ALWAYS_INLINE Value evaluate_afresh(Evaluator *evaluator, const Expression *expression,
                                           Value *frame) {
    return execute(evaluator,
                   RARELY(!expression->code) ? compile(evaluator->workspace, expression)
                                             : expression->code,
                   frame);
}

Value evaluate_constant(Evaluator *evaluator, const Expression *constant, Value *frame);
// For the forms that have no instructions of their own.
Value evaluate_other(Evaluator *evaluator, const Expression *expression, Value *frame);

// Like ocl_evaluate, for use inside an evaluation.
static ALWAYS_INLINE Value evaluate(Evaluator *evaluator, const Expression *expression,
                                    Value *frame) {
    if (expression->kind == EXPRESSION_VARIABLE)
        return frame[expression->slot];
    return expression->is_constant ? evaluate_constant(evaluator, expression, frame)
                                   : evaluate_afresh(evaluator, expression, frame);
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

// invoke.c. `arguments` has one value for each parameter, none of them invalid.

Value call_function(Evaluator *evaluator, const Function *function, const Value *arguments,
                    Span call);
// The same for a function with a body.
Value run_on_arguments(Evaluator *evaluator, const Function *function, const Value *arguments);
Value evaluate_call(Evaluator *evaluator, const Expression *call, Value *frame);

// For the next two, the arguments start a frame of this size.
static inline size_t call_frame_size(const Expression *call) {
    size_t size = (size_t)call->function->frame_size;
    return size > call->arguments.count ? size : call->arguments.count;
}

Value call_with_frame(Evaluator *evaluator, const Expression *call, Value *arguments);
// For a function with a body, or a slight native one, which needs no place to report at.
Value run_query(Evaluator *evaluator, const Function *function, Value *arguments);

// operate.c

bool is_concatenation(const Expression *expression);
// The value of `and`, `or` or `implies`, whose left side is not a truth value.
Value logic_of_undefined(Evaluator *evaluator, const Expression *call, Value left, Value *frame);
// The kinds of value that an operand can be without a closer look, as bits.
unsigned usual_kinds(const struct Builtin *builtin, size_t index);

static inline bool operand_is_usual(unsigned kinds, Value value) {
    return kinds >> value.kind & 1 && value.bits != UNBOUNDED;
}

// A call to the library, whose arguments are yet to be evaluated.
Value operate_on(Evaluator *evaluator, const Expression *expression, Value source, Value *frame);
Value operate_on_one(Evaluator *evaluator, const Expression *expression, Value source);
// Here the source is usual.
Value operate_on_two(Evaluator *evaluator, const Expression *expression, Value source,
                     Value argument);

// navigate.c

// For a property, an opposite or the part of a tuple.
Value navigate_from(Evaluator *evaluator, const Expression *member, Value source);
// `feature` has a derivation if `is_derived`.
Value read_feature(Evaluator *evaluator, const Object *object, const Feature *feature,
                   bool is_derived);
// The objects whose `feature` holds `target`, as a set.
Value find_holders(Evaluator *evaluator, const Object *target, const Feature *feature);

// index.c

// The items of `source` that can count, found by an index; or else all of them.
const Collection *narrow_by_index(Evaluator *evaluator, const struct Shortcut *shortcut,
                                  const Collection *source, Value *frame);

void patterns_free(Evaluator *evaluator);

#endif
