// The operations of every value, of types, and of model elements.
#include <stdlib.h>

#include "model/describe.h"
#include "ocl/annotation.h"
#include "ocl/library.h"
#include "ocl/print.h"
#include "ocl/remember.h"
#include "ocl/run.h"
#include "ocl/state.h"

static Value is_undefined(const Call *call) {
    return value_boolean(value_is_undefined(call->self));
}

static Value is_invalid(const Call *call) {
    return value_boolean(call->self.kind == VALUE_INVALID);
}

static bool is_star(const Call *call) {
    return value_is_star(call->self, call->expression->source->type);
}

static Value is_kind_of(const Call *call) {
    if (call->self.kind == VALUE_NULL)
        return value_boolean(call->first.type->kind == TYPE_VOID);
    return value_boolean(value_conforms(call->self, call->first.type));
}

static Value is_type_of(const Call *call) {
    if (is_star(call))
        return value_boolean(call->first.type->is_unlimited);
    return value_boolean(value_has_type(call->evaluator->workspace, call->self, call->first.type));
}

static Value as_type(const Call *call) {
    if (is_star(call) && call->first.type->kind != TYPE_ANY && !call->first.type->is_unlimited)
        return call_invalid(call, "* is not a number");
    if (value_conforms(call->self, call->first.type))
        return call->self;
    Buffer found = {0};
    value_append_description(&found, call->self);
    Value invalid = call_invalid(call, "%s is no %s", buffer_text(&found),
                                 type_name(call->evaluator->workspace, call->first.type));
    buffer_free(&found);
    return invalid;
}

static Value type_of(const Call *call) {
    const Type *type =
        is_star(call) ? type_unlimited() : type_of_value(call->evaluator->workspace, call->self);
    return (Value){.kind = VALUE_TYPE, .type = type};
}

static Value conforms_to(const Call *call) {
    const Type *type = call->self.type;
    const Type *general = call->first.type;
    return value_boolean(type_conforms(type, general) &&
                         (type->is_unlimited || !general->is_unlimited));
}

static Value as_set(const Call *call) {
    Collection *set = call_collection(call, COLLECTION_SET, 1);
    if (call->self.kind != VALUE_NULL)
        set->items[set->count++] = call->self;
    return value_collection(set);
}

static Value to_string(const Call *call) {
    if (is_star(call))
        return text_value(call, "*", 1);
    size_t start = call->evaluator->text.length;
    value_append_text(&call->evaluator->text, call->evaluator->workspace, call->self);
    return text_take(call->evaluator, start, call->expression->span);
}

static Value class_instances(Evaluator *evaluator, const Classifier *class) {
    const Collection *all = collection_new(&evaluator->scratch, COLLECTION_SET, 0);
    FOR_EACH (model, evaluator->models) {
        if (!memory_model_has(evaluator, *model, class))
            continue;
        const Collection *extent = model_extent(*model, class);
        if (all->count == 0 && *model != evaluator->changing) {
            memory_mark_stable(evaluator, extent);
            all = extent;
            continue;
        }
        Collection *both = collection_extend(evaluator, all, COLLECTION_SET);
        FOR_EACH (object, *extent)
            collection_append(&evaluator->scratch, both, *object);
        all = both;
    }
    return value_collection(all);
}

static Value all_instances(const Call *call) {
    const Type *type = call->self.type;
    Arena *scratch = &call->evaluator->scratch;
    if (type->kind == TYPE_CLASS)
        return class_instances(call->evaluator, type->classifier);
    Collection *all = call_collection(call, COLLECTION_SET, 2);
    if (type->kind == TYPE_ENUMERATION) {
        FOR_EACH (literal, type->classifier->literals)
            collection_append(scratch, all, value_literal(*literal));
    } else if (type->kind == TYPE_BOOLEAN) {
        collection_append(scratch, all, value_boolean(true));
        collection_append(scratch, all, value_boolean(false));
    } else if (type->kind == TYPE_VOID) {
        collection_append(scratch, all, value_null());
    } else {
        return call_invalid(call, "the instances of %s cannot be listed",
                            type_name(call->evaluator->workspace, type));
    }
    return value_collection(all);
}

static const Object *touched(const Call *call, const Object *object) {
    call->evaluator->impurity += object->model == call->evaluator->changing;
    call->evaluator->work++;
    return object;
}

// The argument, where there is one, is the type that is wanted.
static bool is_wanted(const Call *call, const Object *object) {
    return call->first.kind != VALUE_TYPE || value_conforms(value_object(object), call->first.type);
}

static void add_if_wanted(const Call *call, Collection *result, const Object *object) {
    if (is_wanted(call, touched(call, object)))
        collection_append(&call->evaluator->scratch, result, value_object(object));
}

static Value container(const Call *call) {
    const Object *object = touched(call, call->self.object)->container;
    while (object && !is_wanted(call, touched(call, object)))
        object = object->container;
    return value_object(object);
}

