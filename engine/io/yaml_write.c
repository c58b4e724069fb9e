// Writes models as YAML. Each reference is spelt in the shortest way that the reader's own search
// leads back to its target.
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "io/names.h"
#include "io/writers.h"
#include "io/yaml_format.h"
#include "model/ecore.h"

typedef struct {
    Addresser *addresser;
    Model *model;
    Arena *arena;
    PackageList packages;
    Table class_names; // class -> its shortest spelling
    uint32_t *ranks;   // by serial: the position in the file
    Buffer text;
    bool has_failed;
} Writer;

static Node finish_text(Writer *writer) {
    Node node =
        node_text(arena_text(writer->arena, buffer_text(&writer->text), writer->text.length));
    writer->text.length = 0;
    return node;
}

static bool is_only_class(Writer *writer, const char *text) {
    return packages_find_classes(writer->model->context, writer->arena, writer->packages, text)
               .count == 1;
}

static const char *qualified_name(Writer *writer, const Classifier *class) {
    const char *text =
        arena_format(writer->arena, "%s.%s", class->package->name->text, class->name->text);
    return is_only_class(writer, text)
               ? text
               : arena_format(writer->arena, "%s#%s", package_namespace(class->package)->text,
                              class->name->text);
}

// `expected` is the type that the place implies, or NULL for a root.
static const char *class_name(Writer *writer, const Classifier *class, const Classifier *expected) {
    const char *name = table_get(&writer->class_names, class);
    if (!name) {
        name = class->name->text;
        if (!is_only_class(writer, name) || yaml_is_heading(name) || name[0] == '$')
            name = qualified_name(writer, class);
        table_put(&writer->class_names, class, name);
    }
    return expected && class_feature(expected, class->name) ? qualified_name(writer, class) : name;
}

static Node wrapped(Writer *writer, const char *key, Node value) {
    Node pair[] = {node_text(key), value};
    return (Node){.kind = NODE_MAPPING,
                  .items = arena_copy(writer->arena, pair, sizeof pair),
                  .count = 2,
                  .is_plain = true};
}

static Node value_node(Writer *writer, const Object *object, const Feature *feature,
                       size_t position, Value value) {
    if (value.kind == VALUE_NULL)
        return node_word("~");
    if (value.kind == VALUE_STRING)
        return node_text(value.string->text);
    if (value.kind == VALUE_REAL && !isfinite(value.real))
        return node_word(isnan(value.real) ? ".nan" : value.real > 0 ? ".inf" : "-.inf");
    if (value.kind == VALUE_REAL && !object_extras(object))
        number_append_real(&writer->text, value.real);
    else
        details_append_value(&writer->text, object, feature, position, value);
    Node node = finish_text(writer);
    node.is_plain = value.kind != VALUE_LITERAL;
    return node;
}

static bool leads_to(Writer *writer, const Object *holder, const Feature *feature,
                     const Object *target) {
    const char *text = buffer_text(&writer->text);
    Naming naming = text[0] == '#' || text[0] == '\0'
                        ? (Naming){0}
                        : names_resolve(writer->model, holder, feature->type.classifier, text);
    if (naming.object == target && !naming.rival)
        return true;
    writer->text.length = 0;
    return false;
}

static bool spell_by_name(Writer *writer, const Object *holder, const Feature *feature,
                          const Object *target) {
    for (size_t count = 1; count <= LONGEST_QUALIFICATION; count++) {
        if (!names_append_qualified(&writer->text, target, count))
            break;
        if (leads_to(writer, holder, feature, target))
            return true;
    }
    writer->text.length = 0;
    return false;
}

static Node reference_node(Writer *writer, const Object *holder, const Feature *feature,
                           const Object *target) {
    if (!writer->has_failed && !address_check(writer->addresser, holder, feature, target))
        writer->has_failed = true;
    bool is_own = !target->is_proxy && target->model == writer->model;
    bool is_ecore = !target->is_proxy && target->model == ecore_of(holder->model->workspace)->model;
    if ((is_own || is_ecore) && spell_by_name(writer, holder, feature, target))
        return finish_text(writer);
    if (is_own)
        address_append_fragment(writer->addresser, &writer->text, target);
    if (!is_own || !leads_to(writer, holder, feature, target))
        address_append_full(writer->addresser, &writer->text, target);
    Node node = finish_text(writer);
    if (!target->is_proxy || target->class == feature->type.classifier)
        return node;
    return wrapped(writer, class_name(writer, target->class, NULL), node);
}

