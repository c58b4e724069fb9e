// Parses a rule file down to its transformations' members. parse_relation.c has the relations.
#include "ocl/parse.h"
#include "qvtr/parse.h"

static bool at_word_before_name(const Parser *parser, const char *word) {
    return parser_at(parser, word) && parser_peek(parser).kind == TOKEN_NAME;
}

bool parser_at_member(const Parser *parser) {
    static const char *const words[] = {"relation", "query", "key", "transformation"};
    Token next = parser_peek(parser);
    if (parser_at(parser, "top") || parser_at(parser, "abstract"))
        return token_is(next, "relation") || token_is(next, "abstract") || token_is(next, "top");
    if (next.kind != TOKEN_NAME)
        return false;
    // These words are common as names, but a name is never followed by a name and a bracket.
    Parser ahead = *parser;
    parser_advance(&ahead);
    Token third = parser_peek(&ahead);
    bool opens = token_is(third, "{") || token_is(third, "(") || token_is(third, "::") ||
                 token_is(third, "overrides");
    for (size_t i = 0; opens && i < COUNT_OF(words); i++)
        if (parser_at(parser, words[i]))
            return true;
    return false;
}

void parser_skip_statement(Parser *parser, const Parser *start) {
    uint32_t error_offset = parser->token.span.offset;
    *parser = *start;
    parser->failed = true;
    for (int depth = 0; parser->token.kind != TOKEN_END;) {
        bool is_past = parser->token.span.offset >= error_offset;
        if (is_past && parser_at_member(parser))
            return;
        if (depth == 0 && parser_at(parser, "}")) {
            parser->failed = parser->token.span.offset == start->token.span.offset;
            return;
        }
        depth += parser_at(parser, "{") - parser_at(parser, "}");
        if (token_is(parser_advance(parser), ";") && depth == 0 && is_past) {
            parser->failed = false;
            return;
        }
    }
}

// names = name ("," name)* | "{" (name ("," name)*)? "}"; the first form only if `may_list`
static bool parse_names(Parser *parser, const char *what, bool may_list, NameList *names) {
    bool is_braced = parser_accept(parser, "{");
    if (is_braced && parser_accept(parser, "}"))
        return true;
    do {
        QualifiedName name = {0};
        if (!ocl_parse_qualified_name(parser, what, &name))
            return false;
        ARRAY_PUSH(parser->arena, *names, name);
    } while ((is_braced || may_list) && parser_accept(parser, ","));
    return !is_braced || parser_expect(parser, "}");
}

// typed_model = name ":" names (("dependsOn" | "iterates") names)*
static bool parse_typed_model(Parser *parser, Transformation *transformation) {
    TypedModel model = {.span = parser->token.span};
    model.name = parser_expect_name(parser, "the name of a model");
    if (!model.name || !parser_expect(parser, ":") ||
        !parse_names(parser, "the name of a metamodel", false, &model.metamodels))
        return false;
    while (parser_at(parser, "dependsOn") || parser_at(parser, "iterates")) {
        NameList others = {0};
        transformation->multi_step = parser_advance(parser).span;
        if (!parse_names(parser, "the name of a model", false, &others))
            return false;
    }
    ARRAY_PUSH(parser->arena, transformation->models, model);
    return true;
}

// key = "key" type "{" property ("," property)* "}" ";"
static bool parse_key(Parser *parser, Transformation *transformation) {
    Key *key = ARENA_NEW(parser->arena, Key);
    Span start = parser_advance(parser).span;
    if (!(key->class_name = ocl_parse_type(parser)) || !parser_expect(parser, "{"))
        return false;
    do {
        PropertyName name = {0};
        if (!parse_property_name(parser, &name))
            return false;
        ARRAY_PUSH(parser->arena, key->names, name);
    } while (parser_accept(parser, ","));
    if (!parser_expect(parser, "}"))
        return false;
    key->span = parser_span_from(parser, start);
    ARRAY_PUSH(parser->arena, transformation->keys, key);
    return true;
}

