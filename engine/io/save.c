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

static void note_targets(Addresser *addresser, PackageList *packages, const Object *object) {
    FOR_EACH (feature, object->class->features) {
        if (!(*feature)->is_reference)
            continue;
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

PackageList writer_packages(Addresser *addresser) {
    PackageList packages = {0};
    const Package *last = NULL;
    FOR_EACH (item, addresser->model->objects) {
        const Object *object = *item;
        if (object->class->package != last && !object->is_deleted && !is_in_transient(object))
            note_package(addresser, &packages, last = object->class->package);
        note_targets(addresser, &packages, object);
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
