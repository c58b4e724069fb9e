// The evaluation of operators and of calls to the library.
#include <math.h>

#include "ocl/library.h"
#include "ocl/print.h"
#include "ocl/remember.h"
#include "ocl/run.h"

static bool is_exactly(Value value, bool boolean) {
    return value.kind == VALUE_BOOLEAN && value.boolean == boolean;
}

// The tables of OCL 2.4, annex A.2: a `decisive` side settles the result, whatever the other is.
// Otherwise invalid wins over null, and null over the other truth value.
static NEVER_INLINE Value logic_of_undefined(Evaluator *evaluator, const Expression *call,
                                             Value *frame, Value left, bool decisive) {
    Value right = evaluate(evaluator, call->arguments.items[0], frame);
    return is_exactly(right, decisive) || (left.kind == VALUE_NULL && right.kind == VALUE_INVALID)
               ? right
               : left;
}

static ALWAYS_INLINE Value evaluate_logic(Evaluator *evaluator, const Expression *call,
                                          Value *frame, bool decisive_left, bool decisive) {
    Value left = evaluate(evaluator, call->source, frame);
    if (RARELY(left.kind != VALUE_BOOLEAN))
        return logic_of_undefined(evaluator, call, frame, left, decisive);
    return left.boolean == decisive_left ? value_boolean(decisive)
                                         : evaluate(evaluator, call->arguments.items[0], frame);
}

static Value evaluate_and(Evaluator *evaluator, const Expression *call, Value *frame) {
    return evaluate_logic(evaluator, call, frame, false, false);
}

static Value evaluate_or(Evaluator *evaluator, const Expression *call, Value *frame) {
    return evaluate_logic(evaluator, call, frame, true, true);
}

static Value evaluate_implies(Evaluator *evaluator, const Expression *call, Value *frame) {
    return evaluate_logic(evaluator, call, frame, false, true);
}

static inline Value evaluate_equality(Evaluator *evaluator, const Expression *call, Value *frame,
                                      bool if_equal) {
    Value left = evaluate(evaluator, call->source, frame);
    if (left.kind == VALUE_INVALID)
        return left;
    Value right = evaluate(evaluator, call->arguments.items[0], frame);
    if (right.kind == VALUE_INVALID)
        return right;
    if (left.kind == VALUE_NULL || right.kind == VALUE_NULL)
        return value_boolean((left.kind == right.kind) == if_equal);
    return value_boolean(value_equals(left, right) == if_equal);
}

static Value evaluate_equal(Evaluator *evaluator, const Expression *call, Value *frame) {
    return evaluate_equality(evaluator, call, frame, true);
}

static Value evaluate_unequal(Evaluator *evaluator, const Expression *call, Value *frame) {
    return evaluate_equality(evaluator, call, frame, false);
}

static Value evaluate_is_null(Evaluator *evaluator, const Expression *call, Value *frame) {
    Value value = evaluate(evaluator, call->source, frame);
    return RARELY(value.kind == VALUE_INVALID) ? value : value_boolean(value.kind == VALUE_NULL);
}

static Value evaluate_is_not_null(Evaluator *evaluator, const Expression *call, Value *frame) {
    Value value = evaluate(evaluator, call->source, frame);
    return RARELY(value.kind == VALUE_INVALID) ? value : value_boolean(value.kind != VALUE_NULL);
}

Value text_take(Evaluator *evaluator, size_t start, Span span) {
    size_t length = evaluator->text.length - start;
    const char *text = length ? evaluator->text.bytes + start : "";
    evaluator->text.length = start;
    evaluator->work += length / BYTES_PER_WORK;
    if (!memory_is_enough(evaluator, &span))
        return value_invalid(NULL);
    if (length > LONGEST_STRING)
        return ocl_invalid(evaluator, span, "the string would be longer than %d bytes",
                           LONGEST_STRING);
    return value_string(symbol_intern(&evaluator->workspace->context, text, length));
}

Value text_value(const Call *call, const char *text, size_t length) {
    return value_string(symbol_intern(&call->evaluator->workspace->context, text, length));
}

