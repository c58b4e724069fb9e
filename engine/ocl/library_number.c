// Truth values, numbers and order. Integers have 64 bits and never wrap. Infinity is a Real, but
// nothing finite overflows into it, and what IEEE 754 calls NaN is invalid.
#include <inttypes.h>
#include <math.h>

#include "ocl/library.h"

static double real_of(Value number) {
    return number.kind == VALUE_INTEGER ? (double)number.integer : number.real;
}

static bool both_integers(Value a, Value b) {
    return a.kind == VALUE_INTEGER && b.kind == VALUE_INTEGER;
}

static Value overflow(const Call *call) {
    Arena *arena = &call->evaluator->scratch;
    Invalid cause = {
        .span = call->expression->span,
        .reason = arena_format(arena, "integer overflow: the result of '%s' does not fit 64 bits",
                               call->expression->builtin->name),
        .is_overflow = true};
    return value_invalid(arena_copy(arena, &cause, sizeof cause));
}

static Value real_result(const Call *call, double result, Value a, Value b) {
    const char *name = call->expression->builtin->name;
    if (isnan(result))
        return call_invalid(call, "the result of '%s' is not a number", name);
    if (isinf(result) && isfinite(real_of(a)) && isfinite(real_of(b)))
        return call_invalid(call, "the result of '%s' is too large for a Real", name);
    return value_real(result);
}

Value add_numbers(const Call *call, Value a, Value b) {
    int64_t sum = 0;
    if (!both_integers(a, b))
        return real_result(call, real_of(a) + real_of(b), a, b);
    return __builtin_add_overflow(a.integer, b.integer, &sum) ? overflow(call) : value_integer(sum);
}

static Value add(const Call *call) {
    return add_numbers(call, call->self, call->first);
}

static Value subtract(const Call *call) {
    Value a = call->self;
    Value b = call->first;
    int64_t result = 0;
    if (!both_integers(a, b))
        return real_result(call, real_of(a) - real_of(b), a, b);
    return __builtin_sub_overflow(a.integer, b.integer, &result) ? overflow(call)
                                                                 : value_integer(result);
}

static Value multiply(const Call *call) {
    Value a = call->self;
    Value b = call->first;
    int64_t result = 0;
    if (!both_integers(a, b))
        return real_result(call, real_of(a) * real_of(b), a, b);
    return __builtin_mul_overflow(a.integer, b.integer, &result) ? overflow(call)
                                                                 : value_integer(result);
}

static Value divide(const Call *call) {
    if (real_of(call->first) == 0)
        return call_invalid(call, "division by zero");
    return real_result(call, real_of(call->self) / real_of(call->first), call->self, call->first);
}

static Value quotient(const Call *call) {
    if (call->first.integer == 0)
        return call_invalid(call, "division by zero");
    if (call->first.integer == -1 && call->self.integer == INT64_MIN)
        return overflow(call);
    return value_integer(call->self.integer / call->first.integer);
}

static Value modulus(const Call *call) {
    if (call->first.integer == 0)
        return call_invalid(call, "division by zero");
    return value_integer(call->first.integer == -1 ? 0 : call->self.integer % call->first.integer);
}

static Value negate(const Call *call) {
    if (call->self.kind == VALUE_REAL)
        return value_real(0 - call->self.real);
    return call->self.integer == INT64_MIN ? overflow(call) : value_integer(-call->self.integer);
}

static Value absolute(const Call *call) {
    return real_of(call->self) < 0 ? negate(call) : call->self;
}

static Value whole(const Call *call, double real) {
    if (call->self.kind == VALUE_INTEGER)
        return call->self;
    return real >= -0x1p63 && real < 0x1p63 ? value_integer((int64_t)real) : overflow(call);
}

static Value round_down(const Call *call) {
    return whole(call, floor(real_of(call->self)));
}

