// The writers of each format. Each reports why if it fails, and leaves the output open.
#ifndef RELATA_IO_WRITERS_H
#define RELATA_IO_WRITERS_H

#include "base/output.h"
#include "io/address.h"

// `names_files` asks for the places of the metamodels even if the model's own file gave none.
bool xmi_write(Addresser *addresser, Output *output, bool names_files);
bool yaml_write(Addresser *addresser, Output *output);

// The packages whose classes the file has to name, in the order of first use.
PackageList writer_packages(Addresser *addresser);
// Reports if an object lies deeper than the readers would take it.
bool writer_check_depth(const Object *object, size_t depth);

#endif
