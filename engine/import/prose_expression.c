// One expression grammar that covers C, Java, Python and OCL, as far as guards use them.
#include "import/prose_syntax.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "base/number.h"

typedef struct {
    Arena *arena;
    Slice rest;
    int depth;
    bool takes_units;
    bool saw_unit;
} Reader;

typedef struct {
    const char *names;
    double seconds;
    double parts; // a division, because 0.001 is not exact and 9 * 0.001 is not 0.009
} Unit;

static const Unit units[] = {
    {"ns nanosecond nanoseconds", 1, 1e9},
    {"us µs μs usec microsecond microseconds", 1, 1e6},
    {"ms msec msecs millis millisecond milliseconds", 1, 1e3},
    {"s sec secs second seconds", 1, 1},
    {"m min mins minute minutes", 60, 1},
    {"h hr hrs hour hours", 3600, 1},
    {"d day days", 86400, 1},
    {"week weeks", 604800, 1},
};

typedef struct {
    const char *spelling;
    const char *operation;
    int level;
} Operator;

enum { LEVEL_EQUALITY = 5, LEVEL_ORDER = 6, LEVEL_UNARY = 9 };

// A spelling comes before its prefixes.
static const Operator operators[] = {
    {"implies", "implies", 1},
    {"xor", "xor", 2},
    {"or", "or", 3},
    {"||", "or", 3},
    {"|", "or", 3},
    {"and", "and", 4},
    {"&&", "and", 4},
    {"&", "and", 4},
    {"===", "=", 5},
    {"==", "=", 5},
    {"=", "=", 5},
    {"!==", "<>", 5},
    {"!=", "<>", 5},
    {"<>", "<>", 5},
    {"≠", "<>", 5},
    {"<=", "<=", 6},
    {"≤", "<=", 6},
    {">=", ">=", 6},
    {"≥", ">=", 6},
    {"<", "<", 6},
    {">", ">", 6},
    {"+", "+", 7},
    {"-", "-", 7},
    {"*", "*", 8},
    {"/", "/", 8},
    {"%", "mod", 8},
    {"mod", "mod", 8},
    {"div", "div", 8},
};

static const Term *parse_expression(Reader *reader);
static const Term *parse_binary(Reader *reader, int level);

static Term *term_new(Arena *arena, TermKind kind, const char *name) {
    Term *term = ARENA_NEW(arena, Term);
    term->kind = kind;
    term->name = name;
    return term;
}

static void add_operand(Arena *arena, Term *term, const Term *operand) {
    if (!operand)
        return;
    ARRAY_PUSH(arena, term->operands, operand);
    term->draws += operand->draws;
    if (operand->height >= term->height)
        term->height = operand->height + 1;
}

Term *term_operation(Arena *arena, const char *name, const Term *first, const Term *second,
                     const Term *third) {
    Term *term = term_new(arena, TERM_OPERATION, name);
    add_operand(arena, term, first);
    add_operand(arena, term, second);
    add_operand(arena, term, third);
    return term;
}

static Term *term_real(Arena *arena, double real) {
    Term *term = term_new(arena, TERM_REAL, NULL);
    term->real = real;
    return term;
}

static const Term *finish(Reader *reader, Term *term, const char *start) {
    if (!term || term->height > PROSE_MAXIMUM_HEIGHT)
        return NULL;
    term->text = slice_trim((Slice){start, reader->rest.start});
    return term;
}

static const Unit *take_unit(Slice *rest) {
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (slice_take_keyword(rest, units[i].names))
            return &units[i];
    return NULL;
}

static Term *in_seconds(Arena *arena, const Term *term, const Unit *unit) {
    if (term->kind == TERM_INTEGER || term->kind == TERM_REAL)
        return term_real(arena, term->real * unit->seconds / unit->parts);
    if (unit->parts > 1)
        return term_operation(arena, "/", term, term_real(arena, unit->parts), NULL);
    if (unit->seconds > 1)
        return term_operation(arena, "*", term, term_real(arena, unit->seconds), NULL);
    return arena_copy(arena, term, sizeof *term);
}

