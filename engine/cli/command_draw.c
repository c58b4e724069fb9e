// relata draw: a picture of a model or a metamodel.
#include "base/output.h"
#include "cli/destination.h"
#include "cli/inputs.h"
#include "cli/picture.h"
#include "cli/rules_input.h"
#include "import/import.h"
#include "io/load.h"

// NULL means that the mistake was reported.
static const char *format_of(Session *session, const char *path) {
    static const char *const extensions[] = {".svg", ".png", ".dot"};
    if (!path) {
        session_misuse(session, "say where the picture goes, with -o FILE");
        return NULL;
    }
    if (strcmp(path, "-") == 0 || path_has_extension(path, ".gv"))
        return "dot";
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (path_has_extension(path, extensions[i]))
            return extensions[i] + 1;
    session_misuse(session, "a picture's name must end in .svg, .png or .dot, and '%s' does not",
                   path);
    return NULL;
}

static Model *load(Session *session, const char *path) {
    if (session_option(session, "devs"))
        return inputs_load_devs(session, path);
    const Package *package = path_is_file(path) ? NULL : package_find(session->workspace, path);
    return package ? package->definition->model : import_read(session->workspace, path);
}

static Status run(Session *session) {
    const char *path = session->operands.items[0];
    const char *output = session_option(session, "output");
    const char *format = format_of(session, output);
    if (!format || !destination_spares_inputs(session))
        return STATUS_FAILED;
    Model *model = load(session, path);
    Painter painter;
    if (!model || !painter_start(&painter, session))
        return STATUS_FAILED;
    ObjectList subjects = picture_choose(model, path, session_option(session, "machine"));
    if (subjects.count == 0)
        return STATUS_FAILED;
    painter_add_model(&painter, model);
    Buffer picture = {0};
    bool is_done = painter_draw(&painter, subjects, format, &picture) &&
                   output_write_file(session->context, output, picture.bytes, picture.length);
    buffer_free(&picture);
    return is_done ? STATUS_DONE : STATUS_FAILED;
}

static const Option options[] = {
    {"output", 'o', "FILE", "the picture: .svg, .png or .dot; - prints the DOT"},
    {"devs", 0, NULL, "draw the DEVS model that MODEL maps to"},
    {"machine", 0, "NAME", "draw only this machine or component"},
    RULE_OPTIONS,
    {0},
};

const Command command_draw = {
    .name = "draw",
    .rank = 12,
    .usage = "MODEL -o FILE",
    .summary = "draw a state machine, a DEVS model, a net or a metamodel",
    .description = "State machines, DEVS models and Petri nets get their usual notation. A\n"
                   "metamodel, or the name of a shipped one, becomes a class diagram, and any\n"
                   "other model a diagram of its objects. SVG and PNG need Graphviz.\n",
    .examples = "relata draw atm.uml -o atm.svg\n"
                "relata draw atm.uml --devs -o atm-devs.png\n"
                "relata draw shop.ecore -o shop.svg\n",
    .options = options,
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
