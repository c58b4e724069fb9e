// The black-box queries over OCL text. Only those that are given an element report mistakes; for
// the others, malformed text has no parts and uses no names.
#include "import/ocl_text.h"

#include "import/prose_words.h"
#include "ocl/syntax.h"

static const Source *source_of(Context *context, Value text, Value element) {
    const Symbol *symbol = text.kind == VALUE_STRING ? text.string : symbol_of(context, "");
    Span host = element.kind == VALUE_OBJECT ? object_span(element.object) : (Span){0};
    return source_from_text(context, "<text>", symbol->text, symbol->length, host);
}

static const Expression *parse_quietly(Context *context, Arena *arena, Value text) {
    ReportMark mark = report_mark(context);
    const Expression *expression =
        ocl_parse_whole(context, arena, source_of(context, text, value_null()));
    report_rewind(context, mark);
    return expression;
}

// In `let a = 1, b = 2 in c`, the inner let starts at the comma.
static Value text_at(Context *context, Span span) {
    const char *start = span.source->text + span.offset;
    bool is_inner_let = *start == ',';
    Buffer text = {0};
    buffer_append_text(&text, is_inner_let ? "let " : "");
    buffer_append(&text, start + is_inner_let, span.length - is_inner_let);
    Value value = value_string(symbol_intern(context, buffer_text(&text), text.length));
    buffer_free(&text);
    return value;
}

static Value check_text(Context *context, Arena *arena, const Value *arguments) {
    return value_boolean(
        ocl_parse_whole(context, arena, source_of(context, arguments[1], arguments[0])) != NULL);
}

// `x` or `f(...)`, each also after `self.`
static bool is_unqualified(const Expression *expression) {
    const Expression *source = expression->source;
    bool is_on_self = source && source->kind == EXPRESSION_NAME && !source->source &&
                      symbol_is(source->name.names.items[0], "self");
    return (expression->kind == EXPRESSION_NAME || expression->kind == EXPRESSION_CALL) &&
           expression->name.names.count == 1 && !expression->is_hashed &&
           !expression->is_operator && !expression->is_arrow &&
           !expression_is_operation(expression, "@pre") && (!source || is_on_self);
}

static const char *kind_of(const Expression *expression) {
    switch (expression->kind) {
    case EXPRESSION_LITERAL:
        return "literal";
    case EXPRESSION_IF:
        return "if";
    case EXPRESSION_LET:
        return "let";
    case EXPRESSION_TUPLE:
        return "tuple";
    case EXPRESSION_COLLECTION:
        return "collection";
    default:
        if (is_unqualified(expression))
            return expression->kind == EXPRESSION_NAME ? "name" : "call";
        return expression->is_operator ? "operator" : "other";
    }
}

static Value read_form(Context *context, Arena *arena, const Value *arguments) {
    const Expression *expression = parse_quietly(context, arena, arguments[0]);
    Collection *declared = collection_new(arena, COLLECTION_SEQUENCE, 0);
    Collection *operands = collection_new(arena, COLLECTION_SEQUENCE, 0);
    Value name = value_null(), text = arguments[0], type = value_null();
    if (expression) {
        text = text_at(context, expression->span);
        if (expression->name.names.count == 1)
            name = value_string(expression->name.names.items[0]);
        if (expression->source && !is_unqualified(expression))
            collection_append(arena, operands, text_at(context, expression->source->span));
        FOR_EACH (argument, expression->arguments)
            collection_append(arena, operands, text_at(context, (*argument)->span));
        FOR_EACH (variable, expression->variables)
            collection_append(arena, declared, value_string((*variable)->name));
        if (expression->kind == EXPRESSION_LET && expression->variables.items[0]->declared)
            type = text_at(context, expression->variables.items[0]->declared->span);
    }
    static const char *const names[] = {"declared", "kind", "name", "operands", "text", "type"};
    Value kind = prose_string(context, expression ? kind_of(expression) : "malformed");
    Value parts[] = {value_collection(declared), kind, name,
                     value_collection(operands), text, type};
    return prose_tuple(context, arena, COUNT_OF(names), names, parts);
}

typedef struct {
    const Symbol *name; // "x", "x@pre" or "f()"
    Span span;
} Use;

typedef struct {
    Context *context;
    Arena *arena;
    ARRAY(Use) uses; // in the order of the text
    VariableList bound;
} UseFinder;

static bool is_bound(const UseFinder *finder, const Expression *name) {
    FOR_EACH (variable, finder->bound)
        if (!name->source && (*variable)->name == name->name.names.items[0])
            return true;
    return false;
}

static void add_use(UseFinder *finder, const Expression *named, const char *suffix, Span span) {
    const char *name =
        arena_format(finder->arena, "%s%s", named->name.names.items[0]->text, suffix);
    ARRAY_PUSH(finder->arena, finder->uses, (Use){symbol_of(finder->context, name), span});
}

