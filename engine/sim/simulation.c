// Runs a compiled DEVS model. Between two steps the schedule holds every component's due time, and
// only variables and waiting inputs refer to the heap.
#include "sim/simulation.h"

#include <stdlib.h>

#include "base/number.h"
#include "sim/dispatch.h"
#include "sim/evaluate.h"
#include "sim/loop.h"
#include "sim/notation.h"
#include "sim/schedule.h"

enum {
    // Steps at one instant, beyond which time is taken to stand still.
    MOST_STEPS = 1000 * 1000,
    MOST_STEPS_PER_COMPONENT = 100,
    LOOP_SAMPLE_STEPS = 10 * 1000,
    MOST_WAITING = 10 * 1000 * 1000,
    LEAST_GARBAGE = 1 << 20,
    COMPONENTS_IN_CACHE = 1024,
    MOST_VARIABLES_SHOWN = 12,
};

typedef struct WaitingInput {
    struct WaitingInput *next;
    Delivery delivery;
    Datum value;
} WaitingInput;

typedef struct {
    Memory memory;
    const AtomicState *state; // among the states of the twin, unless details are wanted
    const Atomic *atomic;
    const Delivery *deliveries;
    WaitingInput *newest; // of a ring, so that the oldest follows it
} Component;

struct Simulation {
    Interpreter interpreter;
    Component *components; // in select order
    Schedule schedule;
    Observer observer;
    const Network *network;
    Arena arena;
    WaitingInput *spare;
    size_t waiting_count; // those in use and those spare
    size_t steps;         // since time last moved or an input came
    size_t most_steps;
    size_t next_collection; // a size of the heap
    bool is_explained;      // the failure needs no further note
    bool met_loop;
};

const Symbol *happening_state_name(const Happening *happening) {
    if (happening->kind == HAPPENING_ENTERED)
        return happening->state->is_auxiliary ? NULL : object_name(happening->state->element);
    if (happening->kind != HAPPENING_ASSIGNED)
        return NULL;
    const DataType *type = happening->variable->type;
    if (type->kind != DATA_ENUMERATION ||
        element_flag(type->literals->items[happening->value.integer].object, "auxiliary"))
        return NULL;
    return data_literal_label(type, happening->value.integer);
}

static void tell(Simulation *simulation, const Component *component, Happening happening) {
    if (simulation->interpreter.failed)
        return;
    happening.time = simulation->interpreter.now;
    happening.atomic = component->atomic;
    if (!simulation->observer.notify(simulation->observer.listener, &happening))
        simulation->interpreter.failed = simulation->is_explained = true;
}

// Twins are equal to a step, but details must name a model's own elements.
static const Atomic *tables_in_use(const Simulation *simulation, const Atomic *atomic) {
    return simulation->observer.wants_details ? atomic : atomic->twin;
}

static const AtomicState *own_state(const Simulation *simulation, const Component *component) {
    const Atomic *atomic = component->atomic;
    return &atomic->states[component->state - tables_in_use(simulation, atomic)->states];
}

static void append_variables(Buffer *text, const Component *component) {
    const Atomic *atomic = component->atomic;
    for (size_t i = 0; i < atomic->variable_count && i < MOST_VARIABLES_SHOWN; i++) {
        buffer_format(text, "%s%s = ", i ? ", " : ", with ", atomic->variables[i].name->text);
        notation_append_brief(text, atomic->variables[i].type, component->memory.variables[i]);
    }
    if (atomic->variable_count > MOST_VARIABLES_SHOWN)
        buffer_append_text(text, ", ...");
}

// Says why the run stopped, with the time and the state.
static void explain_failure(Simulation *simulation, const Component *component) {
    if (simulation->is_explained)
        return;
    simulation->is_explained = true;
    const Interpreter *interpreter = &simulation->interpreter;
    const Atomic *atomic = component->atomic;
    const Object *state = own_state(simulation, component)->element;
    if (interpreter->culprit)
        report_error(interpreter->context, *atomic->terms.items[interpreter->culprit->number]->span,
                     "%s", interpreter->reason);
    Buffer text = {0};
    number_append_shortest(&text, simulation->interpreter.now);
    buffer_format(&text, ", '%s' is in state '%s'",
                  *atomic->path ? atomic->path : object_name(atomic->element)->text,
                  object_name(state)->text);
    append_variables(&text, component);
    report_note(simulation->network->context, object_span(state), "at time %s", buffer_text(&text));
    buffer_free(&text);
}

