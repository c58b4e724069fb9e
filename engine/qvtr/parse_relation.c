// Parses a relation: its variables, domains, templates and conditions.
#include "ocl/parse.h"
#include "qvtr/parse.h"

enum { DEEPEST_TEMPLATE = 500 };

static Template *parse_template(Parser *parser);

// property = name | "opposite" "(" class "::" name ")"
bool parse_property_name(Parser *parser, PropertyName *property) {
    property->is_opposite = parser_at(parser, "opposite") && token_is(parser_peek(parser), "(");
    if (property->is_opposite) {
        parser_advance(parser);
        parser_advance(parser);
    }
    return ocl_parse_qualified_name(parser, "the name of a property", &property->name) &&
           (!property->is_opposite || parser_expect(parser, ")"));
}

static bool at_template(const Parser *parser) {
    return parser_at(parser, ":") ||
           (parser->token.kind == TOKEN_NAME && token_is(parser_peek(parser), ":"));
}

// item = property "=" (template | expression); member = template | expression | "_"
static bool parse_item(Parser *parser, Template *template) {
    TemplateItem item = {0};
    Span start = parser->token.span;
    bool is_member = template->type->element != NULL;
    if (!is_member && (!parse_property_name(parser, &item.property) || !parser_expect(parser, "=")))
        return false;
    if (at_template(parser))
        item.template = parse_template(parser);
    else if (!is_member || !parser_accept(parser, "_"))
        item.value = ocl_parse_expression(parser);
    if (parser->failed)
        return false;
    item.span =
        item.template ? span_join(start, item.template->head) : parser_span_from(parser, start);
    ARRAY_PUSH(parser->arena, template->items, item);
    return true;
}

// items = "{" (item ("," item)*)? ("++" (name | "_"))? "}"
static bool parse_items(Parser *parser, Template *template) {
    while (!parser_at(parser, "}") && !parser_at(parser, "++")) {
        if (parser_accept(parser, ",")) // medini lets spare commas pass
            continue;
        if (!parse_item(parser, template))
            return false;
        if (!parser_accept(parser, ","))
            break;
    }
    template->has_rest = template->type->element &&parser_accept(parser, "++");
    if (template->has_rest && !parser_accept(parser, "_") &&
        !(template->rest = ocl_parse_expression(parser)))
        return false;
    return parser_accept(parser, "}") || parser_fail(parser, "',' or '}'");
}

static bool parse_nested_items(Parser *parser, Template *template) {
    if (parser->depth == DEEPEST_TEMPLATE) {
        parser->failed = true;
        return report_error(parser->context, template->head,
                            "templates are nested more than %d deep", DEEPEST_TEMPLATE);
    }
    parser->depth++;
    bool is_parsed = parse_items(parser, template);
    parser->depth--;
    return is_parsed;
}

// template = name? ":" type (items ("{" expression "}")?)?
static Template *parse_template(Parser *parser) {
    Template *template = ARENA_NEW(parser->arena, Template);
    Span start = parser->token.span;
    if (!parser_has_room(parser))
        return NULL;
    if (!parser_accept(parser, "_") && parser->token.kind == TOKEN_NAME)
        template->name = parser_advance(parser).text;
    if (!parser_expect(parser, ":") || !(template->type = ocl_parse_type(parser)))
        return NULL;
    template->head = parser_span_from(parser, start);
    if (!parser_accept(parser, "{"))
        return template;
    if (!parse_nested_items(parser, template))
        return NULL;
    if (!parser_accept(parser, "{") || parser_accept(parser, "}"))
        return template;
    if (!(template->guard = ocl_parse_expression(parser)))
        return NULL;
    parser_accept(parser, ";");
    return parser_expect(parser, "}") ? template : NULL;
}

static Variable *parse_variable_name(Parser *parser, const char *what) {
    Variable *variable = ARENA_NEW(parser->arena, Variable);
    variable->span = parser->token.span;
    variable->name = parser_expect_name(parser, what);
    return variable->name ? variable : NULL;
}

// defaults = "default_values" "{" (name "=" expression ";")* "}"
static bool parse_defaults(Parser *parser, Domain *domain) {
    if (!parser_expect(parser, "{"))
        return false;
    while (!parser_accept(parser, "}")) {
        Initializer entry = {parse_variable_name(parser, "a variable or '}'"), NULL};
        if (!entry.variable || !parser_expect(parser, "=") ||
            !(entry.value = ocl_parse_expression(parser)))
            return false;
        ARRAY_PUSH(parser->arena, domain->defaults, entry);
        if (!parser_at(parser, "}") && !parser_expect(parser, ";"))
            return false;
    }
    return true;
}

static bool at_domain(const Parser *parser) {
    Token next = parser_peek(parser);
    bool is_marked = parser_at(parser, "checkonly") || parser_at(parser, "enforce") ||
                     parser_at(parser, "primitive");
    return token_is(next, "domain") || (is_marked && next.kind == TOKEN_NAME) ||
           (parser_at(parser, "domain") && next.kind == TOKEN_NAME);
}

