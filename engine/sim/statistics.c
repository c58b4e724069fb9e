// Gathers the figures of a run.
#include "sim/statistics.h"

#include <math.h>
#include <stdlib.h>

// A state machine within a model: its own states, or the literals of an observed variable.
typedef struct {
    Figure *states;
    Figure *current; // NULL before the start
    double since;
} Stay;

typedef struct {
    Stay stay;     // for an enumeration
    Figure figure; // for a Boolean, a number, or the size of a sequence
    double level;
} VariableFigures;

// While the run lasts, each `mean` holds a sum.
typedef struct {
    Stay stay;
    Figure *inputs;
    Figure *outputs;
    bool *is_taken; // for each transition
    VariableFigures *variables;
} ModelFigures;

struct Statistics {
    const Network *network;
    Arena arena;
    ModelFigures *models; // in the order of the file
    FigureList result;
};

static void add_model(Statistics *statistics, const Atomic *atomic) {
    Arena *arena = &statistics->arena;
    ModelFigures *model = &statistics->models[atomic->stream];
    model->stay.states = ARENA_ARRAY(arena, Figure, atomic->state_count);
    model->inputs = ARENA_ARRAY(arena, Figure, atomic->input_count);
    model->outputs = ARENA_ARRAY(arena, Figure, atomic->output_count);
    model->is_taken = ARENA_ARRAY(arena, bool, atomic->transition_count);
    model->variables = ARENA_ARRAY(arena, VariableFigures, atomic->variable_count);
    for (size_t i = 0; i < atomic->variable_count; i++)
        if (atomic->variables[i].is_observed && atomic->variables[i].type->literals)
            model->variables[i].stay.states =
                ARENA_ARRAY(arena, Figure, atomic->variables[i].type->literals->count);
}

Statistics *statistics_new(const Network *network) {
    Statistics *statistics = memory_allocate(1, sizeof *statistics);
    statistics->network = network;
    statistics->models = ARENA_ARRAY(&statistics->arena, ModelFigures, network->atomics.count);
    FOR_EACH (atomic, network->atomics)
        add_model(statistics, *atomic);
    return statistics;
}

void statistics_free(Statistics *statistics) {
    if (statistics)
        arena_free(&statistics->arena);
    free(statistics);
}

static void leave(Stay *stay, double time) {
    if (stay->current)
        stay->current->time += time - stay->since;
    stay->since = time;
}

static void enter(Stay *stay, size_t state, double time) {
    leave(stay, time);
    stay->current = &stay->states[state];
    stay->current->count++;
}

// NaN if values of the type are not measured.
static double measure(const DataType *type, Datum value) {
    if (type && type->kind == DATA_REAL)
        return value.real;
    if (type && (type->kind == DATA_INTEGER || type->kind == DATA_BOOLEAN))
        return (double)value.integer;
    return type && type->kind == DATA_SEQUENCE ? (double)value.sequence->count : NAN;
}

static void add_value(Figure *figure, double value) {
    figure->count++;
    if (isnan(value))
        return;
    if (!figure->has_values || value < figure->least)
        figure->least = value;
    if (!figure->has_values || value > figure->most)
        figure->most = value;
    figure->has_values = true;
}

static void hold_level(VariableFigures *variable, double time) {
    if (time > variable->stay.since)
        variable->figure.mean += variable->level * (time - variable->stay.since);
    variable->stay.since = time;
}

static void record_assignment(VariableFigures *variable, const Happening *happening) {
    if (variable->stay.states) {
        enter(&variable->stay, (size_t)happening->value.integer, happening->time);
        return;
    }
    hold_level(variable, happening->time);
    variable->level = measure(happening->variable->type, happening->value);
    add_value(&variable->figure, variable->level);
}

static void record_sending(Figure *figure, const Happening *happening) {
    double value = measure(happening->event->type, happening->value);
    add_value(figure, value);
    figure->mean += value;
}

void statistics_record(Statistics *statistics, const Happening *happening) {
    const Atomic *atomic = happening->atomic;
    ModelFigures *model = &statistics->models[atomic->stream];
    switch (happening->kind) {
    case HAPPENING_OUTPUT:
        break;
    case HAPPENING_SENT:
        record_sending(&model->outputs[happening->event - atomic->outputs], happening);
        break;
    case HAPPENING_ACCEPTED:
    case HAPPENING_IGNORED:
        model->inputs[happening->event - atomic->inputs].count++;
        model->inputs[happening->event - atomic->inputs].ignored +=
            happening->kind == HAPPENING_IGNORED;
        break;
    case HAPPENING_TAKEN:
        model->is_taken[happening->transition - atomic->transitions] = true;
        break;
    case HAPPENING_ENTERED:
        enter(&model->stay, (size_t)(happening->state - atomic->states), happening->time);
        break;
    case HAPPENING_ASSIGNED:
        record_assignment(&model->variables[happening->variable - atomic->variables], happening);
        break;
    }
}

static void publish(Statistics *statistics, const Atomic *atomic, FigureKind kind,
                    const Object *element, const char *name, Figure figure) {
    figure.kind = kind;
    figure.element = element;
    figure.owner = figure.owner ? figure.owner : atomic->element;
    figure.component = atomic->path;
    figure.name = name;
    ARRAY_PUSH(&statistics->arena, statistics->result, figure);
}

