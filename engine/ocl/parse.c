// The parsing of expressions, by precedence climbing.
#include "ocl/parse.h"

#include "base/number.h"

static Expression *parse_unary(Parser *parser);

static Expression *new_expression(Parser *parser, ExpressionKind kind, Span span) {
    Expression *expression = ARENA_NEW(parser->arena, Expression);
    expression->kind = kind;
    expression->span = span;
    return expression;
}

static Expression *finish(Parser *parser, Expression *expression) {
    expression->span = parser_span_from(parser, expression->span);
    return expression;
}

static void name_after(Parser *parser, Expression *expression, Token token) {
    ARRAY_PUSH(parser->arena, expression->name.names, token.text);
    expression->name.span = token.span;
}

static bool add_argument(Parser *parser, Expression *expression, Expression *argument) {
    if (argument)
        ARRAY_PUSH(parser->arena, expression->arguments, argument);
    return argument != NULL;
}

static bool parse_argument(Parser *parser, Expression *expression) {
    return add_argument(parser, expression, ocl_parse_expression(parser));
}

static bool parse_declaration(Parser *parser, Expression *expression) {
    Variable *variable = ocl_parse_variable(parser);
    if (variable)
        ARRAY_PUSH(parser->arena, expression->variables, variable);
    return variable != NULL;
}

// definition = variable "=" expression
static bool parse_definition(Parser *parser, Expression *expression) {
    return parse_declaration(parser, expression) && parser_expect(parser, "=") &&
           parse_argument(parser, expression);
}

// The literal ends with the next token.
static Expression *take_literal(Parser *parser, Span start, Value value) {
    Expression *literal = new_expression(parser, EXPRESSION_LITERAL, start);
    literal->value = value;
    parser_advance(parser);
    return finish(parser, literal);
}

static Expression *parse_number(Parser *parser) {
    Token token = parser->token;
    const Symbol *text = token.text;
    Value value = {.kind = token.kind == TOKEN_INTEGER ? VALUE_INTEGER : VALUE_REAL};
    if (token.kind == TOKEN_INTEGER ? number_parse_integer(text->text, text->length, &value.integer)
                                    : number_parse_real(text->text, text->length, &value.real))
        return take_literal(parser, token.span, value);
    if (!parser->failed) {
        report_error(parser->context, token.span, "this number is too large");
        report_hint(parser->context, "%s",
                    token.kind == TOKEN_INTEGER
                        ? "integers have 64 bits; add .0 to make it a Real"
                        : "reals end near 1.8e308; beyond them there is only Infinity");
    }
    parser->failed = true;
    return NULL;
}

// Strings that follow each other are one (OCL 2.4, 7.4).
static Expression *parse_string(Parser *parser) {
    Expression *literal = new_expression(parser, EXPRESSION_LITERAL, parser->token.span);
    Buffer text = {0};
    while (parser->token.kind == TOKEN_STRING) {
        const Symbol *piece = parser_advance(parser).text;
        buffer_append(&text, piece->text, piece->length);
    }
    literal->value = value_string(symbol_intern(parser->context, buffer_text(&text), text.length));
    buffer_free(&text);
    return finish(parser, literal);
}

// if = "if" expression "then" expression ("elseif" expression "then" expression)*
//      "else" expression "endif"
static Expression *parse_if(Parser *parser) {
    Expression *choice = new_expression(parser, EXPRESSION_IF, parser_advance(parser).span);
    if (!parse_argument(parser, choice) || !parser_expect(parser, "then") ||
        !parse_argument(parser, choice))
        return NULL;
    if (parser_at(parser, "elseif"))
        return add_argument(parser, choice, parse_if(parser)) ? finish(parser, choice) : NULL;
    bool was_sound = !parser->failed;
    if (!parser_expect(parser, "else")) {
        if (was_sound && parser_at(parser, "endif"))
            report_hint(parser->context, "every 'if' needs an 'else', as it must have a value");
        return NULL;
    }
    if (!parse_argument(parser, choice))
        return NULL;
    if (parser_expect(parser, "endif"))
        return finish(parser, choice);
    if (was_sound)
        report_note(parser->context, choice->span, "this 'if' is still open");
    return NULL;
}

