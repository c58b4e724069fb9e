// Reading and changing the features of objects.
//
// "Store" functions touch one slot; "link" functions also keep the opposite end and the container.
#include "model/object.h"

#include "model/model.h"
#include "model/value_map.h"

// Longer lists get a hash table for membership, so that filling one stays linear.
enum { SHORT_LIST = 12 };
enum { SHORT_CLIMB = 12 };

static Collection *stored_list(const Object *object, const Feature *feature) {
    Value stored = {.bits = object->slots[class_slot(object->class, feature)]};
    return (Collection *)stored.collection;
}

static bool list_has(const Object *object, Collection *list, Value value) {
    if (list->count <= SHORT_LIST) {
        FOR_EACH (item, *list)
            if (value_equals(*item, value))
                return true;
        return false;
    }
    if (!list->members) {
        list->members = ARENA_NEW(&object->model->arena, ValueMap);
        list->members->arena = &object->model->arena;
        FOR_EACH (item, *list)
            value_map_place(list->members, *item)->number++;
    }
    const ValueEntry *entry = value_map_find(list->members, value);
    return entry && entry->number > 0;
}

bool object_has(const Object *object, const Feature *feature, Value value) {
    if (!feature->type.is_many)
        return value_equals(object_get(object, feature), value);
    if (feature->is_containment)
        return value.kind == VALUE_OBJECT && value.object->container == object &&
               object_containing_feature(value.object) == feature;
    Collection *list = stored_list(object, feature);
    return list && list_has(object, list, value);
}

static ALWAYS_INLINE void store_single(Object *object, const Feature *feature, Value value,
                                       bool is_set) {
    object_store_at(object, class_slot(object->class, feature), value, is_set);
}

static ALWAYS_INLINE void store_member(Object *object, const Feature *feature, Value value) {
    size_t slot = class_slot(object->class, feature);
    Collection *list = (Collection *)(Value){.bits = object->slots[slot]}.collection;
    if (!list) {
        list = collection_new(&object->model->arena, feature->type.collection, 1);
        object_store_at(object, slot, value_collection(list), true);
    }
    collection_append(&object->model->arena, list, value);
    if (list->members)
        value_map_place(list->members, value)->number++;
}

static void store(Object *object, const Feature *feature, Value value) {
    object->model->version++;
    if (feature->type.is_many) {
        store_member(object, feature, value);
        return;
    }
    // A slot for a number or a truth value has no room for null, so that unsets it.
    bool holds_null = feature->type.classifier->kind >= VALUE_STRING;
    store_single(object, feature, value, value.kind != VALUE_NULL || holds_null);
}

static void unstore(Object *object, const Feature *feature, Value value) {
    object->model->version++;
    if (!feature->type.is_many) {
        store_single(object, feature, value_null(), false);
        return;
    }
    Collection *list = stored_list(object, feature);
    for (size_t end = list ? list->count : 0; end > 0; end--) {
        if (!value_equals(list->items[end - 1], value))
            continue;
        memmove(&list->items[end - 1], &list->items[end], (list->count - end) * sizeof(Value));
        list->count--;
        if (list->members)
            value_map_place(list->members, value)->number--;
        return;
    }
}

// `container` may be NULL.
static ALWAYS_INLINE void set_container(Object *child, Object *container,
                                        const Feature *containment) {
    child->model->inner_count -= !child->is_proxy && !object_is_file_root(child);
    child->container = container;
    child->model->inner_count += !child->is_proxy && !object_is_file_root(child);
    if (container)
        child->container_slot = (uint16_t)class_slot(container->class, containment);
}

static bool has_opposite_end(const Feature *feature, const Object *other) {
    return feature->opposite && !other->is_proxy && object_is_a(other, feature->opposite->owner);
}

