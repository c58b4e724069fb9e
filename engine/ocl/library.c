// Look-ups in the standard library, and the types of its results.
#include "ocl/library.h"

#include "ocl/checker.h"
#include "ocl/state.h"

typedef ARRAY(const Builtin *) BuiltinList;

static const Builtin *next_row(LibraryCursor *cursor) {
    static const Builtin *const tables[] = {number_library,  string_library,     pattern_library,
                                            ordered_library, collection_library, object_library};
    for (; cursor->table < COUNT_OF(tables); cursor->table++, cursor->row = 0)
        if (tables[cursor->table][cursor->row].name)
            return &tables[cursor->table][cursor->row++];
    return NULL;
}

static bool is_present(const Environment *environment, const Builtin *builtin) {
    unsigned absent = (environment->is_template ? 0 : IN_TEMPLATES) |
                      (environment->counts_from_zero ? 0 : IN_MEDINI);
    return !(builtin->traits & absent);
}

const Builtin *library_next(LibraryCursor *cursor) {
    for (const Builtin *builtin = NULL; (builtin = next_row(cursor));)
        if (is_present(cursor->environment, builtin))
            return builtin;
    return NULL;
}

static const Table *rows_by_name(Workspace *workspace) {
    Table *index = &ocl_state(workspace)->builtins;
    if (index->count)
        return index;
    LibraryCursor cursor = {0};
    for (const Builtin *builtin = NULL; (builtin = next_row(&cursor));) {
        void **place = table_place(index, symbol_of(&workspace->context, builtin->name));
        BuiltinList *rows = *place ? *place : (*place = ARENA_NEW(index->arena, BuiltinList));
        ARRAY_PUSH(index->arena, *rows, builtin);
    }
    return index;
}

const Builtin *library_next_named(LibraryCursor *cursor, const Symbol *name) {
    const BuiltinList *rows = table_get(rows_by_name(cursor->environment->workspace), name);
    while (rows && cursor->row < rows->count)
        if (is_present(cursor->environment, rows->items[cursor->row++]))
            return rows->items[cursor->row - 1];
    return NULL;
}

bool library_has(const Environment *environment, const Symbol *name, const Type *source) {
    LibraryCursor cursor = {.environment = environment};
    for (const Builtin *builtin = NULL; (builtin = library_next_named(&cursor, name));)
        if (operand_takes(builtin->operands[0], source))
            return true;
    return false;
}

bool library_has_for_collections(const Environment *environment, const Symbol *name) {
    LibraryCursor cursor = {.environment = environment};
    for (const Builtin *builtin = NULL; (builtin = library_next_named(&cursor, name));)
        if (builtin->operands[0] >= OF_COLLECTION)
            return true;
    return false;
}

size_t builtin_argument_count(const Builtin *builtin) {
    size_t count = 0;
    while (count + 1 < MOST_OPERANDS && builtin->operands[count + 1] != OF_NOTHING)
        count++;
    return count;
}

bool operand_takes(Operand operand, const Type *type) {
    TypeKind kind = type->kind;
    if (operand == OF_ANY || kind == TYPE_ERROR || kind == TYPE_VOID || kind == TYPE_INVALID)
        return true;
    switch (operand) {
    case OF_BOOLEAN:
        return kind == TYPE_BOOLEAN;
    case OF_INTEGER:
        return kind == TYPE_INTEGER;
    case OF_NUMBER:
        return kind == TYPE_INTEGER || kind == TYPE_REAL;
    case OF_STRING:
        return kind == TYPE_STRING;
    case OF_OBJECT:
        return kind == TYPE_CLASS || kind == TYPE_ANY;
    case OF_TYPE:
        return kind == TYPE_TYPE;
    case OF_ORDERED:
        return kind == TYPE_COLLECTION && collection_kind_is_ordered(type->collection);
    case OF_NUMBERS:
        return kind == TYPE_COLLECTION && operand_takes(OF_NUMBER, type->element);
    case OF_COMPARABLES:
        return operand_takes(OF_NUMBERS, type) ||
               (kind == TYPE_COLLECTION && type->element->kind == TYPE_STRING);
    default:
        return kind == TYPE_COLLECTION;
    }
}

const char *operand_description(Operand operand) {
    static const char *const descriptions[] = {
        [OF_NOTHING] = "nothing",
        [OF_ANY] = "a value",
        [OF_BOOLEAN] = "a Boolean",
        [OF_INTEGER] = "an Integer",
        [OF_NUMBER] = "a number",
        [OF_STRING] = "a String",
        [OF_OBJECT] = "a model element",
        [OF_TYPE] = "a type",
        [OF_COLLECTION] = "a collection",
        [OF_ORDERED] = "a Sequence or an OrderedSet",
        [OF_NUMBERS] = "a collection of numbers",
        [OF_COMPARABLES] = "a collection of numbers or of strings",
    };
    return descriptions[operand];
}

