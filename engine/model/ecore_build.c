// Builds packages from Ecore models.
//
// Many files in use fail EMF's validator and still load there. So only what the engine cannot run
// on is an error; a gap with one plain meaning is a warning.
#include <stdlib.h>

#include "model/ecore.h"

// Flattening costs their product for each class.
enum { MOST_ANCESTORS = 1000, MOST_FEATURES = 10000 };

typedef struct {
    Workspace *workspace;
    Context *context;
    Arena *arena;
    Table *built;
    PackageList packages;
    ARRAY(Classifier *) classes;
    ARRAY(Feature *) features;
    Table entered; // classes whose completion has begun
} Builder;

static const Symbol *text_of(const Object *object, const char *feature) {
    return object_get_named(object, feature).string;
}

static bool flag_of(const Object *object, const char *feature) {
    return value_is_true(object_get_named(object, feature));
}

static const Symbol *required_name(Builder *builder, const Object *definition) {
    const Symbol *name = object_name(definition);
    if (name)
        return name;
    if (definition->is_proxy)
        report_error(builder->context, (Span){.source = definition->model->source},
                     "cannot find '%s', which is a part of this metamodel", definition->id->text);
    else
        report_warning(builder->context, object_span(definition), "this %s has no name",
                       definition->class->name->text);
    return symbol_of(builder->context, "");
}

static AnnotationList annotations_of(Builder *builder, const Object *element) {
    AnnotationList list = {0};
    const Symbol *empty = symbol_of(builder->context, "");
    const Collection *annotations = ecore_list(element, "eAnnotations");
    FOR_EACH (annotation, *annotations) {
        const Symbol *source = text_of(annotation->object, "source");
        const Collection *details = ecore_list(annotation->object, "details");
        FOR_EACH (detail, *details) {
            const Symbol *key = text_of(detail->object, "key");
            const Symbol *value = text_of(detail->object, "value");
            ARRAY_PUSH(builder->arena, list,
                       (Annotation){source ? source : empty, key ? key : empty,
                                    value ? value : empty, detail->object});
        }
    }
    return list;
}

static const char *java_class_of(const Object *definition) {
    const Symbol *name = text_of(definition, "instanceClassName");
    name = name ? name : text_of(definition, "instanceTypeName");
    return name && name->length ? name->text : NULL;
}

static void declare_literals(Builder *builder, Classifier *enumeration) {
    enumeration->kind = VALUE_LITERAL;
    const Collection *literals = ecore_list(enumeration->definition, "eLiterals");
    FOR_EACH (item, *literals) {
        const Symbol *name = required_name(builder, item->object);
        const Symbol *text = text_of(item->object, "literal");
        EnumLiteral *literal = ARENA_NEW(builder->arena, EnumLiteral);
        *literal =
            (EnumLiteral){name, text ? text : name, object_get_named(item->object, "value").integer,
                          enumeration, item->object};
        ARRAY_PUSH(builder->arena, enumeration->literals, literal);
    }
}

static void declare_classifier(Builder *builder, Package *package, const Object *definition) {
    Classifier *classifier = ARENA_NEW(builder->arena, Classifier);
    *classifier = (Classifier){.name = required_name(builder, definition),
                               .package = package,
                               .annotations = annotations_of(builder, definition),
                               .definition = definition};
    table_put(builder->built, definition, classifier);
    ARRAY_PUSH(builder->arena, package->classifiers, classifier);
    const Classifier *namesake = package_classifier(package, classifier->name);
    if (namesake) {
        report_warning(builder->context, object_span(definition),
                       "package '%s' has a '%s' already, and the name means that one",
                       package->name->text, classifier->name->text);
        report_note(builder->context, object_span(namesake->definition), "the first is here");
    } else {
        table_put(&package->classifier_by_name, classifier->name, classifier);
    }
    if (ecore_is(definition, "EClass")) {
        classifier->kind = VALUE_OBJECT;
        classifier->is_abstract =
            flag_of(definition, "abstract") || flag_of(definition, "interface");
        ARRAY_PUSH(builder->arena, builder->classes, classifier);
    } else if (ecore_is(definition, "EEnum")) {
        declare_literals(builder, classifier);
    } else {
        ecore_shape_data_type(classifier, java_class_of(definition));
    }
}

