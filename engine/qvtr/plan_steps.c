// Orders constraints into a chain of steps: always the cheapest one that can run next.
#include "qvtr/planner.h"
#include "qvtr/resolve.h"

// Only the order of these matters. Ties go to the constraint that comes first, which for patterns
// is the outermost, so that matches arrive in the order of the document.
enum {
    COST_TEST = 0,
    COST_FOLLOW_ONE = 10,
    COST_PREDICATE = 15,
    COST_BIND = 20,
    COST_LOOKUP = 30,
    COST_OWN_LIST = 35,
    COST_KEY = 38,
    COST_INDEX = 49, // less one for each fact
    COST_LIST_INDEX = 49,
    COST_FOLLOW_MANY = 50,
    COST_PARTIAL_LOOKUP = 60,
    COST_FOLLOW_BACKWARDS = 70,
    COST_SCAN = 80,
    COST_CONSTANT_RANGE = 85,
    COST_ALL_PAIRS = 90,
    COST_CHOICE = 95,
    COST_RECURSIVE_LOOKUP = 100,
    COST_WHERE_CALL = 110,
    COST_OPEN_WHERE_CALL = 115,
    COST_UNDEFINED = 118,
    COST_ABSENCE = 120,
    COST_FREE_SCAN = 130,
    COST_LOAN = 140,
    COST_IMPOSSIBLE,
    MOST_FACTS_COUNTED = 9,
};

typedef struct {
    int cost;
    Step step;
    bool settles;   // the step leaves nothing of its constraint to be tested
    bool is_narrow; // a scan that a fact narrows for each match
} Option;

static const Option impossible = {.cost = COST_IMPOSSIBLE};

static Option option_of(int cost, StepKind kind, const Constraint *constraint,
                        const Variable *variable, const Expression *value) {
    return (Option){cost,
                    {.kind = kind, .constraint = constraint, .variable = variable, .value = value},
                    true,
                    false};
}

static Option cheaper(Option a, Option b) {
    return b.cost < a.cost ? b : a;
}

static bool is_bound(const Planner *planner, const Variable *variable) {
    return planner->bound[variable->slot];
}

static bool is_constant(const Planner *planner, const Expression *expression) {
    VariableList needs = {0};
    expression_collect_needs(planner->arena, planner->relation, expression, &needs);
    return needs.count == 0;
}

// A value that may be null cannot be followed backwards: null is in no object's list.
static bool is_never_null(const Planner *planner, const Expression *value) {
    FOR_EACH (constraint, planner->relation->constraints)
        if ((*constraint)->kind == CONSTRAINT_TYPE && !(*constraint)->optional &&
            (*constraint)->subject == expression_variable(value))
            return true;
    return false;
}

// A key finds one object, where a greater number of other facts may fit thousands.
static bool covers_key(const Planner *planner, const Step *step) {
    FOR_EACH (key, planner->schedule->program->keys) {
        bool is_covered = class_conforms(step->class, (*key)->class);
        FOR_EACH (part, (*key)->parts)
            is_covered = is_covered && fact_about(step->facts, *part);
        if (is_covered)
            return true;
    }
    return false;
}

