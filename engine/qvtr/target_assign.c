// Sets properties in the target, and reports two matches that disagree about one.
//
// Each slot that this run gives a value is marked, even if it had that value. A marked slot cannot
// change again, and an unmarked one that rules govern is stale when the run ends.
#include <math.h>

#include "model/describe.h"
#include "model/value_map.h"
#include "qvtr/target.h"

typedef struct AuthorList {
    Author author;
    const Feature *feature;
    struct AuthorList *next;
} AuthorList;

// NULL for `feature` means the placement.
static size_t bit_of(const Object *object, const Feature *feature) {
    if (!feature || feature->is_container)
        return PLACEMENT_BIT;
    size_t slot = class_slot(object->class, feature);
    return slot < PLACEMENT_BIT ? slot : PLACEMENT_BIT + 1;
}

static void fill_row(Value row[3], const Object *object, const Feature *feature, Value member) {
    row[0] = value_object(object);
    row[1] = value_integer((int64_t)class_slot(object->class, feature));
    row[2] = member;
}

static bool is_given(Target *target, const Object *object, const Feature *feature, Value member) {
    Value row[3];
    fill_row(row, object, feature, member);
    return rows_contain(&target->given, ALL_COLUMNS, row);
}

static void note_given(Target *target, const Object *object, const Feature *feature, Value member) {
    Value row[3];
    fill_row(row, object, feature, member);
    rows_add_if_new(&target->given, row, NULL);
}

bool target_is_assigned(Target *target, const Object *object, const Feature *feature) {
    if (!target_owns(target, object))
        return false;
    size_t bit = bit_of(object, feature);
    if (bit > PLACEMENT_BIT)
        return is_given(target, object, feature, value_invalid(NULL));
    return target_claim_of(target, object)->assigned >> bit & 1;
}

static void mark(Target *target, const Object *object, const Feature *feature, Author author) {
    if (!target_owns(target, object) || target_is_assigned(target, object, feature))
        return;
    Claim *claim = target_claim_of(target, object);
    size_t bit = bit_of(object, feature);
    if (bit > PLACEMENT_BIT)
        note_given(target, object, feature, value_invalid(NULL));
    else
        claim->assigned |= 1ULL << bit;
    if (claim->maker && claim->maker->plan->relation == author.relation &&
        claim->cause == author.cause)
        return; // the maker's plan tells, should anyone ask
    void **list = pages_place(&target->later_authors, object->serial, sizeof *list);
    AuthorList entry = {author, feature, *list};
    *list = arena_copy(&target->run->arena, &entry, sizeof entry);
}

static bool sets_slot(const Constraint *property, const Variable *variable,
                      const Feature *feature) {
    if (property->subject == variable)
        return feature ? property->feature == feature : property->feature->is_container;
    return expression_variable(property->value) == variable &&
           (feature ? property->feature->opposite == feature : property->feature->is_containment);
}

static Author find_author(const Target *target, const Object *object, const Feature *feature,
                          Author fallback) {
    for (const AuthorList *entry = pages_get(&target->later_authors, object->serial); entry;
         entry = entry->next)
        if (entry->feature == feature)
            return entry->author;
    const Claim *claim = target_claim_of(target, object);
    const Node *maker = claim->maker;
    if (!maker)
        return fallback;
    Author author = {maker->constraint, maker->plan->relation, claim->cause};
    FOR_EACH (action, maker->plan->actions)
        if (action->kind == ACTION_ASSIGN &&
            sets_slot(action->constraint, maker->variable, feature))
            return (Author){action->constraint, author.relation, author.cause};
    return author;
}

static void report_conflict(Target *target, const Object *object, const Feature *feature,
                            Value wanted, Author author) {
    Context *context = target->run->context;
    Value present = feature ? object_get(object, feature) : value_object(object->container);
    Author other = find_author(target, object, feature, author);
    report_error(context, author.constraint->span, "%s of %s cannot be both %s and %s",
                 feature ? arena_format(&context->arena, "'%s'", feature->name->text)
                         : "the container",
                 object_description(object), value_description(context, wanted),
                 value_description(context, present));
    target_note_cause(context, author.relation, author.cause);
    report_note(context, other.constraint->span, "it was set to %s here",
                value_description(context, present));
    target_note_cause(context, other.relation, other.cause);
    const Node *maker = target_claim_of(target, object)->maker;
    if (maker && maker->keys.count > 0 && other.cause != author.cause)
        report_note(context, maker->keys.items[0].key->span, "this key makes them one object");
}