static void unlink_objects(Object *object, const Feature *feature, Object *other) {
    if (feature->is_container && has_opposite_end(feature, other)) {
        unlink_objects(other, feature->opposite, object);
        return;
    }
    unstore(object, feature, value_object(other));
    if (has_opposite_end(feature, other) && (other != object || feature->opposite != feature))
        unstore(other, feature->opposite, value_object(object));
    if (feature->is_containment)
        set_container(other, NULL, NULL);
}

static void unlink_single(Object *object, const Feature *feature) {
    if (feature->type.is_many)
        return;
    Value old = object_get(object, feature);
    if (old.kind == VALUE_OBJECT)
        unlink_objects(object, feature, old.object);
}

static bool has_children(const Object *object) {
    FOR_EACH (feature, object->class->features)
        if ((*feature)->is_containment && object_is_set(object, *feature))
            return true;
    return false;
}

static bool would_contain_itself(const Object *container, const Object *child) {
    for (size_t steps = 0; container; container = container->container, steps++) {
        if (container == child)
            return true;
        // A childless object is nobody's ancestor, which spares deep models the climb.
        if (steps == SHORT_CLIMB && !has_children(child))
            break;
    }
    return false;
}

static bool link_objects(Object *object, const Feature *feature, Object *other) {
    bool has_opposite = has_opposite_end(feature, other);
    if (feature->is_container && has_opposite)
        return link_objects(other, feature->opposite, object);
    bool may_repeat = feature->type.is_many && !feature->is_containment && !has_opposite &&
                      !collection_kind_is_unique(feature->type.collection);
    bool ask_other = has_opposite && !feature->opposite->type.is_many && !feature->is_containment;
    if (ask_other ? object_has(other, feature->opposite, value_object(object))
                  : !may_repeat && object_has(object, feature, value_object(other)))
        return true;
    if (feature->is_containment && would_contain_itself(object, other))
        return false;

    unlink_single(object, feature);
    if (feature->is_containment && other->container)
        unlink_objects(other->container, object_containing_feature(other), other);
    if (has_opposite)
        unlink_single(other, feature->opposite);
    store(object, feature, value_object(other));
    if (has_opposite && (other != object || feature->opposite != feature))
        store(other, feature->opposite, value_object(object));
    if (feature->is_containment)
        set_container(other, object, feature);
    return true;
}

static Value as_stored(const Feature *feature, Value value) {
    if (value.kind == VALUE_INTEGER && feature->type.classifier->kind == VALUE_REAL)
        return value_real((double)value.integer);
    return value;
}

// Makes a link between one object and a list, where the object has no such link yet. That displaces
// nothing. False leaves it to link_objects.
static ALWAYS_INLINE bool enlist(Object *holder, const Feature *list, Object *member) {
    const Feature *back = list->opposite;
    if (member->is_proxy || holder->is_proxy ||
        (back && (back->type.is_many || !object_is_a(member, back->owner))))
        return false;
    if (list->is_containment ? member->container || would_contain_itself(holder, member)
                             : !back || member->slots[class_slot(member->class, back)])
        return false;
    holder->model->version++;
    member->model->version++;
    store_member(holder, list, value_object(member));
    if (back)
        store_single(member, back, value_object(holder), true);
    if (list->is_containment)
        set_container(member, holder, list);
    return true;
}

static NEVER_INLINE bool add_carefully(Object *object, const Feature *feature, Value value) {
    if (value.kind == VALUE_OBJECT)
        return link_objects(object, feature, value.object);
    if (feature->is_reference) {
        unlink_single(object, feature);
        return true;
    }
    value = as_stored(feature, value);
    bool is_unique = feature->type.is_many && collection_kind_is_unique(feature->type.collection);
    if (!is_unique || !object_has(object, feature, value))
        store(object, feature, value);
    return true;
}

