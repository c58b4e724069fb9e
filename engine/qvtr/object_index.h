// Finds the objects of a collection by the values of several of their features at once.
//
// An index goes by hashes alone and by the values that an object had when it was first seen, so it
// gives candidates, which the caller must still test.
#ifndef RELATA_QVTR_OBJECT_INDEX_H
#define RELATA_QVTR_OBJECT_INDEX_H

#include "qvtr/plan.h"
#include "qvtr/rows.h"

typedef struct {
    const Collection *objects; // may grow; entry n of the chains is its item n - 1
    ARRAY(FeatureEnd) ends;
    Chains chains;
} ObjectIndex;

typedef ARRAY(ObjectIndex *) IndexList;

// The index over the ends of `facts`, which must be single-valued. Equal requests share one.
ObjectIndex *object_index_for(IndexList *indexes, const Collection *objects, const Fact *facts,
                              size_t count);
// `values` has one for each end. NULL if no object has them.
Bucket *object_index_find(ObjectIndex *index, const Value *values);
void object_indexes_free(IndexList *indexes);

// The one value at `end`; for a reverse end with several holders, the first.
Value end_get(const Object *object, FeatureEnd end);

// What an unset feature reads as stands for null, where the feature cannot hold null.
static inline Value feature_normal_value(const Feature *feature, Value value) {
    return value.kind == VALUE_NULL && !feature->type.is_many ? feature->default_value : value;
}

#endif