static const char *skip_digits(const char *at, const char *end) {
    while (at < end && byte_is_digit(*at))
        at++;
    return at;
}

static const char *number_end(Slice text) {
    const char *at = skip_digits(text.start, text.end);
    if (at < text.end && *at == '.' &&
        !(at + 1 < text.end && byte_is_of_word(at[1]) && !byte_is_digit(at[1])))
        at = skip_digits(at + 1, text.end);
    if (at + 1 < text.end && (*at == 'e' || *at == 'E')) {
        const char *digits = at + 1 + byte_is_one_of(at[1], "+-");
        if (skip_digits(digits, text.end) > digits)
            at = skip_digits(digits, text.end);
    }
    return at;
}

static Term *parse_hexadecimal(Reader *reader) {
    const char *word = slice_copy(reader->arena, slice_take_word(&reader->rest));
    char *end;
    errno = 0;
    long long integer = strtoll(word, &end, 16);
    if (errno || (*end && !slice_is_one_of(slice_of(end), "l u ul")))
        return NULL;
    Term *term = term_real(reader->arena, (double)integer);
    term->kind = TERM_INTEGER;
    term->integer = integer;
    return term;
}

static Term *parse_number(Reader *reader) {
    if (slice_starts_with(reader->rest, "0x") || slice_starts_with(reader->rest, "0X"))
        return parse_hexadecimal(reader);
    Slice digits = {reader->rest.start, number_end(reader->rest)};
    reader->rest.start = digits.end;
    Term *term = term_real(reader->arena, 0);
    if (!number_parse_real(digits.start, slice_length(digits), &term->real))
        return NULL;
    if (number_parse_integer(digits.start, slice_length(digits), &term->integer))
        term->kind = TERM_INTEGER;
    if (byte_is_of_word(slice_first(reader->rest)))
        slice_take_keyword(&reader->rest, "f l u ul");
    return term;
}

// quantity = number | (number unit)+
static Term *parse_quantity(Reader *reader) {
    Term *total = NULL;
    do {
        Term *number = parse_number(reader);
        const Unit *unit = number && reader->takes_units ? take_unit(&reader->rest) : NULL;
        if (!unit)
            return total ? NULL : number;
        reader->saw_unit = true;
        double seconds = in_seconds(reader->arena, number, unit)->real;
        total = term_real(reader->arena, total ? total->real + seconds : seconds);
        reader->rest = slice_trim(reader->rest);
    } while (byte_is_digit(slice_first(reader->rest)));
    return total;
}

static Term *parse_string(Reader *reader) {
    char quote = *reader->rest.start++;
    Buffer text = {0};
    while (!slice_is_empty(reader->rest) && *reader->rest.start != quote) {
        char byte = *reader->rest.start++;
        if (byte == '\\' && !slice_is_empty(reader->rest)) {
            byte = *reader->rest.start++;
            if (byte == 'n' || byte == 't')
                byte = byte == 'n' ? '\n' : '\t';
            else if (!byte_is_one_of(byte, "\\\"'"))
                buffer_append_byte(&text, '\\');
        }
        buffer_append_byte(&text, byte);
    }
    const char *value = buffer_finish(&text, reader->arena);
    if (slice_is_empty(reader->rest))
        return NULL;
    reader->rest.start++;
    return term_new(reader->arena, TERM_STRING, value);
}

// A word ends at the signs beyond ASCII that are operators.
static Slice take_identifier(Slice *rest) {
    Slice word = slice_take_word(rest);
    for (const char *const *sign = (const char *const[]){"≠", "≤", "≥", NULL}; *sign; sign++)
        if (slice_find(word, *sign))
            rest->start = word.end = slice_find(word, *sign);
    return word;
}

static bool take_dot(Slice *rest) {
    for (const char *const *dot = (const char *const[]){".", "::", "->", NULL}; *dot; dot++) {
        size_t length = strlen(*dot);
        if (slice_starts_with(*rest, *dot) && slice_length(*rest) > length &&
            byte_is_of_word(rest->start[length])) {
            rest->start += length;
            return true;
        }
    }
    return false;
}

