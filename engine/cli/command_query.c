// relata query: the value of an OCL expression on a model.
#include "base/output.h"
#include "cli/session.h"
#include "import/import.h"
#include "ocl/evaluate.h"
#include "ocl/print.h"

static void add_package(Environment *environment, Table *seen, const Package *package) {
    while (package->parent)
        package = package->parent;
    if (!table_get(seen, package))
        ARRAY_PUSH(environment->arena, environment->packages, package);
    table_put(seen, package, package);
}

// The metamodels of the model's classes, of their supertypes and of their features' types.
static void add_packages(Environment *environment, const Model *model) {
    Table seen = {0};
    ClassifierList classes = {0};
    FOR_EACH (object, model->objects) {
        const Classifier *class = (*object)->class;
        if (table_get(&seen, class))
            continue;
        table_put(&seen, class, class);
        add_package(environment, &seen, class->package);
        ARRAY_PUSH(environment->arena, classes, class);
    }
    FOR_EACH (class, classes) {
        FOR_EACH (ancestor, (*class)->ancestors)
            add_package(environment, &seen, (*ancestor)->package);
        FOR_EACH (feature, (*class)->features)
            if ((*feature)->type.classifier->kind > VALUE_STRING)
                add_package(environment, &seen, (*feature)->type.classifier->package);
    }
    table_free(&seen);
}

static bool print_value(Session *session, Value value, const Type *type) {
    bool is_many = value.kind == VALUE_COLLECTION;
    const Value *items = is_many ? value.collection->items : &value;
    Buffer text = {0};
    for (size_t i = 0; i < (is_many ? value.collection->count : 1); i++) {
        if (value_is_star(items[i], type_innermost(type)))
            buffer_append_byte(&text, '*');
        else
            value_append_text(&text, session->workspace, items[i]);
        buffer_append_byte(&text, '\n');
    }
    output_guard_terminal(&text);
    return session_print(session, &text);
}

static Status evaluate(Session *session, Model *model, const Expression *expression, Value *frame) {
    Evaluator evaluator = {.workspace = session->workspace, .may_remember = true};
    ARRAY_PUSH(NULL, evaluator.models, model);
    size_t errors = session->context->error_count;
    Value value = ocl_evaluate(&evaluator, expression, frame);
    // Invalid is a value of OCL, but an overflow or a limit leaves the expression without one.
    if (value.kind == VALUE_INVALID && !value_is_overflow(value) && !evaluator.failed &&
        errors == session->context->error_count)
        print_value(session, value, expression->type);
    bool is_done = value.kind == VALUE_INVALID
                       ? ocl_report_invalid(&evaluator, value, expression->span)
                       : errors == session->context->error_count &&
                             print_value(session, value, expression->type);
    evaluator_free(&evaluator);
    return is_done ? STATUS_DONE : STATUS_FAILED;
}

static Status run(Session *session) {
    Context *context = session->context;
    Arena *arena = &context->arena;
    const char *text = session->operands.items[1];
    if (text_valid_length(text, strlen(text)) < strlen(text))
        return session_misuse(session, "the expression is not UTF-8");
    const Source *source = source_from_text(context, "<query>", text, strlen(text), (Span){0});
    Expression *expression = ocl_parse_whole(context, arena, source);
    Model *model = expression ? import_read(session->workspace, session->operands.items[0]) : NULL;
    if (!model)
        return STATUS_FAILED;

    Environment environment = {.workspace = session->workspace, .arena = arena};
    Scope scope = scope_root(&environment);
    add_packages(&environment, model);
    scope.preferred = environment.packages;
    environment.packages = session->workspace->packages;
    ObjectList roots = model_roots(model, arena);
    Variable self = {.name = symbol_of(context, "self")};
    if (roots.count == 1) {
        self.type = type_of_classifier(session->workspace, roots.items[0]->class);
        scope_declare(&scope, &self);
        scope.implicit = &self;
    }
    size_t errors = context->error_count;
    ocl_check(&scope, expression);
    if (errors != context->error_count)
        return STATUS_FAILED;
    Value *frame = ARENA_ARRAY(arena, Value, (size_t)scope.frame_size + 1);
    if (roots.count == 1)
        frame[self.slot] = value_object(roots.items[0]);
    return evaluate(session, model, expression, frame);
}

const Command command_query = {
    .name = "query",
    .rank = 22,
    .usage = "MODEL OCL",
    .summary = "print the value of an OCL expression on a model",
    .description = "A string prints bare, and a collection one item a line. If the model has one\n"
                   "root, that is self.",
    .examples = "relata query atm.uml 'State.allInstances()->size()'\n"
                "relata query atm.devs 'states->select(lifeTime < Infinity).name'",
    .fewest_operands = 2,
    .most_operands = 2,
    .run = run,
};
