// A DEVS model compiled for running: its atomic models as tables, and its couplings flattened into
// direct deliveries between them.
#ifndef RELATA_SIM_NETWORK_H
#define RELATA_SIM_NETWORK_H

#include "model/model.h"
#include "model/value_map.h"
#include "sim/term.h"

typedef struct Atomic Atomic;
typedef struct AtomicState AtomicState;
typedef struct Dispatch Dispatch;

enum { ANY_PORT = -1, NO_EVENT = -1, OUTSIDE = -1 };

// An input or output event of one atomic model.
typedef struct {
    const Object *element;
    const Symbol *name;
    const DataType *type; // NULL if it carries no value
    size_t code;          // the same for one name throughout the network
} EventKind;

typedef struct {
    int32_t receiver; // a position in network->atomics, or OUTSIDE
    int32_t port;
    int32_t event; // among the receiver's input events
} Delivery;

// Where an event goes once it has left by a port: a stretch of its sender's deliveries.
typedef struct {
    uint32_t first;
    uint32_t count;
} Route;

typedef struct {
    const Term *guard; // this and the effect may be NULL
    const Term *effect;
    const AtomicState *target;
    const Dispatch *dispatch; // usually NULL
    int32_t event;            // NO_EVENT for an internal transition
    int32_t port;             // or ANY_PORT
    bool keeps_timer;
    const Object *element;
} Transition;

typedef struct {
    const Term *guard; // this and the value may be NULL
    const Term *value;
    Route route;
    const EventKind *event;
    int32_t port;
    const Object *element;
} Emission;

// The alternatives are in firing order.
struct AtomicState {
    double life_time;
    const Term *timer;             // the computed lifetime or the deadline, or NULL
    const Transition *transitions; // by event, so the internal ones come first
    Emission *emissions;
    uint32_t transition_count;
    uint32_t internal_count;
    uint32_t emission_count;
    bool has_deadline;
    bool has_invariants; // its model has
    bool is_auxiliary;
    const Object *element;
};

typedef struct {
    const Object *element;
    const Term *condition;
} StateInvariant;

struct Atomic {
    const Object *element;
    const char *path; // the names of the components down to it, with dots; "" at the top
    size_t stream;    // its position in the order of the file
    AtomicState *states;
    size_t state_count;
    const AtomicState *initial_state;
    Transition *transitions;
    size_t transition_count;
    StateVariable *variables;
    size_t variable_count;
    EventKind *inputs;
    size_t input_count;
    EventKind *outputs;
    size_t output_count;
    int32_t change_event;
    StateInvariant *invariants;
    size_t invariant_count;
    const Delivery *deliveries;
    TermList terms;
    const Atomic *twin; // the first model with equal states, transitions and terms; maybe itself
};

// An event that the outside can send to one of the model's ports.
typedef struct Entrance {
    const EventKind *event; // of a receiver; one with a type, if any has
    int32_t port;
    bool is_heard; // some transition waits for it on this port
    ARRAY(Delivery) deliveries;
    struct Entrance *next; // of the same name, on an earlier port
} Entrance;

typedef struct {
    Context *context;
    Arena arena;
    Arena tables; // what the run reads at every step, close together
    DataTypes types;
    const Object *model;
    ARRAY(Atomic *) atomics; // in select order
    ARRAY(const Symbol *) event_names;
    ValueMap event_codes;     // by composed name
    Table entrance_by_name;   // likewise
    Table input_port_by_name; // likewise, for the ports of the whole
    Table port_places;        // from a port to its place in its list
    size_t local_count;
} Network;

// `model` is a valid atomic or coupled model without included ones. NULL means that the mistakes in
// its texts or couplings were reported. The network borrows the model.
Network *network_compile(const Object *model);
void network_free(Network *network);

// For the network's own files.
Atomic *atomic_compile(Network *network, const Object *model, Arena *scratch);
bool network_wire(Network *network, Arena *scratch);
void network_find_twins(Network *network);

// Reading DEVS elements by the names of their features.

static inline const Collection *element_list(const Object *element, const char *feature) {
    return object_get_named(element, feature).collection;
}

static inline Object *element_link(const Object *element, const char *feature) {
    return object_get_named(element, feature).object;
}

static inline bool element_flag(const Object *element, const char *feature) {
    return value_is_true(object_get_named(element, feature));
}

// The model that a port belongs to, or the endpoint itself if it is a model.
const Object *endpoint_model(const Object *endpoint);
// From 0; 0 for NULL, and for a model that stands for its only port.
int32_t endpoint_port(const Network *network, const Object *endpoint);
// NULL unless the model has several ports in `feature`: only then does a trace name them.
const Symbol *port_shown(const Object *model, const char *feature, int32_t port);
// In select order; empty for an atomic model.
ObjectList components_in_select_order(const Object *model, Arena *arena);

#endif
