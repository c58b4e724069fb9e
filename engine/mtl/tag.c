// The grammar of what stands between "[" and "]".
//
// The closing bracket is never consumed: what follows it is text, which is not for the lexer.
#include "mtl/piece.h"

static const char *const block_keywords[] = {
    [NODE_TEMPLATE] = "template", [NODE_FILE] = "file",
    [NODE_FOR] = "for",           [NODE_IF] = "if",
    [NODE_LET] = "let",           [NODE_PROTECTED] = "protected",
    [NODE_TRACE] = "trace",
};

const char *block_keyword(NodeKind kind) {
    return block_keywords[kind];
}

static void close_head(Parser *parser) {
    if (!parser->failed && !parser_at(parser, "]"))
        parser_fail(parser, "']'");
}

static void close_single(Parser *parser) {
    if (parser->failed)
        return;
    if (parser_at(parser, "/") && token_is(parser_peek(parser), "]"))
        parser_advance(parser);
    else
        parser_fail(parser, "'/]'");
}

static bool accept(Parser *parser, const char *text) {
    return !parser->failed && parser_accept(parser, text);
}

static bool expect(Parser *parser, const char *text) {
    return !parser->failed && parser_expect(parser, text);
}

static Expression *parse_expression(Parser *parser) {
    return parser->failed ? NULL : ocl_parse_expression(parser);
}

// bracketed = "(" expression ")"
static Expression *parse_bracketed(Parser *parser) {
    expect(parser, "(");
    Expression *expression = parse_expression(parser);
    expect(parser, ")");
    return expression;
}

// binding = variable "=" expression
static Binding parse_binding(Parser *parser) {
    Binding binding = {.variable = ocl_parse_variable(parser)};
    expect(parser, "=");
    binding.value = parse_expression(parser);
    return binding;
}

// bindings = "{" (binding ";"?)* "}"
static void parse_bindings(Parser *parser, Node *node) {
    while (!parser->failed && !accept(parser, "}")) {
        Binding binding = parse_binding(parser);
        ARRAY_PUSH(parser->arena, node->bindings, binding);
        accept(parser, ";");
    }
}

// signature = ("public" | "protected" | "private")? name "(" (name ":" type),* ")"
static Routine *parse_signature(Parser *parser, Module *module) {
    static const char *const visibilities[] = {"public", "protected", "private"};
    Routine *routine = ARENA_NEW(parser->arena, Routine);
    routine->module = module;
    for (size_t i = 0; i < COUNT_OF(visibilities); i++)
        if (parser_peek(parser).kind == TOKEN_NAME && accept(parser, visibilities[i]))
            routine->visibility = (Visibility)i;
    routine->span = parser->token.span;
    routine->name = parser_expect_name(parser, "a name");
    ARRAY_PUSH(parser->arena, module->routines, routine);
    if (!expect(parser, "(") || accept(parser, ")"))
        return routine;
    do {
        Variable *parameter = ocl_parse_variable(parser);
        if (parameter && !parameter->declared)
            parser_fail(parser, "':' and the parameter's type");
        ARRAY_PUSH(parser->arena, routine->parameters, parameter);
    } while (accept(parser, ","));
    expect(parser, ")");
    return routine;
}

// template = signature ("overrides" name | "?" bracketed | "post" bracketed | bindings)*
static Routine *parse_template(Parser *parser, Module *module, Node *node) {
    Routine *routine = parse_signature(parser, module);
    routine->block = node;
    while (!parser->failed && !parser_at(parser, "]")) {
        if (accept(parser, "overrides"))
            ocl_parse_qualified_name(parser, "a template's name", &routine->overrides);
        else if (accept(parser, "?"))
            node->guard = parse_bracketed(parser);
        else if (accept(parser, "post"))
            routine->post = parse_bracketed(parser);
        else if (accept(parser, "{"))
            parse_bindings(parser, node);
        else
            parser_fail(parser, "'overrides', '?', 'post', '{' or ']'");
    }
    return routine;
}

// query = signature ":" type "=" expression
static void parse_query(Parser *parser, Module *module) {
    Routine *routine = parse_signature(parser, module);
    if (expect(parser, ":"))
        routine->declared_result = ocl_parse_type(parser);
    expect(parser, "=");
    routine->value = parse_expression(parser);
}

