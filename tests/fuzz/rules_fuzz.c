// A libFuzzer target for rule files: parses, resolves and plans the input. Rules from a shop to a
// site are then also enforced and checked.
#include "fuzz.h"
#include "qvtr/check.h"
#include "qvtr/enforce.h"
#include "qvtr/lint.h"

static bool maps_shop_to_site(const Program *program) {
    const TypedModel *models = program->main->models.items;
    return program->main->models.count == 2 && program_enforces(program, 1) &&
           symbol_is(models[0].packages.items[0]->name, "shop") &&
           symbol_is(models[1].packages.items[0]->name, "site");
}

static void run(Program *program, Buffer *text) {
    Workspace *workspace = program->workspace;
    Model *models[] = {fuzz_model(workspace, "corner.yaml"), model_new(workspace, NULL)};
    Check check = {.program = program, .models = models, .direction = EVERY_DIRECTION};
    if (!enforce(&(Enforcement){.program = program, .models = models, .target = 1}))
        fuzz_require(program->context, program->context->error_count, "a refusal has a reason");
    else if (check_models(&check))
        check_append_report(text, &check, FORMAT_JSON, false);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Workspace *workspace = fuzz_begin();
    Context *context = &workspace->context;
    Program *program = program_read(workspace, fuzz_file(context, "input.qvtr", bytes, size));
    fuzz_require(context, program || context->error_count, "a refusal has a reason");
    Buffer text = {0};
    if (program)
        lint_program(program, -1, &text);
    if (program && !context->error_count && maps_shop_to_site(program))
        run(program, &text);
    buffer_free(&text);
    return fuzz_end(workspace);
}