// let = "let" definition ("," definition)* "in" expression
static Expression *parse_let(Parser *parser) {
    Expression *let = new_expression(parser, EXPRESSION_LET, parser_advance(parser).span);
    if (!parse_definition(parser, let))
        return NULL;
    bool is_sound = parser_at(parser, ",")
                        ? add_argument(parser, let, parse_let(parser))
                        : parser_expect(parser, "in") && parse_argument(parser, let);
    return is_sound ? finish(parser, let) : NULL;
}

// item = expression (".." expression)?
static Expression *parse_item(Parser *parser) {
    Expression *first = ocl_parse_expression(parser);
    if (!first || !parser_accept(parser, ".."))
        return first;
    Expression *range = new_expression(parser, EXPRESSION_RANGE, first->span);
    add_argument(parser, range, first);
    return parse_argument(parser, range) ? finish(parser, range) : NULL;
}

static bool parse_end_of_list(Parser *parser, const char *closer) {
    return parser_accept(parser, closer) ||
           parser_fail(parser, arena_format(parser->arena, "',' or '%s'", closer));
}

// compound = type | type "{" (item ("," item)*)? "}" | "Tuple" "{" definition ("," definition)* "}"
static Expression *parse_compound(Parser *parser) {
    Token first = parser->token;
    Expression *compound = new_expression(parser, EXPRESSION_NAME, first.span);
    name_after(parser, compound, first);
    if (token_is(parser_peek(parser), "{"))
        parser_advance(parser);
    else if (!(compound->written_type = ocl_parse_type(parser)))
        return NULL;
    if (!parser_accept(parser, "{"))
        return finish(parser, compound);
    bool is_tuple = token_is_tuple(first);
    compound->kind = is_tuple ? EXPRESSION_TUPLE : EXPRESSION_COLLECTION;
    if (is_tuple || !parser_at(parser, "}")) {
        do {
            if (is_tuple ? !parse_definition(parser, compound)
                         : !add_argument(parser, compound, parse_item(parser)))
                return NULL;
        } while (parser_accept(parser, ","));
    }
    return parse_end_of_list(parser, "}") ? finish(parser, compound) : NULL;
}

static bool at_iterator_variables(const Parser *parser, const Expression *call) {
    Parser ahead = *parser;
    do {
        if (parser_advance(&ahead).kind != TOKEN_NAME)
            return false;
    } while (parser_accept(&ahead, ","));
    if (expression_is_operation(call, "iterate") && call->is_arrow &&
        (parser_at(&ahead, "=") || parser_at(&ahead, ";")))
        return true;
    return parser_at(&ahead, "|") || parser_at(&ahead, ":");
}

// iterator variables = (variable ("," variable)* (";" definition)? | definition) "|"
static bool parse_iterator_variables(Parser *parser, Expression *call) {
    do {
        if (!parse_declaration(parser, call))
            return false;
    } while (parser_accept(parser, ","));
    if (parser_accept(parser, ";")) {
        call->has_accumulator = true;
        if (!parse_definition(parser, call))
            return false;
    } else if (call->variables.count == 1 && parser_accept(parser, "=")) {
        call->has_accumulator = true;
        if (!parse_argument(parser, call))
            return false;
    }
    return parser_expect(parser, "|");
}

// A type as an argument may have a multiplicity: oclAsType(State[1]).
static bool parse_call_argument(Parser *parser, Expression *call) {
    Parser start = *parser;
    Expression *argument = ocl_parse_expression(parser);
    if (argument && argument->kind == EXPRESSION_NAME && !argument->source &&
        parser_at(parser, "[") && start.token.kind == TOKEN_NAME) {
        TypeSyntax *type = ocl_parse_type(&start);
        *parser = start;
        if (type && type->element)
            argument->written_type = type;
    }
    return add_argument(parser, call, argument);
}

