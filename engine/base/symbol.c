// Interned strings.
#include "base/symbol.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "base/context.h"
#include "base/hash.h"

// The names in a large model are mostly numbered, and the table is too large for the cache. So
// texts that differ only in their last byte get places near each other, with room between them.
static ALWAYS_INLINE uint32_t hash_text(const char *text, size_t length) {
    enum { SPACING = 3 };
    if (length == 0)
        return 1;
    uint32_t hash =
        (uint32_t)hash_bytes(text, length - 1) + SPACING * (unsigned char)text[length - 1];
    return hash ? hash : 1;
}

static ALWAYS_INLINE size_t probe(const SymbolTable *table, uint32_t hash, const char *text, size_t length) {
    size_t mask = table->capacity - 1;
    size_t index = hash & mask;
    __builtin_prefetch((const void *)&table->symbols[index]);
    __builtin_prefetch(&table->hashes[(index + CACHE_LINE / sizeof(uint32_t)) & mask]);
    for (; table->hashes[index]; index = (index + 1) & mask) {
        if (table->hashes[index] != hash)
            continue;
        const Symbol *symbol = table->symbols[index];
        if (symbol->length == length && (length == 0 || memcmp(symbol->text, text, length) == 0))
            break;
    }
    return index;
}

static NEVER_INLINE void grow(SymbolTable *table) {
    size_t capacity = table->capacity ? table->capacity * 2 : 2048;
    uint32_t *hashes = memory_allocate(capacity, sizeof(uint32_t));
    const Symbol **symbols = memory_allocate(capacity, sizeof(const Symbol *));
    for (size_t old = 0; old < table->capacity; old++) {
        if (!table->hashes[old])
            continue;
        size_t index = table->hashes[old] & (capacity - 1);
        while (hashes[index])
            index = (index + 1) & (capacity - 1);
        hashes[index] = table->hashes[old];
        symbols[index] = table->symbols[old];
    }
    free(table->hashes);
    free((void *)table->symbols);
    table->hashes = hashes;
    table->symbols = symbols;
    table->capacity = capacity;
}

void symbol_table_free(SymbolTable *table) {
    arena_free(&table->arena);
    free(table->hashes);
    free((void *)table->symbols);
}

const Symbol *symbol_intern(Context *context, const char *text, size_t length) {
    SymbolTable *table = &context->symbols;
    if (length >= UINT32_MAX || table->count >= UINT32_MAX)
        memory_exhausted();
    if (table->count * 4 >= table->capacity * 3)
        grow(table);
    uint32_t hash = hash_text(text, length);
    size_t index = probe(table, hash, text, length);
    if (table->hashes[index])
        return table->symbols[index];

    Symbol *symbol = arena_reserve(&table->arena, sizeof(Symbol) + length + 1);
    symbol->serial = (uint32_t)++table->count;
    symbol->length = (uint32_t)length;
    if (length)
        memcpy(symbol->text, text, length);
    symbol->text[length] = '\0';
    table->hashes[index] = hash;
    table->symbols[index] = symbol;
    return symbol;
}

const Symbol *symbol_of(Context *context, const char *text) {
    return symbol_intern(context, text, strlen(text));
}

const Symbol *symbol_find(const Context *context, const char *text, size_t length) {
    const SymbolTable *table = &context->symbols;
    if (!table->capacity)
        return NULL;
    return table->symbols[probe(table, hash_text(text, length), text, length)];
}

void symbol_prefetch(const Context *context, const char *text, size_t length) {
    const SymbolTable *table = &context->symbols;
    if (!table->capacity)
        return;
    size_t index = hash_text(text, length) & (table->capacity - 1);
    __builtin_prefetch(&table->hashes[index]);
    __builtin_prefetch((const void *)&table->symbols[index]);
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
