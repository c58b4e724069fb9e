// Reads models from YAML.
#include "base/number.h"
#include "io/load.h"
#include "io/uri.h"
#include "io/yaml_format.h"
#include "model/ecore.h"

typedef struct {
    Document *document;
    Model *model;
    Context *context;
    Arena *arena;
    PackageList packages; // those that the file names
    Table classes;        // text, as a symbol -> the class, where there is just one
    size_t errors_before;
} Reader;

static const char *const headings[] = {"relata", "metamodel", "objects", "xmi", "package", NULL};

bool yaml_is_heading(const char *key) {
    for (const char *const *heading = headings; *heading; heading++)
        if (strcmp(key, *heading) == 0)
            return true;
    return false;
}

void packages_add_tree(Arena *arena, PackageList *packages, const Package *package) {
    FOR_EACH (known, *packages)
        if (*known == package)
            return;
    ARRAY_PUSH(arena, *packages, package);
    FOR_EACH (subpackage, package->subpackages)
        packages_add_tree(arena, packages, *subpackage);
}

// What follows `qualifier` and `separator` in the text, or NULL.
static const char *after(const char *text, const Symbol *qualifier, char separator) {
    bool has_it = strncmp(text, qualifier->text, qualifier->length) == 0 &&
                  text[qualifier->length] == separator;
    return has_it ? text + qualifier->length + 1 : NULL;
}

static const Classifier *class_called(Context *context, const Package *package, const char *text) {
    const Symbol *name = symbol_of(context, text);
    const Classifier *class = package_classifier(package, name);
    name = symbol_composed(context, name);
    for (size_t i = 0; !class && i < package->classifiers.count; i++)
        if (symbol_composed(context, package->classifiers.items[i]->name) == name)
            class = package->classifiers.items[i];
    return class && classifier_is_class(class) ? class : NULL;
}

ClassifierList packages_find_classes(Context *context, Arena *arena, PackageList packages,
                                     const char *text) {
    ClassifierList found = {0};
    FOR_EACH (package, packages) {
        const char *name = after(text, package_namespace(*package), '#');
        name = name ? name : after(text, (*package)->name, '.');
        const Classifier *class = class_called(context, *package, name ? name : text);
        if (class)
            ARRAY_PUSH(arena, found, class);
    }
    return found;
}

static Span span_of(const Reader *reader, const Node *node) {
    return node_span(reader->model->source, node);
}

static bool expect(Reader *reader, const Node *node, NodeKind kind, const char *what) {
    return node_expect(reader->context, reader->model->source, node, kind, what);
}

// Where a class is sought if none of the file's own packages has it.
static ClassifierList classes_elsewhere(Reader *reader, const char *text) {
    Workspace *workspace = reader->model->workspace;
    const Package *ecore = ecore_of(workspace)->package;
    ClassifierList found =
        packages_find_classes(reader->context, reader->arena, workspace->packages, text);
    if (found.count == 0)
        found = packages_find_classes(reader->context, reader->arena, (PackageList){&ecore, 1, 1},
                                      text);
    if (found.count > 0 || reader->packages.count > 0)
        return found;
    const char *dot = strrchr(text, '.');
    loader_load_shipped_with(workspace, dot ? dot + 1 : text);
    return packages_find_classes(reader->context, reader->arena, workspace->packages, text);
}

static void report_ambiguous_class(Reader *reader, const Node *key, const Classifier *first,
                                   const Classifier *second) {
    report_error(reader->context, span_of(reader, key), "both '%s' and '%s' have a class '%s'",
                 first->package->name->text, second->package->name->text, key->text);
    if (reader->packages.count)
        report_hint(reader->context, "say which, as in '%s.%s'", first->package->name->text,
                    first->name->text);
    else
        report_hint(reader->context, "say which at the top of the file: 'metamodel: %s'",
                    first->package->name->text);
}

