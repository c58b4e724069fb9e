// Ecore itself. The tables give the package first, and then the objects that define it, which are
// instances of its own classes. Classes and features stand in EMF's order, which files follow.
#include "model/ecore.h"

enum {
    MANY = 1 << 0,
    CONTAINS = 1 << 2,
    TRANSIENT = 1 << 3,
    DERIVED = 1 << 4,
    UNSETTABLE = 1 << 5,
};

typedef struct {
    const char *name;
    const char *supertype; // stands earlier in the table
    bool is_abstract;
} ClassRow;

typedef struct {
    const char *owner;
    const char *name;
    const char *type;
    unsigned flags;
    // OCL for a derived feature, else a reference's opposite or an attribute's default.
    const char *detail;
} FeatureRow;

static const ClassRow class_rows[] = {
    {"EObject", NULL, false},
    {"EModelElement", NULL, true},
    {"EAnnotation", "EModelElement", false},
    {"EFactory", "EModelElement", false},
    {"ENamedElement", "EModelElement", true},
    {"EPackage", "ENamedElement", false},
    {"EClassifier", "ENamedElement", true},
    {"EClass", "EClassifier", false},
    {"EDataType", "EClassifier", false},
    {"EEnum", "EDataType", false},
    {"EEnumLiteral", "ENamedElement", false},
    {"ETypedElement", "ENamedElement", true},
    {"EOperation", "ETypedElement", false},
    {"EParameter", "ETypedElement", false},
    {"EStructuralFeature", "ETypedElement", true},
    {"EAttribute", "EStructuralFeature", false},
    {"EReference", "EStructuralFeature", false},
    {"EStringToStringMapEntry", NULL, false},
    {"EGenericType", NULL, false},
    {"ETypeParameter", "ENamedElement", false},
};

static const char *const data_type_rows[][2] = {
    {"EBigDecimal", "java.math.BigDecimal"},
    {"EBigInteger", "java.math.BigInteger"},
    {"EBoolean", "boolean"},
    {"EBooleanObject", "java.lang.Boolean"},
    {"EByte", "byte"},
    {"EByteArray", "byte[]"},
    {"EByteObject", "java.lang.Byte"},
    {"EChar", "char"},
    {"ECharacterObject", "java.lang.Character"},
    {"EDate", "java.util.Date"},
    {"EDiagnosticChain", "org.eclipse.emf.common.util.DiagnosticChain"},
    {"EDouble", "double"},
    {"EDoubleObject", "java.lang.Double"},
    {"EEList", "org.eclipse.emf.common.util.EList"},
    {"EEnumerator", "org.eclipse.emf.common.util.Enumerator"},
    {"EFeatureMap", "org.eclipse.emf.ecore.util.FeatureMap"},
    {"EFeatureMapEntry", "org.eclipse.emf.ecore.util.FeatureMap$Entry"},
    {"EFloat", "float"},
    {"EFloatObject", "java.lang.Float"},
    {"EInt", "int"},
    {"EIntegerObject", "java.lang.Integer"},
    {"EJavaClass", "java.lang.Class"},
    {"EJavaObject", "java.lang.Object"},
    {"ELong", "long"},
    {"ELongObject", "java.lang.Long"},
    {"EMap", "java.util.Map"},
    {"EResource", "org.eclipse.emf.ecore.resource.Resource"},
    {"EResourceSet", "org.eclipse.emf.ecore.resource.ResourceSet"},
    {"EShort", "short"},
    {"EShortObject", "java.lang.Short"},
    {"EString", "java.lang.String"},
    {"ETreeIterator", "org.eclipse.emf.common.util.TreeIterator"},
    {"EInvocationTargetException", "java.lang.reflect.InvocationTargetException"},
};

static const char *const type_parameter_rows[][2] = {
    {"EEList", "E"}, {"EJavaClass", "T"}, {"EMap", "K"}, {"EMap", "V"}, {"ETreeIterator", "E"},
};

