// A libFuzzer target for the readers of guards, behaviours and durations, and for the queries that
// look inside OCL text. Whatever is read as a guard or a duration must come out as OCL.
#include "fuzz.h"
#include "import/ocl_text.h"
#include "ocl/syntax.h"

static Value call(Context *context, const ProseQuery *queries, const char *name,
                  const Value *arguments) {
    while (strcmp(queries->name, name) != 0)
        queries++;
    return queries->function(context, &context->arena, arguments);
}

static void require_ocl(Context *context, Value text) {
    if (text.kind != VALUE_STRING)
        return;
    const Source *source =
        source_from_text(context, "<printed>", text.string->text, text.string->length, (Span){0});
    fuzz_require(context, ocl_parse_whole(context, &context->arena, source) != NULL,
                 "the printed text is OCL");
}

static void read_text(Context *context, Value text) {
    Collection *list = collection_new(&context->arena, COLLECTION_SEQUENCE, 1);
    collection_append(&context->arena, list, text);
    Value texts = value_collection(list), none = value_null();
    Value words =
        call(context, prose_queries, "inferVocabulary", (Value[]){none, texts, texts, texts});
    require_ocl(context, call(context, prose_queries, "readGuard", (Value[]){text, words}));
    require_ocl(context,
                call(context, prose_queries, "readDuration", (Value[]){text, none, words}));
    call(context, prose_queries, "readBehaviour", (Value[]){text, words});
    call(context, prose_queries, "readSeconds", (Value[]){text, text});
    call(context, prose_queries, "namesSent", &text);
    call(context, prose_queries, "oclName", &text);
    Value uses = call(context, ocl_text_queries, "oclUses", &text);
    call(context, ocl_text_queries, "oclSubstitute", (Value[]){text, uses, texts});
    call(context, ocl_text_queries, "oclForm", &text);
    call(context, ocl_text_queries, "oclStatements", (Value[]){none, text});
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Workspace *workspace = fuzz_begin();
    Context *context = &workspace->context;
    const Source *source = fuzz_source(context, "input", bytes, size);
    if (source)
        read_text(context, value_string(symbol_of(context, source->text)));
    return fuzz_end(workspace);
}
