// The evaluation of properties, opposites and the parts of tuples.
#include "ocl/annotation.h"
#include "ocl/library.h"
#include "ocl/remember.h"
#include "ocl/run.h"

Value read_feature(Evaluator *evaluator, const Object *object, const Feature *feature,
                   bool is_derived) {
    if (is_derived) {
        Value self = value_object(object);
        return run_on_arguments(evaluator, feature_derivation(evaluator->workspace, feature),
                                &self);
    }
    Value value = object_get(object, feature);
    if (object->model == evaluator->changing)
        evaluator->impurity++;
    else if (value.kind == VALUE_COLLECTION && value.collection->count >= LONG_COLLECTION)
        memory_mark_stable(evaluator, value.collection);
    return value;
}

static void add_holders(Evaluator *evaluator, Value *holders, const Collection *more) {
    if (holders->collection->count == 0) {
        *holders = value_collection(more);
    } else if (more->count > 0) {
        Collection *all = collection_extend(evaluator, holders->collection, COLLECTION_SET);
        FOR_EACH (holder, *more)
            collection_add(evaluator, all, *holder);
        *holders = value_collection(all);
    }
}

Value find_holders(Evaluator *evaluator, const Object *target, const Feature *feature) {
    Collection *found = collection_new(&evaluator->scratch, COLLECTION_SET, 1);
    Value holders = value_collection(found);
    if (feature->is_containment) {
        evaluator->impurity += target->model == evaluator->changing;
        if (object_containing_feature(target) == feature)
            found->items[found->count++] = value_object(target->container);
        return holders;
    }
    FOR_EACH (model, evaluator->models) {
        if (!memory_model_has(evaluator, *model, feature->owner))
            continue;
        const Collection *more = model_find(*model, feature, value_object(target));
        if (*model != evaluator->changing)
            memory_mark_stable(evaluator, more);
        add_holders(evaluator, &holders, more);
    }
    return holders;
}

static Value read_opposite(Evaluator *evaluator, const Expression *member, const Object *target) {
    Value holders = find_holders(evaluator, target, member->feature);
    size_t count = holders.collection->count;
    if (member->type->kind == TYPE_COLLECTION)
        return holders;
    if (count > 1)
        return ocl_invalid(evaluator, member->span,
                           "%zu elements refer to this one by '%s', not one", count,
                           member->feature->name->text);
    return count ? holders.collection->items[0] : value_null();
}

Value navigate_from(Evaluator *evaluator, const Expression *member, Value source) {
    if (source.kind == VALUE_OBJECT && member->kind == EXPRESSION_PROPERTY)
        return read_feature(evaluator, source.object, member->feature, member->is_derived);
    if (source.kind == VALUE_OBJECT)
        return read_opposite(evaluator, member, source.object);
    if (source.kind == VALUE_TUPLE)
        return source.tuple->values[member->value.integer];
    if (source.kind == VALUE_NULL && member->is_safe)
        return source;
    const Symbol *name = member->feature ? member->feature->name : member->name.names.items[0];
    return unusable(evaluator, source, member->source, name->text,
                    member->feature ? "an object" : "a tuple");
}
