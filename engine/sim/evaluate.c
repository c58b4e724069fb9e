// Evaluation of terms, other than the operations on sequences.
#include "sim/evaluate.h"

#include <math.h>

#include "base/number.h"

Datum term_fail(Interpreter *interpreter, const Term *term, const char *format, ...) {
    if (!interpreter->failed) {
        va_list arguments;
        va_start(arguments, format);
        interpreter->reason = arena_format_list(&interpreter->context->arena, format, arguments);
        va_end(arguments);
        interpreter->culprit = term;
        interpreter->failed = true;
    }
    return term->type->default_value;
}

bool term_may_allocate(Interpreter *interpreter, const Term *term, uint64_t count, size_t size) {
    if (count > HEAP_LIMIT || interpreter->heap.size + count * size > HEAP_LIMIT)
        term_fail(interpreter, term, "the model's values have grown past the limit of %d MiB",
                  HEAP_LIMIT_MIB);
    return !interpreter->failed;
}

// docs/devs.md fixes every constant and every operation of the draws, since exports repeat them.
uint64_t random_stream(uint64_t seed, size_t number) {
    return seed * 0xD1342543DE82EF95ULL + number * 0xD1B54A32D192ED03ULL;
}

static double next_fraction(uint64_t *stream) {
    uint64_t mixed = *stream += 0x9E3779B97F4A7C15ULL;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9ULL;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBULL;
    return (double)((mixed ^ (mixed >> 31)) >> 11) * 0x1p-53;
}

static Datum real_result(Interpreter *interpreter, const Term *term, double real) {
    if (isnan(real))
        return term_fail(interpreter, term, "the result is not a number");
    return (Datum){.real = real};
}

static Datum draw(Interpreter *interpreter, const Term *term) {
    double first = term_evaluate(interpreter, term->arguments[0]).real;
    double second = term->count > 1 ? term_evaluate(interpreter, term->arguments[1]).real : 0;
    double fraction = next_fraction(&interpreter->memory->random);
    if (term->kind == TERM_UNIFORM)
        return real_result(interpreter, term, first + (second - first) * fraction);
    if (term->kind == TERM_EXPONENTIAL)
        return real_result(interpreter, term, first * (0 - log(1 - fraction)));
    double angle = 6.283185307179586 * next_fraction(&interpreter->memory->random);
    return real_result(interpreter, term,
                       first + second * (sqrt(-2 * log(1 - fraction)) * cos(angle)));
}

static Datum real_arithmetic(Interpreter *interpreter, const Term *term, TermKind kind, double a,
                             double b) {
    switch (kind) {
    case TERM_ADD:
        return real_result(interpreter, term, a + b);
    case TERM_SUBTRACT:
        return real_result(interpreter, term, a - b);
    case TERM_MULTIPLY:
        return real_result(interpreter, term, a * b);
    default:
        return b == 0 ? term_fail(interpreter, term, "division by zero")
                      : real_result(interpreter, term, a / b);
    }
}

static Datum integer_arithmetic(Interpreter *interpreter, const Term *term, TermKind kind,
                                int64_t a, int64_t b) {
    Datum result = {0};
    bool overflows = false;
    if (kind == TERM_ADD)
        overflows = __builtin_add_overflow(a, b, &result.integer);
    else if (kind == TERM_SUBTRACT)
        overflows = __builtin_sub_overflow(a, b, &result.integer);
    else if (kind == TERM_MULTIPLY)
        overflows = __builtin_mul_overflow(a, b, &result.integer);
    else if (b == 0)
        return term_fail(interpreter, term, "division by zero");
    else if (b == -1) // the processor traps on the least integer
        overflows = kind == TERM_DIVIDE && __builtin_mul_overflow(a, b, &result.integer);
    else
        result.integer = kind == TERM_DIVIDE ? a / b : a % b;
    return overflows ? term_fail(interpreter, term, "the result does not fit in an Integer")
                     : result;
}

Datum term_arithmetic(Interpreter *interpreter, const Term *term, TermKind kind, Datum a, Datum b) {
    return term->type->kind == DATA_REAL
               ? real_arithmetic(interpreter, term, kind, a.real, b.real)
               : integer_arithmetic(interpreter, term, kind, a.integer, b.integer);
}

static Datum truth(bool holds) {
    return (Datum){.integer = holds};
}

static Datum concatenate(Interpreter *interpreter, const Term *term, const Symbol *a,
                         const Symbol *b) {
    if (!term_may_allocate(interpreter, term, (uint64_t)a->length + b->length, 1))
        return term->type->default_value;
    return heap_string(&interpreter->heap, a->text, a->length, b->text, b->length);
}

