// Makes the target of one match: finds one that fits, or else runs the plan's actions to make one.
#include "model/describe.h"
#include "qvtr/enforcer.h"
#include "qvtr/target_direct.h"
#include "qvtr/wording.h"

typedef struct {
    Enforcer *enforcer;
    Matching *matching;
    const Search *search;
    const Value *pins;
    const Object *cause;
    bool has_witness;
    bool has_new_root; // so that its pair cannot be in the trace yet
    bool is_paired;
} Building;

static bool admits(const Search *search, const Step *step, const Object *object, bool *is_taken) {
    if (search->pins && search->pins[step->variable->slot].kind != VALUE_NULL)
        return true;
    const Target *target = &enforcer_of(search)->target;
    // In the first pass, an exact fit takes an object away from a match that only has its name.
    if (target->is_read_only && target_owns(target, object) &&
        target_claim_of(target, object)->maker &&
        !(target->marks.items[object->serial] & MARK_FITS))
        return object->class == step->variable->type->classifier;
    return target_admits(target, object, step->variable->type->classifier, is_taken);
}

static uint8_t marks_of(const Target *target, Value value) {
    bool is_inside = value.kind == VALUE_OBJECT && target_owns(target, value.object);
    return is_inside ? target->marks.items[value.object->serial] : 0;
}

static bool keys_are_unique(Search *search) {
    FOR_EACH (node, search->plan->nodes)
        if ((*node)->keys.count > 0 &&
            marks_of(&enforcer_of(search)->target, search->frame[(*node)->variable->slot]) &
                MARK_DUPLICATE)
            return false;
    return true;
}

// Two variables of one pattern that would each get an object of their own cannot share one.
static bool is_exclusive_witness(Search *search) {
    for (const Step *step = search->plan->witness; step; step = step->next) {
        Value own = step->is_own ? search->frame[step->variable->slot] : value_null();
        for (const Step *other = step->next; own.kind == VALUE_OBJECT && other; other = other->next)
            if (other->is_own && value_equals(own, search->frame[other->variable->slot]))
                return false;
    }
    return keys_are_unique(search);
}

// Matches may share some objects, such as a container, as long as each has one of its own. But
// only what was shared before is: a repair for one match must not come to serve another.
static bool is_partly_own_witness(Search *search) {
    const Target *pairing = enforcer_of(search)->target.pairing;
    for (const Step *step = search->plan->witness; step; step = step->next) {
        Value own = step->is_own ? search->frame[step->variable->slot] : value_null();
        bool is_taken = false;
        if (own.kind == VALUE_OBJECT && admits(search, step, own.object, &is_taken) &&
            (!pairing || !target_is_old(pairing, own.object) || marks_of(pairing, own) & MARK_FITS))
            return keys_are_unique(search);
    }
    return false;
}

static void clear_target_side(const Search *search) {
    FOR_EACH (variable, search->plan->unknown)
        search->frame[(*variable)->slot] = value_null();
}

static bool find_witness(const Search *outer, const Value *pins) {
    Enforcer *enforcer = enforcer_of(outer);
    const Plan *plan = outer->plan;
    Search search = {.run = outer->run,
                     .plan = plan,
                     .frame = outer->frame,
                     .found = keys_are_unique,
                     .pins = pins,
                     .is_target_side = true};
    if (enforcer->enforcement->reuses || !plan->role->is_enforced)
        return search_from(&search, plan->witness);
    search.found = is_exclusive_witness;
    search.admits = admits;
    if (search_from(&search, plan->witness))
        return true;
    size_t own_count = 0;
    for (const Step *step = plan->witness; step; step = step->next)
        own_count += step->is_own;
    search.found = is_partly_own_witness;
    search.admits = NULL;
    return own_count > 1 && search_from(&search, plan->witness);
}

static bool wants_witness(const Enforcer *enforcer, const Plan *plan) {
    if (!plan->role->is_enforced)
        return plan->role->target_roots != 0;
    if (enforcer->puts_off)
        return true; // so that even a missing link is put off
    return plan->nodes.count > 0 &&
           (enforcer->enforcement->reuses ||
            (enforcer->target.old_count > 0 && !enforcer->target.is_in_place));
}

static const char *failure_text(const Search *search, const Progress *progress) {
    Search at_failure = *search;
    at_failure.frame = search_restore_frame(search->run, search->plan, progress->frame);
    Buffer text = {0};
    wording_append_failure(&text, &at_failure, progress->step);
    return buffer_finish(&text, &search->run->arena);
}

