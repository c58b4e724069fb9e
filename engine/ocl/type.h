// OCL's static types.
#ifndef RELATA_OCL_TYPE_H
#define RELATA_OCL_TYPE_H

#include "model/workspace.h"

typedef enum {
    TYPE_ERROR, // of what was reported already; it fits everything, so one mistake gives one
                // message
    TYPE_ANY,
    TYPE_VOID,
    TYPE_INVALID,
    TYPE_BOOLEAN,
    TYPE_INTEGER,
    TYPE_REAL,
    TYPE_STRING,
    TYPE_ENUMERATION,
    TYPE_CLASS,
    TYPE_COLLECTION,
    TYPE_TUPLE,
    TYPE_TYPE, // of a type's name used as a value
} TypeKind;

typedef struct Type Type;

typedef struct {
    const Symbol *name;
    const Type *type;
} TuplePart;

// Types live as long as the workspace, and equal types are one object.
struct Type {
    TypeKind kind;
    const Classifier *classifier; // of a class or an enumeration
    const Type *element;          // of a collection or a type
    CollectionKind collection;
    bool is_any_collection; // Collection(T), whose kind is known only at run time
    bool is_unlimited;      // UnlimitedNatural: an Integer in which -1 stands for *, as in Ecore
    // What classes with several supertypes have in common. Its classifier is made up: it has those
    // supertypes, and stands for every class that has them all.
    bool is_blend;
    bool mentions_any;      // is OclAny, or has it nested somewhere
    ARRAY(TuplePart) parts; // in the byte order of their names
    // Of what is nested in it, for the limits.
    size_t depth;
    size_t size;
};

// For the kinds up to TYPE_STRING.
const Type *type_basic(TypeKind kind);
// A data type gives the basic type of its values.
const Type *type_of_classifier(Workspace *workspace, const Classifier *classifier);
const Type *type_of_typing(Workspace *workspace, const Typing *typing);
const Type *type_collection(Workspace *workspace, CollectionKind kind, const Type *element);
const Type *type_any_collection(Workspace *workspace, const Type *element);
const Type *type_unlimited(void);
// The type of `type`'s name.
const Type *type_of_type(Workspace *workspace, const Type *type);
// The parts may come in any order.
const Type *type_tuple(Workspace *workspace, const TuplePart *parts, size_t count);
// A collection of the same kind as `collection`.
const Type *type_with_element(Workspace *workspace, const Type *collection, const Type *element);
// What is left of a type without the collections around it.
const Type *type_innermost(const Type *type);
// The most specific type to which both conform.
const Type *type_common(Workspace *workspace, const Type *a, const Type *b);
const Type *type_of_value(Workspace *workspace, Value value);

bool type_conforms(const Type *type, const Type *general);
// Whether some value other than null could have both types, given multiple inheritance.
bool type_overlaps(Workspace *workspace, const Type *a, const Type *b);
// Null conforms to every type, and invalid to none.
bool value_conforms(Value value, const Type *type);
// Whether `type` is the value's own, and no supertype of it.
bool value_has_type(Workspace *workspace, Value value, const Type *type);
static inline bool value_is_star(Value value, const Type *type) {
    return type->is_unlimited && value.kind == VALUE_INTEGER && value.integer == UNBOUNDED;
}

// As OCL writes it, such as "Set(State)".
const char *type_name(Workspace *workspace, const Type *type);

#endif
