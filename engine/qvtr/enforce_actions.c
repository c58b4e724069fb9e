// Runs the actions of a plan, for one match.
#include "qvtr/building.h"
#include "qvtr/target_direct.h"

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
        building->has_new_root = !(target_marks_of(target, *value) & MARK_HELD) && node->is_root;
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
    return enforcer_require(search,
                            &(Step){.constraint = predicate, .bound = search->plan->all_bound},
                            building->cause);
}

static NEVER_INLINE bool perform(Building *building, const Action *action) {
    const Search *search = building->search;
    Value *frame = search->frame;
    switch (action->kind) {
    case ACTION_OBTAIN:
        return obtain(building, action->node);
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
            building_add_pair(building);
        return call(building, action);
    case ACTION_RUN:
        building_add_pair(building);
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

static ALWAYS_INLINE bool assign_directly(const Building *building, const Action *action,
                                          Object *subject, const Keyed *keyed, Author *author) {
    const Direct *direct = &action->direct;
    Value value = direct->value.slot >= 0 ? building->search->frame[direct->value.slot]
                  : direct->constant      ? *direct->constant
                  : direct->key_part && keyed->outcome == KEY_MADE
                      ? keyed->parts[direct->key_part - 1]
                      : value_invalid(NULL);
    if (value.kind == VALUE_INVALID) {
        Value computed;
        if (!compute(building, action, subject, &computed))
            return false;
        value = computed;
    }
    Target *target = &building->enforcer->target;
    author->constraint = action->constraint;
    if (!target_assign_directly(target, direct, subject, value, author))
        target_assign(target, subject, value, author, action->is_default);
    return true;
}

// False leaves it to `obtain`.
static ALWAYS_INLINE bool obtain_directly(Building *building, const Node *node, Keyed *keyed) {
    Target *target = &building->enforcer->target;
    Value *value = &building->search->frame[node->slot];
    keyed->outcome = KEY_UNUSED;
    if (!target->is_fresh || building->pins)
        return false;
    if (value->kind == VALUE_OBJECT)
        return target_owns(target, value->object) && target_claim_of(target, value->object)->maker;
    if (value->kind != VALUE_NULL || node->part_count == 0)
        return false;
    *value =
        value_object(target_obtain_by_key(target, building->search, node, building->cause, keyed));
    building->has_new_root |= keyed->outcome == KEY_MADE && node->is_root;
    return keyed->outcome != KEY_UNUSED;
}

bool building_perform(Building *building) {
    const Value *frame = building->search->frame;
    const Plan *plan = building->search->plan;
    bool is_in_place = building->enforcer->target.is_in_place;
    Author author = {NULL, plan->relation, building->cause};
    Keyed keyed; // of the latest object
    keyed.outcome = KEY_UNUSED;
    for (const Action *action = plan->actions.items, *end = action + plan->actions.count;
         action < end; action++) {
        const Direct *direct = &action->direct;
        if (direct->key_part && keyed.outcome == KEY_FOUND)
            continue;
        if (direct->class && !is_in_place && frame[direct->subject].kind == VALUE_OBJECT) {
            if (!assign_directly(building, action, frame[direct->subject].object, &keyed, &author))
                return false;
        } else if (!(action->kind == ACTION_OBTAIN &&
                     obtain_directly(building, action->node, &keyed)) &&
                   !perform(building, action)) {
            return false;
        }
    }
    return true;
}