static void report_false(const Search *search, const Progress *progress, const Object *cause) {
    Context *context = search->run->context;
    if (run_failed(search->run))
        return;
    report_error(context, progress->step->constraint->span, "relation '%s' cannot be enforced: %s",
                 search->plan->relation->name->text, failure_text(search, progress));
    target_note_cause(context, search->plan->relation, cause);
}

// The steps run a second time to say why only if they fail.
static bool require(const Search *search, const Step *steps, const Object *cause) {
    if (search_once(search, steps, NULL))
        return true;
    Progress progress = {0};
    if (!search_once(search, steps, &progress) && progress.step)
        report_false(search, &progress, cause);
    return false;
}

// medini makes no difference between invalid and null.
static NEVER_INLINE Value handle_invalid(const Building *building, const Expression *expression,
                                         Value invalid) {
    Run *run = building->search->run;
    if (run_failed(run))
        return invalid;
    if (run->schedule->program->is_medini && !value_is_overflow(invalid))
        return value_null();
    ocl_report_invalid(&run->evaluator, invalid, expression->span);
    target_note_cause(run->context, building->search->plan->relation, building->cause);
    return invalid;
}

static ALWAYS_INLINE bool evaluate(const Building *building, const Expression *expression,
                                   Value *value) {
    *value = search_evaluate(building->search, expression);
    if (RARELY(value->kind == VALUE_INVALID))
        *value = handle_invalid(building, expression, *value);
    return value->kind != VALUE_INVALID;
}

static bool is_absent(const Building *building, const Constraint *constraint) {
    const Variable *optional = constraint->optional;
    return optional && building->search->frame[optional->slot].kind == VALUE_NULL;
}

static bool obtain(Building *building, const Node *node) {
    Target *target = &building->enforcer->target;
    int slot = node->variable->slot;
    Value *value = &building->search->frame[slot];
    if (value->kind == VALUE_NULL && building->pins)
        *value = building->pins[slot];
    if (value->kind == VALUE_NULL && is_absent(building, node->constraint) &&
        (building->has_witness || node->constraint->optional != node->variable))
        return true;
    if (value->kind == VALUE_NULL)
        *value = value_object(target_obtain(target, building->search, node, NULL, building->cause));
    if (value->kind == VALUE_NULL) {
        target->differs = true;
        return false;
    }
    const Claim *claim =
        target_owns(target, value->object) ? target_claim_of(target, value->object) : NULL;
    if (claim && !claim->maker && !building->has_new_root)
        building->has_new_root = !(marks_of(target, *value) & MARK_HELD) && node->is_root;
    target_claim(target, value->object, node, building->cause, building->has_witness);
    return true;
}

static bool assign(const Building *building, const Action *action) {
    const Search *search = building->search;
    Value subject = search->frame[action->constraint->subject->slot];
    Value value = {0};
    if (subject.kind != VALUE_OBJECT)
        return true;
    FOR_EACH (premise, action->premises)
        if (!search_test(search, *premise))
            return true;
    if (!evaluate(building, action->value, &value))
        return false;
    Author author = {action->constraint, search->plan->relation, building->cause};
    Target *target = &building->enforcer->target;
    if (action->kind == ACTION_ASSIGN) {
        target_assign(target, subject.object, value, &author, action->is_default);
    } else if (value.kind == VALUE_COLLECTION) {
        Constraint *member =
            arena_copy(&search->run->arena, action->constraint, sizeof(Constraint));
        member->is_membership = true;
        author.constraint = member;
        FOR_EACH (item, *value.collection)
            target_assign(target, subject.object, *item, &author, false);
    }
    return true;
}

// Before any call, so that a callee's `when` finds this pair, as it does in medini.
static void add_pair(Building *building) {
    if (building->is_paired)
        return;
    building->is_paired = true;
    Enforcer *enforcer = building->enforcer;
    const Plan *plan = building->search->plan;
    Invocation *invocation = building->matching->invocation;
    bool gives_result =
        invocation && !invocation->roots && plan->given != all_roots(plan->relation);
    bool is_traced =
        plan->role->is_looked_up ||
        (plan->role->is_asserted && (plan->relation->is_top || plan->relation->overridden));
    if (!gives_result && !is_traced)
        return;
    const Value *roots = search_roots(building->search);
    enforcer_add_pair(enforcer, plan->relation, roots, building->has_new_root, NULL);
    if (!gives_result)
        return;
    Value *kept = ARENA_ARRAY(&enforcer->run.arena, Value, plan->relation->roots.count);
    for (size_t i = 0; i < plan->relation->roots.count; i++)
        kept[i] = value_copy(&enforcer->run.arena, roots[i]);
    invocation->roots = kept;
}

