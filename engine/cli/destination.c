// Checks of the file that -o names, so that a slip on the command line costs no file.
#include "cli/destination.h"

static PathList list_inputs(Session *session) {
    Arena *arena = &session->context->arena;
    PathList paths = {0};
    FOR_EACH (operand, session->operands)
        ARRAY_PUSH(arena, paths, *operand);
    FOR_EACH (given, session->options)
        if (strcmp(given->option->name, "events") == 0 ||
            strcmp(given->option->name, "against") == 0)
            ARRAY_PUSH(arena, paths, given->value);
    FOR_EACH (model, session->workspace->models)
        if ((*model)->source)
            ARRAY_PUSH(arena, paths, (*model)->source->path);
    return paths;
}

bool destination_spares_inputs(Session *session) {
    Arena *arena = &session->context->arena;
    const char *path = session_option(session, "output");
    const char *output = path && strcmp(path, "-") != 0 ? path_canonical(arena, path) : NULL;
    if (!output)
        return true;
    PathList inputs = list_inputs(session);
    FOR_EACH (input, inputs) {
        const char *file = path_canonical(arena, *input);
        if (file && strcmp(file, output) == 0) {
            session_misuse(session, "-o would replace the input '%s'", *input);
            return false;
        }
    }
    return true;
}

bool destination_suits_model(Session *session) {
    static const char *const others[] = {".puml", ".plantuml", ".mmd", ".md",  ".pnml", ".json",
                                         ".pdm",  ".html",     ".svg", ".png", ".dot"};
    const char *path = session_option(session, "output");
    for (size_t i = 0; path && i < COUNT_OF(others); i++) {
        if (path_has_extension(path, others[i])) {
            report_error(session->context, (Span){0}, "a model cannot be saved as %s", others[i]);
            report_hint(session->context, "end the name in .yaml for YAML, or in .xmi for XMI");
            return false;
        }
    }
    return true;
}