// Of several, the one that fits `expected`, which may be NULL. NULL if there is none.
static const Classifier *class_named(Reader *reader, const Node *key, const Classifier *expected) {
    const Symbol *text = symbol_of(reader->context, key->text);
    const Classifier *class = table_get(&reader->classes, text);
    if (class)
        return class;
    ClassifierList found =
        packages_find_classes(reader->context, reader->arena, reader->packages, key->text);
    found = found.count ? found : classes_elsewhere(reader, key->text);
    if (found.count == 1)
        table_put(&reader->classes, text, found.items[0]);
    FOR_EACH (candidate, found) {
        if (expected && !class_conforms(*candidate, expected))
            continue;
        if (class)
            report_ambiguous_class(reader, key, class, *candidate);
        class = class ? class : *candidate;
    }
    return class || !found.count ? class : found.items[0];
}

static void report_class(Reader *reader, const Node *key) {
    PackageList known =
        reader->packages.count ? reader->packages : reader->model->workspace->packages;
    report_unknown_class(reader->context, span_of(reader, key), known, key->text);
}

static const Feature *feature_named(Reader *reader, const Classifier *class, const Node *key) {
    const Symbol *name = symbol_intern(reader->context, key->text, key->count);
    const Feature *feature = class_feature(class, name);
    name = feature ? name : symbol_composed(reader->context, name);
    for (size_t i = 0; !feature && i < class->features.count; i++)
        if (symbol_composed(reader->context, class->features.items[i]->name) == name)
            feature = class->features.items[i];
    return feature;
}

static bool is_extra(const Node *key) {
    return strcmp(key->text, "$xml") == 0 || strcmp(key->text, "$attributes") == 0;
}

static bool is_id(const Node *key) {
    return strcmp(key->text, "$id") == 0;
}

// `is_alone` tells that the key might have been meant as a class.
static void report_key(Reader *reader, const Classifier *class, const Node *key, bool is_alone) {
    Context *context = reader->context;
    Suggestion feature = {.wanted = key->text};
    Suggestion subclass = {.wanted = key->text};
    const Classifier *owner = NULL;
    FOR_EACH (known, class->features)
        suggestion_offer(&feature, (*known)->name->text);
    FOR_EACH (other, class->package->classifiers) {
        if (!classifier_is_class(*other) || !class_conforms(*other, class))
            continue;
        suggestion_offer(&subclass, (*other)->name->text);
        owner =
            !owner && !(*other)->is_abstract && feature_named(reader, *other, key) ? *other : owner;
    }
    if (is_alone && !owner && subclass.best && !feature.best) {
        report_error(context, span_of(reader, key), "there is no class '%s'", key->text);
        report_suggestion(context, &subclass);
        return;
    }
    report_unknown_feature(context, span_of(reader, key), class, key->text);
    bool names_class = key[1].kind == NODE_SCALAR &&
                       package_classifier(class->package, symbol_of(context, key[1].text));
    if (owner)
        report_hint(context, "%s has it; for one of those, write '%s: {...}'", owner->name->text,
                    owner->name->text);
    else if (!feature.best && names_class)
        report_hint(context, "a class is named around the object: '%s: {...}'", key[1].text);
    else if (subclass.best && subclass.distance == 0)
        report_hint(context, "indent the object's features under '%s:'", subclass.best);
    else if (strcmp(key->text, "id") == 0)
        report_hint(context, "an id that is no feature is written '$id'");
}

static void read_reference(Reader *reader, Object *object, const Feature *feature,
                           const Node *node) {
    Link link = {.holder = object, .feature = feature, .line = node->line, .column = node->column};
    if (node->kind == NODE_MAPPING && node->count == 2 && node->items[1].kind == NODE_SCALAR &&
        (link.class = class_named(reader, node->items, feature->type.classifier)))
        node = &node->items[1];
    if (node->kind == NODE_SCALAR) {
        if (!node_is_empty(node) && !node_is_null(node))
            document_add_link(reader->document, link, node->text, node->count);
        return;
    }
    report_error(reader->context, span_of(reader, node),
                 "'%s' refers to an object that is elsewhere, so it takes that one's name",
                 feature->name->text);
    if (node->kind == NODE_MAPPING)
        report_hint(reader->context, "to hold new objects, the feature must be a containment: "
                                     "'contains' in a YAML metamodel");
}