// An open argument that an earlier call has bound is given to the later ones.
static bool call(Building *building, const Action *action) {
    ExpressionList expressions = action->constraint->value->arguments;
    Value *arguments = run_reserve_values(building->search->run, expressions.count);
    bool has_object = false;
    bool has_null_object = false;
    for (size_t i = 0; i < expressions.count; i++) {
        if (!evaluate(building, expressions.items[i], &arguments[i]))
            return false;
        if (root_set_has(action->open, i) && arguments[i].kind == VALUE_NULL)
            arguments[i] = value_invalid(NULL);
        has_object |= arguments[i].kind == VALUE_OBJECT;
        has_null_object |= arguments[i].kind == VALUE_NULL &&
                           action->constraint->callee->roots.items[i].domain->model >= 0;
    }
    if (has_null_object && !has_object)
        return true;
    const Invocation *invocation =
        enforcer_invoke(building->enforcer, action->constraint->callee, arguments, building->cause);
    for (size_t i = 0; i < expressions.count && invocation->roots; i++)
        if (argument_is_open(arguments[i]))
            building->search->frame[expressions.items[i]->variable->slot] = invocation->roots[i];
    return !run_failed(building->search->run);
}

// A rest that no callee gave is empty.
static bool compose(const Building *building, const Constraint *template) {
    Arena *scratch = &building->search->run->evaluator.scratch;
    Collection *whole =
        collection_new(scratch, template->subject->type->collection, template->members.count);
    Value rest = {0};
    FOR_EACH (member, template->members)
        if (!evaluate(building, *member, &whole->items[whole->count++]))
            return false;
    if (template->value && !evaluate(building, template->value, &rest))
        return false;
    for (size_t i = 0; rest.kind == VALUE_COLLECTION && i < rest.collection->count; i++) {
        bool is_new = true;
        for (size_t j = 0; j < template->members.count && collection_kind_is_unique(whole->kind);
             j++)
            is_new &= !value_equals(whole->items[j], rest.collection->items[i]);
        if (is_new)
            collection_append(scratch, whole, rest.collection->items[i]);
    }
    building->search->frame[template->subject->slot] = value_collection(whole);
    return true;
}

static bool run_predicate(const Building *building, const Constraint *predicate) {
    const Search *search = building->search;
    if (!predicate->optional && !predicate->is_negated &&
        value_is_true(search_predicate(search, predicate)))
        return true;
    return require(search, &(Step){.constraint = predicate, .bound = search->plan->all_bound},
                   building->cause);
}

static NEVER_INLINE bool perform(Building *building, const Action *action) {
    const Search *search = building->search;
    Value *frame = search->frame;
    switch (action->kind) {
    case ACTION_BIND:
        return evaluate(building, action->value, &frame[action->variable->slot]);
    case ACTION_COMPOSE:
        return compose(building, action->constraint);
    case ACTION_READ: {
        Value subject = frame[action->constraint->subject->slot];
        if (subject.kind == VALUE_OBJECT)
            frame[action->variable->slot] =
                ocl_get(&search->run->evaluator, subject.object, action->constraint->feature);
        return true;
    }
    case ACTION_CALL:
        if (!action->open)
            add_pair(building);
        return call(building, action);
    case ACTION_RUN:
        add_pair(building);
        return run_predicate(building, action->constraint);
    default:
        return assign(building, action);
    }
}

static bool take_from_witness(const Building *building, const Direct *direct, const Object *subject,
                              Value *value) {
    if (!direct->is_witnessed || !building->has_witness || subject->class != direct->class ||
        !object_is_set(subject, direct->feature))
        return false;
    *value = object_get_at(subject, direct->feature, direct->slot);
    return true;
}

static NEVER_INLINE bool compute(const Building *building, const Action *action,
                                 const Object *subject, Value *value) {
    return take_from_witness(building, &action->direct, subject, value) ||
           evaluate(building, action->value, value);
}

static bool perform_all(Building *building) {
    const Value *frame = building->search->frame;
    const Plan *plan = building->search->plan;
    Target *target = &building->enforcer->target;
    bool is_in_place = target->is_in_place;
    Author author = {NULL, plan->relation, building->cause};
    for (const Action *action = plan->actions.items, *end = action + plan->actions.count;
         action < end; action++) {
        const Direct *direct = &action->direct;
        if (!direct->class || is_in_place || frame[direct->subject].kind != VALUE_OBJECT) {
            if (!(action->kind == ACTION_OBTAIN ? obtain(building, action->node)
                                                : perform(building, action)))
                return false;
            continue;
        }
        Object *subject = frame[direct->subject].object;
        Value value = direct->value.slot >= 0 ? frame[direct->value.slot] : value_invalid(NULL);
        if (value.kind == VALUE_INVALID) {
            Value computed;
            if (!compute(building, action, subject, &computed))
                return false;
            value = computed;
        }
        if (!target_assign_directly(target, direct, subject, value, &author)) {
            author.constraint = action->constraint;
            target_assign(target, subject, value, &author, action->is_default);
        }
    }
    return true;
}

