// Puts the differences between two models into words.
#include "io/diff.h"

#include "io/graph.h"
#include "model/describe.h"
#include "model/value_map.h"

typedef struct {
    Graph graphs[2];
    uint32_t *partners[2];
    Buffer *report;
    Buffer line;
} Comparison;

static void start_line(Comparison *comparison, const Object *object) {
    span_append_place(&comparison->line, object_span(object));
    buffer_append_text(&comparison->line, ": ");
    object_append_description(&comparison->line, object);
}

// `twin` is the same object in the other file, or NULL.
static void end_line(Comparison *comparison, const Object *twin) {
    if (twin) {
        buffer_append_text(&comparison->line, " at ");
        span_append_place(&comparison->line, object_span(twin));
    }
    text_append_printable(comparison->report, comparison->line.bytes, comparison->line.length);
    buffer_append_byte(comparison->report, '\n');
    comparison->line.length = 0;
}

static const Object *twin_of(const Comparison *comparison, int side, const Object *object) {
    uint32_t partner = comparison->partners[side][object->serial];
    return partner == UNMATCHED ? NULL : comparison->graphs[!side].model->objects.items[partner];
}

// Equal for the values that agree across the two models.
static Value key_of(Comparison *comparison, int side, Value value) {
    Graph *graph = &comparison->graphs[side];
    if (!graph_has_vertex(graph, value))
        return value_integer((int64_t)graph_value_label(graph, value));
    const Object *twin = side == 1 ? twin_of(comparison, 1, value.object) : NULL;
    return twin ? value_object(twin) : value;
}

static void append_value(Comparison *comparison, int side, Value value, bool needs_line) {
    Graph *graph = &comparison->graphs[side];
    Buffer *line = &comparison->line;
    if (value.kind == VALUE_NULL)
        buffer_append_text(line, "unset");
    else if (value.kind == VALUE_STRING)
        buffer_format(line, "'%s'", value.string->text);
    else if (value.kind == VALUE_OBJECT && !graph_has_vertex(graph, value))
        address_append_full(&graph->addresser, line, value.object);
    else
        value_append_description(line, value);
    if (graph_has_vertex(graph, value) && (needs_line || !object_name(value.object)))
        buffer_format(line, " (line %u)", value.object->line);
}

static void compare_singles(Comparison *comparison, const Object *objects[2], const Symbol *name,
                            const Value values[2]) {
    if (value_equals(key_of(comparison, 0, values[0]), key_of(comparison, 1, values[1])))
        return;
    bool look_alike = values[0].kind == VALUE_OBJECT && values[1].kind == VALUE_OBJECT &&
                      object_name(values[0].object) == object_name(values[1].object);
    start_line(comparison, objects[0]);
    buffer_format(&comparison->line, ": %s is ", name->text);
    append_value(comparison, 0, values[0], look_alike);
    buffer_append_text(&comparison->line, ", but ");
    append_value(comparison, 1, values[1], look_alike);
    end_line(comparison, objects[1]);
}

static void compare_lists(Comparison *comparison, const Object *objects[2], const Feature *feature,
                          const Collection lists[2]) {
    ValueMap surplus = {0};
    for (int side = 0; side < 2; side++)
        FOR_EACH (value, lists[side])
            value_map_place(&surplus, key_of(comparison, side, *value))->number += side ? -1 : 1;
    // Parts, and links that a single opposite repeats, are told of at the other object.
    bool is_told =
        feature->is_containment ||
        (feature->opposite && !feature->opposite->is_transient && !feature->opposite->type.is_many);
    for (int side = 0; side < 2; side++)
        FOR_EACH (value, lists[side]) {
            ValueEntry *entry = value_map_place(&surplus, key_of(comparison, side, *value));
            if ((side ? -entry->number : entry->number) <= 0 ||
                (is_told && graph_has_vertex(&comparison->graphs[side], *value)))
                continue;
            entry->number += side ? 1 : -1;
            start_line(comparison, objects[side]);
            buffer_format(&comparison->line, ": %s has ", feature->name->text);
            append_value(comparison, side, *value, false);
            buffer_append_text(&comparison->line, ", but not");
            end_line(comparison, objects[!side]);
        }
    value_map_free(&surplus);
}

