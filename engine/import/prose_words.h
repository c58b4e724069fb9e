// A machine's vocabulary, which says what each name in its texts stands for, and the printing of
// those texts as OCL.
#ifndef RELATA_IMPORT_PROSE_WORDS_H
#define RELATA_IMPORT_PROSE_WORDS_H

#include "import/prose_syntax.h"
#include "model/value.h"

// rules/uml/reading.qvtr explains the roles. Those from ROLE_EVENT on each have their own names.
typedef enum {
    ROLE_VARIABLE,
    ROLE_PARAMETER,
    ROLE_INPUT,
    ROLE_DURATION,
    ROLE_CONDITION,
    ROLE_CONSTANT,
    ROLE_OPAQUE,
    ROLE_EVENT,
    ROLE_PORT,
    ROLE_OUTPUT,
    ROLE_UNREAD,
} Role;

// Integer comes before Real, so that the wider of two numbers is the greater.
typedef enum { SORT_NONE, SORT_BOOLEAN, SORT_STRING, SORT_INTEGER, SORT_REAL } Sort;

typedef struct {
    const char *name;
    Role role;
    const char *type; // the name of a sort; for an output, those of its values, with commas
} Word;

typedef ARRAY(Word) WordList;

typedef struct {
    Context *context;
    Arena *arena;
    const Collection *vocabulary; // sorted by words_collect
    WordList *found;              // if not NULL, gains the words that printing comes across
} Printer;

// One statement, ready to run if its guard holds.
typedef struct {
    const char *kind; // "assign", "output", "send" or "raise"
    const char *name;
    const char *target;
    const char *guard;
    ARRAY(const char *) values;
    const char *types;
} Action;

typedef ARRAY(Action) ActionList;

typedef struct {
    ARRAY(const Term *) guards;
    ARRAY(const Term *) durations;
    StatementList statements;
} Texts;

const char *sort_name(Sort sort);
Sort sort_named(const char *name);

Word word_from_value(Value tuple);
// Sorted, with the words of one name merged: the first decides, but for the types of outputs.
const Collection *words_collect(Context *context, Arena *arena, WordList words);
// Any role before ROLE_EVENT finds all of those. The name is NULL if there is no such word.
Word words_find(const Collection *vocabulary, Role role, const char *name);
// The same for a name in an expression, where `event.size` and `Mode.fast` may drop their prefix.
Word words_resolve(const Collection *vocabulary, const char *name);

// The names that the texts use and what is known already, each with its role and type.
WordList prose_infer(Context *context, Arena *arena, const Collection *known, const Texts *texts);

// Escaped if it is not a plain identifier.
const char *prose_print_name(Arena *arena, const char *name);
// Can stand as an operand of `and`. NULL for an empty guard.
const char *prose_print_guard(Printer *printer, Slice text);
// NULL unless the term is a number that can be computed.
const char *prose_print_number(Printer *printer, const Term *term);
ActionList prose_print_behaviour(Printer *printer, StatementList statements);

// The value of a term as `wanted`, or as what it is for SORT_NONE. NULL if it cannot be computed.
const char *prose_print_value(Printer *printer, const Term *term, Sort wanted, Sort *sort);

Value prose_tuple(Context *context, Arena *arena, size_t count, const char *const *names,
                  const Value *values);
Value prose_string(Context *context, const char *text);

#endif