static Option consider_scan(const Planner *planner, const Constraint *template,
                            const Variable *variable, int cost) {
    Option option = option_of(cost, STEP_SCAN, template, variable, NULL);
    Step *step = &option.step;
    bool is_template = template->kind == CONSTRAINT_TYPE;
    step->class = (is_template ? template->type : variable->type)->classifier;
    step->model = template->domain ? template->domain->model : -1;
    option.settles = is_template;
    FactList facts = planner_facts(planner, variable);
    int varying = 0; // facts that narrow the search by more than a list does
    FOR_EACH (fact, facts) {
        FeatureEnd far = fact_far_end(*fact);
        bool is_list = !step->list.value && far.feature && !end_is_single(far) &&
                       is_never_null(planner, fact->value);
        if (is_list)
            step->list = (Fact){far, fact->value, fact->constraint};
        if (end_is_single(fact->end) &&
            (fact->end.is_reverse || class_conforms(step->class, fact->end.feature->owner))) {
            ARRAY_PUSH(planner->arena, step->facts, *fact);
            varying += !is_list && !is_constant(planner, fact->value);
        }
    }
    option.is_narrow = varying > 0;
    int counted =
        step->facts.count < MOST_FACTS_COUNTED ? (int)step->facts.count : MOST_FACTS_COUNTED;
    // A list of an object that this very search has found is likely to be short.
    const Variable *holder = expression_variable(step->list.value);
    if (planner->phase == PHASE_TARGET && holder && !planner->plan->known[holder->slot])
        option.cost = COST_OWN_LIST;
    else if (varying > 0 && planner->phase == PHASE_TARGET && covers_key(planner, step))
        option.cost = COST_KEY;
    else if (varying > 0)
        option.cost = COST_INDEX - counted;
    else if (planner->phase == PHASE_TARGET && step->list.value && counted > 0)
        option.cost = COST_LIST_INDEX; // unlike the list, it can skip objects that are taken
    else if (planner->phase == PHASE_SOURCE && planner->position == 0 && !planner->plan->given)
        step->facts.count = 0; // an index that is asked once costs more than it saves
    return option;
}

static Option consider_type(const Planner *planner, const Constraint *constraint) {
    const Variable *subject = constraint->subject;
    if (is_bound(planner, subject))
        return option_of(COST_TEST, STEP_TEST, constraint, NULL, NULL);
    if (constraint->type->kind != TYPE_CLASS ||
        (constraint->optional && !planner_is_root(planner, subject)))
        return impossible;
    return consider_scan(planner, constraint, subject, COST_SCAN);
}

static Option consider_reverse(const Planner *planner, const Constraint *property) {
    const Feature *feature = property->feature;
    bool may_be_absent = property->optional == property->subject && property->is_opposite;
    if (is_bound(planner, property->subject) || !feature->is_reference || feature->is_derived ||
        (property->optional && !property->is_opposite) ||
        !planner_can_compute(planner, property->value) || planner->phase == PHASE_PRELUDE ||
        !(property->is_membership || property->is_opposite ||
          is_never_null(planner, property->value)))
        return impossible;
    int cost = end_is_single((FeatureEnd){feature, true}) ? COST_FOLLOW_ONE
               : feature->opposite || may_be_absent       ? COST_FOLLOW_MANY
                                                          : COST_FOLLOW_BACKWARDS;
    return option_of(cost, STEP_REVERSE, property, property->subject, property->value);
}

static Option consider_property(const Planner *planner, const Constraint *constraint) {
    if (planner_has_all(planner, constraint))
        return option_of(COST_TEST, STEP_TEST, constraint, NULL, NULL);
    const Variable *open = planner_open(planner, constraint->value);
    bool may_be_absent = constraint->is_opposite && constraint->optional == constraint->subject;
    if (!open || !is_bound(planner, constraint->subject) || may_be_absent)
        return consider_reverse(planner, constraint);
    return option_of(constraint->is_membership ? COST_FOLLOW_MANY : COST_FOLLOW_ONE, STEP_NAVIGATE,
                     constraint, open, NULL);
}

// The members of an unordered template on a feature are bound by their own constraints.
static Option consider_members(const Planner *planner, const Constraint *constraint) {
    Option option =
        option_of(constraint->is_ordered ? COST_FOLLOW_ONE : COST_FOLLOW_MANY, STEP_MEMBERS,
                  constraint, planner_open(planner, constraint->value), constraint->value);
    if (!is_bound(planner, constraint->subject) ||
        (!option.step.variable && !planner_can_compute(planner, constraint->value)))
        return impossible;
    for (size_t i = 0; i < constraint->members.count; i++) {
        const Expression *member = constraint->members.items[i];
        if (planner_can_compute(planner, member))
            continue;
        if (!planner_open(planner, member) || i >= MOST_ROOTS ||
            (constraint->feature && !constraint->is_ordered))
            return impossible;
        option.step.open |= (RootSet)1 << i;
    }
    return option;
}

