// Prints terms as well-typed OCL. What has no type, or calls an unknown function, does not print.
#include "import/prose_words.h"

#include "base/number.h"

typedef enum {
    LEVEL_LOGIC,
    LEVEL_AND,
    LEVEL_COMPARISON,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_UNARY,
    LEVEL_PRIMARY,
} Level;

typedef struct {
    const char *text; // NULL if the term cannot be computed
    Sort sort;
    Level level;
} Code;

static const Code no_code = {0};

static Code print(Printer *printer, const Term *term, bool truncates);

static const char *quoted(Arena *arena, const char *prefix, const char *text) {
    Buffer buffer = {0};
    buffer_append_text(&buffer, prefix);
    buffer_append_byte(&buffer, '\'');
    for (; *text; text++) {
        if (*text == '\\' || *text == '\'')
            buffer_format(&buffer, "\\%c", *text);
        else if (*text == '\n' || *text == '\r' || *text == '\t')
            buffer_format(&buffer, "\\%c", *text == '\n' ? 'n' : *text == '\r' ? 'r' : 't');
        else
            buffer_append_byte(&buffer, *text);
    }
    buffer_append_byte(&buffer, '\'');
    return buffer_finish(&buffer, arena);
}

const char *prose_print_name(Arena *arena, const char *name) {
    static const char keywords[] =
        "and or xor not implies if then else endif let in true false null invalid self div mod "
        "Infinity Boolean Integer Real String Sequence Set Bag OrderedSet Collection Tuple";
    bool is_plain = *name && !byte_is_digit(*name);
    bool has_digit = false; // which no keyword has
    for (const char *at = name; is_plain && *at; at++) {
        is_plain = byte_is_of_word(*at) && *at != '$' && (unsigned char)*at < 0x80;
        has_digit |= byte_is_digit(*at);
    }
    return is_plain && (has_digit || !slice_is_one_of(slice_of(name), keywords))
               ? name
               : quoted(arena, "_", name);
}

static const char *at_level(Printer *printer, Code code, Level level) {
    return code.level >= level ? code.text : arena_format(printer->arena, "(%s)", code.text);
}

static bool is_number(Code code) {
    return code.text && code.sort >= SORT_INTEGER;
}

// The sort that both fit, or SORT_NONE.
static Sort common_sort(Code a, Code b) {
    if (is_number(a) && is_number(b))
        return a.sort > b.sort ? a.sort : b.sort;
    return a.text && b.text && a.sort == b.sort ? a.sort : SORT_NONE;
}

static Code infix(Printer *printer, Code left, const char *sign, Code right, Sort sort,
                  Level level) {
    // Dialects of OCL rank `or`, `xor` and `implies` differently, and comparisons do not chain.
    bool chains = level != LEVEL_LOGIC && level != LEVEL_COMPARISON;
    const char *text = arena_format(printer->arena, "%s %s %s",
                                    at_level(printer, left, chains ? level : level + 1), sign,
                                    at_level(printer, right, level + 1));
    return (Code){text, sort, level};
}

static Code method(Printer *printer, Code receiver, const char *name, Code argument, Sort sort) {
    Level needed =
        receiver.text && byte_is_digit(*receiver.text) ? LEVEL_PRIMARY + 1 : LEVEL_PRIMARY;
    const char *text =
        arena_format(printer->arena, "%s.%s(%s)", at_level(printer, receiver, needed), name,
                     argument.text ? argument.text : "");
    return (Code){text, sort, LEVEL_PRIMARY};
}

static Code is_not_zero(Printer *printer, Code number) {
    Code zero = {"0", SORT_INTEGER, LEVEL_PRIMARY};
    return infix(printer, number, "<>", zero, SORT_BOOLEAN, LEVEL_COMPARISON);
}

// A leading `@` is kept free for the rules' own variables.
static Code named_condition(Printer *printer, const char *name) {
    for (;; name = arena_format(printer->arena, "[%s]", name)) {
        Word word = words_find(printer->vocabulary, ROLE_CONDITION, name);
        if (*name != '@' && (!word.name || (sort_named(word.type) == SORT_BOOLEAN)))
            break;
    }
    if (printer->found)
        ARRAY_PUSH(printer->arena, *printer->found, (Word){name, ROLE_CONDITION, "Boolean"});
    return (Code){prose_print_name(printer->arena, name), SORT_BOOLEAN, LEVEL_PRIMARY};
}

