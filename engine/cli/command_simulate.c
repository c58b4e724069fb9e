// relata simulate: runs a model and prints its trace.
#include "base/number.h"
#include "cli/destination.h"
#include "cli/devs_input.h"
#include "cli/realtime.h"
#include "jobs/play.h"
#include "sim/statistics.h"

typedef struct {
    Session *session;
    DevsInput input;
    double until;
    double speed; // 0 unless in real time
    bool takes_live_input;
    Output output;
    Trace trace;
    Statistics *statistics; // or NULL
    Simulation *simulation;
} Run;

static bool read_options(Run *run) {
    Session *session = run->session;
    const char *speed = session_option(session, "realtime");
    const char *events = session_option(session, "events");
    run->speed = speed ? 1 : 0;
    run->takes_live_input = speed && (!events || strcmp(events, "-") == 0);
    if (!devs_input_read_until(session, &run->until))
        return false;
    if (!speed || !*speed ||
        (number_parse_real(speed, strlen(speed), &run->speed) && run->speed >= 1e-300))
        return true;
    session_misuse(session, "--realtime takes a speed above 0, not '%s'", speed);
    return false;
}

static TraceFormat chosen_format(const Session *session) {
    const char *format = session_option(session, "format");
    const char *path = session_option(session, "output");
    if (format ? strcmp(format, "csv") == 0 : path && path_has_extension(path, ".csv"))
        return TRACE_CSV;
    if (format ? strncmp(format, "json", 4) == 0 : path && path_has_extension(path, ".jsonl"))
        return TRACE_JSON_LINES;
    return TRACE_TEXT;
}

// One CSV file holds one table, so there the statistics take the place of the trace.
static bool shows_trace(const Run *run) {
    return !session_option(run->session, "quiet") &&
           !(run->statistics && run->trace.format == TRACE_CSV);
}

static bool record(void *listener, const Happening *happening) {
    Run *run = listener;
    if (run->statistics)
        statistics_record(run->statistics, happening);
    return !run->trace.output || trace_record(&run->trace, happening);
}

static bool play(Run *run) {
    Events *events = &run->input.events;
    if (!simulation_start(run->simulation))
        return false;
    if (run->speed > 0)
        return realtime_run(&(RealtimeRun){run->session, run->simulation, events, &run->output,
                                           run->speed, run->until, run->takes_live_input});
    return play_events(run->session->context, run->simulation, events,
                       session_option(run->session, "until") ? run->until : UNTIL_REST);
}

static void append_statistics(Run *run) {
    double end = play_end_time(run->simulation, &run->input.events, run->until);
    FigureList figures = statistics_finish(run->statistics, end);
    if (run->trace.format == TRACE_TEXT && run->trace.instant_lines > 0)
        buffer_append_byte(&run->output.buffer, '\n');
    figures_append(&run->output.buffer, &figures, end, run->trace.format);
}

// After a failure the trace so far helps on a terminal, but must not replace a file.
static bool close_output(Run *run, bool is_finished) {
    if (simulation_met_loop(run->simulation))
        trace_cut_loop(&run->trace, simulation_time(run->simulation));
    if (is_finished || !run->output.destination || run->output.error)
        return output_commit(&run->output) && is_finished;
    output_discard(&run->output);
    return false;
}

static bool simulate(Run *run) {
    Session *session = run->session;
    const Network *network = run->input.network;
    session_show_diagnostics(session);
    if (!output_open(&run->output, session->context, session_option(session, "output")))
        return false;
    run->statistics = session_option(session, "stats") ? statistics_new(network) : NULL;
    run->trace = (Trace){network, .format = chosen_format(session),
                         .shows_states = session_option(session, "states") != NULL};
    if (shows_trace(run)) {
        run->trace.output = &run->output;
        trace_start(&run->trace);
    }
    Observer observer = {record, run, run->statistics || run->trace.shows_states};
    run->simulation = simulation_new(network, run->input.seed, observer);
    bool is_finished = play(run);
    if (is_finished && run->statistics)
        append_statistics(run);
    is_finished = close_output(run, is_finished);
    simulation_free(run->simulation);
    statistics_free(run->statistics);
    trace_free(&run->trace);
    return is_finished;
}

static Status run_simulate(Session *session) {
    Run run = {.session = session};
    bool is_done =
        read_options(&run) && devs_input_load(&run.input, session, session->operands.items[0]) &&
        destination_spares_inputs(session) &&
        (run.takes_live_input || devs_input_read_events(&run.input, session)) && simulate(&run);
    devs_input_free(&run.input);
    return is_done ? STATUS_DONE : STATUS_FAILED;
}

static const Option options[] = {
    DEVS_INPUT_OPTIONS,
    {"until", 0, "TIME", "stop after this time (default: when the model rests)"},
    {"states", 0, NULL, "also print each state as it is entered"},
    {"stats", 0, NULL, "end with time in each state, counts, and what never happened"},
    {"quiet", 'q', NULL, "print no trace"},
    {"format", 0, "text|csv|jsonl|json",
     "the form of the trace; json means jsonl, an object a line"},
    {"output", 'o', "FILE", "write there instead of to standard output"},
    {"realtime", 0, "[SPEED]", "follow the wall clock, taking events from standard input"},
    {0},
};

const Command command_simulate = {
    .name = "simulate",
    .rank = 10,
    .usage = "MODEL [--events FILE] [--until TIME]",
    .summary = "run a model and print its output events",
    .description = "MODEL is a DEVS model, or one that shipped rules map to DEVS, such as a UML\n"
                   "state machine. An events file has a time and an event on each line:\n"
                   "\n"
                   "  2.5 coin\n"
                   "  4 \"open door\"      a name with blanks is quoted\n"
                   "  7 in.job 12        port, event, value\n"
                   "  9 ready=true       sets a variable or condition\n",
    .examples = "relata simulate atm.uml --events atm.events --until 200\n"
                "relata simulate queue.yaml --until 10000 --seed 7 --quiet --stats\n"
                "relata simulate atm.uml --realtime --states\n",
    .options = options,
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run_simulate,
};
