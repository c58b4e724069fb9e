// The parts of XMI's own vocabulary, in all its versions.
#ifndef RELATA_IO_XMI_H
#define RELATA_IO_XMI_H

#include "io/xml.h"

// A prefix that was never declared counts by its spelling, as it does for EMF.
static inline bool xmi_owns(XmlName name) {
    if (!name.uri)
        return name.prefix && strcmp(name.prefix, "xmi") == 0;
    return strstr(name.uri, "omg.org/XMI") || strstr(name.uri, "omg.org/spec/XMI");
}

static inline bool xsi_owns(XmlName name) {
    if (!name.uri)
        return name.prefix && strcmp(name.prefix, "xsi") == 0;
    return strstr(name.uri, "/XMLSchema-instance") != NULL;
}

#endif
