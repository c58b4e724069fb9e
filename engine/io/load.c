// Which files are read, and which of them give the packages of a namespace.
#include "io/load.h"

#include <stdlib.h>
#include <strings.h>

#include "io/address.h"
#include "io/loader.h"
#include "io/uri.h"
#include "model/ecore.h"

enum { DEEPEST_IMPORT = 64 };

typedef struct Loader {
    Table documents; // canonical path, as a symbol -> Document
    Table by_model;
    DocumentList metamodels;
    Table chosen;        // the packages that the user named, which win over imports
    Table shipped_texts; // path, as a symbol -> its text
    PathList shipped;
    PathList announced; // while the files that the user gave are being loaded
    Document *ecore;
    size_t depth;
} Loader;

static Document *new_document(Workspace *workspace, Model *model, const char *path) {
    Arena *arena = &workspace->context.arena;
    Document *document = ARENA_NEW(arena, Document);
    document->model = model;
    document->path = arena_text(arena, path, strlen(path));
    document->files.arena = &document->scratch;
    details_of(model);
    table_put(&workspace->loader->by_model, model, document);
    return document;
}

static Loader *loader_of(Workspace *workspace) {
    if (workspace->loader)
        return workspace->loader;
    Table table = {.arena = &workspace->context.arena};
    Loader *loader = workspace->loader = ARENA_NEW(table.arena, Loader);
    loader->documents = loader->by_model = loader->chosen = table;
    loader->shipped_texts = table;
    loader->ecore = new_document(workspace, ecore_of(workspace)->model, ECORE_URI);
    loader->ecore->is_parsed = loader->ecore->is_metamodel = true;
    return loader;
}

// NULL for standard input, and for a file that is not there.
static const Symbol *key_of(Workspace *workspace, const char *path) {
    Context *context = &workspace->context;
    const char *canonical = strcmp(path, "-") == 0 ? NULL : path_canonical(&context->arena, path);
    return canonical && strncmp(canonical, "/dev/", 5) != 0 ? symbol_of(context, canonical) : NULL;
}

static Document *known_document(Workspace *workspace, const char *path) {
    const Symbol *key = key_of(workspace, path);
    return key ? table_get(&loader_of(workspace)->documents, key) : NULL;
}

static void release(Document *document) {
    FOR_EACH (import, document->imports) {
        (*import)->has_failed |= document->has_failed;
        release(*import);
    }
    free((void *)document->imports.items);
    document->imports = (DocumentList){0};
    free(document->links.items);
    document->links.items = NULL;
    document->links.count = document->links.capacity = 0;
    document->files = (Table){.arena = &document->scratch};
    arena_free(&document->scratch);
    document->scratch = (Arena){0};
}

static Document *parse(Workspace *workspace, const Input *input, DocumentReader *reader) {
    Loader *loader = loader_of(workspace);
    Document *document = new_document(workspace, model_new(workspace, input->source), input->path);
    const Symbol *key = key_of(workspace, input->path);
    const Document *earlier = key ? table_get(&loader->documents, key) : NULL;
    if (key && !(earlier && earlier->is_metamodel))
        table_put(&loader->documents, key, document);
    document->model->details->path = key ? key->text : NULL;
    document->reader = reader;
    size_t errors = workspace->context.error_count;
    bool is_read = (reader ? reader : input->is_xml ? xmi_read : yaml_read)(document, input);
    document->model->read_count = document->model->objects.count;
    document->is_parsed = true;
    document->has_failed = !is_read || workspace->context.error_count > errors;
    if (document->has_failed)
        release(document);
    return document;
}

// NULL if the file cannot be opened.
static Document *parse_file(Workspace *workspace, const char *path, Span cause,
                            DocumentReader *reader) {
    Input input;
    if (!input_open(&input, &workspace->context, path, cause))
        return NULL;
    Document *document = parse(workspace, &input, reader);
    input_close(&input);
    return document;
}

static bool link_with_others(Document *document) {
    if (document->has_failed)
        return false;
    DocumentList batch = {0};
    ARRAY_PUSH(NULL, batch, document);
    bool is_linked = links_resolve(&batch);
    FOR_EACH (member, batch) {
        (*member)->has_failed = !is_linked;
        release(*member);
        if (is_linked)
            ecore_erase_generics((*member)->model);
    }
    free((void *)batch.items);
    return is_linked;
}

