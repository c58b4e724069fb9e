// What to say about a call that nothing fits.
#include "ocl/checker.h"
#include "ocl/iterate.h"
#include "ocl/library.h"

static void report_count(Scope *scope, const Expression *call, size_t expected) {
    report_error(context_of(scope), call->name.span, "'%s' takes %zu argument%s, but is given %zu",
                 last_name(&call->name)->text, expected, expected == 1 ? "" : "s",
                 call->arguments.count);
}

static void note_declaration(Scope *scope, const Function *function) {
    Buffer text = {0};
    FOR_EACH (parameter, function->parameters)
        buffer_format(&text, "%s%s : %s", text.length ? ", " : "", (*parameter)->name->text,
                      name_of_type(scope, (*parameter)->type));
    report_note(context_of(scope), function->span, "declared as %s(%s)", function->name->text,
                buffer_text(&text));
    buffer_free(&text);
}

static void explain_function(Scope *scope, const Expression *call, const Function *function) {
    size_t count = function->parameters.count;
    if (count != operand_count(call)) {
        report_count(scope, call, count - (call->source && count > 0));
        note_declaration(scope, function);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const Variable *parameter = function->parameters.items[i];
        const char *what = arena_format(scope->environment->arena, "argument '%s' of '%s'",
                                        parameter->name->text, function->name->text);
        require_type(scope, operand_at(call, i), parameter->type, what);
    }
}

// False if no function or operation has the name.
static bool explain_functions(Scope *scope, const Expression *call) {
    const Symbol *name = last_name(&call->name);
    ARRAY(const Function *) rivals = {0};
    FOR_EACH (function, scope->environment->functions)
        if ((*function)->name == name)
            ARRAY_PUSH(scope->environment->arena, rivals, *function);
    const Function *operation = NULL;
    for (size_t i = 0;
         call->source && (operation = find_operation(scope, call->source->type, name, i)); i++)
        ARRAY_PUSH(scope->environment->arena, rivals, operation);
    if (rivals.count == 1)
        explain_function(scope, call, rivals.items[0]);
    if (rivals.count <= 1)
        return rivals.count == 1;
    Buffer types = {0};
    for (size_t i = 0; i < operand_count(call); i++)
        buffer_format(&types, "%s%s", i ? ", " : "",
                      name_of_type(scope, operand_at(call, i)->type));
    report_error(context_of(scope), call->name.span, "no '%s' takes (%s)", name->text,
                 buffer_text(&types));
    buffer_free(&types);
    FOR_EACH (rival, rivals)
        note_declaration(scope, *rival);
    return true;
}

static const Type *type_for(Operand operand) {
    static const TypeKind kinds[] = {TYPE_BOOLEAN, TYPE_INTEGER, TYPE_REAL, TYPE_STRING};
    bool is_basic = operand >= OF_BOOLEAN && operand <= OF_STRING;
    return is_basic ? type_basic(kinds[operand - OF_BOOLEAN]) : NULL;
}

static void explain_operator(Scope *scope, const Expression *call, const Type *left) {
    Context *context = context_of(scope);
    const char *name = last_name(&call->name)->text;

    const Type *right = call->arguments.count ? call->arguments.items[0]->type : left;
    if (call->arguments.count)
        report_error(context, call->span, "'%s' does not apply to %s and %s", name,
                     name_of_type(scope, left), name_of_type(scope, right));
    else
        report_error(context, call->span, "'%s' does not apply to %s", name,
                     name_of_type(scope, left));
    bool has_collection = left->kind == TYPE_COLLECTION || right->kind == TYPE_COLLECTION;
    if (strcmp(name, "not") == 0 && !has_collection)
        report_hint(context, "'not' binds tightly: write not (a = b)");
    else if (strcmp(name, "+") == 0 && left->kind == right->kind && has_collection)
        report_hint(context, "join collections with ->union(...)");
    else if (has_collection)
        report_hint(context, "a feature that holds many values gives a collection: use ->size(), "
                             "->first(), ->forAll(...) or the like");
    else if (strcmp(name, "+") == 0 && (left->kind == TYPE_STRING || right->kind == TYPE_STRING))
        report_hint(context, "make text of the other side with .toString()");
}