static void publish_state(Statistics *statistics, const Atomic *atomic, const Object *element,
                          const Symbol *name, Figure figure, double end) {
    figure.share = end > 0 ? figure.time / end : 0;
    publish(statistics, atomic, FIGURE_STATE, element, name->text, figure);
}

static void publish_variable(Statistics *statistics, const Atomic *atomic, size_t slot,
                             double end) {
    VariableFigures *figures = &statistics->models[atomic->stream].variables[slot];
    const StateVariable *variable = &atomic->variables[slot];
    if (!figures->stay.states) {
        hold_level(figures, end);
        figures->figure.mean = end > 0 ? figures->figure.mean / end : figures->level;
        publish(statistics, atomic, FIGURE_VARIABLE, variable->element, variable->name->text,
                figures->figure);
        return;
    }
    leave(&figures->stay, end);
    for (size_t i = 0; i < variable->type->literals->count; i++) {
        const Object *literal = variable->type->literals->items[i].object;
        figures->stay.states[i].owner = variable->element;
        if (!element_flag(literal, "auxiliary"))
            publish_state(statistics, atomic, literal,
                          data_literal_label(variable->type, (int64_t)i), figures->stay.states[i],
                          end);
    }
}

// Auxiliary states that lead one way only are passed over, to name the target that the user drew.
static const AtomicState *shown_target(const Atomic *atomic, const Transition *transition) {
    enum { LONGEST_CHAIN = 100 };
    const AtomicState *target = transition->target;
    for (size_t i = 0; i < LONGEST_CHAIN && i < atomic->state_count; i++)
        if (target->is_auxiliary && target->internal_count == 1)
            target = target->transitions[0].target;
    return target;
}

static const char *transition_text(Arena *arena, const Atomic *atomic, const AtomicState *source,
                                   const Transition *transition) {
    Buffer text = {0};
    buffer_format(&text, "%s -> %s", object_name(source->element)->text,
                  object_name(shown_target(atomic, transition)->element)->text);
    if (transition->event == NO_EVENT)
        buffer_append_text(&text, " on timeout");
    else
        buffer_format(&text, " on %s", atomic->inputs[transition->event].name->text);
    const Symbol *guard = object_get_named(transition->element, "guard").string;
    if (guard)
        buffer_format(&text, " [%s]", guard->text);
    return buffer_finish(&text, arena);
}

static void publish_states(Statistics *statistics, const Atomic *atomic, double end) {
    ModelFigures *model = &statistics->models[atomic->stream];
    leave(&model->stay, end);
    for (size_t i = 0; i < atomic->state_count; i++) {
        const AtomicState *state = &atomic->states[i];
        if (state->is_auxiliary)
            continue;
        publish_state(statistics, atomic, state->element, object_name(state->element),
                      model->stay.states[i], end);
        // That no transition left a state that was never reached goes without saying.
        for (size_t j = 0; j < state->transition_count && model->stay.states[i].count; j++)
            if (!model->is_taken[&state->transitions[j] - atomic->transitions])
                publish(statistics, atomic, FIGURE_TRANSITION, state->transitions[j].element,
                        transition_text(&statistics->arena, atomic, state, &state->transitions[j]),
                        (Figure){0});
    }
}

// Such a model takes every input, and decides in later steps whether it means anything.
static bool receives_in_auxiliary_state(const Atomic *atomic) {
    for (size_t i = 0; i < atomic->state_count; i++) {
        const AtomicState *state = &atomic->states[i];
        if (state->is_auxiliary && state->transition_count > state->internal_count)
            return true;
    }
    return false;
}

static void publish_events(Statistics *statistics, const Atomic *atomic) {
    ModelFigures *model = &statistics->models[atomic->stream];
    bool knows_ignored = !receives_in_auxiliary_state(atomic);
    for (size_t i = 0; i < atomic->input_count; i++) {
        model->inputs[i].knows_ignored = knows_ignored;
        if ((int32_t)i != atomic->change_event)
            publish(statistics, atomic, FIGURE_INPUT, atomic->inputs[i].element,
                    atomic->inputs[i].name->text, model->inputs[i]);
    }
    for (size_t i = 0; i < atomic->output_count; i++) {
        if (model->outputs[i].has_values)
            model->outputs[i].mean /= (double)model->outputs[i].count;
        publish(statistics, atomic, FIGURE_OUTPUT, atomic->outputs[i].element,
                atomic->outputs[i].name->text, model->outputs[i]);
    }
}

FigureList statistics_finish(Statistics *statistics, double end) {
    size_t count = statistics->network->atomics.count;
    const Atomic **in_file_order = ARENA_ARRAY(&statistics->arena, const Atomic *, count);
    FOR_EACH (atomic, statistics->network->atomics)
        in_file_order[(*atomic)->stream] = *atomic;
    for (size_t i = 0; i < count; i++) {
        const Atomic *atomic = in_file_order[i];
        publish_states(statistics, atomic, end);
        publish_events(statistics, atomic);
        for (size_t slot = 0; slot < atomic->variable_count; slot++)
            if (atomic->variables[slot].is_observed)
                publish_variable(statistics, atomic, slot, end);
    }
    return statistics->result;
}
