// Runs through the instances of a class, by the cheapest way that the step's facts allow.
#include "qvtr/search_scan.h"

enum { MOST_DETOURS = 8 };

static bool try_instance(Search *search, const Step *step, Value value) {
    return value.kind == VALUE_OBJECT && object_is_a(value.object, step->class) &&
           search_try(search, step, value);
}

// Valid only until the search goes on.
static Scan *scan_of(Run *run, const Step *step) {
    while (run->scans.count <= step->scan_number)
        ARRAY_PUSH(NULL, run->scans, (Scan){0});
    return &run->scans.items[step->scan_number];
}

static ObjectIndex *scan_index(Run *run, const Step *step, const Collection *extent) {
    Scan *scan = scan_of(run, step);
    if (!scan->index || scan->index->objects != extent)
        scan->index = object_index_for(&run->indexes, extent, step->facts.items, step->facts.count);
    return scan->index;
}

static Value *evaluate_facts(Search *search, const Step *step) {
    Value *values = run_reserve_values(search->run, step->facts.count);
    for (size_t i = 0; i < step->facts.count; i++)
        values[i] = search_evaluate(search, step->facts.items[i].value);
    return values;
}

static bool has_facts(const Object *object, FactList facts, const Value *values) {
    for (size_t i = 0; i < facts.count; i++) {
        FeatureEnd end = facts.items[i].end;
        if (!value_equals(end_get(object, end), feature_normal_value(end.feature, values[i])))
            return false;
    }
    return true;
}

static Population population_of(Run *run, const Step *step, const Model *model) {
    Scan *scan = scan_of(run, step);
    if (scan->model != model || scan->object_count != model->objects.count) {
        scan->model = model;
        scan->object_count = model->objects.count;
        scan->population = model_population(model, step->class);
    }
    return scan->population;
}

// A target is nearly always in the order in which it was made. So the next object is tried first,
// and reading through all of them a few times is cheaper than building an index.
static bool scan_in_order(Search *search, const Step *step, const Model *model) {
    Population all = population_of(search->run, step, model);
    size_t position = scan_of(search->run, step)->next;
    const Value *values = NULL;
    for (size_t seen = 0; seen < all.count; position++) {
        position = position < all.first || position >= all.end ? all.first : position;
        const Object *object = model->objects.items[position];
        if (!object_is_a(object, step->class))
            continue;
        if (++seen == 2) {
            scan_of(search->run, step)->detours++;
            values = evaluate_facts(search, step);
        }
        if ((!values || has_facts(object, step->facts, values)) &&
            search_try(search, step, value_object(object))) {
            scan_of(search->run, step)->next = position + 1;
            return true;
        }
    }
    return false;
}

// For a class whose objects lie close together, a list of them costs more than it saves.
static bool scan_all(Search *search, const Step *step, Model *model) {
    Population all = population_of(search->run, step, model);
    if (all.first + 2 * all.count <= all.end)
        return search_try_each(search, step, model_extent(model, step->class));
    for (size_t position = all.first; position < all.end; position++) {
        if (position + SLOTS_AHEAD < all.end)
            object_prefetch_slots(model->objects.items[position + SLOTS_AHEAD]);
        if (try_instance(search, step, value_object(model->objects.items[position])))
            return true;
    }
    return false;
}

// Look-alikes are taken from the front, so remembering where the free ones start keeps it linear.
static uint32_t skip_taken(const Search *search, const Step *step, const ObjectIndex *index,
                           Bucket *bucket) {
    if (!step->is_own || !search->admits)
        return bucket->first;
    for (; bucket->untaken; bucket->untaken = chains_next(&index->chains, bucket->untaken)) {
        bool is_taken = false;
        search_admits(search, step, index->objects->items[bucket->untaken - 1], &is_taken);
        if (!is_taken)
            break;
    }
    return bucket->untaken;
}

static bool scan_by_index(Search *search, const Step *step, const Collection *extent) {
    const Value *values = evaluate_facts(search, step);
    ObjectIndex *index = scan_index(search->run, step, extent);
    Bucket *bucket = object_index_find(index, values);
    size_t count = extent->count;
    for (uint32_t entry = bucket ? skip_taken(search, step, index, bucket) : 0;
         entry && entry <= count; entry = chains_next(&index->chains, entry))
        if (search_try(search, step, extent->items[entry - 1]))
            return true;
    return false;
}

static bool scan_model(Search *search, const Step *step, Model *model) {
    const Collection *extent = step->join ? model_extent(model, step->class) : NULL;
    const Collection *joined = extent ? search_narrow(search, step, model, extent) : NULL;
    if (joined != extent)
        return search_try_each(search, step, joined);
    bool wants_own = step->is_own && search->admits;
    if (wants_own && scan_of(search->run, step)->detours < MOST_DETOURS)
        return scan_in_order(search, step, model);
    return wants_own || step->facts.count > 0
               ? scan_by_index(search, step, model_extent(model, step->class))
               : scan_all(search, step, model);
}

static const Collection *short_list(Search *search, const Step *step) {
    Value holder = step->list.value ? search_evaluate(search, step->list.value) : value_null();
    const Feature *feature = step->list.end.feature;
    if (holder.kind != VALUE_OBJECT || !object_is_a(holder.object, feature->owner))
        return NULL;
    const Collection *list = object_list(holder.object, feature);
    return list->count <= SHORT_LIST ? list : NULL;
}

bool search_scan(Search *search, const Step *step) {
    if (search->pins && search->pins[step->variable->slot].kind != VALUE_NULL)
        return try_instance(search, step, search->pins[step->variable->slot]);
    const Collection *list = short_list(search, step);
    if (list) {
        for (size_t i = 0, count = list->count; i < count && i < list->count; i++)
            if (try_instance(search, step, list->items[i]))
                return true;
        return false;
    }
    if (step->model >= 0)
        return scan_model(search, step, search->run->models[step->model]);
    FOR_EACH (model, search->run->evaluator.models)
        if (scan_model(search, step, *model))
            return true;
    return false;
}
