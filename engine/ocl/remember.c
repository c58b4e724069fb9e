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
    Table answers; // by the hash of their inputs
    uint64_t size;
    uint64_t spent;
    uint64_t saved;
} Site;

typedef struct {
    const Model *model;
    uint64_t version; // 0 for the changing one
} ModelState;

typedef struct Memory {
    Arena arena;
    Table sites;
    Table facts;
    Recent *recent;
    ClassifierList absent; // the classes of which the changing model had no instance
    // What all this was learnt under.
    const Model *changing;
    const Population *newest_population; // of the changing model
    ARRAY(ModelState) models;
} Memory;

static ModelState state_of(const Evaluator *evaluator, const Model *model) {
    return (ModelState){model, model == evaluator->changing ? 0 : model->version};
}

static bool models_are_as_they_were(const Memory *memory, const Evaluator *evaluator) {
    if (memory->changing != evaluator->changing || memory->models.count != evaluator->models.count)
        return false;
    for (size_t i = 0; i < memory->models.count; i++) {
        ModelState now = state_of(evaluator, evaluator->models.items[i]);
        if (now.model != memory->models.items[i].model ||
            now.version != memory->models.items[i].version)
            return false;
    }
    return true;
}

static NEVER_INLINE void start_afresh(Memory *memory, const Evaluator *evaluator) {
    table_free(&memory->sites);
    table_free(&memory->facts);
    memset(memory->recent, 0, sizeof(Recent) << RECENT_BITS);
    *memory =
        (Memory){.arena = memory->arena, .recent = memory->recent, .changing = evaluator->changing};
    FOR_EACH (model, evaluator->models)
        ARRAY_PUSH(&memory->arena, memory->models, state_of(evaluator, *model));
}

static Memory *memory_of(Evaluator *evaluator) {
    if (RARELY(!evaluator->memory)) {
        evaluator->memory = memory_allocate(1, sizeof(Memory));
        evaluator->memory->recent =
            arena_reserve(&evaluator->memory->arena, sizeof(Recent) << RECENT_BITS);
        start_afresh(evaluator->memory, evaluator);
    }
    return evaluator->memory;
}

static const Population *newest_population(const Model *model) {
    size_t count = model->populations.count;
    return count ? model->populations.items[count - 1] : NULL;
}

// Only a class that is new to the changing model can be an absent one.
static NEVER_INLINE bool absent_class_appeared(Memory *memory) {
    const Model *model = memory->changing;
    memory->newest_population = newest_population(model);
    FOR_EACH (class, memory->absent)
        if (model_extent((Model *)model, *class)->count > 0)
            return true;
    return false;
}

void memory_refresh(Evaluator *evaluator) {
    if (!evaluator->may_remember) {
        evaluator->recent = NULL;
        return;
    }
    Memory *memory = memory_of(evaluator);
    evaluator->recent = memory->recent;
    if (RARELY(!models_are_as_they_were(memory, evaluator) ||
               (memory->absent.count > 0 &&
                memory->newest_population != newest_population(memory->changing) &&
                absent_class_appeared(memory))))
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
    FOR_EACH (item, *value.collection)
        copy->items[copy->count++] = preserve(evaluator, *item, size);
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
