// Finds the rules, and binds the files on the command line to their typed models.
#include "cli/rules_input.h"

#include <stdio.h>
#include <sys/stat.h>

#include "import/import.h"
#include "io/load.h"
#include "io/xml.h"
#include "qvtr/profile.h"

bool rules_add_settings(Session *session, Program *program) {
    Context *context = session->context;
    FOR_EACH (given, session->options) {
        const char *name = given->option->name;
        const char *value = given->value;
        if (strcmp(name, "set") == 0) {
            const char *sign = strchr(value, '=');
            if (!sign) {
                session_misuse(session, "--set takes NAME=VALUE, not '%s'", value);
                return false;
            }
            name = arena_text(&context->arena, value, (size_t)(sign - value));
            value = sign + 1;
            rule_set_warn_of_setting(program, name);
        } else if (strcmp(name, "machine") != 0 && strcmp(name, "time-unit") != 0 &&
                   strcmp(name, "priority") != 0) {
            continue;
        }
        ARRAY_PUSH(&context->arena, program->settings,
                   (Setting){symbol_of(context, name), symbol_of(context, value)});
    }
    return true;
}

bool rules_is_model_file(const char *path) {
    static const char *const extensions[] = {".xmi", ".uml", ".yaml", ".ecore", ".puml", ".devs"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (path_has_extension(path, extensions[i]))
            return true;
    return false;
}

Program *rules_read(Session *session, const char *name) {
    if (rules_is_model_file(name)) {
        session_misuse(session, "'%s' is a model, but the rules come first", name);
        return NULL;
    }
    Program *program = rule_set_read(session->workspace, name);
    if (!program || !rules_add_settings(session, program))
        return NULL;
    const char *dialect = session_option(session, "dialect");
    program->is_medini = dialect && strcmp(dialect, "medini") == 0;
    return program;
}

// A file whose name happens to hold "=" is still a file.
static bool bind_named_files(const RulesInput *input, Session *session, const char **paths,
                             PathList *bare) {
    Arena *arena = &session->context->arena;
    for (size_t i = 1; i < session->operands.count; i++) {
        const char *operand = session->operands.items[i];
        const char *sign = strchr(operand, '=');
        const char *name = sign ? arena_text(arena, operand, (size_t)(sign - operand)) : NULL;
        if (!name || (program_find_model(input->program, name) < 0 &&
                      (path_is_file(operand) || strchr(name, '/')))) {
            ARRAY_PUSH(arena, *bare, operand);
            continue;
        }
        int model = rules_find_model(input->program, name);
        if (model < 0)
            return false;
        if (paths[model])
            return report_error(session->context, (Span){0}, "model '%s' is given twice", name);
        paths[model] = sign + 1;
    }
    return true;
}

// Bare files go to the other typed models in order, passing over a target that is left out.
static bool bind_files(const RulesInput *input, Session *session, bool needs_target,
                       const char **paths) {
    size_t count = input->program->main->models.count;
    PathList bare = {0};
    if (!bind_named_files(input, session, paths, &bare))
        return false;
    bool lacks_target = needs_target && !paths[input->target] && session->operands.count <= count &&
                        (count > 1 || bare.count == 0);
    size_t next = 0;
    for (size_t model = 0; model < count; model++) {
        const char *name = input->program->main->models.items[model].name->text;
        if (paths[model] || (lacks_target && (int)model == input->target))
            continue;
        if (next == bare.count) {
            report_error(session->context, (Span){0}, "no file is given for model '%s'", name);
            report_hint(session->context, "add %s=FILE; the models are: %s", name,
                        rules_list_models(input->program));
            return false;
        }
        paths[model] = bare.items[next++];
    }
    if (next == bare.count)
        return true;
    report_error(session->context, (Span){0}, "'%s' is one model too many", bare.items[next]);
    report_hint(session->context, "the models are: %s", rules_list_models(input->program));
    return false;
}

static bool is_empty_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0;
}

