// The library of the DEVS expression language, and the conversions that make arguments fit it.
#include "sim/typing.h"

// `types` has a letter for the result and, after a colon, one for each argument:
//   B I R S   Boolean, Integer, Real, String      N  a number      O  a number or a string
//   T         any type                            Q  Sequence(T)   n, o  a sequence of N, of O
// N, O and T stand for one type throughout a signature.
typedef struct {
    const char *name;
    const char *types;
    CallStyle style;
    TermKind kind;
    const char *exported; // where templates know it by another name
} Signature;

static const Signature signatures[] = {
    {"not", "B:B", CALL_ON_VALUE, TERM_NOT, NULL},
    {"and", "B:BB", CALL_ON_VALUE, TERM_AND, NULL},
    {"or", "B:BB", CALL_ON_VALUE, TERM_OR, NULL},
    {"xor", "B:BB", CALL_ON_VALUE, TERM_UNEQUAL, NULL},
    {"implies", "B:BB", CALL_ON_VALUE, TERM_IMPLIES, NULL},
    {"=", "B:TT", CALL_ON_VALUE, TERM_EQUAL, NULL},
    {"<>", "B:TT", CALL_ON_VALUE, TERM_UNEQUAL, NULL},
    {"<", "B:OO", CALL_ON_VALUE, TERM_LESS, NULL},
    {"<=", "B:OO", CALL_ON_VALUE, TERM_LESS_OR_EQUAL, NULL},
    {">", "B:OO", CALL_ON_VALUE, TERM_GREATER, NULL},
    {">=", "B:OO", CALL_ON_VALUE, TERM_GREATER_OR_EQUAL, NULL},
    {"min", "N:NN", CALL_ON_VALUE, TERM_MIN, NULL},
    {"max", "N:NN", CALL_ON_VALUE, TERM_MAX, NULL},
    {"+", "N:NN", CALL_ON_VALUE, TERM_ADD, NULL},
    {"+", "S:SS", CALL_ON_VALUE, TERM_CONCAT, "concat"},
    {"-", "N:NN", CALL_ON_VALUE, TERM_SUBTRACT, NULL},
    {"-", "N:N", CALL_ON_VALUE, TERM_NEGATE, "negate"},
    {"*", "N:NN", CALL_ON_VALUE, TERM_MULTIPLY, NULL},
    {"/", "R:RR", CALL_ON_VALUE, TERM_DIVIDE, NULL},
    {"div", "I:II", CALL_ON_VALUE, TERM_DIVIDE, NULL},
    {"mod", "I:II", CALL_ON_VALUE, TERM_MODULO, NULL},
    {"abs", "N:N", CALL_ON_VALUE, TERM_ABS, NULL},
    {"floor", "I:R", CALL_ON_VALUE, TERM_FLOOR, NULL},
    {"round", "I:R", CALL_ON_VALUE, TERM_ROUND, NULL},
    {"toString", "S:I", CALL_ON_VALUE, TERM_TO_STRING, NULL},
    {"concat", "S:SS", CALL_ON_VALUE, TERM_CONCAT, NULL},
    {"now", "R:", CALL_FUNCTION, TERM_NOW, NULL},
    {"elapsed", "R:", CALL_FUNCTION, TERM_ELAPSED, NULL},
    {"remaining", "R:", CALL_FUNCTION, TERM_REMAINING, NULL},
    {"value", "T:", CALL_FUNCTION, TERM_VALUE, NULL},
    {"uniform", "R:RR", CALL_FUNCTION, TERM_UNIFORM, NULL},
    {"exponential", "R:R", CALL_FUNCTION, TERM_EXPONENTIAL, NULL},
    {"normal", "R:RR", CALL_FUNCTION, TERM_NORMAL, NULL},
    {"size", "I:Q", CALL_ON_SEQUENCE, TERM_SIZE, NULL},
    {"isEmpty", "B:Q", CALL_ON_SEQUENCE, TERM_IS_EMPTY, NULL},
    {"notEmpty", "B:Q", CALL_ON_SEQUENCE, TERM_NOT_EMPTY, NULL},
    {"first", "T:Q", CALL_ON_SEQUENCE, TERM_FIRST, NULL},
    {"last", "T:Q", CALL_ON_SEQUENCE, TERM_LAST, NULL},
    {"at", "T:QI", CALL_ON_SEQUENCE, TERM_AT, NULL},
    {"includes", "B:QT", CALL_ON_SEQUENCE, TERM_INCLUDES, NULL},
    {"excludes", "B:QT", CALL_ON_SEQUENCE, TERM_EXCLUDES, NULL},
    {"count", "I:QT", CALL_ON_SEQUENCE, TERM_COUNT, NULL},
    {"indexOf", "I:QT", CALL_ON_SEQUENCE, TERM_INDEX_OF, NULL},
    {"append", "Q:QT", CALL_ON_SEQUENCE, TERM_APPEND, NULL},
    {"including", "Q:QT", CALL_ON_SEQUENCE, TERM_APPEND, "append"},
    {"prepend", "Q:QT", CALL_ON_SEQUENCE, TERM_PREPEND, NULL},
    {"excluding", "Q:QT", CALL_ON_SEQUENCE, TERM_EXCLUDING, NULL},
    {"union", "Q:QQ", CALL_ON_SEQUENCE, TERM_UNION, NULL},
    {"subSequence", "Q:QII", CALL_ON_SEQUENCE, TERM_SUBSEQUENCE, NULL},
    {"sum", "N:n", CALL_ON_SEQUENCE, TERM_SUM, NULL},
    {"min", "O:o", CALL_ON_SEQUENCE, TERM_MINIMUM, "minimum"},
    {"max", "O:o", CALL_ON_SEQUENCE, TERM_MAXIMUM, "maximum"},
};

