// Reads XMI as EMF writes it, one element at a time.
#include <stdlib.h>

#include "base/hash.h"
#include "io/address.h"
#include "io/loader.h"
#include "io/xmi.h"
#include "model/describe.h"

enum { MOST_PREFIXES = 1000, RECENT_BITS = 8 };

typedef enum {
    IN_WRAPPER, // xmi:XMI
    IN_OBJECT,
    IN_VALUE,     // of an attribute
    IN_REFERENCE, // whose address may be its text
    IN_FOREIGN,   // is copied
    IN_SKIPPED,   // was reported, or has been dealt with
} FrameKind;

typedef struct {
    FrameKind kind;
    Object *object; // or the holder of the value
    const Feature *feature;
    uint32_t line;
    uint32_t column;
} Frame;

// The attributes that say what an element is.
typedef struct {
    const XmlAttribute *type;
    const XmlAttribute *id;
    const XmlAttribute *target; // href or xmi:idref
    bool is_nil;
} Marks;

// What a name of the parser's means in a class; NULL for nothing.
typedef struct {
    const Classifier *class;
    const char *name;
    const Feature *as_attribute;
    const Feature *as_element;
} Meaning;

typedef struct {
    Document *document;
    Model *model;
    Context *context;
    FileDetails *details;
    ARRAY(Frame) frames;
    Table symbols;  // the parser's names -> symbols
    Table packages; // the parser's namespaces -> packages, or the reader itself for none
    Table waiting;  // the lists with an opposite that some kept link will add to
    Buffer text;
    XmlCopy foreign;
    size_t errors_before;
    size_t root_count;
    const char *unknown_uri; // of the first root without a metamodel
    Span unknown_span;
    Meaning recent[1 << RECENT_BITS];
} Reader;

static const Symbol *symbol_for(Reader *reader, const char *name) {
    const Symbol *symbol = table_get(&reader->symbols, name);
    if (!symbol)
        table_put(&reader->symbols, name, symbol = symbol_of(reader->context, name));
    return symbol;
}

static ALWAYS_INLINE const Meaning *meaning_of(Reader *reader, const Object *object,
                                               const char *name) {
    const Classifier *class = object->class;
    uint64_t hash = ((uintptr_t) class ^ (uintptr_t)name) * HASH_FACTOR;
    Meaning *meaning = &reader->recent[hash >> (64 - RECENT_BITS)];
    if (RARELY(meaning->class != class || meaning->name != name)) {
        const Symbol *symbol = symbol_for(reader, name);
        *meaning = (Meaning){class, name, class_feature_typed(reader->context, class, symbol),
                             xmi_element_feature(object, symbol)};
    }
    return meaning;
}

static const Package *package_for(Reader *reader, const char *uri, Span span) {
    const void *known = table_get(&reader->packages, uri);
    if (!known) {
        known = loader_package(reader->document, uri, span);
        table_put(&reader->packages, uri, known ? known : reader);
    }
    return known == reader ? NULL : known;
}

static void report_unknown_namespace(Reader *reader, const char *uri, Span span) {
    const char *location = named_text(&reader->details->locations, uri);
    Suggestion suggestion = {.wanted = uri};
    FOR_EACH (package, reader->model->workspace->packages)
        suggestion_offer(&suggestion, package_namespace(*package)->text);
    report_error(reader->context, span, "no metamodel has the namespace '%s'", uri);
    if (location)
        report_hint(reader->context, "it is not at '%s', as the file says; give it with -m FILE",
                    location);
    else if (suggestion.best)
        report_hint(reader->context, "give it with -m FILE, or did you mean '%s'?",
                    suggestion.best);
    else
        report_hint(reader->context, "give the metamodel with -m FILE");
    reader->document->lacks_metamodel = true;
}

static bool is_tolerated(const Reader *reader, const Object *holder, const char *name,
                         bool is_class) {
    const Tolerance *tolerance = reader->document->tolerance;
    return tolerance && tolerance->is_foreign(holder, name, is_class);
}

static const Classifier *class_in(const Reader *reader, const Package *package,
                                  const Symbol *name) {
    const Classifier *class =
        package ? package_classifier_typed(reader->context, package, name) : NULL;
    return class && classifier_is_class(class) ? class : NULL;
}

