// Divides a relation's constraints among the phases of its plan.
#include "qvtr/planner.h"
#include "qvtr/resolve.h"

static bool is_target_constraint(const Planner *planner, const Constraint *constraint) {
    return schedule_is_target(planner->schedule, planner->relation, constraint->domain);
}

static bool is_source_constraint(const Planner *planner, const Constraint *constraint) {
    if (constraint->clause == CLAUSE_WHERE)
        return planner->plan->role->is_filter && !constraint->has_calls;
    return !is_target_constraint(planner, constraint);
}

// Of several templates for one variable, the most specific says what to create.
static void note_node(Planner *planner, const Constraint *template) {
    const Constraint **node = &planner->node_of[template->subject->slot];
    if (!*node || type_conforms(template->type, (*node)->type))
        *node = template;
}

static void mark_sides(Planner *planner) {
    FOR_EACH (entry, planner->relation->constraints) {
        const Constraint *constraint = *entry;
        if (is_target_constraint(planner, constraint)) {
            FOR_EACH (variable, constraint->needs)
                planner->on_target_side[(*variable)->slot] = true;
            if (constraint->kind == CONSTRAINT_TYPE && constraint->type->kind == TYPE_CLASS)
                note_node(planner, constraint);
        } else if (constraint->kind == CONSTRAINT_CALL) {
            RootSet targets = schedule_role(planner->schedule, constraint->callee)->target_roots;
            for (size_t i = 0; i < constraint->value->arguments.count; i++) {
                const Variable *variable =
                    expression_variable(constraint->value->arguments.items[i]);
                if (variable && root_set_has(targets, i))
                    planner->on_target_side[variable->slot] = true;
            }
        }
    }
    FOR_EACH (entry, planner->relation->constraints) {
        const Constraint *constraint = *entry;
        if (!constraint->domain || is_target_constraint(planner, constraint))
            continue;
        // Merely being read by a source pattern does not move a target's object over.
        FOR_EACH (variable, constraint->needs)
            if (!planner->node_of[(*variable)->slot] || *variable == constraint->subject)
                planner->on_target_side[(*variable)->slot] = false;
    }
}

static Planner planner_start(Schedule *schedule, Plan *plan) {
    Arena *arena = schedule->arena;
    size_t slots = (size_t)plan->relation->scope.frame_size;
    Planner planner = {.schedule = schedule,
                       .arena = arena,
                       .plan = plan,
                       .relation = plan->relation,
                       .bound = ARENA_ARRAY(arena, bool, slots),
                       .on_target_side = ARENA_ARRAY(arena, bool, slots),
                       .tainted = ARENA_ARRAY(arena, bool, slots),
                       .node_of = ARENA_ARRAY(arena, const Constraint *, slots),
                       .definers = ARENA_ARRAY(arena, const Constraint *, slots)};
    mark_sides(&planner);
    for (size_t i = plan->relation->roots.count; i-- > 0;) {
        const Variable *root = plan->relation->roots.items[i].variable;
        bool is_target = root_set_has(plan->role->target_roots, i);
        planner.bound[root->slot] |= root_set_has(plan->given, i);
        planner.tainted[root->slot] = is_target && root_set_has(plan->given, i);
        if (!is_target && root->type->kind == TYPE_CLASS)
            plan->cause = root;
    }
    return planner;
}

static void start_phase(Planner *planner, Phase phase, const Step **head) {
    planner->phase = phase;
    planner->tail = head;
}

static bool has_step_for(const Step *step, const Constraint *constraint) {
    for (; step; step = step->next)
        if (step->constraint == constraint && step->kind != STEP_APPLIES &&
            (step->kind != STEP_SCAN || constraint->kind == CONSTRAINT_TYPE))
            return true;
    return false;
}

// A target object that a call hands over picks the relation that suits its class. In a check of a
// domain that is never made, a wrong class is a failure like any other.
static void filter_on_target_classes(Planner *planner) {
    FOR_EACH (entry, planner->relation->constraints) {
        const Constraint *constraint = *entry;
        if (constraint->kind != CONSTRAINT_TYPE || !is_target_constraint(planner, constraint) ||
            constraint->type->kind != TYPE_CLASS || !planner->bound[constraint->subject->slot] ||
            (constraint->optional && !planner->bound[constraint->optional->slot]))
            continue;
        if (planner->plan->role->is_enforced)
            planner_emit(planner, (Step){.kind = STEP_TEST, .constraint = constraint});
    }
}

