// Finds atomic models whose tables are equal, so that a run can keep one copy in the cache.
//
// Large models are mostly copies of a few components. With tables of their own, ten thousand of
// them spend most of each step waiting for memory.
#include "sim/network.h"

// A fingerprint holds everything that a step reads. Anything added to the tables belongs here too.
static void add_word(Buffer *print, int64_t word) {
    buffer_append(print, (const char *)&word, sizeof word);
}

// Each model has its own enumerations, but to a step they are all whole numbers.
static void add_type(Buffer *print, const DataType *type) {
    add_word(print, type && type->kind != DATA_ENUMERATION ? (intptr_t)type : 0);
}

static void add_term(Buffer *print, const Term *term) {
    add_word(print, term ? (int64_t)term->number : -1);
}

static void add_terms(Buffer *print, const Atomic *atomic) {
    add_word(print, (int64_t)atomic->terms.count);
    FOR_EACH (item, atomic->terms) {
        const Term *term = *item;
        add_word(print, term->kind);
        add_word(print, term->kind == TERM_CONSTANT ? term->constant.integer : term->slot);
        add_type(print, term->type);
        add_word(print, term->count);
        for (size_t i = 0; i < term->count; i++)
            add_term(print, term->arguments[i]);
    }
}

static void add_transition(Buffer *print, const Atomic *atomic, const Transition *transition) {
    add_term(print, transition->guard);
    add_term(print, transition->effect);
    add_word(print, transition->target - atomic->states);
    add_word(print, transition->event);
    add_word(print, transition->port);
    add_word(print, transition->keeps_timer);
}

static void add_emission(Buffer *print, const Emission *emission) {
    add_term(print, emission->guard);
    add_term(print, emission->value);
    add_word(print, (int64_t)emission->route.first);
    add_word(print, (int64_t)emission->route.count);
    add_word(print, (intptr_t)emission->event->name);
    add_type(print, emission->event->type);
}

static void add_state(Buffer *print, const Atomic *atomic, const AtomicState *state) {
    add_word(print, (Datum){.real = state->life_time}.integer);
    add_term(print, state->timer);
    add_word(print, state->has_deadline);
    add_word(print, state->has_invariants);
    add_word(print, state->transition_count);
    for (size_t i = 0; i < state->transition_count; i++)
        add_transition(print, atomic, &state->transitions[i]);
    add_word(print, state->emission_count);
    for (size_t i = 0; i < state->emission_count; i++)
        add_emission(print, &state->emissions[i]);
}

void network_find_twins(Network *network) {
    Table by_fingerprint = {0};
    Buffer print = {0};
    FOR_EACH (item, network->atomics) {
        Atomic *atomic = *item;
        atomic->twin = atomic;
        if (network->atomics.count == 1)
            break;
        print.length = 0;
        add_terms(&print, atomic);
        for (size_t i = 0; i < atomic->state_count; i++)
            add_state(&print, atomic, &atomic->states[i]);
        void **first = table_place(&by_fingerprint,
                                   symbol_intern(network->context, print.bytes, print.length));
        if (!*first)
            *first = atomic;
        atomic->twin = *first;
    }
    buffer_free(&print);
    table_free(&by_fingerprint);
}