// Of two that are as near, the larger. Adding 0.5 first would misround 0.49999999999999994.
static Value round_to_nearest(const Call *call) {
    double real = real_of(call->self);
    return whole(call, floor(real) + (real - floor(real) >= 0.5));
}

static Value to_integer(const Call *call) {
    return whole(call, trunc(real_of(call->self)));
}

static Value to_real(const Call *call) {
    return value_real(real_of(call->self));
}

static Value to_unlimited(const Call *call) {
    if (call->self.kind == VALUE_REAL)
        return value_integer(UNBOUNDED);
    if (call->self.integer < 0)
        return call_invalid(call, "%" PRId64 " is no natural number", call->self.integer);
    return call->self;
}

static Value to_radix(const Call *call) {
    int64_t number = call->self.integer;
    int64_t base = call->first.integer;
    if (base < 2 || base > 36)
        return call_invalid(call, "the base must be from 2 to 36, but is %" PRId64, base);
    char digits[65];
    size_t start = sizeof digits;
    uint64_t rest = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    do
        digits[--start] = "0123456789abcdefghijklmnopqrstuvwxyz"[rest % (uint64_t)base];
    while ((rest /= (uint64_t)base));
    if (number < 0)
        digits[--start] = '-';
    return text_value(call, digits + start, sizeof digits - start);
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

// Exact, though not every integer is a double.
static int compare_mixed(int64_t integer, double real) {
    if ((double)integer != real)
        return (double)integer > real ? 1 : -1;
    return real >= 0x1p63 ? -1 : ORDER(integer, (int64_t)real);
}

static int compare_sequences(const Collection *a, const Collection *b) {
    for (size_t i = 0; i < a->count && i < b->count; i++) {
        int order = compare_values(a->items[i], b->items[i]);
        if (order)
            return order;
    }
    return ORDER(a->count, b->count);
}

int compare_values(Value a, Value b) {
    if (a.kind != b.kind)
        return a.kind == VALUE_INTEGER ? compare_mixed(a.integer, b.real)
                                       : -compare_mixed(b.integer, a.real);
    switch (a.kind) {
    case VALUE_REAL: // a NaN from a model comes last
        return isnan(a.real) || isnan(b.real) ? ORDER(!!isnan(a.real), !!isnan(b.real))
                                              : ORDER(a.real, b.real);
    case VALUE_STRING:
        return strcmp(a.string->text, b.string->text);
    case VALUE_LITERAL:
        return ORDER(a.literal->number, b.literal->number);
    case VALUE_COLLECTION:
        return compare_sequences(a.collection, b.collection);
    default:
        return ORDER(a.integer, b.integer);
    }
}

Value value_as_ordered(Value value, const Type *type) {
    return value_is_star(value, type) ? value_real(INFINITY) : value;
}

static int order_of(const Call *call) {
    return compare_values(call->self, call->first);
}

static Value less(const Call *call) {
    return value_boolean(order_of(call) < 0);
}

static Value greater(const Call *call) {
    return value_boolean(order_of(call) > 0);
}

static Value at_most(const Call *call) {
    return value_boolean(order_of(call) <= 0);
}

static Value at_least(const Call *call) {
    return value_boolean(order_of(call) >= 0);
}

static Value compare_to(const Call *call) {
    return value_integer(ORDER(order_of(call), 0));
}

// A * arrived as Infinity, and leaves as it came.
static Value chosen(const Call *call, bool takes_self) {
    Value value = takes_self ? call->self : call->first;
    bool is_star = call->expression->type->kind == TYPE_INTEGER && value.kind == VALUE_REAL;
    return is_star ? value_integer(UNBOUNDED) : value;
}

static Value maximum(const Call *call) {
    return chosen(call, order_of(call) >= 0);
}

static Value minimum(const Call *call) {
    return chosen(call, order_of(call) <= 0);
}

static Value exclusive_or(const Call *call) {
    if (call->self.kind == VALUE_NULL || call->first.kind == VALUE_NULL)
        return value_null();
    return value_boolean(call->self.boolean != call->first.boolean);
}

const Builtin number_library[] = {
    {"=", {OF_ANY, OF_ANY}, GIVES_BOOLEAN, NULL, FORM_EQUAL},
    {"<>", {OF_ANY, OF_ANY}, GIVES_BOOLEAN, NULL, FORM_UNEQUAL},
    {"and", {OF_BOOLEAN, OF_BOOLEAN}, GIVES_BOOLEAN, NULL, FORM_AND},
    {"or", {OF_BOOLEAN, OF_BOOLEAN}, GIVES_BOOLEAN, NULL, FORM_OR},
    {"implies", {OF_BOOLEAN, OF_BOOLEAN}, GIVES_BOOLEAN, NULL, FORM_IMPLIES},
    {"xor", {OF_BOOLEAN, OF_BOOLEAN}, GIVES_BOOLEAN, exclusive_or, TAKES_NULL},
    {"not", {OF_BOOLEAN}, GIVES_BOOLEAN, NULL, FORM_NOT},

    {"+", {OF_NUMBER, OF_NUMBER}, GIVES_NUMBER, add, 0},
    {"-", {OF_NUMBER, OF_NUMBER}, GIVES_NUMBER, subtract, 0},
    {"-", {OF_NUMBER}, GIVES_NUMBER, negate, 0},
    {"*", {OF_NUMBER, OF_NUMBER}, GIVES_NUMBER, multiply, 0},
    {"/", {OF_NUMBER, OF_NUMBER}, GIVES_REAL, divide, 0},
    {"div", {OF_INTEGER, OF_INTEGER}, GIVES_INTEGER, quotient, 0},
    {"mod", {OF_INTEGER, OF_INTEGER}, GIVES_INTEGER, modulus, 0},
    {"abs", {OF_NUMBER}, GIVES_NUMBER, absolute, 0},
    {"floor", {OF_NUMBER}, GIVES_INTEGER, round_down, 0},
    {"round", {OF_NUMBER}, GIVES_INTEGER, round_to_nearest, 0},
    {"max", {OF_NUMBER, OF_NUMBER}, GIVES_LARGER, maximum, TAKES_UNLIMITED},
    {"min", {OF_NUMBER, OF_NUMBER}, GIVES_COMMON, minimum, TAKES_UNLIMITED},
    {"toInteger", {OF_NUMBER}, GIVES_INTEGER, to_integer, 0},
    {"toReal", {OF_NUMBER}, GIVES_REAL, to_real, 0},
    {"toUnlimitedNatural", {OF_INTEGER}, GIVES_UNLIMITED, to_unlimited, TAKES_UNLIMITED},
    {"toRadix", {OF_INTEGER, OF_INTEGER}, GIVES_STRING, to_radix, 0},

    {"<", {OF_NUMBER, OF_NUMBER}, GIVES_BOOLEAN, less, TAKES_UNLIMITED},
    {">", {OF_NUMBER, OF_NUMBER}, GIVES_BOOLEAN, greater, TAKES_UNLIMITED},
    {"<=", {OF_NUMBER, OF_NUMBER}, GIVES_BOOLEAN, at_most, TAKES_UNLIMITED},
    {">=", {OF_NUMBER, OF_NUMBER}, GIVES_BOOLEAN, at_least, TAKES_UNLIMITED},
    {"compareTo", {OF_NUMBER, OF_NUMBER}, GIVES_INTEGER, compare_to, TAKES_UNLIMITED},
    {"<", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, less, 0},
    {">", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, greater, 0},
    {"<=", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, at_most, 0},
    {">=", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, at_least, 0},
    {"compareTo", {OF_STRING, OF_STRING}, GIVES_INTEGER, compare_to, 0},
    {"strcmp", {OF_STRING, OF_STRING}, GIVES_INTEGER, compare_to, IN_TEMPLATES},
    {0},
};
