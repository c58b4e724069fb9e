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

static NEVER_INLINE Value navigate_from(Evaluator *evaluator, const Expression *member,
                                        Value source) {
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

static Value navigate(Evaluator *evaluator, const Expression *member, Value *frame) {
    return navigate_from(evaluator, member, evaluate(evaluator, member->source, frame));
}

static NEVER_INLINE Value read_single_slowly(Evaluator *evaluator, const Expression *member,
                                             Value source) {
    Value value = navigate_from(evaluator, member, source);
    evaluator->last_read = source.kind == VALUE_OBJECT ? source.object : NULL;
    if (source.kind == VALUE_OBJECT)
        note_finding(member, source.object->class,
                     class_slot(source.object->class, member->feature));
    return value;
}

static ALWAYS_INLINE Value read_single(Evaluator *evaluator, const Expression *member,
                                       Value source) {
    if (RARELY(source.kind != VALUE_OBJECT || source.object->class != member->last_class))
        return read_single_slowly(evaluator, member, source);
    evaluator->last_read = source.object;
    if (RARELY(source.object->model == evaluator->changing))
        evaluator->impurity++;
    return object_get_at(source.object, member->feature, member->last_finding);
}

static Value evaluate_single(Evaluator *evaluator, const Expression *member, Value *frame) {
    return read_single(evaluator, member, evaluate(evaluator, member->source, frame));
}

static Value evaluate_single_of_variable(Evaluator *evaluator, const Expression *member,
                                         Value *frame) {
    return read_single(evaluator, member, frame[member->source->slot]);
}

static NEVER_INLINE Value read_list_slowly(Evaluator *evaluator, const Expression *member,
                                           Value source) {
    if (source.kind == VALUE_OBJECT)
        note_finding(member, source.object->class,
                     class_slot(source.object->class, member->feature));
    return navigate_from(evaluator, member, source);
}

static ALWAYS_INLINE Value read_short_list(Evaluator *evaluator, const Expression *member,
                                           Value source) {
    if (RARELY(source.kind != VALUE_OBJECT || source.object->class != member->last_class ||
               source.object->model == evaluator->changing))
        return read_list_slowly(evaluator, member, source);
    const Collection *list = object_list_at(source.object, member->feature, member->last_finding);
    return RARELY(list->count >= LONG_COLLECTION) ? read_list_slowly(evaluator, member, source)
                                                  : value_collection(list);
}

static Value evaluate_list(Evaluator *evaluator, const Expression *member, Value *frame) {
    return read_short_list(evaluator, member, evaluate(evaluator, member->source, frame));
}

static Value evaluate_list_of_variable(Evaluator *evaluator, const Expression *member,
                                       Value *frame) {
    return read_short_list(evaluator, member, frame[member->source->slot]);
}

Runner navigation_runner(const Expression *member) {
    if (member->kind != EXPRESSION_PROPERTY || member->is_derived)
        return navigate;
    bool is_of_variable = member->source->kind == EXPRESSION_VARIABLE;
    if (member->feature->type.is_many)
        return is_of_variable ? evaluate_list_of_variable : evaluate_list;
    return is_of_variable ? evaluate_single_of_variable : evaluate_single;
}
