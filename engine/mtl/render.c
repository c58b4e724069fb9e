// What each kind of block writes.
#include "mtl/render.h"

#include "model/describe.h"
#include "mtl/marks.h"
#include "ocl/limits.h"

// Text is rendered in memory, so a run that never stops writing must be stopped.
enum { MOST_TEXT = 1 << 28, TEXT_PER_OBJECT = 4 << 10 };

ValueMap *renderer_new_map(Renderer *renderer) {
    ValueMap *map = ARENA_NEW(&renderer->arena, ValueMap);
    ARRAY_PUSH(&renderer->arena, renderer->maps, map);
    return map;
}

bool renderer_stop(Renderer *renderer) {
    renderer->evaluator.failed = true;
    return false;
}

static void note_subject(const Activation *activation) {
    const Routine *routine = activation->routine;
    if (!routine->parameters.count)
        return;
    Value subject = activation->frame[routine->parameters.items[0]->slot];
    if (subject.kind == VALUE_OBJECT)
        report_note(activation->renderer->context, object_span(subject.object),
                    "in template '%s', for %s", routine->name->text,
                    object_description(subject.object));
}

Value activation_evaluate(const Activation *activation, const Expression *expression) {
    Evaluator *evaluator = &activation->renderer->evaluator;
    if (!expression || evaluator->failed)
        return value_null();
    Value value = ocl_evaluate(evaluator, expression, activation->frame);
    if (value.kind != VALUE_INVALID)
        return value;
    if (!evaluator->failed) {
        ocl_report_invalid(evaluator, value, expression->span);
        note_subject(activation);
        renderer_stop(activation->renderer);
    }
    return value_null();
}

static void write_text(const Activation *activation, const char *text) {
    writer_write(activation->renderer->writer, text, strlen(text));
}

static void write_expression(const Activation *activation, const Expression *expression) {
    Value value = activation_evaluate(activation, expression);
    writer_write_value(activation->renderer->writer, activation->renderer->evaluator.workspace,
                       value);
}

// A template that is called for its text alone writes straight to the file.
static void render_direct_call(const Activation *activation, const Expression *call) {
    Renderer *renderer = activation->renderer;
    Value *arguments = ARENA_ARRAY(&renderer->evaluator.scratch, Value, call->arguments.count);
    for (size_t i = 0; i < call->arguments.count; i++)
        arguments[i] = activation_evaluate(activation, call->arguments.items[i]);
    render_call(renderer, call->function, arguments, call->span);
}

static void render_expression(const Activation *activation, const Node *node) {
    Writer *writer = activation->renderer->writer;
    if (called_template(node->expression) && !node->expression->is_safe) {
        render_direct_call(activation, node->expression);
        return;
    }
    Indent indent = node->calls_template ? writer_hold_indent(writer) : writer->indent;
    write_expression(activation, node->expression);
    writer->indent = indent;
}

static void render_super(const Activation *activation) {
    const Routine *routine = activation->routine;
    Arena *scratch = &activation->renderer->evaluator.scratch;
    Value *arguments = ARENA_ARRAY(scratch, Value, routine->parameters.count);
    for (size_t i = 0; i < routine->parameters.count; i++)
        arguments[i] = activation->frame[routine->parameters.items[i]->slot];
    render_template(activation->renderer, routine->overridden, arguments);
}

void render_bindings(const Activation *activation, const Node *node) {
    FOR_EACH (binding, node->bindings)
        activation->frame[binding->variable->slot] =
            activation_evaluate(activation, binding->value);
}

static bool admits(const Activation *activation, const Node *loop, Value item) {
    Context *context = activation->renderer->context;
    const Variable *variable = loop->variable;
    if (variable->declared && !value_conforms(item, variable->type)) {
        const char *type = type_name(activation->renderer->evaluator.workspace, variable->type);
        report_warning(context, variable->span, "the loop skips items that are no %s", type);
        report_hint(context, "if that is meant, add ->filter(%s) to the collection", type);
        return false;
    }
    activation->frame[variable->slot] = item;
    return !loop->guard || value_is_true(activation_evaluate(activation, loop->guard));
}

