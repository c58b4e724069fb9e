// The evaluator's memory.
#include "ocl/remember.h"

#include <stdlib.h>

#include "ocl/recent.h"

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
    Table answers; // by the hash of their inputs
    uint64_t size;
    uint64_t spent;
    uint64_t saved;
} Site;

typedef struct {
    const Model *model;
    uint64_t version;
} FixedModel;

typedef struct Memory {
    Arena arena;
    Table sites;
    Table facts;
    RecentTable *recent;
    ClassifierList absent; // the classes of which the changing model had no instance
    // What all this was learnt under.
    const Model *changing;
    size_t population_count; // of the changing model
    size_t model_count;
    ARRAY(FixedModel) fixed;
} Memory;

static bool models_are_as_they_were(const Memory *memory, const Evaluator *evaluator) {
    FOR_EACH (fixed, memory->fixed)
        if (fixed->model->version != fixed->version)
            return false;
    return memory->changing == evaluator->changing &&
           memory->model_count == evaluator->models.count;
}

static NEVER_INLINE void start_afresh(Memory *memory, const Evaluator *evaluator) {
    table_free(&memory->sites);
    table_free(&memory->facts);
    memset(memory->recent->entries, 0, sizeof memory->recent->entries);
    *memory = (Memory){.arena = memory->arena,
                       .recent = memory->recent,
                       .changing = evaluator->changing,
                       .model_count = evaluator->models.count};
    FOR_EACH (model, evaluator->models)
        if (*model != evaluator->changing)
            ARRAY_PUSH(&memory->arena, memory->fixed, (FixedModel){*model, (*model)->version});
}

static Memory *memory_of(Evaluator *evaluator) {
    if (RARELY(!evaluator->memory)) {
        evaluator->memory = memory_allocate(1, sizeof(Memory));
        evaluator->memory->recent = memory_allocate_aligned(CACHE_LINE, sizeof(RecentTable));
        evaluator->memory->recent->item_count = 0;
        start_afresh(evaluator->memory, evaluator);
    }
    return evaluator->memory;
}

// Only a class that is new to the changing model can be an absent one.
static bool has_new_class(const Memory *memory) {
    return memory->absent.count > 0 &&
           memory->changing->populations.count != memory->population_count;
}

static bool absent_class_appeared(Memory *memory) {
    memory->population_count = memory->changing->populations.count;
    FOR_EACH (class, memory->absent)
        if (model_population(memory->changing, *class).count > 0)
            return true;
    return false;
}

static NEVER_INLINE void refresh_slowly(Evaluator *evaluator) {
    Memory *memory = memory_of(evaluator);
    evaluator->recent = memory->recent;
    if (!models_are_as_they_were(memory, evaluator) ||
        (has_new_class(memory) && absent_class_appeared(memory)))
        start_afresh(memory, evaluator);
}

void memory_refresh(Evaluator *evaluator) {
    if (!evaluator->may_remember)
        evaluator->recent = NULL;
    else if (!evaluator->recent || !models_are_as_they_were(evaluator->memory, evaluator) ||
             has_new_class(evaluator->memory))
        refresh_slowly(evaluator);
}

void memory_free(Evaluator *evaluator) {
    Memory *memory = evaluator->memory;
    if (memory) {
        table_free(&memory->sites);
        table_free(&memory->facts);
        arena_free(&memory->arena);
        free(memory->recent);
        free(memory);
    }
    evaluator->memory = NULL;
    evaluator->recent = NULL;
}

Arena *memory_arena(Evaluator *evaluator) {
    return &memory_of(evaluator)->arena;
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
        Facts facts = {.positions_by_serial.arena = &memory->arena,
                       .positions.arena = &memory->arena,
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

// As the key of a Table. NULL if the inputs cannot be recognised later.
static const void *hash_inputs(Evaluator *evaluator, const Value *inputs, size_t count) {
    uint64_t hash = 0;
    bool is_known = hash_values(evaluator, inputs, count, &hash);
    return is_known ? (Value){.bits = (int64_t)(hash | 1)}.object : NULL;
}

static bool are_identical(const Value *a, const Value *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!value_is_same(a[i], b[i]))
            return false;
    return true;
}

const Value *memory_recall_slowly(Evaluator *evaluator, const void *site, const Value *inputs,
                                  size_t input_count) {
    if (!evaluator->may_remember || !evaluator->memory)
        return NULL;
    Site *known_site = table_get(&evaluator->memory->sites, site);
    const void *hash = known_site ? hash_inputs(evaluator, inputs, input_count) : NULL;
    for (const Answer *known = hash ? table_get(&known_site->answers, hash) : NULL; known;
         known = known->next) {
        if (are_identical(known->inputs, inputs, input_count)) {
            known_site->saved += known->work;
            return &known->value;
        }
    }
    return NULL;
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
    if (value.collection->is_lasting)
        memory_mark_stable(evaluator, value.collection); // again, if all was forgotten meanwhile
    if (value.collection->is_lasting || memory_facts(evaluator, value.collection))
        return value;
    Collection *copy = collection_new(arena, value.collection->kind, value.collection->count);
    copy->count = value.collection->count;
    for (size_t i = 0, count = copy->count; i < count; i++) {
        Value item = value.collection->items[i];
        copy->items[i] = value_is_plain(item) ? item : preserve(evaluator, item, size);
    }
    *size += copy->count;
    copy->is_lasting = true;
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

Value memory_keep_slowly(Evaluator *evaluator, Question question, Value answer) {
    uint64_t work = evaluator->work - question.work;
    if (!evaluator->may_remember || evaluator->impurity != question.impurity || evaluator->failed)
        return answer;
    Memory *memory = memory_of(evaluator);
    const void *hash = hash_inputs(evaluator, question.inputs, question.input_count);
    Site *site = hash ? site_with_room(memory, question.site, work) : NULL;
    if (!site)
        return answer;
    Answer *kept =
        arena_reserve(&memory->arena, sizeof(Answer) + question.input_count * sizeof(Value));
    for (size_t i = 0; i < question.input_count; i++)
        kept->inputs[i] = preserve(evaluator, question.inputs[i], &site->size);
    site->size += ANSWER_OVERHEAD;
    kept->value = preserve(evaluator, answer, &site->size);
    kept->work = work;
    void **first = table_place(&site->answers, hash);
    kept->next = *first;
    *first = kept;
    evaluator->has_answers[site_flag(question.site)] = true;
    // Whatever asked would now find the answer at once, and so is not costly for that reason.
    evaluator->work = question.work + 1;
    return kept->value;
}