static bool parse_arguments(Reader *reader, Term *call) {
    if (slice_take(&reader->rest, ")"))
        return true;
    do {
        const Term *argument = parse_expression(reader);
        if (!argument)
            return false;
        add_operand(reader->arena, call, argument);
    } while (slice_take(&reader->rest, ","));
    return slice_take(&reader->rest, ")");
}

static const char *function_name(Slice name, size_t arity) {
    static const char *const names[][8] = {
        {"now"},
        {"abs", "floor", "round", "exponential"},
        {"min", "max", "mod", "div", "uniform", "normal"},
    };
    for (size_t i = 0; arity < 3 && names[arity][i]; i++)
        if (slice_is_one_of(name, names[arity][i]))
            return names[arity][i];
    return NULL;
}

static Term *as_function(Term *call, Slice name) {
    const char *function = function_name(name, call->operands.count);
    if (!function)
        return NULL;
    call->kind = TERM_OPERATION;
    call->name = function;
    call->draws += term_is(call, "uniform exponential normal");
    return call;
}

static Term *as_method(Arena *arena, const Term *receiver, Slice name, const Term *call) {
    Term *method = term_operation(arena, NULL, receiver, NULL, NULL);
    FOR_EACH (argument, call->operands)
        add_operand(arena, method, *argument);
    return as_function(method, name);
}

// Knows `max(a, b)`, `Math.max(a, b)` and `a.max(b)`.
static Term *classify_call(Arena *arena, Term *call) {
    const char *dot = strrchr(call->name, '.');
    Slice owner = {call->name, dot ? dot : call->name};
    Slice name = slice_of(dot ? dot + 1 : call->name);
    Term *known =
        !dot || slice_is_one_of(owner, "Math std random")
            ? as_function(call, name)
            : as_method(arena, term_new(arena, TERM_NAME, slice_copy(arena, owner)), name, call);
    return known ? known : call;
}

// reference = identifier (("." | "::" | "->") identifier)* ["(" arguments ")"]
static Term *parse_reference(Reader *reader) {
    Buffer path = {0};
    do {
        Slice word = take_identifier(&reader->rest);
        if (slice_is(slice_of(buffer_text(&path)), "this"))
            path.length = 0;
        if (path.length)
            buffer_append_byte(&path, '.');
        buffer_append(&path, word.start, slice_length(word));
    } while (take_dot(&reader->rest));
    const char *name = buffer_finish(&path, reader->arena);
    if (!*name)
        return NULL;
    if (slice_is_one_of(slice_of(name), "true false"))
        return term_new(reader->arena, TERM_BOOLEAN,
                        byte_is_one_of(*name, "tT") ? "true" : "false");
    if (slice_is_one_of(slice_of(name), "Infinity ∞"))
        return term_real(reader->arena, INFINITY);
    bool is_own = slice_starts_with(slice_of(name), "self.");
    Term *term = term_new(reader->arena, TERM_NAME, is_own ? name + strlen("self.") : name);
    // With a blank before the bracket it is more likely a remark: "cancel (if allowed)".
    if (!slice_starts_with(reader->rest, "(") && !slice_starts_with(reader->rest, " ()"))
        return term;
    slice_take(&reader->rest, "(");
    term->kind = TERM_CALL;
    return parse_arguments(reader, term) ? classify_call(reader->arena, term) : NULL;
}

// "if" expression "then" expression "else" expression "endif"
static Term *parse_if(Reader *reader) {
    static const char *const endings[] = {"then", "else", "endif"};
    const Term *parts[3];
    for (size_t i = 0; i < 3; i++)
        if (!(parts[i] = parse_expression(reader)) ||
            !slice_take_keyword(&reader->rest, endings[i]))
            return NULL;
    return term_operation(reader->arena, "if", parts[0], parts[1], parts[2]);
}