static const Package *package_with_class(const Reader *reader, const Symbol *name) {
    FOR_EACH (package, reader->model->workspace->packages)
        if (class_in(reader, *package, name))
            return *package;
    return NULL;
}

typedef struct {
    const Symbol *name;
    const char *uri;
    const Package *package;
    const Classifier *class;
    bool has_prefix;
} TypeName;

// `usual` is the package for a name without any namespace.
static TypeName type_named(Reader *reader, const XmlElement *element, const char *text,
                           size_t length, const Package *usual) {
    const char *colon = memchr(text, ':', length);
    size_t prefix_length = colon ? (size_t)(colon - text) : 0;
    size_t start = colon ? prefix_length + 1 : 0;
    TypeName type = {.name = symbol_intern(reader->context, text + start, length - start),
                     .uri = xml_namespace(element, text, prefix_length),
                     .has_prefix = colon};
    if (type.uri)
        type.package = package_for(reader, type.uri, element->span);
    else if (!colon)
        type.package =
            class_in(reader, usual, type.name) ? usual : package_with_class(reader, type.name);
    type.package = type.package || colon ? type.package : usual;
    type.class = class_in(reader, type.package, type.name);
    return type;
}

static void report_type(Reader *reader, Span span, TypeName type) {
    if (type.package)
        report_unknown_class(reader->context, span, (PackageList){&type.package, 1, 1},
                             type.name->text);
    else if (type.uri)
        report_unknown_namespace(reader, type.uri, span);
    else if (type.has_prefix)
        report_error(reader->context, span, "the prefix of class '%s' is not declared",
                     type.name->text);
    else
        report_error(reader->context, span,
                     "element '%s' has no namespace, and no metamodel has such a class",
                     type.name->text);
}

static bool has_value(const XmlAttribute *attribute, const char *text) {
    return attribute->length == strlen(text) && !memcmp(attribute->value, text, attribute->length);
}

static bool is_called(const XmlAttribute *attribute, const char *name) {
    return strcmp(attribute->name.local, name) == 0;
}

static ALWAYS_INLINE Marks marks_of(Reader *reader, const XmlElement *element) {
    Marks marks = {0};
    FOR_EACH (attribute, element->attributes) {
        if (!attribute->name.prefix) {
            if (attribute->name.local[0] == 'h' && is_called(attribute, "href"))
                marks.target = attribute;
        } else if (xsi_owns(attribute->name)) {
            marks.type = is_called(attribute, "type") ? attribute : marks.type;
            marks.is_nil |= is_called(attribute, "nil") && has_value(attribute, "true");
        } else if (xmi_owns(attribute->name)) {
            marks.id = is_called(attribute, "id") ? attribute : marks.id;
            marks.target = is_called(attribute, "idref") ? attribute : marks.target;
            if (is_called(attribute, "type") && !marks.type) {
                marks.type = attribute;
                reader->details->has_xmi_types = true;
            }
        }
    }
    return marks;
}

// Moves `text` to the next blank-separated word, and gives its length: 0 at the end.
static size_t next_word(const char **text, const char *end) {
    while (*text < end && (unsigned char)**text <= ' ')
        ++*text;
    const char *word = *text;
    while (word < end && (unsigned char)*word > ' ')
        word++;
    return (size_t)(word - *text);
}

// Whether making the link now gives what making it in its turn would. The order of an opposite list
// is that of the links, so none of its kind may be waiting.
static bool may_link_early(const Reader *reader, const Link *link) {
    const Feature *feature = link->feature;
    if (feature->type.is_many || feature->is_containment || feature->is_container ||
        object_is_set(link->holder, feature))
        return false;
    return !feature->opposite ||
           (feature->opposite->type.is_many && !table_get(&reader->waiting, feature->opposite));
}

static void add_link(Reader *reader, const Link *link, const char *address, size_t length) {
    // Most references point backwards, and need not be kept.
    const Feature *feature = link->feature;
    const Object *target =
        may_link_early(reader, link)
            ? address_find_early(reader->model, address, length, feature->type.classifier)
            : NULL;
    if (target) {
        object_add(link->holder, feature, value_object(target));
        return;
    }
    if (feature->opposite)
        table_put(&reader->waiting, feature->type.is_many ? feature : feature->opposite, reader);
    document_add_link(reader->document, *link, address, length);
}

