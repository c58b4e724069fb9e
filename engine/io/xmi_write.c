// Writes XMI as EMF does, except that a value which was set is written even if it is the default.
#include "io/writers.h"
#include "io/xmi.h"
#include "io/xmi_form.h"
#include "model/describe.h"
#include "model/ecore.h"

typedef struct {
    Addresser *addresser;
    Model *model;
    FileDetails *details;
    Output *output;
    Buffer *out;
    Buffer scratch;
    NamedTexts bindings; // prefix -> namespace
    Table prefixes;      // package -> prefix
    Table forms;         // class -> XmiForm
    const XmiForm *last_form;
    PackageList packages;
    bool names_files;
    bool is_ecore; // whose files keep references to other files in attributes
    bool is_tag_open;
    bool has_failed;
} Writer;

static ALWAYS_INLINE void put(Writer *writer, const char *text) {
    buffer_append_text(writer->out, text);
}

static void put_symbol(Writer *writer, const Symbol *symbol) {
    buffer_append(writer->out, symbol->text, symbol->length);
}

static NEVER_INLINE void escape(Writer *writer, size_t start, const Object *object,
                                const char *what) {
    Buffer *out = writer->out;
    writer->scratch.length = 0;
    buffer_append(&writer->scratch, out->bytes + start, out->length - start);
    out->length = start;
    if (text_append_xml(out, writer->scratch.bytes, writer->scratch.length) || writer->has_failed)
        return;
    Context *context = writer->model->context;
    report_error(context, object ? object_span(object) : (Span){.source = writer->model->source},
                 "cannot save '%s' of %s: XML has no way to write one of its control characters",
                 what, object ? object_description(object) : "the model");
    report_hint(context, "remove the character, or save the model as YAML");
    writer->has_failed = true;
}

// Escapes what was written from `start` on. Most text needs nothing, and is not copied.
static void escape_since(Writer *writer, size_t start, const Object *object, const char *what) {
    if (!text_is_plain_xml(writer->out->bytes + start, writer->out->length - start))
        escape(writer, start, object, what);
}

static void put_attribute(Writer *writer, const Object *object, const char *name,
                          const char *text) {
    put(writer, " ");
    put(writer, name);
    put(writer, "=\"");
    size_t start = writer->out->length;
    put(writer, text);
    escape_since(writer, start, object, name);
    put(writer, "\"");
}

static void put_class(Writer *writer, const Classifier *class) {
    put(writer, table_get(&writer->prefixes, class->package));
    put(writer, ":");
    put_symbol(writer, class->name);
}

static void put_type(Writer *writer, const Classifier *class) {
    put(writer, writer->details->has_xmi_types ? " xmi:type=\"" : " xsi:type=\"");
    put_class(writer, class);
    put(writer, "\"");
}

static void start_line(Writer *writer, size_t depth) {
    if (writer->is_tag_open)
        put(writer, ">\n");
    writer->is_tag_open = false;
    output_drain(writer->output);
    if (depth * 2 >= writer->out->capacity - writer->out->length)
        buffer_grow(writer->out, depth * 2);
    memset(writer->out->bytes + writer->out->length, ' ', depth * 2);
    writer->out->length += depth * 2;
}

static void start_element(Writer *writer, const Symbol *name, size_t depth) {
    start_line(writer, depth);
    put(writer, "<");
    put_symbol(writer, name);
}

static bool goes_in_attribute(const Writer *writer, const Feature *feature, Collection values) {
    if (!feature->is_reference)
        return !feature->type.is_many && values.items[0].kind != VALUE_NULL;
    if (feature->is_containment)
        return false;
    FOR_EACH (value, values)
        if (!writer->is_ecore && !addresser_is_local(writer->addresser, value->object))
            return false;
    return true;
}

static void put_address(Writer *writer, const Object *object, const Feature *feature,
                        const Object *target, bool is_full) {
    if (!writer->has_failed && !address_check(writer->addresser, object, feature, target))
        writer->has_failed = true;
    if (is_full)
        address_append_full(writer->addresser, writer->out, target);
    else
        address_append_fragment(writer->addresser, writer->out, target);
}