bool constraint_needs_any(const Constraint *constraint, const bool *flags) {
    FOR_EACH (variable, constraint->needs)
        if (flags[(*variable)->slot])
            return true;
    return false;
}

// The matches that later steps run through change the target, so a condition on it is asked again.
static void retest_target_conditions(Planner *planner) {
    const Step *last_loop = NULL;
    for (const Step *step = planner->plan->source; step; step = step->next)
        last_loop = step_enumerates(step) ? step : last_loop;
    for (const Step *step = planner->plan->source; last_loop && step != last_loop;
         step = step->next)
        if (step->kind == STEP_TEST && step->constraint->kind == CONSTRAINT_PREDICATE &&
            planner_has_all(planner, step->constraint) &&
            constraint_needs_any(step->constraint, planner->tainted))
            planner_emit(planner, *step)->next = NULL;
}

static void find_condition_on_assumed(Planner *planner) {
    const Step *call = planner->plan->source;
    while (call && !call->is_recursive)
        call = call->next;
    for (const Step *step = call; step; step = step->next)
        if (step->constraint && step->constraint->kind == CONSTRAINT_PREDICATE &&
            constraint_needs_any(step->constraint, planner->tainted))
            planner->plan->reads_assumed = step->constraint;
}

static void record_match_variables(Planner *planner) {
    Plan *plan = planner->plan;
    plan->after_source = planner_copy_flags(planner, planner->bound);
    FOR_EACH (variable, planner->relation->scope.variables) {
        if (!planner->bound[(*variable)->slot])
            continue;
        ARRAY_PUSH(planner->arena, plan->matched, *variable);
        if (!planner->tainted[(*variable)->slot])
            ARRAY_PUSH(planner->arena, plan->source_side, *variable);
    }
}

// `name = t.name` in a source pattern says what the target's name must be.
static bool sets_target_property(const Planner *planner, const Constraint *constraint) {
    FOR_EACH (reading, constraint->readings)
        if (planner->node_of[(*reading)->subject->slot] &&
            planner_can_compute(planner, (*reading)->value))
            return true;
    return false;
}

static void require_source_patterns(Planner *planner) {
    ConstraintList stuck = {0};
    FOR_EACH (constraint, planner->pending)
        if ((*constraint)->domain && !sets_target_property(planner, *constraint))
            ARRAY_PUSH(planner->arena, stuck, *constraint);
    for (size_t i = 0; i < planner->relation->roots.count; i++) {
        Root root = planner->relation->roots.items[i];
        if (root.domain->kind != DOMAIN_PRIMITIVE || planner->bound[root.variable->slot])
            continue;
        Context *context = planner->schedule->program->context;
        report_error(context, root.variable->span, "nothing gives '%s' a value",
                     root.variable->name->text);
        report_hint(context, "a primitive domain takes its value from the call");
        planner->plan->is_broken = true;
    }
    // A check may leave them to the target pattern, which can bind what they need.
    if (stuck.count > 0 && planner->schedule->mode == MODE_ENFORCE) {
        planner->pending = stuck;
        planner_report_stuck(planner);
    }
}

// Leaves pending all that the later phases have to do.
static void plan_source(Planner *planner) {
    Plan *plan = planner->plan;
    start_phase(planner, PHASE_SOURCE, &plan->source);
    FOR_EACH (constraint, planner->relation->constraints) {
        if (is_source_constraint(planner, *constraint))
            ARRAY_PUSH(planner->arena, planner->pending, *constraint);
        else if ((*constraint)->clause == CLAUSE_WHERE && !(*constraint)->has_calls)
            ARRAY_PUSH(planner->arena, planner->lenders, *constraint);
    }
    planner_chain(planner);
    if (planner->schedule->mode == MODE_ENFORCE)
        retest_target_conditions(planner);
    find_condition_on_assumed(planner);
    filter_on_target_classes(planner);
    if (planner->relation->overriders.count > 0)
        planner_emit(planner, (Step){.kind = STEP_UNLESS_OVERRIDDEN});
    record_match_variables(planner);
    require_source_patterns(planner);

    planner->pending = planner->lenders = (ConstraintList){0};
    FOR_EACH (constraint, planner->relation->constraints)
        if (!has_step_for(plan->source, *constraint))
            ARRAY_PUSH(planner->arena, planner->pending, *constraint);
}