// arguments = "(" iterator variables? (expression ("," expression)*)? ")"
static bool parse_arguments(Parser *parser, Expression *call) {
    call->kind = EXPRESSION_CALL;
    if (parser_accept(parser, ")"))
        return true;
    if (call->source && at_iterator_variables(parser, call) &&
        !parse_iterator_variables(parser, call))
        return false;
    do {
        if (!parse_call_argument(parser, call))
            return false;
    } while (parser_accept(parser, ","));
    return parse_end_of_list(parser, ")");
}

// member = qualified name ("@" "pre")? arguments?
static Expression *parse_member(Parser *parser, Expression *member, const char *what) {
    if (!ocl_parse_qualified_name(parser, what, &member->name))
        return NULL;
    Span mark = parser->token.span;
    bool is_pre = parser_accept(parser, "@");
    if (is_pre && !parser_expect(parser, "pre"))
        return NULL;
    mark = parser_span_from(parser, mark);
    if (parser_accept(parser, "(") && !parse_arguments(parser, member))
        return NULL;
    finish(parser, member);
    if (!is_pre)
        return member;
    Expression *earlier = new_expression(parser, EXPRESSION_CALL, member->span);
    name_after(parser, earlier, (Token){.text = symbol_of(parser->context, "@pre"), .span = mark});
    earlier->source = member;
    return earlier;
}

