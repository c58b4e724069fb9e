// Names and types in the bodies of templates and queries.
#include "mtl/render.h"

static void check_body(const Routine *routine, Scope *scope, const Node *node);

static Context *context_of(const Scope *scope) {
    return &scope->environment->workspace->context;
}

static Variable *make_variable(Scope *scope, const char *name, const Type *type, Span span) {
    Variable *variable = ARENA_NEW(scope->environment->arena, Variable);
    *variable = (Variable){.name = symbol_of(context_of(scope), name), .span = span, .type = type};
    return variable;
}

static void check_optional(Scope *scope, Expression *expression, TypeKind kind, const char *what) {
    if (expression)
        ocl_check_as(scope, expression, type_basic(kind), what);
}

// The checker has walked this expression already, so its depth is known to be safe.
static bool calls_template(const Expression *expression) {
    if (called_template(expression))
        return true;
    FOR_EACH (argument, expression->arguments)
        if (*argument && calls_template(*argument))
            return true;
    return expression->source && calls_template(expression->source);
}

// A constant, or a path from a parameter.
static bool is_trivial(const Expression *expression) {
    while (expression->kind == EXPRESSION_PROPERTY
               ? !expression->feature->is_derived
               : expression_is_operation(expression, "oclAsType"))
        expression = expression->source;
    return expression->kind == EXPRESSION_LITERAL || expression->kind == EXPRESSION_VARIABLE;
}

static void check_bindings(Scope *scope, const Node *node) {
    FOR_EACH (binding, node->bindings) {
        Variable *variable = binding->variable;
        if (variable->declared) {
            variable->type = ocl_resolve_type(scope, variable->declared);
            ocl_check_as(scope, binding->value, variable->type, "the variable's value");
        } else {
            variable->type = ocl_check(scope, binding->value);
        }
        scope_declare(scope, variable);
    }
}

// The variable of a for or a let may be of a narrower type than its values.
static void declare_narrowing(Scope *scope, Variable *variable, const Type *given) {
    Workspace *workspace = scope->environment->workspace;
    variable->type = variable->declared ? ocl_resolve_type(scope, variable->declared) : given;
    if (!type_conforms(given, variable->type) && !type_overlaps(workspace, given, variable->type))
        report_error(context_of(scope), variable->span, "'%s' is of type %s, but its value is %s",
                     variable->name->text, type_name(workspace, variable->type),
                     type_name(workspace, given));
    scope_declare(scope, variable);
}

static void check_for(const Routine *routine, Scope *outer, Node *node) {
    const Type *type = ocl_check(outer, node->expression);
    Scope scope = scope_inner(outer);
    check_bindings(&scope, node);
    check_optional(&scope, node->before, TYPE_ANY, "the text before");
    check_optional(&scope, node->after, TYPE_ANY, "the text after");

    Scope loop = scope_inner(&scope);
    node->counter = make_variable(&loop, "i", type_basic(TYPE_INTEGER), node->span);
    if (!node->variable)
        node->variable = make_variable(&loop, "self", NULL, node->span);
    // A variable of the user's that is called `i` keeps its meaning.
    const Variable *namesake = scope_find(&loop, node->counter->name);
    if (node->variable->name == node->counter->name ||
        (namesake && namesake->span.source->text[namesake->span.offset] != '['))
        node->counter = NULL;
    else
        scope_declare(&loop, node->counter);
    declare_narrowing(&loop, node->variable, type->kind == TYPE_COLLECTION ? type->element : type);
    loop.implicit = node->variable;
    check_optional(&loop, node->guard, TYPE_BOOLEAN, "a guard");
    check_optional(&loop, node->separator, TYPE_ANY, "a separator");
    check_body(routine, &loop, node);
}

static void check_branches(const Routine *routine, Scope *outer, Node *node) {
    for (; node; node = node->otherwise) {
        Scope scope = scope_inner(outer);
        if (node->kind == NODE_IF)
            check_optional(outer, node->expression, TYPE_BOOLEAN, "a condition");
        else if (node->kind == NODE_LET)
            declare_narrowing(&scope, node->variable, ocl_check(outer, node->expression));
        check_body(routine, &scope, node);
    }
}

static void check_node(const Routine *routine, Scope *scope, Node *node) {
    switch (node->kind) {
    case NODE_EXPRESSION:
        if (ocl_check(scope, node->expression)->kind != TYPE_ERROR)
            node->calls_template = calls_template(node->expression);
        break;
    case NODE_SUPER:
        if (!routine->overrides.names.count)
            report_error(context_of(scope), node->span,
                         "[super/] needs a template that overrides another");
        break;
    case NODE_FOR:
        check_for(routine, scope, node);
        break;
    case NODE_IF:
    case NODE_LET:
        check_branches(routine, scope, node);
        break;
    case NODE_FILE:
        check_optional(scope, node->expression, TYPE_STRING, "a file's name");
        check_optional(scope, node->appends, TYPE_BOOLEAN, "the choice to append");
        check_optional(scope, node->encoding, TYPE_STRING, "an encoding");
        check_body(routine, scope, node);
        break;
    case NODE_PROTECTED:
    case NODE_TRACE:
        ocl_check(scope, node->expression);
        check_body(routine, scope, node);
        break;
    default:
        break;
    }
}

static void check_body(const Routine *routine, Scope *scope, const Node *node) {
    if (stack_is_low(context_of(scope))) {
        report_error(context_of(scope), node->span, "blocks are nested too deeply");
        return;
    }
    FOR_EACH (child, node->body)
        check_node(routine, scope, *child);
}

void routine_declare(Routine *routine) {
    Scope scope = scope_root(&routine->module->environment);
    FOR_EACH (parameter, routine->parameters)
        (*parameter)->type = ocl_resolve_type(&scope, (*parameter)->declared);
    routine->result = routine->block ? type_basic(TYPE_STRING)
                                     : ocl_resolve_type(&scope, routine->declared_result);
}

static void check_template(Routine *routine, Scope *outer) {
    check_optional(outer, routine->block->guard, TYPE_BOOLEAN, "a guard");
    Scope scope = scope_inner(outer);
    check_bindings(&scope, routine->block);
    check_body(routine, &scope, routine->block);
    if (routine->is_main && routine->parameters.count != 1)
        report_error(context_of(outer), routine->span,
                     "a main template takes one parameter: the object to start from");
    if (!routine->post)
        return;
    Scope post = scope_inner(&scope);
    routine->post_subject = make_variable(&post, "self", routine->result, routine->post->span);
    scope_declare(&post, routine->post_subject);
    post.implicit = routine->post_subject;
    ocl_check_as(&post, routine->post, routine->result, "the result of post");
}

void routine_check(Routine *routine) {
    Scope scope = scope_root(&routine->module->environment);
    FOR_EACH (parameter, routine->parameters) {
        if (scope_find(&scope, (*parameter)->name))
            report_error(context_of(&scope), (*parameter)->span, "two parameters are called '%s'",
                         (*parameter)->name->text);
        scope_declare(&scope, *parameter);
    }
    scope.implicit = routine->parameters.count ? routine->parameters.items[0] : NULL;
    if (routine->block)
        check_template(routine, &scope);
    else if (ocl_check_as(&scope, routine->value, routine->result, "the query's value")->kind !=
             TYPE_ERROR)
        routine->is_trivial = is_trivial(routine->value);
    routine->frame_size = scope.frame_size;
}
