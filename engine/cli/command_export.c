// relata export: runs the templates of a folder of codegen/ on a DEVS model.
#include <unistd.h>

#include "cli/devs_input.h"
#include "mtl/mtl.h"

#define MAIN_MODULE "export.mtl"

typedef struct {
    const char *extension;
    const char *folder;
} InstallRule;

// What the target's install.txt says.
typedef struct {
    const char *root;
    ARRAY(InstallRule) rules;
} Installation;

static void report_unknown_target(Session *session, const char *name) {
    Arena *arena = &session->context->arena;
    Suggestion suggestion = {.wanted = name};
    Buffer known = {0};
    PathList folders = workspace_list_data(session->workspace, "codegen");
    FOR_EACH (folder, folders) {
        if (!path_is_file(path_join(arena, *folder, MAIN_MODULE)))
            continue;
        suggestion_offer(&suggestion, path_file_name(*folder));
        buffer_format(&known, "%s%s", known.length ? ", " : "", path_file_name(*folder));
    }
    report_error(session->context, (Span){0}, "there is no target '%s'", name);
    report_hint(session->context, "the targets are: %s", buffer_finish(&known, arena));
    report_suggestion(session->context, &suggestion);
}

// The path of the target's main module, or NULL.
static const char *find_target(Session *session, const char *name) {
    Arena *arena = &session->context->arena;
    const char *path = path_join(arena, name, MAIN_MODULE);
    if (!strchr(name, '/'))
        path = workspace_find_data(session->workspace, path_join(arena, "codegen", path));
    if (path && path_is_file(path))
        return path;
    report_unknown_target(session, name);
    return NULL;
}

static const char *take_word(Arena *arena, const char **cursor) {
    const char *start = *cursor + strspn(*cursor, " \t");
    size_t length = strcspn(start, " \t\n");
    *cursor = start + length;
    return arena_text(arena, start, length);
}

// line = "needs" path | "puts" extension folder | "#" comment
static bool read_install_line(Session *session, const Source *source, const char *line,
                              Installation *installation) {
    Context *context = session->context;
    const char *cursor = line;
    const char *keyword = take_word(&context->arena, &cursor);
    const char *first = take_word(&context->arena, &cursor);
    const char *second = take_word(&context->arena, &cursor);
    if (strcmp(keyword, "puts") == 0 && *second) {
        ARRAY_PUSH(&context->arena, installation->rules, (InstallRule){first, second});
    } else if (strcmp(keyword, "needs") == 0 && *first) {
        if (!path_canonical(&context->arena, path_join(&context->arena, installation->root, first)))
            return report_error(context, (Span){0}, "'%s' is no installation of %s: it has no '%s'",
                                installation->root, session->operands.items[0], first);
    } else if (*keyword && *keyword != '#') {
        return report_error(context, span_at(source, (size_t)(line - source->text), 1),
                            "expected 'needs PATH' or 'puts EXTENSION FOLDER'");
    }
    return true;
}

static bool read_installation(Session *session, const char *target, Installation *installation) {
    Context *context = session->context;
    const char *path = path_beside(&context->arena, target, "install.txt");
    if (!path_is_file(path))
        return report_error(context, (Span){0}, "the target '%s' has nothing to install",
                            session->operands.items[0]);
    const Source *source = source_read(context, path, (Span){0});
    for (const char *line = source ? source->text : ""; *line; line += *line == '\n') {
        if (!read_install_line(session, source, line, installation))
            return false;
        line += strcspn(line, "\n");
    }
    return source != NULL;
}

static const char *installed_folder(Arena *arena, const Installation *installation,
                                    const RenderedFile *file) {
    FOR_EACH (rule, installation->rules)
        if (path_has_extension(file->path, rule->extension))
            return path_join(arena, installation->root, rule->folder);
    return installation->root;
}

static bool is_same_folder(Arena *arena, const char *a, const char *b) {
    const char *first = path_canonical(arena, a);
    const char *second = path_canonical(arena, b);
    return first && second && strcmp(first, second) == 0;
}

static PlacementList place_files(Arena *arena, const Rendering *rendering, const char *output,
                                 const Installation *installation) {
    PlacementList placements = {0};
    FOR_EACH (file, rendering->files) {
        if (output)
            ARRAY_PUSH(arena, placements, (Placement){.file = *file, .folder = output});
        if (!installation->root)
            continue;
        const char *folder = installed_folder(arena, installation, *file);
        const char *original = output ? path_join(arena, output, (*file)->path) : NULL;
        if (!output || !is_same_folder(arena, output, folder))
            ARRAY_PUSH(arena, placements, (Placement){*file, folder, original});
    }
    return placements;
}

// The files take their names from the model, so a person is told where to start.
static void tell_terminal(Session *session, PlacementList placements) {
    if (!placements.count || !isatty(STDERR_FILENO))
        return;
    Placement first = placements.items[0];
    report_note(session->context, (Span){0}, "exported %s and %zu more files",
                path_join(&session->context->arena, first.folder, first.file->path),
                placements.count - 1);
}

static bool write_files(Session *session, const Rendering *rendering,
                        const Installation *installation) {
    PlacementList placements = place_files(&session->context->arena, rendering,
                                           session_option(session, "output"), installation);
    if (!mtl_write(session->context, placements, !session_option(session, "force")))
        return false;
    tell_terminal(session, placements);
    return true;
}

static Status run(Session *session) {
    const char *output = session_option(session, "output");
    Installation installation = {.root = session_option(session, "install")};
    const char *target = find_target(session, session->operands.items[0]);
    if (!target)
        return STATUS_FAILED;
    if (output ? !*output : !installation.root)
        return session_misuse(session, "export needs -o DIR, the folder for the files");
    if (installation.root && !read_installation(session, target, &installation))
        return STATUS_FAILED;
    const Object *program = devs_input_prepare(session, session->operands.items[1]);
    const Generator *generator = program ? mtl_compile(session->workspace, target) : NULL;
    if (!generator)
        return STATUS_FAILED;
    Rendering rendering;
    bool done = mtl_render(generator, program->model, program, &rendering) &&
                write_files(session, &rendering, &installation);
    rendering_free(&rendering);
    return done ? STATUS_DONE : STATUS_FAILED;
}

static const Option options[] = {
    {"output", 'o', "DIR", "the folder for the files"},
    {"install", 0, "DIR", "also copy them into the target's installation"},
    {"force", 0, NULL, "replace files that Relata did not generate"},
    DEVS_INPUT_OPTIONS,
    {0},
};

const Command command_export = {
    .name = "export",
    .rank = 11,
    .usage = "TARGET MODEL -o DIR [--events FILE] [--install DIR]",
    .summary = "write a model as a program for another simulator, such as PowerDEVS",
    .description = "TARGET is powerdevs, pythonpdevs, or a folder of templates of your own. MODEL\n"
                   "is a DEVS model, or one that shipped rules map to DEVS. With --events, the\n"
                   "program plays that file and prints the trace, as 'relata simulate' does.\n",
    .examples =
        "relata export powerdevs atm.uml -o out\n"
        "relata export pythonpdevs atm.uml -o out --events atm.events\n"
        "relata export powerdevs atm.uml -o out --events atm.events --install ~/powerdevs\n",
    .options = options,
    .fewest_operands = 2,
    .most_operands = 2,
    .run = run,
};
