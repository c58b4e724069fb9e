// A libFuzzer target for OCL: parses, checks and evaluates the input on a small model.
#include "fuzz.h"
#include "ocl/evaluate.h"
#include "ocl/print.h"

static void evaluate(Model *model, const Expression *expression, Value *frame) {
    Evaluator evaluator = {.workspace = model->workspace, .may_remember = true};
    ARRAY_PUSH(NULL, evaluator.models, model);
    Value value = ocl_evaluate(&evaluator, expression, frame);
    Buffer text = {0};
    if (value.kind == VALUE_INVALID)
        ocl_report_invalid(&evaluator, value, expression->span);
    else
        value_append_text(&text, model->workspace, value);
    buffer_free(&text);
    evaluator_free(&evaluator);
}

static void check_and_evaluate(Workspace *workspace, Expression *expression) {
    Context *context = &workspace->context;
    Model *model = fuzz_model(workspace, "town.yaml");
    Object *root = model->objects.items[0];
    Environment environment = {
        .workspace = workspace, .arena = &context->arena, .packages = workspace->packages};
    Scope scope = scope_root(&environment);
    Variable self = {.name = symbol_of(context, "self"),
                     .type = type_of_classifier(workspace, root->class)};
    scope_declare(&scope, &self);
    scope.implicit = &self;
    ocl_check(&scope, expression);
    if (context->error_count)
        return;
    Value *frame = ARENA_ARRAY(&context->arena, Value, (size_t)scope.frame_size + 1);
    frame[self.slot] = value_object(root);
    evaluate(model, expression, frame);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Workspace *workspace = fuzz_begin();
    Context *context = &workspace->context;
    const Source *source = fuzz_source(context, "input", bytes, size);
    Expression *expression = source ? ocl_parse_whole(context, &context->arena, source) : NULL;
    fuzz_require(context, expression || context->error_count, "a refusal has a reason");
    if (expression)
        check_and_evaluate(workspace, expression);
    return fuzz_end(workspace);
}
