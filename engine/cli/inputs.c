// The models that commands are given.
#include "cli/inputs.h"

#include "cli/rules_input.h"
#include "import/import.h"
#include "io/load.h"
#include "qvtr/enforce.h"

bool inputs_load_metamodels(Session *session) {
    PathList paths = {0};
    FOR_EACH (given, session->options)
        if (given->option->letter == 'm')
            ARRAY_PUSH(&session->context->arena, paths, given->value);
    return metamodels_load(session->workspace, paths);
}

static bool is_over(Program *program, size_t position, const Model *model, const char *package) {
    PackageList packages =
        program_find_metamodel(program, &program->main->models.items[position].metamodels.items[0]);
    return model ? rules_model_fits(model, packages)
                 : packages.count > 0 && symbol_is(packages.items[0]->name, package);
}

// Rule sets are named SOURCE2devs, so the likely one is tried before any other is read.
static Program *find_rules_to_devs(Session *session, const Model *model) {
    const char *likely = arena_format(&session->context->arena, "%s2devs.qvtr",
                                      model->objects.items[0]->class->package->name->text);
    PathList paths = workspace_list_data(session->workspace, "rules");
    for (int round = 0; round < 2; round++) {
        FOR_EACH (path, paths) {
            if (!path_has_extension(*path, "2devs.qvtr") ||
                (strcmp(path_file_name(*path), likely) == 0) != (round == 0))
                continue;
            Program *program = rules_read(session, *path);
            if (!program || (program->main->models.count == 2 && is_over(program, 0, model, NULL) &&
                             is_over(program, 1, NULL, "devs")))
                return program;
        }
    }
    const Object *root = model->objects.items[0];
    report_error(session->context, object_span(root),
                 "this is not a DEVS model, and no rule set maps models of '%s' to DEVS",
                 root->class->package->name->text);
    report_hint(session->context, "run 'relata transform' with rules of your own first");
    return NULL;
}

Model *inputs_load_devs(Session *session, const char *path) {
    Model *model = import_load(session->workspace, path);
    if (!model || model->objects.count == 0 ||
        symbol_is(model->objects.items[0]->class->package->name, "devs"))
        return model;
    Program *program = find_rules_to_devs(session, model);
    if (!program || !program_resolve(program))
        return NULL;
    Model *models[] = {model, model_new(session->workspace, NULL)};
    return enforce(&(Enforcement){.program = program, .models = models, .target = 1}) ? models[1]
                                                                                      : NULL;
}
