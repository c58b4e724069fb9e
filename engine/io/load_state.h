// What the three parts of the loader share: load.c, load_metamodel.c and load_follow.c.
#ifndef RELATA_IO_LOAD_STATE_H
#define RELATA_IO_LOAD_STATE_H

#include "io/loader.h"

typedef struct Loader {
    Table documents; // canonical path, as a symbol -> Document
    Table by_model;
    DocumentList metamodels;
    Table chosen;        // the packages that the user named, which win over imports
    Table shipped_texts; // path, as a symbol -> its text
    PathList shipped;
    PathList announced; // while the files that the user gave are being loaded
    Document *ecore;
    size_t depth;
} Loader;

Loader *loader_of(Workspace *workspace);
// NULL for standard input, and for a file that is not there.
const Symbol *loader_key(Workspace *workspace, const char *path);
Document *loader_known(Workspace *workspace, const char *path);
// NULL if the file cannot be opened.
Document *loader_parse_file(Workspace *workspace, const char *path, Span cause,
                            DocumentReader *reader);
bool loader_link(Document *document);

const Package *package_registered(Workspace *workspace, const char *text, bool by_name);
bool is_metamodel_name(const char *path);
const PathList *shipped_files(Workspace *workspace);
// Reading a file's text costs far less than parsing it.
const char *metamodel_text(Workspace *workspace, const char *path);
// Whether `value` follows one of the keys that name a package, in either format.
bool text_may_declare(const char *text, const char *value);
bool metamodel_has_stem(const char *path, const char *stem);
void shipped_load(Workspace *workspace, const char *path);

#endif
