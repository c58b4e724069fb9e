// A model: the objects of one file, with their extents and indexes.
#ifndef RELATA_MODEL_MODEL_H
#define RELATA_MODEL_MODEL_H

#include "model/object.h"

typedef struct Workspace Workspace;
typedef ARRAY(Object *) ObjectList;

// The objects of exactly one class: how many, and between which serials.
typedef struct {
    const Classifier *class;
    size_t count;
    size_t first;
    size_t end;
} Population;

struct Model {
    Workspace *workspace;
    Context *context;
    Arena arena;
    const Source *source; // NULL if it was not read from a file
    // Objects that rules make, from `read_count` on, have their line and column in `origin`.
    const Source *origin;
    size_t read_count;
    ObjectList objects; // in the order of creation, which for a file is the document's
    size_t inner_count; // those whose container is in this model too
    uint64_t version;   // rises with every change
    ARRAY(Population *) populations;
    Table population_of;
    Population *last_population;
    Table extents;
    Table indexes;
    struct FileDetails *details; // what a reader keeps for the writers; see io/
};

// The model lives as long as the workspace.
Model *model_new(Workspace *workspace, const Source *source);
void model_free(Model *model);

// A root, until something contains it.
Object *object_new(Model *model, const Classifier *class);
Object *object_new_proxy(Model *model, const Classifier *class, const Symbol *address);

// The objects without a container, in the order of creation.
ObjectList model_roots(const Model *model, Arena *arena);
// Those too that an object in another file contains, but none that is deleted.
ObjectList model_file_roots(const Model *model, Arena *arena);
// The instances of a class and its subclasses, taken together.
Population model_population(const Model *model, const Classifier *class);
// The instances of a class and its subclasses, as a set in the order of creation. The collection is
// the same at each call, and takes in newer objects then.
const Collection *model_extent(Model *model, const Classifier *class);
// The objects whose `feature` is or holds `value`. The index behind this is built at the first
// call, and again after any change to the model.
const Collection *model_find(Model *model, const Feature *feature, Value value);

// Removes every object marked `is_deleted`, and all links to them, in one pass. Children that are
// not marked become roots. Serials are renumbered, and earlier extents are void.
void model_sweep(Model *model);

#endif