static const Symbol *unless_empty(const Symbol *text) {
    return text && text->length ? text : NULL;
}

// The readers bound the nesting.
static Package *declare_package(Builder *builder, const Object *definition, const Package *parent) {
    Package *package = ARENA_NEW(builder->arena, Package);
    *package = (Package){.name = required_name(builder, definition),
                         .uri = unless_empty(text_of(definition, "nsURI")),
                         .prefix = unless_empty(text_of(definition, "nsPrefix")),
                         .parent = parent,
                         .classifier_by_name = {.arena = builder->arena},
                         .annotations = annotations_of(builder, definition),
                         .definition = definition};
    table_put(builder->built, definition, package);
    ARRAY_PUSH(builder->arena, builder->packages, package);
    const Collection *classifiers = ecore_list(definition, "eClassifiers");
    FOR_EACH (item, *classifiers)
        declare_classifier(builder, package, item->object);
    const Collection *subpackages = ecore_list(definition, "eSubpackages");
    FOR_EACH (item, *subpackages) {
        const Package *subpackage = declare_package(builder, item->object, package);
        ARRAY_PUSH(builder->arena, package->subpackages, subpackage);
    }
    return package;
}

// A data type in a file that is not at hand, such as XML Schema's, is known well enough by name.
static const Classifier *absent_data_type(Builder *builder, const Object *proxy) {
    const Classifier *known = table_get(builder->built, proxy->id);
    if (known)
        return known;
    const char *slash = strrchr(proxy->id->text, '/');
    const char *name = slash ? slash + 1 : proxy->id->text;
    const char *suffix = strstr(name, "Object");
    Classifier *type = ARENA_NEW(builder->arena, Classifier);
    type->name = symbol_intern(builder->context, name,
                               suffix && suffix > name ? (size_t)(suffix - name) : strlen(name));
    type->package = ecore_of(builder->workspace)->package;
    type->definition = proxy;
    ecore_shape_data_type(type, NULL);
    table_put(builder->built, proxy->id, type);
    return type;
}

static void report_unavailable(Builder *builder, const Object *user, const Object *definition) {
    if (definition->is_proxy) {
        report_error(builder->context, object_span(user), "cannot find '%s'", definition->id->text);
        report_hint(builder->context, "put that metamodel beside this one, or give it with -m");
        return;
    }
    const Symbol *name = object_name(definition);
    report_error(builder->context, object_span(user), "'%s' is in none of the packages in use",
                 name ? name->text : "");
    report_note(builder->context, object_span(definition), "it is defined here");
}

// `fallback` names the type of Ecore that serves where there is none.
static const Classifier *type_of(Builder *builder, const Object *element, const char *fallback) {
    const Object *definition = object_get_named(element, "eType").object;
    const Classifier *type = definition ? table_get(builder->built, definition) : NULL;
    if (type || (!definition && !fallback))
        return type;
    if (definition && definition->is_proxy) {
        if (!ecore_is(definition, "EClass") && !ecore_is(element, "EReference"))
            return absent_data_type(builder, definition);
        report_warning(builder->context, object_span(element),
                       "cannot find '%s', so any object fits here", definition->id->text);
        fallback = "EObject";
    } else if (definition) {
        report_unavailable(builder, element, definition);
    } else if (ecore_is(element, "EStructuralFeature")) {
        report_warning(builder->context, object_span(element), "'%s' has no type, so it takes %s",
                       required_name(builder, element)->text, fallback);
    }
    return ecore_classifier(builder->workspace, fallback ? fallback : "EObject");
}

static Typing typing_of(Builder *builder, const Object *element, const char *fallback) {
    static const CollectionKind kinds[2][2] = {{COLLECTION_BAG, COLLECTION_SET},
                                               {COLLECTION_SEQUENCE, COLLECTION_ORDERED_SET}};
    int upper = (int)object_get_named(element, "upperBound").integer;
    // Ecore's -2, "unspecified", counts as single there too.
    upper = upper < UNBOUNDED ? 1 : upper;
    return (Typing){type_of(builder, element, fallback),
                    (int)object_get_named(element, "lowerBound").integer, upper,
                    upper == UNBOUNDED || upper > 1,
                    kinds[flag_of(element, "ordered")][flag_of(element, "unique")]};
}

