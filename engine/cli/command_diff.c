// relata diff
#include "cli/session.h"
#include "import/import.h"
#include "io/diff.h"
#include "io/loader.h"

static Status run(Session *session) {
    Model *first = import_read(session->workspace, session->operands.items[0]);
    // Both may have links with a third file, whose opposite ends must not mix.
    loader_forget_models(session->workspace);
    Model *second = first ? import_read(session->workspace, session->operands.items[1]) : NULL;
    if (!second)
        return STATUS_FAILED;
    Buffer report = {0};
    bool is_equal = models_are_equal(first, second, &report);
    if (session->context->error_count)
        report.length = 0;
    if (!session_print(session, &report) || session->context->error_count)
        return STATUS_FAILED;
    return is_equal ? STATUS_DONE : STATUS_NEGATIVE;
}

const Command command_diff = {
    .name = "diff",
    .rank = 24,
    .usage = "MODEL MODEL",
    .summary = "compare two models as graphs, ignoring order and ids",
    .description = "Compares two models as graphs: their formats, the order of lists and the ids\n"
                   "do not count. Prints nothing if they are equal; otherwise prints each\n"
                   "difference with its place, and exits with 1.",
    .examples = "relata diff expected.devs actual.devs\n"
                "relata diff door.yaml door.xmi -m fsm.ecore",
    .fewest_operands = 2,
    .most_operands = 2,
    .run = run,
};