static void read_values(Reader *reader, Object *object, const Feature *feature, const Node *node) {
    if (node_is_empty(node))
        return;
    Node values = feature->type.is_many ? node_as_list(node) : (Node){.items = node, .count = 1};
    FOR_EACH (value, values) {
        if (feature->is_reference) {
            read_reference(reader, object, feature, value);
        } else if (expect(reader, value, NODE_SCALAR, feature->name->text)) {
            bool is_null = node_is_null(value) || node_is_empty(value) ||
                           (value->is_plain && feature->type.classifier->kind < VALUE_STRING &&
                            strcmp(value->text, "null") == 0);
            details_read_value(object, feature, is_null ? NULL : value->text, value->count,
                               span_of(reader, value));
        }
    }
}

// Where an object goes, and what the file has said of it so far.
typedef struct {
    Object *holder;
    const Feature *feature;
    const Classifier *class;
    const Node *name; // in a mapping by name
    size_t depth;
} Place;

static void read_object(Reader *reader, Place place, const Node *node);

static bool has_too_many_errors(const Reader *reader) {
    return reader->context->error_count - reader->errors_before >= MOST_READ_ERRORS;
}

static void read_parts(Reader *reader, Place place, const Node *node) {
    if (node_is_empty(node) || node_is_null(node))
        return;
    if (!place.feature->type.is_many) {
        read_object(reader, place, node);
    } else if (node->kind == NODE_MAPPING && place.class->name_feature) {
        FOR_EACH_KEY (key, node) {
            place.name = key;
            read_object(reader, place, key + 1);
        }
    } else if (expect(reader, node, NODE_LIST, place.feature->name->text)) {
        FOR_EACH (item, *node)
            read_object(reader, place, item);
    }
}

// Parts come last, so that references are linked in the order of the objects.
static void read_features(Reader *reader, Object *object, const Node *mapping, size_t depth) {
    bool has_parts = false;
    FOR_EACH_KEY (key, mapping) {
        const Feature *feature = feature_named(reader, object->class, key);
        if (feature)
            details_note_feature(reader->model->details, feature);
        if (feature && feature->is_containment)
            has_parts = true;
        else if (feature)
            read_values(reader, object, feature, key + 1);
        else if (is_extra(key))
            yaml_read_extra(reader->document, object, key);
        else if (!is_id(key))
            report_key(reader, object->class, key, false);
        else if (expect(reader, key + 1, NODE_SCALAR, "$id"))
            details_identify(object, symbol_of(reader->context, key[1].text));
    }
    if (has_parts)
        FOR_EACH_KEY (key, mapping) {
            const Feature *feature = feature_named(reader, object->class, key);
            if (feature && feature->is_containment)
                read_parts(reader,
                           (Place){object, feature, feature->type.classifier, NULL, depth + 1},
                           key + 1);
        }
}

static void read_name(Reader *reader, Object *object, const Node *name) {
    const Feature *feature = object->class->name_feature;
    if (feature) {
        details_read_value(object, feature, name->text, name->count, span_of(reader, name));
        return;
    }
    report_error(reader->context, span_of(reader, name), "class '%s' has no name to set to '%s'",
                 object->class->name->text, name->text);
    report_hint(reader->context, "write the object as a mapping of its features");
}

