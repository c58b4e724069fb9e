// Instances of classes.
//
// Every change keeps Ecore's invariants: both ends of an opposite agree, an object has at most one
// container, containment has no cycle, and a unique list has no repeats. Callers see to it that the
// object has the feature and that the value fits it (see feature_accepts).
#ifndef RELATA_MODEL_OBJECT_H
#define RELATA_MODEL_OBJECT_H

#include "model/metamodel.h"

typedef struct Model Model;

struct Object {
    const Classifier *class;
    Object *container; // NULL for a root
    Model *model;
    const Symbol *id; // its xmi:id or NULL; for a proxy, the address that it stands for
    uint32_t serial;  // its position in model->objects, for tables on the side
    uint32_t line;    // 0 if it was not read from a file
    uint32_t column;
    uint16_t container_slot;
    bool is_proxy; // stands for an object in a file that is not at hand; in no extent
    bool is_deleted;
    int64_t slots[]; // one for each feature of the class, then one "is set" bit for each
};

static inline size_t object_size(const Classifier *class) {
    size_t words = class->features.count + (class->features.count + 63) / 64;
    return sizeof(Object) + words * sizeof(int64_t);
}

// Where an object or a string stands in the order of their making, from 1. Otherwise 0.
static inline uint32_t value_serial(Value value) {
    return value.kind == VALUE_OBJECT   ? value.object->serial + 1
           : value.kind == VALUE_STRING ? value.string->serial
                                        : 0;
}

static inline bool object_is_a(const Object *object, const Classifier *class) {
    return class_conforms(object->class, class);
}

// The objects of a large model lie far apart, so loops start fetching them some turns ahead. What
// an object points to can be fetched only once the object itself has come.
enum { OBJECTS_AHEAD = 16, SLOTS_AHEAD = 6, PREFETCHED_LINES = 4 };

static ALWAYS_INLINE void object_prefetch(const Object *object) {
    for (size_t line = 0; line < PREFETCHED_LINES; line++)
        __builtin_prefetch((const char *)object + line * CACHE_LINE);
}

// A slot that holds a number does no harm.
static inline void object_prefetch_slots(const Object *object) {
    for (size_t slot = 0; slot < object->class->features.count; slot++)
        if (object->slots[slot])
            __builtin_prefetch((Value){.bits = object->slots[slot]}.object);
}

// For a loop that is at `item` of the list.
static ALWAYS_INLINE void list_prefetch(const Collection *list, const Value *item) {
    if (list->items + list->count - item > OBJECTS_AHEAD &&
        item[OBJECTS_AHEAD].kind == VALUE_OBJECT)
        object_prefetch(item[OBJECTS_AHEAD].object);
}

// The same for one that will follow most of each object's references.
static inline void list_prefetch_with_slots(const Collection *list, const Value *item) {
    if (list->items + list->count - item <= OBJECTS_AHEAD)
        return;
    list_prefetch(list, item);
    if (item[SLOTS_AHEAD].kind == VALUE_OBJECT)
        object_prefetch_slots(item[SLOTS_AHEAD].object);
}

static inline bool object_is_file_root(const Object *object) {
    return !object->container || object->container->model != object->model;
}

// NULL for a root.
static inline const Feature *object_containing_feature(const Object *object) {
    return object->container ? object->container->class->features.items[object->container_slot]
                             : NULL;
}

// For a many-valued feature; never NULL. `slot` is its class_slot.
static inline const Collection *object_list_at(const Object *object, const Feature *feature,
                                               size_t slot) {
    Value list = {.bits = object->slots[slot]};
    return list.bits ? list.collection : &empty_collections[feature->type.collection];
}

static inline const Collection *object_list(const Object *object, const Feature *feature) {
    return object_list_at(object, feature, class_slot(object->class, feature));
}

static inline uint64_t *object_set_bits(const Object *object, size_t slot) {
    return (uint64_t *)&object->slots[object->class->features.count + slot / 64];
}

// For a single-valued feature, whose class_slot is `slot`.
static inline Value object_get_at(const Object *object, const Feature *feature, size_t slot) {
    if (feature->is_reference)
        return value_object((Value){.bits = object->slots[slot]}.object);
    Value value = {.kind = feature->type.classifier->kind, .bits = object->slots[slot]};
    if (value.bits)
        return value;
    if (!(*object_set_bits(object, slot) >> (slot % 64) & 1))
        return feature->default_value;
    return value.kind >= VALUE_STRING ? value_null() : value;
}

// The stored value: the default if unset, a collection if many-valued. That collection is the live
// list. Derived features are computed by the expression language, not here.
static inline Value object_get(const Object *object, const Feature *feature) {
    return feature->type.is_many
               ? value_collection(object_list(object, feature))
               : object_get_at(object, feature, class_slot(object->class, feature));
}

// For a plain feature whose class_slot is `slot`. The caller raises the model's version.
static inline void object_store_at(Object *object, size_t slot, Value value, bool is_set) {
    uint64_t bit = 1ULL << (slot % 64);
    uint64_t *bits = object_set_bits(object, slot);
    object->slots[slot] = value.bits;
    *bits = is_set ? *bits | bit : *bits & ~bit;
}

// Whether a value was given, even one equal to the default. A list is set if it is not empty.
static inline bool object_is_set(const Object *object, const Feature *feature) {
    size_t slot = class_slot(object->class, feature);
    if (feature->type.is_many)
        return object->slots[slot] && (Value){.bits = object->slots[slot]}.collection->count > 0;
    return *object_set_bits(object, slot) >> (slot % 64) & 1;
}

// Whether `value` is the feature's value or one of its members, in constant time.
bool object_has(const Object *object, const Feature *feature, Value value);

// These two return false, and do not make that link, if an object would come to contain itself.
// A many-valued feature takes a collection, and ends up with just those members in that order.
bool object_set(Object *object, const Feature *feature, Value value);
// Appends to a list, unless it is unique and has the value; sets a single value.
bool object_add(Object *object, const Feature *feature, Value value);
// Takes one member out of a list, or unsets a single value if it is that one.
void object_remove(Object *object, const Feature *feature, Value value);
void object_unset(Object *object, const Feature *feature);

// Whether `value` can be the feature's single value or one of its members. An integer fits a real.
bool feature_accepts(const Feature *feature, Value value);

// By the feature's name, for code that knows its metamodel. Null if the class has no such feature.
Value object_get_named(const Object *object, const char *feature);

// NULL if it has none.
const Symbol *object_name(const Object *object);
// Where it stands in its file; for an object made in memory, the place that it was made from.
Span object_span(const Object *object);

#endif
