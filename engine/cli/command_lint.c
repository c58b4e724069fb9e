// relata lint: finds mistakes in rules, templates and metamodels without running them.
#include "cli/rules_input.h"
#include "io/load.h"
#include "mtl/mtl.h"
#include "ocl/validate.h"
#include "qvtr/lint.h"

static void lint_metamodel(Session *session, const char *path) {
    PackageList packages = {0};
    if (!metamodel_load(session->workspace, path, (Span){0}, &packages) ||
        session_option(session, "syntax-only"))
        return;
    FOR_EACH (package, packages)
        metamodel_check_ocl(session->workspace, *package);
}

// False if the rules cannot be looked at as asked.
static bool lint_rules(Session *session, const char *path, Buffer *plans) {
    if (session_option(session, "syntax-only")) {
        const Source *source = source_read(session->context, path, (Span){0});
        if (source)
            rule_file_parse(session->context, source);
        return true;
    }
    Program *program = rules_read(session, path);
    const char *to = session_option(session, "to");
    int direction = program && to ? rules_find_model(program, to) : -1;
    if (program && to && direction < 0)
        return false;
    if (program)
        lint_program(program, direction, session_option(session, "plan") ? plans : NULL);
    return true;
}

static bool is_metamodel(const char *path) {
    return path_has_extension(path, ".ecore") || path_has_extension(path, ".yaml") ||
           path_has_extension(path, ".yml");
}

static bool lint_file(Session *session, const char *name, Buffer *plans) {
    const char *path = rule_set_find(session->workspace, name);
    if (!path)
        return false;
    if (!path_is_file(path) && strcmp(path, "-") != 0)
        return source_read(session->context, path, (Span){0}) != NULL; // which says why not
    if (!is_metamodel(path) && rules_is_model_file(path)) {
        report_error(session->context, (Span){0},
                     "'%s' is a model, and lint takes rules, templates and metamodels", path);
        report_hint(session->context, "use 'relata validate'");
        return false;
    }
    if (is_metamodel(path))
        lint_metamodel(session, path);
    else if (!path_has_extension(path, ".mtl"))
        return lint_rules(session, path, plans);
    else if (session_option(session, "syntax-only"))
        mtl_check_syntax(session->workspace, path);
    else
        mtl_compile(session->workspace, path);
    return true;
}

// Metamodels go first, since the other files may be about them.
static Status run(Session *session) {
    Buffer plans = {0};
    bool is_done = true;
    for (int round = 0; round < 2; round++)
        FOR_EACH (name, session->operands)
            if (is_metamodel(*name) == (round == 0))
                is_done &= lint_file(session, *name, &plans);
    size_t errors = session->context->error_count;
    if (!session_print(session, &plans) || !is_done)
        return STATUS_FAILED;
    return errors > 0 ? STATUS_NEGATIVE : STATUS_DONE;
}

static const Option options[] = {
    {"syntax-only", 0, NULL, "only parse; rules and templates then need no metamodels"},
    {"plan", 0, NULL, "print how each relation runs in each direction"},
    {"to", 0, "NAME", "look at rules only towards this typed model"},
    DIALECT_OPTION,
    {0},
};

const Command command_lint = {
    .name = "lint",
    .rank = 4,
    .usage = "FILE... [--syntax-only] [--plan]",
    .summary = "find mistakes in rules, templates and metamodels",
    .description = "Finds what is wrong before any run: syntax and type errors, unknown names, a\n"
                   "variable that nothing binds in some direction, an abstract class to be\n"
                   "created, a required property never set, a relation never called.\n"
                   "Exits with 1 if there is an error; warnings alone leave it 0.",
    .examples = "relata lint shop.qvtr page.mtl catalog.yaml\n"
                "relata lint uml2devs --plan",
    .options = options,
    .fewest_operands = 1,
    .most_operands = ANY_NUMBER,
    .run = run,
};
