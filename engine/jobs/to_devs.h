// Any model as a DEVS model.
#ifndef RELATA_JOBS_TO_DEVS_H
#define RELATA_JOBS_TO_DEVS_H

#include "qvtr/program.h"

// A DEVS model is its own result; any other goes through the shipped rule set that maps it to DEVS.
// `configure`, unless NULL, may give those rules settings. NULL means that the reasons were
// reported.
Model *model_to_devs(Model *model, bool (*configure)(void *host, Program *program), void *host);

#endif