static Option consider_when_call(const Planner *planner, Option option) {
    const Constraint *call = option.step.constraint;
    RootSet open = option.step.open;
    RootSet open_sources = open & ~schedule_role(planner->schedule, call->callee)->target_roots;
    if (call->is_negated) {
        option.cost = open ? COST_ABSENCE : COST_LOOKUP;
        return option;
    }
    option.step.is_recursive =
        schedule_is_recursive(planner->schedule, planner->relation, call->callee);
    if (!option.step.is_recursive) {
        option.cost = !open_sources                     ? COST_LOOKUP
                      : open != all_roots(call->callee) ? COST_PARTIAL_LOOKUP
                                                        : COST_ALL_PAIRS;
    } else if (planner->schedule->mode == MODE_ENFORCE) {
        option.cost = COST_RECURSIVE_LOOKUP + (open_sources != 0);
    } else if (planner->phase == PHASE_SOURCE && !planner->in_branch) {
        // A check cannot assume a pair that it does not know yet: it asks here only whether the
        // callee applies, and about the pair once the target pattern has given the other half.
        option.step.kind = STEP_APPLIES;
        option.cost = open_sources ? COST_IMPOSSIBLE : COST_RECURSIVE_LOOKUP;
    } else {
        option.cost = open ? COST_IMPOSSIBLE : COST_RECURSIVE_LOOKUP;
    }
    return option;
}

static Option consider_call(const Planner *planner, const Constraint *constraint) {
    Option option = option_of(COST_WHERE_CALL, STEP_CALL, constraint, NULL, NULL);
    if (!planner_open_arguments(planner, constraint, &option.step.open))
        return impossible;
    if (constraint->clause != CLAUSE_WHERE || constraint->is_negated)
        return consider_when_call(planner, option);
    option.cost = option.step.open ? COST_OPEN_WHERE_CALL : COST_WHERE_CALL;
    return option;
}

static Planner branch_planner(const Planner *planner, ConstraintList branch, const Step **head) {
    Planner inner = *planner;
    inner.in_branch = true;
    inner.pending = branch;
    inner.lenders = (ConstraintList){0};
    inner.bound = planner_copy_flags(planner, planner->bound);
    inner.tainted = planner_copy_flags(planner, planner->tainted);
    inner.definers =
        arena_copy(planner->arena, (const void *)planner->definers,
                   (size_t)planner->relation->scope.frame_size * sizeof(const Constraint *));
    inner.tail = head;
    planner_chain(&inner);
    return inner;
}

static Option consider_choice(const Constraint *constraint) {
    if (constraint->branches[0].count == 0)
        return impossible;
    // Trying the branches is left until nothing cheaper can run; see choose().
    return option_of(COST_CHOICE, STEP_CHOICE, constraint, NULL, NULL);
}

static bool branches_can_run(const Planner *planner, const Constraint *constraint) {
    Planner trial = *planner;
    Plan scratch = *planner->plan;
    trial.plan = &scratch;
    for (size_t i = 0; i < 2; i++) {
        const Step *head = NULL;
        if (branch_planner(&trial, constraint->branches[i], &head).pending.count > 0)
            return false;
    }
    return true;
}

static bool asks_if_undefined(const Planner *planner, const Expression *expression) {
    for (; expression; expression = expression->source) {
        if (expression_is_operation(expression, "oclIsUndefined") &&
            planner_open(planner, expression->source))
            return true;
        FOR_EACH (argument, expression->arguments)
            if (asks_if_undefined(planner, *argument))
                return true;
    }
    return false;
}

// medini's way to switch a relation off in one direction: what is yet to be made is undefined.
static bool tests_unmade_target(const Planner *planner, const Constraint *constraint) {
    if (planner->phase != PHASE_SOURCE || constraint->clause != CLAUSE_WHEN ||
        constraint->has_calls || !asks_if_undefined(planner, constraint->value))
        return false;
    FOR_EACH (variable, constraint->needs)
        if (!is_bound(planner, *variable) && !planner->on_target_side[(*variable)->slot])
            return false;
    return true;
}