static Datum compute_binary(Interpreter *interpreter, const Term *term) {
    const DataType *type = term->arguments[0]->type;
    Datum a = term_evaluate(interpreter, term->arguments[0]);
    Datum b = term_evaluate(interpreter, term->arguments[1]);
    switch (term->kind) {
    case TERM_EQUAL:
        return truth(datum_equals(type, a, b));
    case TERM_UNEQUAL:
        return truth(!datum_equals(type, a, b));
    case TERM_LESS:
        return truth(datum_compare(type, a, b) < 0);
    case TERM_LESS_OR_EQUAL:
        return truth(datum_compare(type, a, b) <= 0);
    case TERM_GREATER:
        return truth(datum_compare(type, a, b) > 0);
    case TERM_GREATER_OR_EQUAL:
        return truth(datum_compare(type, a, b) >= 0);
    case TERM_MIN:
        return datum_compare(type, a, b) <= 0 ? a : b;
    case TERM_MAX:
        return datum_compare(type, a, b) >= 0 ? a : b;
    case TERM_CONCAT:
        return concatenate(interpreter, term, a.string, b.string);
    default:
        return term_arithmetic(interpreter, term, term->kind, a, b);
    }
}

static Datum whole_number(Interpreter *interpreter, const Term *term, double real) {
    double whole = floor(real);
    if (term->kind == TERM_ROUND && real - whole >= 0.5)
        whole++;
    if (whole < -0x1p63 || whole >= 0x1p63)
        return term_fail(interpreter, term, "the result does not fit in an Integer");
    return (Datum){.integer = (int64_t)whole};
}

static Datum integer_text(Interpreter *interpreter, int64_t integer) {
    Buffer text = {0};
    number_append_integer(&text, integer);
    Datum string = heap_string(&interpreter->heap, text.bytes, text.length, "", 0);
    buffer_free(&text);
    return string;
}

static Datum compute_unary(Interpreter *interpreter, const Term *term) {
    Datum operand = term_evaluate(interpreter, term->arguments[0]);
    switch (term->kind) {
    case TERM_TO_REAL:
        return (Datum){.real = (double)operand.integer};
    case TERM_TO_STRING:
        return integer_text(interpreter, operand.integer);
    case TERM_FLOOR:
    case TERM_ROUND:
        return whole_number(interpreter, term, operand.real);
    default:
        if (term->kind == TERM_ABS && datum_compare(term->type, operand, (Datum){0}) >= 0)
            return operand;
        return term_arithmetic(interpreter, term, TERM_SUBTRACT, (Datum){0}, operand);
    }
}

static Datum compute_literal(Interpreter *interpreter, const Term *term) {
    if (!term_may_allocate(interpreter, term, term->count, sizeof(Datum)))
        return term->type->default_value;
    Datum *items = heap_items(&interpreter->heap, term->count);
    for (size_t i = 0; i < term->count; i++)
        items[i] = term_evaluate(interpreter, term->arguments[i]);
    if (term->kind == TERM_TUPLE)
        return (Datum){.parts = items};
    return heap_sequence(&interpreter->heap, items, term->count, NULL);
}

static bool holds(Interpreter *interpreter, const Term *term, size_t argument) {
    return term_evaluate(interpreter, term->arguments[argument]).integer;
}

Datum term_compute(Interpreter *interpreter, const Term *term) {
    if (stack_is_low(interpreter->context))
        return term_fail(interpreter, term, "the expression is nested too deeply");
    switch (term->kind) {
    case TERM_LOCAL:
        return interpreter->locals[term->slot];
    case TERM_PART:
        return term_evaluate(interpreter, term->arguments[0]).parts[term->slot];
    case TERM_IF:
        return term_evaluate(interpreter, term->arguments[holds(interpreter, term, 0) ? 1 : 2]);
    case TERM_LET:
        interpreter->locals[term->slot] = term_evaluate(interpreter, term->arguments[0]);
        return term_evaluate(interpreter, term->arguments[1]);
    case TERM_SEQUENCE:
    case TERM_TUPLE:
        return compute_literal(interpreter, term);
    case TERM_NOT:
        return truth(!holds(interpreter, term, 0));
    case TERM_AND:
        return truth(holds(interpreter, term, 0) && holds(interpreter, term, 1));
    case TERM_OR:
        return truth(holds(interpreter, term, 0) || holds(interpreter, term, 1));
    case TERM_IMPLIES:
        return truth(!holds(interpreter, term, 0) || holds(interpreter, term, 1));
    case TERM_NOW:
        return (Datum){.real = interpreter->now};
    case TERM_ELAPSED:
        return (Datum){.real = interpreter->now - interpreter->memory->last_transition};
    case TERM_REMAINING:
        return (Datum){.real = interpreter->memory->due - interpreter->now};
    case TERM_VALUE:
        return interpreter->value;
    case TERM_UNIFORM:
    case TERM_EXPONENTIAL:
    case TERM_NORMAL:
        return draw(interpreter, term);
    default:
        break;
    }
    if (term->kind >= TERM_RANGE)
        return term_compute_sequence(interpreter, term);
    if (term_is_iterator(term))
        return term_compute_iterator(interpreter, term);
    return term->count == 2 ? compute_binary(interpreter, term) : compute_unary(interpreter, term);
}
