// The life of a Relata, and the frame around each call.
#include <libxml/parser.h>
#include <stdlib.h>

#include "api/handles.h"
#include "base/diagnostic.h"
#include "jobs/data_folders.h"

const char *relata_version(void) {
    return RELATA_VERSION;
}

Relata *relata_new(void) {
    xmlInitParser(); // libxml2 asks for this before threads use it
    Relata *relata = memory_allocate(1, sizeof(Relata));
    relata->own_locale = newlocale(LC_ALL_MASK, "C", NULL);
    if (!relata->own_locale)
        memory_exhausted();
    relata->workspace = workspace_new();
    relata->context = &relata->workspace->context;
    data_folders_add(relata->workspace);
    return relata;
}

void relata_free(Relata *relata) {
    if (!relata)
        return;
    workspace_free(relata->workspace);
    buffer_free(&relata->messages);
    buffer_free(&relata->output);
    freelocale(relata->own_locale);
    free(relata);
}

const char *relata_messages(Relata *relata) {
    return relata ? buffer_text(&relata->messages) : "";
}

const char *relata_output(Relata *relata) {
    return relata ? buffer_text(&relata->output) : "";
}

// The guard against deep nesting must know the stack of the thread that is calling now.
static void adopt_stack(Context *context) {
    Context fresh;
    context_init(&fresh);
    context->stack_floor = fresh.stack_floor;
    context_free(&fresh);
}

bool api_enter(Relata *relata) {
    if (!relata)
        return false;
    relata->was_reentered = relata->is_busy;
    if (relata->is_busy)
        return false;
    relata->is_busy = true;
    relata->host_locale = uselocale(relata->own_locale);
    adopt_stack(relata->context);
    report_rewind(relata->context, (ReportMark){0});
    return true;
}

RelataStatus api_leave(Relata *relata, RelataStatus status) {
    Context *context = relata->context;
    if (relata->was_reentered) {
        report_error(context, (Span){0}, "a black box or listener called the Relata that runs it");
        report_hint(context, "give it another, from relata_new");
        status = RELATA_FAILED;
    }
    // Rules, for one, are resolved and reported on only once.
    if (status == RELATA_FAILED && context->error_count == 0)
        report_error(context, (Span){0}, "this needs a file whose errors an earlier call reported");
    relata->messages.length = 0;
    FOR_EACH (diagnostic, context->diagnostics)
        diagnostic_render(&relata->messages, diagnostic, false);
    // Replaced only now, since the old texts may have been arguments.
    buffer_free(&relata->output);
    relata->output = relata->next_output;
    relata->next_output = (Buffer){0};
    uselocale(relata->host_locale);
    relata->is_busy = false;
    return status;
}

const char *api_require(Relata *relata, const char *text, const char *what) {
    if (text && *text)
        return arena_text(&relata->context->arena, text, strlen(text));
    report_error(relata->context, (Span){0}, "no %s is given", what);
    return NULL;
}
