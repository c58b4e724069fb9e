// What every layer shares: symbols, sources, and the diagnostics reported so far.
//
// The library only records diagnostics; the command line prints them. A function that fails reports
// why and returns false or NULL. A context belongs to the thread that made it.
#ifndef RELATA_BASE_CONTEXT_H
#define RELATA_BASE_CONTEXT_H

#include "base/array.h"
#include "base/source.h"
#include "base/symbol.h"
#include "base/table.h"
#include "base/text.h"

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

typedef struct {
    Severity severity; // a note belongs to the error or warning before it
    Span span;
    const char *message;
    const char *hint; // the likely fix, or NULL
} Diagnostic;

struct Context {
    Arena arena; // for what lives as long as the context
    SymbolTable symbols;
    Table spellings; // for symbol_as_first_spelled
    ARRAY(Diagnostic) diagnostics;
    size_t error_count; // repeats included, so a rise always means that something failed
    Table reported;     // the same message at the same place is recorded once
    bool last_was_repeat;
    uintptr_t stack_floor;

    // What is being worked on, for a host that shows progress.
    const char *activity; // such as "reading"; NULL while results go to a terminal
    const char *subject;
    uint64_t steps;
    void (*on_progress)(Context *context); // may be NULL
    void *progress_data;
};

void context_init(Context *context);
void context_free(Context *context);

// Always false, so that `return report_error(...)` reads well. Messages start in lower case and
// have no full stop. Quote users' text freely: it is escaped when shown.
bool report_error(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void report_warning(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// A second place that explains the last error or warning.
void report_note(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// The likely fix for the last diagnostic.
void report_hint(Context *context, const char *format, ...) PRINTF_LIKE(2, 3);
// "did you mean ...?" as the hint, if something was near enough.
void report_suggestion(Context *context, const Suggestion *suggestion);

// Puts the diagnostics from `first` on into the order of their places, as an author reads.
void report_sort(Context *context, size_t first);

// For trying something that may fail: a rewind forgets all that was reported since the mark.
typedef struct {
    size_t count;
    size_t error_count;
} ReportMark;

ReportMark report_mark(const Context *context);
void report_rewind(Context *context, ReportMark mark);

// Both texts must last until the next call.
void progress_begin(Context *context, const char *activity, const char *subject);

// For each object read or written, and each match.
static inline void progress_step(Context *context) {
    if (++context->steps % 1024 == 0 && context->on_progress)
        context->on_progress(context);
}

// Every recursion whose depth the input decides asks this first, and reports an error if so.
static inline bool stack_is_low(const Context *context) {
    return (uintptr_t)__builtin_frame_address(0) < context->stack_floor;
}

#endif
