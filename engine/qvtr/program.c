// Reads a rule file with the rule files and metamodels that it imports.
#include "qvtr/program.h"

#include <stdlib.h>

#include "io/load.h"

static const char *const rule_extensions[] = {".qvtr", ".qvt"};
static const char *const metamodel_extensions[] = {".ecore", ".yaml"};

static bool read_file(Program *program, const char *path, Span cause);

static const char *find_beside(Program *program, Span place, const char *stem,
                               const char *const extensions[2]) {
    for (size_t i = 0; i < 2; i++) {
        const char *name = arena_format(program->arena, "%s%s", stem, extensions[i]);
        const char *path = path_beside(program->arena, place.source->path, name);
        if (path_is_file(path))
            return path;
    }
    return NULL;
}

static const Package *find_by_name(PackageList packages, const Symbol *name) {
    FOR_EACH (package, packages)
        if ((*package)->name == name)
            return *package;
    return NULL;
}

// Follows a::b::c down from `roots`; the first name may be a root's own or one of its children's.
static PackageList descend(Program *program, PackageList roots, const Symbol *const *names,
                           size_t count) {
    for (size_t i = 0; i < count; i++) {
        const Package *found = i == 0 ? find_by_name(roots, names[i]) : NULL;
        FOR_EACH (root, roots)
            found = found ? found : find_by_name((*root)->subpackages, names[i]);
        roots = (PackageList){0};
        if (found)
            ARRAY_PUSH(program->arena, roots, found);
    }
    return roots;
}

PackageList program_find_metamodel(Program *program, const QualifiedName *name) {
    const Symbol *first = name->names.items[0];
    PackageList roots = {0};
    FOR_EACH (alias, program->environment.aliases)
        if (alias->name == first)
            roots = alias->packages;
    if (roots.count == 0) {
        const Package *package = find_by_name(program->environment.packages, first);
        package = package ? package : package_find(program->workspace, first->text);
        if (package)
            ARRAY_PUSH(program->arena, roots, package);
    }
    return descend(program, roots, name->names.items + 1, name->names.count - 1);
}

static char *stem_of(Arena *arena, const char *path) {
    const char *name = path_file_name(path);
    const char *dot = strrchr(name, '.');
    return arena_text(arena, name, dot ? (size_t)(dot - name) : strlen(name));
}

// For a location that leads nowhere here, such as one in an Eclipse workspace: a package that is
// known already, by its name or by the name of its file.
static PackageList find_stand_in(Program *program, const Import *import, const char *stem) {
    PackageList found = {0};
    FOR_EACH (package, program->workspace->packages) {
        const Source *source =
            (*package)->definition ? object_span((*package)->definition).source : NULL;
        if (!(*package)->parent && source &&
            strcmp(stem_of(program->arena, source->path), stem) == 0)
            ARRAY_PUSH(program->arena, found, *package);
    }
    const char *name = import->path.count ? import->path.items[0]->text : stem;
    name = strcmp(name, "Ecore") == 0 ? "ecore" : name;
    const Package *package = found.count ? NULL : package_find(program->workspace, name);
    if (package)
        ARRAY_PUSH(program->arena, found, package);
    return found;
}

// "/" is every root, "/1" the second, and "//a/b" a subpackage.
static PackageList follow_fragment(Program *program, PackageList roots, char *fragment) {
    char *rest = fragment + (fragment[0] == '/');
    if (rest[0] >= '0' && rest[0] <= '9') {
        size_t position = strtoul(rest, &rest, 10);
        roots =
            position < roots.count ? (PackageList){roots.items + position, 1, 1} : (PackageList){0};
    }
    char *state = NULL;
    for (char *name = strtok_r(rest, "/", &state); name; name = strtok_r(NULL, "/", &state)) {
        const Symbol *symbol = symbol_of(program->context, name);
        roots = descend(program, roots, &symbol, 1);
    }
    return roots;
}

static bool load_location(Program *program, const Import *import, PackageList *roots) {
    const Package *known = package_find(program->workspace, import->location->text);
    if (known) {
        ARRAY_PUSH(program->arena, *roots, known);
        return true;
    }
    char *location = arena_text(program->arena, import->location->text, import->location->length);
    char *fragment = strchr(location, '#');
    if (fragment)
        *fragment++ = '\0';
    const char *stem = stem_of(program->arena, location);
    const char *path = path_beside(program->arena, import->span.source->path, location);
    if (!path_is_file(path) || path_has_extension(path, ".emof")) {
        *roots = find_stand_in(program, import, stem);
        path = roots->count ? NULL : find_beside(program, import->span, stem, metamodel_extensions);
    }
    if (path && !metamodel_load(program->workspace, path, import->span, roots))
        return false;
    if (roots->count == 0) {
        report_error(program->context, import->span, "cannot find the metamodel '%s'", location);
        report_hint(program->context, "give its .ecore or .yaml file with -m");
        return false;
    }
    if (fragment)
        *roots = follow_fragment(program, *roots, fragment);
    return true;
}

