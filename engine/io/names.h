// References by name, as people write them.
//
// A name means the nearest object of the wanted class: the search starts in the referring object
// and widens container by container, and within a container the least deeply nested wins. "a.b" is
// an object b whose nearest named container is a.
#ifndef RELATA_IO_NAMES_H
#define RELATA_IO_NAMES_H

#include "io/details.h"

enum { LONGEST_QUALIFICATION = 12 };

typedef struct {
    Object *object; // NULL if nothing has the name
    Object *rival;  // one that is just as near, or NULL
} Naming;

// `from` may be NULL, for the whole file. The index behind this lasts until names_forget.
Naming names_find(Model *model, const Object *from, const Classifier *class, const char *text);
// What a reference in a YAML file means: a name, else an id or a path, else a part of Ecore.
Naming names_resolve(Model *model, const Object *from, const Classifier *class, const char *text);
void names_forget(Model *model);

// The last `count` names on the way to the object, with dots. False if there are fewer.
bool names_append_qualified(Buffer *buffer, const Object *object, size_t count);
// Says why `text` gave no single object.
void names_report(Model *model, Span span, const Feature *feature, const Classifier *class,
                  const char *text, Naming naming);

#endif
