// The parts of XMI's own vocabulary, in all its versions.
#ifndef RELATA_IO_XMI_H
#define RELATA_IO_XMI_H

#include "io/xml.h"
#include "model/model.h"

// The usual prefixes count whatever they are bound to, as they do for EMF.
static inline bool xmi_owns(XmlName name) {
    return (name.prefix && strcmp(name.prefix, "xmi") == 0) ||
           (name.uri && (strstr(name.uri, "omg.org/XMI") || strstr(name.uri, "omg.org/spec/XMI")));
}

static inline bool xsi_owns(XmlName name) {
    if (name.prefix && strcmp(name.prefix, "xmi") == 0)
        return false;
    return (name.prefix && strcmp(name.prefix, "xsi") == 0) ||
           (name.uri && strstr(name.uri, "/XMLSchema-instance"));
}

const Symbol *xmi_element_name(const Feature *feature);
// The feature of `holder` that a child element of that name fills, or NULL.
const Feature *xmi_element_feature(const Object *holder, const Symbol *name);

#endif
