// Indexes that answer a condition on a long, stable collection (see shortcut.h).
#include "ocl/iterate.h"
#include "ocl/remember.h"
#include "ocl/run.h"
#include "ocl/shortcut.h"

typedef struct {
    Collection items; // in their order
    size_t next;      // the position after the last one filed, as a key may hold a value twice
} Bucket;

typedef struct {
    ValueMap buckets;
    bool is_built;
    bool is_usable; // not if a key was invalid or impure
} Index;

static void file_item(Index *index, Value key, const Collection *source, size_t position) {
    Arena *arena = index->buckets.arena;
    ValueEntry *entry = value_map_find(&index->buckets, key);
    if (!entry) {
        entry = value_map_place(&index->buckets, value_copy(arena, key));
        Bucket bucket = {.items = {.items = ARENA_NEW(arena, Value), .capacity = 1}};
        entry->pointer = arena_copy(arena, &bucket, sizeof bucket);
    }
    Bucket *bucket = entry->pointer;
    if (bucket->next <= position)
        collection_append(arena, &bucket->items, source->items[position]);
    bucket->next = position + 1;
}

static bool is_dismissed(Evaluator *evaluator, TermList terms, Value *frame) {
    FOR_EACH (term, terms) {
        Value value = evaluate(evaluator, term->expression, frame);
        if (value.kind == VALUE_BOOLEAN && value.boolean == term->dismissing)
            return true;
    }
    return false;
}

// The item is in its slot. False if it has no key.
static bool index_item(Evaluator *evaluator, Index *index, const Shortcut *shortcut,
                       const Collection *source, size_t position, Value *frame) {
    if (!value_conforms(source->items[position], shortcut->item->type) ||
        is_dismissed(evaluator, shortcut->filters, frame))
        return true;
    FOR_EACH (key, shortcut->keys) {
        Value value = evaluate(evaluator, key->expression, frame);
        if (key->holds_many ? value.kind != VALUE_COLLECTION : value.kind == VALUE_INVALID)
            return false;
        if (key->holds_many)
            FOR_EACH (member, *value.collection)
                file_item(index, *member, source, position);
        else
            file_item(index, value, source, position);
    }
    return true;
}

// Keys and probes are evaluated on trial, as the iterator itself might never have reached them. If
// that made a report or an endless recursion, it is taken back, and the result is false.
static bool end_trial(Evaluator *evaluator, ReportMark start) {
    Context *context = &evaluator->workspace->context;
    if (evaluator->failed && !evaluator->is_too_deep)
        return false;
    ReportMark now = report_mark(context);
    if (!evaluator->failed && now.count == start.count && now.error_count == start.error_count)
        return true;
    report_rewind(context, start);
    evaluator->failed = evaluator->is_too_deep = false;
    return false;
}

static void build(Evaluator *evaluator, Index *index, const Shortcut *shortcut,
                  const Collection *source, Value *frame) {
    ReportMark reports = report_mark(&evaluator->workspace->context);
    uint64_t impurity = evaluator->impurity;
    uint64_t work = evaluator->work;
    bool is_usable = true;
    index->is_built = true;
    for (size_t i = 0; is_usable && i < source->count; i++) {
        ArenaMark mark = arena_mark(&evaluator->scratch);
        frame[shortcut->item->slot] = source->items[i];
        is_usable = index_item(evaluator, index, shortcut, source, i, frame) &&
                    evaluator->impurity == impurity && !evaluator->failed;
        arena_release(&evaluator->scratch, mark);
    }
    index->is_usable = end_trial(evaluator, reports) && is_usable;
    evaluator->work = work; // it is done once, whoever happened to ask
}

const Collection *narrow_by_index(Evaluator *evaluator, const Shortcut *shortcut,
                                  const Collection *source, Value *frame) {
    static const Collection nothing = {0};
    Facts *facts = shortcut && shortcut->probe ? memory_facts(evaluator, source) : NULL;
    if (!facts || evaluator->failed)
        return source;
    Index *index = table_get(&facts->indexes, shortcut);
    if (!index) {
        // One scan is cheaper than an index, so it is built at the second call.
        index = ARENA_NEW(memory_arena(evaluator), Index);
        index->buckets.arena = memory_arena(evaluator);
        table_put(&facts->indexes, shortcut, index);
        return source;
    }
    if (!index->is_built)
        build(evaluator, index, shortcut, source, frame);
    if (!index->is_usable)
        return source;
    ReportMark reports = report_mark(&evaluator->workspace->context);
    bool is_open = !is_dismissed(evaluator, shortcut->guards, frame);
    Value probe = is_open ? evaluate(evaluator, shortcut->probe, frame) : value_null();
    if (!end_trial(evaluator, reports))
        index->is_usable = false;
    if (!index->is_usable || probe.kind == VALUE_INVALID)
        return source;
    const ValueEntry *entry = is_open ? value_map_find(&index->buckets, probe) : NULL;
    return entry ? &((const Bucket *)entry->pointer)->items : &nothing;
}
