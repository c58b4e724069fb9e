// From files to the one DEVS model that is to run: validated, with its included models in place.
#ifndef RELATA_SIM_ASSEMBLY_H
#define RELATA_SIM_ASSEMBLY_H

#include "model/model.h"

// Gives a file as a DEVS model, or NULL after reporting why not.
typedef struct {
    Model *(*load)(void *host, const char *path);
    void *host;
} DevsLoader;

// `machine` names the model to take from the file, and may be NULL if there is only one. NULL means
// that the reasons were reported.
Object *assemble_model(DevsLoader loader, const char *path, const char *machine);

#endif
