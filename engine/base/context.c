// The shared context, and the recording of diagnostics.
#include "base/context.h"

#include <pthread.h>
#include <stdlib.h>

// The margin is what the C library and the reporting of the error itself may still need.
enum { STACK_MARGIN = 256 << 10, ASSUMED_STACK = 1 << 20, LARGEST_STACK = 128 << 20 };

static uintptr_t find_stack_floor(void) {
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    uintptr_t room = ASSUMED_STACK;
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        void *lowest = NULL;
        size_t size = 0;
        if (pthread_attr_getstack(&attributes, &lowest, &size) == 0)
            room = here - (uintptr_t)lowest;
        pthread_attr_destroy(&attributes);
    }
    if (room > LARGEST_STACK)
        room = LARGEST_STACK;
    return here - room + (room / 2 > STACK_MARGIN ? STACK_MARGIN : room / 2);
}

void context_init(Context *context) {
    *context = (Context){.stack_floor = find_stack_floor()};
}

void context_free(Context *context) {
    table_free(&context->reported);
    table_free(&context->spellings);
    free(context->diagnostics.items);
    symbol_table_free(&context->symbols);
    arena_free(&context->arena);
}

static const Symbol *identity_of(Context *context, const Diagnostic *diagnostic) {
    Buffer text = {0};
    span_append_place(&text, diagnostic->span);
    buffer_format(&text, " %u %d %s", diagnostic->span.offset, (int)diagnostic->severity,
                  diagnostic->message);
    const Symbol *identity = symbol_intern(context, text.bytes, text.length);
    buffer_free(&text);
    return identity;
}

PRINTF_LIKE(4, 0)
static void record(Context *context, Severity severity, Span span, const char *format,
                   va_list arguments) {
    Diagnostic diagnostic = {severity, span, arena_format_list(&context->arena, format, arguments),
                             NULL};
    if (severity != SEVERITY_NOTE) {
        void **seen = table_place(&context->reported, identity_of(context, &diagnostic));
        context->last_was_repeat = *seen != NULL;
        *seen = context;
    }
    context->error_count += severity == SEVERITY_ERROR;
    if (!context->last_was_repeat)
        ARRAY_PUSH(NULL, context->diagnostics, diagnostic);
}

bool report_error(Context *context, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record(context, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
    return false;
}

void report_warning(Context *context, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record(context, SEVERITY_WARNING, span, format, arguments);
    va_end(arguments);
}

void report_note(Context *context, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record(context, SEVERITY_NOTE, span, format, arguments);
    va_end(arguments);
}

void report_hint(Context *context, const char *format, ...) {
    if (context->last_was_repeat || context->diagnostics.count == 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    context->diagnostics.items[context->diagnostics.count - 1].hint =
        arena_format_list(&context->arena, format, arguments);
    va_end(arguments);
}

void report_suggestion(Context *context, const Suggestion *suggestion) {
    if (suggestion->best)
        report_hint(context, "did you mean '%s'?", suggestion->best);
}

ReportMark report_mark(const Context *context) {
    return (ReportMark){context->diagnostics.count, context->error_count};
}

void report_rewind(Context *context, ReportMark mark) {
    while (context->diagnostics.count > mark.count) {
        const Diagnostic *last = &context->diagnostics.items[--context->diagnostics.count];
        table_put(&context->reported, identity_of(context, last), NULL);
    }
    context->error_count = mark.error_count;
}

// A diagnostic with its notes.
typedef struct {
    size_t start;
    size_t count;
    size_t file; // files keep the order in which they were first reported on
    uint64_t place;
} Group;

static int compare_groups(const void *first, const void *second) {
    const Group *a = first;
    const Group *b = second;
    if (a->file != b->file)
        return a->file < b->file ? -1 : 1;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return a->start < b->start ? -1 : 1;
}

void report_sort(Context *context, size_t first) {
    size_t count = context->diagnostics.count;
    if (count <= first)
        return;
    Arena arena = {0};
    Diagnostic *items = arena_copy(&arena, context->diagnostics.items, count * sizeof(Diagnostic));
    Group *groups = ARENA_ARRAY(&arena, Group, count - first);
    Table files = {.arena = &arena};
    size_t group_count = 0;
    for (size_t i = first; i < count; i++) {
        Span span = items[i].span;
        void **file = table_place(&files, span.source ? (const void *)span.source : context);
        *file = *file ? *file : &items[i];
        if (items[i].severity != SEVERITY_NOTE || group_count == 0)
            groups[group_count++] = (Group){i, 0, (size_t)((Diagnostic *)*file - items),
                                            (uint64_t)span.line << 32 | span.column};
        groups[group_count - 1].count++;
    }
    qsort(groups, group_count, sizeof(Group), compare_groups);
    for (size_t i = 0; i < group_count; first += groups[i++].count)
        memcpy(&context->diagnostics.items[first], &items[groups[i].start],
               groups[i].count * sizeof(Diagnostic));
    arena_free(&arena);
}

void progress_begin(Context *context, const char *activity, const char *subject) {
    context->activity = activity;
    context->subject = subject;
    context->steps = 0;
    if (context->on_progress)
        context->on_progress(context);
}
