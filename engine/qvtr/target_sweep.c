// Ends a run: takes away the objects, values and links that rules make and no match accounts for.
// What no rule would ever make or set is the user's, and stays.
#include <stdlib.h>

#include "model/describe.h"
#include "qvtr/target.h"

typedef struct {
    Target *target;
    bool only_notes;
    bool *doomed;   // by serial
    Table governed; // class -> the effects that set its features, one for each feature
    Table makers;   // class -> Relation
} Sweep;

typedef ARRAY(const Effect *) EffectList;

// Of the relations that make a class, one that does so in this very model is the most telling.
static const Relation *maker_of(Sweep *sweep, const Classifier *class) {
    const Target *target = sweep->target;
    void **maker = table_place(&sweep->makers, class);
    for (size_t i = 0; !*maker && i < target->marks.count; i++)
        if (target_claim_at(target, i)->maker && target_claim_at(target, i)->maker->class == class)
            *maker = (void *)target_claim_at(target, i)->maker->plan->relation;
    FOR_EACH (effect, target->run->schedule->effects)
        if (!*maker && !effect->feature && effect->class == class)
            *maker = (void *)effect->relation;
    return *maker;
}

static bool is_claimed(const Target *target, const Object *object) {
    return target_claim_of(target, object)->maker != NULL;
}

// With `containment` NULL: whether they put instances of the class in any.
static bool rules_place(Target *target, const Classifier *class, const Feature *containment) {
    static const bool answers[] = {false, true};
    void **known =
        table_place(&target->placements, containment ? (const void *)containment : class);
    if (*known)
        return *(const bool *)*known;
    bool places = false;
    FOR_EACH (effect, target->run->schedule->effects) {
        const Feature *set = effect->feature && effect->feature->is_container
                                 ? effect->feature->opposite
                                 : effect->feature;
        places |= set && set->is_containment &&
                  (containment ? set == containment : class_conforms(class, set->type.classifier));
    }
    *known = (void *)&answers[places];
    return places;
}

bool target_is_placed_by_user(Target *target, const Object *object) {
    if (!rules_place(target, object->class, NULL))
        return false;
    for (; object->container && target_owns(target, object) && !is_claimed(target, object);
         object = object->container)
        if (!rules_place(target, NULL, object_containing_feature(object)) &&
            rules_place(target, object->class, NULL))
            return true;
    return false;
}

// In place, an object goes when a rule takes it out of its container. A new object is unclaimed if
// it was made for an assumption that failed.
static bool is_unaccounted(Target *target, const Object *object) {
    if (target->is_in_place && target_is_old(target, object))
        return !object->container && target->marks.items[object->serial] & MARK_WAS_CONTAINED;
    return !is_claimed(target, object) &&
           (!target_is_old(target, object) ||
            (table_get(&target->run->schedule->made_classes, object->class) &&
             !target_is_placed_by_user(target, object)));
}

static void note(Sweep *sweep, Change change) {
    Enforcement *enforcement = sweep->target->enforcement;
    if (!target_is_old(sweep->target, change.object))
        return;
    enforcement->change_count++;
    enforcement->has_swept |= !sweep->only_notes;
    if (enforcement->keeps_changes)
        target_note_change(sweep->target, change);
}

static void doom_contents(Sweep *sweep, const Object *object, ObjectList *doomed) {
    FOR_EACH (feature, object->class->features) {
        if (!(*feature)->is_containment)
            continue;
        Value held = object_get(object, *feature);
        const Collection *list = held.kind == VALUE_COLLECTION
                                     ? held.collection
                                     : &(Collection){.items = &held, .count = 1};
        FOR_EACH (child, *list) {
            if (child->kind != VALUE_OBJECT || !target_owns(sweep->target, child->object) ||
                sweep->doomed[child->object->serial] ||
                (is_claimed(sweep->target, child->object) && !sweep->target->is_in_place))
                continue;
            sweep->doomed[child->object->serial] = true;
            ARRAY_PUSH(NULL, *doomed, child->object);
        }
    }
}