bool object_add(Object *object, const Feature *feature, Value value) {
    // The cases that nearly all of a large model consists of come first.
    if (feature_is_plain(feature) && value.kind == feature->type.classifier->kind) {
        object->model->version++;
        store_single(object, feature, value, true);
        return true;
    }
    if (value.kind != VALUE_OBJECT)
        return add_carefully(object, feature, value);
    const Feature *back = feature->opposite;
    bool is_added = feature->type.is_many
                        ? enlist(object, feature, value.object)
                        : back && back->type.is_many && object_is_a(value.object, back->owner) &&
                              enlist(value.object, back, object);
    return is_added || add_carefully(object, feature, value);
}

void object_remove(Object *object, const Feature *feature, Value value) {
    if (!object_has(object, feature, value))
        return;
    if (value.kind == VALUE_OBJECT)
        unlink_objects(object, feature, value.object);
    else
        unstore(object, feature, value);
}

void object_unset(Object *object, const Feature *feature) {
    if (!feature->type.is_many) {
        unlink_single(object, feature);
        unstore(object, feature, value_null());
        return;
    }
    const Collection *list = object_list(object, feature);
    while (list->count > 0)
        object_remove(object, feature, list->items[list->count - 1]);
}

// Members that stay are never unlinked, so the order of their opposite lists is kept.
static bool set_linked_list(Object *object, const Feature *feature, const Collection *wanted) {
    ValueMap pending = {0};
    bool linked = true;
    FOR_EACH (item, *wanted) {
        value_map_place(&pending, *item)->number = 1;
        linked = object_add(object, feature, *item) && linked;
    }
    Collection *list = stored_list(object, feature);
    for (size_t end = list ? list->count : 0; end > 0; end--)
        if (!value_map_find(&pending, list->items[end - 1]))
            object_remove(object, feature, list->items[end - 1]);
    if (list && linked) {
        list->count = 0;
        FOR_EACH (item, *wanted)
            if (item->kind == VALUE_OBJECT && value_map_place(&pending, *item)->number-- > 0)
                list->items[list->count++] = *item;
        object->model->version++;
    }
    value_map_free(&pending);
    return linked;
}

bool object_set(Object *object, const Feature *feature, Value value) {
    if (!feature->type.is_many)
        return object_add(object, feature, value);
    if (value.kind != VALUE_COLLECTION) {
        object_unset(object, feature);
        return value.kind == VALUE_NULL || object_add(object, feature, value);
    }
    // The collection may be the live list of a feature that this very change empties.
    Arena scratch = {0};
    const Collection *wanted = value_copy(&scratch, value).collection;
    bool linked = true;
    if (feature->is_containment || feature->opposite) {
        linked = set_linked_list(object, feature, wanted);
    } else {
        object_unset(object, feature);
        FOR_EACH (item, *wanted)
            object_add(object, feature, *item);
    }
    arena_free(&scratch);
    return linked;
}

bool feature_accepts(const Feature *feature, Value value) {
    const Classifier *type = feature->type.classifier;
    switch (value.kind) {
    case VALUE_NULL:
        return true;
    case VALUE_INTEGER:
        return type->kind == VALUE_REAL ||
               (type->kind == VALUE_INTEGER && value.integer >= type->minimum &&
                value.integer <= type->maximum);
    case VALUE_LITERAL:
        return value.literal->owner == type;
    case VALUE_OBJECT:
        return classifier_is_class(type) && object_is_a(value.object, type);
    default:
        return value.kind == type->kind;
    }
}

Value object_get_named(const Object *object, const char *feature) {
    const Symbol *name = symbol_find(object->model->context, feature, strlen(feature));
    const Feature *found = name ? class_feature(object->class, name) : NULL;
    return found ? object_get(object, found) : value_null();
}

const Symbol *object_name(const Object *object) {
    const Feature *feature = object->class->name_feature;
    Value name = feature ? object_get(object, feature) : value_null();
    return name.kind == VALUE_STRING ? name.string : NULL;
}

Span object_span(const Object *object) {
    const Model *model = object->model;
    const Source *source =
        object->serial < model->read_count || !model->origin ? model->source : model->origin;
    return (Span){.source = source, .line = object->line, .column = object->column};
}
