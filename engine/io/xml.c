// Drives libxml2's SAX2 parser.
//
// libxml2 knows only where a start tag ends, and miscounts columns. So the bytes that it is given
// stay in a window until the place of the next "<" has been counted in them.
#include "io/xml.h"

#include <errno.h>
#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MOST_ENTITY_BYTES = 10 << 20,
    ENTITY_COST = 32,        // so that empty entities use up the allowance too
    MOST_ATTRIBUTES = 10000, // of an element, with the declarations of namespaces in force
    READ_AHEAD = 64 << 10,
};

typedef struct {
    Context *context;
    const Input *input;
    const XmlHandler *handler;
    void *user;
    xmlParserCtxt *parser;
    XmlElement element;
    ARRAY(size_t) own_bindings; // of each open element

    Buffer storage;      // of the window, for a stream
    const char *window;  // the input from `window_start` on
    size_t window_start; // these four are offsets in the input
    size_t window_end;
    size_t given;
    size_t counted;
    size_t skipped; // blanks before the declaration, which libxml2 would refuse
    Span place;     // of `counted`

    size_t entity_bytes;
    bool has_stopped;
} Parse;

static void count_up_to(Parse *parse, size_t offset) {
    if (offset <= parse->counted || offset > parse->window_end)
        return;
    const char *next = parse->window + (parse->counted - parse->window_start);
    const char *end = next + (offset - parse->counted);
    for (const char *line_end; (line_end = memchr(next, '\n', (size_t)(end - next)));) {
        parse->place.line++;
        parse->place.column = 1;
        next = line_end + 1;
    }
    for (; next < end; next++)
        parse->place.column += text_starts_character(*next);
    parse->counted = offset;
}

static size_t offset_of(const Parse *parse, const xmlChar *position) {
    const xmlParserInput *input = parse->parser->input;
    return parse->skipped + input->consumed + (size_t)(position - input->base);
}

static bool refill(Parse *parse) {
    Buffer *storage = &parse->storage;
    size_t kept = parse->window_end - parse->counted;
    if (kept && parse->counted > parse->window_start)
        memmove(storage->bytes, storage->bytes + storage->length - kept, kept);
    storage->length = kept;
    buffer_grow(storage, READ_AHEAD);
    // By position, since two parses of one input may run at once.
    ssize_t count = TEMP_FAILURE_RETRY(pread(fileno(parse->input->stream), storage->bytes + kept,
                                             READ_AHEAD, (off_t)parse->window_end));
    storage->length += count > 0 ? (size_t)count : 0;
    parse->window = storage->bytes;
    parse->window_start = parse->counted;
    parse->window_end = parse->counted + storage->length;
    if (count >= 0)
        return true;
    parse->has_stopped = true;
    return report_error(parse->context, parse->place, "cannot read on: %s", strerror(errno));
}

static bool report_attributes(Parse *parse) {
    parse->has_stopped = true;
    return report_error(parse->context, parse->place, "an element has more than %d attributes",
                        MOST_ATTRIBUTES);
}

static int on_read(void *data, char *bytes, int room) {
    Parse *parse = data;
    // libxml2 compares all attributes in pairs before it calls back. It keeps five pointers for
    // each, in an array that is at most twice too long, and two for each namespace.
    if (!parse->has_stopped && parse->parser &&
        (parse->parser->maxatts / 11 > MOST_ATTRIBUTES ||
         parse->parser->nsNr / 2 > MOST_ATTRIBUTES))
        report_attributes(parse);
    if (parse->has_stopped ||
        (parse->input->stream && parse->given == parse->window_end && !refill(parse)))
        return 0;
    size_t length = parse->window_end - parse->given;
    length = length < (size_t)room ? length : (size_t)room;
    memcpy(bytes, parse->window + (parse->given - parse->window_start), length);
    parse->given += length;
    return (int)length;
}

static Span current_place(Parse *parse) {
    const xmlParserInput *input = parse->parser ? parse->parser->input : NULL;
    if (input && input->base && parse->parser->inputNr == 1)
        count_up_to(parse, offset_of(parse, input->cur));
    return parse->place;
}

static void stop_unless(Parse *parse, bool goes_on) {
    if (goes_on)
        return;
    parse->has_stopped = true;
    xmlStopParser(parse->parser);
}

static XmlName name_from(const xmlChar *local, const xmlChar *prefix, const xmlChar *uri) {
    return (XmlName){(const char *)local, (const char *)prefix, (const char *)uri};
}