static Value default_of(Builder *builder, const Feature *feature) {
    const Classifier *type = feature->type.classifier;
    const Symbol *text = text_of(feature->definition, "defaultValueLiteral");
    Value value = value_null();
    if (text && ecore_parse_value(builder->context, type, text->text, text->length, &value))
        return value;
    if (text && text->length)
        report_warning(builder->context, object_span(feature->definition),
                       "the default '%s' is no value of '%s', so it is ignored", text->text,
                       type->name->text);
    if (type->kind == VALUE_LITERAL)
        return value_literal(type->literals.count ? type->literals.items[0] : NULL);
    Classifier copy = *type;
    return ecore_shape_data_type(&copy, java_class_of(type->definition));
}

static void declare_feature(Builder *builder, Classifier *class, const Object *definition) {
    bool is_reference = ecore_is(definition, "EReference");
    Feature *feature = ARENA_NEW(builder->arena, Feature);
    *feature = (Feature){
        .name = required_name(builder, definition),
        .owner = class,
        .type = typing_of(builder, definition, is_reference ? "EObject" : "EString"),
        .is_reference = is_reference,
        .is_containment = flag_of(definition, "containment"),
        .is_derived = flag_of(definition, "derived"),
        .is_transient = flag_of(definition, "transient"),
        .is_unsettable = flag_of(definition, "unsettable"),
        .is_changeable = flag_of(definition, "changeable"),
        .is_id = flag_of(definition, "iD"),
        .annotations = annotations_of(builder, definition),
        .definition = definition,
    };
    const Classifier *type = feature->type.classifier;
    if (is_reference != classifier_is_class(type)) {
        report_error(builder->context, object_span(definition),
                     is_reference ? "reference '%s' needs a class as its type, but '%s' is none"
                                  : "attribute '%s' needs a data type, but '%s' is a class",
                     feature->name->text, type->name->text);
        report_hint(builder->context, "make it an %s", is_reference ? "EAttribute" : "EReference");
    } else if (!is_reference && !feature->type.is_many) {
        feature->default_value = default_of(builder, feature);
    }
    table_put(builder->built, definition, feature);
    ARRAY_PUSH(builder->arena, class->own_features, feature);
    ARRAY_PUSH(builder->arena, builder->features, feature);
}

static void declare_operation(Builder *builder, Classifier *class, const Object *definition) {
    Operation *operation = ARENA_NEW(builder->arena, Operation);
    *operation = (Operation){.name = required_name(builder, definition),
                             .owner = class,
                             .result = typing_of(builder, definition, NULL),
                             .annotations = annotations_of(builder, definition),
                             .definition = definition};
    const Collection *parameters = ecore_list(definition, "eParameters");
    FOR_EACH (item, *parameters)
        ARRAY_PUSH(builder->arena, operation->parameters,
                   (Parameter){required_name(builder, item->object),
                               typing_of(builder, item->object, "EObject")});
    ARRAY_PUSH(builder->arena, class->own_operations, operation);
}

static void fill_class(Builder *builder, Classifier *class) {
    const Collection *supertypes = ecore_list(class->definition, "eSuperTypes");
    FOR_EACH (item, *supertypes) {
        const Classifier *supertype = table_get(builder->built, item->object);
        if (!supertype || !classifier_is_class(supertype))
            report_unavailable(builder, class->definition, item->object);
        else if (!supertype->is_universal)
            ARRAY_PUSH(builder->arena, class->supertypes, supertype);
    }
    const Collection *features = ecore_list(class->definition, "eStructuralFeatures");
    FOR_EACH (item, *features)
        declare_feature(builder, class, item->object);
    const Collection *operations = ecore_list(class->definition, "eOperations");
    FOR_EACH (item, *operations)
        declare_operation(builder, class, item->object);
}

static bool report_too_large(Builder *builder, const Classifier *class) {
    return report_error(builder->context, object_span(class->definition),
                        "class '%s' is past the limit of %d supertypes or %d features",
                        class->name->text, MOST_ANCESTORS, MOST_FEATURES);
}

static void warn_of_namesakes(Builder *builder, const Classifier *class) {
    FOR_EACH (feature, class->own_features) {
        const Feature *meant = class_feature(class, (*feature)->name);
        if (meant != *feature)
            report_warning(builder->context, object_span(meant->definition),
                           "class '%s' has two features '%s', and the name means this one",
                           class->name->text, meant->name->text);
    }
}

