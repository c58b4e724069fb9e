// Compiles one atomic model into tables.
#include "sim/network.h"

#include <stdlib.h>

#include "sim/dispatch.h"

typedef struct {
    Network *network;
    const Object *model;
    Atomic *atomic;
    Vocabulary vocabulary;
    Arena *scratch;
    Table compiled; // from a state or an event to its entry in the tables
} Compiler;

// A transition or an output function, with what decides its place in the tables.
typedef struct {
    AtomicState *state;
    int32_t event;
    int64_t priority;
    size_t position;
    const Object *element;
} Alternative;

typedef ARRAY(Alternative) AlternativeList;

static const DataType *basic_type(const Compiler *compiler, DataKind kind) {
    return compiler->network->types.basic[kind];
}

static void *compiled_link(const Compiler *compiler, const Object *element, const char *feature) {
    return table_get(&compiler->compiled, element_link(element, feature));
}

// NO_EVENT if the feature is absent or unset.
static int32_t input_number(const Compiler *compiler, const Object *element, const char *feature) {
    const EventKind *event = compiled_link(compiler, element, feature);
    return event ? (int32_t)(event - compiler->atomic->inputs) : NO_EVENT;
}

static void compile_enumerations(Compiler *compiler) {
    Vocabulary *vocabulary = &compiler->vocabulary;
    const Collection *elements = element_list(compiler->model, "enumerations");
    FOR_EACH (element, *elements) {
        const DataType *type = data_type_enumeration(vocabulary->types, element->object);
        ARRAY_PUSH(compiler->scratch, vocabulary->enumerations, type);
        table_put(&vocabulary->enumeration_by_name,
                  symbol_as_first_spelled(compiler->network->context, type->name), type);
    }
}

static void compile_variable(Compiler *compiler, StateVariable *variable) {
    const Object *element = variable->element;
    variable->is_observed = element_flag(element, "observed");
    variable->type = term_compile_type(&compiler->vocabulary, element);
    if (!variable->type && object_get_named(element, "type").string)
        return;
    TextPlace place = {element, "initialValue", variable->type, .may_draw = true};
    variable->initial_value = term_compile(&compiler->vocabulary, &place);
    if (variable->initial_value)
        variable->type = variable->initial_value->type;
}

static void compile_variables(Compiler *compiler) {
    Vocabulary *vocabulary = &compiler->vocabulary;
    const Collection *elements = element_list(compiler->model, "variables");
    StateVariable *variables =
        ARENA_ARRAY(&compiler->network->arena, StateVariable, elements->count);
    for (size_t i = 0; i < elements->count; i++) {
        variables[i].element = elements->items[i].object;
        variables[i].name = object_name(variables[i].element);
        table_put(&vocabulary->variable_by_name,
                  symbol_composed(compiler->network->context, variables[i].name), &variables[i]);
    }
    vocabulary->variables = compiler->atomic->variables = variables;
    compiler->atomic->variable_count = elements->count;
    for (; vocabulary->variable_count < elements->count; vocabulary->variable_count++)
        compile_variable(compiler, &variables[vocabulary->variable_count]);
}

static size_t event_code(Network *network, const Symbol *name) {
    ValueEntry *entry = value_map_place(&network->event_codes,
                                        value_string(symbol_composed(network->context, name)));
    if (!entry->number) {
        ARRAY_PUSH(&network->arena, network->event_names, name);
        entry->number = (int64_t)network->event_names.count;
    }
    return (size_t)entry->number - 1;
}

static EventKind *compile_events(Compiler *compiler, const char *feature, size_t *count) {
    Network *network = compiler->network;
    const Collection *elements = element_list(compiler->model, feature);
    EventKind *events = ARENA_ARRAY(&network->arena, EventKind, elements->count);
    *count = elements->count;
    for (size_t i = 0; i < elements->count; i++) {
        const Object *element = elements->items[i].object;
        const Symbol *name = object_name(element);
        const DataType *type = term_compile_type(&compiler->vocabulary, element);
        events[i] = (EventKind){element, name, type, event_code(network, name)};
        table_put(&compiler->compiled, element, &events[i]);
        if (type && type->is_private)
            report_error(network->context, object_span(element),
                         "event '%s' cannot carry an enumeration, which is private to its model",
                         name->text);
    }
    return events;
}

static void compile_states(Compiler *compiler) {
    Atomic *atomic = compiler->atomic;
    const Collection *elements = element_list(compiler->model, "states");
    atomic->states = ARENA_ARRAY(&compiler->network->tables, AtomicState, elements->count);
    atomic->state_count = elements->count;
    for (size_t i = 0; i < elements->count; i++) {
        AtomicState *state = &atomic->states[i];
        state->element = elements->items[i].object;
        state->life_time = object_get_named(state->element, "lifeTime").real;
        state->is_auxiliary = element_flag(state->element, "auxiliary");
        state->has_invariants = atomic->invariant_count > 0;
        state->has_deadline = object_get_named(state->element, "deadline").string != NULL;
        TextPlace place = {state->element, state->has_deadline ? "deadline" : "computedLifeTime",
                           basic_type(compiler, DATA_REAL), .may_draw = true};
        state->timer = term_compile(&compiler->vocabulary, &place);
        table_put(&compiler->compiled, state->element, state);
    }
    atomic->initial_state = compiled_link(compiler, compiler->model, "initialState");
}