#define ONLY(list, class) list "->selectByKind(" class ")->asOrderedSet()"
#define INHERITED(feature)                                                                         \
    "eAllSuperTypes->asSequence()->including(self)->collect(" feature ")->asOrderedSet()"

static const FeatureRow feature_rows[] = {
    {"EModelElement", "eAnnotations", "EAnnotation", MANY | CONTAINS, "eModelElement"},
    {"EAnnotation", "source", "EString", 0, NULL},
    {"EAnnotation", "details", "EStringToStringMapEntry", MANY | CONTAINS, NULL},
    {"EAnnotation", "eModelElement", "EModelElement", TRANSIENT, "eAnnotations"},
    {"EAnnotation", "contents", "EObject", MANY | CONTAINS, NULL},
    {"EAnnotation", "references", "EObject", MANY, NULL},
    {"EFactory", "ePackage", "EPackage", TRANSIENT, "eFactoryInstance"},
    {"ENamedElement", "name", "EString", 0, NULL},
    {"EPackage", "nsURI", "EString", 0, NULL},
    {"EPackage", "nsPrefix", "EString", 0, NULL},
    {"EPackage", "eFactoryInstance", "EFactory", TRANSIENT, "ePackage"},
    {"EPackage", "eClassifiers", "EClassifier", MANY | CONTAINS, "ePackage"},
    {"EPackage", "eSubpackages", "EPackage", MANY | CONTAINS, "eSuperPackage"},
    {"EPackage", "eSuperPackage", "EPackage", TRANSIENT, "eSubpackages"},
    {"EClassifier", "instanceClassName", "EString", UNSETTABLE, NULL},
    {"EClassifier", "instanceClass", "EJavaClass", DERIVED, "instanceClassName"},
    {"EClassifier", "defaultValue", "EJavaObject", TRANSIENT, NULL},
    {"EClassifier", "instanceTypeName", "EString", UNSETTABLE, NULL},
    {"EClassifier", "ePackage", "EPackage", TRANSIENT, "eClassifiers"},
    {"EClassifier", "eTypeParameters", "ETypeParameter", MANY | CONTAINS, NULL},
    {"EClass", "abstract", "EBoolean", 0, NULL},
    {"EClass", "interface", "EBoolean", 0, NULL},
    {"EClass", "eSuperTypes", "EClass", MANY, NULL},
    {"EClass", "eOperations", "EOperation", MANY | CONTAINS, "eContainingClass"},
    {"EClass", "eAllAttributes", "EAttribute", MANY | DERIVED, INHERITED("eAttributes")},
    {"EClass", "eAllReferences", "EReference", MANY | DERIVED, INHERITED("eReferences")},
    {"EClass", "eReferences", "EReference", MANY | DERIVED,
     ONLY("eStructuralFeatures", "EReference")},
    {"EClass", "eAttributes", "EAttribute", MANY | DERIVED,
     ONLY("eStructuralFeatures", "EAttribute")},
    {"EClass", "eAllContainments", "EReference", MANY | DERIVED,
     "eAllReferences->select(containment)"},
    {"EClass", "eAllOperations", "EOperation", MANY | DERIVED, INHERITED("eOperations")},
    {"EClass", "eAllStructuralFeatures", "EStructuralFeature", MANY | DERIVED,
     INHERITED("eStructuralFeatures")},
    {"EClass", "eAllSuperTypes", "EClass", MANY | DERIVED,
     "eSuperTypes->collect(s | s.eAllSuperTypes->asSequence()->including(s))->asOrderedSet()"},
    {"EClass", "eIDAttribute", "EAttribute", DERIVED,
     "if eAllAttributes->exists(iD) then eAllAttributes->select(iD)->first() else null endif"},
    {"EClass", "eStructuralFeatures", "EStructuralFeature", MANY | CONTAINS, "eContainingClass"},
    {"EClass", "eGenericSuperTypes", "EGenericType", MANY | CONTAINS, NULL},
    {"EClass", "eAllGenericSuperTypes", "EGenericType", MANY | DERIVED,
     INHERITED("eGenericSuperTypes")},
    {"EDataType", "serializable", "EBoolean", 0, "true"},
    {"EEnum", "eLiterals", "EEnumLiteral", MANY | CONTAINS, "eEnum"},
    {"EEnumLiteral", "value", "EInt", 0, NULL},
    {"EEnumLiteral", "instance", "EEnumerator", TRANSIENT, NULL},
    {"EEnumLiteral", "literal", "EString", 0, NULL},
    {"EEnumLiteral", "eEnum", "EEnum", TRANSIENT, "eLiterals"},
    {"ETypedElement", "ordered", "EBoolean", 0, "true"},
    {"ETypedElement", "unique", "EBoolean", 0, "true"},
    {"ETypedElement", "lowerBound", "EInt", 0, NULL},
    {"ETypedElement", "upperBound", "EInt", 0, "1"},
    {"ETypedElement", "many", "EBoolean", DERIVED, "upperBound > 1 or upperBound = -1"},
    {"ETypedElement", "required", "EBoolean", DERIVED, "lowerBound >= 1"},
    {"ETypedElement", "eType", "EClassifier", 0, NULL},
    {"ETypedElement", "eGenericType", "EGenericType", CONTAINS, NULL},
    {"EOperation", "eContainingClass", "EClass", TRANSIENT, "eOperations"},
    {"EOperation", "eTypeParameters", "ETypeParameter", MANY | CONTAINS, NULL},
    {"EOperation", "eParameters", "EParameter", MANY | CONTAINS, "eOperation"},
    {"EOperation", "eExceptions", "EClassifier", MANY, NULL},
    {"EOperation", "eGenericExceptions", "EGenericType", MANY | CONTAINS, NULL},
    {"EParameter", "eOperation", "EOperation", TRANSIENT, "eParameters"},
    {"EStructuralFeature", "changeable", "EBoolean", 0, "true"},
    {"EStructuralFeature", "volatile", "EBoolean", 0, NULL},
    {"EStructuralFeature", "transient", "EBoolean", 0, NULL},
    {"EStructuralFeature", "defaultValueLiteral", "EString", 0, NULL},
    {"EStructuralFeature", "defaultValue", "EJavaObject", DERIVED, "defaultValueLiteral"},
    {"EStructuralFeature", "unsettable", "EBoolean", 0, NULL},
    {"EStructuralFeature", "derived", "EBoolean", 0, NULL},
    {"EStructuralFeature", "eContainingClass", "EClass", TRANSIENT, "eStructuralFeatures"},
    {"EAttribute", "iD", "EBoolean", 0, NULL},
    {"EAttribute", "eAttributeType", "EDataType", DERIVED,
     "if eType = null then null else eType.oclAsType(EDataType) endif"},
    {"EReference", "containment", "EBoolean", 0, NULL},
    {"EReference", "container", "EBoolean", DERIVED,
     "if eOpposite = null then false else eOpposite.containment endif"},
    {"EReference", "resolveProxies", "EBoolean", 0, "true"},
    {"EReference", "eOpposite", "EReference", 0, NULL},
    {"EReference", "eReferenceType", "EClass", DERIVED,
     "if eType = null then null else eType.oclAsType(EClass) endif"},
    {"EReference", "eKeys", "EAttribute", MANY, NULL},
    {"EStringToStringMapEntry", "key", "EString", 0, NULL},
    {"EStringToStringMapEntry", "value", "EString", 0, NULL},
    {"EGenericType", "eUpperBound", "EGenericType", CONTAINS, NULL},
    {"EGenericType", "eTypeArguments", "EGenericType", MANY | CONTAINS, NULL},
    {"EGenericType", "eRawType", "EClassifier", DERIVED,
     "if eTypeParameter = null then eClassifier else if eTypeParameter.eBounds->isEmpty() "
     "then null else eTypeParameter.eBounds->first().eRawType endif endif"},
    {"EGenericType", "eLowerBound", "EGenericType", CONTAINS, NULL},
    {"EGenericType", "eTypeParameter", "ETypeParameter", 0, NULL},
    {"EGenericType", "eClassifier", "EClassifier", 0, NULL},
    {"ETypeParameter", "eBounds", "EGenericType", MANY | CONTAINS, NULL},
};

