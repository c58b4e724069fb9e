// Turns guards, `when` and `where` into constraints, and finds the relation calls in them.
#include <stdlib.h>

#include "qvtr/resolve.h"

typedef struct {
    Program *program;
    Relation *relation;
} Splitter;

Constraint *constraint_add(Program *program, ConstraintList *list, Constraint constraint) {
    Constraint *added = arena_copy(program->arena, &constraint, sizeof constraint);
    ARRAY_PUSH(program->arena, *list, added);
    return added;
}

Expression *expression_of_variable(Program *program, const Variable *variable, Span span) {
    Expression *expression = ARENA_NEW(program->arena, Expression);
    expression_name_variable(expression, variable);
    expression->span = span;
    expression->type = variable->type;
    return expression;
}

static bool is_listed(VariableList list, const Variable *variable) {
    FOR_EACH (listed, list)
        if (*listed == variable)
            return true;
    return false;
}

void expression_collect_needs(Arena *arena, const Relation *relation, const Expression *expression,
                              VariableList *needs) {
    for (; expression; expression = expression->source) {
        const Variable *variable = expression_variable(expression);
        if (variable && is_listed(relation->scope.variables, variable) &&
            !is_listed(*needs, variable))
            ARRAY_PUSH(arena, *needs, (Variable *)variable);
        FOR_EACH (argument, expression->arguments)
            expression_collect_needs(arena, relation, *argument, needs);
    }
}

static bool is_this(const Expression *expression) {
    return expression && expression->kind == EXPRESSION_NAME && !expression->source &&
           expression->name.names.count == 1 && symbol_is(expression->name.names.items[0], "this");
}

static bool names_transformation(const Program *program, const Symbol *name) {
    FOR_EACH (file, program->files)
        FOR_EACH (transformation, (*file)->transformations)
            if ((*transformation)->name == name)
                return true;
    return false;
}

void expression_drop_qualifiers(Program *program, Expression *expression) {
    for (; expression && !stack_is_low(program->context); expression = expression->source) {
        if (is_this(expression->source)) {
            expression->source = NULL;
            expression->kind = EXPRESSION_CALL; // an attribute is a query without parameters
        }
        size_t count = expression->name.names.count;
        if (expression->kind == EXPRESSION_CALL && !expression->source && count > 1 &&
            names_transformation(program, expression->name.names.items[count - 2])) {
            expression->name.names.items += count - 1;
            expression->name.names.count = 1;
        }
        FOR_EACH (argument, expression->arguments)
            expression_drop_qualifiers(program, *argument);
    }
}

Relation *expression_callee(const Expression *expression) {
    bool is_call = expression->kind == EXPRESSION_FUNCTION &&
                   expression->function->native == relation_call_native;
    return is_call ? expression->function->data : NULL;
}

static void check_arguments(Program *program, const Expression *call, const Relation *callee) {
    Workspace *workspace = program->workspace;
    for (size_t i = 0; i < call->arguments.count; i++) {
        const Expression *argument = call->arguments.items[i];
        const Variable *root = callee->roots.items[i].variable;
        if (type_conforms(argument->type, root->type) ||
            type_overlaps(workspace, argument->type, root->type))
            continue;
        report_error(program->context, argument->span,
                     "relation '%s' takes %s for '%s', but this is %s", callee->name->text,
                     type_name(workspace, root->type), root->name->text,
                     type_name(workspace, argument->type));
        report_hint(program->context, "arguments follow the order of the relation's domains");
    }
}

static bool is_iterator(const Expression *expression, const char *name) {
    return expression->kind == EXPRESSION_ITERATOR && expression->name.names.count > 0 &&
           symbol_is(expression->name.names.items[expression->name.names.count - 1], name);
}

