// The types of iterators, both written and implicit.
#include "ocl/checker.h"
#include "ocl/iterate.h"
#include "ocl/library.h"

static Variable *unnamed_variable(Scope *scope, Span span) {
    Variable *variable = ARENA_NEW(scope->environment->arena, Variable);
    *variable = (Variable){.name = symbol_of(context_of(scope), ""), .span = span};
    return variable;
}

static const Type *collected(Scope *scope, const Type *source, const Type *item) {
    if (source->is_any_collection)
        return type_any_collection(workspace_of(scope), item);
    bool is_ordered = collection_kind_is_ordered(source->collection);
    return type_collection(workspace_of(scope), is_ordered ? COLLECTION_SEQUENCE : COLLECTION_BAG,
                           item);
}

const Type *check_implicit_collect(Scope *scope, Expression *member, MemberCheck resolve) {
    Arena *arena = scope->environment->arena;
    make_source_collection(scope, member);
    Expression *source = member->source;
    Scope inner = scope_inner(scope);
    Variable *item = unnamed_variable(scope, source->span);
    item->type = source->type->element;
    scope_declare(&inner, item);

    Expression *body = arena_copy(arena, member, sizeof *member);
    body->source = variable_reference(scope, item, source->span);
    body->type = resolve(&inner, body);

    *member = (Expression){.kind = EXPRESSION_ITERATOR,
                           .span = body->span,
                           .name.span = body->name.span,
                           .source = source,
                           .is_arrow = true,
                           .iterator = &iterators[ITERATOR_COLLECT]};
    ARRAY_PUSH(arena, member->name.names, symbol_of(context_of(scope), "collect"));
    ARRAY_PUSH(arena, member->variables, item);
    ARRAY_PUSH(arena, member->arguments, body);
    return collected(scope, source->type, type_innermost(body->type));
}

static bool report_unknown_iterator(Scope *scope, const Expression *call) {
    Suggestion suggestion = {.wanted = last_name(&call->name)->text};
    for (const Iterator *iterator = iterators; iterator->name; iterator++)
        suggestion_offer(&suggestion, iterator->name);
    report_error(context_of(scope), call->name.span, "unknown iterator '%s'", suggestion.wanted);
    report_suggestion(context_of(scope), &suggestion);
    return false;
}

static bool check_form(Scope *scope, const Expression *call) {
    Context *context = context_of(scope);
    const Iterator *iterator = call->iterator;
    Span span = call->name.span;
    if (!iterator)
        return report_unknown_iterator(scope, call);
    if (!call->is_arrow && !scope->environment->counts_from_zero) {
        report_error(context, span, "an iterator is called with '->', not with a dot");
        report_hint(context, "write ->%s(...)", iterator->name);
    }
    if (call->has_accumulator != (iterator->kind == ITERATOR_ITERATE)) {
        report_error(context, span, "'%s' %s", iterator->name,
                     call->has_accumulator ? "takes no accumulator" : "needs an accumulator");
        report_hint(context, "as in ->iterate(x; sum : Integer = 0 | sum + x)");
        return false;
    }
    if (call->arguments.count != 1U + call->has_accumulator)
        return report_error(context, span, "'%s' takes one expression", iterator->name);
    if (iterator_variable_count(call) > 1 && !iterator->takes_several)
        return report_error(context, call->variables.items[1]->span, "'%s' takes one variable",
                            iterator->name);
    return true;
}

static void declare_item(Scope *inner, Expression *call, Variable *variable, const Type *item) {
    FOR_EACH (other, inner->variables)
        if ((*other)->name == variable->name)
            report_error(context_of(inner), variable->span, "two variables are called '%s'",
                         variable->name->text);
    if (!variable->declared)
        variable->type = item;
    else if (!variable->declared->element && item->kind == TYPE_CLASS)
        variable->type = find_type(inner, &variable->declared->name, item);
    scope_declare(inner, variable);
    if (type_conforms(item, variable->type))
        return;
    call->tests_items = true;
    if (!type_overlaps(workspace_of(inner), item, variable->type))
        report_error(context_of(inner), variable->declared->span, "the items are %s, never %s",
                     name_of_type(inner, item), name_of_type(inner, variable->type));
}

static void declare_items(Scope *inner, Expression *call, const Type *item) {
    if (iterator_variable_count(call) == 0) {
        VariableList variables = {0};
        Variable *unnamed = unnamed_variable(inner, call->name.span);
        ARRAY_PUSH(inner->environment->arena, variables, unnamed);
        FOR_EACH (accumulator, call->variables)
            ARRAY_PUSH(inner->environment->arena, variables, *accumulator);
        call->variables = variables;
        inner->iterated = unnamed;
    }
    for (size_t i = 0; i < iterator_variable_count(call); i++)
        declare_item(inner, call, call->variables.items[i], item);
}