static void put_references(Writer *writer, const Object *object, const Feature *feature,
                           Collection values) {
    FOR_EACH (value, values) {
        const Object *target = value->object;
        if (value > values.items)
            put(writer, " ");
        if (!addresser_is_local(writer->addresser, target) &&
            target->class != feature->type.classifier) {
            put_class(writer, target->class);
            put(writer, " ");
        }
        put_address(writer, object, feature, target, writer->is_ecore);
    }
}

// False if the value is not one that the field's `is_simple` speaks of.
static bool put_simple_field(Writer *writer, const Object *object, const XmiField *field) {
    Value value = object_get_at(object, field->feature, field->slot);
    if (value.kind == VALUE_NULL ||
        (value.kind == VALUE_OBJECT &&
         (value.object->is_proxy || value.object->model != writer->model || writer->is_ecore)))
        return false;
    put_symbol(writer, field->opening);
    size_t start = writer->out->length;
    if (value.kind == VALUE_STRING) {
        put_symbol(writer, value.string);
        if (!text_is_plain_xml(value.string->text, value.string->length))
            escape(writer, start, object, field->feature->name->text);
    } else if (value.kind == VALUE_OBJECT) {
        put_address(writer, object, field->feature, value.object, false);
        escape_since(writer, start, object, field->feature->name->text);
    } else {
        details_append_value(writer->out, object, field->feature, 0, value);
        if (value.kind == VALUE_LITERAL)
            escape_since(writer, start, object, field->feature->name->text);
    }
    put(writer, "\"");
    return true;
}

// False if the feature is left for elements.
static NEVER_INLINE bool put_field(Writer *writer, const Object *object, const XmiField *field) {
    const Feature *feature = field->feature;
    Value single;
    Collection values = details_saved_values(object, feature, &single);
    if (values.count == 0 || !goes_in_attribute(writer, feature, values))
        return values.count == 0;
    put_symbol(writer, field->opening);
    size_t start = writer->out->length;
    if (feature->is_reference)
        put_references(writer, object, feature, values);
    else
        details_append_value(writer->out, object, feature, 0, values.items[0]);
    escape_since(writer, start, object, feature->name->text);
    put(writer, "\"");
    return true;
}

// Gives whether some feature is left for elements.
static bool put_attributes(Writer *writer, const Object *object, const XmiForm *form) {
    bool has_elements = false;
    FOR_EACH (field, form->fields) {
        if (!(*object_set_bits(object, field->slot) >> field->slot % 64 & 1) ||
            (field->feature->is_container && !object_is_file_root(object)))
            continue;
        if (!field->is_simple || !put_simple_field(writer, object, field))
            has_elements |= !put_field(writer, object, field);
    }
    return has_elements;
}

static void put_value_element(Writer *writer, const Object *object, const Feature *feature,
                              size_t position, Value value) {
    if (value.kind == VALUE_NULL) {
        put(writer, " xsi:nil=\"true\"/>\n");
        return;
    }
    bool is_reference = value.kind == VALUE_OBJECT;
    if (is_reference && value.object->class != feature->type.classifier)
        put_type(writer, value.object->class);
    put(writer, is_reference ? " href=\"" : ">");
    size_t start = writer->out->length;
    if (is_reference)
        put_address(writer, object, feature, value.object, true);
    else
        details_append_value(writer->out, object, feature, position, value);
    escape_since(writer, start, object, feature->name->text);
    if (is_reference)
        put(writer, "\"/>\n");
    else
        buffer_format(writer->out, "</%s>\n", xmi_element_name(feature)->text);
}

// Writes those of the list `feature` that stand before its object at `position`. `next` is where
// the search goes on.
static void put_foreign(Writer *writer, const Extras *extras, const Feature *feature,
                        size_t position, size_t *next, size_t depth) {
    for (; extras && *next < extras->elements.count; ++*next) {
        const ForeignElement *element = &extras->elements.items[*next];
        if (element->feature != feature)
            continue;
        if (element->position > position)
            return;
        start_line(writer, depth);
        put(writer, element->xml);
        put(writer, "\n");
    }
}