static void compare_feature(Comparison *comparison, const Object *objects[2],
                            const Feature *feature) {
    Value singles[2] = {value_null(), value_null()};
    Collection lists[2] = {{0}, {0}};
    for (int side = 0; side < 2; side++) {
        const Feature *own = class_feature(objects[side]->class, feature->name);
        if (own)
            lists[side] = graph_values(objects[side], own, &singles[side]);
        if (own && !own->type.is_many)
            singles[side] = object_get(objects[side], own);
    }
    if (lists[0].count == 0 && lists[1].count == 0)
        return;
    if (feature->type.is_many || feature->is_containment)
        compare_lists(comparison, objects, feature, lists);
    else
        compare_singles(comparison, objects, feature->name, singles);
}

static void append_home(Buffer *line, const Object *object) {
    if (object_is_file_root(object)) {
        buffer_append_text(line, "a root");
        return;
    }
    buffer_format(line, "in %s of ", object_containing_feature(object)->name->text);
    object_append_description(line, object->container);
}

static bool has_moved(const Comparison *comparison, const Object *first, const Object *second) {
    if (object_is_file_root(first) || object_is_file_root(second))
        return object_is_file_root(first) != object_is_file_root(second);
    return twin_of(comparison, 0, first->container) != second->container ||
           object_containing_feature(first)->name != object_containing_feature(second)->name;
}

static void compare_pair(Comparison *comparison, const Object *first, const Object *second) {
    const Object *objects[2] = {first, second};
    if (has_moved(comparison, first, second)) {
        start_line(comparison, first);
        buffer_append_text(&comparison->line, " is ");
        append_home(&comparison->line, first);
        buffer_append_text(&comparison->line, ", but ");
        append_home(&comparison->line, second);
        end_line(comparison, second);
    }
    FOR_EACH (feature, first->class->features)
        compare_feature(comparison, objects, *feature);
    if (first->class != second->class)
        FOR_EACH (feature, second->class->features)
            if (!class_feature(first->class, (*feature)->name))
                compare_feature(comparison, objects, *feature);
    if (graph_foreign_label(&comparison->graphs[0], first) !=
        graph_foreign_label(&comparison->graphs[1], second)) {
        start_line(comparison, first);
        buffer_append_text(&comparison->line,
                           ": what its metamodel does not describe is different");
        end_line(comparison, second);
    }
}

static void compare_objects(Comparison *comparison, int side) {
    FOR_EACH (item, comparison->graphs[side].model->objects) {
        const Object *object = *item;
        const Object *twin = twin_of(comparison, side, object);
        if (twin && side == 0) {
            compare_pair(comparison, object, twin);
        } else if (!twin &&
                   (object_is_file_root(object) || twin_of(comparison, side, object->container))) {
            start_line(comparison, object);
            buffer_append_text(&comparison->line, " is only in this file");
            end_line(comparison, NULL);
        }
    }
}

bool models_are_equal(Model *first, Model *second, Buffer *report) {
    Comparison comparison = {.report = report};
    Graph *graphs = comparison.graphs;
    graph_init(&graphs[0], first);
    graph_init(&graphs[1], second);
    bool has_same_objects = graphs_are_isomorphic(&graphs[0], &graphs[1]);
    bool has_same_rest =
        graph_foreign_label(&graphs[0], NULL) == graph_foreign_label(&graphs[1], NULL);
    if (report && !has_same_objects) {
        graphs_match(graphs, comparison.partners);
        compare_objects(&comparison, 0);
        compare_objects(&comparison, 1);
    }
    if (report && !has_same_rest) {
        span_append_place(&comparison.line, (Span){.source = first->source});
        buffer_append_text(&comparison.line,
                           ": the roots that no metamodel describes are different");
        end_line(&comparison, NULL);
    }
    buffer_free(&comparison.line);
    graph_free(&graphs[0]);
    graph_free(&graphs[1]);
    return has_same_objects && has_same_rest;
}
