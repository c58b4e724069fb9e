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

// Depends on the item alone.
typedef struct {
    const Expression *expression;
    bool holds_many;
} ItemKey;

// Of an iterator, or of a condition that a search puts to many objects.
typedef struct Shortcut {
    VariableList inputs; // besides the source, the result depends on just these
    const Variable *item;
    // If `probe` is set, an item can count only if one of its keys equals it, or holds it. The
    // probe does not depend on the item.
    ARRAY(ItemKey) keys;
    const Expression *probe;
    TermList filters; // the terms that depend on the item alone
    TermList guards;  // and those that do not depend on it
    bool joins_text;  // see accumulate.h
} Shortcut;

// Sets `shortcut` and `is_constant` throughout the expression.
void shortcuts_find(Environment *environment, Expression *expression);
// How an index can find the values of `item` that may satisfy a checked condition, given the other
// variables. NULL if none can.
const Shortcut *shortcut_for_condition(Environment *environment, Expression *condition,
                                       const Variable *item);
const Shortcut *shortcut_for_equation(Environment *environment, Expression *key, Expression *probe,
                                      const Variable *item);
// Whether a checked expression is a few steps, with no loop or call among them.
bool expression_is_slight(const Expression *expression);

#endif