// Of two opposites, the file gives the single end, or else the one that comes first.
static bool is_second_end(const Feature *feature) {
    const Feature *other = feature->opposite;
    if (!other || other == feature || other->is_transient || feature->is_containment ||
        feature->is_container)
        return false;
    if (feature->type.is_many != other->type.is_many)
        return feature->type.is_many;
    int order = strcmp(feature->owner->name->text, other->owner->name->text);
    return (order ? order : strcmp(feature->name->text, other->name->text)) > 0;
}

// Whether reading the other ends, in the order of the file, gives just these values.
static bool is_implied(const Writer *writer, const Object *object, const Feature *feature,
                       Collection values) {
    if (!is_second_end(feature) || !object_is_a(object, feature->opposite->type.classifier))
        return false;
    uint32_t last = 0;
    FOR_EACH (value, values) {
        const Object *target = value->object;
        if (target->is_proxy || target->model != writer->model ||
            !object_is_a(target, feature->opposite->owner) || writer->ranks[target->serial] <= last)
            return false;
        last = writer->ranks[target->serial];
    }
    return true;
}

static Node object_node(Writer *writer, const Object *object, size_t depth);

static Node part_node(Writer *writer, const Object *holder, const Feature *feature,
                      const Object *part, size_t depth) {
    Node node;
    if (part->is_proxy || part->model != writer->model) {
        writer->has_failed |= !address_check(writer->addresser, holder, feature, part);
        address_append_full(writer->addresser, &writer->text, part);
        node = wrapped(writer, "$ref", finish_text(writer));
    } else {
        node = object_node(writer, part, depth + 1);
    }
    const Classifier *expected = feature->type.classifier;
    return part->class == expected
               ? node
               : wrapped(writer, class_name(writer, part->class, expected), node);
}

static void put_feature(Writer *writer, NodeList *mapping, const Object *object,
                        const Feature *feature, size_t depth) {
    Value single;
    Collection values = details_saved_values(object, feature, &single);
    if (values.count == 0 || is_implied(writer, object, feature, values))
        return;
    Node *items =
        feature->type.is_many ? ARENA_ARRAY(writer->arena, Node, values.count) : &(Node){0};
    for (size_t i = 0; i < values.count && !writer->has_failed; i++) {
        Value value = values.items[i];
        items[i] = feature->is_containment ? part_node(writer, object, feature, value.object, depth)
                   : feature->is_reference ? reference_node(writer, object, feature, value.object)
                                           : value_node(writer, object, feature, i, value);
    }
    node_put(mapping, feature->name->text,
             feature->type.is_many
                 ? (Node){.kind = NODE_LIST, .items = items, .count = (uint32_t)values.count}
                 : items[0]);
}

static Node object_node(Writer *writer, const Object *object, size_t depth) {
    NodeList mapping = {0};
    const Feature *name = object->class->name_feature;
    writer->has_failed = writer->has_failed || !writer_check_depth(object, depth);
    if (name)
        put_feature(writer, &mapping, object, name, depth);
    bool has_name = mapping.count && !writer->has_failed && !mapping.items[1].is_plain;
    if (object->id)
        node_put(&mapping, "$id", node_text(object->id->text));
    for (int parts = 0; parts < 2 && !writer->has_failed; parts++)
        FOR_EACH (feature, object->class->features)
            if (*feature != name && (*feature)->is_containment == parts)
                put_feature(writer, &mapping, object, *feature, depth);
    if (object_extras(object))
        yaml_put_extras(writer->arena, &mapping, object_extras(object));
    Node node = node_finish(writer->arena, NODE_MAPPING, &mapping);
    return has_name && node.count == 2 && depth > 0 ? node.items[1] : node;
}

