// Saving, and what the writers share.
#include "io/save.h"

#include "io/writers.h"
#include "model/describe.h"

static void note_package(Addresser *addresser, PackageList *packages, const Package *package) {
    FOR_EACH (known, *packages)
        if (*known == package)
            return;
    ARRAY_PUSH(&addresser->arena, *packages, package);
}

static bool has_subclass_in(const Package *package, const Classifier *type) {
    FOR_EACH (class, package->classifiers)
        if (*class != type && classifier_is_class(*class) && class_conforms(*class, type))
            return true;
    return false;
}

// The references whose targets might be of another package than the class. Mostly there are none,
// and no link needs a look.
static const FeatureList *far_references(Addresser *addresser, Table *known,
                                         const Classifier *class) {
    void **place = table_place(known, class);
    if (*place)
        return *place;
    FeatureList *features = *place = ARENA_NEW(&addresser->arena, FeatureList);
    FOR_EACH (feature, class->features) {
        const Classifier *type = (*feature)->type.classifier;
        bool is_far = (*feature)->is_reference && type->package != class->package;
        FOR_EACH (package, addresser->model->workspace->packages)
            is_far = is_far || ((*feature)->is_reference && *package != class->package &&
                                has_subclass_in(*package, type));
        if (is_far)
            ARRAY_PUSH(&addresser->arena, *features, *feature);
    }
    return features;
}

static void note_targets(Addresser *addresser, PackageList *packages, const Object *object,
                         const FeatureList *features) {
    FOR_EACH (feature, *features) {
        Value single;
        Collection targets = details_saved_values(object, *feature, &single);
        FOR_EACH (item, targets) {
            const Object *target = item->object;
            if ((target->is_proxy || target->model != object->model) &&
                target->class != (*feature)->type.classifier)
                note_package(addresser, packages, target->class->package);
        }
    }
}

static bool is_in_transient(const Object *object) {
    const FileDetails *details = object->model->details;
    for (; !object_is_file_root(object); object = object->container) {
        const Feature *feature = object_containing_feature(object);
        if (feature->is_transient && !(details && table_get(&details->transients, feature)))
            return true;
    }
    return false;
}

// NULL unless the classes of the model's objects tell at once that there is just one.
static const Package *only_package(Addresser *addresser, Table *references) {
    const Model *model = addresser->model;
    const Package *package =
        model->populations.count ? model->populations.items[0]->class->package : NULL;
    FOR_EACH (population, model->populations)
        if ((*population)->class->package != package ||
            far_references(addresser, references, (*population)->class)->count > 0)
            return NULL;
    return model_file_roots(model, &addresser->arena).count > 0 ? package : NULL;
}

PackageList writer_packages(Addresser *addresser) {
    PackageList packages = {0};
    Table references = {.arena = &addresser->arena};
    const Package *last = only_package(addresser, &references);
    if (last) {
        note_package(addresser, &packages, last);
        return packages;
    }
    FOR_EACH (item, addresser->model->objects) {
        const Object *object = *item;
        if (object->class->package != last && !object->is_deleted && !is_in_transient(object))
            note_package(addresser, &packages, last = object->class->package);
        note_targets(addresser, &packages, object,
                     far_references(addresser, &references, object->class));
    }
    return packages;
}

bool writer_check_depth(const Object *object, size_t depth) {
    Context *context = object->model->context;
    return (depth <= DEEPEST_NESTING && !stack_is_low(context)) ||
           report_error(context, object_span(object),
                        "cannot save %s: objects are nested more than %d deep",
                        object_description(object), DEEPEST_NESTING);
}

bool model_save(Model *model, const char *path) {
    if (details_of(model)->has_foreign_content && model->details->has_rebound_prefix) {
        report_error(
            model->context, (Span){.source = model->source},
            "cannot keep this file's foreign content: one prefix stands for several namespaces");
        report_hint(model->context, "declare each namespace once, on the first element");
        return false;
    }
    Output output;
    if (!output_open(&output, model->context, path))
        return false;
    bool is_file = path && strcmp(path, "-") != 0 && strncmp(path, "/dev/", 5) != 0;
    Addresser addresser;
    addresser_init(&addresser, model, is_file ? path : NULL);
    bool is_yaml = path && (path_has_extension(path, ".yaml") || path_has_extension(path, ".yml"));
    bool is_written = is_yaml ? yaml_write(&addresser, &output)
                              : xmi_write(&addresser, &output, is_file && !model->source);
    addresser_free(&addresser);
    if (!is_written) {
        output_discard(&output);
        return false;
    }
    if (!output_commit(&output))
        return false;
    if (details_of(model)->is_partial)
        report_warning(model->context, (Span){.source = model->source},
                       "the copy lacks this file's diagrams and all else that the metamodel does "
                       "not describe");
    // Models that are saved later can now refer to this one.
    if (is_file)
        details_of(model)->saved_path = path_canonical(&model->arena, path);
    return true;
}