static Classifier *declare(Context *context, Package *package, const char *name) {
    Classifier *classifier = ARENA_NEW(&context->arena, Classifier);
    classifier->name = symbol_of(context, name);
    classifier->package = package;
    classifier->kind = VALUE_OBJECT;
    ARRAY_PUSH(&context->arena, package->classifiers, classifier);
    table_put(&package->classifier_by_name, classifier->name, classifier);
    return classifier;
}

static void declare_feature(Workspace *workspace, const FeatureRow *row) {
    Context *context = &workspace->context;
    Classifier *owner = (Classifier *)ecore_classifier(workspace, row->owner);
    const Classifier *type = ecore_classifier(workspace, row->type);
    bool is_many = row->flags & MANY;
    Feature *feature = ARENA_NEW(&context->arena, Feature);
    *feature = (Feature){
        .name = symbol_of(context, row->name),
        .owner = owner,
        .type = {type, 0, is_many ? UNBOUNDED : 1, is_many, COLLECTION_ORDERED_SET},
        .is_reference = classifier_is_class(type),
        .is_containment = row->flags & CONTAINS,
        .is_derived = row->flags & DERIVED,
        .is_transient = row->flags & (TRANSIENT | DERIVED),
        .is_unsettable = row->flags & UNSETTABLE,
        .is_changeable = !(row->flags & DERIVED),
    };
    if (type->kind == VALUE_BOOLEAN || type->kind == VALUE_INTEGER)
        feature->default_value.kind = type->kind;
    if (row->detail && !feature->is_derived && !feature->is_reference)
        ecore_parse_value(context, type, row->detail, strlen(row->detail), &feature->default_value);
    ARRAY_PUSH(&context->arena, owner->own_features, feature);
}

