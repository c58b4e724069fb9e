// The parsing of names, types and variable declarations.
#include "ocl/parse.h"

bool parser_has_room(Parser *parser) {
    if (!stack_is_low(parser->context))
        return true;
    if (!parser->failed)
        report_error(parser->context, parser->token.span, "this is nested too deeply");
    parser->failed = true;
    return false;
}

bool collection_kind_named(const Symbol *name, CollectionKind *kind) {
    for (*kind = COLLECTION_SEQUENCE; *kind <= COLLECTION_ORDERED_SET; (*kind)++)
        if (symbol_is(name, collection_kind_name(*kind)))
            return true;
    *kind = COLLECTION_BAG;
    return symbol_is(name, "Collection");
}

bool token_is_collection(Token token) {
    CollectionKind kind = COLLECTION_BAG;
    return token.kind == TOKEN_NAME && !token.is_quoted && collection_kind_named(token.text, &kind);
}

bool token_is_tuple(Token token) {
    return token_is(token, "Tuple") || token_is(token, "TupleType");
}

// qualified name = name ("::" name)*
bool ocl_parse_qualified_name(Parser *parser, const char *what, QualifiedName *name) {
    *name = (QualifiedName){.span = parser->token.span};
    for (;;) {
        const Symbol *part = parser_expect_name(parser, what);
        if (!part)
            return false;
        ARRAY_PUSH(parser->arena, name->names, part);
        name->span = parser_span_from(parser, name->span);
        // An import may end in "::*", which is the host's to read.
        if (!parser_at(parser, "::") || token_is(parser_peek(parser), "*"))
            return true;
        parser_advance(parser);
    }
}

static bool accept_bound(Parser *parser, bool *is_many) {
    Token bound = parser->token;
    bool is_number = bound.kind == TOKEN_INTEGER;
    *is_many = is_number ? !symbol_is(bound.text, "0") && !symbol_is(bound.text, "1")
                         : !token_is(bound, "?");
    if (!is_number && !token_is(bound, "?") && !token_is(bound, "*") && !token_is(bound, "+"))
        return false;
    parser_advance(parser);
    return true;
}

// multiplicity = "[" bound (".." bound)? ("|" bound)? "]"
// Any other bracket is left alone, as it may open a template's next tag. True if it says "many".
static bool accept_multiplicity(Parser *parser, TypeSyntax *type) {
    Parser ahead = *parser;
    bool is_many = false;
    bool ignored = false;
    if (!parser_accept(&ahead, "["))
        return false;
    Token lower = ahead.token;
    if (!accept_bound(&ahead, &is_many) ||
        (parser_accept(&ahead, "..") && !accept_bound(&ahead, &is_many)) ||
        (parser_accept(&ahead, "|") && !accept_bound(&ahead, &ignored)) ||
        !parser_accept(&ahead, "]"))
        return false;
    *parser = ahead;
    type->is_optional = !is_many && (token_is(lower, "?") || symbol_is(lower.text, "0"));
    return is_many;
}

static TypeSyntax *set_of(Parser *parser, TypeSyntax *element) {
    TypeSyntax *set = ARENA_NEW(parser->arena, TypeSyntax);
    ARRAY_PUSH(parser->arena, set->name.names, symbol_of(parser->context, "Set"));
    set->name.span = set->span = element->span;
    set->element = element;
    return set;
}

static bool parse_parts(Parser *parser, TypeSyntax *tuple) {
    do {
        Variable *part = ocl_parse_variable(parser);
        if (!part || (!part->declared && !parser_fail(parser, "':' and the part's type")))
            return false;
        ARRAY_PUSH(parser->arena, tuple->parts, part);
    } while (parser_accept(parser, ","));
    return true;
}

// The multiplicity of an element type is the collection's own: Set(T[*|1]) is Set(T).
static TypeSyntax *parse_type(Parser *parser, bool is_element) {
    TypeSyntax *type = ARENA_NEW(parser->arena, TypeSyntax);
    Token first = parser->token;
    if (!parser_has_room(parser) || !ocl_parse_qualified_name(parser, "a type", &type->name))
        return NULL;
    bool is_compound = token_is_collection(first) || token_is_tuple(first);
    if (is_compound && type->name.names.count == 1 && parser_accept(parser, "(")) {
        if (token_is_tuple(first) ? !parse_parts(parser, type)
                                  : !(type->element = parse_type(parser, true)))
            return NULL;
        if (!parser_expect(parser, ")"))
            return NULL;
    }
    bool is_many = accept_multiplicity(parser, type);
    type->span = parser_span_from(parser, first.span);
    return is_many && !is_element && !type->element ? set_of(parser, type) : type;
}

// type = (qualified name | kind "(" type ")" | "Tuple" "(" variable ("," variable)* ")")
//        multiplicity?
TypeSyntax *ocl_parse_type(Parser *parser) {
    return parse_type(parser, false);
}

Variable *ocl_parse_variable(Parser *parser) {
    Variable *variable = ARENA_NEW(parser->arena, Variable);
    variable->span = parser->token.span;
    variable->name = parser_expect_name(parser, "a variable's name");
    if (!variable->name)
        return NULL;
    if (parser_accept(parser, ":") && !(variable->declared = ocl_parse_type(parser)))
        return NULL;
    return variable;
}
