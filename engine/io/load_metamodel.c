// Which files give the packages of a namespace, and which package wins where two are alike.
#include <stdlib.h>
#include <strings.h>

#include "io/address.h"
#include "io/load.h"
#include "io/load_state.h"
#include "io/uri.h"
#include "model/ecore.h"

enum { DEEPEST_IMPORT = 64 };

const Package *package_registered(Workspace *workspace, const char *text, bool by_name) {
    const Package *ecore = ecore_of(workspace)->package;
    if (!by_name && symbol_is(ecore->uri, text))
        return ecore;
    FOR_EACH (package, workspace->packages)
        if (symbol_is(by_name ? (*package)->name : (*package)->uri, text))
            return *package;
    return by_name && symbol_is(ecore->name, text) ? ecore : NULL;
}

// Two metamodels may well share a name, and copied ones even a namespace. So it takes both to make
// them the same, unless the earlier was chosen by the user and the later is imported.
static const Package *stand_in_for(Workspace *workspace, const Object *definition, bool is_import) {
    const Symbol *name = object_name(definition);
    const Symbol *uri = object_get_named(definition, "nsURI").string;
    const Table *chosen = &loader_of(workspace)->chosen;
    bool is_alone = definition->model->details->roots.count == 1;
    const Package *namesake = NULL;
    if (symbol_is(uri, ECORE_URI))
        return ecore_of(workspace)->package;
    FOR_EACH (item, workspace->packages) {
        const Package *package = *item;
        bool wins = is_import && table_get(chosen, package);
        if (uri && package->uri == uri && (wins || package->name == name))
            return package;
        if (wins && !namesake && package->name == name && (uri || is_alone))
            namesake = package;
    }
    return namesake;
}

static void gather_package(ObjectList *definitions, Object *definition, bool is_import) {
    Workspace *workspace = definition->model->workspace;
    if (ecore_package_of(definition))
        return;
    const Package *earlier = stand_in_for(workspace, definition, is_import);
    if (earlier)
        ecore_stand_in(workspace, definition, earlier);
    else
        ARRAY_PUSH(NULL, *definitions, definition);
}

static void enlist(Loader *loader, Document *document) {
    if (document->is_metamodel)
        return;
    document->is_metamodel = true;
    ARRAY_PUSH(&document->model->context->arena, loader->metamodels, document);
}

static void enlist_targets(Loader *loader, const Object *object) {
    FOR_EACH (feature, object->class->features) {
        if (!(*feature)->is_reference || symbol_is((*feature)->name, "references"))
            continue;
        Value single = object_get(object, *feature);
        const Collection *targets = (*feature)->type.is_many
                                        ? single.collection
                                        : &(Collection){.items = &single, .count = !!single.object};
        FOR_EACH (target, *targets)
            if (target->object->model != object->model &&
                table_get(&loader->by_model, target->object->model))
                enlist(loader, table_get(&loader->by_model, target->object->model));
    }
}

// Builds the packages of a file together with those of all the files that it leads to.
static bool build(Workspace *workspace, Document *first, bool is_import) {
    Loader *loader = loader_of(workspace);
    ObjectList definitions = {0};
    size_t start = loader->metamodels.count;
    enlist(loader, first);
    for (size_t i = start; i < loader->metamodels.count; i++) {
        Model *model = loader->metamodels.items[i]->model;
        size_t before = definitions.count;
        FOR_EACH (root, model->details->roots)
            if (*root && !(*root)->container && ecore_is(*root, "EPackage"))
                gather_package(&definitions, *root, is_import && i == start);
        if (definitions.count > before)
            FOR_EACH (object, model->objects)
                enlist_targets(loader, *object);
    }
    bool is_built = ecore_build(workspace, definitions);
    for (size_t i = start; i < loader->metamodels.count; i++)
        loader->metamodels.items[i]->has_failed = !is_built;
    free((void *)definitions.items);
    return is_built;
}

