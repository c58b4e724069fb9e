// The meaning of calls. A program's own functions come first, then the operations of the
// metamodel, then the library.
#include "ocl/annotation.h"
#include "ocl/checker.h"
#include "ocl/iterate.h"
#include "ocl/library.h"

size_t operand_count(const Expression *call) {
    return call->arguments.count + (call->source != NULL);
}

Expression *operand_at(const Expression *call, size_t index) {
    if (!call->source)
        return call->arguments.items[index];
    return index == 0 ? call->source : call->arguments.items[index - 1];
}

const Function *find_operation(Scope *scope, const Type *receiver, const Symbol *name,
                               size_t index) {
    if (receiver->kind != TYPE_CLASS)
        return NULL;
    ClassifierList ancestors = receiver->classifier->ancestors;
    for (size_t i = ancestors.count; i-- > 0;)
        FOR_EACH (operation, ancestors.items[i]->own_operations)
            if ((*operation)->name == name && !ancestors.items[i]->is_universal && index-- == 0)
                return operation_signature(workspace_of(scope), *operation);
    return NULL;
}

typedef bool (*TypeTest)(const Type *type, const Type *expected);

static bool function_fits(const Function *function, const Expression *call, TypeTest test) {
    if (function->parameters.count != operand_count(call))
        return false;
    for (size_t i = 0; i < function->parameters.count; i++)
        if (!test(operand_at(call, i)->type, function->parameters.items[i]->type))
            return false;
    return true;
}

static bool is_narrower(const Function *a, const Function *b) {
    bool differs = false;
    for (size_t i = 0; i < a->parameters.count; i++) {
        if (!type_conforms(a->parameters.items[i]->type, b->parameters.items[i]->type))
            return false;
        differs |= a->parameters.items[i]->type != b->parameters.items[i]->type;
    }
    return differs;
}

static const Function *find_function(Scope *scope, const Expression *call, const Symbol *name,
                                     TypeTest test) {
    const Function *best = NULL;
    FunctionList namesakes = environment_functions_named(scope->environment, name);
    FOR_EACH (function, namesakes)
        if (function_fits(*function, call, test) && (!best || is_narrower(*function, best)))
            best = *function;
    if (best || !call->source)
        return best;
    for (size_t i = 0; (best = find_operation(scope, call->source->type, name, i)); i++)
        if (function_fits(best, call, test))
            break;
    return best;
}

// x.Base::f() runs the body that Base has, whatever x's own class does.
static void bind_qualifier(Scope *scope, Expression *call, const Type *receiver) {
    QualifiedName owner = call->name;

    if (--owner.names.count == 0)
        return;
    const Type *type = find_type(scope, &owner, receiver);
    if (!type)
        report_unknown_qualified(scope, &owner, false);
    else if (!type_conforms(receiver, type) ||
             !find_operation(scope, type, call->function->name, 0))
        report_error(context_of(scope), call->name.span, "%s does not inherit '%s' from %s",
                     name_of_type(scope, receiver), call->function->name->text,
                     name_of_type(scope, type));
    else
        call->value = (Value){.kind = VALUE_TYPE, .type = type};
}

static const Type *bind_function(Scope *scope, Expression *call) {
    const Symbol *name = last_name(&call->name);
    const Symbol *bare = name_without_underscore(context_of(scope), name);
    const Function *function = find_function(scope, call, name, type_conforms);
    if (!function)
        function = find_function(scope, call, name, type_converts);
    if (!function && bare)
        function = find_function(scope, call, bare, type_converts);
    if (!function)
        return NULL;
    ExpressionList operands = {0};
    for (size_t i = 0; i < function->parameters.count; i++) {
        require_type(scope, operand_at(call, i), function->parameters.items[i]->type, "it");
        ARRAY_PUSH(scope->environment->arena, operands, operand_at(call, i));
    }
    call->kind = EXPRESSION_FUNCTION;
    call->function = function;
    if (function->operation && call->source)
        bind_qualifier(scope, call, call->source->type);
    call->source = NULL;
    call->arguments = operands;
    return function->result;
}

static bool builtin_fits(const Builtin *builtin, const Expression *call) {
    if (builtin_argument_count(builtin) != call->arguments.count)
        return false;
    for (size_t i = 0; i < operand_count(call); i++)
        if (!operand_takes(builtin->operands[i], operand_at(call, i)->type))
            return false;
    return true;
}

// Comparing what can never be equal is allowed, but is rarely meant.
static void warn_if_never_equal(Scope *scope, const Expression *call) {
    const Type *left = call->source->type;
    const Type *right = call->arguments.items[0]->type;
    if (type_overlaps(workspace_of(scope), left, right) ||
        (left->kind == TYPE_CLASS && right->kind == TYPE_CLASS) ||
        (left->kind == TYPE_TYPE && right->kind == TYPE_TYPE))
        return;
    report_warning(context_of(scope), call->span, "%s and %s are never equal",
                   name_of_type(scope, left), name_of_type(scope, right));
    const Type *enumeration = left->kind == TYPE_ENUMERATION ? left : right;
    if (enumeration->kind == TYPE_ENUMERATION && enumeration->classifier->literals.count > 0)
        report_hint(context_of(scope), "a literal is written like %s::%s",
                    enumeration->classifier->name->text,
                    enumeration->classifier->literals.items[0]->name->text);
    else if ((left->kind == TYPE_COLLECTION) != (right->kind == TYPE_COLLECTION))
        report_hint(context_of(scope), "to look for an item, write ->includes(...)");
}

