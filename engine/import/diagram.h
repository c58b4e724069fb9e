// Reads PlantUML and Mermaid state diagrams, alone or fenced in Markdown, into a UML model whose
// objects keep their lines and columns in the user's text.
#ifndef RELATA_IMPORT_DIAGRAM_H
#define RELATA_IMPORT_DIAGRAM_H

#include "model/workspace.h"

// By the extension, or else by how the text begins. `head` is the start of the file, or all of it.
bool diagram_recognise(const char *path, const char *head, size_t length);

// Each diagram becomes a state machine. NULL means that the reasons were reported.
Model *diagram_read(Workspace *workspace, const Source *source);

#endif