static void find_uses(UseFinder *finder, const Expression *expression) {
    if (stack_is_low(finder->context)) {
        report_error(finder->context, expression->span, "the expression is nested too deeply");
        return;
    }
    bool is_earlier = expression_is_operation(expression, "@pre");
    const Expression *named = is_earlier ? expression->source : expression;
    if (is_unqualified(named) && named->kind == EXPRESSION_NAME) {
        if (!is_bound(finder, named))
            add_use(finder, named, is_earlier ? "@pre" : "", expression->span);
        return;
    }
    if (is_unqualified(expression))
        add_use(finder, expression, "()", expression->span);
    else if (expression->source)
        find_uses(finder, expression->source);
    // A let's or an iterator's variables are in sight in its last argument.
    size_t outer = finder->bound.count;
    for (size_t i = 0; i < expression->arguments.count; i++) {
        if (i + 1 == expression->arguments.count && expression->kind != EXPRESSION_TUPLE)
            FOR_EACH (variable, expression->variables)
                ARRAY_PUSH(finder->arena, finder->bound, *variable);
        find_uses(finder, expression->arguments.items[i]);
    }
    finder->bound.count = outer;
}

static Value list_uses(Context *context, Arena *arena, const Value *arguments) {
    const Expression *expression = parse_quietly(context, arena, arguments[0]);
    UseFinder finder = {.context = context, .arena = arena};
    if (expression)
        find_uses(&finder, expression);
    Collection *names = collection_new(arena, COLLECTION_SEQUENCE, finder.uses.count);
    FOR_EACH (use, finder.uses)
        collection_append(arena, names, value_string(use->name));
    return value_collection(names);
}

static const Symbol *replacement_for(const Symbol *name, Value names, Value texts) {
    if (names.kind != VALUE_COLLECTION || texts.kind != VALUE_COLLECTION)
        return NULL;
    for (size_t i = 0; i < names.collection->count && i < texts.collection->count; i++) {
        Value old = names.collection->items[i], fresh = texts.collection->items[i];
        if (old.kind == VALUE_STRING && old.string == name && fresh.kind == VALUE_STRING)
            return fresh.string;
    }
    return NULL;
}

static Value substitute(Context *context, Arena *arena, const Value *arguments) {
    const Expression *expression = parse_quietly(context, arena, arguments[0]);
    if (!expression)
        return arguments[0];
    UseFinder finder = {.context = context, .arena = arena};
    find_uses(&finder, expression);
    Span whole = expression->span;
    size_t copied = whole.offset;
    Buffer text = {0};
    FOR_EACH (use, finder.uses) {
        const Symbol *fresh = replacement_for(use->name, arguments[1], arguments[2]);
        if (!fresh || use->span.offset < copied)
            continue;
        buffer_append(&text, whole.source->text + copied, use->span.offset - copied);
        buffer_append(&text, fresh->text, fresh->length);
        copied = use->span.offset + use->span.length;
    }
    buffer_append(&text, whole.source->text + copied, whole.offset + whole.length - copied);
    Value result = value_string(symbol_intern(context, buffer_text(&text), text.length));
    buffer_free(&text);
    return result;
}

// statement = (name (":=" | "="))? expression
static bool read_statement(Parser *parser, Collection *statements) {
    static const char *const names[] = {"name", "value"};
    Value parts[] = {value_null(), value_null()};
    Token second = parser_peek(parser);
    if (parser->token.kind == TOKEN_NAME && (token_is(second, ":=") || token_is(second, "="))) {
        parts[0] = value_string(parser_advance(parser).text);
        parser_advance(parser);
    }
    const Expression *value = ocl_parse_expression(parser);
    if (!value)
        return false;
    parts[1] = text_at(parser->context, value->span);
    collection_append(parser->arena, statements,
                      prose_tuple(parser->context, parser->arena, COUNT_OF(names), names, parts));
    return parser->token.kind == TOKEN_END || parser_accept(parser, ";") ||
           parser_fail(parser, "an operator, ';' or the end of the text");
}

static Value read_statements(Context *context, Arena *arena, const Value *arguments) {
    Parser parser;
    parser_start(&parser, context, arena, source_of(context, arguments[1], arguments[0]));
    Collection *statements = collection_new(arena, COLLECTION_SEQUENCE, 0);
    while (parser.token.kind != TOKEN_END)
        if (!read_statement(&parser, statements))
            return value_null();
    return value_collection(statements);
}

const ProseQuery ocl_text_queries[] = {
    {"oclCheck", 2, check_text, false},
    {"oclForm", 1, read_form, false},
    {"oclUses", 1, list_uses, false},
    {"oclSubstitute", 3, substitute, false},
    {"oclStatements", 2, read_statements, false},
    {0},
};
