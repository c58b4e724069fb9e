// Gives string literals the spelling of accents that the models use.
#include "ocl/spelling.h"

#include <stdlib.h>

typedef ARRAY(const Symbol *) Texts;

void spelling_note(Workspace *workspace, Expression *literal) {
    Context *context = &workspace->context;
    const Symbol *text = literal->value.string;
    const Source *source = literal->span.source;
    // Who writes an escape means those very characters.
    if (symbol_composed(context, text) != symbol_decomposed(context, text) && source &&
        source->text && !memchr(source->text + literal->span.offset, '\\', literal->span.length)) {
        literal->is_accented = true;
        ARRAY_PUSH(&context->arena, ocl_state(workspace)->accented, literal);
    }
}

static void add_if_decomposed(Context *context, Texts *texts, Value value) {
    if (value.kind == VALUE_COLLECTION)
        FOR_EACH (item, *value.collection)
            add_if_decomposed(context, texts, *item);
    else if (value.kind == VALUE_STRING && symbol_composed(context, value.string) != value.string)
        ARRAY_PUSH(NULL, *texts, value.string);
}

static Texts decomposed_texts(Workspace *workspace) {
    Texts texts = {0};
    FOR_EACH (model, workspace->models)
        FOR_EACH (object, (*model)->objects)
            FOR_EACH (feature, (*object)->class->features)
                if ((*feature)->type.classifier->kind == VALUE_STRING)
                    add_if_decomposed(&workspace->context, &texts, object_get(*object, *feature));
    return texts;
}

static bool occurs_in(Texts texts, const Symbol *part) {
    FOR_EACH (text, texts)
        if (strstr((*text)->text, part->text))
            return true;
    return false;
}

void spelling_adapt_slowly(Workspace *workspace) {
    OclState *state = workspace->ocl;
    Texts texts = decomposed_texts(workspace);
    FOR_EACH (literal, state->accented) {
        Value *value = &(*literal)->value;
        if (value->kind != VALUE_STRING)
            continue;
        const Symbol *apart = symbol_decomposed(&workspace->context, value->string);
        const Symbol *whole = symbol_composed(&workspace->context, value->string);
        if (value->string == whole || !occurs_in(texts, value->string))
            value->string = occurs_in(texts, apart) ? apart : whole;
    }
    free((void *)texts.items);
    state->adapted_to = state->accented.count + workspace->models.count;
}