// module = name "(" (string | name),+ ")" ("extends" name,+)?
static void parse_module(Parser *parser, Module *module) {
    QualifiedName name = {0};
    if (module->name)
        report_error(parser->context, parser->previous.span, "a file holds only one module");
    module->span = parser->token.span;
    if (!ocl_parse_qualified_name(parser, "the module's name", &name))
        return;
    module->name = name.names.items[name.names.count - 1];
    while (accept(parser, ".")) // as in org.example.generate
        module->name = parser_expect_name(parser, "the module's name");
    if (!expect(parser, "("))
        return;
    do {
        if (parser->token.kind == TOKEN_STRING || parser->token.kind == TOKEN_NAME)
            ARRAY_PUSH(parser->arena, module->metamodels, parser_advance(parser));
        else
            parser_fail(parser, "a metamodel's namespace in quotes");
    } while (accept(parser, ","));
    if (!expect(parser, ")") || !accept(parser, "extends"))
        return;
    do {
        QualifiedName extended = {0};
        if (ocl_parse_qualified_name(parser, "a module's name", &extended))
            ARRAY_PUSH(parser->arena, module->extended_names, extended);
    } while (accept(parser, ","));
}

static void parse_import(Parser *parser, Module *module) {
    QualifiedName imported = {0};
    if (ocl_parse_qualified_name(parser, "a module's name", &imported))
        ARRAY_PUSH(parser->arena, module->imported_names, imported);
}

// for = "(" (variable "|")? expression ")"
//       (("before" | "separator" | "after" | "?") bracketed | bindings)*
static void parse_for(Parser *parser, Node *node) {
    expect(parser, "(");
    Token second = parser_peek(parser);
    if (parser->token.kind == TOKEN_NAME && (token_is(second, ":") || token_is(second, "|"))) {
        node->variable = ocl_parse_variable(parser);
        expect(parser, "|");
    }
    node->expression = parse_expression(parser);
    expect(parser, ")");
    while (!parser->failed && !parser_at(parser, "]")) {
        if (accept(parser, "before"))
            node->before = parse_bracketed(parser);
        else if (accept(parser, "separator"))
            node->separator = parse_bracketed(parser);
        else if (accept(parser, "after"))
            node->after = parse_bracketed(parser);
        else if (accept(parser, "?"))
            node->guard = parse_bracketed(parser);
        else if (accept(parser, "{"))
            parse_bindings(parser, node);
        else
            parser_fail(parser, "'before', 'separator', 'after', '?', '{' or ']'");
    }
}

// file = "(" expression ("," expression ("," expression)?)? ")"
static void parse_file(Parser *parser, Node *node) {
    expect(parser, "(");
    node->expression = parse_expression(parser);
    if (accept(parser, ","))
        node->appends = parse_expression(parser);
    if (accept(parser, ","))
        node->encoding = parse_expression(parser);
    expect(parser, ")");
}

static void parse_block_head(Parser *parser, Module *module, Piece *piece) {
    Node *node = piece->node;
    if (node->kind == NODE_TEMPLATE) {
        piece->routine = parse_template(parser, module, node);
    } else if (node->kind == NODE_FILE) {
        parse_file(parser, node);
    } else if (node->kind == NODE_FOR) {
        parse_for(parser, node);
    } else if (node->kind == NODE_LET) {
        Binding binding = parse_binding(parser);
        node->variable = binding.variable;
        node->expression = binding.value;
    } else if (node->kind != NODE_ELSE) {
        node->expression = parse_expression(parser);
    }
}

// A feature may be called "file" or "template", so the next token has a say too.
static bool at_block(const Parser *parser, NodeKind kind) {
    if (!block_keywords[kind] || !parser_at(parser, block_keywords[kind]))
        return false;
    if (kind == NODE_IF || kind == NODE_LET)
        return true;
    Token next = parser_peek(parser);
    return next.kind == TOKEN_NAME || (kind != NODE_TEMPLATE && token_is(next, "("));
}

static bool accept_opening(Parser *parser, Piece *piece) {
    piece->kind = PIECE_BRANCH;
    if (accept(parser, "else")) {
        piece->block = accept(parser, "if") ? NODE_IF : NODE_ELSE;
        return true;
    }
    piece->block = parser_at(parser, "elseif") ? NODE_IF : NODE_LET;
    if (accept(parser, "elseif") || accept(parser, "elselet"))
        return true;
    piece->kind = PIECE_HEAD;
    for (size_t kind = 0; kind < COUNT_OF(block_keywords); kind++)
        if (at_block(parser, (NodeKind)kind)) {
            piece->block = (NodeKind)kind;
            parser_advance(parser);
            return true;
        }
    return false;
}

static void suggest_keyword(Context *context, Token word) {
    static const char *const others[] = {"else",   "elseif", "elselet", "query",
                                         "module", "import", "comment"};
    Suggestion suggestion = {.wanted = word.text->text};
    for (size_t i = 0; i < COUNT_OF(block_keywords); i++)
        if (block_keywords[i])
            suggestion_offer(&suggestion, block_keywords[i]);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        suggestion_offer(&suggestion, others[i]);
    report_suggestion(context, &suggestion);
}

