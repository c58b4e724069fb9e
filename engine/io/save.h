// Writing models to files.
#ifndef RELATA_IO_SAVE_H
#define RELATA_IO_SAVE_H

#include "model/model.h"

// YAML for .yaml and .yml, otherwise XMI. NULL or "-" is XMI on standard output. The file is
// replaced whole or not at all.
bool model_save(Model *model, const char *path);

#endif
