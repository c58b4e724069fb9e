// Tests a constraint whose variables are all bound.
#include "model/value_map.h"
#include "qvtr/search.h"

static bool same_members(const Collection *list, const Collection *wanted) {
    bool is_unique = collection_kind_is_unique(list->kind);
    ValueMap counts = {0};
    size_t count = 0;
    FOR_EACH (item, *wanted) {
        ValueEntry *entry = value_map_place(&counts, *item);
        count += !is_unique || entry->number == 0;
        entry->number++;
    }
    bool same = count == list->count;
    for (size_t i = 0; same && i < list->count; i++)
        same = value_map_place(&counts, list->items[i])->number-- > 0;
    value_map_free(&counts);
    return same;
}

bool list_matches(const Collection *list, Value wanted) {
    if (wanted.kind != VALUE_COLLECTION)
        return wanted.kind == VALUE_NULL && list->count == 0;
    const Collection *other = wanted.collection;
    if (!collection_kind_is_ordered(list->kind) || !collection_kind_is_ordered(other->kind) ||
        list->count != other->count)
        return same_members(list, other);
    for (size_t i = 0; i < list->count; i++)
        if (!value_equals(list->items[i], other->items[i]))
            return false;
    return true;
}

bool property_holds(Run *run, const Object *object, const Constraint *property, Value value) {
    const Feature *feature = property->feature;
    if (value.kind == VALUE_INVALID || !object_is_a(object, feature->owner))
        return false;
    if (property->is_membership && !feature->is_derived)
        return object_has(object, feature, value);
    Value actual = run_get(run, object, feature);
    if (actual.kind != VALUE_COLLECTION)
        return value_equals(actual, value) ||
               value_equals(actual, feature_normal_value(feature, value));
    if (!property->is_membership)
        return list_matches(actual.collection, value);
    FOR_EACH (item, *actual.collection)
        if (value_equals(*item, value))
            return true;
    return false;
}

// NULL unless the feature holds one string, of one byte or more.
static const Symbol *text_held(Value subject, const Feature *feature) {
    if (subject.kind != VALUE_OBJECT || feature->type.is_many ||
        !object_is_a(subject.object, feature->owner))
        return NULL;
    Value held = object_get(subject.object, feature);
    return held.kind == VALUE_STRING && held.string->length > 0 ? held.string : NULL;
}

static bool test_property(const Search *search, const Constraint *property, Value subject) {
    search->run->evaluator.expected = text_held(subject, property->feature);
    Value value = search_evaluate(search, property->value);
    search->run->evaluator.expected = NULL;
    if (subject.kind == VALUE_OBJECT)
        return property_holds(search->run, subject.object, property, value);
    return property->is_opposite && property->optional == property->subject &&
           value.kind == VALUE_OBJECT &&
           end_get(value.object, (FeatureEnd){property->feature, true}).kind == VALUE_NULL;
}

// `R(a) or S(a)` asks for one of them that applies; if neither does, there is nothing to ask for.
Value search_predicate(const Search *search, const Constraint *predicate) {
    Run *run = search->run;
    bool was_lenient = run->is_lenient;
    run->is_lenient = false;
    Value value = search_evaluate(search, predicate->value);
    if (predicate->has_calls && predicate->clause == CLAUSE_WHERE && !value_is_true(value)) {
        run->is_lenient = true;
        value = search_evaluate(search, predicate->value);
    }
    run->is_lenient = was_lenient;
    return value;
}

bool search_test(const Search *search, const Constraint *constraint) {
    const Variable *optional = constraint->optional;
    if (optional && search->frame[optional->slot].kind == VALUE_NULL &&
        !(constraint->is_opposite && optional == constraint->subject))
        return true;
    Value subject = constraint->subject ? search->frame[constraint->subject->slot] : value_null();
    switch (constraint->kind) {
    case CONSTRAINT_TYPE:
        if (subject.kind == VALUE_OBJECT && constraint->type->kind == TYPE_CLASS)
            return object_is_a(subject.object, constraint->type->classifier);
        // A template such as `name = n : String {}` only declares a variable, which may be null.
        return subject.kind == VALUE_NULL ? constraint->type->kind != TYPE_CLASS
                                          : value_conforms(subject, constraint->type);
    case CONSTRAINT_PROPERTY:
        return test_property(search, constraint, subject);
    case CONSTRAINT_EQUATION:
        return value_equals(subject, search_evaluate(search, constraint->value));
    default:
        return value_equals(search_predicate(search, constraint),
                            value_boolean(!constraint->is_negated));
    }
}

// Looks at the later steps as far as they go without what the failed one would have bound.
static bool fails_anyway(const Search *search, const Step *failed) {
    Search probe = {.run = search->run,
                    .plan = search->plan,
                    .frame = search->frame,
                    .call = search->run->ask,
                    .is_target_side = true};
    if (!failed->variable)
        return !search_from(&probe, failed->next);
    for (const Step *step = failed->next; step; step = step->next) {
        bool can_run = step->constraint && (step->kind == STEP_TEST || step->kind == STEP_CALL);
        for (size_t i = 0; can_run && i < step->constraint->needs.count; i++) {
            int slot = step->constraint->needs.items[i]->slot;
            can_run = failed->bound[slot] || !step->bound[slot];
        }
        Step alone = *step;
        alone.next = NULL;
        if (can_run && !search_from(&probe, &alone))
            return true;
    }
    return false;
}

void search_doubt(const Search *search, const Step *step, Value invalid) {
    Run *run = search->run;
    bool is_overflow = value_is_overflow(invalid);
    bool is_excused = !is_overflow && (run->schedule->program->is_medini ||
                                       table_get(&run->doubted, step->constraint));
    if (search->is_target_side || !search->found || is_excused || run_failed(run) ||
        fails_anyway(search, step))
        return;
    if (is_overflow) {
        ocl_report_invalid(&run->evaluator, invalid, step->constraint->span);
        run->evaluator.failed = true;
        return;
    }
    table_put(&run->doubted, step->constraint, step);
    const Invalid *origin = invalid.invalid;
    report_warning(run->context,
                   origin && origin->span.source ? origin->span : step->constraint->span,
                   "relation '%s' passes over a match, because a condition is invalid: %s",
                   search->plan->relation->name->text,
                   origin && origin->reason ? origin->reason : "it has no value");
    report_hint(run->context,
                "if that is meant, make the condition false there, as with ?. or a test for null");
}