typedef enum { BY_USER, BY_IMPORT, BY_NAMESPACE } Request;

static Document *metamodel_document(Workspace *workspace, const char *path, Span cause,
                                    Request request) {
    Loader *loader = loader_of(workspace);
    Document *document = loader_known(workspace, path);
    if ((document && !document->is_parsed) || loader->depth >= DEEPEST_IMPORT) {
        report_error(&workspace->context, cause, "'%s' is needed as a metamodel to read itself",
                     path);
        return NULL;
    }
    if (document && document->is_metamodel) {
        if (document->has_failed)
            report_error(&workspace->context, cause, "the metamodel '%s' has errors", path);
        return document->has_failed ? NULL : document;
    }
    // A model that a caller holds may change, and a metamodel must not.
    if (document && document->is_claimed)
        loader_forget_models(workspace);
    loader->depth++;
    document = loader_parse_file(workspace, path, cause, NULL);
    bool is_loaded =
        document && loader_link(document) && build(workspace, document, request == BY_IMPORT);
    loader->depth--;
    return is_loaded ? document : NULL;
}

static bool load_packages(Workspace *workspace, const char *path, Span cause, Request request,
                          PackageList *roots) {
    Context *context = &workspace->context;
    const Document *document = metamodel_document(workspace, path, cause, request);
    if (!document)
        return false;
    size_t count = 0;
    FOR_EACH (root, document->model->details->roots) {
        const Package *package =
            *root && ecore_is(*root, "EPackage") ? ecore_package_of(*root) : NULL;
        if (package && roots)
            ARRAY_PUSH(&context->arena, *roots, package);
        if (package && request == BY_USER)
            table_put(&workspace->loader->chosen, package, package);
        count += package != NULL;
    }
    return count > 0 ||
           report_error(context, cause.source ? cause : (Span){.source = document->model->source},
                        "'%s' is a model, not a metamodel: it holds no package", path);
}

bool metamodel_load(Workspace *workspace, const char *path, Span cause, PackageList *roots) {
    return load_packages(workspace, path, cause, cause.source ? BY_IMPORT : BY_USER, roots);
}

bool metamodels_load(Workspace *workspace, PathList paths) {
    bool is_loaded = true;
    for (size_t i = 0; is_loaded && i < paths.count; i++) {
        loader_of(workspace)->announced = paths;
        is_loaded = metamodel_load(workspace, paths.items[i], (Span){0}, NULL);
        workspace->loader->announced = (PathList){0};
    }
    return is_loaded;
}

bool is_metamodel_name(const char *path) {
    return path_has_extension(path, ".ecore") || path_has_extension(path, ".yaml") ||
           path_has_extension(path, ".yml");
}

const PathList *shipped_files(Workspace *workspace) {
    Loader *loader = loader_of(workspace);
    if (!loader->shipped.count)
        loader->shipped = workspace_list_data(workspace, "metamodels");
    return &loader->shipped;
}

bool loader_is_shipped(const Model *model) {
    Workspace *workspace = model->workspace;
    Document *document = table_get(&loader_of(workspace)->by_model, model);
    if (!document || !document->is_metamodel || !model->details->path)
        return false;
    const PathList *files = shipped_files(workspace);
    FOR_EACH (path, *files)
        if (strcmp(*path, model->details->path) == 0)
            return true;
    return false;
}

bool loader_is_chosen(const Package *package) {
    while (package->parent)
        package = package->parent;
    return table_get(&loader_of(package->definition->model->workspace)->chosen, package) != NULL;
}

const char *metamodel_text(Workspace *workspace, const char *path) {
    Context *context = &workspace->context;
    void **place = table_place(&loader_of(workspace)->shipped_texts, symbol_of(context, path));
    if (!*place) {
        Buffer bytes = {0};
        if (is_metamodel_name(path))
            source_read_bytes(path, &bytes);
        *place = buffer_finish(&bytes, &context->arena);
    }
    return *place;
}

