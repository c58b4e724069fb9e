// The evaluation of operators and of calls to the library.
#include <math.h>

#include "ocl/library.h"
#include "ocl/remember.h"
#include "ocl/run.h"

static bool is_exactly(Value value, bool boolean) {
    return value.kind == VALUE_BOOLEAN && value.boolean == boolean;
}

// The tables of OCL 2.4, annex A.2: a `decisive` side settles the result, whatever the other is.
// Otherwise invalid wins over null, and null over the other truth value.
Value logic_of_undefined(Evaluator *evaluator, const Expression *call, Value left, Value *frame) {
    bool decisive = (call->builtin->traits & FORMS) != FORM_AND;
    Value right = evaluate(evaluator, call->arguments.items[0], frame);
    return is_exactly(right, decisive) || (left.kind == VALUE_NULL && right.kind == VALUE_INVALID)
               ? right
               : left;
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
static NEVER_INLINE bool take_unusual(Call *call, size_t index) {
    const Expression *operand =
        index ? call->expression->arguments.items[index - 1] : call->expression->source;
    Value *value = &call->operands[index];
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

unsigned usual_kinds(const Builtin *builtin, size_t index) {
    return kinds_of(builtin->operands[index]) & ~(index == 0 ? 1U << VALUE_NULL : 0);
}

// False ends the call with the operand's value.
static ALWAYS_INLINE bool take_operand(Call *call, size_t index, Value value) {
    call->operands[index] = value;
    return operand_is_usual(usual_kinds(call->expression->builtin, index), value) ||
           take_unusual(call, index);
}

Value operate_on(Evaluator *evaluator, const Expression *expression, Value source, Value *frame) {
    Call call = {.evaluator = evaluator, .expression = expression};
    size_t count = expression->arguments.count + 1;
    for (size_t i = 0; i < count; i++)
        if (!take_operand(&call, i,
                          i ? evaluate(evaluator, expression->arguments.items[i - 1], frame)
                            : source))
            return call.operands[i];
    return run_builtin(&call, count);
}

Value operate_on_one(Evaluator *evaluator, const Expression *expression, Value source) {
    Call call = {.evaluator = evaluator, .expression = expression};
    return take_operand(&call, 0, source) ? run_builtin(&call, 1) : call.self;
}

Value operate_on_two(Evaluator *evaluator, const Expression *expression, Value source,
                     Value argument) {
    Call call = {.evaluator = evaluator, .expression = expression, .self = source};
    return take_operand(&call, 1, argument) ? run_builtin(&call, 2) : call.first;
}
