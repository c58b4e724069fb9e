// The backtracking interpreter of steps. Every function here returns whether to stop.
#include "qvtr/search_scan.h"

// An object of another class is the usual miss. A collection's items are not looked at.
static inline bool fits(Value value, const Type *type) {
    if (value.kind == VALUE_OBJECT && type->kind == TYPE_CLASS)
        return object_is_a(value.object, type->classifier);
    return value.kind == VALUE_COLLECTION ? type->kind == TYPE_COLLECTION || type->kind == TYPE_ANY
                                          : value_conforms(value, type);
}

// A variable declared as a Set compares as one, whatever kind of list it was read from.
static Value as_declared(Search *search, Value value, const Type *type) {
    if (type->kind != TYPE_COLLECTION || type->is_any_collection ||
        value.collection->kind == type->collection ||
        (collection_kind_is_unique(type->collection) &&
         !collection_kind_is_unique(value.collection->kind)))
        return value;
    Collection *view = ARENA_NEW(&search->run->evaluator.scratch, Collection);
    *view = (Collection){.items = value.collection->items,
                         .count = value.collection->count,
                         .capacity = value.collection->count,
                         .kind = type->collection};
    return value_collection(view);
}

static inline bool bind_fitting(Search *search, const Variable *variable, Value value) {
    const Value *pin = search->pins ? &search->pins[variable->slot] : NULL;
    if (pin && pin->kind != VALUE_NULL && !value_equals(*pin, value))
        return false;
    search->frame[variable->slot] =
        value.kind == VALUE_COLLECTION ? as_declared(search, value, variable->type) : value;
    return true;
}

static inline bool bind(Search *search, const Variable *variable, Value value) {
    return fits(value, variable->type) && bind_fitting(search, variable, value);
}

bool search_try(Search *search, const Step *step, Value value) {
    bool is_taken = false;
    if (!search_admits(search, step, value, &is_taken))
        return false;
    Arena *scratch = &search->run->evaluator.scratch;
    ArenaMark mark = arena_mark(scratch);
    if (bind(search, step->variable, value) && search_from(search, step->next))
        return true; // the frame may point into the scratch arena, so it stays
    arena_release(scratch, mark);
    return run_failed(search->run);
}

// By position and up to the present count, since the list may be one that enforcing adds to.
bool search_try_each(Search *search, const Step *step, const Collection *values) {
    for (size_t i = 0, count = values->count; i < count && i < values->count; i++) {
        list_prefetch_with_slots(values, &values->items[i]);
        if (search_try(search, step, values->items[i]))
            return true;
    }
    return false;
}

static bool is_optional_template(const Search *search, const Variable *variable) {
    FOR_EACH (constraint, search->plan->relation->constraints)
        if ((*constraint)->optional == variable)
            return true;
    return false;
}

static bool try_members(Search *search, const Step *step, Value values) {
    if (values.kind != VALUE_COLLECTION)
        return search_try(search, step, values);
    if (values.collection->count == 0 && is_optional_template(search, step->variable))
        return search_try(search, step, value_null());
    return search_try_each(search, step, values.collection);
}

// An explanation needs to see the condition fail.
const Collection *search_narrow(Search *search, const Step *step, const Model *model,
                                const Collection *all) {
    if (!step->join || all->count <= SHORT_LIST || search->progress)
        return all;
    return ocl_narrow(&search->run->evaluator, step->join, model, all, search->frame);
}

// `values` were read from `holder`.
static bool try_held(Search *search, const Step *step, Value holder, Value values) {
    if (values.kind != VALUE_COLLECTION || values.collection->count == 0)
        return try_members(search, step, values);
    return search_try_each(search, step,
                           search_narrow(search, step, holder.object->model, values.collection));
}

static Value navigate(Search *search, const Constraint *property) {
    Value subject = search->frame[property->subject->slot];
    if (subject.kind != VALUE_OBJECT)
        return property->optional ? value_null() : value_invalid(NULL);
    if (!object_is_a(subject.object, property->feature->owner))
        return value_invalid(NULL);
    return run_get(search->run, subject.object, property->feature);
}

static bool search_reverse(Search *search, const Step *step) {
    const Feature *feature = step->constraint->feature;
    Value value = search_evaluate(search, step->value);
    if (value.kind != VALUE_OBJECT)
        return step->constraint->optional && search_try(search, step, value_null());
    Value holders;
    if (feature->opposite && object_is_a(value.object, feature->opposite->owner))
        holders = object_get(value.object, feature->opposite);
    else if (feature->is_containment)
        holders = end_get(value.object, (FeatureEnd){feature, true});
    else
        holders = value_collection(model_find(value.object->model, feature, value));
    if (holders.kind == VALUE_NULL && step->constraint->optional != step->variable)
        return false;
    return try_held(search, step, value, holders);
}

