// Plain place/transition nets in PNML, read into the petri metamodel.
#ifndef RELATA_IMPORT_PNML_H
#define RELATA_IMPORT_PNML_H

#include "io/loader.h"

bool pnml_read(Document *document, const Input *input);

#endif
