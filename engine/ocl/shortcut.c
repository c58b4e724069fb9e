// Finds constants, the inputs of iterators, and the conditions that an index can answer.
#include "ocl/shortcut.h"

#include "ocl/accumulate.h"
#include "ocl/iterate.h"
#include "ocl/library.h"
#include "ocl/run.h"

enum { MOST_SLIGHT_NODES = 14 };

typedef struct {
    Environment *environment;
    Arena arena; // for the expressions' inputs
    bool is_too_deep;
} Search;

static bool has_variable(VariableList list, const Variable *variable) {
    FOR_EACH (known, list)
        if (*known == variable)
            return true;
    return false;
}

static VariableList inputs_of(const Expression *expression) {
    return expression->inputs ? *expression->inputs : (VariableList){0};
}

static void add_inputs(Arena *arena, VariableList *list, VariableList more, VariableList bound) {
    FOR_EACH (variable, more)
        if (!has_variable(*list, *variable) && !has_variable(bound, *variable))
            ARRAY_PUSH(arena, *list, *variable);
}

static bool depends_only_on(const Expression *expression, const Variable *item) {
    VariableList inputs = inputs_of(expression);
    return inputs.count == 1 && inputs.items[0] == item;
}

static void try_key(Search *search, Shortcut *shortcut, ItemKey key, const Expression *probe) {
    if (shortcut->probe || !depends_only_on(key.expression, shortcut->item) ||
        has_variable(inputs_of(probe), shortcut->item))
        return;
    ARRAY_PUSH(search->environment->arena, shortcut->keys, key);
    shortcut->probe = probe;
}

static bool is_same_path(const Expression *first, const Expression *second) {
    while (first->kind == EXPRESSION_PROPERTY && second->kind == EXPRESSION_PROPERTY &&
           first->feature == second->feature && first->is_safe == second->is_safe) {
        first = first->source;
        second = second->source;
    }
    return first->kind == EXPRESSION_VARIABLE && second->kind == EXPRESSION_VARIABLE &&
           first->variable == second->variable;
}

static void add_terms(Search *search, Shortcut *shortcut, Term term);

// For `t.source = s or t.target = s`, an item is filed under both keys.
static void try_either_key(Search *search, Shortcut *shortcut, Term first, Term second) {
    Shortcut sides[] = {{.item = shortcut->item}, {.item = shortcut->item}};
    add_terms(search, &sides[0], first);
    add_terms(search, &sides[1], second);
    if (shortcut->probe || !sides[0].probe || !sides[1].probe ||
        !is_same_path(sides[0].probe, sides[1].probe))
        return;
    shortcut->probe = sides[0].probe;
    shortcut->keys = sides[0].keys;
    FOR_EACH (key, sides[1].keys)
        ARRAY_PUSH(search->environment->arena, shortcut->keys, *key);
}

// `term` is an operation on `left` and `right`.
static void add_operands(Search *search, Shortcut *shortcut, Term term, const Expression *left,
                         const Expression *right) {
    const Expression *test = term.expression;
    bool value = term.dismissing;
    if (expression_is_operation(test, value ? "or" : "and")) {
        add_terms(search, shortcut, (Term){left, value});
        add_terms(search, shortcut, (Term){right, value});
    } else if (expression_is_operation(test, value ? "and" : "or")) {
        try_either_key(search, shortcut, (Term){left, value}, (Term){right, value});
    } else if (value && expression_is_operation(test, "implies")) {
        add_terms(search, shortcut, (Term){left, false});
        add_terms(search, shortcut, (Term){right, true});
    } else if (expression_is_operation(test, value ? "<>" : "=")) {
        try_key(search, shortcut, (ItemKey){left, false}, right);
        try_key(search, shortcut, (ItemKey){right, false}, left);
    } else if (expression_is_operation(test, value ? "excludes" : "includes")) {
        try_key(search, shortcut, (ItemKey){left, true}, right);
    }
}

static void add_terms(Search *search, Shortcut *shortcut, Term term) {
    const Expression *test = term.expression;
    if (depends_only_on(test, shortcut->item)) {
        ARRAY_PUSH(search->environment->arena, shortcut->filters, term);
    } else if (!has_variable(inputs_of(test), shortcut->item)) {
        ARRAY_PUSH(search->environment->arena, shortcut->guards, term);
    } else if (test->kind != EXPRESSION_OPERATION || !test->source ||
               stack_is_low(&search->environment->workspace->context)) {
        return;
    } else if (expression_is_operation(test, "not")) {
        add_terms(search, shortcut, (Term){test->source, !term.dismissing});
    } else if (test->arguments.count == 1) {
        add_operands(search, shortcut, term, test->source, test->arguments.items[0]);
    }
}