static void check_invariants(Simulation *simulation, const Atomic *atomic) {
    for (size_t i = 0; i < atomic->invariant_count; i++) {
        const StateInvariant *invariant = &atomic->invariants[i];
        if (term_evaluate(&simulation->interpreter, invariant->condition).integer)
            continue;
        const Symbol *name = object_name(invariant->element);
        if (name)
            term_fail(&simulation->interpreter, invariant->condition, "invariant '%s' is broken",
                      name->text);
        else
            term_fail(&simulation->interpreter, invariant->condition, "the invariant is broken");
    }
}

static void assign(Simulation *simulation, Component *component, size_t slot, Datum value) {
    if (simulation->interpreter.failed)
        return;
    component->memory.variables[slot] = value;
    if (simulation->observer.wants_details && component->atomic->variables[slot].is_observed)
        tell(simulation, component,
             (Happening){HAPPENING_ASSIGNED, .variable = &component->atomic->variables[slot],
                         .value = value});
}

static void run_effect(Simulation *simulation, Component *component, const Term *effect) {
    for (size_t i = 0; i < effect->count; i++) {
        const Term *statement = effect->arguments[i];
        Datum value = term_evaluate(&simulation->interpreter, statement->arguments[0]);
        if (statement->kind == TERM_DEFINE)
            simulation->interpreter.locals[statement->slot] = value;
        else
            assign(simulation, component, statement->slot, value);
    }
}

static double computed_due(Interpreter *interpreter, const AtomicState *state) {
    Datum time = term_evaluate(interpreter, state->timer);
    if (state->has_deadline)
        return time.real > interpreter->now ? time.real : interpreter->now;
    if (time.real >= 0)
        return interpreter->now + time.real;
    Buffer text = {0};
    number_append_shortest(&text, time.real);
    term_fail(interpreter, state->timer, "the lifetime is negative: %s", buffer_text(&text));
    buffer_free(&text);
    return INFINITY;
}

static inline void enter(Simulation *simulation, Component *component, const AtomicState *state,
                         bool keeps_timer) {
    Interpreter *interpreter = &simulation->interpreter;
    bool stays = keeps_timer && state == component->state;
    component->state = state;
    component->memory.last_transition = interpreter->now;
    if (simulation->observer.wants_details && !stays)
        tell(simulation, component, (Happening){HAPPENING_ENTERED, .state = state});
    if (!keeps_timer)
        component->memory.due =
            state->timer ? computed_due(interpreter, state) : interpreter->now + state->life_time;
    if (state->has_invariants)
        check_invariants(simulation, component->atomic);
}

static inline bool guard_holds(Simulation *simulation, const Term *guard) {
    return !guard || term_evaluate(&simulation->interpreter, guard).integer;
}

static inline void take(Simulation *simulation, Component *component,
                        const Transition *transition) {
    if (simulation->observer.wants_details)
        tell(simulation, component, (Happening){HAPPENING_TAKEN, .transition = transition});
    if (transition->effect)
        run_effect(simulation, component, transition->effect);
    if (!simulation->interpreter.failed)
        enter(simulation, component, transition->target, transition->keeps_timer);
}

static inline const Transition *find_external(Simulation *simulation, const AtomicState *state,
                                              Delivery delivery) {
    size_t first = state->internal_count;
    for (size_t end = state->transition_count; end - first > 1;) {
        size_t middle = first + (end - first) / 2;
        if (state->transitions[middle - 1].event < delivery.event)
            first = middle;
        else
            end = middle;
    }
    for (size_t i = first; i < state->transition_count; i++) {
        const Transition *transition = &state->transitions[i];
        if (transition->event != delivery.event)
            break;
        if ((transition->port == ANY_PORT || transition->port == delivery.port) &&
            guard_holds(simulation, transition->guard))
            return transition;
    }
    return NULL;
}

