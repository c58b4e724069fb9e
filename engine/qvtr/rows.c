// Tables of value tuples with hash indexes.
#include "qvtr/rows.h"

#include <stdlib.h>

enum { NEIGHBOURS = 64, FEW_ROWS = 4 };

static Bucket *probe(const Chains *chains, uint32_t hash) {
    size_t mask = chains->capacity - 1;
    size_t index = hash & mask;
    // hash_step fills long runs. A stride that depends on the hash leaps out of them, and takes
    // neighbours along.
    while (chains->buckets[index].first && chains->buckets[index].hash != hash)
        index = (index + (hash_combine(0, hash / NEIGHBOURS) | 1)) & mask;
    return &chains->buckets[index];
}

static void grow(Chains *chains) {
    Bucket *old = chains->buckets;
    size_t old_capacity = chains->capacity;
    chains->capacity = old_capacity ? old_capacity * 2 : 16;
    chains->buckets = memory_allocate(chains->capacity, sizeof(Bucket));
    for (size_t i = 0; i < old_capacity; i++)
        if (old[i].first)
            *probe(chains, old[i].hash) = old[i];
    free(old);
}

void chains_add(Chains *chains, uint32_t hash) {
    if (chains->used * 3 >= chains->capacity * 2)
        grow(chains);
    ARRAY_PUSH(NULL, chains->next, 0);
    uint32_t entry = (uint32_t)chains->next.count;
    Bucket *bucket = probe(chains, hash);
    if (!bucket->first) {
        *bucket = (Bucket){hash, entry, entry, entry};
        chains->used++;
        return;
    }
    chains->next.items[bucket->last - 1] = entry;
    bucket->last = entry;
    if (!bucket->untaken)
        bucket->untaken = entry;
}

Bucket *chains_find(const Chains *chains, uint32_t hash) {
    Bucket *bucket = chains->capacity ? probe(chains, hash) : NULL;
    return bucket && bucket->first ? bucket : NULL;
}

void chains_free(Chains *chains) {
    free(chains->buckets);
    free(chains->next.items);
    *chains = (Chains){0};
}

// One collection, such as a path, tends to be in row after row.
static NEVER_INLINE Value copy_for(const Rows *rows, size_t column, Value value) {
    Value above = rows->count ? rows_at(rows, rows->count - 1)[column] : value_null();
    return value_is_same(above, value) ? above : value_copy(rows->arena, value);
}

static NEVER_INLINE void make_room(Rows *rows) {
    if (rows->count >= CHUNK_ROWS) {
        ARRAY_PUSH(NULL, rows->chunks,
                   arena_reserve(rows->arena, CHUNK_ROWS * rows->width * sizeof(Value)));
        rows->capacity += CHUNK_ROWS;
        return;
    }
    rows->capacity = rows->capacity ? 2 * rows->capacity : FEW_ROWS;
    rows->first = memory_resize(rows->first, rows->capacity * rows->width, sizeof(Value));
}

static ALWAYS_INLINE void append_row(Rows *rows, size_t width, const Value *row) {
    if (RARELY(rows->count == rows->capacity))
        make_room(rows);
    Value *copy = rows_at(rows, rows->count);
    for (size_t i = 0; i < width; i++)
        copy[i] = row[i].kind >= VALUE_COLLECTION ? copy_for(rows, i, row[i]) : row[i];
    rows->count++;
}

void rows_add_copy(Rows *rows, const Value *row) {
    append_row(rows, rows->width, row);
}

void rows_free(Rows *rows) {
    FOR_EACH (index, rows->indexes) {
        chains_free(&(*index)->chains);
        free((*index)->others.items);
        free(*index);
    }
    free((void *)rows->indexes.items);
    free(rows->first);
    free((void *)rows->chunks.items);
    *rows = (Rows){.width = rows->width, .arena = rows->arena};
}

static inline bool has_column(ColumnSet columns, size_t column) {
    return column >= 64 || columns >> column & 1;
}

static uint32_t hash_row(const Value *row, size_t width, ColumnSet columns) {
    uint32_t hash = 0;
    for (size_t i = 0; i < width; i++)
        if (has_column(columns, i))
            hash = hash_step(hash, row[i]);
    return hash;
}

static NEVER_INLINE RowIndex *add_index(Rows *rows, ColumnSet columns) {
    RowIndex *index = memory_allocate(1, sizeof(RowIndex));
    index->columns = columns;
    index->anchored[0].arena = index->anchored[1].arena = rows->arena;
    ARRAY_PUSH(NULL, rows->indexes, index);
    return index;
}

static ALWAYS_INLINE RowIndex *find_index(Rows *rows, ColumnSet columns) {
    FOR_EACH (index, rows->indexes)
        if ((*index)->columns == columns)
            return *index;
    return add_index(rows, columns);
}

