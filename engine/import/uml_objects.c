// Objects of the UML metamodel, by name.
#include "import/uml_objects.h"

#include <strings.h>

#include "io/load.h"
#include "model/ecore.h"

const Package *uml_package(Workspace *workspace) {
    FOR_EACH (package, workspace->packages)
        if ((*package)->uri && strstr((*package)->uri->text, "eclipse.org/uml2/") &&
            symbol_is((*package)->name, "uml"))
            return *package;
    return package_find(workspace, "http://www.eclipse.org/uml2/5.0.0/UML");
}

const Classifier *uml_class(Model *model, const char *name) {
    const Package *package = model->objects.count ? model->objects.items[0]->class->package
                                                  : uml_package(model->workspace);
    const Classifier *class =
        package ? package_classifier(package, symbol_of(model->context, name)) : NULL;
    return class && classifier_is_class(class) ? class : NULL;
}

bool uml_is(const Object *object, const char *class_name) {
    const Classifier *class =
        object ? package_classifier(object->class->package,
                                    symbol_of(object->model->context, class_name))
               : NULL;
    return class && object_is_a(object, class);
}

bool uml_has_kind(const Object *object, const char *kind) {
    Value value = object ? object_get_named(object, "kind") : value_null();
    return value.kind == VALUE_LITERAL && symbol_is(value.literal->name, kind);
}

Object *uml_enclosing(const Object *object, const char *class_name) {
    while (object && !uml_is(object, class_name))
        object = object->container;
    return (Object *)object;
}

const Feature *uml_feature(const Object *object, const char *name) {
    return object ? class_feature(object->class, symbol_of(object->model->context, name)) : NULL;
}

Object *uml_get(const Object *object, const char *feature) {
    Value value = object ? object_get_named(object, feature) : value_null();
    return value.kind == VALUE_OBJECT ? value.object : NULL;
}

const Collection *uml_list(const Object *object, const char *feature) {
    static const Collection none = {0};
    Value value = object ? object_get_named(object, feature) : value_null();
    return value.kind == VALUE_COLLECTION ? value.collection : &none;
}

const char *uml_name(const Object *object) {
    const Symbol *name = object ? object_name(object) : NULL;
    return name ? name->text : "";
}

void uml_add(Object *object, const char *feature, Value value) {
    const Feature *found = uml_feature(object, feature);
    if (found && feature_accepts(found, value))
        object_add(object, found, value);
}

bool uml_add_text(Object *object, const char *feature, const char *text) {
    const Feature *found = uml_feature(object, feature);
    if (!found || found->is_reference)
        return false;
    const Classifier *type = found->type.classifier;
    FOR_EACH (literal, type->literals)
        text = strcasecmp((*literal)->text->text, text) == 0 ? (*literal)->text->text : text;
    Value value;
    return ecore_parse_value(object->model->context, type, text, strlen(text), &value) &&
           object_add(object, found, value);
}

Object *uml_add_new(Object *owner, const char *feature, const char *class_name, Span span) {
    const Classifier *class = owner ? uml_class(owner->model, class_name) : NULL;
    if (!class)
        return NULL;
    Object *object = object_new(owner->model, class);
    object->line = span.line;
    object->column = span.column;
    uml_add(owner, feature, value_object(object));
    return object;
}

void uml_add_type(Object *element, Table *types, const char *name) {
    void **place = table_place(types, symbol_of(element->model->context, name));
    if (!*place) {
        *place = uml_add_new(element->model->objects.items[0], "packagedElement", "PrimitiveType",
                             object_span(element));
        uml_add_text(*place, "name", name);
    }
    uml_add(element, "type", value_object(*place));
}

Object *uml_add_opaque(Object *owner, const char *feature, const char *body, Span span) {
    const Feature *found = uml_feature(owner, feature);
    if (!found)
        return NULL;
    const Symbol *type = found->type.classifier->name;
    if (symbol_is(type, "TimeExpression"))
        return uml_add_opaque(uml_add_new(owner, feature, type->text, span), "expr", body, span);
    Object *opaque = uml_add_new(
        owner, feature, symbol_is(type, "Behavior") ? "OpaqueBehavior" : "OpaqueExpression", span);
    uml_add_text(opaque, "body", body);
    return opaque;
}

void uml_add_constraint(Object *owner, const char *feature, const char *body, Span span) {
    Object *constraint = uml_add_new(owner, "ownedRule", "Constraint", span);
    uml_add_opaque(constraint, "specification", body, span);
    uml_add(owner, feature, value_object(constraint));
}
