// Finds the existing object that is most like one that a pattern asks for. An update repairs that
// object rather than replace it, and a check shows how it differs.
#ifndef RELATA_QVTR_NEAREST_H
#define RELATA_QVTR_NEAREST_H

#include "qvtr/search.h"

typedef struct Likeness Likeness;

struct Likeness {
    const Search *search;
    const Node *node;
    const bool *bound;      // by slot; NULL if all the node's facts can be computed
    const Collection *pool; // the candidates, of the node's class or a subclass
    bool needs_name;        // only an object of the wanted name will do
    // Whether a candidate can be had. One that `is_taken` never can again.
    bool (*is_free)(const Likeness *likeness, const Object *object, bool *is_taken);
    void *owner;
    Object *last_resort; // the only candidate that nothing else wants, or NULL
};

// The value that a fact of the node asks for; invalid if it is not known.
Value likeness_value(const Likeness *likeness, const Fact *fact);
// The object that the node's `via` link leads to, if that is of the node's class.
Object *likeness_via(const Likeness *likeness);
// If no candidate has anything in common with it, the last resort or NULL.
Object *likeness_nearest(const Likeness *likeness);
// Any object, free or not, of which every known fact is true.
Object *likeness_exact(const Likeness *likeness, const Collection *objects);

#endif