static inline void take_input(Simulation *simulation, Component *component, Delivery delivery,
                              Datum value) {
    simulation->interpreter.memory = &component->memory;
    simulation->interpreter.value = value;
    const Transition *transition = find_external(simulation, component->state, delivery);
    if (simulation->observer.wants_details)
        tell(simulation, component,
             (Happening){transition ? HAPPENING_ACCEPTED : HAPPENING_IGNORED,
                         .event = &component->atomic->inputs[delivery.event], .value = value});
    if (transition)
        take(simulation, component, transition);
}

static void add_waiting(Simulation *simulation, Component *component, Delivery delivery,
                        Datum value) {
    WaitingInput *input = simulation->spare;
    if (input) {
        simulation->spare = input->next;
    } else if (++simulation->waiting_count <= MOST_WAITING) {
        input = ARENA_NEW(&simulation->arena, WaitingInput);
    } else {
        report_error(simulation->network->context, object_span(component->atomic->element),
                     "more than %d inputs wait at one instant", MOST_WAITING);
        simulation->interpreter.failed = true;
        return;
    }
    WaitingInput *newest = component->newest;
    *input = (WaitingInput){newest ? newest->next : input, delivery, value};
    if (newest)
        newest->next = input;
    component->newest = input;
}

static void take_oldest_waiting(Simulation *simulation, Component *component) {
    WaitingInput *oldest = component->newest->next;
    if (oldest == component->newest)
        component->newest = NULL;
    else
        component->newest->next = oldest->next;
    oldest->next = simulation->spare;
    simulation->spare = oldest;
    take_input(simulation, component, oldest->delivery, oldest->value);
}

static inline void receive(Simulation *simulation, Delivery delivery, Datum value) {
    Component *component = &simulation->components[delivery.receiver];
    if (component->memory.due <= simulation->interpreter.now) {
        add_waiting(simulation, component, delivery, value);
    } else {
        take_input(simulation, component, delivery, value);
        schedule_set(&simulation->schedule, (uint32_t)delivery.receiver, component->memory.due);
    }
    if (simulation->interpreter.failed)
        explain_failure(simulation, component);
}

static inline void emit(Simulation *simulation, Component *component, const Emission *emission) {
    Datum value = {0};
    if (emission->value)
        value = term_evaluate(&simulation->interpreter, emission->value);
    if (simulation->observer.wants_details)
        tell(simulation, component,
             (Happening){HAPPENING_SENT, .event = emission->event, .value = value});
    for (size_t i = 0; i < emission->route.count && !simulation->interpreter.failed; i++) {
        Delivery delivery = component->deliveries[emission->route.first + i];
        if (delivery.receiver != OUTSIDE)
            receive(simulation, delivery, value);
        else
            tell(simulation, component,
                 (Happening){HAPPENING_OUTPUT, .event = emission->event, .port = delivery.port,
                             .value = value});
    }
    simulation->interpreter.memory = &component->memory;
}

static const Transition *find_by_key(Simulation *simulation, const Dispatch *dispatch) {
    int64_t key = term_evaluate(&simulation->interpreter, dispatch->key).integer;
    for (size_t i = dispatch_find(dispatch, key);
         i < dispatch->count && dispatch->cases[i].value == key; i++)
        if (guard_holds(simulation, dispatch->cases[i].transition->guard))
            return dispatch->cases[i].transition;
    return NULL;
}

static inline void take_internal(Simulation *simulation, Component *component) {
    const AtomicState *state = component->state;
    for (size_t i = 0; i < state->internal_count;) {
        const Transition *transition = &state->transitions[i];
        i += transition->dispatch ? transition->dispatch->count : 1;
        if (transition->dispatch)
            transition = find_by_key(simulation, transition->dispatch);
        else if (!guard_holds(simulation, transition->guard))
            continue;
        if (transition) {
            take(simulation, component, transition);
            return;
        }
    }
    component->memory.due = INFINITY;
}