// reference = [class] address; a class is a word with a colon, before an address with a "#"
static void read_references(Reader *reader, const XmlElement *element, Link *link, const char *text,
                            size_t length) {
    const char *end = text + length;
    bool has_files = memchr(text, '#', length) != NULL;
    // Other tools' ids may hold blanks.
    if (!link->feature->type.is_many && !has_files) {
        if (next_word(&text, end))
            add_link(reader, link, text, (size_t)(end - text));
        return;
    }
    for (size_t word = 0; (word = next_word(&text, end)); text += word) {
        if (has_files && element && memchr(text, ':', word) && !memchr(text, '#', word) &&
            text + word < end) {
            link->class = type_named(reader, element, text, word, NULL).class;
            continue;
        }
        add_link(reader, link, text, word);
        link->class = NULL;
    }
}

static void read_feature(Reader *reader, const XmlElement *element, Object *object,
                         const Feature *feature, const XmlAttribute *attribute) {
    const char *text = attribute->value;
    const char *end = text + attribute->length;
    details_note_feature(reader->details, feature);
    if (feature->is_reference)
        read_references(reader, element,
                        &(Link){.holder = object,
                                .feature = feature,
                                .line = object->line,
                                .column = object->column},
                        text, attribute->length);
    else if (!feature->type.is_many)
        details_read_value(object, feature, text, attribute->length, element->span);
    else
        for (size_t word = 0; (word = next_word(&text, end)); text += word)
            details_read_value(object, feature, text, word, element->span);
}

static void keep_attribute(Reader *reader, const Object *object, const XmlAttribute *attribute) {
    Buffer name = {0};
    xml_append_name(&name, attribute->name);
    named_text_add(reader->model, &details_extras(reader->model, object)->attributes,
                   buffer_text(&name),
                   arena_text(&reader->document->scratch, attribute->value, attribute->length));
    buffer_free(&name);
    reader->details->has_foreign_content = true;
}

static bool is_markup(const XmlAttribute *attribute) {
    if (xsi_owns(attribute->name))
        return is_called(attribute, "type") || is_called(attribute, "schemaLocation");
    return xmi_owns(attribute->name) &&
           (is_called(attribute, "id") || is_called(attribute, "type") ||
            is_called(attribute, "version"));
}

static void read_attributes(Reader *reader, const XmlElement *element, Object *object) {
    FOR_EACH (attribute, element->attributes) {
        const char *name = attribute->name.local;
        if (attribute->name.prefix) {
            if (!is_markup(attribute))
                keep_attribute(reader, object, attribute);
            continue;
        }
        const Feature *feature = object ? meaning_of(reader, object, name)->as_attribute : NULL;
        if (feature)
            read_feature(reader, element, object, feature, attribute);
        else if (!object || is_tolerated(reader, object, name, false))
            keep_attribute(reader, object, attribute);
        else
            report_unknown_feature(reader->context, element->span, object->class, name);
    }
}

// Of the innermost element. Each start_ function fills it in, and returns its kind.
static Frame *own_frame(const Reader *reader) {
    return &reader->frames.items[reader->frames.count - 1];
}

static FrameKind start_object(Reader *reader, const XmlElement *element, const XmlAttribute *id,
                              Object *holder, const Feature *feature, const Classifier *class) {
    Object *object = document_add_object(reader->document, holder, feature, class, element->span);
    own_frame(reader)->object = object;
    if (!object)
        return IN_SKIPPED;
    if (id)
        details_identify(object, symbol_intern(reader->context, id->value, id->length));
    read_attributes(reader, element, object);
    return IN_OBJECT;
}