// parameters = "(" (variable (("," | ";") variable)*)? ")"
static bool parse_parameters(Parser *parser, Function *function) {
    if (!parser_expect(parser, "("))
        return false;
    if (parser_accept(parser, ")"))
        return true;
    do {
        Variable *parameter = ocl_parse_variable(parser);
        if (!parameter || (!parameter->declared && !parser_fail(parser, "':' and a type")))
            return false;
        ARRAY_PUSH(parser->arena, function->parameters, parameter);
    } while (parser_accept(parser, ",") || parser_accept(parser, ";"));
    return parser_expect(parser, ")");
}

// query_body = "{" expression ";"? "}" | ("implementedby" (string | name))? ";"
static bool parse_query_body(Parser *parser, Function *function) {
    if (parser_accept(parser, "implementedby"))
        parser_advance(parser);
    if (parser_accept(parser, ";"))
        return true;
    if (!parser_expect(parser, "{") || !(function->body = ocl_parse_expression(parser)))
        return false;
    parser_accept(parser, ";");
    return parser_expect(parser, "}");
}

// query = "query" name parameters ":" type query_body
// attribute = ("attribute" | "property") name ":" type ("=" expression)? ";"
static bool parse_query(Parser *parser, Transformation *transformation) {
    Query query = {.function = ARENA_NEW(parser->arena, Function)};
    query.is_attribute = !token_is(parser_advance(parser), "query");
    QualifiedName name = {0};
    if (!ocl_parse_qualified_name(parser, "the name of a query", &name))
        return false;
    query.function->name = name.names.items[name.names.count - 1];
    query.function->span = name.span;
    if ((!query.is_attribute && !parse_parameters(parser, query.function)) ||
        !parser_expect(parser, ":") || !(query.result = ocl_parse_type(parser)))
        return false;
    if (!query.is_attribute)
        parse_query_body(parser, query.function);
    else if (parser_accept(parser, "="))
        query.function->body = ocl_parse_expression(parser);
    ARRAY_PUSH(parser->arena, transformation->queries, query);
    return !parser->failed;
}

// target = "target" name "{" ... "}"
static bool parse_target(Parser *parser, Transformation *transformation) {
    transformation->multi_step = parser_advance(parser).span;
    parser_advance(parser);
    if (!parser_expect(parser, "{"))
        return false;
    for (int depth = 1; depth > 0; parser_advance(parser)) {
        if (parser->token.kind == TOKEN_END)
            return parser_fail(parser, "'}'");
        depth += parser_at(parser, "{") - parser_at(parser, "}");
    }
    return true;
}

static bool parse_member(Parser *parser, Transformation *transformation) {
    if (parser_accept(parser, ";"))
        return true;
    if (parser_at(parser, "key"))
        return parse_key(parser, transformation);
    if (!parser_accept(parser, "transient") && token_is(parser_peek(parser), "relation"))
        parser_accept(parser, "default"); // early QVTd's mark for one that others override
    if (parser_at(parser, "query") || at_word_before_name(parser, "attribute") ||
        at_word_before_name(parser, "property"))
        return parse_query(parser, transformation);
    if (at_word_before_name(parser, "target"))
        return parse_target(parser, transformation);
    if (!parser_at(parser, "top") && !parser_at(parser, "abstract") &&
        !parser_at(parser, "relation"))
        return parser_fail(parser, "a relation, a query, a key or '}'");
    Relation *relation = parse_relation(parser);
    if (relation) {
        relation->transformation = transformation;
        ARRAY_PUSH(parser->arena, transformation->relations, relation);
    }
    return relation != NULL;
}

static void skip_to_member(Parser *parser, uint32_t failed_offset) {
    while (parser->token.kind != TOKEN_END &&
           (parser->token.span.offset <= failed_offset || !parser_at_member(parser)))
        parser_advance(parser);
    parser->failed = parser->token.kind == TOKEN_END;
}

