// Finds the rules, and binds the files on the command line to their typed models.
#include "cli/rules_input.h"

#include "import/import.h"
#include "import/ocl_text.h"
#include "ocl/evaluate.h"

const char *rules_find(Session *session, const char *name) {
    Arena *arena = &session->context->arena;
    if (path_is_file(name) || strchr(name, '/') || strcmp(name, "-") == 0)
        return name;
    const char *extension = path_has_extension(name, ".qvtr") ? "" : ".qvtr";
    const char *path =
        workspace_find_data(session->workspace, arena_format(arena, "rules/%s%s", name, extension));
    if (path || strchr(name, '.'))
        return path ? path : name;
    Suggestion suggestion = {.wanted = name};
    Buffer names = {0};
    PathList shipped = workspace_list_data(session->workspace, "rules");
    FOR_EACH (file, shipped) {
        if (!path_has_extension(*file, ".qvtr"))
            continue;
        const char *file_name = path_file_name(*file);
        const char *stem = arena_text(arena, file_name, strlen(file_name) - strlen(".qvtr"));
        suggestion_offer(&suggestion, stem);
        buffer_format(&names, "%s%s", names.length ? ", " : "", stem);
    }
    report_error(session->context, (Span){0}, "there is no rule file or rule set '%s'", name);
    report_hint(session->context, "the shipped rule sets are: %s", buffer_finish(&names, arena));
    report_suggestion(session->context, &suggestion);
    return NULL;
}

static Value call_prose_query(Evaluator *evaluator, const Function *function,
                              const Value *arguments, Span call) {
    (void)call;
    const ProseQuery *query = function->data;
    return query->function(&evaluator->workspace->context, &evaluator->scratch, arguments);
}

static void add_black_boxes(Program *program, const ProseQuery *queries) {
    for (const ProseQuery *query = queries; query->name; query++)
        ARRAY_PUSH(program->arena, program->black_boxes,
                   (BlackBox){query->name, query->arity, call_prose_query, (void *)query});
}

static bool is_mentioned(const Program *program, const char *name) {
    FOR_EACH (file, program->files)
        if (strstr((*file)->source->text, name))
            return true;
    return false;
}

static bool add_settings(Session *session, Program *program) {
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
            if (!is_mentioned(program, name))
                report_warning(context, (Span){0}, "the rules have no setting '%s'", name);
        } else if (strcmp(name, "machine") != 0 && strcmp(name, "time-unit") != 0 &&
                   strcmp(name, "priority") != 0) {
            continue;
        }
        ARRAY_PUSH(&context->arena, program->settings,
                   (Setting){symbol_of(context, name), symbol_of(context, value)});
    }
    return true;
}

Program *rules_read(Session *session, const char *name) {
    static const char *const model_extensions[] = {".xmi", ".uml", ".yaml", ".ecore", ".puml"};
    for (size_t i = 0; i < COUNT_OF(model_extensions); i++) {
        if (path_has_extension(name, model_extensions[i])) {
            session_misuse(session, "'%s' is a model, but the rules come first", name);
            return NULL;
        }
    }
    const char *path = rules_find(session, name);
    Program *program = path ? program_read(session->workspace, path) : NULL;
    if (!program || !add_settings(session, program))
        return NULL;
    const char *dialect = session_option(session, "dialect");
    program->is_medini = dialect && strcmp(dialect, "medini") == 0;
    add_black_boxes(program, prose_queries);
    add_black_boxes(program, ocl_text_queries);
    return program;
}

static const char *list_models(const Program *program) {
    Buffer names = {0};
    FOR_EACH (model, program->main->models)
        buffer_format(&names, "%s%s", names.length ? ", " : "", model->name->text);
    return buffer_finish(&names, program->arena);
}

int rules_find_model(Program *program, const char *name) {
    int model = program_find_model(program, name);
    if (model >= 0)
        return model;
    report_error(program->context, (Span){0}, "transformation '%s' has no model '%s'",
                 program->main->name->text, name);
    report_hint(program->context, "its models are: %s", list_models(program));
    return -1;
}

// Before resolving, a domain knows its model only by name.
static bool is_enforced(const Program *program, const Symbol *model) {
    FOR_EACH (file, program->files)
        FOR_EACH (transformation, (*file)->transformations)
            FOR_EACH (relation, (*transformation)->relations)
                FOR_EACH (domain, (*relation)->domains)
                    if ((*domain)->kind == DOMAIN_ENFORCE && (*domain)->model_name.text == model)
                        return true;
    return false;
}