static const char *condition_name(Printer *printer, const Term *term) {
    if (term->kind == TERM_CALL && term->operands.count == 0 && *term->name)
        return term->name;
    if (term->kind == TERM_CALL && term->operands.count == 1 &&
        slice_is_one_of(slice_of(term->name), "in isIn is_in inState isInState in_state "
                                              "oclInState oclIsInState")) {
        const Term *state = term->operands.items[0];
        if (state->kind == TERM_NAME || state->kind == TERM_STRING)
            return arena_format(printer->arena, "in(%s)", state->name);
    }
    Slice rest = term->text, inside;
    bool is_bracketed = slice_take_brackets(&rest, '(', &inside) && slice_is_empty(rest);
    return slice_one_line(printer->arena, is_bracketed ? inside : term->text);
}

// As in C, a number holds unless it is 0. With `may_name`, it always prints.
static Code print_condition(Printer *printer, const Term *term, bool may_name) {
    if (term_is(term, "and or xor implies not")) {
        Code left = print_condition(printer, term->operands.items[0], may_name);
        if (!left.text)
            return no_code;
        if (term_is(term, "not"))
            return (Code){
                arena_format(printer->arena, "not %s", at_level(printer, left, LEVEL_PRIMARY)),
                SORT_BOOLEAN, LEVEL_UNARY};
        Code right = print_condition(printer, term->operands.items[1], may_name);
        Level level = term_is(term, "and") ? LEVEL_AND : LEVEL_LOGIC;
        return right.text ? infix(printer, left, term->name, right, SORT_BOOLEAN, level) : no_code;
    }
    Code code = print(printer, term, false);
    if (is_number(code))
        return is_not_zero(printer, code);
    if (code.text && code.sort == SORT_BOOLEAN)
        return code;
    return may_name ? named_condition(printer, condition_name(printer, term)) : no_code;
}

static Code print_if(Printer *printer, const Term *term, bool truncates) {
    Code condition = print_condition(printer, term->operands.items[0], false);
    Code then = print(printer, term->operands.items[1], truncates);
    Code otherwise = print(printer, term->operands.items[2], truncates);
    if (!condition.text || !common_sort(then, otherwise))
        return no_code;
    const char *text = arena_format(printer->arena, "if %s then %s else %s endif", condition.text,
                                    then.text, otherwise.text);
    return (Code){text, common_sort(then, otherwise), LEVEL_LOGIC};
}

static Code print_unary(Printer *printer, const Term *term, Code operand) {
    if (!is_number(operand))
        return no_code;
    if (term_is(term, "negate"))
        return (Code){
            arena_format(printer->arena, "-%s", at_level(printer, operand, LEVEL_PRIMARY)),
            operand.sort, LEVEL_UNARY};
    if (term_is(term, "exponential"))
        return (Code){arena_format(printer->arena, "exponential(%s)", operand.text), SORT_REAL,
                      LEVEL_PRIMARY};
    return method(printer, operand, term->name, no_code,
                  term_is(term, "abs") ? operand.sort : SORT_INTEGER);
}

// C compares numbers with truths, and Java joins them to text.
static Code adapted(Printer *printer, const Term *term, Code code, Code other) {
    if (is_number(code) && other.sort == SORT_BOOLEAN && term_is(term, "= <>"))
        return is_not_zero(printer, code);
    if (is_number(code) && code.sort == SORT_INTEGER && other.sort == SORT_STRING &&
        term_is(term, "+"))
        return method(printer, code, "toString", no_code, SORT_STRING);
    return code;
}

