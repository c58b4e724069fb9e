// MOFM2T templates in Acceleo 3's syntax: compile a module, render it in memory, write the files.
#ifndef RELATA_MTL_MTL_H
#define RELATA_MTL_MTL_H

#include "model/workspace.h"

typedef struct Generator Generator;

// Reads one module and reports its syntax errors. Imports and metamodels are not looked at.
bool mtl_check_syntax(Workspace *workspace, const char *path);

// Reads a module and all that it imports, and checks names and types. The result lives as long as
// the workspace. NULL means that the reasons were reported.
const Generator *mtl_compile(Workspace *workspace, const char *path);

typedef struct {
    const char *path;     // relative, and without "." or ".."
    const char *encoding; // NULL for UTF-8
    bool appends;         // to what is on disk
    Span span;            // of the file block
    Buffer text;
} RenderedFile;

typedef struct {
    ARRAY(RenderedFile *) files;
    Buffer loose_text; // what was written outside every file block
} Rendering;

// Runs the main templates on `subject`, or on every object of `model` that fits them if that is
// NULL. Free the rendering whatever the result.
bool mtl_render(const Generator *generator, Model *model, const Object *subject,
                Rendering *rendering);
void rendering_free(Rendering *rendering);

typedef struct {
    const RenderedFile *file;
    const char *folder; // the file's path starts here, and may not leave it
    // Where the same file is kept by hand, or NULL. Regions that are filled in there are copied.
    const char *original;
} Placement;

typedef ARRAY(Placement) PlacementList;

// Keeps protected regions, and replaces the files that changed: all of them, or none. With
// `spares_foreign`, a file that lacks the text of signature() is an error instead.
bool mtl_write(Context *context, PlacementList placements, bool spares_foreign);
// The same for all files of a rendering, in one folder.
bool mtl_write_all(Context *context, const Rendering *rendering, const char *folder);

#endif