// Twice its serial, plus 1 for a string.
static ALWAYS_INLINE uint64_t anchor_of(const Value *row, size_t width, ColumnSet columns) {
    uint64_t anchor = 0;
    for (size_t i = 0; i < width && i < 64; i++) {
        uint64_t own = columns >> i & 1
                           ? 2 * (uint64_t)value_serial(row[i]) + (row[i].kind == VALUE_STRING)
                           : 0;
        anchor = own > anchor ? own : anchor;
    }
    return anchor;
}

static NEVER_INLINE void enter_hashed(RowIndex *index, const Value *row, size_t width) {
    chains_add(&index->chains, hash_row(row, width, index->columns));
    ARRAY_PUSH(NULL, index->others, (uint32_t)index->seen);
}

// `row` is the next that the index has not seen.
static ALWAYS_INLINE void enter_row(RowIndex *index, const Value *row, size_t width,
                                    uint64_t anchor) {
    uint32_t *first = pages_place(&index->anchored[anchor % 2], anchor / 2, sizeof *first);
    index->seen++;
    if (*first)
        enter_hashed(index, row, width);
    *first = *first ? *first | 1 : 2 * (uint32_t)index->seen;
}

static NEVER_INLINE void catch_up(const Rows *rows, RowIndex *index) {
    while (index->seen < rows->count) {
        const Value *row = rows_at(rows, index->seen);
        enter_row(index, row, rows->width, anchor_of(row, rows->width, index->columns));
    }
}

static NEVER_INLINE uint32_t first_hashed(const RowIndex *index, const Value *wanted,
                                          size_t width) {
    const Bucket *bucket = chains_find(&index->chains, hash_row(wanted, width, index->columns));
    return bucket ? bucket->first : 0;
}

static ALWAYS_INLINE RowCursor start_search(Rows *rows, size_t width, ColumnSet columns,
                                            const Value *wanted) {
    if (width < 64)
        columns &= ((ColumnSet)1 << width) - 1;
    RowCursor cursor = {rows, NULL, columns, wanted, .next = 1, .end = rows->count};
    if (rows->count <= FEW_ROWS)
        return cursor;
    cursor.index = find_index(rows, columns);
    if (cursor.index->seen < rows->count)
        catch_up(rows, cursor.index);
    cursor.anchor = anchor_of(wanted, width, columns);
    const uint32_t *first =
        pages_find(&cursor.index->anchored[cursor.anchor % 2], cursor.anchor / 2, sizeof *first);
    cursor.next = first ? *first / 2 : 0;
    cursor.chain = first && *first % 2 ? first_hashed(cursor.index, wanted, rows->width) : 0;
    return cursor;
}

static ALWAYS_INLINE bool row_matches(const Value *row, const Value *wanted, size_t width,
                                      ColumnSet columns) {
    for (size_t i = 0; i < width; i++)
        if (has_column(columns, i) && !value_equals(row[i], wanted[i]))
            return false;
    return true;
}

static ALWAYS_INLINE uint32_t next_entry(RowCursor *cursor) {
    if (!cursor->index)
        return cursor->next + 1;
    uint32_t chain = cursor->chain;
    cursor->chain = chain ? chains_next(&cursor->index->chains, chain) : 0;
    return chain ? cursor->index->others.items[chain - 1] : 0;
}

static ALWAYS_INLINE bool advance(RowCursor *cursor, size_t width) {
    while (cursor->next && cursor->next <= cursor->end) {
        cursor->row = cursor->next - 1;
        cursor->next = next_entry(cursor);
        if (row_matches(rows_at(cursor->rows, cursor->row), cursor->wanted, width, cursor->columns))
            return true;
    }
    return false;
}

RowCursor rows_search(Rows *rows, ColumnSet columns, const Value *wanted) {
    return start_search(rows, rows->width, columns, wanted);
}

bool rows_advance(RowCursor *cursor) {
    return advance(cursor, cursor->rows->width);
}

static ALWAYS_INLINE size_t find_or_add(Rows *rows, size_t width, ColumnSet columns,
                                        const Value *row) {
    RowCursor cursor = start_search(rows, width, columns, row);
    if (advance(&cursor, width))
        return cursor.row;
    append_row(rows, width, row);
    if (cursor.index)
        enter_row(cursor.index, row, width, cursor.anchor);
    return cursor.end;
}

// Most keys have two or three parts, and a width that is a constant unrolls every loop.
Value *rows_place(Rows *rows, const Value *row) {
    size_t width = rows->width;
    return rows_at(rows, width == 3 ? find_or_add(rows, 3, 3, row)
                         : width == 4
                             ? find_or_add(rows, 4, 7, row)
                             : find_or_add(rows, width, ((ColumnSet)1 << (width - 1)) - 1, row));
}

bool rows_add_if_new(Rows *rows, const Value *row, size_t *position) {
    size_t count = rows->count;
    size_t found = find_or_add(rows, rows->width, ALL_COLUMNS, row);
    if (position)
        *position = found;
    return found == count;
}

bool rows_contain(Rows *rows, ColumnSet columns, const Value *wanted) {
    RowCursor cursor = rows_search(rows, columns, wanted);
    return rows_advance(&cursor);
}
