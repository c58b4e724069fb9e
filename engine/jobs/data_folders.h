// Where metamodels/, rules/ and codegen/ are looked for.
#ifndef RELATA_JOBS_DATA_FOLDERS_H
#define RELATA_JOBS_DATA_FOLDERS_H

#include "model/workspace.h"

// Those in RELATA_PATH, then the shipped one. That is found from where the program or the library
// lies, so an installation can be moved.
void data_folders_add(Workspace *workspace);

#endif
