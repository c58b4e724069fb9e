// Finds the modules and metamodels that a module needs, and has them all checked.
#include "io/load.h"
#include "mtl/render.h"

typedef struct {
    Generator *generator;
    Context *context;
    Table by_path; // canonical path, as a symbol -> Module
} Loading;

static Module *read_module(Context *context, const char *path, Span cause) {
    const Source *source = source_read(context, path, cause);
    return source ? module_parse(context, source) : NULL;
}

static Module *load_module(Loading *loading, const char *path, Span cause) {
    Context *context = loading->context;
    const char *canonical = path_canonical(&context->arena, path);
    const Symbol *key = symbol_of(context, canonical ? canonical : path);
    Module *module = table_get(&loading->by_path, key);
    if (!module && (module = read_module(context, path, cause))) {
        table_put(&loading->by_path, key, module);
        ARRAY_PUSH(&context->arena, loading->generator->modules, module);
    }
    return module;
}

// a::b::c, from the name at `first` on, as a/b/c.mtl.
static const char *relative_path(Arena *arena, const QualifiedName *name, size_t first) {
    Buffer path = {0};
    for (size_t i = first; i < name->names.count; i++)
        buffer_format(&path, "%s%s", i > first ? "/" : "", name->names.items[i]->text);
    buffer_append_text(&path, ".mtl");
    return buffer_finish(&path, arena);
}

// Acceleo's names start at a source folder, which may be any folder above the importing module.
static const char *find_module(Workspace *workspace, const Module *from,
                               const QualifiedName *name) {
    Arena *arena = &workspace->context.arena;
    const char *relative = relative_path(arena, name, 0);
    for (size_t first = 0; first < name->names.count; first++) {
        const char *path =
            path_beside(arena, from->source->path, relative_path(arena, name, first));
        if (path_is_file(path))
            return path;
        if (first > 0 || name->names.count == 1)
            continue;
        const char *folder = path_canonical(arena, path_folder(arena, from->source->path));
        while (folder && strcmp(folder, "/") != 0) {
            folder = path_folder(arena, folder);
            if (path_is_file(path_join(arena, folder, relative)))
                return path_join(arena, folder, relative);
        }
    }
    return workspace_find_data(workspace, path_join(arena, "codegen", relative));
}

static void report_missing_module(Context *context, const Module *from, const QualifiedName *name) {
    Arena *arena = &context->arena;
    const char *relative = relative_path(arena, name, 0);
    report_error(context, name->span, "cannot find the module '%s'", relative);
    Suggestion suggestion = {.wanted = name->names.items[name->names.count - 1]->text};
    PathList names = path_list(arena, path_folder(arena, from->source->path));
    FOR_EACH (file, names)
        if (path_has_extension(*file, ".mtl"))
            suggestion_offer(&suggestion, arena_text(arena, *file, strlen(*file) - strlen(".mtl")));
    report_suggestion(context, &suggestion);
}

static void load_named(Loading *loading, const Module *from, const QualifiedName *name,
                       ModuleList *list) {
    const char *path = find_module(loading->generator->workspace, from, name);
    if (!path) {
        report_missing_module(loading->context, from, name);
        return;
    }
    Module *module = load_module(loading, path, name->span);
    if (module)
        ARRAY_PUSH(&loading->context->arena, *list, module);
}

// For a path that leads nowhere, as from standard input: a loaded metamodel with that file name.
static const Package *find_stand_in(const Workspace *workspace, const char *path) {
    FOR_EACH (package, workspace->packages) {
        const Object *definition = (*package)->definition;
        const Source *source = definition ? object_span(definition).source : NULL;
        if (source && !(*package)->parent &&
            strcmp(path_file_name(source->path), path_file_name(path)) == 0)
            return *package;
    }
    return NULL;
}

static void report_missing_metamodel(Workspace *workspace, Token name) {
    Context *context = &workspace->context;
    report_error(context, name.span, "no metamodel is known as '%s'", name.text->text);
    report_hint(context, "give its file with -m FILE, or write the file's path here");
    Suggestion suggestion = {.wanted = name.text->text};
    FOR_EACH (package, workspace->packages) {
        suggestion_offer(&suggestion, (*package)->name->text);
        if ((*package)->uri)
            suggestion_offer(&suggestion, (*package)->uri->text);
    }
    report_suggestion(context, &suggestion);
}

static void load_metamodels(Workspace *workspace, Module *module) {
    Arena *arena = &workspace->context.arena;
    Environment *environment = &module->environment;
    *environment = (Environment){.workspace = workspace, .arena = arena, .is_template = true};
    FOR_EACH (name, module->metamodels) {
        const Package *package = package_find(workspace, name->text->text);
        const char *path = path_beside(arena, module->source->path, name->text->text);
        if (!package && !path_is_file(path))
            package = find_stand_in(workspace, path);
        if (package)
            ARRAY_PUSH(arena, environment->packages, package);
        else if (path_is_file(path))
            metamodel_load(workspace, path, name->span, &environment->packages);
        else
            report_missing_metamodel(workspace, *name);
    }
}

static bool is_listed(ModuleList list, const Module *module) {
    FOR_EACH (listed, list)
        if (*listed == module)
            return true;
    return false;
}

static void trace_lineage(Context *context, Module *module) {
    ARRAY_PUSH(&context->arena, module->lineage, module);
    for (size_t i = 0; i < module->lineage.count; i++) {
        ModuleList parents = module->lineage.items[i]->extended;
        FOR_EACH (parent, parents) {
            if (*parent == module)
                report_error(context, module->span, "module '%s' extends itself",
                             module->name->text);
            if (!is_listed(module->lineage, *parent))
                ARRAY_PUSH(&context->arena, module->lineage, *parent);
        }
    }
}

static void load_all(Generator *generator, const char *path) {
    Context *context = &generator->workspace->context;
    Loading loading = {.generator = generator, .context = context};
    load_module(&loading, path, (Span){0});
    for (size_t i = 0; i < generator->modules.count; i++) {
        Module *module = generator->modules.items[i];
        load_metamodels(generator->workspace, module);
        FOR_EACH (name, module->extended_names)
            load_named(&loading, module, name, &module->extended);
        FOR_EACH (name, module->imported_names)
            load_named(&loading, module, name, &module->imported);
    }
    table_free(&loading.by_path);
    FOR_EACH (module, generator->modules)
        trace_lineage(context, *module);
}

bool mtl_check_syntax(Workspace *workspace, const char *path) {
    return read_module(&workspace->context, path, (Span){0}) != NULL;
}

const Generator *mtl_compile(Workspace *workspace, const char *path) {
    Context *context = &workspace->context;
    size_t errors = context->error_count;
    Generator *generator = ARENA_NEW(&context->arena, Generator);
    generator->workspace = workspace;
    load_all(generator, path);
    if (context->error_count > errors)
        return NULL;
    FOR_EACH (module, generator->modules)
        FOR_EACH (routine, (*module)->routines)
            routine_declare(*routine);
    generator_link(generator);
    FOR_EACH (module, generator->modules)
        FOR_EACH (routine, (*module)->routines)
            routine_check(*routine);
    return context->error_count == errors ? generator : NULL;
}
