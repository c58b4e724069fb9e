// Chooses among the typed models of a transformation, and checks the models bound to them.
#include "jobs/typed_models.h"

const char *rules_list_models(const Program *program) {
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
    report_hint(program->context, "its models are: %s", rules_list_models(program));
    return -1;
}

// Before resolving, a domain knows its model only by name.
bool rules_have_enforced(const Program *program, const Symbol *model) {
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
        if (rules_have_enforced(program, model->name)) {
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
        report_hint(program->context, "choose with --to; its models are: %s",
                    rules_list_models(program));
    else
        report_hint(program->context,
                    "mark the domains to be made as 'enforce', choose with --to, or use 'check'");
    return -1;
}

static bool report_not_enforced(const Program *program, int target) {
    const TypedModel *model = &program->main->models.items[target];
    report_error(program->context, model->span, "no relation has an 'enforce' domain on model '%s'",
                 model->name->text);
    report_hint(program->context, "write 'enforce domain %s' where rules may change it",
                model->name->text);
    return false;
}

// Echo's files mark no domain at all, and mean each to be enforced when its model is the target.
static void enforce_unmarked_domains(Program *program, const Symbol *model) {
    ARRAY(Domain *) domains = {0};
    FOR_EACH (file, program->files)
        FOR_EACH (transformation, (*file)->transformations)
            FOR_EACH (relation, (*transformation)->relations)
                FOR_EACH (domain, (*relation)->domains)
                    ARRAY_PUSH(program->arena, domains, *domain);
    FOR_EACH (domain, domains)
        if (!(*domain)->is_unmarked && (*domain)->kind != DOMAIN_PRIMITIVE)
            return;
    FOR_EACH (domain, domains)
        if ((*domain)->model_name.text == model)
            (*domain)->kind = DOMAIN_ENFORCE;
}

int rules_choose_target(Program *program, const char *name) {
    if (!name)
        return imply_target(program);
    int target = rules_find_model(program, name);
    if (target >= 0)
        enforce_unmarked_domains(program, program->main->models.items[target].name);
    if (target < 0 || program->main->extended.count > 0 ||
        rules_have_enforced(program, program->main->models.items[target].name))
        return target;
    report_not_enforced(program, target);
    return -1;
}

bool rules_model_fits(const Model *model, PackageList packages) {
    FOR_EACH (object, model->objects)
        if (typed_model_has_class(packages, (*object)->class))
            return true;
    return model->objects.count == 0;
}

static bool check_fit(const Program *program, size_t position, const Model *model) {
    const TypedModel *typed = &program->main->models.items[position];
    if (rules_model_fits(model, typed->packages))
        return true;
    const Object *root = model->objects.items[0];
    report_error(program->context, object_span(root),
                 "model '%s' must follow the metamodel '%s', but this file follows '%s'",
                 typed->name->text, typed->packages.items[0]->name->text,
                 root->class->package->name->text);
    report_hint(program->context, "files go in the order %s; or name each, as in %s=FILE",
                rules_list_models(program), typed->name->text);
    return false;
}

bool rules_accept(const Program *program, Model *const *models, int target) {
    for (size_t position = 0; position < program->main->models.count; position++)
        if (!check_fit(program, position, models[position]))
            return false;
    return target < 0 || program_enforces(program, target) || report_not_enforced(program, target);
}