static const Type *check_iterate(Scope *inner, Expression *call) {
    Variable *accumulator = call->variables.items[call->variables.count - 1];
    check_definition(inner->parent, accumulator, call->arguments.items[0]);
    // An empty collection is the start of one with the items' type, more often than not.
    const Type *start = accumulator->type;
    if (!accumulator->declared && start->kind == TYPE_COLLECTION &&
        start->element->kind == TYPE_VOID)
        accumulator->type =
            type_with_element(workspace_of(inner), start, call->variables.items[0]->type);
    scope_declare(inner, accumulator);
    Expression *body = call->arguments.items[1];
    if (!check_against(inner, body, accumulator->type, "the body of 'iterate'") &&
        !accumulator->declared)
        report_hint(context_of(inner), "give '%s' a type, as in %s : %s = ...",
                    accumulator->name->text, accumulator->name->text,
                    name_of_type(inner, body->type));
    return accumulator->type;
}

static const Type *check_closure(Scope *scope, const Expression *call, const Type *source) {
    const Expression *body = iterator_body(call);
    const Type *item = call->variables.items[0]->type;
    const Type *next = type_innermost(body->type);
    if (!type_conforms(next, item)) {
        report_error(context_of(scope), body->span,
                     "'closure' starts from %s, so it cannot go on from %s",
                     name_of_type(scope, item), name_of_type(scope, next));
        report_hint(context_of(scope), "widen the variable: ->closure(x : %s | ...)",
                    name_of_type(scope, type_common(workspace_of(scope), item, next)));
        return error_type();
    }
    if (source->is_any_collection)
        return type_any_collection(workspace_of(scope), item);
    bool is_ordered = collection_kind_is_ordered(source->collection);
    return type_collection(workspace_of(scope),
                           is_ordered ? COLLECTION_ORDERED_SET : COLLECTION_SET, item);
}

static bool has_order(const Type *type) {
    if (type->kind == TYPE_COLLECTION)
        return collection_kind_is_ordered(type->collection) && has_order(type->element);
    return operand_takes(OF_NUMBER, type) || type->kind == TYPE_STRING ||
           type->kind == TYPE_BOOLEAN || type->kind == TYPE_ENUMERATION;
}

static const Type *check_sorted_by(Scope *scope, const Expression *call, const Type *source) {
    const Expression *body = iterator_body(call);
    if (!has_order(body->type)) {
        report_error(context_of(scope), body->span, "cannot sort by %s, which has no order",
                     name_of_type(scope, body->type));
        report_hint(context_of(scope), "sort by a number or a string, or by oclIndex() for the "
                                       "order of the document");
    }
    bool is_unique = collection_kind_is_unique(source->collection);
    return type_collection(workspace_of(scope),
                           is_unique ? COLLECTION_ORDERED_SET : COLLECTION_SEQUENCE,
                           source->element);
}

static const Type *iterator_result(Scope *scope, const Expression *call, const Type *source) {
    const Type *body = iterator_body(call)->type;
    switch (call->iterator->kind) {
    case ITERATOR_SELECT:
    case ITERATOR_REJECT:
        return source;
    case ITERATOR_ANY:
        return source->element;
    case ITERATOR_COLLECT:
        return collected(scope, source, type_innermost(body));
    case ITERATOR_COLLECT_NESTED:
        return collected(scope, source, body);
    case ITERATOR_SORTED_BY:
        return check_sorted_by(scope, call, source);
    case ITERATOR_CLOSURE:
        return check_closure(scope, call, source);
    default:
        return type_basic(TYPE_BOOLEAN);
    }
}

const Type *check_iterator(Scope *scope, Expression *call) {
    call->iterator = iterator_named(last_name(&call->name));
    if (!check_form(scope, call))
        return error_type();
    make_source_collection(scope, call);
    call->kind = EXPRESSION_ITERATOR;
    call->is_lenient = scope->environment->counts_from_zero || scope->environment->is_template;
    const Type *source = call->source->type;
    Scope inner = scope_inner(scope);
    declare_items(&inner, call, source->element ? source->element : source);
    if (call->has_accumulator)
        return check_iterate(&inner, call);
    Expression *body = call->arguments.items[0];
    if (call->iterator->kind <= ITERATOR_ONE)
        check_against(
            &inner, body, type_basic(TYPE_BOOLEAN),
            arena_format(scope->environment->arena, "the condition of '%s'", call->iterator->name));
    else
        check_expression(&inner, body, NULL);
    if (source->kind == TYPE_ERROR)
        return source;
    if (call->tests_items)
        source = type_with_element(workspace_of(scope), source, call->variables.items[0]->type);
    return iterator_result(scope, call, source);
}
