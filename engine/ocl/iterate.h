// The iterators: what the checker must know of each, and how each runs.
#ifndef RELATA_OCL_ITERATE_H
#define RELATA_OCL_ITERATE_H

#include "ocl/evaluate.h"

typedef enum {
    ITERATOR_SELECT,
    ITERATOR_REJECT,
    ITERATOR_ANY,
    ITERATOR_EXISTS,
    ITERATOR_FOR_ALL,
    ITERATOR_ONE, // the last whose body is a condition
    ITERATOR_IS_UNIQUE,
    ITERATOR_COLLECT,
    ITERATOR_COLLECT_NESTED,
    ITERATOR_SORTED_BY,
    ITERATOR_CLOSURE,
    ITERATOR_ITERATE,
} IteratorKind;

typedef struct Loop Loop;

typedef struct Iterator {
    const char *name; // NULL ends the table
    IteratorKind kind;
    bool takes_several; // variables, which then run over every combination of items
    Value (*run)(Loop *loop);
} Iterator;

extern const Iterator iterators[];

// NULL if there is none.
const Iterator *iterator_named(const Symbol *name);

static inline const Expression *iterator_body(const Expression *expression) {
    return expression->arguments.items[expression->arguments.count - 1];
}

// The accumulator is not counted.
static inline size_t iterator_variable_count(const Expression *expression) {
    return expression->variables.count - expression->has_accumulator;
}

Value iterate_over(Evaluator *evaluator, const Expression *expression, Value source, Value *frame);

#endif
