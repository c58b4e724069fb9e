// Reading models and metamodels from files, whatever their format.
#ifndef RELATA_IO_LOAD_H
#define RELATA_IO_LOAD_H

#include "model/workspace.h"

// Reads XMI or YAML, told apart by content; "-" is standard input. Finds the metamodels that the
// file needs. NULL means that the reasons were reported. Each call gives a model of its own.
Model *model_load(Workspace *workspace, const char *path);

// Reads a metamodel file and registers its packages; a file is read once. Appends its root packages
// to `roots` (in the context's arena) unless that is NULL. Where a package of the same namespace or
// name is registered already, the earlier one stands in for it. `cause` is what asked for the file.
bool metamodel_load(Workspace *workspace, const char *path, Span cause, PackageList *roots);

// The same for all that the user gives, which may refer to each other by namespace in any order.
bool metamodels_load(Workspace *workspace, PathList paths);

// The package with this namespace or else this name: a registered one, Ecore, or a shipped one,
// which is loaded now. NULL, without a report, if there is none.
const Package *package_find(Workspace *workspace, const char *namespace_or_name);

#endif