bool is_concatenation(const Expression *expression) {
    return expression->kind == EXPRESSION_OPERATION && !expression->is_safe &&
           (expression->builtin->traits & FORMS) == FORM_CONCAT;
}

// A whole chain a + b + c is written in one go, so that only its result is interned. Gives null if
// all went well, and false if ?. met null. `last` gets the last string that was not empty.
static Value append_sides(Evaluator *evaluator, const Expression *call, Value *frame, size_t start,
                          const Symbol **last) {
    const Expression *sides[] = {call->source, call->arguments.items[0]};
    for (size_t i = 0; i < COUNT_OF(sides) && evaluator->text.length - start <= LONGEST_STRING;
         i++) {
        bool is_chain = is_concatenation(sides[i]) && !stack_is_low(&evaluator->workspace->context);
        Value value = is_chain ? append_sides(evaluator, sides[i], frame, start, last)
                               : evaluate(evaluator, sides[i], frame);
        if (i == 0 && call->is_safe && !is_chain && value.kind == VALUE_NULL)
            return value_boolean(false);
        if (value.kind == VALUE_INVALID || (!is_chain && value.kind == VALUE_NULL))
            return unusable(evaluator, value, sides[i], call->builtin->name, "a String");
        if (value.kind == VALUE_STRING) {
            buffer_append(&evaluator->text, value.string->text, value.string->length);
            *last = value.string->length ? value.string : *last;
        } else if (value_is_star(value, sides[i]->type)) {
            buffer_append_byte(&evaluator->text, '*');
        } else if (!is_chain) {
            value_append_text(&evaluator->text, evaluator->workspace, value);
        }
    }
    return value_null();
}

static Value evaluate_concatenation(Evaluator *evaluator, const Expression *call, Value *frame) {
    size_t start = evaluator->text.length;
    const Symbol *last = NULL;
    Value problem = append_sides(evaluator, call, frame, start, &last);
    bool is_last_alone = last && last->length == evaluator->text.length - start;
    if (problem.kind == VALUE_NULL && !is_last_alone)
        return text_take(evaluator, start, call->span);
    evaluator->text.length = start;
    if (problem.kind == VALUE_NULL)
        return value_string(last);
    return problem.kind == VALUE_INVALID ? problem : value_null();
}

// The kinds of value that an operand may be, as bits.
static unsigned kinds_of(Operand operand) {
    static const unsigned kinds[] = {
        [OF_ANY] = ~(1U << VALUE_INVALID),
        [OF_BOOLEAN] = 1U << VALUE_BOOLEAN,
        [OF_INTEGER] = 1U << VALUE_INTEGER,
        [OF_NUMBER] = 1U << VALUE_INTEGER | 1U << VALUE_REAL,
        [OF_STRING] = 1U << VALUE_STRING,
        [OF_OBJECT] = 1U << VALUE_OBJECT,
        [OF_TYPE] = 1U << VALUE_TYPE,
        [OF_COLLECTION] = 1U << VALUE_COLLECTION,
        [OF_ORDERED] = 1U << VALUE_COLLECTION,
        [OF_NUMBERS] = 1U << VALUE_COLLECTION,
        [OF_COMPARABLES] = 1U << VALUE_COLLECTION,
    };
    return kinds[operand];
}

static bool row_accepts(const Builtin *builtin, size_t index, ValueKind kind) {
    return kinds_of(builtin->operands[index]) >> kind & 1 ||
           (kind == VALUE_NULL && (builtin->traits & (TAKES_NULL | TAKES_INVALID))) ||
           (kind == VALUE_INVALID && (builtin->traits & TAKES_INVALID));
}

static NEVER_INLINE Value run_remembering(const Call *call, size_t count) {
    Evaluator *evaluator = call->evaluator;
    Question question = {.site = call->expression, .inputs = call->operands, .input_count = count};
    const Value *known = memory_recall(evaluator, &question);
    if (known)
        return *known;
    for (size_t i = 0; i < count; i++)
        if (call->operands[i].kind == VALUE_COLLECTION &&
            !collection_is_extensible(evaluator, call->operands[i].collection))
            evaluator->work += call->operands[i].collection->count;
    return memory_keep(evaluator, &question, call->expression->builtin->run(call));
}

