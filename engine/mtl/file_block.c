// The [file] block: which file its text belongs to. Nothing is written to disk here.
#include <strings.h>

#include "mtl/render.h"
#include "ocl/limits.h"

enum { MOST_FILES = 100000, FILES_PER_OBJECT = 10 };

// Resolves "." and "..". NULL if the name leaves its folder or names no file.
static const Symbol *plain_path(Context *context, const Symbol *name) {
    Buffer path = {0};
    bool is_inside = name->text[0] != '/' && strlen(name->text) == name->length;
    bool ends_in_name = false;
    for (const char *part = name->text; is_inside; part++) {
        size_t length = strcspn(part, "/");
        ends_in_name = length > 2 || length > strspn(part, ".");
        if (ends_in_name) {
            buffer_format(&path, "/%.*s", (int)length, part);
        } else if (length == 2) {
            const char *slash = strrchr(buffer_text(&path), '/');
            is_inside = slash != NULL;
            path.length = slash ? (size_t)(slash - path.bytes) : 0;
        }
        part += length;
        if (!*part)
            break;
    }
    const Symbol *plain =
        is_inside && ends_in_name ? symbol_of(context, buffer_text(&path) + 1) : NULL;
    buffer_free(&path);
    return plain;
}

static const Symbol *evaluate_path(const Activation *activation, const Node *node) {
    Renderer *renderer = activation->renderer;
    Value name = activation_evaluate(activation, node->expression);
    if (renderer->evaluator.failed)
        return NULL;
    const Symbol *path =
        name.kind == VALUE_STRING ? plain_path(renderer->context, name.string) : NULL;
    if (path)
        return path;
    if (name.kind == VALUE_STRING)
        report_error(renderer->context, node->expression->span,
                     "'%s' names no file inside the output folder", name.string->text);
    else
        report_error(renderer->context, node->expression->span, "the file's name is null");
    renderer_stop(renderer);
    return NULL;
}

static RenderedFile *open_file(Renderer *renderer, const Node *node, const Symbol *path,
                               bool appends) {
    RenderedFile *file = table_get(&renderer->files, path);
    if (!file) {
        file = ARENA_NEW(&renderer->context->arena, RenderedFile);
        *file = (RenderedFile){.path = path->text, .appends = appends, .span = node->span};
        table_put(&renderer->files, path, file);
        ARRAY_PUSH(NULL, renderer->rendering->files, file);
    } else if (!appends) {
        report_warning(renderer->context, node->span,
                       "'%s' is written twice, and only the later text is kept", path->text);
        file->text.length = 0;
        file->appends = false;
    }
    return file;
}

static void limit_files(Renderer *renderer, const Node *node) {
    size_t allowed =
        MOST_FILES + FILES_PER_OBJECT * workspace_object_count(renderer->evaluator.workspace);
    if (renderer->rendering->files.count <= allowed || renderer->evaluator.failed)
        return;
    report_error(renderer->context, node->span, "the template writes more than %zu files", allowed);
    renderer_stop(renderer);
}

void render_file(const Activation *activation, const Node *node) {
    Renderer *renderer = activation->renderer;
    const Symbol *path = evaluate_path(activation, node);
    bool appends = value_is_true(activation_evaluate(activation, node->appends));
    Value encoding = activation_evaluate(activation, node->encoding);
    if (!path)
        return;
    Writer *outer = renderer->writer;
    Writer writer = {0};
    renderer->writer = &writer;
    render_body(activation, node);
    renderer->writer = outer;

    RenderedFile *file = open_file(renderer, node, path, appends);
    renderer->filed += writer.text.length;
    limit_files(renderer, node);
    if (encoding.kind == VALUE_STRING && strcasecmp(encoding.string->text, "UTF-8") != 0)
        file->encoding = encoding.string->text;
    if (file->text.length) {
        buffer_append(&file->text, writer.text.bytes, writer.text.length);
        buffer_free(&writer.text);
    } else {
        buffer_free(&file->text);
        file->text = writer.text;
    }
}
