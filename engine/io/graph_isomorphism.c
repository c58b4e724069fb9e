// Decides isomorphism by refining one partition of both graphs, and guessing where that stalls.
//
// A cell is a range of positions, which holds vertices that nothing tells apart so far. Refinement
// skips the largest part of each split, as Hopcroft's does, and so takes time m log n. A guess is
// never taken back once its whole component is matched: equal components are interchangeable.
#include <stdlib.h>

#include "io/graph.h"

typedef struct {
    uint64_t weight;
    uint32_t cell;
    uint32_t vertex;
} Touch;

typedef struct {
    const Graph *graph;
    uint32_t *vertices;  // by position
    uint32_t *positions; // these three by vertex
    uint32_t *cells;
    uint32_t *touch_numbers; // from 1, while touched
    ARRAY(Touch) touches;
} Side;

typedef struct {
    uint32_t cell;
    uint32_t parent;
} Split;

typedef ARRAY(uint32_t) Numbers;

typedef struct {
    Context *context;
    Side sides[2];
    uint32_t *sizes; // these two by cell, which is its first position
    bool *is_waiting;
    bool *is_gathered; // by vertex of the first graph
    Numbers waiting;
    ARRAY(Split) trail;
    bool has_given_up;
} Search;

static void touch(Side *side, uint32_t vertex, uint64_t weight) {
    if (!side->touch_numbers[vertex]) {
        ARRAY_PUSH(NULL, side->touches, (Touch){0, side->cells[vertex], vertex});
        side->touch_numbers[vertex] = (uint32_t)side->touches.count;
    }
    side->touches.items[side->touch_numbers[vertex] - 1].weight += weight;
}