static bool has_recursive_call(const Planner *planner, const Constraint *constraint) {
    FOR_EACH (site, planner->relation->calls)
        if (site->is_lookup && !site->is_negated && site->span.offset >= constraint->span.offset &&
            site->span.offset < constraint->span.offset + constraint->span.length &&
            schedule_is_recursive(planner->schedule, planner->relation, site->callee))
            return true;
    return false;
}

static Option consider_generator(const Planner *planner, const Constraint *constraint) {
    const Variable *member =
        constraint->collection ? planner_open(planner, constraint->members.items[0]) : NULL;
    Option best = consider_choice(constraint);
    if (member && planner_can_compute(planner, constraint->collection))
        best = option_of(is_constant(planner, constraint->collection) ? COST_CONSTANT_RANGE
                                                                      : COST_FOLLOW_MANY,
                         STEP_EACH, constraint, member, constraint->collection);
    FOR_EACH (reading, constraint->readings) {
        Option reverse = consider_reverse(planner, *reading);
        reverse.settles = false;
        best = cheaper(best, reverse);
    }
    return best;
}

static Option consider_predicate(const Planner *planner, const Constraint *constraint) {
    if (planner_has_all(planner, constraint)) {
        // Only a call that is a step of its own can wait for pairs that are yet to come.
        if (planner->schedule->mode == MODE_ENFORCE && constraint->branches[0].count > 0 &&
            has_recursive_call(planner, constraint))
            return consider_choice(constraint);
        int calling = constraint->clause == CLAUSE_WHERE ? COST_WHERE_CALL : COST_LOOKUP;
        return option_of(constraint->has_calls ? calling : COST_PREDICATE, STEP_TEST, constraint,
                         NULL, NULL);
    }
    Option option = option_of(COST_BIND, STEP_BIND, constraint, NULL, NULL);
    if (planner_solves(planner, constraint, &option.step.variable, &option.step.value))
        return option;
    if (tests_unmade_target(planner, constraint))
        return option_of(COST_UNDEFINED, STEP_TEST, constraint, NULL, NULL);
    return consider_generator(planner, constraint);
}

static Option consider(const Planner *planner, const Constraint *constraint) {
    const Variable *optional = constraint->optional;
    if (optional && optional != constraint->subject && !is_bound(planner, optional))
        return impossible;
    switch (constraint->kind) {
    case CONSTRAINT_TYPE:
        return consider_type(planner, constraint);
    case CONSTRAINT_PROPERTY:
        return consider_property(planner, constraint);
    case CONSTRAINT_MEMBERS:
        return consider_members(planner, constraint);
    case CONSTRAINT_CALL:
        return consider_call(planner, constraint);
    default:
        return consider_predicate(planner, constraint);
    }
}

static bool is_generated(const Planner *planner, const Variable *variable) {
    FOR_EACH (constraint, planner->pending)
        if ((*constraint)->collection &&
            expression_variable((*constraint)->members.items[0]) == variable)
            return true;
    return false;
}

// A variable that only conditions mention ranges over all instances of its class.
static Option consider_free_variables(const Planner *planner, const Constraint *constraint) {
    Option best = impossible;
    if (planner->phase == PHASE_PRELUDE || planner->in_branch)
        return best;
    // With a single model, a `when` about a target object picks it among those that exist.
    bool waits_for_target =
        planner->phase == PHASE_SOURCE &&
        (planner->schedule->program->main->models.count > 1 || constraint->has_calls);
    FOR_EACH (entry, constraint->needs) {
        const Variable *variable = *entry;
        if (is_bound(planner, variable) || variable->type->kind != TYPE_CLASS ||
            (waits_for_target && planner->on_target_side[variable->slot]))
            continue;
        Option option = consider_scan(planner, constraint, variable, COST_FREE_SCAN);
        option.cost = COST_FREE_SCAN + is_generated(planner, variable);
        option.settles = false;
        best = cheaper(best, option);
    }
    return best;
}

