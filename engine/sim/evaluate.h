// Evaluation of terms. After a failure, terms still give values of their types, which mean nothing.
#ifndef RELATA_SIM_EVALUATE_H
#define RELATA_SIM_EVALUATE_H

#include "sim/term.h"

// What a term can read of the model that it belongs to.
typedef struct {
    Datum *variables;
    double due;
    double last_transition;
    uint64_t random;
} Memory;

typedef struct {
    Context *context;
    Heap heap;
    Datum *locals;
    Memory *memory;
    double now;
    Datum value; // of the input event
    bool failed;
    // The first failure, if it was a term's. The simulator reports it, as it knows whose term ran.
    const Term *culprit;
    const char *reason;
} Interpreter;

uint64_t random_stream(uint64_t seed, size_t number);

Datum term_compute(Interpreter *interpreter, const Term *term);

// Most operands are leaves, and need no call.
static inline Datum term_evaluate(Interpreter *interpreter, const Term *term) {
    if (term->kind == TERM_CONSTANT)
        return term->constant;
    if (term->kind == TERM_VARIABLE)
        return interpreter->memory->variables[term->slot];
    return term_compute(interpreter, term);
}

// Between evaluate.c and sequence.c.
Datum term_compute_sequence(Interpreter *interpreter, const Term *term);
Datum term_compute_iterator(Interpreter *interpreter, const Term *term);
// `a` and `b` are numbers of the term's type.
Datum term_arithmetic(Interpreter *interpreter, const Term *term, TermKind kind, Datum a, Datum b);
// False after a failure, or if that much more would take the heap past its limit.
bool term_may_allocate(Interpreter *interpreter, const Term *term, uint64_t count, size_t size);
// Records the first failure only.
Datum term_fail(Interpreter *interpreter, const Term *term, const char *format, ...)
    PRINTF_LIKE(3, 4);

#endif
