// Calls of queries, operations and native functions.
#include "ocl/annotation.h"
#include "ocl/limits.h"
#include "ocl/remember.h"
#include "ocl/run.h"

// What the call of a native function is reckoned to cost: enough to remember its answer.
enum { UNSEEN_WORK = LEAST_WORK };

// `frame` has the function's size and starts with the arguments.
static ALWAYS_INLINE Value run_body(Evaluator *evaluator, const Function *function, Value *frame) {
    if (RARELY(evaluator->failed))
        return give_up(evaluator);
    if (RARELY(!memory_is_enough(evaluator, &function->body->span)))
        return give_up(evaluator);
    Question question = {
        .site = function, .inputs = frame, .input_count = function->parameters.count};
    const Value *known = memory_recall(evaluator, &question);
    return known ? *known
                 : memory_keep(evaluator, &question,
                               evaluate_tidily(evaluator, function->body, frame));
}

Value run_on_arguments(Evaluator *evaluator, const Function *function, const Value *arguments) {
    Value frame[function->frame_size + 1];
    for (size_t i = 0; i < function->parameters.count; i++)
        frame[i] = arguments[i];
    return function->body ? run_body(evaluator, function, frame) : give_up(evaluator);
}

static Value report_no_body(Evaluator *evaluator, const Function *function, Span call) {
    Context *context = &evaluator->workspace->context;
    if (!evaluator->failed) {
        report_error(context, call, "'%s' cannot be called, as it has no body",
                     function->name->text);
        if (function->span.source)
            report_note(context, function->span, "it is declared here");
    }
    return give_up(evaluator);
}

static bool may_hold_objects(const Type *type) {
    type = type_innermost(type);
    FOR_EACH (part, type->parts)
        if (may_hold_objects(part->type))
            return true;
    return type->kind == TYPE_CLASS || type->kind == TYPE_ANY;
}

static bool holds_changing_object(const Evaluator *evaluator, Value value) {
    if (value.kind == VALUE_COLLECTION)
        FOR_EACH (item, *value.collection)
            if (holds_changing_object(evaluator, *item))
                return true;
    for (size_t i = 0; value.kind == VALUE_TUPLE && i < value.tuple->count; i++)
        if (holds_changing_object(evaluator, value.tuple->values[i]))
            return true;
    return value.kind == VALUE_OBJECT && value.object->model == evaluator->changing;
}

// What it reads cannot be watched, so it is taken to read the objects that it is given.
static Value call_pure_native(Evaluator *evaluator, const Function *function,
                              const Value *arguments, Span call) {
    Question question = {
        .site = function, .inputs = arguments, .input_count = function->parameters.count};
    const Value *known = memory_recall(evaluator, &question);
    if (known)
        return *known;
    for (size_t i = 0; evaluator->changing && i < question.input_count; i++)
        evaluator->impurity += may_hold_objects(function->parameters.items[i]->type) &&
                               holds_changing_object(evaluator, arguments[i]);
    size_t errors = evaluator->workspace->context.error_count;
    evaluator->work += function->is_slight ? 0 : UNSEEN_WORK;
    Value result = function->native(evaluator, function, arguments, call);
    evaluator->impurity += errors != evaluator->workspace->context.error_count;
    return memory_keep(evaluator, &question, result);
}

Value call_function(Evaluator *evaluator, const Function *function, const Value *arguments,
                    Span call) {
    if (function->body)
        return run_on_arguments(evaluator, function, arguments);
    if (!function->native || evaluator->failed)
        return report_no_body(evaluator, function, call);
    if (function->is_pure)
        return call_pure_native(evaluator, function, arguments, call);
    evaluator->impurity++;
    Value result = function->native(evaluator, function, arguments, call);
    memory_refresh(evaluator);
    return result;
}

static Value call_operation(Evaluator *evaluator, const Expression *call, const Value *arguments) {
    if (arguments[0].kind != VALUE_OBJECT)
        return unusable(evaluator, arguments[0], call->arguments.items[0],
                        call->function->name->text, "an object");
    const Classifier *class =
        call->value.kind == VALUE_TYPE ? call->value.type->classifier : arguments[0].object->class;
    const Function *body = operation_body(evaluator->workspace, call->function, class);
    return body ? run_on_arguments(evaluator, body, arguments)
                : report_no_body(evaluator, call->function, call->span);
}

Value call_with_frame(Evaluator *evaluator, const Expression *call, Value *arguments) {
    if (call->function->body)
        return run_body(evaluator, call->function, arguments);
    return call->function->operation
               ? call_operation(evaluator, call, arguments)
               : call_function(evaluator, call->function, arguments, call->span);
}

Value evaluate_call(Evaluator *evaluator, const Expression *call, Value *frame) {
    Value arguments[call_frame_size(call) + 1];
    arguments[0] = value_null();
    for (size_t i = 0; i < call->arguments.count; i++) {
        const Expression *argument = call->arguments.items[i];
        Value value = limit_nesting(evaluator, evaluate(evaluator, argument, frame), argument->type,
                                    &argument->span);
        if (value.kind == VALUE_INVALID || (value.kind == VALUE_NULL && i == 0 && call->is_safe))
            return value;
        arguments[i] = value;
    }
    return call_with_frame(evaluator, call, arguments);
}

Value run_query(Evaluator *evaluator, const Function *function, Value *arguments) {
    return function->body ? run_body(evaluator, function, arguments)
                          : call_function(evaluator, function, arguments, function->span);
}