static void on_start(void *data, const xmlChar *local, const xmlChar *prefix, const xmlChar *uri,
                     int binding_count, const xmlChar **bindings, int attribute_count,
                     int defaulted_count, const xmlChar **attributes) {
    (void)defaulted_count;
    Parse *parse = data;
    if (parse->has_stopped)
        return;
    // The whole tag is still in libxml2's buffer, and it cannot hold a second "<".
    const xmlParserInput *input = parse->parser->input;
    const xmlChar *opening = memrchr(input->base, '<', (size_t)(input->cur - input->base));
    count_up_to(parse, offset_of(parse, opening ? opening : input->cur));

    XmlElement *element = &parse->element;
    element->name = name_from(local, prefix, uri);
    element->span = parse->place;
    element->own_bindings = (size_t)binding_count;
    ARRAY_PUSH(NULL, parse->own_bindings, element->own_bindings);
    for (; binding_count > 0; binding_count--, bindings += 2)
        ARRAY_PUSH(
            NULL, element->bindings,
            (XmlBinding){(const char *)bindings[0], bindings[1] ? (const char *)bindings[1] : ""});
    element->attributes.count = 0;
    for (; attribute_count > 0; attribute_count--, attributes += 5)
        ARRAY_PUSH(NULL, element->attributes,
                   (XmlAttribute){name_from(attributes[0], attributes[1], attributes[2]),
                                  (const char *)attributes[3],
                                  (size_t)(attributes[4] - attributes[3])});
    // The two beyond the objects are a wrapper around the roots, and a value in the last object.
    if (parse->own_bindings.count > DEEPEST_NESTING + 2)
        stop_unless(parse, report_error(parse->context, element->span,
                                        "elements are nested more than %d deep", DEEPEST_NESTING));
    else if (element->bindings.count + element->attributes.count > MOST_ATTRIBUTES)
        stop_unless(parse, report_attributes(parse));
    else
        stop_unless(parse, parse->handler->start(parse->user, element));
}

static void on_end(void *data, const xmlChar *local, const xmlChar *prefix, const xmlChar *uri) {
    Parse *parse = data;
    if (parse->has_stopped || parse->own_bindings.count == 0)
        return;
    parse->element.bindings.count -= parse->own_bindings.items[--parse->own_bindings.count];
    stop_unless(parse, parse->handler->end(parse->user, name_from(local, prefix, uri)));
}

// libxml2 goes on using its buffer after this call, so it must not be stopped here.
static void on_text(void *data, const xmlChar *text, int length) {
    Parse *parse = data;
    if (!parse->has_stopped &&
        !parse->handler->text(parse->user, (const char *)text, (size_t)length))
        parse->has_stopped = true;
}

// libxml2 keeps the declarations in a document of its own. Only plain internal text is expanded.
static xmlEntity *on_entity(void *data, const xmlChar *name) {
    Parse *parse = data;
    xmlDoc *declarations = parse->parser->myDoc;
    xmlEntity *entity = declarations ? xmlGetDocEntity(declarations, name) : NULL;
    if (parse->has_stopped || !entity)
        return NULL;
    bool is_internal = entity->etype == XML_INTERNAL_GENERAL_ENTITY && entity->content;
    if (parse->parser->inSubset && !parse->parser->depth && is_internal && !entity->orig)
        return entity; // the declaration itself, not a use
    parse->entity_bytes += (size_t)entity->length + ENTITY_COST;
    const char *fault = !is_internal                              ? "is external"
                        : xmlStrchr(entity->content, '<')         ? "holds markup"
                        : parse->entity_bytes > MOST_ENTITY_BYTES ? "goes past the limit of 10 MB"
                                                                  : NULL;
    if (fault && (is_internal || !parse->parser->inSubset)) {
        report_error(parse->context, current_place(parse), "entity '%s' %s, so it is not expanded",
                     (const char *)name, fault);
        parse->has_stopped = true;
    }
    return fault ? NULL : entity;
}

static void on_error(void *data, xmlErrorPtr error) {
    Parse *parse = data;
    // EMF does not mind a namespace that is no URI, or a prefix that nobody declared.
    bool is_harmless =
        error->level == XML_ERR_WARNING ||
        (error->domain == XML_FROM_NAMESPACE && error->code != XML_NS_ERR_ATTRIBUTE_REDEFINED);
    if (error->code == XML_ERR_NO_MEMORY)
        memory_exhausted();
    if (is_harmless || parse->has_stopped)
        return;
    parse->has_stopped = true;
    const char *message = error->message ? error->message : "";
    Span place = current_place(parse);
    report_error(parse->context, place, "malformed XML: %.*s", (int)strcspn(message, "\n"),
                 message);
    if (error->code == XML_ERR_NAME_REQUIRED && strstr(message, "EntityRef"))
        report_hint(parse->context, "write '&' as '&amp;'");
    else if (error->code == XML_ERR_LT_IN_ATTRIBUTE)
        report_hint(parse->context, "write '<' as '&lt;'");
    else if (error->code == XML_ERR_UNDECLARED_ENTITY || error->code == XML_WAR_UNDECLARED_ENTITY)
        report_hint(parse->context, "external entities are never read; write the text itself");
    else if (error->code == XML_ERR_INVALID_CHAR && strstr(message, "UTF-8"))
        report_hint(parse->context, "save the file as UTF-8");
    else if (parse->counted == parse->window_end && error->code != XML_ERR_TAG_NAME_MISMATCH)
        report_hint(parse->context, "the file ends here; was it cut short?");
}

