// A libFuzzer target for the expression language of DEVS models: the input is an effect, which is
// compiled and run.
#include "fuzz.h"
#include "sim/prepare.h"

// Loading the metamodels costs far more than an effect, so one workspace serves many inputs.
enum { INPUTS_PER_WORKSPACE = 200 };

static void run(Object *model, const Symbol *effect) {
    Context *context = model->model->context;
    Object *transition = element_list(model, "internalTransitions")->items[0].object;
    object_set(transition, class_feature(transition->class, symbol_of(context, "effect")),
               value_string(effect));
    Network *network = network_compile(model);
    fuzz_require(context, network || context->error_count, "a refusal has a reason");
    if (!network)
        return;
    Buffer values = {0};
    fuzz_simulate(&(Events){.network = network}, &values);
    buffer_free(&values);
    prepare_export(network, NULL, DEFAULT_SEED);
    network_free(network);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static Workspace *workspace;
    static Object *model;
    static size_t count;
    if (count++ % INPUTS_PER_WORKSPACE == 0) {
        if (workspace)
            fuzz_end(workspace);
        workspace = fuzz_begin();
        model = fuzz_model(workspace, "compute.yaml")->objects.items[0];
    }
    Context *context = &workspace->context;
    const Source *source = fuzz_source(context, "input", bytes, size);
    if (source)
        run(model, symbol_of(context, source->text));
    fuzz_take_messages(context);
    return 0;
}
