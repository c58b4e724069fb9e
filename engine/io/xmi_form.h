// What writing XMI needs to know of a class, worked out once for all its instances.
#ifndef RELATA_IO_XMI_FORM_H
#define RELATA_IO_XMI_FORM_H

#include "io/details.h"

typedef struct {
    const Feature *feature;
    size_t slot;
    const Symbol *opening; // of its attribute, up to the quote
    bool is_simple;        // a value that is not null, or a local object, is just that attribute
} XmiField;

typedef struct {
    const Classifier *class;
    ARRAY(XmiField) fields; // without those that are never saved
} XmiForm;

// NULL if XML cannot hold one of the names, which is reported.
const XmiForm *xmi_form_new(Arena *arena, Model *model, const Classifier *class);

#endif