Term *term_new(Typer *typer, TermKind kind, const DataType *type, size_t count, Span span) {
    Term *term = arena_allocate(typer->vocabulary->arena, sizeof *term + count * sizeof(Term *));
    term->kind = kind;
    term->type = type;
    term->count = (uint32_t)count;
    term->span = arena_copy(typer->vocabulary->spans, &span, sizeof span);
    term->number = (uint32_t)typer->vocabulary->terms->count;
    ARRAY_PUSH(typer->vocabulary->spans, *typer->vocabulary->terms, term);
    return term;
}

static bool is_number(const DataType *type) {
    return type->kind == DATA_INTEGER || type->kind == DATA_REAL;
}

static const DataType *common_tuple_type(DataTypes *types, const DataType *a, const DataType *b) {
    if (a->part_count != b->part_count)
        return NULL;
    DataPart *parts = arena_copy(types->arena, a->parts, a->part_count * sizeof *parts);
    for (size_t i = 0; i < a->part_count; i++) {
        parts[i].type = common_type(types, parts[i].type, b->parts[i].type);
        if (!parts[i].type || parts[i].name != b->parts[i].name)
            return NULL;
    }
    return data_type_tuple(types, parts, a->part_count);
}

const DataType *common_type(DataTypes *types, const DataType *a, const DataType *b) {
    if (a == b || b->kind == DATA_UNKNOWN)
        return a;
    if (a->kind == DATA_UNKNOWN)
        return b;
    if (is_number(a) && is_number(b))
        return types->basic[DATA_REAL];
    if (a->kind == DATA_TUPLE && b->kind == DATA_TUPLE)
        return common_tuple_type(types, a, b);
    if (a->kind != DATA_SEQUENCE || b->kind != DATA_SEQUENCE)
        return NULL;
    const DataType *element = common_type(types, a->element, b->element);
    return element ? data_type_sequence(types, element) : NULL;
}

static Term *make_real(Typer *typer, Term *term, const DataType *real) {
    if (term->kind == TERM_CONSTANT) {
        term->constant.real = (double)term->constant.integer;
        term->type = real;
        return term;
    }
    Term *conversion = term_new(typer, TERM_TO_REAL, real, 1, *term->span);
    conversion->name = "toReal";
    conversion->arguments[0] = term;
    return conversion;
}

// The type that an argument takes when its term takes `type`, or NULL if it keeps its own.
static const DataType *inner_type(const Term *term, size_t argument, const DataType *type) {
    switch (term->kind) {
    case TERM_SEQUENCE:
        return type->element;
    case TERM_TUPLE:
        return type->parts[argument].type;
    case TERM_IF:
    case TERM_LET:
        return argument > 0 ? type : NULL;
    default:
        return NULL;
    }
}

// `type` is wider than the term's. Sequences and tuples widen only where they are written out.
static Term *widen(Typer *typer, Term *term, const DataType *type) {
    if (term->type == type)
        return term;
    if (term->type->kind == DATA_INTEGER)
        return make_real(typer, term, type);
    if (term->kind < TERM_IF || term->kind > TERM_TUPLE)
        return NULL;
    for (size_t i = 0; i < term->count; i++) {
        const DataType *inner = inner_type(term, i, type);
        Term *argument = inner ? widen(typer, term->arguments[i], inner) : term->arguments[i];
        if (!argument)
            return NULL;
        term->arguments[i] = argument;
    }
    term->type = type;
    return term;
}

Term *term_convert(Typer *typer, Term *term, const DataType *type, const char *what) {
    if (!term)
        return NULL;
    const DataType *found = term->type;
    bool fits = common_type(typer->vocabulary->types, found, type) == type;
    Term *converted = fits ? widen(typer, term, type) : NULL;
    if (converted)
        return converted;
    report_error(typer->context, *term->span, "%s must be %s, but this is %s", what,
                 type->name->text, found->name->text);
    if (type->kind == DATA_INTEGER && found->kind == DATA_REAL)
        report_hint(typer->context, "use .floor() or .round(), or declare the type as Real");
    return NULL;
}