static bool parse_domain_kind(Parser *parser, Domain *domain) {
    domain->is_unmarked = parser_at(parser, "domain");
    domain->replaces = parser_accept(parser, "replace");
    if (parser_accept(parser, "enforce") || domain->replaces)
        domain->kind = DOMAIN_ENFORCE;
    else if (parser_accept(parser, "primitive"))
        domain->kind = DOMAIN_PRIMITIVE;
    else if (!parser_accept(parser, "checkonly") && !parser_at(parser, "domain"))
        return parser_fail(parser, "'checkonly', 'enforce' or 'primitive' before 'domain'");
    return parser_expect(parser, "domain");
}

// domain = ("checkonly" | "enforce" | "replace")? "domain" name (template ("," template)*)?
//          ("implementedby" expression)? defaults? ";"
//        | "primitive" "domain" template ("," template)* ";"
static bool parse_domain(Parser *parser, Relation *relation) {
    Domain *domain = ARENA_NEW(parser->arena, Domain);
    if (!parse_domain_kind(parser, domain))
        return false;
    if (domain->kind != DOMAIN_PRIMITIVE) {
        domain->model_name = parser->token;
        if (at_template(parser))
            return parser_fail(parser, "the name of a model, and then the variable");
        if (!parser_expect_name(parser, "the name of a model"))
            return false;
    }
    while (!parser_at(parser, ";")) {
        Template *root = parse_template(parser);
        if (!root)
            return false;
        ARRAY_PUSH(parser->arena, domain->roots, root);
        if (!parser_accept(parser, ","))
            break;
    }
    if (parser_accept(parser, "implementedby")) {
        domain->black_box = parser->previous.span;
        ocl_parse_expression(parser);
    }
    if (parser->failed ||
        (parser_accept(parser, "default_values") && !parse_defaults(parser, domain)))
        return false;
    ARRAY_PUSH(parser->arena, relation->domains, domain);
    return parser_expect(parser, ";");
}

// declaration = name ("," name)* (":" type)? ("=" expression)? ";"
static bool parse_declaration(Parser *parser, Relation *relation) {
    size_t first = relation->declarations.count;
    do {
        Initializer entry = {
            parse_variable_name(parser, "a variable, a domain, 'when', 'where' or '}'"), NULL};
        if (!entry.variable)
            return false;
        ARRAY_PUSH(parser->arena, relation->declarations, entry);
    } while (parser_accept(parser, ","));
    TypeSyntax *type = parser_accept(parser, ":") ? ocl_parse_type(parser) : NULL;
    if (!type && !parser_at(parser, "=") && !parser_at(parser, ";"))
        return parser_fail(parser, "':' and a type");
    Parser before_value = *parser;
    // Each variable gets a tree of its own, since checking changes trees in place.
    for (size_t i = first; i < relation->declarations.count && !parser->failed; i++) {
        *parser = before_value;
        relation->declarations.items[i].variable->declared = type;
        if (parser_accept(parser, "="))
            relation->declarations.items[i].value = ocl_parse_expression(parser);
    }
    return !parser->failed && parser_expect(parser, ";");
}

// conditions = ("when" | "where") "{" (expression ";")* "}"
static void parse_conditions(Parser *parser, ExpressionList *conditions) {
    parser_advance(parser);
    parser_advance(parser);
    while (!parser->failed && !parser_accept(parser, "}")) {
        if (parser_accept(parser, ";"))
            continue;
        Parser start = *parser;
        Expression *condition = ocl_parse_expression(parser);
        if (condition && (parser_at(parser, "}") || parser_expect(parser, ";")))
            ARRAY_PUSH(parser->arena, *conditions, condition);
        else
            parser_skip_statement(parser, &start);
    }
}

static void parse_statement(Parser *parser, Relation *relation) {
    Parser start = *parser;
    bool opens_block = token_is(parser_peek(parser), "{");
    if (opens_block && parser_at(parser, "when"))
        parse_conditions(parser, &relation->when);
    else if (opens_block && parser_at(parser, "where"))
        parse_conditions(parser, &relation->where);
    else if (parser_at_member(parser))
        parser_fail(parser, "'}' to end the relation before");
    else if (!parser_accept(parser, ";") &&
             !(at_domain(parser) ? parse_domain : parse_declaration)(parser, relation))
        parser_skip_statement(parser, &start);
}

// relation = "top"? "abstract"? "relation" name ("overrides" name)?
//            "{" (declaration | domain | conditions)* "}"
Relation *parse_relation(Parser *parser) {
    Relation *relation = ARENA_NEW(parser->arena, Relation);
    relation->is_abstract = parser_accept(parser, "abstract");
    relation->is_top = parser_accept(parser, "top");
    relation->is_abstract |= parser_accept(parser, "abstract");
    if (!parser_expect(parser, "relation"))
        return NULL;
    relation->span = parser->token.span;
    if (!(relation->name = parser_expect_name(parser, "the name of the relation")))
        return NULL;
    if (parser_accept(parser, "overrides")) {
        QualifiedName name = {0};
        if (!ocl_parse_qualified_name(parser, "the name of a relation", &name))
            return NULL;
        relation->overridden_name = parser->previous;
    }
    parser_expect(parser, "{");
    while (!parser->failed && !parser_accept(parser, "}"))
        parse_statement(parser, relation);
    return parser->failed ? NULL : relation;
}