bool text_may_declare(const char *text, const char *value) {
    static const char *const keys[] = {"nsURI", "uri", "package", "name"};
    size_t length = strlen(value);
    for (const char *hit = text; length && (hit = strstr(hit, value)); hit++) {
        const char *end = hit;
        while (end > text && strchr(" =:\"'", end[-1]))
            end--;
        for (size_t i = 0; i < COUNT_OF(keys) && strchr("\"' \r\n,}", hit[length]); i++) {
            size_t key_length = strlen(keys[i]);
            if ((size_t)(end - text) >= key_length &&
                !memcmp(end - key_length, keys[i], key_length))
                return true;
        }
    }
    return false;
}

bool metamodel_has_stem(const char *path, const char *stem) {
    const char *name = path_file_name(path);
    size_t length = strlen(stem);
    return strncasecmp(name, stem, length) == 0 && name[length] == '.' && is_metamodel_name(name);
}

void shipped_load(Workspace *workspace, const char *path) {
    const Document *document = loader_known(workspace, path);
    if (!document || (document->is_parsed && document->is_claimed && !document->is_metamodel))
        load_packages(workspace, path, (Span){0}, BY_NAMESPACE, NULL);
}

static const Package *registered_either_way(Workspace *workspace, const char *text) {
    const Package *package = package_registered(workspace, text, false);
    return package ? package : package_registered(workspace, text, true);
}

const Package *package_find(Workspace *workspace, const char *namespace_or_name) {
    const char *text = namespace_or_name;
    const Package *package = registered_either_way(workspace, text);
    // A package written in YAML has the namespace urn:NAME unless it says otherwise.
    const char *stem = strncmp(text, "urn:", 4) == 0 ? text + 4 : text;
    const PathList *files = package ? &(PathList){0} : shipped_files(workspace);
    for (int pass = 0; pass < 2; pass++)
        FOR_EACH (path, *files) {
            if (package)
                return package;
            if (pass == 0 ? metamodel_has_stem(*path, stem)
                          : text_may_declare(metamodel_text(workspace, *path), text))
                shipped_load(workspace, *path);
            package = registered_either_way(workspace, text);
        }
    return package;
}

void loader_load_shipped_with(Workspace *workspace, const char *word) {
    const PathList *files = shipped_files(workspace);
    FOR_EACH (path, *files)
        if (strstr(metamodel_text(workspace, *path), word))
            shipped_load(workspace, *path);
}

static bool load_at(Document *document, const char *location, Span cause, PackageList *roots) {
    Workspace *workspace = document->model->workspace;
    Arena *arena = &workspace->context.arena;
    const char *uri = arena_text(arena, location, strcspn(location, "#"));
    const char *path = uri_find_file(arena, document->path, uri);
    return path && load_packages(workspace, path, cause, BY_NAMESPACE, roots);
}

const Package *loader_package(Document *document, const char *uri, Span cause) {
    Workspace *workspace = document->model->workspace;
    size_t errors = workspace->context.error_count;
    const Package *package = package_registered(workspace, uri, false);
    if (package)
        return package;
    const char *location = named_text(&document->model->details->locations, uri);
    // Such a file may point to a model that defines its own extensions, which is no metamodel.
    if (location && document->tolerance && !strstr(location, ".ecore"))
        location = NULL;
    bool is_location = !location && is_metamodel_name(uri);
    PackageList roots = {0};
    if ((location || is_location) && load_at(document, location ? location : uri, cause, &roots)) {
        package = registered_either_way(workspace, uri);
        package = package || !is_location ? package : roots.items[0];
        if (package && is_location)
            named_text_add(document->model, &document->model->details->locations,
                           package_namespace(package)->text, uri);
    }
    if (!package && workspace->context.error_count == errors)
        package = package_find(workspace, uri);
    if (!package && document->tolerance &&
        (package = document->tolerance->package_for(workspace, uri)))
        table_put(&document->model->details->aliases, package,
                  symbol_of(&workspace->context, uri)->text);
    return package;
}
