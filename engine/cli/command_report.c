// relata report: one HTML page on a model, its DEVS model, their check and a run.
#include "cli/destination.h"
#include "cli/devs_input.h"
#include "cli/page.h"
#include "import/import.h"
#include "jobs/to_devs.h"
#include "jobs/typed_models.h"

static bool check_output(Session *session) {
    const char *path = session_option(session, "output");
    if (!path)
        session_misuse(session, "say where the page goes, with -o FILE.html");
    return path && destination_spares_inputs(session);
}

static bool keep_rules(void *host, Program *program) {
    Page *page = host;
    page->program = program;
    return rules_add_settings(page->session, program);
}

static bool load_models(Page *page) {
    Session *session = page->session;
    const char *against = session_option(session, "against");
    page->devs_path = against ? against : session->operands.items[0];
    Model *given = import_load(session->workspace, session->operands.items[0]);
    page->devs = given ? model_to_devs(given, keep_rules, page) : NULL;
    page->source = page->program ? given : NULL;
    if (!page->devs || !against)
        return page->devs != NULL;
    if (!page->source) {
        report_error(session->context, (Span){0},
                     "--against needs a source to check, and '%s' is none",
                     session->operands.items[0]);
        report_hint(session->context,
                    "give the source as MODEL, or compare two DEVS models with 'relata diff'");
        return false;
    }
    page->devs = import_load(session->workspace, against);
    if (!page->devs || rules_model_fits(page->devs, page->program->main->models.items[1].packages))
        return page->devs != NULL;
    report_error(session->context, object_span(page->devs->objects.items[0]),
                 "--against takes a DEVS model, and this is none");
    report_hint(session->context, "give the source first, as in: report SOURCE --against DEVS");
    return false;
}

static bool add_check(Page *page) {
    Model *models[] = {page->source, page->devs};
    page->check = (Check){.program = page->program, .models = models, .direction = EVERY_DIRECTION};
    bool is_done = check_models(&page->check);
    page->check.models = NULL;
    if (!is_done)
        return false;
    page_add_text(page, "rules", page->program->main->name->text);
    page_add_findings(page);
    page_add_ties(page);
    return true;
}

static void add_file_name(Page *page, const char *name, const char *path) {
    page_add_text(page, name, path ? path_file_name(path) : NULL);
}

// The run comes after the check, since it puts included models in place.
static bool gather(Page *page, double until) {
    Session *session = page->session;
    add_file_name(page, "model", session->operands.items[0]);
    add_file_name(page, "against", session_option(session, "against"));
    add_file_name(page, "events", session_option(session, "events"));
    if (page->source)
        painter_add_model(&page->painter, page->source);
    painter_add_model(&page->painter, page->devs);
    bool has_run = session_option(session, "events") || session_option(session, "until");
    if ((page->source && !add_check(page)) || (has_run && !page_add_run(page, until)) ||
        !page_add_pictures(page))
        return false;
    page_add_elements(page);
    page_add_warnings(page);
    return true;
}

static Status run(Session *session) {
    Page page = {.session = session};
    double until = 0;
    const char *output = session_option(session, "output");
    bool is_done = check_output(session) && devs_input_read_until(session, &until) &&
                   load_models(&page) && painter_start(&page.painter, session) &&
                   gather(&page, until) && page_write(&page, output);
    buffer_free(&page.data);
    if (!is_done)
        return STATUS_FAILED;
    size_t count = page.check.findings.count;
    if (count > 0)
        report_warning(session->context, (Span){0},
                       "the models are inconsistent; the page shows %zu finding%s", count,
                       count == 1 ? "" : "s");
    return count > 0 ? STATUS_NEGATIVE : STATUS_DONE;
}

static const Option options[] = {
    {"output", 'o', "FILE", "the page"},
    {"against", 0, "FILE", "check and show this DEVS model, not the one that rules make"},
    {"until", 0, "TIME", "run up to this time (default: until the model rests)"},
    DEVS_INPUT_OPTIONS,
    {0},
};

const Command command_report = {
    .name = "report",
    .rank = 13,
    .usage = "MODEL -o FILE.html [--events FILE] [--until TIME] [--against FILE]",
    .summary = "write a page that shows a model, its DEVS model and a run",
    .description = "The page is one file, and works offline. It shows both models side by side\n"
                   "with the findings of the check and, given --events or --until, a timeline.\n"
                   "Writing it needs Graphviz. Exits with 1 if the models do not agree.\n",
    .examples = "relata report atm.uml -o atm.html --events atm.events --until 200\n"
                "relata report atm.uml -o atm.html --against edited.devs\n",
    .options = options,
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