static int compare_touches(const void *first, const void *second) {
    const Touch *a = first;
    const Touch *b = second;
    if (a->cell != b->cell)
        return a->cell < b->cell ? -1 : 1;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

static void move(Side *side, uint32_t vertex, uint32_t position, uint32_t cell) {
    uint32_t displaced = side->vertices[position];
    side->vertices[side->positions[vertex]] = displaced;
    side->positions[displaced] = side->positions[vertex];
    side->vertices[position] = vertex;
    side->positions[vertex] = position;
    side->cells[vertex] = cell;
}

static void make_wait(Search *search, uint32_t cell) {
    if (!search->is_waiting[cell])
        ARRAY_PUSH(NULL, search->waiting, cell);
    search->is_waiting[cell] = true;
}

// Each run of one weight among touches `from` to `to` leaves at the cell's end as a cell of its
// own.
static void split_cell(Search *search, size_t from, size_t to) {
    const Touch *touches = search->sides[0].touches.items;
    uint32_t cell = touches[from].cell;
    uint32_t largest = cell;
    size_t first_split = search->trail.count;
    for (size_t end = from; from < to; from = end) {
        while (end < to && touches[end].weight == touches[from].weight)
            end++;
        uint32_t size = (uint32_t)(end - from);
        if (size == search->sizes[cell])
            break;
        search->sizes[cell] -= size;
        uint32_t part = cell + search->sizes[cell];
        search->sizes[part] = size;
        for (Side *side = search->sides; side < search->sides + 2; side++)
            for (uint32_t i = 0; i < size; i++)
                move(side, side->touches.items[from + i].vertex, part + i, part);
        ARRAY_PUSH(NULL, search->trail, (Split){part, cell});
    }
    for (size_t i = first_split; i < search->trail.count && !search->is_waiting[cell]; i++)
        if (search->sizes[search->trail.items[i].cell] > search->sizes[largest])
            largest = search->trail.items[i].cell;
    for (size_t i = first_split; i < search->trail.count; i++)
        make_wait(search,
                  search->trail.items[i].cell == largest ? cell : search->trail.items[i].cell);
}

// False if the two graphs were not touched alike.
static bool split_touched(Search *search) {
    Side *a = &search->sides[0];
    Side *b = &search->sides[1];
    for (Side *side = a; side <= b; side++) {
        FOR_EACH (touched, side->touches)
            side->touch_numbers[touched->vertex] = 0;
        if (side->touches.count > 1)
            qsort(side->touches.items, side->touches.count, sizeof(Touch), compare_touches);
    }
    size_t count = a->touches.count;
    bool is_alike = count == b->touches.count;
    for (size_t i = 0; is_alike && i < count; i++)
        is_alike = compare_touches(&a->touches.items[i], &b->touches.items[i]) == 0;
    for (size_t from = 0, to = 0; is_alike && from < count; from = to) {
        while (to < count && a->touches.items[to].cell == a->touches.items[from].cell)
            to++;
        split_cell(search, from, to);
    }
    a->touches.count = b->touches.count = 0;
    return is_alike;
}

static bool refine(Search *search) {
    bool is_alike = split_touched(search);
    while (search->waiting.count) {
        uint32_t cell = search->waiting.items[--search->waiting.count];
        search->is_waiting[cell] = false;
        for (Side *side = search->sides; is_alike && side < search->sides + 2; side++)
            for (uint32_t position = cell; position < cell + search->sizes[cell]; position++)
                FOR_EACH_EDGE (edge, side->graph, side->vertices[position])
                    touch(side, edge->other, edge->label);
        is_alike = is_alike && split_touched(search);
    }
    return is_alike;
}

static void undo(Search *search, size_t mark) {
    while (search->trail.count > mark) {
        Split split = search->trail.items[--search->trail.count];
        for (Side *side = search->sides; side < search->sides + 2; side++)
            for (uint32_t i = 0; i < search->sizes[split.cell]; i++)
                side->cells[side->vertices[split.cell + i]] = split.parent;
        search->sizes[split.parent] += search->sizes[split.cell];
    }
}

static bool is_settled(const Search *search, uint32_t vertex) {
    return search->sizes[search->sides[0].cells[vertex]] == 1;
}

// The unsettled vertices of the first graph that `start` reaches through such vertices.
static Numbers component_of(Search *search, uint32_t start) {
    Numbers component = {0};
    ARRAY_PUSH(NULL, component, start);
    search->is_gathered[start] = true;
    for (size_t i = 0; i < component.count; i++) {
        uint32_t vertex = component.items[i];
        FOR_EACH_EDGE (edge, search->sides[0].graph, vertex) {
            if (search->is_gathered[edge->other] || is_settled(search, edge->other))
                continue;
            search->is_gathered[edge->other] = true;
            ARRAY_PUSH(NULL, component, edge->other);
        }
    }
    FOR_EACH (vertex, component)
        search->is_gathered[*vertex] = false;
    return component;
}

static bool settle(Search *search, uint32_t vertex);

static bool try_pair(Search *search, Numbers component, uint32_t partner) {
    size_t mark = search->trail.count;
    touch(&search->sides[0], component.items[0], 1);
    touch(&search->sides[1], partner, 1);
    bool fits = refine(search);
    for (size_t i = 1; fits && i < component.count; i++)
        fits = settle(search, component.items[i]);
    if (!fits)
        undo(search, mark);
    return fits;
}

static bool settle(Search *search, uint32_t vertex) {
    if (is_settled(search, vertex))
        return true;
    search->has_given_up |= stack_is_low(search->context);
    if (search->has_given_up)
        return false;
    uint32_t cell = search->sides[0].cells[vertex];
    uint32_t size = search->sizes[cell];
    const uint32_t *members = search->sides[1].vertices + cell;
    uint32_t first = members[0];
    Numbers component = component_of(search, vertex);
    bool fits = try_pair(search, component, first);
    // The first guess is nearly always right. Each try shuffles the cell, so the rest need a copy.
    uint32_t *others =
        fits ? NULL : memcpy(memory_allocate(size, sizeof *others), members, size * sizeof *others);
    for (uint32_t i = 0; !fits && !search->has_given_up && i < size; i++)
        fits = others[i] != first && try_pair(search, component, others[i]);
    free(others);
    free(component.items);
    return fits;
}

// Refinement cannot tell rings of different lengths apart, so each vertex starts out with the size
// of the part that references connect it to.
static void touch_all(Side *side) {
    const Graph *graph = side->graph;
    for (uint32_t start = 0; start < graph->count; start++) {
        size_t first = side->touches.count;
        if (side->touch_numbers[start])
            continue;
        touch(side, start, 0);
        for (size_t i = first; i < side->touches.count; i++) {
            uint32_t vertex = side->touches.items[i].vertex;
            FOR_EACH_EDGE (edge, graph, vertex)
                if (!edge->is_containment)
                    touch(side, edge->other, 0);
        }
        for (size_t i = first; i < side->touches.count; i++)
            side->touches.items[i].weight = hash_combine(
                graph->labels[side->touches.items[i].vertex], side->touches.count - first);
    }
}

static void start_side(Side *side, Arena *arena, const Graph *graph) {
    *side = (Side){.graph = graph,
                   .vertices = ARENA_ARRAY(arena, uint32_t, graph->count),
                   .positions = ARENA_ARRAY(arena, uint32_t, graph->count),
                   .cells = ARENA_ARRAY(arena, uint32_t, graph->count),
                   .touch_numbers = ARENA_ARRAY(arena, uint32_t, graph->count)};
    for (uint32_t vertex = 0; vertex < graph->count; vertex++)
        side->vertices[vertex] = side->positions[vertex] = vertex;
    touch_all(side);
}

bool graphs_are_isomorphic(const Graph *a, const Graph *b) {
    if (a->count != b->count || a->count == 0)
        return a->count == b->count;
    Arena arena = {0};
    Search search = {.context = a->model->context,
                     .sizes = ARENA_ARRAY(&arena, uint32_t, a->count),
                     .is_waiting = ARENA_ARRAY(&arena, bool, a->count),
                     .is_gathered = ARENA_ARRAY(&arena, bool, a->count)};
    start_side(&search.sides[0], &arena, a);
    start_side(&search.sides[1], &arena, b);
    search.sizes[0] = a->count;
    make_wait(&search, 0);
    bool fits = refine(&search);
    for (uint32_t vertex = 0; fits && vertex < a->count; vertex++)
        fits = settle(&search, vertex);
    if (search.has_given_up)
        report_error(search.context, (Span){.source = a->model->source},
                     "the model has too many interlocking symmetries to be compared");
    free(search.sides[0].touches.items);
    free(search.sides[1].touches.items);
    free(search.waiting.items);
    free(search.trail.items);
    arena_free(&arena);
    return fits;
}