static void warn_if_never_instance(Scope *scope, const Expression *call) {
    unsigned form = call->builtin->traits & FORMS;
    if (form != FORM_KIND_OF && form != FORM_AS_TYPE)
        return;
    const Type *source = call->source->type;
    const Type *named = call->arguments.items[0]->type->element;
    if (source->kind == TYPE_CLASS && named &&
        call->arguments.items[0]->kind == EXPRESSION_LITERAL &&
        !type_overlaps(workspace_of(scope), source, named))
        report_warning(context_of(scope), call->arguments.items[0]->span,
                       "no %s is ever of the type %s", name_of_type(scope, source),
                       name_of_type(scope, named));
}

const Type *bind_builtin(Scope *scope, Expression *call) {
    const Environment *environment = scope->environment;
    LibraryCursor cursor = {.environment = environment};
    const Builtin *builtin = NULL;
    do
        builtin = library_next_named(&cursor, last_name(&call->name));
    while (builtin && !builtin_fits(builtin, call));
    if (!builtin)
        return NULL;
    call->kind = EXPRESSION_OPERATION;
    call->builtin = builtin;
    call->is_lenient = environment->counts_from_zero || environment->is_template;
    warn_if_never_instance(scope, call);
    return builtin_result(workspace_of(scope), builtin, call);
}

static const Type *bind(Scope *scope, Expression *call) {
    const Type *type = bind_function(scope, call);
    return type ? type : bind_builtin(scope, call);
}

static bool takes_collection_first(Scope *scope, const Expression *call) {
    FunctionList namesakes =
        environment_functions_named(scope->environment, last_name(&call->name));
    FOR_EACH (function, namesakes)
        if (function_fits(*function, call, type_converts) &&
            (*function)->parameters.items[0]->type->kind == TYPE_COLLECTION)
            return true;
    return false;
}

// source.name(arguments), all of them checked.
static const Type *check_dot_call(Scope *scope, Expression *call) {
    bool is_collection = call->source->type->kind == TYPE_COLLECTION;
    // medini takes a dot for an arrow where the collection has the operation.
    bool is_own = is_collection && scope->environment->counts_from_zero &&
                  library_has_for_collections(scope->environment, last_name(&call->name));
    const Type *type = is_own ? bind(scope, call) : NULL;
    if (type)
        return type;
    if (is_collection && !takes_collection_first(scope, call))
        return check_implicit_collect(scope, call, check_dot_call);
    type = bind(scope, call);
    return type ? type : report_bad_call(scope, call);
}

void make_source_collection(Scope *scope, Expression *call) {
    TypeKind kind = call->source->type->kind;
    if (kind == TYPE_ERROR)
        return;
    if (kind != TYPE_COLLECTION)
        call->source = library_call(scope, "oclAsSet", call->source);
    else if (call->is_safe)
        call->source = library_call(scope, "oclWithoutNull", call->source);
    call->is_safe = false;
}

static const Type *check_arrow_call(Scope *scope, Expression *call) {
    Expression *written = call->source;
    make_source_collection(scope, call);
    const Type *type = bind(scope, call);
    if (type)
        return type;
    // medini lets -> call a query on a single value.
    call->source = written;
    type = bind_function(scope, call);
    return type ? type : report_bad_call(scope, call);
}

static bool is_free_builtin(Scope *scope, const Expression *call) {
    LibraryCursor cursor = {.environment = scope->environment};
    const Builtin *builtin = library_next_named(&cursor, last_name(&call->name));
    return builtin && (builtin->traits & IS_FREE) &&
           call->arguments.count > builtin_argument_count(builtin);
}

// name(arguments), all of them checked.
static const Type *check_free_call(Scope *scope, Expression *call) {
    const Type *type = bind_function(scope, call);
    if (type)
        return type;
    if (is_free_builtin(scope, call)) {
        call->source = *call->arguments.items++;
        call->arguments.capacity = --call->arguments.count;
        type = bind_builtin(scope, call);
        return type ? type : report_bad_call(scope, call);
    }
    ImplicitCursor cursor = {.scope = scope};
    for (const Variable *receiver = NULL; (receiver = implicit_next(&cursor));) {
        call->source = variable_reference(scope, receiver, call->name.span);
        if (receiver->type->kind == TYPE_ERROR)
            return receiver->type;
        if ((type = bind(scope, call)))
            return type;
    }
    call->source = NULL;
    return report_bad_call(scope, call);
}

