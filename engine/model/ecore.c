// Access to the objects of Ecore models.
#include "model/ecore.h"

// Type parameters may bound each other in a circle.
enum { LONGEST_CHAIN_OF_BOUNDS = 32 };

const Classifier *ecore_classifier(Workspace *workspace, const char *name) {
    return package_classifier(ecore_of(workspace)->package, symbol_of(&workspace->context, name));
}

bool ecore_is(const Object *object, const char *class_name) {
    return object_is_a(object, ecore_classifier(object->model->workspace, class_name));
}

const Feature *ecore_feature(const Object *object, const char *name) {
    return class_feature(object->class, symbol_of(object->model->context, name));
}

const Collection *ecore_list(const Object *object, const char *feature) {
    return object_list(object, ecore_feature(object, feature));
}

void ecore_add(Object *object, const char *feature, Value value) {
    object_add(object, ecore_feature(object, feature), value);
}

void ecore_add_text(Object *object, const char *feature, const char *text) {
    ecore_add(object, feature, value_string(symbol_of(object->model->context, text)));
}

Object *ecore_add_child(Object *owner, const char *feature, const char *class_name) {
    Object *child = object_new(owner->model, ecore_classifier(owner->model->workspace, class_name));
    child->line = owner->line;
    child->column = owner->column;
    ecore_add(owner, feature, value_object(child));
    return child;
}

Object *ecore_annotate(Object *element, const char *source, const char *key, const Symbol *value) {
    Context *context = element->model->context;
    Object *annotation = NULL;
    const Collection *annotations = ecore_list(element, "eAnnotations");
    FOR_EACH (item, *annotations)
        if (symbol_is(object_get_named(item->object, "source").string, source))
            annotation = item->object;
    if (!annotation) {
        annotation = ecore_add_child(element, "eAnnotations", "EAnnotation");
        ecore_add(annotation, "source", value_string(symbol_of(context, source)));
    }
    Object *detail = ecore_add_child(annotation, "details", "EStringToStringMapEntry");
    ecore_add(detail, "key", value_string(symbol_of(context, key)));
    ecore_add(detail, "value", value_string(value));
    return detail;
}

static Value erasure(const Object *generic, const char *unbounded) {
    Workspace *workspace = generic->model->workspace;
    for (int i = 0; i < LONGEST_CHAIN_OF_BOUNDS; i++) {
        Value classifier = object_get_named(generic, "eClassifier");
        if (classifier.object)
            return classifier;
        const Object *parameter = object_get_named(generic, "eTypeParameter").object;
        if (!parameter || ecore_list(parameter, "eBounds")->count == 0)
            break;
        generic = ecore_list(parameter, "eBounds")->items[0].object;
    }
    return value_object(ecore_classifier(workspace, unbounded)->definition);
}

// Each plain feature, and the generic one that replaces it.
static const char *const generic_pairs[][2] = {
    {"eType", "eGenericType"},
    {"eSuperTypes", "eGenericSuperTypes"},
    {"eExceptions", "eGenericExceptions"},
};

static void erase(Object *generic) {
    Object *owner = generic->container;
    for (size_t i = 0; owner && i < COUNT_OF(generic_pairs); i++) {
        if (!symbol_is(object_containing_feature(generic)->name, generic_pairs[i][1]))
            continue;
        const Feature *plain = ecore_feature(owner, generic_pairs[i][0]);
        Value type = erasure(generic, ecore_is(owner, "EReference") ? "EObject" : "EJavaObject");
        if (plain && feature_accepts(plain, type))
            object_add(owner, plain, type);
    }
}

void ecore_erase_generics(Model *model) {
    const Classifier *generic_type = ecore_classifier(model->workspace, "EGenericType");
    Population generics = model_population(model, generic_type);
    for (size_t i = generics.first; i < generics.end; i++)
        if (model->objects.items[i]->class == generic_type)
            erase(model->objects.items[i]);
}

bool ecore_is_erasure(const Object *object, const Feature *feature) {
    const Ecore *ecore = object->model->workspace->ecore;
    if (!ecore || feature->owner->package != ecore->package)
        return false;
    for (size_t i = 0; i < COUNT_OF(generic_pairs); i++) {
        if (!symbol_is(feature->name, generic_pairs[i][0]))
            continue;
        const Feature *generic = ecore_feature(object, generic_pairs[i][1]);
        if (!feature->type.is_many)
            return object_is_set(object, generic);
        return object_list(object, generic)->count >= object_list(object, feature)->count;
    }
    return false;
}

const Package *ecore_package_of(const Object *definition) {
    return table_get(&ecore_of(definition->model->workspace)->built, definition);
}

void ecore_stand_in(Workspace *workspace, const Object *definition, const Package *package) {
    Table *built = &ecore_of(workspace)->built;
    table_put(built, definition, package);
    const Collection *classifiers = ecore_list(definition, "eClassifiers");
    FOR_EACH (item, *classifiers) {
        const Symbol *name = object_name(item->object);
        if (name)
            table_put(built, item->object, package_classifier(package, name));
    }
    const Collection *subpackages = ecore_list(definition, "eSubpackages");
    FOR_EACH (item, *subpackages)
        FOR_EACH (subpackage, package->subpackages)
            if ((*subpackage)->name == object_name(item->object))
                ecore_stand_in(workspace, item->object, *subpackage);
}
