// Flattens couplings: finds, for each event that can be sent, the atomic models that know it.
#include "sim/network.h"

#include <stdlib.h>

// Nested fan-outs multiply the paths through a small model.
enum { MOST_PATHS = 20 * 1000 * 1000 };

// One port of one model.
typedef struct Junction {
    ARRAY(struct Junction *) next;
    bool is_end; // an atomic model's input, or an output of the whole
    Delivery delivery;
    Table routes; // for an atomic model's output: from an event to its Route
} Junction;

typedef struct {
    Junction *inputs;
    Junction *outputs;
} ModelJunctions;

typedef struct {
    Network *network;
    Arena *scratch;
    Table junctions;       // by model
    Table *input_by_name;  // for each atomic model
    ValueMap couplings;    // by their two junctions
    ARRAY(Delivery) found; // on the heap
    size_t path_count;
} Wiring;

static size_t port_count(const Object *model, const char *feature) {
    size_t count = element_list(model, feature)->count;
    return count ? count : 1;
}

static ModelJunctions *junctions_of(Wiring *wiring, const Object *model) {
    void **place = table_place(&wiring->junctions, model);
    if (!*place) {
        ModelJunctions *junctions = ARENA_NEW(wiring->scratch, ModelJunctions);
        junctions->inputs = ARENA_ARRAY(wiring->scratch, Junction, port_count(model, "inputPorts"));
        junctions->outputs =
            ARENA_ARRAY(wiring->scratch, Junction, port_count(model, "outputPorts"));
        *place = junctions;
    }
    return *place;
}

static void mark_ends(Junction *junctions, size_t count, int32_t receiver) {
    for (size_t i = 0; i < count; i++) {
        junctions[i].is_end = true;
        junctions[i].delivery = (Delivery){receiver, (int32_t)i, NO_EVENT};
    }
}

static Junction *coupling_end(Wiring *wiring, const Object *coupling, bool is_source) {
    const Object *endpoint = element_link(coupling, is_source ? "source" : "target");
    const Object *model = endpoint_model(endpoint);
    const ModelJunctions *junctions = junctions_of(wiring, model);
    bool is_input = (model == coupling->container) == is_source;
    return (is_input ? junctions->inputs : junctions->outputs) +
           endpoint_port(wiring->network, endpoint);
}

static void add_coupling(Wiring *wiring, const Object *coupling) {
    Junction *source = coupling_end(wiring, coupling, true);
    Junction *target = coupling_end(wiring, coupling, false);
    Collection *ends = collection_new(wiring->scratch, COLLECTION_SEQUENCE, 2);
    collection_append(wiring->scratch, ends, value_integer((intptr_t)source));
    collection_append(wiring->scratch, ends, value_integer((intptr_t)target));
    ValueEntry *entry = value_map_place(&wiring->couplings, value_collection(ends));
    if (entry->pointer) {
        report_error(wiring->network->context, object_span(coupling),
                     "this coupling repeats another");
        report_note(wiring->network->context, object_span(entry->pointer), "the other is here");
    }
    entry->pointer = (void *)coupling;
    ARRAY_PUSH(wiring->scratch, source->next, target);
}

static void add_couplings(Wiring *wiring, const Object *model) {
    const Collection *couplings = element_list(model, "couplings");
    if (!couplings)
        return;
    FOR_EACH (coupling, *couplings)
        add_coupling(wiring, coupling->object);
    const Collection *components = element_list(model, "components");
    FOR_EACH (component, *components)
        add_couplings(wiring, component->object);
}

// A path climbs, crosses once and descends, so it cannot loop.
static void follow(Wiring *wiring, const Junction *junction) {
    if (++wiring->path_count > MOST_PATHS)
        return;
    if (junction->is_end)
        ARRAY_PUSH(NULL, wiring->found, junction->delivery);
    FOR_EACH (next, junction->next)
        follow(wiring, *next);
}

static void check_types_agree(Context *context, const EventKind *given, const EventKind *taken) {
    if (!taken->type || taken->type == given->type)
        return;
    report_error(context, object_span(taken->element), "event '%s' carries %s here",
                 taken->name->text, taken->type->name->text);
    report_note(context, object_span(given->element), "but %s here, and the two are coupled",
                given->type ? given->type->name->text : "no value");
}

// Appends to the deliveries found so far.
static Route find_route(Wiring *wiring, const Junction *start, const EventKind *event) {
    Network *network = wiring->network;
    size_t first = wiring->found.count;
    size_t kept = first;
    follow(wiring, start);
    for (size_t i = first; i < wiring->found.count; i++) {
        Delivery *delivery = &wiring->found.items[i];
        if (delivery->receiver != OUTSIDE) {
            const EventKind *input = table_get(&wiring->input_by_name[delivery->receiver],
                                               network->event_names.items[event->code]);
            if (!input)
                continue;
            check_types_agree(network->context, event, input);
            delivery->event = (int32_t)(input - network->atomics.items[delivery->receiver]->inputs);
        }
        wiring->found.items[kept++] = *delivery;
    }
    wiring->found.count = kept;
    return (Route){(uint32_t)first, (uint32_t)(kept - first)};
}

