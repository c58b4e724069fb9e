// Prints what a run does, as text, CSV or JSON lines.
#include "sim/trace.h"

#include <stdlib.h>

#include "base/number.h"
#include "sim/notation.h"

enum { LOOP_LINES_KEPT = 20, MOST_BYTES_HELD = 64 << 20 };

// One line: an output event, a state entered, or a new value of an observed variable.
typedef struct {
    const char *kind;  // "event", "state" or "variable"
    const char *owner; // the event's port, or the component; "" if there is none to name
    const Symbol *name;
    const DataType *type; // or NULL
    Datum value;
    bool is_event;
} Line;

void trace_start(Trace *trace) {
    const Object *model = trace->network->model;
    size_t count = element_list(model, "outputPorts")->count;
    trace->ports = (const Symbol **)memory_allocate(count + 1, sizeof(const Symbol *));
    for (size_t i = 0; i < count; i++)
        trace->ports[i] = port_shown(model, "outputPorts", (int32_t)i);
    trace->time = -1;
    if (trace->format == TRACE_CSV)
        buffer_format(&trace->output->buffer, "time,port,event,value%s\n",
                      trace->shows_states ? ",component,state" : "");
}

void trace_free(Trace *trace) {
    free((void *)trace->ports);
    buffer_free(&trace->time_text);
    buffer_free(&trace->scratch);
}

static void append_text_line(const Trace *trace, Buffer *text, const Line *line) {
    buffer_append(text, trace->time_text.bytes, trace->time_text.length);
    buffer_append_text(text, line->is_event ? " " : " -> ");
    if (*line->owner) {
        notation_append_name(text, line->owner);
        buffer_append_byte(text, '.');
    }
    notation_append_name(text, line->name->text);
    if (line->type) {
        buffer_append_byte(text, line->is_event ? ' ' : '=');
        notation_append_value(text, line->type, line->value);
    }
}

static void append_value_cell(Trace *trace, Buffer *text, const Line *line) {
    if (!line->type)
        return;
    if (line->type->kind == DATA_STRING) {
        notation_append_cell(text, line->value.string->text);
    } else if (line->type->kind < DATA_STRING) {
        notation_append_value(text, line->type, line->value);
    } else {
        trace->scratch.length = 0;
        notation_append_value(&trace->scratch, line->type, line->value);
        notation_append_cell(text, buffer_text(&trace->scratch));
    }
}

static void append_name_cells(Buffer *text, const Line *line, bool is_filled) {
    buffer_append_byte(text, ',');
    notation_append_cell(text, is_filled ? line->owner : "");
    buffer_append_byte(text, ',');
    notation_append_cell(text, is_filled ? line->name->text : "");
}

static void append_csv_line(Trace *trace, Buffer *text, const Line *line) {
    buffer_append(text, trace->time_text.bytes, trace->time_text.length);
    append_name_cells(text, line, line->is_event);
    buffer_append_byte(text, ',');
    append_value_cell(trace, text, line);
    if (trace->shows_states)
        append_name_cells(text, line, !line->is_event);
}

static void append_json_line(Trace *trace, Buffer *text, const Line *line) {
    buffer_format(text, "{\"time\": %s", buffer_text(&trace->time_text));
    if (*line->owner) {
        buffer_append_text(text, line->is_event ? ", \"port\": " : ", \"component\": ");
        text_append_json(text, line->owner, strlen(line->owner));
    }
    buffer_format(text, ", \"%s\": ", line->kind);
    text_append_json(text, line->name->text, line->name->length);
    if (line->type) {
        buffer_append_text(text, ", \"value\": ");
        notation_append_json(text, line->type, line->value);
    }
    buffer_append_byte(text, '}');
}

// Its name is NULL if the trace does not show the happening.
static Line line_for(const Trace *trace, const Happening *happening) {
    if (happening->kind == HAPPENING_OUTPUT) {
        const Symbol *port = trace->ports[happening->port];
        return (Line){"event",
                      port ? port->text : "",
                      happening->event->name,
                      happening->event->type,
                      happening->value,
                      true};
    }
    if (!trace->shows_states)
        return (Line){0};
    const char *path = happening->atomic->path;
    if (happening->kind != HAPPENING_ASSIGNED ||
        happening->variable->type->kind == DATA_ENUMERATION)
        return (Line){"state", path, .name = happening_state_name(happening)};
    const StateVariable *variable = happening->variable;
    return (Line){"variable", path, variable->name, variable->type, happening->value, false};
}

bool trace_record(Trace *trace, const Happening *happening) {
    Line line = line_for(trace, happening);
    if (!line.name)
        return true;
    Buffer *text = &trace->output->buffer;
    if (happening->time != trace->time) {
        trace->time = happening->time;
        trace->time_text.length = trace->instant_lines = 0;
        number_append_shortest(&trace->time_text, trace->time);
        output_drain(trace->output);
    } else if (text->length > MOST_BYTES_HELD) {
        output_flush(trace->output);
        trace->loop_cut = 0;
    }
    if (trace->format == TRACE_TEXT)
        append_text_line(trace, text, &line);
    else if (trace->format == TRACE_CSV)
        append_csv_line(trace, text, &line);
    else
        append_json_line(trace, text, &line);
    buffer_append_byte(text, '\n');
    if (++trace->instant_lines <= LOOP_LINES_KEPT)
        trace->loop_cut = text->length;
    return trace->output->error == 0;
}

void trace_cut_loop(Trace *trace, double time) {
    if (trace->output && trace->time == time && trace->loop_cut < trace->output->buffer.length)
        trace->output->buffer.length = trace->loop_cut;
}
