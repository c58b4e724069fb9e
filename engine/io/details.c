// The keeping of what files hold besides their objects, and the rules that both formats share.
#include "io/details.h"

#include "model/describe.h"
#include "model/ecore.h"
#include "model/value_map.h"

FileDetails *details_of(Model *model) {
    if (model->details)
        return model->details;
    Table table = {.arena = &model->arena};
    model->details = ARENA_NEW(&model->arena, FileDetails);
    *model->details = (FileDetails){.roots = model_roots(model, &model->arena),
                                    .ids.arena = &model->arena,
                                    .foreign_ids = table,
                                    .extras = table,
                                    .transients = table,
                                    .aliases = table,
                                    .id_values = table,
                                    .children_by_name = table};
    return model->details;
}

Extras *details_extras(Model *model, const Object *object) {
    FileDetails *details = details_of(model);
    if (!object)
        return &details->top;
    void **place = table_place(&details->extras, object);
    if (!*place)
        *place = ARENA_NEW(&model->arena, Extras);
    return *place;
}

const char *named_text(const NamedTexts *texts, const char *name) {
    FOR_EACH (text, *texts)
        if (strcmp(text->name, name) == 0)
            return text->value;
    return NULL;
}

void named_text_add(Model *model, NamedTexts *texts, const char *name, const char *value) {
    NamedText text = {arena_text(&model->arena, name, strlen(name)),
                      arena_text(&model->arena, value, strlen(value))};
    ARRAY_PUSH(&model->arena, *texts, text);
}

void details_identify(Object *object, const Symbol *id) {
    object->id = id;
    const Object *first = pages_claim(&details_of(object->model)->ids, id->serial, object);
    if (first == object)
        return;
    Context *context = object->model->context;
    report_warning(context, object_span(object),
                   "the id '%s' is taken, so references to it mean the earlier object", id->text);
    report_note(context, object_span(first), "that one is here");
}

static bool has_exact_digits(const Classifier *type) {
    const Symbol *java_class = object_get_named(type->definition, "instanceClassName").string;
    const Symbol *name = java_class ? java_class : type->name;
    return name && strcasestr(name->text, "Decimal");
}

// As EMF does, a file's repeats stay even in a unique list; validation finds them.
static void append_repeat(Object *object, const Feature *feature, Value value) {
    Collection *list = (Collection *)object_list(object, feature);
    collection_append(&object->model->arena, list, value);
    if (list->members)
        value_map_place(list->members, value)->number++;
}

bool details_read_value(Object *object, const Feature *feature, const char *text, size_t length,
                        Span span) {
    Model *model = object->model;
    Value value = value_null();
    if (text && !ecore_read_value(model->context, span, feature, text, length, &value))
        return false;
    bool is_many = feature->type.is_many;
    if (!is_many && object_is_set(object, feature))
        return report_error(model->context, span, "'%s' holds one value, and %s has it already",
                            feature->name->text, object_description(object));
    size_t position = is_many ? object_list(object, feature)->count : 0;
    object_add(object, feature, value);
    if (is_many && object_list(object, feature)->count == position)
        append_repeat(object, feature, value);
    // The usual type is spared the slower test.
    bool may_lose_digits =
        text && value.kind == VALUE_REAL && !symbol_is(feature->type.classifier->name, "EDouble");
    if (may_lose_digits && has_exact_digits(feature->type.classifier)) {
        Spelling spelling = {feature, position, value, arena_text(&model->arena, text, length)};
        Extras *extras = details_extras(model, object);
        ARRAY_PUSH(&model->arena, extras->spellings, spelling);
    }
    return true;
}

void details_append_value(Buffer *buffer, const Object *object, const Feature *feature,
                          size_t position, Value value) {
    const Extras *extras = value.kind == VALUE_REAL ? object_extras(object) : NULL;
    for (size_t i = position; extras && i < extras->spellings.count; i++) {
        const Spelling *spelling = &extras->spellings.items[i];
        if (spelling->feature == feature && spelling->position == position &&
            spelling->value.bits == value.bits) {
            buffer_append_text(buffer, spelling->text);
            return;
        }
    }
    ecore_append_value(buffer, feature->type.classifier, value);
}

Collection details_saved_values(const Object *object, const Feature *feature, Value *single) {
    const FileDetails *details = object->model->details;
    Collection none = {0};
    if (!object_is_set(object, feature) ||
        (feature->is_container && !object_is_file_root(object)) ||
        (feature->is_transient && !(details && table_get(&details->transients, feature))) ||
        (feature->is_reference && ecore_is_erasure(object, feature)))
        return none;
    if (feature->type.is_many)
        return *object_list(object, feature);
    *single = object_get(object, feature);
    if (single->kind == VALUE_NULL && feature->default_value.kind == VALUE_NULL &&
        !feature->is_unsettable)
        return none;
    return (Collection){.items = single, .count = 1};
}

void details_list_roots(Model *model, ObjectList own) {
    FileDetails *details = details_of(model);
    size_t next = 0;
    details->roots = (ObjectList){0};
    FOR_EACH (element, details->top.elements) {
        while (next < element->position && next < own.count)
            ARRAY_PUSH(&model->arena, details->roots, own.items[next++]);
        if (foreign_is_root(element))
            ARRAY_PUSH(&model->arena, details->roots, NULL);
    }
    while (next < own.count)
        ARRAY_PUSH(&model->arena, details->roots, own.items[next++]);
}
