// Scopes, and the declaration of variables and functions.
#include "ocl/checker.h"
#include "ocl/shortcut.h"

FunctionList environment_functions_named(Environment *environment, const Symbol *name) {
    Table *index = &environment->functions_by_name;
    index->arena = environment->arena;
    while (environment->indexed_count < environment->functions.count) {
        Function *function = environment->functions.items[environment->indexed_count++];
        void **place = table_place(index, function->name);
        FunctionList *list = *place ? *place : (*place = ARENA_NEW(index->arena, FunctionList));
        ARRAY_PUSH(index->arena, *list, function);
    }
    const FunctionList *list = table_get(index, name);
    return list ? *list : (FunctionList){0};
}

Scope scope_root(Environment *environment) {
    return (Scope){.environment = environment};
}

Scope scope_inner(Scope *parent) {
    return (Scope){.environment = parent->environment, .parent = parent};
}

static void give_type(Scope *scope, Variable *variable) {
    if (!variable->type)
        variable->type =
            variable->declared ? ocl_resolve_type(scope, variable->declared) : type_basic(TYPE_ANY);
}

void scope_declare(Scope *scope, Variable *variable) {
    give_type(scope, variable);
    Scope *root = scope;
    while (root->parent)
        root = root->parent;
    variable->slot = root->frame_size++;
    ARRAY_PUSH(scope->environment->arena, scope->variables, variable);
}

Variable *scope_find(const Scope *scope, const Symbol *name) {
    for (; scope; scope = scope->parent)
        for (size_t i = scope->variables.count; i-- > 0;)
            if (scope->variables.items[i]->name == name)
                return scope->variables.items[i];
    return NULL;
}

const Symbol *name_without_underscore(Context *context, const Symbol *name) {
    if (name->length < 2 || name->text[0] != '_')
        return NULL;
    return symbol_intern(context, name->text + 1, name->length - 1);
}

const Variable *implicit_next(ImplicitCursor *cursor) {
    while (cursor->scope) {
        const Scope *scope = cursor->scope;
        const Variable *variable = cursor->is_past_iterated ? scope->implicit : scope->iterated;
        if (cursor->is_past_iterated)
            cursor->scope = scope->parent;
        cursor->is_past_iterated = !cursor->is_past_iterated;
        if (variable)
            return variable;
    }
    return NULL;
}

void function_declare(Environment *environment, Function *function, const TypeSyntax *result) {
    Scope scope = scope_root(environment);
    FOR_EACH (parameter, function->parameters) {
        if (scope_find(&scope, (*parameter)->name))
            report_error(context_of(&scope), (*parameter)->span, "two parameters are called '%s'",
                         (*parameter)->name->text);
        scope_declare(&scope, *parameter);
    }
    function->frame_size = scope.frame_size;
    if (result)
        function->result = ocl_resolve_type(&scope, result);
    else if (!function->result)
        function->result = type_basic(TYPE_ANY);
    ARRAY_PUSH(environment->arena, environment->functions, function);
}

void function_check_body(Environment *environment, Function *function) {
    if (!function->body)
        return;
    Scope scope = scope_root(environment);
    FOR_EACH (parameter, function->parameters)
        scope_declare(&scope, *parameter);
    if (environment->is_template && function->parameters.count > 0)
        scope.implicit = function->parameters.items[0];
    const char *what = arena_format(environment->arena, "the result of '%s'", function->name->text);
    ocl_check_as(&scope, function->body, function->result, what);
    function->frame_size = scope.frame_size;
    function->is_slight =
        environment->workspace->context.error_count == 0 && expression_is_slight(function->body);
}
