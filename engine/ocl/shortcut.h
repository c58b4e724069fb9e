// The search of checked expressions for work that need not be done twice.
#ifndef RELATA_OCL_SHORTCUT_H
#define RELATA_OCL_SHORTCUT_H

#include "ocl/check.h"

// A part of an iterator's condition with a value that makes the item count for nothing, as false
// does in one of the terms of `select(a and b)`.
typedef struct {
    const Expression *expression;
    bool dismissing;
} Term;

typedef ARRAY(Term) TermList;

// Of an iterator.
typedef struct Shortcut {
    VariableList inputs; // besides the source, the result depends on just these
    // If `key` is set, only the items whose key equals `probe` (or holds it) can count. The key
    // depends on the item alone, and the probe not on the item.
    const Expression *key;
    const Expression *probe;
    bool key_holds_many;
    TermList filters; // the terms that depend on the item alone
    TermList guards;  // and those that do not depend on it
    bool joins_text;  // see accumulate.h
} Shortcut;

// Sets `run`, `shortcut` and `is_constant` throughout the expression.
void shortcuts_find(Environment *environment, Expression *expression);
// Whether a checked expression is a few steps, with no loop or call among them.
bool expression_is_slight(const Expression *expression);

#endif
