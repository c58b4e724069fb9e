// Functions that templates need in order to write any name safely in another language.
#include <stdlib.h>
#include <utf8proc.h>

#include "mtl/flow.h"
#include "mtl/marks.h"
#include "mtl/render.h"

static Value take_string(Evaluator *evaluator, Buffer *text) {
    const char *bytes = buffer_text(text);
    const Symbol *symbol = symbol_intern(&evaluator->workspace->context, bytes, text->length);
    buffer_free(text);
    return value_string(symbol);
}

// Latin letters that no decomposition brings to ASCII.
static const char *spelling_of(utf8proc_int32_t letter) {
    static const struct {
        utf8proc_int32_t letter;
        const char *spelling;
    } spellings[] = {{0xC6, "AE"}, {0xD0, "D"},  {0xD8, "O"},   {0xDE, "Th"},
                     {0xDF, "ss"}, {0xE6, "ae"}, {0xF0, "d"},   {0xF8, "o"},
                     {0xFE, "th"}, {0x110, "D"}, {0x111, "d"},  {0x131, "i"},
                     {0x141, "L"}, {0x142, "l"}, {0x152, "OE"}, {0x153, "oe"}};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (spellings[i].letter == letter)
            return spellings[i].spelling;
    return NULL;
}

static bool is_alphanumeric(utf8proc_int32_t c) {
    return (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}

static Value to_identifier(Evaluator *evaluator, const Value *arguments, Span call) {
    (void)call;
    const Symbol *name = arguments[0].string;
    utf8proc_uint8_t *plain = NULL;
    utf8proc_ssize_t length =
        utf8proc_map((const utf8proc_uint8_t *)name->text, name->length, &plain,
                     UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_STRIPMARK);
    Buffer text = {0};
    bool follows_gap = false;
    for (utf8proc_ssize_t i = 0; i < length;) {
        utf8proc_int32_t letter = 0;
        i += utf8proc_iterate(plain + i, length - i, &letter);
        char ascii[2] = {(char)letter, '\0'};
        const char *spelling = is_alphanumeric(letter) ? ascii : spelling_of(letter);
        if (spelling && follows_gap && text.length)
            buffer_append_byte(&text, '_');
        buffer_append_text(&text, spelling ? spelling : "");
        follows_gap = !spelling;
    }
    free(plain);
    return take_string(evaluator, &text);
}

static Value utf8_bytes(Evaluator *evaluator, const Value *arguments, Span call) {
    (void)call;
    const Symbol *text = arguments[0].string;
    Collection *bytes = collection_new(&evaluator->scratch, COLLECTION_SEQUENCE, text->length);
    for (size_t i = 0; i < text->length; i++)
        collection_append(&evaluator->scratch, bytes, value_integer((unsigned char)text->text[i]));
    return value_collection(bytes);
}

static Value digest(Evaluator *evaluator, const Value *arguments, Span call) {
    (void)call;
    Buffer text = {0};
    const Symbol *given = arguments[0].string;
    buffer_format(&text, "%08x", digest_add(DIGEST_START, given->text, given->length));
    return take_string(evaluator, &text);
}

static Value signature(Evaluator *evaluator, const Value *arguments, Span call) {
    (void)call;
    (void)arguments;
    return value_string(symbol_of(&evaluator->workspace->context, OWN_MARK SIGNATURE));
}

typedef struct {
    ValueMap *given; // owner -> its name
    ValueMap *taken; // name -> the last number that was put after it
} NameSet;

static NameSet *name_set(Renderer *renderer, Value scope) {
    ValueEntry *entry = value_map_find(&renderer->name_sets, scope);
    if (entry)
        return entry->pointer;
    NameSet *set = ARENA_NEW(&renderer->arena, NameSet);
    *set = (NameSet){renderer_new_map(renderer), renderer_new_map(renderer)};
    value_map_place(&renderer->name_sets, value_copy(&renderer->arena, scope))->pointer = set;
    return set;
}

static Value unique_name(Evaluator *evaluator, const Value *arguments, Span call) {
    (void)call;
    Renderer *renderer = evaluator->host;
    Value wanted = arguments[0];
    NameSet *set = name_set(renderer, arguments[2]);
    const ValueEntry *known = value_map_find(set->given, arguments[1]);
    if (known)
        return value_string(known->pointer);
    Value name = wanted;
    while (value_map_find(set->taken, name)) {
        Buffer text = {0};
        long long number = ++value_map_place(set->taken, wanted)->number + 1;
        buffer_format(&text, "%s_%lld", wanted.string->text, number);
        name = take_string(evaluator, &text);
    }
    value_map_place(set->taken, name);
    value_map_place(set->given, value_copy(&renderer->arena, arguments[1]))->pointer =
        (void *)name.string;
    return name;
}

static Value file_text(Evaluator *evaluator, const Value *arguments, Span call) {
    Context *context = &evaluator->workspace->context;
    const char *name = arguments[0].string->text;
    if (strchr(name, '/'))
        return ocl_invalid(evaluator, call, "'%s' is not a file beside the module", name);
    const Source *source =
        source_read(context, path_beside(&context->arena, call.source->path, name), call);
    if (source)
        return value_string(symbol_intern(context, source->text, source->length));
    renderer_stop(evaluator->host);
    return value_invalid(NULL);
}

static Value lay_out(Evaluator *evaluator, const Value *arguments, Span call) {
    const Collection *places = flow_layout(&evaluator->scratch, arguments[0].integer,
                                           arguments[1].collection, arguments[2].collection);
    return places ? value_collection(places)
                  : ocl_invalid(evaluator, call, "each edge needs two ends from 1 to the count");
}

// `types` has a letter for the result, a colon, and one for each parameter: String, Integer, Any,
// a sequence of Numbers, or a sequence of those (Grid). Only one of any type may be null.
typedef struct {
    const char *name;
    const char *types;
    Value (*run)(Evaluator *evaluator, const Value *arguments, Span call);
} Service;

static const Service services[] = {
    {"toIdentifier", "S:S", to_identifier}, {"utf8Bytes", "N:S", utf8_bytes},
    {"uniqueName", "S:SAA", unique_name},   {"digest", "S:S", digest},
    {"signature", "S:", signature},         {"fileText", "S:S", file_text},
    {"flowLayout", "G:INN", lay_out},
};

const size_t service_count = COUNT_OF(services);

static Value call_service(Evaluator *evaluator, const Function *function, const Value *arguments,
                          Span call) {
    const Service *service = function->data;
    for (size_t i = 0; i < function->parameters.count; i++)
        if (arguments[i].kind == VALUE_NULL && service->types[i + 2] != 'A')
            return ocl_invalid(evaluator, call, "%s() is called on null", service->name);
    return service->run(evaluator, arguments, call);
}

static const Type *type_of_letter(Workspace *workspace, char letter) {
    if (letter == 'G' || letter == 'N')
        return type_collection(workspace, COLLECTION_SEQUENCE,
                               type_of_letter(workspace, letter == 'G' ? 'N' : 'I'));
    return type_basic(letter == 'S' ? TYPE_STRING : letter == 'I' ? TYPE_INTEGER : TYPE_ANY);
}

Function *service_function(Workspace *workspace, size_t index) {
    Context *context = &workspace->context;
    const Service *service = &services[index];
    Function *function = ARENA_NEW(&context->arena, Function);
    *function = (Function){.name = symbol_of(context, service->name),
                           .result = type_of_letter(workspace, service->types[0]),
                           .native = call_service,
                           .data = (void *)service};
    for (const char *letter = service->types + 2; *letter; letter++) {
        Variable *parameter = ARENA_NEW(&context->arena, Variable);
        *parameter = (Variable){.name = symbol_of(context, "value"),
                                .type = type_of_letter(workspace, *letter),
                                .slot = (int)function->parameters.count};
        ARRAY_PUSH(&context->arena, function->parameters, parameter);
    }
    return function;
}