static void route_emissions(Wiring *wiring, Atomic *atomic) {
    wiring->found.count = 0;
    Junction *outputs = junctions_of(wiring, atomic->element)->outputs;
    for (size_t i = 0; i < atomic->state_count; i++)
        for (size_t j = 0; j < atomic->states[i].emission_count; j++) {
            Emission *emission = &atomic->states[i].emissions[j];
            Junction *start = &outputs[emission->port];
            start->routes.arena = wiring->scratch;
            const Route *known = table_get(&start->routes, emission->event);
            emission->route = known ? *known : find_route(wiring, start, emission->event);
            table_put(&start->routes, emission->event, &emission->route);
        }
    if (wiring->found.count > 0)
        atomic->deliveries = arena_copy(&wiring->network->tables, wiring->found.items,
                                        wiring->found.count * sizeof(Delivery));
}

static Entrance *entrance_for(Network *network, const EventKind *event, int32_t port) {
    void **place =
        table_place(&network->entrance_by_name, symbol_composed(network->context, event->name));
    Entrance *entrance = *place;
    if (!entrance || entrance->port != port) {
        entrance = ARENA_NEW(&network->arena, Entrance);
        *entrance = (Entrance){.event = event, .port = port, .next = *place};
        *place = entrance;
    }
    return entrance;
}

static void add_entrances(Wiring *wiring, int32_t port, Delivery delivery) {
    Network *network = wiring->network;
    const Atomic *atomic = network->atomics.items[delivery.receiver];
    wiring->path_count += atomic->input_count;
    for (size_t i = 0; i < atomic->input_count && wiring->path_count <= MOST_PATHS; i++) {
        Entrance *entrance = entrance_for(network, &atomic->inputs[i], port);
        if (!entrance->event->type)
            entrance->event = &atomic->inputs[i];
        check_types_agree(network->context, entrance->event, &atomic->inputs[i]);
        delivery.event = (int32_t)i;
        ARRAY_PUSH(&network->arena, entrance->deliveries, delivery);
    }
    for (size_t i = 0; i < atomic->transition_count && wiring->path_count <= MOST_PATHS; i++) {
        const Transition *transition = &atomic->transitions[i];
        if (transition->event != NO_EVENT &&
            (transition->port == ANY_PORT || transition->port == delivery.port))
            entrance_for(network, &atomic->inputs[transition->event], port)->is_heard = true;
    }
}

static void route_inputs(Wiring *wiring) {
    const Object *model = wiring->network->model;
    for (size_t port = 0; port < port_count(model, "inputPorts"); port++) {
        wiring->found.count = 0;
        follow(wiring, &junctions_of(wiring, model)->inputs[port]);
        FOR_EACH (delivery, wiring->found)
            add_entrances(wiring, (int32_t)port, *delivery);
    }
}

static void add_receiver(Wiring *wiring, size_t position) {
    const Atomic *atomic = wiring->network->atomics.items[position];
    mark_ends(junctions_of(wiring, atomic->element)->inputs,
              port_count(atomic->element, "inputPorts"), (int32_t)position);
    Table *inputs = &wiring->input_by_name[position];
    inputs->arena = wiring->scratch;
    for (size_t i = 0; i < atomic->input_count; i++)
        table_put(inputs, wiring->network->event_names.items[atomic->inputs[i].code],
                  &atomic->inputs[i]);
}

bool network_wire(Network *network, Arena *scratch) {
    size_t errors = network->context->error_count;
    Wiring wiring = {network, scratch, .junctions.arena = scratch, .couplings.arena = scratch};
    wiring.input_by_name = ARENA_ARRAY(scratch, Table, network->atomics.count);
    for (size_t i = 0; i < network->atomics.count; i++)
        add_receiver(&wiring, i);
    mark_ends(junctions_of(&wiring, network->model)->outputs,
              port_count(network->model, "outputPorts"), OUTSIDE);
    add_couplings(&wiring, network->model);
    FOR_EACH (atomic, network->atomics)
        route_emissions(&wiring, *atomic);
    route_inputs(&wiring);
    free(wiring.found.items);
    if (wiring.path_count > MOST_PATHS)
        report_error(network->context, object_span(network->model),
                     "the couplings make more than %d paths for events", MOST_PATHS);
    return network->context->error_count == errors;
}