static bool load_name(Program *program, const Import *import, PackageList *roots) {
    const char *name = import->path.items[0]->text;
    const Package *known = package_find(program->workspace, name);
    const char *path = find_beside(program, import->span, name, metamodel_extensions);
    if (known)
        ARRAY_PUSH(program->arena, *roots, known);
    else if (path)
        return metamodel_load(program->workspace, path, import->span, roots);
    return known || report_error(program->context, import->span,
                                 "cannot find rules or a metamodel called '%s'", name);
}

static bool import_metamodel(Program *program, const Import *import) {
    PackageList roots = {0};
    if (!(import->location ? load_location : load_name)(program, import, &roots))
        return false;
    PackageList packages = descend(program, roots, import->path.items, import->path.count);
    if (packages.count == 0) {
        report_error(program->context, import->span, "that metamodel has no such package");
        if (roots.count)
            report_hint(program->context, "its package is '%s'", roots.items[0]->name->text);
        return false;
    }
    Environment *environment = &program->environment;
    FOR_EACH (package, packages)
        ARRAY_PUSH(program->arena, environment->packages, *package);
    if (import->alias)
        ARRAY_PUSH(program->arena, environment->aliases, (PackageAlias){import->alias, packages});
    return true;
}

// NULL if the import is not one of rules. A shipped rule set is found from anywhere.
static const char *find_imported_rules(Program *program, const Import *import) {
    const char *name = import->location ? import->location->text
                                        : import->path.items[import->path.count - 1]->text;
    const char *beside = path_beside(program->arena, import->span.source->path, name);
    bool has_extension = path_has_extension(name, ".qvtr") || path_has_extension(name, ".qvt");
    if (import->location && !has_extension)
        return NULL;
    const char *path = !has_extension ? find_beside(program, import->span, name, rule_extensions)
                       : path_is_file(beside) ? beside
                                              : NULL;
    if (!path)
        path =
            workspace_find_data(program->workspace, arena_format(program->arena, "rules/%s%s", name,
                                                                 has_extension ? "" : ".qvtr"));
    return path || !has_extension ? path : beside;
}

static bool is_read(Program *program, const char *path) {
    const char *wanted = path_canonical(program->arena, path);
    FOR_EACH (file, program->files) {
        if (!(*file)->canonical_path)
            (*file)->canonical_path = path_canonical(program->arena, (*file)->source->path);
        const char *known = (*file)->canonical_path;
        if (wanted && known && strcmp(wanted, known) == 0)
            return true;
    }
    return false;
}

static bool read_file(Program *program, const char *path, Span cause) {
    if (is_read(program, path))
        return true;
    const Source *source = source_read(program->context, path, cause);
    RuleFile *file = source ? rule_file_parse(program->context, source) : NULL;
    if (!file)
        return false;
    ARRAY_PUSH(program->arena, program->files, file);
    bool complete = true;
    FOR_EACH (import, file->imports) {
        const char *rules = find_imported_rules(program, import);
        complete &=
            rules ? read_file(program, rules, import->span) : import_metamodel(program, import);
    }
    return complete;
}

static bool is_extended(const RuleFile *file, const Transformation *base) {
    FOR_EACH (transformation, file->transformations)
        FOR_EACH (name, (*transformation)->extended)
            if (name->names.items[name->names.count - 1] == base->name)
                return true;
    return false;
}

static Transformation *choose_main(const RuleFile *file) {
    FOR_EACH (transformation, file->transformations)
        if (!is_extended(file, *transformation))
            return *transformation;
    return file->transformations.items[0];
}

// medini's files name their metamodels without importing them, and often lie beside them.
static bool load_header_metamodels(Program *program) {
    FOR_EACH (model, program->main->models) {
        FOR_EACH (name, model->metamodels) {
            if (program_find_metamodel(program, name).count > 0)
                continue;
            const char *path =
                find_beside(program, name->span, name->names.items[0]->text, metamodel_extensions);
            if (path && !metamodel_load(program->workspace, path, name->span, NULL))
                return false;
        }
    }
    return true;
}

Program *program_read(Workspace *workspace, const char *path) {
    Arena *arena = &workspace->context.arena;
    Program *program = ARENA_NEW(arena, Program);
    program->workspace = workspace;
    program->context = &workspace->context;
    program->arena = arena;
    program->environment = (Environment){.workspace = workspace, .arena = arena};
    if (!read_file(program, path, (Span){0}))
        return NULL;
    program->main = choose_main(program->files.items[0]);
    return load_header_metamodels(program) ? program : NULL;
}

int program_find_model(const Program *program, const char *name) {
    FOR_EACH (model, program->main->models)
        if (symbol_is(model->name, name))
            return (int)(model - program->main->models.items);
    return -1;
}

bool program_enforces(const Program *program, int model) {
    FOR_EACH (relation, program->relations)
        FOR_EACH (domain, (*relation)->domains)
            if ((*domain)->kind == DOMAIN_ENFORCE && (*domain)->model == model)
                return true;
    return false;
}

bool typed_model_has_class(PackageList packages, const Classifier *class) {
    FOR_EACH (ancestor, class->ancestors)
        for (const Package *package = (*ancestor)->package; package; package = package->parent)
            FOR_EACH (wanted, packages)
                if (*wanted == package)
                    return true;
    return false;
}
