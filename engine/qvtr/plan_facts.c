// What the planner can tell from the variables that are bound so far.
#include "qvtr/planner.h"
#include "qvtr/resolve.h"

static bool is_relation_variable(const Planner *planner, const Variable *variable) {
    FOR_EACH (declared, planner->relation->scope.variables)
        if (*declared == variable)
            return true;
    return false;
}

const Variable *planner_open(const Planner *planner, const Expression *expression) {
    const Variable *variable = expression_variable(expression);
    return variable && !planner->bound[variable->slot] && is_relation_variable(planner, variable)
               ? variable
               : NULL;
}

bool planner_can_compute(const Planner *planner, const Expression *expression) {
    for (; expression; expression = expression->source) {
        if (planner_open(planner, expression))
            return false;
        FOR_EACH (argument, expression->arguments)
            if (!planner_can_compute(planner, *argument))
                return false;
    }
    return true;
}

bool planner_is_root(const Planner *planner, const Variable *variable) {
    FOR_EACH (root, planner->relation->roots)
        if (root->variable == variable)
            return true;
    return false;
}

bool planner_has_all(const Planner *planner, const Constraint *constraint) {
    FOR_EACH (variable, constraint->needs)
        if (!planner->bound[(*variable)->slot])
            return false;
    return true;
}

bool planner_solves(const Planner *planner, const Constraint *constraint, const Variable **variable,
                    const Expression **value) {
    const Expression *right = constraint->value;
    if (constraint->kind == CONSTRAINT_EQUATION) {
        *variable = planner->bound[constraint->subject->slot] ? NULL : constraint->subject;
        *value = right;
        return *variable && planner_can_compute(planner, right);
    }
    if (constraint->kind != CONSTRAINT_PREDICATE || constraint->is_negated ||
        !expression_is_operation(right, "="))
        return false;
    const Expression *sides[] = {right->source, right->arguments.items[0]};
    for (size_t i = 0; i < 2; i++) {
        *variable = planner_open(planner, sides[i]);
        *value = sides[1 - i];
        if (*variable && planner_can_compute(planner, *value))
            return true;
    }
    return false;
}

bool planner_open_arguments(const Planner *planner, const Constraint *call, RootSet *open) {
    ExpressionList arguments = call->value->arguments;
    *open = 0;
    for (size_t i = 0; i < arguments.count; i++) {
        const Variable *variable = planner_open(planner, arguments.items[i]);
        if (!variable && !planner_can_compute(planner, arguments.items[i]))
            return false;
        for (size_t earlier = 0; variable && earlier < i; earlier++)
            if (expression_variable(arguments.items[earlier]) == variable)
                return false;
        *open |= (RootSet)(variable != NULL) << i;
    }
    return true;
}

static void add_fact(const Planner *planner, const Constraint *property, const Variable *variable,
                     FactList *facts) {
    const Feature *feature = property->feature;
    if (!variable || feature->is_derived || (property->optional && property->optional != variable))
        return;
    if (property->subject == variable && planner_can_compute(planner, property->value)) {
        ARRAY_PUSH(planner->arena, *facts, (Fact){{feature, false}, property->value, property});
    } else if (expression_variable(property->value) == variable && feature->is_reference &&
               planner->bound[property->subject->slot]) {
        bool has_own_end = feature->opposite && variable->type->classifier &&
                           class_conforms(variable->type->classifier, feature->opposite->owner);
        FeatureEnd end = {has_own_end ? feature->opposite : feature, !has_own_end};
        Expression *holder =
            expression_of_variable(planner->schedule->program, property->subject, property->span);
        ARRAY_PUSH(planner->arena, *facts, (Fact){end, holder, property});
    }
}

FactList planner_facts(const Planner *planner, const Variable *variable) {
    FactList facts = {0};
    FOR_EACH (constraint, planner->pending) {
        if ((*constraint)->kind == CONSTRAINT_PROPERTY)
            add_fact(planner, *constraint, variable, &facts);
        FOR_EACH (reading, (*constraint)->readings)
            add_fact(planner, *reading, variable, &facts);
    }
    return facts;
}