static void oblige(const Building *building, bool needs_witness) {
    const Search *search = building->search;
    const Value *frame = search_keep_frame(search, needs_witness ? search->plan->known : NULL);
    ARRAY_PUSH(NULL, building->enforcer->obligations,
               (Obligation){search->plan, frame, building->cause, needs_witness});
}

static void finish(Building *building) {
    Enforcer *enforcer = building->enforcer;
    Enforcement *enforcement = enforcer->enforcement;
    const Search *search = building->search;
    add_pair(building);
    FOR_EACH (node, search->plan->nodes) {
        Value value = search->frame[(*node)->variable->slot];
        if ((*node)->has_other_keys && value.kind == VALUE_OBJECT)
            target_enter_keys(&enforcer->target, value.object, *node);
    }
    if (search->plan->verify)
        oblige(building, false);
    if (!enforcement->keeps_links)
        return;
    Arena *arena = enforcement->program->arena;
    VariableList variables = search->plan->relation->scope.variables;
    Value *values = ARENA_ARRAY(arena, Value, variables.count);
    for (size_t i = 0; i < variables.count; i++)
        values[i] = value_copy(arena, search->frame[variables.items[i]->slot]);
    ARRAY_PUSH(arena, enforcement->links, (Link){search->plan, values, building->cause});
}

static void build(Building *building) {
    const Search *search = building->search;
    const Plan *plan = search->plan;
    if (plan->prelude && !require(search, plan->prelude, building->cause))
        return;
    clear_target_side(search);
    if (wants_witness(building->enforcer, plan)) {
        building->has_witness = find_witness(search, building->pins);
        if (!building->has_witness)
            clear_target_side(search);
        if (!building->has_witness && building->enforcer->puts_off && !building->matching->is_due) {
            agenda_put_off(building->matching);
            return;
        }
        if (!building->has_witness && !plan->role->is_enforced) {
            oblige(building, true); // another relation may yet make it
            return;
        }
    }
    if (perform_all(building))
        finish(building);
}

void enforcer_build(Matching *matching, const Value *pins) {
    Enforcer *enforcer = enforcer_of(&matching->search);
    Building building = {.enforcer = enforcer,
                         .matching = matching,
                         .search = &matching->search,
                         .pins = pins,
                         .cause = search_cause(&matching->search, matching->cause)};
    const Object *outer_cause = enforcer->cause;
    enforcer->cause = building.cause;
    build(&building);
    enforcer->cause = outer_cause;
}

static void report_unmet(Enforcer *enforcer, const Search *search, const Object *cause) {
    const Schedule *schedule = search->run->schedule;
    const Relation *relation = search->plan->relation;
    enforcer->enforcement->unmet_count++;
    enforcer->target.differs = true;
    report_warning(search->run->context, cause ? object_span(cause) : relation->span,
                   "relation '%s' does not hold%s%s, and its domain in '%s' is not 'enforce'",
                   relation->name->text, cause ? " for " : "",
                   cause ? object_description(cause) : "",
                   schedule->program->main->models.items[schedule->target].name->text);
    Progress progress = {0};
    if (!search_once(search, search->plan->witness, &progress) && progress.step)
        report_note(search->run->context, progress.step->constraint->span, "%s",
                    failure_text(search, &progress));
}

void enforcer_meet_obligations(Enforcer *enforcer) {
    Run *run = &enforcer->run;
    for (size_t i = 0; i < enforcer->obligations.count && !run_failed(run); i++) {
        Obligation obligation = enforcer->obligations.items[i];
        ArenaMark mark = arena_mark(&run->evaluator.scratch);
        Value *frame = search_restore_frame(run, obligation.plan, obligation.frame);
        Matching matching = {.search = enforcer_search(enforcer, obligation.plan, frame),
                             .cause = obligation.cause};
        if (!obligation.needs_witness)
            require(&matching.search, obligation.plan->verify, obligation.cause);
        else if (find_witness(&matching.search, NULL))
            enforcer_build(&matching, NULL);
        else
            report_unmet(enforcer, &matching.search, obligation.cause);
        arena_release(&run->evaluator.scratch, mark);
    }
}
