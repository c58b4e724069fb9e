// The evaluator's entry points, and the evaluation of constants, collections and tuples.
#include <stdlib.h>

#include "model/describe.h"
#include "ocl/annotation.h"
#include "ocl/iterate.h"
#include "ocl/library.h"
#include "ocl/recent.h"
#include "ocl/remember.h"
#include "ocl/run.h"
#include "ocl/shortcut.h"
#include "ocl/spelling.h"

void evaluator_free(Evaluator *evaluator) {
    memory_free(evaluator);
    patterns_free(evaluator);
    buffer_free(&evaluator->text);
    arena_free(&evaluator->scratch);
    free(evaluator->models.items);
    *evaluator = (Evaluator){.workspace = evaluator->workspace};
}

PRINTF_LIKE(3, 0)
static Value make_invalid(Evaluator *evaluator, Span span, const char *format, va_list arguments) {
    Invalid invalid = {.span = span,
                       .reason = arena_format_list(&evaluator->scratch, format, arguments)};
    return value_invalid(arena_copy(&evaluator->scratch, &invalid, sizeof invalid));
}

Value ocl_invalid(Evaluator *evaluator, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Value invalid = make_invalid(evaluator, span, format, arguments);
    va_end(arguments);
    return invalid;
}

Value call_invalid(const Call *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Value invalid = make_invalid(call->evaluator, call->expression->span, format, arguments);
    va_end(arguments);
    return invalid;
}

bool ocl_report_invalid(Evaluator *evaluator, Value invalid, Span fallback) {
    const Invalid *cause = invalid.kind == VALUE_INVALID ? invalid.invalid : NULL;
    Context *context = &evaluator->workspace->context;
    if (evaluator->failed && !cause)
        return false;
    return report_error(context, cause && cause->span.source ? cause->span : fallback, "%s",
                        cause && cause->reason ? cause->reason : "the value is invalid");
}

static bool reads_single_feature(const Expression *expression) {
    return expression->kind == EXPRESSION_PROPERTY && !expression->is_derived &&
           !expression->feature->type.is_many;
}

Value unusable(Evaluator *evaluator, Value value, const Expression *operand, const char *user,
               const char *needed) {
    if (value.kind == VALUE_INVALID)
        return value;
    Buffer text = {0};
    span_append_text(&text, operand->span);
    bool is_implicit = operand->kind == EXPRESSION_VARIABLE && !operand->name.names.count;
    Buffer found = {0};
    value_append_description(&found, value);
    if (reads_single_feature(operand) && !operand->is_constant && evaluator->last_read) {
        buffer_append_text(&found, " in ");
        object_append_description(&found, evaluator->last_read);
    }
    const char *quote = is_implicit ? "" : "'";
    Value invalid = ocl_invalid(evaluator, operand->span, "%s%s%s is %s, but '%s' needs %s", quote,
                                is_implicit ? "an item" : buffer_text(&text), quote,
                                buffer_text(&found), user, needed);
    buffer_free(&text);
    buffer_free(&found);
    return invalid;
}

Value too_many_items(Evaluator *evaluator, Span span) {
    return ocl_invalid(evaluator, span, "the result would have more than %d items",
                       MOST_ITEMS_MADE);
}

Value run_out_of_stack(Evaluator *evaluator, Span span) {
    if (!evaluator->failed) {
        evaluator->is_too_deep = true;
        report_error(&evaluator->workspace->context, span, "the evaluation is nested too deeply");
        report_hint(
            &evaluator->workspace->context,
            "see that every recursion ends; ->closure(...) and ->iterate(...) go any depth");
    }
    return give_up(evaluator);
}

// Null if all went well.
static Value append_range(Evaluator *evaluator, Collection *collection, const Expression *range,
                          Value *frame) {
    int64_t ends[2];
    for (size_t i = 0; i < 2; i++) {
        const Expression *end = range->arguments.items[i];
        Value value = evaluate(evaluator, end, frame);
        if (value.kind != VALUE_INTEGER)
            return unusable(evaluator, value, end, "..", "an Integer");
        if (value_is_star(value, end->type))
            return ocl_invalid(evaluator, end->span, "a range cannot end at *");
        ends[i] = value.integer;
    }
    if (ends[1] < ends[0])
        return value_null();
    uint64_t steps = (uint64_t)ends[1] - (uint64_t)ends[0];
    if (steps >= LONGEST_RANGE || collection->count + steps >= LONGEST_RANGE)
        return ocl_invalid(evaluator, range->span, "a range may have %d items at most",
                           LONGEST_RANGE);
    if (!memory_is_enough(evaluator, &range->span))
        return give_up(evaluator);
    collection_reserve(&evaluator->scratch, collection, steps + 1);
    for (uint64_t i = 0; i <= steps; i++)
        collection_append(&evaluator->scratch, collection, value_integer(ends[0] + (int64_t)i));
    return value_null();
}