static Feature *row_feature(Workspace *workspace, const char *owner, const char *name) {
    return (Feature *)class_feature(ecore_classifier(workspace, owner),
                                    symbol_of(&workspace->context, name));
}

static void declare_package(Workspace *workspace, Package *package) {
    Context *context = &workspace->context;
    package->name = package->prefix = symbol_of(context, "ecore");
    package->uri = symbol_of(context, ECORE_URI);
    package->classifier_by_name.arena = &context->arena;
    for (size_t i = 0; i < COUNT_OF(class_rows); i++) {
        Classifier *class = declare(context, package, class_rows[i].name);
        class->is_abstract = class_rows[i].is_abstract;
        class->is_universal = symbol_is(class->name, "EObject");
        if (class_rows[i].supertype)
            ARRAY_PUSH(&context->arena, class->supertypes,
                       ecore_classifier(workspace, class_rows[i].supertype));
    }
    for (size_t i = 0; i < COUNT_OF(data_type_rows); i++)
        ecore_shape_data_type(declare(context, package, data_type_rows[i][0]),
                              data_type_rows[i][1]);
    for (size_t i = 0; i < COUNT_OF(feature_rows); i++)
        declare_feature(workspace, &feature_rows[i]);
    for (size_t i = 0; i < COUNT_OF(class_rows); i++)
        class_complete(&context->arena, (Classifier *)package->classifiers.items[i]);
    for (const FeatureRow *row = feature_rows; row < feature_rows + COUNT_OF(feature_rows); row++) {
        Feature *feature = row_feature(workspace, row->owner, row->name);
        if (row->detail && feature->is_reference && !feature->is_derived) {
            feature->opposite = row_feature(workspace, row->type, row->detail);
            feature->is_container = feature->opposite->is_containment;
        }
    }
}

static void set_flag(Object *object, const char *feature, bool flag) {
    if (value_is_true(object_get_named(object, feature)) != flag)
        ecore_add(object, feature, value_boolean(flag));
}