static Value ancestors(const Call *call) {
    Collection *result = call_collection(call, COLLECTION_SEQUENCE, 4);
    for (const Object *above = touched(call, call->self.object)->container; above;
         above = above->container)
        add_if_wanted(call, result, above);
    return value_collection(result);
}

// Appends to a list on the heap.
static void add_children(const Call *call, ObjectList *children, const Object *object) {
    FOR_EACH (feature, touched(call, object)->class->features) {
        if (!(*feature)->is_containment)
            continue;
        Value value = object_get(object, *feature);
        if (value.kind == VALUE_OBJECT)
            ARRAY_PUSH(NULL, *children, value.object);
        else if (value.kind == VALUE_COLLECTION)
            FOR_EACH (child, *value.collection)
                ARRAY_PUSH(NULL, *children, child->object);
    }
}

// The children of `parent` that stand before the call's source, after it, or both.
static Value children_of(const Call *call, const Object *parent, bool before, bool after) {
    ObjectList children = {0};
    if (parent)
        add_children(call, &children, parent);
    Collection *result = call_collection(call, call->expression->type->collection, children.count);
    bool is_after = false;
    FOR_EACH (child, children) {
        if (*child == call->self.object)
            is_after = true;
        else if (is_after ? after : before)
            add_if_wanted(call, result, *child);
    }
    free(children.items);
    return value_collection(result);
}

static Value contents(const Call *call) {
    return children_of(call, call->self.object, true, true);
}

static Value siblings(const Call *call) {
    return children_of(call, touched(call, call->self.object)->container, true, true);
}

static Value preceding_siblings(const Call *call) {
    return children_of(call, touched(call, call->self.object)->container, true, false);
}

static Value following_siblings(const Call *call) {
    return children_of(call, touched(call, call->self.object)->container, false, true);
}

static Value all_contents(const Call *call) {
    Collection *result = call_collection(call, COLLECTION_SEQUENCE, 4);
    ObjectList pending = {0};
    ObjectList children = {0};
    for (const Object *object = call->self.object; object;) {
        add_children(call, &children, object);
        while (children.count > 0)
            ARRAY_PUSH(NULL, pending, children.items[--children.count]);
        object = pending.count ? pending.items[--pending.count] : NULL;
        if (object)
            add_if_wanted(call, result, object);
    }
    free(pending.items);
    free(children.items);
    return value_collection(result);
}

static int compare_serials(const void *a, const void *b) {
    uint32_t left = ((const Value *)a)->object->serial;
    uint32_t right = ((const Value *)b)->object->serial;
    return (left > right) - (left < right);
}

// The elements that refer to this one, other than by containing it or by being contained.
static Value referrers(const Call *call) {
    const Object *target = call->self.object;
    Collection *result = call_collection(call, COLLECTION_SET, 4);
    FOR_EACH (package, *all_packages(call->evaluator->workspace)) {
        FOR_EACH (class, (*package)->classifiers) {
            FOR_EACH (feature, (*class)->own_features) {
                if (!(*feature)->is_reference || (*feature)->is_containment ||
                    (*feature)->is_container || !object_is_a(target, (*feature)->type.classifier))
                    continue;
                const Collection *holders =
                    find_holders(call->evaluator, target, *feature).collection;
                FOR_EACH (holder, *holders)
                    add_if_wanted(call, result, holder->object);
            }
        }
    }
    collection_drop_repeats(result);
    qsort(result->items, result->count, sizeof(Value), compare_serials);
    result->kind = COLLECTION_SEQUENCE;
    return value_collection(result);
}

static Value get_by_name(const Call *call) {
    const Object *object = call->self.object;
    const Feature *feature = class_feature(object->class, call->first.string);
    if (!feature)
        return call_invalid(call, "class '%s' has no feature '%s'", object->class->name->text,
                            call->first.string->text);
    return read_feature(call->evaluator, object, feature, feature_has_derivation(feature));
}

static Value is_set_by_name(const Call *call) {
    const Object *object = touched(call, call->self.object);
    const Feature *feature = class_feature(object->class, call->first.string);
    return feature ? value_boolean(object_is_set(object, feature)) : get_by_name(call);
}

static Value class_definition(const Call *call) {
    return value_object(call->self.object->class->definition);
}

static Value document_position(const Call *call) {
    return value_integer((int64_t)touched(call, call->self.object)->serial + 1);
}

static Value identifier(const Call *call) {
    return value_string(touched(call, call->self.object)->id);
}

static Value is_proxy(const Call *call) {
    return value_boolean(call->self.object->is_proxy);
}

static Span place_of(const Call *call) {
    Span span = call->self.kind == VALUE_OBJECT ? object_span(call->self.object) : (Span){0};
    call->evaluator->impurity++;
    return span.source ? span : call->expression->span;
}