static Value evaluate_collection(Evaluator *evaluator, const Expression *literal, Value *frame) {
    Collection *collection =
        collection_new(&evaluator->scratch, literal->type->collection, literal->arguments.count);
    FOR_EACH (item, literal->arguments) {
        bool is_range = (*item)->kind == EXPRESSION_RANGE;
        Value value = is_range ? append_range(evaluator, collection, *item, frame)
                               : evaluate(evaluator, *item, frame);
        if (value.kind == VALUE_INVALID)
            return value;
        if (!is_range)
            collection_append(&evaluator->scratch, collection, value);
    }
    evaluator->work += collection->count;
    Value result =
        limit_nesting(evaluator, value_collection(collection), literal->type, &literal->span);
    if (result.kind != VALUE_INVALID && collection->count > 1)
        collection_drop_repeats(collection);
    return result;
}

static Value evaluate_tuple(Evaluator *evaluator, const Expression *literal, Value *frame) {
    size_t count = literal->arguments.count;
    Tuple *tuple = arena_reserve(&evaluator->scratch, sizeof(Tuple) + count * sizeof(Value));
    tuple->count = count;
    tuple->names = literal->value.tuple->names;
    for (size_t i = 0; i < count; i++) {
        tuple->values[i] = evaluate(evaluator, literal->arguments.items[i], frame);
        if (tuple->values[i].kind == VALUE_INVALID)
            return tuple->values[i];
    }
    return limit_nesting(evaluator, value_tuple(tuple), literal->type, &literal->span);
}

Value evaluate_other(Evaluator *evaluator, const Expression *expression, Value *frame) {
    switch (expression->kind) {
    case EXPRESSION_LITERAL:
        return expression->value;
    case EXPRESSION_PROPERTY:
    case EXPRESSION_OPPOSITE:
    case EXPRESSION_PART:
        return navigate_from(evaluator, expression, evaluate(evaluator, expression->source, frame));
    case EXPRESSION_OPERATION:
        return operate_on(evaluator, expression, evaluate(evaluator, expression->source, frame),
                          frame);
    case EXPRESSION_FUNCTION:
        return evaluate_call(evaluator, expression, frame);
    case EXPRESSION_COLLECTION:
        return evaluate_collection(evaluator, expression, frame);
    case EXPRESSION_TUPLE:
        return evaluate_tuple(evaluator, expression, frame);
    default:
        return ocl_invalid(evaluator, expression->span, "this expression has a mistake");
    }
}

// The expression's own address is the site of its iterator or operation.
static const void *constant_site(const Expression *constant) {
    return &constant->is_constant;
}

static NEVER_INLINE Value recall_constant(Evaluator *evaluator, const Expression *constant,
                                          Value *frame, Recent *recent) {
    Question question = {.site = constant_site(constant)};
    const Value *known = memory_recall(evaluator, &question);
    if (!known)
        return memory_keep(evaluator, &question, evaluate_afresh(evaluator, constant, frame));
    if (recent)
        recent_note(evaluator->recent, recent, &(RecentKey){.site = question.site}, 0, *known);
    return *known;
}

Value evaluate_constant(Evaluator *evaluator, const Expression *constant, Value *frame) {
    RecentKey key;
    Recent *recent = recent_place(evaluator->recent, constant_site(constant), NULL, 0, &key);
    return recent && recent_answers(evaluator->recent, recent, &key, 0)
               ? recent_answer(evaluator->recent, recent, &evaluator->scratch)
               : recall_constant(evaluator, constant, frame, recent);
}

static ALWAYS_INLINE bool begin(Evaluator *evaluator, const Span *span) {
    if (RARELY(stack_is_spent(evaluator)))
        run_out_of_stack(evaluator, *span);
    memory_refresh(evaluator);
    spelling_adapt(evaluator->workspace);
    return !evaluator->failed && memory_is_enough(evaluator, span);
}

static Value end(const Evaluator *evaluator, Value value) {
    return evaluator->failed ? value_invalid(NULL) : value;
}

Value ocl_evaluate(Evaluator *evaluator, const Expression *expression, Value *frame) {
    return end(evaluator, begin(evaluator, &expression->span)
                              ? evaluate(evaluator, expression, frame)
                              : value_null());
}

const Collection *ocl_narrow(Evaluator *evaluator, const Shortcut *shortcut, const Model *model,
                             const Collection *all, Value *frame) {
    Value items = value_collection(all);
    if (begin(evaluator, &shortcut->probe->span) && model != evaluator->changing) {
        memory_mark_stable(evaluator, all);
        items = value_collection(narrow_by_index(evaluator, shortcut, all, frame));
    }
    items = end(evaluator, items);
    return items.kind == VALUE_COLLECTION ? items.collection : all;
}

Value ocl_call(Evaluator *evaluator, const Function *function, const Value *arguments, Span call) {
    return end(evaluator, begin(evaluator, &call)
                              ? call_function(evaluator, function, arguments, call)
                              : value_null());
}

Value ocl_get(Evaluator *evaluator, const Object *object, const Feature *feature) {
    if (!feature_has_derivation(feature))
        return object_get(object, feature);
    return end(evaluator, begin(evaluator, &(Span){0})
                              ? read_feature(evaluator, object, feature, true)
                              : value_null());
}
