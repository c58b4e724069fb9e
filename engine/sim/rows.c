// Cuts a line of an events file into cells.
#include "sim/rows.h"

// Takes the text up to `separator` or a comment. Neither counts within quotes.
static Cursor take_raw_cell(Cursor *line, char separator) {
    bool has_escapes = separator != ',' && separator != ';';
    bool is_quoted = false;
    const char *stop = line->at;
    for (; stop < line->end && (is_quoted || (*stop != separator && *stop != '#')); stop++) {
        if (*stop == '"')
            is_quoted = !is_quoted;
        else if (*stop == '\\' && is_quoted && has_escapes && stop + 1 < line->end)
            stop++;
    }
    Cursor cell = cursor_take(line, (size_t)(stop - line->at));
    if (cursor_at(line, "#"))
        line->end = line->at;
    else if (!cursor_is_empty(line))
        cursor_take(line, 1);
    cursor_trim(&cell);
    return cell;
}

Cursor row_without_comment(Cursor line) {
    return take_raw_cell(&line, '\n');
}

// Leaves the cell as it is unless all of it is one CSV string.
static void unquote(Cursor *cell, Arena *arena) {
    if (cursor_length(cell) < 2 || *cell->at != '"' || cell->end[-1] != '"')
        return;
    char *text = arena_reserve(arena, (size_t)cursor_length(cell));
    size_t length = 0;
    for (const char *at = cell->at + 1; at < cell->end - 1; at++) {
        if (*at == '"' && (*++at != '"' || at == cell->end - 1))
            return;
        text[length++] = *at;
    }
    cursor_take(cell, 1);
    cell->at = text;
    cell->end = text + length;
}

static Cursor take_cell(Cursor *line, char separator, Arena *arena) {
    Cursor cell = take_raw_cell(line, separator);
    // Tabs also align typed files, whose quotes have escapes and are read later.
    if (separator == ',' || separator == ';')
        unquote(&cell, arena);
    Cursor guarded = cell;
    if (cursor_at(&guarded, "'")) { // keeps a spreadsheet from taking text for a formula
        cursor_take(&guarded, 1);
        if (cursor_at(&guarded, "=+-@"))
            return guarded;
    }
    return cell;
}

bool row_is_empty(Cursor line) {
    cursor_skip(&line, " \t,;\"\f\x1A");
    cursor_trim(&line);
    return cursor_is_empty(&line) || cursor_at(&line, "#");
}

static Column column_called(Cursor title) {
    static const struct {
        const char *word;
        Column column;
    } words[] = {
        {"time", COLUMN_TIME},    {"t", COLUMN_TIME},      {"timestamp", COLUMN_TIME},
        {"tiempo", COLUMN_TIME},  {"port", COLUMN_PORT},   {"puerto", COLUMN_PORT},
        {"event", COLUMN_EVENT},  {"name", COLUMN_EVENT},  {"input", COLUMN_EVENT},
        {"evento", COLUMN_EVENT}, {"value", COLUMN_VALUE}, {"valor", COLUMN_VALUE},
        {"state", COLUMN_STATE},
    };
    cursor_skip(&title, "\"");
    Cursor word = cursor_take_until(&title, " ([_\"");
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (cursor_is_word(&word, words[i].word))
            return words[i].column;
    return COLUMN_OTHER;
}

bool row_read_header(RowLayout *layout, Cursor line, Arena *arena) {
    Cursor rest = row_without_comment(line);
    Cursor first = cursor_take_until(&rest, ",;\t");
    if (cursor_is_word(&first, "sep=")) // Excel's note on the separator
        return true;
    RowLayout header = {.separator = ' '};
    if (!cursor_is_empty(&rest))
        header.separator = cursor_peek(&rest);
    bool is_named[COLUMN_OTHER + 1] = {0};
    while (!cursor_is_empty(&line)) {
        Column column = column_called(take_raw_cell(&line, header.separator));
        ARRAY_PUSH(arena, header.columns, is_named[column] ? COLUMN_OTHER : column);
        is_named[column] = true;
    }
    if (!is_named[COLUMN_TIME] || !is_named[COLUMN_EVENT])
        return false;
    if (header.separator != ' ')
        *layout = header;
    return true;
}

// "2,5" is one number where something other than a comma follows it.
static Cursor take_time(const RowLayout *layout, Cursor *line, Arena *arena) {
    cursor_skip(line, " \t,;");
    cursor_trim(line);
    Cursor ahead = *line;
    if (cursor_at(line, "\"")) {
        cursor_take(&ahead, 1);
        cursor_take_until(&ahead, "\"");
        Cursor time = cursor_take(line, (size_t)(ahead.at - line->at) + !cursor_is_empty(&ahead));
        unquote(&time, arena);
        cursor_trim(&time);
        return time;
    }
    const char *end = cursor_take_until(&ahead, " \t,;#\xC2").end;
    if (cursor_at(&ahead, ",")) {
        cursor_take(&ahead, 1);
        bool has_digits = cursor_at(&ahead, "0123456789");
        cursor_skip(&ahead, "0123456789eE+-");
        if (has_digits && layout->separator != ',' && cursor_at(&ahead, " \t;\xC2"))
            end = ahead.at;
    }
    return cursor_take(line, (size_t)(end - line->at));
}

static void split_by_header(Row *row, const RowLayout *layout, Cursor line, Arena *arena) {
    row->separator = layout->separator;
    for (size_t i = 0; !cursor_is_empty(&line); i++) {
        Cursor cell = take_cell(&line, layout->separator, arena);
        if (i < layout->columns.count && layout->columns.items[i] != COLUMN_OTHER)
            row->cells[layout->columns.items[i]] = cell;
        else if (i >= layout->columns.count && cursor_is_empty(&row->surplus))
            row->surplus = cell;
    }
    unquote(&row->cells[COLUMN_TIME], arena);
}

static void split_by_position(Row *row, RowLayout *layout, Cursor line, Arena *arena) {
    row->cells[COLUMN_TIME] = take_time(layout, &line, arena);
    cursor_skip(&line, " ");
    if (!cursor_at(&line, ",;\t")) {
        row->cells[COLUMN_EVENT] = row_without_comment(line);
        return;
    }
    row->separator = layout->separator = *cursor_take(&line, 1).at;
    Cursor *places[] = {&row->cells[COLUMN_EVENT], &row->cells[COLUMN_VALUE], &row->surplus};
    for (size_t filled = 0; filled < COUNT_OF(places) && !cursor_is_empty(&line);) {
        *places[filled] = take_cell(&line, row->separator, arena);
        filled += !cursor_is_empty(places[filled]);
    }
}

Row row_split(RowLayout *layout, Cursor line, Arena *arena) {
    Cursor nothing = {line.at, line.at, line.place};
    Row row = {.surplus = nothing};
    for (size_t i = 0; i < COLUMN_OTHER; i++)
        row.cells[i] = nothing;
    if (layout->columns.count && memchr(line.at, layout->separator, (size_t)cursor_length(&line)))
        split_by_header(&row, layout, line, arena);
    else
        split_by_position(&row, layout, line, arena);
    row.is_value_verbatim = row.separator == ',' || row.separator == ';';
    return row;
}
