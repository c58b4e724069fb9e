// A model as a labelled graph, for comparing. Labels are hashes of text, so those of two models
// agree even if their metamodels were loaded apart.
#ifndef RELATA_IO_GRAPH_H
#define RELATA_IO_GRAPH_H

#include "io/address.h"

typedef struct {
    uint64_t label; // of the feature and the direction
    uint32_t other;
    bool is_containment; // in either direction
} Edge;

// Vertices are the serials of objects.
typedef struct {
    Model *model;
    Addresser addresser; // its arena holds the arrays
    Table feature_labels;
    uint32_t count;
    uint64_t *labels; // of the class and all values that are no object of this model
    size_t *starts;   // a vertex's edges, outgoing and incoming, run up to the next one's start
    Edge *edges;
} Graph;

#define FOR_EACH_EDGE(edge, graph, vertex)                                                         \
    for (const Edge *edge = (graph)->edges + (graph)->starts[vertex];                              \
         edge < (graph)->edges + (graph)->starts[(vertex) + 1]; edge++)

void graph_init(Graph *graph, Model *model);
void graph_free(Graph *graph);

// The values that count: none for a default, a transient feature or a container. `single` is
// storage for the answer.
Collection graph_values(const Object *object, const Feature *feature, Value *single);
static inline bool graph_has_vertex(const Graph *graph, Value value) {
    return value.kind == VALUE_OBJECT && !value.object->is_proxy &&
           value.object->model == graph->model;
}
uint64_t graph_class_label(const Classifier *class);
uint64_t graph_feature_label(Graph *graph, const Feature *feature);
// For a value that is no vertex.
uint64_t graph_value_label(Graph *graph, Value value);
// Of the foreign content that is no tool's extension. NULL stands for the top of the file.
uint64_t graph_foreign_label(const Graph *graph, const Object *object);

// Whether some one-to-one mapping of the vertices keeps all labels and edges. The search is exact.
// If it runs out of stack, that is reported.
bool graphs_are_isomorphic(const Graph *a, const Graph *b);

#define UNMATCHED UINT32_MAX

// For graphs that differ: pairs the vertices that a person would call the same. Each side's array
// gives a vertex's partner or UNMATCHED, and lives as long as its graph.
void graphs_match(Graph graphs[2], uint32_t *partners[2]);

#endif