// Where an object is written. A root has neither a containment nor a name.
typedef struct {
    const Feature *containment;
    const Symbol *name;
    size_t depth; // 0 for the document element
} Place;

static void put_object(Writer *writer, const Object *object, const Place *place);

static void put_elements(Writer *writer, const Object *object, const Feature *feature,
                         const Extras *extras, size_t depth) {
    Value single;
    Collection values = details_saved_values(object, feature, &single);
    size_t next = 0;
    if (values.count && goes_in_attribute(writer, feature, values))
        values.count = 0;
    Place place = {feature, values.count ? xmi_element_name(feature) : NULL, depth};
    for (size_t i = 0; i < values.count && !writer->has_failed; i++) {
        Value value = values.items[i];
        if (feature->is_containment)
            list_prefetch_with_slots(&values, &values.items[i]);
        if (extras)
            put_foreign(writer, extras, feature, i, &next, depth);
        if (feature->is_containment && !value.object->is_proxy &&
            value.object->model == writer->model) {
            put_object(writer, value.object, &place);
        } else {
            start_element(writer, place.name, depth);
            put_value_element(writer, object, feature, i, value);
        }
    }
    put_foreign(writer, extras, feature, SIZE_MAX, &next, depth);
}

static void put_locations(Writer *writer) {
    Buffer text = {0};
    const NamedTexts *given = &writer->details->locations;
    FOR_EACH (location, *given) {
        buffer_format(&text, " %s ", location->name);
        address_append_moved(writer->addresser, &text, location->value);
    }
    FOR_EACH (package, writer->packages) {
        const char *uri = package_namespace(*package)->text;
        const char *location = writer->names_files && !named_text(given, uri)
                                   ? address_of_metamodel(writer->addresser, *package)
                                   : NULL;
        if (location)
            buffer_format(&text, " %s %s", uri, location);
    }
    if (text.length)
        put_attribute(writer, NULL, "xsi:schemaLocation", buffer_text(&text) + 1);
    buffer_free(&text);
}

static void put_heading(Writer *writer) {
    const FileDetails *details = writer->details;
    if (details->xmi_version || strcmp(named_text(&writer->bindings, "xmi"), XMI_URI) == 0)
        put_attribute(writer, NULL, "xmi:version",
                      details->xmi_version ? details->xmi_version : "2.0");
    FOR_EACH (binding, writer->bindings)
        xml_append_binding(writer->out,
                           (XmlBinding){binding->name[0] ? binding->name : NULL, binding->value});
    put_locations(writer);
}

static void put_foreign_attributes(Writer *writer, const Object *object, const Extras *extras) {
    if (extras)
        FOR_EACH (attribute, extras->attributes)
            put_attribute(writer, object, attribute->name, attribute->value);
}

// NULL if the class cannot be written.
static const XmiForm *form_of(Writer *writer, const Classifier *class) {
    if (!writer->last_form || writer->last_form->class != class) {
        void **form = table_place(&writer->forms, class);
        if (!*form)
            *form = (void *)xmi_form_new(&writer->addresser->arena, writer->model, class);
        writer->last_form = *form;
    }
    return writer->last_form;
}

static void put_name(Writer *writer, const Object *object, const Place *place) {
    if (place->name)
        put_symbol(writer, place->name);
    else
        put_class(writer, object->class);
}

static NEVER_INLINE void put_contents(Writer *writer, const Object *object, const Extras *extras,
                                      const Place *place) {
    put_foreign_attributes(writer, object, extras);
    writer->is_tag_open = true;
    FOR_EACH (feature, object->class->features)
        put_elements(writer, object, *feature, extras, place->depth + 1);
    put_foreign(writer, extras, NULL, SIZE_MAX, &(size_t){0}, place->depth + 1);
    if (writer->is_tag_open) {
        writer->is_tag_open = false;
        put(writer, "/>\n");
        return;
    }
    start_line(writer, place->depth);
    put(writer, "</");
    put_name(writer, object, place);
    put(writer, ">\n");
}

