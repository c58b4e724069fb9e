// Validation: one pass over a model's objects.
#include "ocl/validate.h"

#include <stdlib.h>

#include "model/describe.h"
#include "model/value_map.h"
#include "ocl/annotation.h"
#include "ocl/evaluate.h"

typedef struct {
    Context *context;
    Evaluator evaluator;
    Table by_file_id;  // xmi:id -> Object
    ValueMap by_id;    // the value of an ID attribute -> Object
    Table proxy_files; // those that have been warned of
    bool has_bad_ocl;
} Validator;

static void report_twin(Validator *validator, const Object *object, const Object *first,
                        const char *what, Value id) {
    report_error(validator->context, object_span(object), "%s has the %s %s, which is taken",
                 object_description(object), what, value_description(validator->context, id));
    report_note(validator->context, object_span(first), "%s has it too", object_description(first));
}

static void check_ids(Validator *validator, Object *object) {
    if (object->id) {
        void **first = table_place(&validator->by_file_id, object->id);
        if (*first)
            report_twin(validator, object, *first, "id", value_string(object->id));
        else
            *first = object;
    }
    const Feature *feature = object->class->id_feature;
    Value id =
        feature && object_is_set(object, feature) ? object_get(object, feature) : value_null();
    if (id.kind == VALUE_NULL)
        return;
    ValueEntry *entry = value_map_place(&validator->by_id, id);
    if (entry->pointer)
        report_twin(validator, object, entry->pointer, feature->name->text, id);
    else
        entry->pointer = object;
}

static void check_count(Validator *validator, const Object *object, const Feature *feature,
                        size_t count) {
    const Typing *type = &feature->type;
    bool is_short = type->lower > 0 && count < (size_t)type->lower;
    if (!is_short && (type->upper <= 0 || count <= (size_t)type->upper))
        return;
    if (!type->is_many)
        report_error(validator->context, object_span(object), "%s has no '%s', which is required",
                     object_description(object), feature->name->text);
    else
        report_error(validator->context, object_span(object), "%s has %zu in '%s', but %s %d",
                     object_description(object), count, feature->name->text,
                     is_short ? "needs at least" : "may have at most",
                     is_short ? type->lower : type->upper);
}

// One warning for each file that is missing.
static void warn_of_proxy(Validator *validator, const Object *object, const Feature *feature,
                          const Object *proxy) {
    const char *address = proxy->id ? proxy->id->text : "";
    const Symbol *file = symbol_intern(validator->context, address, strcspn(address, "#"));
    if (table_get(&validator->proxy_files, file))
        return;
    table_put(&validator->proxy_files, file, file);
    report_warning(validator->context, object_span(object),
                   "'%s' of %s refers to '%s', which is not at hand", feature->name->text,
                   object_description(object), address);
}

static const Value *tuple_part(const Tuple *tuple, const char *name) {
    for (size_t i = 0; i < tuple->count; i++)
        if (symbol_is(tuple->names[i], name))
            return &tuple->values[i];
    return NULL;
}

static Value run(Validator *validator, const Function *function, Value self) {
    validator->has_bad_ocl |= !function->body;
    return function->body ? ocl_call(&validator->evaluator, function, &self, function->span)
                          : value_boolean(true);
}

// Eclipse's severities: 4 is an error, and 1 and 2 are less.
static bool is_mere_warning(const Value *severity) {
    return severity && severity->kind == VALUE_INTEGER && severity->integer > 0 &&
           severity->integer < 4;
}

static void note_cause(Validator *validator, const Invariant *invariant, Value status,
                       bool has_message) {
    const Invalid *cause = status.kind == VALUE_INVALID ? status.invalid : NULL;
    if (cause && cause->reason)
        report_note(validator->context, cause->span, "%s", cause->reason);
    else if (!has_message)
        report_note(validator->context, invariant->condition->body->span, "this is %s",
                    value_description(validator->context, status));
}

// `self` is the object, or the value of one of its attributes.
static void check_invariant(Validator *validator, const Invariant *invariant, const Object *object,
                            Value self) {
    Context *context = validator->context;
    Value result = run(validator, invariant->condition, self);
    const Tuple *tuple = result.kind == VALUE_TUPLE ? result.tuple : NULL;
    const Value *part = tuple ? tuple_part(tuple, "status") : NULL;
    Value status = part ? *part : result;
    if (value_is_true(status) || validator->evaluator.failed)
        return;
    part = tuple ? tuple_part(tuple, "message") : NULL;
    Value message = part ? *part : value_null();
    if (invariant->message && status.kind != VALUE_INVALID)
        message = run(validator, invariant->message, self);
    bool has_message = message.kind == VALUE_STRING;
    Buffer text = {0};
    if (self.kind != VALUE_OBJECT)
        buffer_format(&text, "the value %s in ", value_description(context, self));
    buffer_format(&text, "%s %s '%s'%s%s", object_description(object),
                  status.kind == VALUE_INVALID ? "cannot be checked against" : "breaks",
                  invariant->name->text, has_message ? ": " : "",
                  has_message ? message.string->text : "");
    if (tuple && is_mere_warning(tuple_part(tuple, "severity")))
        report_warning(context, object_span(object), "%s", buffer_text(&text));
    else
        report_error(context, object_span(object), "%s", buffer_text(&text));
    buffer_free(&text);
    note_cause(validator, invariant, status, has_message);
}

static const InvariantList *invariants_of(Validator *validator, const Classifier *classifier) {
    return classifier_invariants(validator->evaluator.workspace, classifier);
}