void loader_forget_models(Workspace *workspace) {
    Loader *loader = loader_of(workspace);
    loader->documents = (Table){.arena = &workspace->context.arena};
    FOR_EACH (document, loader->metamodels) {
        const char *path = (*document)->model->details->path;
        if (path)
            table_put(&loader->documents, symbol_of(&workspace->context, path), *document);
    }
}

Model *loader_read(Workspace *workspace, const Input *input, DocumentReader *reader) {
    // A file that was read for another's sake keeps its objects, so that links into it hold.
    Document *document = known_document(workspace, input->path);
    if (document && (document->is_claimed || document->has_failed))
        loader_forget_models(workspace);
    if (!document || document->is_claimed || document->has_failed || document->is_metamodel) {
        document = parse(workspace, input, reader);
        link_with_others(document);
    }
    document->is_claimed = true;
    return document->has_failed ? NULL : document->model;
}

Model *loader_read_aside(Workspace *workspace, const Input *input) {
    Document *document = parse(workspace, input, NULL);
    return link_with_others(document) ? document->model : NULL;
}

Model *model_load(Workspace *workspace, const char *path) {
    Input input;
    if (!input_open(&input, &workspace->context, path, (Span){0}))
        return NULL;
    Model *model = loader_read(workspace, &input, NULL);
    input_close(&input);
    return model;
}

