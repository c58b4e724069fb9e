// Finds the objects that fragments mean.
#include <stdlib.h>

#include "io/address.h"
#include "io/uri.h"
#include "model/ecore.h"

typedef struct {
    const char *text;
    size_t length;
} Segment;

static bool read_index(Segment digits, size_t *index) {
    *index = 0;
    for (size_t i = 0; i < digits.length; i++) {
        if (digits.text[i] < '0' || digits.text[i] > '9' || i > 10)
            return false;
        *index = *index * 10 + (size_t)(digits.text[i] - '0');
    }
    return digits.length > 0;
}

// Takes a final ".N" off the segment.
static bool take_index(Segment *segment, size_t *index) {
    const char *dot = memrchr(segment->text, '.', segment->length);
    size_t length = dot ? (size_t)(dot - segment->text) : 0;
    if (!dot || !read_index((Segment){dot + 1, segment->length - length - 1}, index))
        return false;
    segment->length = length;
    return true;
}

// One path is mostly like the one before it.
static const Feature *feature_named(const Object *object, Segment name) {
    const Feature **last = &details_of(object->model)->last_step;
    if (*last && (*last)->owner == object->class && (*last)->name->length == name.length &&
        memcmp((*last)->name->text, name.text, name.length) == 0)
        return *last;
    Context *context = object->model->context;
    const Symbol *symbol = symbol_intern(context, name.text, name.length);
    return *last = class_feature_typed(context, object->class, symbol);
}

// "states.2" or "top"
static Object *step_by_position(const Object *object, Segment segment, const Feature **taken) {
    size_t index = 0;
    bool has_index = take_index(&segment, &index);
    const Feature *feature = *taken = feature_named(object, segment);
    if (!feature || !feature->is_containment)
        return NULL;
    if (!feature->type.is_many)
        return index == 0 ? object_get(object, feature).object : NULL;
    const Collection *list = object_list(object, feature);
    return has_index && index < list->count ? list->items[index].object : NULL;
}

// The table of the children of `owner`, empty if it is new.
static Table *index_of(Model *model, const void *owner) {
    void **place = table_place(&details_of(model)->children_by_name, owner);
    if (!*place)
        *place = arena_copy(&model->arena, &(Table){.arena = &model->arena}, sizeof(Table));
    return *place;
}

static void index_first(Table *table, const Symbol *key, Object *object) {
    void **place = table_place(table, key);
    *place = *place ? *place : object;
}

static const Symbol *key_of(const Object *object, const FeatureList *keys) {
    Buffer text = {0};
    FOR_EACH (key, *keys) {
        if (object_is_a(object, (*key)->owner))
            ecore_append_value(&text, (*key)->type.classifier, object_get(object, *key));
        buffer_append_byte(&text, '\n');
    }
    const Symbol *symbol = symbol_of(object->model->context, buffer_text(&text));
    buffer_free(&text);
    return symbol;
}

// Reads "name='A',rank=null]" into its features, and its values in the form of key_of.
static bool read_keys(Arena *arena, const Classifier *class, Context *context, const char *text,
                      FeatureList *keys, Buffer *values) {
    for (char end = ','; end == ',';) {
        size_t length = strcspn(text, "=");
        const Symbol *name = symbol_find(context, text, length);
        const Feature *key = name ? class_feature(class, name) : NULL;
        if (!key || !text[length])
            return false;
        ARRAY_PUSH(arena, *keys, key);
        text += length + 1;
        const char *close = *text == '\'' || *text == '"' ? strchr(text + 1, *text) : NULL;
        if (close)
            buffer_append_text(values, uri_decode(arena, text + 1, (size_t)(close - text - 1)));
        buffer_append_byte(values, '\n');
        text = close ? close + 1 : text + strcspn(text, ",]");
        end = *text++;
    }
    return true;
}

// "states[name='A']"
static Object *step_by_keys(const Object *object, Segment segment, const char *bracket) {
    Model *model = object->model;
    size_t name_length = (size_t)(bracket - segment.text);
    const Feature *feature = feature_named(object, (Segment){segment.text, name_length});
    if (!feature || !feature->is_containment || !feature->type.is_many)
        return NULL;
    Arena scratch = {0};
    FeatureList keys = {0};
    Buffer values = {0};
    Object *found = NULL;
    if (read_keys(&scratch, feature->type.classifier, model->context,
                  arena_text(&scratch, bracket + 1, segment.length - name_length - 1), &keys,
                  &values)) {
        const Collection *list = object_list(object, feature);
        Table *index = index_of(model, list);
        if (index->count == 0)
            FOR_EACH (item, *list)
                index_first(index, key_of(item->object, &keys), item->object);
        found = table_get(index, symbol_of(model->context, buffer_text(&values)));
    }
    buffer_free(&values);
    arena_free(&scratch);
    return found;
}

