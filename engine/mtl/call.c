// Calls of templates and queries, and the start of a run.
#include <stdlib.h>

#include "mtl/render.h"

const Function *called_template(const Expression *expression) {
    const Function *function = expression->function;
    if (expression->kind != EXPRESSION_FUNCTION || function->native != routine_call)
        return NULL;
    RoutineList candidates = dispatch_candidates(function->data);
    FOR_EACH (candidate, candidates)
        if ((*candidate)->block)
            return function;
    return NULL;
}

// Null has no class to go by, so it fits what its declared type fits.
static bool fits(const Routine *routine, const Function *function, const Value *arguments) {
    for (size_t i = 0; i < routine->parameters.count; i++) {
        const Type *wanted = routine->parameters.items[i]->type;
        if (!type_conforms(function->parameters.items[i]->type, wanted) &&
            (arguments[i].kind == VALUE_NULL || !value_conforms(arguments[i], wanted)))
            return false;
    }
    return true;
}

static Activation activate(Renderer *renderer, const Routine *routine, const Value *arguments) {
    Value *frame = ARENA_ARRAY(&renderer->evaluator.scratch, Value, (size_t)routine->frame_size);
    for (size_t i = 0; i < routine->parameters.count; i++)
        frame[routine->parameters.items[i]->slot] = arguments[i];
    return (Activation){renderer, routine, frame};
}

static Value take_text(Renderer *renderer, Writer *writer) {
    const char *text = buffer_text(&writer->text);
    Value value = value_string(symbol_intern(renderer->context, text, writer->text.length));
    buffer_free(&writer->text);
    return value;
}

static void render_with_post(const Activation *activation) {
    Renderer *renderer = activation->renderer;
    const Routine *routine = activation->routine;
    Writer *outer = renderer->writer;
    Writer writer = {0};
    renderer->writer = &writer;
    render_body(activation, routine->block);
    renderer->writer = outer;
    activation->frame[routine->post_subject->slot] = take_text(renderer, &writer);
    writer_write_value(outer, renderer->evaluator.workspace,
                       activation_evaluate(activation, routine->post));
}

bool render_template(Renderer *renderer, const Routine *routine, const Value *arguments) {
    Activation activation = activate(renderer, routine, arguments);
    const Node *block = routine->block;
    if (block->guard && !value_is_true(activation_evaluate(&activation, block->guard)))
        return false;
    render_bindings(&activation, block);
    Indent indent = writer_hold_indent(renderer->writer);
    if (routine->post)
        render_with_post(&activation);
    else
        render_body(&activation, block);
    renderer->writer->indent = indent;
    return true;
}

// Equal reals and collections can still differ in print, as 1 and 1.0 do.
static bool can_be_key(const Value *arguments, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (arguments[i].kind == VALUE_REAL || arguments[i].kind >= VALUE_COLLECTION)
            return false;
    return true;
}

static ValueMap *results_of(Renderer *renderer, const Routine *query) {
    ValueMap **place = (ValueMap **)table_place(&renderer->results, query);
    if (!*place)
        *place = renderer_new_map(renderer);
    return *place;
}

// As in Acceleo, a query is evaluated once for the same arguments.
static Value query_value(Renderer *renderer, const Routine *query, const Value *arguments) {
    size_t count = query->parameters.count;
    ValueMap *results =
        !query->is_trivial && can_be_key(arguments, count) ? results_of(renderer, query) : NULL;
    Collection all = {.items = (Value *)arguments, .count = count};
    Value key = count == 1 ? arguments[0] : value_collection(&all);
    const ValueEntry *known = results ? value_map_find(results, key) : NULL;
    if (known)
        return *(const Value *)known->pointer;
    Activation activation = activate(renderer, query, arguments);
    Value value = ocl_evaluate(&renderer->evaluator, query->value, activation.frame);
    if (!results || value.kind == VALUE_INVALID)
        return value;
    value = value_copy(&renderer->arena, value);
    value_map_place(results, value_copy(&renderer->arena, key))->pointer =
        arena_copy(&renderer->arena, &value, sizeof value);
    return value;
}

static bool has_room(Renderer *renderer, const Function *function, Span call) {
    if (renderer->evaluator.failed)
        return false;
    if (!stack_is_low(renderer->context))
        return true;
    report_error(renderer->context, call, "calls of '%s' are nested too deeply",
                 function->name->text);
    report_hint(renderer->context, "see whether it calls itself without end");
    return renderer_stop(renderer);
}

// A template writes to the current writer and gives null.
static Value dispatch_call(Renderer *renderer, const Function *function, const Value *arguments,
                           Span call) {
    RoutineList candidates = dispatch_candidates(function->data);
    if (!has_room(renderer, function, call))
        return value_invalid(NULL);
    FOR_EACH (candidate, candidates) {
        if (!fits(*candidate, function, arguments))
            continue;
        if (!(*candidate)->block)
            return query_value(renderer, *candidate, arguments);
        if (render_template(renderer, *candidate, arguments))
            break;
    }
    return value_null();
}

