// Writes a metamodel in the short form.
//
// That form cannot say all that Ecore can. So this writes what it can, reads the text back, and
// gives up unless the result is the same model; the general form then serves.
#include "io/yaml_format.h"
#include "model/ecore.h"

typedef struct {
    Addresser *addresser;
    Arena *arena;
    NodeList imports;
    Table imported;
    Buffer line;
} Writer;

static const char *text_of(const Object *object, const char *feature) {
    const Symbol *text = object ? object_get_named(object, feature).string : NULL;
    return text ? text->text : "";
}

static bool flag_of(const Object *object, const char *feature) {
    return value_is_true(object_get_named(object, feature));
}

static const char *finish_line(Writer *writer) {
    const char *text = arena_text(writer->arena, buffer_text(&writer->line), writer->line.length);
    writer->line.length = 0;
    return text;
}

static const Collection *details_of_source(const Object *element, const char *source) {
    static const Collection none = {0};
    const Collection *annotations = ecore_list(element, "eAnnotations");
    FOR_EACH (annotation, *annotations)
        if (strcmp(text_of(annotation->object, "source"), source) == 0)
            return ecore_list(annotation->object, "details");
    return &none;
}

static const char *detail_of(const Object *element, const char *source, const char *key) {
    const Collection *details = details_of_source(element, source);
    FOR_EACH (detail, *details)
        if (strcmp(text_of(detail->object, "key"), key) == 0)
            return text_of(detail->object, "value");
    return NULL;
}

static void put_documentation(NodeList *mapping, const Object *element) {
    const char *text = detail_of(element, ECORE_DOCUMENTATION_URI, "documentation");
    if (text)
        node_put(mapping, "$doc", node_text(text));
}

static Node block(Writer *writer, NodeList *items) {
    if (items->count == 0)
        return node_word("");
    Node node = node_finish(writer->arena, NODE_MAPPING, items);
    node.is_plain = true;
    return node;
}

static void note_import(Writer *writer, const Object *type) {
    if (table_get(&writer->imported, type->model))
        return;
    table_put(&writer->imported, type->model, type);
    Buffer address = {0};
    address_append_full(writer->addresser, &address, type);
    address.length = strcspn(buffer_text(&address), "#");
    ARRAY_PUSH(NULL, writer->imports, node_text(buffer_finish(&address, writer->arena)));
}

static const Object *package_around(const Object *element) {
    while (element && !ecore_is(element, "EPackage"))
        element = element->container;
    return element;
}

static void append_type(Writer *writer, const Object *user, const Object *type) {
    const char *name = text_of(type, "name");
    if (type && type->model == ecore_of(user->model->workspace)->model) {
        for (size_t i = 0; i < SHORT_TYPE_COUNT; i++)
            name = strcmp(name, yaml_short_types[i][1]) == 0 ? yaml_short_types[i][0] : name;
    } else if (type && type->container != package_around(user)) {
        buffer_format(&writer->line, "%s.", text_of(type->container, "name"));
        if (type->model != user->model)
            note_import(writer, type);
    }
    buffer_append_text(&writer->line, name);
}

static void append_typing(Writer *writer, const Object *element) {
    append_type(writer, element, object_get_named(element, "eType").object);
    long long lower = object_get_named(element, "lowerBound").integer;
    long long upper = object_get_named(element, "upperBound").integer;
    if (upper == UNBOUNDED)
        buffer_format(&writer->line, lower ? "[%lld..*]" : "[*]", lower);
    else if (lower || upper != 1)
        buffer_format(&writer->line, lower == upper ? "[%lld]" : "[%lld..%lld]", lower, upper);
    const Object *opposite = object_get_named(element, "eOpposite").object;
    if (opposite)
        buffer_format(&writer->line, " opposite %s", text_of(opposite, "name"));
    for (const TypeFlag *flag = yaml_type_flags; flag < yaml_type_flags + TYPE_FLAG_COUNT; flag++)
        if (ecore_feature(element, flag->feature) &&
            flag_of(element, flag->feature) == flag->value &&
            !(flag_of(element, "derived") && strcmp(flag->word, "transient") == 0))
            buffer_format(&writer->line, " %s", flag->word);
}

static void put_member(Writer *writer, NodeList *members, const char *key, const Object *member) {
    const char *line = finish_line(writer);
    Node node = line[0] ? node_text(line) : node_word("");
    NodeList parts = {0};
    put_documentation(&parts, member);
    if (parts.count)
        node_put(&parts, "type", node);
    node_put(members, key, parts.count ? block(writer, &parts) : node);
}

