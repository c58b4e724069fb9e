// The evaluator's entry points, navigation, calls of functions, and literals.
#include <stdlib.h>

#include "model/describe.h"
#include "ocl/annotation.h"
#include "ocl/iterate.h"
#include "ocl/library.h"
#include "ocl/remember.h"
#include "ocl/run.h"
#include "ocl/shortcut.h"
#include "ocl/spelling.h"

// What the call of a native function is reckoned to cost: enough to remember its answer.
enum { UNSEEN_WORK = LEAST_WORK };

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

// For an error that no expression can catch, once it is reported.
static Value give_up(Evaluator *evaluator) {
    evaluator->failed = true;
    return value_invalid(NULL);
}

static Value run_out_of_stack(Evaluator *evaluator, Span span) {
    if (!evaluator->failed) {
        evaluator->is_too_deep = true;
        report_error(&evaluator->workspace->context, span, "the evaluation is nested too deeply");
        report_hint(
            &evaluator->workspace->context,
            "see that every recursion ends; ->closure(...) and ->iterate(...) go any depth");
    }
    return give_up(evaluator);
}

// Unless the answer would go with the scratch arena.
static void note_recent(Recent *recent, const RecentKey *key, const Question *question,
                        Value answer) {
    static const Collection empty[] = {
        [COLLECTION_SEQUENCE] = {.kind = COLLECTION_SEQUENCE},
        [COLLECTION_BAG] = {.kind = COLLECTION_BAG},
        [COLLECTION_SET] = {.kind = COLLECTION_SET},
        [COLLECTION_ORDERED_SET] = {.kind = COLLECTION_ORDERED_SET},
    };
    if (answer.kind == VALUE_COLLECTION && answer.collection->count == 0)
        answer = value_collection(&empty[answer.collection->kind]);
    else if (value_needs_arena(answer) && !question->is_kept)
        return;
    recent->key = *key;
    recent->answer = answer;
}

// `frame` has the function's size and starts with the arguments.
static Value run_body(Evaluator *evaluator, const Function *function, Value *frame) {
    Question question = {
        .site = function, .inputs = frame, .input_count = function->parameters.count};
    Value result = {0};
    if (evaluator->failed || !function->body)
        return give_up(evaluator);
    RecentKey key;
    Recent *recent = recent_place(evaluator, &question, &key);
    if (recent && recent_answers(recent, &key))
        return recent->answer;
    if (stack_is_spent(evaluator))
        return run_out_of_stack(evaluator, function->body->span);
    if (!memory_is_enough(evaluator, function->body->span))
        return give_up(evaluator);
    if (!memory_recall(evaluator, &question, &result))
        result =
            memory_keep(evaluator, &question, evaluate_tidily(evaluator, function->body, frame));
    if (recent && evaluator->impurity == question.impurity && !evaluator->failed)
        note_recent(recent, &key, &question, result);
    return result;
}

static Value run_on_arguments(Evaluator *evaluator, const Function *function,
                              const Value *arguments) {
    Value frame[function->frame_size + 1];
    for (size_t i = 0; i < function->parameters.count; i++)
        frame[i] = arguments[i];
    return run_body(evaluator, function, frame);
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
    Value result = {0};
    if (memory_recall(evaluator, &question, &result))
        return result;
    for (size_t i = 0; evaluator->changing && i < question.input_count; i++)
        evaluator->impurity += may_hold_objects(function->parameters.items[i]->type) &&
                               holds_changing_object(evaluator, arguments[i]);
    size_t errors = evaluator->workspace->context.error_count;
    evaluator->work += UNSEEN_WORK;
    result = function->native(evaluator, function, arguments, call);
    evaluator->impurity += errors != evaluator->workspace->context.error_count;
    return memory_keep(evaluator, &question, result);
}