// Whether the slot may take `wanted`, which it does not hold.
static bool may_change(Target *target, const Object *object, const Feature *feature, Value wanted,
                       Author author) {
    feature = feature && feature->is_container ? NULL : feature;
    if (!target_is_assigned(target, object, feature))
        return true;
    report_conflict(target, object, feature, wanted, author);
    return false;
}

// Whether to go on and make the change.
static bool begin_change(Target *target, ChangeKind kind, const Object *object,
                         const Feature *feature, Value value, Author author) {
    target->differs = true;
    if (target->is_read_only)
        return false;
    target->enforcement->change_count++;
    bool is_news =
        target_is_old(target, object) && !(feature->is_containment && value.kind == VALUE_OBJECT &&
                                           !target_is_old(target, value.object));
    if (is_news && target->enforcement->keeps_changes)
        target_note_change(
            target,
            (Change){.kind = kind,
                     .object = object,
                     .feature = feature,
                     .before = kind == CHANGE_SET ? object_get(object, feature) : value_null(),
                     .after = value,
                     .relation = author.relation});
    return true;
}

static void refuse(Target *target, Author author, const char *format, ...) PRINTF_LIKE(3, 4);

static void refuse(Target *target, Author author, const char *format, ...) {
    Context *context = target->run->context;
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_format_list(&context->arena, format, arguments);
    va_end(arguments);
    report_error(context, author.constraint->span, "%s", message);
    target_note_cause(context, author.relation, author.cause);
}

static void mark_end(Target *target, const Object *object, const Feature *feature, Value other,
                     Author author) {
    if (!feature->type.is_many)
        mark(target, object, feature->is_container ? NULL : feature, author);
    else if (target_owns(target, object) && target_is_old(target, object) &&
             !end_is_single((FeatureEnd){feature, true}))
        note_given(target, object, feature, other);
}

static void mark_link(Target *target, const Object *object, const Feature *feature, Value value,
                      Author author) {
    mark_end(target, object, feature, value, author);
    if (value.kind != VALUE_OBJECT)
        return;
    if (feature->opposite && object_is_a(value.object, feature->opposite->owner))
        mark_end(target, value.object, feature->opposite, value_object(object), author);
    else if (feature->is_containment)
        mark(target, value.object, NULL, author);
}

static bool far_end_may_change(Target *target, const Object *object, const Feature *feature,
                               Value value, Author author) {
    if (value.kind != VALUE_OBJECT || !(feature->is_containment || feature->opposite))
        return true;
    if (!target_owns(target, value.object)) {
        refuse(target, author, "'%s' cannot take %s, since that would change another model",
               feature->name->text, object_description(value.object));
        return false;
    }
    if (!end_is_single((FeatureEnd){feature, true}))
        return true;
    return may_change(target, value.object, feature->is_containment ? NULL : feature->opposite,
                      value_object(object), author);
}

static bool accepts(Target *target, const Object *object, const Feature *feature, Value value,
                    Author author) {
    if (!feature_accepts(feature, value))
        refuse(target, author, "'%s' of %s holds %s, and cannot take %s", feature->name->text,
               object_description(object), feature->type.classifier->name->text,
               value_description(target->run->context, value));
    return feature_accepts(feature, value);
}

