// Objects of the UML metamodel, by the names of their classes and features. A name that the
// metamodel lacks reads as empty and is not written, since the user may give another with -m.
#ifndef RELATA_IMPORT_UML_OBJECTS_H
#define RELATA_IMPORT_UML_OBJECTS_H

#include "model/workspace.h"

// The user's, or else the shipped one. NULL if there is none.
const Package *uml_package(Workspace *workspace);
const Classifier *uml_class(Model *model, const char *name);
// False for NULL.
bool uml_is(const Object *object, const char *class_name);
bool uml_has_kind(const Object *object, const char *kind);
// The nearest of that class among the object and its containers, or NULL.
Object *uml_enclosing(const Object *object, const char *class_name);

const Feature *uml_feature(const Object *object, const char *name);
Object *uml_get(const Object *object, const char *feature);
const Collection *uml_list(const Object *object, const char *feature);
// "" if it has none.
const char *uml_name(const Object *object);

void uml_add(Object *object, const char *feature, Value value);
// An enumeration's literal is found whatever its case. False if the text is no value.
bool uml_add_text(Object *object, const char *feature, const char *text);
// A new object at `span`, in that containment of `owner`. NULL if the metamodel lacks the class.
Object *uml_add_new(Object *owner, const char *feature, const char *class_name, Span span);
// Gives the element a primitive type of that name. `types` keeps those that were made before.
void uml_add_type(Object *element, Table *types, const char *name);
// An OpaqueExpression or an OpaqueBehavior, as the feature needs, with that body.
Object *uml_add_opaque(Object *owner, const char *feature, const char *body, Span span);
// Makes the constraint that a feature such as `guard` refers to.
void uml_add_constraint(Object *owner, const char *feature, const char *body, Span span);

#endif
