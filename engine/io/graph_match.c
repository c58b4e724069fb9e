// Pairs the objects of two models that differ, so that the differences read well.
//
// Pairing goes down from the roots, among siblings. Names decide first, everywhere; what is left
// is then paired by its traits: its values, and its links to objects that are paired already.
#include <stdlib.h>

#include "io/graph.h"
#include "model/value_map.h"

// A trait that more objects share says too little, and looking at them all would be quadratic.
enum { MOST_BEARERS = 16 };

typedef ARRAY(uint32_t) Vertices;
typedef ARRAY(uint64_t) Traits;

typedef struct {
    Vertices sides[2];
} Group;

typedef struct {
    Graph *graphs;
    uint32_t **partners;
    uint64_t *depth_labels[2]; // of each object with all that it contains
    Arena *arena;
    Arena scratch;
    Vertices fresh; // of the first side: paired, but their parts not yet looked at
    ARRAY(Group) deferred;
    Traits traits;
    uint32_t *scores;
} Matcher;

typedef uint64_t KeyOf(Matcher *matcher, int side, uint32_t vertex); // 0 for none

static const Object *object_at(const Matcher *matcher, int side, uint32_t vertex) {
    return matcher->graphs[side].model->objects.items[vertex];
}

static bool is_free(const Matcher *matcher, int side, uint32_t vertex) {
    return matcher->partners[side][vertex] == UNMATCHED;
}

static void pair(Matcher *matcher, uint32_t first, uint32_t second) {
    matcher->partners[0][first] = second;
    matcher->partners[1][second] = first;
    ARRAY_PUSH(matcher->arena, matcher->fresh, first);
}

static uint64_t name_key(Matcher *matcher, int side, uint32_t vertex) {
    const Object *object = object_at(matcher, side, vertex);
    const Symbol *name = object_name(object);
    return name && name->length
               ? hash_combine(graph_class_label(object->class),
                              graph_value_label(&matcher->graphs[side], value_string(name)))
               : 0;
}

static uint64_t neighbour_label(const Matcher *matcher, int side, uint32_t vertex) {
    if (is_free(matcher, side, vertex))
        return matcher->depth_labels[side][vertex];
    return side == 0 ? vertex : matcher->partners[1][vertex];
}

static void gather_traits(Matcher *matcher, int side, uint32_t vertex) {
    Graph *graph = &matcher->graphs[side];
    const Object *object = object_at(matcher, side, vertex);
    uint64_t class = graph_class_label(object->class);
    matcher->traits.count = 0;
    FOR_EACH (feature, object->class->features) {
        Value single;
        Collection values = graph_values(object, *feature, &single);
        FOR_EACH (value, values)
            if (!graph_has_vertex(graph, *value))
                ARRAY_PUSH(NULL, matcher->traits,
                           class + hash_combine(graph_feature_label(graph, *feature),
                                                graph_value_label(graph, *value)));
    }
    FOR_EACH_EDGE (edge, graph, vertex)
        if (!edge->is_containment || object_at(matcher, side, edge->other) != object->container)
            ARRAY_PUSH(NULL, matcher->traits,
                       class +
                           hash_combine(edge->label, neighbour_label(matcher, side, edge->other)));
}

static uint64_t traits_key(Matcher *matcher, int side, uint32_t vertex) {
    uint64_t key = matcher->graphs[side].labels[vertex];
    gather_traits(matcher, side, vertex);
    FOR_EACH (trait, matcher->traits)
        key += *trait;
    return key;
}

static uint64_t class_key(Matcher *matcher, int side, uint32_t vertex) {
    const Object *object = object_at(matcher, side, vertex);
    return object_name(object) && object->container ? 0 : graph_class_label(object->class);
}

static Group *group_under(ValueMap *map, uint64_t key) {
    ValueEntry *entry = value_map_place(map, value_integer((int64_t)key));
    if (!entry->pointer)
        entry->pointer = ARENA_NEW(map->arena, Group);
    return entry->pointer;
}

// Where several on a side have one key, they are paired in their order if `takes_ties`.
static void pair_by_key(Matcher *matcher, const Group *group, KeyOf *key_of, bool takes_ties) {
    ArenaMark mark = arena_mark(&matcher->scratch);
    ValueMap map = {.arena = &matcher->scratch};
    ARRAY(Group *) order = {0};
    for (int side = 0; side < 2; side++)
        FOR_EACH (vertex, group->sides[side]) {
            uint64_t key = is_free(matcher, side, *vertex) ? key_of(matcher, side, *vertex) : 0;
            Group *alike = key ? group_under(&map, key) : NULL;
            if (alike && side == 0 && alike->sides[0].count == 0)
                ARRAY_PUSH(map.arena, order, alike);
            if (alike)
                ARRAY_PUSH(map.arena, alike->sides[side], *vertex);
        }
    FOR_EACH (alike, order) {
        const Vertices *sides = (*alike)->sides;
        if (takes_ties || sides[0].count + sides[1].count == 2)
            for (size_t i = 0; i < sides[0].count && i < sides[1].count; i++)
                pair(matcher, sides[0].items[i], sides[1].items[i]);
    }
    arena_release(&matcher->scratch, mark);
}