static const Package *registered(Workspace *workspace, const char *text, bool by_name) {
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
    Document *document = known_document(workspace, path);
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
    document = parse_file(workspace, path, cause, NULL);
    bool is_loaded =
        document && link_with_others(document) && build(workspace, document, request == BY_IMPORT);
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

static bool is_metamodel_name(const char *path) {
    return path_has_extension(path, ".ecore") || path_has_extension(path, ".yaml") ||
           path_has_extension(path, ".yml");
}

static const PathList *shipped_files(Workspace *workspace) {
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

// Reading a file's text costs far less than parsing it.
static const char *shipped_text(Workspace *workspace, const char *path) {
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

// Whether `value` follows one of the keys that name a package, in either format.
static bool may_declare(const char *text, const char *value) {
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

static bool has_stem(const char *path, const char *stem) {
    const char *name = path_file_name(path);
    size_t length = strlen(stem);
    return strncasecmp(name, stem, length) == 0 && name[length] == '.' && is_metamodel_name(name);
}

static void load_shipped(Workspace *workspace, const char *path) {
    const Document *document = known_document(workspace, path);
    if (!document || (document->is_parsed && document->is_claimed && !document->is_metamodel))
        load_packages(workspace, path, (Span){0}, BY_NAMESPACE, NULL);
}

static const Package *registered_either_way(Workspace *workspace, const char *text) {
    const Package *package = registered(workspace, text, false);
    return package ? package : registered(workspace, text, true);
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
            if (pass == 0 ? has_stem(*path, stem)
                          : may_declare(shipped_text(workspace, *path), text))
                load_shipped(workspace, *path);
            package = registered_either_way(workspace, text);
        }
    return package;
}

void loader_load_shipped_with(Workspace *workspace, const char *word) {
    const PathList *files = shipped_files(workspace);
    FOR_EACH (path, *files)
        if (strstr(shipped_text(workspace, *path), word))
            load_shipped(workspace, *path);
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
    const Package *package = registered(workspace, uri, false);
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

// Eclipse's paths to metamodels seldom lead anywhere outside it, but their last part still tells.
static Document *metamodel_by_file_name(Workspace *workspace, const char *uri) {
    Loader *loader = loader_of(workspace);
    const char *name = path_file_name(uri);
    if (strcmp(name, "Ecore.ecore") == 0)
        return loader->ecore;
    if (!is_metamodel_name(name))
        return NULL;
    const PathList *files = shipped_files(workspace);
    for (int pass = 0; pass < 2; pass++) {
        FOR_EACH (document, loader->metamodels)
            if (!(*document)->has_failed && strcmp(path_file_name((*document)->path), name) == 0)
                return *document;
        FOR_EACH (path, *files)
            if (pass == 0 && strcmp(path_file_name(*path), name) == 0)
                load_shipped(workspace, *path);
    }
    return NULL;
}

PackageList loader_stand_ins(Workspace *workspace, const char *uri) {
    Arena *arena = &workspace->context.arena;
    const Document *namesake = metamodel_by_file_name(workspace, uri);
    PackageList packages = {0};
    if (namesake)
        FOR_EACH (root, namesake->model->details->roots)
            if (*root && ecore_is(*root, "EPackage") && ecore_package_of(*root))
                ARRAY_PUSH(arena, packages, ecore_package_of(*root));
    if (!namesake && is_metamodel_name(uri))
        FOR_EACH (package, workspace->packages)
            if (table_get(&workspace->loader->chosen, *package) ||
                has_stem(uri, (*package)->name->text))
                ARRAY_PUSH(arena, packages, *package);
    return packages;
}

const Package *loader_package_named(Workspace *workspace, const char *name) {
    FOR_EACH (package, workspace->packages)
        if (symbol_is((*package)->name, name) && loader_is_shipped((*package)->definition->model))
            return *package;
    return symbol_is(ecore_of(workspace)->package->name, name) ? ecore_of(workspace)->package
                                                               : NULL;
}

static Document *follow_to_file(Document *from, const char *path, Span cause, DocumentList *batch) {
    Workspace *workspace = from->model->workspace;
    Context *context = &workspace->context;
    const Symbol *key = key_of(workspace, path);
    if (key && key->text == from->model->details->path)
        return from;
    Document *document = known_document(workspace, path);
    if (document && !document->has_failed)
        return document->is_parsed ? document : NULL;
    ReportMark mark = report_mark(context);
    document = parse_file(workspace, path, cause, from->reader);
    if (document && !document->has_failed) {
        ARRAY_PUSH(NULL, *batch, document);
    } else if (document && (document->lacks_metamodel || from->tolerance)) {
        report_rewind(context, mark);
        if (!from->tolerance)
            report_warning(context, cause,
                           "references into '%s' are not followed, as its metamodel is unknown",
                           path);
        return NULL;
    } else if (document) {
        report_note(context, cause, "that file is read because of this reference");
    }
    return document;
}

static const Package *package_of_namespace(Workspace *workspace, const char *uri) {
    const Package *package = registered(workspace, uri, false);
    return package || !uri_has_scheme(uri) ? package : package_find(workspace, uri);
}

// One of the user's files that has this namespace or file name, though its turn has not come.
static const char *announced_file(Workspace *workspace, const Document *from, const char *uri) {
    FOR_EACH (path, loader_of(workspace)->announced)
        if (strcmp(*path, from->path) != 0 && !registered(workspace, uri, false) &&
            (is_metamodel_name(uri) ? strcmp(path_file_name(*path), path_file_name(uri)) == 0
                                    : may_declare(shipped_text(workspace, *path), uri)))
            return *path;
    return NULL;
}

Document *loader_follow(Document *from, const char *uri, Span cause, DocumentList *batch) {
    Workspace *workspace = from->model->workspace;
    Model *model = from->model;
    const Object *root = model->objects.items[0];
    if (ecore_is(root, "EPackage") && symbol_is(object_get_named(root, "nsURI").string, uri) &&
        strcmp(uri, ECORE_URI) != 0)
        return from;
    const char *path = uri_find_file(&workspace->context.arena, from->path, uri);
    bool is_plain_path = path && !uri_has_scheme(uri);
    path = path ? path : announced_file(workspace, from, uri);
    const Package *package = path ? NULL : package_of_namespace(workspace, uri);
    Document *home = NULL;
    if (path)
        home = follow_to_file(from, path, cause, batch);
    else if (package)
        home = table_get(&loader_of(workspace)->by_model, package->definition->model);
    else if (is_metamodel_name(uri) &&
             strcmp(path_file_name(uri), path_file_name(from->path)) == 0 &&
             ecore_is(root, "EPackage"))
        home = from;
    else
        home = metamodel_by_file_name(workspace, uri);
    if (home && home != from && !is_plain_path)
        table_put(&model->details->aliases, home->model, symbol_of(model->context, uri)->text);
    return home;
}
