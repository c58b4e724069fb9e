// The library of the DEVS expression language, and the conversions that make arguments fit it.
#include "sim/typing.h"

// `types` has a letter for the result and, after a colon, one for each argument:
//   B I R S   Boolean, Integer, Real, String      N  a number      O  a number or a string
//   T         any type                            Q  Sequence(T)   n, o  a sequence of N, of O
// N, O and T stand for one type throughout a signature.
typedef struct {
    const char *name;
    CallStyle style;
    const char *types;
    TermKind kind;
    const char *exported; // where templates know it by another name
} Signature;

static const Signature signatures[] = {
    {"not", CALL_ON_VALUE, "B:B", TERM_NOT, NULL},
    {"and", CALL_ON_VALUE, "B:BB", TERM_AND, NULL},
    {"or", CALL_ON_VALUE, "B:BB", TERM_OR, NULL},
    {"xor", CALL_ON_VALUE, "B:BB", TERM_UNEQUAL, NULL},
    {"implies", CALL_ON_VALUE, "B:BB", TERM_IMPLIES, NULL},
    {"=", CALL_ON_VALUE, "B:TT", TERM_EQUAL, NULL},
    {"<>", CALL_ON_VALUE, "B:TT", TERM_UNEQUAL, NULL},
    {"<", CALL_ON_VALUE, "B:OO", TERM_LESS, NULL},
    {"<=", CALL_ON_VALUE, "B:OO", TERM_LESS_OR_EQUAL, NULL},
    {">", CALL_ON_VALUE, "B:OO", TERM_GREATER, NULL},
    {">=", CALL_ON_VALUE, "B:OO", TERM_GREATER_OR_EQUAL, NULL},
    {"min", CALL_ON_VALUE, "N:NN", TERM_MIN, NULL},
    {"max", CALL_ON_VALUE, "N:NN", TERM_MAX, NULL},
    {"+", CALL_ON_VALUE, "N:NN", TERM_ADD, NULL},
    {"+", CALL_ON_VALUE, "S:SS", TERM_CONCAT, "concat"},
    {"-", CALL_ON_VALUE, "N:NN", TERM_SUBTRACT, NULL},
    {"-", CALL_ON_VALUE, "N:N", TERM_NEGATE, "negate"},
    {"*", CALL_ON_VALUE, "N:NN", TERM_MULTIPLY, NULL},
    {"/", CALL_ON_VALUE, "R:RR", TERM_DIVIDE, NULL},
    {"div", CALL_ON_VALUE, "I:II", TERM_DIVIDE, NULL},
    {"mod", CALL_ON_VALUE, "I:II", TERM_MODULO, NULL},
    {"abs", CALL_ON_VALUE, "N:N", TERM_ABS, NULL},
    {"floor", CALL_ON_VALUE, "I:R", TERM_FLOOR, NULL},
    {"round", CALL_ON_VALUE, "I:R", TERM_ROUND, NULL},
    {"toString", CALL_ON_VALUE, "S:I", TERM_TO_STRING, NULL},
    {"concat", CALL_ON_VALUE, "S:SS", TERM_CONCAT, NULL},
    {"now", CALL_FUNCTION, "R:", TERM_NOW, NULL},
    {"elapsed", CALL_FUNCTION, "R:", TERM_ELAPSED, NULL},
    {"remaining", CALL_FUNCTION, "R:", TERM_REMAINING, NULL},
    {"value", CALL_FUNCTION, "T:", TERM_VALUE, NULL},
    {"uniform", CALL_FUNCTION, "R:RR", TERM_UNIFORM, NULL},
    {"exponential", CALL_FUNCTION, "R:R", TERM_EXPONENTIAL, NULL},
    {"normal", CALL_FUNCTION, "R:RR", TERM_NORMAL, NULL},
    {"size", CALL_ON_SEQUENCE, "I:Q", TERM_SIZE, NULL},
    {"isEmpty", CALL_ON_SEQUENCE, "B:Q", TERM_IS_EMPTY, NULL},
    {"notEmpty", CALL_ON_SEQUENCE, "B:Q", TERM_NOT_EMPTY, NULL},
    {"first", CALL_ON_SEQUENCE, "T:Q", TERM_FIRST, NULL},
    {"last", CALL_ON_SEQUENCE, "T:Q", TERM_LAST, NULL},
    {"at", CALL_ON_SEQUENCE, "T:QI", TERM_AT, NULL},
    {"includes", CALL_ON_SEQUENCE, "B:QT", TERM_INCLUDES, NULL},
    {"excludes", CALL_ON_SEQUENCE, "B:QT", TERM_EXCLUDES, NULL},
    {"count", CALL_ON_SEQUENCE, "I:QT", TERM_COUNT, NULL},
    {"indexOf", CALL_ON_SEQUENCE, "I:QT", TERM_INDEX_OF, NULL},
    {"append", CALL_ON_SEQUENCE, "Q:QT", TERM_APPEND, NULL},
    {"including", CALL_ON_SEQUENCE, "Q:QT", TERM_APPEND, "append"},
    {"prepend", CALL_ON_SEQUENCE, "Q:QT", TERM_PREPEND, NULL},
    {"excluding", CALL_ON_SEQUENCE, "Q:QT", TERM_EXCLUDING, NULL},
    {"union", CALL_ON_SEQUENCE, "Q:QQ", TERM_UNION, NULL},
    {"subSequence", CALL_ON_SEQUENCE, "Q:QII", TERM_SUBSEQUENCE, NULL},
    {"sum", CALL_ON_SEQUENCE, "N:n", TERM_SUM, NULL},
    {"min", CALL_ON_SEQUENCE, "O:o", TERM_MINIMUM, "minimum"},
    {"max", CALL_ON_SEQUENCE, "O:o", TERM_MAXIMUM, "maximum"},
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