static Option consider_loan(const Planner *planner) {
    Option option = option_of(COST_LOAN, STEP_BIND, NULL, NULL, NULL);
    bool is_needed = false;
    FOR_EACH (constraint, planner->pending)
        is_needed |= (*constraint)->domain != NULL;
    FOR_EACH (lender, planner->lenders) {
        option.step.constraint = *lender;
        if (is_needed &&
            planner_solves(planner, *lender, &option.step.variable, &option.step.value))
            return option;
    }
    return impossible;
}

static Option choose(const Planner *planner) {
    Option best = impossible;
    FOR_EACH (constraint, planner->pending) {
        Option option = consider(planner, *constraint);
        if (option.step.kind != STEP_CHOICE)
            best = cheaper(best, option);
    }
    FOR_EACH (constraint, planner->pending) {
        if (best.cost <= COST_CHOICE)
            return best;
        Option option = consider(planner, *constraint);
        if (option.step.kind == STEP_CHOICE && branches_can_run(planner, *constraint))
            return option;
    }
    FOR_EACH (constraint, planner->pending)
        best = cheaper(best, consider_free_variables(planner, *constraint));
    return cheaper(best, consider_loan(planner));
}

Step *planner_emit(Planner *planner, Step step) {
    step.position = planner->position++;
    step.bound = planner_copy_flags(planner, planner->bound);
    if (step.kind == STEP_SCAN)
        step.scan_number = planner->schedule->scan_count++;
    Step *added = arena_copy(planner->arena, &step, sizeof step);
    *planner->tail = added;
    planner->tail = &added->next;
    return added;
}

static void bind(Planner *planner, const Constraint *constraint, const Variable *variable,
                 bool is_tainted) {
    planner->bound[variable->slot] = true;
    planner->tainted[variable->slot] = is_tainted;
    if (constraint->clause == CLAUSE_WHERE)
        planner->definers[variable->slot] = constraint;
}

// A variable that only one branch binds is null after the other.
static void emit_branches(Planner *planner, Step *choice) {
    Planner inner[2];
    for (size_t i = 0; i < 2; i++) {
        inner[i] = branch_planner(planner, choice->constraint->branches[i], &choice->branches[i]);
        planner->position = inner[i].position;
    }
    FOR_EACH (entry, choice->constraint->needs) {
        int slot = (*entry)->slot;
        if (planner->bound[slot])
            continue;
        for (size_t i = 0; i < 2; i++)
            if (!inner[i].bound[slot])
                planner_emit(&inner[i], (Step){.kind = STEP_NULL, .variable = *entry});
        bind(planner, choice->constraint, *entry, inner[0].tainted[slot] || inner[1].tainted[slot]);
    }
    *inner[0].tail = *inner[1].tail = planner_emit(planner, (Step){.kind = STEP_JOIN});
}

static void bind_several(Planner *planner, const Step *step, ExpressionList expressions,
                         RootSet tainted) {
    for (size_t i = 0; i < expressions.count && i < MOST_ROOTS; i++)
        if (root_set_has(step->open, i))
            bind(planner, step->constraint, expressions.items[i]->variable,
                 root_set_has(tainted, i));
}

bool step_enumerates(const Step *step) {
    if (step->kind == STEP_REVERSE)
        return !end_is_single((FeatureEnd){step->constraint->feature, true});
    return step->kind == STEP_SCAN || step->kind == STEP_EACH ||
           (step->kind == STEP_NAVIGATE && step->constraint->is_membership);
}

static bool runs_through_stored_list(const Step *step) {
    return step->kind == STEP_SCAN || (step->kind != STEP_EACH && step_enumerates(step) &&
                                       !step->constraint->feature->is_derived);
}

