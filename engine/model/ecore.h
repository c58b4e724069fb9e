// Ecore, the metamodel of metamodels, and the building of packages from its instances.
#ifndef RELATA_MODEL_ECORE_H
#define RELATA_MODEL_ECORE_H

#include "model/workspace.h"

#define ECORE_URI "http://www.eclipse.org/emf/2002/Ecore"
// Sources of annotations.
#define ECORE_OCL_URI ECORE_URI "/OCL/Pivot"
#define ECORE_DOCUMENTATION_URI "http://www.eclipse.org/emf/2002/GenModel"

typedef struct Ecore {
    const Package *package; // not among the workspace's packages
    Model *model;           // the package's own definition
    Table built;            // definition -> its Package, Classifier or Feature
} Ecore;

Ecore *ecore_of(Workspace *workspace);
// One of Ecore's own classes or data types, or NULL.
const Classifier *ecore_classifier(Workspace *workspace, const char *name);
// Whether the object is an instance of the named class of Ecore.
bool ecore_is(const Object *object, const char *class_name);

// Features by name, for objects of Ecore's classes. The object must have the feature.
const Feature *ecore_feature(const Object *object, const char *name);
const Collection *ecore_list(const Object *object, const char *feature);
void ecore_add(Object *object, const char *feature, Value value);
void ecore_add_text(Object *object, const char *feature, const char *text);
// A new instance of the named class in a containment of `owner`. It takes the owner's place.
Object *ecore_add_child(Object *owner, const char *feature, const char *class_name);
// Adds a detail to the element's annotation of that source, which is made if need be. Gives the
// detail.
Object *ecore_annotate(Object *element, const char *source, const char *key, const Symbol *value);

// Gives each element that has generic types their erasures as its plain ones, as EMF does.
void ecore_erase_generics(Model *model);
// Whether the feature's value only repeats the object's generic types, so files leave it out.
bool ecore_is_erasure(const Object *object, const Feature *feature);

// Decides how the values of a data type are kept, from its Java class or else its name. Gives what
// an unset value of the type reads as.
Value ecore_shape_data_type(Classifier *type, const char *java_class);

// Builds the packages that these EPackages define, which may refer to each other and to earlier
// ones, and adds them to the workspace. After a failure, none is added.
bool ecore_build(Workspace *workspace, ObjectList definitions);
// From now on, the parts of `definition` mean their namesakes in `package`.
void ecore_stand_in(Workspace *workspace, const Object *definition, const Package *package);
// The package that was built from an EPackage or stands in for it, or NULL.
const Package *ecore_package_of(const Object *definition);

// The value of a data type or an enumeration that files spell so. False if there is none.
bool ecore_parse_value(Context *context, const Classifier *type, const char *text, size_t length,
                       Value *value);
// The same for a value of `feature`, with a report of what would be right.
bool ecore_read_value(Context *context, Span span, const Feature *feature, const char *text,
                      size_t length, Value *value);
// As EMF spells it.
void ecore_append_value(Buffer *buffer, const Classifier *type, Value value);

#endif
