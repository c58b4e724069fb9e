// Whole texts of a DEVS model: an expression, an effect or a type.
#include "sim/typing.h"

// False if the feature has no text.
static bool start_text(Typer *typer, Vocabulary *vocabulary, const TextPlace *place) {
    const Symbol *text = object_get_named(place->element, place->feature).string;
    if (!text)
        return false;
    Context *context = vocabulary->types->context;
    *typer = (Typer){
        .context = context,
        .vocabulary = vocabulary,
        .place = place,
        .scratch = vocabulary->scratch,
        .mark = arena_mark(vocabulary->scratch),
    };
    const Source *source = source_from_text(context, place->feature, text->text, text->length,
                                            object_span(place->element));
    parser_start(&typer->parser, context, typer->scratch, source);
    return true;
}

// False if text is left over.
static bool end_text(Typer *typer, const char *expected) {
    if (typer->local_count > typer->vocabulary->local_count)
        typer->vocabulary->local_count = typer->local_count;
    arena_release(typer->scratch, typer->mark);
    if (typer->parser.token.kind == TOKEN_END || !expected)
        return !typer->parser.failed;
    return parser_fail(&typer->parser, expected);
}

static bool check_draw(Typer *typer, const Term *draw, bool is_repeated, size_t *draws) {
    if (!typer->place->may_draw)
        return report_error(typer->context, *draw->span,
                            "output functions and invariants cannot draw random numbers");
    if (is_repeated || ++*draws > 1) {
        report_error(typer->context, *draw->span,
                     "an expression may hold one random draw only, and none in an iterator");
        report_hint(typer->context, "draw in a statement of its own: let x = uniform(0, 1); ...");
        return false;
    }
    return true;
}

// The rules that need the finished tree. It is no deeper than what typing has recursed through.
static bool check_tree(Typer *typer, const Term *term, bool is_repeated, size_t *draws) {
    if (term->kind >= TERM_UNIFORM && term->kind <= TERM_NORMAL &&
        !check_draw(typer, term, is_repeated, draws))
        return false;
    for (size_t i = 0; i < term->count; i++)
        if (!check_tree(typer, term->arguments[i], is_repeated || (i && term_is_iterator(term)),
                        draws))
            return false;
    if (!term->type->is_vague)
        return true;
    report_error(typer->context, *term->span, "nothing tells what this empty sequence would hold");
    report_hint(typer->context, "declare its type, such as Sequence(Integer)");
    return false;
}

static Term *checked(Typer *typer, Term *term) {
    size_t draws = 0;
    return term && check_tree(typer, term, false, &draws) ? term : NULL;
}

const Term *term_compile(Vocabulary *vocabulary, const TextPlace *place) {
    Typer typer;
    if (!start_text(&typer, vocabulary, place))
        return NULL;
    const Expression *expression = ocl_parse_expression(&typer.parser);
    Term *term = NULL;
    if (expression && typer.parser.token.kind == TOKEN_END)
        term = typer_expression(&typer, expression);
    if (place->expected)
        term = term_convert(&typer, term, place->expected,
                            arena_format(typer.scratch, "the %s", place->feature));
    term = checked(&typer, term);
    return end_text(&typer, "an operator or the end of the text") ? term : NULL;
}

// definition = "let" variable "=" expression
static Term *read_definition(Typer *typer, Span start) {
    const Variable *variable = ocl_parse_variable(&typer->parser);
    if (!variable || !parser_expect(&typer->parser, "="))
        return NULL;
    const Expression *expression = ocl_parse_expression(&typer->parser);
    Term *value =
        expression ? checked(typer, typer_initializer(typer, variable, expression)) : NULL;
    if (!value)
        return NULL;
    Term *definition = term_new(typer, TERM_DEFINE, NULL, 1, start);
    definition->arguments[0] = value;
    typer_bind(typer, definition, variable->name, value->type);
    return definition;
}

// assignment = name ":=" expression
static Term *read_assignment(Typer *typer, Span start) {
    Parser *parser = &typer->parser;
    const Symbol *name = parser_expect_name(parser, "an assignment such as count := count + 1");
    if (!name)
        return NULL;
    if (!parser_expect(parser, ":="))
        return NULL;
    const StateVariable *variable = typer_variable(typer, name, start);
    const Expression *expression = variable ? ocl_parse_expression(parser) : NULL;
    if (!expression)
        return NULL;
    const char *what = arena_format(typer->scratch, "the value of '%s'", name->text);
    Term *assignment = term_new(typer, TERM_ASSIGN, NULL, 1, start);
    assignment->slot = (uint32_t)(variable - typer->vocabulary->variables);
    assignment->arguments[0] = checked(
        typer, term_convert(typer, typer_expression(typer, expression), variable->type, what));
    return assignment->arguments[0] ? assignment : NULL;
}

// effect = (definition | assignment)? (";" effect)?
static Term *read_effect(Typer *typer) {
    Parser *parser = &typer->parser;
    ARRAY(Term *) statements = {0};
    do {
        Span start = parser->token.span;
        if (parser->token.kind == TOKEN_END || parser_at(parser, ";"))
            continue;
        Term *statement = parser_accept(parser, "let") ? read_definition(typer, start)
                                                       : read_assignment(typer, start);
        if (!statement)
            return NULL;
        ARRAY_PUSH(typer->scratch, statements, statement);
    } while (parser_accept(parser, ";"));
    size_t saved = typer->saved.count;
    Term *effect = term_new(typer, TERM_EFFECT, NULL, saved + statements.count, parser->token.span);
    for (size_t i = 0; i < saved; i++)
        effect->arguments[i] = typer->saved.items[i];
    for (size_t i = 0; i < statements.count; i++)
        effect->arguments[saved + i] = statements.items[i];
    return effect;
}

const Term *term_compile_effect(Vocabulary *vocabulary, const TextPlace *place) {
    Typer typer;
    if (!start_text(&typer, vocabulary, place))
        return NULL;
    typer.in_effect = true;
    const Term *effect = read_effect(&typer);
    return end_text(&typer, effect ? "';' or the end of the text" : NULL) ? effect : NULL;
}

const DataType *term_compile_type(Vocabulary *vocabulary, const Object *element) {
    TextPlace place = {.element = element, .feature = "type"};
    Typer typer;
    if (!start_text(&typer, vocabulary, &place))
        return NULL;
    const TypeSyntax *syntax = ocl_parse_type(&typer.parser);
    const DataType *type = syntax ? typer_type(&typer, syntax) : NULL;
    return end_text(&typer, "the end of the type") ? type : NULL;
}
