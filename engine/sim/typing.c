// From OCL's syntax tree to typed terms. What lies outside the subset is refused here.
#include "sim/typing.h"

#include <math.h>

static const DataType *basic_type(const Typer *typer, DataKind kind) {
    return typer->vocabulary->types->basic[kind];
}

static Term *refuse(Typer *typer, Span span, const char *what) {
    report_error(typer->context, span, "DEVS expressions cannot use %s", what);
    return NULL;
}

static const DataType *within_depth(Typer *typer, const DataType *type, Span span) {
    if (!type || type->depth <= DEEPEST_TYPE)
        return type;
    report_error(typer->context, span, "types may be nested %d deep at most", DEEPEST_TYPE);
    return NULL;
}

static const DataType *tuple_type(Typer *typer, DataPart *parts, const VariableList *names,
                                  Span span) {
    Table seen = {.arena = typer->scratch};
    for (size_t i = 0; i < names->count; i++) {
        const Variable *name = names->items[i];
        if (table_get(&seen, name->name)) {
            report_error(typer->context, name->span, "two parts are called '%s'", name->name->text);
            return NULL;
        }
        table_put(&seen, name->name, name);
        parts[i].name = name->name;
    }
    return within_depth(typer, data_type_tuple(typer->vocabulary->types, parts, names->count),
                        span);
}

static const DataType *declared_tuple_type(Typer *typer, const TypeSyntax *syntax) {
    DataPart *parts = ARENA_ARRAY(typer->scratch, DataPart, syntax->parts.count);
    for (size_t i = 0; i < syntax->parts.count; i++) {
        parts[i].type = typer_type(typer, syntax->parts.items[i]->declared);
        if (!parts[i].type)
            return NULL;
    }
    return tuple_type(typer, parts, &syntax->parts, syntax->span);
}

static const DataType *named_type(Typer *typer, const Symbol *name, Span span) {
    const DataType *enumeration = table_get(&typer->vocabulary->enumeration_by_name, name);
    if (enumeration)
        return enumeration;
    Suggestion suggestion = {.wanted = name->text};
    for (DataKind kind = DATA_BOOLEAN; kind <= DATA_STRING; kind++) {
        if (basic_type(typer, kind)->name == name)
            return basic_type(typer, kind);
        suggestion_offer(&suggestion, basic_type(typer, kind)->name->text);
    }
    FOR_EACH (other, typer->vocabulary->enumerations)
        suggestion_offer(&suggestion, (*other)->name->text);
    report_error(typer->context, span, "unknown type '%s'", name->text);
    if (suggestion.best)
        report_suggestion(typer->context, &suggestion);
    else
        report_hint(typer->context, "the types are Boolean, Integer, Real, String, Sequence(T), "
                                    "Tuple(name : T) and the model's enumerations");
    return NULL;
}

const DataType *typer_type(Typer *typer, const TypeSyntax *syntax) {
    if (stack_is_low(typer->context)) {
        report_error(typer->context, syntax->span, "the type is nested too deeply");
        return NULL;
    }
    if (syntax->parts.count > 0)
        return declared_tuple_type(typer, syntax);
    const Symbol *name = syntax->name.names.items[0];
    if (syntax->name.names.count > 1 || (syntax->element && !symbol_is(name, "Sequence"))) {
        refuse(typer, syntax->span,
               syntax->element ? "any collection but Sequence" : "types from packages");
        return NULL;
    }
    if (!syntax->element)
        return named_type(typer, name, syntax->span);
    const DataType *element = typer_type(typer, syntax->element);
    return element ? within_depth(typer, data_type_sequence(typer->vocabulary->types, element),
                                  syntax->span)
                   : NULL;
}

static Term *constant(Typer *typer, const DataType *type, Datum datum, Span span) {
    Term *term = term_new(typer, TERM_CONSTANT, type, 0, span);
    term->constant = datum;
    return term;
}

static Term *type_simple_literal(Typer *typer, const Expression *literal) {
    Value value = literal->value;
    if (literal->type == type_unlimited())
        return refuse(typer, literal->span, "'*' as a number; write Infinity");
    switch (value.kind) {
    case VALUE_BOOLEAN:
    case VALUE_INTEGER:
        return constant(
            typer, basic_type(typer, value.kind == VALUE_BOOLEAN ? DATA_BOOLEAN : DATA_INTEGER),
            (Datum){.integer = value.integer}, literal->span);
    case VALUE_REAL:
        return constant(typer, basic_type(typer, DATA_REAL), (Datum){.real = value.real},
                        literal->span);
    case VALUE_STRING:
        return constant(typer, basic_type(typer, DATA_STRING), (Datum){.string = value.string},
                        literal->span);
    default:
        return refuse(typer, literal->span, "null or invalid");
    }
}