CollectionKind union_kind(CollectionKind a, CollectionKind b) {
    bool is_ordered = collection_kind_is_ordered(a) && collection_kind_is_ordered(b);
    if (collection_kind_is_unique(a) && collection_kind_is_unique(b))
        return is_ordered ? COLLECTION_ORDERED_SET : COLLECTION_SET;
    return is_ordered ? COLLECTION_SEQUENCE : COLLECTION_BAG;
}

CollectionKind intersection_kind(CollectionKind a, CollectionKind b) {
    return collection_kind_is_unique(a) || collection_kind_is_unique(b) ? COLLECTION_SET
                                                                        : COLLECTION_BAG;
}

// Null and invalid fit every operand, and have nothing inside.
static const Type *inside(const Type *type) {
    return type->element ? type->element : type;
}

static const Type *combined(Workspace *workspace, const Type *a, const Type *b, bool is_union) {
    const Type *element = type_common(workspace, inside(a), inside(b));
    if (!is_union && type_conforms(inside(a), element))
        element = inside(a);
    if (a->is_any_collection || b->is_any_collection)
        return type_any_collection(workspace, element);
    CollectionKind kind = is_union ? union_kind(a->collection, b->collection)
                                   : intersection_kind(a->collection, b->collection);
    return type_collection(workspace, kind, element);
}

static const Type *pairs(Workspace *workspace, const Type *a, const Type *b) {
    TuplePart parts[] = {{symbol_of(&workspace->context, "first"), inside(a)},
                         {symbol_of(&workspace->context, "second"), inside(b)}};
    return type_collection(workspace, COLLECTION_SET, type_tuple(workspace, parts, 2));
}

static const Type *collection_result(Workspace *workspace, Result result, const Type *source,
                                     const Type *argument) {
    if (source->kind != TYPE_COLLECTION)
        source = type_collection(workspace, COLLECTION_SET, source);
    const Type *item = source->element;
    switch (result) {
    case GIVES_ITEM:
        return item;
    case GIVES_WITH_ITEM:
        return type_with_element(workspace, source, type_common(workspace, item, argument));
    case GIVES_WITH_ITEMS:
        return type_with_element(workspace, source, type_common(workspace, item, inside(argument)));
    case GIVES_SELECTED:
        return type_with_element(workspace, source, inside(argument));
    case GIVES_UNION:
    case GIVES_INTERSECTION:
        return combined(workspace, source, argument, result == GIVES_UNION);
    case GIVES_FLAT:
        return type_with_element(workspace, source, type_innermost(source));
    case GIVES_PAIRS:
        return pairs(workspace, source, argument);
    default:
        return type_collection(workspace, (CollectionKind)(result - GIVES_SEQUENCE), item);
    }
}

const Type *builtin_result(Workspace *workspace, const Builtin *builtin, const Expression *call) {
    const Type *any = type_basic(TYPE_ANY);
    const Type *source = call->source->type;
    size_t count = call->arguments.count;
    const Type *argument = count ? call->arguments.items[count - 1]->type : source;
    switch (builtin->result) {
    case GIVES_BOOLEAN:
    case GIVES_INTEGER:
    case GIVES_REAL:
    case GIVES_STRING:
        return type_basic((TypeKind)(TYPE_BOOLEAN + builtin->result));
    case GIVES_UNLIMITED:
        return type_unlimited();
    case GIVES_ANY:
        return any;
    case GIVES_NUMBER:
        return type_basic(inside(source)->kind == TYPE_REAL || inside(argument)->kind == TYPE_REAL
                              ? TYPE_REAL
                              : TYPE_INTEGER);
    case GIVES_COMMON:
        return type_common(workspace, source, argument);
    case GIVES_LARGER:
        return source->kind == argument->kind && (source->is_unlimited || argument->is_unlimited)
                   ? type_unlimited()
                   : type_common(workspace, source, argument);
    case GIVES_SOURCE:
        return source;
    case GIVES_TYPE:
        return type_of_type(workspace, source);
    case GIVES_ECLASS:
        return type_in_ecore(workspace, "EClass");
    case GIVES_NAMED:
        return inside(argument);
    case GIVES_SINGLETON:
        return type_collection(workspace, COLLECTION_SET, source);
    case GIVES_INSTANCES:
        return type_collection(workspace, COLLECTION_SET, inside(source));
    case GIVES_STRINGS:
        return type_collection(workspace, COLLECTION_SEQUENCE, type_basic(TYPE_STRING));
    case GIVES_INTEGERS:
        return type_collection(workspace, COLLECTION_SEQUENCE, type_basic(TYPE_INTEGER));
    case GIVES_OBJECTS:
        return type_collection(workspace, COLLECTION_SEQUENCE,
                               count && argument->kind == TYPE_TYPE ? argument->element : any);
    case GIVES_CONTENTS:
        return type_collection(workspace, COLLECTION_ORDERED_SET, any);
    default:
        return collection_result(workspace, builtin->result, source, argument);
    }
}
