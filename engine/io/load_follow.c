// Finds the file that a reference into another file means.
#include "io/load.h"
#include "io/load_state.h"
#include "io/uri.h"
#include "model/ecore.h"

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
                shipped_load(workspace, *path);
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
                metamodel_has_stem(uri, (*package)->name->text))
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
    const Symbol *key = loader_key(workspace, path);
    if (key && key->text == from->model->details->path)
        return from;
    Document *document = loader_known(workspace, path);
    if (document && !document->has_failed)
        return document->is_parsed ? document : NULL;
    ReportMark mark = report_mark(context);
    document = loader_parse_file(workspace, path, cause, from->reader);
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
    const Package *package = package_registered(workspace, uri, false);
    return package || !uri_has_scheme(uri) ? package : package_find(workspace, uri);
}

// One of the user's files that has this namespace or file name, though its turn has not come.
static const char *announced_file(Workspace *workspace, const Document *from, const char *uri) {
    FOR_EACH (path, loader_of(workspace)->announced)
        if (strcmp(*path, from->path) != 0 && !package_registered(workspace, uri, false) &&
            (is_metamodel_name(uri) ? strcmp(path_file_name(*path), path_file_name(uri)) == 0
                                    : text_may_declare(metamodel_text(workspace, *path), uri)))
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