static void copy_live_values(Heap *heap, Component *component) {
    const Atomic *atomic = component->atomic;
    Datum *variables = component->memory.variables;
    for (size_t i = 0; i < atomic->variable_count; i++)
        variables[i] = datum_copy(heap, atomic->variables[i].type, variables[i]);
    for (WaitingInput *input = component->newest; input;) {
        const DataType *type = atomic->inputs[input->delivery.event].type;
        if (type)
            input->value = datum_copy(heap, type, input->value);
        input = input->next == component->newest ? NULL : input->next;
    }
}

static void collect_garbage(Simulation *simulation) {
    Heap live = {0};
    size_t visited = simulation->waiting_count;
    for (size_t i = 0; i < simulation->network->atomics.count; i++) {
        copy_live_values(&live, &simulation->components[i]);
        visited += 1 + simulation->components[i].atomic->variable_count;
    }
    arena_free(&simulation->interpreter.heap.arena);
    simulation->interpreter.heap = live;
    // Waiting for as much garbage as this took work keeps the cost of a step constant.
    simulation->next_collection = 2 * live.size + visited * sizeof(Datum) + LEAST_GARBAGE;
    if (live.size > HEAP_LIMIT && !simulation->interpreter.failed) {
        report_error(simulation->network->context, object_span(simulation->network->model),
                     "the model's values have grown past the limit of %d MiB", HEAP_LIMIT_MIB);
        simulation->interpreter.failed = simulation->is_explained = true;
    }
}

static void time_out(Simulation *simulation, uint32_t number) {
    Interpreter *interpreter = &simulation->interpreter;
    Component *component = &simulation->components[number];
    const AtomicState *state = component->state;
    interpreter->memory = &component->memory;
    for (size_t i = 0; i < state->emission_count; i++)
        if (guard_holds(simulation, state->emissions[i].guard)) {
            emit(simulation, component, &state->emissions[i]);
            break;
        }
    take_internal(simulation, component);
    while (component->newest && component->memory.due > interpreter->now && !interpreter->failed)
        take_oldest_waiting(simulation, component);
    schedule_set(&simulation->schedule, number, component->memory.due);
    if (simulation->schedule.first_leaf > COMPONENTS_IN_CACHE)
        __builtin_prefetch(
            &simulation->components[schedule_look_ahead(&simulation->schedule, number)]);
    if (interpreter->failed)
        explain_failure(simulation, component);
    else if (interpreter->heap.size > simulation->next_collection)
        collect_garbage(simulation);
}

// Whatever still steps after so long is in the loop, so a few more steps show its states.
static void report_loop(Simulation *simulation) {
    Interpreter *interpreter = &simulation->interpreter;
    LoopSample sample = {0};
    for (size_t i = 0; i < simulation->network->atomics.count; i++)
        simulation->components[i].state = own_state(simulation, &simulation->components[i]);
    simulation->observer = loop_observer(&sample);
    for (size_t i = 0; i < LOOP_SAMPLE_STEPS && !interpreter->failed &&
                       schedule_time(&simulation->schedule) == interpreter->now;
         i++)
        time_out(simulation, schedule_winner(&simulation->schedule));
    loop_report(&sample, simulation->network, interpreter->now, simulation->most_steps);
    interpreter->failed = simulation->is_explained = simulation->met_loop = true;
}

bool simulation_advance(Simulation *simulation, double time) {
    Interpreter *interpreter = &simulation->interpreter;
    while (!interpreter->failed) {
        double next = schedule_time(&simulation->schedule);
        if (next > time || next == INFINITY)
            return true;
        simulation->steps = next == interpreter->now ? simulation->steps + 1 : 0;
        interpreter->now = next;
        if (simulation->steps > simulation->most_steps)
            report_loop(simulation);
        else
            time_out(simulation, schedule_winner(&simulation->schedule));
    }
    return false;
}

