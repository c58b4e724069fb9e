// Finds the shipped rules that map a model to DEVS, and runs them.
#include "jobs/to_devs.h"

#include "jobs/rule_set.h"
#include "jobs/typed_models.h"
#include "qvtr/enforce.h"

static PackageList packages_of(Program *program, size_t position) {
    return program_find_metamodel(program,
                                  &program->main->models.items[position].metamodels.items[0]);
}

static bool maps_to_devs(Program *program, const Model *model) {
    if (program->main->models.count != 2 || !rules_model_fits(model, packages_of(program, 0)))
        return false;
    PackageList target = packages_of(program, 1);
    return target.count > 0 && symbol_is(target.items[0]->name, "devs");
}

// Rule sets are named SOURCE2devs, so the likely one is tried before any other is read.
static Program *find_rules_to_devs(const Model *model) {
    const char *likely = arena_format(&model->context->arena, "%s2devs.qvtr",
                                      model->objects.items[0]->class->package->name->text);
    PathList paths = workspace_list_data(model->workspace, "rules");
    for (int round = 0; round < 2; round++) {
        FOR_EACH (path, paths) {
            if (!path_has_extension(*path, "2devs.qvtr") ||
                (strcmp(path_file_name(*path), likely) == 0) != (round == 0))
                continue;
            Program *program = rule_set_read(model->workspace, *path);
            if (!program || maps_to_devs(program, model))
                return program;
        }
    }
    const Object *root = model->objects.items[0];
    report_error(model->context, object_span(root),
                 "this is not a DEVS model, and no rule set maps models of '%s' to DEVS",
                 root->class->package->name->text);
    report_hint(model->context, "run 'relata transform' with rules of your own first");
    return NULL;
}

Model *model_to_devs(Model *model, bool (*configure)(void *host, Program *program), void *host) {
    if (model->objects.count == 0 ||
        symbol_is(model->objects.items[0]->class->package->name, "devs"))
        return model;
    Program *program = find_rules_to_devs(model);
    if (!program || (configure && !configure(host, program)) || !program_resolve(program))
        return NULL;
    Model *models[] = {model, model_new(model->workspace, NULL)};
    return enforce(&(Enforcement){.program = program, .models = models, .target = 1}) ? models[1]
                                                                                      : NULL;
}