static void rank_objects(Writer *writer, ObjectList roots) {
    ObjectList stack = {0};
    uint32_t rank = 0;
    writer->ranks = ARENA_ARRAY(writer->arena, uint32_t, writer->model->objects.count);
    for (size_t end = roots.count; end > 0; end--)
        ARRAY_PUSH(NULL, stack, roots.items[end - 1]);
    while (stack.count) {
        const Object *object = stack.items[--stack.count];
        writer->ranks[object->serial] = ++rank;
        for (size_t slot = object->class->features.count; slot > 0; slot--) {
            const Feature *feature = object->class->features.items[slot - 1];
            Value single;
            Collection parts = feature->is_containment
                                   ? details_saved_values(object, feature, &single)
                                   : (Collection){0};
            for (size_t end = parts.count; end > 0; end--) {
                Object *part = parts.items[end - 1].object;
                if (!part->is_proxy && part->model == writer->model)
                    ARRAY_PUSH(NULL, stack, part);
            }
        }
    }
    free((void *)stack.items);
}

// A metamodel's file gives all its roots, and the reader looks for classes in all of them.
static const char *add_metamodel(Writer *writer, const Package *package) {
    while (package->parent)
        package = package->parent;
    packages_add_tree(writer->arena, &writer->packages, package);
    const char *file = address_of_metamodel(writer->addresser, package);
    if (!file)
        return loader_package_named(writer->model->workspace, package->name->text) == package
                   ? package->name->text
                   : package_namespace(package)->text;
    FOR_EACH (root, package->definition->model->details->roots)
        if (*root && ecore_is(*root, "EPackage") && ecore_package_of(*root))
            packages_add_tree(writer->arena, &writer->packages, ecore_package_of(*root));
    return arena_text(writer->arena, file, strcspn(file, "#"));
}

static void put_metamodels(Writer *writer, NodeList *top, PackageList used) {
    NodeList entries = {0};
    FOR_EACH (package, used) {
        size_t before = writer->packages.count;
        const char *entry = add_metamodel(writer, *package);
        if (writer->packages.count > before)
            ARRAY_PUSH(NULL, entries, node_text(entry));
    }
    Node list = node_finish(writer->arena, NODE_LIST, &entries);
    if (list.count)
        node_put(top, "metamodel", list.count == 1 ? list.items[0] : list);
}

static void put_roots(Writer *writer, NodeList *top, ObjectList roots) {
    bool is_mixed = roots.count == 0;
    FOR_EACH (root, roots)
        is_mixed |= (*root)->class != roots.items[0]->class;
    NodeList nodes = {0};
    FOR_EACH (root, roots) {
        Node node = object_node(writer, *root, 0);
        node.is_plain = roots.count == 1;
        if (is_mixed)
            node = wrapped(writer, class_name(writer, (*root)->class, NULL), node);
        ARRAY_PUSH(NULL, nodes, node);
    }
    Node list = node_finish(writer->arena, NODE_LIST, &nodes);
    node_put(top, is_mixed ? "objects" : class_name(writer, roots.items[0]->class, NULL),
             list.count == 1 ? list.items[0] : list);
}

bool yaml_write(Addresser *addresser, Output *output) {
    Model *model = addresser->model;
    if (yaml_write_metamodel(addresser, &output->buffer))
        return true;
    Writer writer = {.addresser = addresser,
                     .model = model,
                     .arena = &addresser->arena,
                     .class_names = {.arena = &addresser->arena}};
    names_forget(model);
    ObjectList roots = model_file_roots(model, writer.arena);
    PackageList used = writer_packages(addresser);
    rank_objects(&writer, roots);
    NodeList top = {0};
    put_metamodels(&writer, &top, used);
    yaml_put_xmi_heading(addresser, &top, used);
    put_roots(&writer, &top, roots);
    Node document = node_finish(writer.arena, NODE_MAPPING, &top);
    if (!writer.has_failed)
        yaml_emit(&output->buffer, &document);
    buffer_free(&writer.text);
    return !writer.has_failed;
}
