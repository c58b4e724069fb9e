// The making, comparing and naming of types.
#include "ocl/type.h"

#include <stdlib.h>

#include "ocl/state.h"

const Type *type_basic(TypeKind kind) {
    static const Type basics[] = {
        {.kind = TYPE_ERROR},   {.kind = TYPE_ANY, .mentions_any = true},
        {.kind = TYPE_VOID},    {.kind = TYPE_INVALID},
        {.kind = TYPE_BOOLEAN}, {.kind = TYPE_INTEGER},
        {.kind = TYPE_REAL},    {.kind = TYPE_STRING},
    };
    return &basics[kind];
}

const Type *type_unlimited(void) {
    static const Type unlimited = {.kind = TYPE_INTEGER, .is_unlimited = true};
    return &unlimited;
}

static const Type *type_of_scalar(ValueKind kind) {
    static const TypeKind kinds[] = {TYPE_VOID,    TYPE_INVALID, TYPE_BOOLEAN,
                                     TYPE_INTEGER, TYPE_REAL,    TYPE_STRING};
    return type_basic(kinds[kind]);
}

const Type *type_of_classifier(Workspace *workspace, const Classifier *classifier) {
    if (!classifier)
        return type_basic(TYPE_VOID);
    if (classifier->kind == VALUE_INTEGER && symbol_is(classifier->name, "UnlimitedNatural"))
        return type_unlimited();
    if (classifier->kind <= VALUE_STRING)
        return type_of_scalar(classifier->kind);
    void **known = table_place(&ocl_state(workspace)->class_types, classifier);
    if (!*known) {
        Type type = {.kind = classifier_is_class(classifier) ? TYPE_CLASS : TYPE_ENUMERATION,
                     .classifier = classifier};
        *known = arena_copy(&workspace->context.arena, &type, sizeof type);
    }
    return *known;
}

static void measure_part(Type *whole, const Type *part) {
    whole->depth = part->depth < whole->depth ? whole->depth : part->depth + 1;
    whole->size += part->size + 1;
    whole->mentions_any |= part->mentions_any;
}

static void measure(Type *type) {
    type->depth = type->size = 0;
    type->mentions_any = false;
    if (type->element)
        measure_part(type, type->element);
    FOR_EACH (part, type->parts)
        measure_part(type, part->type);
}

// The one type that `key` stands for, which is a copy of `type` if the key is new.
static const Type *intern(Workspace *workspace, Type type, const void *key, size_t size) {
    Arena *arena = &workspace->context.arena;
    const Symbol *symbol = symbol_intern(&workspace->context, key, size);
    void **known = table_place(&ocl_state(workspace)->compound_types, symbol);
    if (!*known) {
        measure(&type);
        type.parts.items =
            arena_copy(arena, type.parts.items, type.parts.count * sizeof(TuplePart));
        *known = arena_copy(arena, &type, sizeof type);
    }
    return *known;
}

static const Type *intern_around(Workspace *workspace, Type type) {
    if (type.element->kind == TYPE_ERROR)
        return type.element;
    uintptr_t key[] = {type.kind, type.collection, type.is_any_collection, (uintptr_t)type.element};
    return intern(workspace, type, key, sizeof key);
}

const Type *type_collection(Workspace *workspace, CollectionKind kind, const Type *element) {
    return intern_around(workspace,
                         (Type){.kind = TYPE_COLLECTION, .collection = kind, .element = element});
}

const Type *type_any_collection(Workspace *workspace, const Type *element) {
    return intern_around(workspace, (Type){.kind = TYPE_COLLECTION,
                                           .collection = COLLECTION_BAG,
                                           .is_any_collection = true,
                                           .element = element});
}

const Type *type_with_element(Workspace *workspace, const Type *collection, const Type *element) {
    Type type = *collection;
    type.element = element;
    return intern_around(workspace, type);
}

const Type *type_of_type(Workspace *workspace, const Type *type) {
    return intern_around(workspace, (Type){.kind = TYPE_TYPE, .element = type});
}

static int compare_parts(const void *a, const void *b) {
    return strcmp(((const TuplePart *)a)->name->text, ((const TuplePart *)b)->name->text);
}