static Value call_function(Evaluator *evaluator, const Function *function, const Value *arguments,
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

static Value evaluate_function(Evaluator *evaluator, const Expression *call, Value *frame) {
    // Room for a query's whole frame, so that its arguments need no copying.
    Value arguments[call->arguments.count + (size_t)call->function->frame_size + 1];
    arguments[0] = value_null();
    for (size_t i = 0; i < call->arguments.count; i++) {
        const Expression *argument = call->arguments.items[i];
        Value value = evaluate(evaluator, argument, frame);
        if (value.kind >= VALUE_COLLECTION)
            value = limit_nesting(evaluator, value, argument->type, argument->span);
        if (value.kind == VALUE_INVALID || (value.kind == VALUE_NULL && i == 0 && call->is_safe))
            return value;
        arguments[i] = value;
    }
    if (call->function->is_slight)
        return evaluate(evaluator, call->function->body, arguments);
    if (call->function->body)
        return run_body(evaluator, call->function, arguments);
    if (!call->function->operation)
        return call_function(evaluator, call->function, arguments, call->span);
    if (arguments[0].kind != VALUE_OBJECT)
        return unusable(evaluator, arguments[0], call->arguments.items[0],
                        call->function->name->text, "an object");
    const Classifier *class =
        call->value.kind == VALUE_TYPE ? call->value.type->classifier : arguments[0].object->class;
    const Function *body = operation_body(evaluator->workspace, call->function, class);
    return body ? run_on_arguments(evaluator, body, arguments)
                : report_no_body(evaluator, call->function, call->span);
}

Value read_feature(Evaluator *evaluator, const Object *object, const Feature *feature,
                   bool is_derived) {
    if (is_derived) {
        Value self = value_object(object);
        return run_on_arguments(evaluator, feature_derivation(evaluator->workspace, feature),
                                &self);
    }
    Value value = object_get(object, feature);
    if (object->model == evaluator->changing)
        evaluator->impurity++;
    else if (value.kind == VALUE_COLLECTION && value.collection->count >= LONG_COLLECTION)
        memory_mark_stable(evaluator, value.collection);
    return value;
}

static void add_holders(Evaluator *evaluator, Value *holders, const Collection *more) {
    if (holders->collection->count == 0) {
        *holders = value_collection(more);
    } else if (more->count > 0) {
        Collection *all = collection_extend(evaluator, holders->collection, COLLECTION_SET);
        FOR_EACH (holder, *more)
            collection_add(evaluator, all, *holder);
        *holders = value_collection(all);
    }
}

Value find_holders(Evaluator *evaluator, const Object *target, const Feature *feature) {
    Collection *found = collection_new(&evaluator->scratch, COLLECTION_SET, 1);
    Value holders = value_collection(found);
    if (feature->is_containment) {
        evaluator->impurity += target->model == evaluator->changing;
        if (object_containing_feature(target) == feature)
            found->items[found->count++] = value_object(target->container);
        return holders;
    }
    FOR_EACH (model, evaluator->models) {
        if (!memory_model_has(evaluator, *model, feature->owner))
            continue;
        const Collection *more = model_find(*model, feature, value_object(target));
        if (*model != evaluator->changing)
            memory_mark_stable(evaluator, more);
        add_holders(evaluator, &holders, more);
    }
    return holders;
}

static Value read_opposite(Evaluator *evaluator, const Expression *member, const Object *target) {
    Value holders = find_holders(evaluator, target, member->feature);
    size_t count = holders.collection->count;
    if (member->type->kind == TYPE_COLLECTION)
        return holders;
    if (count > 1)
        return ocl_invalid(evaluator, member->span,
                           "%zu elements refer to this one by '%s', not one", count,
                           member->feature->name->text);
    return count ? holders.collection->items[0] : value_null();
}

static Value navigate_from(Evaluator *evaluator, const Expression *member, Value source) {
    if (source.kind == VALUE_OBJECT && member->kind == EXPRESSION_PROPERTY)
        return read_feature(evaluator, source.object, member->feature, member->is_derived);
    if (source.kind == VALUE_OBJECT)
        return read_opposite(evaluator, member, source.object);
    if (source.kind == VALUE_TUPLE)
        return source.tuple->values[member->value.integer];
    if (source.kind == VALUE_NULL && member->is_safe)
        return source;
    const Symbol *name = member->feature ? member->feature->name : member->name.names.items[0];
    return unusable(evaluator, source, member->source, name->text,
                    member->feature ? "an object" : "a tuple");
}

static Value navigate(Evaluator *evaluator, const Expression *member, Value *frame) {
    return navigate_from(evaluator, member, evaluate(evaluator, member->source, frame));
}

static Value evaluate_single_feature(Evaluator *evaluator, const Expression *member, Value *frame) {
    Value source = evaluate(evaluator, member->source, frame);
    if (source.kind != VALUE_OBJECT) {
        Value undefined = navigate_from(evaluator, member, source);
        evaluator->last_read = NULL;
        return undefined;
    }
    evaluator->last_read = source.object;
    evaluator->impurity += source.object->model == evaluator->changing;
    return object_get(source.object, member->feature);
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
    if (!memory_is_enough(evaluator, range->span))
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
        limit_nesting(evaluator, value_collection(collection), literal->type, literal->span);
    if (result.kind != VALUE_INVALID)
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
    return limit_nesting(evaluator, value_tuple(tuple), literal->type, literal->span);
}

static Value evaluate_if(Evaluator *evaluator, const Expression *choice, Value *frame) {
    Expression *const *parts = choice->arguments.items;
    Value condition = evaluate(evaluator, parts[0], frame);
    if (condition.kind != VALUE_BOOLEAN)
        return unusable(evaluator, condition, parts[0], "if", "a Boolean");
    return evaluate(evaluator, parts[condition.boolean ? 1 : 2], frame);
}

static Value evaluate_let(Evaluator *evaluator, const Expression *let, Value *frame) {
    frame[let->variables.items[0]->slot] = evaluate(evaluator, let->arguments.items[0], frame);
    return evaluate(evaluator, let->arguments.items[1], frame);
}

static Value evaluate_unchecked(Evaluator *evaluator, const Expression *expression, Value *frame) {
    (void)frame;
    return ocl_invalid(evaluator, expression->span, "this expression has a mistake");
}

Runner runner_for(const Expression *expression) {
    switch (expression->kind) {
    case EXPRESSION_PROPERTY:
        return reads_single_feature(expression) ? evaluate_single_feature : navigate;
    case EXPRESSION_OPPOSITE:
    case EXPRESSION_PART:
        return navigate;
    case EXPRESSION_OPERATION:
        return operation_runner(expression);
    case EXPRESSION_FUNCTION:
        return evaluate_function;
    case EXPRESSION_ITERATOR:
        return evaluate_iterator;
    case EXPRESSION_IF:
        return evaluate_if;
    case EXPRESSION_LET:
        return evaluate_let;
    case EXPRESSION_COLLECTION:
        return evaluate_collection;
    case EXPRESSION_TUPLE:
        return evaluate_tuple;
    default:
        return evaluate_unchecked;
    }
}

static Value evaluate_constant(Evaluator *evaluator, const Expression *expression, Value *frame) {
    // The expression's own address is the site of its iterator or operation.
    Question question = {.site = &expression->is_constant};
    Value value = {0};
    if (memory_recall(evaluator, &question, &value))
        return value;
    return memory_keep(evaluator, &question, runner_for(expression)(evaluator, expression, frame));
}

Value evaluate_compound(Evaluator *evaluator, const Expression *expression, Value *frame) {
    if (stack_is_spent(evaluator))
        return run_out_of_stack(evaluator, expression->span);
    if (expression->is_constant)
        return evaluate_constant(evaluator, expression, frame);
    return runner_for(expression)(evaluator, expression, frame);
}

static bool begin(Evaluator *evaluator, Span span) {
    if (stack_is_spent(evaluator))
        run_out_of_stack(evaluator, span);
    if (evaluator->memory)
        memory_refresh(evaluator);
    spelling_adapt(evaluator->workspace);
    return !evaluator->failed && memory_is_enough(evaluator, span);
}

static Value end(const Evaluator *evaluator, Value value) {
    return evaluator->failed ? value_invalid(NULL) : value;
}

Value ocl_evaluate(Evaluator *evaluator, const Expression *expression, Value *frame) {
    return end(evaluator, begin(evaluator, expression->span)
                              ? evaluate(evaluator, expression, frame)
                              : value_null());
}

const Collection *ocl_narrow(Evaluator *evaluator, const Shortcut *shortcut, const Model *model,
                             const Collection *all, Value *frame) {
    Value items = value_collection(all);
    if (begin(evaluator, shortcut->probe->span) && model != evaluator->changing) {
        memory_mark_stable(evaluator, all);
        items = value_collection(narrow_by_index(evaluator, shortcut, all, frame));
    }
    items = end(evaluator, items);
    return items.kind == VALUE_COLLECTION ? items.collection : all;
}

Value ocl_call(Evaluator *evaluator, const Function *function, const Value *arguments, Span call) {
    return end(evaluator, begin(evaluator, call)
                              ? call_function(evaluator, function, arguments, call)
                              : value_null());
}

Value ocl_get(Evaluator *evaluator, const Object *object, const Feature *feature) {
    if (!feature_has_derivation(feature))
        return object_get(object, feature);
    return end(evaluator, begin(evaluator, (Span){0})
                              ? read_feature(evaluator, object, feature, true)
                              : value_null());
}
