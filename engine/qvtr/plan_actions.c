// Orders what enforcing does for one match: obtain each object once its key is known, set each
// property once its value is, and call other relations last.
#include "qvtr/planner.h"
#include "qvtr/resolve.h"
#include "qvtr/target_direct.h"

typedef struct {
    Planner *planner;
    bool *late;       // by slot: not known to the search for an existing target
    bool *is_default; // by slot
    bool is_patient;  // wait for the properties that a value reads to be set
} Builder;

static bool is_target_object(const Planner *planner, const Expression *expression) {
    while (expression && expression->kind == EXPRESSION_PROPERTY &&
           !expression->feature->type.is_many)
        expression = expression->source;
    const Variable *variable = expression_variable(expression);
    return variable && variable->type->kind == TYPE_CLASS &&
           (planner->node_of[variable->slot] || planner->tainted[variable->slot]);
}

// A list of the target, or a query on one of its objects, may change after it is read.
static bool reads_open_part(const Planner *planner, const Expression *expression) {
    for (; expression; expression = expression->source) {
        bool is_list =
            expression->kind == EXPRESSION_OPPOSITE || expression->is_derived ||
            (expression->kind == EXPRESSION_PROPERTY && expression->feature->type.is_many);
        if (is_list && is_target_object(planner, expression->source))
            return true;
        FOR_EACH (argument, expression->arguments)
            if ((expression->kind == EXPRESSION_FUNCTION && is_target_object(planner, *argument)) ||
                reads_open_part(planner, *argument))
                return true;
    }
    return false;
}

static void add_action(Builder *builder, Action action) {
    builder->planner->schedule->computes_from_target |=
        reads_open_part(builder->planner, action.value);
    ARRAY_PUSH(builder->planner->arena, builder->planner->plan->actions, action);
}

static void add_effect(Planner *planner, const Classifier *class, const Feature *feature) {
    Schedule *schedule = planner->schedule;
    ARRAY_PUSH(planner->arena, schedule->effects,
               (Effect){class, feature, planner->relation, false});
    if (!feature)
        table_put(&schedule->made_classes, class, class);
}

static bool is_target_pattern(const Planner *planner, const Constraint *constraint) {
    return planner->plan->role->is_enforced &&
           schedule_is_target(planner->schedule, planner->relation, constraint->domain);
}

// The property that enforcing the constraint would set: its own, or what `t.f = e` says.
static const Constraint *assignment_of(const Planner *planner, const Constraint *constraint) {
    if (constraint->kind == CONSTRAINT_PROPERTY && is_target_pattern(planner, constraint))
        return constraint;
    if (constraint->clause == CLAUSE_WHEN || !planner->plan->role->is_enforced)
        return NULL;
    const Constraint *found = NULL;
    FOR_EACH (reading, constraint->readings)
        if ((planner->node_of[(*reading)->subject->slot] ||
             planner->tainted[(*reading)->subject->slot]) &&
            (!found || !planner->plan->known[(*reading)->subject->slot]))
            found = *reading;
    return found;
}

static bool will_be_set(const Builder *builder, const Constraint *reader, const Variable *variable,
                        const Feature *feature) {
    FOR_EACH (constraint, builder->planner->pending) {
        const Constraint *assignment = assignment_of(builder->planner, *constraint);
        if (assignment && *constraint != reader && assignment->subject == variable &&
            (!feature || assignment->feature == feature))
            return true;
    }
    return false;
}

// An object that is passed on whole, as to a query, may have any of its properties read.
static bool reads_unset(const Builder *builder, const Constraint *reader,
                        const Expression *expression) {
    for (; expression; expression = expression->source) {
        const Variable *whole = expression_variable(expression);
        const Variable *holder = expression->kind == EXPRESSION_PROPERTY
                                     ? expression_variable(expression->source)
                                     : NULL;
        if (whole || holder)
            return will_be_set(builder, reader, whole ? whole : holder,
                               whole ? NULL : expression->feature);
        FOR_EACH (argument, expression->arguments)
            if (reads_unset(builder, reader, *argument))
                return true;
    }
    return false;
}

static bool is_ready(const Builder *builder, const Constraint *reader, const Expression *value) {
    return planner_can_compute(builder->planner, value) &&
           (!builder->is_patient || expression_variable(value) ||
            !reads_unset(builder, reader, value));
}

