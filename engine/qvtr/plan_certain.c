// What a plan makes certain, so that running it need not find out again. To ask an object for its
// class is mostly to wait for memory.
#include "qvtr/planner.h"

static bool has_class(const Type *type, const Classifier *class) {
    return type->kind == TYPE_CLASS && class_conforms(type->classifier, class);
}

// A step checks what it binds, but a root that is given may be anything.
static bool is_sure_to_be(const Plan *plan, const Variable *variable, const Classifier *class) {
    for (size_t i = 0; i < plan->relation->roots.count; i++)
        if (root_set_has(plan->given, i) && plan->relation->roots.items[i].variable == variable)
            return false;
    return has_class(variable->type, class);
}

// The pairs of an overriding relation count too, and have roots of their own.
static bool answers_are_typed(const Step *call) {
    const Relation *callee = call->constraint->callee;
    ExpressionList arguments = call->constraint->value->arguments;
    for (size_t i = 0; i < arguments.count; i++) {
        const Type *wanted =
            root_set_has(call->open, i) ? arguments.items[i]->variable->type : NULL;
        if (wanted && !(wanted->kind == TYPE_CLASS &&
                        has_class(callee->roots.items[i].variable->type, wanted->classifier)))
            return false;
    }
    return callee->overriders.count == 0;
}

static void mark_typed_steps(const Plan *plan, const Step *first) {
    for (Step *step = (Step *)first; step; step = (Step *)step->next) {
        const Constraint *constraint = step->constraint;
        if (step->kind == STEP_CALL)
            step->is_typed = !constraint->is_negated && answers_are_typed(step);
        else if (step->kind == STEP_TEST && constraint->kind == CONSTRAINT_TYPE)
            step->is_typed = constraint->type->kind == TYPE_CLASS &&
                             is_sure_to_be(plan, constraint->subject, constraint->type->classifier);
    }
}

static bool is_at_hand(const Expression *value) {
    return value->kind == EXPRESSION_VARIABLE || value->kind == EXPRESSION_LITERAL;
}

static bool witness_settles(const Plan *plan, const Constraint *constraint) {
    for (const Step *step = plan->witness; step; step = step->next)
        if (step->constraint == constraint && step->kind != STEP_SCAN)
            return !constraint->optional;
    return false;
}

// What the search for a target saw stays true only until an action may have changed something.
static void mark_assignments(Plan *plan) {
    bool is_unchanged = true;
    FOR_EACH (action, plan->actions) {
        is_unchanged &=
            action->kind == ACTION_OBTAIN ||
            (action->kind == ACTION_ASSIGN && witness_settles(plan, action->constraint));
        Direct *direct = &action->direct;
        if (!direct->class || direct->list)
            continue;
        const Variable *variable = expression_variable(action->value);
        direct->is_witnessed = is_unchanged && !is_at_hand(action->value);
        direct->is_typed = variable && plan->known[variable->slot] &&
                           direct->feature->is_reference &&
                           is_sure_to_be(plan, variable, direct->feature->type.classifier);
    }
}

static bool is_idempotent(const Plan *plan) {
    const Relation *relation = plan->relation;
    FOR_EACH (action, plan->actions)
        if (action->kind == ACTION_OBTAIN
                ? action->node->keys.count == 0 || action->node->has_other_keys
                : action->kind != ACTION_ASSIGN || !is_at_hand(action->value) ||
                      action->premises.count > 0)
            return false;
    for (const Step *step = plan->source; step; step = step->next)
        if (step->kind != STEP_TEST || step->constraint->kind != CONSTRAINT_TYPE)
            return false;
    return plan->role->is_enforced && plan->given == all_roots(relation) && !relation->is_top &&
           !plan->prelude && !plan->verify && relation->overriders.count == 0;
}

void plan_note_certainties(Plan *plan) {
    if (plan->is_broken)
        return;
    mark_typed_steps(plan, plan->source);
    mark_typed_steps(plan, plan->witness);
    mark_assignments(plan);
    plan->is_idempotent = plan->actions.count > 0 && is_idempotent(plan);
}
