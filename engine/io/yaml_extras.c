// Carries through YAML what only XMI has: foreign elements and attributes, and the file's heading.
// All of it is checked on the way in, since the XMI writer copies it as it is.
#include "base/number.h"
#include "io/load.h"
#include "io/xmi.h"
#include "io/yaml_format.h"

typedef struct {
    Model *model;
    XmlCopy copy;
} Fragment;

static bool on_start(void *user, const XmlElement *element) {
    Fragment *fragment = user;
    FOR_EACH (attribute, element->attributes) {
        if (!xmi_owns(attribute->name) || strcmp(attribute->name.local, "id") != 0)
            continue;
        const Symbol *id =
            symbol_intern(fragment->model->context, attribute->value, attribute->length);
        table_put(&fragment->model->details->foreign_ids, id, id);
    }
    xml_copy_start(&fragment->copy, element);
    return true;
}

static bool on_end(void *user, XmlName name) {
    xml_copy_end(&((Fragment *)user)->copy, name);
    return true;
}

static bool on_text(void *user, const char *text, size_t length) {
    xml_copy_text(&((Fragment *)user)->copy, text, length);
    return true;
}

static bool expect(Model *model, const Node *node, NodeKind kind, const char *what) {
    return node_expect(model->context, model->source, node, kind, what);
}

static bool report(Model *model, const Node *node, const char *message) {
    return report_error(model->context, node_span(model->source, node), "%s", message);
}

static bool read_position(Model *model, const Object *object, const Node *node,
                          ForeignElement *element) {
    const Node *in = node_get(node, "in");
    const Node *at = node_get(node, "at");
    int64_t position = 0;
    if (at && (at->kind != NODE_SCALAR || !number_parse_integer(at->text, at->count, &position) ||
               position < 0))
        return report(model, at, "'at' takes a position");
    element->position = (size_t)position;
    if (in && in->kind == NODE_SCALAR && object)
        element->feature = class_feature(object->class, symbol_of(model->context, in->text));
    return !in || element->feature || report(model, in, "'in' takes a feature of the object");
}

// element = XML | {in: FEATURE, at: POSITION, xml: XML}
static bool read_element(Model *model, const Object *object, const Node *node) {
    static const XmlHandler handler = {on_start, on_end, on_text};
    ForeignElement element = {0};
    const Node *xml = node_get(node, "xml");
    xml = xml ? xml : node;
    if (!expect(model, xml, NODE_SCALAR, "$xml") || !read_position(model, object, node, &element))
        return false;
    Input input = {.source = source_from_text(model->context, "<xml>", xml->text, xml->count,
                                              node_span(model->source, xml))};
    Fragment fragment = {.model = model};
    bool is_sound = xml_parse(model->context, &input, &handler, &fragment);
    element.xml = buffer_finish(&fragment.copy.text, &model->arena);
    Extras *extras = details_extras(model, object);
    ARRAY_PUSH(&model->arena, extras->elements, element);
    return is_sound;
}

static bool is_free_name(Model *model, const Object *object, const char *name) {
    static const char *const taken[] = {"xmi:id",   "xmi:type",           "xmi:version",
                                        "xsi:type", "xsi:schemaLocation", "xmlns"};
    for (size_t i = 0; i < COUNT_OF(taken); i++)
        if (strcmp(name, taken[i]) == 0)
            return false;
    const char *colon = strchr(name, ':');
    if (colon)
        return strncmp(name, "xmlns:", 6) != 0 && xml_is_name(colon + 1) &&
               xml_is_name(arena_text(&model->arena, name, (size_t)(colon - name)));
    return xml_is_name(name) &&
           !(object && class_feature(object->class, symbol_of(model->context, name)));
}

static bool read_texts(Model *model, const Node *key, NamedTexts *texts) {
    if (!expect(model, key + 1, NODE_MAPPING, key->text))
        return false;
    FOR_EACH_KEY (name, key + 1) {
        if (!expect(model, name + 1, NODE_SCALAR, name->text))
            return false;
        named_text_add(model, texts, name->text, name[1].text);
    }
    return true;
}

bool yaml_read_extra(Document *document, Object *object, const Node *key) {
    Model *model = document->model;
    model->details->has_foreign_content = true;
    if (strcmp(key->text, "$xml") == 0) {
        Node elements = node_as_list(key + 1);
        FOR_EACH (element, elements)
            if (!read_element(model, object, element))
                return false;
        return true;
    }
    if (!read_texts(model, key, &details_extras(model, object)->attributes))
        return false;
    FOR_EACH_KEY (name, key + 1)
        if (!is_free_name(model, object, name->text))
            return report(model, name, "this cannot be the name of a foreign attribute");
    return true;
}

static bool read_prefixes(Model *model, const Node *key) {
    if (!read_texts(model, key, &model->details->prefixes))
        return false;
    FOR_EACH_KEY (name, key + 1)
        if (name->count && !xml_is_name(name->text))
            return report(model, name, "this cannot be a prefix in XML");
    return true;
}