static bool is_for_prelude(const Planner *planner, const Constraint *constraint) {
    if (constraint->clause == CLAUSE_PATTERN || constraint->has_calls)
        return false;
    FOR_EACH (variable, constraint->needs)
        if (planner->tainted[(*variable)->slot] || planner->node_of[(*variable)->slot])
            return false;
    return true;
}

static void plan_prelude(Planner *planner) {
    ConstraintList all = planner->pending;
    planner->pending = (ConstraintList){0};
    FOR_EACH (constraint, all)
        if (is_for_prelude(planner, *constraint))
            ARRAY_PUSH(planner->arena, planner->pending, *constraint);
    ConstraintList tried = planner->pending;
    start_phase(planner, PHASE_PRELUDE, &planner->plan->prelude);
    planner_chain(planner);
    ConstraintList left = planner->pending;

    planner->pending = all;
    FOR_EACH (constraint, tried) {
        bool is_left = false;
        FOR_EACH (other, left)
            is_left |= *other == *constraint;
        if (!is_left)
            planner_remove(planner, *constraint);
    }
    planner->plan->known = planner_copy_flags(planner, planner->bound);
    FOR_EACH (variable, planner->relation->scope.variables)
        if (!planner->bound[(*variable)->slot])
            ARRAY_PUSH(planner->arena, planner->plan->unknown, *variable);
}

// What hangs from an object that the match is given is there for every match that is given it.
static bool is_own(const Node *node) {
    const Variable *holder = expression_variable(node->via.value);
    return node->keys.count == 0 &&
           (!node->via.value || (holder && !node->plan->known[holder->slot]));
}

static void mark_own_steps(const Plan *plan) {
    for (Step *step = (Step *)plan->witness; step; step = (Step *)step->next)
        FOR_EACH (node, plan->nodes)
            step->is_own |= step->variable == (*node)->variable && is_own(*node);
}

static void plan_enforcement(Planner *planner) {
    Planner search = *planner;
    search.bound = planner_copy_flags(planner, planner->bound);
    bool *late = ARENA_ARRAY(planner->arena, bool, (size_t)planner->relation->scope.frame_size);
    ConstraintList all = planner->pending;
    planner_plan_actions(planner, late);
    planner->plan->all_bound = planner_copy_flags(planner, planner->bound);

    start_phase(planner, PHASE_TARGET, &planner->plan->verify);
    planner_chain(planner);
    if (planner->pending.count > 0)
        planner_report_stuck(planner);

    search.pending = (ConstraintList){0};
    FOR_EACH (constraint, all)
        if (!(*constraint)->has_calls && !constraint_needs_any(*constraint, late))
            ARRAY_PUSH(planner->arena, search.pending, *constraint);
    start_phase(&search, PHASE_TARGET, &planner->plan->witness);
    planner_chain(&search);
    mark_own_steps(planner->plan);
}

// The nodes of a check serve only to describe the nearest thing to a missing target.
static void plan_check(Planner *planner) {
    Planner nodes = *planner;
    nodes.bound = planner_copy_flags(planner, planner->bound);
    FOR_EACH (constraint, planner->relation->constraints) {
        const Variable *subject = (*constraint)->subject;
        if (subject && planner->node_of[subject->slot] == *constraint &&
            !nodes.bound[subject->slot])
            planner_add_node(&nodes, *constraint);
    }
    start_phase(planner, PHASE_TARGET, &planner->plan->witness);
    planner_chain(planner);
    if (planner->pending.count > 0)
        planner_report_stuck(planner);
}

static void plan_family(Schedule *schedule, const Relation *relation, RootSet given) {
    if (!relation->is_abstract)
        plan_for(schedule, relation, given);
    FOR_EACH (overrider, relation->overriders)
        plan_family(schedule, *overrider, given);
}

static void plan_expression_callees(Schedule *schedule, const Expression *expression) {
    for (; expression; expression = expression->source) {
        const Function *function = expression->function;
        const Relation *callee = expression_callee(expression);
        if (callee && function != &callee->functions[CALL_TESTED])
            plan_family(schedule, callee, all_roots(callee));
        FOR_EACH (argument, expression->arguments)
            plan_expression_callees(schedule, *argument);
    }
}

static void plan_step_callees(Schedule *schedule, const Step *step, const Step *end) {
    for (; step != end; step = step->next) {
        const Constraint *constraint = step->constraint;
        for (size_t i = 0; step->kind == STEP_CHOICE && i < 2; i++)
            plan_step_callees(schedule, step->branches[i], step->next);
        if (step->kind == STEP_TEST && constraint->has_calls)
            plan_expression_callees(schedule, constraint->value);
        if (step->kind != STEP_CALL)
            continue;
        const Relation *callee = constraint->callee;
        if (constraint->clause == CLAUSE_WHERE || schedule_role(schedule, callee)->is_on_demand)
            plan_family(schedule, callee, all_roots(callee) & ~step->open);
    }
}