static void put_feature(Writer *writer, NodeList *members, const Object *feature) {
    bool is_derived = flag_of(feature, "derived");
    const char *key =
        arena_format(writer->arena, "%s%s", is_derived ? "derived " : "", text_of(feature, "name"));
    if (flag_of(feature, "containment"))
        buffer_append_text(&writer->line, "contains ");
    append_typing(writer, feature);
    const char *derivation = detail_of(feature, ECORE_OCL_URI, "derivation");
    const Symbol *value = object_get_named(feature, "defaultValueLiteral").string;
    if (derivation)
        buffer_format(&writer->line, " = %s", derivation);
    else if (value)
        buffer_format(&writer->line,
                      value->length && !strpbrk(value->text, " '\"") ? " = %s" : " = '%s'",
                      value->text);
    put_member(writer, members, key, feature);
}

static void put_operation(Writer *writer, NodeList *members, const Object *operation) {
    buffer_format(&writer->line, "%s(", text_of(operation, "name"));
    const Collection *parameters = ecore_list(operation, "eParameters");
    FOR_EACH (parameter, *parameters) {
        buffer_format(&writer->line, "%s%s:", parameter > parameters->items ? ", " : "",
                      text_of(parameter->object, "name"));
        append_typing(writer, parameter->object);
    }
    buffer_append_byte(&writer->line, ')');
    const char *key = finish_line(writer);
    append_typing(writer, operation);
    const char *body = detail_of(operation, ECORE_OCL_URI, "body");
    if (body)
        buffer_format(&writer->line, " = %s", body);
    put_member(writer, members, key, operation);
}

static void put_invariants(Writer *writer, NodeList *members, const Object *class) {
    const Collection *details = details_of_source(class, ECORE_OCL_URI);
    FOR_EACH (detail, *details) {
        const char *name = text_of(detail->object, "key");
        int length = (int)strcspn(name, "$");
        node_put(members,
                 arena_format(writer->arena, "%s %.*s", name[length] ? "message" : "invariant",
                              length, name),
                 node_text(text_of(detail->object, "value")));
    }
}

static void put_class(Writer *writer, NodeList *section, const Object *class) {
    buffer_format(&writer->line, "%s%s", flag_of(class, "abstract") ? "abstract " : "",
                  text_of(class, "name"));
    const Collection *supertypes = ecore_list(class, "eSuperTypes");
    FOR_EACH (supertype, *supertypes) {
        buffer_append_text(&writer->line, supertype > supertypes->items ? ", " : " extends ");
        append_type(writer, class, supertype->object);
    }
    const char *key = finish_line(writer);
    NodeList members = {0};
    put_documentation(&members, class);
    const Collection *features = ecore_list(class, "eStructuralFeatures");
    FOR_EACH (feature, *features)
        put_feature(writer, &members, feature->object);
    const Collection *operations = ecore_list(class, "eOperations");
    FOR_EACH (operation, *operations)
        put_operation(writer, &members, operation->object);
    put_invariants(writer, &members, class);
    node_put(section, key, block(writer, &members));
}

static void put_classifier(Writer *writer, NodeList *section, const Object *type) {
    if (ecore_is(type, "EClass")) {
        put_class(writer, section, type);
    } else if (ecore_is(type, "EEnum")) {
        NodeList names = {0};
        const Collection *literals = ecore_list(type, "eLiterals");
        FOR_EACH (literal, *literals)
            ARRAY_PUSH(NULL, names, node_text(text_of(literal->object, "name")));
        node_put(section, text_of(type, "name"), node_finish(writer->arena, NODE_LIST, &names));
    } else {
        node_put(section, text_of(type, "name"), node_text(text_of(type, "instanceClassName")));
    }
}

static const char *section_of(const Object *type) {
    return ecore_is(type, "EClass") ? "classes" : ecore_is(type, "EEnum") ? "enums" : "datatypes";
}