// The free vertex that shares most of the gathered traits, if that is at least `percent` of them.
static uint32_t likest(Matcher *matcher, ValueMap *bearers, size_t percent) {
    uint32_t best = UNMATCHED;
    Vertices scored = {0};
    size_t common = 0;
    FOR_EACH (trait, matcher->traits) {
        const Vertices *candidates = &group_under(bearers, *trait)->sides[1];
        common += candidates->count > MOST_BEARERS;
        for (size_t i = 0; candidates->count <= MOST_BEARERS && i < candidates->count; i++) {
            uint32_t candidate = candidates->items[i];
            if (!is_free(matcher, 1, candidate))
                continue;
            if (matcher->scores[candidate]++ == 0)
                ARRAY_PUSH(NULL, scored, candidate);
            if (best == UNMATCHED || matcher->scores[candidate] > matcher->scores[best])
                best = candidate;
        }
    }
    if (best != UNMATCHED &&
        (size_t)matcher->scores[best] * 100 < (matcher->traits.count - common) * percent)
        best = UNMATCHED;
    FOR_EACH (candidate, scored)
        matcher->scores[*candidate] = 0;
    free(scored.items);
    return best;
}

static void pair_by_likeness(Matcher *matcher, const Group *group, size_t percent) {
    ArenaMark mark = arena_mark(&matcher->scratch);
    ValueMap bearers = {.arena = &matcher->scratch};
    FOR_EACH (vertex, group->sides[1]) {
        if (!is_free(matcher, 1, *vertex))
            continue;
        gather_traits(matcher, 1, *vertex);
        FOR_EACH (trait, matcher->traits) {
            Group *alike = group_under(&bearers, *trait);
            ARRAY_PUSH(bearers.arena, alike->sides[1], *vertex);
        }
    }
    FOR_EACH (vertex, group->sides[0]) {
        if (!is_free(matcher, 0, *vertex))
            continue;
        gather_traits(matcher, 0, *vertex);
        uint32_t partner = likest(matcher, &bearers, percent);
        if (partner != UNMATCHED)
            pair(matcher, *vertex, partner);
    }
    arena_release(&matcher->scratch, mark);
}

static void start_group(Matcher *matcher, Group group) {
    if (group.sides[0].count == 0 || group.sides[1].count == 0)
        return;
    pair_by_key(matcher, &group, name_key, false);
    ARRAY_PUSH(matcher->arena, matcher->deferred, group);
}

static void finish_group(Matcher *matcher, Group group) {
    pair_by_key(matcher, &group, traits_key, true);
    pair_by_likeness(matcher, &group, 65);
    pair_by_key(matcher, &group, name_key, true);
    pair_by_likeness(matcher, &group, 34);
    pair_by_key(matcher, &group, class_key, false);
}

static Vertices parts_of(Matcher *matcher, int side, const Object *object, const Symbol *name) {
    const Feature *feature = class_feature(object->class, name);
    Value single;
    Collection values = feature && feature->is_containment ? graph_values(object, feature, &single)
                                                           : (Collection){0};
    Vertices parts = {0};
    FOR_EACH (value, values)
        if (graph_has_vertex(&matcher->graphs[side], *value))
            ARRAY_PUSH(matcher->arena, parts, value->object->serial);
    return parts;
}

static void pair_downwards(Matcher *matcher) {
    for (size_t finished = 0; matcher->fresh.count || finished < matcher->deferred.count;) {
        if (matcher->fresh.count == 0) {
            finish_group(matcher, matcher->deferred.items[finished++]);
            continue;
        }
        uint32_t vertex = matcher->fresh.items[--matcher->fresh.count];
        const Object *first = object_at(matcher, 0, vertex);
        const Object *second = object_at(matcher, 1, matcher->partners[0][vertex]);
        FOR_EACH (feature, first->class->features)
            if ((*feature)->is_containment)
                start_group(matcher, (Group){{parts_of(matcher, 0, first, (*feature)->name),
                                              parts_of(matcher, 1, second, (*feature)->name)}});
    }
    matcher->deferred.count = 0;
}

// Parts follow their containers in a file, so one backward pass sums them up.
static uint64_t *depth_labels_of(Arena *arena, const Graph *graph) {
    uint64_t *labels = arena_copy(arena, graph->labels, graph->count * sizeof(uint64_t));
    for (uint32_t end = graph->count; end > 0; end--) {
        const Object *object = graph->model->objects.items[end - 1];
        FOR_EACH_EDGE (edge, graph, end - 1)
            if (!edge->is_containment)
                labels[end - 1] += hash_combine(edge->label, graph->labels[edge->other]);
        if (!object_is_file_root(object))
            labels[object->container->serial] += hash_combine(labels[end - 1], 0);
    }
    return labels;
}

void graphs_match(Graph graphs[2], uint32_t *partners[2]) {
    Arena arena = {0};
    Matcher matcher = {.graphs = graphs, .partners = partners, .arena = &arena};
    matcher.scores = ARENA_ARRAY(&arena, uint32_t, graphs[1].count);
    Group roots = {0};
    Group all = {0};
    for (int side = 0; side < 2; side++) {
        partners[side] = ARENA_ARRAY(&graphs[side].addresser.arena, uint32_t, graphs[side].count);
        matcher.depth_labels[side] = depth_labels_of(&arena, &graphs[side]);
        for (uint32_t vertex = 0; vertex < graphs[side].count; vertex++) {
            partners[side][vertex] = UNMATCHED;
            ARRAY_PUSH(&arena, all.sides[side], vertex);
            if (object_is_file_root(object_at(&matcher, side, vertex)))
                ARRAY_PUSH(&arena, roots.sides[side], vertex);
        }
    }
    start_group(&matcher, roots);
    pair_downwards(&matcher);
    // What has moved to another container is still known by its name.
    pair_by_key(&matcher, &all, name_key, false);
    pair_downwards(&matcher);
    free(matcher.traits.items);
    arena_free(&matcher.scratch);
    arena_free(&arena);
}
