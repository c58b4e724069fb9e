// Hands what the compiler knows of a DEVS model to templates.
#include "sim/prepare.h"

#include "io/load.h"
#include "sim/builder.h"
#include "sim/loop.h"

static Object *attach(Builder *builder, const Object *element, const char *class) {
    Object *compiled = builder_new(builder, class);
    builder_link(builder, element, "compiled", compiled);
    return compiled;
}

static void add_term(Builder *builder, const Object *owner, const char *feature, const Term *term) {
    builder_link(builder, owner, feature, builder_term(builder, term));
}

static void add_number(Builder *builder, const Object *owner, const char *feature, int64_t number) {
    builder_add(builder, owner, feature, value_integer(number));
}

static void prepare_transition(Builder *builder, const Transition *transition) {
    Object *compiled = attach(builder, transition->element, "CompiledTransition");
    add_term(builder, compiled, "guard", transition->guard);
    for (size_t i = 0; transition->effect && i < transition->effect->count; i++)
        add_term(builder, compiled, "effect", transition->effect->arguments[i]);
}

static void prepare_emission(Builder *builder, const Emission *emission) {
    Object *compiled = attach(builder, emission->element, "CompiledOutputFunction");
    add_term(builder, compiled, "guard", emission->guard);
    add_term(builder, compiled, "value", emission->value);
    add_number(builder, compiled, "port", emission->port);
}

static void prepare_state(Builder *builder, const AtomicState *state) {
    Object *compiled = attach(builder, state->element, "CompiledState");
    add_term(builder, compiled, state->has_deadline ? "deadline" : "computedLifeTime",
             state->timer);
    for (size_t i = 0; i < state->transition_count; i++) {
        prepare_transition(builder, &state->transitions[i]);
        builder_link(builder, compiled,
                     i < state->internal_count ? "internalTransitions" : "externalTransitions",
                     state->transitions[i].element);
    }
    for (size_t i = 0; i < state->emission_count; i++) {
        prepare_emission(builder, &state->emissions[i]);
        builder_link(builder, compiled, "outputFunctions", state->emissions[i].element);
    }
}

static void prepare_events(Builder *builder, const EventKind *events, size_t count) {
    for (size_t i = 0; i < count; i++) {
        Object *compiled = attach(builder, events[i].element, "CompiledEvent");
        add_number(builder, compiled, "code", (int64_t)events[i].code);
        builder_link(builder, compiled, "type", builder_type(builder, events[i].type));
    }
}

static void prepare_variable(Builder *builder, const StateVariable *variable) {
    Object *compiled = attach(builder, variable->element, "CompiledVariable");
    builder_link(builder, compiled, "type", builder_type(builder, variable->type));
    builder_link(builder, compiled, "initialValue",
                 variable->initial_value
                     ? builder_term(builder, variable->initial_value)
                     : builder_literal(builder, variable->type, variable->type->default_value));
}

static void prepare_atomic(Builder *builder, const Atomic *atomic, const Object *compiled) {
    builder->atomic = atomic;
    add_number(builder, compiled, "stream", (int64_t)atomic->stream);
    builder_link(builder, builder->program, "atomicModels", atomic->element);
    for (size_t i = 0; i < atomic->variable_count; i++)
        prepare_variable(builder, &atomic->variables[i]);
    prepare_events(builder, atomic->inputs, atomic->input_count);
    prepare_events(builder, atomic->outputs, atomic->output_count);
    for (size_t i = 0; i < atomic->state_count; i++)
        prepare_state(builder, &atomic->states[i]);
    for (size_t i = 0; i < atomic->invariant_count; i++)
        add_term(builder, attach(builder, atomic->invariants[i].element, "CompiledInvariant"),
                 "condition", atomic->invariants[i].condition);
}

