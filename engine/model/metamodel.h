// Metamodels in the form that the engine runs on: names resolved, inheritance flattened.
//
// They are built from Ecore models (see ecore.h), live as long as their workspace, and do not
// change once complete. Each part keeps its `definition`, the Ecore object that it was built from.
#ifndef RELATA_MODEL_METAMODEL_H
#define RELATA_MODEL_METAMODEL_H

#include "model/value.h"

typedef struct Feature Feature;
typedef struct Package Package;

enum { UNBOUNDED = -1 };

// One key and value of an EAnnotation.
typedef struct {
    const Symbol *source;
    const Symbol *key;
    const Symbol *value;
    const Object *definition;
} Annotation;

typedef ARRAY(Annotation) AnnotationList;
typedef ARRAY(const Package *) PackageList;
typedef ARRAY(const Classifier *) ClassifierList;
typedef ARRAY(const Feature *) FeatureList;

// The type and multiplicity of a feature, a parameter or an operation's result.
typedef struct {
    const Classifier *classifier; // NULL only for an operation without a result
    int lower;
    int upper; // or UNBOUNDED
    bool is_many;
    CollectionKind collection; // from `ordered` and `unique`
} Typing;

struct Feature {
    size_t slot; // in its owner; a class with several supertypes may keep it elsewhere
    const Classifier *owner;
    Typing type;
    const Feature *opposite;
    const Symbol *name;
    Value default_value; // what an unset single value reads as
    bool is_reference;
    bool is_containment;
    bool is_container; // the opposite of a containment
    bool is_derived;
    bool is_transient;
    bool is_unsettable;
    bool is_changeable;
    bool is_id;
    FeatureList keys; // eKeys
    AnnotationList annotations;
    const Object *definition;
};

typedef struct {
    const Symbol *name;
    Typing type;
} Parameter;

typedef struct {
    const Symbol *name;
    const Classifier *owner;
    Typing result;
    ARRAY(Parameter) parameters;
    AnnotationList annotations;
    const Object *definition;
} Operation;

struct EnumLiteral {
    const Symbol *name;
    const Symbol *text; // as files spell it: the `literal`, or else the name
    int64_t number;
    const Classifier *owner;
    const Object *definition;
};

// One of a class's ancestors, and how far from their own slots that class keeps its own features.
typedef struct {
    const Classifier *class; // NULL in an empty entry
    size_t shift;
} Ancestry;

// A class, an enumeration or a data type.
struct Classifier {
    const Symbol *name;
    const Package *package;
    // VALUE_OBJECT for a class, VALUE_LITERAL for an enumeration. A data type is a boolean, an
    // integer or a real, and any other is kept as its text.
    ValueKind kind;
    AnnotationList annotations;
    const Object *definition;

    int64_t minimum; // of an integer type
    int64_t maximum;
    ARRAY(const EnumLiteral *) literals;

    bool is_abstract;
    bool is_universal; // EObject, to which every class conforms
    ClassifierList supertypes;
    FeatureList own_features;
    ARRAY(const Operation *) own_operations;

    // Filled by class_complete.
    ClassifierList ancestors; // every supertype once, the most general first, then the class itself
    FeatureList features;     // inherited ones first; the position is the slot
    Ancestry *ancestry;       // a hash table of the ancestors
    uint32_t ancestry_mask;
    uint32_t hash;
    Table feature_by_name;
    const Feature *name_feature; // what people call an instance by: `name`, or else the ID
    const Feature *id_feature;
    const Feature *label_feature; // for messages: the name, or else the first text attribute
};

struct Package {
    const Symbol *name;
    const Symbol *uri; // may be NULL, as may the prefix
    const Symbol *prefix;
    const Package *parent;
    PackageList subpackages;
    ClassifierList classifiers;
    Table classifier_by_name;
    AnnotationList annotations;
    const Object *definition;
};

// Flattens inheritance and numbers the slots. Every supertype must be complete already.
void class_complete(Arena *arena, Classifier *class);

static inline bool classifier_is_class(const Classifier *classifier) {
    return classifier->kind == VALUE_OBJECT;
}

// Whether it holds one value, and setting that changes no other object.
static inline bool feature_is_plain(const Feature *feature) {
    return !feature->type.is_many && !feature->opposite && !feature->is_containment;
}

// The entry of `ancestor`, or an empty one. The class must be complete.
static inline Ancestry *class_ancestry(const Classifier *class, const Classifier *ancestor) {
    uint32_t index = ancestor->hash;
    for (;; index++) {
        Ancestry *entry = &class->ancestry[index & class->ancestry_mask];
        if (entry->class == ancestor || !entry->class)
            return entry;
    }
}

static inline bool class_conforms(const Classifier *class, const Classifier *general) {
    return class == general || (class->ancestry && class_ancestry(class, general)->class) ||
           general->is_universal;
}

// The class must have the feature.
static inline size_t class_slot(const Classifier *class, const Feature *feature) {
    if (class->features.items[feature->slot] == feature)
        return feature->slot;
    return feature->slot + class_ancestry(class, feature->owner)->shift;
}

// Each gives NULL if there is none. Inherited features count; classifiers of subpackages do not.
static inline const Feature *class_feature(const Classifier *class, const Symbol *name) {
    return table_get(&class->feature_by_name, name);
}

static inline const Classifier *package_classifier(const Package *package, const Symbol *name) {
    return table_get(&package->classifier_by_name, name);
}

// By name, or else by the text that files use.
const EnumLiteral *enum_literal(const Classifier *enumeration, const Symbol *name);

// The same three for a name that a person typed, whose accents may be composed or not.
const Feature *class_feature_typed(Context *context, const Classifier *class, const Symbol *name);
const Classifier *package_classifier_typed(Context *context, const Package *package,
                                           const Symbol *name);
const EnumLiteral *enum_literal_typed(Context *context, const Classifier *enumeration,
                                      const Symbol *name);

// Reports "class 'C' has no feature 'f'", with the nearest name as a hint. Always false.
bool report_unknown_feature(Context *context, Span span, const Classifier *class, const char *name);

#endif
