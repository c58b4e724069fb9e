// Runs a simulation in step with the wall clock. The clock only decides when a step is taken: its
// time in the trace is the model's own, so a late step causes no drift.
#include "cli/realtime.h"

#include "base/clock.h"
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <time.h>
#include <unistd.h>

enum { LONGEST_LINE = 1 << 20, LONGEST_WAIT_SECONDS = 3600 };

typedef struct {
    const RealtimeRun *run;
    double start; // on the wall clock
    size_t next;  // among the stimuli
    bool is_open; // more input may come
    bool had_error;
    Buffer unread;
    size_t read_length; // of the front of `unread`, which is done with
    uint32_t line_number;
} Pacer;

static double clock_time(const Pacer *pacer) {
    return (clock_seconds() - pacer->start) * pacer->run->speed;
}

static void read_line(Pacer *pacer, const char *bytes, size_t length) {
    const RealtimeRun *run = pacer->run;
    Context *context = run->session->context;
    size_t errors = context->error_count;
    const Source *source = source_decode(context, "<stdin>", bytes, length);
    pacer->line_number++;
    // Milliseconds keep the trace readable, and are finer than any typist.
    double now = floor(clock_time(pacer) * 1000) / 1000;
    if (source) {
        Span place = {source_streamed(context, "<stdin>"), pacer->line_number, .column = 1};
        Cursor line = {source->text, source->text + strcspn(source->text, "\n"), place};
        events_read_live(run->events, line, now, simulation_time(run->simulation));
    }
    pacer->had_error |= context->error_count > errors;
    session_show_diagnostics(run->session);
}

// False if no whole line has come yet.
static bool take_line(Pacer *pacer) {
    size_t left = pacer->unread.length - pacer->read_length;
    if (left == 0)
        return false;
    const char *start = pacer->unread.bytes + pacer->read_length;
    const char *end = memchr(start, '\n', left);
    if (!end && pacer->is_open)
        return false;
    size_t length = end ? (size_t)(end - start) + 1 : left;
    pacer->read_length += length;
    read_line(pacer, start, length);
    return true;
}

static void receive_input(Pacer *pacer) {
    Buffer *unread = &pacer->unread;
    unread->length -= pacer->read_length;
    if (unread->length)
        memmove(unread->bytes, unread->bytes + pacer->read_length, unread->length);
    pacer->read_length = 0;
    char bytes[4096];
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    if (count > 0)
        buffer_append(unread, bytes, (size_t)count);
    else if (count == 0 || (errno != EINTR && errno != EAGAIN))
        pacer->is_open = false;
    if (unread->length > LONGEST_LINE) {
        report_error(pacer->run->session->context, (Span){0},
                     "a line of standard input is longer than %d bytes", LONGEST_LINE);
        unread->length = 0;
        pacer->is_open = false;
        pacer->had_error = true;
    }
}

// Returns false if input came first.
static bool wait_for(Pacer *pacer, double time, bool listens) {
    output_flush(pacer->run->output);
    for (;;) {
        double left = fmax((time - clock_time(pacer)) / pacer->run->speed, 0);
        double seconds = fmin(left, LONGEST_WAIT_SECONDS);
        struct timespec pause = {(time_t)seconds, (long)((seconds - floor(seconds)) * 1e9)};
        struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
        if (ppoll(&input, listens ? 1 : 0, &pause, NULL) > 0) {
            receive_input(pacer);
            return false;
        }
        if (left == 0)
            return true;
    }
}

// Lines are read one at a time, so that each takes its turn after the one before.
static bool pace(Pacer *pacer) {
    const RealtimeRun *run = pacer->run;
    while (!run->output->error) {
        bool has_stimulus = pacer->next < run->events->stimuli.count;
        if (!has_stimulus && take_line(pacer))
            continue;
        const Stimulus *stimulus = has_stimulus ? &run->events->stimuli.items[pacer->next] : NULL;
        double time =
            fmin(simulation_next_time(run->simulation), stimulus ? stimulus->time : INFINITY);
        if (time == INFINITY && !pacer->is_open)
            return true;
        if (!wait_for(pacer, fmin(time, run->until), pacer->is_open && !has_stimulus))
            continue;
        if (time > run->until)
            return true;
        bool is_applied = stimulus && stimulus->time == time;
        pacer->next += is_applied;
        if (!(is_applied ? simulation_apply(run->simulation, stimulus)
                         : simulation_advance(run->simulation, time)))
            return false;
    }
    return false;
}

bool realtime_run(const RealtimeRun *run) {
    Pacer pacer = {run, clock_seconds(), .is_open = run->takes_input};
    bool is_finished = pace(&pacer);
    buffer_free(&pacer.unread);
    return is_finished && !pacer.had_error;
}
