// The checker's entry points, and the expressions that name nothing: literals, if and let.
#include "ocl/checker.h"
#include "ocl/limits.h"
#include "ocl/parse.h"
#include "ocl/shortcut.h"
#include "ocl/spelling.h"

bool check_has_room(Scope *scope, Span span) {
    if (!stack_is_low(context_of(scope)))
        return true;
    if (!scope->environment->is_too_deep)
        report_error(context_of(scope), span, "this is nested too deeply");
    scope->environment->is_too_deep = true;
    return false;
}

Expression *variable_reference(Scope *scope, const Variable *variable, Span span) {
    Expression *reference = ARENA_NEW(scope->environment->arena, Expression);
    *reference = (Expression){.span = span, .type = variable->type};
    expression_name_variable(reference, variable);
    return reference;
}

Expression *library_call(Scope *scope, const char *name, Expression *source) {
    Expression *call = ARENA_NEW(scope->environment->arena, Expression);
    *call = (Expression){.span = source->span, .name.span = source->span, .source = source};
    ARRAY_PUSH(scope->environment->arena, call->name.names, symbol_of(context_of(scope), name));
    call->type = bind_builtin(scope, call);
    return call;
}

bool type_converts(const Type *type, const Type *expected) {
    return type_conforms(type, expected) ||
           (type->kind == TYPE_COLLECTION && expected->kind == TYPE_COLLECTION &&
            type_conforms(type->element, expected->element));
}

void hint_at_conversion(Scope *scope, const Type *type, const Type *expected) {
    Context *context = context_of(scope);
    if (type->kind == TYPE_COLLECTION && type_conforms(type->element, expected))
        report_hint(context, "%s",
                    expected->kind == TYPE_BOOLEAN
                        ? "test the items with ->forAll(...) or ->exists(...)"
                        : "take one item, with ->first() or ->any(...)");
    else if (expected->kind == TYPE_COLLECTION && type_conforms(type, expected->element))
        report_hint(context, "make a collection of it: %s{...}",
                    collection_kind_name(expected->collection));
    else if (expected->kind == TYPE_INTEGER && type->kind == TYPE_REAL)
        report_hint(context, "make it whole with .floor() or .round()");
    else if (type->kind == TYPE_STRING &&
             (expected->kind == TYPE_INTEGER || expected->kind == TYPE_REAL))
        report_hint(context, "read it with .to%s()",
                    name_of_type(scope, type_basic(expected->kind)));
    else if (expected->kind == TYPE_STRING && type->kind >= TYPE_BOOLEAN &&
             type->kind <= TYPE_ENUMERATION)
        report_hint(context, "make text of it with .toString()");
    else if (type_conforms(expected, type))
        report_hint(context, "if it always is one, add .oclAsType(%s)",
                    name_of_type(scope, expected));
}

bool require_type(Scope *scope, Expression *expression, const Type *expected, const char *what) {
    const Type *type = expression->type;
    if (type_conforms(type, expected))
        return true;
    Arena *arena = scope->environment->arena;
    if (type_converts(type, expected)) {
        const char *name = arena_format(arena, "as%s", collection_kind_name(expected->collection));
        *expression = *library_call(scope, name, arena_copy(arena, expression, sizeof *expression));
        return true;
    }
    const char *wanted = name_of_type(scope, expected);
    const char *found = name_of_type(scope, type);
    if (wanted == found && type->classifier && expected->classifier) {
        wanted = arena_format(arena, "%s::%s", expected->classifier->package->name->text, wanted);
        found = arena_format(arena, "%s::%s", type->classifier->package->name->text, found);
    }
    report_error(context_of(scope), expression->span, "%s must be %s, but is %s", what, wanted,
                 found);
    hint_at_conversion(scope, type, expected);
    return false;
}

bool check_against(Scope *scope, Expression *expression, const Type *expected, const char *what) {
    check_expression(scope, expression, expected);
    return require_type(scope, expression, expected, what);
}

void check_definition(Scope *scope, Variable *variable, Expression *value) {
    if (!variable->declared) {
        variable->type = check_expression(scope, value, NULL);
        return;
    }
    variable->type = ocl_resolve_type(scope, variable->declared);
    check_against(scope, value, variable->type,
                  arena_format(scope->environment->arena, "'%s'", variable->name->text));
}

static const Type *check_if(Scope *scope, Expression *choice, const Type *likely) {
    Expression **parts = choice->arguments.items;
    check_against(scope, parts[0], type_basic(TYPE_BOOLEAN), "the condition of 'if'");
    const Type *first = check_expression(scope, parts[1], likely);
    const Type *second = check_expression(scope, parts[2], likely ? likely : first);
    return type_common(workspace_of(scope), first, second);
}