static bool finish_members(Search *search, const Step *step, const Collection *all,
                           const bool *used) {
    const Constraint *template = step->constraint;
    if (!template->value)
        return search_from(search, step->next);
    Collection *rest = collection_new(&search->run->evaluator.scratch, all->kind, all->count);
    size_t wildcards = 0;
    FOR_EACH (member, template->members)
        wildcards += !*member && !template->is_ordered;
    for (size_t i = 0; i < all->count; i++) {
        if (!used[i] && wildcards > 0)
            wildcards--;
        else if (!used[i])
            rest->items[rest->count++] = all->items[i];
    }
    if (step->variable)
        return search_try(search, step, value_collection(rest));
    return list_matches(rest, search_evaluate(search, template->value)) &&
           search_from(search, step->next);
}

static bool place_member(Search *search, const Step *step, const Collection *all, bool *used,
                         size_t position) {
    const Constraint *template = step->constraint;
    if (position == template->members.count)
        return finish_members(search, step, all, used);
    const Expression *member = template->members.items[position];
    if (!member && !template->is_ordered)
        return place_member(search, step, all, used, position + 1);
    bool is_open = position < MOST_ROOTS && root_set_has(step->open, position);
    Value known = member && !is_open ? search_evaluate(search, member) : value_null();
    size_t end = template->is_ordered ? position + 1 : all->count;
    for (size_t i = template->is_ordered ? position : 0; i < end; i++) {
        if (used[i] || (member && !(is_open ? bind(search, member->variable, all->items[i])
                                            : value_equals(known, all->items[i]))))
            continue;
        used[i] = true;
        bool stops = place_member(search, step, all, used, position + 1);
        used[i] = false;
        if (stops || !is_open)
            return stops;
    }
    return false;
}

static bool search_members(Search *search, const Step *step) {
    const Constraint *template = step->constraint;
    Value all = search->frame[template->subject->slot];
    size_t count = template->members.count;
    if (all.kind != VALUE_COLLECTION || all.collection->count < count ||
        (!template->has_rest && all.collection->count > count))
        return false;
    // The frequent {x ++ _} on a feature is settled by its membership alone, in constant time.
    if (template->feature && !template->is_ordered && count == 1 && !template->value)
        return search_from(search, step->next);
    bool *used = ARENA_ARRAY(&search->run->evaluator.scratch, bool, all.collection->count);
    return place_member(search, step, all.collection, used, 0);
}

bool search_accept(Search *search, const Step *step, const Value *roots) {
    ExpressionList arguments = step->constraint->value->arguments;
    for (RootSet open = step->open; open; open &= open - 1) {
        const Variable *variable = arguments.items[__builtin_ctzll(open)]->variable;
        Value root = roots[__builtin_ctzll(open)];
        if (!((step->is_typed && root.kind == VALUE_OBJECT) || fits(root, variable->type)) ||
            !bind_fitting(search, variable, root))
            return false;
    }
    Arena *scratch = &search->run->evaluator.scratch;
    ArenaMark mark = arena_mark(scratch);
    if (search_from(search, step->next))
        return true;
    arena_release(scratch, mark);
    return run_failed(search->run);
}

// Nothing corresponds to nothing, where a [?] template on either side of the call allows it.
static bool passes_null(const Search *search, const Step *step, const Value *arguments) {
    const Relation *callee = step->constraint->callee;
    RootSet targets = schedule_role(search->run->schedule, callee)->target_roots;
    bool has_source = false;
    bool is_allowed = false;
    for (size_t i = 0; i < callee->roots.count; i++) {
        const Root *root = &callee->roots.items[i];
        bool is_target = root_set_has(targets, i);
        if (root->domain->kind == DOMAIN_PRIMITIVE)
            continue;
        if (arguments[i].kind != VALUE_NULL && !(is_target && argument_is_open(arguments[i])))
            return false;
        const Variable *passed = expression_variable(step->constraint->value->arguments.items[i]);
        has_source |= !is_target;
        is_allowed |= root->domain->roots.items[0]->type->is_optional ||
                      (is_target && passed && is_optional_template(search, passed));
    }
    return has_source && is_allowed;
}

static bool search_call(Search *search, const Step *step) {
    ExpressionList expressions = step->constraint->value->arguments;
    Value *arguments =
        arena_reserve(&search->run->evaluator.scratch, expressions.count * sizeof(Value));
    bool has_object = false;
    for (size_t i = 0; i < expressions.count; i++) {
        bool is_open = root_set_has(step->open, i);
        arguments[i] =
            is_open ? value_invalid(NULL) : search_evaluate(search, expressions.items[i]);
        if (!is_open && arguments[i].kind == VALUE_INVALID)
            return run_failed(search->run);
        has_object |= arguments[i].kind == VALUE_OBJECT &&
                      step->constraint->callee->roots.items[i].domain->model >= 0;
    }
    if (has_object || !passes_null(search, step, arguments))
        return search->call(search, step, arguments);
    if (step->constraint->is_negated)
        return false;
    return step->kind == STEP_APPLIES
               ? search_from(search, step->next)
               : search_accept(search, step, run_new_values(search->run, expressions.count));
}