static Code print_binary(Printer *printer, const Term *term, Code left, Code right,
                         bool truncates) {
    left = adapted(printer, term, left, right);
    right = adapted(printer, term, right, left);
    Sort sort = common_sort(left, right);
    if (!sort || (sort == SORT_BOOLEAN && !term_is(term, "= <>")))
        return no_code;
    if (term_is(term, "= <> < <= > >="))
        return infix(printer, left, term->name, right, SORT_BOOLEAN, LEVEL_COMPARISON);
    if (term_is(term, "+") || (term_is(term, "-") && sort != SORT_STRING))
        return infix(printer, left, term->name, right, sort, LEVEL_SUM);
    if (sort == SORT_STRING || (term_is(term, "mod div") && sort != SORT_INTEGER))
        return no_code;
    if (term_is(term, "/") && truncates && sort == SORT_INTEGER)
        return method(printer, left, "div", right, sort);
    if (term_is(term, "* /"))
        return infix(printer, left, term->name, right, term_is(term, "/") ? SORT_REAL : sort,
                     LEVEL_PRODUCT);
    if (term_is(term, "uniform normal"))
        return (Code){arena_format(printer->arena, "%s(%s, %s)", term->name, left.text, right.text),
                      SORT_REAL, LEVEL_PRIMARY};
    return method(printer, left, term->name, right, sort);
}

static Code print_operation(Printer *printer, const Term *term, bool truncates) {
    if (term_is(term, "and or xor implies not"))
        return print_condition(printer, term, false);
    if (term_is(term, "if"))
        return print_if(printer, term, truncates);
    if (term->operands.count == 0)
        return (Code){"now()", SORT_REAL, LEVEL_PRIMARY};
    Code first = print(printer, term->operands.items[0], truncates);
    if (term->operands.count == 1)
        return print_unary(printer, term, first);
    return print_binary(printer, term, first, print(printer, term->operands.items[1], truncates),
                        truncates);
}

static Code print_word(Printer *printer, Word word) {
    if (word.role == ROLE_OPAQUE)
        return no_code;
    if (word.role != ROLE_CONSTANT)
        return (Code){prose_print_name(printer->arena, word.name), sort_named(word.type),
                      LEVEL_PRIMARY};
    const char *dot = strrchr(word.name, '.');
    return (Code){quoted(printer->arena, "", dot ? dot + 1 : word.name), SORT_STRING,
                  LEVEL_PRIMARY};
}

// With `truncates`, `/` divides integers as C does.
static Code print(Printer *printer, const Term *term, bool truncates) {
    Buffer digits = {0};
    switch (term->kind) {
    case TERM_INTEGER:
        number_append_integer(&digits, term->integer);
        return (Code){buffer_finish(&digits, printer->arena), SORT_INTEGER, LEVEL_PRIMARY};
    case TERM_REAL:
        number_append_real(&digits, term->real);
        return (Code){buffer_finish(&digits, printer->arena), SORT_REAL, LEVEL_PRIMARY};
    case TERM_STRING:
        return (Code){quoted(printer->arena, "", term->name), SORT_STRING, LEVEL_PRIMARY};
    case TERM_BOOLEAN:
        return (Code){term->name, SORT_BOOLEAN, LEVEL_PRIMARY};
    case TERM_NAME:
        return print_word(printer, words_resolve(printer->vocabulary, term->name));
    case TERM_OPERATION:
        return print_operation(printer, term, truncates);
    default:
        return no_code;
    }
}

const char *prose_print_value(Printer *printer, const Term *term, Sort wanted, Sort *sort) {
    Code code = wanted == SORT_BOOLEAN ? print_condition(printer, term, false)
                                       : print(printer, term, wanted == SORT_INTEGER);
    if (is_number(code) && wanted == SORT_INTEGER && code.sort == SORT_REAL)
        code = method(printer, code, "floor", no_code, SORT_INTEGER);
    *sort = code.sort;
    bool fits = !wanted || wanted == code.sort || (wanted == SORT_REAL && is_number(code));
    return fits ? code.text : NULL;
}

const char *prose_print_number(Printer *printer, const Term *term) {
    Code code = print(printer, term, false);
    return is_number(code) ? at_level(printer, code, LEVEL_PRODUCT) : NULL;
}

const char *prose_print_guard(Printer *printer, Slice text) {
    if (slice_is_empty(prose_guard_text(text)))
        return NULL;
    const Term *term = prose_parse_guard(printer->arena, text);
    Code code =
        term ? print_condition(printer, term, true)
             : named_condition(printer, slice_one_line(printer->arena, prose_guard_text(text)));
    return at_level(printer, code, LEVEL_AND);
}