static bool can_repeat(const Step *step) {
    if (step->kind == STEP_NAVIGATE)
        return step->constraint->is_membership && !step->constraint->feature->is_containment &&
               !collection_kind_is_unique(step->constraint->feature->type.collection);
    if (step->kind == STEP_EACH)
        return step->value->type->is_any_collection ||
               !collection_kind_is_unique(step->value->type->collection);
    return step->kind == STEP_CHOICE || (step->kind == STEP_MEMBERS && step->open);
}

static void note_source_step(Planner *planner, const Step *step) {
    Plan *plan = planner->plan;
    plan->may_repeat |= can_repeat(step);
    if (step->variable && step_enumerates(step) && step->constraint->clause == CLAUSE_PATTERN &&
        step->variable->type->kind == TYPE_CLASS)
        plan->cause = step->variable;
}

static void take(Planner *planner, Option option) {
    const Constraint *constraint = option.step.constraint;
    if (option.step.kind == STEP_TEST)
        FOR_EACH (variable, constraint->needs)
            if (!is_bound(planner, *variable))
                planner_emit(planner, (Step){.kind = STEP_NULL, .variable = *variable});
    if (!option.is_narrow && runs_through_stored_list(&option.step))
        option.step.join = planner_join(planner, option.step.variable);
    Step *step = planner_emit(planner, option.step);
    bool is_tainted = constraint_needs_any(constraint, planner->tainted);
    if (step->kind == STEP_CHOICE)
        emit_branches(planner, step);
    else if (step->kind == STEP_MEMBERS)
        bind_several(planner, step, constraint->members, is_tainted ? ~(RootSet)0 : 0);
    else if (step->kind == STEP_CALL && !constraint->is_negated)
        bind_several(planner, step, constraint->value->arguments,
                     schedule_role(planner->schedule, constraint->callee)->target_roots);
    if (step->variable)
        bind(planner, constraint, step->variable, is_tainted || planner->phase == PHASE_TARGET);
    if (planner->phase == PHASE_SOURCE)
        note_source_step(planner, step);
    if (option.settles)
        planner_remove(planner, constraint);
}

static bool is_defined_from(const Planner *planner, const Expression *expression,
                            const Variable *origin) {
    VariableList needs = {0};
    expression_collect_needs(planner->arena, planner->relation, expression, &needs);
    FOR_EACH (variable, needs) {
        const Constraint *definer = planner->definers[(*variable)->slot];
        if (definer && planner->on_target_side[(*variable)->slot])
            FOR_EACH (used, definer->needs)
                if (*used == origin)
                    return true;
    }
    return false;
}

static bool is_in_enforced_source(const Planner *planner, const Variable *variable) {
    FOR_EACH (constraint, planner->relation->constraints) {
        const Domain *domain = (*constraint)->domain;
        if (domain && domain->kind == DOMAIN_ENFORCE &&
            !schedule_is_target(planner->schedule, planner->relation, domain) &&
            expression_variable((*constraint)->value) == variable)
            return true;
    }
    return false;
}

bool planner_is_inverse(const Planner *planner, const Constraint *constraint) {
    if (constraint->clause != CLAUSE_WHERE || constraint->kind != CONSTRAINT_PREDICATE ||
        !expression_is_operation(constraint->value, "="))
        return false;
    const Expression *sides[] = {constraint->value->source, constraint->value->arguments.items[0]};
    for (size_t i = 0; i < 2; i++) {
        const Variable *variable = expression_variable(sides[i]);
        if (variable && is_in_enforced_source(planner, variable) &&
            is_defined_from(planner, sides[1 - i], variable))
            return true;
    }
    return false;
}

void planner_chain(Planner *planner) {
    while (planner->pending.count > 0) {
        Option option = choose(planner);
        if (option.cost == COST_IMPOSSIBLE)
            return;
        const Constraint *constraint = option.step.constraint;
        if (option.step.kind == STEP_TEST && planner_is_inverse(planner, constraint)) {
            ARRAY_PUSH(planner->arena, planner->plan->inverses, (Constraint *)constraint);
            planner_remove(planner, constraint);
        } else {
            take(planner, option);
        }
    }
}