static void put_object(Writer *writer, const Object *object, const Place *place) {
    const XmiForm *form = form_of(writer, object->class);
    if (!form || writer->has_failed || !writer_check_depth(object, place->depth)) {
        writer->has_failed = true;
        return;
    }
    start_line(writer, place->depth);
    put(writer, "<");
    put_name(writer, object, place);
    if (place->containment &&
        (object->class != place->containment->type.classifier || writer->details->has_xmi_types))
        put_type(writer, object->class);
    if (place->depth == 0)
        put_heading(writer);
    if (object->id)
        put_attribute(writer, object, "xmi:id", object->id->text);
    const Extras *extras = object_extras(object);
    if (put_attributes(writer, object, form) || extras)
        put_contents(writer, object, extras, place);
    else
        put(writer, "/>\n");
}

static void bind(Writer *writer, const char *prefix, const char *uri) {
    if (!named_text(&writer->bindings, prefix))
        ARRAY_PUSH(&writer->addresser->arena, writer->bindings, (NamedText){prefix, uri});
}

// The prefix that the model's own file had is kept, as foreign content may use it.
static void bind_package(Writer *writer, const Package *package) {
    const char *uri = table_get(&writer->details->aliases, package);
    uri = uri ? uri : package_namespace(package)->text;
    const char *wanted = package->prefix ? package->prefix->text : package->name->text;
    FOR_EACH (given, writer->details->prefixes)
        if (given->name[0] && strcmp(given->value, uri) == 0)
            wanted = given->name;
    if (!xml_is_name(wanted) || strcmp(wanted, "xml") == 0 || strcmp(wanted, "xmlns") == 0)
        wanted = "p";
    const char *prefix = wanted;
    for (int number = 1;; number++) {
        const char *taken = named_text(&writer->bindings, prefix);
        taken = taken ? taken : named_text(&writer->details->prefixes, prefix);
        if (!taken || strcmp(taken, uri) == 0)
            break;
        prefix = arena_format(&writer->addresser->arena, "%s_%d", wanted, number);
    }
    bind(writer, prefix, uri);
    table_put(&writer->prefixes, package, prefix);
}

static void bind_namespaces(Writer *writer) {
    const FileDetails *details = writer->details;
    bind(writer, "xmi", details->xmi_uri ? details->xmi_uri : XMI_URI);
    bind(writer, "xsi", XSI_URI);
    FOR_EACH (package, writer->packages)
        bind_package(writer, *package);
    if (details->has_foreign_content)
        FOR_EACH (given, details->prefixes)
            bind(writer, given->name, given->value);
}

static void put_wrapped(Writer *writer, ObjectList roots) {
    const Extras *extras = &writer->details->top;
    put(writer, "<xmi:XMI");
    put_heading(writer);
    put_foreign_attributes(writer, NULL, extras);
    writer->is_tag_open = true;
    size_t next = 0;
    for (size_t i = 0; i < roots.count; i++) {
        put_foreign(writer, extras, NULL, i, &next, 1);
        put_object(writer, roots.items[i], &(Place){.depth = 1});
    }
    put_foreign(writer, extras, NULL, SIZE_MAX, &next, 1);
    put(writer, writer->is_tag_open ? "/>\n" : "</xmi:XMI>\n");
}

bool xmi_write(Addresser *addresser, Output *output, bool names_files) {
    Model *model = addresser->model;
    Writer writer = {.addresser = addresser,
                     .model = model,
                     .details = details_of(model),
                     .output = output,
                     .out = &output->buffer,
                     .prefixes = {.arena = &addresser->arena},
                     .forms = {.arena = &addresser->arena},
                     .packages = writer_packages(addresser),
                     .names_files = names_files || details_of(model)->names_metamodels};
    ObjectList roots = model_file_roots(model, &addresser->arena);
    writer.is_ecore = roots.count && ecore_is(roots.items[0], "EPackage");
    bind_namespaces(&writer);
    put(&writer, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    const Extras *top = &writer.details->top;
    if (roots.count == 1 && !top->elements.count && !top->attributes.count)
        put_object(&writer, roots.items[0], &(Place){0});
    else
        put_wrapped(&writer, roots);
    buffer_free(&writer.scratch);
    return !writer.has_failed;
}