static bool uses_default(const Builder *builder, const Expression *value) {
    VariableList needs = {0};
    expression_collect_needs(builder->planner->arena, builder->planner->relation, value, &needs);
    FOR_EACH (variable, needs)
        if (builder->is_default[(*variable)->slot])
            return true;
    return false;
}

static void bind_variable(Builder *builder, Action action) {
    int slot = action.variable->slot;
    builder->planner->bound[slot] = true;
    builder->is_default[slot] = action.is_default;
    builder->late[slot] |= action.is_default;
    add_action(builder, action);
}

static bool try_bind(Builder *builder) {
    Planner *planner = builder->planner;
    FOR_EACH (entry, planner->pending) {
        Action action = {.kind = ACTION_BIND, .constraint = *entry};
        if (!planner_solves(planner, *entry, &action.variable, &action.value) ||
            !is_ready(builder, *entry, action.value) ||
            (planner->node_of[action.variable->slot] && assignment_of(planner, *entry)))
            continue;
        action.is_default = uses_default(builder, action.value);
        if ((*entry)->clause == CLAUSE_WHERE)
            planner->definers[action.variable->slot] = *entry;
        bind_variable(builder, action);
        planner_remove(planner, *entry);
        return true;
    }
    return false;
}

static void refuse_read_only(Planner *planner, const Constraint *assignment) {
    const Feature *feature = assignment->feature;
    if (!feature->is_derived || !feature->is_transient)
        return;
    report_error(planner->schedule->program->context, assignment->span,
                 "'%s' is derived, so a rule cannot set it", feature->name->text);
    planner->plan->is_broken = true;
}

// The members of a sequence go in as written, so one waits for those before it.
static bool waits_its_turn(const Planner *planner, const Constraint *member) {
    for (size_t i = 0; member->is_ordered && planner->pending.items[i] != member; i++) {
        const Constraint *earlier = planner->pending.items[i];
        if (earlier->is_ordered && earlier->is_membership && earlier->subject == member->subject &&
            earlier->feature == member->feature)
            return true;
    }
    return false;
}

static bool reads_property(const Expression *expression, const Constraint *property) {
    for (; expression; expression = expression->source) {
        if (expression->feature == property->feature &&
            expression_variable(expression->source) == property->subject)
            return true;
        FOR_EACH (argument, expression->arguments)
            if (reads_property(*argument, property))
                return true;
    }
    return false;
}

static void add_assignment(Builder *builder, const Constraint *assignment,
                           ConstraintList premises) {
    refuse_read_only(builder->planner, assignment);
    add_action(builder, (Action){.kind = ACTION_ASSIGN,
                                 .constraint = assignment,
                                 .value = assignment->value,
                                 .direct = premises.count ? (Direct){0} : direct_for(assignment),
                                 .premises = premises,
                                 .is_default = uses_default(builder, assignment->value)});
    if (!assignment->subject->type->classifier)
        return;
    Schedule *schedule = builder->planner->schedule;
    add_effect(builder->planner, assignment->subject->type->classifier, assignment->feature);
    FOR_EACH (constraint, builder->planner->relation->constraints)
        if ((*constraint)->clause == CLAUSE_WHEN &&
            reads_property((*constraint)->value, assignment))
            schedule->effects.items[schedule->effects.count - 1].is_set_once = true;
}

// The predicate itself stays, to be verified. An `or` does not say which side to make true.
static void add_conditional_assignments(Builder *builder, const Constraint *predicate,
                                        ConstraintList outer) {
    for (size_t i = 0; i < 2 && !expression_is_operation(predicate->value, "or"); i++) {
        ConstraintList premises = outer;
        premises.capacity = premises.count; // so that a push copies the outer ones
        FOR_EACH (entry, predicate->branches[i]) {
            const Constraint *assignment = assignment_of(builder->planner, *entry);
            if ((*entry)->is_premise)
                ARRAY_PUSH(builder->planner->arena, premises, *entry);
            else if (assignment)
                add_assignment(builder, assignment, premises);
            else
                add_conditional_assignments(builder, *entry, premises);
        }
    }
}

