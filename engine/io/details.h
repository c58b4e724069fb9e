// What a file holds besides its objects. The readers keep it so that the writers lose nothing.
// All of it lives in the model's arena.
#ifndef RELATA_IO_DETAILS_H
#define RELATA_IO_DETAILS_H

#include "base/pages.h"
#include "io/xml.h"
#include "model/workspace.h"

#define XMI_URI "http://www.omg.org/XMI"
#define XSI_URI "http://www.w3.org/2001/XMLSchema-instance"

typedef struct {
    const char *name;
    const char *value;
} NamedText;

typedef ARRAY(NamedText) NamedTexts;

// An element that no metamodel describes, such as an xmi:Extension.
typedef struct {
    const char *xml;
    const Feature *feature; // the list that it stands in, or NULL
    size_t position;        // how many of that list's objects, or of the roots, precede it
} ForeignElement;

// Paths count a foreign root, unless it is one of XMI's own elements.
static inline bool foreign_is_root(const ForeignElement *element) {
    return strncmp(element->xml, "<xmi:", 5) != 0;
}

// The digits of a number that has more of them than a real holds.
typedef struct {
    const Feature *feature;
    size_t position;
    Value value;
    const char *text;
} Spelling;

typedef struct {
    NamedTexts attributes; // foreign ones, by qualified name
    ARRAY(ForeignElement) elements;
    ARRAY(Spelling) spellings;
} Extras;

typedef struct FileDetails {
    const char *path;       // canonical; NULL unless the model was read from a file
    const char *saved_path; // likewise, of its latest copy
    ObjectList roots;       // as read; NULL stands for a foreign one, which paths count too
    Pages ids;              // by the serial of an xmi:id: the object
    Table foreign_ids;      // the ids within foreign elements
    Table extras;           // object -> Extras
    Extras top;             // beside the roots
    Table transients;       // the transient features that the file gave all the same
    Table aliases;          // other model or package -> the URI by which this file named it
    NamedTexts locations;   // namespace -> where its metamodel is, as a URI relative to this file
    NamedTexts prefixes;    // prefix ("" for none) -> namespace
    const char *xmi_uri;    // NULL for the usual one
    const char *xmi_version;
    bool has_xmi_types; // xmi:type rather than xsi:type
    bool has_foreign_content;
    bool has_rebound_prefix; // `prefixes` holds only its first meaning
    bool is_partial;         // the model holds only some of what its file does
    bool names_metamodels;   // by their files, so a copy has to as well

    // Indexes, made when first needed.
    Table id_values; // the text of an ID attribute -> object
    bool has_id_values;
    Table children_by_name; // object or keyed list -> Table
    struct Names *names;
    const Feature *last_step; // of a path
} FileDetails;

FileDetails *details_of(Model *model);
// Made if need be. NULL stands for the top of the file.
Extras *details_extras(Model *model, const Object *object);
// NULL if there are none.
static inline const Extras *object_extras(const Object *object) {
    const FileDetails *details = object->model->details;
    return details ? table_get(&details->extras, object) : NULL;
}

// NULL if absent.
const char *named_text(const NamedTexts *texts, const char *name);
// Copies both.
void named_text_add(Model *model, NamedTexts *texts, const char *name, const char *value);

// Gives the object its xmi:id. Where two have one id, it means the first.
void details_identify(Object *object, const Symbol *id);

// Sets or appends the value that `text` spells; NULL is null. Reports why if it cannot.
bool details_read_value(Object *object, const Feature *feature, const char *text, size_t length,
                        Span span);
// The text of the feature's value at `position`.
void details_append_value(Buffer *buffer, const Object *object, const Feature *feature,
                          size_t position, Value value);

// Notes that the file gives this feature.
static inline void details_note_feature(FileDetails *details, const Feature *feature) {
    if (feature->is_transient)
        table_put(&details->transients, feature, feature);
}

// The values that a file holds for a feature, which are none if it is unset, transient or implied.
// `single` is storage for the answer.
Collection details_saved_values(const Object *object, const Feature *feature, Value *single);

// A suggestion takes a look at every object, which a large model can afford only once.
static inline bool model_affords_suggestion(const Model *model) {
    return model->objects.count < 50000 || model->context->error_count <= 1;
}

// Makes the list that paths start from, out of these roots and the foreign ones.
void details_list_roots(Model *model, ObjectList own);

#endif
