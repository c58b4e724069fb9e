// A state diagram as its text describes it, before it becomes UML. A state may be used before the
// line that says where it belongs, so nothing is built until all has been read.
#ifndef RELATA_IMPORT_DIAGRAM_SKETCH_H
#define RELATA_IMPORT_DIAGRAM_SKETCH_H

#include "import/slice.h"
#include "model/workspace.h"

enum { SKETCH_MAXIMUM_DEPTH = 200 };

typedef struct Node Node;

// A region.
typedef struct {
    Node *owner; // NULL for the diagram's own
    Span span;
    Node *initial;
    Node *final;
    Node *history[2]; // shallow, deep
    ARRAY(Node *) members;
    Object *object;
} Area;

typedef ARRAY(Area *) AreaList;

typedef struct {
    Buffer text;
    Span span;
} Script;

struct Node {
    const char *name;
    const char *kind; // "state", "final", "note", or a PseudostateKind
    Area *area;
    AreaList areas;
    Span span;
    bool is_settled;   // in its area
    Script scripts[3]; // entry, do, exit
    int colour;        // for searches
    Object *object;
};

// `trigger [guard] / effect`; any part may be empty.
typedef struct {
    Slice trigger;
    Slice guard;
    Slice effect;
} Label;

typedef struct {
    Node *source;
    Node *target; // NULL for an internal transition or a deferral
    bool is_deferral;
    Label label;
    Span span;
} Edge;

typedef struct {
    const char *name;
    const char *title;
    Span span;
    AreaList areas;
    ARRAY(Node *) nodes;
    ARRAY(Edge) edges;
    Table node_by_name;
} Sketch;

typedef ARRAY(Sketch *) SketchList;

// A stretch of whole lines.
typedef struct {
    Slice text;
    uint32_t line;
} Lines;

// Takes the next line, without its line break.
Slice lines_take(Lines *lines);

Sketch *sketch_parse(Context *context, Arena *arena, const Source *source, Lines lines,
                     bool is_mermaid);
Node *sketch_add_node(Arena *arena, Sketch *sketch, Area *area, const char *kind, Span span);
Area *sketch_add_area(Arena *arena, Sketch *sketch, Node *owner, Span span);
// Gives the branches of a fork that are drawn in one region a region each.
void sketch_split_forks(Arena *arena, Sketch *sketch);
Model *sketches_build(Workspace *workspace, Arena *arena, const Source *source,
                      SketchList sketches);

static inline bool node_is(const Node *node, const char *kinds) {
    return slice_is_one_of(slice_of(node->kind), kinds);
}

// With real line breaks, and without markup.
Slice label_plain_text(Arena *arena, Slice text);
Label label_parse(Slice text);
// Reads `entry / a`, `event / b` and the like inside a state. Anything else only describes it.
void label_describe(Arena *arena, Sketch *sketch, Node *node, Slice text, Span span);

#endif