static FrameKind start_foreign(Reader *reader, const XmlElement *element, Object *holder,
                               const Feature *feature) {
    const XmlAttribute *id = marks_of(reader, element).id;
    if (id) {
        const Symbol *symbol = symbol_intern(reader->context, id->value, id->length);
        table_put(&reader->details->foreign_ids, symbol, symbol);
    }
    reader->details->has_foreign_content = true;
    xml_copy_start(&reader->foreign, element);
    own_frame(reader)->object = holder;
    own_frame(reader)->feature = feature;
    return IN_FOREIGN;
}

static void keep_foreign(Reader *reader, const Frame *frame) {
    Arena *arena = &reader->model->arena;
    ForeignElement kept = {buffer_finish(&reader->foreign.text, arena), frame->feature, 0};
    reader->foreign = (XmlCopy){0};
    if (!frame->object)
        kept.position = reader->root_count;
    else if (frame->feature && frame->feature->type.is_many)
        kept.position = object_list(frame->object, frame->feature)->count;
    Extras *extras = details_extras(reader->model, frame->object);
    ARRAY_PUSH(arena, extras->elements, kept);
}

static FrameKind start_unknown_root(Reader *reader, const XmlElement *element) {
    if (!reader->unknown_uri && element->name.uri) {
        reader->unknown_uri = symbol_of(reader->context, element->name.uri)->text;
        reader->unknown_span = element->span;
    }
    ARRAY_PUSH(&reader->model->arena, reader->details->roots, NULL);
    return start_foreign(reader, element, NULL, NULL);
}

static FrameKind start_root(Reader *reader, const XmlElement *element) {
    bool is_wrapped = reader->frames.count > 1;
    if (xmi_owns(element->name) && is_wrapped) {
        if (!element->name.prefix || strcmp(element->name.prefix, "xmi") != 0)
            ARRAY_PUSH(&reader->model->arena, reader->details->roots, NULL);
        return start_foreign(reader, element, NULL, NULL);
    }
    Marks marks = marks_of(reader, element);
    reader->text.length = 0;
    xml_append_name(&reader->text, element->name);
    size_t errors = reader->context->error_count;
    TypeName type = type_named(reader, element, reader->text.bytes, reader->text.length, NULL);
    if (marks.type && reader->context->error_count == errors)
        type = type_named(reader, element, marks.type->value, marks.type->length, type.package);
    if (type.class) {
        reader->root_count++;
        return start_object(reader, element, marks.id, NULL, NULL, type.class);
    }
    if (reader->context->error_count > errors)
        return IN_SKIPPED;
    if (is_wrapped && (type.package ? is_tolerated(reader, NULL, type.name->text, true)
                                    : type.uri || reader->document->tolerance))
        return start_unknown_root(reader, element);
    reader->document->lacks_metamodel = !type.package;
    report_type(reader, element->span, type);
    return IN_SKIPPED;
}

static const Feature *home_for(const Reader *reader, const Object *holder,
                               const Feature *reference) {
    const Tolerance *tolerance = reader->document->tolerance;
    return tolerance && !object_is_set(holder, reference) ? tolerance->home_for(holder, reference)
                                                          : NULL;
}

// An object that is written where the metamodel has only a reference to it.
static FrameKind start_referred(Reader *reader, const XmlElement *element, const XmlAttribute *id,
                                TypeName type) {
    if (!type.class) {
        report_type(reader, element->span, type);
        return IN_SKIPPED;
    }
    const Frame *frame = own_frame(reader);
    Object *holder = frame->object;
    const Feature *home = home_for(reader, holder, frame->feature);
    FrameKind kind = start_object(reader, element, id, holder, home, type.class);
    if (kind == IN_OBJECT)
        object_add(holder, frame->feature, value_object(frame->object));
    return kind;
}