static ALWAYS_INLINE Value run_builtin(const Call *call, size_t count) {
    const Builtin *builtin = call->expression->builtin;
    if (call->self.kind == VALUE_STRING)
        call->evaluator->work += call->self.string->length / BYTES_PER_WORK;
    if (!(builtin->traits & IS_COSTLY))
        return builtin->run(call);
    size_t work = 0;
    for (size_t i = 0; i < count; i++) {
        const Collection *items = call->operands[i].collection;
        if (call->operands[i].kind != VALUE_COLLECTION || items->count == 0)
            continue;
        if (items->count >= LONG_COLLECTION || items->items[0].kind == VALUE_COLLECTION)
            return run_remembering(call, count);
        work += items->count;
    }
    call->evaluator->work += work;
    return builtin->run(call);
}

// For an operand that is undefined, a * or of the wrong kind. False ends the call with that value.
static NEVER_INLINE bool take_unusual(const Call *call, size_t index, const Expression *operand,
                                      Value *value) {
    const Builtin *builtin = call->expression->builtin;
    if (index == 0 && call->expression->is_safe && value->kind == VALUE_NULL)
        return false;
    if (!row_accepts(builtin, index, value->kind)) {
        *value = unusable(call->evaluator, *value, operand, builtin->name,
                          operand_description(builtin->operands[index]));
        return false;
    }
    if (!value_is_star(*value, operand->type))
        return true;
    if (builtin->traits & TAKES_UNLIMITED) {
        *value = value_real(INFINITY);
    } else if (builtin->operands[index] != OF_ANY) {
        *value = call_invalid(call, "'%s' needs a number, but is given *", builtin->name);
        return false;
    }
    return true;
}

// `count` includes the source. Where it is a constant, the loops unroll.
static ALWAYS_INLINE Value call_with(Evaluator *evaluator, const Expression *expression,
                                     Value source, Value *frame, size_t count) {
    const Builtin *builtin = expression->builtin;
    Call call = {.evaluator = evaluator, .expression = expression};
    for (size_t i = 0; i < count; i++) {
        const Expression *operand = i ? expression->arguments.items[i - 1] : expression->source;
        Value value = call.operands[i] = i ? evaluate(evaluator, operand, frame) : source;
        bool is_usual = (kinds_of(builtin->operands[i]) & ~(1U << VALUE_NULL)) >> value.kind & 1 &&
                        value.bits != UNBOUNDED;
        if (RARELY(!is_usual) && !take_unusual(&call, i, operand, &call.operands[i]))
            return call.operands[i];
    }
    return run_builtin(&call, count);
}

static NEVER_INLINE Value call_on(Evaluator *evaluator, const Expression *call, Value source,
                                  Value *frame) {
    return call_with(evaluator, call, source, frame, call->arguments.count + 1);
}

static Value evaluate_call(Evaluator *evaluator, const Expression *call, Value *frame) {
    return call_on(evaluator, call, evaluate(evaluator, call->source, frame), frame);
}

static Value evaluate_unary(Evaluator *evaluator, const Expression *call, Value *frame) {
    return call_with(evaluator, call, evaluate(evaluator, call->source, frame), frame, 1);
}

static Value evaluate_binary(Evaluator *evaluator, const Expression *call, Value *frame) {
    return call_with(evaluator, call, evaluate(evaluator, call->source, frame), frame, 2);
}

// The frequent operations skip the general checks when their source is what it should be.
static Value evaluate_not(Evaluator *evaluator, const Expression *call, Value *frame) {
    Value source = evaluate(evaluator, call->source, frame);
    return source.kind == VALUE_BOOLEAN ? value_boolean(!source.boolean) : source;
}

