// The writers of each format. Each reports why if it fails, and leaves the output open.
#ifndef RELATA_IO_WRITERS_H
#define RELATA_IO_WRITERS_H

#include "base/output.h"
#include "io/address.h"

// `names_files` asks for the places of the metamodels even if the model's own file gave none.
bool xmi_write(Addresser *addresser, Output *output, bool names_files);
bool yaml_write(Addresser *addresser, Output *output);

enum { PREFETCH_DISTANCE = 6 };

// Starts fetching what an object's slots point to, some steps before it is written. A slot that
// holds a number does no harm.
static inline void writer_prefetch(const Object *object) {
    for (size_t slot = 0; slot < object->class->features.count; slot++)
        if (object->slots[slot])
            __builtin_prefetch((Value){.bits = object->slots[slot]}.object);
}

// The packages whose classes the file has to name, in the order of first use.
PackageList writer_packages(Addresser *addresser);
// Reports if an object lies deeper than the readers would take it.
bool writer_check_depth(const Object *object, size_t depth);

#endif
