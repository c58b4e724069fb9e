// Prints the figures of a run: as tables for people, or as CSV or JSON lines.
#include "sim/statistics.h"

#include <math.h>
#include <utf8proc.h>

#include "base/number.h"
#include "sim/notation.h"

typedef enum {
    MEASURE_COUNT,
    MEASURE_IGNORED,
    MEASURE_TIME,
    MEASURE_SHARE,
    MEASURE_MEAN,
    MEASURE_LEAST,
    MEASURE_MOST,
    MEASURES,
} Measure;

static const char *const measure_names[] = {"count", "ignored", "time", "share",
                                            "mean",  "min",     "max"};
static const char *const kind_names[] = {"state", "input", "output", "variable", "transition"};

const char *figure_kind_name(FigureKind kind) {
    return kind_names[kind];
}

// NaN where the figure has no such measure.
static double measure_of(const Figure *figure, Measure measure) {
    switch (measure) {
    case MEASURE_COUNT:
        return (double)figure->count;
    case MEASURE_IGNORED:
        return figure->knows_ignored ? (double)figure->ignored : NAN;
    case MEASURE_TIME:
        return figure->kind == FIGURE_STATE ? figure->time : NAN;
    case MEASURE_SHARE:
        return figure->kind == FIGURE_STATE ? figure->share : NAN;
    case MEASURE_MEAN:
        return figure->has_values ? figure->mean : NAN;
    case MEASURE_LEAST:
        return figure->has_values ? figure->least : NAN;
    default:
        return figure->has_values ? figure->most : NAN;
    }
}

static void append_csv_row(Buffer *text, const Figure *figure) {
    buffer_format(text, "%s,", kind_names[figure->kind]);
    notation_append_cell(text, figure->component);
    buffer_append_byte(text, ',');
    notation_append_cell(text, figure->name);
    for (Measure measure = 0; measure < MEASURES; measure++) {
        buffer_append_byte(text, ',');
        if (!isnan(measure_of(figure, measure)))
            number_append_shortest(text, measure_of(figure, measure));
    }
    buffer_append_byte(text, '\n');
}

static void append_json_row(Buffer *text, const Figure *figure) {
    buffer_format(text, "{\"statistic\": \"%s\"", kind_names[figure->kind]);
    if (*figure->component) {
        buffer_append_text(text, ", \"component\": ");
        text_append_json(text, figure->component, strlen(figure->component));
    }
    buffer_append_text(text, ", \"name\": ");
    text_append_json(text, figure->name, strlen(figure->name));
    for (Measure measure = 0; measure < MEASURES; measure++)
        if (isfinite(measure_of(figure, measure))) {
            buffer_format(text, ", \"%s\": ", measure_names[measure]);
            number_append_shortest(text, measure_of(figure, measure));
        }
    buffer_append_text(text, "}\n");
}

// Returns the columns of a terminal that the name takes.
static int append_name(Buffer *text, const Figure *figure) {
    size_t at = text->length;
    text_append_printable(text, figure->component, strlen(figure->component));
    buffer_append_text(text, *figure->component ? "." : "");
    text_append_printable(text, figure->name, strlen(figure->name));
    int width = 0;
    for (; at < text->length; at++) {
        utf8proc_int32_t character = 0;
        if (utf8proc_iterate((const utf8proc_uint8_t *)text->bytes + at,
                             (utf8proc_ssize_t)(text->length - at), &character) > 0)
            width += utf8proc_charwidth(character);
    }
    return width;
}

typedef struct {
    FigureKind kind;
    int name_width;
    bool has_measure[MEASURES];
} FigureTable;

// A state that was never reached goes in a list instead.
static bool is_in_table(const FigureTable *table, const Figure *figure) {
    return figure->kind == table->kind && (figure->kind != FIGURE_STATE || figure->count > 0);
}

static FigureTable plan_table(const FigureList *figures, FigureKind kind) {
    enum { WIDEST_NAME = 60 };
    FigureTable table = {kind, .name_width = (int)strlen(kind_names[kind])};
    Buffer name = {0};
    FOR_EACH (figure, *figures) {
        if (!is_in_table(&table, figure))
            continue;
        name.length = 0;
        int width = append_name(&name, figure);
        if (width > table.name_width && width <= WIDEST_NAME)
            table.name_width = width;
        for (Measure measure = 0; measure < MEASURES; measure++)
            table.has_measure[measure] |= !isnan(measure_of(figure, measure));
    }
    buffer_free(&name);
    return table;
}

static void append_table_row(Buffer *text, const FigureTable *table, const Figure *figure) {
    int width = append_name(text, figure);
    buffer_format(text, "%*s", width < table->name_width ? table->name_width - width : 0, "");
    for (Measure measure = 0; measure < MEASURES; measure++) {
        double number = measure_of(figure, measure);
        if (isnan(number))
            continue;
        if (measure == MEASURE_SHARE)
            buffer_format(text, " %10.1f%%", 100 * number);
        else if (number == floor(number) && fabs(number) < 1e15)
            buffer_format(text, " %11.0f", number);
        else
            buffer_format(text, " %11.7g", number);
    }
    buffer_append_byte(text, '\n');
}

static void append_table(Buffer *text, const FigureList *figures, FigureKind kind) {
    FigureTable table = plan_table(figures, kind);
    if (!table.has_measure[MEASURE_COUNT])
        return;
    buffer_format(text, "\n%-*s", table.name_width, kind_names[kind]);
    for (Measure measure = 0; measure < MEASURES; measure++)
        if (table.has_measure[measure])
            buffer_format(text, " %11s", measure_names[measure]);
    buffer_append_byte(text, '\n');
    FOR_EACH (figure, *figures)
        if (is_in_table(&table, figure))
            append_table_row(text, &table, figure);
}

static void append_unseen(Buffer *text, const FigureList *figures, FigureKind kind,
                          const char *heading) {
    FOR_EACH (figure, *figures) {
        if (figure->kind != kind || figure->count > 0)
            continue;
        buffer_format(text, "%s  ", heading);
        heading = "";
        append_name(text, figure);
        buffer_append_byte(text, '\n');
    }
}

static void append_tables(Buffer *text, const FigureList *figures, double end) {
    buffer_append_text(text, "Statistics from time 0 to ");
    number_append_shortest(text, end);
    buffer_append_byte(text, '\n');
    for (FigureKind kind = FIGURE_STATE; kind <= FIGURE_VARIABLE; kind++)
        append_table(text, figures, kind);
    append_unseen(text, figures, FIGURE_STATE, "\nnever reached\n");
    append_unseen(text, figures, FIGURE_TRANSITION, "\nnever taken\n");
}

void figures_append(Buffer *text, const FigureList *figures, double end, TraceFormat format) {
    if (format == TRACE_TEXT) {
        append_tables(text, figures, end);
        return;
    }
    if (format == TRACE_CSV) {
        buffer_append_text(text, "statistic,component,name");
        for (Measure measure = 0; measure < MEASURES; measure++)
            buffer_format(text, ",%s", measure_names[measure]);
        buffer_append_byte(text, '\n');
    }
    FOR_EACH (figure, *figures)
        (format == TRACE_CSV ? append_csv_row : append_json_row)(text, figure);
}