const Type *type_tuple(Workspace *workspace, const TuplePart *parts, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (parts[i].type->kind == TYPE_ERROR)
            return parts[i].type;
    TuplePart *sorted = memory_allocate(count + 1, sizeof(TuplePart));
    for (size_t i = 0; i < count; i++)
        sorted[i] = parts[i];
    qsort(sorted, count, sizeof(TuplePart), compare_parts);
    Type tuple = {.kind = TYPE_TUPLE, .parts = {sorted, count, count}};
    const Type *type = intern(workspace, tuple, sorted, count * sizeof(TuplePart));
    free(sorted);
    return type;
}

const Type *type_of_typing(Workspace *workspace, const Typing *typing) {
    const Type *type = type_of_classifier(workspace, typing->classifier);
    return typing->is_many ? type_collection(workspace, typing->collection, type) : type;
}

const Type *type_innermost(const Type *type) {
    while (type->kind == TYPE_COLLECTION)
        type = type->element;
    return type;
}

static bool have_same_parts(const Type *a, const Type *b) {
    if (a->parts.count != b->parts.count)
        return false;
    for (size_t i = 0; i < a->parts.count; i++)
        if (a->parts.items[i].name != b->parts.items[i].name)
            return false;
    return true;
}

static bool parts_conform(const Type *type, const Type *general) {
    if (!have_same_parts(type, general))
        return false;
    for (size_t i = 0; i < type->parts.count; i++)
        if (!type_conforms(type->parts.items[i].type, general->parts.items[i].type))
            return false;
    return true;
}

static bool have_same_kind(const Type *a, const Type *b) {
    return !a->is_any_collection && !b->is_any_collection && a->collection == b->collection;
}

static bool class_fits(const Classifier *class, const Type *general) {
    if (!general->is_blend)
        return class_conforms(class, general->classifier);
    FOR_EACH (supertype, general->classifier->supertypes)
        if (!class_conforms(class, *supertype))
            return false;
    return true;
}

bool type_conforms(const Type *type, const Type *general) {
    if (type == general || type->kind == TYPE_ERROR || general->kind <= TYPE_ANY)
        return true;
    if (type->kind == TYPE_INVALID || type->kind == TYPE_VOID)
        return general->kind != TYPE_INVALID;
    // What oclContainer() gives has no class to name, but it is an EObject.
    if (type->kind == TYPE_ANY)
        return general->kind == TYPE_CLASS && general->classifier->is_universal;
    if (type->kind != general->kind)
        return type->kind == TYPE_INTEGER && general->kind == TYPE_REAL;
    switch (type->kind) {
    case TYPE_ENUMERATION:
        return type->classifier == general->classifier;
    case TYPE_CLASS:
        return class_fits(type->classifier, general);
    case TYPE_COLLECTION:
        return (general->is_any_collection || have_same_kind(type, general)) &&
               type_conforms(type->element, general->element);
    case TYPE_TUPLE:
        return parts_conform(type, general);
    case TYPE_TYPE:
        return type_conforms(type->element, general->element);
    default:
        return true;
    }
}

static bool have_common_subclass(Workspace *workspace, const Type *a, const Type *b) {
    FOR_EACH (package, *all_packages(workspace))
        FOR_EACH (class, (*package)->classifiers)
            if (class_fits(*class, a) && class_fits(*class, b))
                return true;
    return false;
}

bool type_overlaps(Workspace *workspace, const Type *a, const Type *b) {
    if (type_conforms(a, b) || type_conforms(b, a))
        return true;
    if (a->kind != b->kind)
        return false;
    if (a->kind == TYPE_CLASS)
        return have_common_subclass(workspace, a, b);
    if (a->kind == TYPE_COLLECTION)
        return (a->is_any_collection || b->is_any_collection || a->collection == b->collection) &&
               type_overlaps(workspace, a->element, b->element);
    if (a->kind != TYPE_TUPLE || !have_same_parts(a, b))
        return false;
    for (size_t i = 0; i < a->parts.count; i++)
        if (!type_overlaps(workspace, a->parts.items[i].type, b->parts.items[i].type))
            return false;
    return true;
}

