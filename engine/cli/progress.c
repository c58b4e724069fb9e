// The line appears only after a second, so that quick commands stay quiet.
#include "cli/progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"

#define QUIET_SECONDS 1.0
#define SECONDS_BETWEEN_LINES 0.1

// Short enough for a narrow terminal, where a line that wraps could not be erased.
enum { LONGEST_SUBJECT = 40 };

typedef struct {
    double start;
    double next;
    bool is_shown;
} ProgressLine;

void progress_clear(Context *context) {
    ProgressLine *line = context->progress_data;
    if (!line || !line->is_shown)
        return;
    fputs("\r\033[K", stderr);
    line->is_shown = false;
}

static void show(Context *context) {
    ProgressLine *line = context->progress_data;
    double now = clock_seconds();
    if (!context->activity)
        progress_clear(context);
    if (!context->activity || now < line->next)
        return;
    const char *subject = context->subject;
    if (strlen(subject) > LONGEST_SUBJECT)
        subject += strlen(subject) - LONGEST_SUBJECT;
    while (!text_starts_character(*subject))
        subject++;
    Buffer text = {0};
    buffer_format(&text, "\r%.0f s: %s ", now - line->start, context->activity);
    text_append_printable(&text, subject, strlen(subject));
    if (context->steps > 0)
        buffer_format(&text, " (%llu)", (unsigned long long)context->steps);
    fprintf(stderr, "%s\033[K", buffer_text(&text));
    buffer_free(&text);
    line->next = now + SECONDS_BETWEEN_LINES;
    line->is_shown = true;
}

void progress_enable(Context *context) {
    const char *terminal = getenv("TERM");
    if (!isatty(STDERR_FILENO) || (terminal && strcmp(terminal, "dumb") == 0))
        return;
    ProgressLine *line = ARENA_NEW(&context->arena, ProgressLine);
    line->start = clock_seconds();
    line->next = line->start + QUIET_SECONDS;
    context->progress_data = line;
    context->on_progress = show;
}