static FrameKind start_reference(Reader *reader, const XmlElement *element, Marks marks) {
    const Frame *frame = own_frame(reader);
    const Feature *feature = frame->feature;
    TypeName type = {.class = feature->type.classifier};
    if (marks.type)
        type =
            type_named(reader, element, marks.type->value, marks.type->length, type.class->package);
    // An attribute of the object may be called href too.
    if (marks.target && !marks.target->name.prefix && feature->is_containment && type.class &&
        class_feature_typed(reader->context, type.class,
                            symbol_for(reader, marks.target->name.local)))
        marks.target = NULL;
    if (!type.class && !marks.is_nil &&
        (type.package ? is_tolerated(reader, frame->object, type.name->text, true)
                      : type.uri && reader->document->tolerance))
        return start_foreign(reader, element, frame->object, feature);
    if (marks.target) {
        Link link = {frame->object, feature,      {NULL}, marks.type ? type.class : NULL,
                     frame->line,   frame->column};
        add_link(reader, &link, marks.target->value, marks.target->length);
    } else if (marks.is_nil) {
        return IN_SKIPPED;
    } else if (!feature->is_containment && home_for(reader, frame->object, feature)) {
        return start_referred(reader, element, marks.id, type);
    } else if (!feature->is_containment && element->attributes.count == 0) {
        return IN_REFERENCE;
    } else if (!feature->is_containment) {
        report_error(reader->context, element->span,
                     "'%s' refers to objects, so it cannot hold a new one", feature->name->text);
        report_hint(reader->context, "give the object's address as href=\"#...\"");
    } else if (type.class) {
        return start_object(reader, element, marks.id, frame->object, feature, type.class);
    } else {
        report_type(reader, element->span, type);
    }
    return IN_SKIPPED;
}

static FrameKind start_child(Reader *reader, const XmlElement *element, Object *holder) {
    XmlName name = element->name;
    const Feature *feature = meaning_of(reader, holder, name.local)->as_element;
    bool is_own = !name.uri && !name.prefix;
    if (name.uri && !xmi_owns(name))
        is_own = (feature && !name.prefix) || package_for(reader, name.uri, element->span);
    if (!is_own || (!feature && is_tolerated(reader, holder, name.local, false)))
        return start_foreign(reader, element, holder, NULL);
    if (!feature) {
        report_unknown_feature(reader->context, element->span, holder->class, name.local);
        return IN_SKIPPED;
    }
    details_note_feature(reader->details, feature);
    own_frame(reader)->object = holder;
    own_frame(reader)->feature = feature;
    Marks marks = marks_of(reader, element);
    reader->text.length = 0;
    if (feature->is_reference)
        return start_reference(reader, element, marks);
    if (element->attributes.count > (size_t)(marks.type != NULL) + marks.is_nil)
        report_error(reader->context, element->span,
                     "'%s' is a plain value, so its element takes text and no attributes",
                     name.local);
    if (marks.is_nil)
        details_read_value(holder, feature, NULL, 0, element->span);
    return marks.is_nil ? IN_SKIPPED : IN_VALUE;
}

static void read_locations(Reader *reader, const XmlAttribute *attribute) {
    Arena *scratch = &reader->document->scratch;
    const char *text = attribute->value;
    const char *end = text + attribute->length;
    const char *uri = NULL;
    for (size_t word = 0; (word = next_word(&text, end)); text += word) {
        const char *copy = arena_text(scratch, text, word);
        if (uri)
            named_text_add(reader->model, &reader->details->locations, uri, copy);
        uri = uri ? NULL : copy;
    }
}

static void read_prefixes(Reader *reader, const XmlElement *element) {
    FileDetails *details = reader->details;
    for (size_t i = element->own_bindings; i > 0; i--) {
        XmlBinding binding = element->bindings.items[element->bindings.count - i];
        const char *prefix = binding.prefix ? binding.prefix : "";
        const char *known = named_text(&details->prefixes, prefix);
        details->has_rebound_prefix |=
            known ? strcmp(known, binding.uri) != 0 : details->prefixes.count == MOST_PREFIXES;
        if (!known && details->prefixes.count < MOST_PREFIXES)
            named_text_add(reader->model, &details->prefixes, prefix, binding.uri);
        if (!details->xmi_uri && xmi_owns((XmlName){.uri = binding.uri}))
            details->xmi_uri = symbol_of(reader->context, binding.uri)->text;
    }
}

static void read_heading(Reader *reader, const XmlElement *element) {
    FOR_EACH (attribute, element->attributes) {
        if (xsi_owns(attribute->name) && is_called(attribute, "schemaLocation"))
            read_locations(reader, attribute);
        else if (xmi_owns(attribute->name) && is_called(attribute, "version"))
            reader->details->xmi_version =
                arena_text(&reader->model->arena, attribute->value, attribute->length);
    }
}