// So that their mistakes show before anything runs, and their effects are known.
static void plan_callees(Schedule *schedule, const Plan *plan) {
    plan_step_callees(schedule, plan->source, NULL);
    plan_step_callees(schedule, plan->witness, NULL);
    FOR_EACH (action, plan->actions) {
        const Constraint *constraint = action->constraint;
        if (action->kind == ACTION_CALL)
            plan_family(schedule, constraint->callee,
                        all_roots(constraint->callee) & ~action->open);
        else if (action->kind == ACTION_RUN)
            plan_expression_callees(schedule, constraint->value);
    }
}

static void refuse_unsupported(Schedule *schedule, Plan *plan) {
    Context *context = schedule->program->context;
    FOR_EACH (entry, plan->relation->domains) {
        const Domain *domain = *entry;
        if (schedule->mode == MODE_CHECK)
            continue;
        if (domain->black_box.source && domain->model == schedule->target) {
            report_error(context, domain->black_box,
                         "'implementedby' on a domain is not supported");
            report_hint(context, "compute the values with queries; a query may be a black box");
            plan->is_broken = true;
        } else if (domain->replaces) {
            report_error(context, domain->model_name.span, "'replace' domains are not supported");
            plan->is_broken = true;
        }
    }
}

static void warn_of_negation(Schedule *schedule, const Relation *relation) {
    FOR_EACH (site, relation->calls)
        if (site->is_lookup && site->is_negated &&
            schedule_is_recursive(schedule, relation, site->callee))
            report_warning(schedule->program->context, site->span,
                           "this asks whether '%s' holds while that is still being decided, so the "
                           "answer may depend on the order of the elements",
                           site->callee->name->text);
}

static void warn_of_narrow_root(Schedule *schedule, const Node *node, const Expression *argument,
                                const Relation *callee, size_t position) {
    const Variable *root = callee->roots.items[position].variable;
    if (root->type->kind == TYPE_CLASS && !class_conforms(node->class, root->type->classifier)) {
        Context *context = schedule->program->context;
        report_warning(context, argument->span,
                       "'%s' is created as a %s, so '%s', which needs a %s, will pass it by",
                       node->variable->name->text, node->class->name->text, callee->name->text,
                       root->type->classifier->name->text);
        report_hint(context,
                    "to let the callee create it, declare '%s : %s;' and drop its template",
                    node->variable->name->text, node->class->name->text);
    }
    FOR_EACH (overrider, callee->overriders)
        warn_of_narrow_root(schedule, node, argument, *overrider, position);
}

static void warn_of_narrow_callees(Schedule *schedule, const Plan *plan) {
    FOR_EACH (action, plan->actions) {
        if (action->kind != ACTION_CALL)
            continue;
        ExpressionList arguments = action->constraint->value->arguments;
        for (size_t i = 0; i < arguments.count; i++)
            FOR_EACH (node, plan->nodes)
                if ((*node)->variable == expression_variable(arguments.items[i]) &&
                    (*node)->keys.count == 0)
                    warn_of_narrow_root(schedule, *node, arguments.items[i],
                                        action->constraint->callee, i);
    }
}

const Plan *plan_for(Schedule *schedule, const Relation *relation, RootSet given) {
    Role *role = schedule_role(schedule, relation);
    FOR_EACH (plan, role->plans)
        if ((*plan)->given == given)
            return *plan;
    Plan *plan = ARENA_NEW(schedule->arena, Plan);
    *plan = (Plan){.relation = relation, .role = role, .given = given};
    ARRAY_PUSH(schedule->arena, role->plans, plan);
    plan->is_broken = relation->has_errors;
    if (plan->is_broken)
        return plan;
    refuse_unsupported(schedule, plan);
    Planner planner = planner_start(schedule, plan);
    plan_source(&planner);
    if (plan->is_broken)
        return plan;
    plan_prelude(&planner);
    if (schedule->mode == MODE_CHECK)
        plan_check(&planner);
    else
        plan_enforcement(&planner);
    plan_note_certainties(schedule->arena, plan);
    warn_of_negation(schedule, relation);
    warn_of_narrow_callees(schedule, plan);
    plan_callees(schedule, plan);
    return plan;
}