static void parse_tail(Parser *parser, Piece *piece) {
    for (size_t kind = 0; kind < COUNT_OF(block_keywords); kind++)
        if (block_keywords[kind] && accept(parser, block_keywords[kind])) {
            piece->kind = PIECE_TAIL;
            piece->block = (NodeKind)kind;
            close_head(parser);
            return;
        }
    piece->kind = PIECE_COMMENT;
    parser_fail(parser, "the kind of block that ends here");
    if (parser->token.kind == TOKEN_NAME)
        suggest_keyword(parser->context, parser->token);
}

static bool parse_declaration(Parser *parser, Module *module) {
    if (parser_peek(parser).kind != TOKEN_NAME)
        return false;
    if (accept(parser, "module"))
        parse_module(parser, module);
    else if (accept(parser, "import"))
        parse_import(parser, module);
    else if (accept(parser, "query"))
        parse_query(parser, module);
    else
        return false;
    // Acceleo takes these with or without the slash.
    if (!parser_at(parser, "]"))
        close_single(parser);
    return true;
}

static void parse_value(Parser *parser, Piece *piece) {
    Token first = parser->token;
    bool is_super = token_is(parser_peek(parser), "/") && accept(parser, "super");
    piece->kind = PIECE_VALUE;
    *piece->node = (Node){.kind = is_super ? NODE_SUPER : NODE_EXPRESSION};
    if (!is_super)
        piece->node->expression = parse_expression(parser);
    close_single(parser);
    if (!parser->failed)
        return;
    piece->kind = PIECE_COMMENT;
    report_hint(parser->context, "an expression is written [x/], and a plain bracket ['['/]");
    if (first.kind == TOKEN_NAME && first.text->length > 2)
        suggest_keyword(parser->context, first);
}

// "if" and "let" also start expressions, which shows only after their first part.
static bool was_expression(const Parser *parser, const Piece *piece) {
    if (parser->failed || piece->kind != PIECE_HEAD)
        return false;
    if (piece->block == NODE_IF)
        return parser_at(parser, "then");
    return piece->block == NODE_LET && (parser_at(parser, "in") || parser_at(parser, ","));
}

static void parse_inside(Parser *parser, Module *module, Piece *piece) {
    if (accept(parser, "/")) {
        parse_tail(parser, piece);
        return;
    }
    piece->kind = PIECE_DECLARATION;
    if (parse_declaration(parser, module))
        return;
    Parser start = *parser;
    piece->node = ARENA_NEW(parser->arena, Node);
    if (accept_opening(parser, piece)) {
        piece->node->kind = piece->block;
        parse_block_head(parser, module, piece);
        if (!was_expression(parser, piece)) {
            close_head(parser);
            return;
        }
    }
    *parser = start;
    parse_value(parser, piece);
}

static Piece read_comment(Context *context, Span place, size_t skipped, const char *closing) {
    const char *start = place.source->text + place.offset;
    const char *end = strstr(start + skipped, closing);
    if (!end)
        report_error(context, place, "this comment has no closing '%s'", closing);
    place.length = (uint32_t)(end ? (size_t)(end - start) + strlen(closing) : strlen(start));
    bool marks_main = memmem(start, place.length, "@main", strlen("@main")) != NULL;
    return (Piece){.kind = PIECE_COMMENT, .span = place, .marks_main = marks_main};
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

// After a mistake, the tag is taken to end at the next bracket on the line of the mistake.
static size_t recovery_offset(const Parser *parser, Span place) {
    const char *text = parser->source->text;
    size_t from = parser->previous.span.offset + parser->previous.span.length;
    from = from > place.offset ? from : place.offset + 1;
    size_t end = from + strcspn(text + from, "]\n");
    return text[end] == ']' ? end + 1 : end;
}

Piece tag_parse(Parser *parser, Module *module, Span place) {
    const char *text = place.source->text + place.offset;
    size_t word = strlen("[comment");
    if (starts_with(text, "[comment]"))
        return read_comment(parser->context, place, word, "[/comment]");
    if (starts_with(text, "[comment") && text[word] && strchr(" \t\n/@", text[word]))
        return read_comment(parser->context, place, word, "/]");
    if (starts_with(text, "[**"))
        return read_comment(parser->context, place, 2, "/]");

    Piece piece = {.span = place};
    parser_seek(parser, place);
    parser->failed = false;
    parser_advance(parser);
    parse_inside(parser, module, &piece);
    size_t end = parser->failed ? recovery_offset(parser, place) : parser->token.span.offset + 1;
    piece.span.length = (uint32_t)(end - place.offset);
    if (piece.node)
        piece.node->span = piece.span;
    return piece;
}
