// Runs the DEVS model for the page's timeline.
#include "cli/page.h"

#include <math.h>

#include "cli/devs_input.h"
#include "jobs/play.h"
#include "sim/statistics.h"

// Tens of megabytes of a page. The statistics go on to the end of the run.
enum { MOST_MARKS = 1500 * 1000 };

typedef struct {
    Page *page;
    bool has_given_model;
    Statistics *statistics;
    size_t mark_count;
    double cut_time; // of the first mark that was left out; NaN if none was
    Table showing;   // the models and variables whose state is one that reports show
    Buffer value;
} Recorder;

// The first file is the model that the page shows, and any other is one that it includes.
static Model *load(void *host, const char *path) {
    Recorder *recorder = host;
    if (!recorder->has_given_model) {
        recorder->has_given_model = true;
        return recorder->page->devs;
    }
    Model *model = inputs_load_devs(recorder->page->session, path);
    if (model)
        painter_add_model(&recorder->page->painter, model);
    return model;
}

// mark = [time, element, owner, value, isIgnored], without the end that does not apply
static void add_mark(Recorder *recorder, const Happening *happening, const Object *element,
                     const Object *owner, const DataType *type) {
    Page *page = recorder->page;
    if (recorder->mark_count++ >= MOST_MARKS) {
        recorder->cut_time = fmin(recorder->cut_time, happening->time);
        return;
    }
    page_open(page, NULL, '[');
    page_add_number(page, NULL, happening->time);
    page_add_element(page, NULL, element);
    page_add_element(page, NULL, owner);
    if (type) {
        recorder->value.length = 0;
        notation_append_brief(&recorder->value, type, happening->value);
        page_add_text(page, NULL, buffer_text(&recorder->value));
    } else if (happening->kind == HAPPENING_IGNORED) {
        page_add_text(page, NULL, NULL);
    }
    if (happening->kind == HAPPENING_IGNORED)
        page_add_number(page, NULL, 1);
    page_close(page, ']');
}

// An auxiliary state ends the stay before it, and is marked as element 0.
static void add_entry(Recorder *recorder, const Happening *happening, const Object *state,
                      const Object *owner) {
    const Object *shown = happening_state_name(happening) ? state : NULL;
    if (shown || table_get(&recorder->showing, owner))
        add_mark(recorder, happening, shown, owner, NULL);
    table_put(&recorder->showing, owner, shown);
}

static void add_assignment(Recorder *recorder, const Happening *happening) {
    const StateVariable *variable = happening->variable;
    if (variable->type->kind == DATA_ENUMERATION)
        add_entry(recorder, happening,
                  variable->type->literals->items[happening->value.integer].object,
                  variable->element);
    else
        add_mark(recorder, happening, variable->element, happening->atomic->element,
                 variable->type);
}

static bool record(void *listener, const Happening *happening) {
    Recorder *recorder = listener;
    const Object *model = happening->atomic->element;
    statistics_record(recorder->statistics, happening);
    if (happening->kind == HAPPENING_ENTERED)
        add_entry(recorder, happening, happening->state->element, model);
    else if (happening->kind == HAPPENING_ASSIGNED)
        add_assignment(recorder, happening);
    else if (happening->kind == HAPPENING_SENT || happening->kind == HAPPENING_ACCEPTED ||
             happening->kind == HAPPENING_IGNORED)
        add_mark(recorder, happening, happening->event->element, model, happening->event->type);
    return true;
}

static void add_figure(Page *page, const Figure *figure) {
    page_open(page, NULL, '{');
    page_add_text(page, "kind", figure_kind_name(figure->kind));
    page_add_text(page, "name", figure->name);
    page_add_text(page, "component", figure->component);
    page_add_element(page, "element", figure->element);
    page_add_element(page, "owner", figure->owner);
    page_add_number(page, "count", (double)figure->count);
    if (figure->kind == FIGURE_STATE) {
        page_add_number(page, "time", figure->time);
        page_add_number(page, "share", figure->share);
    }
    if (figure->knows_ignored)
        page_add_number(page, "ignored", (double)figure->ignored);
    if (figure->has_values) {
        page_add_number(page, "mean", figure->mean);
        page_add_number(page, "least", figure->least);
        page_add_number(page, "most", figure->most);
    }
    page_close(page, '}');
}

static void add_summary(Recorder *recorder, double end) {
    Page *page = recorder->page;
    page_add_number(page, "end", end);
    page_add_number(page, "cut", recorder->cut_time);
    if (recorder->mark_count > MOST_MARKS)
        report_warning(
            page->session->context, (Span){0},
            "the timeline shows the first %d of %zu happenings; the figures cover them all",
            MOST_MARKS, recorder->mark_count);
    FigureList figures = statistics_finish(recorder->statistics, end);
    page_open(page, "figures", '[');
    FOR_EACH (figure, figures)
        add_figure(page, figure);
    page_close(page, ']');
}

static bool simulate(Recorder *recorder, const DevsInput *input, double until) {
    Page *page = recorder->page;
    recorder->statistics = statistics_new(input->network);
    Simulation *simulation =
        simulation_new(input->network, input->seed, (Observer){record, recorder, true});
    page_open(page, "run", '{');
    page_open(page, "marks", '[');
    bool is_done = simulation_start(simulation) &&
                   play_events(page->session->context, simulation, &input->events,
                               session_option(page->session, "until") ? until : UNTIL_REST);
    page_close(page, ']');
    if (is_done)
        add_summary(recorder, play_end_time(simulation, &input->events, until));
    page_close(page, '}');
    simulation_free(simulation);
    statistics_free(recorder->statistics);
    return is_done;
}

bool page_add_run(Page *page, double until) {
    Recorder recorder = {.page = page, .cut_time = NAN};
    DevsInput input;
    bool is_done = devs_input_load_with(&input, page->session, page->devs_path,
                                        (DevsLoader){load, &recorder}) &&
                   devs_input_read_events(&input, page->session) &&
                   simulate(&recorder, &input, until);
    page->running = is_done ? input.network->model : NULL;
    devs_input_free(&input);
    table_free(&recorder.showing);
    buffer_free(&recorder.value);
    return is_done;
}