static FrameKind start_frame(Reader *reader, const XmlElement *element) {
    const Frame *outer = reader->frames.count > 1 ? own_frame(reader) - 1 : NULL;
    FrameKind kind = outer ? outer->kind : IN_WRAPPER;
    if (kind == IN_FOREIGN)
        return start_foreign(reader, element, NULL, NULL);
    if (element->own_bindings)
        read_prefixes(reader, element);
    if (kind == IN_OBJECT)
        return start_child(reader, element, outer->object);
    if (kind == IN_WRAPPER) {
        read_heading(reader, element);
        if (outer || !xmi_owns(element->name))
            return start_root(reader, element);
        read_attributes(reader, element, NULL);
        return IN_WRAPPER;
    }
    if (kind != IN_SKIPPED)
        report_error(reader->context, element->span, "'%s' takes text, not the element '%s'",
                     outer->feature->name->text, element->name.local);
    return IN_SKIPPED;
}

static bool may_go_on(const Reader *reader) {
    size_t errors = reader->context->error_count - reader->errors_before;
    return errors < MOST_READ_ERRORS && !(errors && reader->document->lacks_metamodel);
}

static bool on_start(void *user, const XmlElement *element) {
    Reader *reader = user;
    ARRAY_PUSH(NULL, reader->frames,
               (Frame){.line = element->span.line, .column = element->span.column});
    Frame *frame = own_frame(reader);
    frame->kind = start_frame(reader, element);
    return may_go_on(reader);
}

static bool on_end(void *user, XmlName name) {
    Reader *reader = user;
    const Frame *frame = &reader->frames.items[--reader->frames.count];
    Span span = {.source = reader->model->source, .line = frame->line, .column = frame->column};
    if (frame->kind == IN_VALUE) {
        details_read_value(frame->object, frame->feature, buffer_text(&reader->text),
                           reader->text.length, span);
    } else if (frame->kind == IN_REFERENCE) {
        Link link = {frame->object, frame->feature, {NULL}, NULL, frame->line, frame->column};
        read_references(reader, NULL, &link, buffer_text(&reader->text), reader->text.length);
    } else if (frame->kind == IN_FOREIGN) {
        xml_copy_end(&reader->foreign, name);
        if (frame[-1].kind != IN_FOREIGN)
            keep_foreign(reader, frame);
    }
    return may_go_on(reader);
}

static bool on_text(void *user, const char *text, size_t length) {
    Reader *reader = user;
    if (reader->frames.count == 0)
        return true;
    const Frame *frame = own_frame(reader);
    size_t word = 0;
    if (frame->kind == IN_VALUE || frame->kind == IN_REFERENCE)
        buffer_append(&reader->text, text, length);
    else if (frame->kind == IN_FOREIGN)
        xml_copy_text(&reader->foreign, text, length);
    else if (frame->kind == IN_OBJECT && (word = next_word(&text, text + length)))
        report_error(reader->context, object_span(frame->object),
                     "%s holds the text '%.*s', which belongs to no feature",
                     object_description(frame->object), word < 40 ? (int)word : 40, text);
    return may_go_on(reader);
}

bool xmi_read(Document *document, const Input *input) {
    static const XmlHandler handler = {on_start, on_end, on_text};
    Model *model = document->model;
    Reader reader = {.document = document,
                     .model = model,
                     .context = model->context,
                     .details = model->details,
                     .errors_before = model->context->error_count};
    bool is_read = xml_parse(model->context, input, &handler, &reader);
    if (is_read && reader.unknown_uri && reader.root_count == 0)
        report_unknown_namespace(&reader, reader.unknown_uri, reader.unknown_span);
    else if (is_read && reader.unknown_uri && !document->tolerance)
        report_warning(model->context, reader.unknown_span,
                       "no metamodel has the namespace '%s', so its elements are kept but not read",
                       reader.unknown_uri);
    free(reader.frames.items);
    table_free(&reader.symbols);
    table_free(&reader.packages);
    table_free(&reader.waiting);
    buffer_free(&reader.text);
    buffer_free(&reader.foreign.text);
    return is_read;
}
