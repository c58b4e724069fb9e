// The parts of Relata's YAML format that its readers and writers share. See docs/models.md.
#ifndef RELATA_IO_YAML_FORMAT_H
#define RELATA_IO_YAML_FORMAT_H

#include "io/address.h"
#include "io/loader.h"
#include "io/yaml_tree.h"

enum { YAML_FORMAT_VERSION = 1 };

// Keys at the top of a model that are no class.
bool yaml_is_heading(const char *key);

// Appends the package and all below it, unless it is there.
void packages_add_tree(Arena *arena, PackageList *packages, const Package *package);
// The classes among `packages` that "Class", "package.Class" or "namespace#Class" may mean.
ClassifierList packages_find_classes(Context *context, Arena *arena, PackageList packages,
                                     const char *text);

// What only XMI has: the keys $attributes and $xml of an object, and the heading "xmi".
// `object` is NULL for the top of the file.
bool yaml_read_extra(Document *document, Object *object, const Node *key);
bool yaml_read_xmi_heading(Document *document, const Node *heading);
void yaml_put_extras(Arena *arena, NodeList *mapping, const Extras *extras);
void yaml_put_xmi_heading(Addresser *addresser, NodeList *top, PackageList packages);

// The short form of metamodels, whose top has the key "package".
bool yaml_read_metamodel(Document *document, const Node *top);
// Appends the short form if that reads back as the same model.
bool yaml_write_metamodel(Addresser *addresser, Buffer *text);

// The short names of Ecore's data types, each with the long one.
enum { SHORT_TYPE_COUNT = 5 };
extern const char *const yaml_short_types[SHORT_TYPE_COUNT][2];

// A word after a feature's type, and the value that it gives to a feature of Ecore.
typedef struct {
    const char *word;
    const char *feature;
    bool value;
} TypeFlag;

enum { TYPE_FLAG_COUNT = 6 };
extern const TypeFlag yaml_type_flags[TYPE_FLAG_COUNT];

#endif
