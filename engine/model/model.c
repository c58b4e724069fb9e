// Creation and deletion of objects; extents and indexes.
#include "model/model.h"

#include <stdlib.h>

#include "model/value_map.h"
#include "model/workspace.h"

typedef struct {
    Collection instances;
    size_t scanned; // how many of the model's objects have been looked at
} Extent;

typedef struct Index {
    Arena arena;
    ValueMap holders; // value -> Collection
    uint64_t version;
} Index;

Model *model_new(Workspace *workspace, const Source *source) {
    Model *model = ARENA_NEW(&workspace->context.arena, Model);
    model->workspace = workspace;
    model->context = &workspace->context;
    model->source = source;
    if (source)
        progress_begin(model->context, "reading", source->path);
    ARRAY_PUSH(&workspace->context.arena, workspace->models, model);
    return model;
}

void model_free(Model *model) {
    for (size_t i = 0; i < model->indexes.capacity; i++) {
        Index *index = model->indexes.entries[i].value;
        if (index) {
            value_map_free(&index->holders);
            arena_free(&index->arena);
        }
    }
    table_free(&model->indexes);
    table_free(&model->population_of);
    table_free(&model->extents);
    free(model->objects.items);
    arena_free(&model->arena);
}

static Object *allocate_object(Model *model, const Classifier *class) {
    Object *object = arena_allocate(&model->arena, object_size(class));
    object->class = class;
    object->model = model;
    return object;
}

// Classes come in runs, so the last one is nearly always the right one.
static void count_object(Model *model, const Object *object) {
    Population *population = model->last_population;
    if (!population || population->class != object->class) {
        void **known = table_place(&model->population_of, object->class);
        if (!*known) {
            *known = arena_copy(&model->arena,
                                &(Population){.class = object->class, .first = object->serial},
                                sizeof(Population));
            ARRAY_PUSH(&model->arena, model->populations, *known);
        }
        population = model->last_population = *known;
    }
    population->count++;
    population->end = object->serial + 1;
}

Object *object_new(Model *model, const Classifier *class) {
    Object *object = allocate_object(model, class);
    object->serial = (uint32_t)model->objects.count;
    ARRAY_PUSH(NULL, model->objects, object);
    count_object(model, object);
    model->version++;
    progress_step(model->context);
    return object;
}

Object *object_new_proxy(Model *model, const Classifier *class, const Symbol *address) {
    Object *proxy = allocate_object(model, class);
    proxy->is_proxy = true;
    proxy->id = address;
    return proxy;
}

// Roots mostly come first, so the search for them ends early.
static ObjectList find_roots(const Model *model, Arena *arena, bool of_file) {
    ObjectList roots = {0};
    size_t left = model->objects.count - model->inner_count;
    for (size_t i = 0; left > 0 && i < model->objects.count; i++) {
        Object *object = model->objects.items[i];
        if (!object_is_file_root(object))
            continue;
        left--;
        if (of_file ? !object->is_deleted : !object->container)
            ARRAY_PUSH(arena, roots, object);
    }
    return roots;
}

ObjectList model_roots(const Model *model, Arena *arena) {
    return find_roots(model, arena, false);
}

ObjectList model_file_roots(const Model *model, Arena *arena) {
    return find_roots(model, arena, true);
}

Population model_population(const Model *model, const Classifier *class) {
    Population all = {.class = class, .first = model->objects.count};
    FOR_EACH (entry, model->populations) {
        const Population *part = *entry;
        if (!class_conforms(part->class, class))
            continue;
        all.count += part->count;
        all.first = part->first < all.first ? part->first : all.first;
        all.end = part->end > all.end ? part->end : all.end;
    }
    return all;
}

static void scan_into(Extent *extent, Model *model, const Classifier *class, size_t end) {
    const Classifier *last = NULL;
    bool conforms = false;
    for (; extent->scanned < end; extent->scanned++) {
        if (extent->scanned + OBJECTS_AHEAD < end)
            __builtin_prefetch(model->objects.items[extent->scanned + OBJECTS_AHEAD]);
        Object *object = model->objects.items[extent->scanned];
        conforms = object->class == last ? conforms : object_is_a(object, class);
        last = object->class;
        if (conforms)
            collection_append(&model->arena, &extent->instances, value_object(object));
    }
}