// Returns how many objects are to go. What an object contains goes with it, unless it is claimed.
static size_t find_doomed(Sweep *sweep) {
    Target *target = sweep->target;
    if (target->claimed_count == target->model->objects.count && !target->is_in_place)
        return 0;
    ObjectList doomed = {0};
    for (size_t i = 0; i < target->model->objects.count; i++) {
        Object *object = target->model->objects.items[i];
        // Its claim alone settles nearly every object, which then need not be fetched.
        sweep->doomed[i] = (!target_claim_at(target, i)->maker || target->is_in_place) &&
                           is_unaccounted(target, object);
        if (sweep->doomed[i])
            ARRAY_PUSH(NULL, doomed, object);
    }
    for (size_t i = 0; i < doomed.count; i++) {
        const Object *object = doomed.items[i];
        note(sweep, (Change){.kind = CHANGE_DELETE,
                             .object = object,
                             .relation = is_unaccounted(target, object) && !target->is_in_place
                                             ? maker_of(sweep, object->class)
                                             : NULL});
        doom_contents(sweep, object, &doomed);
    }
    free((void *)doomed.items);
    return doomed.count;
}

static const EffectList *governed_features(Sweep *sweep, const Classifier *class) {
    EffectList *list = table_get(&sweep->governed, class);
    if (list)
        return list;
    Run *run = sweep->target->run;
    list = ARENA_NEW(&run->arena, EffectList);
    FOR_EACH (effect, run->schedule->effects) {
        bool is_new = effect->feature && class_conforms(class, effect->class) &&
                      class_conforms(class, effect->feature->owner);
        FOR_EACH (known, *list) {
            if (is_new && (*known)->feature == effect->feature) {
                *known = effect->is_set_once ? effect : *known;
                is_new = false;
            }
        }
        if (is_new)
            ARRAY_PUSH(&run->arena, *list, effect);
    }
    table_put(&sweep->governed, class, list);
    return list;
}

// For a value that this run has not assigned, or a member. A link to an object that is going
// anyway, or to one of the user's own, is left alone.
static bool is_stale(Sweep *sweep, const Object *object, const Feature *feature, Value value) {
    Target *target = sweep->target;
    if (feature->type.is_many ? target_has_member(target, object, feature, value)
                              : value_equals(value, feature->default_value))
        return false;
    bool is_inside = value.kind == VALUE_OBJECT && target_owns(target, value.object);
    return !is_inside || is_claimed(target, value.object);
}

static void sweep_value(Sweep *sweep, Object *object, const Effect *effect, Value value) {
    const Feature *feature = effect->feature;
    if (!is_stale(sweep, object, feature, value))
        return;
    note(sweep, (Change){.kind = feature->type.is_many ? CHANGE_REMOVE : CHANGE_UNSET,
                         .object = object,
                         .feature = feature,
                         .before = value,
                         .relation = effect->relation});
    if (!sweep->only_notes)
        object_remove(object, feature, value);
}

static void sweep_features(Sweep *sweep, Object *object) {
    const EffectList *effects = governed_features(sweep, object->class);
    FOR_EACH (effect, *effects) {
        if ((*effect)->is_set_once ||
            (!(*effect)->feature->type.is_many &&
             target_is_assigned(sweep->target, object, (*effect)->feature)))
            continue;
        Value value = object_get(object, (*effect)->feature);
        if (value.kind != VALUE_COLLECTION)
            sweep_value(sweep, object, *effect, value);
        else
            for (size_t end = value.collection->count; end > 0; end--)
                sweep_value(sweep, object, *effect, value.collection->items[end - 1]);
    }
}

static bool is_governed(Sweep *sweep, const Classifier *class, const Feature *feature) {
    const EffectList *effects = governed_features(sweep, class);
    FOR_EACH (effect, *effects)
        if ((*effect)->feature == feature)
            return true;
    return false;
}

