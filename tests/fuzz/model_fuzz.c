// A libFuzzer target for every format of models and metamodels. Whatever opens must also come back
// the same from XMI and from YAML, unless the writer refuses it.
#include <stdlib.h>

#include "base/diagnostic.h"
#include "base/output.h"
#include "import/import.h"
#include "io/diff.h"
#include "io/load.h"
#include "io/save.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void check_copy(Model *model, const char *path) {
    if (!model_save(model, path))
        return;
    size_t shown = model->context->diagnostics.count;
    Model *copy = import_read(model->workspace, path);
    Buffer report = {0};
    if (copy && models_are_equal(model, copy, &report))
        return;
    for (; shown < model->context->diagnostics.count; shown++)
        diagnostic_render(&report, &model->context->diagnostics.items[shown], false);
    output_write_file(model->context, NULL, report.bytes, report.length);
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Workspace *workspace = workspace_new();
    Context *context = &workspace->context;
    const char *data = getenv("RELATA_PATH");
    if (data)
        ARRAY_PUSH(&context->arena, workspace->data_folders, data);
    const char *input = "input";
    if (output_write_file(context, input, (const char *)bytes, size)) {
        Model *model = import_read(workspace, input);
        if (model) {
            check_copy(model, "copy.xmi");
            check_copy(model, "copy.yaml");
            import_load(workspace, input);
            metamodel_load(workspace, input, (Span){0}, NULL);
        }
    }
    workspace_free(workspace);
    return 0;
}