static void define_feature(Workspace *workspace, const FeatureRow *row) {
    Context *context = &workspace->context;
    Feature *feature = row_feature(workspace, row->owner, row->name);
    Object *object = ecore_add_child((Object *)feature->owner->definition, "eStructuralFeatures",
                                     feature->is_reference ? "EReference" : "EAttribute");
    feature->definition = object;
    table_put(&workspace->ecore->built, object, feature);
    ecore_add_text(object, "name", row->name);
    ecore_add(object, "eType", value_object(feature->type.classifier->definition));
    if (feature->type.is_many)
        ecore_add(object, "upperBound", value_integer(UNBOUNDED));
    set_flag(object, "changeable", feature->is_changeable);
    set_flag(object, "transient", feature->is_transient);
    set_flag(object, "unsettable", feature->is_unsettable);
    set_flag(object, "derived", feature->is_derived);
    if (feature->is_containment)
        set_flag(object, "containment", true);
    if (feature->is_derived) {
        Annotation derivation = {symbol_of(context, ECORE_OCL_URI),
                                 symbol_of(context, "derivation"), symbol_of(context, row->detail),
                                 NULL};
        derivation.definition =
            ecore_annotate(object, ECORE_OCL_URI, "derivation", derivation.value);
        ARRAY_PUSH(&context->arena, feature->annotations, derivation);
    } else if (row->detail && !feature->is_reference) {
        ecore_add_text(object, "defaultValueLiteral", row->detail);
    }
    if (feature->opposite && feature->opposite->definition) {
        ecore_add(object, "eOpposite", value_object(feature->opposite->definition));
        ecore_add((Object *)feature->opposite->definition, "eOpposite", value_object(object));
    }
}

static void define_package(Workspace *workspace, Package *package) {
    Ecore *ecore = workspace->ecore;
    Object *root = object_new(ecore->model, ecore_classifier(workspace, "EPackage"));
    package->definition = root;
    table_put(&ecore->built, root, package);
    ecore_add_text(root, "name", "ecore");
    ecore_add_text(root, "nsURI", ECORE_URI);
    ecore_add_text(root, "nsPrefix", "ecore");
    for (size_t i = 0; i < package->classifiers.count; i++) {
        Classifier *classifier = (Classifier *)package->classifiers.items[i];
        bool is_class = i < COUNT_OF(class_rows);
        Object *object = ecore_add_child(root, "eClassifiers", is_class ? "EClass" : "EDataType");
        classifier->definition = object;
        table_put(&ecore->built, object, classifier);
        ecore_add_text(object, "name", classifier->name->text);
        if (is_class)
            set_flag(object, "abstract", classifier->is_abstract);
        else
            ecore_add_text(object, "instanceClassName",
                           data_type_rows[i - COUNT_OF(class_rows)][1]);
        FOR_EACH (supertype, classifier->supertypes)
            ecore_add(object, "eSuperTypes", value_object((*supertype)->definition));
    }
    for (size_t i = 0; i < COUNT_OF(type_parameter_rows); i++) {
        const Object *owner = ecore_classifier(workspace, type_parameter_rows[i][0])->definition;
        ecore_add_text(ecore_add_child((Object *)owner, "eTypeParameters", "ETypeParameter"),
                       "name", type_parameter_rows[i][1]);
    }
    for (size_t i = 0; i < COUNT_OF(feature_rows); i++)
        define_feature(workspace, &feature_rows[i]);
}

Ecore *ecore_of(Workspace *workspace) {
    if (workspace->ecore)
        return workspace->ecore;
    Context *context = &workspace->context;
    Package *package = ARENA_NEW(&context->arena, Package);
    workspace->ecore = ARENA_NEW(&context->arena, Ecore);
    *workspace->ecore = (Ecore){.package = package,
                                .model = model_new(workspace, NULL),
                                .built = {.arena = &context->arena}};
    declare_package(workspace, package);
    define_package(workspace, package);
    return workspace->ecore;
}