static bool try_assign(Builder *builder) {
    Planner *planner = builder->planner;
    FOR_EACH (entry, planner->pending) {
        const Constraint *assignment = assignment_of(planner, *entry);
        if (!assignment || !planner->bound[assignment->subject->slot] ||
            !is_ready(builder, *entry, assignment->value) || waits_its_turn(planner, assignment))
            continue;
        add_assignment(builder, assignment, (ConstraintList){0});
        planner_remove(planner, *entry);
        return true;
    }
    return false;
}

const Fact *fact_about(FactList facts, FeatureEnd end) {
    FOR_EACH (fact, facts)
        if (fact->end.feature == end.feature && fact->end.is_reverse == end.is_reverse &&
            (end.is_reverse || !end.feature->type.is_many || !fact->constraint->is_membership))
            return fact;
    return NULL;
}

static bool use_key(const Planner *planner, const Key *key, FactList facts, KeyUse *use) {
    *use = (KeyUse){.key = key};
    FOR_EACH (part, key->parts) {
        const Fact *fact = fact_about(facts, *part);
        if (!fact)
            return false;
        ARRAY_PUSH(planner->arena, use->facts, fact);
    }
    return true;
}

static void note_only_key(Node *node) {
    const KeyUse *use = node->keys.items;
    if (node->keys.count != 1 || use->facts.count > MOST_QUICK_PARTS || node->class->is_abstract ||
        node->constraint->optional)
        return;
    node->key_number = use->key->number;
    FOR_EACH (fact, use->facts)
        node->parts[node->part_count++] = operand_for((*fact)->value, (*fact)->end);
}

Node *planner_add_node(Planner *planner, const Constraint *template) {
    Node *node = ARENA_NEW(planner->arena, Node);
    *node = (Node){.variable = template->subject,
                   .class = template->type->classifier,
                   .constraint = template,
                   .plan = planner->plan,
                   .slot = template->subject->slot,
                   .is_root = planner_is_root(planner, template->subject),
                   .facts = planner_facts(planner, template->subject)};
    FOR_EACH (key, planner->schedule->program->keys) {
        KeyUse use = {0};
        if (!class_conforms(node->class, (*key)->class))
            continue;
        if (use_key(planner, *key, node->facts, &use))
            ARRAY_PUSH(planner->arena, node->keys, use);
        else
            node->has_other_keys = true;
    }
    note_only_key(node);
    FOR_EACH (fact, node->facts) {
        FeatureEnd far = fact_far_end(*fact);
        if (far.feature && end_is_single(far) && !node->via.value)
            node->via = (Fact){far, fact->value, fact->constraint};
    }
    ARRAY_PUSH(planner->arena, planner->plan->nodes, node);
    planner->bound[node->variable->slot] = true;
    return node;
}

// Whether every key that the pattern gives in full can be computed now.
static bool keys_are_ready(const Builder *builder, const Constraint *template) {
    Planner *planner = builder->planner;
    Planner finished = *planner;
    finished.bound = planner_copy_flags(planner, planner->bound);
    memset(finished.bound, true, (size_t)planner->relation->scope.frame_size);
    FactList facts = planner_facts(&finished, template->subject);
    FOR_EACH (key, planner->schedule->program->keys) {
        KeyUse use = {0};
        if (!class_conforms(template->type->classifier, (*key)->class) ||
            !use_key(planner, *key, facts, &use))
            continue;
        FOR_EACH (fact, use.facts)
            if (!is_ready(builder, (*fact)->constraint, (*fact)->value))
                return false;
    }
    return true;
}

static bool is_call_result(const Planner *planner, const Variable *variable) {
    FOR_EACH (constraint, planner->pending)
        if ((*constraint)->kind == CONSTRAINT_CALL && !(*constraint)->is_negated)
            FOR_EACH (argument, (*constraint)->value->arguments)
                if (expression_variable(*argument) == variable)
                    return true;
    return false;
}

static bool is_defined_by_equation(const Planner *planner, const Variable *variable) {
    FOR_EACH (entry, planner->pending) {
        const Constraint *constraint = *entry;
        if (constraint->kind == CONSTRAINT_PREDICATE && !assignment_of(planner, constraint) &&
            expression_is_operation(constraint->value, "=") &&
            expression_variable(constraint->value->source) == variable)
            return true;
    }
    return false;
}

