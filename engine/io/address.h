// EMF's addresses of objects: an id, or a path such as //@states.2 or, in Ecore, //State/name.
#ifndef RELATA_IO_ADDRESS_H
#define RELATA_IO_ADDRESS_H

#include "io/details.h"

// The object at a fragment, or NULL. The model must be read to its end.
Object *address_find(Model *model, const char *fragment);
// The same for the two forms that the rest of a file cannot change: xmi:ids and numbered paths.
// NULL too if the object is not of that class.
Object *address_find_early(Model *model, const char *fragment, size_t length,
                           const Classifier *class);

// What the paths of a list's members start with, such as "//@states.".
typedef struct {
    const Object *container;
    size_t slot;
    const uint32_t *positions; // by serial: 1 + the position in that list
    Buffer text;
} PathStart;

enum { PATH_STARTS = 16 };

// Makes the addresses for one file, in constant time for each step of a path.
typedef struct {
    Model *model;
    const char *folder; // canonical, of the file being written
    Arena arena;
    Table layouts;                 // model -> the positions and ids of its objects
    PathStart starts[PATH_STARTS]; // of the lists that were referred into lately
} Addresser;

// `path` is NULL for standard output.
void addresser_init(Addresser *addresser, Model *model, const char *path);
void addresser_free(Addresser *addresser);

static inline bool addresser_is_local(const Addresser *addresser, const Object *object) {
    return object->is_proxy ? object->id->text[0] == '#' : object->model == addresser->model;
}

// The address within the object's own file.
void address_append_fragment(Addresser *addresser, Buffer *buffer, const Object *object);
// "file#fragment", or "#fragment" for a local one.
void address_append_full(Addresser *addresser, Buffer *buffer, const Object *object);
// A URI of the model's own file, as the new one has to spell it.
void address_append_moved(Addresser *addresser, Buffer *buffer, const char *uri);
// Whether the target of a reference can be found again from the file; reports if it cannot.
bool address_check(Addresser *addresser, const Object *holder, const Feature *feature,
                   const Object *target);
// The URI of the package's definition. NULL for a shipped one, and for one that the user gave and
// the model's own file did not name.
const char *address_of_metamodel(Addresser *addresser, const Package *package);

// The namespace in files. A package that has none goes by its name.
static inline const Symbol *package_namespace(const Package *package) {
    return package->uri ? package->uri : package->name;
}

#endif
