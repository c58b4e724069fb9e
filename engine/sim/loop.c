// Says which states a zero-time loop goes through.
#include "sim/loop.h"

#include <stdlib.h>

#include "base/number.h"

enum { MOST_STATES_NAMED = 20 };

static void add_state(LoopStates *states, const Atomic *atomic, const Object *element,
                      const Symbol *name) {
    if (states->count++ == 0)
        states->first = element;
    if (states->count <= MOST_STATES_NAMED)
        buffer_format(&states->names, "%s'%s%s%s'", states->count > 1 ? ", " : "", atomic->path,
                      *atomic->path ? "." : "", name->text);
}

static bool record(void *listener, const Happening *happening) {
    LoopSample *sample = listener;
    const Symbol *name = happening_state_name(happening);
    const Object *element = NULL;
    if (happening->kind == HAPPENING_ENTERED)
        element = happening->state->element;
    else if (name)
        element = happening->variable->type->literals->items[happening->value.integer].object;
    if (element && !table_get(&sample->seen, element)) {
        table_put(&sample->seen, element, element);
        add_state(name ? &sample->shown : &sample->auxiliary, happening->atomic, element,
                  name ? name : object_name(element));
    }
    return true;
}

Observer loop_observer(LoopSample *sample) {
    return (Observer){record, sample, .wants_details = true};
}

// Frees the sample.
static void report_states(LoopSample *sample, const Network *network, const char *when) {
    LoopStates *states = sample->shown.count ? &sample->shown : &sample->auxiliary;
    if (states->count > MOST_STATES_NAMED)
        buffer_format(&states->names, " and %zu more", states->count - MOST_STATES_NAMED);
    const char *lead = states->count > 1 ? " through states " : " through state ";
    report_error(network->context, object_span(states->first ? states->first : network->model),
                 "zero-time loop%s%s%s", when, states->count ? lead : "",
                 buffer_text(&states->names));
    report_hint(network->context,
                "let time pass in one of the states, or add a guard that ends the loop");
    buffer_free(&sample->shown.names);
    buffer_free(&sample->auxiliary.names);
    table_free(&sample->seen);
}

void loop_report(LoopSample *sample, const Network *network, double time, size_t steps) {
    Buffer when = {0};
    buffer_append_text(&when, " at time ");
    number_append_shortest(&when, time);
    buffer_format(&when, ": over %zu steps", steps);
    report_states(sample, network, buffer_text(&when));
    buffer_free(&when);
}

// The state that is sure to follow at once, or NULL.
static const AtomicState *certain_successor(const AtomicState *state) {
    bool is_certain =
        state->life_time == 0 && state->internal_count > 0 && !state->transitions[0].guard;
    return is_certain ? state->transitions[0].target : NULL;
}

static void report_cycle(const Network *network, const Atomic *atomic, const AtomicState *first) {
    LoopSample sample = {0};
    const AtomicState *state = first;
    do {
        record(&sample, &(Happening){HAPPENING_ENTERED, .atomic = atomic, .state = state});
        state = certain_successor(state);
    } while (state && state != first);
    report_states(&sample, network, "");
}

// A state of the cycle that `start` is sure to run into, unless an earlier walk has been there.
static const AtomicState *find_cycle(Table *walk_start, const AtomicState *start) {
    const AtomicState *state = start;
    while (!table_get(walk_start, state)) {
        table_put(walk_start, state, start);
        state = certain_successor(state);
        if (!state)
            return NULL;
    }
    return table_get(walk_start, state) == start ? state : NULL;
}

static bool check_atomic(const Network *network, const Atomic *atomic) {
    ARRAY(const AtomicState *) reached = {0};
    Table is_reached = {0};
    Table walk_start = {0}; // from a state to where the first walk through it began
    bool is_sound = true;
    ARRAY_PUSH(NULL, reached, atomic->initial_state);
    table_put(&is_reached, atomic->initial_state, atomic);
    for (size_t i = 0; i < reached.count && is_sound; i++) {
        const AtomicState *start = reached.items[i];
        const AtomicState *cycle = find_cycle(&walk_start, start);
        is_sound = cycle == NULL;
        if (cycle)
            report_cycle(network, atomic, cycle);
        for (size_t j = 0; j < start->transition_count; j++) {
            const AtomicState *target = start->transitions[j].target;
            if (!table_get(&is_reached, target))
                ARRAY_PUSH(NULL, reached, target);
            table_put(&is_reached, target, target);
        }
    }
    free((void *)reached.items);
    table_free(&is_reached);
    table_free(&walk_start);
    return is_sound;
}

bool loop_check_network(const Network *network) {
    bool is_sound = true;
    FOR_EACH (atomic, network->atomics)
        is_sound &= check_atomic(network, *atomic);
    return is_sound;
}