static bool try_obtain(Builder *builder, bool needs_keys) {
    Planner *planner = builder->planner;
    FOR_EACH (entry, planner->pending) {
        const Constraint *template = *entry;
        const Variable *variable = template->subject;
        if (!variable || planner->node_of[variable->slot] != template ||
            planner->bound[variable->slot])
            continue;
        // An abstract object can only be made by a callee, which knows its class.
        if (template->type->classifier->is_abstract && is_call_result(planner, variable))
            continue;
        if (needs_keys &&
            (!keys_are_ready(builder, template) || is_defined_by_equation(planner, variable)))
            continue;
        const Node *node = planner_add_node(planner, template);
        add_action(builder, (Action){.kind = ACTION_OBTAIN, .constraint = template, .node = node});
        add_effect(planner, node->class, NULL);
        planner_remove(planner, template);
        return true;
    }
    return false;
}

static bool try_default(Builder *builder) {
    Planner *planner = builder->planner;
    FOR_EACH (domain, planner->relation->domains) {
        if (!schedule_is_target(planner->schedule, planner->relation, *domain))
            continue;
        FOR_EACH (entry, (*domain)->defaults) {
            if (planner->bound[entry->variable->slot] || is_call_result(planner, entry->variable) ||
                !is_ready(builder, NULL, entry->value))
                continue;
            bind_variable(builder, (Action){.kind = ACTION_BIND,
                                            .variable = entry->variable,
                                            .value = entry->value,
                                            .is_default = true});
            return true;
        }
    }
    return false;
}

// Several calls may offer the same result, of which those that do not match leave it null.
static bool add_calls(Builder *builder, bool wants_open) {
    Planner *planner = builder->planner;
    bool *bound = planner_copy_flags(planner, planner->bound);
    ConstraintList candidates = planner->pending;
    FOR_EACH (entry, candidates) {
        const Constraint *call = *entry;
        Action action = {.kind = ACTION_CALL, .constraint = call};
        if (call->kind != CONSTRAINT_CALL || call->is_negated || call->clause != CLAUSE_WHERE ||
            !planner_open_arguments(planner, call, &action.open) ||
            (action.open != 0) != wants_open)
            continue;
        add_action(builder, action);
        planner_remove(planner, call);
        for (size_t i = 0; i < call->value->arguments.count; i++)
            if (root_set_has(action.open, i)) {
                int slot = call->value->arguments.items[i]->variable->slot;
                bound[slot] = builder->late[slot] = true;
            }
    }
    planner->bound = bound;
    return planner->pending.count < candidates.count;
}

static bool is_collection_template(const Planner *planner, const Variable *variable) {
    FOR_EACH (constraint, planner->relation->constraints)
        if ((*constraint)->kind == CONSTRAINT_MEMBERS && (*constraint)->subject == variable)
            return true;
    return false;
}

// An object that the match is given has its values already, and so can give one to a variable.
static bool try_read(Builder *builder) {
    Planner *planner = builder->planner;
    FOR_EACH (entry, planner->pending) {
        const Constraint *property = *entry;
        if (property->kind != CONSTRAINT_PROPERTY || property->is_membership ||
            !planner->bound[property->subject->slot])
            continue;
        const Variable *variable = planner_open(planner, property->value);
        if (!variable || planner->node_of[variable->slot] ||
            !(planner->plan->known[property->subject->slot] ||
              is_collection_template(planner, variable)))
            continue;
        bind_variable(builder,
                      (Action){.kind = ACTION_READ, .constraint = property, .variable = variable});
        planner_remove(planner, property);
        return true;
    }
    return false;
}

static const Constraint *find_holder(const Planner *planner, const Variable *collection) {
    FOR_EACH (constraint, planner->relation->constraints)
        if ((*constraint)->kind == CONSTRAINT_PROPERTY && is_target_pattern(planner, *constraint) &&
            expression_variable((*constraint)->value) == collection)
            return *constraint;
    return NULL;
}

static bool try_compose(Builder *builder) {
    Planner *planner = builder->planner;
    FOR_EACH (entry, planner->pending) {
        const Constraint *template = *entry;
        bool is_whole = template->kind == CONSTRAINT_MEMBERS && !template->feature &&
                        !planner->bound[template->subject->slot] &&
                        planner_can_compute(planner, template->value);
        FOR_EACH (member, template->members)
            is_whole = is_whole && *member && planner_can_compute(planner, *member);
        if (!is_whole)
            continue;
        builder->late[template->subject->slot] = true;
        bind_variable(builder, (Action){.kind = ACTION_COMPOSE,
                                        .constraint = template,
                                        .variable = template->subject});
        planner_remove(planner, template);
        return true;
    }
    return false;
}

