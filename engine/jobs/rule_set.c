// Finds rules, and gives them the black boxes that the shipped ones need.
#include "jobs/rule_set.h"

#include "import/ocl_text.h"
#include "ocl/evaluate.h"

const char *rule_set_find(Workspace *workspace, const char *name) {
    Arena *arena = &workspace->context.arena;
    if (path_is_file(name) || strchr(name, '/') || strcmp(name, "-") == 0)
        return name;
    const char *extension = path_has_extension(name, ".qvtr") ? "" : ".qvtr";
    const char *path =
        workspace_find_data(workspace, arena_format(arena, "rules/%s%s", name, extension));
    if (path || strchr(name, '.'))
        return path ? path : name;
    Suggestion suggestion = {.wanted = name};
    Buffer names = {0};
    PathList shipped = workspace_list_data(workspace, "rules");
    FOR_EACH (file, shipped) {
        if (!path_has_extension(*file, ".qvtr"))
            continue;
        const char *file_name = path_file_name(*file);
        const char *stem = arena_text(arena, file_name, strlen(file_name) - strlen(".qvtr"));
        suggestion_offer(&suggestion, stem);
        buffer_format(&names, "%s%s", names.length ? ", " : "", stem);
    }
    report_error(&workspace->context, (Span){0}, "there is no rule file or rule set '%s'", name);
    report_hint(&workspace->context, "the shipped rule sets are: %s", buffer_finish(&names, arena));
    report_suggestion(&workspace->context, &suggestion);
    return NULL;
}

static Value call_prose_query(Evaluator *evaluator, const Function *function,
                              const Value *arguments, Span call) {
    (void)call;
    const ProseQuery *query = function->data;
    return query->function(&evaluator->workspace->context, &evaluator->scratch, arguments);
}

static void add_black_boxes(Program *program, const ProseQuery *queries) {
    for (const ProseQuery *query = queries; query->name; query++)
        ARRAY_PUSH(program->arena, program->black_boxes,
                   (BlackBox){query->name, query->arity, call_prose_query, (void *)query,
                              query->is_slight});
}

Program *rule_set_read(Workspace *workspace, const char *name) {
    const char *path = rule_set_find(workspace, name);
    Program *program = path ? program_read(workspace, path) : NULL;
    if (!program)
        return NULL;
    add_black_boxes(program, prose_queries);
    add_black_boxes(program, ocl_text_queries);
    return program;
}

void rule_set_warn_of_setting(const Program *program, const char *name) {
    FOR_EACH (file, program->files)
        if (strstr((*file)->source->text, name))
            return;
    report_warning(program->context, (Span){0}, "the rules have no setting '%s'", name);
}
