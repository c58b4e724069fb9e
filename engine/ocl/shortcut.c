// Finds constants, the inputs of iterators, and the conditions that an index can answer.
#include "ocl/shortcut.h"

#include "ocl/accumulate.h"
#include "ocl/iterate.h"
#include "ocl/run.h"

// The evaluator watches its stack at every so many levels of an expression, and at each call.
enum { LEVELS_UNWATCHED = 16 };

typedef struct {
    Environment *environment;
    Arena arena;  // for what is needed only during the search
    Table inputs; // Expression -> the VariableList that it depends on
    bool is_too_deep;
} Search;

static bool has_variable(VariableList list, const Variable *variable) {
    FOR_EACH (known, list)
        if (*known == variable)
            return true;
    return false;
}

static VariableList inputs_of(const Search *search, const Expression *expression) {
    const VariableList *inputs = table_get(&search->inputs, expression);
    return inputs ? *inputs : (VariableList){0};
}

static void add_inputs(Arena *arena, VariableList *list, VariableList more, VariableList bound) {
    FOR_EACH (variable, more)
        if (!has_variable(*list, *variable) && !has_variable(bound, *variable))
            ARRAY_PUSH(arena, *list, *variable);
}

static bool depends_only_on(const Search *search, const Expression *expression,
                            const Variable *item) {
    VariableList inputs = inputs_of(search, expression);
    return inputs.count == 1 && inputs.items[0] == item;
}

static void try_key(Search *search, Shortcut *shortcut, const Variable *item, const Expression *key,
                    const Expression *probe, bool holds_many) {
    VariableList inputs = inputs_of(search, probe);
    if (shortcut->key || !depends_only_on(search, key, item) || has_variable(inputs, item))
        return;
    shortcut->key = key;
    shortcut->probe = probe;
    shortcut->key_holds_many = holds_many;
}

static void add_terms(Search *search, Shortcut *shortcut, const Variable *item, Term term) {
    const Expression *test = term.expression;
    const Expression *left = test->source;
    const Expression *right = test->arguments.count == 1 ? test->arguments.items[0] : NULL;
    bool value = term.dismissing;
    if (depends_only_on(search, test, item)) {
        ARRAY_PUSH(search->environment->arena, shortcut->filters, term);
    } else if (!has_variable(inputs_of(search, test), item)) {
        ARRAY_PUSH(search->environment->arena, shortcut->guards, term);
    } else if (test->kind != EXPRESSION_OPERATION ||
               stack_is_low(&search->environment->workspace->context)) {
        return;
    } else if (expression_is_operation(test, "not")) {
        add_terms(search, shortcut, item, (Term){left, !value});
    } else if (expression_is_operation(test, value ? "or" : "and")) {
        add_terms(search, shortcut, item, (Term){left, value});
        add_terms(search, shortcut, item, (Term){right, value});
    } else if (value && expression_is_operation(test, "implies")) {
        add_terms(search, shortcut, item, (Term){left, false});
        add_terms(search, shortcut, item, (Term){right, true});
    } else if (expression_is_operation(test, value ? "<>" : "=")) {
        try_key(search, shortcut, item, left, right, false);
        try_key(search, shortcut, item, right, left, false);
    } else if (expression_is_operation(test, value ? "excludes" : "includes")) {
        try_key(search, shortcut, item, left, right, true);
    }
}

static void plan_iterator(Search *search, Expression *expression) {
    Arena *arena = search->environment->arena;
    Shortcut *shortcut = ARENA_NEW(arena, Shortcut);
    FOR_EACH (argument, expression->arguments)
        add_inputs(arena, &shortcut->inputs, inputs_of(search, *argument), expression->variables);
    expression->shortcut = shortcut;
    IteratorKind kind = expression->iterator->kind;
    if (expression->tests_items)
        return;
    const Variable *last = expression->variables.items[expression->variables.count - 1];
    const Expression *body = iterator_body(expression);
    if (kind <= ITERATOR_ONE && kind != ITERATOR_REJECT)
        add_terms(search, shortcut, last, (Term){body, kind == ITERATOR_FOR_ALL});
    shortcut->joins_text = kind == ITERATOR_ITERATE && expression->variables.count == 2 &&
                           last->type->kind == TYPE_STRING &&
                           only_appends(&search->environment->workspace->context, body, last);
}

static void mark_if_constant(const Search *search, Expression *expression) {
    expression->is_constant = inputs_of(search, expression).count == 0 &&
                              expression->kind != EXPRESSION_LITERAL &&
                              expression->kind != EXPRESSION_RANGE;
    if (expression->is_constant)
        expression->run = NULL;
}

static void visit(Search *search, Expression *expression, size_t level) {
    if ((search->is_too_deep |= stack_is_low(&search->environment->workspace->context)))
        return;
    expression->run = level % LEVELS_UNWATCHED ? runner_for(expression) : NULL;
    VariableList *inputs = ARENA_NEW(&search->arena, VariableList);
    if (expression->kind == EXPRESSION_VARIABLE)
        ARRAY_PUSH(&search->arena, *inputs, (Variable *)expression->variable);
    if (expression->source) {
        visit(search, expression->source, level + 1);
        add_inputs(&search->arena, inputs, inputs_of(search, expression->source),
                   (VariableList){0});
    }
    FOR_EACH (argument, expression->arguments) {
        visit(search, *argument, level + 1);
        add_inputs(&search->arena, inputs, inputs_of(search, *argument), expression->variables);
    }
    table_put(&search->inputs, expression, inputs);
    if (search->is_too_deep)
        return;
    if (expression->kind == EXPRESSION_ITERATOR)
        plan_iterator(search, expression);
    // Only the largest constant is remembered, but what stands in a loop is evaluated often.
    if (inputs->count == 0 && expression->kind != EXPRESSION_ITERATOR)
        return;
    if (expression->source && inputs->count > 0)
        mark_if_constant(search, expression->source);
    FOR_EACH (argument, expression->arguments)
        mark_if_constant(search, *argument);
}

void shortcuts_find(Environment *environment, Expression *expression) {
    Search search = {.environment = environment};
    search.inputs.arena = &search.arena;
    visit(&search, expression, 1);
    if (!search.is_too_deep)
        mark_if_constant(&search, expression);
    arena_free(&search.arena);
}