// An object of `place.class`: a mapping of features, a name, or nothing.
static void read_body(Reader *reader, Place place, const Node *node, const Node *start) {
    const Node *address = node_get(node, "$ref");
    if (address && place.holder && node->count == 2 && address->kind == NODE_SCALAR) {
        Link link = {place.holder, place.feature, {NULL}, place.class, node->line, node->column};
        document_add_link(reader->document, link, address->text, address->count);
        return;
    }
    if (node->kind == NODE_LIST) {
        report_error(reader->context, span_of(reader, node), "one %s is expected here, not a list",
                     place.class->name->text);
        return;
    }
    if (place.depth > DEEPEST_NESTING || stack_is_low(reader->context)) {
        report_error(reader->context, span_of(reader, node), "objects are nested more than %d deep",
                     DEEPEST_NESTING);
        return;
    }
    Object *object = document_add_object(reader->document, place.holder, place.feature, place.class,
                                         span_of(reader, place.name ? place.name : start));
    if (object && place.name)
        read_name(reader, object, place.name);
    if (object && node->kind == NODE_MAPPING)
        read_features(reader, object, node, place.depth);
    else if (object && !node_is_empty(node) && !node_is_null(node))
        read_name(reader, object, node);
}

// object = body | {Class: body}; after a name, also a class alone
static void read_object(Reader *reader, Place place, const Node *node) {
    const Node *start = node;
    const Node *key = node->kind == NODE_MAPPING && node->count == 2 ? node->items : NULL;
    const Classifier *class = place.class;
    if (has_too_many_errors(reader))
        return;
    if (key && !(class && (key->text[0] == '$' || feature_named(reader, class, key)))) {
        place.class = class_named(reader, key, class);
        node = key + 1;
        if (!place.class && class)
            report_key(reader, class, key, true);
        else if (!place.class)
            report_class(reader, key);
    } else if (place.name && node->kind == NODE_SCALAR && node->count && !node_is_null(node)) {
        if (!(place.class = class_named(reader, node, class))) {
            report_class(reader, node);
            report_note(reader->context, span_of(reader, place.name),
                        "'%s' is read as an object's name; start each object of a list with '- '",
                        place.name->text);
        }
        node = &(const Node){.text = "", .is_plain = true};
        if (place.class)
            read_body(reader, place, node, start);
        return;
    } else if (!class) {
        report_error(reader->context, span_of(reader, node), "a root must name its class");
        report_hint(reader->context, "write it as 'Class: {...}'");
    }
    if (place.class)
        read_body(reader, place, node, start);
}

static bool report_missing_metamodel(Reader *reader, const Node *node) {
    Suggestion suggestion = {.wanted = node->text};
    PathList shipped = workspace_list_data(reader->model->workspace, "metamodels");
    FOR_EACH (path, shipped) {
        const char *name = path_file_name(*path);
        suggestion_offer(&suggestion, arena_text(reader->arena, name, strcspn(name, ".")));
    }
    report_error(reader->context, span_of(reader, node), "cannot find the metamodel '%s'",
                 node->text);
    if (suggestion.best)
        report_suggestion(reader->context, &suggestion);
    else
        report_hint(reader->context, "give its path from this file's folder, or use -m FILE");
    reader->document->lacks_metamodel = true;
    return false;
}

static bool read_metamodel(Reader *reader, const Node *node) {
    Workspace *workspace = reader->model->workspace;
    if (!expect(reader, node, NODE_SCALAR, "metamodel"))
        return false;
    PackageList roots = {0};
    const char *path = uri_find_file(reader->arena, reader->document->path, node->text);
    const Package *package =
        path && strchr(node->text, '.') ? NULL : package_find(workspace, node->text);
    if (package)
        ARRAY_PUSH(reader->arena, roots, package);
    else if (path && !metamodel_load(workspace, path, span_of(reader, node), &roots))
        return false;
    else if (!path)
        roots = loader_stand_ins(workspace, node->text);
    reader->model->details->names_metamodels |= path && !package;
    FOR_EACH (root, roots)
        packages_add_tree(reader->arena, &reader->packages, *root);
    return roots.count > 0 || report_missing_metamodel(reader, node);
}