// The user's own links go with the object that they lead to, which should not be a surprise.
static void note_lost_links(Sweep *sweep, const Object *object) {
    FOR_EACH (entry, object->class->features) {
        const Feature *feature = *entry;
        if (!feature->is_reference || feature->is_containment || feature->opposite ||
            is_governed(sweep, object->class, feature))
            continue;
        Value held = object_get(object, feature);
        const Collection *list = held.kind == VALUE_COLLECTION
                                     ? held.collection
                                     : &(Collection){.items = &held, .count = 1};
        FOR_EACH (other, *list)
            if (other->kind == VALUE_OBJECT && target_owns(sweep->target, other->object) &&
                sweep->doomed[other->object->serial])
                note(sweep, (Change){.kind = feature->type.is_many ? CHANGE_REMOVE : CHANGE_UNSET,
                                     .object = object,
                                     .feature = feature,
                                     .before = *other});
    }
}

static void note_creations(Sweep *sweep) {
    Target *target = sweep->target;
    for (size_t i = target->old_count; i < target->model->objects.count; i++) {
        target->enforcement->change_count += !sweep->doomed[i];
        if (!sweep->doomed[i] && target->enforcement->keeps_changes)
            target_note_change(
                target, (Change){.kind = CHANGE_CREATE,
                                 .object = target->model->objects.items[i],
                                 .relation = target_claim_at(target, i)->maker->plan->relation});
    }
}

void target_sweep(Target *target, bool only_notes) {
    Model *model = target->model;
    Sweep sweep = {
        target, only_notes, memory_allocate(model->objects.count, sizeof(bool)), {0}, {0}};
    size_t doomed_count = find_doomed(&sweep);
    for (size_t i = 0; i < target->old_count && !target->is_in_place; i++)
        if (target_claim_at(target, i)->maker)
            sweep_features(&sweep, model->objects.items[i]);
    for (size_t i = 0;
         i < target->old_count && doomed_count > 0 && target->enforcement->keeps_changes; i++)
        if (!sweep.doomed[i])
            note_lost_links(&sweep, model->objects.items[i]);
    note_creations(&sweep);
    if (doomed_count > 0 && !only_notes) {
        FOR_EACH (object, model->objects)
            (*object)->is_deleted = sweep.doomed[(*object)->serial];
        model_sweep(model);
    }
    table_free(&sweep.governed);
    table_free(&sweep.makers);
    free(sweep.doomed);
}

// Two objects that read the same are told apart by their lines.
static void append_value(Buffer *text, Value value, Value other) {
    value_append_description(text, value);
    if (value.kind == VALUE_OBJECT && other.kind == VALUE_OBJECT &&
        object_label(value.object) == object_label(other.object)) {
        buffer_append_text(text, " from ");
        span_append_place(text, object_span(value.object));
    }
}

void change_append_text(Buffer *text, const Change *change) {
    static const char *const verbs[] = {"create", "delete", "set", "unset", "add", "remove"};
    buffer_format(text, "%s ", verbs[change->kind]);
    if (change->kind == CHANGE_ADD || change->kind == CHANGE_REMOVE) {
        value_append_description(text, change->kind == CHANGE_ADD ? change->after : change->before);
        buffer_append_text(text, change->kind == CHANGE_ADD ? " to " : " from ");
    }
    if (change->feature)
        buffer_format(text, "%s of ", change->feature->name->text);
    buffer_append_text(text, change->description);
    if (change->kind == CHANGE_SET) {
        buffer_append_text(text, " to ");
        append_value(text, change->after, change->before);
    }
    if (change->kind == CHANGE_SET || change->kind == CHANGE_UNSET) {
        buffer_append_text(text, " (was ");
        append_value(text, change->before, change->after);
        buffer_append_byte(text, ')');
    }
}
