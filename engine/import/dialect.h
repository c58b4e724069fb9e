// UML as other tools than Eclipse's export it. Such a file is read into a tree first, since its
// parts often lie far from where UML has them, and the model is built from that.
#ifndef RELATA_IMPORT_DIALECT_H
#define RELATA_IMPORT_DIALECT_H

#include "import/uml_objects.h"
#include "io/loader.h"

typedef struct Element Element;

// Tools' extensions and diagrams are left out.
struct Element {
    const char *name; // without its prefix
    const char *id;
    const char *target; // its idref or href
    const char *type;   // without its prefix
    const char *text;
    NamedTexts attributes; // the others, but for those with a prefix
    ARRAY(Element *) children;
    Element *parent;
    Span span;
    bool is_foreign; // of another namespace than UML's
    Object *object;  // what was built from it
};

typedef struct {
    Document *document;
    Model *model;
    Context *context;
    Arena *arena;
    Element *root;
    Table ids;            // symbol -> the first element that has it
    Table skipped_ids;    // of the elements that the tree leaves out
    const char *exporter; // "" if the file does not say
    Span shape;           // of the first state that is only drawn, if any
} Dialect;

bool dialect_is_uml(const char *uri);
bool dialect_read(Document *document, const Input *input, void (*build)(Dialect *dialect));
void xmi1_build(Dialect *dialect);
void xmi2_build(Dialect *dialect);

Element *dialect_find(const Dialect *dialect, const char *id);
// Makes a root, or an object that the caller puts somewhere, with the element's id and place.
Object *dialect_make(Dialect *dialect, Element *element, const Classifier *class);
void dialect_report_dangling(Dialect *dialect, const Element *element, const char *feature,
                             const char *id);

// NULL if there is none.
Element *element_child(const Element *element, const char *name);
// An attribute, or the text of a child. NULL if there is neither.
const char *element_value(const Element *element, const char *name);
bool is_blank(const char *text);

#endif