static void set_variable(Simulation *simulation, const Stimulus *stimulus) {
    Component *component = &simulation->components[stimulus->component];
    const Atomic *atomic = component->atomic;
    simulation->interpreter.memory = &component->memory;
    assign(simulation, component, stimulus->variable, stimulus->value);
    check_invariants(simulation, atomic);
    if (simulation->interpreter.failed)
        explain_failure(simulation, component);
    else if (atomic->change_event != NO_EVENT) {
        const DataType *type = atomic->inputs[atomic->change_event].type;
        receive(simulation, (Delivery){(int32_t)stimulus->component, 0, atomic->change_event},
                type ? type->default_value : (Datum){0});
    }
}

bool simulation_apply(Simulation *simulation, const Stimulus *stimulus) {
    if (!simulation_advance(simulation, stimulus->time))
        return false;
    simulation->interpreter.now = stimulus->time;
    simulation->steps = 0;
    const Entrance *entrance = stimulus->entrance;
    if (!entrance)
        set_variable(simulation, stimulus);
    for (size_t i = 0;
         entrance && i < entrance->deliveries.count && !simulation->interpreter.failed; i++)
        receive(simulation, entrance->deliveries.items[i], stimulus->value);
    if (simulation->interpreter.heap.size > simulation->next_collection)
        collect_garbage(simulation);
    return simulation_advance(simulation, stimulus->time);
}

static void start_component(Simulation *simulation, uint32_t number) {
    Component *component = &simulation->components[number];
    const Atomic *atomic = component->atomic;
    simulation->interpreter.memory = &component->memory;
    for (size_t i = 0; i < atomic->variable_count; i++) {
        const StateVariable *variable = &atomic->variables[i];
        assign(simulation, component, i,
               variable->initial_value
                   ? term_evaluate(&simulation->interpreter, variable->initial_value)
                   : variable->type->default_value);
    }
    enter(simulation, component, component->state, false);
    schedule_set(&simulation->schedule, number, component->memory.due);
    if (simulation->interpreter.failed)
        explain_failure(simulation, component);
}

bool simulation_start(Simulation *simulation) {
    for (uint32_t i = 0; i < simulation->network->atomics.count && !simulation->interpreter.failed;
         i++)
        start_component(simulation, i);
    return !simulation->interpreter.failed;
}

static Component new_component(Simulation *simulation, const Atomic *atomic, uint64_t seed) {
    Datum *variables = ARENA_ARRAY(&simulation->arena, Datum, atomic->variable_count);
    for (size_t i = 0; i < atomic->variable_count; i++)
        variables[i] = atomic->variables[i].type->default_value;
    return (Component){
        .memory = {variables, .due = INFINITY, .random = random_stream(seed, atomic->stream)},
        .state = &tables_in_use(simulation, atomic)->states[atomic->initial_state - atomic->states],
        .atomic = atomic,
        .deliveries = atomic->deliveries,
    };
}

Simulation *simulation_new(const Network *network, uint64_t seed, Observer observer) {
    size_t count = network->atomics.count;
    Simulation *simulation = memory_allocate(1, sizeof *simulation);
    Arena *arena = &simulation->arena;
    simulation->network = network;
    simulation->observer = observer;
    simulation->interpreter.context = network->context;
    simulation->interpreter.locals = ARENA_ARRAY(arena, Datum, network->local_count);
    simulation->schedule = schedule_new(arena, count);
    simulation->most_steps = MOST_STEPS + MOST_STEPS_PER_COMPONENT * (count - 1);
    simulation->next_collection = LEAST_GARBAGE;
    char *block = arena_reserve(arena, count * sizeof(Component) + CACHE_LINE);
    simulation->components = (Component *)(block + (0 - (uintptr_t)block) % CACHE_LINE);
    for (size_t i = 0; i < count; i++)
        simulation->components[i] = new_component(simulation, network->atomics.items[i], seed);
    return simulation;
}

void simulation_free(Simulation *simulation) {
    arena_free(&simulation->interpreter.heap.arena);
    arena_free(&simulation->arena);
    free(simulation);
}

double simulation_time(const Simulation *simulation) {
    return simulation->interpreter.now;
}

double simulation_next_time(const Simulation *simulation) {
    return schedule_time(&simulation->schedule);
}

bool simulation_met_loop(const Simulation *simulation) {
    return simulation->met_loop;
}
