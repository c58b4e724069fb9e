// What commands share: their options, and the printing of results and diagnostics.
#include "cli/session.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/diagnostic.h"
#include "base/output.h"
#include "cli/progress.h"

// Past this many, further messages bury the first, which are the ones worth reading.
enum { MOST_SHOWN = 200 };

const char *session_option(const Session *session, const char *name) {
    FOR_EACH (given, session->options)
        if (strcmp(given->option->name, name) == 0)
            return given->value;
    return NULL;
}

Status session_misuse(Session *session, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_format_list(&session->context->arena, format, arguments);
    va_end(arguments);
    report_error(session->context, (Span){0}, "%s", message);
    report_hint(session->context, "usage: relata %s %s", session->command->name,
                session->command->usage);
    return STATUS_FAILED;
}

bool session_wants_colour(int descriptor) {
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(descriptor) && !(refusal && *refusal) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

void session_show_diagnostics(Session *session) {
    const Context *context = session->context;
    Buffer text = {0};
    bool colour = session_wants_colour(STDERR_FILENO);
    size_t counts[SEVERITY_NOTE] = {0}; // apart, so that warnings cannot crowd out an error
    size_t hidden = 0;
    bool hiding = false;
    for (; session->shown < context->diagnostics.count; session->shown++) {
        const Diagnostic *diagnostic = &context->diagnostics.items[session->shown];
        if (diagnostic->severity != SEVERITY_NOTE) {
            hiding = ++counts[diagnostic->severity] > MOST_SHOWN;
            hidden += hiding;
        }
        if (!hiding)
            diagnostic_render(&text, diagnostic, colour);
    }
    if (hidden)
        buffer_format(&text, "relata: note: %zu more messages are not shown\n", hidden);
    progress_clear(session->context);
    fputs(buffer_text(&text), stderr);
    buffer_free(&text);
}

bool session_print(Session *session, Buffer *text) {
    session_show_diagnostics(session);
    bool written = output_write_file(session->context, NULL, text->bytes, text->length);
    buffer_free(text);
    return written;
}