static void put_package(Writer *writer, NodeList *mapping, const Object *package) {
    const char *name = text_of(package, "name");
    const char *outer = package->container ? text_of(package->container, "nsURI") : "urn";
    if (strcmp(text_of(package, "nsURI"), arena_format(writer->arena, "%s:%s", outer, name)) != 0)
        node_put(mapping, "uri", node_text(text_of(package, "nsURI")));
    if (strcmp(text_of(package, "nsPrefix"), name) != 0)
        node_put(mapping, "prefix", node_text(text_of(package, "nsPrefix")));
    put_documentation(mapping, package);
    NodeList section = {0};
    const Collection *types = ecore_list(package, "eClassifiers");
    FOR_EACH (type, *types) {
        put_classifier(writer, &section, type->object);
        if (type + 1 == types->items + types->count ||
            strcmp(section_of(type[1].object), section_of(type->object)) != 0)
            node_put(mapping, section_of(type->object), block(writer, &section));
    }
    const Collection *subpackages = ecore_list(package, "eSubpackages");
    FOR_EACH (subpackage, *subpackages) {
        NodeList inner = {0};
        if (!stack_is_low(package->model->context))
            put_package(writer, &inner, subpackage->object);
        node_put(&section, text_of(subpackage->object, "name"), block(writer, &inner));
    }
    if (section.count)
        node_put(mapping, "packages", block(writer, &section));
}

static Collection values_of(const Object *object, const Feature *feature, Value *single) {
    *single = object_get(object, feature);
    return feature->type.is_many ? *single->collection : (Collection){.items = single, .count = 1};
}

// Pairs the objects of two trees by their positions.
static bool pair_up(Table *twins, const Object *a, const Object *b) {
    if (!a || !b)
        return a == b;
    if (a->class != b->class || a->id || a->is_proxy || object_extras(a) ||
        stack_is_low(a->model->context))
        return false;
    table_put(twins, a, b);
    FOR_EACH (feature, a->class->features) {
        Value singles[2];
        Collection left = values_of(a, *feature, &singles[0]);
        Collection right = values_of(b, *feature, &singles[1]);
        if (left.count != right.count)
            return false;
        for (size_t i = 0; (*feature)->is_containment && i < left.count; i++)
            if (!pair_up(twins, left.items[i].object, right.items[i].object))
                return false;
    }
    return true;
}

static bool has_same_values(const Table *twins, const Object *a, const Object *b) {
    FOR_EACH (feature, a->class->features) {
        Value singles[2];
        Collection left = values_of(a, *feature, &singles[0]);
        Collection right = values_of(b, *feature, &singles[1]);
        for (size_t i = 0; i < left.count; i++) {
            Value value = left.items[i];
            const Object *twin = value.kind == VALUE_OBJECT ? table_get(twins, value.object) : NULL;
            if (!value_equals(twin ? value_object(twin) : value, right.items[i]))
                return false;
        }
    }
    return true;
}

static bool reads_back(Addresser *addresser, Buffer *text, const Object *root) {
    Model *model = addresser->model;
    Context *context = model->context;
    ReportMark mark = report_mark(context);
    Input input = {.path = path_join(&addresser->arena, addresser->folder, "."),
                   .source =
                       source_from_text(context, "<trial>", text->bytes, text->length, (Span){0})};
    const Model *copy = loader_read_aside(model->workspace, &input);
    report_rewind(context, mark);
    Table twins = {.arena = &addresser->arena};
    if (!copy || !pair_up(&twins, root, copy->objects.items[0]))
        return false;
    FOR_EACH (object, model->objects) {
        const Object *twin = table_get(&twins, *object);
        if (!twin || !has_same_values(&twins, *object, twin))
            return false;
    }
    return true;
}

bool yaml_write_metamodel(Addresser *addresser, Buffer *text) {
    Arena *arena = &addresser->arena;
    ObjectList roots = model_file_roots(addresser->model, arena);
    const FileDetails *details = details_of(addresser->model);
    if (roots.count != 1 || !ecore_is(roots.items[0], "EPackage") || details->has_foreign_content ||
        details->locations.count)
        return false;
    Writer writer = {.addresser = addresser, .arena = arena, .imported = {.arena = arena}};
    NodeList body = {0};
    put_package(&writer, &body, roots.items[0]);
    buffer_free(&writer.line);
    Node rest = node_finish(arena, NODE_MAPPING, &body);

    NodeList top = {0};
    node_put(&top, "package", node_text(text_of(roots.items[0], "name")));
    if (writer.imports.count)
        node_put(&top, "import", node_finish(arena, NODE_LIST, &writer.imports));
    FOR_EACH (node, rest)
        ARRAY_PUSH(NULL, top, *node);
    Node document = node_finish(arena, NODE_MAPPING, &top);
    Buffer trial = {0};
    yaml_emit(&trial, &document);
    bool is_exact = reads_back(addresser, &trial, roots.items[0]);
    if (is_exact)
        buffer_append(text, trial.bytes, trial.length);
    buffer_free(&trial);
    return is_exact;
}