static const Type *enumeration_parameter(const Function *function, const Expression *call,
                                         size_t index) {
    // Counted from the end, as the receiver may be implicit.
    size_t later = call->arguments.count - index;
    size_t count = function->parameters.count;
    if (function->name != last_name(&call->name) || count < later)
        return NULL;
    const Type *type = function->parameters.items[count - later]->type;
    return type_innermost(type)->kind == TYPE_ENUMERATION ? type : NULL;
}

// What would help to resolve the names in an argument, or NULL.
static const Type *likely_argument(Scope *scope, const Expression *call, size_t index) {
    const Symbol *name = last_name(&call->name);
    ImplicitCursor implicit = {.scope = scope};
    const Variable *receiver = implicit_next(&implicit);
    const Type *source = call->source ? call->source->type : receiver ? receiver->type : NULL;
    const Type *item = source ? type_innermost(source) : type_basic(TYPE_ANY);
    const Type *type = NULL;
    if (call->is_operator)
        return source;
    FunctionList namesakes = environment_functions_named(scope->environment, name);
    FOR_EACH (function, namesakes)
        if ((type = enumeration_parameter(*function, call, index)))
            return type;
    const Function *operation = find_operation(scope, item, name, 0);
    if (operation)
        return enumeration_parameter(operation, call, index);
    LibraryCursor cursor = {.environment = scope->environment};
    for (const Builtin *builtin = NULL; (builtin = library_next_named(&cursor, name));) {
        bool narrows = builtin->operands[0] != OF_OBJECT && item->kind != TYPE_ERROR;
        if (builtin->operands[1] == OF_TYPE)
            return type_of_type(workspace_of(scope), narrows ? item : type_basic(TYPE_ANY));
    }
    return call->source ? source : NULL;
}

static bool is_comparison(const Expression *call) {
    return call->source && call->arguments.count == 1 &&
           (expression_is_operation(call, "=") || expression_is_operation(call, "<>"));
}

static void check_source(Scope *scope, Expression *call) {
    const Type *likely = NULL;
    if (is_comparison(call) && is_loose_name(scope, call->source))
        likely = check_expression(scope, call->arguments.items[0], NULL);
    else if (call->is_operator &&
             library_has(scope->environment, last_name(&call->name), type_basic(TYPE_BOOLEAN)) &&
             !is_comparison(call))
        likely = type_basic(TYPE_BOOLEAN);
    check_expression(scope, call->source, likely);
}

// False if one of them has a mistake.
static bool check_operands(Scope *scope, Expression *call) {
    bool is_sound = !call->source || call->source->type->kind != TYPE_ERROR;
    for (size_t i = 0; i < call->arguments.count; i++) {
        const Type *likely = likely_argument(scope, call, i);
        is_sound &= check_expression(scope, call->arguments.items[i], likely)->kind != TYPE_ERROR;
    }
    return is_sound;
}

static bool is_iterator_call(const Expression *call) {
    if (call->variables.count > 0)
        return true;
    return call->source && iterator_named(last_name(&call->name)) &&
           (call->is_arrow || call->source->type->kind == TYPE_COLLECTION);
}

// `items.oclIsUndefined()` as a condition asks about the collection, as medini's rules mean it.
static bool asks_about_collection(const Expression *call, const Type *likely) {
    return likely && likely->kind == TYPE_BOOLEAN &&
           (expression_is_operation(call, "oclIsUndefined") ||
            expression_is_operation(call, "oclIsInvalid"));
}

static bool names_nothing(Scope *scope, const Expression *call) {
    const Symbol *name = last_name(&call->name);
    if (environment_functions_named(scope->environment, name).count)
        return false;
    LibraryCursor cursor = {.environment = scope->environment};
    if (library_next_named(&cursor, name) || name->text[0] == '_')
        return false;
    if (call->source)
        return call->source->type->kind != TYPE_ERROR &&
               !find_operation(scope, type_innermost(call->source->type), name, 0);
    ImplicitCursor implicit = {.scope = scope};
    return !implicit_next(&implicit);
}

// An unknown name after -> may be a mistyped iterator, whose argument would make no sense here.
static const Type *check_unknown_call(Scope *scope, Expression *call) {
    if (!call->is_arrow)
        check_operands(scope, call);
    return report_bad_call(scope, call);
}

const Type *check_call(Scope *scope, Expression *call, const Type *likely) {
    if (call->source)
        check_source(scope, call);
    if (expression_is_operation(call, "@pre")) {
        report_error(context_of(scope), call->name.span,
                     "'@pre' has a meaning only in a postcondition");
        return error_type();
    }
    if (is_iterator_call(call))
        return check_iterator(scope, call);
    if (names_nothing(scope, call))
        return check_unknown_call(scope, call);
    if (!check_operands(scope, call))
        return error_type();
    if (!call->source)
        return check_free_call(scope, call);
    if (call->is_arrow)
        return check_arrow_call(scope, call);
    if (!call->is_operator && !asks_about_collection(call, likely))
        return check_dot_call(scope, call);
    if (is_comparison(call))
        warn_if_never_equal(scope, call);
    const Type *type = bind_builtin(scope, call);
    return type ? type : report_bad_call(scope, call);
}
