// What the commands that run or export a DEVS model share.
#include "cli/devs_input.h"

#include <inttypes.h>
#include <math.h>

#include "base/number.h"
#include "sim/prepare.h"

static Model *load(void *session, const char *path) {
    return inputs_load_devs(session, path);
}

static bool read_seed(Session *session, uint64_t *seed) {
    const char *text = session_option(session, "seed");
    int64_t number = DEFAULT_SEED;
    if (text && (!number_parse_integer(text, strlen(text), &number) || number < 0)) {
        session_misuse(session, "--seed takes a whole number from 0 to %" PRId64 ", not '%s'",
                       INT64_MAX, text);
        return false;
    }
    *seed = (uint64_t)number;
    return true;
}

bool devs_input_read_until(Session *session, double *until) {
    const char *text = session_option(session, "until");
    Cursor limit = {text, text ? text + strlen(text) : NULL, {0}};
    *until = INFINITY;
    if (!text || cursor_is_word(&limit, "infinity") || cursor_is_word(&limit, "inf") ||
        (number_parse_real(text, strlen(text), until) && *until >= 0))
        return true;
    session_misuse(session, "--until takes a time, such as 100 or 2.5, not '%s'", text);
    return false;
}

bool devs_input_load(DevsInput *input, Session *session, const char *path) {
    return devs_input_load_with(input, session, path, (DevsLoader){load, session});
}

bool devs_input_load_with(DevsInput *input, Session *session, const char *path, DevsLoader loader) {
    *input = (DevsInput){0};
    const char *events = session_option(session, "events");
    if (events && strcmp(events, "-") == 0 && strcmp(path, "-") == 0) {
        session_misuse(session, "the model and the events cannot both come from standard input");
        return false;
    }
    if (!read_seed(session, &input->seed))
        return false;
    const Object *model = assemble_model(loader, path, session_option(session, "machine"));
    input->events.network = input->network = model ? network_compile(model) : NULL;
    return input->network != NULL;
}

bool devs_input_read_events(DevsInput *input, Session *session) {
    const char *path = session_option(session, "events");
    if (!path)
        return true;
    const Source *source = source_read(session->context, path, (Span){0});
    return source && events_read(&input->events, source);
}

void devs_input_free(DevsInput *input) {
    events_free(&input->events);
    network_free(input->network);
}

Object *devs_input_prepare(Session *session, const char *path) {
    DevsInput input;
    Object *program = NULL;
    if (devs_input_load(&input, session, path) && devs_input_read_events(&input, session))
        program = prepare_export(
            input.network, session_option(session, "events") ? &input.events : NULL, input.seed);
    devs_input_free(&input);
    return program;
}
