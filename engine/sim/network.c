// Compiles a tree of models into one list of atomic models.
#include "sim/network.h"

#include <stdlib.h>

#include "model/describe.h"

enum { DEEPEST_NESTING = 1000 };

const Object *endpoint_model(const Object *endpoint) {
    return element_list(endpoint, "inputPorts") ? endpoint : endpoint->container;
}

int32_t endpoint_port(const Network *network, const Object *endpoint) {
    const Value *place = endpoint ? table_get(&network->port_places, endpoint) : NULL;
    if (!place)
        return 0;
    return (int32_t)(place -
                     object_list(endpoint->container, object_containing_feature(endpoint))->items);
}

static void index_ports(Network *network, const Object *model) {
    const Collection *inputs = element_list(model, "inputPorts");
    const Collection *outputs = element_list(model, "outputPorts");
    FOR_EACH (port, *outputs)
        table_put(&network->port_places, port->object, port);
    FOR_EACH (port, *inputs) {
        table_put(&network->port_places, port->object, port);
        if (model == network->model)
            table_put(&network->input_port_by_name,
                      symbol_composed(network->context, object_name(port->object)), port->object);
    }
}

const Symbol *port_shown(const Object *model, const char *feature, int32_t port) {
    const Collection *ports = element_list(model, feature);
    return ports->count > 1 ? object_name(ports->items[port].object) : NULL;
}

ObjectList components_in_select_order(const Object *model, Arena *arena) {
    ObjectList order = {0};
    const Collection *lists[] = {element_list(model, "select"), element_list(model, "components")};
    Table listed = {0};
    for (size_t i = 0; i < COUNT_OF(lists) && lists[i]; i++)
        FOR_EACH (component, *lists[i]) {
            if (table_get(&listed, component->object))
                continue;
            table_put(&listed, component->object, model);
            ARRAY_PUSH(arena, order, component->object);
        }
    table_free(&listed);
    return order;
}

// In the order of the file, which numbers the random streams.
static void compile_atomics(Network *network, const Object *model, const char *path, size_t depth,
                            Table *atomics, Arena *scratch) {
    index_ports(network, model);
    if (element_list(model, "states")) {
        Atomic *atomic = atomic_compile(network, model, scratch);
        atomic->path = path;
        atomic->stream = atomics->count;
        table_put(atomics, model, atomic);
        return;
    }
    const Collection *components = element_list(model, "components");
    if (!components || depth > DEEPEST_NESTING) {
        if (components)
            report_error(network->context, object_span(model),
                         "coupled models may be nested %d deep at most", DEEPEST_NESTING);
        else
            report_error(network->context, object_span(model),
                         "%s is neither an atomic nor a coupled model", object_description(model));
        return;
    }
    FOR_EACH (component, *components) {
        const char *inner = arena_format(&network->arena, "%s%s%s", path, *path ? "." : "",
                                         object_name(component->object)->text);
        compile_atomics(network, component->object, inner, depth + 1, atomics, scratch);
    }
}

// Choosing level by level comes to the same as choosing the first in this depth-first order.
static void list_in_select_order(Network *network, const Object *model, const Table *atomics,
                                 Arena *scratch) {
    Atomic *atomic = table_get(atomics, model);
    if (atomic)
        ARRAY_PUSH(&network->arena, network->atomics, atomic);
    ObjectList components = components_in_select_order(model, scratch);
    FOR_EACH (component, components)
        list_in_select_order(network, *component, atomics, scratch);
}

Network *network_compile(const Object *model) {
    Network *network = memory_allocate(1, sizeof *network);
    Context *context = network->context = model->model->context;
    network->model = model;
    network->event_codes.arena = &network->arena;
    network->entrance_by_name.arena = &network->arena;
    network->input_port_by_name.arena = &network->arena;
    network->port_places.arena = &network->arena;
    data_types_init(&network->types, context, &network->arena);

    size_t errors = context->error_count;
    Arena scratch = {0};
    Table atomics = {0};
    compile_atomics(network, model, "", 0, &atomics, &scratch);
    bool is_sound = context->error_count == errors;
    if (is_sound) {
        list_in_select_order(network, model, &atomics, &scratch);
        is_sound = network_wire(network, &scratch);
    }
    table_free(&atomics);
    arena_free(&scratch);
    if (!is_sound) {
        network_free(network);
        return NULL;
    }
    network_find_twins(network);
    return network;
}

void network_free(Network *network) {
    if (!network)
        return;
    arena_free(&network->arena);
    arena_free(&network->tables);
    free(network);
}
