// The black-box queries: from values to the reader and back. An argument of the wrong kind counts
// as empty, since any rule file may declare these queries in its own way.
#include "import/prose.h"

#include "import/prose_words.h"

static Slice text_of(Value value) {
    return slice_of(value.kind == VALUE_STRING ? value.string->text : "");
}

static const Collection *items_of(Value value) {
    static const Collection empty = {0};
    return value.kind == VALUE_COLLECTION ? value.collection : &empty;
}

static Texts parse_texts(Arena *arena, const Collection *guards, const Collection *behaviours,
                         const Collection *durations) {
    Texts texts = {0};
    const Term *term;
    for (size_t i = 0; i < guards->count; i++)
        if ((term = prose_parse_guard(arena, text_of(guards->items[i]))))
            ARRAY_PUSH(arena, texts.guards, term);
    for (size_t i = 0; i < durations->count; i++)
        if ((term = prose_parse_duration(arena, text_of(durations->items[i]), NULL)))
            ARRAY_PUSH(arena, texts.durations, term);
    for (size_t i = 0; i < behaviours->count; i++) {
        StatementList statements = prose_parse_behaviour(arena, text_of(behaviours->items[i]));
        FOR_EACH (statement, statements)
            ARRAY_PUSH(arena, texts.statements, *statement);
    }
    return texts;
}

// Only printing tells which guards become named conditions and what the outputs carry.
static Value infer_vocabulary(Context *context, Arena *arena, const Value *arguments) {
    const Collection *known = items_of(arguments[0]), *guards = items_of(arguments[1]);
    WordList words = {0};
    for (size_t i = 0; i < known->count; i++)
        ARRAY_PUSH(arena, words, word_from_value(known->items[i]));
    Texts texts = parse_texts(arena, guards, items_of(arguments[2]), items_of(arguments[3]));
    words = prose_infer(context, arena, words_collect(context, arena, words), &texts);
    Printer printer = {context, arena, words_collect(context, arena, words), &words};
    for (size_t i = 0; i < guards->count; i++)
        prose_print_guard(&printer, text_of(guards->items[i]));
    prose_print_behaviour(&printer, texts.statements);
    // Once more, to find the outputs whose uses disagree.
    printer.vocabulary = words_collect(context, arena, words);
    prose_print_behaviour(&printer, texts.statements);
    return value_collection(words_collect(context, arena, words));
}

static Value read_guard(Context *context, Arena *arena, const Value *arguments) {
    Printer printer = {context, arena, items_of(arguments[1]), NULL};
    return prose_string(context, prose_print_guard(&printer, text_of(arguments[0])));
}

static Value action_value(Context *context, Arena *arena, const Action *action) {
    Collection *values = collection_new(arena, COLLECTION_SEQUENCE, action->values.count);
    FOR_EACH (value, action->values)
        collection_append(arena, values, prose_string(context, *value));
    static const char *const names[] = {"guard", "kind", "name", "target", "types", "values"};
    Value parts[] = {prose_string(context, action->guard), prose_string(context, action->kind),
                     prose_string(context, action->name),  prose_string(context, action->target),
                     prose_string(context, action->types), value_collection(values)};
    return prose_tuple(context, arena, 6, names, parts);
}

static Value read_behaviour(Context *context, Arena *arena, const Value *arguments) {
    Printer printer = {context, arena, items_of(arguments[1]), NULL};
    ActionList actions =
        prose_print_behaviour(&printer, prose_parse_behaviour(arena, text_of(arguments[0])));
    Collection *result = collection_new(arena, COLLECTION_SEQUENCE, actions.count);
    FOR_EACH (action, actions)
        collection_append(arena, result, action_value(context, arena, action));
    return value_collection(result);
}

static void add_names_sent(Context *context, Arena *arena, Collection *names,
                           StatementList statements) {
    FOR_EACH (each, statements) {
        const Statement *statement = *each;
        add_names_sent(context, arena, names, statement->then);
        add_names_sent(context, arena, names, statement->otherwise);
        if (statement->kind != STATEMENT_SEND)
            continue;
        collection_append(arena, names, prose_string(context, statement->name));
        const char *dot = strrchr(statement->name, '.');
        if (dot)
            collection_append(arena, names, prose_string(context, dot + 1));
    }
}

// Every name that reading this behaviour may look for among the events of a vocabulary.
static Value names_sent(Context *context, Arena *arena, const Value *arguments) {
    Collection *names = collection_new(arena, COLLECTION_SEQUENCE, 1);
    add_names_sent(context, arena, names, prose_parse_behaviour(arena, text_of(arguments[0])));
    return value_collection(names);
}

static const Term *duration_of(Arena *arena, const Value *arguments) {
    const char *unit = arguments[1].kind == VALUE_STRING ? arguments[1].string->text : NULL;
    return prose_parse_duration(arena, text_of(arguments[0]), unit);
}

static Value read_seconds(Context *context, Arena *arena, const Value *arguments) {
    (void)context;
    const Term *term = duration_of(arena, arguments);
    bool is_number = term && (term->kind == TERM_INTEGER || term->kind == TERM_REAL);
    return is_number ? value_real(term->real) : value_null();
}

static Value read_duration(Context *context, Arena *arena, const Value *arguments) {
    Printer printer = {context, arena, items_of(arguments[2]), NULL};
    const Term *term = duration_of(arena, arguments);
    return prose_string(context, term ? prose_print_number(&printer, term) : NULL);
}

static Value ocl_name(Context *context, Arena *arena, const Value *arguments) {
    const char *name = text_of(arguments[0]).start;
    const char *printed = prose_print_name(arena, name);
    return printed == name && strlen(name) == arguments[0].string->length
               ? arguments[0]
               : prose_string(context, printed);
}

const ProseQuery prose_queries[] = {
    {"inferVocabulary", 4, infer_vocabulary, false},
    {"readGuard", 2, read_guard, false},
    {"readBehaviour", 2, read_behaviour, false},
    {"namesSent", 1, names_sent, false},
    {"readSeconds", 2, read_seconds, false},
    {"readDuration", 3, read_duration, false},
    {"oclName", 1, ocl_name, true},
    {0},
};