bool search_applies(Run *run, const Relation *relation, const Value *arguments) {
    FOR_EACH (overrider, relation->overriders)
        if (search_applies(run, *overrider, arguments))
            return true;
    Search search = {.call = run->ask};
    if (relation->is_abstract || !run_enter(run, relation))
        return false;
    bool applies = search_start(&search, run, relation, arguments) &&
                   search_from(&search, search.plan->source);
    run_leave(run);
    return applies && !run_failed(run);
}

const Relation *search_overrider(const Search *search) {
    const Plan *plan = search->plan;
    Value *arguments = search_roots(search);
    for (size_t i = 0; i < plan->relation->roots.count; i++)
        if (root_set_has(plan->role->target_roots & ~plan->given, i))
            arguments[i] = value_invalid(NULL);
    FOR_EACH (overrider, plan->relation->overriders)
        if (search_applies(search->run, *overrider, arguments))
            return *overrider;
    return NULL;
}

static void note_progress(Search *search, const Step *step) {
    Progress *progress = search->progress;
    if (!progress->step || step->position > progress->step->position)
        *progress = (Progress){step, search_keep_frame(search, step->bound)};
}

static Value noting_invalid(const Search *search, const Step *step, Value value) {
    if (value.kind == VALUE_INVALID)
        search_doubt(search, step, value);
    return value;
}

// The usual tests: of an object's class, and that its single feature has a variable's value.
static ALWAYS_INLINE bool is_plainly_true(const Search *search, const Step *step) {
    const Constraint *constraint = step->constraint;
    Value subject = constraint->subject ? search->frame[constraint->subject->slot] : value_null();
    if (subject.kind != VALUE_OBJECT)
        return false;
    if (constraint->kind == CONSTRAINT_TYPE)
        return step->is_typed || (constraint->type->kind == TYPE_CLASS &&
                                  object_is_a(subject.object, constraint->type->classifier));
    const Feature *feature = constraint->feature;
    if (constraint->kind != CONSTRAINT_PROPERTY || constraint->value->kind != EXPRESSION_VARIABLE ||
        feature->type.is_many || feature->is_derived ||
        !object_is_a(subject.object, feature->owner))
        return false;
    Value wanted = search->frame[constraint->value->slot];
    return wanted.kind != VALUE_NULL && value_equals(object_get(subject.object, feature), wanted);
}

// For the steps that have one outcome at most.
static bool passes(Search *search, const Step *step) {
    bool is_taken = false;
    Value value;
    switch (step->kind) {
    case STEP_TEST:
        if (is_plainly_true(search, step))
            return true;
        if (step->constraint->kind != CONSTRAINT_PREDICATE || step->constraint->optional)
            return search_test(search, step->constraint);
        value = noting_invalid(search, step, search_predicate(search, step->constraint));
        return value.kind == VALUE_BOOLEAN && value.boolean != step->constraint->is_negated;
    case STEP_BIND:
        return bind(search, step->variable,
                    noting_invalid(search, step, search_evaluate(search, step->value)));
    case STEP_NAVIGATE:
        value = navigate(search, step->constraint);
        return search_admits(search, step, value, &is_taken) && bind(search, step->variable, value);
    case STEP_NULL:
        search->frame[step->variable->slot] = value_null();
        return true;
    case STEP_UNLESS_OVERRIDDEN:
        return !search_overrider(search);
    default:
        return true;
    }
}

bool search_from(Search *search, const Step *step) {
    for (; step; step = step->next) {
        if (search->progress)
            note_progress(search, step);
        switch (step->kind) {
        case STEP_SCAN:
            return search_scan(search, step);
        case STEP_REVERSE:
            return search_reverse(search, step);
        case STEP_EACH:
            return try_members(search, step,
                               noting_invalid(search, step, search_evaluate(search, step->value)));
        case STEP_MEMBERS:
            return search_members(search, step);
        case STEP_CALL:
        case STEP_APPLIES:
            return search_call(search, step);
        case STEP_CHOICE:
            return search_from(search, step->branches[0]) || search_from(search, step->branches[1]);
        default:
            if (step->kind == STEP_NAVIGATE && step->constraint->is_membership)
                return try_held(search, step, search->frame[step->constraint->subject->slot],
                                navigate(search, step->constraint));
            if (!passes(search, step))
                return run_failed(search->run);
        }
    }
    return !search->found || search->found(search);
}

bool search_once(const Search *outer, const Step *steps, Progress *progress) {
    Search search = {.run = outer->run,
                     .plan = outer->plan,
                     .frame = outer->frame,
                     .call = outer->run->ask,
                     .progress = progress,
                     .is_target_side = true};
    return search_from(&search, steps) && !run_failed(outer->run);
}