static Value evaluate_emptiness(Evaluator *evaluator, const Expression *call, Value *frame) {
    Value source = evaluate(evaluator, call->source, frame);
    if (RARELY(source.kind != VALUE_COLLECTION))
        return call_on(evaluator, call, source, frame);
    return value_boolean((source.collection->count == 0) ==
                         ((call->builtin->traits & FORMS) == FORM_EMPTY));
}

static Value evaluate_size(Evaluator *evaluator, const Expression *call, Value *frame) {
    Value source = evaluate(evaluator, call->source, frame);
    return RARELY(source.kind != VALUE_COLLECTION)
               ? call_on(evaluator, call, source, frame)
               : value_integer((int64_t)source.collection->count);
}

static bool is_instance(Value source, const Expression *call) {
    note_finding(call, source.object->class,
                 object_is_a(source.object, call->arguments.items[0]->value.type->classifier));
    return call->last_finding;
}

static NEVER_INLINE Value test_class_slowly(Evaluator *evaluator, const Expression *call,
                                            Value source, Value *frame) {
    if (source.kind == VALUE_NULL && !call->is_safe)
        return value_boolean(false);
    return source.kind == VALUE_OBJECT ? value_boolean(is_instance(source, call))
                                       : call_on(evaluator, call, source, frame);
}

static ALWAYS_INLINE Value test_class(Evaluator *evaluator, const Expression *call, Value source,
                                      Value *frame) {
    return source.kind == VALUE_OBJECT && source.object->class == call->last_class
               ? value_boolean(call->last_finding)
               : test_class_slowly(evaluator, call, source, frame);
}

static Value evaluate_class_test(Evaluator *evaluator, const Expression *call, Value *frame) {
    return test_class(evaluator, call, evaluate(evaluator, call->source, frame), frame);
}

static Value evaluate_class_test_of_variable(Evaluator *evaluator, const Expression *call,
                                             Value *frame) {
    return test_class(evaluator, call, frame[call->source->slot], frame);
}

static Value evaluate_class_cast(Evaluator *evaluator, const Expression *call, Value *frame) {
    Value source = evaluate(evaluator, call->source, frame);
    return source.kind == VALUE_OBJECT &&
                   (source.object->class == call->last_class ? call->last_finding
                                                             : is_instance(source, call))
               ? source
               : call_on(evaluator, call, source, frame);
}

static bool names_class(const Expression *argument) {
    return argument->kind == EXPRESSION_LITERAL && argument->value.kind == VALUE_TYPE &&
           argument->value.type->kind == TYPE_CLASS;
}

static bool is_null(const Expression *argument) {
    return argument->kind == EXPRESSION_LITERAL && argument->value.kind == VALUE_NULL;
}

Runner operation_runner(const Expression *expression) {
    switch (expression->builtin->traits & FORMS) {
    case FORM_AND:
        return evaluate_and;
    case FORM_OR:
        return evaluate_or;
    case FORM_IMPLIES:
        return evaluate_implies;
    case FORM_NOT:
        return evaluate_not;
    case FORM_EQUAL:
        return is_null(expression->arguments.items[0]) ? evaluate_is_null : evaluate_equal;
    case FORM_UNEQUAL:
        return is_null(expression->arguments.items[0]) ? evaluate_is_not_null : evaluate_unequal;
    case FORM_CONCAT:
        return evaluate_concatenation;
    case FORM_EMPTY:
    case FORM_NOT_EMPTY:
        return evaluate_emptiness;
    case FORM_KIND_OF:
        if (!names_class(expression->arguments.items[0]))
            return evaluate_call;
        return expression->source->kind == EXPRESSION_VARIABLE ? evaluate_class_test_of_variable
                                                               : evaluate_class_test;
    case FORM_AS_TYPE:
        return names_class(expression->arguments.items[0]) ? evaluate_class_cast : evaluate_call;
    case FORM_SIZE:
        return evaluate_size;
    default:
        return expression->arguments.count == 0   ? evaluate_unary
               : expression->arguments.count == 1 ? evaluate_binary
                                                  : evaluate_call;
    }
}
