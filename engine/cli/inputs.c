// The models that commands are given.
#include "cli/inputs.h"

#include "cli/rules_input.h"
#include "import/import.h"
#include "io/load.h"
#include "jobs/to_devs.h"

bool inputs_load_metamodels(Session *session) {
    PathList paths = {0};
    FOR_EACH (given, session->options)
        if (given->option->letter == 'm')
            ARRAY_PUSH(&session->context->arena, paths, given->value);
    return metamodels_load(session->workspace, paths);
}

static bool add_settings(void *session, Program *program) {
    return rules_add_settings(session, program);
}

Model *inputs_load_devs(Session *session, const char *path) {
    Model *model = import_load(session->workspace, path);
    return model ? model_to_devs(model, add_settings, session) : NULL;
}
