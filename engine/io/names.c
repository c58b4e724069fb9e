// The index of a model's names.
#include "io/names.h"

#include "io/address.h"
#include "model/describe.h"
#include "model/ecore.h"

typedef struct {
    Naming naming;
    size_t depth;
} Nearest;

// The objects of one name.
typedef struct {
    Object *first;
    ObjectList others;
    Table scopes_by_class; // class -> Table from a container to its Nearest; only with others
} Bearers;

typedef struct Names {
    Table levels[LONGEST_QUALIFICATION]; // by the number of parts, less one: name -> Bearers
    bool is_built[LONGEST_QUALIFICATION];
} Names;

static bool append_name(Buffer *buffer, const Object *object) {
    const Feature *feature = object->class->name_feature;
    size_t before = buffer->length;
    if (feature && object_is_set(object, feature) && !feature->is_transient)
        ecore_append_value(buffer, feature->type.classifier, object_get(object, feature));
    return buffer->length > before;
}

static bool is_named(const Object *object) {
    Buffer name = {0};
    const Symbol *text = object_name(object);
    const Feature *feature = object->class->name_feature;
    if (text)
        return text->length && object_is_set(object, feature) && !feature->is_transient;
    bool has_name = append_name(&name, object);
    buffer_free(&name);
    return has_name;
}

bool names_append_qualified(Buffer *buffer, const Object *object, size_t count) {
    if (count > 1) {
        const Object *outer = object;
        do
            outer = object_is_file_root(outer) ? NULL : outer->container;
        while (outer && !is_named(outer));
        if (!outer || !names_append_qualified(buffer, outer, count - 1))
            return false;
        buffer_append_byte(buffer, '.');
    }
    return append_name(buffer, object);
}

static const Symbol *key_of(Context *context, const char *text) {
    return symbol_composed(context, symbol_of(context, text));
}

static const Table *level_of(Model *model, size_t count) {
    FileDetails *details = details_of(model);
    if (!details->names)
        details->names = ARENA_NEW(&model->arena, Names);
    Table *level = &details->names->levels[count - 1];
    if (details->names->is_built[count - 1])
        return level;
    details->names->is_built[count - 1] = true;
    level->arena = &model->arena;
    Buffer text = {0};
    FOR_EACH (object, model->objects) {
        text.length = 0;
        if (!is_named(*object) || !names_append_qualified(&text, *object, count))
            continue;
        void **place = table_place(level, key_of(model->context, buffer_text(&text)));
        Bearers *bearers = *place;
        if (bearers)
            ARRAY_PUSH(&model->arena, bearers->others, *object);
        else
            *place = arena_copy(&model->arena, &(Bearers){.first = *object}, sizeof(Bearers));
    }
    buffer_free(&text);
    return level;
}

// The scope around `scope`. The model is the outermost.
static const void *widen(const Model *model, const void *scope) {
    if (scope == model)
        return NULL;
    return object_is_file_root(scope) ? (const void *)model : ((const Object *)scope)->container;
}

static void enter_in_scopes(Table *scopes, Object *object) {
    size_t depth = 0;
    for (const void *scope = object; scope; scope = widen(object->model, scope), depth++) {
        void **place = table_place(scopes, scope);
        Nearest *nearest = *place;
        if (nearest &&
            (nearest->depth < depth || (nearest->depth == depth && nearest->naming.rival)))
            return;
        if (!nearest)
            *place = arena_copy(scopes->arena, &(Nearest){{object, NULL}, depth}, sizeof(Nearest));
        else if (nearest->depth == depth)
            nearest->naming.rival = object;
        else
            *nearest = (Nearest){{object, NULL}, depth};
    }
}

static const Table *scopes_of(Model *model, Bearers *bearers, const Classifier *class) {
    bearers->scopes_by_class.arena = &model->arena;
    void **place = table_place(&bearers->scopes_by_class, class);
    if (*place)
        return *place;
    *place = arena_copy(&model->arena, &(Table){.arena = &model->arena}, sizeof(Table));
    if (object_is_a(bearers->first, class))
        enter_in_scopes(*place, bearers->first);
    FOR_EACH (other, bearers->others)
        if (object_is_a(*other, class))
            enter_in_scopes(*place, *other);
    return *place;
}