// header = "transformation" name "(" typed_model (("," | ";") typed_model)* ")" ("extends" names)?
static bool parse_header(Parser *parser, Transformation *transformation) {
    QualifiedName name = {0};
    parser_advance(parser);
    if (!ocl_parse_qualified_name(parser, "the name of the transformation", &name) ||
        !parser_expect(parser, "("))
        return false;
    transformation->name = name.names.items[name.names.count - 1];
    transformation->span = name.span;
    do {
        if (!parse_typed_model(parser, transformation))
            return false;
    } while (parser_accept(parser, ",") || parser_accept(parser, ";"));
    return parser_expect(parser, ")") &&
           (!parser_accept(parser, "extends") ||
            parse_names(parser, "the name of a transformation", true, &transformation->extended));
}

// transformation = header "{" member* "}"
static bool parse_transformation(Parser *parser, RuleFile *file) {
    Transformation *transformation = ARENA_NEW(parser->arena, Transformation);
    uint32_t offset = parser->token.span.offset;
    if (!parse_header(parser, transformation) || !parser_expect(parser, "{"))
        skip_to_member(parser, offset);
    while (!parser->failed && !parser_accept(parser, "}")) {
        offset = parser->token.span.offset;
        if (!parse_member(parser, transformation))
            skip_to_member(parser, offset);
    }
    ARRAY_PUSH(parser->arena, file->transformations, transformation);
    return !parser->failed;
}

// import = "import" (name ":")? (string | name) (("::" | ".") (name | "*"))* ";"
static bool parse_import(Parser *parser, RuleFile *file) {
    Import import = {0};
    parser_advance(parser);
    if (parser->token.kind == TOKEN_NAME && token_is(parser_peek(parser), ":")) {
        import.alias = parser_advance(parser).text;
        parser_advance(parser);
    }
    Span start = parser->token.span;
    if (parser->token.kind == TOKEN_STRING)
        import.location = parser_advance(parser).text;
    for (bool is_first = !import.location;
         is_first || parser_accept(parser, "::") || parser_accept(parser, "."); is_first = false) {
        if (!is_first && parser_accept(parser, "*"))
            break;
        const Symbol *name = parser_expect_name(parser, "a quoted file, or a name");
        if (!name)
            return false;
        ARRAY_PUSH(parser->arena, import.path, name);
    }
    import.span = parser_span_from(parser, start);
    ARRAY_PUSH(parser->arena, file->imports, import);
    return parser_expect(parser, ";");
}

static bool parse_unit(Parser *parser, RuleFile *file);

// package = "package" name (":" name)? ("=" string)? ("{" unit* "}" | ";")
static bool parse_package(Parser *parser, RuleFile *file) {
    QualifiedName name = {0};
    parser_advance(parser);
    if (!parser_has_room(parser) || !ocl_parse_qualified_name(parser, "a package's name", &name))
        return false;
    while (parser_accept(parser, ":") || parser_accept(parser, "="))
        parser_advance(parser);
    if (parser_accept(parser, ";"))
        return true;
    if (!parser_expect(parser, "{"))
        return false;
    while (!parser_accept(parser, "}"))
        if (!parse_unit(parser, file))
            return false;
    return true;
}

// unit = import | package | transformation
static bool parse_unit(Parser *parser, RuleFile *file) {
    if (parser_at(parser, "import"))
        return parse_import(parser, file);
    if (parser_at(parser, "package"))
        return parse_package(parser, file);
    if (parser_at(parser, "transformation"))
        return parse_transformation(parser, file);
    return parser_accept(parser, ";") || parser_fail(parser, "'transformation' or 'import'");
}

RuleFile *rule_file_parse(Context *context, const Source *source) {
    size_t errors = context->error_count;
    Parser parser;
    parser_start(&parser, context, &context->arena, source);
    RuleFile *file = ARENA_NEW(&context->arena, RuleFile);
    file->source = source;
    // After a recovery the braces may be out of step, and what follows is not worth a message.
    while (parser.token.kind != TOKEN_END && context->error_count == errors)
        parse_unit(&parser, file);
    if (context->error_count == errors && file->transformations.count == 0)
        parser_fail(&parser, "'transformation'");
    return context->error_count == errors ? file : NULL;
}