// The role of calls in an operand; position -1 is the source.
static CallRole operand_role(const Expression *expression, int position, CallRole role) {
    if (role == CALL_TESTED || expression_is_operation(expression, "and"))
        return role;
    if (expression_is_operation(expression, "or") || expression_is_operation(expression, "xor"))
        return CALL_ALTERNATIVE;
    if (position >= 0 && is_iterator(expression, "exists"))
        return CALL_ALTERNATIVE;
    if (expression->kind == EXPRESSION_IF || expression->kind == EXPRESSION_LET)
        return position > 0 ? role : CALL_TESTED;
    bool passes_on = expression_is_operation(expression, "implies") ||
                     is_iterator(expression, "forAll") || is_iterator(expression, "iterate") ||
                     is_iterator(expression, "collect");
    return passes_on && position >= 0 ? role : CALL_TESTED;
}

// Whether more calls holding can make the whole false, so that the callee must be complete first.
static bool operand_is_negated(const Expression *expression, int position, bool is_negated) {
    bool is_monotone = expression_is_operation(expression, "and") ||
                       expression_is_operation(expression, "or") ||
                       (expression->kind == EXPRESSION_IF && position > 0) ||
                       (expression_is_operation(expression, "implies") && position >= 0);
    return is_negated || !is_monotone;
}

static bool mark_calls(const Splitter *splitter, Expression *expression, CallRole role,
                       bool is_negated) {
    if (!expression)
        return false;
    Relation *callee = expression_callee(expression);
    if (callee) {
        expression->function = &callee->functions[role];
        ARRAY_PUSH(splitter->program->arena, splitter->relation->mentioned, callee);
        check_arguments(splitter->program, expression, callee);
        ARRAY_PUSH(splitter->program->arena, splitter->relation->calls,
                   (CallSite){callee, expression->span, role == CALL_TESTED, is_negated});
    }
    bool found = callee != NULL;
    for (int i = -1; i < (int)expression->arguments.count; i++)
        found |= mark_calls(splitter, i < 0 ? expression->source : expression->arguments.items[i],
                            operand_role(expression, i, role),
                            operand_is_negated(expression, i, is_negated));
    return found;
}

bool resolve_calls_in_value(Program *program, Relation *relation, Expression *expression) {
    return mark_calls(&(Splitter){program, relation}, expression, CALL_TESTED, true);
}

static bool has_calls(const Expression *expression) {
    for (; expression; expression = expression->source) {
        if (expression_callee(expression))
            return true;
        FOR_EACH (argument, expression->arguments)
            if (has_calls(*argument))
                return true;
    }
    return false;
}

static void add_reading(const Splitter *splitter, Constraint *predicate, const Expression *read,
                        Expression *value, bool is_membership) {
    if (read->kind != EXPRESSION_PROPERTY || read->is_derived || read->is_safe ||
        !expression_variable(read->source) ||
        (read->feature->type.is_many && !is_membership && value->type->kind != TYPE_COLLECTION))
        return;
    Constraint reading = *predicate;
    reading.kind = CONSTRAINT_PROPERTY;
    reading.subject = read->source->variable;
    reading.feature = read->feature;
    reading.value = value;
    reading.is_membership = is_membership && read->feature->type.is_many;
    constraint_add(splitter->program, &predicate->readings, reading);
}

static void split(const Splitter *splitter, ConstraintList *list, Expression *expression,
                  Constraint model);

static void add_branches(const Splitter *splitter, Constraint *predicate, Constraint model) {
    Expression *expression = predicate->value;
    Expression **operands = expression->arguments.items;
    Constraint granted = model;
    granted.is_premise = true;
    Constraint denied = granted;
    denied.is_negated = true;
    if (expression->kind == EXPRESSION_IF) {
        split(splitter, &predicate->branches[0], operands[0], granted);
        split(splitter, &predicate->branches[0], operands[1], model);
        split(splitter, &predicate->branches[1], operands[0], denied);
        split(splitter, &predicate->branches[1], operands[2], model);
    } else if (expression_is_operation(expression, "or")) {
        split(splitter, &predicate->branches[0], expression->source, model);
        split(splitter, &predicate->branches[1], operands[0], model);
    } else if (expression_is_operation(expression, "implies")) {
        split(splitter, &predicate->branches[0], expression->source, denied);
        split(splitter, &predicate->branches[1], expression->source, granted);
        split(splitter, &predicate->branches[1], operands[0], model);
    }
}

