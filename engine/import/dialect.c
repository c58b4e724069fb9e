// The tree of a file in a tool's dialect.
#include "import/dialect.h"

#include "io/xmi.h"

typedef struct {
    Dialect *dialect;
    Element *current;
    size_t skipped_depth;
    Buffer text;
} Reader;

bool dialect_is_uml(const char *uri) {
    const char *version = strstr(uri, "omg.org/spec/UML/");
    if (version)
        return !strchr(version + strlen("omg.org/spec/UML/"), '/') ||
               path_has_extension(uri, "/") || path_has_extension(uri, "/uml.xml") ||
               path_has_extension(uri, "/UML.xmi");
    return strstr(uri, "omg.xmi.namespace.UML") || strstr(uri, "org.omg/UML") ||
           (strstr(uri, "eclipse.org/uml2/") && path_has_extension(uri, "/UML"));
}

bool is_blank(const char *text) {
    return !text || text[strspn(text, " \t\r\n")] == '\0';
}

static bool is_called(XmlName name, const char *local) {
    return name.local && strcmp(name.local, local) == 0;
}

// XMI 1 writes "xmi.id" where XMI 2 writes "xmi:id". NULL for any other attribute.
static const char *xmi_name(XmlName name) {
    if (xmi_owns(name) || xsi_owns(name))
        return name.local;
    return !name.prefix && strncmp(name.local, "xmi.", 4) == 0 ? name.local + 4 : NULL;
}