// One file for two typed models is one model, which makes a run in place.
static Model *load_once(const RulesInput *input, Session *session, const Input *opened,
                        size_t model) {
    const char **paths = input->paths;
    Arena *arena = &session->context->arena;
    bool is_saved = (int)model == input->target && strcmp(session->command->name, "transform") == 0;
    if (!paths[model] || (is_saved && is_empty_file(paths[model])))
        return model_new(session->workspace, NULL);
    // A known metamodel is a model too, which rules may look things up in.
    const Package *package = is_saved || path_is_file(paths[model])
                                 ? NULL
                                 : package_find(session->workspace, paths[model]);
    if (package)
        return package->definition->model;
    const char *file = path_canonical(arena, paths[model]);
    for (size_t earlier = 0; file && earlier < model; earlier++) {
        const char *other = paths[earlier] ? path_canonical(arena, paths[earlier]) : NULL;
        if (other && strcmp(file, other) == 0)
            return input->models[earlier];
    }
    Model *read = opened ? import_read_input(session->workspace, opened)
                         : import_read(session->workspace, paths[model]);
    // A guess about a source is only used, but one about a target would be saved.
    if (read && !is_saved)
        import_fill_gaps(read);
    return read;
}

// Building a model is quicker than parsing it, so the parse of the second file starts at once.
static bool load_all(RulesInput *input, Session *session) {
    size_t count = input->program->main->models.count;
    const char **paths = input->paths;
    Input second = {0};
    EarlyParse early = {0};
    if (count > 1 && paths[0] && paths[1] && strcmp(paths[0], paths[1]) != 0 &&
        input_open_streamed(&second, session->context, paths[1]))
        xml_start_early(&early, &second);
    bool is_loaded = true;
    for (size_t model = 0; is_loaded && model < count; model++) {
        input->models[model] =
            load_once(input, session, model == 1 && second.stream ? &second : NULL, model);
        is_loaded = input->models[model] != NULL;
    }
    xml_end_early(&early);
    input_close(&second);
    return is_loaded;
}

// The enforced model that the operands leave out, or else the last that is enforced, or the last.
static int guess_target(const Session *session, const Program *program) {
    int last = -1;
    int unnamed = -1;
    FOR_EACH (model, program->main->models) {
        bool is_named = false;
        FOR_EACH (operand, session->operands)
            is_named |= strncmp(*operand, model->name->text, model->name->length) == 0 &&
                        (*operand)[model->name->length] == '=';
        if (rules_have_enforced(program, model->name)) {
            last = (int)(model - program->main->models.items);
            unnamed = is_named ? unnamed : last;
        }
    }
    if (unnamed >= 0 && session->operands.count <= program->main->models.count)
        return unnamed;
    return last >= 0 ? last : (int)program->main->models.count - 1;
}

static int choose_target(Session *session, Program *program, TargetNeed need) {
    const char *to = session_option(session, "to");
    if (need == TARGET_REQUIRED)
        return rules_choose_target(program, to);
    if (to)
        return rules_find_model(program, to);
    return need == TARGET_GUESSED ? guess_target(session, program) : -1;
}

bool rules_input_load(RulesInput *input, Session *session, TargetNeed need) {
    Program *program = rules_read(session, session->operands.items[0]);
    if (!program)
        return false;
    size_t errors = session->context->error_count;
    size_t count = program->main->models.count;
    const char **paths = ARENA_ARRAY(program->arena, const char *, count);
    *input = (RulesInput){program, ARENA_ARRAY(program->arena, Model *, count), paths,
                          choose_target(session, program, need)};
    if (session->context->error_count > errors ||
        !bind_files(input, session, need != TARGET_OPTIONAL, paths))
        return false;
    if (!load_all(input, session) || !program_resolve(program))
        return false;
    if (session_option(session, "profile"))
        profile_start(program);
    return rules_accept(program, input->models, need == TARGET_REQUIRED ? input->target : -1);
}

void rules_input_show_profile(const RulesInput *input, Session *session) {
    if (!input->program->profile)
        return;
    Buffer text = {0};
    profile_append_text(&text, input->program);
    session_show_diagnostics(session);
    fputs(buffer_text(&text), stderr);
    buffer_free(&text);
}