static void add_views(const Splitter *splitter, Constraint *predicate, Constraint model) {
    Expression *expression = predicate->value;
    Expression *left = expression->source;
    if (expression_is_operation(expression, "=")) {
        add_reading(splitter, predicate, left, expression->arguments.items[0], false);
        add_reading(splitter, predicate, expression->arguments.items[0], left, false);
    } else if (expression_is_operation(expression, "includes")) {
        add_reading(splitter, predicate, left, expression->arguments.items[0], true);
        predicate->collection = left;
        predicate->members = expression->arguments;
    } else {
        add_branches(splitter, predicate, model);
    }
}

static void split(const Splitter *splitter, ConstraintList *list, Expression *expression,
                  Constraint model) {
    if (!model.is_negated && expression_is_operation(expression, "and")) {
        split(splitter, list, expression->source, model);
        split(splitter, list, expression->arguments.items[0], model);
        return;
    }
    Constraint constraint = model;
    constraint.span = expression->span;
    if (expression_is_operation(expression, "not") && expression_callee(expression->source)) {
        constraint.is_negated = !constraint.is_negated;
        expression = expression->source;
    }
    constraint.callee = expression_callee(expression);
    constraint.kind = constraint.callee ? CONSTRAINT_CALL : CONSTRAINT_PREDICATE;
    constraint.value = expression;
    constraint.has_calls = has_calls(expression);
    expression_collect_needs(splitter->program->arena, splitter->relation, expression,
                             &constraint.needs);
    Constraint *added = constraint_add(splitter->program, list, constraint);
    if (!constraint.callee && !constraint.is_negated)
        add_views(splitter, added, model);
}

static Relation *find_named_relation(Program *program, const Expression *call) {
    if (call->kind != EXPRESSION_CALL || call->source || call->name.names.count != 1)
        return NULL;
    Relation *found = NULL;
    FunctionList namesakes =
        environment_functions_named(&program->environment, call->name.names.items[0]);
    FOR_EACH (function, namesakes) {
        if ((*function)->native != relation_call_native)
            return NULL; // a query has the name too, and the types must tell
        found = (*function)->data;
    }
    return found;
}

static bool report_arity(Program *program, const Expression *call, const Relation *callee) {
    Buffer roots = {0};
    FOR_EACH (root, callee->roots)
        buffer_format(&roots, "%s%s : %s", roots.length ? ", " : "", root->variable->name->text,
                      type_name(program->workspace, root->variable->type));
    report_error(program->context, call->span, "relation '%s' takes %zu argument%s, not %zu",
                 callee->name->text, callee->roots.count, callee->roots.count == 1 ? "" : "s",
                 call->arguments.count);
    report_hint(program->context, "one for each domain: %s", buffer_finish(&roots, program->arena));
    return false;
}

// `_` is a variable of its own that nothing else mentions.
static bool prepare_argument(Program *program, Relation *relation, Expression *argument,
                             const Type *type) {
    if (argument->kind != EXPRESSION_NAME || argument->source || argument->name.names.count != 1 ||
        type->kind != TYPE_CLASS || scope_find(&relation->scope, argument->name.names.items[0]))
        return true;
    const Symbol *name = argument->name.names.items[0];
    if (symbol_is(name, "_")) {
        argument->name.names.items[0] =
            relation_declare(program, relation, NULL, type, argument->span)->name;
        return true;
    }
    if (is_medini_word(name))
        return true;
    Suggestion suggestion = {.wanted = name->text};
    FOR_EACH (variable, relation->scope.variables)
        suggestion_offer(&suggestion, (*variable)->name->text);
    report_error(program->context, argument->span, "unknown variable '%s'", name->text);
    report_hint(program->context, "%s%s%sdeclare it at the top of the relation: %s : %s;",
                suggestion.best ? "did you mean '" : "", suggestion.best ? suggestion.best : "",
                suggestion.best ? "'? If not, " : "", name->text,
                type_name(program->workspace, type));
    return false;
}

