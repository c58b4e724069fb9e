// Reads an events file line by line: its titles, and the time of each row.
#include "sim/events.h"

#include <stdlib.h>

#include "base/number.h"

enum { MOST_TITLE_ROWS = 5, MOST_ERRORS = 20 };

void events_free(Events *events) {
    free(events->stimuli.items);
    arena_free(&events->heap.arena);
    arena_free(&events->scratch);
    buffer_free(&events->name);
    table_free(&events->variables);
    table_free(&events->warned);
}

// As in 1,500 with tabs or blanks, or 1.500 with semicolons, where the other mark is the custom.
static bool may_group_thousands(const Cursor *time, char separator) {
    Cursor rest = *time;
    Cursor whole = cursor_take_until(&rest, ",.");
    return cursor_length(&rest) == 4 && cursor_length(&whole) <= 3 &&
           cursor_at(&whole, "123456789") && cursor_at(&rest, separator == ';' ? "." : ",");
}

// With both marks in one file, one of them may be grouping thousands.
static bool check_decimal_mark(Events *events, const Cursor *time) {
    Context *context = events->network->context;
    size_t length = (size_t)cursor_length(time);
    bool has_comma = memchr(time->at, ',', length) != NULL;
    if (!has_comma && !memchr(time->at, '.', length))
        return true;
    Span *same = has_comma ? &events->first_comma : &events->first_point;
    const Span *other = has_comma ? &events->first_point : &events->first_comma;
    if (same->source)
        return true;
    *same = cursor_span(time);
    if (!other->source && may_group_thousands(time, events->layout.separator))
        report_warning(context, *same, "the %s in this time is read as a decimal mark",
                       has_comma ? "comma" : "point");
    if (!other->source)
        return true;
    report_error(context, *same, "this time has a decimal %s", has_comma ? "comma" : "point");
    report_hint(context, "use one decimal mark throughout, and none between thousands");
    report_note(context, *other, "but this one has a decimal %s", has_comma ? "point" : "comma");
    return false;
}

static bool check_order(Events *events, const Cursor *text, double time) {
    Context *context = events->network->context;
    Span before = events->last_place;
    bool is_in_order = time >= events->last_time;
    events->last_time = time;
    events->last_place = cursor_span(text);
    if (is_in_order)
        return true;
    report_error(context, cursor_span(text), "time %.*s is earlier than the time before it",
                 cursor_length(text), text->at);
    report_hint(context, "sort the lines by time");
    report_note(context, before, "that time is here");
    return false;
}

static bool read_time(Events *events, const Cursor *text, double *time) {
    Context *context = events->network->context;
    if (!notation_parse_real(text, time)) {
        report_error(context, cursor_span(text), "expected a time, but found '%.*s'",
                     cursor_length(text) < 60 ? cursor_length(text) : 60, text->at);
        report_hint(context, "a line is a plain number and then an event, such as: 2.5 start");
        return false;
    }
    if (*time < 0)
        return report_error(context, cursor_span(text), "a time cannot be negative");
    *time += 0.0; // turns -0 into 0
    return check_decimal_mark(events, text);
}

// "#N/A" and its like would pass for a comment.
static bool is_spreadsheet_error(Cursor line) {
    static const char *const errors[] = {"#n/a",   "#div/0!", "#value!", "#ref!",
                                         "#name?", "#num!",   "#null!"};
    Cursor cell = cursor_take_until(&line, ",;\t");
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        if (cursor_is_word(&cell, errors[i]))
            return true;
    return false;
}

static bool read_row(Events *events, Row *row) {
    double time = 0;
    return read_time(events, &row->cells[COLUMN_TIME], &time) &&
           check_order(events, &row->cells[COLUMN_TIME], time) && events_add_row(events, row, time);
}

static bool starts_with_number(Cursor text) {
    cursor_skip(&text, "+-.");
    return cursor_at(&text, "0123456789");
}

// A first row with a mistyped time must not pass for a title.
static bool may_be_title(Events *events, const Row *row) {
    const Cursor *time = &row->cells[COLUMN_TIME];
    Cursor event = row->cells[COLUMN_EVENT];
    if (starts_with_number(*time) || events_knows(events, time) || events_knows(events, &event))
        return false;
    Cursor last = event;
    cursor_take_until(&last, ",;\t");
    cursor_skip(&last, ",;\t");
    last = cursor_take_until(&last, ",;\t");
    if (events_knows(events, &last))
        return false;
    Cursor word = cursor_take_until(&event, " =");
    return !events_knows(events, &word) || !(cursor_is_empty(&event) || cursor_at(&event, "="));
}

static bool next_line(Cursor *rest, Cursor *line) {
    if (cursor_is_empty(rest))
        return false;
    const char *end = memchr(rest->at, '\n', (size_t)(rest->end - rest->at));
    *line = (Cursor){rest->at, end ? end : rest->end, rest->place};
    line->place.offset = (uint32_t)(rest->at - rest->place.source->text);
    rest->at = end ? end + 1 : rest->end;
    rest->place.line++;
    return true;
}

// Moves past the titles and the header. If no row follows them, they were no titles.
static void skip_titles(Events *events, Cursor *rest) {
    Span titles[MOST_TITLE_ROWS];
    size_t count = 0;
    Cursor ahead = *rest;
    for (Cursor line;;) {
        Cursor before = ahead;
        if (!next_line(&ahead, &line) || is_spreadsheet_error(line))
            break;
        if (row_is_empty(line))
            continue;
        RowLayout trial = events->layout;
        Row row = row_split(&trial, line, &events->scratch);
        bool is_dated = starts_with_number(row.cells[COLUMN_TIME]);
        if (!is_dated && row_read_header(&events->layout, line, &events->heap.arena)) {
            *rest = ahead;
            count = 0; // what stands above a header is plainly no event
        } else if (count < MOST_TITLE_ROWS && may_be_title(events, &row)) {
            titles[count++] = cursor_span(&line);
        } else {
            for (size_t i = 0; i < count && is_dated; i++)
                report_warning(events->network->context, titles[i],
                               "this line has no time, so it is taken for a title");
            *rest = is_dated ? before : *rest;
            break;
        }
    }
}

bool events_read(Events *events, const Source *source) {
    Cursor rest = {source->text, source->text + source->length, {source, .line = 1, .column = 1}};
    skip_titles(events, &rest);
    size_t errors = 0;
    for (Cursor line; errors < MOST_ERRORS && next_line(&rest, &line);) {
        if (is_spreadsheet_error(line))
            errors += !report_error(events->network->context, line.place,
                                    "the time is a spreadsheet's error value");
        if (row_is_empty(line))
            continue;
        ArenaMark mark = arena_mark(&events->scratch);
        Row row = row_split(&events->layout, line, &events->scratch);
        errors += !read_row(events, &row);
        arena_release(&events->scratch, mark);
    }
    return errors == 0;
}

bool events_read_live(Events *events, Cursor line, double now, double earliest) {
    if (row_is_empty(line))
        return true;
    Row row = row_split(&events->layout, line, &events->scratch);
    double time = now;
    if (cursor_is_empty(&row.cells[COLUMN_EVENT]) ||
        !notation_parse_real(&row.cells[COLUMN_TIME], &time)) {
        if (row_read_header(&events->layout, line, &events->heap.arena))
            return true;
        time = now;
        row = (Row){.cells[COLUMN_EVENT] = row_without_comment(line)};
    }
    return events_add_row(events, &row, time > earliest ? time : earliest);
}
