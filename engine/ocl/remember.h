// The evaluator's memory: results that were costly, and tables over long collections.
//
// It works only while evaluator->may_remember is set. A step that reads the changing model or has
// an effect raises evaluator->impurity, and nothing around it is remembered. A collection is
// "stable" if it neither changes nor is freed, so that its address can stand for it.
#ifndef RELATA_OCL_REMEMBER_H
#define RELATA_OCL_REMEMBER_H

#include "base/pages.h"
#include "model/value_map.h"
#include "ocl/evaluate.h"

// Shorter collections are simply scanned.
enum { LONG_COLLECTION = 16 };

// What took less is worked out again: a look-up in a large table would cost about as much.
enum { LEAST_WORK = 128 };
// Work is counted in items of collections, and in so much text.
enum { BYTES_PER_WORK = 32 };

// Before an evaluation: forgets everything if a model that was taken as fixed has changed.
// Remembered values stay alive.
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
    // Once it has been searched often: 1 + the first position of each item. In a very long one,
    // that is kept by value_serial, for the first item that has the serial.
    Pages positions_by_serial;
    ValueMap positions;
    ValueMap counts; // item -> how often it occurs; empty until that is asked
    Table indexes;   // Shortcut -> its index over this collection
} Facts;

// NULL unless the collection is long and stable.
Facts *memory_facts(Evaluator *evaluator, const Collection *collection);

// Whether a stable `value` can be given as a result of that kind with the same items. That saves a
// copy in the memory, and what is known of the one is known of the other.
static inline bool may_stand_for(Evaluator *evaluator, Value value, CollectionKind kind) {
    return value.kind == VALUE_COLLECTION && value.collection->kind == kind &&
           (value.collection->is_lasting || (value.collection->count >= LONG_COLLECTION &&
                                             memory_facts(evaluator, value.collection)));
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
} Question;

const Value *memory_recall_slowly(Evaluator *evaluator, const void *site, const Value *inputs,
                                  size_t input_count);
Value memory_keep_slowly(Evaluator *evaluator, Question question, Value answer);

// A site's place in evaluator->has_answers, which it may share with others.
static inline size_t site_flag(const void *site) {
    return (uintptr_t)site / sizeof(Value) % SITE_FLAGS;
}

static inline bool memory_may_know(const Evaluator *evaluator, const void *site) {
    return RARELY(evaluator->has_answers[site_flag(site)]);
}

// Whether what was done since the counter stood at `work` is worth remembering.
static inline bool memory_wants(const Evaluator *evaluator, uint64_t work) {
    return RARELY(evaluator->work - work >= LEAST_WORK);
}

// NULL if the answer is not known. Then work it out and pass it through memory_keep.
static ALWAYS_INLINE const Value *memory_recall(Evaluator *evaluator, Question *question) {
    question->work = evaluator->work++;
    question->impurity = evaluator->impurity;
    return memory_may_know(evaluator, question->site)
               ? memory_recall_slowly(evaluator, question->site, question->inputs,
                                      question->input_count)
               : NULL;
}

static ALWAYS_INLINE Value memory_keep(Evaluator *evaluator, const Question *question,
                                       Value answer) {
    return memory_wants(evaluator, question->work) || question->input_count == 0
               ? memory_keep_slowly(evaluator, *question, answer)
               : answer;
}

#endif
