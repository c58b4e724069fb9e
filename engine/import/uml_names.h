// UML's whole vocabulary, which tells a part that the metamodel leaves out from a typing mistake.
#ifndef RELATA_IMPORT_UML_NAMES_H
#define RELATA_IMPORT_UML_NAMES_H

#include <stdbool.h>

bool uml_has_class(const char *name);
bool uml_has_feature(const char *name);

#endif