static Term *parse_primary(Reader *reader) {
    if (slice_take(&reader->rest, "(")) {
        const Term *inside = parse_expression(reader);
        return inside && slice_take(&reader->rest, ")")
                   ? arena_copy(reader->arena, inside, sizeof *inside)
                   : NULL;
    }
    char first = slice_first(reader->rest);
    if (byte_is_digit(first) || first == '.')
        return parse_quantity(reader);
    if (first == '"' || first == '\'')
        return parse_string(reader);
    if (slice_take_keyword(&reader->rest, "if"))
        return parse_if(reader);
    if (slice_take_keyword(&reader->rest, "in")) {
        const Term *state = parse_binary(reader, LEVEL_UNARY);
        Term *call = term_new(reader->arena, TERM_CALL, "in");
        add_operand(reader->arena, call, state);
        return state ? call : NULL;
    }
    return parse_reference(reader);
}

// postfix = primary ("." name "(" arguments ")")* [unit]
static const Term *parse_postfix(Reader *reader) {
    const char *start = reader->rest.start;
    const Term *term = finish(reader, parse_primary(reader), start);
    while (term && take_dot(&reader->rest)) {
        Slice name = take_identifier(&reader->rest);
        Term *call = term_new(reader->arena, TERM_CALL, "");
        if (slice_take(&reader->rest, "(") && !parse_arguments(reader, call))
            return NULL;
        Term *method = as_method(reader->arena, term, name, call);
        term = finish(reader, method ? method : term_new(reader->arena, TERM_CALL, ""), start);
    }
    const Unit *unit = term && reader->takes_units ? take_unit(&reader->rest) : NULL;
    if (!unit)
        return term;
    reader->saw_unit = true;
    return finish(reader, in_seconds(reader->arena, term, unit), start);
}

// The word `not` takes in a comparison, as in Python. Where OCL's reading has a type, they agree.
static const Term *parse_unary(Reader *reader) {
    const char *start = reader->rest.start;
    bool is_word = slice_take_keyword(&reader->rest, "not");
    bool is_not = is_word || slice_take(&reader->rest, "!") || slice_take(&reader->rest, "¬");
    if (!is_not && !slice_take(&reader->rest, "-"))
        return parse_postfix(reader);
    if (slice_starts_with(reader->rest, "-"))
        return NULL; // a decrement, which would change a variable
    const Term *operand = parse_binary(reader, is_word ? LEVEL_EQUALITY : LEVEL_UNARY);
    if (!operand)
        return NULL;
    return finish(reader,
                  term_operation(reader->arena, is_not ? "not" : "negate", operand, NULL, NULL),
                  start);
}

static const Operator *take_operator(Reader *reader, int level) {
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++) {
        const char *spelling = operators[i].spelling;
        Slice rest = reader->rest;
        bool is_word = *spelling >= 'a' && *spelling <= 'z';
        if (!(is_word ? slice_take_keyword(&rest, spelling) : slice_take(&rest, spelling)))
            continue;
        if (operators[i].level < level || (*spelling == '-' && slice_first(rest) == '-'))
            return NULL;
        reader->rest = rest;
        return &operators[i];
    }
    return NULL;
}

// `0 < n < 5` is two comparisons, as in mathematics. The middle is used twice, so it must be small.
static Term *chained(Arena *arena, const Term *left, const Term *middle, const char *operation,
                     const Term *right) {
    if (middle->height > 2)
        return NULL;
    Term *second = term_operation(arena, operation, middle, right, NULL);
    second->text = (Slice){middle->text.start, right->text.end};
    return term_operation(arena, "and", left, second, NULL);
}

static const Term *parse_binary(Reader *reader, int level) {
    if (reader->depth >= PROSE_MAXIMUM_HEIGHT)
        return NULL;
    reader->depth++;
    const char *start = reader->rest.start;
    const Term *left = parse_unary(reader), *middle = NULL;
    for (const Operator *taken; left && (taken = take_operator(reader, level));) {
        const Term *right = parse_binary(reader, taken->level + 1);
        Term *both = NULL;
        if (right && middle && taken->level == LEVEL_ORDER)
            both = chained(reader->arena, left, middle, taken->operation, right);
        else if (right)
            both = term_operation(reader->arena, taken->operation, left, right, NULL);
        middle = taken->level == LEVEL_ORDER ? right : NULL;
        left = finish(reader, both, start);
    }
    reader->depth--;
    return left;
}

