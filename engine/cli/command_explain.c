// relata explain: what the rules do with one element, and why.
#include "cli/rules_input.h"
#include "qvtr/explain.h"

static Status run(Session *session) {
    const char *element = session_option(session, "element");
    if (!element)
        return session_misuse(session, "say which element, with --element NAME_OR_ID");
    RulesInput input;
    if (!rules_input_load(&input, session, TARGET_GUESSED))
        return STATUS_FAILED;
    Enforcement enforcement = {.program = input.program,
                               .models = input.models,
                               .target = input.target,
                               .reuses = session_option(session, "reuse")};
    Buffer text = {0};
    bool is_done = explain_element(&enforcement, element, &text);
    return session_print(session, &text) && is_done ? STATUS_DONE : STATUS_FAILED;
}

static const Option options[] = {
    {"element", 'e', "NAME_OR_ID", "the element, in any of the models; or its FILE:LINE"},
    {"to", 0, "NAME", "the direction (default: the model not given, or else the last enforced)"},
    RULES_INPUT_OPTIONS,
    {0},
};

const Command command_explain = {
    .name = "explain",
    .rank = 3,
    .usage = "RULES MODEL... --element NAME_OR_ID",
    .summary = "tell what made an element, or why nothing fired for it",
    .description = "Runs the rules as transform would, and writes nothing. For an element of the\n"
                   "target it tells which relation makes it, from what. For a source element it\n"
                   "tells what each relation makes of it, or the first pattern or condition that\n"
                   "fails, with the values there.",
    .examples = "relata explain uml2devs atm.uml --element Prueba\n"
                "relata explain uml2devs atm.uml atm.devs --element Apagado-Prueba",
    .options = options,
    .fewest_operands = 1,
    .most_operands = ANY_NUMBER,
    .run = run,
};
