// Pictures of models: the templates in codegen/dot give a graph, and Graphviz lays it out.
#ifndef RELATA_CLI_PICTURE_H
#define RELATA_CLI_PICTURE_H

#include "cli/session.h"

typedef struct {
    Session *session;
    Object *sheet;    // what the templates are given; see codegen/dot/sheet.yaml
    Table numbers;    // from an element to its place in `elements`, counted from 1
    Table generators; // by the template's path
    ObjectList elements;
} Painter;

// All that a painter holds lives as long as the context.
bool painter_start(Painter *painter, Session *session);
// Numbers the model's objects. The shape of element N has the id "eN".
void painter_add_model(Painter *painter, const Model *model);
// 0 for NULL, and for an object that was not added.
size_t painter_number(const Painter *painter, const Object *object);

// What deserves a picture: the state machines, the outermost DEVS models, or else the roots; or
// what is called `machine`, unless that is NULL. An empty list means that the reason was reported.
ObjectList picture_choose(const Model *model, const char *path, const char *machine);

// Appends one picture of all the subjects, of which there must be one at least. `format` is "dot",
// "svg" or "png".
bool painter_draw(Painter *painter, ObjectList subjects, const char *format, Buffer *picture);

#endif