// expression = binary ["?" expression ":" expression]
static const Term *parse_expression(Reader *reader) {
    const char *start = reader->rest.start;
    const Term *condition = parse_binary(reader, 0);
    if (!condition || !slice_take(&reader->rest, "?"))
        return condition;
    reader->depth++;
    const Term *then = parse_expression(reader);
    const Term *otherwise =
        then && slice_take(&reader->rest, ":") ? parse_expression(reader) : NULL;
    reader->depth--;
    if (!otherwise)
        return NULL;
    return finish(reader, term_operation(reader->arena, "if", condition, then, otherwise), start);
}

static const Term *parse_whole(Reader *reader) {
    const Term *term = parse_expression(reader);
    return slice_is_empty(slice_trim(reader->rest)) ? term : NULL;
}

const Term *prose_parse_expression(Arena *arena, Slice text) {
    return parse_whole(&(Reader){.arena = arena, .rest = slice_with_plain_blanks(arena, text)});
}

// A comment before or after the code. `n // 2 > 1` is Python's division, and stays.
static Slice without_comments(Slice text) {
    Slice rest = text;
    bool is_line = slice_take(&rest, "//");
    const char *end =
        is_line || slice_take(&rest, "/*") ? slice_find(rest, is_line ? "\n" : "*/") : NULL;
    if (end && !slice_is_empty(slice_trim((Slice){end + (is_line ? 1 : 2), text.end})))
        text.start = end + (is_line ? 1 : 2);
    rest = (Slice){slice_find_outside(text, "/"), text.end};
    while (slice_length(rest) > 1 && !byte_is_one_of(rest.start[1], "/*"))
        rest.start = slice_find_outside((Slice){rest.start + 1, text.end}, "/");
    rest = slice_trim(rest);
    bool is_last = slice_starts_with(rest, "/*")
                       ? slice_find(rest, "*/") == rest.end - 2
                       : slice_starts_with(rest, "//") && !slice_has_any(rest, "<=>\n");
    bool follows_code =
        is_last && rest.start > text.start && byte_is_one_of(rest.start[-1], " \t\n;)");
    return follows_code ? (Slice){text.start, rest.start} : text;
}

Slice prose_guard_text(Slice text) {
    Slice rest = slice_trim(without_comments(text)), inside;
    text = rest;
    if (slice_take_brackets(&rest, '[', &inside) && slice_is_empty(rest))
        text = slice_trim(inside);
    if (slice_last(text) == ';') {
        text.end--;
        slice_take_keyword(&text, "return");
    }
    return slice_trim(text);
}

const Term *prose_parse_guard(Arena *arena, Slice text) {
    text = prose_guard_text(text);
    const Term *term = prose_parse_expression(arena, text);
    // Mermaid's manual labels the branches of a choice so: "if n < 0".
    if (!term && slice_has_any(text, "<=>") && slice_take_keyword(&text, "if when"))
        term = prose_parse_expression(arena, text);
    return term && term->draws < 2 ? term : NULL;
}

const Term *prose_parse_duration(Arena *arena, Slice text, const char *unit) {
    text = slice_with_plain_blanks(arena, text);
    if (slice_take_keyword(&text, "after at tm"))
        slice_take(&text, ":");
    text = slice_trim(text);
    if (slice_last(text) == '.') // "15 sec."
        text.end--;
    if (slice_is_one_of(text, "* inf"))
        return term_real(arena, INFINITY);
    Reader reader = {.arena = arena, .rest = text, .takes_units = true};
    const Term *term = parse_whole(&reader);
    if (!term || term->draws > 1 || term_is(term, "negate"))
        return NULL;
    if (reader.saw_unit || !unit)
        return term;
    Slice name = slice_of(unit);
    const Unit *bare = take_unit(&name);
    return bare && slice_is_empty(name) ? in_seconds(arena, term, bare) : NULL;
}
