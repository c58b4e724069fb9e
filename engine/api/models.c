// Loading and saving models, and generating text from them.
#include "api/handles.h"
#include "import/import.h"
#include "io/load.h"
#include "io/save.h"
#include "mtl/mtl.h"

RelataModel *api_wrap_model(Relata *relata, Model *model) {
    RelataModel handle = {.relata = relata, .model = model};
    return model ? arena_copy(&relata->context->arena, &handle, sizeof handle) : NULL;
}

Model *api_model(Relata *relata, RelataModel *handle) {
    if (handle->relata != relata) {
        report_error(relata->context, (Span){0}, "a model belongs to another Relata");
        return NULL;
    }
    if (handle->is_spoilt) {
        report_error(relata->context, (Span){.source = handle->model->source},
                     "a transformation that failed has changed this model in part");
        report_hint(relata->context, "load it again");
        return NULL;
    }
    return handle->model;
}

Model *api_model_to_run(Relata *relata, RelataModel *handle) {
    Model *model = api_model(relata, handle);
    if (model && !handle->has_run) {
        import_fill_gaps(model);
        handle->has_run = true;
    }
    return model;
}

RelataStatus relata_load_metamodel(Relata *relata, const char *path) {
    if (!api_enter(relata))
        return RELATA_FAILED;
    path = api_require(relata, path, "path");
    return api_leave(relata,
                     api_status(path && metamodel_load(relata->workspace, path, (Span){0}, NULL)));
}

RelataModel *relata_load_model(Relata *relata, const char *path) {
    if (!api_enter(relata))
        return NULL;
    path = api_require(relata, path, "path");
    RelataModel *model = path ? api_wrap_model(relata, import_read(relata->workspace, path)) : NULL;
    api_leave(relata, api_status(model));
    return model;
}

RelataStatus relata_save_model(RelataModel *model, const char *path) {
    if (!model || !api_enter(model->relata))
        return RELATA_FAILED;
    Relata *relata = model->relata;
    path = api_require(relata, path, "path");
    return api_leave(
        relata, api_status(path && api_model(relata, model) && model_save(model->model, path)));
}

static bool deliver(Relata *relata, const Rendering *rendering, const char *folder) {
    if (rendering->files.count &&
        !(folder = api_require(relata, folder, "folder for the template's files")))
        return false;
    if (!mtl_write_all(relata->context, rendering, folder))
        return false;
    buffer_append(&relata->next_output, rendering->loose_text.bytes, rendering->loose_text.length);
    return true;
}

static bool generate(RelataModel *model, const char *path, const char *folder) {
    Relata *relata = model->relata;
    path = api_require(relata, path, "template");
    const Generator *generator = path ? mtl_compile(relata->workspace, path) : NULL;
    if (!generator || !api_model(relata, model))
        return false;
    Rendering rendering;
    bool is_done = mtl_render(generator, model->model, NULL, &rendering) &&
                   deliver(relata, &rendering, folder);
    rendering_free(&rendering);
    return is_done;
}

RelataStatus relata_generate(RelataModel *model, const char *template_path, const char *folder) {
    if (!model || !api_enter(model->relata))
        return RELATA_FAILED;
    return api_leave(model->relata, api_status(generate(model, template_path, folder)));
}
