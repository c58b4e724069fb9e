// The models that commands are given.
#include "cli/inputs.h"

#include "io/load.h"

bool inputs_load_metamodels(Session *session) {
    FOR_EACH (given, session->options)
        if (given->option->letter == 'm' &&
            !metamodel_load(session->workspace, given->value, (Span){0}, NULL))
            return false;
    return true;
}

Model *inputs_load_model(Session *session, const char *path) {
    return model_load(session->workspace, path);
}

Model *inputs_load_devs(Session *session, const char *path) {
    return inputs_load_model(session, path);
}
