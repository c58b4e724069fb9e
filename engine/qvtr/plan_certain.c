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

static bool says_the_same(const Fact *fact, const Fact *other) {
    const Variable *variable = expression_variable(fact->value);
    return fact->constraint == other->constraint ||
           (variable && variable == expression_variable(other->value) &&
            fact->end.feature == other->end.feature &&
            fact->end.is_reverse == other->end.is_reverse);
}

static uint8_t key_part_of(const Node *node, const Constraint *assignment) {
    FOR_EACH (fact, node->facts)
        for (uint8_t i = 0; fact->constraint == assignment && i < node->part_count; i++)
            if (says_the_same(fact, node->keys.items[0].facts.items[i]))
                return i + 1;
    return 0;
}

static void mark_key_parts(Plan *plan) {
    const Node *latest = NULL;
    FOR_EACH (action, plan->actions) {
        if (action->kind != ACTION_ASSIGN)
            latest = action->node;
        else if (latest && action->direct.class &&
                 (action->direct.value.slot >= 0 || !action->direct.is_about_value))
            action->direct.key_part = key_part_of(latest, action->constraint);
    }
}

static ValueKind usual_kind_of(const Type *type) {
    switch (type->kind) {
    case TYPE_CLASS:
        return VALUE_OBJECT;
    case TYPE_STRING:
        return VALUE_STRING;
    case TYPE_INTEGER:
        return type->is_unlimited ? VALUE_NULL : VALUE_INTEGER;
    case TYPE_REAL:
        return VALUE_REAL;
    case TYPE_BOOLEAN:
        return VALUE_BOOLEAN;
    case TYPE_COLLECTION:
        return VALUE_COLLECTION;
    default:
        return VALUE_NULL;
    }
}

static bool is_root_twice(const Relation *relation, const Root *root) {
    FOR_EACH (other, relation->roots)
        if (other != root && other->variable == root->variable)
            return true;
    return false;
}

static bool tests_only_root(const Relation *relation, const Step *step) {
    if (step->kind != STEP_TEST || step->constraint->kind != CONSTRAINT_TYPE ||
        step->constraint->type->kind == TYPE_COLLECTION)
        return false;
    FOR_EACH (root, relation->roots)
        if (root->variable == step->constraint->subject)
            return type_conforms(root->variable->type, step->constraint->type) &&
                   (root->domain->kind != DOMAIN_PRIMITIVE ||
                    step->constraint->type->kind != TYPE_CLASS);
    return false;
}

static void note_inlets(Arena *arena, Plan *plan) {
    const Relation *relation = plan->relation;
    Inlet *inlets = ARENA_ARRAY(arena, Inlet, relation->roots.count);
    for (size_t i = 0; i < relation->roots.count; i++) {
        const Root *root = &relation->roots.items[i];
        const Type *type = root->variable->type;
        bool is_primitive = root->domain->kind == DOMAIN_PRIMITIVE;
        if (is_root_twice(relation, root) || (!is_primitive && type->kind != TYPE_CLASS))
            return;
        inlets[i] =
            (Inlet){type->kind == TYPE_CLASS ? type->classifier : NULL, root->variable->slot,
                    1U << usual_kind_of(type) | (unsigned)is_primitive << VALUE_NULL};
    }
    plan->inlets = inlets;
    plan->past_inlets = plan->source;
    while (plan->past_inlets && tests_only_root(relation, plan->past_inlets))
        plan->past_inlets = plan->past_inlets->next;
}

static bool is_idempotent(const Plan *plan) {
    const Relation *relation = plan->relation;
    FOR_EACH (action, plan->actions)
        if (action->kind == ACTION_OBTAIN
                ? action->node->keys.count == 0 || action->node->has_other_keys
                : action->kind != ACTION_ASSIGN || !is_at_hand(action->value) ||
                      action->premises.count > 0)
            return false;
    return plan->role->is_enforced && plan->inlets && !plan->past_inlets && !relation->is_top &&
           !relation->is_abstract && !plan->prelude && !plan->verify &&
           relation->overriders.count == 0 && !relation->overridden && !plan->role->is_looked_up;
}

void plan_note_certainties(Arena *arena, Plan *plan) {
    if (plan->is_broken)
        return;
    mark_typed_steps(plan, plan->source);
    mark_typed_steps(plan, plan->witness);
    mark_assignments(plan);
    mark_key_parts(plan);
    if (plan->given == all_roots(plan->relation))
        note_inlets(arena, plan);
    plan->is_idempotent = plan->actions.count > 0 && is_idempotent(plan);
}