static void report_root_key(Reader *reader, const Node *key) {
    Suggestion heading = {.wanted = key->text};
    for (const char *const *known = headings; *known; known++)
        suggestion_offer(&heading, *known);
    if (heading.best) {
        node_report_key(reader->context, reader->model->source, key, headings);
    } else if (reader->packages.count || reader->model->workspace->packages.count) {
        report_class(reader, key);
        reader->document->lacks_metamodel |= reader->packages.count == 0;
        if (key->text[0] >= 'a' &&
            !reader->context->diagnostics.items[reader->context->diagnostics.count - 1].hint)
            report_hint(reader->context,
                        "a model's top names the class of its root, with the "
                        "features indented below; a metamodel starts 'package: NAME'");
    } else {
        report_error(reader->context, span_of(reader, key), "no metamodel has a class '%s'",
                     key->text);
        report_hint(reader->context,
                    "start a model with 'metamodel: FILE', or use -m FILE; start a "
                    "metamodel with 'package: NAME'");
        reader->document->lacks_metamodel = true;
    }
}

static bool read_roots(Reader *reader, const Node *key) {
    bool is_mixed = strcmp(key->text, "objects") == 0;
    if (!is_mixed && yaml_is_heading(key->text))
        return true;
    Place place = {.class = is_mixed ? NULL : class_named(reader, key, NULL)};
    if (!is_mixed && !place.class) {
        report_root_key(reader, key);
        return false;
    }
    if (!is_mixed && key[1].kind != NODE_LIST) {
        read_body(reader, place, key + 1, key);
        return true;
    }
    Node roots = node_as_list(key + 1);
    FOR_EACH (root, roots)
        read_object(reader, place, root);
    return true;
}

static bool read_model(Reader *reader, const Node *top) {
    Node metamodels = node_as_list(node_get(top, "metamodel"));
    FOR_EACH (metamodel, metamodels)
        if (!read_metamodel(reader, metamodel))
            return false;
    const Node *heading = node_get(top, "xmi");
    if (heading && !yaml_read_xmi_heading(reader->document, heading))
        return false;
    FOR_EACH_KEY (key, top)
        if (!read_roots(reader, key))
            return false;
    details_list_roots(reader->model, reader->model->details->roots);
    return true;
}

static bool check_top(Reader *reader, const Node *top) {
    if (node_is_empty(top))
        return report_error(reader->context, (Span){.source = reader->model->source},
                            "the file is empty");
    if (top->kind != NODE_MAPPING) {
        report_error(reader->context, span_of(reader, top), "this is no model in XMI or YAML");
        report_hint(reader->context,
                    "XMI starts with '<', and YAML with a key such as 'metamodel:'");
        return false;
    }
    const Node *node = node_get(top, "relata");
    int64_t version = YAML_FORMAT_VERSION;
    if (node && (node->kind != NODE_SCALAR ||
                 !number_parse_integer(node->text, node->count, &version) || version < 1))
        return report_error(reader->context, span_of(reader, node),
                            "'relata' takes the version of the format, which is %d",
                            YAML_FORMAT_VERSION);
    if (version <= YAML_FORMAT_VERSION)
        return true;
    report_error(reader->context, span_of(reader, node),
                 "the file is in version %lld of the format, and this Relata reads up to %d",
                 (long long)version, YAML_FORMAT_VERSION);
    report_hint(reader->context, "use a newer Relata");
    return false;
}

bool yaml_read(Document *document, const Input *input) {
    Arena arena = {0};
    Model *model = document->model;
    Reader reader = {.document = document,
                     .model = model,
                     .context = model->context,
                     .arena = &arena,
                     .classes = {.arena = &arena},
                     .errors_before = model->context->error_count};
    document->has_names = true;
    const Node *top = yaml_parse(model->context, &arena, input->source);
    bool is_read =
        top && check_top(&reader, top) &&
        (node_get(top, "package") ? yaml_read_metamodel(document, top) : read_model(&reader, top));
    arena_free(&arena);
    return is_read;
}
