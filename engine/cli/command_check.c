// relata check: whether models agree.
#include <unistd.h>

#include "cli/rules_input.h"
#include "qvtr/check.h"

static CheckFormat format_of(const Session *session) {
    const char *name = session_option(session, "format");
    if (!name || strcmp(name, "text") == 0)
        return FORMAT_TEXT;
    return strcmp(name, "json") == 0 ? FORMAT_JSON : FORMAT_JUNIT;
}

static Status run(Session *session) {
    RulesInput input;
    if (!rules_input_load(&input, session, TARGET_OPTIONAL))
        return STATUS_FAILED;
    Check check = {.program = input.program,
                   .models = input.models,
                   .direction = input.target >= 0 ? input.target : EVERY_DIRECTION,
                   .reuses = session_option(session, "reuse")};
    if (!check_models(&check))
        return STATUS_FAILED;
    rules_input_show_profile(&input, session);
    Buffer text = {0};
    check_append_report(&text, &check, format_of(session), session_wants_colour(STDOUT_FILENO));
    if (!session_print(session, &text))
        return STATUS_FAILED;
    return check.findings.count > 0 ? STATUS_NEGATIVE : STATUS_DONE;
}

static const Option options[] = {
    {"to", 0, "NAME", "check towards this typed model only, ignoring surplus"},
    {"format", 0, "text|json|junit", "the form of the report (default text)"},
    PROFILE_OPTION,
    RULES_INPUT_OPTIONS,
    {0},
};

const Command command_check = {
    .name = "check",
    .rank = 2,
    .usage = "RULES MODEL... [--to NAME] [--format text|json|junit]",
    .summary = "tell whether models agree by the rules, and where they do not",
    .description = "Evaluates the relations towards every typed model that has an enforce domain,\n"
                   "and also reports what is surplus there: what transform would delete. With no\n"
                   "enforce domain at all, it checks in every direction.\n"
                   "Exits with 0 if the models agree, and with 1 if they do not.",
    .examples = "relata check uml2devs atm.uml atm.devs\n"
                "relata check shop.qvtr cat=catalog.yaml web=site.yaml --to web --format junit",
    .options = options,
    .fewest_operands = 2,
    .most_operands = ANY_NUMBER,
    .run = run,
};