static const Type *check_let(Scope *scope, Expression *let, const Type *likely) {
    Variable *variable = let->variables.items[0];
    check_definition(scope, variable, let->arguments.items[0]);
    Scope inner = scope_inner(scope);
    scope_declare(&inner, variable);
    return check_expression(&inner, let->arguments.items[1], likely);
}

static const Type *check_range(Scope *scope, Expression *range) {
    FOR_EACH (end, range->arguments)
        check_against(scope, *end, type_basic(TYPE_INTEGER), "the end of a range");
    return type_basic(TYPE_INTEGER);
}

static const Type *check_collection(Scope *scope, Expression *literal, const Type *likely) {
    Workspace *workspace = workspace_of(scope);
    const Type *written =
        literal->written_type ? ocl_resolve_type(scope, literal->written_type) : NULL;
    const Type *element = written && written->element ? written->element : type_basic(TYPE_VOID);
    FOR_EACH (item, literal->arguments) {
        if (written && written->element)
            check_against(scope, *item, element, "an item");
        else
            element = type_common(workspace, element, check_expression(scope, *item, likely));
    }
    CollectionKind kind = COLLECTION_BAG;
    collection_kind_named(last_name(&literal->name), &kind);
    return type_collection(workspace, kind, element);
}

// Afterwards the parts stand in the order of the type's, and `value` holds their names.
static const Type *check_tuple(Scope *scope, Expression *literal) {
    size_t count = literal->variables.count;
    Variable **parts = literal->variables.items;
    Expression **values = literal->arguments.items;
    for (size_t i = 0; i < count; i++)
        check_definition(scope, parts[i], values[i]);
    const Type *type = check_tuple_parts(scope, literal->variables);
    const Symbol **names = ARENA_ARRAY(scope->environment->arena, const Symbol *, count);
    for (size_t i = 0; i < type->parts.count; i++) {
        names[i] = type->parts.items[i].name;
        size_t place = i;
        while (parts[place]->name != names[i])
            place++;
        Variable *part = parts[place];
        Expression *value = values[place];
        parts[place] = parts[i];
        values[place] = values[i];
        parts[i] = part;
        values[i] = value;
    }
    Tuple *shape = ARENA_NEW(scope->environment->arena, Tuple);
    shape->names = names;
    literal->value = value_tuple(shape);
    return type;
}

static const Type *check_by_kind(Scope *scope, Expression *expression, const Type *likely) {
    switch (expression->kind) {
    case EXPRESSION_NAME:
        return check_name(scope, expression, likely);
    case EXPRESSION_CALL:
        return check_call(scope, expression, likely);
    case EXPRESSION_IF:
        return check_if(scope, expression, likely);
    case EXPRESSION_LET:
        return check_let(scope, expression, likely);
    case EXPRESSION_COLLECTION:
        return check_collection(scope, expression, likely);
    case EXPRESSION_RANGE:
        return check_range(scope, expression);
    case EXPRESSION_TUPLE:
        return check_tuple(scope, expression);
    case EXPRESSION_VARIABLE:
        return expression->variable->type;
    default:
        if (expression->value.kind == VALUE_STRING)
            spelling_note(workspace_of(scope), expression);
        return type_of_value(workspace_of(scope), expression->value);
    }
}

const Type *check_type_size(Scope *scope, const Type *type, Span span) {
    if (type->depth > DEEPEST_VALUE)
        report_error(context_of(scope), span, "this type is nested more than %d deep",
                     DEEPEST_VALUE);
    else if (type->size > LARGEST_TYPE)
        report_error(context_of(scope), span, "this type has more than %d parts", LARGEST_TYPE);
    else
        return type;
    return error_type();
}

const Type *check_expression(Scope *scope, Expression *expression, const Type *likely) {
    if (!expression->type)
        expression->type =
            check_has_room(scope, expression->span)
                ? check_type_size(scope, check_by_kind(scope, expression, likely), expression->span)
                : error_type();
    return expression->type;
}

const Type *ocl_check_like(Scope *scope, Expression *expression, const Type *likely) {
    size_t errors = context_of(scope)->error_count;
    scope->environment->is_too_deep = false;
    const Type *type = check_expression(scope, expression, likely);
    if (errors == context_of(scope)->error_count)
        shortcuts_find(scope->environment, expression);
    return type;
}

const Type *ocl_check(Scope *scope, Expression *expression) {
    return ocl_check_like(scope, expression, NULL);
}

const Type *ocl_check_as(Scope *scope, Expression *expression, const Type *expected,
                         const char *what) {
    ocl_check_like(scope, expression, expected);
    return require_type(scope, expression, expected, what) ? expression->type : error_type();
}
