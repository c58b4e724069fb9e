// What the fuzz targets share.
#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/diagnostic.h"
#include "io/load.h"
#include "sim/notation.h"

enum { MOST_HAPPENINGS = 1000 };

Workspace *fuzz_begin(void) {
    Workspace *workspace = workspace_new();
    const char *data = getenv("RELATA_PATH");
    fuzz_require(&workspace->context, data != NULL, "RELATA_PATH names the checkout");
    ARRAY_PUSH(&workspace->context.arena, workspace->data_folders, data);
    return workspace;
}

static Buffer render_diagnostics(const Context *context) {
    Buffer text = {0};
    FOR_EACH (diagnostic, context->diagnostics)
        diagnostic_render(&text, diagnostic, false);
    return text;
}

void fuzz_take_messages(Context *context) {
    Buffer text = render_diagnostics(context);
    fuzz_require(context, text_valid_length(buffer_text(&text), text.length) == text.length,
                 "messages are UTF-8");
    for (size_t i = 0; i < text.length; i++)
        fuzz_require(context, (unsigned char)text.bytes[i] >= ' ' || strchr("\n\t", text.bytes[i]),
                     "messages hold no control characters");
    buffer_free(&text);
    report_rewind(context, (ReportMark){0});
}

int fuzz_end(Workspace *workspace) {
    fuzz_take_messages(&workspace->context);
    workspace_free(workspace);
    return 0;
}

void fuzz_require(Context *context, bool holds, const char *claim) {
    if (holds)
        return;
    Buffer text = render_diagnostics(context);
    fprintf(stderr, "%sit is not true that %s\n", buffer_text(&text), claim);
    abort();
}

const Source *fuzz_source(Context *context, const char *name, const uint8_t *bytes, size_t size) {
    return source_decode(context, name, (const char *)bytes, size);
}

const char *fuzz_file(Context *context, const char *name, const uint8_t *bytes, size_t size) {
    FILE *file = fopen(name, "wb");
    fuzz_require(context, file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0,
                 "the input can be saved");
    return name;
}

Model *fuzz_model(Workspace *workspace, const char *path) {
    Model *model = model_load(workspace, path);
    fuzz_require(&workspace->context, model != NULL, "our own model opens");
    return model;
}

typedef struct {
    Buffer *values;
    size_t count;
} Listener;

static bool take_happening(void *data, const Happening *happening) {
    Listener *listener = data;
    const DataType *type = happening->kind == HAPPENING_OUTPUT     ? happening->event->type
                           : happening->kind == HAPPENING_ASSIGNED ? happening->variable->type
                                                                   : NULL;
    if (type) {
        notation_append_value(listener->values, type, happening->value);
        notation_append_json(listener->values, type, happening->value);
    }
    return ++listener->count < MOST_HAPPENINGS;
}

void fuzz_simulate(const Events *events, Buffer *values) {
    Listener listener = {values, 0};
    Simulation *simulation =
        simulation_new(events->network, DEFAULT_SEED, (Observer){take_happening, &listener, true});
    bool runs = simulation_start(simulation);
    FOR_EACH (stimulus, events->stimuli)
        runs = runs && simulation_apply(simulation, stimulus);
    if (runs)
        simulation_advance(simulation, events->last_time + 10);
    simulation_free(simulation);
}
