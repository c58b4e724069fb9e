// Tables of value tuples, searchable by any set of columns: traces, keys and remembered calls.
//
// Searches give rows in the order in which they were added.
#ifndef RELATA_QVTR_ROWS_H
#define RELATA_QVTR_ROWS_H

#include "base/pages.h"
#include "model/object.h"

// Entries are numbered from 1, so that 0 can mean "none".
typedef struct {
    uint32_t hash;
    uint32_t first;
    uint32_t last;
    uint32_t untaken; // for the user: no entry before this one is worth looking at again
} Bucket;

// Lists of consecutively numbered entries, one for each hash.
typedef struct {
    Bucket *buckets;
    size_t used;
    size_t capacity;
    ARRAY(uint32_t) next; // entry n's successor is at n - 1
} Chains;

void chains_add(Chains *chains, uint32_t hash);
// NULL if there is none. Valid until the next addition.
Bucket *chains_find(const Chains *chains, uint32_t hash);
void chains_free(Chains *chains);

static inline uint32_t chains_next(const Chains *chains, uint32_t entry) {
    return chains->next.items[entry - 1];
}

// Folds `value` into `hash`. Objects and strings that were made one after another get neighbouring
// buckets, so that a pass over a model in document order stays in the cache.
static inline uint32_t hash_step(uint32_t hash, Value value) {
    uint32_t serial = value_serial(value);
    hash = hash ? (uint32_t)hash_combine(0, hash) : 0;
    return hash + (serial ? serial : (uint32_t)value_hash(value));
}

// Columns from the 65th on always count.
typedef uint64_t ColumnSet;
#define ALL_COLUMNS (~(ColumnSet)0)

// A row's anchor is the object or string with the highest serial in its columns. Few rows share
// one, and rows that come one after another have anchors near each other. So the first row of each
// anchor is found by that alone, and only the others are hashed.
typedef struct {
    ColumnSet columns;
    size_t seen; // so many rows are in it
    // For objects and for strings, by serial: twice the entry of the first row, plus 1 if there are
    // others.
    Pages anchored[2];
    Chains chains;
    ARRAY(uint32_t) others; // by their entries in `chains`, less 1: those among the rows
} RowIndex;

enum { CHUNK_ROWS = 1024 };

// Start with these two.
typedef struct {
    size_t width;
    Arena *arena; // takes the collections and tuples in the rows, and most of a large table

    size_t count;
    size_t capacity;
    Value *first;              // the values of the first CHUNK_ROWS
    ARRAY(Value *) chunks;     // of the others
    ARRAY(RowIndex *) indexes; // each is brought up to date when it is searched
} Rows;

typedef struct {
    const Rows *rows;
    RowIndex *index; // NULL if the rows are few enough to read through
    ColumnSet columns;
    const Value *wanted;
    uint64_t anchor;
    uint32_t next;
    uint32_t chain; // the hashed entry that comes after `next`
    size_t end;     // rows that are added during a search are not part of it
    size_t row;
} RowCursor;

void rows_add_copy(Rows *rows, const Value *row);
void rows_free(Rows *rows);

// Valid until the next addition.
static inline Value *rows_at(const Rows *rows, size_t row) {
    Value *chunk = row < CHUNK_ROWS ? rows->first : rows->chunks.items[row / CHUNK_ROWS - 1];
    return chunk + row % CHUNK_ROWS * rows->width;
}

// for (RowCursor cursor = rows_search(...); rows_advance(&cursor);) ... cursor.row ...
RowCursor rows_search(Rows *rows, ColumnSet columns, const Value *wanted);
bool rows_advance(RowCursor *cursor);
// The first row that agrees with `row` in all columns but the last; or else `row`, added.
Value *rows_place(Rows *rows, const Value *row);
// Adds the row unless an equal one is there. Either way, `*position` (may be NULL) tells where.
bool rows_add_if_new(Rows *rows, const Value *row, size_t *position);
bool rows_contain(Rows *rows, ColumnSet columns, const Value *wanted);

#endif
