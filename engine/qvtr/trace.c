// Builds the trace model: a link for each match, with a binding for each of its variables.
#include "qvtr/trace.h"

#include "io/load.h"
#include "model/describe.h"
#include "ocl/print.h"

#define TRACE_NAMESPACE "urn:relata:trace:1"

typedef struct {
    const Enforcement *enforcement;
    const bool *is_in_file;
    const Package *package;
    Model *model;
    Buffer text;
} Tracer;

static Object *add_object(Tracer *tracer, const char *class) {
    const Symbol *name = symbol_of(tracer->model->context, class);
    return object_new(tracer->model, package_classifier(tracer->package, name));
}

static void add_value(Object *object, const char *feature, Value value) {
    const Symbol *name = symbol_of(object->model->context, feature);
    object_add(object, class_feature(object->class, name), value);
}

static void add_element(Tracer *tracer, Object *binding, Value value) {
    const Program *program = tracer->enforcement->program;
    for (size_t i = 0; i < program->main->models.count; i++) {
        if (tracer->enforcement->models[i] != value.object->model)
            continue;
        add_value(binding, "model", value_string(program->main->models.items[i].name));
        if (tracer->is_in_file[i] && !value.object->is_deleted)
            add_value(binding, "element", value);
        return;
    }
}

static void add_binding(Tracer *tracer, Object *link, const Plan *plan, const Variable *variable,
                        Value value) {
    Object *binding = add_object(tracer, "Binding");
    add_value(link, "bindings", value_object(binding));
    add_value(binding, "name", value_string(variable->name));
    tracer->text.length = 0;
    if (value.kind == VALUE_OBJECT) {
        add_element(tracer, binding, value);
        object_append_description(&tracer->text, value.object);
    } else {
        value_append_text(&tracer->text, tracer->model->workspace, value);
    }
    const Symbol *text =
        symbol_intern(tracer->model->context, tracer->text.bytes, tracer->text.length);
    add_value(binding, "value", value_string(text));
    FOR_EACH (node, plan->nodes)
        if ((*node)->variable == variable)
            add_value(binding, "isMade", value_boolean(true));
}

Model *trace_model(const Enforcement *enforcement, const bool *is_in_file) {
    const Program *program = enforcement->program;
    const Package *package = package_find(program->workspace, TRACE_NAMESPACE);
    if (!package) {
        report_error(program->context, (Span){0}, "the shipped metamodels/trace.ecore is missing");
        return NULL;
    }
    Tracer tracer = {enforcement, is_in_file, package, model_new(program->workspace, NULL), {0}};
    Object *trace = add_object(&tracer, "Trace");
    add_value(trace, "transformation", value_string(program->main->name));
    add_value(trace, "direction",
              value_string(program->main->models.items[enforcement->target].name));
    FOR_EACH (match, enforcement->links) {
        const Relation *relation = match->plan->relation;
        Object *link = add_object(&tracer, "Link");
        add_value(trace, "links", value_object(link));
        add_value(link, "relation", value_string(relation->name));
        for (size_t i = 0; i < relation->scope.variables.count; i++)
            add_binding(&tracer, link, match->plan, relation->scope.variables.items[i],
                        match->values[i]);
    }
    buffer_free(&tracer.text);
    return tracer.model;
}
