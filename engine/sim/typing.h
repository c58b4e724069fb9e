// What the parts of the text compiler share: term.c reads whole texts, typing.c knows the forms of
// expressions, and operations.c their library. A function that returns NULL has reported why.
#ifndef RELATA_SIM_TYPING_H
#define RELATA_SIM_TYPING_H

#include "ocl/syntax.h"
#include "sim/term.h"

typedef struct LocalName {
    const struct LocalName *outer;
    const Symbol *name;
    const DataType *type;
    uint32_t slot;
} LocalName;

typedef struct {
    Context *context;
    Vocabulary *vocabulary;
    const TextPlace *place;
    Arena *scratch;
    ArenaMark mark;
    Parser parser;
    const LocalName *locals; // the innermost in sight
    uint32_t local_count;
    bool in_effect;
    ARRAY(Term *) saved; // a definition for each variable that is read with @pre
} Typer;

Term *typer_expression(Typer *typer, const Expression *expression);
const DataType *typer_type(Typer *typer, const TypeSyntax *syntax);
const StateVariable *typer_variable(Typer *typer, const Symbol *name, Span span);
// Brings a local into sight, as the `slot` and `name` of `binder`.
void typer_bind(Typer *typer, Term *binder, const Symbol *name, const DataType *type);
// The value of a declared name, converted to the type that it was declared with, if any.
Term *typer_initializer(Typer *typer, const Variable *variable, const Expression *value);

Term *term_new(Typer *typer, TermKind kind, const DataType *type, size_t count, Span span);

// The narrowest type that both can be converted to, or NULL. Reports nothing.
const DataType *common_type(DataTypes *types, const DataType *a, const DataType *b);
// `what` completes "... must be Real". Passes a NULL term on.
Term *term_convert(Typer *typer, Term *term, const DataType *type, const char *what);

typedef enum { CALL_FUNCTION, CALL_ON_VALUE, CALL_ON_SEQUENCE } CallStyle;

// A receiver is the first of the arguments.
Term *operation_call(Typer *typer, const char *name, CallStyle style, Term **arguments,
                     size_t count, Span span);
// Whether `name` is a function that may be called without brackets.
bool operation_is_bare(const char *name);

#endif
