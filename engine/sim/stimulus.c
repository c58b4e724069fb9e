// Finds what a row of an events file names in the model: an event on a port, or variables.
#include "sim/events.h"

enum { MOST_WARNINGS = 20, LONGEST_PORT_NAME = 1000 };

typedef struct {
    uint32_t component;
    uint32_t variable;
} VariablePlace;

typedef ARRAY(VariablePlace) VariablePlaces;

// In the composed form; NULL for no text.
static const Symbol *known_symbol(const Events *events, const char *text, size_t length) {
    Context *context = events->network->context;
    return length ? symbol_composed(context, symbol_intern(context, text, length)) : NULL;
}

static void index_variable(Events *events, const char *name, VariablePlace place) {
    void **entry = table_place(&events->variables, known_symbol(events, name, strlen(name)));
    if (!*entry)
        *entry = ARENA_NEW(&events->heap.arena, VariablePlaces);
    VariablePlaces *places = *entry;
    ARRAY_PUSH(&events->heap.arena, *places, place);
}

static const VariablePlaces *find_variables(Events *events, const Symbol *name) {
    const Network *network = events->network;
    bool is_indexed = events->variables.count > 0;
    for (uint32_t i = 0; i < network->atomics.count && !is_indexed; i++) {
        const Atomic *atomic = network->atomics.items[i];
        for (uint32_t j = 0; j < atomic->variable_count; j++) {
            const char *own = atomic->variables[j].name->text;
            index_variable(events, own, (VariablePlace){i, j});
            if (*atomic->path)
                index_variable(events, arena_format(&events->scratch, "%s.%s", atomic->path, own),
                               (VariablePlace){i, j});
        }
    }
    return name ? table_get(&events->variables, name) : NULL;
}

static int32_t find_port(const Events *events, const Symbol *name) {
    const Object *port = name ? table_get(&events->network->input_port_by_name, name) : NULL;
    return port ? endpoint_port(events->network, port) : ANY_PORT;
}

static const Entrance *find_entrances(const Events *events, const char *text, size_t length) {
    // ASCII is its own composed form, so a long file need not intern each line that has a value.
    size_t ascii = 0;
    while (ascii < length && (unsigned char)text[ascii] < 0x80)
        ascii++;
    const Symbol *name = ascii == length ? symbol_find(events->network->context, text, length)
                                         : known_symbol(events, text, length);
    return name ? table_get(&events->network->entrance_by_name, name) : NULL;
}

// The entrances of `event` or `port.event`; sets `port` in the second case.
static const Entrance *find_event(const Events *events, const char *text, size_t length,
                                  int32_t *port) {
    const Entrance *entrances = find_entrances(events, text, length);
    for (size_t dot = 1;
         dot < length && dot <= LONGEST_PORT_NAME && !entrances && *port == ANY_PORT; dot++) {
        int32_t named =
            text[dot] == '.' ? find_port(events, known_symbol(events, text, dot)) : ANY_PORT;
        if (named != ANY_PORT)
            entrances = find_entrances(events, text + dot + 1, length - dot - 1);
        if (entrances)
            *port = named;
    }
    return entrances;
}

bool events_knows(Events *events, const Cursor *name) {
    int32_t port = ANY_PORT;
    size_t length = (size_t)cursor_length(name);
    return find_event(events, name->at, length, &port) ||
           find_variables(events, known_symbol(events, name->at, length));
}

// Each subject is warned of once, and a file meant for another model does not fill the screen.
static bool may_warn(Events *events, const void *subject, Span span) {
    if (table_get(&events->warned, subject))
        return false;
    table_put(&events->warned, subject, subject);
    if (events->warning_count++ == MOST_WARNINGS)
        report_warning(events->network->context, span,
                       "more lines like these follow, and are not reported");
    return events->warning_count <= MOST_WARNINGS;
}

static void warn_of_unknown_event(Events *events, const Symbol *name, Span span) {
    const Network *network = events->network;
    if (!may_warn(events, name, span))
        return;
    report_warning(network->context, span, "the model has no input event '%s'; it is ignored",
                   name->text);
    Suggestion suggestion = {.wanted = name->text};
    const char *dot = strchr(name->text, '.');
    if (dot && find_port(events, known_symbol(events, name->text, (size_t)(dot - name->text))) >= 0)
        suggestion.wanted = dot + 1;
    FOR_EACH (known, network->event_names)
        if (table_get(&network->entrance_by_name, symbol_composed(network->context, *known)))
            suggestion_offer(&suggestion, (*known)->text);
    if (find_variables(events, name))
        report_hint(network->context, "to set the variable, write %s=VALUE", name->text);
    else if (dot && table_get(&network->entrance_by_name, symbol_of(network->context, dot + 1)))
        report_hint(network->context, "it has the event '%s', but no such port", dot + 1);
    else
        report_suggestion(network->context, &suggestion);
}

