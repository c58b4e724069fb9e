// XML as a stream of events, each with its place. Nothing outside the input is ever opened.
#ifndef RELATA_IO_XML_H
#define RELATA_IO_XML_H

#include "io/input.h"

// Within one parse, equal names have equal addresses. Texts die with the parse.
typedef struct {
    const char *local;
    const char *prefix; // may be NULL
    const char *uri;    // NULL without a namespace, or if the prefix was never declared
} XmlName;

typedef struct {
    XmlName name;
    const char *value; // not NUL-terminated
    size_t length;
} XmlAttribute;

typedef struct {
    const char *prefix; // NULL for the default namespace
    const char *uri;
} XmlBinding;

typedef struct {
    XmlName name;
    Span span; // of the start tag's "<"
    ARRAY(XmlAttribute) attributes;
    ARRAY(XmlBinding) bindings; // all that are in force, the innermost last
    size_t own_bindings;        // how many of those this element declares
} XmlElement;

// Each returns false to stop the parse.
typedef struct {
    bool (*start)(void *user, const XmlElement *element);
    bool (*end)(void *user, XmlName name);
    bool (*text)(void *user, const char *text, size_t length);
} XmlHandler;

// False if the XML is malformed, which is reported, or if the handler stopped it.
bool xml_parse(Context *context, const Input *input, const XmlHandler *handler, void *user);

// The same without a second thread. `finish`, unless NULL, is called while the names still live.
bool xml_parse_here(Context *context, const Input *input, const XmlHandler *handler, void *user,
                    void (*finish)(void *user));

typedef struct EarlyParse {
    struct Relay *relay;
} EarlyParse;

// Begins the next xml_parse of a streamed input now, on a thread of its own. `early` must be ended
// before the input is closed, whether that parse has come or not.
void xml_start_early(EarlyParse *early, Input *input);
void xml_end_early(EarlyParse *early);

// The namespace of a prefix, or the default one for length 0. NULL if there is none.
const char *xml_namespace(const XmlElement *element, const char *prefix, size_t length);

// Turns events back into text.
typedef struct {
    Buffer text;
    bool is_tag_open;
} XmlCopy;

void xml_copy_start(XmlCopy *copy, const XmlElement *element);
void xml_copy_end(XmlCopy *copy, XmlName name);
void xml_copy_text(XmlCopy *copy, const char *text, size_t length);
void xml_append_name(Buffer *buffer, XmlName name);
// A blank, then xmlns:prefix="uri".
void xml_append_binding(Buffer *buffer, XmlBinding binding);
// Whether the text may name an element, an attribute or a prefix.
bool xml_is_name(const char *text);

#endif
