// Diagrams draw some things more loosely than UML allows: the branches of a fork side by side in
// one region, and one history for all the regions of a state. This adds what UML needs for them.
#include "import/diagram_sketch.h"

enum { UNSEEN, OUTSIDE, FIRST_BRANCH };

typedef ARRAY(Node *) NodeList;

typedef struct {
    Arena *arena;
    const Node *fork;
    Table successors; // Node -> NodeList, among the members of the fork's region
} Graph;

// The member of `area` that is or holds the node, or NULL.
static Node *member_of(const Area *area, Node *node) {
    while (node && node->area != area)
        node = node->area->owner;
    return node;
}

static NodeList *successors_of(Graph *graph, const Node *node) {
    void **place = table_place(&graph->successors, node);
    if (!*place)
        *place = ARENA_NEW(graph->arena, NodeList);
    return *place;
}

// What two branches reach, such as their join, lies outside both.
static void paint(Graph *graph, Node *start, int colour) {
    NodeList pending = {0};
    ARRAY_PUSH(graph->arena, pending, start);
    while (pending.count) {
        Node *node = pending.items[--pending.count];
        if (node == graph->fork || node->colour == colour || node->colour == OUTSIDE)
            continue;
        node->colour = node->colour == UNSEEN ? colour : OUTSIDE;
        const NodeList *successors = successors_of(graph, node);
        FOR_EACH (next, *successors)
            ARRAY_PUSH(graph->arena, pending, *next);
    }
}

static void split_fork(Arena *arena, Sketch *sketch, Node *fork) {
    Graph graph = {arena, fork, {.arena = arena}};
    FOR_EACH (edge, sketch->edges) {
        if (edge->source == fork && (!edge->target || edge->target->area != fork->area))
            return;
        Node *source = member_of(fork->area, edge->source),
             *target = member_of(fork->area, edge->target);
        NodeList *successors = source && target ? successors_of(&graph, source) : NULL;
        if (successors)
            ARRAY_PUSH(arena, *successors, target);
    }
    FOR_EACH (node, sketch->nodes)
        (*node)->colour = UNSEEN;
    if (fork->area->initial)
        paint(&graph, fork->area->initial, OUTSIDE);
    NodeList branches = *successors_of(&graph, fork);
    for (size_t i = 0; i < branches.count; i++)
        paint(&graph, branches.items[i], FIRST_BRANCH + (int)i);
    for (size_t i = 0; i < branches.count; i++)
        if (branches.count < 2 || branches.items[i]->colour != FIRST_BRANCH + (int)i)
            return;
    if (!branches.count)
        return;
    Node *parallel = sketch_add_node(arena, sketch, fork->area, "state", fork->span);
    parallel->name = arena_format(arena, "%s branches", fork->name);
    for (size_t i = 0; i < branches.count; i++)
        sketch_add_area(arena, sketch, parallel, fork->span);
    FOR_EACH (node, sketch->nodes)
        if ((*node)->colour >= FIRST_BRANCH)
            (*node)->area = parallel->areas.items[(*node)->colour - FIRST_BRANCH];
}

// A way into `State[H]` from outside goes through a fork to a history in each region.
static void spread_history(Arena *arena, Sketch *sketch, size_t index) {
    Edge edge = sketch->edges.items[index];
    if (!edge.target || edge.target->name || !node_is(edge.target, "shallowHistory deepHistory"))
        return;
    Node *owner = edge.target->area->owner;
    if (!owner || owner->areas.count < 2 || edge.target->area != owner->areas.items[0] ||
        (edge.source != owner && member_of(owner->area, edge.source) == owner))
        return;
    bool is_deep = node_is(edge.target, "deepHistory");
    Node *fork = sketch_add_node(arena, sketch, owner->area, "fork", edge.span);
    sketch->edges.items[index].target = fork;
    FOR_EACH (area, owner->areas) {
        Node **history = &(*area)->history[is_deep];
        if (!*history)
            *history = sketch_add_node(arena, sketch, *area, edge.target->kind, edge.target->span);
        ARRAY_PUSH(arena, sketch->edges, (Edge){fork, *history, .span = edge.span});
    }
}

void sketch_split_forks(Arena *arena, Sketch *sketch) {
    for (size_t i = 0, count = sketch->nodes.count; i < count; i++)
        if (node_is(sketch->nodes.items[i], "fork"))
            split_fork(arena, sketch, sketch->nodes.items[i]);
    for (size_t i = 0, count = sketch->edges.count; i < count; i++)
        spread_history(arena, sketch, i);
}
