// What keeps a runaway expression from taking all memory. docs/limits.md states the figures.
#ifndef RELATA_OCL_LIMITS_H
#define RELATA_OCL_LIMITS_H

#include "ocl/evaluate.h"

enum {
    // Beyond these a collection or a string is invalid.
    MOST_ITEMS_MADE = 1 << 24,
    LONGEST_RANGE = 10000000,
    LONGEST_STRING = 1 << 27,
    // Comparing, copying and printing recurse, so types and values may be only this deep.
    DEEPEST_VALUE = 500,
    SHALLOW_TYPE = 4,
    LARGEST_TYPE = 100000, // in parts, at all depths
    // For all values at once.
    MEMORY_ALLOWED = 1 << 30,
    MEMORY_PER_OBJECT = 2 << 10,
};

static inline size_t memory_in_use(const Evaluator *evaluator) {
    return evaluator->scratch.size + evaluator->workspace->context.symbols.arena.size;
}

bool memory_is_enough_slowly(Evaluator *evaluator, Span span);

// Every loop and recursion asks this. If not, the error is reported and the evaluator has failed.
static inline bool memory_is_enough(Evaluator *evaluator, const Span *span) {
    return memory_in_use(evaluator) <= MEMORY_ALLOWED || memory_is_enough_slowly(evaluator, *span);
}

// The objects of all loaded models, by which some limits grow.
size_t workspace_object_count(const Workspace *workspace);

Value limit_nesting_slowly(Evaluator *evaluator, Value value, Span span);

// A shallow type without OclAny bounds the nesting by itself.
static inline bool nesting_needs_limit(const Type *type) {
    return type->mentions_any || type->depth > SHALLOW_TYPE;
}

// For a value that is built or passed on: itself, or an invalid if too much is nested in it.
static inline Value limit_nesting(Evaluator *evaluator, Value value, const Type *type,
                                  const Span *span) {
    return value.kind >= VALUE_COLLECTION && RARELY(nesting_needs_limit(type))
               ? limit_nesting_slowly(evaluator, value, *span)
               : value;
}

#endif