static Term *type_enumeration_literal(Typer *typer, const QualifiedName *name) {
    const DataType *type = named_type(typer, name->names.items[0], name->span);
    if (!type)
        return NULL;
    if (type->kind != DATA_ENUMERATION || name->names.count > 2)
        return refuse(typer, name->span, "'::' other than in Enumeration::literal");
    const Symbol *wanted = name->names.items[1];
    int64_t position = data_type_find(type, wanted);
    if (position >= 0)
        return constant(typer, type, (Datum){.integer = position}, name->span);
    report_error(typer->context, name->span, "enumeration '%s' has no literal '%s'",
                 type->name->text, wanted->text);
    Suggestion suggestion = {.wanted = wanted->text};
    FOR_EACH (literal, *type->literals)
        suggestion_offer(&suggestion, object_name(literal->object)->text);
    report_suggestion(typer->context, &suggestion);
    return NULL;
}

// #busy, for which just one enumeration may have that literal.
static Term *type_hashed_literal(Typer *typer, const Expression *expression) {
    if (expression->name.names.count > 1)
        return type_enumeration_literal(typer, &expression->name);
    const Symbol *wanted = expression->name.names.items[0];
    const DataType *owner = NULL;
    size_t count = 0;
    FOR_EACH (type, typer->vocabulary->enumerations) {
        if (data_type_find(*type, wanted) >= 0) {
            owner = *type;
            count++;
        }
    }
    if (count == 1)
        return constant(typer, owner, (Datum){.integer = data_type_find(owner, wanted)},
                        expression->span);
    report_error(typer->context, expression->span, "%s a literal '%s'",
                 owner ? "several enumerations have" : "no enumeration has", wanted->text);
    if (owner)
        report_hint(typer->context, "say which, as in %s::%s", owner->name->text, wanted->text);
    return NULL;
}

static const StateVariable *find_variable(const Typer *typer, const Symbol *name) {
    return table_get(&typer->vocabulary->variable_by_name, symbol_composed(typer->context, name));
}

static void suggest_literal(const Typer *typer, const Symbol *name) {
    Suggestion suggestion = {.wanted = name->text};
    FOR_EACH (type, typer->vocabulary->enumerations)
        FOR_EACH (literal, *(*type)->literals)
            suggestion_offer(&suggestion, object_name(literal->object)->text);
    if (suggestion.best)
        report_hint(typer->context, "did you mean the literal #%s?", suggestion.best);
}

const StateVariable *typer_variable(Typer *typer, const Symbol *name, Span span) {
    const Vocabulary *vocabulary = typer->vocabulary;
    const StateVariable *variable = find_variable(typer, name);
    if (variable && variable < vocabulary->variables + vocabulary->variable_count)
        return variable->type ? variable : NULL;
    if (variable) {
        report_error(typer->context, span, "variable '%s' has no value yet", name->text);
        report_hint(typer->context, "an initial value may use only the variables listed before it");
        return NULL;
    }
    report_error(typer->context, span, "unknown variable '%s'", name->text);
    Suggestion suggestion = {.wanted = name->text};
    for (size_t i = 0; i < vocabulary->variable_count; i++)
        suggestion_offer(&suggestion, vocabulary->variables[i].name->text);
    for (const LocalName *local = typer->locals; local; local = local->outer)
        suggestion_offer(&suggestion, local->name->text);
    suggest_literal(typer, name);
    report_suggestion(typer->context, &suggestion);
    return NULL;
}

static Term *access(Typer *typer, TermKind kind, size_t slot, const DataType *type, Span span) {
    Term *term = term_new(typer, kind, type, 0, span);
    term->slot = (uint32_t)slot;
    return term;
}

static Term *variable_access(Typer *typer, const Symbol *name, Span span) {
    const StateVariable *variable = typer_variable(typer, name, span);
    if (!variable)
        return NULL;
    return access(typer, TERM_VARIABLE, (size_t)(variable - typer->vocabulary->variables),
                  variable->type, span);
}

