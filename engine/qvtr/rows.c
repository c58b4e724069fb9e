// Tables of value tuples with hash indexes.
#include "qvtr/rows.h"

#include <stdlib.h>

enum { NEIGHBOURS = 64, BATCH = 16 };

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

void rows_add_copy(Rows *rows, Arena *arena, const Value *row) {
    if (!rows->newest)
        rows->newest = memory_allocate(rows->width, sizeof(uint32_t));
    if (rows->values.count + rows->width > rows->values.capacity) {
        rows->values.capacity = 2 * rows->values.count + 4 * rows->width;
        rows->values.items =
            memory_resize(rows->values.items, rows->values.capacity, sizeof(Value));
    }
    for (size_t i = 0, width = rows->width; i < width; i++) {
        uint32_t serial = value_serial(row[i]);
        rows->newest[i] = serial > rows->newest[i] ? serial : rows->newest[i];
        rows->values.items[rows->values.count + i] =
            row[i].kind >= VALUE_COLLECTION ? value_copy(arena, row[i]) : row[i];
    }
    rows->values.count += rows->width;
    rows->count++;
}

void rows_free(Rows *rows) {
    FOR_EACH (index, rows->indexes) {
        chains_free(&(*index)->chains);
        free(*index);
    }
    free((void *)rows->indexes.items);
    free(rows->values.items);
    free(rows->newest);
    *rows = (Rows){.width = rows->width};
}

static bool has_column(ColumnSet columns, size_t column) {
    return column >= 64 || columns >> column & 1;
}

static inline uint32_t hash_row(const Value *row, size_t width, ColumnSet columns) {
    uint32_t hash = 0;
    for (size_t i = 0; i < width; i++)
        if (has_column(columns, i))
            hash = hash_step(hash, row[i]);
    return hash;
}

static RowIndex *find_index(Rows *rows, ColumnSet columns) {
    if (rows->width < 64)
        columns &= ((ColumnSet)1 << rows->width) - 1;
    FOR_EACH (index, rows->indexes)
        if ((*index)->columns == columns)
            return *index;
    RowIndex *index = memory_allocate(1, sizeof(RowIndex));
    index->columns = columns;
    ARRAY_PUSH(NULL, rows->indexes, index);
    return index;
}

// The buckets of a batch are asked for together, so that the waits for them overlap.
static NEVER_INLINE void catch_up(const Rows *rows, RowIndex *index) {
    Chains *chains = &index->chains;
    while (chains->next.count < rows->count) {
        uint32_t hashes[BATCH];
        size_t count = 0;
        for (size_t row = chains->next.count; count < BATCH && row < rows->count; row++, count++) {
            hashes[count] = hash_row(rows_at(rows, row), rows->width, index->columns);
            if (chains->capacity)
                __builtin_prefetch(&chains->buckets[hashes[count] & (chains->capacity - 1)]);
        }
        for (size_t i = 0; i < count; i++)
            chains_add(chains, hashes[i]);
    }
}

static bool is_newer_than_all(const Rows *rows, ColumnSet columns, const Value *wanted) {
    for (size_t i = 0; i < rows->width; i++)
        if (has_column(columns, i) && value_serial(wanted[i]) > rows->newest[i])
            return true;
    return false;
}

RowCursor rows_search(Rows *rows, ColumnSet columns, const Value *wanted) {
    if (rows->count == 0 || is_newer_than_all(rows, columns, wanted))
        return (RowCursor){.rows = rows};
    RowIndex *index = find_index(rows, columns);
    if (index->chains.next.count < rows->count)
        catch_up(rows, index);
    const Bucket *bucket = chains_find(&index->chains, hash_row(wanted, rows->width, columns));
    return (RowCursor){rows, index, wanted, bucket ? bucket->first : 0, rows->count, 0};
}

bool rows_advance(RowCursor *cursor) {
    const Rows *rows = cursor->rows;
    while (cursor->next && cursor->next <= cursor->end) {
        cursor->row = cursor->next - 1;
        cursor->next = chains_next(&cursor->index->chains, cursor->next);
        const Value *row = rows_at(rows, cursor->row);
        size_t i = 0;
        while (i < rows->width &&
               (!has_column(cursor->index->columns, i) || value_equals(row[i], cursor->wanted[i])))
            i++;
        if (i == rows->width)
            return true;
    }
    return false;
}

bool rows_add_if_new(Rows *rows, Arena *arena, const Value *row, size_t *position) {
    RowCursor cursor = rows_search(rows, ALL_COLUMNS, row);
    bool is_new = !rows_advance(&cursor);
    if (position)
        *position = is_new ? rows->count : cursor.row;
    if (is_new)
        rows_add_copy(rows, arena, row);
    return is_new;
}

bool rows_contain(Rows *rows, ColumnSet columns, const Value *wanted) {
    RowCursor cursor = rows_search(rows, columns, wanted);
    return rows_advance(&cursor);
}