static int compare_alternatives(const void *first, const void *second) {
    const Alternative *a = first;
    const Alternative *b = second;
    if (a->state != b->state)
        return a->state < b->state ? -1 : 1;
    if (a->event != b->event)
        return a->event < b->event ? -1 : 1;
    if (a->priority != b->priority)
        return a->priority < b->priority ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

static void add_alternatives(Compiler *compiler, AlternativeList *list, const char *feature,
                             const char *state_feature) {
    const Collection *elements = element_list(compiler->model, feature);
    FOR_EACH (item, *elements) {
        Alternative alternative = {
            .state = compiled_link(compiler, item->object, state_feature),
            .event = input_number(compiler, item->object, "inputEvent"),
            .priority = object_get_named(item->object, "priority").integer,
            .position = list->count,
            .element = item->object,
        };
        ARRAY_PUSH(compiler->scratch, *list, alternative);
    }
    if (list->count > 1)
        qsort(list->items, list->count, sizeof *list->items, compare_alternatives);
}

static Transition compile_transition(Compiler *compiler, const Alternative *alternative) {
    const Object *element = alternative->element;
    const Object *port = element_link(element, "port");
    Transition transition = {
        .target = compiled_link(compiler, element, "target"),
        .event = alternative->event,
        .port = port ? endpoint_port(compiler->network, port) : ANY_PORT,
        .keeps_timer = element_flag(element, "keepsTimer"),
        .element = element,
    };
    TextPlace place = {element, "guard", basic_type(compiler, DATA_BOOLEAN), .in_transition = true,
                       .may_draw = true};
    if (transition.event != NO_EVENT) {
        place.event = compiler->atomic->inputs[transition.event].element;
        place.event_type = compiler->atomic->inputs[transition.event].type;
    }
    transition.guard = term_compile(&compiler->vocabulary, &place);
    place.feature = "effect";
    transition.effect = term_compile_effect(&compiler->vocabulary, &place);
    return transition;
}

static void compile_transitions(Compiler *compiler) {
    Atomic *atomic = compiler->atomic;
    AlternativeList list = {0};
    add_alternatives(compiler, &list, "internalTransitions", "source");
    add_alternatives(compiler, &list, "externalTransitions", "source");
    atomic->transitions = ARENA_ARRAY(&compiler->network->tables, Transition, list.count);
    atomic->transition_count = list.count;
    for (size_t i = 0; i < list.count; i++) {
        AtomicState *state = list.items[i].state;
        atomic->transitions[i] = compile_transition(compiler, &list.items[i]);
        if (state->transition_count++ == 0)
            state->transitions = &atomic->transitions[i];
        state->internal_count += list.items[i].event == NO_EVENT;
    }
    Transition *next = atomic->transitions;
    for (size_t i = 0; i < atomic->state_count; i++) {
        dispatch_index(&compiler->network->tables, next, atomic->states[i].internal_count);
        next += atomic->states[i].transition_count;
    }
}

static void compile_emissions(Compiler *compiler) {
    AlternativeList list = {0};
    add_alternatives(compiler, &list, "outputFunctions", "state");
    Emission *emissions = ARENA_ARRAY(&compiler->network->tables, Emission, list.count);
    for (size_t i = 0; i < list.count; i++) {
        Emission *emission = &emissions[i];
        const Object *element = emission->element = list.items[i].element;
        emission->event = compiled_link(compiler, element, "outputEvent");
        emission->port = endpoint_port(compiler->network, element_link(element, "port"));
        TextPlace guard = {element, "guard", .expected = basic_type(compiler, DATA_BOOLEAN)};
        TextPlace value = {element, "value", .expected = emission->event->type};
        emission->guard = term_compile(&compiler->vocabulary, &guard);
        emission->value = term_compile(&compiler->vocabulary, &value);
        if (list.items[i].state->emission_count++ == 0)
            list.items[i].state->emissions = emission;
    }
}

static void compile_invariants(Compiler *compiler) {
    Atomic *atomic = compiler->atomic;
    const Collection *elements = element_list(compiler->model, "invariants");
    atomic->invariants = ARENA_ARRAY(&compiler->network->arena, StateInvariant, elements->count);
    atomic->invariant_count = elements->count;
    for (size_t i = 0; i < elements->count; i++) {
        TextPlace place = {elements->items[i].object, "condition",
                           .expected = basic_type(compiler, DATA_BOOLEAN)};
        atomic->invariants[i] =
            (StateInvariant){place.element, term_compile(&compiler->vocabulary, &place)};
    }
}

Atomic *atomic_compile(Network *network, const Object *model, Arena *scratch) {
    ArenaMark mark = arena_mark(scratch);
    Atomic *atomic = ARENA_NEW(&network->arena, Atomic);
    atomic->element = model;
    Compiler compiler = {network, model, atomic, .scratch = scratch, .compiled.arena = scratch};
    compiler.vocabulary = (Vocabulary){
        .types = &network->types,
        .arena = &network->tables,
        .spans = &network->arena,
        .scratch = scratch,
        .terms = &atomic->terms,
        .variable_by_name.arena = scratch,
        .enumeration_by_name.arena = scratch,
        .local_count = network->local_count,
    };
    compile_enumerations(&compiler);
    compile_variables(&compiler);
    atomic->inputs = compile_events(&compiler, "inputEvents", &atomic->input_count);
    atomic->outputs = compile_events(&compiler, "outputEvents", &atomic->output_count);
    atomic->change_event = input_number(&compiler, model, "changeEvent");
    compile_invariants(&compiler);
    compile_states(&compiler);
    compile_transitions(&compiler);
    compile_emissions(&compiler);
    network->local_count = compiler.vocabulary.local_count;
    arena_release(scratch, mark);
    return atomic;
}