static bool read_aliases(Model *model, const Node *key) {
    NamedTexts aliases = {0};
    bool is_read = read_texts(model, key, &aliases);
    FOR_EACH (alias, aliases) {
        const Package *package = package_find(model->workspace, alias->name);
        if (package)
            table_put(&model->details->aliases, package, alias->value);
    }
    return is_read;
}

static bool read_heading_key(Document *document, const Node *key) {
    static const char *const keys[] = {"namespace", "version",     "type",
                                       "prefixes",  "locations",   "aliases",
                                       "$xml",      "$attributes", NULL};
    Model *model = document->model;
    FileDetails *details = model->details;
    if (strcmp(key->text, "$xml") == 0 || strcmp(key->text, "$attributes") == 0)
        return yaml_read_extra(document, NULL, key);
    if (strcmp(key->text, "prefixes") == 0)
        return read_prefixes(model, key);
    if (strcmp(key->text, "locations") == 0)
        return read_texts(model, key, &details->locations);
    if (strcmp(key->text, "aliases") == 0)
        return read_aliases(model, key);
    if (!expect(model, key + 1, NODE_SCALAR, key->text))
        return false;
    const char *text = arena_text(&model->arena, key[1].text, key[1].count);
    if (strcmp(key->text, "namespace") == 0)
        details->xmi_uri = text;
    else if (strcmp(key->text, "version") == 0)
        details->xmi_version = text;
    else if (strcmp(key->text, "type") == 0)
        details->has_xmi_types = strcmp(text, "xmi") == 0;
    else
        return node_report_key(model->context, model->source, key, keys);
    return true;
}

bool yaml_read_xmi_heading(Document *document, const Node *heading) {
    if (!expect(document->model, heading, NODE_MAPPING, "xmi"))
        return false;
    FOR_EACH_KEY (key, heading)
        if (!read_heading_key(document, key))
            return false;
    return true;
}

static void put_texts(Arena *arena, NodeList *mapping, const char *key, const NamedTexts *texts) {
    NodeList pairs = {0};
    FOR_EACH (text, *texts)
        node_put(&pairs, text->name, node_text(text->value));
    if (pairs.count)
        node_put(mapping, key, node_finish(arena, NODE_MAPPING, &pairs));
}

static Node element_node(Arena *arena, const ForeignElement *element) {
    NodeList parts = {0};
    if (element->feature)
        node_put(&parts, "in", node_text(element->feature->name->text));
    if (element->position)
        node_put(&parts, "at", node_word(arena_format(arena, "%zu", element->position)));
    if (!parts.count)
        return node_text(element->xml);
    node_put(&parts, "xml", node_text(element->xml));
    return node_finish(arena, NODE_MAPPING, &parts);
}

void yaml_put_extras(Arena *arena, NodeList *mapping, const Extras *extras) {
    put_texts(arena, mapping, "$attributes", &extras->attributes);
    NodeList elements = {0};
    FOR_EACH (element, extras->elements)
        ARRAY_PUSH(NULL, elements, element_node(arena, element));
    if (elements.count)
        node_put(mapping, "$xml", node_finish(arena, NODE_LIST, &elements));
}

// Those that the key "metamodel" does not give anyway.
static NamedTexts other_locations(Addresser *addresser, PackageList packages) {
    NamedTexts others = {0};
    FOR_EACH (location, addresser->model->details->locations) {
        Buffer text = {0};
        address_append_moved(addresser, &text, location->value);
        NamedText moved = {location->name, buffer_finish(&text, &addresser->arena)};
        bool is_implied = false;
        FOR_EACH (package, packages) {
            const char *file = address_of_metamodel(addresser, *package);
            is_implied |= symbol_is(package_namespace(*package), moved.name) && file &&
                          strcmp(file, moved.value) == 0;
        }
        if (!is_implied)
            ARRAY_PUSH(&addresser->arena, others, moved);
    }
    return others;
}

void yaml_put_xmi_heading(Addresser *addresser, NodeList *top, PackageList packages) {
    Arena *arena = &addresser->arena;
    const FileDetails *details = details_of(addresser->model);
    NodeList heading = {0};
    bool is_usual = !details->xmi_uri || strcmp(details->xmi_uri, XMI_URI) == 0;
    if (!is_usual)
        node_put(&heading, "namespace", node_text(details->xmi_uri));
    if (details->xmi_version && (!is_usual || strcmp(details->xmi_version, "2.0") != 0))
        node_put(&heading, "version", node_text(details->xmi_version));
    if (details->has_xmi_types)
        node_put(&heading, "type", node_text("xmi"));
    if (details->has_foreign_content)
        put_texts(arena, &heading, "prefixes", &details->prefixes);
    NamedTexts locations = other_locations(addresser, packages);
    put_texts(arena, &heading, "locations", &locations);
    NamedTexts aliases = {0};
    FOR_EACH (package, packages) {
        const char *alias = table_get(&details->aliases, *package);
        if (alias)
            ARRAY_PUSH(arena, aliases, (NamedText){package_namespace(*package)->text, alias});
    }
    put_texts(arena, &heading, "aliases", &aliases);
    yaml_put_extras(arena, &heading, &details->top);
    if (heading.count)
        node_put(top, "xmi", node_finish(arena, NODE_MAPPING, &heading));
}
