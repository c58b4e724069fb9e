// A libFuzzer target for PlantUML and Mermaid, alone or in Markdown.
#include "fuzz.h"
#include "import/diagram.h"
#include "import/guess.h"

// Loading the UML metamodel costs far more than a diagram, so one workspace serves many inputs.
enum { INPUTS_PER_WORKSPACE = 100 };

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static Workspace *workspace;
    static size_t count;
    if (count++ % INPUTS_PER_WORKSPACE == 0) {
        if (workspace)
            fuzz_end(workspace);
        workspace = fuzz_begin();
    }
    Context *context = &workspace->context;
    const char *name = memmem(bytes, size, "```", 3)             ? "input.md"
                       : memmem(bytes, size, "stateDiagram", 12) ? "input.mmd"
                                                                 : "input.puml";
    const Source *source = fuzz_source(context, name, bytes, size);
    if (source)
        diagram_recognise("input", source->text, source->length);
    Model *model = source ? diagram_read(workspace, source) : NULL;
    fuzz_require(context, model || context->error_count, "a refusal has a reason");
    if (model)
        guess_gaps(model);
    fuzz_take_messages(context);
    return 0;
}
