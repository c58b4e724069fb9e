// A libFuzzer target for templates: compiles the input and renders it in memory. The input is also
// read as an earlier version of each file, in which to find protected regions.
#include "fuzz.h"
#include "mtl/marks.h"

static void merge_file(Context *context, const RenderedFile *file, const OldFile *old) {
    fuzz_require(context,
                 file->path[0] != '/' && strncmp(file->path, "../", 3) != 0 &&
                     !strstr(file->path, "/../"),
                 "files stay inside the output folder");
    Merge merge = {0};
    marks_merge(context, file, old, &(OldFile){0}, &merge);
    buffer_free(&merge.text);
    buffer_free(&merge.orphans);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Workspace *workspace = fuzz_begin();
    Context *context = &workspace->context;
    const Generator *generator =
        mtl_compile(workspace, fuzz_file(context, "input.mtl", bytes, size));
    fuzz_require(context, generator || context->error_count, "a refusal has a reason");
    if (generator) {
        Rendering rendering;
        OldFile old = {.path = "old"};
        buffer_append(&old.bytes, (const char *)bytes, size);
        if (mtl_render(generator, fuzz_model(workspace, "corner.yaml"), NULL, &rendering))
            FOR_EACH (file, rendering.files)
                merge_file(context, *file, &old);
        buffer_free(&old.bytes);
        rendering_free(&rendering);
    }
    return fuzz_end(workspace);
}