// The second child of one name is "name.1", and an annotation is "%source%".
static void index_named_child(Table *index, Table *counts, Object *child) {
    Context *context = child->model->context;
    const Symbol *name = ecore_is(child, "ENamedElement") ? object_name(child) : NULL;
    Buffer text = {0};
    if (ecore_is(child, "EAnnotation")) {
        const Symbol *source = object_get_named(child, "source").string;
        buffer_format(&text, "%%%s%%", source ? source->text : "%");
        name = symbol_of(context, buffer_text(&text));
    }
    if (name) {
        void **count = table_place(counts, name);
        if (!*count)
            *count = ARENA_NEW(counts->arena, size_t);
        size_t earlier = (*(size_t *)*count)++;
        text.length = 0;
        buffer_format(&text, earlier ? "%s.%zu" : "%s", name->text, earlier);
        index_first(index, symbol_of(context, buffer_text(&text)), child);
    }
    buffer_free(&text);
}

static const Table *named_children(const Object *object) {
    Table *index = index_of(object->model, object);
    if (index->count > 0)
        return index;
    Table counts = {.arena = &(Arena){0}};
    FOR_EACH (feature, object->class->features) {
        if (!(*feature)->is_containment || !(*feature)->type.is_many)
            continue;
        const Collection *children = object_list(object, *feature);
        FOR_EACH (child, *children)
            index_named_child(index, &counts, child->object);
    }
    arena_free(counts.arena);
    return index;
}

static Object *step_by_name(const Object *object, Segment segment) {
    const Table *index = named_children(object);
    Context *context = object->model->context;
    Object *found = memchr(segment.text, '%', segment.length)
                        ? NULL
                        : table_get(index, symbol_intern(context, segment.text, segment.length));
    if (found)
        return found;
    Arena scratch = {0};
    // An annotation's first "%" is no escape, whatever follows it.
    size_t mark = segment.length > 0 && segment.text[0] == '%';
    const char *name =
        arena_format(&scratch, "%.*s%s", (int)mark, "%",
                     uri_decode(&scratch, segment.text + mark, segment.length - mark));
    const Symbol *typed = symbol_of(context, name);
    found = table_get(index, typed);
    found = found ? found : table_get(index, symbol_composed(context, typed));
    found = found ? found : table_get(index, symbol_decomposed(context, typed));
    if (!found && mark)
        found = table_get(index,
                          symbol_of(context, uri_decode(&scratch, segment.text, segment.length)));
    arena_free(&scratch);
    return found;
}

// `taken`, which receives the feature, asks for a numbered step only.
static Object *step(const Object *object, Segment segment, const Feature **taken) {
    bool is_early = taken != NULL;
    if (segment.length == 0 || segment.text[0] != '@')
        return is_early ? NULL : step_by_name(object, segment);
    segment = (Segment){segment.text + 1, segment.length - 1};
    if (segment.length == 0 || segment.text[segment.length - 1] != ']')
        return step_by_position(object, segment, taken ? taken : &(const Feature *){NULL});
    const char *bracket = memchr(segment.text, '[', segment.length);
    return bracket && !is_early ? step_by_keys(object, segment, bracket) : NULL;
}

static Segment next_segment(const char *text, const char *end) {
    const char *slash = memchr(text, '/', (size_t)(end - text));
    return (Segment){text, (size_t)((slash ? slash : end) - text)};
}

static Object *follow_path(Model *model, const char *path, size_t length, const Feature **taken) {
    const char *end = path + length;
    const ObjectList *roots = &details_of(model)->roots;
    Segment segment = next_segment(path + 1, end);
    size_t index = 0;
    if ((segment.length && !read_index(segment, &index)) || index >= roots->count)
        return NULL;
    Object *object = roots->items[index];
    while (object && segment.text + segment.length < end) {
        segment = next_segment(segment.text + segment.length + 1, end);
        object = step(object, segment, taken);
    }
    return object;
}

Object *address_find_early(Model *model, const char *fragment, size_t length,
                           const Classifier *class) {
    const Pages *ids = &model->details->ids;
    const Feature *taken = NULL;
    Object *found = NULL;
    if (length && fragment[0] == '/') {
        found = follow_path(model, fragment, length, &taken);
    } else if (ids->directory.count) {
        const Symbol *id = symbol_find(model->context, fragment, length);
        found = id ? pages_get(ids, id->serial) : NULL;
    }
    // The object is seldom in the cache, so its list's type answers where it can.
    return found && ((taken && class_conforms(taken->type.classifier, class)) ||
                     object_is_a(found, class))
               ? found
               : NULL;
}

static void index_id_values(Model *model) {
    Buffer text = {0};
    FOR_EACH (object, model->objects) {
        const Feature *feature = (*object)->class->id_feature;
        if (!feature || !object_is_set(*object, feature))
            continue;
        text.length = 0;
        ecore_append_value(&text, feature->type.classifier, object_get(*object, feature));
        index_first(&model->details->id_values, symbol_of(model->context, buffer_text(&text)),
                    *object);
    }
    buffer_free(&text);
    model->details->has_id_values = true;
}

Object *address_find(Model *model, const char *fragment) {
    FileDetails *details = details_of(model);
    size_t length = strlen(fragment);
    Object *found = fragment[0] == '/' ? follow_path(model, fragment, length, NULL) : NULL;
    if (found)
        return found;
    // EMF may add a remark between question marks.
    if (length > 1 && fragment[length - 1] == '?')
        length = strcspn(fragment, "?");
    const Symbol *id = symbol_intern(model->context, fragment, length);
    found = pages_get(&details->ids, id->serial);
    if (!found && !details->has_id_values)
        index_id_values(model);
    return found ? found : table_get(&details->id_values, id);
}
