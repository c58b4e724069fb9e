// What the readers of both formats do to the file that they are reading.
#include "io/loader.h"
#include "model/describe.h"

void document_add_link(Document *document, Link link, const char *address, size_t length) {
    link.address = arena_text(&document->scratch, address, length);
    ARRAY_PUSH(NULL, document->links, link);
}

bool report_unknown_class(Context *context, Span span, PackageList packages, const char *name) {
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (package, packages)
        FOR_EACH (classifier, (*package)->classifiers)
            if (classifier_is_class(*classifier))
                suggestion_offer(&suggestion, (*classifier)->name->text);
    if (packages.count == 1)
        report_error(context, span, "package '%s' has no class '%s'", packages.items[0]->name->text,
                     name);
    else
        report_error(context, span, "there is no class '%s'", name);
    report_suggestion(context, &suggestion);
    return false;
}

static void report_abstract(Context *context, Span span, const Classifier *class) {
    report_error(context, span, "class '%s' is abstract, so the object must name a subclass",
                 class->name->text);
    Buffer names = {0};
    FOR_EACH (other, class->package->classifiers)
        if (classifier_is_class(*other) && !(*other)->is_abstract && class_conforms(*other, class))
            buffer_format(&names, "%s%s", names.length ? ", " : "", (*other)->name->text);
    if (names.length)
        report_hint(context, "the choices are %.300s", buffer_text(&names));
    buffer_free(&names);
}

static bool has_room(const Object *holder, const Feature *feature, const Classifier *class,
                     Span span) {
    Context *context = holder->model->context;
    if (!class_conforms(class, feature->type.classifier))
        return report_error(
            context, span, "'%s' holds %s objects, and class '%s' is no kind of that",
            feature->name->text, feature->type.classifier->name->text, class->name->text);
    return feature->type.is_many || !object_is_set(holder, feature) ||
           report_error(context, span, "'%s' holds one object, and %s has it already",
                        feature->name->text, object_description(holder));
}

Object *document_add_object(Document *document, Object *holder, const Feature *feature,
                            const Classifier *class, Span span) {
    Model *model = document->model;
    if (class->is_abstract) {
        report_abstract(model->context, span, class);
        return NULL;
    }
    if (holder && !has_room(holder, feature, class, span))
        return NULL;
    Object *object = object_new(model, class);
    object->line = span.line;
    object->column = span.column;
    if (holder)
        object_add(holder, feature, value_object(object));
    else
        ARRAY_PUSH(&model->arena, model->details->roots, object);
    return object;
}