static Naming nearest_bearer(Model *model, Bearers *bearers, const Object *from,
                             const Classifier *class) {
    if (bearers->others.count == 0)
        return (Naming){object_is_a(bearers->first, class) ? bearers->first : NULL, NULL};
    const Table *scopes = scopes_of(model, bearers, class);
    for (const void *scope = from ? (const void *)from : model; scope;
         scope = widen(model, scope)) {
        const Nearest *nearest = table_get(scopes, scope);
        if (nearest)
            return nearest->naming;
    }
    return (Naming){0};
}

Naming names_find(Model *model, const Object *from, const Classifier *class, const char *text) {
    const Symbol *key = key_of(model->context, text);
    const char *rest = text;
    for (size_t count = 1; rest && count <= LONGEST_QUALIFICATION; count++) {
        Bearers *bearers = table_get(level_of(model, count), key);
        Naming naming = bearers ? nearest_bearer(model, bearers, from, class) : (Naming){0};
        if (naming.object)
            return naming;
        rest = strchr(rest, '.');
        rest = rest ? rest + 1 : NULL;
    }
    return (Naming){0};
}

Naming names_resolve(Model *model, const Object *from, const Classifier *class, const char *text) {
    // A path is tried first, so that a file without names is never indexed.
    Object *addressed = text[0] == '/' ? address_find(model, text) : NULL;
    Naming naming = addressed ? (Naming){addressed, NULL} : names_find(model, from, class, text);
    if (!naming.object)
        naming.object = address_find(model, text);
    const Ecore *ecore = model->workspace->ecore;
    if (!naming.object && ecore && class->package == ecore->package)
        return names_find(ecore->model, NULL, class, text);
    return naming;
}

void names_forget(Model *model) {
    FileDetails *details = details_of(model);
    Table empty = {.arena = &model->arena};
    details->names = NULL;
    details->ids = (Pages){.arena = &model->arena};
    details->id_values = details->children_by_name = empty;
    details->has_id_values = false;
    details_list_roots(model, model_file_roots(model, &model->arena));
    FOR_EACH (object, model->objects)
        if ((*object)->id)
            pages_claim(&details->ids, (*object)->id->serial, *object);
}

static void hint_qualified(Model *model, const Classifier *class, const Object *object) {
    Buffer text = {0};
    bool is_plain = false;
    for (size_t count = 2; !is_plain && count <= LONGEST_QUALIFICATION; count++) {
        text.length = 0;
        if (!names_append_qualified(&text, object, count))
            break;
        Naming naming = names_find(model, NULL, class, buffer_text(&text));
        is_plain = naming.object == object && !naming.rival;
    }
    if (is_plain)
        report_hint(model->context, "say which, as in '%s'", buffer_text(&text));
    else
        report_hint(model->context, "rename one, or give it a '$id' and refer to that");
    buffer_free(&text);
}

static void hint_near_name(Model *model, const Classifier *class, const char *text) {
    Arena scratch = {0};
    Buffer name = {0};
    Suggestion suggestion = {.wanted = text};
    size_t parts = 1;
    for (const char *dot = text; (dot = strchr(dot, '.')) && parts < LONGEST_QUALIFICATION; dot++)
        parts++;
    FOR_EACH (object, model->objects) {
        name.length = 0;
        if (object_is_a(*object, class) && names_append_qualified(&name, *object, parts))
            suggestion_offer(&suggestion, arena_text(&scratch, name.bytes, name.length));
    }
    report_suggestion(model->context, &suggestion);
    buffer_free(&name);
    arena_free(&scratch);
}

void names_report(Model *model, Span span, const Feature *feature, const Classifier *class,
                  const char *text, Naming naming) {
    Context *context = model->context;
    if (naming.rival) {
        report_error(context, span, "'%s' is ambiguous: more than one %s has that name", text,
                     class->name->text);
        hint_qualified(model, class, naming.object);
        report_note(context, object_span(naming.object), "one is here");
        report_note(context, object_span(naming.rival), "and another here");
        return;
    }
    report_error(context, span, "'%s' refers to '%s', but no %s has that name", feature->name->text,
                 text, class->name->text);
    const Object *other =
        names_find(model, NULL, ecore_classifier(model->workspace, "EObject"), text).object;
    if (other)
        report_note(context, object_span(other), "%s is of another class",
                    object_description(other));
    else if (strcmp(text, "null") == 0)
        report_hint(context, "for no object, leave the value out");
    else if (model_affords_suggestion(model))
        hint_near_name(model, class, text);
}
