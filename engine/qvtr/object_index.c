// Composite hash indexes over objects.
#include "qvtr/object_index.h"

#include <stdlib.h>

Value end_get(const Object *object, FeatureEnd end) {
    const Feature *feature = end.feature;
    if (!end.is_reverse)
        return feature_normal_value(feature, object_get(object, feature));
    if (feature->is_containment)
        return value_object(object_containing_feature(object) == feature ? object->container
                                                                         : NULL);
    const Collection *holders = model_find(object->model, feature, value_object(object));
    return holders->count ? holders->items[0] : value_null();
}

static bool has_ends(const ObjectIndex *index, const Fact *facts, size_t count) {
    if (index->ends.count != count)
        return false;
    for (size_t i = 0; i < count; i++)
        if (index->ends.items[i].feature != facts[i].end.feature ||
            index->ends.items[i].is_reverse != facts[i].end.is_reverse)
            return false;
    return true;
}

ObjectIndex *object_index_for(IndexList *indexes, const Collection *objects, const Fact *facts,
                              size_t count) {
    FOR_EACH (index, *indexes)
        if ((*index)->objects == objects && has_ends(*index, facts, count))
            return *index;
    ObjectIndex *index = memory_allocate(1, sizeof(ObjectIndex));
    index->objects = objects;
    for (size_t i = 0; i < count; i++)
        ARRAY_PUSH(NULL, index->ends, facts[i].end);
    ARRAY_PUSH(NULL, *indexes, index);
    return index;
}

Bucket *object_index_find(ObjectIndex *index, const Value *values) {
    for (size_t seen = index->chains.next.count; seen < index->objects->count; seen++) {
        uint32_t hash = 0;
        FOR_EACH (end, index->ends)
            hash = hash_step(hash, end_get(index->objects->items[seen].object, *end));
        chains_add(&index->chains, hash);
    }
    uint32_t hash = 0;
    for (size_t i = 0; i < index->ends.count; i++)
        hash = hash_step(hash, feature_normal_value(index->ends.items[i].feature, values[i]));
    return chains_find(&index->chains, hash);
}

void object_indexes_free(IndexList *indexes) {
    FOR_EACH (index, *indexes) {
        chains_free(&(*index)->chains);
        free((*index)->ends.items);
        free(*index);
    }
    free((void *)indexes->items);
    *indexes = (IndexList){0};
}