// Says of calls what OCL's checker could say only in terms of functions. `is_outermost` is false
// under a `let` or an iterator, whose variables are not known yet.
static bool prepare_calls(Program *program, Relation *relation, Expression *expression,
                          bool is_outermost) {
    if (!expression || stack_is_low(program->context))
        return true;
    Relation *callee = find_named_relation(program, expression);
    if (callee)
        ARRAY_PUSH(program->arena, relation->mentioned, callee);
    if (callee && callee->roots.count != expression->arguments.count)
        return report_arity(program, expression, callee);
    bool is_sound = prepare_calls(program, relation, expression->source, is_outermost);
    is_outermost &= expression->variables.count == 0 && !expression->is_arrow;
    for (size_t i = 0; i < expression->arguments.count; i++) {
        Expression *argument = expression->arguments.items[i];
        if (callee && is_outermost)
            is_sound &= prepare_argument(program, relation, argument,
                                         callee->roots.items[i].variable->type);
        is_sound &= prepare_calls(program, relation, argument, is_outermost);
    }
    return is_sound;
}

void resolve_condition(Program *program, Relation *relation, Scope *scope, Expression *condition,
                       Constraint model) {
    size_t errors = program->context->error_count;
    expression_drop_qualifiers(program, condition);
    if (!prepare_calls(program, relation, condition, true))
        return;
    ocl_check_as(scope, condition, type_basic(TYPE_BOOLEAN), "a condition");
    if (program->context->error_count > errors)
        return;
    Splitter splitter = {program, relation};
    mark_calls(&splitter, condition, model.clause == CLAUSE_WHERE ? CALL_ASSERTED : CALL_TESTED,
               false);
    split(&splitter, &relation->constraints, condition, model);
}

static int compare_texts(const void *first, const void *second) {
    Span a = (*(Constraint *const *)first)->span;
    Span b = (*(Constraint *const *)second)->span;
    int order = memcmp(a.source->text + a.offset, b.source->text + b.offset,
                       a.length < b.length ? a.length : b.length);
    if (order == 0)
        order = (a.length > b.length) - (a.length < b.length);
    return order ? order : (a.offset > b.offset) - (a.offset < b.offset);
}

// `x : T = value` is the condition `x = value`.
static void add_initializer(Program *program, Relation *relation, const Initializer *entry) {
    Constraint equation = {.kind = CONSTRAINT_EQUATION,
                           .clause = CLAUSE_WHEN,
                           .span = span_join(entry->variable->span, entry->value->span),
                           .subject = entry->variable,
                           .value = entry->value};
    equation.has_calls = resolve_calls_in_value(program, relation, entry->value);
    ARRAY_PUSH(program->arena, equation.needs, entry->variable);
    expression_collect_needs(program->arena, relation, entry->value, &equation.needs);
    constraint_add(program, &relation->constraints, equation);
}

void resolve_conditions(Program *program, Relation *relation) {
    FOR_EACH (declaration, relation->declarations)
        if (declaration->value)
            add_initializer(program, relation, declaration);
    size_t first = relation->constraints.count;
    FOR_EACH (condition, relation->when)
        resolve_condition(program, relation, &relation->scope, *condition,
                          (Constraint){.clause = CLAUSE_WHEN});
    FOR_EACH (condition, relation->where)
        resolve_condition(program, relation, &relation->scope, *condition,
                          (Constraint){.clause = CLAUSE_WHERE});
    // By text, so that the order in which they were written decides nothing.
    if (relation->constraints.count > first)
        qsort((void *)(relation->constraints.items + first), relation->constraints.count - first,
              sizeof(Constraint *), compare_texts);
}
