// The evaluator's memory: results that were costly, and tables over long collections.
//
// It works only while evaluator->may_remember is set. A step that reads the changing model or has
// an effect raises evaluator->impurity, and nothing around it is remembered. A collection is
// "stable" if it neither changes nor is freed, so that its address can stand for it.
#ifndef RELATA_OCL_REMEMBER_H
#define RELATA_OCL_REMEMBER_H

#include "model/value_map.h"
#include "ocl/evaluate.h"

// Shorter collections are simply scanned.
enum { LONG_COLLECTION = 16 };

// What took less is worked out again: a look-up in a large table would cost about as much.
enum { LEAST_WORK = 128 };

// Forgets everything if a model that was taken as fixed has changed. Remembered values stay alive.
void memory_refresh(Evaluator *evaluator);
void memory_free(Evaluator *evaluator);
// Lives as long as the evaluator. Only while may_remember is set.
Arena *memory_arena(Evaluator *evaluator);

// Whether `model` has instances of `class`. Asking this of the changing model is pure as long as it
// has none.
bool memory_model_has(Evaluator *evaluator, Model *model, const Classifier *class);

// For a list or an extent of a model that is not changing.
void memory_mark_stable(Evaluator *evaluator, const Collection *collection);

// What is known of a long, stable collection.
typedef struct {
    unsigned searches;
    ValueMap positions; // item -> 1 + its first position; empty until it has been searched often
    ValueMap counts;    // item -> how often it occurs; empty until that is asked
    Table indexes;      // Shortcut -> its index over this collection
} Facts;

// NULL unless the collection is long and stable.
Facts *memory_facts(Evaluator *evaluator, const Collection *collection);

// Whether a stable `value` can be given as a result of that kind with the same items. That saves a
// copy in the memory, and what is known of the one is known of the other.
static inline bool may_stand_for(Evaluator *evaluator, Value value, CollectionKind kind) {
    return value.kind == VALUE_COLLECTION && value.collection->kind == kind &&
           memory_facts(evaluator, value.collection);
}

// `subset` has some items of `source`, in their order.
static inline Value subset_of(Evaluator *evaluator, const Collection *source,
                              const Collection *subset) {
    bool is_same = subset->count == source->count &&
                   may_stand_for(evaluator, value_collection(source), subset->kind);
    return value_collection(is_same ? source : subset);
}

// One evaluation of `site`, an expression or a function, whose result depends only on `inputs`.
typedef struct {
    const void *site;
    const Value *inputs;
    size_t input_count;
    uint64_t work; // the evaluator's counters at the start
    uint64_t impurity;
    bool is_kept; // the answer lies in the memory, and so outlives the scratch arena
} Question;

bool memory_recall_slowly(Evaluator *evaluator, Question *question, Value *answer);
Value memory_keep_slowly(Evaluator *evaluator, Question *question, Value answer);

// A site's place in evaluator->has_answers, which it may share with others.
static inline size_t site_flag(const void *site) {
    return (uintptr_t)site / sizeof(Value) % SITE_FLAGS;
}

// True if the answer is known. If not, work it out and pass it through memory_keep.
static inline bool memory_recall(Evaluator *evaluator, Question *question, Value *answer) {
    question->work = evaluator->work++;
    question->impurity = evaluator->impurity;
    return evaluator->has_answers[site_flag(question->site)] &&
           memory_recall_slowly(evaluator, question, answer);
}

static inline Value memory_keep(Evaluator *evaluator, Question *question, Value answer) {
    bool is_cheap = evaluator->work - question->work < LEAST_WORK && question->input_count > 0;
    return is_cheap ? answer : memory_keep_slowly(evaluator, question, answer);
}

// Rules ask the same query about one element many times in a row. So the latest answers that do not
// lie in the scratch arena are also kept in a small table, where each overwrites what was in its
// place.
enum { RECENT_ANSWERS = 1 << 11, RECENT_INPUTS = 3 };

typedef struct {
    const void *site;
    uint64_t kinds; // 16 bits for each input
    uint64_t inputs[RECENT_INPUTS];
} RecentKey;

typedef struct Recent {
    RecentKey key;
    Value answer;
} Recent;

void memory_start_recent(Evaluator *evaluator);

// Fills in `key`. NULL if the question does not suit the table, whose inputs are plain values or
// collections of just one.
static inline Recent *recent_place(Evaluator *evaluator, const Question *question, RecentKey *key) {
    if (!evaluator->may_remember || question->input_count > RECENT_INPUTS)
        return NULL;
    *key = (RecentKey){.site = question->site};
    uint64_t mix = (uintptr_t)question->site;
    for (size_t i = 0; i < question->input_count; i++) {
        Value input = question->inputs[i];
        uint64_t wrapping = 0;
        if (input.kind == VALUE_COLLECTION && input.collection->count == 1) {
            wrapping = 1 + (uint64_t)input.collection->kind;
            input = input.collection->items[0];
        }
        if (input.kind >= VALUE_COLLECTION || input.kind == VALUE_INVALID)
            return NULL;
        key->kinds = key->kinds << 16 | wrapping << 8 | input.kind;
        key->inputs[i] = (uint64_t)input.bits;
        mix = mix * 31 + (uint64_t)input.bits;
    }
    if (!evaluator->recent)
        memory_start_recent(evaluator);
    return &evaluator->recent[(mix * 0x9E3779B97F4A7C15ULL >> 40) % RECENT_ANSWERS];
}

static inline bool recent_answers(const Recent *recent, const RecentKey *key) {
    const RecentKey *known = &recent->key;
    return known->site == key->site && known->kinds == key->kinds &&
           known->inputs[0] == key->inputs[0] && known->inputs[1] == key->inputs[1] &&
           known->inputs[2] == key->inputs[2];
}

#endif