static Term *type_bare_name(Typer *typer, const Symbol *name, Span span) {
    for (const LocalName *local = typer->locals; local; local = local->outer)
        if (local->name == name)
            return access(typer, TERM_LOCAL, local->slot, local->type, span);
    if (find_variable(typer, name))
        return variable_access(typer, name, span);
    if (symbol_is(name, "Infinity"))
        return constant(typer, basic_type(typer, DATA_REAL), (Datum){.real = INFINITY}, span);
    if (operation_is_bare(name->text))
        return operation_call(typer, name->text, CALL_FUNCTION, NULL, 0, span);
    return variable_access(typer, name, span);
}

static Term *type_part(Typer *typer, const Expression *expression, const Symbol *name) {
    Term *source = typer_expression(typer, expression->source);
    if (!source)
        return NULL;
    const DataType *type = source->type;
    int64_t position = type->kind == DATA_TUPLE ? data_type_find(type, name) : -1;
    if (position < 0) {
        report_error(typer->context, expression->span, "%s has no part '%s'", type->name->text,
                     name->text);
        return NULL;
    }
    Term *part = term_new(typer, TERM_PART, type->parts[position].type, 1, expression->span);
    part->slot = (uint32_t)position;
    part->arguments[0] = source;
    return part;
}

static bool is_self(const Typer *typer, const Expression *expression) {
    return expression->kind == EXPRESSION_NAME && !expression->source &&
           symbol_is(expression->name.names.items[0], "self") &&
           !find_variable(typer, expression->name.names.items[0]);
}

static Term *type_name_expression(Typer *typer, const Expression *expression) {
    const Symbol *name = expression->name.names.items[0];
    if (!expression->source)
        return expression->name.names.count > 1 ? type_enumeration_literal(typer, &expression->name)
                                                : type_bare_name(typer, name, expression->span);
    if (expression->is_arrow)
        return refuse(typer, expression->span, "an operation without its brackets");
    if (is_self(typer, expression->source))
        return variable_access(typer, name, expression->span);
    return type_part(typer, expression, name);
}

static Term *type_call(Typer *typer, const Expression *call) {
    const char *name = call->name.names.items[call->name.names.count - 1]->text;
    size_t first = call->source != NULL;
    size_t count = first + call->arguments.count;
    Term **arguments = ARENA_ARRAY(typer->scratch, Term *, count);
    bool is_typed = true;
    for (size_t i = 0; i < count; i++) {
        arguments[i] =
            typer_expression(typer, i < first ? call->source : call->arguments.items[i - first]);
        is_typed &= arguments[i] != NULL;
    }
    if (!is_typed)
        return NULL;
    CallStyle style = call->source ? CALL_ON_VALUE : CALL_FUNCTION;
    return operation_call(typer, name, call->is_arrow ? CALL_ON_SEQUENCE : style, arguments, count,
                          call->span);
}

static Term *type_earlier_value(Typer *typer, const Expression *expression) {
    if (!typer->in_effect)
        return refuse(typer, expression->span, "@pre outside an effect");
    Term *variable = typer_expression(typer, expression->source);
    if (!variable)
        return NULL;
    if (variable->kind != TERM_VARIABLE)
        return refuse(typer, expression->span, "@pre on anything but a variable");
    FOR_EACH (saved, typer->saved)
        if ((*saved)->arguments[0]->slot == variable->slot)
            return access(typer, TERM_LOCAL, (*saved)->slot, variable->type, expression->span);
    Term *definition = term_new(typer, TERM_DEFINE, NULL, 1, expression->span);
    definition->slot = typer->local_count++;
    definition->name = typer->vocabulary->variables[variable->slot].name->text;
    definition->arguments[0] = variable;
    ARRAY_PUSH(typer->scratch, typer->saved, definition);
    return access(typer, TERM_LOCAL, definition->slot, variable->type, expression->span);
}

void typer_bind(Typer *typer, Term *binder, const Symbol *name, const DataType *type) {
    LocalName *local = ARENA_NEW(typer->scratch, LocalName);
    *local = (LocalName){typer->locals, name, type, typer->local_count++};
    typer->locals = local;
    binder->slot = local->slot;
    binder->name = name->text;
}

Term *typer_initializer(Typer *typer, const Variable *variable, const Expression *value) {
    Term *term = typer_expression(typer, value);
    if (!variable->declared)
        return term;
    const DataType *type = typer_type(typer, variable->declared);
    return type ? term_convert(typer, term, type, "the value") : NULL;
}

static Term *type_body(Typer *typer, Term *binder, const Symbol *name, const DataType *type,
                       const Expression *body) {
    const LocalName *outer = typer->locals;
    typer_bind(typer, binder, name, type);
    binder->arguments[1] = typer_expression(typer, body);
    typer->locals = outer;
    return binder->arguments[1];
}

