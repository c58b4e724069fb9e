// Renders a diagnostic with its source line.
#include "base/diagnostic.h"

#include <stdio.h>
#include <sys/stat.h>

// A long line is cut to a window around the column: some tools write a whole model on one line.
enum { SHOWN_BEFORE = 80, SHOWN_WIDTH = 140 };

static void copy_line(Buffer *line, const char *text, uint32_t number) {
    for (; text && number > 1; number--) {
        text = strchr(text, '\n');
        text = text ? text + 1 : NULL;
    }
    if (text)
        buffer_append(line, text, strcspn(text, "\n"));
}

static void read_line(Buffer *line, const char *path, uint32_t number) {
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return;
    for (int byte = 0; number > 0 && (byte = getc_unlocked(file)) != EOF;) {
        if (byte == '\n')
            number--;
        else if (number == 1 && byte != '\r')
            buffer_append_byte(line, (char)byte);
    }
    fclose(file);
    if (line->length && memchr(line->bytes, '\0', line->length))
        line->length = 0; // UTF-16, which would show as noise
}

static size_t skip_characters(const Buffer *line, size_t offset, size_t count) {
    for (; offset < line->length && count > 0; count--)
        do
            offset++;
        while (offset < line->length && !text_starts_character(line->bytes[offset]));
    return offset;
}

// Appends part of a line and returns how many characters that shows.
static size_t append_part(Buffer *buffer, const Buffer *line, size_t start, size_t end) {
    size_t before = buffer->length;
    text_append_printable(buffer, line->bytes + start, end - start);
    size_t shown = 0;
    for (size_t i = before; i < buffer->length; i++)
        shown += text_starts_character(buffer->bytes[i]);
    return shown;
}

static void append_window(Buffer *buffer, Buffer *line, Span span) {
    for (size_t i = 0; i < line->length; i++)
        if (line->bytes[i] == '\t')
            line->bytes[i] = ' ';
    size_t column = span.column ? span.column - 1 : 0;
    size_t hidden = column > SHOWN_BEFORE ? column - SHOWN_BEFORE : 0;
    size_t start = skip_characters(line, 0, hidden);
    size_t mark = skip_characters(line, start, column - hidden);
    size_t end = skip_characters(line, start, SHOWN_WIDTH);
    size_t mark_end = mark + span.length < end ? mark + span.length : end;

    buffer_format(buffer, "%5u | %s", span.line, hidden ? "..." : "");
    size_t indent = append_part(buffer, line, start, mark) + (hidden ? 3 : 0);
    size_t width = append_part(buffer, line, mark, mark_end);
    append_part(buffer, line, mark_end, end);
    int margin = snprintf(NULL, 0, "%5u", span.line);
    buffer_format(buffer, "%s\n%*s | %*s^", end < line->length ? "..." : "", margin, "",
                  (int)indent, "");
    for (; width > 1; width--)
        buffer_append_byte(buffer, '~');
    buffer_append_byte(buffer, '\n');
}

static void append_excerpt(Buffer *buffer, Span span) {
    if (!span.source || !span.line)
        return;
    Buffer line = {0};
    if (span.source->text)
        copy_line(&line, span.source->text, span.line);
    else
        read_line(&line, span.source->path, span.line);
    if (line.length)
        append_window(buffer, &line, span);
    buffer_free(&line);
}

void diagnostic_render(Buffer *buffer, const Diagnostic *diagnostic, bool colour) {
    static const char *const labels[] = {"error", "warning", "note"};
    static const char *const colours[] = {"\033[1;31m", "\033[1;35m", "\033[1;36m"};
    Buffer place = {0};
    span_append_place(&place, diagnostic->span);
    text_append_printable(buffer, place.bytes, place.length);
    buffer_free(&place);
    buffer_format(buffer, ": %s%s:%s ", colour ? colours[diagnostic->severity] : "",
                  labels[diagnostic->severity], colour ? "\033[0m" : "");
    text_append_printable(buffer, diagnostic->message, strlen(diagnostic->message));
    buffer_append_byte(buffer, '\n');
    append_excerpt(buffer, diagnostic->span);
    if (diagnostic->hint) {
        buffer_append_text(buffer, "  hint: ");
        text_append_printable(buffer, diagnostic->hint, strlen(diagnostic->hint));
        buffer_append_byte(buffer, '\n');
    }
}
