// The texts of a DEVS model as typed trees, which the simulator evaluates and templates print.
//
// The OCL parser reads the text. Typing is done here, because exports need more than OCL's checker
// promises: one exact type for every node, explicit conversions, and no null.
#ifndef RELATA_SIM_TERM_H
#define RELATA_SIM_TERM_H

#include "sim/data.h"

typedef enum {
    TERM_CONSTANT,
    TERM_VARIABLE, // `slot` among the model's variables
    TERM_LOCAL,    // `slot` among the text's locals
    TERM_PART,     // `slot` among the parts of the argument
    TERM_IF,
    TERM_LET, // binds `slot`, called `name`, to the first argument within the second
    TERM_SEQUENCE,
    TERM_TUPLE,

    // Statements, and the list of them that makes an effect.
    TERM_ASSIGN,
    TERM_DEFINE,
    TERM_EFFECT,

    // Iterators bind `slot`, called `name`, to each item of the first argument within the second.
    TERM_SELECT,
    TERM_REJECT,
    TERM_COLLECT,
    TERM_EXISTS,
    TERM_FOR_ALL,
    TERM_ANY,
    TERM_SORTED_BY,

    // The rest are calls of the operation `name`.
    TERM_NOT,
    TERM_AND,
    TERM_OR,
    TERM_IMPLIES,
    TERM_EQUAL,
    TERM_UNEQUAL,
    TERM_LESS,
    TERM_LESS_OR_EQUAL,
    TERM_GREATER,
    TERM_GREATER_OR_EQUAL,
    TERM_MIN,
    TERM_MAX,
    TERM_ADD,
    TERM_SUBTRACT,
    TERM_MULTIPLY,
    TERM_DIVIDE,
    TERM_MODULO,
    TERM_NEGATE,
    TERM_ABS,
    TERM_FLOOR,
    TERM_ROUND,
    TERM_TO_REAL,
    TERM_TO_STRING,
    TERM_CONCAT,
    TERM_NOW,
    TERM_ELAPSED,
    TERM_REMAINING,
    TERM_VALUE,
    TERM_UNIFORM,
    TERM_EXPONENTIAL,
    TERM_NORMAL,
    TERM_RANGE,
    TERM_SIZE,
    TERM_IS_EMPTY,
    TERM_NOT_EMPTY,
    TERM_FIRST,
    TERM_LAST,
    TERM_AT,
    TERM_INCLUDES,
    TERM_EXCLUDES,
    TERM_COUNT,
    TERM_INDEX_OF,
    TERM_APPEND,
    TERM_PREPEND,
    TERM_EXCLUDING,
    TERM_UNION,
    TERM_SUBSEQUENCE,
    TERM_SUM,
    TERM_MINIMUM,
    TERM_MAXIMUM,
} TermKind;

typedef struct Term {
    TermKind kind;
    uint32_t slot;
    uint32_t count;
    uint32_t number;      // among the terms of its model
    const DataType *type; // NULL for a statement
    union {
        Datum constant;
        const char *name;
    };
    const Span *span;
    struct Term *arguments[];
} Term;

typedef ARRAY(const Term *) TermList;

static inline bool term_is_iterator(const Term *term) {
    return term->kind >= TERM_SELECT && term->kind <= TERM_SORTED_BY;
}

const char *term_iterator_name(const Term *term);

typedef struct {
    const Object *element;
    const Symbol *name;
    const DataType *type; // NULL if its declaration was in error
    const Term *initial_value;
    bool is_observed;
} StateVariable;

// What the texts of one atomic model can name.
typedef struct {
    DataTypes *types;
    Arena *arena; // for terms
    Arena *spans; // apart from the terms, which the run wants close together
    Arena *scratch;
    TermList *terms; // all that were made, in the arena of the spans
    const StateVariable *variables;
    size_t variable_count; // those declared so far
    Table variable_by_name;
    ARRAY(const DataType *) enumerations;
    Table enumeration_by_name;
    size_t local_count; // the most that any text needs
} Vocabulary;

// A text, and what its place allows.
typedef struct {
    const Object *element;
    const char *feature;
    const DataType *expected; // or NULL for any type
    const Object *event;      // whose value is in sight, or NULL
    const DataType *event_type;
    bool in_transition;
    bool may_draw;
} TextPlace;

// Each gives NULL if the feature has no text, and also after reporting a mistake in it.
const Term *term_compile(Vocabulary *vocabulary, const TextPlace *place);
const Term *term_compile_effect(Vocabulary *vocabulary, const TextPlace *place);
const DataType *term_compile_type(Vocabulary *vocabulary, const Object *element);

#endif