static Term *type_let(Typer *typer, const Expression *expression) {
    const Variable *variable = expression->variables.items[0];
    Term *let = term_new(typer, TERM_LET, NULL, 2, expression->span);
    let->arguments[0] = typer_initializer(typer, variable, expression->arguments.items[0]);
    if (!let->arguments[0] || !type_body(typer, let, variable->name, let->arguments[0]->type,
                                         expression->arguments.items[1]))
        return NULL;
    let->type = let->arguments[1]->type;
    return let;
}

static const char *const iterator_names[] = {"select", "reject", "collect", "exists",
                                             "forAll", "any",    "sortedBy"};

const char *term_iterator_name(const Term *term) {
    return iterator_names[term->kind - TERM_SELECT];
}

static Term *finish_iterator(Typer *typer, Term *iterator) {
    const DataType *sequence = iterator->arguments[0]->type;
    Term *body = iterator->arguments[1];
    iterator->type = iterator->kind == TERM_ANY ? sequence->element : sequence;
    if (iterator->kind == TERM_COLLECT) {
        if (body->type->kind == DATA_SEQUENCE)
            return refuse(typer, *body->span, "'collect' to flatten sequences");
        iterator->type = within_depth(
            typer, data_type_sequence(typer->vocabulary->types, body->type), *body->span);
        return iterator->type ? iterator : NULL;
    }
    if (iterator->kind == TERM_SORTED_BY)
        return body->type->kind >= DATA_INTEGER && body->type->kind <= DATA_STRING
                   ? iterator
                   : refuse(typer, *body->span, "'sortedBy' but on numbers and strings");
    if (iterator->kind == TERM_EXISTS || iterator->kind == TERM_FOR_ALL)
        iterator->type = basic_type(typer, DATA_BOOLEAN);
    return term_convert(typer, body, basic_type(typer, DATA_BOOLEAN), "the condition") ? iterator
                                                                                       : NULL;
}

// COUNT_OF(iterator_names) if the expression does not name one.
static size_t iterator_number(const Expression *expression) {
    size_t number = 0;
    while (number < COUNT_OF(iterator_names) &&
           !symbol_is(expression->name.names.items[0], iterator_names[number]))
        number++;
    return number;
}

static Term *type_iterator(Typer *typer, const Expression *expression) {
    const char *name = expression->name.names.items[0]->text;
    size_t number = iterator_number(expression);
    if (number == COUNT_OF(iterator_names))
        return refuse(typer, expression->span,
                      arena_format(typer->scratch, "the iterator '%s'", name));
    if (expression->variables.count != 1 || expression->arguments.count != 1 ||
        !expression->source) {
        report_error(typer->context, expression->span, "'%s' takes one named item here", name);
        report_hint(typer->context, "write sequence->%s(item | ...)", name);
        return NULL;
    }
    Term *iterator = term_new(typer, (TermKind)(TERM_SELECT + number), NULL, 2, expression->span);
    Term *source = iterator->arguments[0] = typer_expression(typer, expression->source);
    if (!source)
        return NULL;
    if (source->type->kind != DATA_SEQUENCE) {
        report_error(typer->context, *source->span, "'%s' needs a sequence, but this is %s", name,
                     source->type->name->text);
        return NULL;
    }
    const Variable *item = expression->variables.items[0];
    if (!type_body(typer, iterator, item->name, source->type->element,
                   expression->arguments.items[0]))
        return NULL;
    return finish_iterator(typer, iterator);
}

// Types the expressions from `first` on as the term's arguments, and gives them a common type.
static const DataType *type_alike(Typer *typer, Term *term, const ExpressionList *expressions,
                                  size_t first, const char *what) {
    const DataType *common = basic_type(typer, DATA_UNKNOWN);
    for (size_t i = first; i < term->count; i++) {
        term->arguments[i] = typer_expression(typer, expressions->items[i]);
        if (!term->arguments[i])
            return NULL;
        const DataType *wider =
            common_type(typer->vocabulary->types, common, term->arguments[i]->type);
        common = wider ? wider : common;
    }
    for (size_t i = first; i < term->count; i++) {
        term->arguments[i] = term_convert(typer, term->arguments[i], common, what);
        if (!term->arguments[i])
            return NULL;
    }
    return common;
}

static Term *type_as(Typer *typer, const Expression *expression, DataKind kind, const char *what) {
    return term_convert(typer, typer_expression(typer, expression), basic_type(typer, kind), what);
}

