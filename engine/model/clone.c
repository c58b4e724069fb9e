// Copies a model slot by slot: the original's invariants hold of the copy without any linking.
#include "model/clone.h"

static Value counterpart(const Model *original, const Model *copy, Value value) {
    bool is_inside =
        value.kind == VALUE_OBJECT && value.object->model == original && !value.object->is_proxy;
    return is_inside ? value_object(copy->objects.items[value.object->serial]) : value;
}

static void copy_slot(const Object *original, Object *object, size_t slot) {
    const Feature *feature = object->class->features.items[slot];
    Model *copy = object->model;
    Value value = object_get(original, feature);
    if (!feature->type.is_many) {
        if (feature->is_reference)
            object->slots[slot] = counterpart(original->model, copy, value).bits;
    } else if (object->slots[slot]) {
        Collection *list =
            collection_new(&copy->arena, value.collection->kind, value.collection->count);
        FOR_EACH (item, *value.collection)
            list->items[list->count++] = counterpart(original->model, copy, *item);
        object->slots[slot] = value_collection(list).bits;
    }
}

Model *model_clone(const Model *model) {
    Model *copy = model_new(model->workspace, model->source);
    copy->origin = model->origin;
    copy->read_count = model->read_count;
    copy->inner_count = model->inner_count;
    FOR_EACH (original, model->objects) {
        Object *object = object_new(copy, (*original)->class);
        memcpy(object, *original, object_size(object->class));
        object->model = copy;
    }
    FOR_EACH (original, model->objects) {
        Object *object = copy->objects.items[(*original)->serial];
        object->container = counterpart(model, copy, value_object(object->container)).object;
        for (size_t slot = 0; slot < object->class->features.count; slot++)
            copy_slot(*original, object, slot);
    }
    return copy;
}
