// Turns a model into a labelled graph.
#include "io/graph.h"

#include <math.h>

#include "model/ecore.h"

static uint64_t symbol_label(const Symbol *symbol) {
    return hash_bytes(symbol->text, symbol->length);
}

uint64_t graph_class_label(const Classifier *class) {
    return hash_combine(symbol_label(package_namespace(class->package)), symbol_label(class->name));
}

uint64_t graph_feature_label(Graph *graph, const Feature *feature) {
    void **place = table_place(&graph->feature_labels, feature);
    if (!*place)
        *place = arena_copy(&graph->addresser.arena, &(uint64_t){symbol_label(feature->name)},
                            sizeof(uint64_t));
    return *(uint64_t *)*place;
}

uint64_t graph_value_label(Graph *graph, Value value) {
    if (value.kind == VALUE_STRING)
        return hash_combine(VALUE_STRING,
                            symbol_label(symbol_composed(graph->model->context, value.string)));
    if (value.kind == VALUE_LITERAL)
        return hash_combine(VALUE_LITERAL, symbol_label(value.literal->name));
    if (value.kind == VALUE_REAL && (isnan(value.real) || value.real == 0))
        return hash_combine(VALUE_INVALID, isnan(value.real));
    if (value.kind != VALUE_OBJECT)
        return hash_combine(hash_combine(0, value.kind), (uint64_t)value.bits);
    // A metamodel's parts are the same under any spelling of its file.
    Buffer address = {0};
    const Object *root = value.object;
    while (!object_is_file_root(root))
        root = root->container;
    const Symbol *uri = !root->is_proxy && ecore_is(root, "EPackage")
                            ? object_get_named(root, "nsURI").string
                            : NULL;
    address_append_full(&graph->addresser, &address, value.object);
    // One of Eclipse's paths may lead to the file from one folder and not from another.
    if (uri && (symbol_is(uri, ECORE_URI) || strncmp(buffer_text(&address), "platform:", 9) != 0)) {
        address.length = 0;
        buffer_format(&address, "%s#", uri->text);
        address_append_fragment(&graph->addresser, &address, value.object);
    }
    uint64_t label = hash_bytes(address.bytes, address.length);
    buffer_free(&address);
    return label;
}

uint64_t graph_foreign_label(const Graph *graph, const Object *object) {
    const Extras *extras = object ? object_extras(object) : &details_of(graph->model)->top;
    uint64_t label = 0;
    if (!extras)
        return label;
    FOR_EACH (element, extras->elements)
        if (foreign_is_root(element))
            label += hash_bytes(element->xml, strlen(element->xml));
    FOR_EACH (attribute, extras->attributes)
        if (strncmp(attribute->name, "xmi:", 4) != 0)
            label += hash_combine(hash_bytes(attribute->name, strlen(attribute->name)),
                                  hash_bytes(attribute->value, strlen(attribute->value)));
    return label;
}

Collection graph_values(const Object *object, const Feature *feature, Value *single) {
    if (feature->is_container || (feature->is_transient && feature->opposite))
        return (Collection){0};
    Collection values = details_saved_values(object, feature, single);
    if (values.count && !feature->type.is_many && value_equals(*single, feature->default_value))
        values.count = 0;
    return values;
}

// Counts each vertex's edges into `starts`, or else stores them and moves `starts` back.
static void add_edges(Graph *graph, const Object *object, const Feature *feature) {
    Value single;
    Collection values = graph_values(object, feature, &single);
    uint64_t label = values.count ? graph_feature_label(graph, feature) : 0;
    FOR_EACH (value, values) {
        if (!graph_has_vertex(graph, *value)) {
            if (graph->edges)
                graph->labels[object->serial] +=
                    hash_combine(label, graph_value_label(graph, *value));
        } else if (graph->edges) {
            graph->edges[--graph->starts[object->serial]] =
                (Edge){label, value->object->serial, feature->is_containment};
            graph->edges[--graph->starts[value->object->serial]] =
                (Edge){hash_combine(label, 1), object->serial, feature->is_containment};
        } else {
            graph->starts[object->serial]++;
            graph->starts[value->object->serial]++;
        }
    }
}

static void add_all_edges(Graph *graph) {
    FOR_EACH (object, graph->model->objects)
        FOR_EACH (feature, (*object)->class->features)
            add_edges(graph, *object, *feature);
}

void graph_init(Graph *graph, Model *model) {
    *graph = (Graph){.model = model, .count = (uint32_t)model->objects.count};
    addresser_init(&graph->addresser, model, NULL);
    Arena *arena = graph->feature_labels.arena = &graph->addresser.arena;
    graph->labels = ARENA_ARRAY(arena, uint64_t, graph->count);
    graph->starts = ARENA_ARRAY(arena, size_t, graph->count + 1);
    FOR_EACH (object, model->objects)
        graph->labels[(*object)->serial] =
            graph_class_label((*object)->class) + graph_foreign_label(graph, *object);
    add_all_edges(graph);
    for (uint32_t vertex = 0; vertex < graph->count; vertex++)
        graph->starts[vertex + 1] += graph->starts[vertex];
    graph->edges = ARENA_ARRAY(arena, Edge, graph->starts[graph->count] + 1);
    add_all_edges(graph);
}

void graph_free(Graph *graph) {
    addresser_free(&graph->addresser);
}