static int compare_classes(const void *a, const void *b) {
    const Classifier *left = *(const Classifier *const *)a;
    const Classifier *right = *(const Classifier *const *)b;
    int order = strcmp(left->name->text, right->name->text);
    return order ? order : strcmp(left->package->name->text, right->package->name->text);
}

static const Type *blend(Workspace *workspace, ClassifierList classes) {
    Context *context = &workspace->context;
    size_t size = classes.count * sizeof(const Classifier *);
    qsort(classes.items, classes.count, sizeof(const Classifier *), compare_classes);
    Type *type = (Type *)intern(workspace, (Type){.kind = TYPE_CLASS, .is_blend = true},
                                classes.items, size);
    if (type->classifier)
        return type;
    Classifier *class = ARENA_NEW(&context->arena, Classifier);
    Buffer name = {0};
    FOR_EACH (supertype, classes) {
        buffer_format(&name, "%s%s", name.length ? " & " : "", (*supertype)->name->text);
        ARRAY_PUSH(&context->arena, class->supertypes, *supertype);
    }
    class->name = symbol_of(context, buffer_text(&name));
    class->package = classes.items[0]->package;
    class->kind = VALUE_OBJECT;
    class->is_abstract = true;
    class_complete(&context->arena, class);
    buffer_free(&name);
    type->classifier = class;
    return type;
}

static const Type *common_class(Workspace *workspace, const Classifier *a, const Classifier *b) {
    ClassifierList nearest = {0};
    for (size_t i = a->ancestors.count; i-- > 0;) {
        const Classifier *ancestor = a->ancestors.items[i];
        bool is_news = class_conforms(b, ancestor);
        FOR_EACH (known, nearest)
            is_news &= !class_conforms(*known, ancestor);
        if (is_news)
            ARRAY_PUSH(NULL, nearest, ancestor);
    }
    const Type *type = nearest.count == 0   ? type_basic(TYPE_ANY)
                       : nearest.count == 1 ? type_of_classifier(workspace, nearest.items[0])
                                            : blend(workspace, nearest);
    free(nearest.items);
    return type;
}

static const Type *common_tuple(Workspace *workspace, const Type *a, const Type *b) {
    size_t count = a->parts.count;
    TuplePart *parts = ARENA_ARRAY(&workspace->context.arena, TuplePart, count);
    for (size_t i = 0; i < count; i++) {
        parts[i].name = a->parts.items[i].name;
        parts[i].type = type_common(workspace, a->parts.items[i].type, b->parts.items[i].type);
    }
    return type_tuple(workspace, parts, count);
}

const Type *type_common(Workspace *workspace, const Type *a, const Type *b) {
    if (a->kind == TYPE_ERROR || b->kind == TYPE_ERROR)
        return type_basic(TYPE_ERROR);
    // In a plain Integer, -1 is just -1.
    if (a != b && a->kind == TYPE_INTEGER && b->kind == TYPE_INTEGER)
        return type_basic(TYPE_INTEGER);
    if (a->kind == TYPE_ANY || type_conforms(b, a))
        return b->kind == TYPE_ANY ? b : a;
    if (type_conforms(a, b))
        return b;
    if (a->kind != b->kind)
        return type_basic(TYPE_ANY);
    if (a->kind == TYPE_CLASS)
        return common_class(workspace, a->classifier, b->classifier);
    if (a->kind == TYPE_TUPLE && have_same_parts(a, b))
        return common_tuple(workspace, a, b);
    if (!a->element)
        return type_basic(TYPE_ANY);
    const Type *element = type_common(workspace, a->element, b->element);
    if (a->kind == TYPE_TYPE || have_same_kind(a, b))
        return type_with_element(workspace, a, element);
    return type_any_collection(workspace, element);
}

static const Type *type_of_tuple(Workspace *workspace, const Tuple *tuple) {
    TuplePart *parts = memory_allocate(tuple->count, sizeof(TuplePart));
    for (size_t i = 0; i < tuple->count; i++)
        parts[i] = (TuplePart){tuple->names[i], type_of_value(workspace, tuple->values[i])};
    const Type *type = type_tuple(workspace, parts, tuple->count);
    free(parts);
    return type;
}