static Value refuse(const Call *call) {
    report_error(&call->evaluator->workspace->context, place_of(call), "%s",
                 call->first.string->text);
    return value_boolean(true);
}

static Value warn(const Call *call) {
    report_warning(&call->evaluator->workspace->context, place_of(call), "%s",
                   call->first.string->text);
    return value_boolean(true);
}

static Value line_separator(const Call *call) {
    return text_value(call, "\n", 1);
}

const Builtin object_library[] = {
    {"oclIsUndefined", {OF_ANY}, GIVES_BOOLEAN, is_undefined, TAKES_INVALID},
    {"oclIsInvalid", {OF_ANY}, GIVES_BOOLEAN, is_invalid, TAKES_INVALID},
    {"oclIsKindOf", {OF_ANY, OF_TYPE}, GIVES_BOOLEAN, is_kind_of, FORM_KIND_OF},
    {"oclIsTypeOf", {OF_ANY, OF_TYPE}, GIVES_BOOLEAN, is_type_of, 0},
    {"oclAsType", {OF_ANY, OF_TYPE}, GIVES_NAMED, as_type, FORM_AS_TYPE},
    {"oclType", {OF_ANY}, GIVES_TYPE, type_of, 0},
    {"oclAsSet", {OF_ANY}, GIVES_SINGLETON, as_set, 0},
    {"toString", {OF_ANY}, GIVES_STRING, to_string, 0},
    {"allInstances", {OF_TYPE}, GIVES_INSTANCES, all_instances, 0},
    {"conformsTo", {OF_TYPE, OF_TYPE}, GIVES_BOOLEAN, conforms_to, 0},
    {"refuse", {OF_ANY, OF_STRING}, GIVES_BOOLEAN, refuse, IS_FREE},
    {"warn", {OF_ANY, OF_STRING}, GIVES_BOOLEAN, warn, IS_FREE},

    {"oclContainer", {OF_OBJECT}, GIVES_ANY, container, 0},
    {"oclContents", {OF_OBJECT}, GIVES_CONTENTS, contents, IS_COSTLY},
    {"oclIndex", {OF_OBJECT}, GIVES_INTEGER, document_position, 0},
    {"oclId", {OF_OBJECT}, GIVES_STRING, identifier, 0},
    {"eIsProxy", {OF_OBJECT}, GIVES_BOOLEAN, is_proxy, 0},
    {"eClass", {OF_OBJECT}, GIVES_ECLASS, class_definition, 0},
    {"eGet", {OF_OBJECT, OF_STRING}, GIVES_ANY, get_by_name, 0},
    {"eIsSet", {OF_OBJECT, OF_STRING}, GIVES_BOOLEAN, is_set_by_name, 0},
    {"eContainer", {OF_OBJECT}, GIVES_ANY, container, 0},
    {"eContainer", {OF_OBJECT, OF_TYPE}, GIVES_NAMED, container, 0},
    {"eContents", {OF_OBJECT}, GIVES_OBJECTS, contents, IS_COSTLY},
    {"eContents", {OF_OBJECT, OF_TYPE}, GIVES_OBJECTS, contents, IS_COSTLY},
    {"eAllContents", {OF_OBJECT}, GIVES_OBJECTS, all_contents, IS_COSTLY},
    {"eAllContents", {OF_OBJECT, OF_TYPE}, GIVES_OBJECTS, all_contents, IS_COSTLY},
    {"eInverse", {OF_OBJECT}, GIVES_OBJECTS, referrers, 0},
    {"eInverse", {OF_OBJECT, OF_TYPE}, GIVES_OBJECTS, referrers, 0},

    {"ancestors", {OF_OBJECT}, GIVES_OBJECTS, ancestors, IN_TEMPLATES},
    {"ancestors", {OF_OBJECT, OF_TYPE}, GIVES_OBJECTS, ancestors, IN_TEMPLATES},
    {"siblings", {OF_OBJECT}, GIVES_OBJECTS, siblings, IN_TEMPLATES},
    {"siblings", {OF_OBJECT, OF_TYPE}, GIVES_OBJECTS, siblings, IN_TEMPLATES},
    {"precedingSiblings", {OF_OBJECT}, GIVES_OBJECTS, preceding_siblings, IN_TEMPLATES},
    {"precedingSiblings", {OF_OBJECT, OF_TYPE}, GIVES_OBJECTS, preceding_siblings, IN_TEMPLATES},
    {"followingSiblings", {OF_OBJECT}, GIVES_OBJECTS, following_siblings, IN_TEMPLATES},
    {"followingSiblings", {OF_OBJECT, OF_TYPE}, GIVES_OBJECTS, following_siblings, IN_TEMPLATES},
    {"lineSeparator", {OF_ANY}, GIVES_STRING, line_separator, IN_TEMPLATES},
    {0},
};
