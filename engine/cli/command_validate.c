// relata validate: whether models keep the rules of their metamodels.
#include "cli/session.h"
#include "import/import.h"
#include "ocl/validate.h"

static Status validate_file(Session *session, const char *path) {
    Model *model = import_read(session->workspace, path);
    if (!model)
        return STATUS_FAILED;
    size_t errors = session->context->error_count;
    Verdict verdict = model_verdict(model);
    errors = session->context->error_count - errors;
    session_show_diagnostics(session);
    if (verdict == VERDICT_UNKNOWN)
        return STATUS_FAILED;
    Buffer text = {0};
    text_append_printable(&text, path, strlen(path));
    if (verdict == VERDICT_VALID)
        buffer_append_text(&text, ": valid\n");
    else
        buffer_format(&text, ": invalid, %zu error%s\n", errors, errors == 1 ? "" : "s");
    if (!session_print(session, &text))
        return STATUS_FAILED;
    return verdict == VERDICT_VALID ? STATUS_DONE : STATUS_NEGATIVE;
}

static Status run(Session *session) {
    Status worst = STATUS_DONE;
    FOR_EACH (path, session->operands) {
        Status status = validate_file(session, *path);
        if (status > worst)
            worst = status;
    }
    return worst;
}

const Command command_validate = {
    .name = "validate",
    .rank = 21,
    .usage = "MODEL...",
    .summary = "check models against their metamodels",
    .description = "Checks multiplicities, types, ids, keys and the metamodel's OCL invariants.\n"
                   "Exits with 1 if a model is invalid.",
    .examples = "relata validate atm.devs\n"
                "relata validate -m library.ecore shelf.yaml",
    .fewest_operands = 1,
    .most_operands = ANY_NUMBER,
    .run = run,
};