void render_call(Renderer *renderer, const Function *function, const Value *arguments, Span call) {
    Value value = dispatch_call(renderer, function, arguments, call);
    if (value.kind != VALUE_INVALID) {
        writer_write_value(renderer->writer, renderer->evaluator.workspace, value);
    } else if (!renderer->evaluator.failed) {
        ocl_report_invalid(&renderer->evaluator, value, call);
        renderer_stop(renderer);
    }
}

Value routine_call(Evaluator *evaluator, const Function *function, const Value *arguments,
                   Span call) {
    Renderer *renderer = evaluator->host;
    Expression as_call = {.kind = EXPRESSION_FUNCTION, .function = function};
    if (!called_template(&as_call))
        return dispatch_call(renderer, function, arguments, call);
    Writer *outer = renderer->writer;
    Writer writer = {0};
    renderer->writer = &writer;
    render_call(renderer, function, arguments, call);
    renderer->writer = outer;
    return take_text(renderer, &writer);
}

// Those marked @main, in the nearest module that has any. Failing that, the first public template.
static RoutineList main_templates(Arena *arena, const Module *module) {
    RoutineList found = {0};
    for (size_t i = 0; i < module->lineage.count && !found.count; i++)
        FOR_EACH (routine, module->lineage.items[i]->routines)
            if ((*routine)->is_main && (i == 0 || (*routine)->visibility != VISIBILITY_PRIVATE))
                ARRAY_PUSH(arena, found, *routine);
    FOR_EACH (routine, module->routines)
        if (!found.count && (*routine)->block && (*routine)->parameters.count == 1 &&
            (*routine)->visibility == VISIBILITY_PUBLIC)
            ARRAY_PUSH(arena, found, *routine);
    return found;
}

// Overloads of one name count as one main template, so that an object is generated once.
static bool start_from(Renderer *renderer, const Module *module, RoutineList mains,
                       const Object *object) {
    Value argument = value_object(object);
    const Symbol *last_run = NULL;
    FOR_EACH (entry, mains) {
        const Routine *routine = *entry;
        if (routine->name == last_run ||
            !value_conforms(argument, routine->parameters.items[0]->type))
            continue;
        last_run = routine->name;
        ArenaMark mark = arena_mark(&renderer->evaluator.scratch);
        render_call(renderer, module_function(module, routine), &argument, routine->span);
        arena_release(&renderer->evaluator.scratch, mark);
    }
    return last_run != NULL;
}

static bool run(Renderer *renderer, const Module *module, const Model *model,
                const Object *subject) {
    RoutineList mains = main_templates(&renderer->arena, module);
    if (!mains.count) {
        report_error(renderer->context, module->span, "module '%s' has no main template",
                     module->name->text);
        report_hint(renderer->context, "put [comment @main/] in a template of one parameter");
        return false;
    }
    bool started = subject && start_from(renderer, module, mains, subject);
    for (size_t i = 0; !subject && i < model->objects.count; i++)
        if (!model->objects.items[i]->is_proxy)
            started |= start_from(renderer, module, mains, model->objects.items[i]);
    const Variable *parameter = mains.items[0]->parameters.items[0];
    if (!started)
        return report_error(renderer->context, parameter->span,
                            "the model has no %s for the main template to start from",
                            type_name(model->workspace, parameter->type));
    return !renderer->evaluator.failed;
}

bool mtl_render(const Generator *generator, Model *model, const Object *subject,
                Rendering *rendering) {
    Writer loose = {0};
    *rendering = (Rendering){0};
    Renderer renderer = {
        .evaluator = {.workspace = generator->workspace, .may_remember = true, .host = &renderer},
        .context = &generator->workspace->context,
        .rendering = rendering,
        .writer = &loose,
    };
    renderer.files.arena = renderer.results.arena = renderer.name_sets.arena = &renderer.arena;
    ARRAY_PUSH(NULL, renderer.evaluator.models, model);
    if (subject && subject->model != model)
        ARRAY_PUSH(NULL, renderer.evaluator.models, subject->model);
    size_t errors = renderer.context->error_count; // refuse() reports, and lets the run go on
    bool done = run(&renderer, generator->modules.items[0], model, subject) &&
                renderer.context->error_count == errors;
    rendering->loose_text = loose.text;
    FOR_EACH (map, renderer.maps)
        value_map_free(*map);
    evaluator_free(&renderer.evaluator);
    arena_free(&renderer.arena);
    return done;
}

void rendering_free(Rendering *rendering) {
    FOR_EACH (file, rendering->files)
        buffer_free(&(*file)->text);
    free((void *)rendering->files.items);
    buffer_free(&rendering->loose_text);
    *rendering = (Rendering){0};
}
