// relata transform: makes one model agree with the others.
#include "base/output.h"
#include "cli/destination.h"
#include "cli/rules_input.h"
#include "io/details.h"
#include "io/save.h"
#include "qvtr/trace.h"

static bool print_changes(Session *session, const Enforcement *enforcement) {
    Buffer text = {0};
    FOR_EACH (change, enforcement->changes) {
        Buffer line = {0};
        if (change->place.source && change->place.line) {
            span_append_place(&line, change->place);
            buffer_append_text(&line, ": ");
        }
        change_append_text(&line, change);
        text_append_printable(&text, line.bytes, line.length);
        buffer_append_byte(&text, '\n');
        buffer_free(&line);
    }
    return session_print(session, &text);
}

static bool names_file(const char *path) {
    return path && strcmp(path, "-") != 0;
}

static bool is_same_file(Session *session, const char *a, const char *b) {
    Arena *arena = &session->context->arena;
    const char *first = names_file(a) ? path_canonical(arena, a) : NULL;
    const char *second = names_file(b) ? path_canonical(arena, b) : NULL;
    return first && second && strcmp(first, second) == 0;
}

// Only the target may be replaced, and only by the result.
static bool spares_inputs(Session *session, const RulesInput *input, const char *option) {
    const char *path = session_option(session, option);
    bool is_result = strcmp(option, "output") == 0;
    bool is_input = is_same_file(session, path, input->program->main->span.source->path);
    for (size_t i = 0; i < input->program->main->models.count; i++)
        is_input |= is_same_file(session, path, input->paths[i]) &&
                    !(is_result && input->models[i] == input->models[input->target]);
    return !is_input || report_error(session->context, (Span){0},
                                     "--%s would overwrite '%s', which is an input", option, path);
}

static bool has_comment(const char *text) {
    return text && (text[0] == '#' || strstr(text, "\n#") || strstr(text, " # "));
}

// Writing would lose the user's layout and comments, so a file that needs no change is left alone.
static bool save_result(Session *session, const RulesInput *input, const Enforcement *enforcement) {
    const char *output = session_option(session, "output");
    Model *model = input->models[input->target];
    if (!model->source || !is_same_file(session, output, input->paths[input->target]))
        return model_save(model, output);
    if (enforcement->change_count == 0)
        return true;
    if (has_comment(model->source->text))
        report_warning(session->context, (Span){.source = model->source},
                       "an update does not keep the file's comments");
    return model_save(model, output);
}

static bool save(Session *session, const RulesInput *input, const Enforcement *enforcement) {
    const char *trace_path = session_option(session, "trace");
    if (!trace_path)
        return save_result(session, input, enforcement);
    // A trace that cannot be written should be known before the result replaces anything.
    Output trial;
    if (!output_open(&trial, session->context, trace_path))
        return false;
    output_discard(&trial);
    size_t count = input->program->main->models.count;
    bool *is_in_file = ARENA_ARRAY(&session->context->arena, bool, count);
    for (size_t i = 0; i < count; i++)
        is_in_file[i] = input->models[i] == input->models[input->target]
                            ? names_file(session_option(session, "output"))
                            : names_file(input->paths[i]) && details_of(input->models[i])->path;
    Model *trace = trace_model(enforcement, is_in_file);
    return trace && save_result(session, input, enforcement) && model_save(trace, trace_path);
}

static Status run(Session *session) {
    RulesInput input;
    if (!destination_suits_model(session) || !rules_input_load(&input, session, TARGET_REQUIRED) ||
        !spares_inputs(session, &input, "output") || !spares_inputs(session, &input, "trace"))
        return STATUS_FAILED;
    bool is_dry = session_option(session, "dry-run");
    Enforcement enforcement = {.program = input.program,
                               .models = input.models,
                               .target = input.target,
                               .reuses = session_option(session, "reuse"),
                               .keeps_changes = is_dry,
                               .keeps_links = session_option(session, "trace")};
    if (!enforce(&enforcement))
        return STATUS_FAILED;
    session_show_diagnostics(session);
    rules_input_show_profile(&input, session);
    if (!(is_dry ? print_changes(session, &enforcement) : save(session, &input, &enforcement)))
        return STATUS_FAILED;
    return enforcement.unmet_count > 0 ? STATUS_NEGATIVE : STATUS_DONE;
}

static const Option options[] = {
    {"to", 0, "NAME", "the typed model to make (default: the only enforced one)"},
    {"output", 'o', "FILE", "YAML for .yaml and .yml, otherwise XMI; without it, XMI is printed"},
    {"dry-run", 'n', NULL, "list the changes, and write nothing"},
    {"trace", 0, "FILE", "also save which relation made what, as a model"},
    PROFILE_OPTION,
    RULES_INPUT_OPTIONS,
    {0},
};

const Command command_transform = {
    .name = "transform",
    .rank = 1,
    .usage = "RULES MODEL... [--to NAME] [-o FILE]",
    .summary = "build or update a model by QVT Relations rules",
    .description = "Runs the rules towards one typed model. If that model is given too, it is\n"
                   "updated; otherwise it is built from nothing. RULES is a file, or a shipped\n"
                   "rule set such as uml2devs. MODEL is FILE or NAME=FILE; bare files bind in the\n"
                   "order of the transformation's header.",
    .examples = "relata transform uml2devs atm.uml -o atm.devs\n"
                "relata transform uml2devs atm.uml atm.devs --dry-run\n"
                "relata transform shop.qvtr web=site.yaml --to cat -m cat.ecore -m web.ecore",
    .options = options,
    .fewest_operands = 1,
    .most_operands = ANY_NUMBER,
    .run = run,
};