static Term *type_if(Typer *typer, const Expression *expression) {
    Term *choice = term_new(typer, TERM_IF, NULL, 3, expression->span);
    choice->arguments[0] =
        type_as(typer, expression->arguments.items[0], DATA_BOOLEAN, "the condition");
    choice->type = type_alike(typer, choice, &expression->arguments, 1, "each branch");
    return choice->arguments[0] && choice->type ? choice : NULL;
}

static Term *type_range(Typer *typer, const Expression *expression) {
    const DataType *type =
        data_type_sequence(typer->vocabulary->types, basic_type(typer, DATA_INTEGER));
    Term *range = term_new(typer, TERM_RANGE, type, 2, expression->span);
    range->name = "range";
    for (size_t i = 0; i < 2; i++)
        range->arguments[i] =
            type_as(typer, expression->arguments.items[i], DATA_INTEGER, "a bound");
    return range->arguments[0] && range->arguments[1] ? range : NULL;
}

static Term *type_sequence(Typer *typer, const Expression *expression) {
    const ExpressionList *items = &expression->arguments;
    if (!symbol_is(expression->name.names.items[0], "Sequence"))
        return refuse(typer, expression->span, "any collection but Sequence");
    if (items->count == 1 && items->items[0]->kind == EXPRESSION_RANGE)
        return type_range(typer, items->items[0]);
    Term *sequence = term_new(typer, TERM_SEQUENCE, NULL, items->count, expression->span);
    const DataType *element = type_alike(typer, sequence, items, 0, "each item");
    if (!element)
        return NULL;
    sequence->type = within_depth(typer, data_type_sequence(typer->vocabulary->types, element),
                                  expression->span);
    return sequence->type ? sequence : NULL;
}

// Sequence(Real){1, 2}
static Term *type_declared_sequence(Typer *typer, const Expression *expression) {
    Term *sequence = type_sequence(typer, expression);
    if (!sequence || !expression->written_type)
        return sequence;
    const DataType *type = typer_type(typer, expression->written_type);
    return type ? term_convert(typer, sequence, type, "the sequence") : NULL;
}

static Term *type_tuple_literal(Typer *typer, const Expression *expression) {
    size_t count = expression->variables.count;
    Term **values = ARENA_ARRAY(typer->scratch, Term *, count);
    DataPart *parts = ARENA_ARRAY(typer->scratch, DataPart, count);
    for (size_t i = 0; i < count; i++) {
        values[i] = typer_initializer(typer, expression->variables.items[i],
                                      expression->arguments.items[i]);
        if (!values[i])
            return NULL;
        parts[i].type = values[i]->type;
    }
    const DataType *type = tuple_type(typer, parts, &expression->variables, expression->span);
    if (!type)
        return NULL;
    Term *tuple = term_new(typer, TERM_TUPLE, type, count, expression->span);
    for (size_t i = 0; i < count; i++)
        tuple->arguments[data_type_find(type, expression->variables.items[i]->name)] = values[i];
    return tuple;
}

Term *typer_expression(Typer *typer, const Expression *expression) {
    if (stack_is_low(typer->context)) {
        report_error(typer->context, object_span(typer->place->element),
                     "the %s is nested too deeply", typer->place->feature);
        return NULL;
    }
    if (expression_is_operation(expression, "@pre"))
        return type_earlier_value(typer, expression);
    if (expression->is_hashed)
        return type_hashed_literal(typer, expression);
    if (expression->written_type && expression->kind == EXPRESSION_NAME)
        return refuse(typer, expression->span, "this form; a literal is written Enumeration::name");
    switch (expression->kind) {
    case EXPRESSION_LITERAL:
        return type_simple_literal(typer, expression);
    case EXPRESSION_NAME:
        return type_name_expression(typer, expression);
    case EXPRESSION_CALL:
        return expression->variables.count > 0 ||
                       iterator_number(expression) < COUNT_OF(iterator_names)
                   ? type_iterator(typer, expression)
                   : type_call(typer, expression);
    case EXPRESSION_IF:
        return type_if(typer, expression);
    case EXPRESSION_LET:
        return type_let(typer, expression);
    case EXPRESSION_COLLECTION:
        return type_declared_sequence(typer, expression);
    case EXPRESSION_TUPLE:
        return type_tuple_literal(typer, expression);
    case EXPRESSION_RANGE:
        return refuse(typer, expression->span, "a range beside other items");
    default:
        return refuse(typer, expression->span, "this part of OCL");
    }
}
