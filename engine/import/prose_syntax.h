// Syntax trees of guards, behaviours and durations. Parsing never reports: text that is not code is
// prose, and the caller turns it into a name.
#ifndef RELATA_IMPORT_PROSE_SYNTAX_H
#define RELATA_IMPORT_PROSE_SYNTAX_H

#include "import/slice.h"

// Taller trees count as prose, which bounds every recursion over them.
enum { PROSE_MAXIMUM_HEIGHT = 100 };

typedef enum {
    TERM_INTEGER,
    TERM_REAL,
    TERM_STRING,
    TERM_BOOLEAN,
    TERM_NAME,      // dotted, without a leading `this.` or `self.`
    TERM_OPERATION, // an operator or a function that can be computed, in OCL's spelling
    TERM_CALL,      // any other function
} TermKind;

typedef struct Term Term;
struct Term {
    TermKind kind;
    const char *name; // the name, the operation, or the value of a string or Boolean
    int64_t integer;
    double real;
    ARRAY(const Term *) operands;
    Slice text;
    int height;
    int draws; // how many random numbers it takes
};

typedef enum {
    STATEMENT_ASSIGN,
    STATEMENT_SEND,
    STATEMENT_IF,
    STATEMENT_PROSE,
} StatementKind;

typedef struct Statement Statement;
typedef ARRAY(const Statement *) StatementList;

struct Statement {
    StatementKind kind;
    const char *name;   // of the variable or the event
    const Term *term;   // the value, the call that holds the arguments, or the condition
    const char *verb;   // "send", "raise", "^" or NULL
    const char *target; // what follows `to` or `via`, or NULL
    StatementList then;
    StatementList otherwise;
    Slice text;
};

// Each gives NULL unless all of the text is one expression.
const Term *prose_parse_expression(Arena *arena, Slice text);
const Term *prose_parse_guard(Arena *arena, Slice text);
// In seconds. `unit`, which may be NULL, is the unit of a duration that names none.
const Term *prose_parse_duration(Arena *arena, Slice text, const char *unit);

// A guard without the brackets, `return` and semicolon that may surround it.
Slice prose_guard_text(Slice text);
StatementList prose_parse_behaviour(Arena *arena, Slice text);

// `second` and `third` may be NULL.
Term *term_operation(Arena *arena, const char *name, const Term *first, const Term *second,
                     const Term *third);

static inline bool term_is(const Term *term, const char *operations) {
    return term->kind == TERM_OPERATION && slice_is_one_of(slice_of(term->name), operations);
}

#endif