static void plan_iterator(Search *search, Expression *expression) {
    Arena *arena = search->environment->arena;
    Shortcut *shortcut = ARENA_NEW(arena, Shortcut);
    FOR_EACH (argument, expression->arguments)
        add_inputs(arena, &shortcut->inputs, inputs_of(*argument), expression->variables);
    expression->shortcut = shortcut;
    IteratorKind kind = expression->iterator->kind;
    if (expression->tests_items)
        return;
    const Variable *last = expression->variables.items[expression->variables.count - 1];
    const Expression *body = iterator_body(expression);
    shortcut->item = last;
    if (kind <= ITERATOR_ONE && kind != ITERATOR_REJECT)
        add_terms(search, shortcut, (Term){body, kind == ITERATOR_FOR_ALL});
    shortcut->joins_text = kind == ITERATOR_ITERATE && expression->variables.count == 2 &&
                           last->type->kind == TYPE_STRING &&
                           only_appends(&search->environment->workspace->context, body, last);
}

static void mark_if_constant(Expression *expression) {
    expression->is_constant = inputs_of(expression).count == 0 &&
                              expression->kind != EXPRESSION_LITERAL &&
                              expression->kind != EXPRESSION_RANGE;
}

static void visit(Search *search, Expression *expression) {
    expression->inputs = NULL;
    if ((search->is_too_deep |= stack_is_low(&search->environment->workspace->context)))
        return;
    expression->code = NULL;
    VariableList *inputs = ARENA_NEW(&search->arena, VariableList);
    if (expression->kind == EXPRESSION_VARIABLE)
        ARRAY_PUSH(&search->arena, *inputs, (Variable *)expression->variable);
    if (expression->source) {
        visit(search, expression->source);
        add_inputs(&search->arena, inputs, inputs_of(expression->source), (VariableList){0});
    }
    FOR_EACH (argument, expression->arguments) {
        visit(search, *argument);
        add_inputs(&search->arena, inputs, inputs_of(*argument), expression->variables);
    }
    expression->inputs = inputs;
    if (search->is_too_deep)
        return;
    if (expression->kind == EXPRESSION_ITERATOR)
        plan_iterator(search, expression);
    // Only the largest constant is remembered, but what stands in a loop is evaluated often.
    if (inputs->count == 0 && expression->kind != EXPRESSION_ITERATOR)
        return;
    if (expression->source && inputs->count > 0)
        mark_if_constant(expression->source);
    FOR_EACH (argument, expression->arguments)
        mark_if_constant(*argument);
}

// A loop, a call or a new string counts as more than any limit.
static bool fits_in(const Expression *expression, int *nodes_left) {
    if (--*nodes_left < 0 || expression->kind == EXPRESSION_ITERATOR ||
        expression->kind == EXPRESSION_FUNCTION || expression->is_derived ||
        is_concatenation(expression) ||
        (expression->kind == EXPRESSION_OPERATION && (expression->builtin->traits & IS_COSTLY)))
        return false;
    FOR_EACH (argument, expression->arguments)
        if (!fits_in(*argument, nodes_left))
            return false;
    return !expression->source || fits_in(expression->source, nodes_left);
}

bool expression_is_slight(const Expression *expression) {
    int nodes_left = MOST_SLIGHT_NODES;
    return fits_in(expression, &nodes_left);
}

void shortcuts_find(Environment *environment, Expression *expression) {
    Search search = {.environment = environment};
    visit(&search, expression);
    if (!search.is_too_deep)
        mark_if_constant(expression);
    arena_free(&search.arena);
}

// An index with a constant probe would be asked the same question each time.
static const Shortcut *finish_join(Search *search, const Shortcut *shortcut) {
    bool is_join = !search->is_too_deep && shortcut->probe && inputs_of(shortcut->probe).count > 0;
    arena_free(&search->arena);
    return is_join ? arena_copy(search->environment->arena, shortcut, sizeof *shortcut) : NULL;
}

const Shortcut *shortcut_for_condition(Environment *environment, Expression *condition,
                                       const Variable *item) {
    Search search = {.environment = environment};
    Shortcut shortcut = {.item = item};
    visit(&search, condition);
    if (!search.is_too_deep)
        add_terms(&search, &shortcut, (Term){condition, false});
    return finish_join(&search, &shortcut);
}

const Shortcut *shortcut_for_equation(Environment *environment, Expression *key, Expression *probe,
                                      const Variable *item) {
    Search search = {.environment = environment};
    Shortcut shortcut = {.item = item};
    visit(&search, key);
    visit(&search, probe);
    try_key(&search, &shortcut, (ItemKey){key, false}, probe);
    return finish_join(&search, &shortcut);
}
