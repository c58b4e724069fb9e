// Compares the part of a target that rules govern with a fresh one.
#include "qvtr/look_alikes.h"

#include "io/diff.h"
#include "model/clone.h"
#include "model/describe.h"
#include "qvtr/rows.h"

static const FeatureList *ungoverned_features(const Schedule *schedule, const Classifier *class,
                                              Table *known) {
    FeatureList *features = table_get(known, class);
    if (features)
        return features;
    features = ARENA_NEW(schedule->arena, FeatureList);
    FOR_EACH (feature, class->features)
        if (!schedule_sets(schedule, class, *feature))
            ARRAY_PUSH(schedule->arena, *features, *feature);
    table_put(known, class, features);
    return features;
}

// A name that no rule gives is the user's, and does not help to pair.
static const Symbol *governed_label(const Schedule *schedule, const Object *object, Table *known) {
    const FeatureList *features = ungoverned_features(schedule, object->class, known);
    FOR_EACH (feature, *features)
        if (*feature == object->class->label_feature)
            return NULL;
    return object_label(object);
}

bool has_look_alikes(const Schedule *schedule, const Model *model) {
    Arena arena = {0};
    Rows seen = {.width = 2, .arena = &arena};
    Table known = {0};
    bool found = false;
    for (size_t i = 0; i < model->objects.count && !found; i++) {
        const Object *object = model->objects.items[i];
        Value row[] = {value_string(object->class->name),
                       value_string(governed_label(schedule, object, &known))};
        found =
            table_get(&schedule->made_classes, object->class) && !rows_add_if_new(&seen, row, NULL);
    }
    table_free(&known);
    rows_free(&seen);
    arena_free(&arena);
    return found;
}

bool governed_part_equals(const Schedule *schedule, const Model *model, Model *fresh) {
    size_t count = 0;
    FOR_EACH (object, model->objects)
        count += table_get(&schedule->made_classes, (*object)->class) != NULL;
    if (count != fresh->objects.count)
        return false;
    Model *part = model_clone(model);
    Table known = {0};
    FOR_EACH (object, part->objects)
        (*object)->is_deleted = !table_get(&schedule->made_classes, (*object)->class);
    model_sweep(part);
    FOR_EACH (object, part->objects) {
        const FeatureList *features = ungoverned_features(schedule, (*object)->class, &known);
        FOR_EACH (feature, *features)
            object_unset(*object, *feature);
    }
    table_free(&known);
    return models_are_equal(fresh, part, NULL);
}
