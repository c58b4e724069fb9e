// Values, and the invariants that every change to a model must keep.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "io/load.h"
#include "model/value_map.h"

// More than the length from which a list keeps a table of its members.
enum { NODES = 24 };

static int set_up(void **state) {
    Workspace *workspace = workspace_new();
    *state = model_new(workspace, NULL);
    return metamodel_load(workspace, "tests/unit/graph.yaml", (Span){0}, NULL) ? 0 : -1;
}

static int tear_down(void **state) {
    workspace_free(((Model *)*state)->workspace);
    return 0;
}

static const Classifier *class_named(const Model *model, const char *name) {
    return package_classifier(model->workspace->packages.items[0], symbol_of(model->context, name));
}

static const Feature *feature_named(const Model *model, const char *name) {
    return class_feature(class_named(model, "Node"), symbol_of(model->context, name));
}

static Object *new_node(Model *model) {
    return object_new(model, class_named(model, "Node"));
}

static Value pair(Model *model, CollectionKind kind, Value first, Value second) {
    Collection *collection = collection_new(&model->arena, kind, 0);
    collection_append(&model->arena, collection, first);
    collection_append(&model->arena, collection, second);
    return value_collection(collection);
}

static void equal_values_share_a_map_entry(void **state) {
    Value one = value_integer(1);
    Value two = value_integer(2);
    Value twins[][2] = {
        {one, value_real(1)},
        {value_real(0), value_real(-0.0)},
        {value_null(), value_string(NULL)},
        {value_boolean(true), value_boolean(true)},
        {pair(*state, COLLECTION_SET, one, two), pair(*state, COLLECTION_SET, two, one)},
        {pair(*state, COLLECTION_BAG, one, two), pair(*state, COLLECTION_BAG, two, value_real(1))},
        {pair(*state, COLLECTION_SEQUENCE, one, two), pair(*state, COLLECTION_SEQUENCE, one, two)},
        {pair(*state, COLLECTION_SEQUENCE, two, one), pair(*state, COLLECTION_SEQUENCE, two, one)},
    };
    ValueMap map = {0};
    for (size_t i = 0; i < COUNT_OF(twins); i++)
        value_map_place(&map, twins[i][0])->number = (int64_t)i;
    for (int64_t filler = 10; filler < 1000; filler++)
        value_map_place(&map, value_integer(filler));
    for (size_t i = 0; i < COUNT_OF(twins); i++)
        assert_int_equal(value_map_find(&map, twins[i][1])->number, i);
    assert_null(value_map_find(&map, two));
    value_map_free(&map);
}

static void a_copy_outlives_its_arena(void **state) {
    Model *model = *state;
    Arena scratch = {0};
    Collection *inner = collection_new(&scratch, COLLECTION_BAG, 0);
    collection_append(&scratch, inner, value_integer(7));
    Value outer = pair(model, COLLECTION_SEQUENCE, value_collection(inner), value_null());
    Value copy = value_copy(&model->arena, outer);
    memset(inner->items, 0, sizeof(Value));
    arena_free(&scratch);
    assert_int_equal(copy.collection->items[0].collection->items[0].integer, 7);
}

static void an_unset_feature_reads_as_its_default(void **state) {
    Object *node = new_node(*state);
    const Feature *weight = feature_named(*state, "weight");
    object_set(node, feature_named(*state, "name"), value_string(weight->name));
    assert_true(object_get(node, weight).real == 1.5 && !object_is_set(node, weight));
    object_set(node, weight, value_integer(2));
    assert_true(object_get(node, weight).real == 2 && object_is_set(node, weight));
    object_unset(node, weight);
    assert_true(object_get(node, weight).real == 1.5 && !object_is_set(node, weight));
    assert_ptr_equal(object_name(node), weight->name);
}