static void render_for(const Activation *activation, const Node *node) {
    Evaluator *evaluator = &activation->renderer->evaluator;
    Value value = activation_evaluate(activation, node->expression);
    Collection single = {.items = &value, .count = value.kind != VALUE_NULL};
    const Collection *items = value.kind == VALUE_COLLECTION ? value.collection : &single;
    render_bindings(activation, node);
    // As in Acceleo, `before` and `after` go by the collection, whatever the guard lets through.
    write_expression(activation, items->count ? node->before : NULL);
    bool has_written = false;
    for (size_t i = 0; i < items->count && !evaluator->failed; i++) {
        ArenaMark mark = arena_mark(&evaluator->scratch);
        if (node->counter)
            activation->frame[node->counter->slot] = value_integer((int64_t)i + 1);
        if (admits(activation, node, items->items[i])) {
            write_expression(activation, has_written ? node->separator : NULL);
            render_body(activation, node);
            has_written = true;
        }
        arena_release(&evaluator->scratch, mark);
    }
    write_expression(activation, items->count ? node->after : NULL);
}

static bool takes_branch(const Activation *activation, const Node *branch) {
    Value value = activation_evaluate(activation, branch->expression);
    if (branch->kind != NODE_LET)
        return branch->kind == NODE_ELSE || value_is_true(value);
    activation->frame[branch->variable->slot] = value;
    return value.kind != VALUE_NULL &&
           (!branch->variable->declared || value_conforms(value, branch->variable->type));
}

static void render_branches(const Activation *activation, const Node *branch) {
    while (branch && !takes_branch(activation, branch))
        branch = branch->otherwise;
    if (branch)
        render_body(activation, branch);
}

static void render_protected(const Activation *activation, const Node *node) {
    write_text(activation, OWN_MARK REGION_START " ");
    write_expression(activation, node->expression);
    render_body(activation, node);
    write_text(activation, OWN_MARK REGION_END);
}

static void render_node(const Activation *activation, const Node *node) {
    switch (node->kind) {
    case NODE_TEXT:
        writer_write(activation->renderer->writer, node->span.source->text + node->span.offset,
                     node->span.length);
        break;
    case NODE_EXPRESSION:
        render_expression(activation, node);
        break;
    case NODE_SUPER:
        render_super(activation);
        break;
    case NODE_FILE:
        render_file(activation, node);
        break;
    case NODE_FOR:
        render_for(activation, node);
        break;
    case NODE_IF:
    case NODE_LET:
        render_branches(activation, node);
        break;
    case NODE_PROTECTED:
        render_protected(activation, node);
        break;
    default:
        render_body(activation, node);
        break;
    }
}

static void limit_text(Renderer *renderer, const Node *node) {
    size_t length = renderer->filed + renderer->writer->text.length;
    if (length <= MOST_TEXT || renderer->evaluator.failed)
        return;
    size_t allowed =
        MOST_TEXT + TEXT_PER_OBJECT * workspace_object_count(renderer->evaluator.workspace);
    if (length <= allowed)
        return;
    report_error(renderer->context, node->span, "the text has grown past the limit of %zu MiB",
                 allowed >> 20);
    renderer_stop(renderer);
}

void render_body(const Activation *activation, const Node *node) {
    Renderer *renderer = activation->renderer;
    if (!renderer->evaluator.failed && stack_is_low(renderer->context)) {
        report_error(renderer->context, activation->routine->span,
                     "calls of '%s' are nested too deeply", activation->routine->name->text);
        renderer_stop(renderer);
    }
    for (size_t i = 0; i < node->body.count && !renderer->evaluator.failed; i++) {
        ArenaMark mark = arena_mark(&renderer->evaluator.scratch);
        render_node(activation, node->body.items[i]);
        limit_text(renderer, node->body.items[i]);
        arena_release(&renderer->evaluator.scratch, mark);
    }
}
