// The latest answers of queries, since rules ask the same about one element many times in a row.
//
// They are kept in a small table, where each overwrites what was in its place. Inputs and answers
// must be lasting values. But an input may be a collection of just one, and an answer a short
// collection of them, which is copied.
#ifndef RELATA_OCL_RECENT_H
#define RELATA_OCL_RECENT_H

#include "model/value.h"

enum { RECENT_BITS = 10, RECENT_INPUTS = 3, RECENT_ITEMS = 1 << 10 };

typedef struct {
    const void *site;
    uint64_t kinds; // 8 bits for each input
    int64_t inputs[RECENT_INPUTS];
} RecentKey;

typedef struct {
    RecentKey key;
    Value answer;
    // For a copied collection, `answer` is an empty one of its kind, and these tell its items.
    uint64_t first : 56;
    uint64_t count : 8;
} Recent;

// Zeroed, it is empty.
typedef struct RecentTable {
    Recent entries[1 << RECENT_BITS];
    Value items[RECENT_ITEMS]; // a ring
    uint64_t item_count;       // of all that were ever put there
} RecentTable;

// Fills in `key`. NULL if there is no table, or the question does not suit it. No input is invalid.
static ALWAYS_INLINE Recent *recent_place(RecentTable *table, const void *site, const Value *inputs,
                                          size_t count, RecentKey *key) {
    uint64_t mix = (uintptr_t)site;
    key->site = site;
    key->kinds = 0;
    for (size_t i = 0; i < count; i++) {
        Value input = inputs[i];
        uint64_t wrapping = 0;
        if (input.kind == VALUE_COLLECTION && input.collection->count == 1) {
            wrapping = 1 + (uint64_t)input.collection->kind;
            input = input.collection->items[0];
        }
        if (input.kind >= VALUE_COLLECTION && !value_is_lasting(input))
            return NULL;
        key->kinds = key->kinds << 8 | wrapping << 4 | input.kind;
        key->inputs[i] = input.bits;
        mix = mix * HASH_FACTOR + (uint64_t)input.bits;
    }
    return table ? &table->entries[mix * HASH_FACTOR >> (64 - RECENT_BITS)] : NULL;
}

static ALWAYS_INLINE bool recent_answers(const RecentTable *table, const Recent *recent,
                                         const RecentKey *key, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (recent->key.inputs[i] != key->inputs[i])
            return false;
    return recent->key.site == key->site && recent->key.kinds == key->kinds &&
           (recent->count == 0 || table->item_count - recent->first <= RECENT_ITEMS);
}

Value recent_copy_items(const RecentTable *table, const Recent *recent, Arena *arena);
// False if the collection does not suit the table, which leaves the entry as it was.
bool recent_note_items(RecentTable *table, Recent *recent, const Collection *collection);

static ALWAYS_INLINE Value recent_answer(const RecentTable *table, const Recent *recent,
                                         Arena *arena) {
    return recent->count ? recent_copy_items(table, recent, arena) : recent->answer;
}

static ALWAYS_INLINE void recent_note(RecentTable *table, Recent *recent, const RecentKey *key,
                                      size_t count, Value answer) {
    if (value_is_lasting(answer)) {
        recent->answer = answer;
        recent->count = 0;
    } else if (answer.kind != VALUE_COLLECTION ||
               !recent_note_items(table, recent, answer.collection)) {
        return;
    }
    recent->key.site = key->site;
    recent->key.kinds = key->kinds;
    for (size_t i = 0; i < count; i++)
        recent->key.inputs[i] = key->inputs[i];
}

#endif
