// Finds an index for a loop whose items a later condition compares with what is bound already.
//
// In `t : Transition { name = k }` with `when { n = f(k); }`, the condition is read as
// `n = f(t.name)`, so that transitions can be filed under `f(t.name)`. The index only leaves out
// items that would fail: every constraint is still tested.
#include "ocl/shortcut.h"
#include "qvtr/planner.h"
#include "qvtr/resolve.h"

enum { MOST_LEVELS = 24 }; // of the expression that is read; also ends a circle of properties

typedef struct {
    const Planner *planner;
    Program *program;
    const Variable *item;
} Joiner;

static bool is_plain_read(const Constraint *property) {
    if (property->kind != CONSTRAINT_PROPERTY || property->optional)
        return false;
    const Feature *feature = property->feature;
    const Type *holder = property->subject->type;
    return !feature->type.is_many && !feature->is_derived && holder->kind == TYPE_CLASS &&
           class_conforms(holder->classifier, feature->owner);
}

// The one pending property whose value is `variable`, or NULL.
static const Constraint *property_giving(const Joiner *joiner, const Variable *variable) {
    const Constraint *found = NULL;
    size_t count = 0;
    FOR_EACH (entry, joiner->planner->pending) {
        if ((*entry)->kind == CONSTRAINT_PROPERTY &&
            expression_variable((*entry)->value) == variable) {
            found = *entry;
            count++;
        }
    }
    return count == 1 && is_plain_read(found) ? found : NULL;
}

static Expression *restate(const Joiner *joiner, const Expression *expression, size_t level);

static Expression *restate_read(const Joiner *joiner, const Constraint *property, size_t level) {
    Program *program = joiner->program;
    Expression *holder = restate(
        joiner, expression_of_variable(program, property->subject, property->span), level + 1);
    Expression read = {.kind = EXPRESSION_PROPERTY,
                       .source = holder,
                       .feature = property->feature,
                       .type = type_of_typing(program->workspace, &property->feature->type),
                       .span = property->span};
    return holder ? arena_copy(program->arena, &read, sizeof read) : NULL;
}

// A copy that mentions only the item and what is bound, or NULL if there is none.
static Expression *restate(const Joiner *joiner, const Expression *expression, size_t level) {
    if (level > MOST_LEVELS)
        return NULL;
    const Variable *open = planner_open(joiner->planner, expression);
    if (open && open != joiner->item) {
        const Constraint *property = property_giving(joiner, open);
        Expression *read = property ? restate_read(joiner, property, level) : NULL;
        return read && type_conforms(read->type, open->type) ? read : NULL;
    }
    Arena *arena = joiner->program->arena;
    Expression *copy = arena_copy(arena, expression, sizeof *expression);
    copy->source = expression->source ? restate(joiner, expression->source, level + 1) : NULL;
    if (expression->source && !copy->source)
        return NULL;
    copy->arguments = (ExpressionList){0};
    FOR_EACH (argument, expression->arguments) {
        Expression *restated = restate(joiner, *argument, level + 1);
        if (!restated)
            return NULL;
        ARRAY_PUSH(arena, copy->arguments, restated);
    }
    return copy;
}

static const Shortcut *join_by(const Joiner *joiner, const Constraint *test) {
    Environment *environment = &joiner->program->environment;
    if (test->clause == CLAUSE_WHERE || test->is_negated || test->optional || test->has_calls ||
        planner_has_all(joiner->planner, test))
        return NULL;
    if (test->kind == CONSTRAINT_PREDICATE) {
        Expression *condition = restate(joiner, test->value, 0);
        return condition ? shortcut_for_condition(environment, condition, joiner->item) : NULL;
    }
    // In a pattern, null also matches a property's default, which an index would not know.
    if (!is_plain_read(test) || !joiner->planner->bound[test->subject->slot] ||
        expression_variable(test->value) || test->feature->default_value.kind != VALUE_NULL)
        return NULL;
    Expression *key = restate(joiner, test->value, 0);
    Expression *probe = restate_read(joiner, test, 0);
    return key ? shortcut_for_equation(environment, key, probe, joiner->item) : NULL;
}

const Shortcut *planner_join(const Planner *planner, const Variable *item) {
    Joiner joiner = {planner, planner->schedule->program, item};
    const Shortcut *join = NULL;
    FOR_EACH (test, planner->pending)
        join = join ? join : join_by(&joiner, *test);
    return join;
}
