// A transformation with all that it imports and extends, ready to be planned.
//
// Loading has two stages, so that models can be read in between: a model needs the metamodels that
// the rules import, and the rules may need one that only a model's schemaLocation leads to.
#ifndef RELATA_QVTR_PROGRAM_H
#define RELATA_QVTR_PROGRAM_H

#include "qvtr/syntax.h"

typedef struct {
    const Symbol *name;
    const Symbol *value;
} Setting;

// What a query without a body does.
typedef struct {
    const char *name;
    size_t parameter_count;
    NativeFunction native;
    void *data;     // arrives as function->data
    bool is_slight; // see Function
} BlackBox;

typedef struct {
    Workspace *workspace;
    Context *context;
    Arena *arena;
    ARRAY(RuleFile *) files; // the user's own first
    Transformation *main;
    Environment environment;

    // To be set before resolving.
    bool is_medini;
    ARRAY(Setting) settings;
    ARRAY(BlackBox) black_boxes;

    // Once resolved.
    bool is_resolved;       // far enough to plan the relations that have no mistakes
    RelationList relations; // sorted by name, so that their order in the file decides nothing
    ARRAY(Key *) keys;
    struct Profile *profile; // NULL unless runs are measured
} Program;

// Parses a rule file and loads what it imports. The program lives as long as the workspace. NULL
// means that the reasons were reported.
Program *program_read(Workspace *workspace, const char *path);
// Resolves names and checks types.
bool program_resolve(Program *program);

// The position of a typed model, or -1.
int program_find_model(const Program *program, const char *name);
// Whether some relation has an `enforce` domain on the typed model.
bool program_enforces(const Program *program, int model);

// Whether the class, or one of its supertypes, is in these packages or beneath them.
bool typed_model_has_class(PackageList packages, const Classifier *class);
// The packages that a name in a transformation's header stands for; empty if there are none.
PackageList program_find_metamodel(Program *program, const QualifiedName *name);

#endif
