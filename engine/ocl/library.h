// The standard library: tables of operations, each row with its signature and its code.
#ifndef RELATA_OCL_LIBRARY_H
#define RELATA_OCL_LIBRARY_H

#include "ocl/limits.h"

// What an operand must be. Only OF_ANY takes null, and nothing takes invalid, unless the row says
// so.
typedef enum {
    OF_NOTHING, // ends the operands
    OF_ANY,
    OF_BOOLEAN,
    OF_INTEGER,
    OF_NUMBER,
    OF_STRING,
    OF_OBJECT,
    OF_TYPE,
    OF_COLLECTION,
    OF_ORDERED,
    OF_NUMBERS,     // a collection of them
    OF_COMPARABLES, // a collection of numbers or of strings
} Operand;

// How the result's type follows from the operands'.
typedef enum {
    GIVES_BOOLEAN,
    GIVES_INTEGER,
    GIVES_REAL,
    GIVES_STRING,
    GIVES_UNLIMITED,
    GIVES_ANY,
    GIVES_NUMBER, // Integer if every operand is one, or else Real
    GIVES_COMMON, // what the source and the argument both are
    GIVES_LARGER, // likewise, but it may be * if either may
    GIVES_SOURCE,
    GIVES_TYPE,
    GIVES_ECLASS,
    GIVES_NAMED, // the type that the argument names
    GIVES_SINGLETON,
    GIVES_INSTANCES,
    GIVES_STRINGS, // these three are sequences
    GIVES_INTEGERS,
    GIVES_OBJECTS, // of the type that the argument names, if there is one
    GIVES_CONTENTS,

    // The source is a collection.
    GIVES_SEQUENCE, // these four in the order of CollectionKind
    GIVES_BAG,
    GIVES_SET,
    GIVES_ORDERED_SET,
    GIVES_ITEM,
    GIVES_WITH_ITEM,  // the source's kind, wide enough for the last argument
    GIVES_WITH_ITEMS, // the source's kind, wide enough for the argument's items
    GIVES_SELECTED,   // the source's kind, of the type that the argument names
    GIVES_UNION,
    GIVES_INTERSECTION,
    GIVES_FLAT,
    GIVES_PAIRS,
} Result;

enum {
    TAKES_NULL = 1 << 0,      // in any operand
    TAKES_INVALID = 1 << 1,   // and null too
    TAKES_UNLIMITED = 1 << 2, // a * arrives as Infinity; other arithmetic on it is invalid
    IS_COSTLY = 1 << 3,       // takes time for each item of its operands
    IS_FREE = 1 << 4,         // is also called as f(source, ...)
    IN_TEMPLATES = 1 << 5,    // only there
    IN_MEDINI = 1 << 6,       // likewise
    // The evaluator does these itself, as they are frequent or need not evaluate every operand.
    FORM_AND = 1 << 8,
    FORM_OR = 2 << 8,
    FORM_IMPLIES = 3 << 8,
    FORM_EQUAL = 4 << 8,
    FORM_UNEQUAL = 5 << 8,
    FORM_CONCAT = 6 << 8,
    FORM_NOT = 7 << 8,
    FORM_EMPTY = 8 << 8,
    FORM_NOT_EMPTY = 9 << 8,
    FORM_KIND_OF = 10 << 8,
    FORM_AS_TYPE = 11 << 8,
    FORM_SIZE = 12 << 8,
    FORMS = 15 << 8,
};

enum { MOST_OPERANDS = 4 };

typedef struct {
    Evaluator *evaluator;
    const Expression *expression;
    union {
        Value operands[MOST_OPERANDS]; // null where the call has fewer
        struct {
            Value self, first, second, third;
        };
    };
} Call;

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the rows read best in this order
typedef struct Builtin {
    const char *name; // NULL ends a table
    Operand operands[MOST_OPERANDS];
    Result result;
    Value (*run)(const Call *call);
    unsigned traits;
} Builtin;

extern const Builtin number_library[], string_library[], pattern_library[], collection_library[],
    ordered_library[], object_library[];

// Goes through the rows that `environment` has, in the order in which they are tried. Start with
// {.environment = ...}; NULL ends.
typedef struct {
    const Environment *environment;
    size_t table;
    size_t row;
} LibraryCursor;

const Builtin *library_next(LibraryCursor *cursor);
// The next row of that name.
const Builtin *library_next_named(LibraryCursor *cursor, const Symbol *name);
bool library_has(const Environment *environment, const Symbol *name, const Type *source);
bool library_has_for_collections(const Environment *environment, const Symbol *name);

size_t builtin_argument_count(const Builtin *builtin);
bool operand_takes(Operand operand, const Type *type);
// Such as "a String".
const char *operand_description(Operand operand);
const Type *builtin_result(Workspace *workspace, const Builtin *builtin, const Expression *call);
CollectionKind union_kind(CollectionKind a, CollectionKind b);
CollectionKind intersection_kind(CollectionKind a, CollectionKind b);

// For the code of the rows.

// An invalid that arose at this call.
Value call_invalid(const Call *call, const char *format, ...) PRINTF_LIKE(2, 3);
// Negative, zero or positive. Both are numbers, or both are strings.
int compare_values(Value a, Value b);
// Infinity for a * of that type, and any other value as it is.
Value value_as_ordered(Value value, const Type *type);
Value add_numbers(const Call *call, Value a, Value b);

// A string is built at the end of evaluator->text, from `start` on, and taken from there.
Value text_take(Evaluator *evaluator, size_t start, Span span);
Value text_value(const Call *call, const char *text, size_t length);

Value too_many_items(Evaluator *evaluator, Span span);

static inline Collection *call_collection(const Call *call, CollectionKind kind, size_t capacity) {
    return collection_new(&call->evaluator->scratch, kind, capacity);
}

// Drops all but the first of equal items, if the kind is unique.
void collection_drop_repeats(Collection *collection);
// The position of the first such item, or SIZE_MAX.
size_t collection_position(Evaluator *evaluator, const Collection *collection, Value item);
// Appends `value`, or all that is in it at any depth if it is a collection. False if that is too
// much.
bool collection_append_flat(Evaluator *evaluator, Collection *collection, Value value);
// A collection with the items of `source` to which more can be added, with collection_add. Adding
// to the result of adding takes constant time, which keeps an accumulator linear.
Collection *collection_extend(Evaluator *evaluator, const Collection *source, CollectionKind kind);
bool collection_is_extensible(const Evaluator *evaluator, const Collection *collection);
void collection_add(Evaluator *evaluator, Collection *collection, Value item);

#endif