static void extents_and_indexes_follow_changes(void **state) {
    Model *model = *state;
    const Feature *weight = feature_named(model, "weight");
    Object *first = new_node(model);
    assert_int_equal(model_extent(model, class_named(model, "Named"))->count, 1);
    assert_int_equal(model_find(model, weight, value_real(1.5))->count, 1);
    Object *second = new_node(model);
    object_set(first, weight, value_real(3));
    assert_int_equal(model_extent(model, class_named(model, "Named"))->count, 2);
    assert_ptr_equal(model_find(model, weight, value_real(1.5))->items[0].object, second);
    assert_ptr_equal(model_find(model, weight, value_integer(3))->items[0].object, first);
}

static size_t times_held(const Object *object, const Feature *feature, const Object *other) {
    Value value = object_get(object, feature);
    if (!feature->type.is_many)
        return value.object == other;
    size_t times = 0;
    FOR_EACH (item, *value.collection)
        times += item->object == other;
    return times;
}

static void assert_links_agree(const Object *object, const Feature *feature, const Object *other) {
    size_t times = times_held(object, feature, other);
    assert_in_range(times, 0, 1);
    assert_int_equal(object_has(object, feature, value_object(other)), times);
    if (feature->opposite)
        assert_int_equal(times_held(other, feature->opposite, object), times);
    if (feature->is_containment)
        assert_int_equal(other->container == object && object_containing_feature(other) == feature,
                         times);
}

static void assert_invariants(const Model *model) {
    FOR_EACH (object, model->objects) {
        size_t depth = 0;
        for (const Object *above = (*object)->container; above; above = above->container)
            assert_in_range(++depth, 1, model->objects.count - 1);
        FOR_EACH (feature, (*object)->class->features)
            if ((*feature)->is_reference)
                FOR_EACH (other, model->objects)
                    assert_links_agree(*object, *feature, *other);
    }
}

static size_t draw(uint64_t *seed, size_t limit) {
    *seed = hash_combine(*seed, 1);
    return *seed % limit;
}

// Edits favour a few nodes, so that their lists grow long.
static void edit_at_random(Model *model, uint64_t *seed) {
    Object **nodes = model->objects.items;
    Object *node = nodes[draw(seed, draw(seed, 3) ? 2 : NODES)];
    const Classifier *class = class_named(model, "Node");
    const Feature *feature = class->features.items[draw(seed, class->features.count)];
    Value other = value_object(nodes[draw(seed, NODES)]);
    size_t action = draw(seed, 60);
    if (!feature->is_reference)
        return;
    if (action == 0) {
        object_unset(node, feature);
        assert_false(object_is_set(node, feature));
    } else if (action == 1 && feature->type.is_many) {
        object_set(node, feature, pair(model, COLLECTION_SEQUENCE, other, value_object(nodes[5])));
    } else if (action < 12) {
        object_remove(node, feature, other);
        assert_int_equal(times_held(node, feature, other.object), 0);
    } else {
        bool is_added = object_add(node, feature, other);
        assert_int_equal(times_held(node, feature, other.object), is_added);
    }
}

static void random_edits_keep_the_invariants(void **state) {
    Model *model = *state;
    uint64_t seed = 1;
    for (int round = 0; round < 60; round++) {
        while (model->objects.count < NODES)
            new_node(model);
        for (int edit = 0; edit < 200; edit++)
            edit_at_random(model, &seed);
        assert_invariants(model);
        Object *victim = model->objects.items[2 + draw(&seed, NODES - 2)];
        victim->is_deleted = true;
        model_sweep(model);
        assert_int_equal(model_extent(model, victim->class)->count, NODES - 1);
        FOR_EACH (object, model->objects)
            FOR_EACH (feature, victim->class->features)
                if ((*feature)->is_reference)
                    assert_int_equal(times_held(*object, *feature, victim), 0);
    }
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(equal_values_share_a_map_entry),        TEST(a_copy_outlives_its_arena),
        TEST(an_unset_feature_reads_as_its_default), TEST(extents_and_indexes_follow_changes),
        TEST(random_edits_keep_the_invariants),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
