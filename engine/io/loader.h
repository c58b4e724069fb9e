// The steps of loading, for the readers and for importers.
//
// A reader makes a file's objects and leaves its references as links. Those are resolved once the
// file is whole, which may read further files; so files can refer to each other.
#ifndef RELATA_IO_LOADER_H
#define RELATA_IO_LOADER_H

#include "io/details.h"

// A reader stops after so many, since later ones mostly follow from the first.
enum { MOST_READ_ERRORS = 20 };

typedef struct {
    Object *holder;
    const Feature *feature;
    union {
        const char *address;
        Object *target; // once resolved; NULL if that failed
    };
    const Classifier *class; // as the file gives it, or NULL
    uint32_t line;
    uint32_t column;
} Link;

// For a metamodel that covers only a part of the language that its files are written in.
typedef struct {
    // Whether `name`, a class or a feature that the metamodel lacks, is no mistake in `holder`.
    // It is then kept as foreign content. `holder` is NULL for a root.
    bool (*is_foreign)(const Object *holder, const char *name, bool is_class);
    // Whether a reference of this feature into another file is worth reading that file for.
    bool (*follows)(const Feature *feature);
    // The package that serves for a namespace which has none of its own, or NULL.
    const Package *(*package_for)(Workspace *workspace, const char *uri);
    // The containment of `holder` for an object that is written inside `reference`, or NULL.
    const Feature *(*home_for)(const Object *holder, const Feature *reference);
} Tolerance;

typedef ARRAY(struct Document *) DocumentList;
typedef bool DocumentReader(struct Document *document, const Input *input);

typedef struct Document {
    Model *model;
    const char *path;           // as it was opened
    DocumentReader *reader;     // also of the files that it refers to; NULL for the usual ones
    const Tolerance *tolerance; // may be NULL
    ARRAY(Link) links;          // on the heap
    Arena scratch;              // dies with the links
    Table files;                // the file part of an address -> Document; in the scratch arena
    DocumentList imports;       // parsed for its sake, and linked with it; on the heap
    bool has_names;             // addresses may be names
    bool is_parsed;
    bool has_failed;
    bool lacks_metamodel;
    bool is_claimed; // was given to a caller of model_load
    bool is_metamodel;
} Document;

// As model_load, for a file that is open already.
Model *loader_read(Workspace *workspace, const Input *input, DocumentReader *reader);
// The same, but no other file comes to share the result.
Model *loader_read_aside(Workspace *workspace, const Input *input);
// Later loads read the files that they refer to anew, rather than share objects with earlier ones.
void loader_forget_models(Workspace *workspace);
bool loader_is_shipped(const Model *model);
// Whether the user gave the package, or one that contains it.
bool loader_is_chosen(const Package *package);

// For the readers.

void document_add_link(Document *document, Link link, const char *address, size_t length);
// The parsed file that `uri` means in `from`, or NULL if it is not at hand. A file that is new
// joins `batch`.
Document *loader_follow(Document *from, const char *uri, Span cause, DocumentList *batch);
// Resolves the links of all in `batch`, which grows by the files that they lead to.
bool links_resolve(DocumentList *batch);
// The package of a namespace in `document`: a registered one, or one that the file's locations or
// the namespace itself lead to, or a shipped one. NULL if there is none, or if it fails to load.
const Package *loader_package(Document *document, const char *uri, Span cause);
// The packages that serve for a metamodel file which is not there: those of a loaded or shipped
// file of that name, or else all that the user gave.
PackageList loader_stand_ins(Workspace *workspace, const char *uri);
// What the name would mean in a workspace that has only Ecore and the shipped metamodels, or NULL.
const Package *loader_package_named(Workspace *workspace, const char *name);
// Loads every shipped metamodel whose text holds `word`.
void loader_load_shipped_with(Workspace *workspace, const char *word);
// Reports "no class 'name'", with the nearest in `packages` as a hint. Always false.
bool report_unknown_class(Context *context, Span span, PackageList packages, const char *name);
// Makes an object, as a root if `holder` is NULL. NULL means that the reason was reported.
Object *document_add_object(Document *document, Object *holder, const Feature *feature,
                            const Classifier *class, Span span);

bool xmi_read(Document *document, const Input *input);
bool yaml_read(Document *document, const Input *input);

#endif