static void warn_of_unknown_variable(Events *events, const Symbol *name, Span span) {
    const Network *network = events->network;
    if (!may_warn(events, name, span))
        return;
    report_warning(network->context, span, "the model has no variable '%s'; it is ignored",
                   name->text);
    Suggestion suggestion = {.wanted = name->text};
    FOR_EACH (atomic, network->atomics)
        for (size_t i = 0; i < (*atomic)->variable_count; i++)
            suggestion_offer(&suggestion, (*atomic)->variables[i].name->text);
    report_suggestion(network->context, &suggestion);
}

static bool read_value(Events *events, const Row *row, const DataType *type, Datum *datum) {
    const Cursor *text = &row->cells[COLUMN_VALUE];
    if (type->kind != DATA_STRING || !row->is_value_verbatim)
        return notation_read_value(events->network->context, *text, type, &events->heap, datum);
    *datum = heap_string(&events->heap, text->at, (size_t)cursor_length(text), "", 0);
    return true;
}

static bool add_settings(Events *events, const Row *row, const Symbol *name, Span span,
                         double time) {
    const VariablePlaces *places = find_variables(events, name);
    if (!places) {
        warn_of_unknown_variable(events, name, span);
        return true;
    }
    if (cursor_is_empty(&row->cells[COLUMN_VALUE]))
        return report_error(events->network->context, span, "expected a value after '%s='",
                            name->text);
    FOR_EACH (place, *places) {
        const Atomic *atomic = events->network->atomics.items[place->component];
        Stimulus setting = {time, .component = place->component, .variable = place->variable};
        if (!read_value(events, row, atomic->variables[place->variable].type, &setting.value))
            return false;
        ARRAY_PUSH(NULL, events->stimuli, setting);
    }
    return true;
}

// A row may leave out the port if only one port can make use of the event.
static const Entrance *choose_port(const Events *events, const Entrance *entrances, int32_t port,
                                   Span span) {
    const Network *network = events->network;
    const char *name = entrances->event->name->text;
    const Entrance *chosen = port == ANY_PORT ? entrances : NULL;
    size_t heard = 0;
    for (const Entrance *entrance = entrances; entrance; entrance = entrance->next) {
        heard += entrance->is_heard;
        if (port == ANY_PORT ? entrance->is_heard : entrance->port == port)
            chosen = entrance;
    }
    if (port != ANY_PORT || heard <= 1)
        return chosen;
    report_error(network->context, span, "event '%s' can arrive on several ports", name);
    report_hint(network->context, "name the port, as in %s.%s",
                port_shown(network->model, "inputPorts", chosen->port)->text, name);
    return NULL;
}

static bool looks_like_value(const Cursor *text) {
    return cursor_at(text, "0123456789+-.\"[{") || cursor_is_word(text, "true") ||
           cursor_is_word(text, "false") || cursor_is_word(text, "infinity");
}

static bool read_event_value(Events *events, const Row *row, const EventKind *event, Span span,
                             Datum *datum) {
    Context *context = events->network->context;
    const Cursor *text = &row->cells[COLUMN_VALUE];
    if (event->type && !cursor_is_empty(text))
        return read_value(events, row, event->type, datum);
    if (event->type) {
        *datum = event->type->default_value;
        if (may_warn(events, event, span)) {
            Buffer value = {0};
            notation_append_brief(&value, event->type, *datum);
            report_warning(context, span, "event '%s' carries %s, but none is given; %s is used",
                           event->name->text, event->type->name->text, buffer_text(&value));
            buffer_free(&value);
        }
    } else if (!cursor_is_empty(text) && !looks_like_value(text) && !row->separator) {
        report_error(context, cursor_span(text), "unexpected text after event '%s'",
                     event->name->text);
        report_hint(context, "write one event on a line, and a name with blanks in double quotes");
        return false;
    } else if (!cursor_is_empty(text) && may_warn(events, event, span)) {
        report_warning(context, cursor_span(text), "event '%s' carries no value; this is ignored",
                       event->name->text);
    }
    return true;
}

static bool add_event(Events *events, const Row *row, const Entrance *entrances, int32_t port,
                      double time) {
    Span span = cursor_span(&row->cells[COLUMN_EVENT]);
    Stimulus stimulus = {time, .entrance = choose_port(events, entrances, port, span)};
    if (!stimulus.entrance && port != ANY_PORT && may_warn(events, entrances, span))
        report_warning(events->network->context, span,
                       "nothing behind this port knows event '%s'; it is ignored",
                       entrances->event->name->text);
    if (!stimulus.entrance)
        return port != ANY_PORT;
    if (!read_event_value(events, row, stimulus.entrance->event, span, &stimulus.value))
        return false;
    ARRAY_PUSH(NULL, events->stimuli, stimulus);
    return true;
}

