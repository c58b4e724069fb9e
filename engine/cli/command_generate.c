// relata generate: runs a user's template on a model.
#include "base/output.h"
#include "cli/session.h"
#include "import/import.h"
#include "mtl/mtl.h"

static bool has_words(const Buffer *text) {
    for (size_t i = 0; i < text->length; i++)
        if (!strchr(" \t\n", text->bytes[i]))
            return true;
    return false;
}

static Status deliver(Session *session, Rendering *rendering) {
    const char *folder = session_option(session, "output");
    if (rendering->files.count && (!folder || !*folder))
        return session_misuse(session, "the template writes files, so it needs -o DIR");
    if (!mtl_write_all(session->context, rendering, folder))
        return STATUS_FAILED;
    Buffer *text = &rendering->loose_text;
    if (!has_words(text))
        return STATUS_DONE;
    if (text->bytes[text->length - 1] != '\n')
        buffer_append_byte(text, '\n');
    output_guard_terminal(text);
    return session_print(session, text) ? STATUS_DONE : STATUS_FAILED;
}

static Status run(Session *session) {
    const Generator *generator = mtl_compile(session->workspace, session->operands.items[0]);
    Model *model = generator ? import_read(session->workspace, session->operands.items[1]) : NULL;
    if (!model)
        return STATUS_FAILED;
    Rendering rendering;
    Status status = mtl_render(generator, model, NULL, &rendering) ? deliver(session, &rendering)
                                                                   : STATUS_FAILED;
    rendering_free(&rendering);
    return status;
}

static const Option options[] = {
    {"output", 'o', "DIR", "the folder for the files"},
    {0},
};

const Command command_generate = {
    .name = "generate",
    .rank = 20,
    .usage = "TEMPLATE MODEL -o DIR",
    .summary = "write text from a model with a template of your own",
    .description =
        "TEMPLATE is a MOFM2T module in Acceleo 3's syntax. Its main template runs on\n"
        "every object that fits. Files are replaced only if they change, and keep their\n"
        "protected regions. Text outside a [file] block goes to standard output.\n",
    .examples = "relata generate tables.mtl shop.yaml -m classes.ecore -o sql\n",
    .options = options,
    .fewest_operands = 2,
    .most_operands = 2,
    .run = run,
};