bool xml_parse_here(Context *context, const Input *input, const XmlHandler *handler, void *user,
                    void (*finish)(void *user)) {
    Parse parse = {.context = context, .input = input, .handler = handler, .user = user};
    parse.place = (Span){.source = input->source, .line = 1, .column = 1};
    if (!input->stream) {
        parse.window = input->source->text;
        parse.window_end = input->source->length;
        parse.given = parse.skipped = strspn(parse.window, " \t\n");
    }
    xmlSAXHandler callbacks = {.initialized = XML_SAX2_MAGIC,
                               .startElementNs = on_start,
                               .endElementNs = on_end,
                               .characters = on_text,
                               .ignorableWhitespace = on_text,
                               .cdataBlock = on_text,
                               .getEntity = on_entity,
                               .serror = on_error};
    parse.parser =
        xmlCreateIOParserCtxt(&callbacks, &parse, on_read, NULL, &parse, XML_CHAR_ENCODING_NONE);
    if (!parse.parser)
        memory_exhausted();
    // HUGE admits long lists of references; the limits that it lifts are replaced above.
    xmlCtxtUseOptions(parse.parser,
                      XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC);
    bool is_whole = xmlParseDocument(parse.parser) == 0;
    if (!is_whole && !parse.has_stopped)
        report_error(context, parse.place, "malformed XML");
    if (finish)
        finish(user);
    xmlFreeDoc(parse.parser->myDoc);
    xmlFreeParserCtxt(parse.parser);
    buffer_free(&parse.storage);
    free(parse.element.attributes.items);
    free(parse.element.bindings.items);
    free(parse.own_bindings.items);
    return is_whole && !parse.has_stopped;
}

const char *xml_namespace(const XmlElement *element, const char *prefix, size_t length) {
    for (size_t end = element->bindings.count; end > 0; end--) {
        XmlBinding binding = element->bindings.items[end - 1];
        const char *bound = binding.prefix ? binding.prefix : "";
        if (strncmp(bound, prefix, length) == 0 && bound[length] == '\0')
            return binding.uri[0] ? binding.uri : NULL;
    }
    return NULL;
}

void xml_append_name(Buffer *buffer, XmlName name) {
    if (name.prefix)
        buffer_format(buffer, "%s:", name.prefix);
    buffer_append_text(buffer, name.local);
}

void xml_append_binding(Buffer *buffer, XmlBinding binding) {
    buffer_format(buffer, " xmlns%s%s=\"", binding.prefix ? ":" : "",
                  binding.prefix ? binding.prefix : "");
    text_append_xml(buffer, binding.uri, strlen(binding.uri));
    buffer_append_byte(buffer, '"');
}

bool xml_is_name(const char *text) {
    return xmlValidateNCName((const xmlChar *)text, 0) == 0;
}

static void close_tag(XmlCopy *copy) {
    if (copy->is_tag_open)
        buffer_append_byte(&copy->text, '>');
    copy->is_tag_open = false;
}

void xml_copy_start(XmlCopy *copy, const XmlElement *element) {
    close_tag(copy);
    buffer_append_byte(&copy->text, '<');
    xml_append_name(&copy->text, element->name);
    for (size_t i = element->own_bindings; i > 0; i--)
        xml_append_binding(&copy->text, element->bindings.items[element->bindings.count - i]);
    FOR_EACH (attribute, element->attributes) {
        buffer_append_byte(&copy->text, ' ');
        xml_append_name(&copy->text, attribute->name);
        buffer_append_text(&copy->text, "=\"");
        text_append_xml(&copy->text, attribute->value, attribute->length);
        buffer_append_byte(&copy->text, '"');
    }
    copy->is_tag_open = true;
}

void xml_copy_end(XmlCopy *copy, XmlName name) {
    buffer_append_text(&copy->text, copy->is_tag_open ? "/" : "</");
    if (!copy->is_tag_open)
        xml_append_name(&copy->text, name);
    buffer_append_byte(&copy->text, '>');
    copy->is_tag_open = false;
}

void xml_copy_text(XmlCopy *copy, const char *text, size_t length) {
    close_tag(copy);
    size_t start = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] != '\n' && text[i] != '\t')
            continue;
        text_append_xml(&copy->text, text + start, i - start);
        buffer_append_byte(&copy->text, text[i]);
        start = i + 1;
    }
    text_append_xml(&copy->text, text + start, length - start);
}