static void assign_one(Target *target, Object *object, const Feature *feature, Value value,
                       Author author) {
    bool is_many = feature->type.is_many;
    if (value.kind == VALUE_REAL && feature->type.classifier->kind == VALUE_INTEGER &&
        fabs(value.real) < 0x1p63 && value.real == floor(value.real))
        value = value_integer((int64_t)value.real);
    if ((is_many && value.kind == VALUE_NULL) || !accepts(target, object, feature, value, author))
        return;
    Value wanted = feature_normal_value(feature, value);
    if (!object_has(object, feature, wanted)) {
        if (!may_change(target, object, feature, wanted, author) ||
            !far_end_may_change(target, object, feature, value, author) ||
            !begin_change(target, is_many ? CHANGE_ADD : CHANGE_SET, object, feature, wanted,
                          author))
            return;
        if (value.kind == VALUE_NULL)
            object_unset(object, feature);
        else if (!object_add(object, feature, value))
            refuse(target, author, "%s would come to contain itself", object_description(object));
    } else if (!is_many && value.kind != VALUE_NULL && !target_is_old(target, object) &&
               !feature->is_reference) {
        object_set(object, feature, value); // an unsettable feature tells this from its default
    }
    mark_link(target, object, feature, value, author);
}

bool target_has_member(Target *target, const Object *object, const Feature *feature, Value member) {
    if (!target_is_old(target, object))
        return true;
    if (member.kind == VALUE_OBJECT && target_owns(target, member.object) &&
        end_is_single((FeatureEnd){feature, true}))
        return target_is_assigned(target, member.object,
                                  feature->is_containment ? NULL : feature->opposite);
    return is_given(target, object, feature, member);
}

static bool keeps_given_members(Target *target, const Object *object, const Feature *feature,
                                Value list, Author author) {
    const Collection *present = object_list(object, feature);
    ValueMap wanted = {0};
    bool keeps = true;
    for (size_t i = 0; present->count > 0 && i < list.collection->count; i++)
        value_map_place(&wanted, list.collection->items[i]);
    FOR_EACH (member, *present)
        keeps &= value_map_find(&wanted, *member) ||
                 !target_has_member(target, object, feature, *member);
    value_map_free(&wanted);
    if (!keeps)
        report_conflict(target, object, feature, list, author);
    return keeps;
}

static void assign_whole(Target *target, Object *object, const Feature *feature, Value list,
                         Author author) {
    static const Collection nothing = {.kind = COLLECTION_SEQUENCE};
    if (list.kind != VALUE_COLLECTION)
        list = value_collection(&nothing);
    if (!list_matches(object_list(object, feature), list)) {
        FOR_EACH (item, *list.collection)
            if (!accepts(target, object, feature, *item, author) ||
                (!object_has(object, feature, *item) &&
                 !far_end_may_change(target, object, feature, *item, author)))
                return;
        if (!may_change(target, object, feature, list, author) ||
            !keeps_given_members(target, object, feature, list, author) ||
            !begin_change(target, CHANGE_SET, object, feature, list, author))
            return;
        if (!object_set(object, feature, list))
            refuse(target, author, "%s would come to contain itself", object_description(object));
    }
    mark(target, object, feature, author);
    const Collection *members = object_list(object, feature);
    FOR_EACH (item, *members)
        mark_link(target, object, feature, *item, author);
}

static void assign(Target *target, Object *object, Value value, Author author) {
    const Feature *feature = author.constraint->feature;
    if (feature->type.is_many && !author.constraint->is_membership)
        assign_whole(target, object, feature, value, author);
    else
        assign_one(target, object, feature, value, author);
}

void target_assign(Target *target, Object *object, Value value, const Author *who, bool keeps) {
    const Feature *feature = who->constraint->feature;
    Author author = *who;
    if (!target_owns(target, object) || !object_is_a(object, feature->owner)) {
        if (!property_holds(target->run, object, author.constraint, value))
            refuse(target, author, "'%s' of %s cannot be set, since it is not in the target model",
                   feature->name->text, object_description(object));
        return;
    }
    if (keeps && target_is_old(target, object) && !author.constraint->is_membership)
        value = object_get(object, feature);
    // In place, matching must see the old state to the end, so changes to it wait.
    bool touches_old = target_is_old(target, object) || value.kind == VALUE_COLLECTION ||
                       (value.kind == VALUE_OBJECT && target_is_old(target, value.object) &&
                        (feature->opposite || feature->is_containment));
    if (target->is_in_place && touches_old)
        ARRAY_PUSH(NULL, target->postponed,
                   (Postponed){object, value_copy(&target->run->arena, value), author});
    else
        assign(target, object, value, author);
}

void target_apply_postponed(Target *target) {
    FOR_EACH (change, target->postponed)
        assign(target, change->object, change->value, change->author);
}