static void prepare_coupling(Builder *builder, const Object *coupling) {
    Object *compiled = attach(builder, coupling, "CompiledCoupling");
    const Object *source = element_link(coupling, "source");
    const Object *target = element_link(coupling, "target");
    builder_link(builder, compiled, "source", endpoint_model(source));
    add_number(builder, compiled, "sourcePort", endpoint_port(builder->network, source));
    builder_link(builder, compiled, "target", endpoint_model(target));
    add_number(builder, compiled, "targetPort", endpoint_port(builder->network, target));
}

static void prepare_model(Builder *builder, const Object *model, const Table *atomics) {
    Object *compiled = attach(builder, model, "CompiledModel");
    builder_link(builder, compiled, "program", builder->program);
    const Atomic *atomic = table_get(atomics, model);
    if (atomic) {
        prepare_atomic(builder, atomic, compiled);
        return;
    }
    ObjectList ordered = components_in_select_order(model, &builder->arena);
    FOR_EACH (component, ordered)
        builder_link(builder, compiled, "components", *component);
    const Collection *components = element_list(model, "components");
    FOR_EACH (component, *components)
        prepare_model(builder, component->object, atomics);
    const Collection *couplings = element_list(model, "couplings");
    FOR_EACH (coupling, *couplings)
        prepare_coupling(builder, coupling->object);
}

static void prepare_stimulus(Builder *builder, const Stimulus *stimulus) {
    Object *input = builder_new(builder, stimulus->entrance ? "EventInput" : "VariableInput");
    const DataType *type = NULL;
    if (stimulus->entrance) {
        const EventKind *event = stimulus->entrance->event;
        builder_add(builder, input, "name", value_string(event->name));
        add_number(builder, input, "code", (int64_t)event->code);
        add_number(builder, input, "port", stimulus->entrance->port);
        type = event->type;
    } else {
        const StateVariable *variable =
            &builder->network->atomics.items[stimulus->component]->variables[stimulus->variable];
        builder_link(builder, input, "variable", variable->element);
        type = variable->type;
    }
    builder_add(builder, input, "time", value_real(stimulus->time));
    if (type)
        builder_link(builder, input, "value", builder_literal(builder, type, stimulus->value));
    builder_link(builder, builder->program, "inputs", input);
}

static void prepare_names(Builder *builder) {
    const Network *network = builder->network;
    FOR_EACH (name, network->event_names) {
        builder_add(builder, builder->program, "eventNames", value_string(*name));
        builder_add_spelling(builder, builder->program, "traceNames", *name, "");
    }
    size_t count = element_list(network->model, "outputPorts")->count;
    for (size_t i = 0; i < count || i == 0; i++)
        builder_add_spelling(builder, builder->program, "tracePorts",
                             port_shown(network->model, "outputPorts", (int32_t)i), ".");
}

Object *prepare_export(const Network *network, const Events *events, uint64_t seed) {
    if (!loop_check_network(network))
        return NULL;
    Builder builder = {network, .model = network->model->model};
    builder.package = package_find(builder.model->workspace, "urn:relata:expression:1");
    if (!builder.package) {
        report_error(network->context, (Span){0}, "cannot find metamodels/expression.ecore");
        return NULL;
    }
    builder.types.arena = &builder.arena;
    builder.locals = ARENA_ARRAY(&builder.arena, Object *, network->local_count);
    builder.program = builder_new(&builder, "Program");
    builder_link(&builder, builder.program, "model", network->model);
    add_number(&builder, builder.program, "seed", (int64_t)seed);
    builder_add(&builder, builder.program, "playsEvents", value_boolean(events != NULL));
    prepare_names(&builder);

    Table atomics = {.arena = &builder.arena};
    FOR_EACH (atomic, network->atomics)
        table_put(&atomics, (*atomic)->element, *atomic);
    prepare_model(&builder, network->model, &atomics);
    for (size_t i = 0; events && i < events->stimuli.count; i++)
        prepare_stimulus(&builder, &events->stimuli.items[i]);
    arena_free(&builder.arena);
    return builder.failed ? NULL : builder.program;
}