// The members of a collection template are in by now. Other matches may add more, so its size is
// not held against it.
static void finish_patterns(Builder *builder) {
    Planner *planner = builder->planner;
    ConstraintList left = planner->pending;
    FOR_EACH (entry, left) {
        const Constraint *constraint = *entry;
        if (constraint->kind != CONSTRAINT_MEMBERS || !is_target_pattern(planner, constraint))
            continue;
        const Constraint *holder = find_holder(planner, constraint->subject);
        if (holder && constraint->value && planner_can_compute(planner, constraint->value)) {
            add_action(
                builder,
                (Action){.kind = ACTION_ADD_ALL, .constraint = holder, .value = constraint->value});
            add_effect(planner, holder->subject->type->classifier, holder->feature);
        }
        if (holder)
            planner_remove(planner, constraint);
    }
}

static void add_predicates_with_calls(Builder *builder) {
    Planner *planner = builder->planner;
    ConstraintList left = planner->pending;
    FOR_EACH (constraint, left) {
        if ((*constraint)->kind != CONSTRAINT_PREDICATE || !(*constraint)->has_calls ||
            (*constraint)->clause != CLAUSE_WHERE || !planner_has_all(planner, *constraint))
            continue;
        add_action(builder, (Action){.kind = ACTION_RUN, .constraint = *constraint});
        planner_remove(planner, *constraint);
    }
}

static bool take_next_action(Builder *builder) {
    builder->is_patient = true;
    if (try_bind(builder) || try_assign(builder) || try_obtain(builder, true) ||
        try_compose(builder) || try_default(builder) || add_calls(builder, true) ||
        try_read(builder))
        return true;
    builder->is_patient = false;
    return try_bind(builder) || try_assign(builder) || try_obtain(builder, true) ||
           try_obtain(builder, false);
}

// A target that is not enforced is only searched for, which binds all of its pattern.
static void skip_target_pattern(Planner *planner) {
    ConstraintList all = planner->pending;
    FOR_EACH (constraint, all) {
        if (!schedule_is_target(planner->schedule, planner->relation, (*constraint)->domain))
            continue;
        FOR_EACH (variable, (*constraint)->needs)
            planner->bound[(*variable)->slot] = true;
        planner_remove(planner, *constraint);
    }
}

// What is left must be a test. A pattern or a call that is left could not be made true.
static bool is_left_undone(const Planner *planner, const Constraint *constraint) {
    if (constraint->clause == CLAUSE_WHERE && constraint->has_calls && !constraint->is_negated)
        return true;
    return constraint->clause == CLAUSE_PATTERN && !planner_has_all(planner, constraint);
}

// As `name = n : String {}` does, or a second template for an object that is obtained anyway.
static bool only_names_variable(const Planner *planner, const Constraint *constraint) {
    if (constraint->kind != CONSTRAINT_TYPE)
        return false;
    FOR_EACH (node, planner->plan->nodes)
        if ((*node)->variable == constraint->subject &&
            type_conforms((*node)->constraint->type, constraint->type))
            return true;
    return constraint->type->kind != TYPE_CLASS;
}

void planner_plan_actions(Planner *planner, bool *late) {
    size_t slots = (size_t)planner->relation->scope.frame_size;
    Builder builder = {planner, late, ARENA_ARRAY(planner->arena, bool, slots), true};
    if (!planner->plan->role->is_enforced)
        skip_target_pattern(planner);
    while (take_next_action(&builder))
        continue;
    finish_patterns(&builder);
    FOR_EACH (constraint, planner->pending)
        if ((*constraint)->kind == CONSTRAINT_PREDICATE && planner_has_all(planner, *constraint))
            add_conditional_assignments(&builder, *constraint, (ConstraintList){0});
    add_calls(&builder, false);
    add_predicates_with_calls(&builder);
    ConstraintList left = planner->pending;
    FOR_EACH (constraint, left) {
        if (is_left_undone(planner, *constraint))
            planner_report_stuck(planner);
        else if (only_names_variable(planner, *constraint))
            planner_remove(planner, *constraint);
    }
}
