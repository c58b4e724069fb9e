// Parses files, links them, and remembers which have been read.
#include "io/load.h"

#include <stdlib.h>

#include "io/load_state.h"
#include "model/ecore.h"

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

Loader *loader_of(Workspace *workspace) {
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

const Symbol *loader_key(Workspace *workspace, const char *path) {
    Context *context = &workspace->context;
    const char *canonical = strcmp(path, "-") == 0 ? NULL : path_canonical(&context->arena, path);
    return canonical && strncmp(canonical, "/dev/", 5) != 0 ? symbol_of(context, canonical) : NULL;
}

Document *loader_known(Workspace *workspace, const char *path) {
    const Symbol *key = loader_key(workspace, path);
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
    const Symbol *key = loader_key(workspace, input->path);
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

Document *loader_parse_file(Workspace *workspace, const char *path, Span cause,
                            DocumentReader *reader) {
    Input input;
    if (!input_open(&input, &workspace->context, path, cause))
        return NULL;
    Document *document = parse(workspace, &input, reader);
    input_close(&input);
    return document;
}

bool loader_link(Document *document) {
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
    Document *document = loader_known(workspace, input->path);
    if (document && (document->is_claimed || document->has_failed))
        loader_forget_models(workspace);
    if (!document || document->is_claimed || document->has_failed || document->is_metamodel) {
        document = parse(workspace, input, reader);
        loader_link(document);
    }
    document->is_claimed = true;
    return document->has_failed ? NULL : document->model;
}

Model *loader_read_aside(Workspace *workspace, const Input *input) {
    Document *document = parse(workspace, input, NULL);
    return loader_link(document) ? document->model : NULL;
}

Model *model_load(Workspace *workspace, const char *path) {
    Input input;
    if (!input_open(&input, &workspace->context, path, (Span){0}))
        return NULL;
    Model *model = loader_read(workspace, &input, NULL);
    input_close(&input);
    return model;
}
