// The forms in which classes are written as XMI.
#include "io/xmi_form.h"

#include "model/ecore.h"

static bool check_name(Context *context, const Symbol *name, const Object *definition) {
    return (xml_is_name(name->text) && !symbol_is(name, "xmlns")) ||
           report_error(context, object_span(definition),
                        "cannot save the model as XMI: '%s' is not a name that XML allows",
                        name->text);
}

static XmiField field_for(Arena *arena, const Model *model, const Feature *feature, size_t slot) {
    const Ecore *ecore = model->workspace->ecore;
    bool may_be_erasure = ecore && feature->owner->package == ecore->package;
    return (XmiField){feature, slot,
                      symbol_of(model->context, arena_format(arena, " %s=\"", feature->name->text)),
                      !feature->type.is_many && !feature->is_containment &&
                          !feature->is_container && !may_be_erasure};
}

const XmiForm *xmi_form_new(Arena *arena, Model *model, const Classifier *class) {
    XmiForm *form = arena_copy(arena, &(XmiForm){.class = class}, sizeof(XmiForm));
    bool is_writable = check_name(model->context, class->name, class->definition);
    for (size_t slot = 0; slot < class->features.count; slot++) {
        const Feature *feature = class->features.items[slot];
        if (!feature->is_transient && feature->name->length)
            is_writable &= check_name(model->context, feature->name, feature->definition);
        if (!feature->is_transient || table_get(&details_of(model)->transients, feature))
            ARRAY_PUSH(arena, form->fields, field_for(arena, model, feature, slot));
    }
    return is_writable ? form : NULL;
}