const Type *type_of_value(Workspace *workspace, Value value) {
    const Type *element = type_basic(TYPE_VOID);
    switch (value.kind) {
    case VALUE_LITERAL:
        return type_of_classifier(workspace, value.literal->owner);
    case VALUE_OBJECT:
        return type_of_classifier(workspace, value.object->class);
    case VALUE_TYPE:
        return type_of_type(workspace, value.type);
    case VALUE_TUPLE:
        return type_of_tuple(workspace, value.tuple);
    case VALUE_COLLECTION:
        FOR_EACH (item, *value.collection)
            element = type_common(workspace, element, type_of_value(workspace, *item));
        return type_collection(workspace, value.collection->kind, element);
    default:
        return type_of_scalar(value.kind);
    }
}

static bool collection_conforms(const Collection *collection, const Type *type) {
    if (!type->is_any_collection && collection->kind != type->collection)
        return false;
    FOR_EACH (item, *collection)
        if (!value_conforms(*item, type->element))
            return false;
    return true;
}

static bool tuple_conforms(const Tuple *tuple, const Type *type) {
    if (tuple->count != type->parts.count)
        return false;
    for (size_t i = 0; i < tuple->count; i++)
        if (tuple->names[i] != type->parts.items[i].name ||
            !value_conforms(tuple->values[i], type->parts.items[i].type))
            return false;
    return true;
}

bool value_conforms(Value value, const Type *type) {
    if (value_is_undefined(value) || type->kind <= TYPE_ANY)
        return value.kind != VALUE_INVALID;
    switch (value.kind) {
    case VALUE_OBJECT:
        return type->kind == TYPE_CLASS && class_fits(value.object->class, type);
    case VALUE_LITERAL:
        return type->kind == TYPE_ENUMERATION && value.literal->owner == type->classifier;
    case VALUE_TYPE:
        return type->kind == TYPE_TYPE && type_conforms(value.type, type->element);
    case VALUE_COLLECTION:
        return type->kind == TYPE_COLLECTION && collection_conforms(value.collection, type);
    case VALUE_TUPLE:
        return type->kind == TYPE_TUPLE && tuple_conforms(value.tuple, type);
    case VALUE_INTEGER:
        return type->kind == TYPE_REAL ||
               (type->kind == TYPE_INTEGER && (!type->is_unlimited || value.integer >= UNBOUNDED));
    default:
        return type_of_scalar(value.kind)->kind == type->kind;
    }
}

bool value_has_type(Workspace *workspace, Value value, const Type *type) {
    if (value.kind == VALUE_OBJECT)
        return value.object->class == type->classifier;
    return type_of_value(workspace, value) == type;
}

static void append_type(Buffer *buffer, const Type *type) {
    static const char *const basics[] = {"?",       "OclAny",  "OclVoid", "OclInvalid",
                                         "Boolean", "Integer", "Real",    "String"};
    if (type->classifier) {
        buffer_append_text(buffer, type->classifier->name->text);
    } else if (type->element) {
        buffer_format(buffer, "%s(",
                      type->kind == TYPE_TYPE   ? "OclType"
                      : type->is_any_collection ? "Collection"
                                                : collection_kind_name(type->collection));
        append_type(buffer, type->element);
        buffer_append_byte(buffer, ')');
    } else if (type->kind == TYPE_TUPLE) {
        buffer_append_text(buffer, "Tuple(");
        FOR_EACH (part, type->parts) {
            buffer_format(buffer, "%s%s : ", part == type->parts.items ? "" : ", ",
                          part->name->text);
            append_type(buffer, part->type);
        }
        buffer_append_byte(buffer, ')');
    } else {
        buffer_append_text(buffer, type->is_unlimited ? "UnlimitedNatural" : basics[type->kind]);
    }
}

const char *type_name(Workspace *workspace, const Type *type) {
    Buffer buffer = {0};
    append_type(&buffer, type);
    const Symbol *name = symbol_intern(&workspace->context, buffer_text(&buffer), buffer.length);
    buffer_free(&buffer);
    return name->text;
}
