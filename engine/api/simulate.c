// Simulates a model, and tells the host its output events.
#include "api/handles.h"
#include "import/import.h"
#include "jobs/play.h"
#include "jobs/to_devs.h"
#include "model/clone.h"
#include "sim/assembly.h"
#include "sim/notation.h"

typedef struct {
    Relata *relata;
    RelataListener *listener;
    void *data;
    Model *first; // the host's, until the assembly has taken it; the others are included files
    Network *network;
    Buffer value;
    bool was_ended; // by the listener
} Run;

static Model *load(void *host, const char *path) {
    Run *run = host;
    Model *given = run->first;
    run->first = NULL;
    Model *model = given ? given : import_load(run->relata->workspace, path);
    Model *devs = model ? model_to_devs(model, NULL, NULL) : NULL;
    // Assembling puts the included models in place, and the host's must stay as it is.
    return devs && devs == given ? model_clone(devs) : devs;
}

static bool notify(void *host, const Happening *happening) {
    Run *run = host;
    if (!run->listener || happening->kind != HAPPENING_OUTPUT)
        return true;
    const EventKind *event = happening->event;
    const Symbol *port = port_shown(run->network->model, "outputPorts", happening->port);
    run->value.length = 0;
    if (event->type)
        notation_append_value(&run->value, event->type, happening->value);
    uselocale(run->relata->host_locale);
    run->was_ended =
        !run->listener(run->data, happening->time, port ? port->text : NULL, event->name->text,
                       event->type ? buffer_text(&run->value) : NULL);
    uselocale(run->relata->own_locale);
    return !run->was_ended;
}

static bool read_events(Relata *relata, Events *events, const char *path) {
    path = api_require(relata, path, "events file");
    const Source *source = path ? source_read(relata->context, path, (Span){0}) : NULL;
    return source && events_read(events, source);
}

static bool play(Run *run, const Events *events, double until) {
    Simulation *simulation =
        simulation_new(run->network, DEFAULT_SEED, (Observer){notify, run, false});
    bool is_done = simulation_start(simulation) &&
                   play_events(run->relata->context, simulation, events, until);
    simulation_free(simulation);
    buffer_free(&run->value);
    return is_done || run->was_ended;
}

static bool simulate(Run *run, const char *events_path, double until) {
    if (!(until >= 0))
        return report_error(run->relata->context, (Span){0}, "cannot run until time %g", until);
    const Source *source = run->first->source ? run->first->source : run->first->origin;
    const Object *machine =
        assemble_model((DevsLoader){load, run}, source ? source->path : "<model>", NULL);
    run->network = machine ? network_compile(machine) : NULL;
    if (!run->network)
        return false;
    Events events = {.network = run->network};
    bool is_done = (!events_path || read_events(run->relata, &events, events_path)) &&
                   play(run, &events, until);
    events_free(&events);
    network_free(run->network);
    return is_done;
}

RelataStatus relata_simulate(RelataModel *model, const char *events_path, double until,
                             RelataListener *listener, void *data) {
    if (!model || !api_enter(model->relata))
        return RELATA_FAILED;
    Run run = {model->relata, listener, data, .first = api_model_to_run(model->relata, model)};
    return api_leave(run.relata, api_status(run.first && simulate(&run, events_path, until)));
}