// Counting is cheaper than reading through many objects, most of which are of other classes.
static void catch_up(Extent *extent, Model *model, const Classifier *class) {
    size_t end = model->objects.count;
    if (end - extent->scanned > model->populations.count) {
        Population population = model_population(model, class);
        collection_reserve(&model->arena, &extent->instances,
                           population.count - extent->instances.count);
        extent->scanned = population.first > extent->scanned ? population.first : extent->scanned;
        end = population.end;
    }
    scan_into(extent, model, class, end);
    extent->scanned = model->objects.count;
}

const Collection *model_extent(Model *model, const Classifier *class) {
    Extent *extent = table_get(&model->extents, class);
    if (!extent) {
        extent = ARENA_NEW(&model->arena, Extent);
        extent->instances = *collection_new(&model->arena, COLLECTION_SET, 0);
        table_put(&model->extents, class, extent);
    }
    if (extent->scanned < model->objects.count)
        catch_up(extent, model, class);
    return &extent->instances;
}

static void index_value(Index *index, Value value, Value holder) {
    ValueEntry *entry = value_map_place(&index->holders, value);
    if (!entry->pointer)
        entry->pointer = collection_new(&index->arena, COLLECTION_SET, 1);
    Collection *holders = entry->pointer;
    if (holders->count == 0 || holders->items[holders->count - 1].object != holder.object)
        collection_append(&index->arena, holders, holder);
}

// Earlier answers stay in the arena, since a caller may still be walking one.
static void build_index(Index *index, Model *model, const Feature *feature) {
    value_map_free(&index->holders);
    const Collection *extent = model_extent(model, feature->owner);
    FOR_EACH (holder, *extent) {
        Value value = object_get(holder->object, feature);
        if (!feature->type.is_many)
            index_value(index, value, *holder);
        else
            FOR_EACH (item, *value.collection)
                index_value(index, *item, *holder);
    }
    index->version = model->version;
}

const Collection *model_find(Model *model, const Feature *feature, Value value) {
    static const Collection none = {.kind = COLLECTION_SET};
    Index *index = table_get(&model->indexes, feature);
    if (!index) {
        index = ARENA_NEW(&model->arena, Index);
        table_put(&model->indexes, feature, index);
    }
    if (index->version != model->version)
        build_index(index, model, feature);
    const ValueEntry *entry = value_map_find(&index->holders, value);
    return entry ? entry->pointer : &none;
}

static bool is_gone(Value value) {
    return value.kind == VALUE_OBJECT && value.object->is_deleted;
}

static void drop_dead_links(Object *object, const Feature *feature) {
    if (!feature->type.is_many) {
        if (is_gone(object_get(object, feature)))
            object_unset(object, feature);
        return;
    }
    Collection *list = (Collection *)object_list(object, feature);
    size_t kept = 0;
    FOR_EACH (item, *list)
        if (!is_gone(*item))
            list->items[kept++] = *item;
    if (kept < list->count) {
        list->count = kept;
        list->members = NULL;
    }
}

void model_sweep(Model *model) {
    size_t kept = 0;
    size_t read_count = 0;
    table_free(&model->population_of);
    model->populations.count = 0;
    model->last_population = NULL;
    model->inner_count = 0;
    FOR_EACH (slot, model->objects) {
        Object *object = *slot;
        if (object->is_deleted)
            continue;
        FOR_EACH (feature, object->class->features)
            if ((*feature)->is_reference)
                drop_dead_links(object, *feature);
        if (object->container && object->container->is_deleted)
            object->container = NULL;
        model->inner_count += !object_is_file_root(object);
        read_count += object->serial < model->read_count;
        object->serial = (uint32_t)kept;
        model->objects.items[kept++] = object;
        count_object(model, object);
    }
    model->objects.count = kept;
    model->read_count = read_count;
    model->version++;
    table_free(&model->extents);
}