static bool is_sequence_letter(char letter) {
    return strchr("Qno", letter) != NULL;
}

static const DataType *letter_type(DataTypes *types, char letter, const DataType *bound) {
    static const char basic[] = "?BIRS"; // in the order of DataKind
    const char *found = strchr(basic, letter);
    if (found)
        return types->basic[found - basic];
    return is_sequence_letter(letter) ? data_type_sequence(types, bound) : bound;
}

// The type that the signature's variable takes for these arguments, or NULL if they do not fit.
static const DataType *bind_signature(DataTypes *types, const char *letters, Term **arguments) {
    const DataType *bound = types->basic[DATA_UNKNOWN];
    for (size_t i = 0; letters[i] && bound; i++) {
        const DataType *type = arguments[i]->type;
        if (is_sequence_letter(letters[i]))
            type = type->element;
        if (!type)
            return NULL;
        const DataType *wanted =
            strchr("BIRS", letters[i]) ? letter_type(types, letters[i], bound) : NULL;
        bool is_ordered = is_number(type) || type->kind == DATA_STRING;
        if ((wanted && common_type(types, type, wanted) != wanted) ||
            (strchr("Nn", letters[i]) && !is_number(type)) ||
            (strchr("Oo", letters[i]) && !is_ordered))
            return NULL;
        if (!wanted)
            bound = common_type(types, bound, type);
    }
    return bound;
}

static bool check_place(Typer *typer, const Signature *signature, Span span) {
    const TextPlace *place = typer->place;
    if (signature->kind == TERM_REMAINING && !place->in_transition)
        return report_error(typer->context, span, "'remaining' is known only in a transition");
    if (signature->kind != TERM_VALUE || place->event_type)
        return true;
    if (!place->event)
        return report_error(typer->context, span,
                            "'value' is known only in an external transition");
    report_error(typer->context, span, "event '%s' carries no value",
                 object_name(place->event)->text);
    report_hint(typer->context, "give the input event a type");
    return false;
}

static Term *apply_signature(Typer *typer, const Signature *signature, const DataType *bound,
                             Term **arguments, Span span) {
    DataTypes *types = typer->vocabulary->types;
    const char *letters = signature->types + 2;
    if (!check_place(typer, signature, span))
        return NULL;
    if (signature->kind == TERM_VALUE)
        bound = typer->place->event_type;
    Term *call = term_new(typer, signature->kind, letter_type(types, signature->types[0], bound),
                          strlen(letters), span);
    call->name = signature->exported ? signature->exported : signature->name;
    for (size_t i = 0; letters[i]; i++) {
        call->arguments[i] =
            term_convert(typer, arguments[i], letter_type(types, letters[i], bound), "the operand");
        if (!call->arguments[i])
            return NULL;
    }
    return call;
}

static void report_misfit(Typer *typer, const char *name, Term **arguments, size_t count,
                          Span span) {
    Buffer found = {0};
    for (size_t i = 0; i < count; i++)
        buffer_format(&found, "%s%s", i ? " and " : "", arguments[i]->type->name->text);
    report_error(typer->context, span, "'%s' cannot be applied to %s", name,
                 count ? buffer_text(&found) : "no arguments");
    buffer_free(&found);
}

static void report_unknown_operation(Typer *typer, const char *name, CallStyle style, Span span) {
    static const char *const kinds[] = {"function", "operation", "sequence operation"};
    static const char *const spellings[] = {"", "x.", "sequence->"};
    report_error(typer->context, span, "DEVS expressions have no %s '%s'", kinds[style], name);
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        if (strcmp(signatures[i].name, name) == 0) {
            report_hint(typer->context, "write %s%s(...)", spellings[signatures[i].style], name);
            return;
        }
        suggestion_offer(&suggestion, signatures[i].name);
    }
    report_suggestion(typer->context, &suggestion);
}

Term *operation_call(Typer *typer, const char *name, CallStyle style, Term **arguments,
                     size_t count, Span span) {
    bool is_known = false;
    for (const Signature *row = signatures; row < signatures + COUNT_OF(signatures); row++) {
        if (row->style != style || strcmp(row->name, name) != 0)
            continue;
        is_known = true;
        if (strlen(row->types + 2) != count)
            continue;
        const DataType *bound = bind_signature(typer->vocabulary->types, row->types + 2, arguments);
        if (bound)
            return apply_signature(typer, row, bound, arguments, span);
    }
    if (is_known)
        report_misfit(typer, name, arguments, count, span);
    else
        report_unknown_operation(typer, name, style, span);
    return NULL;
}

bool operation_is_bare(const char *name) {
    for (size_t i = 0; i < COUNT_OF(signatures); i++)
        if (!signatures[i].types[2] && strcmp(signatures[i].name, name) == 0)
            return true;
    return false;
}
