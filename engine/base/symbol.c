// Interned strings.
#include "base/symbol.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "base/context.h"
#include "base/hash.h"

// The names in a large model are mostly numbered, and the table is too large for the cache. So
// texts that differ only in their last byte get neighbouring places, and probe side by side.
static ALWAYS_INLINE uint32_t hash_text(const char *text, size_t length) {
    if (length == 0)
        return 0;
    uint32_t last = (unsigned char)text[length - 1];
    return (uint32_t)hash_bytes(text, length - 1) + last + (last << 27);
}

enum { FIRST_STRIDE = 11, FIRST_CAPACITY = 4096, REHASHED_AHEAD = 32 };

// The strides grow by an odd number, and so reach every place.
static ALWAYS_INLINE uint32_t *next_place(const SymbolTable *table, uint32_t *index,
                                          uint32_t *stride) {
    uint32_t *place = &table->places[*index & (table->capacity - 1)];
    *stride += FIRST_STRIDE;
    *index += *stride;
    return place;
}

static ALWAYS_INLINE void prefetch_places(const SymbolTable *table, uint32_t hash) {
    __builtin_prefetch(&table->places[hash & (table->capacity - 1)]);
    __builtin_prefetch(
        &table->places[(hash + CACHE_LINE / sizeof(uint32_t)) & (table->capacity - 1)]);
}

// NULL if it is absent, and then `*place` is where it belongs.
static ALWAYS_INLINE const Symbol *probe(const SymbolTable *table, uint32_t hash, const char *text,
                                         size_t length, uint32_t **place) {
    uint32_t mask = (uint32_t)table->capacity - 1;
    prefetch_places(table, hash);
    for (uint32_t index = hash, stride = 0; *(*place = next_place(table, &index, &stride));) {
        if ((**place ^ hash) & ~mask)
            continue;
        const Symbol *symbol = table->symbols[**place & mask];
        if (symbol->length == length && (length == 0 || memcmp(symbol->text, text, length) == 0))
            return symbol;
    }
    return NULL;
}

static uint32_t entry_for(const SymbolTable *table, size_t serial) {
    return (table->hashes[serial] & ~((uint32_t)table->capacity - 1)) | (uint32_t)serial;
}

static size_t room_of(const SymbolTable *table) {
    return table->capacity / 2;
}

static NEVER_INLINE void grow(SymbolTable *table) {
    if (table->capacity > UINT32_MAX / 2)
        memory_exhausted();
    table->capacity = table->capacity ? table->capacity * 2 : FIRST_CAPACITY;
    free(table->places);
    table->places = memory_allocate(table->capacity, sizeof(uint32_t));
    table->hashes = memory_resize(table->hashes, room_of(table) + 1, sizeof(uint32_t));
    table->symbols =
        memory_resize((void *)table->symbols, room_of(table) + 1, sizeof(const Symbol *));
    for (size_t serial = 1; serial <= table->count; serial++) {
        if (serial + REHASHED_AHEAD <= table->count)
            prefetch_places(table, table->hashes[serial + REHASHED_AHEAD]);
        uint32_t index = table->hashes[serial];
        uint32_t stride = 0;
        uint32_t *place = next_place(table, &index, &stride);
        while (*place)
            place = next_place(table, &index, &stride);
        *place = entry_for(table, serial);
    }
}

void symbol_table_free(SymbolTable *table) {
    arena_free(&table->arena);
    free(table->places);
    free(table->hashes);
    free((void *)table->symbols);
}

const Symbol *symbol_intern(Context *context, const char *text, size_t length) {
    SymbolTable *table = &context->symbols;
    if (RARELY(length >= UINT32_MAX))
        memory_exhausted();
    if (RARELY(table->count == room_of(table)))
        grow(table);
    uint32_t hash = hash_text(text, length);
    uint32_t *place = NULL;
    const Symbol *known = probe(table, hash, text, length, &place);
    if (known)
        return known;

    Symbol *symbol = arena_reserve(&table->arena, sizeof(Symbol) + length + 1);
    symbol->serial = (uint32_t)++table->count;
    symbol->length = (uint32_t)length;
    if (length)
        memcpy(symbol->text, text, length);
    symbol->text[length] = '\0';
    table->symbols[symbol->serial] = symbol;
    table->hashes[symbol->serial] = hash;
    *place = entry_for(table, symbol->serial);
    return symbol;
}

const Symbol *symbol_of(Context *context, const char *text) {
    return symbol_intern(context, text, strlen(text));
}

const Symbol *symbol_of_byte(Context *context, char byte) {
    const Symbol **mark = &context->symbols.marks[(unsigned char)byte];
    return *mark = *mark ? *mark : symbol_intern(context, &byte, 1);
}

const Symbol *symbol_find(const Context *context, const char *text, size_t length) {
    uint32_t *place = NULL;
    return context->symbols.capacity
               ? probe(&context->symbols, hash_text(text, length), text, length, &place)
               : NULL;
}

void symbol_prefetch(const Context *context, const char *text, size_t length) {
    if (context->symbols.capacity)
        prefetch_places(&context->symbols, hash_text(text, length));
}

static bool is_ascii(const Symbol *symbol) {
    size_t ascii = 0;
    while (ascii < symbol->length && (unsigned char)symbol->text[ascii] < 0x80)
        ascii++;
    return ascii == symbol->length;
}

static const Symbol *normalised(Context *context, const Symbol *symbol, utf8proc_option_t form) {
    if (is_ascii(symbol))
        return symbol;
    utf8proc_uint8_t *text = NULL;
    utf8proc_ssize_t length = utf8proc_map((const utf8proc_uint8_t *)symbol->text, symbol->length,
                                           &text, UTF8PROC_STABLE | form);
    if (length >= 0)
        symbol = symbol_intern(context, (const char *)text, (size_t)length);
    free(text);
    return symbol;
}

const Symbol *symbol_composed(Context *context, const Symbol *symbol) {
    return normalised(context, symbol, UTF8PROC_COMPOSE);
}

const Symbol *symbol_decomposed(Context *context, const Symbol *symbol) {
    return normalised(context, symbol, UTF8PROC_DECOMPOSE);
}

const Symbol *symbol_as_first_spelled(Context *context, const Symbol *symbol) {
    if (is_ascii(symbol))
        return symbol;
    void **first = table_place(&context->spellings, symbol_composed(context, symbol));
    if (!*first)
        *first = (void *)symbol;
    return *first;
}
