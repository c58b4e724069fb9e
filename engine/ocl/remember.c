// The evaluator's memory.
#include "ocl/remember.h"

#include <stdlib.h>

// Sizes are counted in values. A site starts with FREE_ROOM, and earns room slowly by the work that
// it does and quickly by the work that it saves. So one that is never asked twice stays small.
enum {
    ANSWER_OVERHEAD = 8,
    FREE_ROOM = 1 << 14,
    WORK_FOR_ROOM = 32,
    MOST_UNPROVEN_ROOM = 1 << 22,
    MOST_ROOM = 1 << 24,
};

typedef struct Answer {
    struct Answer *next; // with the same hash
    Value value;
    uint64_t work;
    Value inputs[];
} Answer;

typedef struct {
    ValueMap answers; // by the hash of their inputs
    uint64_t size;
    uint64_t spent;
    uint64_t saved;
} Site;

typedef struct Memory {
    Arena arena;
    Table sites;
    Table facts;
    ClassifierList absent; // the classes of which the changing model had no instance
    // What all this was learnt under.
    const Model *changing;
    const Population *newest_population; // of the changing model
    uint64_t fixed_version;
} Memory;

static uint64_t fixed_version(const Evaluator *evaluator) {
    uint64_t version = evaluator->models.count;
    FOR_EACH (model, evaluator->models)
        if (*model != evaluator->changing)
            version = hash_combine(version + (uintptr_t)*model, (*model)->version);
    return version;
}

static void start_afresh(Memory *memory, const Evaluator *evaluator) {
    table_free(&memory->sites);
    table_free(&memory->facts);
    if (evaluator->recent)
        memset(evaluator->recent, 0, RECENT_ANSWERS * sizeof(Recent));
    *memory = (Memory){.arena = memory->arena,
                       .changing = evaluator->changing,
                       .fixed_version = fixed_version(evaluator)};
}

static Memory *memory_of(Evaluator *evaluator) {
    if (!evaluator->memory) {
        evaluator->memory = memory_allocate(1, sizeof(Memory));
        start_afresh(evaluator->memory, evaluator);
    }
    return evaluator->memory;
}

// Only a class that is new to the changing model can be an absent one.
static bool absent_class_appeared(Memory *memory) {
    const Model *model = memory->changing;
    if (memory->absent.count == 0)
        return false;
    size_t count = model->populations.count;
    const Population *newest = count ? model->populations.items[count - 1] : NULL;
    if (newest == memory->newest_population)
        return false;
    memory->newest_population = newest;
    FOR_EACH (class, memory->absent)
        if (model_extent((Model *)model, *class)->count > 0)
            return true;
    return false;
}

void memory_refresh(Evaluator *evaluator) {
    Memory *memory = evaluator->memory;
    if (memory && evaluator->may_remember &&
        (memory->changing != evaluator->changing ||
         memory->fixed_version != fixed_version(evaluator) || absent_class_appeared(memory)))
        start_afresh(memory, evaluator);
}

void memory_free(Evaluator *evaluator) {
    Memory *memory = evaluator->memory;
    if (memory) {
        table_free(&memory->sites);
        table_free(&memory->facts);
        arena_free(&memory->arena);
        free(memory);
    }
    evaluator->memory = NULL;
    evaluator->recent = NULL;
}

Arena *memory_arena(Evaluator *evaluator) {
    return &memory_of(evaluator)->arena;
}

void memory_start_recent(Evaluator *evaluator) {
    evaluator->recent = ARENA_ARRAY(memory_arena(evaluator), Recent, RECENT_ANSWERS);
}

bool memory_model_has(Evaluator *evaluator, Model *model, const Classifier *class) {
    bool has = model_extent(model, class)->count > 0;
    if (model != evaluator->changing || !evaluator->may_remember)
        return has;
    if (has) {
        evaluator->impurity++;
        return true;
    }
    Memory *memory = memory_of(evaluator);
    FOR_EACH (known, memory->absent)
        if (*known == class)
            return false;
    ARRAY_PUSH(&memory->arena, memory->absent, class);
    return false;
}

void memory_mark_stable(Evaluator *evaluator, const Collection *collection) {
    if (!evaluator->may_remember || collection->count < LONG_COLLECTION)
        return;
    Memory *memory = memory_of(evaluator);
    void **known = table_place(&memory->facts, collection);
    if (!*known) {
        Facts facts = {.positions.arena = &memory->arena,
                       .counts.arena = &memory->arena,
                       .indexes.arena = &memory->arena};
        *known = arena_copy(&memory->arena, &facts, sizeof facts);
    }
}

Facts *memory_facts(Evaluator *evaluator, const Collection *collection) {
    if (!evaluator->may_remember || !evaluator->memory || collection->count < LONG_COLLECTION)
        return NULL;
    return table_get(&evaluator->memory->facts, collection);
}

// The members of a tuple or a short collection. Any other input is known by its bits, so that 1 is
// not 1.0, and the order of a set counts.
static bool open_up(Value value, Collection *members) {
    if (value.kind == VALUE_TUPLE)
        *members = (Collection){.items = (Value *)value.tuple->values, .count = value.tuple->count};
    else if (value.kind == VALUE_COLLECTION && value.collection->count < LONG_COLLECTION)
        *members = *value.collection;
    else
        return false;
    return true;
}