// False if the library has nothing of that name for such a source.
static bool explain_builtin(Scope *scope, const Expression *call, const Type *source) {
    LibraryCursor cursor = {.environment = scope->environment};
    const Builtin *best = NULL;
    for (const Builtin *row = NULL; (row = library_next_named(&cursor, last_name(&call->name)));)
        if (operand_takes(row->operands[0], source) &&
            (!best || builtin_argument_count(row) == call->arguments.count))
            best = row;
    if (!best)
        return false;
    if (builtin_argument_count(best) != call->arguments.count) {
        report_count(scope, call, builtin_argument_count(best));
        return true;
    }
    bool is_explained = false;
    for (size_t i = 0; i < call->arguments.count; i++) {
        const Expression *argument = call->arguments.items[i];
        Operand operand = best->operands[i + 1];
        if (operand_takes(operand, argument->type))
            continue;
        report_error(context_of(scope), argument->span, "'%s' needs %s here, but this is %s",
                     best->name, operand_description(operand), name_of_type(scope, argument->type));
        if (type_for(operand))
            hint_at_conversion(scope, argument->type, type_for(operand));
        is_explained = true;
    }
    return is_explained;
}

static void offer_operations(Scope *scope, const Type *source, Suggestion *suggestion) {
    LibraryCursor cursor = {.environment = scope->environment};
    for (const Builtin *builtin = NULL; (builtin = library_next(&cursor));)
        if (source ? operand_takes(builtin->operands[0], source) : builtin->traits & IS_FREE)
            suggestion_offer(suggestion, builtin->name);
    if (source && source->kind == TYPE_COLLECTION)
        for (const Iterator *iterator = iterators; iterator->name; iterator++)
            suggestion_offer(suggestion, iterator->name);
    if (source && source->kind == TYPE_CLASS)
        FOR_EACH (class, source->classifier->ancestors)
            FOR_EACH (operation, (*class)->own_operations)
                suggestion_offer(suggestion, (*operation)->name->text);
}

static void hint_at_other_source(Scope *scope, const Expression *call, const Type *source) {
    Context *context = context_of(scope);
    const Symbol *name = last_name(&call->name);
    const Type *item = type_innermost(source);
    LibraryCursor cursor = {.environment = scope->environment};
    const Builtin *builtin = library_next_named(&cursor, name);
    if (type_has_member(scope, item, name))
        report_hint(context, "a feature takes no parentheses: .%s", name->text);
    else if (call->is_arrow &&
             (library_has(scope->environment, name, item) || find_operation(scope, item, name, 0)))
        report_hint(context, "'->' is for collections; for %s write .%s(...)",
                    name_of_type(scope, item), name->text);
    else if (!call->is_arrow &&
             (library_has_for_collections(scope->environment, name) || iterator_named(name)))
        report_hint(context, "an operation on a collection is called with '->': ->%s(...)",
                    name->text);
    else if (builtin && builtin->operands[0] == OF_ORDERED)
        report_hint(context, "it has no order: put ->asSequence() or ->sortedBy(...) first");
    else if (builtin)
        report_hint(context, "'%s' is for %s", name->text,
                    operand_description(builtin->operands[0]));
}

static void report_unknown_operation(Scope *scope, const Expression *call, const Type *source) {
    Suggestion suggestion = {.wanted = last_name(&call->name)->text};
    FOR_EACH (function, scope->environment->functions)
        suggestion_offer(&suggestion, (*function)->name->text);
    offer_operations(scope, source, &suggestion);
    if (source && source->kind == TYPE_COLLECTION && !call->is_arrow)
        offer_operations(scope, type_innermost(source), &suggestion);
    if (call->source)
        report_error(context_of(scope), call->name.span, "%s has no operation '%s'",
                     name_of_type(scope, source), suggestion.wanted);
    else
        report_error(context_of(scope), call->name.span, "unknown function '%s'",
                     suggestion.wanted);
    report_suggestion(context_of(scope), &suggestion);
    if (call->source)
        hint_at_other_source(scope, call, source);
}

const Type *report_bad_call(Scope *scope, const Expression *call) {
    ImplicitCursor cursor = {.scope = scope};
    const Variable *implicit = implicit_next(&cursor);
    const Type *source = call->source ? call->source->type : implicit ? implicit->type : NULL;
    if (source && call->is_arrow && source->kind != TYPE_COLLECTION)
        source = type_collection(workspace_of(scope), COLLECTION_SET, source);
    if (call->is_operator && source)
        explain_operator(scope, call, source);
    else if (!explain_functions(scope, call) && !(source && explain_builtin(scope, call, source)))
        report_unknown_operation(scope, call, source);
    return error_type();
}
