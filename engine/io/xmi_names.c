// The elements that stand for features in XMI. A metamodel may keep objects in one feature, and
// save them under the name of a derived one, which ExtendedMetaData then gives.
#include "io/xmi.h"

const Symbol *xmi_element_name(const Feature *feature) {
    if (!feature->is_containment)
        return feature->name;
    FOR_EACH (annotation, feature->annotations) {
        if (!annotation->source || !annotation->key || !annotation->value ||
            !symbol_is(annotation->key, "name") ||
            !symbol_is(annotation->source, "http:///org/eclipse/emf/ecore/util/ExtendedMetaData"))
            continue;
        const Feature *namesake = class_feature(feature->owner, annotation->value);
        if (namesake && namesake->is_derived && !namesake->is_containment)
            return annotation->value;
    }
    return feature->name;
}

const Feature *xmi_element_feature(const Object *holder, const Symbol *name) {
    const Feature *named = class_feature_typed(holder->model->context, holder->class, name);
    if (named && named->is_derived && !named->is_containment)
        FOR_EACH (feature, holder->class->features)
            if (*feature != named && xmi_element_name(*feature) == name)
                return *feature;
    return named;
}