static bool complete_class(Builder *builder, Classifier *class, size_t depth) {
    if (class->ancestors.count)
        return true;
    if (depth > MOST_ANCESTORS || stack_is_low(builder->context))
        return report_too_large(builder, class);
    table_put(&builder->entered, class, class);
    FOR_EACH (item, class->supertypes) {
        Classifier *supertype = (Classifier *)*item;
        if (!supertype->ancestors.count && table_get(&builder->entered, supertype)) {
            report_error(builder->context, object_span(class->definition),
                         "class '%s' inherits from itself", class->name->text);
            if (supertype != class)
                report_note(builder->context, object_span(supertype->definition),
                            "the cycle goes through '%s'", supertype->name->text);
            return false;
        }
        if (!complete_class(builder, supertype, depth + 1))
            return false;
    }
    class_complete(builder->arena, class);
    warn_of_namesakes(builder, class);
    return (class->ancestors.count <= MOST_ANCESTORS && class->features.count <= MOST_FEATURES) ||
           report_too_large(builder, class);
}

static bool are_related(const Classifier *a, const Classifier *b) {
    return class_conforms(a, b) || class_conforms(b, a);
}

static const char *fault_of_pair(const Feature *feature, const Feature *other) {
    const Object *back = object_get_named(other->definition, "eOpposite").object;
    if ((back && back != feature->definition) || (other->opposite && other->opposite != feature))
        return "that has another opposite";
    if (feature->is_containment && other->is_containment)
        return "both are containments";
    if (!are_related(feature->type.classifier, other->owner) ||
        !are_related(other->type.classifier, feature->owner))
        return "each must have the other's class as its type";
    return NULL;
}

// It is enough that one end names the other.
static void pair_with_opposite(Builder *builder, Feature *feature) {
    const Object *definition = object_get_named(feature->definition, "eOpposite").object;
    if (!definition || feature->opposite == table_get(builder->built, definition)) {
        if (definition && !feature->opposite && !definition->is_proxy)
            report_unavailable(builder, feature->definition, definition);
        return;
    }
    Feature *other = table_get(builder->built, definition);
    const char *fault = other ? fault_of_pair(feature, other) : NULL;
    if (fault) {
        report_error(builder->context, object_span(feature->definition),
                     "'%s.%s' cannot be the opposite of '%s.%s': %s", feature->owner->name->text,
                     feature->name->text, other->owner->name->text, other->name->text, fault);
    } else if (other) {
        feature->opposite = other;
        other->opposite = feature;
        feature->is_container = other->is_containment;
        other->is_container = feature->is_containment;
    }
}

static void link_reference(Builder *builder, Feature *feature) {
    pair_with_opposite(builder, feature);
    const Collection *keys = ecore_list(feature->definition, "eKeys");
    FOR_EACH (item, *keys) {
        const Feature *key = table_get(builder->built, item->object);
        if (key)
            ARRAY_PUSH(builder->arena, feature->keys, key);
    }
}

static bool build(Builder *builder, ObjectList definitions) {
    size_t errors = builder->context->error_count;
    FOR_EACH (definition, definitions)
        declare_package(builder, *definition, NULL);
    FOR_EACH (class, builder->classes)
        fill_class(builder, *class);
    FOR_EACH (class, builder->classes)
        if (!complete_class(builder, *class, 0))
            return false;
    if (builder->context->error_count > errors)
        return false;
    FOR_EACH (feature, builder->features)
        if ((*feature)->is_reference)
            link_reference(builder, *feature);
    return builder->context->error_count == errors;
}

bool ecore_build(Workspace *workspace, ObjectList definitions) {
    Arena *arena = &workspace->context.arena;
    Builder builder = {.workspace = workspace,
                       .context = &workspace->context,
                       .arena = arena,
                       .built = &ecore_of(workspace)->built,
                       .entered = {.arena = arena}};
    bool is_built = build(&builder, definitions);
    FOR_EACH (package, builder.packages) {
        if (is_built) {
            ARRAY_PUSH(arena, workspace->packages, *package);
            continue;
        }
        table_put(builder.built, (*package)->definition, NULL);
        FOR_EACH (classifier, (*package)->classifiers)
            table_put(builder.built, (*classifier)->definition, NULL);
    }
    return is_built;
}