static int imply_target(Program *program) {
    int target = -1;
    int count = 0;
    FOR_EACH (model, program->main->models) {
        if (is_enforced(program, model->name)) {
            target = (int)(model - program->main->models.items);
            count++;
        }
    }
    if (count == 1)
        return target;
    report_error(program->context, program->main->span,
                 count ? "transformation '%s' can run in several directions"
                       : "transformation '%s' has no 'enforce' domain",
                 program->main->name->text);
    if (count)
        report_hint(program->context, "choose with --to; its models are: %s", list_models(program));
    else
        report_hint(program->context, "mark the domains to be made as 'enforce', or use 'check'");
    return -1;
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
                        list_models(input->program));
            return false;
        }
        paths[model] = bare.items[next++];
    }
    if (next == bare.count)
        return true;
    report_error(session->context, (Span){0}, "'%s' is one model too many", bare.items[next]);
    report_hint(session->context, "the models are: %s", list_models(input->program));
    return false;
}

// One file for two typed models is one model, which makes a run in place.
static Model *load_once(const RulesInput *input, Session *session, const char **paths,
                        size_t model) {
    Arena *arena = &session->context->arena;
    if (!paths[model])
        return model_new(session->workspace, NULL);
    const char *file = path_canonical(arena, paths[model]);
    for (size_t earlier = 0; file && earlier < model; earlier++) {
        const char *other = paths[earlier] ? path_canonical(arena, paths[earlier]) : NULL;
        if (other && strcmp(file, other) == 0)
            return input->models[earlier];
    }
    // A guess about a source is only used, but one about a target would be saved.
    bool is_saved = (int)model == input->target && strcmp(session->command->name, "transform") == 0;
    return (is_saved ? import_read : import_load)(session->workspace, paths[model]);
}

bool rules_model_fits(const Model *model, PackageList packages) {
    FOR_EACH (object, model->objects)
        if (typed_model_has_class(packages, (*object)->class))
            return true;
    return model->objects.count == 0;
}

static bool check_fit(const RulesInput *input, size_t position) {
    const Program *program = input->program;
    const TypedModel *typed = &program->main->models.items[position];
    const Model *model = input->models[position];
    if (rules_model_fits(model, typed->packages))
        return true;
    const Object *root = model->objects.items[0];
    report_error(program->context, object_span(root),
                 "model '%s' must follow the metamodel '%s', but this file follows '%s'",
                 typed->name->text, typed->packages.items[0]->name->text,
                 root->class->package->name->text);
    report_hint(program->context, "files go in the order %s; or name each, as in %s=FILE",
                list_models(program), typed->name->text);
    return false;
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
        if (is_enforced(program, model->name)) {
            last = (int)(model - program->main->models.items);
            unnamed = is_named ? unnamed : last;
        }
    }
    if (unnamed >= 0 && session->operands.count <= program->main->models.count)
        return unnamed;
    return last >= 0 ? last : (int)program->main->models.count - 1;
}

static bool report_not_enforced(const Program *program, int target) {
    const TypedModel *model = &program->main->models.items[target];
    return report_error(program->context, model->span,
                        "no relation has an 'enforce' domain on model '%s'", model->name->text);
}

static int choose_target(Session *session, Program *program, TargetNeed need) {
    const char *to = session_option(session, "to");
    int target = to ? rules_find_model(program, to) : -1;
    if (target >= 0 && need == TARGET_REQUIRED &&
        !is_enforced(program, program->main->models.items[target].name) &&
        program->main->extended.count == 0)
        report_not_enforced(program, target);
    if (to)
        return target;
    if (need == TARGET_GUESSED)
        return guess_target(session, program);
    return need == TARGET_REQUIRED ? imply_target(program) : -1;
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
    for (size_t model = 0; model < count; model++)
        if (!(input->models[model] = load_once(input, session, paths, model)))
            return false;
    bool fits = program_resolve(program);
    for (size_t model = 0; fits && model < count; model++)
        fits = check_fit(input, model);
    if (fits && need == TARGET_REQUIRED && !program_enforces(program, input->target))
        return report_not_enforced(program, input->target);
    return fits;
}