static void check_value(Validator *validator, const Object *object, const Feature *feature,
                        Value value) {
    const Classifier *type = feature->type.classifier;
    if (value.kind == VALUE_OBJECT && value.object->is_proxy) {
        warn_of_proxy(validator, object, feature, value.object);
    } else if (value.kind != VALUE_NULL && !feature_accepts(feature, value)) {
        report_error(validator->context, object_span(object), "'%s' of %s must be %s, but is %s",
                     feature->name->text, object_description(object), type->name->text,
                     value_description(validator->context, value));
    } else if (value.kind != VALUE_NULL && !feature->is_reference && type->annotations.count) {
        const InvariantList *invariants = invariants_of(validator, type);
        FOR_EACH (invariant, *invariants)
            check_invariant(validator, invariant, object, value);
    }
}

// A file may repeat a value where the feature allows it once.
static void check_repeats(Validator *validator, const Object *object, const Feature *feature,
                          const Collection *list) {
    ValueMap seen = {0};
    FOR_EACH (item, *list)
        if (value_map_place(&seen, *item)->number++ == 1)
            report_error(validator->context, object_span(object),
                         "%s has %s more than once in '%s'", object_description(object),
                         value_description(validator->context, *item), feature->name->text);
    value_map_free(&seen);
}

// Members of a list that has keys must differ in them.
static void check_keys(Validator *validator, const Feature *feature, const Collection *list) {
    ValueMap seen = {0};
    FOR_EACH (item, *list) {
        if (item->object->is_proxy)
            continue;
        Collection *key =
            collection_new(&validator->evaluator.scratch, COLLECTION_SEQUENCE, feature->keys.count);
        FOR_EACH (part, feature->keys)
            if (object_is_a(item->object, (*part)->owner))
                key->items[key->count++] = object_get(item->object, *part);
        ValueEntry *entry = value_map_place(&seen, value_collection(key));
        if (entry->pointer && entry->pointer != item->object)
            report_twin(validator, item->object, entry->pointer, "key",
                        key->count == 1 ? key->items[0] : value_collection(key));
        else
            entry->pointer = item->object;
    }
    value_map_free(&seen);
}

static void check_feature(Validator *validator, const Object *object, const Feature *feature) {
    // What Java code would derive cannot be known here.
    if (feature->is_derived && !feature_has_derivation(feature))
        return;
    Value value = ocl_get(&validator->evaluator, object, feature);
    if (value.kind == VALUE_INVALID) {
        if (validator->evaluator.failed)
            return;
        report_error(validator->context, object_span(object), "'%s' of %s cannot be derived",
                     feature->name->text, object_description(object));
        if (value.invalid)
            report_note(validator->context, value.invalid->span, "%s", value.invalid->reason);
    } else if (value.kind == VALUE_COLLECTION) {
        check_count(validator, object, feature, value.collection->count);
        FOR_EACH (item, *value.collection)
            check_value(validator, object, feature, *item);
        if (!feature->is_reference && value.collection->count > 1 &&
            collection_kind_is_unique(feature->type.collection))
            check_repeats(validator, object, feature, value.collection);
        if (feature->keys.count && !feature->is_derived && feature->is_reference)
            check_keys(validator, feature, value.collection);
    } else {
        bool is_missing =
            value.kind == VALUE_NULL ||
            (feature->is_unsettable && !feature->is_derived && !object_is_set(object, feature));
        check_count(validator, object, feature, !is_missing);
        check_value(validator, object, feature, value);
    }
}

// A subclass's invariant replaces an inherited one of the same name.
static bool is_replaced(Validator *validator, const Classifier *class, size_t level,
                        const Symbol *name) {
    const Classifier *owner = class->ancestors.items[level];
    for (size_t i = level + 1; i < class->ancestors.count; i++) {
        const Classifier *other = class->ancestors.items[i];
        const InvariantList *invariants = invariants_of(validator, other);
        FOR_EACH (invariant, *invariants)
            if (invariant->name == name && class_conforms(other, owner))
                return true;
    }
    return false;
}

static void check_object(Validator *validator, Object *object) {
    const Classifier *class = object->class;
    if (class->is_abstract)
        report_error(validator->context, object_span(object), "%s is of an abstract class",
                     object_description(object));
    check_ids(validator, object);
    FOR_EACH (feature, class->features)
        check_feature(validator, object, *feature);
    for (size_t level = 0; level < class->ancestors.count; level++) {
        const InvariantList *invariants = invariants_of(validator, class->ancestors.items[level]);
        FOR_EACH (invariant, *invariants)
            if (!is_replaced(validator, class, level, invariant->name))
                check_invariant(validator, invariant, object, value_object(object));
    }
}

Verdict model_verdict(Model *model) {
    Validator validator = {.context = model->context,
                           .evaluator = {.workspace = model->workspace, .may_remember = true}};
    Evaluator *evaluator = &validator.evaluator;
    size_t errors = model->context->error_count;
    ARRAY_PUSH(NULL, evaluator->models, model);
    for (size_t i = 0; i < model->objects.count && !evaluator->failed; i++) {
        ArenaMark mark = arena_mark(&evaluator->scratch);
        check_object(&validator, model->objects.items[i]);
        arena_release(&evaluator->scratch, mark);
    }
    bool is_unknown = validator.has_bad_ocl || evaluator->failed;
    evaluator_free(evaluator);
    table_free(&validator.by_file_id);
    table_free(&validator.proxy_files);
    value_map_free(&validator.by_id);
    if (is_unknown)
        return VERDICT_UNKNOWN;
    return errors == model->context->error_count ? VERDICT_VALID : VERDICT_INVALID;
}

bool model_validate(Model *model) {
    return model_verdict(model) == VERDICT_VALID;
}