FeatureEnd fact_far_end(Fact fact) {
    const Feature *feature = fact.end.feature;
    if (fact.end.is_reverse)
        return (FeatureEnd){feature, false};
    bool is_link = feature->is_reference && fact.value->type->kind == TYPE_CLASS;
    if (is_link && feature->opposite)
        return (FeatureEnd){feature->opposite, false};
    return (FeatureEnd){is_link && feature->is_containment ? feature : NULL, true};
}

bool end_is_single(FeatureEnd end) {
    if (!end.is_reverse)
        return !end.feature->type.is_many;
    return end.feature->is_containment ||
           (end.feature->opposite && !end.feature->opposite->type.is_many);
}

void planner_remove(Planner *planner, const Constraint *constraint) {
    ConstraintList *lists[] = {&planner->pending, &planner->lenders};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        ConstraintList kept = {0}; // a fresh list, since a trial of a branch shares the old one
        FOR_EACH (entry, *lists[i])
            if (*entry != constraint)
                ARRAY_PUSH(planner->arena, kept, *entry);
        *lists[i] = kept;
    }
}

bool *planner_copy_flags(const Planner *planner, const bool *flags) {
    return arena_copy(planner->arena, flags, (size_t)planner->relation->scope.frame_size);
}

static bool could_bind(const Constraint *constraint, const Variable *variable) {
    if (constraint->kind == CONSTRAINT_TYPE || constraint->kind == CONSTRAINT_EQUATION)
        return constraint->subject == variable &&
               (constraint->value || variable->type->kind == TYPE_CLASS);
    return constraint->kind == CONSTRAINT_PREDICATE &&
           expression_is_operation(constraint->value, "=") &&
           expression_variable(constraint->value->source) == variable;
}

static bool waits_for_others(const Planner *planner, const Variable *variable) {
    FOR_EACH (constraint, planner->pending)
        if (could_bind(*constraint, variable))
            return true;
    return false;
}

static void report_unbound(Planner *planner, const Constraint *constraint,
                           const Variable *variable) {
    const Schedule *schedule = planner->schedule;
    Context *context = schedule->program->context;
    const char *name = variable->name->text;
    report_error(context, constraint->span, "nothing gives '%s' a value when %s '%s' towards '%s'",
                 name, schedule->mode == MODE_CHECK ? "checking" : "enforcing",
                 planner->relation->name->text,
                 schedule->program->main->models.items[schedule->target].name->text);
    if (variable->type->kind == TYPE_CLASS)
        report_hint(context,
                    "bind it with a call in 'when', or make it with a template: %s : %s {}", name,
                    variable->type->classifier->name->text);
    else
        report_hint(context,
                    "use it in another domain, or add '%s = ...;' to 'where' or 'default_values'",
                    name);
}

// A variable that only waits for another unbound one is not the cause, unless they all do.
void planner_report_stuck(Planner *planner) {
    bool *reported = planner_copy_flags(planner, planner->bound);
    for (int round = 0; round < 2 && !planner->plan->is_broken; round++) {
        FOR_EACH (constraint, planner->pending) {
            FOR_EACH (variable, (*constraint)->needs) {
                if (reported[(*variable)->slot] ||
                    (round == 0 && waits_for_others(planner, *variable)))
                    continue;
                report_unbound(planner, *constraint, *variable);
                reported[(*variable)->slot] = true;
                planner->plan->is_broken = true;
            }
        }
    }
}

Operand operand_for(const Expression *value, FeatureEnd place) {
    const Variable *variable = expression_variable(value);
    return (Operand){
        (int16_t)(variable && variable->slot <= INT16_MAX ? variable->slot : -1),
        (uint8_t)(place.is_reverse ? VALUE_OBJECT : place.feature->type.classifier->kind)};
}