// Without a header, a row of time, port, event and value is known by its port.
static bool read_port(Events *events, Row *row, int32_t *port) {
    Cursor *cells = row->cells;
    if (cursor_is_empty(&cells[COLUMN_PORT]) && !cursor_is_empty(&cells[COLUMN_VALUE]) &&
        !events_knows(events, &cells[COLUMN_EVENT]) &&
        find_port(events, known_symbol(events, cells[COLUMN_EVENT].at,
                                       (size_t)cursor_length(&cells[COLUMN_EVENT]))) >= 0) {
        cells[COLUMN_PORT] = cells[COLUMN_EVENT];
        cells[COLUMN_EVENT] = cells[COLUMN_VALUE];
        cells[COLUMN_VALUE] = row->surplus;
        row->surplus.at = row->surplus.end;
    }
    const Cursor *name = &cells[COLUMN_PORT];
    if (cursor_is_empty(name))
        return true;
    *port = find_port(events, known_symbol(events, name->at, (size_t)cursor_length(name)));
    return *port != ANY_PORT ||
           report_error(events->network->context, cursor_span(name),
                        "the model has no input port '%.*s'", cursor_length(name), name->at);
}

static bool check_cells(Events *events, const Row *row) {
    Context *context = events->network->context;
    const Cursor *event = &row->cells[COLUMN_EVENT];
    double number = 0;
    Cursor rest = *event;
    Cursor word = cursor_take_until(&rest, " ");
    // As in "2,5,go" and "1 500 go". Elsewhere a number may be an event that the model lacks.
    bool is_split_time = (row->separator ? row->separator == ',' && cursor_is_empty(&rest)
                                         : !cursor_is_empty(&rest)) &&
                         notation_parse_real(&word, &number) && !events_knows(events, &word) &&
                         !events_knows(events, event);
    if (is_split_time)
        report_error(context, cursor_span(event), "expected an event, but found a number");
    else if (!cursor_is_empty(&row->surplus))
        report_error(context, cursor_span(&row->surplus), "the row has too many cells");
    else if (cursor_is_empty(event))
        return report_error(context, cursor_span(&row->cells[COLUMN_TIME]),
                            "expected an event after the time");
    else
        return true;
    if (row->separator == ',')
        report_hint(context, "commas cannot both separate cells and mark decimals: use a decimal "
                             "point, or save the file with semicolons");
    return false;
}

// The cell holds more than a bare name: quotes, a value, or `name=value`. Or it names nothing.
static bool add_phrase(Events *events, Row *row, int32_t port, double time) {
    Cursor whole = row->cells[COLUMN_EVENT];
    Cursor rest = whole;
    events->name.length = 0;
    if (!notation_read_name(events->network->context, &rest, " \t=", &events->name))
        return false;
    const Symbol *name = known_symbol(events, events->name.bytes, events->name.length);
    row->cells[COLUMN_EVENT].end = rest.at;
    cursor_trim(&rest);
    if (!name)
        return report_error(events->network->context, cursor_span(&whole), "expected a name");
    bool is_setting = cursor_at(&rest, "=");
    bool has_value_cell = !cursor_is_empty(&row->cells[COLUMN_VALUE]);
    bool is_one_name = !cursor_is_empty(&rest) && has_value_cell;
    const Entrance *entrances = find_event(events, name->text, name->length, &port);
    if (is_setting)
        cursor_take(&rest, 1);
    if (!cursor_is_empty(&rest) && !has_value_cell) {
        row->cells[COLUMN_VALUE] = rest;
        row->is_value_verbatim = false;
    }
    Span span = cursor_span(&row->cells[COLUMN_EVENT]);
    if (is_setting || (!entrances && has_value_cell && find_variables(events, name)))
        return add_settings(events, row, name, span, time);
    if (entrances && !is_one_name)
        return add_event(events, row, entrances, port, time);
    if (is_one_name || (!cursor_is_empty(&rest) && !looks_like_value(&rest))) {
        name = known_symbol(events, whole.at, (size_t)cursor_length(&whole));
        span = cursor_span(&whole);
    }
    warn_of_unknown_event(events, name, span);
    return true;
}

// A trace may drive another model even with its states in it.
static bool is_state_change(Events *events, const Row *row) {
    Cursor event = row->cells[COLUMN_EVENT];
    if (cursor_is_empty(&event))
        return !cursor_is_empty(&row->cells[COLUMN_STATE]);
    Cursor word = cursor_take_until(&event, " ");
    return cursor_is_word(&word, "->") && !cursor_is_empty(&event) &&
           !events_knows(events, &row->cells[COLUMN_EVENT]);
}

bool events_add_row(Events *events, Row *row, double time) {
    int32_t port = ANY_PORT;
    if (is_state_change(events, row))
        return true;
    if (!read_port(events, row, &port) || !check_cells(events, row))
        return false;
    const Cursor *cell = &row->cells[COLUMN_EVENT];
    size_t length = (size_t)cursor_length(cell);
    // In a typed line, quotes are the notation's own and no part of the name.
    bool is_bare = row->is_value_verbatim || !cursor_at(cell, "\"");
    const Entrance *entrances = is_bare ? find_event(events, cell->at, length, &port) : NULL;
    if (entrances)
        return add_event(events, row, entrances, port, time);
    bool has_value = !cursor_is_empty(&row->cells[COLUMN_VALUE]);
    const Symbol *name = has_value ? known_symbol(events, cell->at, length) : NULL;
    if (name && find_variables(events, name))
        return add_settings(events, row, name, cursor_span(cell), time);
    return add_phrase(events, row, port, time);
}
