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

// Types live as long as the workspace.
struct Type {
    TypeKind kind;
    const Classifier *classifier; // of a class or an enumeration
    const Type *element;          // of a collection or a type
    CollectionKind collection;
    bool is_any_collection; // Collection(T), whose kind is known only at run time
    ARRAY(TuplePart) parts; // in the byte order of their names
};

// For the kinds up to TYPE_STRING.
const Type *type_basic(TypeKind kind);
// A data type gives the basic type of its values.
const Type *type_of_classifier(Workspace *workspace, const Classifier *classifier);
const Type *type_of_typing(Workspace *workspace, const Typing *typing);
const Type *type_collection(Workspace *workspace, CollectionKind kind, const Type *element);

bool type_conforms(const Type *type, const Type *general);
// Whether some value other than null could have both types, given multiple inheritance.
bool type_overlaps(Workspace *workspace, const Type *a, const Type *b);
// Null conforms to every type, and invalid to none.
bool value_conforms(Value value, const Type *type);
// As OCL writes it, such as "Set(State)".
const char *type_name(Workspace *workspace, const Type *type);

#endif
