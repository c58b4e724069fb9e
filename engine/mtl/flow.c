// Longest-path layering. A cycle is cut at the first of its nodes that the flow reaches.
#include "mtl/flow.h"

enum { MOST_NODES = 100 * 1000 * 1000 };

typedef struct FlowNode FlowNode;
typedef ARRAY(FlowNode *) FlowList;

struct FlowNode {
    FlowList successors;
    size_t waiting; // edges from nodes that have no column yet
    int64_t column;
    bool is_queued;
};

typedef struct {
    Arena *arena;
    FlowList queue;
    FlowList reached;
} Flow;

static void enqueue(Flow *flow, FlowNode *node) {
    if (!node->is_queued)
        ARRAY_PUSH(flow->arena, flow->queue, node);
    node->is_queued = true;
}

static void pass_on(Flow *flow, const FlowNode *node) {
    FOR_EACH (entry, node->successors) {
        FlowNode *next = *entry;
        if (next->is_queued)
            continue;
        next->column = next->column > node->column ? next->column : node->column + 1;
        ARRAY_PUSH(flow->arena, flow->reached, next);
        if (--next->waiting == 0)
            enqueue(flow, next);
    }
}

static void assign_columns(Arena *arena, FlowNode *nodes, size_t count) {
    Flow flow = {.arena = arena};
    for (size_t i = 0; i < count; i++)
        if (nodes[i].waiting == 0)
            enqueue(&flow, &nodes[i]);
    for (size_t done = 0, reached = 0, unreached = 0; done < count;) {
        if (done < flow.queue.count)
            pass_on(&flow, flow.queue.items[done++]);
        else if (reached < flow.reached.count)
            enqueue(&flow, flow.reached.items[reached++]);
        else
            enqueue(&flow, &nodes[unreached++]);
    }
}

static bool is_node(Value value, int64_t count) {
    return value.kind == VALUE_INTEGER && value.integer >= 1 && value.integer <= count;
}

const Collection *flow_layout(Arena *arena, int64_t count, const Collection *sources,
                              const Collection *targets) {
    if (count < 0 || count > MOST_NODES || sources->count != targets->count)
        return NULL;
    FlowNode *nodes = ARENA_ARRAY(arena, FlowNode, (size_t)count);
    for (size_t i = 0; i < sources->count; i++) {
        if (!is_node(sources->items[i], count) || !is_node(targets->items[i], count))
            return NULL;
        FlowNode *target = &nodes[targets->items[i].integer - 1];
        ARRAY_PUSH(arena, nodes[sources->items[i].integer - 1].successors, target);
        target->waiting++;
    }
    assign_columns(arena, nodes, (size_t)count);
    int64_t *rows = ARENA_ARRAY(arena, int64_t, (size_t)count);
    Collection *places = collection_new(arena, COLLECTION_SEQUENCE, (size_t)count);
    for (int64_t i = 0; i < count; i++) {
        Collection *place = collection_new(arena, COLLECTION_SEQUENCE, 2);
        collection_append(arena, place, value_integer(nodes[i].column));
        collection_append(arena, place, value_integer(rows[nodes[i].column]++));
        collection_append(arena, places, value_collection(place));
    }
    return places;
}