static bool at_reserved_word(const Parser *parser) {
    static const char *const words[] = {"and",  "or",     "xor",   "implies", "then",
                                        "else", "elseif", "endif", "in"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (parser_at(parser, words[i]))
            return true;
    return false;
}

static Expression *parse_word(Parser *parser) {
    Token word = parser->token;
    if (token_is(word, "true") || token_is(word, "false"))
        return take_literal(parser, word.span, value_boolean(token_is(word, "true")));
    if (token_is(word, "null"))
        return take_literal(parser, word.span, value_null());
    if (token_is(word, "invalid")) {
        Invalid *invalid = ARENA_NEW(parser->arena, Invalid);
        *invalid = (Invalid){.span = word.span, .reason = "the expression says 'invalid'"};
        return take_literal(parser, word.span, value_invalid(invalid));
    }
    if (token_is(word, "if"))
        return parse_if(parser);
    if (token_is(word, "let"))
        return parse_let(parser);
    if ((token_is_collection(word) || token_is_tuple(word)) &&
        (token_is(parser_peek(parser), "{") || token_is(parser_peek(parser), "(")))
        return parse_compound(parser);
    return parse_member(parser, new_expression(parser, EXPRESSION_NAME, word.span), "a name");
}

// primary = literal | if | let | compound | member | "#" name | "(" expression ")"
static Expression *parse_primary(Parser *parser) {
    Token token = parser->token;
    if (token.kind == TOKEN_INTEGER || token.kind == TOKEN_REAL)
        return parse_number(parser);
    if (token.kind == TOKEN_STRING)
        return parse_string(parser);
    if (token.kind == TOKEN_NAME && !at_reserved_word(parser))
        return parse_word(parser);
    if (token_is(token, "*")) {
        Expression *unlimited = take_literal(parser, token.span, value_integer(UNBOUNDED));
        unlimited->type = type_unlimited();
        return unlimited;
    }
    if (parser_accept(parser, "#")) {
        Expression *literal = new_expression(parser, EXPRESSION_NAME, token.span);
        literal->is_hashed = true;
        bool is_sound = ocl_parse_qualified_name(parser, "a literal's name", &literal->name);
        return is_sound ? finish(parser, literal) : NULL;
    }
    if (!parser_accept(parser, "(")) {
        parser_fail(parser, "an expression");
        return NULL;
    }
    Expression *inner = ocl_parse_expression(parser);
    if (!inner || !parser_expect(parser, ")"))
        return NULL;
    inner->span = parser_span_from(parser, token.span);
    return inner;
}

// postfix = primary (("." | "?." | "->" | "?->") member)*
static Expression *parse_postfix(Parser *parser) {
    Expression *source = parse_primary(parser);
    while (source) {
        bool is_arrow = parser_at(parser, "->") || parser_at(parser, "?->");
        if (!is_arrow && !parser_at(parser, ".") && !parser_at(parser, "?."))
            break;
        Expression *member = new_expression(parser, EXPRESSION_NAME, source->span);
        member->source = source;
        member->is_arrow = is_arrow;
        member->is_safe = parser_advance(parser).text->text[0] == '?';
        source =
            parse_member(parser, member, is_arrow ? "an operation's name" : "a feature's name");
    }
    return source;
}

// unary = ("-" | "not") unary | postfix
static Expression *parse_unary(Parser *parser) {
    if (!parser_has_room(parser))
        return NULL;
    if (!parser_at(parser, "-") && !parser_at(parser, "not"))
        return parse_postfix(parser);
    Token sign = parser_advance(parser);
    // The least integer has no positive twin to negate.
    if (token_is(sign, "-") && parser->token.kind == TOKEN_INTEGER &&
        symbol_is(parser->token.text, "9223372036854775808"))
        return take_literal(parser, sign.span, value_integer(INT64_MIN));
    Expression *call = new_expression(parser, EXPRESSION_CALL, sign.span);
    name_after(parser, call, sign);
    call->is_operator = true;
    call->source = parse_unary(parser);
    return call->source ? finish(parser, call) : NULL;
}

// OCL 2.4, 7.5.7. Zero if the next token is no binary operator.
static int precedence_ahead(const Parser *parser) {
    static const struct {
        const char *text;
        int precedence;
    } operators[] = {
        {"implies", 1}, {"xor", 2}, {"or", 3},  {"and", 4}, {"=", 5}, {"<>", 5},
        {"<", 6},       {">", 6},   {"<=", 6},  {">=", 6},  {"+", 7}, {"-", 7},
        {"*", 8},       {"/", 8},   {"div", 8}, {"mod", 8},
    };
    if (parser_at(parser, "/") && parser->source->text[parser->token.span.offset + 1] == ']')
        return 0;
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (parser_at(parser, operators[i].text))
            return operators[i].precedence;
    return 0;
}

// binary = unary (operator unary)*, each operator grouping to the left
static Expression *parse_binary(Parser *parser, int weakest) {
    Expression *left = parse_unary(parser);
    for (int precedence = 0; left && (precedence = precedence_ahead(parser)) >= weakest;) {
        Expression *call = new_expression(parser, EXPRESSION_CALL, left->span);
        name_after(parser, call, parser_advance(parser));
        call->is_operator = true;
        call->source = left;
        if (!add_argument(parser, call, parse_binary(parser, precedence + 1)))
            return NULL;
        left = finish(parser, call);
    }
    return left;
}

Expression *ocl_parse_expression(Parser *parser) {
    return parse_binary(parser, 1);
}

Expression *ocl_parse_whole(Context *context, Arena *arena, const Source *source) {
    Parser parser;
    parser_start(&parser, context, arena, source);
    Expression *expression = ocl_parse_expression(&parser);
    if (expression && parser.token.kind != TOKEN_END)
        parser_fail(&parser, "an operator or the end of the expression");
    return parser.failed ? NULL : expression;
}

bool expression_is_operation(const Expression *expression, const char *name) {
    return (expression->kind == EXPRESSION_CALL || expression->kind == EXPRESSION_OPERATION) &&
           expression->name.names.count == 1 && symbol_is(expression->name.names.items[0], name);
}