// False if one of them cannot be recognised later.
static bool hash_values(Evaluator *evaluator, const Value *values, size_t count, uint64_t *hash) {
    for (size_t i = 0; i < count; i++) {
        Value value = values[i];
        Collection members;
        if (open_up(value, &members)) {
            if (!hash_values(evaluator, members.items, members.count, hash))
                return false;
        } else if (value.kind == VALUE_INVALID ||
                   (value.kind == VALUE_COLLECTION && !memory_facts(evaluator, value.collection))) {
            return false;
        } else {
            *hash = hash_combine(*hash + value.kind, (uint64_t)value.bits);
        }
    }
    return true;
}

static bool hash_inputs(Evaluator *evaluator, const Question *question, Value *key) {
    uint64_t hash = 0;
    bool is_known = hash_values(evaluator, question->inputs, question->input_count, &hash);
    *key = value_integer((int64_t)hash);
    return is_known;
}

static bool are_identical(const Value *a, const Value *b, size_t count) {
    for (size_t i = 0; i < count; i++) {
        Collection left;
        Collection right;
        if (a[i].kind != b[i].kind)
            return false;
        if (a[i].bits == b[i].bits)
            continue;
        if (!open_up(a[i], &left) || !open_up(b[i], &right) || left.kind != right.kind ||
            left.count != right.count || !are_identical(left.items, right.items, left.count))
            return false;
        if (a[i].kind == VALUE_TUPLE &&
            memcmp(a[i].tuple->names, b[i].tuple->names, left.count * sizeof(const Symbol *)) != 0)
            return false;
    }
    return true;
}

bool memory_recall_slowly(Evaluator *evaluator, Question *question, Value *answer) {
    if (!evaluator->may_remember || !evaluator->memory)
        return false;
    Site *site = table_get(&evaluator->memory->sites, question->site);
    Value hash = {0};
    if (!site || !hash_inputs(evaluator, question, &hash))
        return false;
    const ValueEntry *entry = value_map_find(&site->answers, hash);
    for (const Answer *known = entry ? entry->pointer : NULL; known; known = known->next) {
        if (are_identical(known->inputs, question->inputs, question->input_count)) {
            site->saved += known->work;
            *answer = known->value;
            question->is_kept = true;
            return true;
        }
    }
    return false;
}

// Copies what is not stable yet, and adds its size.
static Value preserve(Evaluator *evaluator, Value value, uint64_t *size) {
    Arena *arena = memory_arena(evaluator);
    if (value.kind == VALUE_TUPLE) {
        size_t count = value.tuple->count;
        Tuple *copy = arena_copy(arena, value.tuple, sizeof(Tuple) + count * sizeof(Value));
        copy->names = arena_copy(arena, copy->names, count * sizeof(const Symbol *));
        for (size_t i = 0; i < count; i++)
            copy->values[i] = preserve(evaluator, copy->values[i], size);
        *size += 2 * count;
        return value_tuple(copy);
    }
    if (value.kind != VALUE_COLLECTION)
        return value_copy(arena, value);
    if (memory_facts(evaluator, value.collection))
        return value;
    Collection *copy = collection_new(arena, value.collection->kind, value.collection->count);
    FOR_EACH (item, *value.collection)
        copy->items[copy->count++] = preserve(evaluator, *item, size);
    *size += copy->count;
    memory_mark_stable(evaluator, copy);
    return value_collection(copy);
}

static Site *site_with_room(Memory *memory, const void *key, uint64_t work) {
    void **known = table_place(&memory->sites, key);
    if (!*known) {
        Site site = {.answers.arena = &memory->arena};
        *known = arena_copy(&memory->arena, &site, sizeof site);
    }
    Site *site = *known;
    site->spent += work;
    uint64_t earned = site->spent / WORK_FOR_ROOM;
    if (earned > MOST_UNPROVEN_ROOM)
        earned = MOST_UNPROVEN_ROOM;
    return site->size < FREE_ROOM + earned + site->saved && site->size < MOST_ROOM ? site : NULL;
}

Value memory_keep_slowly(Evaluator *evaluator, Question *question, Value answer) {
    uint64_t work = evaluator->work - question->work;
    Value hash = {0};
    if (!evaluator->may_remember || evaluator->impurity != question->impurity ||
        evaluator->failed || !hash_inputs(evaluator, question, &hash))
        return answer;
    Memory *memory = memory_of(evaluator);
    Site *site = site_with_room(memory, question->site, work);
    if (!site)
        return answer;
    Answer *kept =
        arena_reserve(&memory->arena, sizeof(Answer) + question->input_count * sizeof(Value));
    for (size_t i = 0; i < question->input_count; i++)
        kept->inputs[i] = preserve(evaluator, question->inputs[i], &site->size);
    site->size += ANSWER_OVERHEAD;
    kept->value = preserve(evaluator, answer, &site->size);
    kept->work = work;
    ValueEntry *entry = value_map_place(&site->answers, hash);
    kept->next = entry->pointer;
    entry->pointer = kept;
    question->is_kept = true;
    evaluator->has_answers[site_flag(question->site)] = true;
    return kept->value;
}
