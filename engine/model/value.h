// The values that models hold and expressions compute. A Value is two words, passed by value.
#ifndef RELATA_MODEL_VALUE_H
#define RELATA_MODEL_VALUE_H

#include "base/context.h"

typedef struct Classifier Classifier;
typedef struct Collection Collection;
typedef struct EnumLiteral EnumLiteral;
typedef struct Object Object;
typedef struct Tuple Tuple;
typedef struct ValueMap ValueMap;

typedef enum {
    VALUE_NULL, // so that a zeroed Value is null
    VALUE_INVALID,
    VALUE_BOOLEAN,
    VALUE_INTEGER,
    VALUE_REAL,
    VALUE_STRING,
    VALUE_LITERAL,
    VALUE_OBJECT,
    VALUE_TYPE, // compared by address; only the expression language looks inside
    VALUE_COLLECTION,
    VALUE_TUPLE,
} ValueKind;

// Where and why an `invalid` arose.
typedef struct {
    Span span;
    const char *reason;
    bool is_overflow; // a limit of the engine rather than a fact of the model, so never passed over
} Invalid;

typedef struct {
    uint64_t kind; // a ValueKind; as a whole word, it leaves no padding for compilers to preserve
    union {
        int64_t bits; // for the kinds up to VALUE_TYPE, equal bits mean equal values
        int64_t boolean;
        int64_t integer;
        double real;
        const Symbol *string;
        const EnumLiteral *literal;
        Object *object;
        const struct Type *type;
        const Collection *collection;
        const Tuple *tuple;
        const Invalid *invalid; // may be NULL
    };
} Value;

typedef enum {
    COLLECTION_SEQUENCE,
    COLLECTION_BAG,
    COLLECTION_SET,
    COLLECTION_ORDERED_SET,
} CollectionKind;

// Sets and bags too keep their items in the order of arrival, so that output is repeatable.
// A many-valued feature stores a Collection, and reading the feature does not copy it.
struct Collection {
    Value *items;
    size_t count;
    size_t capacity;
    CollectionKind kind;
    bool is_lasting;   // it never changes, and outlives the evaluation that made it
    ValueMap *members; // only for a feature's long list; see object.c
};

struct Tuple {
    size_t count;
    const Symbol *const *names; // in the byte order of their text
    Value values[];
};

static inline Value value_null(void) {
    return (Value){.kind = VALUE_NULL, .bits = 0};
}

static inline Value value_invalid(const Invalid *invalid) {
    return (Value){.kind = VALUE_INVALID, .invalid = invalid};
}

static inline bool value_is_overflow(Value value) {
    return value.kind == VALUE_INVALID && value.invalid && value.invalid->is_overflow;
}

static inline Value value_boolean(bool boolean) {
    return (Value){.kind = VALUE_BOOLEAN, .boolean = boolean};
}

static inline Value value_integer(int64_t integer) {
    return (Value){.kind = VALUE_INTEGER, .integer = integer};
}

static inline Value value_real(double real) {
    return (Value){.kind = VALUE_REAL, .real = real};
}

// These three give null for NULL.
static inline Value value_string(const Symbol *string) {
    return (Value){.kind = string ? VALUE_STRING : VALUE_NULL, .string = string};
}

static inline Value value_literal(const EnumLiteral *literal) {
    return (Value){.kind = literal ? VALUE_LITERAL : VALUE_NULL, .literal = literal};
}

static inline Value value_object(const Object *object) {
    return (Value){.kind = object ? VALUE_OBJECT : VALUE_NULL, .object = (Object *)object};
}

static inline Value value_collection(const Collection *collection) {
    return (Value){.kind = VALUE_COLLECTION, .collection = collection};
}

static inline Value value_tuple(const Tuple *tuple) {
    return (Value){.kind = VALUE_TUPLE, .tuple = tuple};
}

static inline bool value_is_true(Value value) {
    return value.kind == VALUE_BOOLEAN && value.boolean;
}

static inline bool value_is_undefined(Value value) {
    return value.kind == VALUE_NULL || value.kind == VALUE_INVALID;
}

// Whether the two words are all there is to it.
static inline bool value_is_plain(Value value) {
    return value.kind != VALUE_INVALID && value.kind < VALUE_COLLECTION;
}

// Whether the value stays good when the arena that it was computed in is released.
static inline bool value_is_lasting(Value value) {
    return value_is_plain(value) ||
           (value.kind == VALUE_COLLECTION && value.collection->is_lasting);
}

static inline bool collection_kind_is_ordered(CollectionKind kind) {
    return kind == COLLECTION_SEQUENCE || kind == COLLECTION_ORDERED_SET;
}

static inline bool collection_kind_is_unique(CollectionKind kind) {
    return kind == COLLECTION_SET || kind == COLLECTION_ORDERED_SET;
}

const char *collection_kind_name(CollectionKind kind);

// One for each kind, shared by all.
extern const Collection empty_collections[];

static inline Collection *collection_new(Arena *arena, CollectionKind kind, size_t capacity) {
    Collection *collection = arena_reserve(arena, sizeof(Collection) + capacity * sizeof(Value));
    *collection =
        (Collection){.items = (Value *)(collection + 1), .capacity = capacity, .kind = kind};
    return collection;
}

// Makes room for that many more items at once.
void collection_reserve(Arena *arena, Collection *collection, size_t extra);

// Without a test for uniqueness.
static inline void collection_append(Arena *arena, Collection *collection, Value item) {
    ARRAY_PUSH(arena, *collection, item);
}

bool value_equals_slowly(Value a, Value b);
uint64_t value_hash_slowly(Value value);

// OCL's equality, made total: 1 equals 1.0, sets and bags ignore order, and both invalid and NaN
// equal themselves.
static inline bool value_equals(Value a, Value b) {
    const unsigned plain = 1U << VALUE_NULL | 1U << VALUE_BOOLEAN | 1U << VALUE_INTEGER |
                           1U << VALUE_STRING | 1U << VALUE_LITERAL | 1U << VALUE_OBJECT |
                           1U << VALUE_TYPE;
    if (plain >> a.kind & plain >> b.kind & 1)
        return a.kind == b.kind && (a.bits == b.bits || a.kind == VALUE_NULL);
    return value_equals_slowly(a, b);
}

// Stricter than equality: 1 is not 1.0, and the order of a set counts.
bool value_is_same(Value a, Value b);

// Equal values have equal hashes.
static inline uint64_t value_hash(Value value) {
    if (value.kind >= VALUE_STRING && value.kind <= VALUE_TYPE)
        return hash_combine(0, (uint64_t)value.bits);
    return value_hash_slowly(value);
}

// Copies collections and tuples into `arena`, so that the value outlives a scratch arena.
Value value_copy(Arena *arena, Value value);

#endif
