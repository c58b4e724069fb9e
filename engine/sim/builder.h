// Builds objects of expression.ecore: types, values and syntax trees.
#ifndef RELATA_SIM_BUILDER_H
#define RELATA_SIM_BUILDER_H

#include "sim/network.h"

typedef struct {
    const Network *network;
    const Package *package;
    Model *model;
    Object *program;
    Arena arena;
    Table types;          // from a DataType to its object
    Object **locals;      // by slot, for the text being built
    const Atomic *atomic; // whose texts are being built
    bool failed;
} Builder;

// NULL after a failure; the other functions then do nothing.
Object *builder_new(Builder *builder, const char *class);
// Sets a feature, or appends to it. Null is skipped.
void builder_add(Builder *builder, const Object *object, const char *feature, Value value);

static inline void builder_link(Builder *builder, const Object *object, const char *feature,
                                const Object *target) {
    builder_add(builder, object, feature, value_object(target));
}

// A name as traces spell it, so that exports need not know the rules for quotes; "" for NULL.
void builder_add_spelling(Builder *builder, const Object *object, const char *feature,
                          const Symbol *name, const char *suffix);

// These two give NULL for NULL.
Object *builder_type(Builder *builder, const DataType *type);
Object *builder_term(Builder *builder, const Term *term);
Object *builder_literal(Builder *builder, const DataType *type, Datum datum);

#endif
