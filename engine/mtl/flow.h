// Places the nodes of a directed graph in columns, so that edges run from left to right.
#ifndef RELATA_MTL_FLOW_H
#define RELATA_MTL_FLOW_H

#include "model/value.h"

// Nodes count from 1, and edge k leads from sources[k] to targets[k]. Gives Sequence{column, row}
// for each node, both from 0 and no two alike; or NULL if the edges do not fit `count` nodes.
const Collection *flow_layout(Arena *arena, int64_t count, const Collection *sources,
                              const Collection *targets);

#endif
