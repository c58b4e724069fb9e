// A libFuzzer target for events files: reads the input for a model that echoes it, and plays it.
#include "fuzz.h"

// Loading the model costs far more than reading events, so one workspace serves many inputs.
enum { INPUTS_PER_WORKSPACE = 1000 };

static void play(Context *context, const Network *network, const uint8_t *bytes, size_t size) {
    const Source *source = fuzz_source(context, "input.events", bytes, size);
    Events events = {.network = network};
    Buffer values = {0};
    if (source && events_read(&events, source))
        fuzz_simulate(&events, &values);
    else
        fuzz_require(context, context->error_count, "a refusal has a reason");
    buffer_free(&values);
    events_free(&events);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static Workspace *workspace;
    static Network *network;
    static size_t count;
    if (count++ % INPUTS_PER_WORKSPACE == 0) {
        if (workspace) {
            network_free(network);
            fuzz_end(workspace);
        }
        workspace = fuzz_begin();
        network = network_compile(fuzz_model(workspace, "echo.yaml")->objects.items[0]);
        fuzz_require(&workspace->context, network != NULL, "our own model compiles");
    }
    play(&workspace->context, network, bytes, size);
    fuzz_take_messages(&workspace->context);
    return 0;
}