static bool is_skipped(const XmlElement *element) {
    static const char *const names[] = {"Extension", "XMI.extension", "XMI.extensions", "Diagram",
                                        "pgml",      "argo",          "eAnnotations"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (is_called(element->name, names[i]))
            return true;
    return false;
}

static void note_skipped(Dialect *dialect, const XmlElement *element) {
    if (!dialect->shape.source && is_called(element->name, "statewidget"))
        dialect->shape = element->span;
    FOR_EACH (attribute, element->attributes) {
        const char *name = xmi_name(attribute->name);
        if (name && strcmp(name, "id") == 0) {
            const Symbol *id = symbol_intern(dialect->context, attribute->value, attribute->length);
            table_put(&dialect->skipped_ids, id, id);
        }
    }
}

static void read_attribute(Dialect *dialect, Element *element, const XmlAttribute *attribute) {
    const char *value = arena_text(dialect->arena, attribute->value, attribute->length);
    const char *name = xmi_name(attribute->name);
    if (name && strcmp(name, "id") == 0) {
        element->id = value;
        void **place = table_place(&dialect->ids, symbol_of(dialect->context, value));
        *place = *place ? *place : element;
    } else if (name && strcmp(name, "type") == 0) {
        element->type = strchr(value, ':') ? strchr(value, ':') + 1 : value;
    } else if (name && strcmp(name, "value") == 0) {
        element->text = value;
    } else if (name ? strcmp(name, "idref") == 0 : is_called(attribute->name, "href")) {
        element->target = value;
    } else if (!name && !attribute->name.prefix) {
        NamedText pair = {symbol_of(dialect->context, attribute->name.local)->text, value};
        ARRAY_PUSH(dialect->arena, element->attributes, pair);
        if (is_called(attribute->name, "exporter"))
            dialect->exporter = value;
    }
}

static bool on_start(void *user, const XmlElement *tag) {
    Reader *reader = user;
    Dialect *dialect = reader->dialect;
    if (reader->skipped_depth || (reader->current && is_skipped(tag))) {
        reader->skipped_depth++;
        note_skipped(dialect, tag);
        // MagicDraw's note on what a reference into another file means.
        if (reader->current->target && is_called(tag->name, "referenceExtension"))
            FOR_EACH (attribute, tag->attributes)
                read_attribute(dialect, reader->current, attribute);
        return true;
    }
    Element *element = ARENA_NEW(dialect->arena, Element);
    *element = (Element){.name = symbol_of(dialect->context, tag->name.local)->text,
                         .parent = reader->current,
                         .span = tag->span,
                         .is_foreign =
                             tag->name.prefix && tag->name.uri && !dialect_is_uml(tag->name.uri)};
    FOR_EACH (attribute, tag->attributes)
        read_attribute(dialect, element, attribute);
    if (reader->current)
        ARRAY_PUSH(dialect->arena, reader->current->children, element);
    else
        dialect->root = element;
    reader->current = element;
    reader->text.length = 0;
    return true;
}

static bool on_end(void *user, XmlName name) {
    Reader *reader = user;
    if (reader->skipped_depth) {
        reader->skipped_depth--;
        return true;
    }
    Element *element = reader->current;
    if (!element->text && element->children.count == 0)
        element->text =
            arena_text(reader->dialect->arena, buffer_text(&reader->text), reader->text.length);
    if (element->text && (is_called(name, "exporter") || is_called(name, "XMI.exporter")))
        reader->dialect->exporter = element->text;
    reader->current = element->parent;
    return true;
}

static bool on_text(void *user, const char *text, size_t length) {
    Reader *reader = user;
    if (!reader->skipped_depth)
        buffer_append(&reader->text, text, length);
    return true;
}

Element *dialect_find(const Dialect *dialect, const char *id) {
    return id ? table_get(&dialect->ids, symbol_of(dialect->context, id + (id[0] == '#'))) : NULL;
}

Object *dialect_make(Dialect *dialect, Element *element, const Classifier *class) {
    Object *object = object_new(dialect->model, class);
    object->line = element->span.line;
    object->column = element->span.column;
    if (!element->object && dialect_find(dialect, element->id) == element)
        details_identify(object, symbol_of(dialect->context, element->id));
    element->object = element->object ? element->object : object;
    return object;
}

void dialect_report_dangling(Dialect *dialect, const Element *element, const char *feature,
                             const char *id) {
    report_error(dialect->context, element->span, "'%s' refers to '%s', which is not in this file",
                 feature, id);
    report_hint(dialect->context, "export the whole model, with all that the machine uses");
}

Element *element_child(const Element *element, const char *name) {
    if (element)
        FOR_EACH (child, element->children)
            if (strcmp((*child)->name, name) == 0)
                return *child;
    return NULL;
}

const char *element_value(const Element *element, const char *name) {
    const char *value = element ? named_text(&element->attributes, name) : NULL;
    const Element *child = value ? NULL : element_child(element, name);
    return child ? child->text : value;
}

static bool check_result(Dialect *dialect) {
    Model *model = dialect->model;
    if (dialect->shape.source &&
        model_extent(model, uml_class(model, "StateMachine"))->count == 0) {
        report_error(dialect->context, dialect->shape,
                     "this file holds only the shapes of a state diagram, and no state machine");
        report_hint(dialect->context,
                    "write the machine in PlantUML, or in a tool that exports it");
        return false;
    }
    return model->objects.count > 0 ||
           report_error(dialect->context, dialect->root->span, "this file holds no UML model");
}

// The builders name these without asking.
static bool check_metamodel(Model *model) {
    static const char *const needed[] = {"Model",   "Package",     "StateMachine",  "Region",
                                         "State",   "FinalState",  "Pseudostate",   "Transition",
                                         "Trigger", "SignalEvent", "OpaqueBehavior"};
    for (size_t i = 0; i < COUNT_OF(needed); i++)
        if (!uml_class(model, needed[i]))
            return report_error(model->context, (Span){.source = model->source},
                                "reading this file takes a UML metamodel with a class '%s'",
                                needed[i]);
    return true;
}

bool dialect_read(Document *document, const Input *input, void (*build)(Dialect *dialect)) {
    static const XmlHandler handler = {on_start, on_end, on_text};
    Arena arena = {0};
    Model *model = document->model;
    Dialect dialect = {.document = document,
                       .model = model,
                       .context = model->context,
                       .arena = &arena,
                       .ids = {.arena = &arena},
                       .skipped_ids = {.arena = &arena},
                       .exporter = ""};
    Reader reader = {.dialect = &dialect};
    bool is_read = check_metamodel(model) && xml_parse(model->context, input, &handler, &reader);
    if (is_read) {
        size_t errors = model->context->error_count;
        build(&dialect);
        details_list_roots(model, model_roots(model, &arena));
        model->details->is_partial = true;
        model->details->has_xmi_types = true;
        is_read = model->context->error_count == errors && check_result(&dialect);
    }
    buffer_free(&reader.text);
    arena_free(&arena);
    return is_read;
}
